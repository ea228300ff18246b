//! What every kind of `sim` shares: how long to run on which inputs, and where the trace goes.

use std::io::{self, Write};
use std::path::PathBuf;

use super::circuit::Loaded;
use crate::circuits::Circuit;
use crate::error::Result;
use crate::netlist::Netlist;
use crate::sim::stimulus::Stimulus;
use crate::sim::trace::{Format, Printer, Recorder, Summary, Text, Waveform};
use crate::timed::Wave;

/// Without --cycles, a run covers every input or a whole period, up to this many cycles.
const LONGEST_DEFAULT: u64 = 256;
/// The default for a sequential circuit of unknown period.
const SEQUENTIAL_DEFAULT: u64 = 16;

#[derive(clap::Args)]
pub(super) struct RunArgs {
    /// Run K cycles, in which a converter walks its inputs and a counter counts [default: every
    /// input or a period, up to 256]
    #[arg(long, value_name = "K")]
    pub cycles: Option<u64>,

    /// Run K cycles with random values on every input but clocks and resets
    #[arg(long, value_name = "K", conflicts_with = "cycles")]
    pub random: Option<u64>,

    /// The seed of the random inputs
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,

    /// Run L independent streams of K random cycles each
    #[arg(long, value_name = "L", requires = "random", value_parser = clap::value_parser!(u64).range(1..))]
    pub streams: Option<u64>,

    /// Also write the ports to a VCD file
    #[arg(long, value_name = "FILE")]
    pub vcd: Option<PathBuf>,

    /// How to print the trace or the summary
    #[arg(long, default_value = "table")]
    pub format: Format,

    /// Print only the cycle count, and a digest of every output in every cycle
    #[arg(long)]
    pub summary: bool,
}

impl RunArgs {
    /// What to apply, and for how many cycles.
    pub fn stimulus(&self, subject: &Loaded) -> (Stimulus, u64) {
        if let Some(cycles) = self.random {
            return (Stimulus::random(&subject.netlist, self.seed), cycles);
        }
        let stimulus = match subject.is_function {
            true => Stimulus::row_by_row(&subject.netlist),
            false => Stimulus::in_order(&subject.netlist),
        };
        let every_input = 2u64.saturating_pow(stimulus.driven_bits() as u32).min(LONGEST_DEFAULT);
        let default = match &subject.built_in {
            Some(Circuit::Counter(counter)) => {
                u64::try_from(counter.period()).unwrap_or(u64::MAX).min(LONGEST_DEFAULT)
            }
            Some(Circuit::Decoder(decoder)) => every_input + decoder.stages as u64,
            _ if let Some(period) = subject.period => (period as u64).min(LONGEST_DEFAULT),
            _ if subject.netlist.is_sequential() => every_input.max(SEQUENTIAL_DEFAULT),
            _ => every_input,
        };
        (stimulus, self.cycles.unwrap_or(default))
    }

    /// Writes what --format, --summary and --vcd ask for. `cycles` only sizes a table's column.
    pub fn recorder<'a>(
        &self,
        netlist: &Netlist,
        cycles: u64,
        out: &'a mut dyn Write,
    ) -> Result<Recorder<'a>> {
        let waveform = self.vcd.as_ref().map(|path| Waveform::create(path, netlist)).transpose()?;
        Ok(Recorder { printer: self.printer(netlist, cycles, out)?, waveform, out })
    }

    /// The part of [`recorder`](Self::recorder) that writes to standard output.
    pub fn printer(
        &self,
        netlist: &Netlist,
        cycles: u64,
        out: &mut dyn Write,
    ) -> Result<Box<dyn Printer>> {
        Ok(match self.format {
            format if self.summary => Box::new(Summary::new(netlist, format)),
            Format::Wave => Box::new(Wave::new(netlist)),
            format => Box::new(Text::new(netlist, format, cycles, self.streams.unwrap_or(1), out)?),
        })
    }
}

impl Printer for Wave {
    fn cycle(&mut self, inputs: &[u8], outputs: &[u8], out: &mut dyn Write) -> io::Result<()> {
        self.add_settled(inputs, outputs, out)
    }

    fn finish(self: Box<Self>, out: &mut dyn Write) -> io::Result<()> {
        Wave::finish(*self, out)
    }
}
