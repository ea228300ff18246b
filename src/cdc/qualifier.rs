//! Data that crosses with no synchroniser of its own, while a synchronised signal says that it is
//! steady.
//!
//! Each synchroniser is a bit of a mask. The masks spread forwards from the synchronisers to the
//! signals that they qualify, and around their senders to the registers that are loaded in step
//! with those. A path is qualified if such a signal can block it.

use std::cmp::Reverse;
use std::collections::btree_map::{BTreeMap, Entry};

use super::chain::Chain;
use super::domains::{Domains, Operands, loading_pins, reset_pins};
use super::passage::{Blockers, Guard, Mask, Passage, mask_of};
use crate::netlist::{Cell, GateKind, Memory, Net, Timing};

/// What the synchronisers into one clock can qualify.
pub(super) struct Qualifiers<'a> {
    domains: &'a Domains<'a>,
    clock: Net,
    /// By net, its place in the netlist's order.
    ranks: Vec<usize>,
    /// By net, the synchronisers that it follows.
    follows: Vec<Mask>,
    /// By net, the synchronisers whose senders it feeds.
    feeds: Vec<Mask>,
    /// By net, the synchronisers whose senders share a cause with it.
    kin: Vec<Mask>,
}

impl<'a> Qualifiers<'a> {
    pub fn new(domains: &'a Domains<'a>, clock: Net, synchronisers: &[Vec<Chain>]) -> Self {
        let nets = domains.netlist.net_count();
        let mut ranks = vec![0; nets];
        (domains.netlist.order().iter().zip(0..)).for_each(|(net, rank)| ranks[net.index()] = rank);
        let seeds = |end: fn(&Chain) -> Net| {
            let marked = synchronisers.iter().enumerate();
            marked.flat_map(move |(at, bits)| bits.iter().map(move |it| (end(it), mask_of(at))))
        };
        // A reset that was brought over says nothing of data, though all the state follows it.
        let not_resets = (seeds(Chain::last).filter(|&(net, _)| !only_resets(domains, net)))
            .fold(0, |all, (_, mask)| all | mask);
        let follows = spread(nets, seeds(Chain::last), |net, mask| {
            let onward = move |&reader: &Net| match domains.flip_flop(reader) {
                Some(cell) => (reader, if cell.clock == clock { mask & not_resets } else { 0 }),
                None => (reader, mask),
            };
            domains.readers(net).iter().map(onward)
        });

        let causes = |net: Net| match domains.flip_flop(net) {
            Some(cell) if cell.clock == clock => Operands::new(),
            Some(cell) => loading_pins(cell).filter(|&it| !domains.is_constant(it)).collect(),
            None => domains.operands(net),
        };
        let feeds = spread(nets, seeds(|chain| chain.sender), |net, mask| {
            causes(net).into_iter().map(move |cause| (cause, mask))
        });
        let kin = spread(nets, domains.netlist.nets().zip(feeds.iter().copied()), |net, mask| {
            let effects = domains.readers(net).iter().filter(move |&&it| causes(it).contains(&net));
            effects.map(move |&effect| (effect, mask))
        });
        Self { domains, clock, ranks, follows, feeds, kin }
    }

    /// The synchronisers whose senders share a cause with the loading of `sender`.
    pub fn kin_of(&self, sender: Net) -> Mask {
        let enable = self.domains.flip_flop(sender).and_then(|cell| cell.enable);
        self.kin[enable.map_or(sender, |enable| enable.net).index()] | self.fed_by(sender)
    }

    /// The synchronisers whose senders share a cause with the writing of `memory`.
    pub fn kin_of_writes(&self, memory: &Memory) -> Mask {
        let pins = memory.write_address.iter().chain([&memory.write_enable]);
        pins.fold(0, |all, net| all | self.kin[net.index()])
    }

    pub fn fed_by(&self, sender: Net) -> Mask {
        self.feeds[sender.index()]
    }

    /// The synchronisers that `net` follows, if it is in this domain alone.
    fn qualifying(&self, net: Net) -> Mask {
        if self.domains.is_foreign(net, self.clock) { 0 } else { self.follows[net.index()] }
    }

    /// The nets that the flip-flop `receiver` samples, each with what blocks it at the pins.
    pub fn pins_of(&self, receiver: Net) -> Vec<(Net, Blockers)> {
        let cell = self.domains.flip_flop(receiver).expect("a flip-flop");
        let resets = || reset_pins(cell, Timing::Sync);
        let by_reset = self.resetting(receiver);
        let (gated, enable) = (Blockers::gating(by_reset), cell.enable.map(|it| it.net));
        let data = (cell.data, enable.map_or(gated, |net| gated.with(self.enabled_by(net))));
        resets().chain(enable).map(|net| (net, gated)).chain([data]).collect()
    }

    /// The synchronisers that a synchronous reset of the flip-flop `receiver` follows.
    pub fn resetting(&self, receiver: Net) -> Mask {
        let cell = self.domains.flip_flop(receiver).expect("a flip-flop");
        reset_pins(cell, Timing::Sync).fold(0, |all, net| all | self.qualifying(net))
    }

    /// Those that its [clear](Domains::clear_of) follows.
    pub fn clearing(&self, receiver: Net) -> Mask {
        self.domains.clear_of(receiver).map_or(0, |select| self.qualifying(select))
    }

    /// Nets that are sampled only while `enable` is high.
    pub fn enabled_by(&self, enable: Net) -> Blockers {
        Blockers::selecting(self.qualifying(enable))
    }

    /// Every register of another clock behind `pins`, and what blocks all its paths there.
    pub fn senders(&self, pins: Vec<(Net, Blockers)>) -> Vec<(Net, Blockers)> {
        let Self { domains, clock, .. } = *self;
        // The readers of a net come before it, so all its paths are in when its turn comes.
        let mut pending: BTreeMap<(Reverse<usize>, Net), Passage> = BTreeMap::new();
        let mut arrivals: Vec<_> =
            pins.into_iter().map(|(net, it)| (net, Passage::at_pin(net, it))).collect();
        let mut senders = Vec::new();
        loop {
            for (net, new) in arrivals.drain(..).filter(|it| domains.is_foreign(it.0, clock)) {
                match pending.entry((Reverse(self.ranks[net.index()]), net)) {
                    Entry::Vacant(entry) => _ = entry.insert(new),
                    Entry::Occupied(entry) => entry.into_mut().merge(new),
                }
            }
            let Some(((_, net), onward)) = pending.pop_first() else { return senders };
            if domains.owner(net).is_some_and(|owner| owner != clock) {
                senders.push((net, onward.blockers()));
            }
            if domains.flip_flop(net).is_none() {
                let foreign = domains.operands(net).into_iter();
                let foreign = foreign.filter(|&it| domains.is_foreign(it, clock));
                arrivals.extend(foreign.map(|it| (it, self.through(net, it, &onward))));
            }
        }
    }

    /// The passage from `operand` of the gate `net`, whose own is `onward`.
    fn through(&self, net: Net, operand: Net, onward: &Passage) -> Passage {
        let Cell::Gate(gate) = self.domains.netlist.cell(net) else { return onward.behind([]) };
        let mut others = self.domains.operands(net).into_iter().filter(|&it| it != operand);
        match (gate.kind(), gate.inputs()) {
            (GateKind::Mux, &[select, low, high]) if select != operand && low != high => {
                onward.behind([self.guard(select, high == operand, Blockers::selecting)])
            }
            // The AND gates behind a comparison or a sum are part of it, and guard nothing.
            (GateKind::Xor | GateKind::Xnor, _)
                if others.any(|it| !self.domains.is_foreign(it, self.clock)) =>
            {
                onward.without_gates()
            }
            (kind @ (GateKind::And | GateKind::Nand | GateKind::Or | GateKind::Nor), _) => {
                let level = matches!(kind, GateKind::And | GateKind::Nand);
                onward.behind(others.map(|it| self.guard(it, level, Blockers::gating)))
            }
            _ => onward.behind([]),
        }
    }

    fn guard(&self, mut net: Net, mut level: bool, how: fn(Mask) -> Blockers) -> Guard {
        let blockers = how(self.qualifying(net));
        while let Cell::Gate(gate) = self.domains.netlist.cell(net)
            && let &[operand] = gate.inputs()
        {
            (net, level) = (operand, level ^ gate.kind().inverts());
        }
        Guard { net, level, blockers }
    }
}

/// Whether `net` goes to reset pins and nowhere else.
fn only_resets(domains: &Domains, net: Net) -> bool {
    let mut pending = vec![net];
    while let Some(net) = pending.pop() {
        for &reader in domains.readers(net) {
            match domains.flip_flop(reader) {
                Some(cell) if loading_pins(cell).all(|pin| pin != net) => {}
                None if domains.operands(reader).len() == 1 => pending.push(reader),
                _ => return false,
            }
        }
    }
    true
}

/// The least masks that hold `seeds`, and whatever `onward` passes on from each net.
fn spread<I: Iterator<Item = (Net, Mask)>>(
    nets: usize,
    seeds: impl Iterator<Item = (Net, Mask)>,
    onward: impl Fn(Net, Mask) -> I,
) -> Vec<Mask> {
    let (mut masks, mut pending) = (vec![0; nets], seeds.collect::<Vec<_>>());
    while let Some((net, mask)) = pending.pop() {
        let fresh = mask & !masks[net.index()];
        if fresh != 0 {
            masks[net.index()] |= fresh;
            pending.extend(onward(net, fresh));
        }
    }
    masks
}
