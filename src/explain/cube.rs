//! Products of literals, and the prime implicants of a function.
//!
//! A function is its truth table, a `[bool]` in which bit `i` of the row number is variable `i`.

use rustc_hash::FxHashSet;

/// A product: the variables in `care`, each complemented unless it is also in `value`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Cube {
    pub care: usize,
    pub value: usize,
}

impl Cube {
    pub fn covers(self, row: usize) -> bool {
        row & self.care == self.value
    }

    pub fn literal_count(self) -> usize {
        self.care.count_ones() as usize
    }

    /// Each variable from the most significant, and whether it stands uncomplemented.
    pub fn literals(self) -> impl Iterator<Item = (usize, bool)> {
        let present = (0..usize::BITS as usize).rev().filter(move |at| self.care >> at & 1 == 1);
        present.map(move |at| (at, self.value >> at & 1 == 1))
    }

    /// The same product, with variable `i` renumbered `variables[i]`.
    pub(super) fn spread(self, variables: &[usize]) -> Self {
        Self { care: spread(self.care, variables), value: spread(self.value, variables) }
    }
}

/// Moves bit `i` to place `places[i]`.
pub(super) fn spread(bits: usize, places: &[usize]) -> usize {
    places.iter().enumerate().map(|(bit, place)| (bits >> bit & 1) << place).sum()
}

pub(super) fn variable_count(table: &[bool]) -> usize {
    table.len().ilog2() as usize
}

pub(super) fn minterms(table: &[bool]) -> impl Iterator<Item = usize> {
    (0..table.len()).filter(|&row| table[row])
}

/// The variables that the function depends on.
pub(super) fn support(table: &[bool]) -> Vec<usize> {
    let matters = |at: &usize| (0..table.len()).any(|row| table[row] != table[row ^ 1 << at]);
    (0..variable_count(table)).filter(matters).collect()
}

/// Quine and McCluskey's method: products that differ in one literal merge, and those that merge
/// with none are prime.
pub(super) fn primes(table: &[bool]) -> Vec<Cube> {
    let care = table.len() - 1;
    let mut level: FxHashSet<Cube> = minterms(table).map(|value| Cube { care, value }).collect();
    let mut primes = Vec::new();
    while !level.is_empty() {
        let mut merged = FxHashSet::default();
        for &cube in &level {
            let mut is_prime = true;
            for bit in (0..variable_count(table)).map(|at| 1 << at) {
                if cube.care & bit != 0 && level.contains(&Cube { value: cube.value ^ bit, ..cube })
                {
                    merged.insert(Cube { care: cube.care & !bit, value: cube.value & !bit });
                    is_prime = false;
                }
            }
            primes.extend(is_prime.then_some(cube));
        }
        level = merged;
    }
    primes.sort();
    primes
}
