//! Prefix networks: `t0`, `t0 op t1`, `t0 op t1 op t2` and so on, in several shapes.
//!
//! A decoder is a prefix XOR from the top bit down, and a counter's carries are a prefix AND.

use std::collections::BTreeMap;

use super::gates::Gates;
use crate::netlist::{GateKind, Net};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Shape {
    /// n-1 gates, n-1 deep.
    Ripple,
    /// A chain over the first four terms, and another over the rest: two LUTs deep up to eight terms.
    TwoChains,
    /// (n/2) log n gates, log n deep.
    Sklansky,
    /// Under 2n gates, under 2 log n deep.
    BrentKung,
    /// n log n gates, log n deep. Every node is shared, so synthesis gains little by chaining them.
    KoggeStone,
    /// Gates of up to k inputs, log_k n deep: the least that k-input LUTs allow.
    Radix(usize),
}

impl Shape {
    /// For a counter: the textbook's chain while that is short, and then a tree.
    pub fn for_carries(width: usize) -> Self {
        match width {
            ..=6 => Self::Ripple,
            7..=8 => Self::TwoChains,
            _ => Self::Radix(4),
        }
    }
}

/// The levels of gates, of up to `radix` inputs each, that it takes to combine `terms`.
pub(super) fn tree_depth(terms: usize, radix: usize) -> u32 {
    terms.saturating_sub(1).checked_ilog(radix).map_or(0, |levels| levels + 1)
}

/// The result of a prefix network.
pub(super) struct Prefixes {
    /// `outputs[i]` combines the terms `0..=i`.
    pub outputs: Vec<Net>,
    /// The nodes that other nodes read, with the terms that each combines.
    pub shared: Vec<(std::ops::Range<usize>, Net)>,
}

pub(super) fn prefixes(b: &mut Gates, kind: GateKind, terms: &[Net], shape: Shape) -> Prefixes {
    let leaves = terms.iter().enumerate().map(|(at, &net)| ((at, at + 1), Node { net, depth: 0 }));
    let mut network = Network { b, kind, shape, nodes: leaves.collect(), shared: BTreeMap::new() };
    let mut depth = 0;
    if let Shape::Radix(radix) = shape {
        depth = tree_depth(terms.len(), radix);
        // The blocks come first, since the longest prefixes need them at their least depth.
        for level in 1..depth {
            let block = radix.pow(level);
            for end in (block..=terms.len()).step_by(block) {
                network.span(end - block, end, level);
            }
        }
    }
    let outputs = (1..=terms.len()).map(|end| network.span(0, end, depth).net).collect();
    let shared = network.shared.into_iter().map(|((start, end), net)| (start..end, net)).collect();
    Prefixes { outputs, shared }
}

#[derive(Clone, Copy)]
struct Node {
    net: Net,
    depth: u32,
}

struct Network<'a> {
    b: &'a mut Gates,
    kind: GateKind,
    shape: Shape,
    nodes: BTreeMap<(usize, usize), Node>,
    shared: BTreeMap<(usize, usize), Net>,
}

impl Network<'_> {
    /// The node for the terms `start..end`, which `Radix` makes at most `allowed` gates deep.
    /// Shorter prefixes are made first, so this recurses only as deep as a logarithm.
    fn span(&mut self, start: usize, end: usize, allowed: u32) -> Node {
        if let Some(&node) = self.nodes.get(&(start, end)) {
            return node;
        }
        let (mut operands, mut depth) = (Vec::new(), 0);
        for part in self.cuts(start, end, allowed).windows(2) {
            let operand = self.span(part[0], part[1], allowed.saturating_sub(1));
            if part[1] - part[0] > 1 {
                self.shared.insert((part[0], part[1]), operand.net);
            }
            operands.push(operand.net);
            depth = depth.max(operand.depth + 1);
        }
        if self.shape == Shape::KoggeStone {
            // The aligned operand comes first, as in the network that synthesis makes of a reduction.
            operands.reverse();
        }
        let node = Node { net: self.b.combine(self.kind, &operands), depth };
        self.nodes.insert((start, end), node);
        node
    }

    /// Where a span is cut into the operands of its gate, both ends included.
    fn cuts(&self, start: usize, end: usize, allowed: u32) -> Vec<usize> {
        let length = end - start;
        let middle = match self.shape {
            Shape::TwoChains if start == 0 && end > 4 => 4,
            Shape::Ripple | Shape::TwoChains => end - 1,
            Shape::Sklansky => start + length.next_power_of_two() / 2,
            Shape::BrentKung => end - (1 << length.trailing_zeros()).min(length / 2),
            Shape::KoggeStone => end - length.next_power_of_two() / 2,
            Shape::Radix(radix) => return self.radix_cuts(start, end, allowed, radix),
        };
        vec![start, middle, end]
    }

    /// Up to `radix` nodes that exist, if they are shallow enough and cover the span. Otherwise whole
    /// blocks and a new node for the rest, which the next spans can then use.
    fn radix_cuts(&self, start: usize, end: usize, allowed: u32, radix: usize) -> Vec<usize> {
        let after = |&at: &usize| {
            let mut longest_first = self.nodes.range((at, at)..=(at, end)).rev();
            longest_first.find(|(_, node)| node.depth < allowed).map(|(&(_, reach), _)| reach)
        };
        let reused: Vec<usize> =
            std::iter::successors(Some(start), after).take(radix + 1).collect();
        if reused.last() == Some(&end) {
            return reused;
        }
        let block = radix.pow(tree_depth(end - start, radix) - 1);
        (start..end).step_by(block).chain([end]).collect()
    }
}
