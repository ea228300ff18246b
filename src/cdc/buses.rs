//! Synchronised bits that meet again.
//!
//! Each synchroniser may take a cycle longer than the next. So bits of one word that are read
//! together must change one at a time, and one bit that crosses twice can disagree with itself.

use std::collections::BTreeMap;

use petgraph::unionfind::UnionFind;
use rustc_hash::FxHashSet;

use super::arrivals::Arrivals;
use super::chain::Chain;
use super::domains::loading_pins;
use super::passage::mask_of;
use super::structure::{Account, Bus};
use crate::netlist::{Cell, GateKind, Net, split_bus_bit};
use crate::text::{listed, quoted};

/// `name` without the number at its end.
fn stem(name: &str) -> String {
    name.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned()
}

impl Arrivals<'_> {
    /// Also marks the bits that cross twice, and warns of separate signals that meet.
    pub(super) fn gather_buses(&mut self) -> Vec<Bus> {
        let domains = self.domains;
        let is_waived = |chain: &Chain| {
            let names = [chain.sender, chain.first()].map(|net| domains.name_of(net));
            self.rules.waivers.iter().any(|waived| names.contains(waived))
        };
        let bits: Vec<(usize, Chain)> = (self.synchronisers().filter(|it| !is_waived(&it.1[0])))
            .flat_map(|(place, bits)| bits.iter().map(move |chain| (place, chain.clone())))
            .collect();
        let chains: Vec<&Chain> = bits.iter().map(|it| &it.1).collect();
        let meetings = self.meetings(&chains);
        let mut groups: BTreeMap<_, Vec<&(usize, Chain)>> = BTreeMap::new();
        for (place, bit) in bits.iter().enumerate() {
            groups
                .entry((domains.owner(bit.1.sender), meetings.find(place)))
                .or_default()
                .push(bit);
        }
        let mut buses = Vec::new();
        for group in groups.values() {
            self.mark_doubles(group);
            let words = self.words(group);
            let others = |word: &Bus| {
                let is_other = |it: &&&(usize, Chain)| !word.senders.contains(&it.1.sender);
                group.iter().filter(is_other).fold(0, |all, it| all | mask_of(it.0))
            };
            let is_in_step = |word: &&Bus| {
                words.len() > 1 && self.qualifiers.kin_of(word.senders[0]) & others(word) != 0
            };
            let in_step: Vec<&String> =
                words.iter().filter(is_in_step).map(|it| &it.name).collect();
            if in_step.len() > 1 {
                self.found.warnings.push(format!(
                    "{} share a cause, are synchronised apart and meet again: changes that leave \
                     together may arrive in either order",
                    listed(&in_step, ", ")
                ));
            }
            for word in &words {
                let senders: FxHashSet<&Net> = word.senders.iter().collect();
                let chains = group.iter().map(|it| &it.1).filter(|it| senders.contains(&it.sender));
                self.mark_skew(&chains.collect::<Vec<_>>());
            }
            buses.extend(words);
        }
        buses
    }

    /// Joins the bits that reach one gate, one flip-flop or one output.
    fn meetings(&self, bits: &[&Chain]) -> UnionFind<usize> {
        let (domains, netlist) = (self.domains, self.domains.netlist);
        let mut meetings = UnionFind::new(bits.len());
        let mut labels: Vec<Option<usize>> = vec![None; netlist.net_count()];
        let mut pending: Vec<(Net, usize)> = bits.iter().map(|it| it.last()).zip(0..).collect();
        while let Some((net, label)) = pending.pop() {
            if let Some(earlier) = labels[net.index()].replace(label) {
                meetings.union(earlier, label);
                continue;
            }
            // A reset reaches everything, and joins nothing.
            let carries = |reader: &&Net| {
                domains.flip_flop(**reader).is_none_or(|it| {
                    it.clock == self.clock && loading_pins(it).any(|pin| pin == net)
                })
            };
            pending.extend(domains.readers(net).iter().filter(carries).map(|&it| (it, label)));
        }
        let ports = netlist.outputs().map(|port| port.nets.clone());
        let memories = netlist.memories().iter().map(|memory| memory.operands().collect());
        for together in ports.chain(memories) {
            let labels: Vec<usize> =
                together.iter().filter_map(|net| labels[net.index()]).collect();
            labels.iter().for_each(|&label| _ = meetings.union(labels[0], label));
        }
        // So do bits that come from one state, and leave on ports that are numbered alike.
        let mut first_with = BTreeMap::new();
        for port in netlist.outputs().filter(|port| port.width() == 1) {
            let net = netlist.through_buffers(port.nets[0]);
            let Some(label) = labels[net.index()].filter(|&it| bits[it].last() == net) else {
                continue;
            };
            let sender = bits[label].sender;
            let causes = netlist.leaves(domains.flip_flop(sender).map(|cell| cell.data));
            for state in causes.into_iter().filter(|&it| domains.flip_flop(it).is_some()) {
                meetings
                    .union(label, *first_with.entry((stem(&port.name), state)).or_insert(label));
            }
        }
        meetings
    }

    fn mark_doubles(&mut self, group: &[&(usize, Chain)]) {
        let mut first_with = BTreeMap::new();
        for (_, chain) in group {
            let Some(earlier) = first_with.insert(chain.sender, chain.first()) else { continue };
            let twin = self.domains.netlist.label(earlier);
            let fault = format!(
                "the same bit also crosses through {}, and the two copies meet again: they can \
                 differ for a cycle",
                quoted(&twin)
            );
            self.mark(chain, &fault);
        }
    }

    /// Makes a fault of the synchroniser that `chain` is a bit of.
    pub(super) fn mark(&mut self, chain: &Chain, fault: &str) {
        let crossings = self.found.crossings.iter_mut();
        let sound = crossings.filter(|it| it.account == Account::Synchroniser);
        for crossing in sound.filter(|it| it.receivers.contains(&chain.first())) {
            crossing.account = Account::Fault(fault.to_owned());
        }
    }

    /// Bits are of one word if they leave or enter one register, or are numbered alike and one
    /// feeds another.
    fn words(&self, group: &[&(usize, Chain)]) -> Vec<Bus> {
        let name = |net| self.domains.name_of(net);
        let (mut words, mut first_with) = (UnionFind::new(group.len()), BTreeMap::new());
        let everyone = group.iter().fold(0, |all, it| all | mask_of(it.0));
        let stem = |net| stem(&name(net));
        let feeds_another = |it: &(usize, Chain)| {
            self.qualifiers.fed_by(it.1.sender) & everyone & !mask_of(it.0) != 0
        };
        let counters: Vec<String> =
            group.iter().filter(|it| feeds_another(it)).map(|it| stem(it.1.sender)).collect();
        for (place, (_, chain)) in group.iter().enumerate() {
            let family = Some(stem(chain.sender)).filter(|stem| counters.contains(stem));
            let names = [Some(name(chain.sender)), Some(name(chain.first())), family];
            for key in names.into_iter().enumerate().filter(|it| it.1.is_some()) {
                words.union(place, *first_with.entry(key).or_insert(place));
            }
        }
        let mut chains: BTreeMap<usize, Vec<&Chain>> = BTreeMap::new();
        for (place, (_, chain)) in group.iter().enumerate() {
            chains.entry(words.find(place)).or_default().push(chain);
        }
        let bus = |chains: Vec<&Chain>| {
            let readers = chains.iter().flat_map(|it| self.masks_of(it).chain([it.first()]));
            let resets = |reader: Net| {
                let pins = self.domains.flip_flop(reader).into_iter().flat_map(|it| &it.resets);
                pins.map(|it| it.control.net).chain(self.domains.clear_of(reader))
            };
            let reader_resets = readers.flat_map(resets).collect();
            let mut senders: Vec<Net> = chains.iter().map(|it| it.sender).collect();
            senders.sort_by_cached_key(|&net| {
                let label = self.domains.netlist.label(net);
                (name(net), split_bus_bit(&label).map(|it| it.1), net)
            });
            senders.dedup();
            let mut names: Vec<String> = senders.iter().rev().map(|&net| name(net)).collect();
            names.dedup();
            Bus { name: names.join(","), senders, reader_resets }
        };
        chains.into_values().map(bus).collect()
    }

    /// What an AND gate joins to the last stage, if nothing else reads that. A chain with no reset
    /// may be blanked in that way.
    fn masks_of(&self, chain: &Chain) -> impl Iterator<Item = Net> {
        let (domains, last) = (self.domains, chain.last());
        let only_reader = match domains.readers(last) {
            &[reader] if !domains.is_tapped(last) => Some(domains.netlist.cell(reader)),
            _ => None,
        };
        let masks =
            only_reader.filter(|it| matches!(it, Cell::Gate(gate) if gate.kind() == GateKind::And));
        masks.into_iter().flat_map(Cell::operands)
    }
}
