//! Checking a counter: its period or the start of it, its carry boundaries, and its controls.

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::driver::Driver;
use super::report::{Coverage, Failure};
use super::simulation::{Simulation, named_words};
use super::{Check, period};
use crate::circuits::counter::Meaning;
use crate::error::Result;
use crate::gray::Controls;
use crate::progress::Progress;
use crate::sim::engine::Lanes;
use crate::spec::CounterMonitor;
use crate::word::{Word, brief, power_of_two};

/// A period up to this long is counted straight through.
const LONGEST_UNSLICED: u64 = 1 << 12;
/// The gates to evaluate on a period that is too long, if there is no other way into it.
const WORK_FROM_RESET: u64 = 1 << 28;
/// How many counts a run takes on each side of a boundary, besides those that flags need.
const MARGIN: u64 = 64;
const RANDOM_CYCLES: u64 = 256;

/// `meanings` are a hint of what the flip-flops hold. A wrong one cannot make a bad counter pass
/// its period.
pub(super) fn check(
    check: &Check,
    simulation: &Simulation,
    monitor: &CounterMonitor,
    meanings: Option<&[Meaning]>,
) -> Result<Result<Coverage, Failure>> {
    let (driver, options) = (Driver::new(simulation, monitor, meanings), &monitor.options);
    let lanes = if driver.knows_states() { Lanes::COUNT } else { 1 };
    let work = driver.simulation.work * driver.directions().len();
    let is_exhaustive = check.affords(&options.period(), "cycles", lanes, work)?;
    Ok(exercise(&driver, is_exhaustive, check.seed))
}

fn exercise(driver: &Driver, is_exhaustive: bool, seed: u64) -> Result<Coverage, Failure> {
    let each_way = if driver.options.up_down { ", up and down," } else { "" };
    let mut details = Vec::new();
    let counted = match u64::try_from(driver.options.period()) {
        Ok(period) if is_exhaustive => {
            details.extend(whole_period(driver, period)?);
            format!("all {period} cycles of the period")
        }
        _ => {
            let cycles = start_of_period(driver)?;
            if driver.can_jump() {
                format!("{cycles} cycles from reset and every carry boundary")
            } else {
                details.push(format!(
                    "Not reached: the rest of the period, and any carry above bit {}. This counter \
                     has no load, and its flip-flops are not known. `graysmith prove` can cover them.",
                    cycles.ilog2()
                ));
                format!("{cycles} cycles from reset")
            }
        }
    };
    // A count that an assumption forbids is no count.
    let (is_exhaustive, counted) = match driver.simulation.has_skipped() {
        true => (false, "the counts that its assumptions allow".to_owned()),
        false => (is_exhaustive, counted),
    };
    let mut also = Vec::new();
    if driver.can_jump() {
        let how = if driver.knows_states() { "set state" } else { "load" };
        also.push(format!(
            "{} carry boundaries with and without stalls, from a {how}",
            boundaries(driver)?
        ));
    }
    random_controls(driver, seed)?;
    let controls: Vec<&str> =
        driver.simulation.claim.subject.inputs().map(|port| port.name.as_str()).collect();
    also.push(format!(
        "{} cycles of random {}",
        RANDOM_CYCLES * Lanes::COUNT as u64,
        controls.join(", ")
    ));
    details.insert(0, format!("Controls: {}.", also.join("; ")));
    Ok(Coverage {
        is_exhaustive,
        headline: format!("{counted}{each_way} match the generator."),
        details,
    })
}

/// Gives a note if it took the period in slices.
fn whole_period(driver: &Driver, period: u64) -> Result<Option<String>, Failure> {
    let mut slices = None;
    for &down in driver.directions() {
        if driver.knows_states() && period > LONGEST_UNSLICED {
            period::straight(driver, MARGIN, down)?;
            slices = Some(period::sliced(driver, period, down)?);
        } else {
            period::straight(driver, period + 1, down)?;
        }
    }
    Ok(slices.map(|slices| {
        format!("The period ran as {slices} slices, each ending in the whole state that the next began in.")
    }))
}

/// Gives the number of cycles.
fn start_of_period(driver: &Driver) -> Result<u64, Failure> {
    let affordable = 1 << (WORK_FROM_RESET / driver.simulation.work as u64).max(MARGIN).ilog2();
    let cycles = if driver.can_jump() { LONGEST_UNSLICED.min(affordable) } else { affordable };
    driver.directions().iter().try_for_each(|&down| period::straight(driver, cycles + 1, down))?;
    Ok(cycles)
}

/// Counts across the wrap, the middle or cut, and the first and last carry into each bit. Gives the
/// number of those.
fn boundaries(driver: &Driver) -> Result<usize, Failure> {
    let period = driver.options.period();
    let half = &period >> 1u8;
    let carries = (0..driver.options.width).map(power_of_two).take_while(|index| *index < half);
    let mut above: BTreeSet<BigUint> =
        carries.flat_map(|index| [&period - &index, index]).collect();
    above.extend([BigUint::ZERO, half]);
    let above = Vec::from_iter(above);

    let lead = MARGIN + 2 * (driver.lag + 1);
    let runs = driver.directions().iter().flat_map(|&down| [(down, false), (down, true)]);
    let jobs: Vec<_> =
        runs.flat_map(|run| above.chunks(Lanes::COUNT).map(move |it| (run, it))).collect();
    let progress = Progress::new("Checking", jobs.len() as u64);
    driver.simulation.run(jobs.len() as u64, |job, run| {
        let ((down, stalls), above) = jobs[job as usize];
        let starts: Vec<BigUint> = above.iter().map(|it| driver.advance(it, lead, !down)).collect();
        driver.reset(run);
        driver.jump(run, &starts);
        let inputs = [false, true]
            .map(|enable| driver.inputs(&Controls { enable, down, ..Controls::default() }));
        let pattern = if stalls { &inputs[..] } else { &inputs[1..] };
        let cycles = (lead + MARGIN) * pattern.len() as u64;
        for (cycle, inputs) in (0..cycles).zip(pattern.iter().cycle()) {
            if let Some(lane) = run.cycle(inputs) {
                let how = if stalls { "a stall before each count" } else { "no stall" };
                let name = format!("a run from index {}, with {how}", brief(&starts[lane]));
                return Err(run.failure(lane, cycle, name));
            }
        }
        progress.advance(1);
        Ok(())
    })?;
    Ok(above.len())
}

/// Starts at random places in the count if it can, so that a reset has high bits to clear.
fn random_controls(driver: &Driver, seed: u64) -> Result<(), Failure> {
    let (options, claim) = (driver.options, driver.simulation.claim);
    let outcome = driver.simulation.run(1, |_, run| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut starts = vec![options.init.clone(); Lanes::COUNT];
        driver.reset(run);
        if driver.can_jump() {
            starts.fill_with(|| Word::random(options.width, &mut rng).value() % options.period());
            driver.jump(run, &starts);
        }
        let mut inputs = driver.inputs(&Controls::default());
        let mut earlier = inputs.clone();
        for cycle in 0..RANDOM_CYCLES {
            std::mem::swap(&mut earlier, &mut inputs);
            driver.randomise(&mut inputs, &mut rng);
            if let Some(lane) = run.cycle(&inputs) {
                let name =
                    format!("a run from index {}, with random controls", brief(&starts[lane]));
                let earlier = (cycle > 0).then(|| named_words(claim, &earlier, lane));
                return Err(run.failure(lane, cycle, name).with(|shown| shown.earlier = earlier));
            }
        }
        Ok(())
    });
    outcome.map(drop)
}
