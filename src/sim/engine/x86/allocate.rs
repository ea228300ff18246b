//! Gives the values of a schedule their registers.
//!
//! The code has no branches, so every next use is known, and the register to give up is the one
//! needed last (Belady's rule). Spill slots are reused, newest first, to stay in the cache. The
//! state is updated in place: an old bit that is still needed moves out before its slot is written.

use std::cmp::Reverse;

use smallvec::SmallVec;

use crate::sim::engine::program::Program;
use crate::sim::engine::schedule::{Schedule, Slot, Step, Value, schedule};
use crate::sim::engine::truth::{self, VARIABLES};

const NEVER: u32 = u32::MAX;

pub(super) type Register = u8;

/// What a processor offers.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub registers: usize,
    /// The most inputs of an operation: 2 or 3.
    pub arity: usize,
    /// Whether an operation can take its first operand from memory.
    pub reads_memory: bool,
}

#[derive(Clone, Copy)]
pub(super) enum Operand {
    Register(Register),
    Memory(Slot),
}

#[derive(Clone, Copy)]
pub(super) enum Instruction {
    Load {
        to: Register,
        from: Operand,
    },
    Store {
        to: Slot,
        from: Register,
    },
    /// `table` is over `first`, `second` and the old value of `to`. On a two-input target it is one
    /// of those named in [`truth`], and never [`truth::SECOND_ONLY`].
    Compute {
        table: u8,
        to: Register,
        first: Operand,
        second: Register,
    },
}

/// One cycle.
pub(super) struct Code {
    pub instructions: Vec<Instruction>,
    pub inputs: usize,
    pub outputs: usize,
    /// The working memory is this many spill slots, and then the state.
    pub spills: usize,
    pub state: usize,
}

pub(super) fn compile(program: &Program, target: Target) -> Code {
    let Schedule { steps, homes } = schedule(program, target.arity);
    let mut next_use = vec![NEVER; homes.len()];
    let mut uses_after = vec![[NEVER; 3]; steps.len()];
    for (at, step) in steps.iter().enumerate().rev() {
        for (after, &value) in uses_after[at].iter_mut().zip(step.operands()) {
            *after = std::mem::replace(&mut next_use[value], at as u32);
        }
    }
    let (inputs, outputs, state) = (program.inputs, program.outputs.len(), program.next.len());
    let mut allocator = Allocator {
        target,
        code: Code { instructions: Vec::new(), inputs, outputs, spills: 0, state },
        holders: vec![None; target.registers],
        registers: vec![None; homes.len()],
        homes,
        next_use,
        free_spills: Vec::new(),
        first_state: program.state_node(0),
        pinned: 0,
    };
    for (step, after) in steps.iter().zip(uses_after) {
        allocator.step(step, after);
    }
    allocator.code
}

impl Step {
    fn operands(&self) -> &[Value] {
        match self {
            Self::Compute { operands, .. } => operands,
            Self::Store { value, .. } => std::slice::from_ref(value),
        }
    }
}

struct Allocator {
    target: Target,
    code: Code,
    /// By register.
    holders: Vec<Option<Value>>,
    /// By value, as are the next two.
    registers: Vec<Option<Register>>,
    homes: Vec<Option<Slot>>,
    next_use: Vec<u32>,
    free_spills: Vec<Slot>,
    first_state: Value,
    /// A bit for each register that this step reads.
    pinned: u32,
}

impl Allocator {
    fn step(&mut self, step: &Step, uses_after: [u32; 3]) {
        self.pinned = 0;
        for (&value, after) in step.operands().iter().zip(uses_after) {
            self.next_use[value] = after;
            self.pinned |= self.registers[value].map_or(0, |register| 1 << register);
        }
        match *step {
            Step::Compute { value, table, ref operands } => self.compute(value, table, operands),
            Step::Store { value, to } => self.store(value, to),
        }
        for &value in step.operands().iter().filter(|&&value| self.next_use[value] == NEVER) {
            if let Some(register) = self.registers[value].take() {
                self.holders[usize::from(register)] = None;
            }
            self.free_spills.extend(self.homes[value].filter(|it| matches!(it, Slot::Spill(_))));
        }
    }

    fn store(&mut self, value: Value, to: Slot) {
        let from = self.fetch(value);
        if let Slot::State(bit) = to {
            let old = self.first_state + bit as usize;
            if self.next_use[old] != NEVER {
                self.fetch(old);
                self.homes[old] = None;
            }
        }
        self.code.instructions.push(Instruction::Store { to, from });
        self.homes[value].get_or_insert(to);
    }

    fn compute(&mut self, value: Value, table: u8, operands: &[Value]) {
        let order = self.arrange(table, operands);
        let variable = |at: usize| {
            let place = order.iter().position(|it| Some(it) == operands.get(at));
            place.map_or(truth::ZERO, |place| VARIABLES[place])
        };
        let table = truth::compose(table, [0, 1, 2].map(variable));

        let second = order.get(1).map(|&operand| self.fetch(operand));
        let first = order.first().map(|&operand| match self.target.reads_memory {
            true => self.locate(operand),
            false => Operand::Register(self.fetch(operand)),
        });
        let to = match order.get(2) {
            Some(&operand) => self.expendable_copy(operand),
            None => {
                // The operands are read before the result is written.
                self.pinned = 0;
                self.vacate()
            }
        };
        let (first, second) = (first.unwrap_or(Operand::Register(to)), second.unwrap_or(to));
        self.code.instructions.push(Instruction::Compute { table, to, first, second });
        self.hold(value, to);
    }

    /// Orders operands: the one that may stay in memory, one for a register, the one overwritten.
    fn arrange(&self, table: u8, operands: &[Value]) -> SmallVec<[Value; 3]> {
        let mut order: SmallVec<[Value; 3]> = operands.into();
        let in_memory = |value: Value| self.registers[value].is_none();
        let overwritten = (order.len() == 3).then(|| {
            let dies_in_register = |value| !in_memory(value) && self.next_use[value] == NEVER;
            order.sort_by_key(|&it| (dies_in_register(it), in_memory(it), self.next_use[it]));
            order.remove(2)
        });
        match table {
            truth::FIRST_ONLY if self.target.arity == 2 => {}
            truth::SECOND_ONLY if self.target.arity == 2 => order.reverse(),
            _ => order.sort_by_key(|&it| Reverse((in_memory(it), self.next_use[it]))),
        }
        order.extend(overwritten);
        order
    }

    /// A register that has `value` and may be overwritten.
    fn expendable_copy(&mut self, value: Value) -> Register {
        let from = self.locate(value);
        if let Operand::Register(register) = from
            && self.next_use[value] == NEVER
        {
            self.evict(register);
            return register;
        }
        let to = self.vacate();
        self.code.instructions.push(Instruction::Load { to, from });
        to
    }

    fn locate(&self, value: Value) -> Operand {
        let in_memory = || Operand::Memory(self.homes[value].expect("a live value has a place"));
        self.registers[value].map_or_else(in_memory, Operand::Register)
    }

    fn fetch(&mut self, value: Value) -> Register {
        self.registers[value].unwrap_or_else(|| {
            let (from, to) = (self.locate(value), self.vacate());
            self.code.instructions.push(Instruction::Load { to, from });
            self.hold(value, to);
            to
        })
    }

    fn hold(&mut self, value: Value, register: Register) {
        self.holders[usize::from(register)] = Some(value);
        self.registers[value] = Some(register);
        self.pinned |= 1 << register;
    }

    /// Empties the register that is needed last.
    fn vacate(&mut self) -> Register {
        let (mut chosen, mut latest) = (0, 0);
        for (register, holder) in self.holders.iter().enumerate() {
            let needed = holder.map_or(NEVER, |value| self.next_use[value]);
            if needed > latest && self.pinned >> register & 1 == 0 {
                (chosen, latest) = (register as Register, needed);
                if needed == NEVER {
                    break;
                }
            }
        }
        self.evict(chosen);
        chosen
    }

    fn evict(&mut self, register: Register) {
        let Some(value) = self.holders[usize::from(register)].take() else { return };
        self.registers[value] = None;
        if self.homes[value].is_none() && self.next_use[value] != NEVER {
            let to = self.free_spills.pop().unwrap_or_else(|| {
                self.code.spills += 1;
                Slot::Spill(self.code.spills as u32 - 1)
            });
            self.code.instructions.push(Instruction::Store { to, from: register });
            self.homes[value] = Some(to);
        }
    }
}
