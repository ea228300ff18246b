//! Cycle-by-cycle simulation.

mod batch;
mod digest;
pub(crate) mod engine;
mod reference;
pub(crate) mod run;
mod splitmix;
pub(crate) mod stepper;
pub(crate) mod stimulus;
pub(crate) mod trace;
pub(crate) mod workers;

pub use reference::Simulator;

#[cfg(test)]
mod tests;
