//! Sends each cycle to the trace or the summary, and to a VCD file.

use std::io::{self, Write};
use std::path::Path;

use super::text::Text;
use super::{Format, Waveform, row};
use crate::error::Result;
use crate::netlist::Netlist;
use crate::sim::digest::{Collector, Digest};
use crate::timed::Wave;
use crate::word::Word;

/// What to print.
#[derive(Clone, Copy)]
pub(crate) struct Style {
    pub format: Format,
    /// Only the cycle count and the digest.
    pub summary: bool,
}

enum Printer {
    Text(Text),
    Wave(Wave),
    Summary(Collector, Format),
}

pub(crate) struct Recorder<'a> {
    out: &'a mut dyn Write,
    printer: Printer,
    waveform: Option<Waveform>,
    /// Present if there is more than one stream.
    stream_length: Option<u64>,
    recorded: u64,
}

impl<'a> Recorder<'a> {
    /// For one stream. `cycles` only sizes a table's column.
    pub fn new(
        netlist: &Netlist,
        cycles: u64,
        style: Style,
        vcd: Option<&Path>,
        out: &'a mut dyn Write,
    ) -> Result<Self> {
        Self::of_streams(netlist, cycles, 1, style, vcd, out)
    }

    /// Takes the streams one after another. Of more than one, it can only print a trace.
    pub fn of_streams(
        netlist: &Netlist,
        cycles: u64,
        streams: u64,
        style: Style,
        vcd: Option<&Path>,
        out: &'a mut dyn Write,
    ) -> Result<Self> {
        let waveform = vcd.map(|path| Waveform::create(path, netlist)).transpose()?;
        let counters = &[("stream", streams), ("cycle", cycles)][usize::from(streams == 1)..];
        let printer = match style {
            Style { summary: true, format } => {
                Printer::Summary(Collector::new(netlist, 0, 64), format)
            }
            Style { format: Format::Wave, .. } => Printer::Wave(Wave::new(netlist)),
            Style { format, .. } => Printer::Text(Text::new(netlist, format, counters, out)?),
        };
        let stream_length = (streams > 1).then_some(cycles);
        Ok(Self { out, printer, waveform, stream_length, recorded: 0 })
    }

    /// Takes a word for each of [`Netlist::inputs`] and of [`Netlist::outputs`].
    pub fn cycle(&mut self, inputs: &[Word], outputs: &[Word]) -> Result<()> {
        self.rows(&row(inputs), &row(outputs))
    }

    /// [`cycle`](Self::cycle), with a byte of 0 or 1 for each bit.
    pub fn rows(&mut self, inputs: &[u8], outputs: &[u8]) -> Result<()> {
        let numbers: &[u64] = match self.stream_length {
            Some(length) => &[self.recorded / length, self.recorded % length],
            None => &[self.recorded],
        };
        match &mut self.printer {
            Printer::Text(text) => text.line(numbers, inputs, outputs, self.out)?,
            Printer::Wave(wave) => wave.add_settled(inputs, outputs, self.out)?,
            Printer::Summary(collector, _) => collector.push(outputs),
        }
        self.recorded += 1;
        self.waveform.as_mut().map_or(Ok(()), |waveform| waveform.rows(inputs, outputs))
    }

    pub fn finish(self) -> Result<()> {
        self.waveform.map(Waveform::finish).transpose()?;
        Ok(match self.printer {
            Printer::Text(text) => text.finish(self.out),
            Printer::Wave(wave) => wave.finish(self.out),
            Printer::Summary(collector, format) => {
                write_summary(format, self.recorded, 1, collector.finish(), self.out)
            }
        }?)
    }
}

/// `cycles` counts those of one stream.
pub(crate) fn write_summary(
    format: Format,
    cycles: u64,
    streams: u64,
    digest: Digest,
    out: &mut dyn Write,
) -> io::Result<()> {
    match format {
        Format::Csv => writeln!(out, "cycles,streams,digest\n{cycles},{streams},{digest}"),
        Format::Json => {
            writeln!(out, r#"{{"cycles": {cycles}, "streams": {streams}, "digest": "{digest}"}}"#)
        }
        _ if streams == 1 => writeln!(out, "cycles {cycles}\ndigest {digest}"),
        _ => writeln!(out, "cycles {cycles} in each of {streams} streams\ndigest {digest}"),
    }
}
