//! From a FIFO's model to its atoms and their samples.

use super::atoms::Recipe;
use super::layout::Layout;
use super::traffic::{Halt, Traffic};
use super::words::Found;
use crate::netlist::and_xor::Bit;
use crate::prove::induction::{Atoms, Samples, System};
use crate::prove::proof::Limits;

/// Many short runs try the first reset, and a few long ones go round the memory.
const SHORT_RUNS: u64 = 24;
const LONG_RUNS: u64 = 4;
const MANY_REGISTERS: usize = 36;
/// The samples may take one part in this many of the memory, since the learner copies them.
const SAMPLES_SHARE: usize = 3;
/// Half of the lanes are never reset again, so that they get far.
const RESTLESS: u64 = 0xffff_0000_ffff_0000;

/// Shows `observe` the `watched` bits of each step.
fn explore(
    system: &System,
    layout: &Layout,
    watched: &[Bit],
    limits: Limits,
    mut observe: impl FnMut(&[u64]),
) -> Result<(), Halt> {
    let mut traffic = Traffic::new(system, layout, watched, limits);
    // More controls have more rare states, and a clause that rules one of those out leads astray.
    let times = if layout.registers.len() > MANY_REGISTERS { 4 } else { 1 };
    for run in 0..times * (SHORT_RUNS + LONG_RUNS) {
        let length = layout.patience
            + if run < times * SHORT_RUNS {
                40
            } else {
                1400 + 6 * layout.capacity / times as usize
            };
        traffic.run(run, |traffic| {
            traffic.power_up(RESTLESS);
            (0..length).try_for_each(|_| {
                traffic.step_at_random(RESTLESS)?;
                observe(traffic.watched());
                Ok(())
            })
        })?;
    }
    Ok(())
}

pub(super) fn guess(
    system: &mut System,
    layout: &Layout,
    words: Vec<Found>,
    limits: Limits,
) -> Result<(Atoms, Samples), Halt> {
    let (mut recipe, state) = (Recipe::new(layout, words), system.state());
    let pairs = (0..recipe.word_count()).flat_map(|word| (0..word).map(move |other| [word, other]));
    let pairs: Vec<[usize; 2]> =
        pairs.filter(|&[word, other]| recipe.is_narrow(word) || !recipe.is_narrow(other)).collect();
    let agree: Vec<Bit> =
        pairs.iter().map(|&pair| recipe.agree(&mut system.graph, &state, pair)).collect();
    let is_running = layout.is_running.map_or(Bit::ZERO.inverted_if(true), |it| state[it]);
    let mut has_differed = vec![false; pairs.len()];
    explore(system, layout, &[vec![is_running], agree].concat(), limits, |bits| {
        has_differed
            .iter_mut()
            .zip(&bits[1..])
            .for_each(|(it, agree)| *it |= bits[0] & !agree != 0);
    })?;
    for ([word, other], _) in pairs.into_iter().zip(has_differed).filter(|it| !it.1) {
        recipe.leaders[word] = recipe.leaders[word].min(other);
    }

    let [now, next] = [&state, &system.next].map(|state| recipe.atoms(&mut system.graph, state));
    let mut samples = Samples::new(now.len());
    explore(system, layout, &now, limits, |atoms| {
        if SAMPLES_SHARE * samples.bytes() / 1_000_000 < limits.megabytes {
            samples.add_lanes(atoms);
        }
    })?;
    Ok((Atoms { now, next }, samples))
}
