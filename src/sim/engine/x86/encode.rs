//! Encodes the few vector instructions that a kernel has (Intel's manual, volume 2, chapter 2).
//!
//! dynasm has no AVX-512, and gives a register that is chosen at run time its longest form.

use crate::sim::engine::truth;

/// The registers that a kernel computes in.
#[derive(Clone, Copy)]
pub(super) struct Encoder {
    /// With AVX-512, or else with AVX2.
    pub avx512: bool,
    /// The whole register, or else its low 64 bits.
    pub wide: bool,
}

/// The operand that may be in memory.
#[derive(Clone, Copy)]
pub(super) enum Argument {
    Register(u8),
    /// The base is never `rsp` or `r12`, which take another byte.
    Memory {
        base: u8,
        offset: i32,
    },
}

#[derive(Clone, Copy)]
struct Opcode {
    /// 1 for the prefix 66, and 2 for F3.
    prefix: u8,
    /// 1 for the escape 0F, and 3 for 0F 3A.
    map: u8,
    byte: u8,
}

const fn packed(byte: u8) -> Opcode {
    Opcode { prefix: 1, map: 1, byte }
}

const VMOVDQA_LOAD: Opcode = packed(0x6f);
const VMOVDQA_STORE: Opcode = packed(0x7f);
const VMOVQ_LOAD: Opcode = Opcode { prefix: 2, map: 1, byte: 0x7e };
const VMOVQ_STORE: Opcode = packed(0xd6);
const VPAND: Opcode = packed(0xdb);
const VPANDN: Opcode = packed(0xdf);
const VPOR: Opcode = packed(0xeb);
const VPXOR: Opcode = packed(0xef);
const VPCMPEQD: Opcode = packed(0x76);
const VPTERNLOG: Opcode = Opcode { prefix: 1, map: 3, byte: 0x25 };

/// `to = base + offset`, in general registers. The base is below `r8`, and is not `rsp`.
pub(super) fn lea(code: &mut Vec<u8>, to: u8, base: u8, offset: i32) {
    code.extend([0x48 | to >> 3 << 2, 0x8d, 0x80 | (to & 7) << 3 | base]);
    code.extend(offset.to_le_bytes());
}

impl Encoder {
    pub fn load(self, code: &mut Vec<u8>, to: u8, from: Argument) {
        let is_whole = self.wide || matches!(from, Argument::Register(_));
        self.encode(code, if is_whole { VMOVDQA_LOAD } else { VMOVQ_LOAD }, to, 0, from, false);
    }

    pub fn store(self, code: &mut Vec<u8>, to: Argument, from: u8) {
        self.encode(code, if self.wide { VMOVDQA_STORE } else { VMOVQ_STORE }, from, 0, to, false);
    }

    pub fn compute(self, code: &mut Vec<u8>, table: u8, to: u8, first: Argument, second: u8) {
        let opcode = match table {
            truth::AND => VPAND,
            truth::OR => VPOR,
            truth::FIRST_ONLY => VPANDN,
            // A constant has one register for both operands.
            truth::XOR | truth::ZERO => VPXOR,
            truth::ONE if !self.avx512 => VPCMPEQD,
            _ => VPTERNLOG,
        };
        let broadcast = !self.wide && matches!(first, Argument::Memory { .. });
        self.encode(code, opcode, to, second, first, broadcast);
        code.extend((opcode.map == VPTERNLOG.map).then_some(table));
    }

    fn encode(
        self,
        code: &mut Vec<u8>,
        opcode: Opcode,
        register: u8,
        second: u8,
        argument: Argument,
        broadcast: bool,
    ) {
        let (Argument::Register(other) | Argument::Memory { base: other, .. }) = argument;
        let fits_vex = !self.wide
            && opcode.map == 1
            && (register | second) < 16
            && matches!(argument, Argument::Register(..16));
        let evex = self.avx512 && !fits_vex;

        // The prefixes hold the high bits of register numbers, inverted.
        let high = |number: u8, bit: u8| !number >> bit & 1;
        let extensions = high(register, 3) << 7 | high(other, 4) << 6 | high(other, 3) << 5;
        let operand = (!second & 15) << 3 | opcode.prefix;
        let length = u8::from(self.wide);
        if evex {
            let form = length << 6 | u8::from(broadcast) << 4 | high(second, 4) << 3;
            let first = extensions | high(register, 4) << 4 | opcode.map;
            code.extend([0x62, first, 0x84 | operand, form]);
        } else if other < 8 {
            code.extend([0xc5, extensions & 0x80 | operand | length << 2]);
        } else {
            code.extend([0xc4, extensions | opcode.map, operand | length << 2]);
        }
        code.push(opcode.byte);

        let fields = (register & 7) << 3 | other & 7;
        let Argument::Memory { offset, .. } = argument else { return code.push(0xc0 | fields) };
        // In AVX-512 a one-byte offset counts whole operands.
        let unit = if !evex {
            1
        } else if self.wide {
            64
        } else {
            8
        };
        match i8::try_from(offset / unit) {
            Ok(short) => code.extend([0x40 | fields, short as u8]),
            Err(_) => code.extend([0x80 | fields].into_iter().chain(offset.to_le_bytes())),
        }
    }
}
