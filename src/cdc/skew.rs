//! Bits of one bus that take different times through their synchronisers.
//!
//! A bus that changes one bit at a time is no safer for that if one bit can overtake another. A
//! copy of a bit has a *pace*: the stages that it has been through, with their edges and enables. Whatever
//! reads several bits must have them all at one pace. It may read others too, as to find an edge.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher, Hash};

use rustc_hash::FxHashMap;

use super::arrivals::Arrivals;
use super::chain::Chain;
use super::domains::loading_pins;
use crate::netlist::{Cell, Control, Edge, Net};
use crate::text::quoted;

/// A hash of the stages so far.
type Pace = u64;

/// By flip-flop, the place in the word of the bit that it is a copy of, and its pace.
type Copies = FxHashMap<Net, (usize, Pace)>;

impl Arrivals<'_> {
    /// Marks `word` if some reader has its bits out of step.
    pub(super) fn mark_skew(&mut self, word: &[&Chain]) {
        if word.len() < 2 {
            return;
        }
        let (netlist, copies) = (self.domains.netlist, self.copies(word));
        let skewed = |nets: Vec<Net>| {
            let mut bits_at: BTreeMap<Pace, BTreeSet<usize>> = BTreeMap::new();
            for &(bit, pace) in netlist.leaves(nets).iter().filter_map(|net| copies.get(net)) {
                bits_at.entry(pace).or_default().insert(bit);
            }
            let most = bits_at.values().max_by_key(|bits| bits.len())?;
            let stray = bits_at.values().flatten().find(|bit| !most.contains(bit))?;
            Some([*stray, *most.first()?])
        };
        let Some(bits) = self.readers_of_several_paces(&copies).into_iter().find_map(skewed) else {
            return;
        };
        let [one, other] = bits.map(|bit| quoted(&netlist.label(word[bit].sender)));
        let fault = format!(
            "{one} and {other} are read together, after stages that differ in number, edge or \
             enable: one bit can overtake the other"
        );
        self.mark(word[bits[0]], &fault);
    }

    fn copies(&self, word: &[&Chain]) -> Copies {
        let (domains, mut copies, mut shapes) =
            (self.domains, Copies::default(), Default::default());
        for (bit, chain) in word.iter().enumerate() {
            let (mut before, mut pace, mut usual) = (chain.sender, 0, Vec::new());
            for (place, &stage) in chain.stages.iter().enumerate() {
                if place < 2 {
                    usual.extend(self.beside(stage, before));
                } else if !self.is_plain(stage, before, &usual) {
                    break;
                }
                (before, pace) = (stage, self.pace(stage, before, pace, &mut shapes));
                copies.insert(stage, (bit, pace));
            }
            let mut pending = vec![(before, before, pace)];
            while let Some((net, before, pace)) = pending.pop() {
                for &reader in domains.readers(net) {
                    match domains.flip_flop(reader) {
                        Some(cell)
                            if cell.data == net
                                && cell.clock == self.clock
                                && self.is_plain(reader, before, &usual) =>
                        {
                            let pace = self.pace(reader, before, pace, &mut shapes);
                            if copies.insert(reader, (bit, pace)).is_none() {
                                pending.push((reader, reader, pace));
                            }
                        }
                        None if domains.operands(reader).len() == 1 => {
                            pending.push((reader, before, pace));
                        }
                        _ => {}
                    }
                }
            }
        }
        copies
    }

    /// Whether a late stage only passes the bit on, with no resets or gates but the `usual` ones.
    fn is_plain(&self, stage: Net, before: Net, usual: &[Net]) -> bool {
        let enable = self.domains.flip_flop(stage).and_then(|cell| cell.enable).map(|it| it.net);
        !self.domains.netlist.leaves(enable).contains(&before)
            && self.beside(stage, before).iter().all(|net| usual.contains(net))
    }

    /// What the data and the resets of `stage` follow, apart from the stage `before` it.
    fn beside(&self, stage: Net, before: Net) -> Vec<Net> {
        let cell = self.domains.flip_flop(stage).expect("a stage");
        let resets = cell.resets.iter().map(|reset| reset.control.net);
        let mut leaves = self.domains.netlist.leaves(resets.chain([cell.data]));
        leaves.retain(|&net| net != stage && net != before);
        leaves.sort();
        leaves
    }

    fn pace(
        &self,
        stage: Net,
        before: Net,
        so_far: Pace,
        shapes: &mut FxHashMap<Net, u64>,
    ) -> Pace {
        let cell = self.domains.flip_flop(stage).expect("a stage");
        let holds_by_gates = self.domains.netlist.leaves([cell.data]).contains(&stage);
        let gates = holds_by_gates.then(|| self.beside(stage, before));
        let pin = cell.enable.map(|Control { net, level }| (self.shape(net, shapes), level));
        hash((so_far, cell.edge == Edge::Rising, gates, pin))
    }

    /// A hash that is the same for the same gates on the same signals, as in each bit's instance.
    fn shape(&self, root: Net, shapes: &mut FxHashMap<Net, u64>) -> u64 {
        let (netlist, mut pending) = (self.domains.netlist, vec![root]);
        while let Some(&net) = pending.last() {
            let shape = match netlist.cell(netlist.through_buffers(net)) {
                Cell::Gate(gate) => {
                    if let Some(&open) = gate.inputs().iter().find(|it| !shapes.contains_key(it)) {
                        pending.push(open);
                        continue;
                    }
                    let operands: Vec<u64> = gate.inputs().iter().map(|it| shapes[it]).collect();
                    hash((gate.kind() as u8, operands))
                }
                Cell::Const(level) => u64::from(*level),
                _ => hash(("signal", netlist.through_buffers(net))),
            };
            shapes.insert(net, shape);
            pending.pop();
        }
        shapes[&root]
    }

    /// The nets of each flip-flop, memory and output that copies of more than one pace reach.
    fn readers_of_several_paces(&self, copies: &Copies) -> Vec<Vec<Net>> {
        let (domains, netlist) = (self.domains, self.domains.netlist);
        // By net, its one pace, or `None` if it has several.
        let mut paces: FxHashMap<Net, Option<Pace>> = FxHashMap::default();
        let mut pending: Vec<_> = copies.iter().map(|(&net, it)| (net, Some(it.1))).collect();
        let mut flip_flops = BTreeSet::new();
        while let Some((net, new)) = pending.pop() {
            let known = paces.get(&net).copied();
            let pace = new.filter(|_| known.is_none_or(|it| it == new));
            if paces.insert(net, pace) != Some(pace) {
                for &reader in domains.readers(net) {
                    match domains.flip_flop(reader) {
                        Some(_) => _ = flip_flops.insert(reader),
                        None => pending.push((reader, pace)),
                    }
                }
            }
        }
        let flip_flops = flip_flops.into_iter().filter(|net| !copies.contains_key(net));
        let pins =
            flip_flops.filter_map(|net| Some(loading_pins(domains.flip_flop(net)?).collect()));
        let ports = netlist.outputs().map(|port| port.nets.clone());
        let memories = netlist.memories().iter().map(|memory| memory.operands().collect());
        let has_several = |nets: &Vec<Net>| {
            let mut reached = nets.iter().filter_map(|net| paces.get(net));
            reached.next().is_some_and(|first| first.is_none() || reached.any(|it| it != first))
        };
        pins.chain(ports).chain(memories).filter(has_several).collect()
    }
}

fn hash(value: impl Hash) -> u64 {
    BuildHasherDefault::<DefaultHasher>::default().hash_one(value)
}
