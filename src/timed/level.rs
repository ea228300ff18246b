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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::netlist::{Builder, Lanes64};

    #[test]
    fn an_output_is_known_just_if_every_reading_of_the_unknown_inputs_agrees() {
        for kind in GateKind::ALL {
            let count = if kind.accepts(3) { 3 } else { 1 };
            let mut b = Builder::new("gate");
            let inputs = b.input_bus("a", count);
            let output = b.gate(kind, &inputs);
            let netlist = b.finish().unwrap();
            for case in 0..3usize.pow(count as u32) {
                let level =
                    |pin| [Level::Low, Level::High, Level::Unknown][case / 3usize.pow(pin) % 3];
                let levels: Vec<Level> = (0..count as u32).map(level).collect();
                let lanes = levels.iter().zip([0xaa, 0xcc, 0xf0]);
                let lanes: Vec<u64> =
                    lanes.map(|(it, both)| [0, 0xff, both][*it as usize]).collect();
                let expected =
                    match netlist.settle(&mut Lanes64, &lanes, &[])[output.index()] & 0xff {
                        0 => Level::Low,
                        0xff => Level::High,
                        _ => Level::Unknown,
                    };
                assert_eq!(Level::of_gate(kind, &inputs, &levels), expected, "{kind} {levels:?}");
            }
        }
    }
}
