//! `--vectors`, for `sim` and for testbenches.

use std::io::Write;
use std::path::{Path, PathBuf};

use super::Status;
use super::circuit::spelling;
use super::output::{remark, warn};
use super::sim_run::RunArgs;
use crate::error::Result;
use crate::files::AtomicFile;
use crate::import::Source;
use crate::literal::Radix;
use crate::netlist::{Direction, Netlist};
use crate::sim::engine::Storage;
use crate::sim::run::Engine;
use crate::sim::trace::{Recorder, Signal, Vcd};
use crate::spec::script::Script;
use crate::vectors::{self, Bench, Player, Tally, Vectors};
use crate::word::Word;

/// The time from row to row in a VCD, when the file drives the clocks.
const ROW_NANOSECONDS: u64 = 5;

#[derive(clap::Args)]
pub(super) struct VectorArgs {
    /// A table of inputs and expected outputs: CSV, or Logisim-evolution's test vectors
    #[arg(long, value_name = "FILE")]
    vectors: Option<PathBuf>,

    /// How to read a column of the vectors whose bare digits could mean two things
    #[arg(long, requires = "vectors")]
    pub radix: Option<Radix>,
}

impl VectorArgs {
    pub fn is_given(&self) -> bool {
        self.vectors.is_some()
    }

    pub fn file(&self) -> Option<&Path> {
        self.vectors.as_deref()
    }

    /// The options that were given, as on a command line.
    pub fn words(&self) -> Vec<String> {
        let file = self.vectors.iter().map(|it| ("--vectors", it.to_string_lossy().into_owned()));
        let radix = self.radix.iter().map(|radix| ("--radix", spelling(radix)));
        file.chain(radix).flat_map(|(flag, value)| [flag.to_owned(), value]).collect()
    }

    /// A testbench's script: the vectors, or without any the simulator's answers to random inputs.
    pub fn script(&self, netlist: &Netlist) -> Result<Script> {
        let Bench { script, left_out } = match &self.vectors {
            Some(path) => {
                vectors::from_vectors(&Vectors::read(&Source::read(path)?, netlist, self.radix)?)?
            }
            None => vectors::from_random_inputs(netlist)?,
        };
        if left_out > 0 {
            warn(format_args!(
                "the testbench leaves out {left_out} of the expected values, which depend on state \
                 that it cannot reset"
            ));
        }
        Ok(script)
    }

    pub fn read<'a>(&self, path: &Path, netlist: &'a Netlist) -> Result<(Source, Vectors<'a>)> {
        let source = Source::read(path)?;
        let vectors = Vectors::read(&source, netlist, self.radix)?;
        Ok((source, vectors))
    }

    /// `sim --vectors`. The trace goes to `out`, and the verdict to standard error.
    pub fn simulate(
        &self,
        path: &Path,
        netlist: &Netlist,
        args: &RunArgs,
        engine: Engine,
        out: &mut dyn Write,
    ) -> Result<Status> {
        let (source, vectors) = self.read(path, netlist)?;
        let rows = vectors.row_count();
        let backend = engine.backend(Storage::new(netlist, 1), rows as u64)?;
        let (mut recorder, mut levels) = match &args.vcd {
            Some(path) if vectors.drives_clocks => {
                let signals: Vec<Signal> = netlist.ports().iter().map(Signal::from).collect();
                let vcd = Vcd::new(AtomicFile::create(path)?, netlist.name(), "1ns", &signals)?;
                let printer = args.printer(netlist, rows as u64, out)?;
                (Recorder { printer, waveform: None, out }, Some(vcd))
            }
            _ => (args.recorder(netlist, rows as u64, out)?, None),
        };
        let mut tally = Tally::default();
        for (row, played) in (0..).zip(Player::new(&vectors).on(backend)) {
            if let Some(vcd) = &mut levels {
                vcd.at(row * ROW_NANOSECONDS)?;
                let high = Word::from_bool(true);
                for (port, word) in played.words.iter().enumerate() {
                    vcd.set(port, if played.pulsed.contains(&port) { &high } else { word });
                }
                if !played.pulsed.is_empty() {
                    vcd.at(row * ROW_NANOSECONDS + ROW_NANOSECONDS / 2)?;
                    played.pulsed.iter().for_each(|&port| vcd.set(port, &played.words[port]));
                }
            }
            let side = |direction| played.side(netlist, direction);
            recorder.cycle(&side(Direction::Input), &side(Direction::Output))?;
            tally.add(played);
        }
        recorder.finish()?;
        if let Some(mut vcd) = levels {
            vcd.at(rows as u64 * ROW_NANOSECONDS)?;
            vcd.finish()?.commit()?;
        }
        if vectors.ticks && !tally.passed() {
            _ = out.flush();
            remark(
                "With <seq>, a row is half a cycle, as in Logisim-evolution. Without it, a whole one.",
            );
        }
        Ok(conclude(&tally, &source, out))
    }
}

/// The verdict goes to standard error, below the trace. A closed pipe must not hide it.
pub(super) fn conclude(tally: &Tally, source: &Source, out: &mut dyn Write) -> Status {
    _ = out.flush();
    tally.report(source).iter().for_each(remark);
    if tally.passed() { Status::Success } else { Status::Wrong }
}
