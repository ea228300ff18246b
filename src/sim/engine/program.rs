//! A clock cycle as a graph of two-input ANDs and XORs, with inversion as a mark on an edge.
//!
//! Constants fold as the graph is built, and equal gates are built once.

use rustc_hash::FxHashMap;

use crate::netlist::{Clocking, Logic, Netlist};

/// A node or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Bit(u32);

impl Bit {
    const ZERO: Self = Self(0);
    const ONE: Self = Self(1);

    fn of(node: usize) -> Self {
        Self(2 * node as u32)
    }

    pub(super) fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub(super) fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    fn inverted_if(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Zero,
    /// An input, or a bit of the state.
    Source,
    And([Bit; 2]),
    Xor([Bit; 2]),
}

/// A [`Logic`] that records what is asked of it.
pub(crate) struct Graph {
    nodes: Vec<Node>,
    known: FxHashMap<Node, Bit>,
}

impl Graph {
    fn add(&mut self, node: Node) -> Bit {
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Bit::of(self.nodes.len() - 1)
        })
    }

    /// If `sum` is `term ^ other`, gives `other`.
    fn cancel(&self, sum: Bit, term: Bit) -> Option<Bit> {
        match self.nodes[sum.node()] {
            Node::Xor([a, other] | [other, a]) if a == term => Some(other),
            _ => None,
        }
    }
}

impl Logic for Graph {
    type Bit = Bit;

    fn constant(&mut self, value: bool) -> Bit {
        Bit::ZERO.inverted_if(value)
    }

    fn not(&mut self, a: &Bit) -> Bit {
        a.inverted_if(true)
    }

    fn and(&mut self, &a: &Bit, &b: &Bit) -> Bit {
        match (a.min(b), a.max(b)) {
            (Bit::ZERO, _) => Bit::ZERO,
            (Bit::ONE, other) => other,
            _ if a == b => a,
            _ if a.node() == b.node() => Bit::ZERO,
            (low, high) => self.add(Node::And([low, high])),
        }
    }

    fn xor(&mut self, a: &Bit, b: &Bit) -> Bit {
        let (low, high) = (Bit::of(a.min(b).node()), Bit::of(a.max(b).node()));
        let sum = match low {
            Bit::ZERO => high,
            _ if low == high => Bit::ZERO,
            _ => self.cancel(high, low).unwrap_or_else(|| self.add(Node::Xor([low, high]))),
        };
        sum.inverted_if(a.is_inverted() != b.is_inverted())
    }

    fn mux(&mut self, select: &Bit, if_low: &Bit, if_high: &Bit) -> Bit {
        let idle = self.not(select);
        match (*if_low, *if_high) {
            (Bit::ZERO, _) => self.and(select, if_high),
            (Bit::ONE, _) => self.or(&idle, if_high),
            (_, Bit::ZERO) => self.and(&idle, if_low),
            (_, Bit::ONE) => self.or(select, if_low),
            _ => {
                let difference = self.xor(if_low, if_high);
                let change = self.and(select, &difference);
                self.xor(if_low, &change)
            }
        }
    }
}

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
        let mut graph = Graph { nodes: vec![Node::Zero], known: FxHashMap::default() };
        graph.nodes.resize(1 + inputs + state, Node::Source);
        let sources: Vec<Bit> = (1..graph.nodes.len()).map(Bit::of).collect();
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

    /// Copies a cycle into another program, and gives its outputs and next state there.
    pub fn inline(&self, logic: &mut Graph, inputs: &[Bit], state: &[Bit]) -> (Vec<Bit>, Vec<Bit>) {
        let mut copies = [&[Bit::ZERO], inputs, state].concat();
        let copy = |copies: &[Bit], bit: Bit| copies[bit.node()].inverted_if(bit.is_inverted());
        for node in &self.nodes {
            match *node {
                Node::And([a, b]) => copies.push(logic.and(&copy(&copies, a), &copy(&copies, b))),
                Node::Xor([a, b]) => copies.push(logic.xor(&copy(&copies, a), &copy(&copies, b))),
                Node::Zero | Node::Source => {}
            }
        }
        let all = |bits: &[Bit]| bits.iter().map(|&bit| copy(&copies, bit)).collect();
        (all(&self.outputs), all(&self.next))
    }

    pub fn state_bits(&self) -> usize {
        self.next.len()
    }

    pub(super) fn state_node(&self, bit: usize) -> usize {
        1 + self.inputs + bit
    }

    /// The outputs, then the next state.
    pub(super) fn roots(&self) -> impl Iterator<Item = Bit> {
        self.outputs.iter().chain(&self.next).copied()
    }
}
