//! What a proof found.

use std::fmt;
use std::path::Path;
use std::time::Instant;

use super::replay::Counterexample;
use crate::error::Result;
use crate::netlist::Netlist;

/// How a proof came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The circuit is right for all inputs and all time.
    Proved,
    /// It goes wrong in a state that it can reach, and the simulator has confirmed it.
    Refuted,
    /// Neither was shown within the limits.
    Undecided,
}

/// A verdict with its grounds. It displays as a report.
#[derive(Clone, Debug)]
pub struct Proof {
    pub(super) name: String,
    pub(super) finding: Finding,
    pub(super) warnings: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) enum Finding {
    /// What was shown, and how.
    Proved(String),
    Refuted(Counterexample),
    /// Why.
    Undecided(String),
}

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
}

impl Proof {
    /// Proved, refuted or undecided.
    pub fn verdict(&self) -> Verdict {
        match self.finding {
            Finding::Proved(_) => Verdict::Proved,
            Finding::Refuted(_) => Verdict::Refuted,
            Finding::Undecided(_) => Verdict::Undecided,
        }
    }

    /// Saves the counterexample as a waveform of the ports of `netlist`, if there is one.
    pub(crate) fn save_counterexample(&self, netlist: &Netlist, path: &Path) -> Result<()> {
        match &self.finding {
            Finding::Refuted(counterexample) => counterexample.save(netlist, path),
            _ => Ok(()),
        }
    }
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.name.escape_debug();
        let layout = textwrap::Options::new(100).initial_indent("  ").subsequent_indent("  ");
        let indented = |text: &str| textwrap::fill(text, &layout);
        match &self.finding {
            Finding::Proved(grounds) => write!(f, "{name}: proved\n{}", indented(grounds))?,
            Finding::Refuted(example) => write!(f, "{name}: refuted\n{example}")?,
            Finding::Undecided(why) => write!(f, "{name}: undecided: {why}")?,
        }
        self.warnings.iter().try_for_each(|warning| write!(f, "\n  warning: {warning}"))
    }
}
