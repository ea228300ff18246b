//! `graysmith prove`.

use std::io::Write;
use std::path::PathBuf;

use super::Status;
use super::circuit::CircuitArgs;
use super::output::{Threads, remark, warn};
use super::reference::ReferenceArgs;
use super::role::RoleArgs;
use super::verdict::{Limits, VerdictArgs};
use crate::error::{Error, Result};
use crate::netlist::Netlist;
use crate::prove::{AigerFile, save_counterexample};
use crate::spec::{Caveats, assertions_of};
use crate::text::quoted;

/// Prove a circuit right for all inputs and all time, or show where it goes wrong
///
/// A file is held to a role with --as, to a reference with --equal, or else to its own assertions.
/// A sequence, or a file with --form, is held to what it was designed from.
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graysmith prove counter --width 256
  graysmith prove pointer.v --as counter --param N=64 --vcd fault.vcd
  graysmith prove mine.bench --equal theirs.blif
  graysmith prove counter --width 64 --arch two-stage --equal counter
  graysmith prove asserting.sv --aiger claim.aig")]
pub(super) struct Args {
    /// Save a counterexample as a waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,

    /// Save the claim for another model checker: as binary AIGER, or as ASCII if the name ends in
    /// .aag
    #[arg(long, value_name = "FILE")]
    aiger: Option<PathBuf>,

    #[command(flatten)]
    verdict: VerdictArgs,

    #[command(flatten)]
    limits: Limits,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    reference: ReferenceArgs,

    #[command(flatten)]
    role: RoleArgs,

    #[command(flatten)]
    circuit: CircuitArgs,
}

impl Args {
    pub fn run(self, out: &mut dyn Write) -> Result<Status> {
        let prover = self.limits.prover().threads(self.threads.count());
        let open = |netlist: &Netlist| {
            self.aiger.as_ref().map(|it| AigerFile::create(it, netlist)).transpose()
        };
        let has_waivers = !self.verdict.waive.is_empty();
        let (aiger, outcome) = match &self.reference.equal {
            Some(_) if self.role.is_given() || has_waivers => {
                return Err(Error::invalid(
                    "--equal matches ports by name, and cannot take --as or --waive",
                ));
            }
            Some(other) => {
                let ([a, b], caveats) = self.reference.load_pair(&self.circuit, other)?;
                (open(&a)?, prover.compare(&a, &b, caveats)?)
            }
            None if self.role.is_given() || self.circuit.built_in()?.is_some() => {
                let subject = self.circuit.load_with_role(&self.role, &self.verdict.waive)?;
                (open(&subject.netlist)?, prover.judge(&subject)?)
            }
            None if has_waivers => {
                return Err(Error::invalid("--waive needs --as, or the command `cdc`"));
            }
            None if let Some(([gates, specification], warnings)) =
                self.circuit.load_design()? =>
            {
                let caveats = Caveats { warnings, ..Caveats::default() };
                (open(&gates)?, prover.compare(&gates, &specification, caveats)?)
            }
            None => {
                let (netlist, caveats) = self.circuit.load_plain_file()?;
                if assertions_of(&netlist).is_empty() {
                    caveats.warnings.iter().for_each(warn);
                    return Err(Error::invalid(format!(
                        "{} has no assertion to prove: {}, or give a reference with --equal",
                        quoted(netlist.name()),
                        RoleArgs::missing()
                    )));
                }
                (open(&netlist)?, prover.judge_assertions(&netlist, caveats)?)
            }
        };
        let claim = outcome.claim.as_ref().expect("a proof is of one claim");
        aiger.map(|file| file.write(claim)).transpose()?;
        match &outcome.finding.counterexample {
            Some(example) if example.cycles.is_empty() => {
                if self.vcd.is_some() {
                    remark("no waveform is saved, since no search gave a run to the fault");
                }
                if self.aiger.is_some() {
                    remark("the AIGER file holds what it does, not how its crossings are built");
                }
            }
            Some(example) => self
                .vcd
                .iter()
                .try_for_each(|it| save_counterexample(example, &claim.subject, it))?,
            None => {}
        }
        self.verdict.print(&outcome, out)
    }
}
