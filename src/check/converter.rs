//! Checking an encoder or a decoder: every word, or carry boundaries and random words.
//!
//! Each *step* applies 512 words.

use std::ops::Range;

use super::Check;
use super::report::{Coverage, Failure};
use super::simulation::{Run, Simulation, named_words, random_lanes, spread};
use crate::error::Result;
use crate::gray;
use crate::progress::Progress;
use crate::sim::engine::Lanes;
use crate::sim::stimulus::counting;
use crate::spec::Claim;
use crate::text::counted;
use crate::word::{Word, power_of_two};

const RANDOM_WORDS: u64 = 1 << 16;
const STEPS_PER_JOB: u64 = 1 << 14;
const FEWEST_SHUFFLES: u64 = 32;
const LANE_BITS: usize = Lanes::COUNT.ilog2() as usize;
/// With an `x`, a walk of up to one job is made this often, and a longer one twice.
const MOST_PASSES: u64 = 16;

pub(super) fn check(
    check: &Check,
    simulation: &Simulation,
    latency: usize,
) -> Result<Result<Coverage, Failure>> {
    let (claim, width) = (simulation.claim, simulation.claim.subject.input_nets().count());
    let is_exhaustive =
        check.affords(&power_of_two(width), "inputs", Lanes::COUNT, simulation.work)?;
    let (words, covered) = if is_exhaustive {
        (Walk::Every { is_shuffled: latency > 0 }, format!("all {} inputs", 1u64 << width))
    } else {
        let covered = format!("every carry boundary and {RANDOM_WORDS} random inputs");
        (Walk::Sample { boundaries: boundaries(width), seed: check.seed }, covered)
    };
    let (steps, mut details) = (words.steps(width), Vec::new());
    let (jobs, mut passes) = (steps.div_ceil(STEPS_PER_JOB), 1);
    if latency > 0 {
        details.push(format!(
            "Each output is compared {} after its input.",
            counted(latency, "cycle")
        ));
    }
    if claim.subject.undefined_nets().next().is_some() {
        passes = if jobs == 1 { MOST_PASSES } else { 2 };
        details.push(format!("They were applied {passes} times, with other values for each `x`."));
    }
    let progress = Progress::new("Checking", steps * passes);
    let outcome = simulation.run(jobs * passes, |job, run| {
        let (pass, first) = (job / jobs, job % jobs * STEPS_PER_JOB);
        run.undefined = (pass < 2).then_some(pass == 1);
        compare(run, claim, &words, first..steps.min(first + STEPS_PER_JOB), latency as u64)?;
        progress.advance(STEPS_PER_JOB);
        Ok(())
    });
    Ok(outcome.map(|_| Coverage {
        is_exhaustive,
        headline: format!("{covered} match the generator."),
        details,
    }))
}

fn compare(
    run: &mut Run,
    claim: &Claim,
    words: &Walk,
    steps: Range<u64>,
    latency: u64,
) -> Result<(), Failure> {
    let mut feed = Feed::new(words, claim.subject.input_nets().count());
    for step in steps.start..steps.end + latency {
        let Some(lane) = run.cycle(feed.at(step)) else { continue };
        let (place, due) = (step << LANE_BITS | lane as u64, step.saturating_sub(latency));
        let (cycle, name) = match (words, latency) {
            (Walk::Every { .. }, 0) => (place, "the walk through every input".to_owned()),
            (_, 0) => (place, "the sample".to_owned()),
            _ => (
                step - steps.start,
                format!("a stream, for the inputs of cycle {}", due.saturating_sub(steps.start)),
            ),
        };
        let inputs = named_words(claim, feed.at(due), lane);
        return Err(run.failure(lane, cycle, name).with(|shown| shown.inputs = inputs));
    }
    Ok(())
}

enum Walk {
    /// A pipeline's words change lanes at each step, or a lane that never changed would hide its
    /// latency.
    Every { is_shuffled: bool },
    /// The boundaries, step by step, and then random words.
    Sample { boundaries: Vec<Vec<Lanes>>, seed: u64 },
}

impl Walk {
    fn steps(&self, width: usize) -> u64 {
        match self {
            Self::Every { is_shuffled } => (1 << width.saturating_sub(LANE_BITS))
                .max(if *is_shuffled { FEWEST_SHUFFLES } else { 1 }),
            Self::Sample { boundaries, .. } => {
                boundaries.len() as u64 + (RANDOM_WORDS >> LANE_BITS)
            }
        }
    }
}

/// 2^k - 1 and 2^k, and the Gray word of 2^k. That of 2^k - 1 is a power of two already.
fn boundaries(width: usize) -> Vec<Vec<Lanes>> {
    let around = |bit: usize| {
        let above = Word::wrapping(width, power_of_two(bit));
        [above.wrapping_sub(1), gray::encode(&above), above]
    };
    (0..=width).flat_map(around).collect::<Vec<_>>().chunks(Lanes::COUNT).map(spread).collect()
}

/// The inputs of one step after another.
struct Feed<'a> {
    words: &'a Walk,
    inputs: Vec<Lanes>,
    step: u64,
}

impl<'a> Feed<'a> {
    fn new(words: &'a Walk, width: usize) -> Self {
        let in_first_step = |bit| Lanes::from_words(|word| counting(bit, word as u64));
        Self { words, inputs: (0..width).map(in_first_step).collect(), step: 0 }
    }

    fn at(&mut self, step: u64) -> &[Lanes] {
        match self.words {
            Walk::Every { is_shuffled } => {
                let shuffle = |step| fastrand::Rng::with_seed(step).u64(..);
                let turned = if *is_shuffled { shuffle(step) ^ shuffle(self.step) } else { 0 };
                for (bit, input) in self.inputs.iter_mut().enumerate().take(LANE_BITS) {
                    *input = *input ^ Lanes::splat(turned >> bit & 1 == 1);
                }
                let changed = u64::BITS - (step ^ self.step).leading_zeros();
                for (bit, input) in (0..changed).zip(self.inputs.iter_mut().skip(LANE_BITS)) {
                    *input = Lanes::splat(step >> bit & 1 == 1);
                }
                self.step = step;
            }
            Walk::Sample { boundaries, seed } => match boundaries.get(step as usize) {
                Some(inputs) => return inputs,
                None => {
                    let mut rng = fastrand::Rng::with_seed(seed.rotate_left(32) ^ step).fork();
                    self.inputs.fill_with(|| random_lanes(&mut rng));
                }
            },
        }
        &self.inputs
    }
}
