//! Machine code for x86-64: a loop whose body is one cycle, with no branch in it.

use dynasmrt::{DynasmApi, DynasmLabelApi, ExecutableBuffer, dynasm};

use super::allocate::{Code, Instruction, Operand, Target, compile};
use super::encode::{Argument, Encoder};
use super::features::{has_avx2, has_avx512};
use super::windows::{MIDDLE, Windows, offset};
use crate::sim::engine::Program;
use crate::sim::engine::lanes::Vector;
use crate::sim::engine::schedule::Slot;

/// Takes the working memory, the inputs, the outputs and a count of cycles that is not 0.
type Entry = unsafe extern "sysv64" fn(*mut u8, *const u8, *mut u8, usize);

const RSI: u8 = 6;
const RDX: u8 = 2;

/// Its working memory is the spill slots, and then the state.
pub struct Jit {
    pub spills: usize,
    buffer: ExecutableBuffer,
    /// AVX2 takes the lanes in two halves.
    passes: usize,
    /// The vectors that it touches: the working memory, and the inputs and outputs of a cycle.
    extent: [usize; 3],
    vector_bytes: usize,
}

impl Jit {
    /// Gives nothing if this machine lacks the instructions, or allows no executable memory.
    #[expect(clippy::useless_conversion, reason = "dynasm converts every register number")]
    pub fn new<V: Vector>(program: &Program, avx512: bool) -> Option<Self> {
        let (vector_bytes, wide) = (size_of::<V>(), size_of::<V>() > 8);
        let target = match avx512 {
            true => Target { registers: 32, arity: 3, reads_memory: true },
            // AVX2 has no operand of 64 bits.
            false => Target { registers: 16, arity: 2, reads_memory: wide },
        };
        let code = &compile(program, target);
        let extent = [code.spills + code.state, code.inputs, code.outputs];
        let bytes = |vectors: usize| i32::try_from(vectors * vector_bytes).ok();
        let (middle, inputs, outputs) = (bytes(MIDDLE)?, bytes(extent[1])?, bytes(extent[2])?);
        bytes(extent[0]).filter(|_| if avx512 { has_avx512() } else { has_avx2() })?;

        let (body, saved) = body(code, Encoder { avx512, wide }, vector_bytes);
        let mut assembler = dynasmrt::x64::Assembler::new().ok()?;
        saved.iter().for_each(|&base| dynasm!(assembler ; .arch x64 ; push Rq(base)));
        dynasm!(assembler ; .arch x64 ; add rdi, middle ; add rsi, middle ; add rdx, middle);
        dynasm!(assembler ; .arch x64 ; cycle:);
        assembler.extend(body);
        dynasm!(assembler ; .arch x64 ; add rsi, inputs ; add rdx, outputs ; dec rcx ; jnz <cycle);
        saved.iter().rev().for_each(|&base| dynasm!(assembler ; .arch x64 ; pop Rq(base)));
        dynasm!(assembler ; .arch x64 ; vzeroupper ; ret);
        assembler.commit().ok()?;
        let passes = if wide && !avx512 { 2 } else { 1 };
        Some(Self {
            spills: code.spills,
            buffer: assembler.finalize().ok()?,
            passes,
            extent,
            vector_bytes,
        })
    }

    #[expect(unsafe_code, reason = "calls the generated code")]
    pub fn run<V: Vector>(&self, memory: &mut [V], inputs: &[V], outputs: &mut [V], cycles: usize) {
        let [memory_used, inputs_used, outputs_used] = self.extent;
        assert!(size_of::<V>() == self.vector_bytes && memory.len() >= memory_used && cycles > 0);
        assert!(inputs.len() >= cycles * inputs_used && outputs.len() >= cycles * outputs_used);
        for pass in 0..self.passes {
            let skip = pass * size_of::<V>() / 2;
            // SAFETY: the buffer starts with a function of this signature, whose instructions `new`
            // found this processor to have. It touches only the extents checked above, and any
            // bits are a valid `Vector`.
            unsafe {
                let entry: Entry = std::mem::transmute(self.buffer.as_ptr());
                entry(
                    memory.as_mut_ptr().cast::<u8>().wrapping_add(skip),
                    inputs.as_ptr().cast::<u8>().wrapping_add(skip),
                    outputs.as_mut_ptr().cast::<u8>().wrapping_add(skip),
                    cycles,
                );
            }
        }
    }
}

/// The code of a cycle, and the caller's registers that it changes.
fn body(code: &Code, encoder: Encoder, slot_bytes: usize) -> (Vec<u8>, &'static [u8]) {
    let checked = |index: u32, count: usize| {
        assert!((index as usize) < count, "the generated code must stay inside its buffers");
        index as usize
    };
    let working = |operand: Operand| match operand {
        Operand::Memory(Slot::Spill(index)) => Some(checked(index, code.spills)),
        Operand::Memory(Slot::State(index)) => Some(code.spills + checked(index, code.state)),
        _ => None,
    };
    let operands = code.instructions.iter().map(|instruction| match *instruction {
        Instruction::Load { from: operand, .. } | Instruction::Compute { first: operand, .. } => {
            operand
        }
        Instruction::Store { to, .. } => Operand::Memory(to),
    });
    // AVX2 has no scaled offsets, so it gains nothing from windows.
    let accesses: Vec<usize> =
        operands.clone().filter(|_| encoder.avx512).filter_map(working).collect();
    let (mut windows, mut bytes) = (Windows::new(&accesses, slot_bytes), Vec::new());
    for (&instruction, operand) in code.instructions.iter().zip(operands) {
        let argument = match operand {
            Operand::Register(register) => Argument::Register(register),
            Operand::Memory(Slot::Input(index)) => {
                offset(RSI, checked(index, code.inputs), slot_bytes)
            }
            Operand::Memory(Slot::Output(index)) => {
                offset(RDX, checked(index, code.outputs), slot_bytes)
            }
            _ => windows.address(working(operand).expect("a spill or a bit of state"), &mut bytes),
        };
        match instruction {
            Instruction::Load { to, .. } => encoder.load(&mut bytes, to, argument),
            Instruction::Store { from, .. } => encoder.store(&mut bytes, argument, from),
            Instruction::Compute { table, to, second, .. } => {
                encoder.compute(&mut bytes, table, to, argument, second);
            }
        }
    }
    (bytes, windows.borrowed())
}
