//! Covers a program's graph with few operations, as an FPGA mapper covers it with look-up tables.
//!
//! A *cut* of a node is a set of nodes that decide its value. Each node lists its cuts of up to two
//! or three leaves, and takes the one of least *flow*: one for the operation, plus a share of what
//! each leaf costs. This finds the XOR in four NANDs, and the two operations in a full adder.

use super::program::{Bit, Node, Program, operands};
use super::truth::{self, VARIABLES};

const CUTS_KEPT: usize = 8;
/// Each round shares a leaf's cost among the readers that it had in the last.
const ROUNDS: usize = 3;

/// A node's value, as a function of its leaves.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Cut {
    leaves: [u32; 3],
    count: u8,
    pub table: u8,
}

impl Cut {
    /// The node itself.
    fn of(node: usize) -> Self {
        Self { leaves: [node as u32, 0, 0], count: 1, table: VARIABLES[0] }
    }

    pub fn leaves(&self) -> impl DoubleEndedIterator<Item = usize> + ExactSizeIterator + use<> {
        self.leaves.into_iter().take(self.count.into()).map(|leaf| leaf as usize)
    }

    /// Whether it takes an operation. If not, the node is a constant or follows one other node.
    pub fn is_gate(&self) -> bool {
        self.count > 1
    }

    /// The cut of `combine(self, other)`, unless that has more than `arity` leaves.
    fn merge(&self, other: &Self, arity: usize, combine: impl Fn(u8, u8) -> u8) -> Option<Self> {
        let mut merged = *self;
        let mut variables = [0; 3];
        for (variable, leaf) in variables.iter_mut().zip(other.leaves()) {
            let at = merged.leaves().position(|it| it == leaf).unwrap_or(merged.count.into());
            *merged.leaves[..arity].get_mut(at)? = leaf as u32;
            merged.count = merged.count.max(at as u8 + 1);
            *variable = VARIABLES[at];
        }
        merged.table = combine(self.table, truth::compose(other.table, variables));
        Some(merged.canonical())
    }

    /// With its leaves in order, and without those that make no difference.
    fn canonical(&self) -> Self {
        let matters = |&at: &usize| truth::depends_on(self.table, at);
        let (mut cut, mut variables) = (Self::default(), [0; 3]);
        for at in (0..3).filter(matters) {
            let rank =
                (0..3).filter(matters).filter(|&it| self.leaves[it] < self.leaves[at]).count();
            (cut.leaves[rank], variables[at]) = (self.leaves[at], VARIABLES[rank]);
            cut.count += 1;
        }
        Self { table: truth::compose(self.table, variables), ..cut }
    }
}

/// A cut for each node, of at most `arity` leaves. Every leaf is a source or a gate.
pub(super) fn cover(program: &Program, arity: usize) -> Vec<Cut> {
    let mut mapper = Mapper::new(program);
    for (node, &kind) in program.nodes.iter().enumerate() {
        mapper.enumerate(node, kind, arity);
        mapper.choose(node);
    }
    for _ in 1..ROUNDS {
        let readers = readers(program, &mapper.chosen);
        for (expected, found) in mapper.readers.iter_mut().zip(readers) {
            *expected = (*expected + 2.0 * found as f32) / 3.0;
        }
        (0..program.nodes.len()).for_each(|node| mapper.choose(node));
    }
    mapper.chosen
}

/// How often each node is read in the cover of the roots.
pub(super) fn readers(program: &Program, cuts: &[Cut]) -> Vec<u32> {
    let mut readers = vec![0; cuts.len()];
    program.roots().for_each(|root| readers[root.node()] += 1);
    for (node, cut) in cuts.iter().enumerate().rev() {
        if readers[node] > 0 {
            cut.leaves().for_each(|leaf| readers[leaf] += 1);
        }
    }
    readers
}

struct Mapper {
    /// The cuts of node `n` are `cuts[starts[n]..starts[n + 1]]`.
    cuts: Vec<Cut>,
    starts: Vec<usize>,
    chosen: Vec<Cut>,
    /// How many readers each node is expected to have.
    readers: Vec<f32>,
    /// The flow of each node, for one reader.
    shares: Vec<f32>,
}

impl Mapper {
    fn new(program: &Program) -> Self {
        let count = program.nodes.len();
        let mut readers = vec![0.0; count];
        let operands = program.nodes.iter().flat_map(operands);
        operands.copied().chain(program.roots()).for_each(|bit| readers[bit.node()] += 1.0);
        let (chosen, shares) = (vec![Cut::default(); count], vec![0.0; count]);
        Self { cuts: Vec::new(), starts: vec![0], chosen, readers, shares }
    }

    fn cuts_of(&self, node: usize) -> &[Cut] {
        &self.cuts[self.starts[node]..self.starts[node + 1]]
    }

    /// The ways in which a reader may see `bit`.
    fn views(&self, bit: Bit) -> impl Iterator<Item = Cut> {
        let cuts = self.cuts_of(bit.node());
        let itself = cuts.first().is_none_or(Cut::is_gate).then(|| Cut::of(bit.node()));
        let signed =
            move |cut: Cut| Cut { table: truth::inverted_if(cut.table, bit.is_inverted()), ..cut };
        itself.into_iter().chain(cuts.iter().copied()).map(signed)
    }

    fn enumerate(&mut self, node: usize, kind: Node, arity: usize) {
        let mut found = smallvec::SmallVec::<[Cut; 32]>::new();
        if let Node::And([a, b]) | Node::Xor([a, b]) = kind {
            let combine = |x, y| if matches!(kind, Node::And(_)) { x & y } else { x ^ y };
            for left in self.views(a) {
                for cut in self.views(b).filter_map(|right| left.merge(&right, arity, combine)) {
                    if !found.iter().any(|known| known.leaves == cut.leaves) {
                        found.push(cut);
                    }
                }
            }
        }
        if let Some(&trivial) = found.iter().find(|cut| !cut.is_gate()) {
            found = smallvec::smallvec![trivial];
        }
        found.sort_by(|x, y| self.flow(x).total_cmp(&self.flow(y)).then(x.count.cmp(&y.count)));
        self.cuts.extend(found.into_iter().take(CUTS_KEPT));
        debug_assert_eq!(self.starts.len(), node + 1);
        self.starts.push(self.cuts.len());
    }

    fn flow(&self, cut: &Cut) -> f32 {
        cut.leaves().map(|leaf| self.shares[leaf]).sum::<f32>() + 1.0
    }

    fn choose(&mut self, node: usize) {
        let best = self.cuts_of(node).iter().min_by(|x, y| self.flow(x).total_cmp(&self.flow(y)));
        if let Some(&cut) = best {
            self.shares[node] = self.flow(&cut) / self.readers[node].max(1.0);
            self.chosen[node] = cut;
        }
    }
}
