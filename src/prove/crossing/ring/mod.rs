//! A two-clock block whose counts chase each other round a ring, by an invariant over their order.

mod atoms;
mod guess;
mod layout;
mod model;
mod traffic;
mod variables;
mod words;

use crate::netlist::Edge;
use crate::prove::bdd::Bdds;
use crate::prove::induction::Learner;
use crate::prove::proof::{Limits, Stop};
use crate::prove::refutation::refute;
use crate::spec::{Claim, CrossingMonitor, Finding, Tape, Verdict};
use model::{Reduced, reduce};
use words::Rests;

/// The pointers are found by counting all the way round.
const WIDEST_COUNT: usize = 18;
const WIDEST_WORD: usize = 1024;
/// The most atoms in a clause, at each try.
const CLAUSE_LENGTHS: [usize; 2] = [4, 6];

/// A verdict, unless this method has none.
pub(super) fn prove(
    claim: &Claim,
    monitor: &CrossingMonitor,
    limits: Limits,
) -> Result<Option<Finding>, Stop> {
    if !suits(claim, monitor) {
        return Ok(None);
    }
    let Reduced { mut system, mut layout } = reduce(claim, monitor, &[]);
    let rests = Rests::new(&system, &layout);
    let (words, is_gray) = (rests.words(&system, &layout), rests.gray_addresses(&layout));
    if is_gray.contains(&true) {
        Reduced { system, layout } = reduce(claim, monitor, &is_gray);
    }
    let (atoms, samples) = match guess::guess(&mut system, &layout, words.clone()) {
        Ok(guess) => guess,
        Err(tape) => {
            return Ok(Some(replay(claim, tape)).filter(|it| it.verdict == Verdict::Refuted));
        }
    };
    let bdds = &mut Bdds::new(limits)?;
    let space = variables::space(bdds, &system, &layout, &words, &rests.state());
    let mut learner = Learner::new(&system, &atoms, bdds, space);
    for longest in CLAUSE_LENGTHS {
        if learner.is_safe(samples.clone(), longest)? {
            return Ok(Some(Finding::proved(
                claim,
                "guessed an invariant from simulation, and checked it by induction",
            )));
        }
    }
    Ok(None)
}

fn suits(claim: &Claim, monitor: &CrossingMonitor) -> bool {
    // A row that is not watched reads as one value in a step, but a falling edge could see another.
    let has_falling_edges = claim.model.flip_flops().any(|(_, cell)| cell.edge == Edge::Falling);
    let queue = monitor.queue.as_ref().map(|it| &claim.model.memories()[it.memory]);
    !has_falling_edges
        && monitor.counts[0].len() <= WIDEST_COUNT
        && queue.is_none_or(|it| it.depth.is_power_of_two() && it.width() <= WIDEST_WORD)
}

/// The claim's own model has the first of the flip-flops and of the inputs, and whole memories.
fn replay(claim: &Claim, Tape { mut start, mut steps, .. }: Tape) -> Finding {
    let flip_flops = claim.model.flip_flops().count();
    start.truncate(flip_flops);
    start.extend(&claim.model.start_state()[flip_flops..]);
    steps.iter_mut().for_each(|step| step.truncate(claim.model.input_nets().count()));
    refute(claim, &start, &steps)
}
