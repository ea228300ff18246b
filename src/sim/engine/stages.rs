//! Cuts a cycle where it reads an array, so that a backend compiles nothing but gates.
//!
//! Each stage is a program with no array. All have the same state: the cycle's own, and then slots
//! for the arrays' ports and for the values that one stage leaves to a later one.

use super::program::{Bit, Copies, Program, Read, operands};

pub(super) struct Stages<Code> {
    /// The last one gives the outputs, the next state and what to write.
    pub each: Vec<Stage<Code>>,
    /// For each array, the first slot of its write port.
    pub writes: Vec<usize>,
    /// The number of slots.
    pub state: usize,
}

pub(super) struct Stage<Code> {
    pub code: Code,
    /// The reads that follow it: the array, and the first slot of the address and the word.
    pub reads: Vec<(usize, usize)>,
}

/// What a stage computes, and what it leaves in which slot.
#[derive(Clone, Default)]
struct Duties {
    gates: Vec<usize>,
    stores: Vec<(usize, Bit)>,
    reads: Vec<(usize, usize)>,
}

impl<Code> Stages<Code> {
    pub fn new(program: &Program, compile: impl Fn(&Program) -> Code) -> Self {
        let mut state = program.next.len();
        if program.arrays.is_empty() {
            let each = vec![Stage { code: compile(program), reads: Vec::new() }];
            return Self { each, writes: Vec::new(), state };
        }
        let reads = staged_reads(program);
        let last = reads.iter().map(|&(stage, ..)| stage + 1).max().unwrap_or(0);
        let mut duties = vec![Duties::default(); last + 1];
        duties[last].stores.extend(program.next.iter().copied().enumerate());

        // The nodes that a stage finds in a slot.
        let mut homes: Vec<(usize, usize)> =
            (0..state).map(|bit| (program.state_node(bit), bit)).collect();
        let mut reserve = |slots: usize| {
            state += slots;
            state - slots
        };
        let mut writes = Vec::new();
        for ports in &program.arrays {
            let port = reserve(ports.write.len());
            duties[last].stores.extend((port..).zip(ports.write.iter().copied()));
            writes.push(port);
        }
        for (stage, array, Read { address, word }) in reads {
            let port = reserve(address.len() + word.len());
            duties[stage].stores.extend((port..).zip(address.iter().copied()));
            duties[stage].reads.push((array, port));
            homes.extend(word.clone().zip(port + address.len()..));
        }
        for (node, [first, latest]) in spans(program, &duties) {
            duties[first].gates.push(node);
            if latest > first {
                let slot = reserve(1);
                duties[first].stores.push((slot, Bit::of(node)));
                homes.push((node, slot));
            }
        }

        let stage = |(stage, duties): (usize, Duties)| {
            let part = Program::new(program.inputs, state, |graph, inputs, slots| {
                let held = homes.iter().map(|&(node, slot)| (node, slots[slot]));
                let mut copies = Copies((1..).zip(inputs.iter().copied()).chain(held).collect());
                duties.gates.iter().for_each(|&node| copies.add_gate(graph, program, node));
                let mut next = slots.to_vec();
                duties.stores.iter().for_each(|&(slot, bit)| next[slot] = copies.of(bit));
                (copies.of_all(if stage == last { &program.outputs } else { &[] }), next)
            });
            Stage { code: compile(&part), reads: duties.reads }
        };
        Self { each: duties.into_iter().enumerate().map(stage).collect(), writes, state }
    }
}

/// Each read, with the first stage that can give its address, and its array.
fn staged_reads(program: &Program) -> Vec<(usize, usize, &Read)> {
    let arrays = program.arrays.iter().enumerate();
    let mut reads: Vec<_> =
        arrays.flat_map(|(array, it)| it.reads.iter().map(move |read| (0, array, read))).collect();
    reads.sort_by_key(|(.., read)| read.word.start);
    let mut ready = Vec::with_capacity(program.nodes.len());
    let latest =
        |bits: &[Bit], ready: &[usize]| bits.iter().map(|bit| ready[bit.node()]).max().unwrap_or(0);
    for (stage, _, read) in &mut reads {
        for node in &program.nodes[ready.len()..read.word.start] {
            ready.push(latest(operands(node), &ready));
        }
        *stage = latest(&read.address, &ready);
        ready.resize(read.word.end, *stage + 1);
    }
    reads
}

/// Each gate that is needed, in order, with the first and the last stage that need it.
fn spans(program: &Program, duties: &[Duties]) -> Vec<(usize, [usize; 2])> {
    let mut spans: Vec<Option<[usize; 2]>> = vec![None; program.nodes.len()];
    let need = |span: &mut Option<[usize; 2]>, stage: usize| {
        let [first, last] = span.unwrap_or([stage; 2]);
        *span = Some([first.min(stage), last.max(stage)]);
    };
    for (stage, duties) in duties.iter().enumerate() {
        duties.stores.iter().for_each(|(_, bit)| need(&mut spans[bit.node()], stage));
    }
    program.outputs.iter().for_each(|bit| need(&mut spans[bit.node()], duties.len() - 1));
    let mut gates = Vec::new();
    for (node, kind) in program.nodes.iter().enumerate().rev() {
        if let (Some(span), bits @ [_, ..]) = (spans[node], operands(kind)) {
            bits.iter().for_each(|bit| need(&mut spans[bit.node()], span[0]));
            gates.push((node, span));
        }
    }
    gates.reverse();
    gates
}
