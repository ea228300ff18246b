//! Checking an encoder or a decoder: every word, or carry boundaries and random words.
//!
//! Each *step* applies 512 words. Behind a pipeline, the model is given them that many steps late.

use std::ops::Range;

use super::report::{Failure, Findings};
use super::rig::{Pair, Rig, random_lanes, spread};
use super::{Check, model};
use crate::circuits::Decoder;
use crate::error::Result;
use crate::gray;
use crate::netlist::Netlist;
use crate::progress::Progress;
use crate::sim::engine::{Bit, Graph, Lanes, Program};
use crate::sim::stimulus::counting;
use crate::word::{Word, power_of_two};

const RANDOM_WORDS: u64 = 1 << 16;
const STEPS_PER_JOB: u64 = 1 << 14;
const LANE_BITS: usize = Lanes::COUNT.ilog2() as usize;

type Outcome = Result<Findings, Failure>;

pub(super) fn encoder(check: &Check, netlist: &Netlist, width: usize) -> Result<Outcome> {
    converter(check, netlist, width, 0, model::encode)
}

pub(super) fn decoder(check: &Check, netlist: &Netlist, decoder: &Decoder) -> Result<Outcome> {
    converter(check, netlist, decoder.width, decoder.stages as u64, model::decode)
}

fn converter(
    check: &Check,
    netlist: &Netlist,
    width: usize,
    latency: u64,
    convert: fn(&mut Graph, &[Bit]) -> Vec<Bit>,
) -> Result<Outcome> {
    let model = Program::new(width, 0, |logic, inputs, _| (convert(logic, inputs), Vec::new()));
    let rig = Rig::new(netlist, model, check.threads);
    let is_exhaustive = check.affords(&power_of_two(width), "inputs", Lanes::COUNT, rig.work)?;
    let (words, covered) = if is_exhaustive {
        (Words::Every, format!("all {} inputs", 1u64 << width))
    } else {
        let covered = format!("every carry boundary and {RANDOM_WORDS} random inputs");
        (Words::Sample { boundaries: boundaries(width), seed: check.seed }, covered)
    };
    let steps = words.steps(width);
    let progress = Progress::new("Checking", steps);
    let outcome = rig.run(steps.div_ceil(STEPS_PER_JOB), |job, pair| {
        let first = job * STEPS_PER_JOB;
        compare(pair, &words, width, first..steps.min(first + STEPS_PER_JOB), latency)?;
        progress.advance(STEPS_PER_JOB);
        Ok(())
    });
    let delay = format!("Each output is compared {latency} cycles after its input.");
    Ok(outcome.map(|_| Findings {
        is_exhaustive,
        headline: format!("{covered} match the generator."),
        details: (latency > 0)
            .then(|| delay.replace(" 1 cycles", " 1 cycle"))
            .into_iter()
            .collect(),
    }))
}

fn compare(
    pair: &mut Pair,
    words: &Words,
    width: usize,
    steps: Range<u64>,
    latency: u64,
) -> Result<(), Failure> {
    let (mut entering, mut leaving) = (Feed::new(words, width), Feed::new(words, width));
    for step in steps.start..steps.start + latency {
        pair.drive(entering.at(step));
    }
    for step in steps.clone() {
        let newest = entering.at(step + latency);
        pair.drive(newest);
        let inputs = if latency == 0 { newest } else { leaving.at(step) };
        let Some(lane) = pair.judge(inputs) else { continue };
        let (cycle, run) = match (words, latency) {
            (Words::Every, 0) => {
                (step << LANE_BITS | lane as u64, "the walk through every input".to_owned())
            }
            (_, 0) => (step << LANE_BITS | lane as u64, "the sample".to_owned()),
            _ => {
                let applied = step - steps.start;
                (applied + latency, format!("a stream, for the inputs of cycle {applied}"))
            }
        };
        return Err(pair.mismatch(lane, cycle, inputs).during(run));
    }
    Ok(())
}

enum Words {
    Every,
    /// The boundaries, step by step, and then random words.
    Sample {
        boundaries: Vec<Vec<Lanes>>,
        seed: u64,
    },
}

impl Words {
    fn steps(&self, width: usize) -> u64 {
        match self {
            Self::Every => 1 << width.saturating_sub(LANE_BITS),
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
    words: &'a Words,
    inputs: Vec<Lanes>,
    step: u64,
}

impl<'a> Feed<'a> {
    fn new(words: &'a Words, width: usize) -> Self {
        let in_first_step = |bit| Lanes::from_words(|word| counting(bit, word as u64));
        Self { words, inputs: (0..width).map(in_first_step).collect(), step: 0 }
    }

    fn at(&mut self, step: u64) -> &[Lanes] {
        match self.words {
            Words::Every => {
                let changed = u64::BITS - (step ^ self.step).leading_zeros();
                for (bit, input) in (0..changed).zip(self.inputs.iter_mut().skip(LANE_BITS)) {
                    *input = Lanes::splat(step >> bit & 1 == 1);
                }
                self.step = step;
            }
            Words::Sample { boundaries, seed } => match boundaries.get(step as usize) {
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
