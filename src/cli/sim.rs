//! `graysmith sim`.

use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use super::Status;
use super::circuit::{CircuitArgs, Subject};
use super::output::Threads;
use super::sim_clocks::ClockArgs;
use super::sim_timed::TimedArgs;
use super::sim_vectors::VectorArgs;
use crate::circuits::Circuit;
use crate::error::{Error, Result};
use crate::netlist::Netlist;
use crate::progress::Progress;
use crate::sim::run::{Engine, Run};
use crate::sim::stimulus::Stimulus;
use crate::sim::trace::{Format, Printer, Recorder, Summary, Text, Waveform, write_summary};
use crate::timed::Wave;

/// Without --cycles, a run covers every input or a whole period, up to this many cycles.
const LONGEST_DEFAULT: u64 = 256;
/// The default for a sequential circuit of unknown period.
const SEQUENTIAL_DEFAULT: u64 = 16;

/// Simulate a circuit cycle by cycle, and print a trace
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graysmith sim counter --width 4 --cycles 20 --vcd counter.vcd
  graysmith sim naive-counter --width 3 --timed --format wave
  graysmith sim design.v --vectors tests.csv
  graysmith sim design.bench --random 1000000 --streams 4096 --summary")]
#[command(mut_arg("vectors", |vectors| vectors.conflicts_with_all(["cycles", "random", "streams"])))]
pub(super) struct Args {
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

    /// What simulates. Every engine gives the same results
    #[arg(long, default_value = "auto")]
    engine: Engine,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    pub vectors: VectorArgs,

    #[command(flatten)]
    timed: TimedArgs,

    #[command(flatten)]
    clocks: ClockArgs,

    #[command(flatten)]
    circuit: CircuitArgs,
}

impl Args {
    pub fn run(self, out: &mut dyn Write) -> Result<Status> {
        let subject = self.circuit.load()?;
        if self.clocks.is_given() {
            return self.clocks.run(&subject, &self, out);
        }
        if self.timed.timed {
            return self.timed.run(&subject, &self, out);
        }
        if let Some(path) = self.vectors.file() {
            return self.vectors.simulate(path, &subject.netlist, &self, out);
        }
        self.simulate(&subject, out)?;
        Ok(Status::Success)
    }

    fn simulate(&self, subject: &Subject, out: &mut dyn Write) -> Result<()> {
        let (netlist, streams) = (&subject.netlist, self.streams.unwrap_or(1));
        let (stimulus, cycles) = self.stimulus(subject);
        let too_many = || Error::invalid("the cycles of all streams together must be under 2^64");
        let total = cycles.checked_mul(streams).ok_or_else(too_many)?;
        if streams > 1 && (self.vcd.is_some() || self.format == Format::Wave) {
            return Err(Error::invalid("a waveform shows one stream, so it cannot take --streams"));
        }
        let backend = self.engine.backend(netlist, total)?;
        let run = Run { netlist, stimulus, cycles, streams, backend };
        if self.summary && self.vcd.is_none() {
            let digest = run.digest(self.threads.count(), &Progress::new("Simulating", total));
            return Ok(write_summary(self.format, cycles, streams, digest, out)?);
        }
        let mut recorder = self.recorder(netlist, cycles, out)?;
        // A bar would break into a trace on the same terminal.
        let is_watched = !self.summary && io::stdout().is_terminal();
        run.record(&mut recorder, (!is_watched).then(|| Progress::new("Simulating", total)))?;
        recorder.finish()
    }

    /// What to apply, and for how many cycles.
    pub fn stimulus(&self, subject: &Subject) -> (Stimulus, u64) {
        if let Some(cycles) = self.random {
            return (Stimulus::random(&subject.netlist, self.seed), cycles);
        }
        let stimulus = Stimulus::in_order(&subject.netlist);
        let every_input = 2u64.saturating_pow(stimulus.driven_bits() as u32).min(LONGEST_DEFAULT);
        let default = match &subject.built_in {
            Some(Circuit::Counter(counter)) => {
                u64::try_from(counter.period()).unwrap_or(u64::MAX).min(LONGEST_DEFAULT)
            }
            Some(Circuit::Decoder(decoder)) => every_input + decoder.stages as u64,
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
