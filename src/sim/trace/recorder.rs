//! Sends each cycle of one stream to the trace or the summary, and to a VCD file.

use std::io::Write;
use std::path::Path;

use super::text::Text;
use super::{Format, Waveform, row};
use crate::error::Result;
use crate::netlist::Netlist;
use crate::sim::digest::Digest;
use crate::sim::splitmix::Place;
use crate::word::Word;

pub(crate) struct Recorder<'a> {
    out: &'a mut dyn Write,
    text: Option<Text>,
    waveform: Option<Waveform>,
    digest: Digest,
    words: Vec<u64>,
    cycle: u64,
}

impl<'a> Recorder<'a> {
    pub fn new(
        netlist: &Netlist,
        cycles: u64,
        format: Option<Format>,
        vcd: Option<&Path>,
        out: &'a mut dyn Write,
    ) -> Result<Self> {
        let waveform = vcd.map(|path| Waveform::create(path, netlist)).transpose()?;
        let text = format
            .map(|format| Text::new(netlist, format, &[("cycle", cycles)], out))
            .transpose()?;
        let words = vec![0; netlist.output_nets().count()];
        Ok(Self { out, text, waveform, digest: Digest::default(), words, cycle: 0 })
    }

    /// Takes a word for each of [`Netlist::inputs`] and of [`Netlist::outputs`].
    pub fn cycle(&mut self, inputs: &[Word], outputs: &[Word]) -> Result<()> {
        let (inputs, outputs) = (row(inputs), row(outputs));
        if let Some(text) = &mut self.text {
            text.line(&[self.cycle], &inputs, &outputs, self.out)?;
        }
        if let Some(waveform) = &mut self.waveform {
            waveform.rows(&inputs, &outputs)?;
        }
        for (word, bit) in self.words.iter_mut().zip(outputs) {
            *word |= u64::from(bit) << (self.cycle % 64);
        }
        self.cycle += 1;
        if self.cycle.is_multiple_of(64) {
            self.absorb();
        }
        Ok(())
    }

    fn absorb(&mut self) {
        self.digest.absorb(Place { group: 0, row: (self.cycle - 1) / 64 }, &self.words);
        self.words.fill(0);
    }

    pub fn finish(mut self) -> Result<()> {
        if !self.cycle.is_multiple_of(64) {
            self.absorb();
        }
        self.waveform.map(Waveform::finish).transpose()?;
        match self.text {
            Some(text) => text.finish(self.out)?,
            None => writeln!(self.out, "cycles {}\ndigest {}", self.cycle, self.digest)?,
        }
        Ok(())
    }
}
