//! One stream, with a cycle in each lane.
//!
//! The inputs are known ahead, so a gate can take 512 cycles at once as soon as its operands have.
//! So can a register that depends on no other which depends on it, such as each bit of a binary
//! counter: in a cycle it is set, cleared, kept or inverted, and such steps compose, so a prefix
//! scan gives all its values. Only the [core](super::feedback) goes a cycle at a time.

use std::sync::Arc;

use super::array::{Array, Contents};
use super::feedback::{self, Core, Part};
use super::kernel::Backend;
use super::lanes::{Lanes, Vector};
use super::numbers::Numbers;
use super::program::{Bit, Node, Program, operands};
use super::serial::Serial;

/// A run of fewer cycles than this would leave too many lanes empty.
const FEWEST_CYCLES: u64 = 32;

/// The node that it gives, and what it is.
type Gate = (usize, Node);

enum Task {
    Gates(Vec<Gate>),
    Register(Register),
    Array(Box<Accesses>),
    Core(Box<Serial>),
}

struct Register {
    bit: usize,
    node: usize,
    /// Those between it and `next`.
    gates: Vec<Gate>,
    next: Bit,
    held: bool,
}

struct Accesses {
    contents: Arc<Contents>,
    array: Array,
    /// What is on the write port and then on each read port. A word that is read is its own nodes.
    bits: Vec<Bit>,
    /// The places of those words among the bits.
    words: Vec<usize>,
    ports: Vec<Lanes>,
    scratch: Vec<[Numbers<Lanes>; 2]>,
}

pub(crate) struct Timeline {
    backend: Backend,
    tasks: Vec<Task>,
    outputs: Vec<Bit>,
    start: Vec<bool>,
    /// By node.
    values: Vec<Lanes>,
}

impl Timeline {
    /// For runs of about `cycles` from the state `start`. The program's arrays have one lane.
    pub fn new(program: &Program, start: Vec<bool>, backend: Backend, cycles: u64) -> Self {
        let parts = match cycles {
            ..FEWEST_CYCLES => vec![Part::Core(Core::whole(program))],
            _ => feedback::parts(program),
        };
        let is_wanted = wanted_outside_core(program, &parts);
        let gate = |node: usize| (node, program.nodes[node]);
        let mut tasks = Vec::new();
        for part in parts {
            match (part, tasks.last_mut()) {
                (Part::Gate(node), Some(Task::Gates(gates))) => gates.push(gate(node)),
                (Part::Gate(node), _) => tasks.push(Task::Gates(vec![gate(node)])),
                (Part::Register { bit, gates }, _) => {
                    let (node, next) = (program.state_node(bit), program.next[bit]);
                    let gates = gates.into_iter().map(gate).collect();
                    tasks.push(Task::Register(Register { bit, node, gates, next, held: false }));
                }
                (Part::Array(array), _) => {
                    tasks.push(Task::Array(Box::new(Accesses::new(program, array))));
                }
                (Part::Core(core), _) => {
                    let serial = Serial::new(program, &core, &is_wanted, backend);
                    tasks.push(Task::Core(Box::new(serial)));
                }
            }
        }
        let (outputs, values) = (program.outputs.clone(), vec![Lanes::default(); is_wanted.len()]);
        let mut timeline = Self { backend, tasks, outputs, start, values };
        timeline.restart();
        timeline
    }

    pub fn restart(&mut self) {
        for task in &mut self.tasks {
            match task {
                Task::Gates(_) => {}
                Task::Register(register) => register.held = self.start[register.bit],
                Task::Array(accesses) => accesses.array = Array::new(&accesses.contents),
                Task::Core(serial) => serial.restart(&self.start),
            }
        }
    }

    /// Runs the next `cycles`. Fewer than [`Lanes::COUNT`] are the last before a restart.
    pub fn run(&mut self, inputs: &[Lanes], outputs: &mut [Lanes], cycles: usize) {
        let values = &mut self.values[..];
        values[1..][..inputs.len()].copy_from_slice(inputs);
        self.backend.vectorised(
            #[inline(always)]
            || {
                for task in &mut self.tasks {
                    match task {
                        Task::Gates(gates) => evaluate(gates, values),
                        Task::Register(register) => register.run(values),
                        Task::Array(accesses) => accesses.run(values),
                        Task::Core(serial) => serial.run(values, cycles),
                    }
                }
                for (output, &bit) in outputs.iter_mut().zip(&self.outputs) {
                    *output = value(bit, values);
                }
            },
        );
    }
}

fn wanted_outside_core(program: &Program, parts: &[Part]) -> Vec<bool> {
    let mut is_wanted = vec![false; program.nodes.len()];
    let mut want = |bit: &Bit| is_wanted[bit.node()] = true;
    program.outputs.iter().for_each(&mut want);
    let of_gate = |&node: &usize| operands(&program.nodes[node]);
    for part in parts {
        match part {
            Part::Gate(node) => of_gate(node).iter().for_each(&mut want),
            Part::Register { bit, gates } => {
                gates.iter().flat_map(of_gate).chain([&program.next[*bit]]).for_each(&mut want);
            }
            Part::Array(array) => program.arrays[*array].operands().for_each(|bit| want(&bit)),
            Part::Core(_) => {}
        }
    }
    is_wanted
}

#[inline(always)]
fn value(bit: Bit, values: &[Lanes]) -> Lanes {
    values[bit.node()] ^ Lanes::splat(bit.is_inverted())
}

#[inline(always)]
fn evaluate(gates: &[Gate], values: &mut [Lanes]) {
    for &(node, kind) in gates {
        values[node] = match kind {
            Node::And([a, b]) => value(a, values) & value(b, values),
            Node::Xor([a, b]) => value(a, values) ^ value(b, values),
            Node::Zero | Node::Source => continue,
        };
    }
}

impl Register {
    #[inline(always)]
    fn run(&mut self, values: &mut [Lanes]) {
        // After a cycle, it is what it was before `& kept ^ flipped`.
        let mut flipped = self.next_after(Lanes::splat(false), values);
        let mut kept = self.next_after(Lanes::splat(true), values) ^ flipped;
        // The same, from the first cycle of each word.
        for shift in [1, 2, 4, 8, 16, 32] {
            flipped = flipped ^ kept & flipped.map(|word| word << shift);
            kept = kept & !kept.map(|word| !word << shift);
        }
        // From word to word the steps are those of the top bits.
        let top_bits =
            |lanes: Lanes| (0..Lanes::WORDS).fold(0, |all, at| all | lanes.0[at] >> 63 << at);
        let (mut flips, mut keeps) =
            (top_bits(flipped) << 1 | u64::from(self.held), top_bits(kept) << 1);
        for shift in [1, 2, 4, 8] {
            flips ^= keeps & flips << shift;
            keeps &= keeps << shift;
        }
        self.held = flips >> Lanes::WORDS & 1 == 1;
        let first = Lanes::from_words(|at| flips >> at & 1);
        let after = flipped ^ kept & first.map(u64::wrapping_neg);
        self.next_after(after.map(|word| word << 1) | first, values);
    }

    /// The next value in each cycle, if it holds `now`.
    #[inline(always)]
    fn next_after(&self, now: Lanes, values: &mut [Lanes]) -> Lanes {
        values[self.node] = now;
        evaluate(&self.gates, values);
        value(self.next, values)
    }
}

impl Accesses {
    fn new(program: &Program, array: usize) -> Self {
        let ports = &program.arrays[array];
        let (mut bits, mut words) = (ports.write.clone(), Vec::new());
        for read in &ports.reads {
            bits.extend(&read.address);
            words.extend(bits.len()..bits.len() + read.word.len());
            bits.extend(read.word.clone().map(Bit::of));
        }
        let (contents, ports) = (ports.contents.clone(), vec![Lanes::default(); bits.len()]);
        Self { array: Array::new(&contents), contents, bits, words, ports, scratch: Vec::new() }
    }

    #[inline(always)]
    fn run(&mut self, values: &mut [Lanes]) {
        for (lanes, &bit) in self.ports.iter_mut().zip(&self.bits) {
            *lanes = value(bit, values);
        }
        self.array.run_lanes_in_turn(&mut self.ports, &mut self.scratch);
        for &place in &self.words {
            values[self.bits[place].node()] = self.ports[place];
        }
    }
}
