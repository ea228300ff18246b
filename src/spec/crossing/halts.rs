//! A block either side of which may be reset alone.
//!
//! Its ports do not show when a side has stopped for the other, so the monitor reads that from two
//! flip-flops. It trusts nothing about them: a side that they call halted must take no part, both
//! must be halted at once before one that was reset goes on, the sender halts only once for each
//! reset, and neither may be halted once the last is long enough ago. The monitor empties just when
//! both are, and judges all else as ever.

use super::Sides;
use super::protocol::Protocol;
use crate::cdc::{Account, Crossing, Metastable, Structure};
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
    /// Another, high from the receiver's reset until the sender next halts for it.
    pub may_halt: Net,
    /// Another, high in the step after the sender's reset.
    pub was_reset: Net,
    /// Others, high in the step after one with an edge of that side.
    pub had_edge: [Net; 2],
    /// `halted`, as it was in the last step.
    was_halted: [Net; 2],
    /// High if an edge of the other side may see what this one sent in the last step.
    is_close: [Net; 2],
    /// High if it does, where just one bit can have changed.
    pub(super) is_late: [Net; 2],
}

impl Halts {
    pub(super) fn find(
        model: &mut Model,
        structure: &Structure,
        interlock: &Interlock,
    ) -> Result<Self> {
        let subject = model.subject.clone();
        let is_qualified = |it: &&Crossing| matches!(it.account, Account::Qualified(_));
        if let Some(Crossing { from, .. }) = structure.crossings.iter().find(is_qualified) {
            return Err(Error::invalid(format!(
                "--safe-reset cannot be judged, since {} has no synchroniser whose stages are all \
                 reset alike, and is taken for data that another signal lets through",
                quoted(from)
            )));
        } else if !clocks_with_mixed_edges(&subject).is_empty() {
            return Err(Error::invalid(
                "--safe-reset cannot be judged where a clock acts on both edges",
            ));
        }
        let [sender, receiver] = &interlock.halted;
        let [Some(first), Some(second)] = [sender, receiver].map(|it| subject.flip_flop_named(it))
        else {
            return Err(Error::invalid(format!(
                "--safe-reset can be judged only with the flip-flops {} and {} in use, which \
                 say when each side has stopped, as in graysmith's own block",
                quoted(sender),
                quoted(receiver)
            )));
        };
        model.state(format!("A side has stopped while {sender} or {receiver} says so."));
        let b = &mut model.b;
        let [must_wait, had_edge, was_halted, is_close, is_late] =
            ["must wait", "had edge", "was halted", "is close", "is late"]
                .map(|name| [0, 1].map(|side| b.wire(&format!("model {name} {side}"))));
        Ok(Self {
            halted: [first, second],
            flushes: b.and(first, second),
            must_wait,
            has_shown: b.wire("model has shown"),
            may_halt: b.wire("model may halt"),
            was_reset: b.wire("model was reset"),
            had_edge,
            was_halted,
            is_close,
            is_late,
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
            let mut causes = vec![must_wait, protocol.is_reset[side]];
            causes.extend((side == 1).then(|| model.b.and(halted, self.has_shown)));
            let next = model.b.any(&causes);
            let next = model.b.and(next, remembers);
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
        self.watch_causes(model, protocol);
    }

    /// A halt of the sender's drops words, so each needs a reset of its own behind it.
    fn watch_causes(&self, model: &mut Model, protocol: &Protocol) {
        let b = &mut model.b;
        let is_own = b.or(self.was_reset, protocol.is_reset[0]);
        let halts = b.without(&self.halted[0], &self.was_halted[0]);
        let follows = b.without(&halts, &is_own);
        let ends = b.or(follows, protocol.is_awake);
        let stays = b.without(&self.may_halt, &ends);
        let next = b.or(stays, protocol.is_reset[1]);
        let (next, is_unbidden) =
            (b.and(next, protocol.is_live), b.without(&follows, &self.may_halt));
        model.register(&[self.may_halt, self.was_reset], &[next, protocol.is_reset[0]]);
        model.forbid(
            "the sender halts with no reset behind it",
            protocol.is_under_way,
            is_unbidden,
        );
    }

    /// A wire may take up to the shorter period. So a side's edge may miss the other's last change,
    /// unless either has had an edge since. All that a side sends must change one bit at a time,
    /// except as it halts. Then each bit is old or new by itself.
    pub(super) fn disturb(&self, sides: &mut Sides, structure: &Structure) {
        let (model, protocol) = (&mut *sides.model, sides.protocol);
        let mut metastable = Metastable::new(&structure.domains);
        model.register(&self.had_edge, &protocol.pulses);
        for (side, clock) in sides.clocks.into_iter().enumerate() {
            let (halted, was_halted) = (self.halted[side], self.was_halted[side]);
            let sent = structure.synchronisers().filter(|it| it.clocks[0] == clock);
            let mut senders: Vec<Net> = sent.flat_map(|it| it.senders.clone()).collect();
            senders.push(halted);
            senders.sort();
            senders.dedup();
            let halts = model.b.without(&halted, &was_halted);
            let is_steady = model.b.without(&protocol.is_under_way, &halts);
            let name = format!("what leaves {}", model.subject.label(clock));
            let before = model.expect_single_flips(&name, &senders, protocol.is_live, is_steady);

            let has_arrived = model.b.or(protocol.pulses[side], self.had_edge[1 - side]);
            let open = [protocol.is_under_way, model.b.not(has_arrived)];
            model.b.drive(self.is_close[side], Gate::new(GateKind::And, &open));
            let chosen = [self.is_close[side], model.choice(&format!("{name} is late"))];
            model.b.drive(self.is_late[side], Gate::new(GateKind::And, &chosen));
            for (bit, (&sender, &old)) in senders.iter().zip(&before).enumerate() {
                // A search groups flip-flops into words by their names.
                model.b.name(old, &format!("model last {}", model.subject.label(sender)));
                if sender == halted {
                    model.b.drive(was_halted, Gate::new(GateKind::Buf, &[old]));
                }
                let choice = model.choice(&format!("{name} is old[{bit}]"));
                let is_old = model.b.and(choice, self.is_close[side]);
                let is_old = model.b.mux(halts, self.is_late[side], is_old);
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
