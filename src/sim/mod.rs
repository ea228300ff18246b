//! Cycle-by-cycle simulation.

mod reference;

pub use reference::Simulator;
