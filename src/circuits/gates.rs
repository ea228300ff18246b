//! Gates that fold constants and share inverters, so that one equation serves every width and
//! option without leaving `x & 1` in the HDL.

use std::collections::HashMap;
use std::ops::{Deref, DerefMut};

use crate::error::Result;
use crate::netlist::{Builder, Cell, GateKind, Net, Netlist};

/// A [`Builder`] that simplifies as it goes.
pub(super) struct Gates {
    builder: Builder,
    inverses: HashMap<Net, Net>,
}

impl Gates {
    pub fn new(name: &str) -> Self {
        Self { builder: Builder::new(name), inverses: HashMap::new() }
    }

    pub fn finish(mut self) -> Result<Netlist> {
        self.builder.sweep();
        self.builder.finish()
    }

    /// Names a net that has no name yet. Folding can hand back a net that has its own.
    pub fn name(&mut self, net: Net, name: &str) -> Net {
        let is_new_gate =
            matches!(self.cell(net), Some(Cell::Gate(gate)) if gate.kind() != GateKind::Not);
        if is_new_gate && self.net_name(net).is_none() {
            self.builder.name(net, name);
        }
        net
    }

    /// [`name`](Self::name) for each bit of a bus.
    pub fn name_bus(&mut self, nets: Vec<Net>, name: &str) -> Vec<Net> {
        let bits = nets.into_iter().enumerate();
        bits.map(|(bit, net)| self.name(net, &format!("{name}[{bit}]"))).collect()
    }

    pub fn not(&mut self, a: Net) -> Net {
        if let Some(value) = self.known(a) {
            return self.constant(!value);
        }
        if let Some(&inverse) = self.inverses.get(&a) {
            return inverse;
        }
        let inverse = self.builder.not(a);
        self.inverses.extend([(a, inverse), (inverse, a)]);
        inverse
    }

    /// High while `a` is at `level`.
    pub fn is(&mut self, a: Net, level: bool) -> Net {
        if level { a } else { self.not(a) }
    }

    pub fn all(&mut self, terms: &[Net]) -> Net {
        self.absorbing(GateKind::And, false, terms)
    }

    pub fn any(&mut self, terms: &[Net]) -> Net {
        self.absorbing(GateKind::Or, true, terms)
    }

    pub fn xor(&mut self, a: Net, b: Net) -> Net {
        match (self.known(a), self.known(b)) {
            (Some(value), _) => self.is(b, !value),
            (_, Some(value)) => self.is(a, !value),
            _ => self.builder.xor(a, b),
        }
    }

    pub fn mux(&mut self, select: Net, if_low: Net, if_high: Net) -> Net {
        match self.known(select) {
            Some(true) => if_high,
            Some(false) => if_low,
            None if if_low == if_high => if_low,
            None => self.builder.mux(select, if_low, if_high),
        }
    }

    /// [`mux`](Self::mux) for each bit of two buses.
    pub fn mux_bus(&mut self, select: Net, if_low: &[Net], if_high: &[Net]) -> Vec<Net> {
        if_low.iter().zip(if_high).map(|(&low, &high)| self.mux(select, low, high)).collect()
    }

    /// An AND, OR or XOR of any number of terms, as a tree of gates with at most four inputs.
    pub fn tree(&mut self, kind: GateKind, terms: &[Net]) -> Net {
        let mut level = terms.to_vec();
        while level.len() > 4 {
            level = level.chunks(4).map(|group| self.combine(kind, group)).collect();
        }
        self.combine(kind, &level)
    }

    /// One AND, OR or XOR gate, unless it folds away.
    pub fn combine(&mut self, kind: GateKind, terms: &[Net]) -> Net {
        match (kind, terms) {
            (GateKind::And, _) => self.all(terms),
            (GateKind::Or, _) => self.any(terms),
            (_, []) => self.constant(false),
            (_, &[only]) => only,
            (_, &[a, b]) => self.xor(a, b),
            _ => self.gate(kind, terms),
        }
    }

    /// High while `bus` holds the constant whose bits `value` gives.
    pub fn equals(&mut self, bus: &[Net], value: impl Fn(usize) -> bool) -> Net {
        let matches: Vec<Net> =
            bus.iter().enumerate().map(|(bit, &net)| self.is(net, value(bit))).collect();
        self.tree(GateKind::And, &matches)
    }

    /// `a + b + carry`, as wide as `a`, by ripple carry.
    pub fn sum(&mut self, a: &[Net], b: &[Net], mut carry: Net, name: &str) -> Vec<Net> {
        let mut sum = Vec::new();
        for (bit, (&a, &b)) in a.iter().zip(b).enumerate() {
            let differ = self.xor(a, b);
            let differ = self.name(differ, &format!("{name}_differ[{bit}]"));
            sum.push(self.xor(differ, carry));
            let (generated, passed) = (self.all(&[a, b]), self.all(&[differ, carry]));
            carry = self.any(&[generated, passed]);
            self.name(carry, &format!("{name}_carry[{}]", bit + 1));
        }
        sum
    }

    fn absorbing(&mut self, kind: GateKind, absorber: bool, terms: &[Net]) -> Net {
        if terms.iter().any(|&term| self.known(term) == Some(absorber)) {
            return self.constant(absorber);
        }
        let open: Vec<Net> = terms.iter().copied().filter(|&t| self.known(t).is_none()).collect();
        match open[..] {
            [] => self.constant(!absorber),
            [only] => only,
            _ => self.gate(kind, &open),
        }
    }

    fn known(&self, net: Net) -> Option<bool> {
        match self.cell(net) {
            Some(&Cell::Const(value)) => Some(value),
            _ => None,
        }
    }
}

impl Deref for Gates {
    type Target = Builder;

    fn deref(&self) -> &Builder {
        &self.builder
    }
}

impl DerefMut for Gates {
    fn deref_mut(&mut self) -> &mut Builder {
        &mut self.builder
    }
}
