//! Counters follow their sequence for ever, from reset, under any controls.
//!
//! A builder's hints are tried first. If they do not hold, or there are none, the prover works out
//! for itself which states go with each count.

mod controls;
mod discover;
mod hinted;
mod refute;

use super::bdd::{Bdds, functions};
use super::proof::{Limits, Stop};
use crate::circuits::Counter;
use crate::netlist::Logic;
use crate::spec::{Arithmetic, Claim, CounterMonitor, Finding, Sequence};

pub(super) fn prove(
    claim: &Claim,
    monitor: &CounterMonitor,
    limits: Limits,
) -> Result<Finding, Stop> {
    if !steps_flip_one_bit(&monitor.options, limits)? {
        let why =
            "a step of the specification flips more than one bit, which is a fault in graysmith";
        return Ok(Finding::undecided(why));
    }
    let hints =
        monitor.options.build_with_meanings().map(|(_, meanings)| meanings).unwrap_or_default();
    if hinted::is_inductive(claim, monitor, &hints, limits)? {
        return Ok(Finding::proved(claim, "checked the builder's invariant by induction"));
    }
    discover::prove(claim, monitor, limits)
}

/// The specification's own guarantee, which a circuit that follows it then shares: from every
/// position and in each direction, a step flips exactly one bit.
fn steps_flip_one_bit(options: &Counter, limits: Limits) -> Result<bool, Stop> {
    let bdds = &mut Bdds::new(limits)?;
    let (counts, down) = (bdds.constant(true), bdds.variables(&[()]).remove(0).bdd);
    let position = functions(&bdds.variables(&(0..options.width).rev().collect::<Vec<_>>()));
    let next = Sequence::new(options).next(bdds, &position, &counts, &down);
    let (before, after) = (bdds.gray_of(&position), bdds.gray_of(&next));
    let [some, several] = bdds.flips(&before, &after);
    let fine = bdds.without(&some, &several);
    let wrong = bdds.not(&fine);
    bdds.is_empty(&wrong)
}
