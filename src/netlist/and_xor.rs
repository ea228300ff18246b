//! Logic as a graph of two-input ANDs and XORs, with inversion as a mark on an edge.
//!
//! Constants fold as the graph is built, and equal gates are built once.

use rustc_hash::FxHashMap;

use super::Logic;

/// A node or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Bit(u32);

impl Bit {
    pub const ZERO: Self = Self(0);
    const ONE: Self = Self(1);

    pub fn of(node: usize) -> Self {
        Self(2 * node as u32)
    }

    pub fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_inverted(self) -> bool {
        self.0 & 1 == 1
    }

    pub fn inverted_if(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Zero,
    /// An input, a bit of the state, or a bit that is read from an array.
    Source,
    And([Bit; 2]),
    Xor([Bit; 2]),
}

/// A [`Logic`] that records what is asked of it.
#[derive(Clone)]
pub(crate) struct Graph {
    /// Zero, the sources, and then the gates, each after its operands.
    pub nodes: Vec<Node>,
    source_count: usize,
    known: FxHashMap<Node, Bit>,
}

impl Graph {
    pub fn new(source_count: usize) -> Self {
        let mut nodes = vec![Node::Source; 1 + source_count];
        nodes[0] = Node::Zero;
        Self { nodes, source_count, known: FxHashMap::default() }
    }

    pub fn sources(&self) -> Vec<Bit> {
        (1..=self.source_count).map(Bit::of).collect()
    }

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
