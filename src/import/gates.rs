//! Adding gates to a draft, with constants folded on the way.

use super::draft::Draft;
use super::fault::{Parsed, Spot};
use crate::netlist::{Cell, Control, GateKind, Net};

pub(super) struct Gates<'a> {
    pub draft: &'a mut Draft,
    /// The statement that the gates stand for.
    pub spot: Spot,
    constants: [Net; 2],
}

impl<'a> Gates<'a> {
    pub fn new(draft: &'a mut Draft, spot: Spot) -> Parsed<Self> {
        let constants = [draft.add(Cell::Const(false), spot)?, draft.add(Cell::Const(true), spot)?];
        draft.has_scraps = true;
        Ok(Self { draft, spot, constants })
    }

    pub fn constant(&self, value: bool) -> Net {
        self.constants[usize::from(value)]
    }

    pub fn undefined(&mut self) -> Parsed<Net> {
        self.draft.add(Cell::Undefined, self.spot)
    }

    /// The value of `net`, if it is a constant.
    pub fn value(&self, net: Net) -> Option<bool> {
        match self.draft.builder.cell(net) {
            Some(&Cell::Const(value)) => Some(value),
            _ => None,
        }
    }

    pub fn not(&mut self, a: Net) -> Parsed<Net> {
        match self.value(a) {
            Some(value) => Ok(self.constant(!value)),
            None => self.draft.gate(GateKind::Not, &[a], self.spot),
        }
    }

    /// High while `control` acts.
    pub fn active(&mut self, control: Control) -> Parsed<Net> {
        if control.level { Ok(control.net) } else { self.not(control.net) }
    }

    pub fn and(&mut self, a: Net, b: Net) -> Parsed<Net> {
        match (self.value(a), self.value(b)) {
            (Some(false), _) | (_, Some(true)) => Ok(a),
            (Some(true), _) | (_, Some(false)) => Ok(b),
            _ => self.draft.gate(GateKind::And, &[a, b], self.spot),
        }
    }

    pub fn or(&mut self, a: Net, b: Net) -> Parsed<Net> {
        match (self.value(a), self.value(b)) {
            (Some(true), _) | (_, Some(false)) => Ok(a),
            (Some(false), _) | (_, Some(true)) => Ok(b),
            _ => self.draft.gate(GateKind::Or, &[a, b], self.spot),
        }
    }

    pub fn xnor(&mut self, a: Net, b: Net) -> Parsed<Net> {
        match (self.value(a), self.value(b)) {
            (Some(level), _) => self.active(Control { net: b, level }),
            (_, Some(level)) => self.active(Control { net: a, level }),
            _ => self.draft.gate(GateKind::Xnor, &[a, b], self.spot),
        }
    }

    pub fn mux(&mut self, select: Net, if_low: Net, if_high: Net) -> Parsed<Net> {
        match (self.value(select), self.value(if_low), self.value(if_high)) {
            (Some(high), ..) => Ok(if high { if_high } else { if_low }),
            (_, Some(low), Some(high)) if low == high => Ok(if_low),
            (_, Some(_), Some(level)) => self.active(Control { net: select, level }),
            _ if if_low == if_high => Ok(if_low),
            _ => self.draft.gate(GateKind::Mux, &[select, if_low, if_high], self.spot),
        }
    }
}
