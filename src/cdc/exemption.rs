//! The account of a sender that has no synchroniser of its own.

use super::arrivals::{Arrivals, too_few_stages};
use super::passage::Blockers;
use super::structure::Account;
use crate::netlist::{Cell, GateKind, Memory, Net};
use crate::text::quoted;

/// Whether a flip-flop can keep its value over an edge.
enum Holding {
    Can,
    OnlyIfItsInputDoes,
    Never,
}

impl Arrivals<'_> {
    /// The account of `sender`, if it is a memory or is qualified.
    pub(super) fn exemption(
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
            let memory = &domains.netlist.memories()[domains.netlist.lookup(sender).memory];
            warnings.extend(self.unguarded_memory(memory));
            return Some(Account::MemoryRead);
        }
        // An input may change at every edge of its own clock.
        let is_input = *domains.netlist.cell(sender) == Cell::Input;
        let (by, is_in_step) = self.qualifier(sender, blockers).filter(|_| !is_input)?;
        if self.synchronisers().flat_map(|it| it.1).any(|chain| chain.sender == sender) {
            return Some(Account::Fault("it is also read past its synchroniser".to_owned()));
        }
        let doubt = match self.holding(sender) {
            Holding::Never => {
                let fault = "it changes at every edge, so nothing can qualify it";
                return Some(Account::Fault(fault.to_owned()));
            }
            Holding::Can => (!is_in_step).then_some("nothing ties the two together"),
            Holding::OnlyIfItsInputDoes => Some("it is loaded at every edge"),
        };
        warnings.extend(doubt.map(|doubt| {
            let (data, by) = (quoted(&domains.name_of(sender)), quoted(&by));
            format!("{data} is taken to be steady while {by} lets it through, but {doubt}")
        }));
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

    pub(super) fn raw_fault(&self, flip_flops: &[Net]) -> Account {
        let is_foreign = |net: Net| self.domains.is_foreign(net, self.clock);
        let copies = |&net: &Net| self.domains.copied_by(net, is_foreign).is_some();
        let has_enable =
            |&net: &Net| self.domains.flip_flop(net).is_some_and(|it| it.enable.is_some());
        let fault = match flip_flops {
            [] => "it is read raw, with no synchroniser",
            _ if !flip_flops.iter().all(copies) => {
                "no synchroniser comes first: there is logic between the two clocks' flip-flops"
            }
            [_, _, ..] if flip_flops.iter().all(has_enable) => {
                "its enable follows no synchroniser from that clock, and it has too few stages to \
                 be one itself"
            }
            _ => return too_few_stages(self.rules.stages),
        };
        Account::Fault(fault.to_owned())
    }

    pub(super) fn unguarded_memory(&self, memory: &Memory) -> Option<String> {
        let offered = self.synchronisers_from(Some(memory.write_clock));
        (offered & self.qualifiers.kin_of_writes(memory) == 0).then(|| {
            format!(
                "the memory {} is read on another clock, and no synchroniser tells the reader when \
                 a word is steady",
                quoted(&memory.name)
            )
        })
    }
}
