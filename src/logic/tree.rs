//! A table as a tree of multiplexers. It owes nothing to the minimiser, so a form can be proved
//! against it.

use rustc_hash::FxHashMap;

use super::cube::Table;
use crate::netlist::{Builder, Cell, Net};

/// Gives the table's value, or `x` for a don't-care. `variables` run from the most significant.
pub(crate) fn decision_tree(b: &mut Builder, variables: &[Net], table: &Table) -> Net {
    let mut leaves = FxHashMap::default();
    let mut leaf = |&value: &Option<bool>| {
        *leaves.entry(value).or_insert_with(|| b.add(value.map_or(Cell::Undefined, Cell::Const)))
    };
    let mut level: Vec<Net> = table.iter().map(&mut leaf).collect();
    for &select in variables.iter().rev() {
        let mut known = FxHashMap::default();
        let mut choice = |two: &[Net]| match (two[0], two[1]) {
            (low, high) if low == high => low,
            (low, high) => *known.entry((low, high)).or_insert_with(|| b.mux(select, low, high)),
        };
        level = level.chunks(2).map(&mut choice).collect();
    }
    level[0]
}
