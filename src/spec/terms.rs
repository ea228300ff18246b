//! The terms that a subject is held to.
//!
//! The strict ones are those of the built-in. A circuit that fails on them may still be right with
//! a longer reset, with its power-up values, with slower flags or with more words. So it is tried again on lenient
//! terms. If it holds there, they are drawn tight again, and what it needed becomes a warning.

use super::reset::{LONGEST_RESET, Restored, allowed_edges};
use super::subject::Subject;
use super::warnings::register_names;
use super::{Counterexample, Finding, Verdict};
use crate::circuits::Circuit;
use crate::error::Result;
use crate::netlist::Net;
use crate::text::counted;

/// No FIFO is granted slower flags.
const LONGEST_LATENCY: usize = 32;
/// Simulating with unknowns can miss what a longer reset decides, so this much is always tried.
const SHORTEST_LENIENT_RESET: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Terms {
    /// The edges that a reset lasts, or with two clocks the rounds.
    pub reset_edges: usize,
    pub trusts_power_up: bool,
    /// The edges within which a FIFO's flags catch up, or the more that a synchroniser takes to wake.
    pub latency: usize,
    /// The most that a FIFO holds.
    pub most_words: usize,
}

/// A finding, with the terms and the claim that it is on.
pub(super) struct Trial<C> {
    pub terms: Terms,
    pub claim: C,
    pub finding: Finding,
}

/// What a subject's reset leaves open.
pub(super) struct Leeway {
    strict: Terms,
    lenient: Terms,
    /// The flip-flops behind the outputs that no reset decides.
    unrestored: Vec<Net>,
}

impl Leeway {
    pub fn new(subject: &Subject, strict: Terms) -> Self {
        let (netlist, resets) = (&subject.netlist, subject.resets());
        let restored = Restored::by(netlist, &resets, LONGEST_RESET);
        // A longer reset is no excuse for an assertion, so its own flip-flops do not count.
        let matters = netlist.cone(netlist.output_nets());
        let slices = netlist.slices(netlist.input("wr_data").map_or(&[], |port| &port.nets));
        let open = |state: &[Option<bool>]| -> Vec<Net> {
            let unknown =
                netlist.flip_flops().zip(state).filter(|it| it.1.is_none()).map(|it| it.0.0);
            unknown.filter(|net| matters[net.index()] && slices[net.index()] == 0).collect()
        };
        let is_prompt = resets.is_empty() || open(&restored.after_one_edge).is_empty();
        let mut is_decided = restored.after_one_edge.iter().map(Option::is_some);
        let has_power_up =
            netlist.power_up_state().any(|it| !is_decided.next().unwrap_or(false) && it.is_some());
        let reset_edges = if is_prompt { 1 } else { restored.edges.max(SHORTEST_LENIENT_RESET) };
        let lenient = Terms {
            reset_edges: allowed_edges(netlist, &resets, reset_edges).max(1),
            trusts_power_up: strict.trusts_power_up || has_power_up,
            most_words: subject.contract.queueing.storage.max(strict.most_words),
            latency: match subject.contract.queueing.is_latency_stated {
                true => strict.latency,
                false => strict.latency.max(LONGEST_LATENCY),
            },
        };
        Self { strict, lenient, unrestored: open(&restored.in_the_end) }
    }

    /// Terms that could excuse `fault`, if there are any beyond `terms`.
    fn loosened(&self, terms: Terms, fault: &Counterexample) -> Option<Terms> {
        let latency = if fault.is_overdue { self.lenient.latency } else { terms.latency };
        let most_words = if fault.is_overflow { self.lenient.most_words } else { terms.most_words };
        Some(Terms { latency, most_words, ..self.lenient }).filter(|looser| *looser != terms)
    }

    /// From a trial that failed, to one on the strictest terms that hold, or
    /// else to one that fails on the most lenient.
    pub fn settle<C>(
        &self,
        mut best: Trial<C>,
        mut attempt: impl FnMut(Terms) -> Result<Trial<C>>,
    ) -> Result<Trial<C>> {
        let (first, mut failed, mut shortest) = (best.terms, Vec::new(), None);
        while let Some(looser) =
            best.finding.counterexample.as_ref().and_then(|it| self.loosened(best.terms, it))
        {
            failed.push(best.terms);
            let trial = attempt(looser)?;
            let earlier = std::mem::replace(&mut best, trial);
            shortest = shortest.or(Some(earlier));
        }
        if best.finding.verdict != Verdict::Proved {
            // The same fault is easier to follow without a long reset before it.
            let fault = |it: &Trial<C>| {
                let example = it.finding.counterexample.as_ref();
                (it.terms.trusts_power_up, example.map(|it| it.fault.clone()))
            };
            return Ok(shortest.filter(|it| fault(it) == fault(&best)).unwrap_or(best));
        }
        type Dial = (fn(&Terms) -> usize, fn(&mut Terms, usize));
        let dials: [Dial; 4] = [
            (|it| it.most_words, |it, value| it.most_words = value),
            (|it| it.trusts_power_up.into(), |it, value| it.trusts_power_up = value == 1),
            (|it| it.reset_edges, |it, value| it.reset_edges = value),
            (|it| it.latency, |it, value| it.latency = value),
        ];
        for (read, set) in dials {
            let mut least = read(&first);
            while least < read(&best.terms) {
                // Most designs need little more than the strict terms.
                let (value, mut terms) = (least + (read(&best.terms) - least) / 4, best.terms);
                set(&mut terms, value);
                let trial = (!failed.contains(&terms)).then(|| attempt(terms)).transpose()?;
                match trial.filter(|it| it.finding.verdict == Verdict::Proved) {
                    Some(trial) => best = trial,
                    None => least = value + 1,
                }
            }
        }
        Ok(best)
    }

    /// What a verdict on `terms` leans on, or what may be behind a failure.
    pub fn warnings(&self, subject: &Subject, terms: Terms, verdict: Verdict) -> Vec<String> {
        let (netlist, has_reset, mut warnings) =
            (&subject.netlist, !subject.resets().is_empty(), Vec::new());
        let has_power_up =
            |net: &Net| netlist.flip_flop(*net).is_some_and(|it| it.power_up.is_some());
        let (preset, open): (Vec<Net>, Vec<Net>) =
            self.unrestored.iter().copied().partition(has_power_up);
        if verdict == Verdict::Refuted {
            if has_reset && !self.unrestored.is_empty() {
                warnings.push(format!(
                    "reset does not restore {}",
                    register_names(netlist, &self.unrestored)
                ));
            } else if self.strict.trusts_power_up && !open.is_empty() {
                warnings.push(format!(
                    "there is no reset and no power-up value for {}",
                    register_names(netlist, &open)
                ));
            }
            return warnings;
        }
        if terms.trusts_power_up != self.strict.trusts_power_up {
            let names = if preset.is_empty() {
                "its storage or of an assertion's state".to_owned()
            } else {
                register_names(netlist, &preset)
            };
            warnings.push(match subject.has_idle_reset {
                true => format!("it leans on what a first reset, or power-up, leaves in {names}"),
                false => format!(
                    "it leans on the power-up value of {names}, which reset does not restore: \
                     it can fail where flip-flops power up at random, as in an ASIC"
                ),
            });
        }
        if terms.reset_edges > 1 {
            let edges = terms.reset_edges;
            warnings.push(match netlist.clocks().count() {
                1 => format!("it needs reset held for {edges} edges: one is not enough"),
                _ => format!(
                    "it needs reset held for {edges} edges of each clock, in turn: {} periods of \
                     the slower clock are enough",
                    edges + 1
                ),
            });
        }
        if terms.most_words > self.strict.most_words {
            let (found, usual) = (terms.most_words, self.strict.most_words);
            warnings
                .push(format!("it can hold {found} words, though it takes only {usual} at first"));
        }
        if terms.latency > self.strict.latency {
            let (found, usual) = (terms.latency, self.strict.latency);
            warnings.push(match subject.circuit {
                Circuit::Fifo(_) => format!(
                    "its flags can take up to {found} edges to catch up, though {usual} are \
                     enough at first"
                ),
                _ => format!(
                    "after its reset, the count that has crossed stays 0 for up to {} more than its stages account for",
                    counted(found, "edge")
                ),
            });
        }
        warnings
    }
}
