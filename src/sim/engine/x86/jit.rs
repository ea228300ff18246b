//! Machine code for x86-64: a loop whose body is one cycle, with no branch in it.

use dynasmrt::{DynasmApi, DynasmLabelApi, ExecutableBuffer, dynasm};

use super::allocate::{Code, Instruction, Operand, Target, compile};
use super::encode::{Argument, Encoder};
use super::features::{has_avx2, has_avx512};
use crate::sim::engine::Program;
use crate::sim::engine::lanes::Vector;
use crate::sim::engine::schedule::Slot;

/// Takes the working memory, the inputs, the outputs and a count of cycles that is not 0.
type Entry = unsafe extern "sysv64" fn(*mut u8, *const u8, *mut u8, usize);

const RSI: u8 = 6;
const RDX: u8 = 2;
/// Each of these points into the middle of a window of the working memory, so that AVX-512 reaches
/// it with one-byte offsets: rdi, rax, r8 to r11, rbx, rbp, and r13 to r15.
const WINDOW_BASES: [u8; 11] = [7, 0, 8, 9, 10, 11, 3, 5, 13, 14, 15];
/// The others belong to the caller, and must be restored.
const FREE_BASES: usize = 6;
const WINDOW: usize = 256;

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
        let (middle, inputs, outputs) = (bytes(WINDOW / 2)?, bytes(extent[1])?, bytes(extent[2])?);
        bytes(extent[0]).filter(|_| if avx512 { has_avx512() } else { has_avx2() })?;

        // The registers from r8 up take a byte more in AVX2, which gains nothing from windows.
        let windows = if avx512 { extent[0].div_ceil(WINDOW) } else { 1 };
        let bases = &WINDOW_BASES[..windows.clamp(1, WINDOW_BASES.len())];
        let saved = bases.get(FREE_BASES..).unwrap_or_default();

        let mut assembler = dynasmrt::x64::Assembler::new().ok()?;
        saved.iter().for_each(|&base| dynasm!(assembler ; .arch x64 ; push Rq(base)));
        dynasm!(assembler ; .arch x64 ; add rdi, middle ; add rsi, middle ; add rdx, middle);
        for (window, &base) in bases.iter().enumerate().skip(1) {
            let offset = bytes(window * WINDOW)?;
            dynasm!(assembler ; .arch x64 ; lea Rq(base), [rdi + offset]);
        }
        dynasm!(assembler ; .arch x64 ; cycle:);
        assembler.extend(body(code, Encoder { avx512, wide }, bases, vector_bytes));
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

fn body(code: &Code, encoder: Encoder, bases: &[u8], vector_bytes: usize) -> Vec<u8> {
    let at = |base: u8, index: usize, count: usize| {
        assert!(index < count, "the generated code must stay inside its buffers");
        let offset = (index as i32 - WINDOW as i32 / 2) * vector_bytes as i32;
        Argument::Memory { base, offset }
    };
    let working = |index: usize| {
        let window = (index / WINDOW).min(bases.len() - 1);
        let before = window * WINDOW;
        at(bases[window], index - before, code.spills + code.state - before)
    };
    let argument = |operand| match operand {
        Operand::Register(register) => Argument::Register(register),
        Operand::Memory(Slot::Input(index)) => at(RSI, index as usize, code.inputs),
        Operand::Memory(Slot::Output(index)) => at(RDX, index as usize, code.outputs),
        Operand::Memory(Slot::Spill(index)) => working(index as usize),
        Operand::Memory(Slot::State(index)) => working(code.spills + index as usize),
    };
    let mut bytes = Vec::new();
    for &instruction in &code.instructions {
        match instruction {
            Instruction::Load { to, from } => encoder.load(&mut bytes, to, argument(from)),
            Instruction::Store { to, from } => {
                encoder.store(&mut bytes, argument(Operand::Memory(to)), from);
            }
            Instruction::Compute { table, to, first, second } => {
                encoder.compute(&mut bytes, table, to, argument(first), second);
            }
        }
    }
    bytes
}
