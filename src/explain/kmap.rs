//! Karnaugh maps. Both axes run in Gray code, so cells that are side by side differ in one variable.

use serde::Serialize;

use super::explanation::digit;
use crate::logic::{Cube, Table, spread};
use crate::netlist::split_bus_bit;

pub(super) const VARIABLES: std::ops::RangeInclusive<usize> = 2..=6;

#[derive(Serialize)]
pub(crate) struct Kmap {
    pub rows: Axis,
    pub columns: Axis,
    pub cells: Vec<Vec<Square>>,
    /// The letter and the rows of each ringed term.
    #[serde(skip)]
    pub groups: Vec<(char, Cube)>,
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
    /// If so, the value is 0.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub dont_care: bool,
    /// A letter for each group that it is in.
    pub groups: String,
}

impl Kmap {
    /// The map of `table` over the variables numbered `shown`, in rising order.
    pub(super) fn new(
        table: &Table,
        groups: Vec<(char, Cube)>,
        shown: &[usize],
        names: &[String],
    ) -> Self {
        let (across, down) = shown.split_at(shown.len().div_ceil(2));
        let words =
            |axis: &[usize]| (0..1usize << axis.len()).map(|at| at ^ at >> 1).collect::<Vec<_>>();
        let axis = |axis: &[usize]| Axis {
            variables: axis.iter().rev().map(|at| names[names.len() - 1 - at].clone()).collect(),
            labels: words(axis).iter().map(|word| format!("{word:00$b}", axis.len())).collect(),
        };
        let square = |minterm: usize| {
            let groups = groups.iter().filter(|it| it.1.covers(minterm)).map(|it| it.0).collect();
            let value = table[minterm];
            Square {
                minterm,
                value: (value == Some(true)).into(),
                dont_care: value.is_none(),
                groups,
            }
        };
        let row = |high: usize| {
            let minterm = |low| spread(high, down) | spread(low, across);
            words(across).into_iter().map(minterm).map(square).collect()
        };
        Self {
            rows: axis(down),
            columns: axis(across),
            cells: words(down).into_iter().map(row).collect(),
            groups,
        }
    }
}

impl Square {
    pub fn digit(&self) -> char {
        digit((!self.dont_care).then_some(self.value == 1))
    }
}

/// Letters for the groups of the function `own`, none of which is its name or a variable's. Those
/// that look like no name at all come first. Six variables can need 32, and at least 38 are left.
pub(super) fn letters(
    variables: &[String],
    own: &str,
    others: &[&str],
    has_dont_cares: bool,
) -> Vec<char> {
    let letter = |name: &str| split_bus_bit(name).map_or(name, |it| it.0).parse::<char>().ok();
    let mut taken: Vec<char> =
        variables.iter().map(String::as_str).chain([own]).filter_map(letter).collect();
    taken.extend(has_dont_cares.then_some('x'));
    let in_use: Vec<char> =
        others.iter().copied().filter_map(letter).chain(taken.clone()).collect();
    // Beside variables A to D, a group E would look like a fifth.
    let first = if in_use.is_empty() { 'A' } else { 'P' };
    let mut letters: Vec<char> = (first..='Z').chain('A'..first).chain('a'..='z').collect();
    letters.retain(|letter| !taken.contains(letter));
    letters.sort_by_key(|letter| in_use.iter().any(|it| it.eq_ignore_ascii_case(letter)));
    letters
}
