//! The lemmas on the interlock that lets either side be reset alone.

use super::{Draft, READER, WRITER};
use crate::circuits::Interlock;
use crate::netlist::Logic;
use crate::netlist::and_xor::Bit;
use crate::prove::crossing::ring::atoms::elapsed;
use crate::spec::{Arithmetic, Halts};

/// The interlock's state. Each pair is the sender's and then the receiver's.
#[derive(Clone)]
pub(super) struct Halting {
    pub halted: [Bit; 2],
    pub flushes: Bit,
    was_halted: [Bit; 2],
    asks: Bit,
    did_ask: Bit,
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
    pub(super) fn halting(&mut self, interlock: &Interlock, halts: &Halts) -> Option<Halting> {
        let [sender, receiver] = &interlock.halted;
        let mut wire = |name: &str| {
            let (place, stages) = (self.place_of(name)?, self.stages(&interlock.chain(name))?);
            self.never_halted.insert(place);
            self.never_halted.extend(stages.iter().flat_map(|it| it.bits.iter().chain(&it.valid)));
            let stages: Vec<Bit> = stages.iter().map(|it| self.word(it)[0]).collect();
            Some((self.state[place], self.before(place)?, stages))
        };
        let (sender, receiver, (asks, did_ask, asked)) =
            (wire(sender)?, wire(receiver)?, wire(&interlock.asks)?);
        let stored = |net| Some(self.state[self.origin.place(net)?]);
        Some(Halting {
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
        let (cause, chain) = match side {
            WRITER => (it.halted[WRITER], &it.told),
            _ => (it.asks, &it.asked),
        };
        let mut news = vec![self.graph.and(&cause, &it.was_halted[side])];
        news.extend(chain);
        let doomed = |stage: usize| {
            let is_coming = self.graph.any(news.get(stage..).unwrap_or_default());
            self.graph.or(&is_coming, &it.halted[1 - side])
        };
        (0..stages).map(doomed).collect()
    }

    /// `was_home` is whether the count that each side sent in the last step was 0.
    pub(super) fn interlock(
        &mut self,
        it: &Halting,
        emptiness: Emptiness,
        was_home: [Bit; 2],
    ) -> Option<()> {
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
        let mut lemmas = vec![
            (it.asks, vec![receiver_halted]),
            (it.did_ask, vec![was_halted[READER]]),
            (was_halted[WRITER], vec![was_home[WRITER]]),
            (was_halted[READER], vec![was_home[READER]]),
            (sender_waits, vec![sender_halted, not(is_answered)]),
            (receiver_waits, vec![it.asks, not(is_told)]),
            // An answer was sampled while both were halted, and nothing has moved since.
            (is_answered, vec![sender_halted, was_halted[WRITER], sender_is_home, is_home]),
            (is_answered, stages[WRITER].clone()),
            (is_heard, vec![was_halted[READER], is_home]),
            (is_heard, stages[READER].clone()),
            (follows, vec![is_home]),
            (follows_late, vec![was_home[READER]]),
        ];
        // News of a halt that is over finds the receiver with nothing to lose.
        for (stage, told) in it.told.iter().enumerate() {
            let is_late = self.graph.without(told, &sender_halted);
            lemmas.push((is_late, [&[is_home, is_idle], &stages[WRITER][stage..]].concat()));
        }
        for (when, all) in lemmas {
            all.into_iter().for_each(|holds| _ = self.require(when, holds));
        }
        self.recovery(it)
    }

    /// Each round after the last reset takes the handshake at least one step further.
    fn recovery(&mut self, it: &Halting) -> Option<()> {
        let (always, [sender_halted, receiver_halted]) = (self.graph.constant(true), it.halted);
        let low = |chain: &[Bit]| chain.iter().map(|bit| bit.inverted_if(true)).collect::<Vec<_>>();
        let [sender_was, receiver_was] = it.was_halted;
        // While the first is high, each of the last comes true at an edge of that side.
        let phases = [
            (it.asks, WRITER, [&[receiver_was], &it.asked[..], &[sender_halted]].concat()),
            (it.asks, READER, [&[sender_was], &it.told[..], &[Bit::ZERO]].concat()),
            (always, WRITER, low(&it.asked)),
            (sender_halted, READER, [&[sender_was], &it.told[..], &[receiver_halted]].concat()),
            (sender_halted, WRITER, [&[receiver_was], &it.answered[..], &[Bit::ZERO]].concat()),
            (always, READER, low(&[&it.told[..], &[receiver_halted]].concat())),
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
