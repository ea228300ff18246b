//! One output on its way from a truth table to gates.

use crate::emit::schematic::{Drawing, Purpose};
use crate::error::Result;
use crate::explain::{Equation, Explanation, Function, Kmap, Picture, kmap_picture};

/// A longer sum is too large to be worth a look.
const MOST_DRAWN_PRODUCTS: usize = 4;

pub(super) struct Derivation<'a> {
    pub explanation: &'a Explanation,
    pub function: &'a Function,
    pub kmap: &'a Kmap,
    pub picture: Picture,
    /// Absent if it is too large, or the same as the XOR form.
    pub sum_gates: Option<Drawing>,
    pub xor_gates: Drawing,
}

impl<'a> Derivation<'a> {
    pub fn new(explanation: &'a Explanation, function: &'a Function) -> Result<Self> {
        let kmap = function.kmap.as_ref().expect("the lesson's widths have K-maps");
        let sum = &function.sum_of_products;
        let draw = |equation: &Equation| {
            Drawing::new(
                &equation.circuit(&function.name, &explanation.variables)?,
                Purpose::Figure,
            )
        };
        let is_drawn = (2..=MOST_DRAWN_PRODUCTS).contains(&sum.products.len());
        Ok(Self {
            explanation,
            function,
            kmap,
            picture: kmap_picture(kmap),
            sum_gates: is_drawn.then(|| draw(sum)).transpose()?,
            xor_gates: draw(&function.xor_form)?,
        })
    }

    pub fn is_one(&self, minterm: usize) -> bool {
        self.function.minterms.contains(&minterm)
    }
}
