//! The lemmas on the interlock that lets either side be reset alone.

use super::{Draft, READER, WRITER};
use crate::circuits::{Carriers, Interlock};
use crate::netlist::Logic;
use crate::netlist::and_xor::Bit;
use crate::prove::crossing::ring::atoms::elapsed;
use crate::spec::{Arithmetic, Halts};

/// The interlock's state. Each pair is the sender's and then the receiver's.
#[derive(Clone)]
pub(super) struct Halting {
    pub halted: [Bit; 2],
    pub flushes: Bit,
    pub was_halted: [Bit; 2],
    asks: Bit,
    did_ask: Bit,
    /// What the other side's next edge may see of `halted` and of `asks`, in place of those.
    late_halted: [Bit; 2],
    late_asks: Bit,
    /// The places of the monitor's copy of the count that each side sent in the last step.
    pub sent: [Vec<usize>; 2],
    may_halt: Bit,
    was_reset: Bit,
    /// The stages that bring the sender's halt, the receiver's asking, and the receiver's halt.
    told: Vec<Bit>,
    asked: Vec<Bit>,
    answered: Vec<Bit>,
    must_wait: [Bit; 2],
    has_shown: Bit,
}

/// What the rest of the block is like when it has emptied.
pub(super) struct Emptiness {
    /// For the chain that each side sends through, whether each stage holds 0.
    pub stages: [Vec<Bit>; 2],
    /// Whether a side has not moved, or has been emptied since.
    pub is_home: [Bit; 2],
    /// Whether the receiver cannot move at its next edge.
    pub is_idle: Bit,
}

impl Draft<'_> {
    pub(super) fn halting(
        &mut self,
        interlock: &Interlock,
        halts: &Halts,
        carriers: &[Carriers],
    ) -> Option<Halting> {
        let [sender, receiver] = &interlock.halted;
        let mut wire = |name: &str| {
            let (place, stages) = (self.place_of(name)?, self.stages(&interlock.chain(name))?);
            self.never_halted.insert(place);
            self.never_halted.extend(stages.iter().flat_map(|it| it.bits.iter().chain(&it.valid)));
            let stages: Vec<Bit> = stages.iter().map(|it| self.word(it)[0]).collect();
            Some((self.state[place], self.state[self.before(place)?], stages))
        };
        let (sender, receiver, (asks, did_ask, asked)) =
            (wire(sender)?, wire(receiver)?, wire(&interlock.asks)?);
        let sent = [WRITER, READER].map(|side| {
            let own = carriers.get(side).into_iter().flat_map(|it| &it.own);
            own.filter_map(|it| self.before(self.place_of(&it.0)?)).collect()
        });
        let stored = |net| Some(self.state[self.origin.place(net)?]);
        // All that was sent to a side has arrived by the step after its edge.
        let is_in_reset = self.is_under_way.inverted_if(true);
        let had_edge = [stored(halts.had_edge[WRITER])?, stored(halts.had_edge[READER])?]
            .map(|had_edge| self.graph.or(&had_edge, &is_in_reset));
        Some(Halting {
            late_halted: [
                self.graph.mux(&had_edge[READER], &sender.1, &sender.0),
                self.graph.mux(&had_edge[WRITER], &receiver.1, &receiver.0),
            ],
            late_asks: self.graph.mux(&had_edge[WRITER], &did_ask, &asks),
            sent,
            may_halt: stored(halts.may_halt)?,
            was_reset: stored(halts.was_reset)?,
            must_wait: [stored(halts.must_wait[WRITER])?, stored(halts.must_wait[READER])?],
            has_shown: stored(halts.has_shown)?,
            halted: [sender.0, receiver.0],
            flushes: self.graph.and(&sender.0, &receiver.0),
            was_halted: [sender.1, receiver.1],
            asks,
            did_ask,
            told: sender.2,
            asked,
            answered: receiver.2,
        })
    }

    /// For each stage of the chain that `side` sends through, whether its word will never be used:
    /// the other side has halted, or will before then.
    pub(super) fn doomed(&mut self, side: usize, stages: usize) -> Vec<Bit> {
        let Some(it) = &self.halting else { return vec![Bit::ZERO; stages] };
        let (cause, late_cause, chain) = match side {
            WRITER => (it.halted[WRITER], it.late_halted[WRITER], &it.told),
            _ => (it.asks, it.late_asks, &it.asked),
        };
        let mut news = vec![self.graph.and(&cause, &late_cause)];
        news.extend(chain);
        let doomed = |stage: usize| {
            let is_coming = self.graph.any(news.get(stage..).unwrap_or_default());
            self.graph.or(&is_coming, &it.halted[1 - side])
        };
        (0..stages).map(doomed).collect()
    }

    pub(super) fn interlock(&mut self, it: &Halting, emptiness: Emptiness) -> Option<()> {
        let Emptiness { stages, is_home: [sender_is_home, is_home], is_idle } = emptiness;
        let not = |bit: Bit| bit.inverted_if(true);
        let [sender_halted, receiver_halted] = it.halted;
        let [is_told, is_answered] = [&it.told, &it.answered].map(|chain| self.graph.any(chain));
        let has_shown = self.graph.without(&it.has_shown, &it.flushes);
        let is_home = self.graph.without(&is_home, &has_shown);
        let [sender_waits, receiver_waits] =
            it.must_wait.map(|waits| self.graph.without(&waits, &it.flushes));
        let is_heard = self.graph.and(&it.asks, &is_told);
        let follows = self.graph.without(&receiver_halted, &it.asks);
        let follows_late = self.graph.without(&follows, &sender_halted);

        let was_halted = it.was_halted;
        let was_home = [was_halted[WRITER], self.graph.or(&was_halted[READER], &follows_late)];
        for (places, was_home) in it.sent.iter().zip(was_home) {
            let when = self.graph.and(&was_home, &self.is_running);
            self.zero(when, places);
        }
        let [late_sender, late_receiver] = it.late_halted;
        let [may_be_told, may_be_answered] =
            [(receiver_halted, late_sender), (sender_halted, late_receiver)]
                .map(|(own, other)| self.graph.and(&own, &other));
        let (is_answer, is_hearing) =
            (self.graph.or(&is_answered, &may_be_answered), self.graph.or(&is_heard, &may_be_told));
        let has_just_ended = self.graph.without(&late_sender, &sender_halted);
        let mut lemmas = vec![
            (it.asks, vec![receiver_halted]),
            (sender_waits, vec![sender_halted, not(is_answered), not(late_receiver)]),
            (receiver_waits, vec![it.asks, not(is_told), not(late_sender)]),
            (is_answered, vec![sender_halted, was_halted[WRITER]]),
            (is_heard, vec![was_halted[READER]]),
            // An answer dates from when both were halted, and nothing has moved since.
            (is_answer, [&[sender_is_home, is_home], &stages[WRITER][..]].concat()),
            (is_hearing, [&[is_home], &stages[READER][..]].concat()),
            (follows, vec![is_home]),
            (has_just_ended, [&[sender_is_home, is_home, is_idle], &stages[WRITER][..]].concat()),
        ];
        // News of a halt that is over finds the receiver with nothing to lose.
        for (stage, told) in it.told.iter().enumerate() {
            let is_late = self.graph.without(told, &sender_halted);
            lemmas.push((is_late, [&[is_home, is_idle], &stages[WRITER][stage..]].concat()));
        }
        for (when, all) in lemmas {
            all.into_iter().for_each(|holds| _ = self.require(when, holds));
        }
        self.causes(it);
        self.recovery(it)
    }

    /// Once the sender has halted for a reset, any asking that is still on its way is ahead of the
    /// answer, and so only keeps it halted.
    fn causes(&mut self, it: &Halting) {
        let halts = self.graph.without(&it.halted[WRITER], &it.was_halted[WRITER]);
        let follows = self.graph.without(&halts, &it.was_reset);
        let is_judged = self.graph.and(&follows, &self.is_under_way);
        self.require(is_judged, it.may_halt);
        let may_halt = self.graph.without(&it.may_halt, &follows);
        let is_asked = self.graph.any(&[&[it.asks, it.late_asks], &it.asked[..]].concat());
        let is_spent = self.graph.without(&is_asked, &may_halt);
        self.require(is_spent, it.halted[WRITER]);
        for (stage, answered) in it.answered.iter().enumerate() {
            let (when, is_ahead) =
                (self.graph.and(&is_spent, answered), self.graph.any(&it.asked[stage..]));
            self.require(when, is_ahead);
        }
        // So that it is seen at the sender's next edge.
        let is_asking = self.graph.without(&it.asks, &may_halt);
        self.require(is_asking, it.late_asks);
    }

    /// Each round after the last reset takes the handshake at least one step further.
    fn recovery(&mut self, it: &Halting) -> Option<()> {
        let (always, [sender_halted, receiver_halted]) = (self.graph.constant(true), it.halted);
        let low = |chain: &[Bit]| chain.iter().map(|bit| bit.inverted_if(true)).collect::<Vec<_>>();
        let [sender_was, receiver_was] = it.was_halted;
        // While the first is high, each of the last comes true at an edge of that side.
        let phases = [
            (it.asks, WRITER, [&[it.did_ask], &it.asked[..], &[sender_halted]].concat()),
            (it.asks, READER, [&[sender_was], &it.told[..], &[Bit::ZERO]].concat()),
            (always, WRITER, low(&[&[it.did_ask], &it.asked[..]].concat())),
            (sender_halted, READER, [&[sender_was], &it.told[..], &[receiver_halted]].concat()),
            (sender_halted, WRITER, [&[receiver_was], &it.answered[..], &[Bit::ZERO]].concat()),
            (always, READER, low(&[&[sender_was], &it.told[..], &[receiver_halted]].concat())),
        ];
        let timers = &self.layout.timers;
        let wake = timers.get(1)?;
        let (edges, mut round) = (elapsed(self.graph, &self.state, wake, wake.most), 0);
        for (when, side, steps) in phases {
            for holds in steps {
                let is_due = self.graph.and(&when, edges[side].get(round)?);
                self.require(is_due, holds);
                round += 1;
            }
        }
        for lull in &timers[2..] {
            let has_begun = elapsed(self.graph, &self.state, lull, 1).concat();
            let has_begun = self.graph.any(&has_begun);
            self.require(has_begun, self.state[wake.is_over?]);
        }
        Some(())
    }
}
