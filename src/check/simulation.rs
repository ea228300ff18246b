//! A one-clock claim, compiled for 512 lanes.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};

use super::report::Failure;
use crate::error::Error;
use crate::netlist::Port;
use crate::sim::engine::{Backend, Kernel, Lanes, Machine, Storage, transposed};
use crate::sim::workers::share;
use crate::spec::{Claim, Occasion, Replay, describe_state};
use crate::word::Word;

// Places among the kernel's outputs.
const WRONG: usize = 0;
const SKIPPED: usize = 1;
const WORKS: usize = 2;
const OCCASIONS: usize = 3;

pub(super) struct Simulation<'a> {
    pub claim: &'a Claim,
    /// The gates in a cycle.
    pub work: usize,
    /// Its outputs say whether a fault shows, the step is skipped, the subject does its job, and
    /// each of the claim's occasions happens.
    kernel: Kernel<Lanes>,
    pub storage: Storage<'a>,
    threads: usize,
    seed: u64,
    /// For each output, whether it has been high so far.
    seen: Vec<AtomicBool>,
}

impl<'a> Simulation<'a> {
    pub fn new(claim: &'a Claim, threads: usize, seed: u64) -> Result<Self, Error> {
        let storage = Storage::new(&claim.model, Lanes::COUNT as u64);
        let threads = storage.room_for(threads)?;
        let program = storage.program(claim.model.input_nets().count(), |logic, inputs, state| {
            let step = claim.step(logic, inputs, state);
            logic.write_only_if(step.is_allowed);
            let wrong = claim.is_wrong(logic, &step.nets);
            let events =
                [claim.works].into_iter().chain(claim.occasions.iter().map(|it| it.happens));
            let mut outputs = vec![wrong, step.is_allowed.inverted_if(true)];
            outputs.extend(events.map(|net| step.nets[net.index()]));
            (outputs, step.next)
        });
        let (work, kernel) = (program.size(), Kernel::new(&program, Backend::fastest()));
        let seen = (0..OCCASIONS + claim.occasions.len()).map(|_| false.into()).collect();
        Ok(Self { claim, work, kernel, storage, threads, seed, seen })
    }

    /// Whether the subject has done its job in any step so far.
    pub fn has_worked(&self) -> bool {
        self.seen[WORKS].load(Ordering::Relaxed)
    }

    /// Whether an assumption has ruled out any step so far.
    pub fn has_skipped(&self) -> bool {
        self.seen[SKIPPED].load(Ordering::Relaxed)
    }

    /// An occasion that has not happened so far.
    pub fn missed_occasion(&self) -> Option<&Occasion> {
        let mut occasions = self.claim.occasions.iter().zip(&self.seen[OCCASIONS..]);
        occasions.find(|(_, seen)| !seen.load(Ordering::Relaxed)).map(|it| it.0)
    }

    /// Runs each job from power-up. The failure, if any, is that of the earliest job with one.
    pub fn run<T: Send>(
        &self,
        jobs: u64,
        job: impl Fn(u64, &mut Run) -> Result<T, Failure> + Sync,
    ) -> Result<Vec<T>, Failure> {
        let first_failed = AtomicU64::new(u64::MAX);
        let attempt = |number: u64| {
            let mut run = self.power_up(number);
            let mut result = job(number, &mut run);
            for (seen, lanes) in self.seen.iter().zip(&run.seen) {
                seen.fetch_or(lanes.first_set().is_some(), Ordering::Relaxed);
            }
            drop(run);
            if result.is_err() {
                first_failed.fetch_min(number, Ordering::Relaxed);
                // Keeping each cycle's state is slow, so only a job that fails is run with that.
                result =
                    job(number, &mut Run { before: Some(Vec::new()), ..self.power_up(number) });
            }
            (number, result)
        };
        let shares = share(jobs, self.threads, |numbers| {
            let matters = |&number: &u64| number < first_failed.load(Ordering::Relaxed);
            numbers.take_while(matters).map(attempt).collect::<Vec<_>>()
        });
        let mut results: Vec<_> = shares.into_iter().flatten().collect();
        results.sort_by_key(|result| result.0);
        results.into_iter().map(|result| result.1).collect()
    }

    /// Lane 0 starts as `sim` does. In the others, what the claim leaves open is random.
    fn power_up(&self, job: u64) -> Run<'_> {
        let (model, mut machine) = (&self.claim.model, self.kernel.machine());
        let mut rng = fastrand::Rng::with_seed(self.seed.rotate_left(16) ^ job).fork();
        let open = |start| Lanes::splat(start) ^ random_lanes(&mut rng) & !Lanes::first(1);
        self.storage.power_up(&mut machine, open);
        let (before, inputs) = (None, vec![Lanes::default(); model.input_nets().count()]);
        let [outputs, seen] = [(); 2].map(|()| vec![Lanes::default(); self.seen.len()]);
        Run {
            claim: self.claim,
            storage: self.storage,
            machine,
            undefined: None,
            rng,
            before,
            inputs,
            outputs,
            seen,
        }
    }
}

pub(super) struct Run<'a> {
    claim: &'a Claim,
    storage: Storage<'a>,
    pub machine: Machine<Lanes>,
    /// The value of every `x`, unless each is random.
    pub undefined: Option<bool>,
    rng: fastrand::Rng,
    /// The state, if it is kept, and the inputs of the last cycle.
    before: Option<Vec<Lanes>>,
    inputs: Vec<Lanes>,
    outputs: Vec<Lanes>,
    seen: Vec<Lanes>,
}

impl Run<'_> {
    /// A cycle with these inputs of the subject's. If a fault shows, it gives the first lane with one.
    pub fn cycle(&mut self, inputs: &[Lanes]) -> Option<usize> {
        let (own, undefined) = self.inputs.split_at_mut(inputs.len());
        own.copy_from_slice(inputs);
        undefined
            .fill_with(|| self.undefined.map_or_else(|| random_lanes(&mut self.rng), Lanes::splat));
        if let Some(before) = &mut self.before {
            self.machine.state().clone_into(before);
        }
        self.machine.run(&self.inputs, &mut self.outputs, 1);
        self.seen.iter_mut().zip(&self.outputs).for_each(|(seen, &now)| *seen = *seen | now);
        self.outputs[WRONG].first_set()
    }

    /// Describes the fault that has just shown in `lane`, once the reference simulator confirms it.
    pub fn failure(&self, lane: usize, cycle: u64, run: String) -> Failure {
        let Some(before) = &self.before else { return Failure::Unconfirmed };
        let (state, inputs) =
            (self.storage.in_lane(&self.machine, before, lane), in_lane(&self.inputs, lane));
        let Some(mut replay) = Replay::new(self.claim, &state, &[inputs]) else {
            return Failure::Unconfirmed;
        };
        replay.counterexample.start = describe_state(self.claim, &state);
        replay.counterexample.cycles[0].number = cycle;
        Failure::shown(replay, run)
    }
}

pub(super) fn in_lane(bits: &[Lanes], lane: usize) -> Vec<bool> {
    bits.iter().map(|bit| bit.lane(lane)).collect()
}

/// One lane's word on each of the subject's inputs.
pub(super) fn named_words(claim: &Claim, bits: &[Lanes], lane: usize) -> Vec<(String, Word)> {
    let mut bits = bits.iter().map(|bit| bit.lane(lane));
    let word = |port: &Port| (port.name.clone(), Word::from_bits(bits.by_ref().take(port.width())));
    claim.subject.inputs().map(word).collect()
}

/// Puts a word in each lane, and repeats the words if they are too few.
pub(super) fn spread(words: &[Word]) -> Vec<Lanes> {
    let mut bits = vec![Lanes::default(); words[0].width()];
    let limbs: Vec<Vec<u64>> = words.iter().map(|word| word.value().to_u64_digits()).collect();
    for (limb, bits) in bits.chunks_mut(64).enumerate() {
        for group in 0..Lanes::WORDS {
            let of_lane = |lane: usize| limbs[(64 * group + lane) % words.len()].get(limb).copied();
            let square = transposed(std::array::from_fn(|lane| of_lane(lane).unwrap_or(0)));
            bits.iter_mut().zip(square).for_each(|(bit, word)| bit.0[group] = word);
        }
    }
    bits
}

pub(super) fn random_lanes(rng: &mut fastrand::Rng) -> Lanes {
    Lanes::from_words(|_| rng.u64(..))
}
