//! Cycle-by-cycle simulation.

mod digest;
mod reference;
mod splitmix;
pub(crate) mod stimulus;
pub(crate) mod trace;

pub use reference::Simulator;
