//! The parts of `write_json`'s output that bear on the logic.
//!
//! Most cells and wires differ only in their name and their bits, so they share all the rest.

use std::fmt;
use std::hash::Hash;
use std::ops::Deref;
use std::rc::Rc;

use rustc_hash::FxHashSet;
use serde::de::{self, Unexpected, Visitor};
use serde::{Deserialize, Deserializer};
use smallvec::SmallVec;

use crate::import::fault::Spot;
use crate::import::json::{Entries, List, Text};
use crate::netlist::Range;

pub(in crate::import) type Modules<'a> = Entries<'a, Module<'a>>;

#[derive(Default, Deserialize)]
#[serde(default)]
pub(in crate::import) struct Module<'a> {
    pub(super) attributes: ModuleAttributes,
    #[serde(borrow, deserialize_with = "wires")]
    pub(super) ports: Entries<'a, Wire<'a>>,
    #[serde(borrow, deserialize_with = "cells")]
    pub(super) cells: Entries<'a, Cell<'a>>,
    #[serde(borrow, deserialize_with = "wires")]
    pub(super) netnames: Entries<'a, Wire<'a>>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct ModuleAttributes {
    pub top: Flag,
    pub blackbox: Flag,
    pub whitebox: Flag,
}

pub(super) struct Cell<'a> {
    pub spot: Spot,
    form: Rc<CellForm<'a>>,
    /// Those of each pin in turn.
    bits: SmallVec<[Bit; 4]>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct CellForm<'a> {
    pub kind: Text<'a>,
    pub attributes: CellAttributes<'a>,
    parameters: Entries<'a, Constant>,
    /// With their widths.
    pins: Vec<(Text<'a>, usize)>,
}

#[derive(Deserialize)]
#[serde(expecting = "struct Cell")]
struct WrittenCell<'a> {
    #[serde(borrow, rename = "type")]
    kind: Text<'a>,
    #[serde(borrow, default)]
    attributes: CellAttributes<'a>,
    #[serde(borrow, default)]
    parameters: Entries<'a, Constant>,
    #[serde(borrow)]
    connections: Entries<'a, List<Bit>>,
}

#[derive(Default, PartialEq, Eq, Hash, Deserialize)]
#[serde(default)]
pub(super) struct CellAttributes<'a> {
    #[serde(borrow)]
    pub src: Text<'a>,
    /// Our own script sets it on flip-flops, before any pass has changed them.
    pub graysmith_register: Flag,
    /// Our own script sets these on the `$anyseq` cells that stand for `x` and for `z`.
    pub graysmith_unknown: Flag,
    pub graysmith_floating: Flag,
    /// On one that stands for what cannot be read: why.
    #[serde(borrow)]
    pub graysmith_refused: Text<'a>,
}

/// A port, or a name for some bits.
pub(super) struct Wire<'a> {
    /// Least significant first.
    pub bits: List<Bit>,
    form: Rc<WireForm<'a>>,
}

#[derive(PartialEq, Eq, Hash)]
pub(super) struct WireForm<'a> {
    pub direction: Option<Direction>,
    offset: i32,
    upto: Flag,
    signed: Flag,
    pub attributes: WireAttributes<'a>,
}

#[derive(Deserialize)]
#[serde(expecting = "struct Wire")]
struct WrittenWire<'a> {
    direction: Option<Direction>,
    bits: List<Bit>,
    #[serde(default)]
    offset: i32,
    #[serde(default)]
    upto: Flag,
    #[serde(default)]
    signed: Flag,
    #[serde(borrow, default)]
    attributes: WireAttributes<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Direction {
    Input,
    Output,
    Inout,
}

#[derive(Default, PartialEq, Eq, Hash, Deserialize)]
#[serde(default)]
pub(super) struct WireAttributes<'a> {
    #[serde(borrow)]
    pub src: Text<'a>,
    pub init: Constant,
    pub keep: Flag,
    pub async_reg: Flag,
    #[serde(rename = "ASYNC_REG")]
    pub async_reg_in_capitals: Flag,
    /// Our own script sets it on the variables that processes assign.
    pub graysmith_register: Flag,
}

/// A number, binary digits, or a string.
#[derive(PartialEq, Eq, Hash, Deserialize)]
#[serde(untagged, expecting = "expected a number or a string")]
pub(super) enum Constant {
    Number(i64),
    Text(String),
}

/// A constant that is read as yes or no.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, Deserialize)]
#[serde(from = "Constant")]
pub(super) struct Flag(pub bool);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Bit {
    Signal(u32),
    Const(bool),
    Undefined,
    Floating,
}

fn cells<'de: 'a, 'a, D: Deserializer<'de>>(from: D) -> Result<Entries<'a, Cell<'a>>, D::Error> {
    let mut forms = FxHashSet::default();
    Entries::converted(from, |WrittenCell { kind, attributes, parameters, connections }| {
        let bits = connections.0.iter().flat_map(|(_, bits)| &bits.0).copied().collect();
        let pins = connections.0.into_iter().map(|(pin, bits)| (pin, bits.0.len())).collect();
        let (spot, form) = (Spot::of(&kind), CellForm { kind, attributes, parameters, pins });
        Cell { spot, form: shared(&mut forms, form), bits }
    })
}

fn wires<'de: 'a, 'a, D: Deserializer<'de>>(from: D) -> Result<Entries<'a, Wire<'a>>, D::Error> {
    let mut forms = FxHashSet::default();
    Entries::converted(from, |WrittenWire { direction, bits, offset, upto, signed, attributes }| {
        let form = WireForm { direction, offset, upto, signed, attributes };
        Wire { bits, form: shared(&mut forms, form) }
    })
}

fn shared<T: Eq + Hash>(known: &mut FxHashSet<Rc<T>>, value: T) -> Rc<T> {
    known.get(&value).cloned().unwrap_or_else(|| {
        let value = Rc::new(value);
        known.insert(value.clone());
        value
    })
}

impl<'a> Deref for Cell<'a> {
    type Target = CellForm<'a>;

    fn deref(&self) -> &CellForm<'a> {
        &self.form
    }
}

impl<'a> Deref for Wire<'a> {
    type Target = WireForm<'a>;

    fn deref(&self) -> &WireForm<'a> {
        &self.form
    }
}

impl Module<'_> {
    pub(super) fn is_library_cell(&self) -> bool {
        self.attributes.blackbox.0 || self.attributes.whitebox.0
    }
}

impl Cell<'_> {
    /// A missing parameter has no bits.
    pub fn parameter(&self, name: &str) -> &Constant {
        static MISSING: Constant = Constant::Text(String::new());
        self.parameters.0.iter().find(|(key, _)| &**key == name).map_or(&MISSING, |(_, it)| it)
    }

    /// The bits on a pin, of which a missing pin has none.
    pub fn pin(&self, name: &str) -> &[Bit] {
        self.connections().find(|&(pin, _)| pin == name).map_or(&[], |(_, bits)| bits)
    }

    /// Each pin, with its bits.
    pub fn connections(&self) -> impl Iterator<Item = (&str, &[Bit])> {
        let mut rest = &self.bits[..];
        self.pins.iter().map_while(move |(pin, width)| Some((&**pin, rest.split_off(..*width)?)))
    }
}

impl Wire<'_> {
    /// Whether it looks like an `integer` that only ever holds constants, as a loop's does.
    pub fn is_loop_variable(&self) -> bool {
        let is_constant = |bit: &Bit| !matches!(bit, Bit::Signal(_));
        self.signed.0 && self.bits.0.len() == 32 && self.bits.0.iter().all(is_constant)
    }

    /// The declared range, which a plain single bit lacks.
    pub fn range(&self) -> Result<Option<Range>, &'static str> {
        let (low, width) = (self.offset, self.bits.0.len() as u32);
        let high =
            low.checked_add_unsigned(width.saturating_sub(1)).ok_or("has too high an offset")?;
        let (msb, lsb) = if self.upto.0 { (low, high) } else { (high, low) };
        Ok(((low, high) != (0, 0)).then_some(Range { msb, lsb }))
    }
}

impl Default for Constant {
    fn default() -> Self {
        Self::Text(String::new())
    }
}

impl Constant {
    /// Its value as one of Yosys's integers, which have 32 bits.
    pub fn number(&self) -> Option<i32> {
        match self {
            Self::Number(number) => (*number).try_into().ok(),
            Self::Text(digits) => u32::from_str_radix(digits, 2).ok().map(u32::cast_signed),
        }
    }

    pub fn text(&self) -> &str {
        match self {
            Self::Number(_) => "",
            Self::Text(text) => text,
        }
    }

    /// Bit `index`, if it is 0 or 1.
    pub fn bit(&self, index: usize) -> Option<bool> {
        match self {
            Self::Number(number) => Some(number >> index.min(63) & 1 == 1),
            Self::Text(digits) => match digits.bytes().nth_back(index)? {
                digit @ (b'0' | b'1') => Some(digit == b'1'),
                _ => None,
            },
        }
    }
}

impl From<Constant> for Flag {
    fn from(constant: Constant) -> Self {
        Self(match constant {
            Constant::Number(number) => number != 0,
            Constant::Text(text) => text.contains('1') || text.eq_ignore_ascii_case("true"),
        })
    }
}

impl<'de> Deserialize<'de> for Bit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(BitVisitor)
    }
}

struct BitVisitor;

impl Visitor<'_> for BitVisitor {
    type Value = Bit;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(r#"a net's number, or "0", "1", "x" or "z""#)
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<Bit, E> {
        let refusal = |_| E::invalid_value(Unexpected::Unsigned(number), &self);
        number.try_into().map(Bit::Signal).map_err(refusal)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Bit, E> {
        match text {
            "0" | "1" => Ok(Bit::Const(text == "1")),
            "x" => Ok(Bit::Undefined),
            "z" => Ok(Bit::Floating),
            _ => Err(E::invalid_value(Unexpected::Str(text), &self)),
        }
    }
}
