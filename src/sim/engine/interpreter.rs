//! The portable engine: a loop over the instructions, in safe Rust.

use super::allocate::{Code, Instruction, Operand, Target};
use super::lanes::Vector;
use super::schedule::Slot;
use super::truth;

const REGISTERS: usize = 64;

pub(super) const TARGET: Target = Target { registers: REGISTERS, arity: 2, reads_memory: true };

pub(super) fn run<V: Vector>(
    code: &Code,
    memory: &mut [V],
    inputs: &[V],
    outputs: &mut [V],
    cycles: usize,
) {
    let (spills, state) = memory.split_at_mut(code.spills);
    let mut registers = [V::default(); REGISTERS];
    let index = |register: u8| usize::from(register) % REGISTERS;
    for cycle in 0..cycles {
        let inputs = &inputs[cycle * code.inputs..];
        let outputs = &mut outputs[cycle * code.outputs..];
        for &instruction in &code.instructions {
            let read = |operand| match operand {
                Operand::Register(register) => &registers[index(register)],
                Operand::Memory(Slot::Input(at)) => &inputs[at as usize],
                Operand::Memory(Slot::Output(at)) => &outputs[at as usize],
                Operand::Memory(Slot::State(at)) => &state[at as usize],
                Operand::Memory(Slot::Spill(at)) => &spills[at as usize],
            };
            match instruction {
                Instruction::Load { to, from } => registers[index(to)] = *read(from),
                Instruction::Compute { table, to, first, second } => {
                    registers[index(to)] = apply(table, *read(first), registers[index(second)]);
                }
                Instruction::Store { to, from } => {
                    let slot = match to {
                        Slot::Input(_) => unreachable!("inputs are only read"),
                        Slot::Output(at) => &mut outputs[at as usize],
                        Slot::State(at) => &mut state[at as usize],
                        Slot::Spill(at) => &mut spills[at as usize],
                    };
                    *slot = registers[index(from)];
                }
            }
        }
    }
}

#[inline(always)]
fn apply<V: Vector>(table: u8, first: V, second: V) -> V {
    match table {
        truth::AND => first & second,
        truth::OR => first | second,
        truth::XOR => first ^ second,
        truth::FIRST_ONLY => first & !second,
        truth::ZERO => V::default(),
        truth::ONE => !V::default(),
        _ => unreachable!("no other table is scheduled for two inputs"),
    }
}
