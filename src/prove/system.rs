//! A state machine as one graph, with the faults that must never show.

use crate::netlist::and_xor::{Bit, Graph};

/// A step of a model. The graph's sources are its inputs, and then its state.
pub(super) struct System {
    pub graph: Graph,
    pub inputs: usize,
    pub next: Vec<Bit>,
    pub power_up: Vec<Option<bool>>,
    pub faults: Vec<Bit>,
}

impl System {
    pub fn state(&self) -> Vec<Bit> {
        self.graph.sources().split_off(self.inputs)
    }
}
