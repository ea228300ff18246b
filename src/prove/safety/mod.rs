//! Whether any run of a [`System`] leads to a fault, with no shape to go by.
//!
//! No one method suits every system, so five [`race`]: random simulation, bounded search, decision
//! diagrams, property-directed reachability, and the merging of equal signals. When merging has
//! made the system smaller, all start again on that.
//!
//! The answer does not depend on who wins. Of all the shortest runs it is the *least*: the one with
//! a 0 at the first place where two differ, reading the start and then each step's inputs.

mod bounded;
mod diagrams;
mod merge;
mod part;
mod pdr;
mod random;
#[cfg(test)]
mod tests;

use std::time::Duration;

use super::order::bit_of_each_source;
use super::proof::{Limits, Stop};
use super::race::race;
use super::refutation::refute_by;
use super::system::{Run, System};
use crate::spec::{Claim, Finding, Shape};
use part::Part;

pub(super) const METHOD: &str = "showed that no state that it can reach leads to a fault";
/// The time to look for the shortest run, once some run is known.
const TIME_TO_SHORTEN: Duration = Duration::from_secs(10);

pub(super) fn prove(claim: &Claim, limits: Limits) -> Result<Finding, Stop> {
    let (system, order) = (System::of(claim), bit_of_each_source(claim));
    let run = match claim.shape {
        Shape::Possibility => decide(&system, &order, Duration::ZERO, limits)?,
        _ => find_run(&system, &order, limits)?,
    };
    Ok(match run {
        None => Finding::proved(claim, METHOD),
        Some(run) => refute_by(claim, run),
    })
}

/// The shortest run to a fault. With no state it is the smallest input, read as one number whose
/// most significant port is the first.
pub(super) fn least_fault(claim: &Claim, limits: Limits) -> Result<Finding, Stop> {
    if claim.subject.is_sequential() {
        return prove(claim, limits);
    }
    let mut ranking = Vec::new();
    for port in claim.model.inputs() {
        ranking.extend((ranking.len()..ranking.len() + port.width()).rev());
    }
    Ok(match bounded::least_inputs(&System::of(claim), &ranking, limits)? {
        None => Finding::proved(claim, METHOD),
        Some(run) => refute_by(claim, run),
    })
}

/// A run to a fault, or `None` if the system is safe. `order` may be empty, or have a key for each
/// source: in a decision diagram, those with like keys stand together.
pub(super) fn find_run(
    system: &System,
    order: &[usize],
    limits: Limits,
) -> Result<Option<Run>, Stop> {
    decide(system, order, TIME_TO_SHORTEN, limits)
}

/// `patience` is the time for making a run the shortest.
fn decide(
    system: &System,
    order: &[usize],
    patience: Duration,
    limits: Limits,
) -> Result<Option<Run>, Stop> {
    enum News {
        Verdict(Option<Run>),
        Smaller(Part),
    }
    let mut part = Part::of(system, order);
    while !part.is_plainly_safe() {
        let searches = |within: Limits| {
            let system = &part.system;
            race(
                Limits { megabytes: limits.megabytes - limits.megabytes / 5, ..within },
                &[
                    &|limits| Ok(bounded::search(system, usize::MAX, limits)?.map(Some)),
                    &|limits| Ok(random::search(system, limits)?.map(Some)),
                    &|limits| pdr::search(system, limits),
                    &|limits| diagrams::search(&part, limits).map(Some),
                ],
            )
        };
        // Merging ends by itself, and helps all the others. So it gets half of the time.
        let news = race(
            limits,
            &[
                &|within| {
                    let limits = Limits { megabytes: limits.megabytes / 5, ..within };
                    Ok(merge::shrink(&part, limits)?.map(News::Smaller))
                },
                &|within| Ok(searches(within)?.map(News::Verdict)),
            ],
        )?;
        match news.expect("the diagrams end in a verdict, or at a limit") {
            News::Smaller(smaller) => part = smaller,
            News::Verdict(run) => {
                let limits = limits.share(2).at_most(patience);
                return Ok(run.map(|run| part.widen(system, &shorten(&part, run, limits))));
            }
        }
    }
    Ok(None)
}

fn shorten(part: &Part, run: Run, limits: Limits) -> Run {
    if run.is_shortest {
        return run;
    }
    let shortest = race(
        limits,
        &[&|limits| bounded::search(&part.system, run.steps.len(), limits), &|limits| {
            diagrams::search(part, limits)
        }],
    );
    shortest.ok().flatten().unwrap_or(run)
}

/// What property-directed reachability alone makes of `system`, if anything. It takes little
/// memory, and can be stopped at any moment.
pub(super) fn by_clauses(system: &System, limits: Limits) -> Result<Option<Option<Run>>, Stop> {
    let part = Part::of(system, &[]);
    let found = pdr::search(&part.system, limits)?;
    Ok(found.map(|run| run.map(|run| part.widen(system, &run))))
}
