//! Binary to Gray: the paper's equations (1) to (3).

use super::gates::Gates;
use crate::error::Result;
use crate::netlist::{Net, Netlist};
use crate::word::check_width;

/// The binary to Gray converter, `bin2gray`: input `bin`, output `gray`, and N-1 XOR gates.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoder {
    pub(crate) width: usize,
}

impl Encoder {
    /// An encoder of 1 to 4096 bits.
    pub fn new(width: usize) -> Self {
        Self { width }
    }

    /// Builds it.
    pub fn build(&self) -> Result<Netlist> {
        check_width(self.width)?;
        let mut b = Gates::new(&format!("bin2gray_{}", self.width));
        let bin = b.input_bus("bin", self.width);
        let gray = encode(&mut b, &bin);
        let gray = b.name_bus(gray, "gray");
        b.output_bus("gray", &gray);
        b.describe("bin", "a binary number");
        b.describe("gray", "its word in the reflected Gray code");
        b.note(format!("{}-bit binary to Gray converter.", self.width));
        b.note(
            "Latency: none. The output can glitch: register it before it crosses clock domains.",
        );
        b.finish()
    }
}

/// `gray[i] = bin[i+1] ^ bin[i]`, and the top bit passes through.
pub(super) fn encode(b: &mut Gates, bin: &[Net]) -> Vec<Net> {
    let gray = |i: usize| bin.get(i + 1).map_or(bin[i], |&above| b.xor(above, bin[i]));
    (0..bin.len()).map(gray).collect()
}
