//! The two-clock blocks.
//!
//! A builder's invariant is tried first. Otherwise several methods race. The search of every state
//! is the last resort, and also gives the shortest run to a fault.

mod exhaustive;
mod one_word;
mod order;
mod ring;

use super::proof::{Limits, Stop};
use super::race::Rival;
use super::safety;
use crate::spec::{Claim, CrossingMonitor, Finding};

/// The most that the methods with no shape are given, with memories as flip-flops.
const MOST_STATE_BITS: usize = 1 << 14;

pub(super) fn prove(
    claim: &Claim,
    monitor: &CrossingMonitor,
    limits: Limits,
) -> Result<Finding, Stop> {
    let is_small = exhaustive::suits(monitor);
    if !ring::suits(claim) {
        return match is_small || claim.model.state_bits() > MOST_STATE_BITS {
            true => search(claim, monitor, limits),
            false => safety::prove(claim, limits),
        };
    }
    let every_state = |limits| exhaustive::search(claim, monitor, limits).map(Some);
    let last_resort = is_small.then_some::<Rival<Finding>>(&every_state);
    Ok(ring::prove(claim, monitor, last_resort, limits)?.unwrap_or_else(too_large))
}

/// The shortest run to a fault.
pub(super) fn search(
    claim: &Claim,
    monitor: &CrossingMonitor,
    limits: Limits,
) -> Result<Finding, Stop> {
    match exhaustive::suits(monitor) {
        true => exhaustive::search(claim, monitor, limits),
        false => Ok(too_large()),
    }
}

/// The report is the same, whichever method has won.
fn proved(claim: &Claim) -> Finding {
    Finding::proved(claim, safety::METHOD)
}

fn too_large() -> Finding {
    Finding::undecided(
        "no invariant was found, and there are too many states to search: use `graysmith check`",
    )
}

#[cfg(test)]
mod tests;
