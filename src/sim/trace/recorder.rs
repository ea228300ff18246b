//! Sends each cycle to a printer, and to a VCD file.

use std::io::{self, Write};

use super::{Waveform, row};
use crate::error::Result;
use crate::word::Word;

/// What shows a run on standard output.
pub(crate) trait Printer {
    fn cycle(&mut self, inputs: &[u8], outputs: &[u8], out: &mut dyn Write) -> io::Result<()>;

    fn finish(self: Box<Self>, out: &mut dyn Write) -> io::Result<()>;
}

pub(crate) struct Recorder<'a> {
    pub printer: Box<dyn Printer>,
    pub waveform: Option<Waveform>,
    pub out: &'a mut dyn Write,
}

impl Recorder<'_> {
    /// Takes a word for each input other than a clock, and for each output.
    pub fn cycle(&mut self, inputs: &[Word], outputs: &[Word]) -> Result<()> {
        self.rows(&row(inputs), &row(outputs))
    }

    /// [`cycle`](Self::cycle), with a byte for each bit.
    pub fn rows(&mut self, inputs: &[u8], outputs: &[u8]) -> Result<()> {
        self.printer.cycle(inputs, outputs, self.out)?;
        self.waveform.as_mut().map_or(Ok(()), |waveform| waveform.rows(inputs, outputs))
    }

    pub fn finish(self) -> Result<()> {
        self.waveform.map(Waveform::finish).transpose()?;
        Ok(self.printer.finish(self.out)?)
    }
}
