//! Counting from reset, either straight through or in slices side by side.
//!
//! A slice starts from what the flip-flops are meant to hold at its index, which is only a guess.
//! Each runs on until a little way into the next, where the guess has had time to settle, and
//! there the two must be in exactly the same state. The first starts from a real reset, so by
//! induction they are all parts of the one run from reset.

use super::count::Count;
use super::driver::Driver;
use super::report::Failure;
use super::simulation::{Run, in_lane};
use crate::sim::engine::Lanes;

/// A job is 512 slices of about this length, unless that makes too many jobs.
const SLICE_LENGTH: u64 = 1 << 17;
const MOST_JOBS: u64 = 1 << 10;

/// Counts for `cycles`, the same in every lane but for its state at power-up.
pub(super) fn straight(driver: &Driver, cycles: u64, down: bool) -> Result<(), Failure> {
    let count = Count::new(driver, down, cycles, 1);
    let job = |_, run: &mut Run| {
        driver.reset(run);
        count.run(run, 0..cycles, |_| 0)
    };
    driver.simulation.run(1, job).map(drop)
}

/// Counts for more than `period` cycles, and gives the number of slices.
pub(super) fn sliced(driver: &Driver, period: u64, down: bool) -> Result<u64, Failure> {
    let lanes = Lanes::COUNT as u64;
    let jobs = (period / lanes / SLICE_LENGTH).clamp(1, MOST_JOBS);
    let (length, overlap) = (period.div_ceil(jobs * lanes), driver.lag + 1);
    let count = Count::new(driver, down, overlap + length, jobs);

    let ends = driver.simulation.run(jobs, |job, run| {
        let first_cycle = |lane: usize| (job * lanes + lane as u64) * length;
        let index = |lane| driver.advance(&driver.options.init, first_cycle(lane), down);
        driver.reset(run);
        let after_reset = run.machine.state().to_vec();
        driver.jump(run, &(0..Lanes::COUNT).map(index).collect::<Vec<_>>());
        let is_real = Lanes::first(u64::from(job == 0));
        for (bit, real) in run.machine.state().iter_mut().zip(after_reset) {
            *bit = real & is_real | *bit & !is_real;
        }

        count.run(run, 0..overlap, first_cycle)?;
        let first = run.machine.state().to_vec();
        count.run(run, overlap..overlap + length, first_cycle)?;
        let last = run.machine.state().to_vec();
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
