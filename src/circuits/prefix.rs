//! Prefix networks: `t0`, `t0 op t1`, `t0 op t1 op t2` and so on, in several shapes.
//!
//! A decoder is a prefix XOR from the top bit down, and a counter's carries are a prefix AND.

use std::collections::BTreeMap;

use super::gates::Gates;
use crate::netlist::{GateKind, Net};

#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    /// n-1 gates, n-1 deep.
    Ripple,
    /// (n/2) log n gates, log n deep.
    Sklansky,
    /// Under 2n gates, under 2 log n deep.
    BrentKung,
    /// Gates of up to four inputs, log4 n deep: the least that 4-input LUTs allow.
    Radix4,
}

/// The result of a prefix network.
pub(super) struct Prefixes {
    /// `outputs[i]` combines the terms `0..=i`.
    pub outputs: Vec<Net>,
    /// The nodes that other nodes read, with the terms that each combines.
    pub shared: Vec<(std::ops::Range<usize>, Net)>,
}

pub(super) fn prefixes(b: &mut Gates, kind: GateKind, terms: &[Net], shape: Shape) -> Prefixes {
    let nodes = terms.iter().enumerate().map(|(at, &term)| ((at, at + 1), term)).collect();
    let mut network = Network { b, kind, shape, nodes, shared: BTreeMap::new() };
    let outputs = (1..=terms.len()).map(|end| network.span(0, end)).collect();
    let shared = network.shared.into_iter().map(|((start, end), net)| (start..end, net)).collect();
    Prefixes { outputs, shared }
}

struct Network<'a> {
    b: &'a mut Gates,
    kind: GateKind,
    shape: Shape,
    nodes: BTreeMap<(usize, usize), Net>,
    shared: BTreeMap<(usize, usize), Net>,
}

impl Network<'_> {
    /// The node for the terms `start..end`. Shorter prefixes are made first, so that this recurses
    /// only as deep as a logarithm.
    fn span(&mut self, start: usize, end: usize) -> Net {
        if let Some(&node) = self.nodes.get(&(start, end)) {
            return node;
        }
        let cuts = self.cuts(start, end);
        let mut operands = Vec::new();
        for part in cuts.windows(2) {
            let operand = self.span(part[0], part[1]);
            if part[1] - part[0] > 1 {
                self.shared.insert((part[0], part[1]), operand);
            }
            operands.push(operand);
        }
        let node = self.b.combine(self.kind, &operands);
        self.nodes.insert((start, end), node);
        node
    }

    /// Where a span is cut into the operands of its gate, both ends included.
    fn cuts(&self, start: usize, end: usize) -> Vec<usize> {
        let length = end - start;
        let middle = match self.shape {
            Shape::Ripple => end - 1,
            Shape::Sklansky => start + length.next_power_of_two() / 2,
            Shape::BrentKung => end - (1 << length.trailing_zeros()).min(length / 2),
            Shape::Radix4 => return self.radix4_cuts(start, end),
        };
        vec![start, middle, end]
    }

    /// Whole blocks of a power of four, then the rest. The rest gets a node of its own only if the
    /// nodes that exist cannot cover it with the inputs left over.
    fn radix4_cuts(&self, start: usize, end: usize) -> Vec<usize> {
        let block = 1 << ((end - start - 1).ilog2() & !1);
        let mut cuts: Vec<usize> = (start..end).step_by(block).collect();
        let whole_blocks = cuts.len();
        let mut at = cuts[whole_blocks - 1];
        while at < end {
            let longest = self.nodes.range((at, at)..=(at, end)).next_back();
            at = longest.map_or(end, |(&(_, reach), _)| reach);
            cuts.push(at);
        }
        if cuts.len() > 5 || (end - start).is_multiple_of(block) {
            cuts.truncate(whole_blocks);
            cuts.push(end);
        }
        cuts
    }
}
