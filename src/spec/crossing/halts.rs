//! A block either side of which may be reset alone.
//!
//! Its ports do not show when a side has stopped for the other, so the monitor reads that from two
//! flip-flops. It trusts nothing about them: a side that they call halted must take no part, both
//! must be halted at once before one that was reset goes on, and neither may be once the last
//! reset is long enough ago. The monitor empties just when both are, and judges all else as ever.

use super::Sides;
use super::protocol::Protocol;
use crate::cdc::{Account, Metastable, Structure};
use crate::circuits::Interlock;
use crate::error::{Error, Result};
use crate::netlist::{Gate, GateKind, Net};
use crate::spec::Arithmetic;
use crate::spec::model::{Model, clocks_with_mixed_edges};
use crate::text::{counted, quoted};

/// Each pair is the sender's and then the receiver's.
#[derive(Clone)]
pub(crate) struct Halts {
    /// The subject's flip-flops.
    pub halted: [Net; 2],
    /// High while both are.
    pub flushes: Net,
    /// The monitor's flip-flops that are high while a side must wait for that.
    pub must_wait: [Net; 2],
    /// Another, high once the receiver has shown a count that it must not show again after a halt.
    pub has_shown: Net,
}

impl Halts {
    pub(super) fn find(
        model: &mut Model,
        structure: &Structure,
        interlock: &Interlock,
    ) -> Result<Self> {
        let subject = model.subject.clone();
        let is_qualified = |account: &Account| matches!(account, Account::Qualified(_));
        if structure.crossings.iter().any(|it| is_qualified(&it.account))
            || !clocks_with_mixed_edges(&subject).is_empty()
        {
            return Err(Error::invalid(
                "--safe-reset cannot be judged where data crosses outside a synchroniser and a \
                 memory, or a clock acts on both edges",
            ));
        }
        let [sender, receiver] = &interlock.halted;
        let [Some(first), Some(second)] = [sender, receiver].map(|it| subject.flip_flop_named(it))
        else {
            return Err(Error::invalid(format!(
                "--safe-reset can be judged only with the flip-flops {} and {}, which say when \
                 each side has stopped, as in graysmith's own block",
                quoted(sender),
                quoted(receiver)
            )));
        };
        model.state(format!("A side has stopped while {sender} or {receiver} says so."));
        let b = &mut model.b;
        Ok(Self {
            halted: [first, second],
            flushes: b.and(first, second),
            must_wait: [0, 1].map(|side| b.wire(&format!("model must wait {side}"))),
            has_shown: b.wire("model has shown"),
        })
    }

    /// `takes_part` is high while a side's outputs are not as in a reset, and `shows` while the
    /// receiver shows what no other monitor would know for a repeat.
    pub(super) fn watch(
        &self,
        model: &mut Model,
        protocol: &Protocol,
        takes_part: [Net; 2],
        shows: Net,
        rounds: usize,
    ) {
        let remembers = model.b.without(&protocol.is_live, &self.flushes);
        let has_shown = model.b.or(self.has_shown, shows);
        let has_shown = model.b.and(has_shown, remembers);
        model.register(&[self.has_shown], &[has_shown]);
        for (side, name) in ["sender", "receiver"].into_iter().enumerate() {
            let (halted, must_wait) = (self.halted[side], self.must_wait[side]);
            let mut causes = vec![must_wait];
            causes.extend((side == 1).then(|| model.b.and(halted, self.has_shown)));
            let goes_on = model.b.any(&causes);
            let goes_on = model.b.and(goes_on, remembers);
            let begins = model.b.and(protocol.is_reset[side], protocol.is_live);
            let next = model.b.or(goes_on, begins);
            model.register(&[must_wait], &[next]);

            let is_early = model.b.without(&must_wait, &halted);
            let what = format!("the {name} goes on before both sides have emptied");
            model.forbid(what, protocol.is_live, is_early);
            let is_judged = model.b.and(protocol.is_live, halted);
            model.forbid(
                format!("the {name} works while it is halted"),
                is_judged,
                takes_part[side],
            );
            let edges = counted(rounds, "edge");
            let what = format!("the {name} is halted, with no reset for {edges} of each clock");
            model.forbid(what, protocol.is_awake, halted);
        }
    }

    /// All that one side sends must change one bit at a time, so that the order of the edges
    /// covers every resolution. Only as it halts may many change, and then each is old or new.
    pub(super) fn disturb(&self, sides: &mut Sides, structure: &Structure) {
        let (model, protocol) = (&mut *sides.model, sides.protocol);
        let mut metastable = Metastable::new(&structure.domains);
        for (side, clock) in sides.clocks.into_iter().enumerate() {
            let sent = structure.synchronisers().filter(|it| it.clocks[0] == clock);
            let mut senders: Vec<Net> = sent.flat_map(|it| it.senders.clone()).collect();
            senders.push(self.halted[side]);
            senders.sort();
            senders.dedup();
            let is_steady = model.b.wire(&format!("model is steady {side}"));
            let name = format!("what leaves {}", model.subject.label(clock));
            let before = model.expect_single_flips(&name, &senders, protocol.is_live, is_steady);
            let place =
                senders.iter().position(|&it| it == self.halted[side]).expect("it was added");
            let halts = model.b.without(&self.halted[side], &before[place]);
            let steady = model.b.without(&protocol.is_under_way, &halts);
            model.b.drive(is_steady, Gate::new(GateKind::Buf, &[steady]));

            // A whole period later, at the sender's next edge, the change is long over.
            let is_close = model.b.without(&halts, &protocol.pulses[side]);
            let is_close = model.b.and(is_close, protocol.is_under_way);
            for (bit, (&sender, &old)) in senders.iter().zip(&before).enumerate() {
                // A search groups flip-flops into words by their names.
                model.b.name(old, &format!("model last {}", model.subject.label(sender)));
                let choice = model.choice(&format!("{name} is old[{bit}]"));
                let is_old = model.b.and(choice, is_close);
                let seen = model.b.mux(is_old, sender, old);
                metastable.sees(sides.clocks[1 - side], sender, seen);
            }
            sides.companions.extend(before.into_iter().zip(senders));
        }
        for &receiver in structure.synchronisers().flat_map(|it| &it.receivers) {
            metastable.disturb(&mut model.b, receiver);
        }
    }
}
