//! From a FIFO's model to its atoms and their samples.

use super::atoms::Recipe;
use super::layout::Layout;
use super::traffic::Traffic;
use super::words::Found;
use crate::netlist::and_xor::Bit;
use crate::prove::induction::{Atoms, Samples, System};
use crate::spec::Tape;

/// Many short runs try the first reset, and a few long ones go round the memory.
const SHORT_RUNS: u64 = 24;
const LONG_RUNS: u64 = 4;
const MANY_REGISTERS: usize = 36;
/// Half of the lanes are never reset again, so that they get far.
const RESTLESS: u64 = 0xffff_0000_ffff_0000;

/// Shows `observe` the `watched` bits of each step. Gives a run that ends in a fault, if it meets one.
fn explore(
    system: &System,
    layout: &Layout,
    watched: &[Bit],
    mut observe: impl FnMut(&[u64]),
) -> Result<(), Tape> {
    let mut traffic = Traffic::new(system, layout, watched);
    // More controls have more rare states, and a clause that rules one of those out leads astray.
    let times = if layout.registers.len() > MANY_REGISTERS { 4 } else { 1 };
    for run in 0..times * (SHORT_RUNS + LONG_RUNS) {
        let length = layout.patience
            + if run < times * SHORT_RUNS {
                40
            } else {
                1400 + 6 * layout.capacity / times as usize
            };
        traffic.power_up(run, RESTLESS);
        for steps in 1..=length {
            traffic.step_at_random(RESTLESS);
            observe(traffic.watched());
            if traffic.faults() != 0 {
                let lane = traffic.faults().trailing_zeros();
                traffic.power_up(run, RESTLESS);
                traffic.record(lane);
                (0..steps).for_each(|_| traffic.step_at_random(RESTLESS));
                return Err(traffic.tape.expect("it was recorded"));
            }
        }
    }
    Ok(())
}

pub(super) fn guess(
    system: &mut System,
    layout: &Layout,
    words: Vec<Found>,
) -> Result<(Atoms, Samples), Tape> {
    let (mut recipe, state) = (Recipe::new(layout, words), system.state());
    let pairs = (0..recipe.word_count()).flat_map(|word| (0..word).map(move |other| [word, other]));
    let pairs: Vec<[usize; 2]> =
        pairs.filter(|&[word, other]| recipe.is_narrow(word) || !recipe.is_narrow(other)).collect();
    let agree: Vec<Bit> =
        pairs.iter().map(|&pair| recipe.agree(&mut system.graph, &state, pair)).collect();
    let is_running = layout.is_running.map_or(Bit::ZERO.inverted_if(true), |it| state[it]);
    let mut has_differed = vec![false; pairs.len()];
    explore(system, layout, &[vec![is_running], agree].concat(), |bits| {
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
    explore(system, layout, &now, |atoms| samples.add_lanes(atoms))?;
    Ok((Atoms { now, next }, samples))
}
