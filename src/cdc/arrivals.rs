//! The account of all that arrives in one clock's domain.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::chain::Chain;
use super::domains::{Domains, reset_pins, sampled_pins};
use super::qualifier::{Blockers, Mask, Qualifiers, mask_of};
use super::structure::{Account, Crossing, Rules};
use crate::netlist::{Cell, GateKind, Net, Timing};
use crate::text::quoted;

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
    pub found: Found,
}

/// `items`, gathered by `key`.
fn gathered<T, K: Ord>(items: impl IntoIterator<Item = T>, key: impl Fn(&T) -> K) -> Vec<Vec<T>> {
    let mut groups: BTreeMap<K, Vec<T>> = BTreeMap::new();
    items.into_iter().for_each(|item| groups.entry(key(&item)).or_default().push(item));
    groups.into_values().collect()
}

fn by_register(domains: &Domains, chains: Vec<Chain>) -> Vec<Vec<Chain>> {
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
        let mut side = Self { domains, clock, rules, chains, is_synchroniser, qualifiers, found };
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
            let pins = register.iter().flat_map(|&net| side.qualifiers.pins_of(net)).collect();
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

    fn synchronisers_from(&self, clock: Option<Net>) -> Mask {
        let from = self.synchronisers().filter(|it| self.domains.owner(it.1[0].sender) == clock);
        from.fold(0, |all, (place, _)| all | mask_of(place))
    }

    /// A word that is captured and then only passed on looks like a synchroniser too. It is data if
    /// a synchroniser qualifies it, so each is decided after those that could.
    fn choose_synchronisers(&mut self) {
        let blockers = |bits: &Vec<Chain>| {
            let pins = bits.iter().flat_map(|it| self.qualifiers.pins_of(it.first())).collect();
            let senders = self.qualifiers.senders(pins).into_iter();
            senders.map(|it| it.1).reduce(Blockers::shared_with).filter(|_| bits.len() > 1)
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
    fn qualifier(&self, sender: Net, blockers: Blockers) -> Option<(String, bool)> {
        let offered = self.synchronisers_from(self.domains.owner(sender));
        let in_step = blockers.any & offered & self.qualifiers.kin_of(sender);
        let chosen = if in_step != 0 { in_step } else { blockers.selecting & offered };
        let (_, bits) = self.synchronisers().find(|&(place, _)| chosen & mask_of(place) != 0)?;
        Some((self.domains.name_of(bits[0].sender), in_step != 0))
    }

    fn crossing(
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
    fn chain_crossing(&self, bits: &[Chain], if_long_enough: Account) -> Crossing {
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

    /// The account of a sender with no synchroniser of its own, if it is a memory or is qualified.
    fn exemption(
        &self,
        sender: Net,
        blockers: Blockers,
        warnings: &mut Vec<String>,
    ) -> Option<Account> {
        let domains = self.domains;
        // A word that is always read at the same address is just a register.
        if matches!(domains.netlist.cell(sender), Cell::MemoryLookup(_))
            && !domains.operands(sender).is_empty()
        {
            warnings.extend(self.unguarded_memory(&domains.name_of(sender), domains.owner(sender)));
            return Some(Account::MemoryRead);
        }
        let (by, is_in_step) = self.qualifier(sender, blockers)?;
        if self.synchronisers().flat_map(|it| it.1).any(|chain| chain.sender == sender) {
            return Some(Account::Fault("it is also read past its synchroniser".to_owned()));
        }
        let names = || (quoted(&domains.name_of(sender)), quoted(&by));
        match self.holding(sender) {
            Holding::Never => {
                return Some(Account::Fault(
                    "it changes at every edge, so nothing can qualify it".to_owned(),
                ));
            }
            Holding::Can if is_in_step => {}
            Holding::Can => {
                let (data, by) = names();
                warnings.push(format!("{data} is taken to be steady while {by} lets it through, but nothing ties the two together"));
            }
            Holding::OnlyIfItsInputDoes => {
                let (data, by) = names();
                warnings.push(format!("{data} is taken to be steady while {by} lets it through, but it is loaded at every edge"));
            }
        }
        Some(Account::Qualified(by))
    }

    fn holding(&self, sender: Net) -> Holding {
        let (domains, netlist) = (self.domains, self.domains.netlist);
        let Some(cell) = domains.flip_flop(sender) else { return Holding::Can };
        if cell.enable.is_some_and(|enable| !domains.is_constant(enable.net)) {
            return Holding::Can;
        }
        let (mut net, mut is_inverted) = (cell.data, false);
        while let (Cell::Gate(gate), &[operand]) = (netlist.cell(net), &domains.operands(net)[..]) {
            let is_sum = matches!(gate.kind(), GateKind::Xor | GateKind::Xnor);
            let ones =
                gate.inputs().iter().filter(|&&it| is_sum && domains.constant(it) == Some(true));
            (net, is_inverted) =
                (operand, is_inverted ^ gate.kind().inverts() ^ (ones.count() % 2 == 1));
        }
        match netlist.leaves([cell.data]).contains(&sender) {
            true if net == sender && is_inverted => Holding::Never,
            true => Holding::Can,
            false => Holding::OnlyIfItsInputDoes,
        }
    }

    fn raw_fault(&self, flip_flops: &[Net]) -> Account {
        let is_foreign = |net: Net| self.domains.is_foreign(net, self.clock);
        let copies = |&net: &Net| self.domains.copied_by(net, is_foreign).is_some();
        match flip_flops {
            [] => Account::Fault("it is read raw, with no synchroniser".to_owned()),
            _ if flip_flops.iter().all(copies) => too_few_stages(self.rules.stages),
            _ => Account::Fault(
                "no synchroniser comes first: there is logic between the two clocks' flip-flops"
                    .to_owned(),
            ),
        }
    }

    fn unguarded_memory(&self, name: &str, writer: Option<Net>) -> Option<String> {
        (self.synchronisers_from(writer) == 0).then(|| {
            format!("the memory {} is read on another clock, and no synchroniser tells the reader when a word is steady", quoted(name))
        })
    }

    fn read_memories(&mut self) {
        let (domains, clock) = (self.domains, self.clock);
        let is_used = |it: &&crate::netlist::Memory| it.outputs().any(|net| domains.is_live(net));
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
                let warning = self.unguarded_memory(&name, Some(memory.write_clock));
                found.warnings.extend(warning.filter(|_| crossing.account != Account::Waived));
                found.crossings.push(crossing);
            }
            self.found.append(found);
        }
    }

    /// Another clock may drive an asynchronous reset only on a chain that starts from a constant.
    fn read_resets(&mut self) {
        let (domains, clock) = (self.domains, self.clock);
        let is_foreign = |net: Net| domains.is_foreign(net, clock);
        let pins =
            |net: Net| reset_pins(domains.flip_flop(net).expect("a flip-flop"), Timing::Async);
        let sender = |net: Net| domains.copied(pins(net), is_foreign);
        let mut reset: Vec<Net> = domains
            .flip_flops_on(clock)
            .map(|it| it.0)
            .filter(|&net| pins(net).any(is_foreign))
            .collect();
        let start = |&net: &Net| {
            let is_first = domains.is_constant(domains.flip_flop(net)?.data);
            is_first.then_some(Chain { sender: sender(net)?, stages: vec![net] })
        };
        let mut chains: Vec<Chain> = reset.iter().filter_map(start).collect();
        domains.extend(&mut chains);
        let stages: FxHashSet<Net> =
            chains.iter().flat_map(|it| it.stages.iter().copied()).collect();
        reset.retain(|net| !stages.contains(net));
        for bits in by_register(domains, chains) {
            self.found.crossings.push(self.chain_crossing(&bits, Account::ResetSynchroniser));
        }
        for register in gathered(reset, |&net| domains.name_of(net)) {
            let fault = match register.iter().all(|&net| sender(net).is_some()) {
                true => "an asynchronous reset from another clock, which may end at any moment",
                false => "logic on another clock drives an asynchronous reset, and can glitch",
            };
            let open =
                register.iter().flat_map(|&net| pins(net)).map(|net| (net, Blockers::default()));
            let senders = self.qualifiers.senders(open.collect()).into_iter().map(|it| it.0);
            for senders in gathered(senders, |&net| (domains.owner(net), domains.name_of(net))) {
                let (to, account) =
                    (domains.name_of(register[0]), Account::Fault(fault.to_owned()));
                self.found.crossings.push(self.crossing(senders, &to, &[], account));
            }
        }
    }
}

/// Whether a flip-flop can keep its value over an edge.
enum Holding {
    Can,
    OnlyIfItsInputDoes,
    Never,
}

fn too_few_stages(required: usize) -> Account {
    Account::Fault(format!("too few stages: {required} must pass before anything else reads it"))
}
