//! The core of a program, run a cycle at a time between the parts that take 512 at once.
//!
//! Its stream is in bit 0 of each slot. The other bits hold whatever comes of them.

use super::feedback::Core;
use super::kernel::{Backend, Kernel, Machine};
use super::lanes::{Lanes, keep_loop_scalar};
use super::program::{Bit, Copies, Ports, Program, Read, operands};

/// The inputs and outputs that wait in a buffer take about this many bytes, to stay in the cache.
const BUFFER_BYTES: usize = 1 << 14;
/// Inputs and outputs are moved this many at a time, in one vector.
const CHUNK: usize = Lanes::WORDS;

pub(super) struct Serial {
    kernel: Kernel<u64>,
    machine: Machine<u64>,
    /// The bits of the whole program's state that it has.
    state: Vec<usize>,
    /// The nodes that it takes from the other parts, and those that it gives them.
    taken: Vec<usize>,
    given: Vec<usize>,
    /// The cycles in one call of the machine, and their inputs and outputs.
    burst: usize,
    inputs: Vec<u64>,
    outputs: Vec<u64>,
}

impl Serial {
    /// `is_wanted` says by node whether anything outside the core reads it.
    pub fn new(program: &Program, core: &Core, is_wanted: &[bool], backend: Backend) -> Self {
        let arrays = || core.arrays.iter().map(|&array| &program.arrays[array]);
        let mut own = core.nodes.clone();
        own.extend(arrays().flat_map(|it| &it.reads).flat_map(|read| read.word.clone()));
        own.sort_unstable();
        let state: Vec<usize> = own.iter().filter_map(|&node| program.state_bit(node)).collect();
        let of_gates = own.iter().flat_map(|&node| operands(&program.nodes[node])).copied();
        let read = of_gates.chain(state.iter().map(|&bit| program.next[bit]));
        let mut taken: Vec<usize> = (read.chain(arrays().flat_map(Ports::operands)).map(Bit::node))
            .filter(|node| *node != 0 && own.binary_search(node).is_err())
            .collect();
        taken.sort_unstable();
        taken.dedup();
        let given: Vec<usize> = own.iter().copied().filter(|&node| is_wanted[node]).collect();

        let mut ports: Vec<Ports> = arrays().cloned().collect();
        let [inputs, outputs] = [&taken, &given].map(|it| it.len().next_multiple_of(CHUNK));
        let part = Program::new(inputs, state.len(), |graph, inputs, held| {
            let state_nodes = state.iter().map(|&bit| program.state_node(bit));
            let sources = taken.iter().copied().zip(inputs).chain(state_nodes.zip(held));
            let mut copies = Copies(sources.map(|(node, &bit)| (node, bit)).collect());
            let mut reads: Vec<&mut Read> = ports.iter_mut().flat_map(|it| &mut it.reads).collect();
            reads.sort_by_key(|read| std::cmp::Reverse(read.word.start));
            for &node in &own {
                if let Some(read) = reads.pop_if(|read| read.word.start == node) {
                    let copy = Read::new(graph, copies.of_all(&read.address), read.word.len());
                    copies.0.extend(read.word.clone().zip(copy.word.clone().map(Bit::of)));
                    *read = copy;
                }
                copies.add_gate(graph, program, node);
            }
            ports.iter_mut().for_each(|it| it.write = copies.of_all(&it.write));
            let mut shown: Vec<Bit> = given.iter().map(|&it| copies.of(Bit::of(it))).collect();
            shown.resize(outputs, Bit::ZERO);
            (shown, state.iter().map(|&bit| copies.of(program.next[bit])).collect())
        });
        let kernel = Kernel::new(&Program { arrays: ports, ..part }, backend);
        let burst = (BUFFER_BYTES / 8).div_ceil(inputs + outputs + 1).min(64);
        let (inputs, outputs) = (vec![0; burst * inputs], vec![0; burst * outputs]);
        Self { machine: kernel.machine(), kernel, state, taken, given, burst, inputs, outputs }
    }

    /// Takes the whole program's state.
    pub fn restart(&mut self, state: &[bool]) {
        self.machine = self.kernel.machine();
        self.machine.start(&self.state.iter().map(|&bit| state[bit]).collect::<Vec<_>>());
    }

    /// `values` has the lanes of each node.
    #[inline(always)]
    pub fn run(&mut self, values: &mut [Lanes], cycles: usize) {
        let Self { machine, taken, given, burst, inputs, outputs, .. } = self;
        let [input_chunks, output_chunks] = [&taken, &given].map(|it| it.len().div_ceil(CHUNK));
        given.iter().for_each(|&node| values[node] = Lanes::default());
        let mut done = 0;
        while done < cycles {
            let (word, first) = (done / 64, done % 64);
            let count = (*burst).min(64 - first).min(cycles - done);
            for (chunk, nodes) in taken.chunks(CHUNK).enumerate() {
                let word_of = |at: usize| nodes.get(at).map_or(0, |&node| values[node].0[word]);
                let mut words = Lanes::from_words(|at| word_of(at) >> first);
                let slots = inputs.as_chunks_mut::<CHUNK>().0[chunk..].iter_mut();
                for slots in slots.step_by(input_chunks).take(count) {
                    keep_loop_scalar();
                    *slots = words.0;
                    words = Lanes::from_words(|at| words.0[at] >> 1);
                }
            }
            machine.run(inputs, outputs, count);
            for (chunk, nodes) in given.chunks(CHUNK).enumerate() {
                let mut words = Lanes::default();
                let slots = outputs.as_chunks::<CHUNK>().0[chunk..].iter();
                for slots in slots.step_by(output_chunks).take(count) {
                    keep_loop_scalar();
                    words = Lanes::from_words(|at| words.0[at] >> 1 | slots[at] << 63);
                }
                for (&node, samples) in nodes.iter().zip(words.0) {
                    values[node].0[word] |= samples >> (64 - count) << first;
                }
            }
            done += count;
        }
    }
}
