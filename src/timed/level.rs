//! Three-valued logic.

use std::ops::Not;

use crate::netlist::{GateKind, Net};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Level {
    Low,
    High,
    /// Either.
    Unknown,
}

impl Level {
    pub fn known(self) -> Option<bool> {
        (self != Self::Unknown).then_some(self == Self::High)
    }

    /// An unknown choice matters only if the two differ.
    pub(super) fn choose(self, if_low: Self, if_high: Self) -> Self {
        match self {
            Self::Low => if_low,
            Self::High => if_high,
            Self::Unknown if if_low == if_high => if_low,
            Self::Unknown => Self::Unknown,
        }
    }

    /// The output of a gate that reads `inputs` from `levels`.
    #[inline]
    pub(super) fn of_gate(kind: GateKind, inputs: &[Net], levels: &[Self]) -> Self {
        let pin = |at: usize| levels[inputs[at].index()];
        if kind == GateKind::Mux {
            return pin(0).choose(pin(1), pin(2));
        }
        let (mut seen, mut parity) = (0, 0);
        for level in inputs.iter().map(|net| levels[net.index()] as usize) {
            seen |= 1 << level;
            parity ^= level & 1;
        }
        OUTPUTS[kind as usize][parity << 3 | seen]
    }
}

/// By kind, and then by the inputs' parity and the set of levels among them. Looking it up spares
/// the processor branches that it could not predict.
const OUTPUTS: [[Level; 16]; GateKind::ALL.len()] = {
    use Level::{High, Low, Unknown};
    let mut outputs = [[Unknown; 16]; GateKind::ALL.len()];
    let mut case = 0;
    while case < 16 {
        let (low, high, unknown, odd) =
            (case & 1 != 0, case & 2 != 0, case & 4 != 0, case & 8 != 0);
        if low || !unknown {
            let (all, not_all) = if low { (Low, High) } else { (High, Low) };
            outputs[GateKind::And as usize][case] = all;
            outputs[GateKind::Buf as usize][case] = all;
            outputs[GateKind::Nand as usize][case] = not_all;
            outputs[GateKind::Not as usize][case] = not_all;
        }
        if high || !unknown {
            outputs[GateKind::Or as usize][case] = if high { High } else { Low };
            outputs[GateKind::Nor as usize][case] = if high { Low } else { High };
        }
        if !unknown {
            outputs[GateKind::Xor as usize][case] = if odd { High } else { Low };
            outputs[GateKind::Xnor as usize][case] = if odd { Low } else { High };
        }
        case += 1;
    }
    outputs
};

impl From<bool> for Level {
    fn from(bit: bool) -> Self {
        if bit { Self::High } else { Self::Low }
    }
}

impl Not for Level {
    type Output = Self;

    fn not(self) -> Self {
        self.choose(Self::High, Self::Low)
    }
}
