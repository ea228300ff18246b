//! A two-clock claim on 64 lanes.

use super::traffic::LANES;
use crate::netlist::{Net, Ternary};
use crate::sim::engine::{Backend, Kernel, Machine, Storage};
use crate::spec::{Claim, Counterexample, Replay, Tape};
use crate::word::Word;

/// What all runs of one claim share.
pub(super) struct Compiled<'a> {
    pub claim: &'a Claim,
    pub storage: Storage<'a>,
    /// Gives whether a fault shows, and then the watched nets.
    step: Kernel<u64>,
    /// By net, its place among the step's inputs or outputs.
    input_places: Vec<usize>,
    output_places: Vec<usize>,
    outputs: usize,
}

impl<'a> Compiled<'a> {
    /// [`Streams::get`] will give the nets that are `watched`.
    pub fn new(claim: &'a Claim, watched: &[Net]) -> Self {
        let (model, storage) = (&claim.model, Storage::new(&claim.model, LANES));
        let step = storage.program(model.input_nets().count(), |logic, inputs, state| {
            let step = claim.step(logic, inputs, state);
            logic.write_only_if(step.is_allowed);
            let mut outputs = vec![claim.is_wrong(logic, &step.nets)];
            outputs.extend(watched.iter().map(|net| step.nets[net.index()]));
            (outputs, step.next)
        });
        let places = |nets: &mut dyn Iterator<Item = Net>, first: usize| {
            let mut places = vec![0; model.net_count()];
            nets.zip(first..).for_each(|(net, place)| places[net.index()] = place);
            places
        };
        Self {
            claim,
            storage,
            step: Kernel::new(&step, Backend::fastest()),
            input_places: places(&mut model.input_nets(), 0),
            output_places: places(&mut watched.iter().copied(), 1),
            outputs: 1 + watched.len(),
        }
    }

    /// What the claim leaves open is random.
    pub fn power_up(&self, rng: &mut fastrand::Rng) -> Streams<'_> {
        let mut machine = self.step.machine();
        self.storage.power_up(&mut machine, |_| rng.u64(..));
        Streams {
            compiled: self,
            before: machine.state().to_vec(),
            machine,
            inputs: vec![0; self.claim.model.input_nets().count()],
            outputs: vec![0; self.outputs],
            tape: None,
        }
    }
}

pub(super) struct Streams<'a> {
    compiled: &'a Compiled<'a>,
    machine: Machine<u64>,
    /// The state before the last step.
    before: Vec<u64>,
    inputs: Vec<u64>,
    outputs: Vec<u64>,
    pub tape: Option<Tape>,
}

/// A fault, and the lane that showed it.
pub(super) struct Shown {
    pub example: Counterexample,
    pub lane: u32,
}

impl Shown {
    pub fn worded(mut self, around: impl Fn(&str) -> String) -> Self {
        self.example.fault = around(&self.example.fault);
        self
    }
}

impl Streams<'_> {
    /// Records `lane` from power-up.
    pub fn record(&mut self, lane: u32) {
        let mut tape = Tape::new(lane, &[]);
        tape.start = self.state_before(lane);
        self.tape = Some(tape);
    }

    pub fn set(&mut self, input: Net, lanes: u64) {
        self.inputs[self.compiled.input_places[input.index()]] = lanes;
    }

    /// A watched net, in the last step.
    pub fn get(&self, net: Net) -> u64 {
        self.outputs[self.compiled.output_places[net.index()]]
    }

    pub fn step(&mut self) -> Result<(), Shown> {
        if let Some(tape) = &mut self.tape {
            tape.add(&self.inputs);
        }
        self.before.copy_from_slice(self.machine.state());
        self.machine.run(&self.inputs, &mut self.outputs, 1);
        match self.outputs[0].trailing_zeros() {
            u64::BITS => Ok(()),
            lane => Err(Shown { example: self.describe(lane), lane }),
        }
    }

    fn state_before(&self, lane: u32) -> Vec<bool> {
        self.compiled.storage.in_lane(&self.machine, &self.before, lane as usize)
    }

    fn describe(&self, lane: u32) -> Counterexample {
        let claim = self.compiled.claim;
        let inputs: Vec<_> = self.inputs.iter().map(|lanes| Some(lanes >> lane & 1 == 1)).collect();
        let state: Vec<_> = self.state_before(lane).into_iter().map(Some).collect();
        let nets = claim.model.settle(&mut Ternary, &inputs, &state);
        let fault = claim.faults.iter().find(|it| it.shows(&mut Ternary, &nets) == Some(true));
        let value =
            |word: &[Net]| Word::from_bits(word.iter().map(|net| nets[net.index()] == Some(true)));
        Replay::of(claim, fault.expect("the kernel showed one"), value).counterexample
    }
}
