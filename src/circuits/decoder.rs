//! Gray to binary: the paper's equations (7) to (10), and faster networks for the same sums.

use super::Target;
use super::gates::Gates;
use super::pipeline::pipeline;
use super::prefix::{Shape, prefixes};
use crate::error::{Result, within_limit};
use crate::netlist::{Attribute, GateKind, Net, Netlist};
use crate::word::check_width;

pub(crate) const MAX_STAGES: usize = 64;

/// The shape of a decoder's XOR network.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum DecoderArch {
    /// The paper's chain: the fewest gates, and the slowest.
    #[default]
    Ripple,
    /// The least depth with two-input gates.
    Sklansky,
    /// Logarithmic depth with under 2N gates.
    BrentKung,
    /// The network that is fastest on the target: for most, shared XORs that each fill a LUT.
    Fast,
}

/// The Gray to binary converter, `gray2bin`: input `gray`, output `bin`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Decoder {
    pub(crate) width: usize,
    pub(crate) arch: DecoderArch,
    pub(crate) target: Target,
    pub(crate) stages: usize,
}

impl Decoder {
    /// A combinational ripple decoder of 1 to 4096 bits.
    pub fn new(width: usize) -> Self {
        Self { width, arch: DecoderArch::default(), target: Target::default(), stages: 0 }
    }

    /// Chooses the network.
    pub fn arch(self, arch: DecoderArch) -> Self {
        Self { arch, ..self }
    }

    /// Shapes it for a kind of chip.
    pub fn target(self, target: Target) -> Self {
        Self { target, ..self }
    }

    /// Adds the input `clk` and this many cycles of latency, up to 64.
    pub fn stages(self, stages: usize) -> Self {
        Self { stages, ..self }
    }

    /// Builds it.
    pub fn build(&self) -> Result<Netlist> {
        check_width(self.width)?;
        within_limit("the number of stages", self.stages, MAX_STAGES)?;
        let mut b = Gates::new(&format!("gray2bin_{}", self.width));
        let clock = (self.stages > 0).then(|| b.input("clk"));
        let gray = b.input_bus("gray", self.width);
        let bin = match clock {
            None => decode_for(self.target, &mut b, &gray, self.arch, "bin"),
            Some(clock) => {
                pipeline(&mut b, &self.clone().stages(0).build()?, clock, &gray, self.stages)
            }
        };
        b.output_bus("bin", &bin);
        self.document(&mut b);
        b.finish()
    }

    fn document(&self, b: &mut Gates) {
        let network = match self.arch.shape(self.target) {
            Shape::Ripple | Shape::TwoChains => "a ripple chain of XORs".to_owned(),
            Shape::Sklansky => "a Sklansky tree of XORs".to_owned(),
            Shape::BrentKung => "a Brent-Kung tree of XORs".to_owned(),
            Shape::KoggeStone => "a Kogge-Stone network of XORs".to_owned(),
            Shape::Radix(inputs) => {
                format!("a tree of XORs with up to {inputs} inputs, whose shared nodes are kept")
            }
        };
        b.note(format!("{}-bit Gray to binary converter: {network}.", self.width));
        b.note(match self.stages {
            0 => "Latency: none.".to_owned(),
            stages => format!(
                "Latency: {stages} cycle{}, at one word a cycle. There is no reset: bin is \
                 unknown until the first word has passed through.",
                if stages == 1 { "" } else { "s" }
            ),
        });
        b.describe("clk", "clock, rising edge");
        b.describe("gray", "a word of the reflected Gray code");
        b.describe("bin", "its index, in binary");
    }
}

impl DecoderArch {
    fn shape(self, target: Target) -> Shape {
        match (self, target) {
            (Self::Ripple, _) => Shape::Ripple,
            (Self::Sklansky, _) => Shape::Sklansky,
            (Self::BrentKung, _) => Shape::BrentKung,
            // Their synthesis chains a leaner tree, even one whose nodes are kept.
            (Self::Fast, Target::Ecp5 | Target::Gowin | Target::Asic) => Shape::KoggeStone,
            (Self::Fast, _) => Shape::Radix(target.lut_inputs()),
        }
    }
}

/// `bin[i] = gray[n-1] ^ ... ^ gray[i]`, as the bus `name`.
pub(super) fn decode(b: &mut Gates, gray: &[Net], arch: DecoderArch, name: &str) -> Vec<Net> {
    decode_for(Target::Generic, b, gray, arch, name)
}

/// [`decode`], by the network that is fastest on `target`.
pub(super) fn decode_fast(b: &mut Gates, gray: &[Net], target: Target, name: &str) -> Vec<Net> {
    decode_for(target, b, gray, DecoderArch::Fast, name)
}

fn decode_for(
    target: Target,
    b: &mut Gates,
    gray: &[Net],
    arch: DecoderArch,
    name: &str,
) -> Vec<Net> {
    let from_top: Vec<Net> = gray.iter().rev().copied().collect();
    let network = prefixes(b, GateKind::Xor, &from_top, arch.shape(target));
    let bin = b.name_bus(network.outputs.into_iter().rev().collect(), name);
    let prefix = if name == "bin" { String::new() } else { format!("{name}_") };
    for (span, node) in network.shared {
        let (high, low) = (gray.len() - 1 - span.start, gray.len() - span.end);
        b.name(node, &format!("{prefix}xor_{high}_{low}"));
        // Left free, synthesis trades the tree for a smaller and much slower chain.
        if arch == DecoderArch::Fast && !target.has_wide_luts() {
            b.set_attribute(node, Attribute::Keep);
        }
    }
    bin
}
