//! What to check, and how much work that may take.

use num_bigint::BigUint;

use super::report::{Coverage, Failure, Report};
use super::simulation::Simulation;
use super::{converter, counter, crossing};
use crate::circuits::Circuit;
use crate::error::{Error, Result};
use crate::netlist::Netlist;
use crate::sim::Simulator;
use crate::spec::script;
use crate::spec::{Claim, Counterexample, Finding, Method, Outcome, Shape, Subject, assignments};
use crate::word::brief;

// Work is counted in gates evaluated on one vector of lanes, so that a report is the same on every
// machine. A core with AVX-512 does about 2^32 a second.
const DEFAULT_WORK: u64 = 1 << 32;
const MOST_WORK: u64 = 1 << 45;
const WIDEST_DEFAULT: u64 = 32;

/// How to check a netlist. It is exhaustive where that takes seconds, and else it samples.
#[derive(Clone, Debug)]
pub struct Check {
    pub(super) full: bool,
    pub(super) transfers: Option<u64>,
    pub(super) seed: u64,
    pub(super) threads: usize,
}

impl Default for Check {
    fn default() -> Self {
        Self::new()
    }
}

impl Check {
    /// A check with the seed 1, on every core.
    pub fn new() -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self { full: false, transfers: None, seed: 1, threads }
    }

    /// Insists on every input, or on the whole period.
    pub fn full(self, full: bool) -> Self {
        Self { full, ..self }
    }

    /// Sets the seed of the random inputs.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets how many words or counts go through a two-clock block.
    pub fn transfers(self, transfers: u64) -> Self {
        Self { transfers: Some(transfers), ..self }
    }

    /// Sets the number of threads, which makes no difference to the report.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Compares `netlist` with the behaviour that `circuit` describes.
    ///
    /// # Errors
    /// If `circuit` is not valid, if `netlist` does not have its ports, or if a
    /// [`full`](Self::full) check would take many hours or more.
    pub fn run(&self, netlist: &Netlist, circuit: &Circuit) -> Result<Report> {
        self.judge(&Subject::new(netlist.clone(), circuit.clone())?).map(Report)
    }

    pub(crate) fn judge(&self, subject: &Subject) -> Result<Outcome> {
        subject.judge(Method::Check, None, |claim, _| match &claim.shape {
            Shape::Crossing(monitor) => crossing::check(self, claim, monitor),
            _ => self.one_clock(claim, &subject.circuit),
        })
    }

    fn one_clock(&self, claim: &Claim, circuit: &Circuit) -> Result<Finding> {
        let simulation = Simulation::new(claim, self.threads, self.seed)?;
        let (result, suits_script): (Result<Coverage, Failure>, _) = match &claim.shape {
            Shape::Converter { latency } => (
                converter::check(self, &simulation, *latency)?,
                *latency == 0 || matches!(circuit, Circuit::Decoder(_)),
            ),
            Shape::Counter(monitor) => {
                let (pattern, hints) = monitor.options.build_with_meanings()?;
                let is_prompt = monitor.trail.stages == 0;
                let hints = (is_prompt && *claim.subject == pattern).then_some(&hints[..]);
                (
                    counter::check(self, &simulation, monitor, hints)?,
                    is_prompt && monitor.reset_edges <= 1 && !monitor.overlooks_reset,
                )
            }
            _ => unreachable!("no other claim is simulated"),
        };
        let mut coverage = match result {
            Ok(coverage) if claim.is_constrained() && !simulation.has_worked() => {
                return match (&claim.shape, coverage.is_exhaustive) {
                    (Shape::Converter { .. }, false) => Ok(Finding::undecided(
                        "no input in the sample keeps the assumptions: use `graysmith prove`",
                    )),
                    _ => Err(claim.contradiction("simulated run")),
                };
            }
            Ok(coverage) => coverage,
            Err(failure) => return Ok(failure.into()),
        };
        if simulation.has_skipped() {
            if let Some(occasion) = simulation.missed_occasion() {
                return Ok(Finding::undecided(occasion.missed()));
            }
            coverage
                .details
                .push("The cycles that an assumption rules out were skipped.".to_owned());
        }
        let by_generator = (suits_script && !claim.is_constrained())
            .then(|| against_generator(&claim.subject, circuit));
        Ok(by_generator.flatten().unwrap_or_else(|| coverage.into()))
    }

    /// Whether to go through all `count` cases, at `work` gates for every `lanes` of them.
    pub(super) fn affords(
        &self,
        count: &BigUint,
        cases: &str,
        lanes: usize,
        work: usize,
    ) -> Result<bool> {
        let total = count * work / lanes;
        if self.full && total > MOST_WORK.into() {
            return Err(Error::invalid(format!(
                "--full would simulate {} {cases}, which takes too long: drop it to sample, or \
                 use `graysmith prove`",
                brief(count)
            )));
        }
        Ok(self.full || (total <= DEFAULT_WORK.into() && (count - 1u8).bits() <= WIDEST_DEFAULT))
    }
}

/// Plays the testbench's script on the reference evaluator, and gives its first mismatch. Its words
/// are from the generator that makes `codes`, which shares nothing with a claim's monitors.
pub(super) fn against_generator(netlist: &Netlist, circuit: &Circuit) -> Option<Finding> {
    let mut sim = Simulator::new(netlist);
    for (cycle, row) in script::for_circuit(circuit, netlist).rows.into_iter().enumerate() {
        netlist.inputs().zip(&row.inputs).for_each(|(port, value)| sim.set_port(port, value));
        for ((port, actual), expected) in netlist.outputs().zip(sim.outputs()).zip(row.expected) {
            if let Some(expected) = expected.filter(|it| it.value != actual) {
                let inputs: Vec<_> =
                    netlist.inputs().map(|it| it.name.clone()).zip(row.inputs).collect();
                let fault = format!(
                    "in cycle {cycle} of the testbench's script, with {}, {} is {actual}, but the generator gives {}",
                    assignments(&inputs),
                    port.name,
                    expected.value
                );
                return Some(Finding::fails_by(Counterexample { fault, ..Default::default() }));
            }
        }
        sim.step();
    }
    None
}
