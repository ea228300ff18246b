//! `graysmith cdc`.

use std::io::Write;

use super::Status;
use super::circuit::CircuitArgs;
use super::verdict::{Limits, VerdictArgs};
use crate::error::Result;

/// Account for every path between a circuit's clocks, and report those that are unsound
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graysmith cdc fifo --depth 100
  graysmith cdc my_fifo.v --sync-stages 3
  graysmith cdc top.v --waive mode_reg --format json")]
pub(super) struct Args {
    #[command(flatten)]
    verdict: VerdictArgs,

    #[command(flatten)]
    limits: Limits,

    #[command(flatten)]
    circuit: CircuitArgs,
}

impl Args {
    pub fn run(self, out: &mut dyn Write) -> Result<Status> {
        let (netlist, rules, caveats) = self.circuit.load_with_rules(&self.verdict.waive)?;
        self.verdict.print(&self.limits.prover().judge_crossings(&netlist, &rules, caveats)?, out)
    }
}
