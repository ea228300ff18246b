//! One output on its way from a truth table to gates.

use crate::emit::schematic::{Drawing, Purpose};
use crate::error::Result;
use crate::explain::{Explanation, Form, Function, Kmap};
use crate::netlist::{Builder, GateKind, Net, Netlist};

/// A longer sum is too large to be worth a look.
const MOST_DRAWN_PRODUCTS: usize = 4;

pub(super) struct Derivation<'a> {
    pub explanation: &'a Explanation,
    pub function: &'a Function,
    pub kmap: &'a Kmap,
    pub rings: Vec<Ring>,
    /// Absent if it is too large, or the same as the XOR form.
    pub sum_gates: Option<Drawing>,
    pub xor_gates: Drawing,
}

/// A rectangle of squares on a K-map. A group that wraps round, or lies across a mirror, has several.
pub(super) struct Ring {
    pub group: usize,
    pub rows: std::ops::Range<usize>,
    pub columns: std::ops::Range<usize>,
}

impl<'a> Derivation<'a> {
    pub fn new(explanation: &'a Explanation, function: &'a Function) -> Result<Self> {
        let kmap = function.kmap.as_ref().expect("the lesson's widths have K-maps");
        let sum = &function.sum_of_products;
        let draw = |form| {
            Drawing::new(&gates(&function.name, form, &explanation.variables)?, Purpose::Figure)
        };
        let is_drawn = (2..=MOST_DRAWN_PRODUCTS).contains(&sum.cubes.len());
        Ok(Self {
            explanation,
            function,
            kmap,
            rings: (0..sum.cubes.len()).flat_map(|group| rings(kmap, group)).collect(),
            sum_gates: is_drawn.then(|| draw(sum)).transpose()?,
            xor_gates: draw(&function.xor_form)?,
        })
    }

    pub fn is_one(&self, minterm: usize) -> bool {
        self.function.minterms.contains(&minterm)
    }
}

fn rings(kmap: &Kmap, group: usize) -> Vec<Ring> {
    let has =
        |row: usize, column: usize| kmap.cells[row][column].groups.contains(Kmap::letter(group));
    let (height, width) = (kmap.cells.len(), kmap.cells[0].len());
    let runs = |members: Vec<usize>| -> Vec<_> {
        members.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect()
    };
    let down = runs((0..height).filter(|&row| (0..width).any(|column| has(row, column))).collect());
    let across =
        runs((0..width).filter(|&column| (0..height).any(|row| has(row, column))).collect());
    let in_rows = |rows: &std::ops::Range<usize>| -> Vec<Ring> {
        across
            .iter()
            .map(|columns| Ring { group, rows: rows.clone(), columns: columns.clone() })
            .collect()
    };
    down.iter().flat_map(in_rows).collect()
}

/// The circuit that an equation describes, with the gates that its count speaks of.
fn gates(output: &str, form: &Form, variables: &[String]) -> Result<Netlist> {
    let mut b = Builder::new(output);
    let mut literals = std::collections::HashMap::new();
    for (at, name) in (0..variables.len()).rev().zip(variables) {
        if form.cubes.iter().any(|cube| cube.care >> at & 1 == 1) {
            literals.insert((at, true), b.input(name));
        }
    }
    let chain = |b: &mut Builder, kind: GateKind, nets: Vec<Net>| {
        nets.into_iter()
            .reduce(|so_far, net| b.gate(kind, &[so_far, net]))
            .expect("no constant output")
    };
    let mut products = Vec::new();
    for cube in &form.cubes {
        let literal = |(at, is_plain)| {
            let plain = literals[&(at, true)];
            *literals.entry((at, is_plain)).or_insert_with(|| b.not(plain))
        };
        let factors = cube.literals().map(literal).collect();
        products.push(chain(&mut b, GateKind::And, factors));
    }
    let sum = chain(&mut b, if form.is_xor { GateKind::Xor } else { GateKind::Or }, products);
    b.output(output, sum);
    b.finish()
}
