//! Asynchronous resets that come from another clock.

use rustc_hash::FxHashSet;

use super::arrivals::{Arrivals, by_register, gathered};
use super::chain::Chain;
use super::domains::reset_pins;
use super::passage::Blockers;
use super::structure::Account;
use crate::netlist::{Net, Timing};

impl Arrivals<'_> {
    /// Another clock may drive an asynchronous reset only on a chain that starts from a constant.
    pub(super) fn read_resets(&mut self) {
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
        // A first stage that alone is reset changes at any moment, just as its sender does.
        for Chain { stages, .. } in &mut chains {
            if stages.get(1).is_some_and(|&second| !pins(second).any(is_foreign)) {
                stages.remove(0);
            }
        }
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
