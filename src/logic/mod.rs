//! Two-level logic design: from a truth table with don't-cares to a minimal form, and to its gates.

mod cover;
mod cube;
mod expression;
mod hazard;
#[cfg(test)]
mod tests;
mod tree;
mod xor_form;

pub(crate) use cover::{Chart, EXACT_VARIABLES};
pub(crate) use cube::{Cube, Table, inverse, rows_at, spread, support};
pub use expression::Form;
pub(crate) use expression::{Expression, Inverters};
pub(crate) use hazard::hazards;
pub(crate) use tree::decision_tree;

/// The most variables of a function that is minimised.
pub(crate) const MAX_VARIABLES: usize = 12;
