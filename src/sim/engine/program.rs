//! A clock cycle as a graph of two-input ANDs and XORs.

pub(super) use crate::netlist::and_xor::Node;
pub(crate) use crate::netlist::and_xor::{Bit, Graph};
use crate::netlist::{Clocking, Netlist};

/// The outputs and the next state, as functions of the inputs and the state.
pub(crate) struct Program {
    /// Zero, the inputs, the state, and then the gates, each after its operands.
    pub(super) nodes: Vec<Node>,
    pub(super) inputs: usize,
    pub(super) outputs: Vec<Bit>,
    pub(super) next: Vec<Bit>,
}

impl Program {
    /// Records `cycle`, which takes the inputs and the state and gives the outputs and next state.
    pub fn new(
        inputs: usize,
        state: usize,
        cycle: impl FnOnce(&mut Graph, &[Bit], &[Bit]) -> (Vec<Bit>, Vec<Bit>),
    ) -> Self {
        let mut graph = Graph::new(inputs + state);
        let sources = graph.sources();
        let (outputs, next) = cycle(&mut graph, &sources[..inputs], &sources[inputs..]);
        assert_eq!(next.len(), state);
        Self { nodes: graph.nodes, inputs, outputs, next }
    }

    /// A cycle of `netlist` in which every clock pulses.
    pub fn of(netlist: &Netlist) -> Self {
        Self::new(netlist.input_nets().count(), netlist.state_bits(), |graph, inputs, state| {
            let step = netlist.step(graph, inputs, state, Clocking::All);
            (netlist.output_nets().map(|net| step.nets[net.index()]).collect(), step.next)
        })
    }

    /// A measure of the work in a cycle that is the same on every machine.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn state_node(&self, bit: usize) -> usize {
        1 + self.inputs + bit
    }

    /// The outputs, then the next state.
    pub(super) fn roots(&self) -> impl Iterator<Item = Bit> {
        self.outputs.iter().chain(&self.next).copied()
    }
}
