//! A clock cycle as a graph of two-input ANDs and XORs.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::array::Contents;
use crate::netlist::Logic;
pub(super) use crate::netlist::and_xor::Node;
pub(crate) use crate::netlist::and_xor::{Bit, Graph};

/// The outputs and the next state, as functions of the inputs, the state and the arrays.
pub(crate) struct Program {
    /// Zero, the inputs, the state, and then the gates and the bits that are read from arrays, each
    /// after its operands.
    pub(super) nodes: Vec<Node>,
    pub(super) inputs: usize,
    pub(super) outputs: Vec<Bit>,
    pub(super) next: Vec<Bit>,
    pub(super) arrays: Vec<Ports>,
}

/// What a cycle does with an array. Every read comes before the write.
#[derive(Clone)]
pub(super) struct Ports {
    pub contents: Arc<Contents>,
    pub reads: Vec<Read>,
    /// The enable, the address and then the word.
    pub write: Vec<Bit>,
}

#[derive(Clone)]
pub(super) struct Read {
    pub address: Vec<Bit>,
    /// The nodes that take the word.
    pub word: Range<usize>,
}

impl Read {
    /// Adds the nodes of its word to `graph`.
    pub fn new(graph: &mut Graph, address: Vec<Bit>, width: usize) -> Self {
        let word = graph.nodes.len()..graph.nodes.len() + width;
        graph.nodes.resize(word.end, Node::Source);
        Self { address, word }
    }
}

impl Ports {
    pub fn operands(&self) -> impl Iterator<Item = Bit> {
        self.reads.iter().flat_map(|read| &read.address).chain(&self.write).copied()
    }
}

pub(super) fn operands(node: &Node) -> &[Bit] {
    match node {
        Node::And(operands) | Node::Xor(operands) => operands,
        Node::Zero | Node::Source => &[],
    }
}

/// What stands for some nodes of a program in another graph.
#[derive(Default)]
pub(super) struct Copies(pub FxHashMap<usize, Bit>);

impl Copies {
    pub fn of(&self, bit: Bit) -> Bit {
        if bit.node() == 0 { bit } else { self.0[&bit.node()].inverted_if(bit.is_inverted()) }
    }

    pub fn of_all(&self, bits: &[Bit]) -> Vec<Bit> {
        bits.iter().map(|&bit| self.of(bit)).collect()
    }

    /// Copies `node` if it is a gate. Its operands must have been copied.
    pub fn add_gate(&mut self, graph: &mut Graph, program: &Program, node: usize) {
        let copy = match program.nodes[node] {
            Node::And([a, b]) => graph.and(&self.of(a), &self.of(b)),
            Node::Xor([a, b]) => graph.xor(&self.of(a), &self.of(b)),
            Node::Zero | Node::Source => return,
        };
        self.0.insert(node, copy);
    }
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
        Self { nodes: graph.nodes, inputs, outputs, next, arrays: Vec::new() }
    }

    /// A measure of the work in a cycle that is the same on every machine.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    pub(super) fn state_node(&self, bit: usize) -> usize {
        1 + self.inputs + bit
    }

    /// The bit of the state that `node` is, if any.
    pub(super) fn state_bit(&self, node: usize) -> Option<usize> {
        node.checked_sub(self.state_node(0)).filter(|&bit| bit < self.next.len())
    }

    /// The outputs, then the next state.
    pub(super) fn roots(&self) -> impl Iterator<Item = Bit> {
        self.outputs.iter().chain(&self.next).copied()
    }
}
