//! A circuit and its model side by side, on 512 lanes.

use std::sync::atomic::{AtomicU64, Ordering};

use super::report::Failure;
use crate::netlist::{Logic, Netlist, Port};
use crate::sim::engine::{Backend, Bit, Graph, Kernel, Lanes, Machine, Program};
use crate::sim::workers::share;
use crate::word::Word;

/// The compiled circuit and model. They have the same inputs and outputs.
pub(super) struct Rig<'a> {
    pub netlist: &'a Netlist,
    /// The gates in a cycle of both.
    pub work: usize,
    /// The circuit and the model.
    pub programs: [Program; 2],
    circuit: Kernel<Lanes>,
    model: Kernel<Lanes>,
    comparator: Kernel<Lanes>,
    threads: usize,
}

impl<'a> Rig<'a> {
    pub fn new(netlist: &'a Netlist, model: Program, threads: usize) -> Self {
        let programs = [Program::of(netlist), model];
        let bits = netlist.output_nets().count();
        let comparator = Program::new(2 * bits, 0, |logic, outputs, _| {
            (vec![differ(logic, &outputs[..bits], &outputs[bits..])], Vec::new())
        });
        let work = programs.iter().map(Program::size).sum();
        let [circuit, model, comparator] =
            [&programs[0], &programs[1], &comparator].map(|it| Kernel::new(it, Backend::fastest()));
        Self { netlist, work, programs, circuit, model, comparator, threads }
    }

    /// Runs each job on a fresh pair. The failure, if any, is that of the earliest job with one.
    pub fn run<T: Send>(
        &self,
        jobs: u64,
        job: impl Fn(u64, &mut Pair) -> Result<T, Failure> + Sync,
    ) -> Result<Vec<T>, Failure> {
        let first_failed = AtomicU64::new(u64::MAX);
        let attempt = |number: u64| {
            let result = job(number, &mut self.pair());
            if result.is_err() {
                first_failed.fetch_min(number, Ordering::Relaxed);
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

    fn pair(&self) -> Pair<'_> {
        let mut circuit = self.circuit.machine();
        circuit.start(&self.netlist.start_state());
        let (model, comparator) = (self.model.machine(), self.comparator.machine());
        let outputs = vec![Lanes::default(); 2 * self.netlist.output_nets().count()];
        Pair { netlist: self.netlist, circuit, model, comparator, outputs }
    }
}

pub(super) struct Pair<'a> {
    netlist: &'a Netlist,
    pub circuit: Machine<Lanes>,
    pub model: Machine<Lanes>,
    comparator: Machine<Lanes>,
    /// The circuit's, and then the model's.
    outputs: Vec<Lanes>,
}

impl Pair<'_> {
    /// A cycle of both. If their outputs differ, it gives the first lane in which they do.
    pub fn cycle(&mut self, inputs: &[Lanes]) -> Option<usize> {
        self.drive(inputs);
        self.judge(inputs)
    }

    /// A cycle of the circuit alone.
    pub fn drive(&mut self, inputs: &[Lanes]) {
        self.circuit.run(inputs, &mut self.outputs, 1);
    }

    /// A cycle of the model, compared with the last one of the circuit.
    pub fn judge(&mut self, inputs: &[Lanes]) -> Option<usize> {
        let (bits, mut differs) = (self.outputs.len() / 2, [Lanes::default()]);
        self.model.run(inputs, &mut self.outputs[bits..], 1);
        self.comparator.run(&self.outputs, &mut differs, 1);
        differs[0].first_set()
    }

    /// Describes the mismatch that has just been found.
    pub fn mismatch(&self, lane: usize, cycle: u64, inputs: &[Lanes]) -> Failure {
        let netlist = self.netlist;
        let (actual, expected) = self.outputs.split_at(self.outputs.len() / 2);
        let [expected, actual] =
            [expected, actual].map(|bits| words(netlist.outputs(), bits, lane));
        let mut outputs = netlist.outputs().zip(expected.into_iter().zip(actual));
        let (port, words_of_port) =
            outputs.find(|(_, (expected, actual))| expected != actual).expect("a difference");
        let inputs = words(netlist.inputs(), inputs, lane);
        Failure::mismatch(netlist, cycle, &inputs, port, words_of_port.into())
    }
}

pub(super) fn differ(logic: &mut Graph, actual: &[Bit], expected: &[Bit]) -> Bit {
    actual.iter().zip(expected).fold(logic.constant(false), |any, (actual, expected)| {
        let differs = logic.xor(actual, expected);
        logic.or(&any, &differs)
    })
}

/// One lane's word on each port.
pub(super) fn words<'a>(
    ports: impl Iterator<Item = &'a Port>,
    bits: &[Lanes],
    lane: usize,
) -> Vec<Word> {
    let mut bits = bits.iter().map(|bit| bit.lane(lane));
    ports.map(|port| Word::from_bits(bits.by_ref().take(port.width()))).collect()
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

/// Transposes 64 by 64 bits, by swapping ever smaller blocks (Warren, Hacker's Delight, 7-3).
fn transposed(mut rows: [u64; 64]) -> [u64; 64] {
    let (mut size, mut mask) = (32, u64::from(u32::MAX));
    while size > 0 {
        let mut row = 0;
        while row < 64 {
            let swapped = (rows[row] >> size ^ rows[row + size]) & mask;
            rows[row] ^= swapped << size;
            rows[row + size] ^= swapped;
            row = (row + size + 1) & !size;
        }
        size /= 2;
        mask ^= mask << size;
    }
    rows
}

pub(super) fn random_lanes(rng: &mut fastrand::Rng) -> Lanes {
    Lanes::from_words(|_| rng.u64(..))
}
