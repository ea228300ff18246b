//! The lemmas on a built-in FIFO's pointers, outputs and words.

use super::{Draft, Emptiness, READER, Stage, WRITER};
use crate::circuits::Fifo;
use crate::netlist::Logic;
use crate::netlist::and_xor::Bit;
use crate::prove::crossing::ring::atoms::elapsed;
use crate::prove::crossing::ring::count::{Code, number};
use crate::spec::Arithmetic;

impl Draft<'_> {
    /// From the writer's count round to the reader's, as the writer sees that, each pointer is at
    /// or behind the one before, and none is more than the depth behind the first.
    ///
    /// Where a wire may be late, the pointer of the last step comes before the first stage. A word
    /// that will never be used counts as the one that is being sent.
    pub(super) fn queue(&mut self, fifo: &Fifo, stages: &[Vec<Stage>]) -> Option<Emptiness> {
        let (ring, always) = (self.ring, self.graph.constant(true));
        let flushes = self.halting.as_ref().map_or(Bit::ZERO, |it| it.flushes);
        let (mut counts, mut is_home) = (Vec::new(), [always; 2]);
        for (side, stages) in stages.iter().enumerate() {
            let own = self.at(&self.layout.counts[side]);
            let own: Vec<Bit> = own.iter().map(|bit| self.graph.without(bit, &flushes)).collect();
            is_home[side] = self.graph.any(&own).inverted_if(true);
            counts.push(own);
            if let Some(it) = self.halting.clone() {
                let last_sent = Stage { bits: it.sent[side].clone(), valid: None };
                counts.push(self.count_in(&last_sent, it.halted[side], &counts[counts.len() - 1]));
            }
            let sent = counts[counts.len() - 1].clone();
            for (stage, doomed) in stages.iter().zip(self.doomed(side, stages.len())) {
                counts.push(self.count_in(stage, doomed, &sent));
            }
        }
        let (length, last) = (counts.len() / 2, counts.len() - 1);
        let (tail, head) = (&counts[0], &counts[length]);
        let a_lap_back = ring.opposite(self.graph, tail);
        for count in &counts {
            let is_on_ring = ring.has(self.graph, count);
            self.require(always, is_on_ring);
        }
        let in_order = |draft: &mut Self, pair: [&[Bit]; 2]| {
            let is_passed = ring.is_older(draft.graph, tail, pair);
            draft.require(is_passed, Bit::ZERO)
        };
        let mut to_the_last = in_order(self, [&counts[last], &counts[last]]);
        in_order(self, [&counts[last], &a_lap_back]);
        // With these corollaries, no proof has to take a whole chain at once.
        for at in (1..last).rev() {
            let to_the_next = in_order(self, [&counts[at], &counts[at + 1]]);
            let premises = [to_the_next, to_the_last];
            to_the_last = in_order(self, [&counts[at], &counts[last]]);
            self.invariant.corollaries.push((to_the_last, premises));
            self.invariant.hubs.extend(
                (at == length - 1).then_some([to_the_next, to_the_last]).into_iter().flatten(),
            );
        }
        let [full, empty] = [self.flag("full")?, self.flag("empty")?];
        let has_no_room = self.graph.equal(&counts[last], &a_lap_back);
        let has_no_word = self.graph.equal(&counts[length - 1], head);
        self.require(has_no_room, full);
        self.require(has_no_word, empty);

        // In a lull, each edge takes a count one stage further, and one more makes the outputs exact.
        let edges = elapsed(self.graph, &self.state, self.layout.timers.last()?, length);
        for (side, chain) in counts.chunks(length).enumerate() {
            for (stage, &has_come) in chain[1..].iter().zip(&edges[1 - side]) {
                let is_there = self.graph.equal(stage, &chain[0]);
                self.require(has_come, is_there);
            }
        }
        let is_settled = [*edges[WRITER].get(length - 1)?, *edges[READER].get(length - 1)?];
        let held = ring.distance(self.graph, tail, head);
        self.outputs(fifo, &held, is_settled)?;
        self.words(tail, head, empty)?;
        let are_zero = |side: usize| stages[side].iter().map(|it| self.is_zero(it)).collect();
        Some(Emptiness { stages: [WRITER, READER].map(are_zero), is_home, is_idle: empty })
    }

    /// The count in `stage`, or `instead` if it is `doomed`.
    fn count_in(&mut self, stage: &Stage, doomed: Bit, instead: &[Bit]) -> Vec<Bit> {
        // It may then be any mixture, and decoding that is slow.
        let word = self.word(stage);
        let word: Vec<Bit> = word.iter().map(|bit| self.graph.without(bit, &doomed)).collect();
        let count = self.ring.decode(self.graph, Code::Repeated, &word);
        self.graph.select(&doomed, &count, instead)
    }

    /// Flags and levels are on the safe side of the words `held`, and exact once a side is settled.
    fn outputs(&mut self, fifo: &Fifo, held: &[Bit], is_settled: [Bit; 2]) -> Option<()> {
        let (bits, always) = (self.ring.bits, self.graph.constant(true));
        let thresholds = [
            (WRITER, "full", Some(fifo.depth)),
            (WRITER, "almost_full", fifo.almost_full),
            (READER, "empty", Some(1)),
            (READER, "almost_empty", fifo.almost_empty.map(|words| words + 1)),
        ];
        for (side, name, words) in thresholds {
            let Some(words) = words else { continue };
            let (flag, words) = (self.flag(name)?, number(self.graph, bits, words as i64));
            let is_due = self.graph.less(held, &words).inverted_if(side == WRITER);
            self.require(is_due, flag);
            let is_exact = self.graph.same(&is_due, &flag);
            self.require(is_settled[side], is_exact);
        }
        for (side, name) in [(WRITER, "wr_level"), (READER, "rd_level")] {
            let Some(port) = self.claim.subject.output(name) else { continue };
            let mut level = self.origin.word(&port.nets);
            level.resize(bits, Bit::ZERO);
            let depth = number(self.graph, bits, fifo.depth as i64);
            let (least, most) =
                if side == WRITER { (held, &depth[..]) } else { (&level[..], held) };
            self.require_at_most(always, least, &level);
            self.require_at_most(always, &level, most);
            let is_exact = self.graph.equal(&level, held);
            self.require(is_settled[side], is_exact);
        }
        Some(())
    }

    /// While the watched word is held it is in its row, and while it is the oldest it shows.
    fn words(&mut self, tail: &[Bit], head: &[Bit], empty: Bit) -> Option<()> {
        let (watched, copy) = (self.at(&self.layout.watched), self.at(self.layout.copies.first()?));
        let (written, is_slot) =
            (self.ring.last_at(self.graph, tail, &watched), self.ring.has(self.graph, &watched));
        let is_gone = self.ring.is_older(self.graph, tail, [&written, head]);
        let is_oldest = self.graph.equal(head, &watched);
        let shown = self.origin.word(&self.claim.subject.output("rd_data")?.nets);
        let row = self.at(self.layout.rows.first()?);
        for (word, is_here, unless) in [(row, is_slot, is_gone), (shown, is_oldest, empty)] {
            let (when, is_right) =
                (self.graph.without(&is_here, &unless), self.graph.equal(&word, &copy));
            self.require(when, is_right);
        }
        Some(())
    }

    fn require_at_most(&mut self, when: Bit, a: &[Bit], b: &[Bit]) {
        let is_more = self.graph.less(b, a);
        self.require(when, is_more.inverted_if(true));
    }

    fn flag(&self, output: &str) -> Option<Bit> {
        self.origin.value(self.claim.subject.output(output)?.nets[0])
    }
}
