//! Nets and kinds of gate. They lie below `netlist`, since errors name them too.

use std::fmt;

use petgraph::graph::NodeIndex;

/// One wire. It also names the one cell that drives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Net(u32);

impl Net {
    /// The net's place in its netlist, from 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub(crate) fn node(self) -> NodeIndex {
        NodeIndex::new(self.index())
    }
}

/// The function of a gate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum GateKind {
    /// 1 if every input is 1.
    And,
    /// 1 if any input is 1.
    Or,
    /// 1 if an odd number of inputs are 1.
    Xor,
    /// The inverse of `And`.
    Nand,
    /// The inverse of `Or`.
    Nor,
    /// The inverse of `Xor`.
    Xnor,
    /// The inverse of its one input.
    Not,
    /// A copy of its one input.
    Buf,
    /// Takes `[select, if_low, if_high]`.
    Mux,
}

impl GateKind {
    pub(crate) const ALL: [Self; 9] = {
        use GateKind::*;
        [And, Or, Xor, Nand, Nor, Xnor, Not, Buf, Mux]
    };

    /// The name in lower case, such as `nand`.
    pub fn name(self) -> &'static str {
        ["and", "or", "xor", "nand", "nor", "xnor", "not", "buf", "mux"][self as usize]
    }

    /// Whether the symbol has a bubble on its output.
    pub(crate) fn inverts(self) -> bool {
        matches!(self, Self::Nand | Self::Nor | Self::Xnor | Self::Not)
    }

    pub(crate) fn accepts(self, inputs: usize) -> bool {
        match self {
            Self::Not | Self::Buf => inputs == 1,
            Self::Mux => inputs == 3,
            _ => inputs >= 1,
        }
    }
}

impl fmt::Display for GateKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
