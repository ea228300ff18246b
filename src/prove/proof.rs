//! What a proof found, and the limits that it ran within.

use std::fmt;
use std::path::Path;
use std::time::{Duration, Instant};

use super::{AigerFile, race};
use crate::error::Result;
use crate::spec::{Outcome, Verdict};

/// A verdict with its grounds. It displays as a report.
#[derive(Clone, Debug)]
pub struct Proof(pub(super) Outcome);

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub deadline: Instant,
    pub megabytes: usize,
    pub threads: usize,
    /// For each thread.
    pub stack_bytes: usize,
}

/// The limit that was reached. Of several, the first is the one to report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Stop {
    Time,
    Memory,
    AddressSpace,
}

impl Limits {
    /// The same, with just one of this many parts of the time that is left.
    pub fn share(self, parts: u32) -> Self {
        let now = Instant::now();
        Self { deadline: now + self.deadline.saturating_duration_since(now) / parts, ..self }
    }

    /// The same, with no more than `time` from now.
    pub fn at_most(self, time: Duration) -> Self {
        Self { deadline: self.deadline.min(Instant::now() + time), ..self }
    }

    /// Fails once the time is up, or a [rival](race::race) has won. Long work calls it every few
    /// milliseconds, since rivals take turns here.
    pub fn check(self) -> Result<(), Stop> {
        let now = Instant::now();
        if now > self.deadline || race::is_called_off(now) { Err(Stop::Time) } else { Ok(()) }
    }

    /// [`check`](Self::check), for work that holds this much memory.
    pub fn check_with(self, bytes: usize) -> Result<(), Stop> {
        if bytes / 1_000_000 > self.megabytes { Err(Stop::Memory) } else { self.check() }
    }
}

impl Proof {
    /// Proved, refuted or undecided.
    pub fn verdict(&self) -> Verdict {
        self.0.verdict()
    }

    /// What the verdict takes for granted, in sentences.
    pub fn assumptions(&self) -> &[String] {
        &self.0.caveats.assumptions
    }

    /// What it guessed or leaned on, and what looks like a slip.
    pub fn warnings(&self) -> &[String] {
        &self.0.caveats.warnings
    }

    /// Writes the claim that the verdict is on, for another model checker. The format is binary
    /// AIGER, or ASCII for a name that ends in `.aag`. Its one output is high at a fault.
    pub fn save_aiger(&self, path: impl AsRef<Path>) -> Result<()> {
        let claim = self.0.claim.as_ref().expect("a proof is of one claim");
        AigerFile::create(path.as_ref(), &claim.subject)?.write(claim)
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
