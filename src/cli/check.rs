//! `graysmith check`.

use std::io::Write;

use super::Status;
use super::circuit::CircuitArgs;
use super::output::Threads;
use super::role::RoleArgs;
use super::verdict::VerdictArgs;
use crate::check::{Check, against_specification, embedded};
use crate::error::{Error, Result};
use crate::import::drawing::read_with_tests;
use crate::prove::Prover;

/// Simulate a circuit against the software generator, and say what that covered
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graysmith check counter --width 32 --full
  graysmith check fifo --depth 100
  graysmith check my_decoder.v --as gray2bin
  graysmith check adder.dig                  (runs the tests that the drawing holds)")]
pub(super) struct Args {
    /// Insist on every input, or the whole period
    #[arg(long)]
    full: bool,

    /// The seed of the random inputs
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,

    /// The words or counts to send through a fifo or a sync [default: 10 million, or fewer if wide]
    #[arg(long, value_name = "K")]
    transfers: Option<u64>,

    #[command(flatten)]
    verdict: VerdictArgs,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    role: RoleArgs,

    #[command(flatten)]
    circuit: CircuitArgs,
}

impl Args {
    pub fn run(self, out: &mut dyn Write) -> Result<Status> {
        if !self.role.is_given() && self.circuit.built_in()?.is_none() {
            if let Some(([gates, specification], warnings)) = self.circuit.load_design()? {
                let mut outcome = against_specification(&gates, &specification)?;
                outcome.caveats.warnings = warnings;
                return self.verdict.print(&outcome, out);
            }
            if let Some((drawing, tests)) = read_with_tests(&self.circuit.circuit)? {
                const CASE: &str = "a drawing's own tests";
                self.circuit.options.refuse_all_but("", CASE)?;
                if let Some(flag) = self.circuit.file.words().first() {
                    return Err(Error::invalid(format!("{flag} is not an option of {CASE}")));
                }
                return self.verdict.print(&embedded::judge(drawing, &tests, self.seed)?, out);
            }
            let (netlist, rules, caveats) = self.circuit.load_with_rules(&self.verdict.waive)?;
            if netlist.clocks().count() < 2 {
                return Err(RoleArgs::missing());
            }
            return self
                .verdict
                .print(&Prover::new().judge_crossings(&netlist, &rules, caveats)?, out);
        }
        let subject = self.circuit.load_with_role(&self.role, &self.verdict.waive)?;
        let check = Check::new().full(self.full).seed(self.seed).threads(self.threads.count());
        let check = self.transfers.into_iter().fold(check, Check::transfers);
        self.verdict.print(&check.judge(&subject)?, out)
    }
}
