//! The cycle count and the digest, in place of a trace.

use std::io::{self, Write};

use super::{Format, Printer};
use crate::netlist::Netlist;
use crate::sim::digest::{Collector, Digest};

/// Makes the summary of one stream from its rows.
pub(crate) struct Summary {
    format: Format,
    collector: Collector,
    cycles: u64,
}

impl Summary {
    pub fn new(netlist: &Netlist, format: Format) -> Self {
        Self { format, collector: Collector::new(netlist, 0, 64), cycles: 0 }
    }
}

impl Printer for Summary {
    fn cycle(&mut self, _inputs: &[u8], outputs: &[u8], _out: &mut dyn Write) -> io::Result<()> {
        self.collector.push(outputs);
        self.cycles += 1;
        Ok(())
    }

    fn finish(self: Box<Self>, out: &mut dyn Write) -> io::Result<()> {
        write_summary(self.format, self.cycles, 1, self.collector.finish(), out)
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
