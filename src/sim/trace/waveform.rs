//! A VCD file of a circuit's ports, cycle by cycle.
//!
//! A cycle takes 10 ns. Its inputs and outputs appear at its start, as the trace records them.
//! The clocks rise at its end, and fall in the middle of the next.

use std::path::Path;

use super::{Signal, Vcd, row};
use crate::error::Result;
use crate::files::AtomicFile;
use crate::netlist::Netlist;
use crate::word::Word;

const PERIOD: u64 = 10;

pub(crate) struct Waveform {
    vcd: Vcd<AtomicFile>,
    /// Where the clocks, the inputs and the outputs end in the list of signals.
    ends: [usize; 3],
    low: Vec<u8>,
    /// The clocks that rise at the start of the next cycle.
    pulsed: Vec<u8>,
    time: u64,
}

impl Waveform {
    pub fn create(path: &Path, netlist: &Netlist) -> Result<Self> {
        let ports = netlist.clocks().chain(netlist.inputs()).chain(netlist.outputs());
        let signals: Vec<Signal> = ports.map(Signal::from).collect();
        let clocks = netlist.clocks().count();
        Ok(Self {
            vcd: Vcd::new(AtomicFile::create(path)?, netlist.name(), "1ns", &signals)?,
            ends: [clocks, clocks + netlist.inputs().count(), signals.len()],
            low: vec![0; clocks],
            pulsed: vec![1; clocks],
            time: 0,
        })
    }

    /// A cycle that ends with a pulse of those [`Netlist::clocks`] that are true in `pulses`.
    pub fn cycle(&mut self, inputs: &[Word], outputs: &[Word], pulses: &[bool]) -> Result<()> {
        self.rows(&row(inputs), &row(outputs))?;
        self.pulsed = pulses.iter().copied().map(u8::from).collect();
        Ok(())
    }

    pub(super) fn rows(&mut self, inputs: &[u8], outputs: &[u8]) -> Result<()> {
        let [clocks, inputs_end, outputs_end] = self.ends;
        self.vcd.set_row(clocks..inputs_end, inputs);
        self.vcd.set_row(inputs_end..outputs_end, outputs);
        self.vcd.set_row(0..clocks, if self.time == 0 { &self.low } else { &self.pulsed });
        self.vcd.at(self.time + PERIOD / 2)?;
        self.vcd.set_row(0..clocks, &self.low);
        self.time += PERIOD;
        Ok(self.vcd.at(self.time)?)
    }

    pub fn finish(self) -> Result<()> {
        self.vcd.finish()?.commit()
    }
}
