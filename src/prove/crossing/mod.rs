//! The two-clock blocks.
//!
//! Each is first given an invariant over the order of its counts. Otherwise, and to find the
//! shortest run to a fault, every state is searched.

mod exhaustive;
mod one_word;
mod order;
mod ring;

use super::proof::{Limits, Stop};
use crate::spec::{Claim, CrossingMonitor, Finding};
pub(super) use exhaustive::search;

pub(super) fn prove(
    claim: &Claim,
    monitor: &CrossingMonitor,
    limits: Limits,
) -> Result<Finding, Stop> {
    let can_search = exhaustive::limit_passed_by(&monitor.circuit).is_none();
    match ring::prove(claim, monitor, if can_search { limits.share(2) } else { limits }) {
        Ok(Some(finding)) => Ok(finding),
        Err(stop) if !can_search => Err(stop),
        _ => search(claim, monitor, limits),
    }
}
