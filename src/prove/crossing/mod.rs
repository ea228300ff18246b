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

/// Up to this many words, or bits of a count, searching every state is quick enough to be worth half of the time.
const SHALLOW: usize = 6;

pub(super) fn prove(
    claim: &Claim,
    monitor: &CrossingMonitor,
    limits: Limits,
) -> Result<Finding, Stop> {
    let is_shallow = match &monitor.queue {
        Some(queue) => *queue.capacity.end() <= SHALLOW,
        None => monitor.counts[0].len() <= SHALLOW,
    };
    match ring::prove(claim, monitor, if is_shallow { limits.share(2) } else { limits }) {
        Ok(Some(finding)) => Ok(finding),
        Err(stop) if !is_shallow => Err(stop),
        _ => search(claim, monitor, limits),
    }
}
