//! `graysmith sim`.

use std::io::{self, IsTerminal, Write};

use super::Status;
use super::circuit::{CircuitArgs, Loaded};
use super::output::Threads;
use super::sim_clocks::ClockArgs;
use super::sim_run::RunArgs;
use super::sim_timed::TimedArgs;
use super::sim_vectors::VectorArgs;
use crate::error::{Error, Result};
use crate::progress::Progress;
use crate::sim::engine::Storage;
use crate::sim::run::{Engine, Run};
use crate::sim::trace::{Format, write_summary};

/// Simulate a circuit cycle by cycle, and print a trace
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graysmith sim counter --width 4 --cycles 20 --vcd counter.vcd
  graysmith sim naive-counter --width 3 --timed --format wave
  graysmith sim design.v --vectors tests.csv
  graysmith sim design.bench --random 1000000 --streams 4096 --summary")]
#[command(mut_arg("vectors", |vectors| vectors.conflicts_with_all(["cycles", "random", "streams"])))]
pub(super) struct Args {
    #[command(flatten)]
    run: RunArgs,

    /// What simulates. Every engine gives the same results
    #[arg(long, default_value = "auto")]
    engine: Engine,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    vectors: VectorArgs,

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
        subject.warn_of_undefined_bits("simulated");
        if self.clocks.is_given() {
            return self.clocks.run(&subject, &self.run, out);
        }
        if self.timed.timed {
            return self.timed.run(&subject, &self.run, &self.vectors, out);
        }
        if let Some(path) = self.vectors.file() {
            return self.vectors.simulate(path, &subject.netlist, &self.run, self.engine, out);
        }
        self.simulate(&subject, out)?;
        Ok(Status::Success)
    }

    fn simulate(&self, subject: &Loaded, out: &mut dyn Write) -> Result<()> {
        let (netlist, streams) = (&subject.netlist, self.run.streams.unwrap_or(1));
        let (stimulus, cycles) = self.run.stimulus(subject);
        let too_many = || Error::invalid("the cycles of all streams together must be under 2^64");
        let total = cycles.checked_mul(streams).ok_or_else(too_many)?;
        if streams > 1 && (self.run.vcd.is_some() || self.run.format == Format::Wave) {
            return Err(Error::invalid("a waveform shows one stream, so it cannot take --streams"));
        }
        let is_traced = !self.run.summary || self.run.vcd.is_some();
        let storage = Storage::new(netlist, if is_traced { 1 } else { streams });
        let backend = self.engine.backend(storage, total)?;
        let run = Run { netlist, stimulus, cycles, streams, backend };
        if !is_traced {
            let digest = run.digest(self.threads.count(), &Progress::new("Simulating", total));
            return Ok(write_summary(self.run.format, cycles, streams, digest, out)?);
        }
        let mut recorder = self.run.recorder(netlist, cycles, out)?;
        // A bar would break into a trace on the same terminal.
        let is_watched = !self.run.summary && io::stdout().is_terminal();
        run.record(&mut recorder, (!is_watched).then(|| Progress::new("Simulating", total)))?;
        recorder.finish()
    }
}
