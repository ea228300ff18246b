//! A function as an XOR of products: its Reed-Muller form.
//!
//! Once each variable is fixed as plain or complemented, the form is unique. Complementing one
//! more variable is one pass over the coefficients, so a Gray code walk visits every choice cheaply.

use super::cube::{Cube, minterms, variable_count};

/// The products of the form with the fewest literals, and then the fewest complements.
pub(super) fn products(table: &[bool]) -> Vec<Cube> {
    let mut coefficients = table.to_vec();
    for at in 0..variable_count(table) {
        for_pairs(&mut coefficients, at, |without, with| *with ^= *without);
    }
    let cost = |coefficients: &[bool], complemented: usize| {
        let literals: u32 = minterms(coefficients).map(usize::count_ones).sum();
        (literals, complemented.count_ones() + u32::from(coefficients[0]), coefficients[0])
    };
    let mut best = (cost(&coefficients, 0), 0, coefficients.clone());
    let mut complemented = 0;
    for step in 1..table.len() {
        let at = step.trailing_zeros() as usize;
        complemented ^= 1 << at;
        for_pairs(&mut coefficients, at, |without, with| *without ^= *with);
        let cost = cost(&coefficients, complemented);
        if cost < best.0 {
            best = (cost, complemented, coefficients.clone());
        }
    }
    let (_, complemented, coefficients) = best;
    minterms(&coefficients).map(|care| Cube { care, value: care & !complemented }).collect()
}

/// Visits the coefficients of each two products that differ only in having variable `at`.
fn for_pairs(coefficients: &mut [bool], at: usize, visit: impl Fn(&mut bool, &mut bool)) {
    for block in coefficients.chunks_exact_mut(2 << at) {
        let (without, with) = block.split_at_mut(1 << at);
        without.iter_mut().zip(with).for_each(|(without, with)| visit(without, with));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn has_the_functions_value_on_every_row() {
        let mut rng = fastrand::Rng::with_seed(3);
        for variables in (0..=6).cycle().take(140) {
            let table: Vec<bool> = (0..1 << variables).map(|_| rng.bool()).collect();
            let products = products(&table);
            for (row, &value) in table.iter().enumerate() {
                assert_eq!(products.iter().filter(|it| it.covers(row)).count() % 2 == 1, value);
            }
        }
    }

    #[test]
    fn complements_a_variable_where_that_saves_products() {
        let nor: Vec<bool> = (0..8).map(|row| row == 0).collect();
        assert_eq!(products(&nor), [Cube { care: 7, value: 0 }]);
    }
}
