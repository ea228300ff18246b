//! Karnaugh maps. Both axes run in Gray code, so cells that are side by side differ in one variable.

use serde::Serialize;

use super::cube::{Cube, spread};

/// Enough for the 32 products that six variables can need.
const GROUP_LETTERS: &[u8; 32] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdef";

pub(super) const VARIABLES: std::ops::RangeInclusive<usize> = 2..=6;

#[derive(Serialize)]
pub(crate) struct Kmap {
    pub rows: Axis,
    pub columns: Axis,
    pub cells: Vec<Vec<Square>>,
}

#[derive(Serialize)]
pub(crate) struct Axis {
    /// From the most significant.
    pub variables: Vec<String>,
    /// Their values along the axis.
    pub labels: Vec<String>,
}

#[derive(Serialize)]
pub(crate) struct Square {
    /// The row of the truth table. A variable that the map leaves out is 0 in it.
    pub minterm: usize,
    pub value: u8,
    /// A letter for each product of the minimal sum that covers it.
    pub groups: String,
}

impl Kmap {
    /// The map of `table` over the variables numbered `shown`, in rising order.
    pub(super) fn new(table: &[bool], groups: &[Cube], shown: &[usize], names: &[String]) -> Self {
        let (across, down) = shown.split_at(shown.len().div_ceil(2));
        let words =
            |axis: &[usize]| (0..1usize << axis.len()).map(|at| at ^ at >> 1).collect::<Vec<_>>();
        let axis = |axis: &[usize]| Axis {
            variables: axis.iter().rev().map(|at| names[names.len() - 1 - at].clone()).collect(),
            labels: words(axis).iter().map(|word| format!("{word:00$b}", axis.len())).collect(),
        };
        let square = |minterm: usize| {
            let covering = groups.iter().enumerate().filter(|(_, cube)| cube.covers(minterm));
            let groups = covering.map(|(at, _)| Self::letter(at)).collect();
            Square { minterm, value: table[minterm].into(), groups }
        };
        let row = |high: usize| {
            let minterm = |low| spread(high, down) | spread(low, across);
            words(across).into_iter().map(minterm).map(square).collect()
        };
        Self {
            rows: axis(down),
            columns: axis(across),
            cells: words(down).into_iter().map(row).collect(),
        }
    }

    /// The name of the group for this product of the minimal sum.
    pub fn letter(product: usize) -> char {
        GROUP_LETTERS[product].into()
    }
}
