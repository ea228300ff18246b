//! Checking a counter: its period or the start of it, its carry boundaries, and its controls.

use std::collections::BTreeSet;

use num_bigint::BigUint;

use super::report::{Failure, Findings};
use super::rig::words;
use super::track::Track;
use super::{Check, period};
use crate::circuits::Counter;
use crate::circuits::counter::Meaning;
use crate::error::Result;
use crate::gray::Controls;
use crate::netlist::Netlist;
use crate::progress::Progress;
use crate::sim::engine::Lanes;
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
    netlist: &Netlist,
    options: &Counter,
    meanings: Option<Vec<Meaning>>,
) -> Result<Result<Findings, Failure>> {
    let track = Track::new(netlist, options, meanings.as_deref(), check.threads);
    let lanes = if track.knows_states() { Lanes::COUNT } else { 1 };
    let work = track.rig.work * track.directions().len();
    let is_exhaustive = check.affords(&options.period(), "cycles", lanes, work)?;
    Ok(exercise(&track, is_exhaustive, check.seed))
}

fn exercise(track: &Track, is_exhaustive: bool, seed: u64) -> Result<Findings, Failure> {
    let each_way = if track.options.up_down { ", up and down," } else { "" };
    let mut details = Vec::new();
    let counted = match u64::try_from(track.options.period()) {
        Ok(period) if is_exhaustive => {
            details.extend(whole_period(track, period)?);
            format!("all {period} cycles of the period")
        }
        _ => {
            let cycles = start_of_period(track)?;
            if track.can_jump() {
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
    let mut also = Vec::new();
    if track.can_jump() {
        let how = if track.knows_states() { "set state" } else { "load" };
        also.push(format!(
            "{} carry boundaries with and without stalls, from a {how}",
            boundaries(track)?
        ));
    }
    random_controls(track, seed)?;
    let controls: Vec<&str> = track.rig.netlist.inputs().map(|port| port.name.as_str()).collect();
    also.push(format!(
        "{} cycles of random {}",
        RANDOM_CYCLES * Lanes::COUNT as u64,
        controls.join(", ")
    ));
    details.insert(0, format!("Controls: {}.", also.join("; ")));
    Ok(Findings {
        is_exhaustive,
        headline: format!("{counted}{each_way} match the generator."),
        details,
    })
}

/// Gives a note if it took the period in slices.
fn whole_period(track: &Track, period: u64) -> Result<Option<String>, Failure> {
    let mut slices = None;
    for &down in track.directions() {
        if track.knows_states() && period > LONGEST_UNSLICED {
            slices = Some(period::sliced(track, period, down)?);
        } else {
            period::straight(track, period + 1, down)?;
        }
    }
    Ok(slices.map(|slices| {
        format!("The period ran as {slices} slices, each ending in the whole state that the next began in.")
    }))
}

/// Gives the number of cycles.
fn start_of_period(track: &Track) -> Result<u64, Failure> {
    let affordable = 1 << (WORK_FROM_RESET / track.rig.work as u64).max(MARGIN).ilog2();
    let cycles = if track.can_jump() { LONGEST_UNSLICED.min(affordable) } else { affordable };
    track.directions().iter().try_for_each(|&down| period::straight(track, cycles + 1, down))?;
    Ok(cycles)
}

/// Counts across the wrap, the middle or cut, and the first and last carry into each bit. Gives the
/// number of those.
fn boundaries(track: &Track) -> Result<usize, Failure> {
    let period = track.options.period();
    let half = &period >> 1u8;
    let carries = (0..track.options.width).map(power_of_two).take_while(|index| *index < half);
    let mut above: BTreeSet<BigUint> =
        carries.flat_map(|index| [&period - &index, index]).collect();
    above.extend([BigUint::ZERO, half]);
    let above = Vec::from_iter(above);

    let lead = MARGIN + 2 * (track.lag + 1);
    let runs = track.directions().iter().flat_map(|&down| [(down, false), (down, true)]);
    let jobs: Vec<_> =
        runs.flat_map(|run| above.chunks(Lanes::COUNT).map(move |it| (run, it))).collect();
    let progress = Progress::new("Checking", jobs.len() as u64);
    track.rig.run(jobs.len() as u64, |job, pair| {
        let ((down, stalls), above) = jobs[job as usize];
        let starts: Vec<BigUint> = above.iter().map(|it| track.advance(it, lead, !down)).collect();
        track.jump(pair, &starts);
        let inputs = [false, true]
            .map(|enable| track.inputs(&Controls { enable, down, ..Controls::default() }));
        let pattern = if stalls { &inputs[..] } else { &inputs[1..] };
        let cycles = (lead + MARGIN) * pattern.len() as u64;
        for (cycle, inputs) in (0..cycles).zip(pattern.iter().cycle()) {
            if let Some(lane) = pair.cycle(inputs) {
                let how = if stalls { "a stall before each count" } else { "no stall" };
                let run = format!("a run from index {}, with {how}", brief(&starts[lane]));
                return Err(pair.mismatch(lane, cycle, inputs).during(run));
            }
        }
        progress.advance(1);
        Ok(())
    })?;
    Ok(above.len())
}

/// Starts at random places in the count if it can, so that a reset has high bits to clear.
fn random_controls(track: &Track, seed: u64) -> Result<(), Failure> {
    let (options, netlist) = (track.options, track.rig.netlist);
    let outcome = track.rig.run(1, |_, pair| {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut starts = vec![options.init.clone(); Lanes::COUNT];
        track.reset(pair);
        if track.can_jump() {
            starts.fill_with(|| Word::random(options.width, &mut rng).value() % options.period());
            track.jump(pair, &starts);
        }
        let mut inputs = track.inputs(&Controls::default());
        let mut earlier = inputs.clone();
        for cycle in 0..RANDOM_CYCLES {
            std::mem::swap(&mut earlier, &mut inputs);
            track.randomise(&mut inputs, &mut rng);
            if let Some(lane) = pair.cycle(&inputs) {
                let run =
                    format!("a run from index {}, with random controls", brief(&starts[lane]));
                let earlier = words(netlist.inputs(), &earlier, lane);
                return Err(pair
                    .mismatch(lane, cycle, &inputs)
                    .during(run)
                    .after(netlist, &earlier));
            }
        }
        Ok(())
    });
    outcome.map(drop)
}
