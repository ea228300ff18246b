//! The two-clock blocks.
//!
//! A FIFO is first given an invariant over the order of its pointers. Otherwise, and to find the
//! shortest run to a fault, every state is searched.

mod exhaustive;
mod one_word;
mod order;
mod ring;

use super::proof::{Limits, Stop};
use crate::spec::{Claim, CrossingMonitor, Finding};
pub(super) use exhaustive::search;

/// Up to this many words, searching every state is quick enough to be worth half of the time.
const SHALLOW: usize = 6;

pub(super) fn prove(
    claim: &Claim,
    monitor: &CrossingMonitor,
    limits: Limits,
) -> Result<Finding, Stop> {
    let Some(queue) = &monitor.queue else { return search(claim, monitor, limits) };
    let is_shallow = *queue.capacity.end() <= SHALLOW;
    match ring::prove(claim, monitor, queue, if is_shallow { limits.share(2) } else { limits }) {
        Ok(Some(finding)) => Ok(finding),
        Err(stop) if !is_shallow => Err(stop),
        _ => search(claim, monitor, limits),
    }
}
