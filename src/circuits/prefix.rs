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
    /// Gates of up to four inputs, log4 n deep: the least that 4-input LUTs allow.
    Radix4,
}

impl Shape {
    /// For a counter: the textbook's chain while that is short, and then a tree.
    pub fn for_carries(width: usize) -> Self {
        match width {
            ..=6 => Self::Ripple,
            7..=8 => Self::TwoChains,
            _ => Self::Radix4,
        }
    }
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
    let depth = terms.len().next_power_of_two().ilog2().div_ceil(2);
    if shape == Shape::Radix4 {
        // The blocks come first, since the longest prefixes need them at their least depth.
        for level in 1..depth {
            let block = 4usize.pow(level);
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
    /// The node for the terms `start..end`, which `Radix4` makes at most `allowed` gates deep.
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
            Shape::Radix4 => return self.radix4_cuts(start, end, allowed),
        };
        vec![start, middle, end]
    }

    /// Up to four nodes that exist, if they are shallow enough and cover the span. Otherwise whole
    /// blocks and a new node for the rest, which the next spans can then use.
    fn radix4_cuts(&self, start: usize, end: usize, allowed: u32) -> Vec<usize> {
        let after = |&at: &usize| {
            let mut longest_first = self.nodes.range((at, at)..=(at, end)).rev();
            longest_first.find(|(_, node)| node.depth < allowed).map(|(&(_, reach), _)| reach)
        };
        let reused: Vec<usize> = std::iter::successors(Some(start), after).take(5).collect();
        if reused.last() == Some(&end) {
            return reused;
        }
        let block = 1 << ((end - start - 1).ilog2() & !1);
        (start..end).step_by(block).chain([end]).collect()
    }
}
