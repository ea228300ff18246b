//! What a proof found, and the limits that it ran within.

use std::fmt;
use std::time::Instant;

use crate::spec::{Outcome, Verdict};

/// A verdict with its grounds. It displays as a report.
#[derive(Clone, Debug)]
pub struct Proof(pub(super) Outcome);

#[derive(Clone, Copy)]
pub(super) struct Limits {
    pub deadline: Instant,
    pub megabytes: usize,
}

/// The limit that was reached.
#[derive(Clone, Copy, Debug, PartialEq)]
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
