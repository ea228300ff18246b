//! A function as an XOR of products: its Reed-Muller form.
//!
//! Once each variable is fixed as plain or complemented, the form is unique. Complementing one
//! more variable is one pass over the coefficients, so a Gray code walk visits every choice cheaply.

use super::cover::Chart;
use super::cube::{Cube, Table, reduced, rows_at, variable_count};

/// Every way to fill the don't-cares is tried, if that takes no more than 2 to this power of steps.
const EFFORT: usize = 20;

/// The products of the form with the fewest literals. With too many don't-cares to try, they are
/// all 0, or else as the minimal sum of products has them.
pub(super) fn products(table: &Table) -> Vec<Cube> {
    let (table, support) = reduced(table);
    let open: Vec<usize> = rows_at(&table, None).collect();
    let filled = |value: &dyn Fn(usize) -> bool| {
        let mut filled: Vec<bool> = table.iter().map(|&it| it == Some(true)).collect();
        open.iter().enumerate().for_each(|(at, &row)| filled[row] = value(at));
        best_polarity(filled)
    };
    let forms: Vec<Vec<Cube>> = if open.is_empty() || open.len() + 2 * support.len() <= EFFORT {
        (0..1_usize << open.len()).map(|values| filled(&|at| values >> at & 1 == 1)).collect()
    } else {
        let sum = Chart::new(&table).minimal().products;
        vec![filled(&|_| false), filled(&|at| sum.iter().any(|it| it.covers(open[at])))]
    };
    let cost = |form: &&Vec<Cube>| {
        let complements = form.iter().map(|it| (it.care & !it.value).count_ones()).sum::<u32>();
        (form.iter().map(|it| it.literal_count()).sum::<usize>(), form.len(), complements)
    };
    let best = forms.iter().min_by_key(cost).expect("a form");
    let mut products: Vec<Cube> = best.iter().map(|cube| cube.spread(&support)).collect();
    products.sort_by_key(Cube::place);
    products
}

/// The form of a whole table with the fewest literals, and then the fewest complements.
fn best_polarity(table: Vec<bool>) -> Vec<Cube> {
    let mut coefficients = table;
    for at in 0..variable_count(&coefficients) {
        for_pairs(&mut coefficients, at, |without, with| *with ^= *without);
    }
    let cost = |coefficients: &[bool], complemented: usize| {
        let literals: u32 = rows_at(coefficients, true).map(usize::count_ones).sum();
        (literals, complemented.count_ones() + u32::from(coefficients[0]), coefficients[0])
    };
    let mut best = (cost(&coefficients, 0), 0, coefficients.clone());
    let mut complemented = 0;
    for step in 1..coefficients.len() {
        let at = step.trailing_zeros() as usize;
        complemented ^= 1 << at;
        for_pairs(&mut coefficients, at, |without, with| *without ^= *with);
        let cost = cost(&coefficients, complemented);
        if cost < best.0 {
            best = (cost, complemented, coefficients.clone());
        }
    }
    let (_, complemented, coefficients) = best;
    rows_at(&coefficients, true).map(|care| Cube { care, value: care & !complemented }).collect()
}

/// Visits the coefficients of each two products that differ only in having variable `at`.
fn for_pairs(coefficients: &mut [bool], at: usize, visit: impl Fn(&mut bool, &mut bool)) {
    for block in coefficients.chunks_exact_mut(2 << at) {
        let (without, with) = block.split_at_mut(1 << at);
        without.iter_mut().zip(with).for_each(|(without, with)| visit(without, with));
    }
}
