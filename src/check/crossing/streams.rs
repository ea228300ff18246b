//! A two-clock claim on 64 lanes. Its logic is compiled, and its larger memories stay outside the
//! compiled code, where an access costs a word and not the whole array.

use crate::netlist::{Cell, Lanes64, Memory, Net, Netlist};
use crate::sim::engine::{Backend, Kernel, Machine, Program};
use crate::spec::{Claim, Counterexample, Replay, Tape};
use crate::word::Word;

/// A memory of more bits than this stays outside.
const LARGEST_COMPILED: usize = 256;

/// What all runs of one claim share.
pub(super) struct Compiled<'a> {
    pub claim: &'a Claim,
    /// The model, with what its outside memories read as its last inputs.
    logic: Netlist,
    outside: Vec<&'a Memory>,
    /// Gives the addresses that those are read at.
    addresses: Kernel<u64>,
    /// How often to read, since one read can give the address of the next.
    reads: usize,
    /// Gives whether a fault shows and whether the step is allowed, and then the watched nets.
    step: Kernel<u64>,
    /// By net, its place among the inputs, the addresses and the step's outputs.
    input_places: Vec<usize>,
    address_places: Vec<usize>,
    output_places: Vec<usize>,
    /// The number of address bits, and of the step's outputs.
    sizes: [usize; 2],
}

impl<'a> Compiled<'a> {
    /// [`Streams::get`] will give the nets that are `watched`.
    pub fn new(claim: &'a Claim, watched: &[Net]) -> Self {
        let model = &claim.model;
        let logic = model.without_memories(is_outside);
        let outside: Vec<&Memory> = model.memories().iter().filter(|it| is_outside(it)).collect();
        let lookups = || outside.iter().flat_map(|it| &it.lookups);
        let addresses: Vec<Net> =
            lookups().flat_map(|word| model.lookup_address(word)).copied().collect();
        let is_chained = model
            .leaves(addresses.iter().copied())
            .iter()
            .any(|&it| matches!(model.cell(it), Cell::MemoryLookup(_)));
        let shown: Vec<Net> =
            watched.iter().copied().chain(outside.iter().flat_map(|it| it.operands())).collect();

        let (inputs, state) = (logic.input_nets().count(), logic.state_bits());
        let read = Program::new(inputs + state, 0, |graph, sources, _| {
            let nets = logic.settle(graph, &sources[..inputs], &sources[inputs..]);
            (addresses.iter().map(|net| nets[net.index()]).collect(), Vec::new())
        });
        let step = Program::new(inputs, state, |graph, inputs, state| {
            let step = claim.step_of(&logic, graph, inputs, state);
            let verdicts = [claim.is_wrong(graph, &step.nets), step.is_allowed];
            (
                verdicts
                    .into_iter()
                    .chain(shown.iter().map(|net| step.nets[net.index()]))
                    .collect(),
                step.next,
            )
        });
        let places = |nets: &mut dyn Iterator<Item = Net>, first: usize| {
            let mut places = vec![0; model.net_count()];
            nets.zip(first..).for_each(|(net, place)| places[net.index()] = place);
            places
        };
        let (input_places, output_places) =
            (places(&mut logic.input_nets(), 0), places(&mut shown.iter().copied(), 2));
        Self {
            claim,
            addresses: Kernel::new(&read, Backend::fastest()),
            reads: if is_chained { lookups().count() } else { outside.len().min(1) },
            step: Kernel::new(&step, Backend::fastest()),
            address_places: places(&mut addresses.iter().copied(), 0),
            sizes: [addresses.len(), 2 + shown.len()],
            input_places,
            output_places,
            logic,
            outside,
        }
    }

    /// What the claim leaves open is random.
    pub fn power_up(&self, rng: &mut fastrand::Rng) -> Streams<'_> {
        let mut lanes =
            |bit: Option<bool>| bit.map_or_else(|| rng.u64(..), |it| u64::from(it).wrapping_neg());
        let mut machine = self.step.machine();
        machine
            .state()
            .iter_mut()
            .zip(self.logic.power_up_state())
            .for_each(|(it, bit)| *it = lanes(bit));
        let mut array = |memory: &&Memory| -> Vec<u64> {
            (0..memory.state_bits())
                .map(|at| lanes(memory.power_up.get(at).copied().flatten()))
                .collect()
        };
        let (words, inputs) =
            (self.outside.iter().map(&mut array).collect(), self.logic.input_nets().count());
        Streams {
            compiled: self,
            reader: self.addresses.machine(),
            sources: vec![0; inputs + machine.state().len()],
            addresses: vec![0; self.sizes[0]],
            outputs: vec![0; self.sizes[1]],
            machine,
            inputs,
            words,
            tape: None,
        }
    }
}

pub(super) struct Streams<'a> {
    compiled: &'a Compiled<'a>,
    machine: Machine<u64>,
    reader: Machine<u64>,
    /// The last step's `inputs`, and then the state before it.
    sources: Vec<u64>,
    inputs: usize,
    addresses: Vec<u64>,
    outputs: Vec<u64>,
    /// For each outside memory, the lanes of each bit of each word.
    words: Vec<Vec<u64>>,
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
    /// Records `lane` from here on.
    pub fn record(&mut self, lane: u32) {
        let (model, mut outside) = (&self.compiled.claim.model, self.words.iter());
        let (flip_flops, mut inside) = self.machine.state().split_at(model.flip_flops().count());
        let mut state = flip_flops.to_vec();
        for memory in model.memories() {
            match is_outside(memory) {
                true => state.extend(outside.next().expect("its words")),
                false => state.extend(inside.split_off(..memory.state_bits()).expect("its words")),
            }
        }
        self.tape = Some(Tape::new(lane, &state));
    }

    pub fn set(&mut self, input: Net, lanes: u64) {
        self.sources[self.compiled.input_places[input.index()]] = lanes;
    }

    /// A watched net, in the last step.
    pub fn get(&self, net: Net) -> u64 {
        self.outputs[self.compiled.output_places[net.index()]]
    }

    pub fn step(&mut self) -> Result<(), Shown> {
        if let Some(tape) = &mut self.tape {
            let inputs = self.compiled.claim.model.input_nets().count();
            tape.add(&self.sources[..inputs]);
        }
        self.sources[self.inputs..].copy_from_slice(self.machine.state());
        (0..self.compiled.reads).for_each(|_| self.read());
        self.machine.run(&self.sources[..self.inputs], &mut self.outputs, 1);
        let (wrong, is_allowed) = (self.outputs[0], self.outputs[1]);
        if wrong != 0 {
            let lane = wrong.trailing_zeros();
            return Err(Shown { example: self.describe(lane), lane });
        }
        let Self { compiled, outputs, words, .. } = self;
        let value = |net: Net| outputs[compiled.output_places[net.index()]];
        for (memory, words) in compiled.outside.iter().zip(words) {
            for (row, lanes) in
                rows(memory, &memory.write_address, value(memory.write_enable) & is_allowed, value)
            {
                let bits = words[row * memory.width()..].iter_mut().zip(&memory.write_data);
                bits.for_each(|(bit, &net)| *bit ^= (*bit ^ value(net)) & lanes);
            }
        }
        Ok(())
    }

    fn read(&mut self) {
        let Self { compiled, sources, addresses, .. } = self;
        self.reader.run(sources, addresses, 1);
        for (memory, words) in compiled.outside.iter().zip(&self.words) {
            for word in &memory.lookups {
                // The bits of a port stand together.
                let read = &mut sources[compiled.input_places[word[0].index()]..][..word.len()];
                read.fill(0);
                let value = |net: Net| addresses[compiled.address_places[net.index()]];
                for (row, lanes) in
                    rows(memory, compiled.claim.model.lookup_address(word), u64::MAX, value)
                {
                    read.iter_mut()
                        .zip(&words[row * word.len()..])
                        .for_each(|(bit, it)| *bit |= it & lanes);
                }
            }
        }
    }

    fn describe(&self, lane: u32) -> Counterexample {
        let (claim, (inputs, state)) = (self.compiled.claim, self.sources.split_at(self.inputs));
        let nets = self.compiled.logic.settle(&mut Lanes64, inputs, state);
        let fault = claim.faults.iter().find(|it| it.shows(&mut Lanes64, &nets) >> lane & 1 == 1);
        let value = |word: &[Net]| {
            Word::from_bits(word.iter().map(|net| nets[net.index()] >> lane & 1 == 1))
        };
        Replay::of(claim, fault.expect("the kernel showed one"), value).counterexample
    }
}

fn is_outside(memory: &Memory) -> bool {
    memory.state_bits() > LARGEST_COMPILED
}

/// Each row that some of the lanes `left` address, with those lanes.
fn rows(
    memory: &Memory,
    address: &[Net],
    mut left: u64,
    value: impl Fn(Net) -> u64,
) -> impl Iterator<Item = (usize, u64)> {
    let next = move || {
        let lane = (left != 0).then(|| left.trailing_zeros())?;
        let (mut row, mut alike) = (0, left);
        for (bit, &net) in address.iter().enumerate() {
            let own = value(net) >> lane & 1;
            row |= (own as usize) << bit;
            alike &= value(net) ^ own.wrapping_sub(1);
        }
        left &= !alike;
        Some((row, alike))
    };
    std::iter::from_fn(next).filter(|&(row, _)| row < memory.depth)
}
