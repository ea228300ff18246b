//! `graysmith sim --clock`: free-running clocks, with a row for each rising edge.

use std::io::Write;

use super::Status;
use super::circuit::Loaded;
use super::sim_run::RunArgs;
use crate::cdc::{Clock, ClockEdges, ClockedWaveform, FreeRun};
use crate::error::{Error, Result, within_limit};
use crate::netlist::Netlist;
use crate::sim::trace::Recorder;
use crate::text::quoted;
use crate::word::Word;

const LONGEST_TIME_NS: f64 = 1e6;
/// So that the time in picoseconds cannot overflow.
const MOST_EDGES: u64 = 1 << 33;

#[derive(clap::Args)]
#[command(next_help_heading = "Options for free-running clocks")]
pub(super) struct ClockArgs {
    /// Give a clock its period, and its phase, in ns. Then each row is one rising edge
    #[arg(long, value_name = "NAME=PERIOD[@PHASE]", value_parser = clock)]
    #[arg(conflicts_with_all = ["streams", "engine", "timed", "vectors"])]
    clock: Vec<(String, Clock)>,

    /// Move each edge by up to this much, chosen by --seed
    #[arg(long, value_name = "NS", requires = "clock", default_value = "0", value_parser = picoseconds)]
    jitter: u64,

    /// A bit that changed this soon before another clock's edge is sampled as old or new at random
    /// [default: a tenth of the shortest period]
    #[arg(long, value_name = "NS", requires = "clock", value_parser = picoseconds)]
    aperture: Option<u64>,
}

fn picoseconds(nanoseconds: &str) -> Result<u64, String> {
    let time = nanoseconds.trim().trim_end_matches("ns").parse::<f64>().ok();
    let time = time.filter(|time| (0.0..=LONGEST_TIME_NS).contains(time));
    let fault = || format!("{} is not a time from 0 to {LONGEST_TIME_NS} ns", quoted(nanoseconds));
    time.map(|time| (time * 1000.0).round() as u64).ok_or_else(fault)
}

fn clock(text: &str) -> Result<(String, Clock), String> {
    let (name, timing) = text.rsplit_once('=').ok_or("it has no `=`")?;
    let (period, phase) = timing.split_once('@').unwrap_or((timing, "0"));
    let clock = Clock { period: picoseconds(period)?, phase: picoseconds(phase)? };
    match clock {
        Clock { period: ..10, .. } => Err("the period must be 0.01 ns or more".to_owned()),
        clock => Ok((name.to_owned(), clock)),
    }
}

impl ClockArgs {
    pub fn is_given(&self) -> bool {
        !self.clock.is_empty()
    }

    pub fn run(&self, subject: &Loaded, args: &RunArgs, out: &mut dyn Write) -> Result<Status> {
        let netlist = &subject.netlist;
        let clocks = self.clocks_of(netlist)?;
        let shortest = clocks.iter().map(|clock| clock.period).min().unwrap_or(0);
        let aperture = self.aperture.unwrap_or(shortest / 10);
        let schedule = ClockEdges::new(clocks.clone(), self.jitter, aperture, args.seed)?;
        let (stimulus, edges) = args.stimulus(subject);
        within_limit("the number of edges", edges as usize, MOST_EDGES as usize)?;
        let run = FreeRun::new(netlist)?;

        let view = run.view()?;
        let create = |path| ClockedWaveform::create(path, &view, clocks.clone());
        let mut waveform = args.vcd.as_deref().map(create).transpose()?;
        let printer = args.printer(&view, edges, out)?;
        let mut recorder = Recorder { printer, waveform: None, out };
        for row in run.rows(schedule, &stimulus, args.seed).take(edges as usize) {
            let rising = (0..clocks.len()).map(|clock| Word::from_bool(clock == row.clock));
            let inputs: Vec<Word> = rising.chain(row.inputs.iter().cloned()).collect();
            recorder.cycle(&inputs, &row.outputs)?;
            waveform.as_mut().map(|waveform| waveform.edge(&row)).transpose()?;
        }
        waveform.map(ClockedWaveform::finish).transpose()?;
        recorder.finish()?;
        Ok(Status::Success)
    }

    /// One for each of [`Netlist::clocks`].
    fn clocks_of(&self, netlist: &Netlist) -> Result<Vec<Clock>> {
        let names: Vec<&String> = netlist.clocks().map(|port| &port.name).collect();
        if let Some((unknown, _)) = self.clock.iter().find(|(name, _)| !names.contains(&name)) {
            let known = names.iter().map(|name| quoted(name)).collect::<Vec<_>>().join(", ");
            let known = if names.is_empty() { "none" } else { &known };
            return Err(Error::invalid(format!(
                "there is no clock {}: it has {known}",
                quoted(unknown)
            )));
        }
        let timing = |name: &&String| {
            let given = self.clock.iter().rfind(|(given, _)| given == *name).map(|it| it.1);
            given.ok_or_else(|| {
                Error::invalid(format!("the clock {} needs a --clock too", quoted(name)))
            })
        };
        names.iter().map(timing).collect()
    }
}
