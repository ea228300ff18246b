//! Making the gates of one part. Constants fold, and an inverter is made only when it is needed.

use std::ops::Not;

use rustc_hash::FxHashMap;

use crate::import::draft::Draft;
use crate::import::fault::{Fault, Parsed, Spot};
use crate::netlist::{Cell, Control, Gate, GateKind, Net};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bit {
    Fixed(bool),
    /// It is 1 while the control acts.
    Signal(Control),
}

pub(super) const LOW: Bit = Bit::Fixed(false);
pub(super) const HIGH: Bit = Bit::Fixed(true);

impl From<Net> for Bit {
    fn from(net: Net) -> Self {
        Self::Signal(net.into())
    }
}

impl Not for Bit {
    type Output = Self;

    fn not(self) -> Self {
        match self {
            Self::Fixed(value) => Self::Fixed(!value),
            Self::Signal(Control { net, level }) => Self::Signal(Control { net, level: !level }),
        }
    }
}

impl Bit {
    pub fn inverted_if(self, inverts: bool) -> Self {
        if inverts { !self } else { self }
    }
}

/// The low `width` bits of `value`. Like every word here, it has its least significant bit first.
pub(super) fn constant(value: u64, width: usize) -> Vec<Bit> {
    (0..width).map(|bit| Bit::Fixed(value >> bit & 1 == 1)).collect()
}

/// No method fails: [`finish`](Self::finish) reports the first limit that was passed.
pub(super) struct Logic<'d> {
    draft: &'d mut Draft,
    spot: Spot,
    /// The nets from this one on are the part's own.
    first_own: usize,
    inverses: FxHashMap<Net, Net>,
    fault: Option<Fault>,
    /// Whether an output can float.
    pub floats: bool,
}

impl<'d> Logic<'d> {
    pub fn new(draft: &'d mut Draft, spot: Spot) -> Self {
        let first_own = draft.spots.len();
        Self { draft, spot, first_own, inverses: FxHashMap::default(), fault: None, floats: false }
    }

    pub fn finish(self) -> Parsed {
        self.fault.map_or(Ok(()), Err)
    }

    pub fn add(&mut self, cell: impl Into<Cell>) -> Net {
        self.draft.add(cell, self.spot).unwrap_or_else(|fault| {
            self.fault.get_or_insert(fault);
            Net::at(0)
        })
    }

    pub fn drive(&mut self, net: Net, cell: impl Into<Cell>) {
        if let Err(fault) = self.draft.drive(net, cell, self.spot) {
            self.fault.get_or_insert(fault);
        }
    }

    /// Makes `output` show `bit`. A gate of the part's own is copied there, which saves a buffer.
    pub fn show(&mut self, output: Net, bit: Bit) {
        let cell = match bit {
            Bit::Fixed(value) => Cell::Const(value),
            Bit::Signal(Control { net, level }) => match self.draft.builder.cell(net) {
                _ if !level => Gate::new(GateKind::Not, &[net]).into(),
                Some(cell) if net.index() >= self.first_own => cell.clone(),
                _ => Gate::new(GateKind::Buf, &[net]).into(),
            },
        };
        self.drive(output, cell);
    }

    pub fn net(&mut self, bit: Bit) -> Net {
        match bit {
            Bit::Fixed(value) => self.add(Cell::Const(value)),
            Bit::Signal(Control { net, level: true }) => net,
            Bit::Signal(Control { net, .. }) => {
                self.inverses.get(&net).copied().unwrap_or_else(|| {
                    let inverse = self.add(Gate::new(GateKind::Not, &[net]));
                    self.inverses.insert(net, inverse);
                    inverse
                })
            }
        }
    }

    /// A gate with just these inputs.
    pub fn exact(&mut self, kind: GateKind, inputs: &[Bit]) -> Gate {
        let nets: Vec<Net> = inputs.iter().map(|&bit| self.net(bit)).collect();
        Gate::new(kind, &nets)
    }

    fn gate(&mut self, kind: GateKind, inputs: &[Bit]) -> Bit {
        let gate = self.exact(kind, inputs);
        self.add(gate).into()
    }

    pub fn unknown(&mut self) -> Bit {
        self.add(Cell::Undefined).into()
    }

    pub fn and(&mut self, inputs: &[Bit]) -> Bit {
        self.dominated(GateKind::And, LOW, inputs)
    }

    pub fn or(&mut self, inputs: &[Bit]) -> Bit {
        self.dominated(GateKind::Or, HIGH, inputs)
    }

    /// A gate whose output is `dominant` if any input is.
    fn dominated(&mut self, kind: GateKind, dominant: Bit, inputs: &[Bit]) -> Bit {
        let others: Vec<Bit> = inputs.iter().copied().filter(|&bit| bit != !dominant).collect();
        match others[..] {
            _ if others.contains(&dominant) => dominant,
            [] => !dominant,
            [only] => only,
            _ => self.gate(kind, &others),
        }
    }

    pub fn xor(&mut self, a: Bit, b: Bit) -> Bit {
        match (a, b) {
            (Bit::Fixed(inverts), other) | (other, Bit::Fixed(inverts)) => {
                other.inverted_if(inverts)
            }
            (Bit::Signal(a), Bit::Signal(b)) => {
                let kind = if a.level == b.level { GateKind::Xor } else { GateKind::Xnor };
                self.gate(kind, &[a.net.into(), b.net.into()])
            }
        }
    }

    pub fn mux(&mut self, select: Bit, if_low: Bit, if_high: Bit) -> Bit {
        match (select, if_low, if_high) {
            (LOW, chosen, _) | (HIGH, _, chosen) => chosen,
            _ if if_low == if_high => if_low,
            (_, LOW, _) => self.and(&[select, if_high]),
            (_, HIGH, _) => self.or(&[!select, if_high]),
            (_, _, LOW) => self.and(&[!select, if_low]),
            (_, _, HIGH) => self.or(&[select, if_low]),
            _ => self.gate(GateKind::Mux, &[select, if_low, if_high]),
        }
    }

    pub fn mux_words(&mut self, select: Bit, if_low: &[Bit], if_high: &[Bit]) -> Vec<Bit> {
        if_low.iter().zip(if_high).map(|(&low, &high)| self.mux(select, low, high)).collect()
    }

    /// The one of `choices` that `address` counts to, or 0 past their end.
    pub fn choose(&mut self, address: &[Bit], mut choices: Vec<Bit>) -> Bit {
        for &select in address {
            let pairs = choices.chunks(2);
            choices = pairs.map(|it| self.mux(select, it[0], *it.get(1).unwrap_or(&LOW))).collect();
        }
        choices.first().copied().unwrap_or(LOW)
    }

    pub fn equal(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        let alike: Vec<Bit> = a.iter().zip(b).map(|(&a, &b)| self.xor(a, !b)).collect();
        self.and(&alike)
    }

    /// Whether `a` is above `b`, unsigned.
    pub fn greater(&mut self, a: &[Bit], b: &[Bit]) -> Bit {
        a.iter().zip(b).fold(LOW, |below, (&a, &b)| {
            let differ = self.xor(a, b);
            self.mux(differ, below, a)
        })
    }

    /// A ripple adder: the sum, and the carry out.
    pub fn sum(&mut self, a: &[Bit], b: &[Bit], mut carry: Bit) -> (Vec<Bit>, Bit) {
        let stage = |(&a, &b): (&Bit, &Bit)| {
            let half = self.xor(a, b);
            let sum = self.xor(half, carry);
            let carries = [self.and(&[a, b]), self.and(&[half, carry])];
            carry = self.or(&carries);
            sum
        };
        let sum = a.iter().zip(b).map(stage).collect();
        (sum, carry)
    }
}
