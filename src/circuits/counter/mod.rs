//! Gray counters. Every architecture behaves the same at its ports.

mod binary;
mod cut;
mod frame;
mod header;
mod lookahead;
mod meaning;
mod options;
mod parity;

pub(crate) use meaning::Meaning;
pub use options::{Counter, CounterArch, ResetKind};
pub(super) use parity::{flips, seek};

#[cfg(test)]
mod tests;
