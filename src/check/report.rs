//! What a check covered, or where it failed.

use std::fmt;

use crate::spec::{Counterexample, Finding, Outcome, Replay, Verdict};
use crate::word::Word;

/// What a check that passed has covered.
pub(super) struct Coverage {
    pub is_exhaustive: bool,
    pub headline: String,
    /// Sentences.
    pub details: Vec<String>,
}

pub(super) enum Failure {
    Shown(Box<Shown>),
    /// The state at this cycle of the period was not the one that the next slice began in.
    Unjoined(u64),
    /// The reference simulator did not show what the compiled one did.
    Unconfirmed,
}

/// A fault in the last cycle of a run.
pub(super) struct Shown {
    replay: Replay,
    /// The run that the cycle's number counts in.
    run: String,
    /// The inputs that the wrong output is for.
    pub inputs: Vec<(String, Word)>,
    /// The inputs of the cycle before, if they could have been others.
    pub earlier: Option<Vec<(String, Word)>>,
}

impl From<Coverage> for Finding {
    fn from(Coverage { is_exhaustive, headline, details }: Coverage) -> Self {
        let extent = if is_exhaustive { "exhaustive" } else { "sampled" };
        Self { is_exhaustive, ..Self::holds(format!(", {extent}: {headline}"), &details) }
    }
}

impl Failure {
    /// The replay's one cycle is the last of `run`.
    pub fn shown(replay: Replay, run: String) -> Self {
        let inputs = replay.counterexample.cycles[0].inputs.clone();
        Self::Shown(Box::new(Shown { replay, run, inputs, earlier: None }))
    }

    pub fn with(mut self, change: impl FnOnce(&mut Shown)) -> Self {
        if let Self::Shown(shown) = &mut self {
            change(shown);
        }
        self
    }
}

impl From<Failure> for Finding {
    fn from(failure: Failure) -> Self {
        let Shown { replay: Replay { counterexample, mismatch }, run, inputs, earlier } =
            match failure {
                Failure::Shown(shown) => *shown,
                Failure::Unconfirmed => return Self::unconfirmed(),
                Failure::Unjoined(cycle) => {
                    let fault = format!(
                        "at cycle {cycle} the flip-flops do not hold what they are meant to, so the \
                     slices of the period do not join"
                    );
                    return Self::fails_by(Counterexample { fault, ..Default::default() });
                }
            };
        let mut rows = Vec::from_iter(earlier.map(|it| ("cycle before", it)));
        rows.push(("inputs", inputs));
        let (mut what, cycle) = (counterexample.fault.as_str(), counterexample.cycles[0].number);
        if let Some((port, [actual, expected])) = mismatch {
            what = "mismatch";
            rows.extend([
                ("expected", vec![(port.clone(), expected)]),
                ("actual", vec![(port, actual)]),
            ]);
        }
        let lines = rows
            .iter()
            .map(|(label, words)| format!("{label:14}{}", crate::spec::assignments(words)));
        Self::fails(format!(": {what} in cycle {cycle} of {run}"), lines.collect(), counterexample)
    }
}

/// What a check covered, or the first fault that it found. It displays as a few lines of text,
/// which for a pass end with its assumptions and warnings.
#[derive(Clone, Debug)]
pub struct Report(pub(super) Outcome);

impl Report {
    /// Whether no fault showed.
    pub fn passed(&self) -> bool {
        self.0.verdict() == Verdict::Proved
    }

    /// Whether it passed on every input, or through the whole period.
    pub fn is_exhaustive(&self) -> bool {
        self.0.finding.is_exhaustive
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

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.passed() { self.0.fmt(f) } else { f.write_str(&self.0.grounds()) }
    }
}
