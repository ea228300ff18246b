//! A function in one of the textbook forms, and the gates that it describes.

use rustc_hash::FxHashMap;

use super::cover::Chart;
use super::cube::{Cube, Table, inverse};
use super::xor_form;
use crate::netlist::{Builder, GateKind, Net};

/// How a function is written, and so how it is built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum, serde::Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Form {
    /// The minimal sum of products
    #[default]
    Sop,
    /// The minimal product of sums
    Pos,
    /// The minimal sum of products, from NAND gates alone
    Nand,
    /// The minimal product of sums, from NOR gates alone
    Nor,
    /// An XOR of products
    Xor,
}

impl Form {
    /// The value in the rows that its terms stand for.
    pub(crate) fn level(self) -> bool {
        !matches!(self, Self::Pos | Self::Nor)
    }

    /// Whether both of its levels of gates invert.
    pub(crate) fn inverts(self) -> bool {
        matches!(self, Self::Nand | Self::Nor)
    }
}

/// The complement of each net that has needed one.
pub(crate) type Inverters = FxHashMap<Net, Net>;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Expression {
    pub form: Form,
    /// A sum is the product that covers the rows in which it is 0.
    pub terms: Vec<Cube>,
}

impl Expression {
    pub fn minimal(table: &Table, form: Form) -> Self {
        let terms = match form {
            Form::Xor => xor_form::products(table),
            _ if form.level() => Chart::new(table).minimal().products,
            _ => Chart::new(&inverse(table)).minimal().products,
        };
        Self { form, terms }
    }

    pub fn value(&self, row: usize) -> bool {
        let covering = self.terms.iter().filter(|term| term.covers(row)).count();
        match self.form {
            Form::Xor => covering % 2 == 1,
            form => (covering > 0) == form.level(),
        }
    }

    pub fn literal_count(&self) -> usize {
        self.terms.iter().map(|term| term.literal_count()).sum()
    }

    /// Adds a gate for each term and one to join them, and gives the output. `variables` run from the
    /// most significant. Only inverters are shared, so that each equation can be found in the gates.
    pub fn build(&self, b: &mut Builder, variables: &[Net], inverters: &mut Inverters) -> Net {
        use GateKind::*;
        let form = self.form;
        let (inner, outer) = match form {
            Form::Sop => (And, Or),
            Form::Pos => (Or, And),
            Form::Nand => (Nand, Nand),
            Form::Nor => (Nor, Nor),
            Form::Xor => (And, Xor),
        };
        let not = |b: &mut Builder, net| match form.inverts() {
            true => b.gate(inner, &[net, net]),
            false => b.not(net),
        };
        let mut literal = |b: &mut Builder, at: usize, is_plain: bool| {
            let net = variables[variables.len() - 1 - at];
            if is_plain { net } else { *inverters.entry(net).or_insert_with(|| not(b, net)) }
        };
        let has_constant = self.terms.iter().any(|term| term.care == 0);
        let terms: Vec<&Cube> = self.terms.iter().filter(|term| term.care != 0).collect();
        if terms.is_empty() {
            return b.constant(has_constant == form.level());
        }
        // A lone literal skips the first level, so it must enter the second already inverted.
        let is_lone = self.literal_count() == 1;
        let mut nets = Vec::new();
        for term in terms {
            let flips = !form.level() ^ (form.inverts() && term.literal_count() == 1 && !is_lone);
            let pins: Vec<Net> =
                term.literals().map(|(at, is_plain)| literal(b, at, is_plain != flips)).collect();
            nets.push(if pins.len() == 1 { pins[0] } else { b.gate(inner, &pins) });
        }
        let joined = match nets[..] {
            [only] if form.inverts() && !is_lone => not(b, only),
            [only] => only,
            _ if form == Form::Xor => nets[1..].iter().fold(nets[0], |sum, &net| b.xor(sum, net)),
            _ => b.gate(outer, &nets),
        };
        if has_constant { b.not(joined) } else { joined }
    }

    /// [`build`](Self::build), with this name on the last gate if no other function may share it.
    pub fn build_as(
        &self,
        name: &str,
        b: &mut Builder,
        variables: &[Net],
        inverters: &mut Inverters,
    ) -> Net {
        let net = self.build(b, variables, inverters);
        if self.literal_count() > 1 { b.name(net, name) } else { net }
    }
}
