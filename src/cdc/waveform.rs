//! A VCD of a [`FreeRun`](super::FreeRun), in picoseconds.

use std::path::Path;

use super::Clock;
use super::free_run::Row;
use crate::error::Result;
use crate::files::AtomicFile;
use crate::netlist::Netlist;
use crate::sim::trace::{Signal, Vcd};
use crate::word::Word;

pub(crate) struct ClockedWaveform {
    vcd: Vcd<AtomicFile>,
    clocks: Vec<Clock>,
    /// The time at which each clock that is high falls, and that clock.
    falls: Vec<(u64, usize)>,
}

impl ClockedWaveform {
    /// `view` is the run's, whose first ports are the clocks.
    pub fn create(path: &Path, view: &Netlist, clocks: Vec<Clock>) -> Result<Self> {
        let signals: Vec<Signal> = view.ports().iter().map(Signal::from).collect();
        let mut vcd = Vcd::new(AtomicFile::create(path)?, view.name(), "1ps", &signals)?;
        (0..clocks.len()).for_each(|clock| vcd.set(clock, &Word::from_bool(false)));
        Ok(Self { vcd, clocks, falls: Vec::new() })
    }

    pub fn edge(&mut self, row: &Row) -> Result<()> {
        // The values before this edge are those that the last edge left, so they appear at that one.
        for (place, value) in row.inputs.iter().chain(&row.outputs).enumerate() {
            self.vcd.set(self.clocks.len() + place, value);
        }
        self.falls.sort_unstable();
        for (time, clock) in self.falls.extract_if(.., |fall| fall.0 < row.time) {
            self.vcd.at(time)?;
            self.vcd.set(clock, &Word::from_bool(false));
        }
        self.vcd.at(row.time)?;
        self.vcd.set(row.clock, &Word::from_bool(true));
        self.falls.push((row.time + self.clocks[row.clock].period / 2, row.clock));
        Ok(())
    }

    pub fn finish(self) -> Result<()> {
        self.vcd.finish()?.commit()
    }
}
