//! What the stages of a built-in synchroniser hold.

use super::{Draft, Emptiness, READER, Stage, WRITER};
use crate::netlist::Logic;
use crate::netlist::and_xor::Bit;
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
        let always = self.graph.constant(true);
        Some(Emptiness { stages: [are_zero, Vec::new()], is_home: [always; 2], is_idle: always })
    }
}
