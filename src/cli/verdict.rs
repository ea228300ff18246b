//! The options that `check`, `prove` and `cdc` share, and the printing of a verdict.

use std::io::Write;
use std::time::Duration;

use super::Status;
use crate::error::Result;
use crate::prove::Prover;
use crate::spec::{Outcome, Verdict};

#[derive(clap::Args)]
pub(super) struct VerdictArgs {
    /// How to write the verdict
    #[arg(long, default_value = "text")]
    format: Format,

    /// Give exit status 1 for a warning too
    #[arg(long)]
    strict: bool,

    /// Accept the clock crossings that start or end at this register
    #[arg(long, value_name = "REGISTER")]
    pub waive: Vec<String>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Text,
    Json,
}

impl VerdictArgs {
    pub fn print(&self, outcome: &Outcome, out: &mut dyn Write) -> Result<Status> {
        let text = match self.format {
            Format::Text => outcome.to_string(),
            Format::Json => format!("{:#}", outcome.to_json()),
        };
        // A closed pipe must not turn a fault into success.
        match writeln!(out, "{text}") {
            Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
            _ => Ok(outcome.verdict_if(self.strict).into()),
        }
    }
}

#[derive(clap::Args)]
pub(super) struct Limits {
    /// Leave a proof undecided after this long
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub timeout: Duration,

    /// Leave a proof undecided when it needs about this much memory
    #[arg(long, value_name = "MB", default_value_t = 1000, value_parser = clap::value_parser!(u32).range(1..=40_000))]
    pub memory: u32,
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
