//! `graysmith sim --timed`.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::Status;
use super::circuit::Loaded;
use super::output::{remark, warn};
use super::sim_run::RunArgs;
use super::sim_vectors::{VectorArgs, conclude};
use crate::error::{Error, Result};
use crate::files::AtomicFile;
use crate::netlist::{Cell, Direction, Netlist};
use crate::progress::Progress;
use crate::sim::trace::{Format, Recorder};
use crate::text::quoted;
use crate::timed::{
    Cycle, DEFAULT_SKEW, Delays, Dump, Engine, MAX_DELAY, Report, Schedule, Watch, Wave,
};
use crate::vectors::{Player, Tally};
use crate::word::Word;

const LONGEST_PERIOD: u64 = 1_000_000_000;
const PROGRESS_STEP: u64 = 256;

#[derive(clap::Args)]
#[command(next_help_heading = "Timing options")]
pub(super) struct TimedArgs {
    /// Simulate with delays, and report each output's toggles and glitches
    #[arg(long, conflicts_with_all = ["streams", "engine"])]
    pub timed: bool,

    /// Delays in picoseconds for some of not, buf, nand, nor, and, or, xor, xnor, mux, dff and all
    #[arg(long, value_name = "KIND=PS,...", requires = "timed")]
    delays: Option<Delays>,

    /// Make each flip-flop and input bit late by up to this much, chosen by --seed
    #[arg(long, value_name = "PS", requires = "timed", default_value_t = DEFAULT_SKEW)]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(MAX_DELAY)))]
    skew: u32,

    /// The clock period [default: long enough for everything to settle]
    #[arg(long, value_name = "PS", requires = "timed")]
    #[arg(value_parser = clap::value_parser!(u64).range(2..=LONGEST_PERIOD))]
    period: Option<u64>,

    /// Read this output as a Gray count in the report, as one named gray always is
    #[arg(long, value_name = "PORT", requires = "timed")]
    gray_output: Vec<String>,

    /// Also write the report as JSON, with every bit and every skew
    #[arg(long, value_name = "FILE", requires = "timed")]
    report: Option<PathBuf>,
}

enum Printer<'a> {
    Trace(Recorder<'a>),
    Wave(Wave, &'a mut dyn Write),
}

/// A simulation, and all that listens to it.
struct Run<'a> {
    engine: Engine<'a>,
    cycle: Cycle,
    /// The last cycle's outputs, with 2 for X.
    outputs: Vec<u8>,
    printer: Printer<'a>,
    dump: Option<Dump>,
    report: &'a mut Report,
}

#[derive(Serialize)]
struct JsonReport<'a> {
    period: u64,
    delays: &'a Delays,
    /// The whole delay of each input bit and register, with its skew.
    launches: BTreeMap<String, u32>,
    #[serde(flatten)]
    report: &'a Report,
}

impl TimedArgs {
    pub fn run(
        &self,
        subject: &Loaded,
        args: &RunArgs,
        vectors: &VectorArgs,
        out: &mut dyn Write,
    ) -> Result<Status> {
        let netlist = &subject.netlist;
        if let Some(name) = self.gray_output.iter().find(|name| netlist.output(name).is_none()) {
            return Err(Error::invalid(format!("the circuit has no output {}", quoted(name))));
        }
        let delays = self.delays.clone().unwrap_or_default();
        let mut schedule = Schedule::new(netlist, &delays, self.skew, args.seed);
        schedule.period = self.period.unwrap_or(schedule.period);
        if schedule.longest_path >= schedule.period / 2 {
            let longest = schedule.longest_path;
            warn(format_args!(
                "the longest path takes {longest} ps, so it may not settle in half a period"
            ));
        }
        let json = self.report.as_deref().map(AtomicFile::create).transpose()?;
        let mut report = Report::new(netlist, |port| {
            port.name == "gray" || self.gray_output.contains(&port.name)
        });
        let status = match vectors.file() {
            Some(path) => play(path, vectors, netlist, &schedule, args, &mut report, out)?,
            None => stimulate(subject, &schedule, args, &mut report, out)?,
        };
        if let Some(mut file) = json {
            let launching = netlist.nets().filter(|&net| {
                !matches!(netlist.cell(net), Cell::Gate(_) | Cell::Const(_) | Cell::Undefined)
            });
            let launches =
                launching.map(|net| (netlist.label(net), schedule.delays[net.index()])).collect();
            let all =
                JsonReport { period: schedule.period, delays: &delays, launches, report: &report };
            serde_json::to_writer_pretty(&mut file, &all).map_err(io::Error::from)?;
            writeln!(file)?;
            file.commit()?;
        }
        let text = format!(
            "period {} ps, skew up to {} ps, seed {}\n{report}",
            schedule.period, self.skew, args.seed
        );
        match args.format {
            // Standard output stays one table or one document.
            Format::Csv | Format::Json => {
                out.flush()?;
                remark(text.trim_end());
            }
            Format::Table if !args.summary => write!(out, "\n{text}")?,
            _ => write!(out, "{text}")?,
        }
        Ok(status)
    }
}

fn stimulate(
    subject: &Loaded,
    schedule: &Schedule,
    args: &RunArgs,
    report: &mut Report,
    out: &mut dyn Write,
) -> Result<Status> {
    let (stimulus, cycles) = args.stimulus(subject);
    let mut run = Run::new(&subject.netlist, schedule, args, cycles, report, out)?;
    // A bar would break into a trace on the same terminal.
    let progress = args.summary.then(|| Progress::new("Simulating", cycles));
    let mut rows = stimulus.rows();
    for cycle in 1..=cycles {
        run.step(rows.advance())?;
        if let Some(progress) = progress.as_ref().filter(|_| cycle % PROGRESS_STEP == 0) {
            progress.advance(PROGRESS_STEP);
        }
    }
    run.finish()?;
    Ok(Status::Success)
}

/// The expected values must match the settled outputs, and those must be there in time.
fn play(
    path: &Path,
    vectors: &VectorArgs,
    netlist: &Netlist,
    schedule: &Schedule,
    args: &RunArgs,
    report: &mut Report,
    out: &mut dyn Write,
) -> Result<Status> {
    let (source, vectors) = vectors.read(path, netlist)?;
    if !vectors.is_one_run() {
        return Err(Error::invalid(format!(
            "--timed takes one row for each cycle, but {} drives a clock or restarts the circuit",
            path.display()
        )));
    }
    let mut run = Run::new(netlist, schedule, args, vectors.row_count() as u64, report, out)?;
    let mut tally = Tally::default();
    for played in Player::new(&vectors) {
        let bits = |direction| -> Vec<u8> {
            played.side(netlist, direction).iter().flat_map(Word::bits).map(u8::from).collect()
        };
        run.step(&bits(Direction::Input))?;
        let has_settled = run.outputs == bits(Direction::Output);
        tally.add_timed(played, has_settled);
    }
    run.finish()?;
    Ok(conclude(&tally, &source, out))
}

impl<'a> Run<'a> {
    fn new(
        netlist: &'a Netlist,
        schedule: &Schedule,
        args: &RunArgs,
        cycles: u64,
        report: &'a mut Report,
        out: &'a mut dyn Write,
    ) -> Result<Self> {
        if cycles.checked_mul(schedule.period).is_none_or(|time| time >= 1 << 63) {
            return Err(Error::invalid("the cycles times the period must be under 2^63 ps"));
        }
        let dump = args.vcd.as_deref().map(|path| Dump::create(path, netlist)).transpose()?;
        let (printer, watch) = match args.format {
            Format::Wave if !args.summary => (Printer::Wave(Wave::new(netlist), out), Watch::Ports),
            _ => (
                Printer::Trace(Recorder {
                    printer: args.printer(netlist, cycles, out)?,
                    waveform: None,
                    out,
                }),
                Watch::Outputs,
            ),
        };
        let engine =
            Engine::new(netlist, schedule, if dump.is_some() { Watch::Everything } else { watch });
        Ok(Self { engine, cycle: Cycle::default(), outputs: Vec::new(), printer, dump, report })
    }

    fn step(&mut self, inputs: &[u8]) -> Result<()> {
        self.engine.run(inputs, &mut self.cycle);
        self.report.add(&self.cycle);
        self.outputs.clear();
        self.outputs.extend(self.cycle.outputs.iter().map(|&level| level as u8));
        match &mut self.printer {
            Printer::Trace(recorder) => recorder.rows(inputs, &self.outputs)?,
            Printer::Wave(wave, out) => wave.add_timed(&self.cycle, out)?,
        }
        self.dump.as_mut().map_or(Ok(()), |dump| dump.add(&self.cycle))
    }

    fn finish(self) -> Result<()> {
        self.dump.map(|dump| dump.finish(self.engine.now())).transpose()?;
        match self.printer {
            Printer::Trace(recorder) => recorder.finish(),
            Printer::Wave(wave, out) => Ok(wave.finish(out)?),
        }
    }
}
