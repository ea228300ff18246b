//! Gray counters. Every architecture behaves the same at its ports.

mod binary;
mod frame;
mod header;
mod lookahead;
mod meaning;
mod options;
mod parity;

pub(crate) use meaning::Meaning;
pub use options::{Counter, CounterArch, ResetKind};
pub(super) use parity::flips;

#[cfg(test)]
mod tests;
