//! A verdict with all that it rests on, as text and as JSON.

use std::fmt;
use std::sync::Arc;

use serde_json::{Map, Value, json};

use super::Claim;
use crate::cdc::{Account, Crossing, Structure};
use crate::text::quoted;
use crate::word::Word;

const LINE_WIDTH: usize = 100;

/// How a proof came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// The circuit is right for all inputs and all time.
    Proved,
    /// It goes wrong in a state that it can reach, and the simulator has confirmed it, or the
    /// structure of a clock crossing is unsound.
    Refuted,
    /// Neither was shown within the limits.
    Undecided,
}

/// Who judged, which decides the words for a verdict.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// Pass or fail.
    Check,
    /// Proved or refuted.
    Proof,
}

/// What a simulation or a search made of a claim.
#[derive(Clone, Debug)]
pub(crate) struct Finding {
    /// For a simulation, `Proved` means just that it passed.
    pub verdict: Verdict,
    /// What follows the verdict on its line, with the punctuation before it.
    pub headline: String,
    /// The lines below that.
    pub details: Vec<String>,
    pub is_exhaustive: bool,
    pub counterexample: Option<Counterexample>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Counterexample {
    pub fault: String,
    /// Whether more time could excuse it.
    pub is_overdue: bool,
    /// Whether a larger capacity could.
    pub is_overflow: bool,
    /// The subject's registers before the first of `cycles`, if they bear on it.
    pub start: Vec<(String, Word)>,
    /// Whether that is a state at power-up other than the one in which a simulation starts.
    pub needs_its_start: bool,
    /// Whether it is proved that no shorter run fails, or with no state that no smaller input does.
    pub is_least: bool,
    /// The steps of counting up that lead to `start`, if the run leaves them out.
    pub counts_before: Option<String>,
    /// The end of the run, or all of it.
    pub cycles: Vec<Cycle>,
}

/// A subject's ports in one step.
#[derive(Clone, Debug)]
pub(crate) struct Cycle {
    pub number: u64,
    pub pulses: Vec<(String, bool)>,
    pub inputs: Vec<(String, Word)>,
    pub outputs: Vec<(String, Word)>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Caveats {
    /// What kind of block it has shown itself to be, and is held to.
    pub observed: Vec<String>,
    pub assumptions: Vec<String>,
    pub warnings: Vec<String>,
}

/// It displays as a report.
#[derive(Clone, Debug)]
pub(crate) struct Outcome {
    pub name: String,
    pub method: Method,
    pub statement: String,
    /// What the finding is on, unless it is on several claims.
    pub claim: Option<Arc<Claim>>,
    pub finding: Finding,
    pub caveats: Caveats,
    /// The account of the clock crossings, as text and as JSON, if there are two clocks.
    pub crossings: Option<(String, Value)>,
}

/// `text` in lines that leave room for an indent.
pub(crate) fn paragraph(text: &str) -> String {
    textwrap::fill(text, LINE_WIDTH - 2)
}

/// `name=word`, for each.
pub(crate) fn assignments(words: &[(String, Word)]) -> String {
    let pairs = words.iter().map(|(name, word)| format!("{}={word}", name.escape_debug()));
    pairs.collect::<Vec<_>>().join(" ")
}

impl Verdict {
    /// The verdict on several claims together.
    pub(crate) fn of_all(verdicts: Vec<Self>) -> Self {
        [Self::Refuted, Self::Undecided]
            .into_iter()
            .find(|it| verdicts.contains(it))
            .unwrap_or(Self::Proved)
    }
}

impl Caveats {
    /// Adds those that are new.
    pub fn add(&mut self, other: Self) {
        for (known, new) in [
            (&mut self.observed, other.observed),
            (&mut self.assumptions, other.assumptions),
            (&mut self.warnings, other.warnings),
        ] {
            for line in new {
                known.extend(Some(line).filter(|it| !known.contains(it)));
            }
        }
    }
}

impl Finding {
    pub fn holds(headline: String, sentences: &[String]) -> Self {
        let details = sentences.iter().map(|it| paragraph(it)).collect();
        Self {
            verdict: Verdict::Proved,
            headline,
            details,
            is_exhaustive: false,
            counterexample: None,
        }
    }

    pub fn proved(claim: &Claim, method: &str) -> Self {
        Self::holds(String::new(), &[claim.statement.clone(), format!("Method: {method}.")])
    }

    /// A failure that its counterexample's one sentence tells in full.
    pub fn fails_by(example: Counterexample) -> Self {
        Self::fails(format!(": {}.", example.fault), Vec::new(), example)
    }

    pub fn fails(headline: String, details: Vec<String>, counterexample: Counterexample) -> Self {
        Self {
            verdict: Verdict::Refuted,
            headline,
            details,
            is_exhaustive: false,
            counterexample: Some(counterexample),
        }
    }

    /// Opens a failure with the ways in which the circuit has another interface, if there are any.
    pub fn put_down_to(&mut self, differences: &[String]) {
        if !differences.is_empty() {
            let fault = std::mem::replace(&mut self.headline, ": it has another interface.".into());
            let fault = fault.strip_prefix(": ").map(|it| format!("Used as asked: {it}"));
            self.details.splice(..0, differences.iter().chain(&fault).map(|it| paragraph(it)));
        }
    }

    pub fn unconfirmed() -> Self {
        Self::undecided(
            "the simulator did not confirm a counterexample, which is a fault in graysmith",
        )
    }

    pub fn undecided(why: impl fmt::Display) -> Self {
        Self { verdict: Verdict::Undecided, ..Self::holds(format!(": {why}"), &[]) }
    }
}

impl Outcome {
    pub fn new(method: Method, claim: &Arc<Claim>, finding: Finding, mut caveats: Caveats) -> Self {
        caveats.assumptions.extend(claim.assumptions.iter().map(|it| it.text.clone()));
        let name = claim.subject.name().to_owned();
        let (statement, claim) = (claim.statement.clone(), Some(claim.clone()));
        Self { name, method, statement, claim, finding, caveats, crossings: None }
    }

    /// Adds the account of the crossings. An unsound one is a fault, whatever else was found.
    pub fn with_structure(mut self, structure: &Structure) -> Self {
        let faults = structure.faults();
        if !faults.is_empty() && self.finding.verdict != Verdict::Refuted {
            let fault = Counterexample { fault: faults.join("; "), ..Counterexample::default() };
            self.finding = Finding::fails(": a crossing is unsound.".to_owned(), Vec::new(), fault);
        }
        let mut entries = Vec::new();
        for crossing in &structure.crossings {
            let kind = match &crossing.account {
                Account::Synchroniser => "synchroniser",
                Account::ResetSynchroniser => "reset synchroniser",
                Account::Qualified(_) => "qualified",
                Account::MemoryRead => "memory read",
                Account::Waived => {
                    let (from, to) = (quoted(&crossing.from), quoted(&crossing.to));
                    self.caveats
                        .assumptions
                        .push(format!("The waived crossing from {from} to {to} is safe."));
                    "waived"
                }
                Account::Fault(_) => "fault",
            };
            let [from_clock, to_clock] = crossing.clocks.map(|it| structure.domains.name_of(it));
            entries.push(json!({
                "from": crossing.from, "from_clock": from_clock, "to": crossing.to, "to_clock": to_clock,
                "bits": crossing.senders.len(), "stages": crossing.stages, "kind": kind,
                "reason": crossing.exemption().as_deref().or(crossing.fault()),
            }));
        }
        self.caveats.warnings.extend(structure.warnings.iter().cloned());
        Self { crossings: Some((structure.to_string(), entries.into())), ..self }
    }

    /// Adds what the exemptions take on trust, where no monitor judges what is read.
    pub fn trusting(mut self, structure: &Structure) -> Self {
        let assumption = |crossing: &Crossing| match (&crossing.account, quoted(&crossing.from)) {
            (Account::Qualified(by), from) => {
                Some(format!("{from} is steady whenever {} lets it through.", quoted(by)))
            }
            (Account::MemoryRead, from) => {
                Some(format!("No word of {from} is used while it is being written."))
            }
            _ => None,
        };
        let mut assumptions: Vec<String> =
            structure.crossings.iter().filter_map(assumption).collect();
        if !structure.crossings.is_empty() {
            assumptions.push("Each input is synchronous to the clocks that sample it.".to_owned());
        }
        self.caveats.add(Caveats { assumptions, ..Caveats::default() });
        self
    }

    pub fn verdict(&self) -> Verdict {
        self.finding.verdict
    }

    /// The verdict, in which a warning counts as a fault if `is_strict`.
    pub fn verdict_if(&self, is_strict: bool) -> Verdict {
        match self.verdict() {
            Verdict::Proved if is_strict && !self.caveats.warnings.is_empty() => Verdict::Refuted,
            verdict => verdict,
        }
    }

    fn verdict_word(&self) -> &'static str {
        match (self.verdict(), self.method) {
            (Verdict::Proved, Method::Check) => "PASS",
            (Verdict::Refuted, Method::Check) => "FAIL",
            (Verdict::Proved, Method::Proof) => "proved",
            (Verdict::Refuted, Method::Proof) => "refuted",
            (Verdict::Undecided, _) => "undecided",
        }
    }

    /// The report without its assumptions and warnings.
    pub fn grounds(&self) -> String {
        let Finding { headline, details, .. } = &self.finding;
        let lines = details.iter().flat_map(|it| it.lines()).map(|line| format!("\n  {line}"));
        let (name, crossings) =
            (self.name.escape_debug(), self.crossings.as_ref().map_or("", |it| &it.0));
        format!("{name}: {}{headline}{}{crossings}", self.verdict_word(), lines.collect::<String>())
    }

    pub fn to_json(&self) -> Value {
        let mut document = json!({
            "circuit": self.name,
            "verdict": self.verdict_word().to_lowercase(),
            "claim": self.statement,
            "observed": self.caveats.observed,
            "assumptions": self.caveats.assumptions,
            "warnings": self.caveats.warnings,
            "counterexample": self.finding.counterexample.as_ref().map(Counterexample::to_json),
            "report": self.grounds(),
        });
        if let Some((_, crossings)) = &self.crossings {
            document["crossings"] = crossings.clone();
        }
        document
    }
}

impl Counterexample {
    pub fn to_json(&self) -> Value {
        let words = |named: &[(String, Word)]| -> Map<_, _> {
            named.iter().map(|(name, word)| (name.clone(), word.to_string().into())).collect()
        };
        let cycle = |it: &Cycle| {
            let clocks: Vec<&String> = it.pulses.iter().filter(|it| it.1).map(|it| &it.0).collect();
            json!({"cycle": it.number, "clocks": clocks, "inputs": words(&it.inputs), "outputs": words(&it.outputs)})
        };
        json!({"fault": self.fault, "start": words(&self.start), "cycles": self.cycles.iter().map(cycle).collect::<Value>()})
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.grounds())?;
        let Caveats { observed, assumptions, .. } = &self.caveats;
        for (label, lines) in [("  Observed: ", observed), ("  Assumed: ", assumptions)] {
            let layout =
                textwrap::Options::new(LINE_WIDTH).initial_indent(label).subsequent_indent("    ");
            lines.iter().try_for_each(|it| write!(f, "\n{}", textwrap::fill(it, &layout)))?;
        }
        self.caveats.warnings.iter().try_for_each(|warning| write!(f, "\nwarning: {warning}"))
    }
}
