//! The minimal sum of products: the fewest products, and then the fewest literals.
//!
//! Some set of prime implicants is such a sum. A greedy choice gives a first one, and branch and
//! bound then betters it or shows that nothing can. The bound comes from minterms that share no
//! prime, since each of them needs a product of its own.

use super::cube::{Cube, minterms, primes, variable_count};

/// Up to this many variables the search always runs to its end.
pub(super) const EXACT_VARIABLES: usize = 6;

/// Past that, it stops after looking at this many pairs of a minterm and a prime.
const EFFORT: usize = 5_000_000;

/// A product costs more than all the literals of any sum.
const PRODUCT_COST: usize = 1 << 16;

pub(super) struct Cover {
    pub products: Vec<Cube>,
    /// False if the search was cut short.
    pub is_minimal: bool,
}

/// A minterm that is still to be covered, and the primes that may cover it.
#[derive(Clone)]
struct Need {
    minterm: usize,
    options: Vec<usize>,
}

struct Search {
    primes: Vec<Cube>,
    chosen: Vec<usize>,
    best: Vec<usize>,
    effort_left: usize,
}

pub(super) fn minimise(table: &[bool]) -> Cover {
    let primes = primes(table);
    let options = |minterm| (0..primes.len()).filter(|&at| primes[at].covers(minterm)).collect();
    let needs: Vec<Need> =
        minterms(table).map(|minterm| Need { minterm, options: options(minterm) }).collect();
    let effort_left = if variable_count(table) <= EXACT_VARIABLES { usize::MAX } else { EFFORT };
    let best = greedy(&primes, &needs);
    let mut search = Search { primes, chosen: Vec::new(), best, effort_left };
    search.explore(needs);
    let products = search.best.iter().map(|&at| search.primes[at]).collect();
    Cover { products, is_minimal: search.effort_left > 0 }
}

/// Serves the minterms with the fewest options first, and then drops what became redundant.
fn greedy(primes: &[Cube], needs: &[Need]) -> Vec<usize> {
    let mut gains = vec![0; primes.len()];
    needs.iter().flat_map(|need| &need.options).for_each(|&prime| gains[prime] += 1);
    let mut open: Vec<&Need> = needs.iter().collect();
    open.sort_by_key(|need| need.options.len());
    let mut chosen = Vec::new();
    while let Some(need) = open.first() {
        let prime = *need.options.iter().max_by_key(|&&prime| gains[prime]).expect("a prime");
        for served in open.extract_if(.., |need| primes[prime].covers(need.minterm)) {
            served.options.iter().for_each(|&prime| gains[prime] -= 1);
        }
        chosen.push(prime);
    }
    let served_by = |prime: usize| {
        (0..needs.len()).filter(move |&need| primes[prime].covers(needs[need].minterm))
    };
    let mut servers = vec![0; needs.len()];
    chosen.iter().flat_map(|&prime| served_by(prime)).for_each(|need| servers[need] += 1);
    chosen.retain(|&prime| {
        let is_needed = served_by(prime).any(|need| servers[need] == 1);
        if !is_needed {
            served_by(prime).for_each(|need| servers[need] -= 1);
        }
        is_needed
    });
    chosen
}

impl Search {
    /// Its depth is at most the number of products that were a free choice.
    fn explore(&mut self, mut needs: Vec<Need>) {
        let depth = self.chosen.len();
        loop {
            let size = needs.iter().map(|need| need.options.len()).sum();
            self.effort_left = self.effort_left.saturating_sub(size);
            self.take_essentials(&mut needs);
            needs.sort_by_key(|need| need.options.len());
            if self.effort_left == 0
                || needs.first().is_some_and(|need| need.options.is_empty())
                || self.total(&self.chosen) + self.bound(&needs) >= self.total(&self.best)
            {
                break;
            }
            if needs.is_empty() {
                self.best = self.chosen.clone();
                break;
            }
            // Either the sum has this prime, or it does without.
            let (prime, outdone) = self.most_useful(&needs);
            let is_open = |need: &&Need| !self.primes[prime].covers(need.minterm);
            let rest = needs.iter().filter(is_open).cloned().collect();
            self.chosen.push(prime);
            self.explore(rest);
            self.chosen.pop();
            needs.iter_mut().for_each(|need| need.options.retain(|it| !outdone.contains(it)));
        }
        self.chosen.truncate(depth);
    }

    fn take_essentials(&mut self, needs: &mut Vec<Need>) {
        while let Some(need) = needs.iter().find(|need| need.options.len() == 1) {
            let prime = need.options[0];
            needs.retain(|need| !self.primes[prime].covers(need.minterm));
            self.chosen.push(prime);
        }
    }

    /// The first need's best option, and every option that covers no more for no less.
    fn most_useful(&self, needs: &[Need]) -> (usize, Vec<usize>) {
        let served = |prime: usize| {
            needs.iter().map(|need| need.minterm).filter(move |&it| self.primes[prime].covers(it))
        };
        let options = needs[0].options.iter().copied();
        let merit = |&prime: &usize| (served(prime).count(), std::cmp::Reverse(self.cost(prime)));
        let best = options.clone().max_by_key(merit).expect("an option");
        let is_outdone = |&prime: &usize| {
            self.cost(prime) >= self.cost(best)
                && served(prime).all(|minterm| self.primes[best].covers(minterm))
        };
        (best, options.filter(is_outdone).collect())
    }

    fn bound(&self, needs: &[Need]) -> usize {
        let mut claimed = vec![false; self.primes.len()];
        let mut bound = 0;
        for need in needs {
            if need.options.iter().all(|&prime| !claimed[prime]) {
                need.options.iter().for_each(|&prime| claimed[prime] = true);
                bound += need.options.iter().map(|&prime| self.cost(prime)).min().unwrap_or(0);
            }
        }
        bound
    }

    fn cost(&self, prime: usize) -> usize {
        PRODUCT_COST + self.primes[prime].literal_count()
    }

    fn total(&self, primes: &[usize]) -> usize {
        primes.iter().map(|&prime| self.cost(prime)).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explain::cube::spread;

    fn table(variables: usize, bits: u64) -> Vec<bool> {
        (0..1 << variables).map(|row| bits >> row & 1 == 1).collect()
    }

    fn checked_cost(table: &[bool], products: &[Cube]) -> (usize, usize) {
        for (row, &value) in table.iter().enumerate() {
            assert_eq!(products.iter().any(|cube| cube.covers(row)), value, "row {row}");
        }
        (products.len(), products.iter().map(|cube| cube.literal_count()).sum())
    }

    /// The least cost of every function at once, by adding each product to each smaller sum.
    fn brute_force(variables: usize) -> Vec<(usize, usize)> {
        let rows = 1 << variables;
        let cubes = (0..rows).flat_map(|care| (0..rows).map(move |value| Cube { care, value }));
        let bits = |cube: Cube| (0..rows).filter(|&row| cube.covers(row)).map(|row| 1 << row).sum();
        let products: Vec<(usize, usize)> = cubes
            .filter(|cube| cube.value & !cube.care == 0)
            .map(|cube| (bits(cube), cube.literal_count()))
            .collect();
        let mut least = vec![(rows + 1, 0); 1 << rows];
        least[0] = (0, 0);
        for function in 0..least.len() {
            let (count, literals) = least[function];
            for &(bits, more) in &products {
                least[function | bits] = least[function | bits].min((count + 1, literals + more));
            }
        }
        least
    }

    #[test]
    fn equals_brute_force_on_all_of_three_variables_and_a_ninth_of_four() {
        let mut with_spare_primes = 0;
        for (variables, stride) in [(1, 1), (2, 1), (3, 1), (4, 9)] {
            for (bits, least) in brute_force(variables).into_iter().enumerate().step_by(stride) {
                let table = table(variables, bits as u64);
                let cover = minimise(&table);
                assert!(cover.is_minimal);
                assert_eq!(checked_cost(&table, &cover.products), least, "function {bits:#x}");
                with_spare_primes += usize::from(checked_cost(&table, &primes(&table)) != least);
            }
        }
        assert!(
            with_spare_primes > 1000,
            "the sample has functions in which primes must be left out"
        );
    }

    #[test]
    fn finishes_on_every_symmetric_function_of_six_variables() {
        for weights in 0..128 {
            let table: Vec<bool> =
                (0..64u32).map(|row| weights >> row.count_ones() & 1 == 1).collect();
            let cover = minimise(&table);
            let (products, _) = checked_cost(&table, &cover.products);
            assert!(cover.is_minimal);
            // A prime of "two to four ones" holds one of the 15 rows with two, and one with four.
            assert!(weights != 0b001_1100 || products == 15);
        }
    }

    #[test]
    fn the_cost_does_not_depend_on_the_order_or_polarity_of_six_variables() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let table = table(6, rng.u64(..) | rng.u64(..));
            let (mut places, flips) = ([0, 1, 2, 3, 4, 5], rng.usize(..64));
            rng.shuffle(&mut places);
            let moved: Vec<bool> = (0..64).map(|row| table[spread(row, &places) ^ flips]).collect();
            let cost = |table: &[bool]| checked_cost(table, &minimise(table).products);
            assert_eq!(cost(&table), cost(&moved));
        }
    }

    #[test]
    fn a_search_that_is_cut_short_says_so_and_is_still_right() {
        let mut rng = fastrand::Rng::with_seed(2);
        let table: Vec<bool> = (0..1 << 9).map(|_| rng.u8(..4) != 0).collect();
        let cover = minimise(&table);
        checked_cost(&table, &cover.products);
        assert!(!cover.is_minimal);
    }
}
