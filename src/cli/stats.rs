//! `graysmith stats`.

use std::io::Write;

use super::Status;
use super::circuit::CircuitArgs;
use crate::error::Result;
use crate::stats::Stats;

/// The table shows this many nets at each end of a long path. JSON has them all.
const PATH_ENDS: usize = 12;

/// Count a circuit's gates and flip-flops, and find its critical path
#[derive(clap::Args)]
#[command(after_help = "Example:\n  graysmith stats gray2bin --width 32 --arch sklansky")]
pub(super) struct Args {
    /// How to write them
    #[arg(long, default_value = "table")]
    format: Format,

    #[command(flatten)]
    circuit: CircuitArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Json,
}

impl Args {
    pub fn run(self, out: &mut dyn Write) -> Result<Status> {
        let stats = Stats::of(&self.circuit.load()?.netlist);
        match self.format {
            Format::Table => table(stats, out)?,
            Format::Json => {
                serde_json::to_writer_pretty(&mut *out, &stats).map_err(std::io::Error::from)?;
                writeln!(out)?;
            }
        }
        Ok(Status::Success)
    }
}

fn table(stats: Stats, out: &mut dyn Write) -> std::io::Result<()> {
    let mut row = |label: &str, value: &dyn std::fmt::Display| writeln!(out, "{label:15}{value}");
    row("circuit", &stats.name)?;
    row("input bits", &stats.inputs)?;
    row("output bits", &stats.outputs)?;
    row("gates", &stats.gates)?;
    for (kind, count) in &stats.gates_by_kind {
        row(&format!("  {kind}"), count)?;
    }
    row("flip-flops", &stats.flip_flops)?;
    if stats.memory_bits > 0 {
        row("memory bits", &stats.memory_bits)?;
    }
    row("logic depth", &stats.depth)?;
    let mut path = stats.critical_path;
    if let Some(hidden @ 2..) = path.len().checked_sub(2 * PATH_ENDS) {
        path.splice(PATH_ENDS..PATH_ENDS + hidden, [format!("({hidden} more)")]);
    }
    row("critical path", &path.join(" -> "))
}
