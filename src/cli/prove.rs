//! `graysmith prove`.

use std::io::Write;
use std::path::PathBuf;

use super::Status;
use super::circuit::CircuitArgs;
use super::output::{Threads, remark};
use super::role::RoleArgs;
use super::verdict::{Limits, VerdictArgs};
use crate::error::{Error, Result};
use crate::prove::save_counterexample;

/// Prove a circuit right for all inputs and all time, or show where it goes wrong
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graysmith prove counter --width 256
  graysmith prove pointer.v --as counter --param N=64 --vcd fault.vcd
  graysmith prove mine.bench --equal theirs.blif")]
pub(super) struct Args {
    /// Compare with this combinational reference, a file or a built-in, matching ports by name.
    /// Where it gives x, anything is right
    #[arg(long, value_name = "OTHER")]
    equal: Option<PathBuf>,

    /// The top module of the other file, if it has several
    #[arg(long, value_name = "NAME", requires = "equal")]
    equal_top: Option<String>,

    /// Save a counterexample as a waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,

    #[command(flatten)]
    verdict: VerdictArgs,

    #[command(flatten)]
    limits: Limits,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    role: RoleArgs,

    #[command(flatten)]
    circuit: CircuitArgs,
}

impl Args {
    pub fn run(self, out: &mut dyn Write) -> Result<Status> {
        let prover = self.limits.prover().threads(self.threads.count());
        let (outcome, netlist) = match &self.equal {
            Some(_) if self.role.is_given() || !self.verdict.waive.is_empty() => {
                return Err(Error::invalid(
                    "--equal matches ports by name, and cannot take --as or --waive",
                ));
            }
            Some(other) => {
                let ([a, b], caveats) = self.circuit.load_pair(other, self.equal_top.as_deref())?;
                (prover.compare(&a, &b, caveats)?, a.into())
            }
            None => {
                let subject = self.circuit.load_with_role(&self.role, &self.verdict.waive)?;
                (prover.judge(&subject)?, subject.netlist)
            }
        };
        match (&self.vcd, &outcome.finding.counterexample) {
            (Some(_), Some(example)) if example.cycles.is_empty() => {
                remark("no waveform is saved, since no search gave a run to the fault");
            }
            (Some(path), Some(example)) => save_counterexample(example, &netlist, path)?,
            _ => {}
        }
        self.verdict.print(&outcome, out)
    }
}
