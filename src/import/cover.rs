//! A sum of products as gates.
//!
//! A cover that is one gate (AND, OR, XOR, their inversions, a multiplexer) becomes that gate, so
//! that counts and pictures show the circuit as it was drawn. Any other has an AND for each cube.

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::Draft;
use super::fault::{Parsed, Spot};
use crate::netlist::{Cell, Control, Gate, GateKind, Net};

pub(super) struct Cover {
    pub inputs: Vec<Net>,
    /// Cube after cube, each with a `0`, `1` or `-` for every input.
    pub symbols: Vec<u8>,
    pub cubes: usize,
    /// The output where a cube matches.
    pub value: bool,
    pub spot: Spot,
}

/// The inverter on each net that has needed one.
pub(super) type Inverters = FxHashMap<Net, Net>;

impl Cover {
    /// A cover with no cubes, which is 0.
    pub fn new(inputs: Vec<Net>, spot: Spot) -> Self {
        Self { inputs, symbols: Vec::new(), cubes: 0, value: true, spot }
    }

    /// Adds any inner gates to `draft`, and returns the cell at the top.
    pub fn lower(&self, draft: &mut Draft, inverters: &mut Inverters) -> Parsed<Cell> {
        let is_free = |cube: &[u8]| cube.iter().all(|&symbol| symbol == b'-');
        if self.cubes == 0 || self.cubes().any(is_free) {
            return Ok(Cell::Const(self.cubes > 0 && self.value));
        }
        if let Some(gate) = self.parity().or_else(|| self.multiplexer()) {
            return Ok(gate.into());
        }
        let mut gates = Gates { draft, inverters, spot: self.spot };
        if self.cubes == 1 {
            return Ok(gates.all(&self.literals(&self.symbols), self.value)?.into());
        }
        // The output is `!value` just where every cube misses.
        let mut misses = Vec::with_capacity(self.cubes);
        for cube in self.cubes() {
            misses.push(match self.literals(cube).as_slice() {
                &[Control { net, level }] => Control { net, level: !level },
                literals => {
                    let product = gates.all(literals, true)?;
                    Control::low(gates.draft.add(product, self.spot)?)
                }
            });
        }
        Ok(gates.all(&misses, !self.value)?.into())
    }

    fn cubes(&self) -> impl Iterator<Item = &[u8]> {
        let width = self.inputs.len();
        (0..self.cubes).map(move |cube| &self.symbols[cube * width..][..width])
    }

    fn literals(&self, cube: &[u8]) -> Vec<Control> {
        let used = self.inputs.iter().zip(cube).filter(|(_, symbol)| **symbol != b'-');
        used.map(|(&net, &symbol)| Control { net, level: symbol == b'1' }).collect()
    }

    fn parity(&self) -> Option<Gate> {
        let is_odd = |cube: &[u8]| cube.iter().filter(|&&symbol| symbol == b'1').count() % 2 == 1;
        let odd = is_odd(self.cubes().next()?);
        let is_parity = (2..32).contains(&self.inputs.len())
            && self.cubes == 1 << (self.inputs.len() - 1)
            && !self.symbols.contains(&b'-')
            && self.cubes().all(|cube| is_odd(cube) == odd)
            && self.cubes().collect::<FxHashSet<_>>().len() == self.cubes;
        let kind = if odd == self.value { GateKind::Xor } else { GateKind::Xnor };
        is_parity.then(|| Gate::new(kind, &self.inputs))
    }

    fn multiplexer(&self) -> Option<Gate> {
        if !self.value || self.cubes != 2 || self.inputs.len() != 3 {
            return None;
        }
        let pins = |order: &[usize; 3]| {
            let has = |symbols: &[u8; 3]| self.cubes().any(|c| order.map(|pin| c[pin]) == *symbols);
            (has(b"01-") && has(b"1-1")).then(|| order.map(|pin| self.inputs[pin]))
        };
        let orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];
        orders.iter().find_map(pins).map(|pins| Gate::new(GateKind::Mux, &pins))
    }
}

struct Gates<'a> {
    draft: &'a mut Draft,
    inverters: &'a mut Inverters,
    spot: Spot,
}

impl Gates<'_> {
    /// The gate that gives `value` just when every literal is at its level.
    fn all(&mut self, literals: &[Control], value: bool) -> Parsed<Gate> {
        // With mostly low literals, NOR needs fewer inverters than AND.
        let high = 2 * literals.iter().filter(|literal| literal.level).count() >= literals.len();
        let kind = match (literals.len(), high, value) {
            (1, ..) if high == value => GateKind::Buf,
            (1, ..) => GateKind::Not,
            (_, true, true) => GateKind::And,
            (_, true, false) => GateKind::Nand,
            (_, false, true) => GateKind::Nor,
            (_, false, false) => GateKind::Or,
        };
        let pin = |it: &Control| if it.level == high { Ok(it.net) } else { self.inverse(it.net) };
        Ok(Gate::new(kind, &literals.iter().map(pin).collect::<Parsed<Vec<_>>>()?))
    }

    fn inverse(&mut self, net: Net) -> Parsed<Net> {
        if let Some(&inverse) = self.inverters.get(&net) {
            return Ok(inverse);
        }
        let inverse = self.draft.gate(GateKind::Not, &[net], self.spot)?;
        self.inverters.insert(net, inverse);
        Ok(inverse)
    }
}
