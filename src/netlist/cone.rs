//! What a net depends on, and what depends on it, through flip-flops and memories too.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::{Cell, Net, Netlist};

impl Netlist {
    /// By net, whether any of `roots` depends on it in some later cycle.
    pub(crate) fn cone(&self, roots: impl IntoIterator<Item = Net>) -> Vec<bool> {
        let mut inside = vec![false; self.net_count()];
        let mut pending: Vec<Net> = roots.into_iter().collect();
        let mut unread: Vec<_> = self.memories().iter().collect();
        while !pending.is_empty() {
            while let Some(net) = pending.pop() {
                if !std::mem::replace(&mut inside[net.index()], true) {
                    pending.extend(self.cell(net).operands());
                }
            }
            let read = unread.extract_if(.., |it| it.outputs().any(|net| inside[net.index()]));
            pending.extend(read.flat_map(|memory| memory.operands()));
        }
        inside
    }

    /// The inputs, registers and memory reads that `roots` follow through gates alone.
    pub(crate) fn leaves(&self, roots: impl IntoIterator<Item = Net>) -> Vec<Net> {
        let (mut seen, mut leaves) = (FxHashSet::default(), Vec::new());
        let mut pending: Vec<Net> = roots.into_iter().collect();
        while let Some(net) = pending.pop() {
            match self.cell(net) {
                _ if !seen.insert(net) => {}
                Cell::Const(_) => {}
                Cell::Gate(gate) => pending.extend(gate.inputs()),
                Cell::MemoryLookup(address) => {
                    pending.extend(address);
                    leaves.push(net);
                }
                _ => leaves.push(net),
            }
        }
        leaves
    }

    /// By net, 1 more than the place of a bit of `word` that reaches it, or else 0.
    pub(crate) fn slices(&self, word: &[Net]) -> Vec<usize> {
        let mut readers = vec![Vec::new(); self.net_count()];
        for net in self.nets() {
            self.cell(net).operands().for_each(|operand| readers[operand.index()].push(net));
        }
        for memory in self.memories() {
            let written = memory.write_data.iter().cycle();
            written.zip(memory.outputs()).for_each(|(from, to)| readers[from.index()].push(to));
        }
        let mut slices = vec![0; self.net_count()];
        let mut pending: VecDeque<_> = word.iter().copied().zip(1..).collect();
        while let Some((net, slice)) = pending.pop_front() {
            if slices[net.index()] == 0 {
                slices[net.index()] = slice;
                pending.extend(readers[net.index()].iter().map(|&reader| (reader, slice)));
            }
        }
        slices
    }
}
