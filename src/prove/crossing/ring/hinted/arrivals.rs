//! What the stages of a built-in synchroniser hold.

use super::{Draft, Emptiness, Halting, READER, Stage, WRITER};
use crate::netlist::Logic;
use crate::netlist::and_xor::Bit;
use crate::prove::induction::Definition;
use crate::spec::Arithmetic;

impl Draft<'_> {
    /// Each stage of a synchroniser holds the count that is due there, or 0 until one is.
    pub(super) fn arrivals(&mut self, stages: &[Stage]) -> Option<Emptiness> {
        let (doomed, is_cleared) =
            (self.doomed(WRITER, stages.len()), self.is_cleared_or_halted(READER));
        let mut are_zero = Vec::new();
        for ((stage, arrival), doomed) in stages.iter().zip(&self.monitor.arrivals).zip(doomed) {
            let place = self.origin.place(arrival.is_due)?;
            let (is_due, word) =
                (self.state[place], self.graph.gray_of(&self.origin.word(&arrival.count)));
            self.meanings.extend(stage.valid.map(|valid| (valid, is_due)));
            // A stage with no reset holds anything until then.
            let is_masked = stage.valid.map_or(Bit::ZERO, |_| is_due.inverted_if(true));
            let is_free = self.graph.or(&is_masked, &doomed);
            for (&place, bit) in stage.bits.iter().zip(&word) {
                let due = self.graph.and(bit, &is_due);
                let value = self.graph.mux(&is_free, &due, &self.state[place]);
                self.meanings.insert(place, value);
            }
            self.zero(self.is_cleared[READER], &[place]);
            let (is_zero, is_some) = (self.is_zero(stage), self.graph.any(&word));
            let is_expected = self.graph.all(vec![is_some, is_due, is_cleared.inverted_if(true)]);
            are_zero.push(self.graph.without(&is_zero, &is_expected));
        }
        let mut is_home = [self.graph.constant(true); 2];
        if let Some(Halting { halted, was_halted, sent, .. }) = self.halting.clone() {
            let is_counting = self.graph.any(&self.at(&self.layout.counts[WRITER]));
            is_home[WRITER] = self.graph.without(&is_counting, &halted[WRITER]).inverted_if(true);
            let last = self.monitor.last_count.iter().map(|&net| self.origin.place(net));
            let last: Vec<usize> = last.collect::<Option<_>>()?;
            let [was_home, has_counted] = [false, true]
                .map(|it| self.graph.and(&was_halted[WRITER].inverted_if(it), &self.is_running));
            self.zero(was_home, &last);
            let word = self.graph.gray_of(&self.at(&last));
            let copies = sent[WRITER].iter().zip(word);
            self.invariant.definitions.extend(copies.map(|(&place, value)| Definition {
                place,
                when: has_counted,
                value,
            }));
        }
        Some(Emptiness { stages: [are_zero, Vec::new()], is_home, is_idle: is_home[READER] })
    }
}
