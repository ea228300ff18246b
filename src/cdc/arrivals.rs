//! The account of all that arrives in one clock's domain.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::chain::Chain;
use super::domains::{Domains, sampled_pins};
use super::passage::{Blockers, Mask, mask_of};
use super::qualifier::Qualifiers;
use super::structure::{Account, Crossing, Rules};
use crate::netlist::{Memory, Net};

#[derive(Default)]
pub(super) struct Found {
    pub crossings: Vec<Crossing>,
    pub warnings: Vec<String>,
}

impl Found {
    pub fn append(&mut self, other: Self) {
        self.crossings.extend(other.crossings);
        self.warnings.extend(other.warnings);
    }
}

pub(super) struct Arrivals<'a> {
    pub domains: &'a Domains<'a>,
    pub clock: Net,
    pub rules: &'a Rules,
    /// The chains of two flip-flops or more, by sending and receiving register.
    pub chains: Vec<Vec<Chain>>,
    /// For each of `chains`, whether it is a synchroniser, and not just data on its way.
    pub is_synchroniser: Vec<bool>,
    pub qualifiers: Qualifiers<'a>,
    /// By the first stage of a chain, what can stop the stages after it.
    enabled_later: FxHashMap<Net, Blockers>,
    pub found: Found,
}

/// `items`, gathered by `key`.
pub(super) fn gathered<T, K: Ord>(
    items: impl IntoIterator<Item = T>,
    key: impl Fn(&T) -> K,
) -> Vec<Vec<T>> {
    let mut groups: BTreeMap<K, Vec<T>> = BTreeMap::new();
    items.into_iter().for_each(|item| groups.entry(key(&item)).or_default().push(item));
    groups.into_values().collect()
}

pub(super) fn by_register(domains: &Domains, chains: Vec<Chain>) -> Vec<Vec<Chain>> {
    let names = |it: &Chain| [it.sender, it.first()].map(|net| domains.name_of(net));
    gathered(chains, |chain| (domains.owner(chain.sender), names(chain)))
}

impl<'a> Arrivals<'a> {
    pub fn new(domains: &'a Domains<'a>, clock: Net, rules: &'a Rules) -> Self {
        let is_foreign = |net: Net| domains.is_foreign(net, clock);
        let receivers =
            domains.flip_flops_on(clock).filter(|(_, it)| sampled_pins(it).any(is_foreign));
        let mut receivers: Vec<Net> = receivers.map(|(net, _)| net).collect();
        let start = |&net: &Net| {
            Some(Chain { sender: domains.copied_by(net, is_foreign)?, stages: vec![net] })
        };
        let mut chains: Vec<Chain> = receivers.iter().filter_map(start).collect();
        domains.extend(&mut chains);
        chains.retain(|chain| chain.stages.len() >= rules.stages.min(2));
        let chains = by_register(domains, chains);

        let qualifiers = Qualifiers::new(domains, clock, &chains);
        let (is_synchroniser, found) = (vec![false; chains.len()], Found::default());
        let later = |chain: &Chain| {
            let enables = chain.stages[1..].iter().filter_map(|&it| domains.flip_flop(it)?.enable);
            let mask = enables.fold(0, |all, it| all | qualifiers.enabled_by(it.net).any);
            // A count that goes through plain stages is meant to be synchronised.
            let counts = || {
                let data = domains.flip_flop(chain.sender).map(|cell| cell.data);
                domains.netlist.leaves(data).contains(&chain.sender)
            };
            (chain.first(), Blockers::gating(if mask == 0 || counts() { 0 } else { mask }))
        };
        let enabled_later = chains.iter().flatten().map(later).collect();
        let mut side = Self {
            domains,
            clock,
            rules,
            chains,
            is_synchroniser,
            qualifiers,
            enabled_later,
            found,
        };
        side.choose_synchronisers();
        let synchronisers: Vec<Crossing> = side
            .synchronisers()
            .map(|(_, bits)| side.chain_crossing(bits, Account::Synchroniser))
            .collect();
        let first_stages: FxHashSet<&Net> =
            synchronisers.iter().flat_map(|it| &it.receivers).collect();
        receivers.retain(|receiver| !first_stages.contains(receiver));
        side.found.crossings = synchronisers;

        for register in gathered(receivers, |&net| domains.name_of(net)) {
            let pins = side.pins_of(&register);
            let found = side.read(&domains.name_of(register[0]), &register, pins);
            side.found.append(found);
        }
        side.read_memories();
        side.read_resets();
        side
    }

    /// Each with its place among the chains.
    pub fn synchronisers(&self) -> impl Iterator<Item = (usize, &Vec<Chain>)> {
        self.chains.iter().enumerate().filter(|&(place, _)| self.is_synchroniser[place])
    }

    pub fn synchronisers_from(&self, clock: Option<Net>) -> Mask {
        let from = self.synchronisers().filter(|it| self.domains.owner(it.1[0].sender) == clock);
        from.fold(0, |all, (place, _)| all | mask_of(place))
    }

    /// What `receivers` sample. A word may be sampled at every edge, if a later stage takes it only
    /// when it is told to.
    fn pins_of(&self, receivers: &[Net]) -> Vec<(Net, Blockers)> {
        let pins = |receiver: &Net| {
            let later = self.enabled_later.get(receiver).copied().unwrap_or_default();
            let own = self.qualifiers.pins_of(*receiver).into_iter();
            own.map(move |(net, blockers)| (net, blockers.with(later)))
        };
        receivers.iter().flat_map(pins).collect()
    }

    /// A word that is captured and then only passed on looks like a synchroniser too. It is data if
    /// a synchroniser qualifies it, so each is decided after those that could.
    fn choose_synchronisers(&mut self) {
        let blockers = |bits: &Vec<Chain>| {
            let pins = self.pins_of(&bits.iter().map(Chain::first).collect::<Vec<_>>());
            let senders = self.qualifiers.senders(pins).into_iter();
            let all = senders.map(|it| it.1).reduce(Blockers::shared_with)?;
            // What clears the second stage too is a reset of the chain, and qualifies nothing.
            let second = bits[0].stages.get(1);
            let resets = second.map_or(0, |&it| self.qualifiers.resetting(it));
            let clears = second.map_or(0, |&it| {
                self.qualifiers.clearing(it) & self.qualifiers.clearing(bits[0].first())
            });
            let selecting = all.selecting & !clears;
            (bits.len() > 1)
                .then_some(Blockers { any: all.any & !resets & !clears | selecting, selecting })
        };
        let mut pending: Vec<(usize, Blockers)> =
            self.chains.iter().map(|it| blockers(it).unwrap_or_default()).enumerate().collect();
        while !pending.is_empty() {
            let open = pending.iter().fold(0, |all, it| all | mask_of(it.0));
            let is_ready = |it: &(usize, Blockers)| it.1.any & open & !mask_of(it.0) == 0;
            let (place, blockers) = pending.remove(pending.iter().position(is_ready).unwrap_or(0));
            self.is_synchroniser[place] =
                self.qualifier(self.chains[place][0].sender, blockers).is_none();
        }
    }

    /// The name of a synchroniser that qualifies `sender`, and whether the two share a cause.
    pub fn qualifier(&self, sender: Net, blockers: Blockers) -> Option<(String, bool)> {
        let offered = self.synchronisers_from(self.domains.owner(sender));
        let in_step = blockers.any & offered & self.qualifiers.kin_of(sender);
        let chosen = if in_step != 0 { in_step } else { blockers.selecting & offered };
        let (_, bits) = self.synchronisers().find(|&(place, _)| chosen & mask_of(place) != 0)?;
        Some((self.domains.name_of(bits[0].sender), in_step != 0))
    }

    pub fn crossing(
        &self,
        senders: Vec<Net>,
        to: &str,
        receivers: &[Net],
        account: Account,
    ) -> Crossing {
        let clocks = [self.domains.owner(senders[0]).expect("a sender has a clock"), self.clock];
        let (from, to, receivers) =
            (self.domains.name_of(senders[0]), to.to_owned(), receivers.to_vec());
        self.unless_waived(Crossing { from, to, clocks, senders, receivers, stages: None, account })
    }

    fn unless_waived(&self, crossing: Crossing) -> Crossing {
        match self.rules.waivers.iter().any(|name| crossing.is_named(name)) {
            true => Crossing { account: Account::Waived, ..crossing },
            false => crossing,
        }
    }

    /// It has the account `if_long_enough`, or else a fault.
    pub fn chain_crossing(&self, bits: &[Chain], if_long_enough: Account) -> Crossing {
        let stages = bits.iter().map(|chain| chain.stages.len()).min().unwrap_or(0);
        let halves =
            bits.iter().map(|chain| self.domains.settling_halves(chain)).min().unwrap_or(0);
        let required = self.rules.stages;
        let account = if stages < required {
            too_few_stages(required)
        } else if halves + 2 < 2 * required {
            Account::Fault(format!(
                "a stage on the opposite clock edge leaves half a cycle to settle in, so it does \
                 not count among the {required} stages"
            ))
        } else {
            if_long_enough
        };
        let (senders, firsts): (Vec<Net>, Vec<Net>) =
            bits.iter().map(|it| (it.sender, it.first())).unzip();
        let to = self.domains.name_of(firsts[0]);
        Crossing { stages: Some(stages), ..self.crossing(senders, &to, &firsts, account) }
    }

    pub fn read_output(&self, name: &str, bits: &[Net]) -> Found {
        let pins = bits.iter().map(|&net| (net, Blockers::default())).collect();
        self.read(&name.escape_debug().to_string(), &[], pins)
    }

    /// Accounts for the senders behind `pins`, which have no synchroniser. `flip_flops` are those of
    /// the receiver `to`, if it is a register.
    fn read(&self, to: &str, flip_flops: &[Net], pins: Vec<(Net, Blockers)>) -> Found {
        let (domains, mut found) = (self.domains, Found::default());
        let senders = self.qualifiers.senders(pins);
        for register in gathered(senders, |it| (domains.owner(it.0), domains.name_of(it.0))) {
            let mut warnings = Vec::new();
            let accounts = register.iter().map(|&(sender, blockers)| {
                self.exemption(sender, blockers, &mut warnings)
                    .unwrap_or_else(|| self.raw_fault(flip_flops))
            });
            let worst = accounts.max().expect("a register has a bit");
            let stages = (worst == too_few_stages(self.rules.stages)).then_some(1);
            let senders = register.into_iter().map(|it| it.0).collect();
            let crossing = Crossing { stages, ..self.crossing(senders, to, flip_flops, worst) };
            if !matches!(crossing.account, Account::Waived | Account::Fault(_)) {
                warnings.dedup();
                found.warnings.extend(warnings);
            }
            found.crossings.push(crossing);
        }
        found
    }

    fn read_memories(&mut self) {
        let (domains, clock) = (self.domains, self.clock);
        let is_used = |it: &&Memory| it.outputs().any(|net| domains.is_live(net));
        for memory in domains.netlist.memories().iter().filter(is_used) {
            let (name, open) = (memory.name.escape_debug().to_string(), Blockers::default());
            let mut pins = Vec::new();
            if memory.write_clock == clock {
                let enabled = self.qualifiers.enabled_by(memory.write_enable);
                pins.extend(
                    memory
                        .write_address
                        .iter()
                        .chain(&memory.write_data)
                        .map(|&net| (net, enabled)),
                );
                pins.push((memory.write_enable, open));
            }
            if memory.read_clock == clock {
                pins.extend(memory.read_address.iter().map(|&net| (net, open)));
            }
            let mut found = self.read(&name, &[], pins);
            if memory.read_clock == clock && memory.write_clock != clock {
                let crossing = self.unless_waived(Crossing {
                    from: name.clone(),
                    to: "its read port".to_owned(),
                    clocks: [memory.write_clock, clock],
                    senders: memory.read_data.clone(),
                    receivers: Vec::new(),
                    stages: None,
                    account: Account::MemoryRead,
                });
                let warning = self.unguarded_memory(memory);
                found.warnings.extend(warning.filter(|_| crossing.account != Account::Waived));
                found.crossings.push(crossing);
            }
            self.found.append(found);
        }
    }
}

pub(super) fn too_few_stages(required: usize) -> Account {
    Account::Fault(format!("too few stages: {required} must pass before anything else reads it"))
}
