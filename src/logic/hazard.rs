//! Static hazards. If two neighbouring 1s share no product, then one product ends as another starts,
//! and the sum may be 0 for a moment. A prime that covers both holds it up.

use std::cmp::Reverse;

use super::cube::{Cube, Table, rows_at, variable_count};

pub(crate) struct Hazard {
    /// The prime that removes it.
    pub remedy: Cube,
    /// Each pair of rows between which the sum may glitch, the lower first.
    pub steps: Vec<[usize; 2]>,
}

/// Those of the sum of `products`. A step to or from a don't-care is never taken.
pub(crate) fn hazards(table: &Table, products: &[Cube], primes: &[Cube]) -> Vec<Hazard> {
    let spans = |cube: &Cube, step: &[usize; 2]| step.iter().all(|&row| cube.covers(row));
    let upwards = |row: usize| (0..variable_count(table)).rev().map(move |at| [row, row | 1 << at]);
    let mut open: Vec<[usize; 2]> = (rows_at(table, Some(true)).flat_map(upwards))
        .filter(|&[low, high]| low != high && table[high] == Some(true))
        .filter(|step| !products.iter().any(|product| spans(product, step)))
        .collect();
    let mut hazards = Vec::new();
    while let Some(first) = open.first() {
        let merit = |prime: &&Cube| {
            (Reverse(open.iter().filter(|step| spans(prime, step)).count()), prime.literal_count())
        };
        let remedies = primes.iter().filter(|prime| spans(prime, first));
        let remedy = *remedies.min_by_key(merit).expect("two neighbours are in some prime");
        let steps = open.extract_if(.., |step| spans(&remedy, step)).collect();
        hazards.push(Hazard { remedy, steps });
    }
    hazards
}
