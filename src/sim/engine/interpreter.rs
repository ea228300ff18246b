//! The portable engine, in safe Rust.
//!
//! Operations are sorted by level and then by kind. That gives runs of independent operations of
//! one kind, and each run is a tight loop with nothing to decode. A slot is reused as soon as its
//! value is dead, to stay in the cache.

use super::lanes::Vector;
use super::program::Program;
use super::schedule::{Schedule, Slot, Step, Value, schedule};
use super::truth;

/// The slots of a result and of two operands.
type Operation = [u32; 3];

/// Its working memory is the state, the inputs, and then the values in between.
pub(super) struct Interpreter {
    /// The slots after the state.
    pub temporaries: usize,
    state: usize,
    inputs: usize,
    runs: Vec<(u8, Vec<Operation>)>,
    /// The slot of each output.
    outputs: Vec<u32>,
    /// Each bit of the state that changes, and the slot of its next value, which is not in the state.
    changes: Vec<[u32; 2]>,
}

struct Gate {
    level: u32,
    table: u8,
    value: Value,
    operands: [Value; 2],
}

impl Interpreter {
    pub fn new(program: &Program) -> Self {
        let (inputs, state) = (program.inputs, program.next.len());
        let Schedule { steps, homes } = schedule(program, 2);
        let own_slot = |home: &Option<Slot>| match *home {
            Some(Slot::State(bit)) => bit,
            Some(Slot::Input(bit)) => state as u32 + bit,
            _ => 0,
        };
        let mut slot_of: Vec<u32> = homes.iter().map(own_slot).collect();
        let (gates, roots) = levelised(program, &steps, &homes);
        slot_of.resize(homes.len() + state, 0);

        let mut readers = vec![0u32; slot_of.len()];
        gates.iter().flat_map(|gate| &gate.operands).chain(&roots).for_each(|&it| readers[it] += 1);
        let (mut slots, mut free) = (state + inputs, Vec::new());
        let mut runs: Vec<(u8, Vec<Operation>)> = Vec::new();
        for run in gates.chunk_by(|a, b| a.table == b.table) {
            let place = |&Gate { value, operands, .. }: &Gate| {
                for operand in operands {
                    readers[operand] -= 1;
                    if readers[operand] == 0 && operand >= program.state_node(state) {
                        free.push(slot_of[operand]);
                    }
                }
                slot_of[value] = free.pop().unwrap_or_else(|| {
                    slots += 1;
                    slots as u32 - 1
                });
                [value, operands[0], operands[1]].map(|it| slot_of[it])
            };
            runs.push((run[0].table, run.iter().map(place).collect()));
        }
        let mut outputs: Vec<u32> = roots.iter().map(|&root| slot_of[root]).collect();
        let next = outputs.split_off(program.outputs.len());
        let changes = (0..).zip(next).filter(|(bit, slot)| bit != slot).map(Into::into).collect();
        Self { temporaries: slots - state, state, inputs, runs, outputs, changes }
    }

    pub fn run<V: Vector>(&self, memory: &mut [V], inputs: &[V], outputs: &mut [V], cycles: usize) {
        for cycle in 0..cycles {
            let inputs = &inputs[cycle * self.inputs..][..self.inputs];
            memory[self.state..][..self.inputs].copy_from_slice(inputs);
            for (table, run) in &self.runs {
                match *table {
                    truth::AND => apply(memory, run, |a, b| a & b),
                    truth::OR => apply(memory, run, |a, b| a | b),
                    truth::XOR => apply(memory, run, |a, b| a ^ b),
                    truth::FIRST_ONLY => apply(memory, run, |a, b| a & !b),
                    truth::ZERO => apply(memory, run, |_, _| V::default()),
                    truth::ONE => apply(memory, run, |_, _| !V::default()),
                    _ => unreachable!("no other table is scheduled for two inputs"),
                }
            }
            for (output, &slot) in
                outputs[cycle * self.outputs.len()..].iter_mut().zip(&self.outputs)
            {
                *output = memory[slot as usize];
            }
            for &[bit, slot] in &self.changes {
                memory[bit as usize] = memory[slot as usize];
            }
        }
    }
}

fn apply<V: Vector>(memory: &mut [V], run: &[Operation], function: impl Fn(V, V) -> V) {
    for &[to, a, b] in run {
        memory[to as usize] = function(memory[a as usize], memory[b as usize]);
    }
}

/// The gates in order of level and kind, and the value of each output and bit of the next state.
fn levelised(program: &Program, steps: &[Step], homes: &[Option<Slot>]) -> (Vec<Gate>, Vec<Value>) {
    let outputs = program.outputs.len();
    let held = (0..program.next.len()).map(|bit| program.state_node(bit));
    let mut roots: Vec<Value> = std::iter::repeat_n(0, outputs).chain(held).collect();
    let (mut gates, mut levels) = (Vec::new(), vec![0; homes.len()]);
    for step in steps {
        match *step {
            Step::Compute { value, table, ref operands } => {
                let (table, operands) = match operands[..] {
                    [a, b] if table == truth::SECOND_ONLY => (truth::FIRST_ONLY, [b, a]),
                    [a, b] => (table, [a, b]),
                    _ => (table, [0, 0]),
                };
                levels[value] = 1 + levels[operands[0]].max(levels[operands[1]]);
                gates.push(Gate { level: levels[value], table, value, operands });
            }
            // A bit that shifts into another is copied first, since its own slot will change.
            Step::Store { value, to: Slot::State(bit) }
                if matches!(homes[value], Some(Slot::State(_))) =>
            {
                let copy = homes.len() + bit as usize;
                gates.push(Gate { level: 1, table: truth::OR, value: copy, operands: [value; 2] });
                roots[outputs + bit as usize] = copy;
            }
            Step::Store { value, to: Slot::State(bit) } => roots[outputs + bit as usize] = value,
            Step::Store { value, to: Slot::Output(bit) } => roots[bit as usize] = value,
            Step::Store { .. } => unreachable!("a schedule stores only its roots"),
        }
    }
    gates.sort_by_key(|gate| (gate.level, gate.table));
    (gates, roots)
}
