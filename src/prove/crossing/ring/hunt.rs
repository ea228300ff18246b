//! Faults that lie deep: at one place of the pointers, with one word, or after many words.

use std::sync::mpsc::Receiver;

use super::count::number;
use super::layout::Layout;
use super::traffic::{Halt, Traffic};
use crate::netlist::Lanes64;
use crate::prove::proof::{Limits, Stop};
use crate::prove::system::{Run, System};
use crate::spec::Arithmetic;

/// A longer run takes too much memory to replay.
const LONGEST_RUN: usize = 150_000;
/// A lane stops up to this many words short of a suspect's counts, and goes on at random.
const SHORTFALL: i64 = 3;
const TRIES_PER_SUSPECT: usize = 4;
/// The other rounds go back to a suspect.
const ROUNDS_PER_ROAM: u64 = 16;

/// Goes on until a limit, or a run to a fault that `confirm` makes something of. Each of the
/// `suspects` is a step, as a value for every source, that an invariant could not rule out. Most
/// cannot happen, but a real fault is among them.
pub(super) fn hunt<T>(
    system: &System,
    layout: &Layout,
    suspects: &Receiver<Vec<bool>>,
    confirm: impl Fn(&Run) -> Option<T>,
    limits: Limits,
) -> Result<T, Stop> {
    let mut traffic = Traffic::new(system, layout, &[], limits);
    let (mut known, mut rng) = (Vec::<Vec<u64>>::new(), fastrand::Rng::with_seed(0));
    let mut unvisited = 0..0;
    for seed in 0.. {
        // The builder's invariant is on a system of its own, which is nearly always of this shape.
        let new = suspects.try_iter().filter(|it| it.len() == system.inputs + system.next.len());
        known.extend(new.map(|it| it.iter().map(|&bit| u64::from(bit).wrapping_neg()).collect()));
        unvisited.end = known.len() * TRIES_PER_SUSPECT;
        let ran = match (unvisited.next(), rng.choice(&known)) {
            (Some(at), _) => {
                traffic.run(seed, |it| visit(it, system, layout, &known[at / TRIES_PER_SUSPECT]))
            }
            (None, Some(old)) if seed % ROUNDS_PER_ROAM != 0 => {
                traffic.run(seed, |it| visit(it, system, layout, old))
            }
            (None, old) => traffic.run(seed, |it| roam(it, system, layout, old)),
        };
        match ran {
            Err(Halt::Stop(stop)) => return Err(stop),
            Err(Halt::Fault(run)) if let Some(found) = confirm(&run) => return Ok(found),
            _ => limits.check()?,
        }
    }
    unreachable!("the seeds do not end")
}

fn at(bits: &[u64], places: &[usize]) -> Vec<u64> {
    places.iter().map(|&it| bits[it]).collect()
}

/// A long run with no reset, in which half of the lanes move a word at every step.
fn roam(
    traffic: &mut Traffic,
    system: &System,
    layout: &Layout,
    suspect: Option<&Vec<u64>>,
) -> Result<(), Halt> {
    traffic.power_up(0);
    suspect.into_iter().for_each(|it| aim(traffic, system, layout, it));
    traffic.wait(layout.patience, [0, 0])?;
    traffic.hurried = traffic.coin();
    (0..LONGEST_RUN).try_for_each(|_| traffic.step_at_random(0))
}

/// Watches a slot that `suspect` has to do with, and writes a word of its. That may be on its way
/// in, or in a row that it does not watch.
fn aim(traffic: &mut Traffic, system: &System, layout: &Layout, suspect: &[u64]) {
    let (inputs, state) = suspect.split_at(system.inputs);
    let slots = [&layout.watched, &layout.counts[1]].map(|places| at(state, places));
    let slot = Lanes64.select(&traffic.coin(), &slots[0], &slots[1][..slots[0].len()]);
    layout.watched.iter().zip(slot).for_each(|(&place, bit)| traffic.state()[place] = bit);
    let mut word = at(inputs, &layout.data);
    let other_row: Vec<u64> = layout.other_rows.iter().map(|it| inputs[it.0]).collect();
    let stored = layout.rows.iter().chain(layout.copies.first()).map(|places| at(state, places));
    for other in stored.chain([other_row]).filter(|it| it.len() >= layout.data.len()) {
        let lanes = traffic.coin() & (traffic.coin() | traffic.coin());
        word = Lanes64.select(&lanes, &word, &other[..word.len()]);
    }
    traffic.word = Some((word, traffic.coin() | traffic.coin()));
}

/// Takes the counts to about where `suspect` has them, with its word as the data. It lingers
/// there, and then reads out all that is held.
fn visit(
    traffic: &mut Traffic,
    system: &System,
    layout: &Layout,
    suspect: &[u64],
) -> Result<(), Halt> {
    let state = &suspect[system.inputs..];
    traffic.power_up(0);
    aim(traffic, system, layout, suspect);
    let [tail, head] = layout.counts.each_ref().map(|places| {
        let mut shortfall = number(&mut Lanes64, places.len(), SHORTFALL);
        shortfall.iter_mut().for_each(|bit| *bit &= traffic.coin());
        layout.ring.back(&mut Lanes64, &at(state, places), &shortfall)
    });
    traffic.wait(layout.patience, [0, 0])?;
    let is_synchroniser = layout.watched.is_empty();
    let longest =
        if is_synchroniser { LONGEST_RUN } else { 4 * layout.capacity + 8 * layout.patience };
    for goals in [[&head, &head], [&tail, &head]].into_iter().skip(is_synchroniser.into()) {
        for _ in 0..longest {
            let asks = [0, 1].map(|side| {
                Lanes64.differ(&at(traffic.state(), &layout.counts[side]), goals[side])
            });
            if asks[0] == 0 && (asks[1] == 0 || is_synchroniser) {
                break;
            }
            traffic.wait(1, asks)?;
        }
    }
    (0..4 * layout.patience).try_for_each(|_| traffic.step_at_random(0))?;
    traffic.wait(layout.capacity + layout.patience, [0, u64::MAX])
}
