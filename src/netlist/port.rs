//! Ports: the named bits and buses at a circuit's edge.

use super::Net;

/// Which way a port points.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Direction {
    /// Into the circuit.
    Input,
    /// Out of it.
    Output,
}

/// The indices that a bus is declared with, as in Verilog's `[msb:lsb]`. Either may be the larger.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    /// The index of the most significant bit.
    pub msb: i32,
    /// The index of the least significant bit.
    pub lsb: i32,
}

impl Range {
    /// `[width-1:0]`.
    pub(crate) fn down_from(width: usize) -> Self {
        Self { msb: width as i32 - 1, lsb: 0 }
    }

    pub(crate) fn width(self) -> usize {
        self.msb.abs_diff(self.lsb) as usize + 1
    }

    /// The declared index of the bit that is `bit` places above the least significant.
    pub(crate) fn index(self, bit: usize) -> i32 {
        if self.msb >= self.lsb { self.lsb + bit as i32 } else { self.lsb - bit as i32 }
    }
}

/// A named bit or bus. An input and an output may share a name; two inputs or two outputs may not.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Port {
    /// Any text. The emitters make it legal.
    pub name: String,
    /// Which way it points.
    pub direction: Direction,
    /// Its nets, least significant first.
    pub nets: Vec<Net>,
    /// Absent for a single bit that is not a bus.
    pub range: Option<Range>,
    /// What the HDL's header says of it. May be empty.
    pub description: String,
}

impl Port {
    pub(crate) fn new(
        name: &str,
        direction: Direction,
        nets: &[Net],
        range: Option<Range>,
    ) -> Self {
        let (name, nets) = (name.to_owned(), nets.to_vec());
        Self { name, direction, nets, range, description: String::new() }
    }

    /// The number of bits.
    pub fn width(&self) -> usize {
        self.nets.len()
    }

    /// `name[index]` for a bit of a bus, else the name.
    pub(crate) fn bit_name(&self, bit: usize) -> String {
        match self.range {
            Some(range) => format!("{}[{}]", self.name, range.index(bit)),
            None => self.name.clone(),
        }
    }
}

/// Splits `name[index]`, the way that nets say they belong to a bus.
pub(crate) fn split_bus_bit(name: &str) -> Option<(&str, usize)> {
    let (bus, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    let canonical = index.bytes().all(|digit| digit.is_ascii_digit())
        && (index == "0" || !index.starts_with('0'));
    (canonical && !bus.is_empty()).then_some((bus, index.parse().ok()?))
}
