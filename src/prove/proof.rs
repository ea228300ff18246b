//! What a proof found, and the limits that it ran within.

use std::fmt;
use std::time::{Duration, Instant};

use super::race;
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
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
