//! A two-clock block whose counts chase each other round a ring, by an invariant over their order.

mod atoms;
mod count;
mod guess;
mod hinted;
mod hunt;
mod layout;
mod model;
mod origin;
mod traffic;
mod twins;
mod variables;
mod words;

use std::sync::{Mutex, mpsc};

use crate::netlist::Edge;
use crate::prove::bdd::Bdds;
use crate::prove::induction::Learner;
use crate::prove::proof::{Limits, Stop};
use crate::prove::race::{Rival, race};
use crate::prove::safety;
use crate::prove::system::Run;
use crate::spec::{Claim, CrossingMonitor, Finding, Verdict};
pub(super) use hinted::is_inductive;
use model::{Reduced, reduce};
use traffic::Halt;
use words::Rests;

/// The most atoms in a clause, at each try.
const CLAUSE_LENGTHS: [usize; 2] = [4, 6];
/// The methods with no diagrams get one part in this many.
const SPARE_MEMORY_PARTS: usize = 6;

/// A row that is not watched reads as one value in a step, but a falling edge could see another.
pub(super) fn suits(claim: &Claim) -> bool {
    claim.model.flip_flops().all(|(_, cell)| cell.edge == Edge::Rising)
}

/// A verdict from the claim with one word watched. If the builder's invariant gives none, guessing
/// one is the likeliest way, so it has half of the cores and most of the memory. A `last_resort`
/// takes its place after half of the time. They do not race, since an operation on a diagram cannot
/// be interrupted.
pub(super) fn prove(
    claim: &Claim,
    monitor: &CrossingMonitor,
    last_resort: Option<Rival<Finding>>,
    limits: Limits,
) -> Result<Option<Finding>, Stop> {
    let (suspects, to_visit) = mpsc::channel();
    if is_inductive(claim, monitor, suspects.clone(), limits.share(2)).unwrap_or(false) {
        return Ok(Some(Finding::proved(claim, "checked the builder's invariant by induction")));
    }
    let mut reduced = reduce(claim, monitor, &[]);
    let rests = Rests::new(&reduced.system, &reduced.layout, limits)?;
    let is_gray = rests.gray_addresses(&reduced.layout);
    if is_gray.contains(&true) {
        reduced = reduce(claim, monitor, &is_gray);
    }
    let Reduced { system, layout, .. } = &reduced;
    let to_visit = Mutex::new(to_visit);

    let by_guessing = |limits: Limits| {
        let (words, mut system) = (rests.words(system, layout), system.clone());
        let (atoms, samples) = match guess::guess(&mut system, layout, words.clone(), limits) {
            Ok(guess) => guess,
            Err(Halt::Stop(stop)) => return Err(stop),
            Err(Halt::Fault(run)) => return Ok(refutation(claim, &reduced, &run)),
        };
        let bdds = &mut Bdds::new(limits)?;
        let space = variables::by_word(bdds, &system, layout, &words, &rests.state());
        let mut learner = Learner::new(&system, &atoms, bdds, space).reporting_to(suspects.clone());
        for longest in CLAUSE_LENGTHS {
            if learner.is_safe(samples.clone(), longest)? {
                return Ok(Some(super::proved(claim)));
            }
        }
        Ok(None)
    };
    let by_hunting = |limits| {
        let suspects = to_visit.lock().expect("no other takes it");
        hunt::hunt(system, layout, &suspects, |run| refutation(claim, &reduced, run), limits)
            .map(Some)
    };
    let by_clauses = |limits| {
        Ok(match safety::by_clauses(system, limits)? {
            Some(None) => Some(super::proved(claim)),
            found => found.flatten().and_then(|run| refutation(claim, &reduced, &run)),
        })
    };
    let spare = limits.megabytes / SPARE_MEMORY_PARTS;
    let with_diagrams = |within: Limits| {
        let limits = Limits { megabytes: limits.megabytes - spare, ..within };
        let Some(last_resort) = last_resort else { return by_guessing(limits) };
        match by_guessing(limits.share(2)) {
            Ok(Some(finding)) => Ok(Some(finding)),
            _ => last_resort(limits),
        }
    };
    let without = |within| race(Limits { megabytes: spare, ..within }, &[&by_hunting, &by_clauses]);
    race(limits, &[&with_diagrams, &without])
}

/// There is none if the run needs a row that is not watched to hold what it cannot.
fn refutation(claim: &Claim, reduced: &Reduced, run: &Run) -> Option<Finding> {
    Some(reduced.origin.replay(claim, run)).filter(|it| it.verdict == Verdict::Refuted)
}
