//! Counting from reset, either straight through or in slices side by side.
//!
//! A slice starts from what the flip-flops are meant to hold at its index, which is only a guess.
//! Each runs on until a little way into the next, where the guess has had time to settle, and
//! there the two must be in exactly the same state. The first starts from a real reset, so by
//! induction they are all parts of the one run from reset.

use super::count::{Count, whole_state};
use super::report::Failure;
use super::rig::Pair;
use super::track::Track;
use crate::sim::engine::Lanes;

/// A job is 512 slices of about this length, unless that makes too many jobs.
const SLICE_LENGTH: u64 = 1 << 17;
const MOST_JOBS: u64 = 1 << 10;

/// Counts for `cycles`, the same in every lane.
pub(super) fn straight(track: &Track, cycles: u64, down: bool) -> Result<(), Failure> {
    let count = Count::new(track, down, cycles, 1);
    let job = |_, pair: &mut Pair| {
        track.reset(pair);
        count.run(pair, 0..cycles, |_| 0)
    };
    track.rig.run(1, job).map(drop)
}

/// Counts for more than `period` cycles, and gives the number of slices.
pub(super) fn sliced(track: &Track, period: u64, down: bool) -> Result<u64, Failure> {
    let lanes = Lanes::COUNT as u64;
    let jobs = (period / lanes / SLICE_LENGTH).clamp(1, MOST_JOBS);
    let (length, overlap) = (period.div_ceil(jobs * lanes), track.lag + 1);
    let count = Count::new(track, down, overlap + length, jobs);

    let ends = track.rig.run(jobs, |job, pair| {
        let first_cycle = |lane: usize| (job * lanes + lane as u64) * length;
        let index = |lane| track.advance(&track.options.init, first_cycle(lane), down);
        track.reset(pair);
        let after_reset = pair.circuit.state().to_vec();
        track.jump(pair, &(0..Lanes::COUNT).map(index).collect::<Vec<_>>());
        let is_real = Lanes::first(u64::from(job == 0));
        for (bit, real) in pair.circuit.state().iter_mut().zip(after_reset) {
            *bit = real & is_real | *bit & !is_real;
        }

        count.run(pair, 0..overlap, first_cycle)?;
        let first = whole_state(pair);
        count.run(pair, overlap..overlap + length, first_cycle)?;
        let last = whole_state(pair);
        let joins = |&lane: &usize| {
            last.iter().zip(&first).all(|(last, first)| last.lane(lane - 1) == first.lane(lane))
        };
        match (1..Lanes::COUNT).find(|lane| !joins(lane)) {
            Some(lane) => Err(Failure::Unjoined(first_cycle(lane) + overlap)),
            None => Ok([in_lane(&first, 0), in_lane(&last, Lanes::COUNT - 1)]),
        }
    })?;
    match (1..ends.len()).find(|&job| ends[job - 1][1] != ends[job][0]) {
        Some(job) => Err(Failure::Unjoined(job as u64 * lanes * length + overlap)),
        None => Ok(jobs * lanes),
    }
}

fn in_lane(state: &[Lanes], lane: usize) -> Vec<bool> {
    state.iter().map(|bit| bit.lane(lane)).collect()
}
