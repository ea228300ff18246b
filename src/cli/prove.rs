//! `graysmith prove`.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use super::Status;
use super::circuit::CircuitArgs;
use super::file::RoleArgs;
use super::output::Threads;
use crate::error::{Error, Result};
use crate::prove::{Prover, Verdict};

/// Prove a circuit right for all inputs and all time, or show where it goes wrong
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graysmith prove counter --width 256
  graysmith prove pointer.v --as counter --param N=64 --vcd fault.vcd
  graysmith prove mine.bench --equal theirs.blif")]
pub(super) struct Args {
    /// Compare with this combinational circuit, a file or a built-in, matching ports by name
    #[arg(long, value_name = "OTHER")]
    equal: Option<PathBuf>,

    /// The top module of the other file, if it has several
    #[arg(long, value_name = "NAME", requires = "equal")]
    equal_top: Option<String>,

    /// Save a counterexample as a waveform
    #[arg(long, value_name = "FILE")]
    vcd: Option<PathBuf>,

    #[command(flatten)]
    limits: Limits,

    #[command(flatten)]
    threads: Threads,

    #[command(flatten)]
    role: RoleArgs,

    #[command(flatten)]
    circuit: CircuitArgs,
}

#[derive(clap::Args)]
pub(super) struct Limits {
    /// Leave a proof undecided after this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,

    /// Leave a proof undecided when it needs about this much memory
    #[arg(long, value_name = "MB", default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..=40_000))]
    memory: u32,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    seconds
        .and_then(|it| Duration::try_from_secs_f64(it).ok())
        .ok_or("it is not a number of seconds")
}

impl Limits {
    pub fn prover(&self) -> Prover {
        Prover::new().timeout(self.timeout).megabytes(self.memory as usize)
    }
}

impl From<Verdict> for Status {
    fn from(verdict: Verdict) -> Self {
        match verdict {
            Verdict::Proved => Self::Success,
            Verdict::Refuted => Self::Wrong,
            Verdict::Undecided => Self::Undecided,
        }
    }
}

impl Args {
    pub fn run(self, out: &mut dyn Write) -> Result<Status> {
        let prover = self.limits.prover();
        let (proof, netlist) = match &self.equal {
            Some(_) if self.role.is_given() => {
                return Err(Error::invalid("--equal matches ports by name, and cannot take --as"));
            }
            Some(other) => {
                let (a, b) = self.circuit.load_pair(other, self.equal_top.as_deref())?;
                (prover.equal(&a, &b)?, a)
            }
            None => {
                let (netlist, circuit) = self.circuit.load_with_role(&self.role)?;
                (prover.prove(&netlist, &circuit)?, netlist)
            }
        };
        if let Some(path) = &self.vcd {
            proof.save_counterexample(&netlist, path)?;
        }
        writeln!(out, "{proof}")?;
        Ok(proof.verdict().into())
    }
}
