//! The minimal sum of products: the fewest products, and then the fewest literals.
//!
//! Some set of prime implicants is such a sum. A greedy choice gives a first one, and branch and
//! bound then betters it or shows that nothing can. The bound comes from minterms that share no
//! prime, since each of them needs a product of its own.

use super::cube::{Cube, Table, primes, reduced, rows_at, spread};

/// Up to this many variables the search always runs to its end.
pub(crate) const EXACT_VARIABLES: usize = 6;

/// Past that, it stops after looking at this many pairs of a minterm and a prime.
const EFFORT: usize = 5_000_000;

/// A product costs more than all the literals of any sum.
const PRODUCT_COST: usize = 1 << 16;

/// The prime implicant chart: which primes cover each 1.
pub(crate) struct Chart {
    primes: Vec<Cube>,
    needs: Vec<Need>,
    effort: usize,
}

pub(crate) struct Cover {
    /// In the order in which they are written.
    pub products: Vec<Cube>,
    /// False if the search was cut short.
    pub is_minimal: bool,
    chosen: Vec<usize>,
}

/// A minterm that is still to be covered, and the primes that may cover it.
#[derive(Clone)]
struct Need {
    minterm: usize,
    options: Vec<usize>,
}

struct Search<'a> {
    primes: &'a [Cube],
    chosen: Vec<usize>,
    best: Option<Vec<usize>>,
    /// A sum must cost less than the end, and none costs less than the start.
    costs: std::ops::Range<usize>,
    effort_left: usize,
}

impl Chart {
    pub fn new(table: &Table) -> Self {
        let (table, support) = reduced(table);
        let primes: Vec<Cube> = primes(&table).iter().map(|it| it.spread(&support)).collect();
        let need = |minterm| {
            let options = (0..primes.len()).filter(|&at| primes[at].covers(minterm)).collect();
            Need { minterm, options }
        };
        let needs = rows_at(&table, Some(true)).map(|row| need(spread(row, &support))).collect();
        let effort = if support.len() <= EXACT_VARIABLES { usize::MAX } else { EFFORT };
        Self { primes, needs, effort }
    }

    /// Each prime, and whether it is essential: whether some 1 is in no other.
    pub fn primes(&self) -> Vec<(Cube, bool)> {
        let mut primes: Vec<_> = self.primes.iter().map(|&prime| (prime, false)).collect();
        let lonely = self.needs.iter().filter(|need| need.options.len() == 1);
        lonely.for_each(|need| primes[need.options[0]].1 = true);
        primes.sort_by_key(|(prime, _)| prime.place());
        primes
    }

    pub fn minimal(&self) -> Cover {
        let (first, mut search) = (greedy(&self.primes, &self.needs), self.search());
        search.costs.end = search.total(&first);
        search.explore(self.needs.clone());
        let chosen = search.best.unwrap_or(first);
        Cover { products: self.written(&chosen), is_minimal: search.effort_left > 0, chosen }
    }

    /// Up to `most` other sums that cost the same as `cover`, and whether those are all.
    ///
    /// Each other sum lacks some first product of a known one, and has those before it. That parts
    /// them into searches that share no answer, after Lawler.
    pub fn others(&self, cover: &Cover, most: usize) -> (Vec<Vec<Cube>>, bool) {
        let (mut found, mut search) = (Vec::new(), self.search());
        let cost = search.total(&cover.chosen);
        let mut pending = vec![(cover.chosen.clone(), 0, self.needs.clone())];
        while let Some((sum, fixed, mut needs)) = pending.pop().filter(|_| cover.is_minimal) {
            for (place, &prime) in sum.iter().enumerate().skip(fixed) {
                if needs.iter().all(|need| need.options != [prime]) {
                    let mut without = needs.clone();
                    without.iter_mut().for_each(|need| need.options.retain(|&it| it != prime));
                    (search.chosen, search.costs) = (sum[..place].to_vec(), cost..cost + 1);
                    search.explore(without.clone());
                    if let Some(other) = search.best.take() {
                        if found.len() == most {
                            return (found, false);
                        }
                        found.push(self.written(&other));
                        pending.push((other, place, without));
                    }
                }
                needs.retain(|need| !self.primes[prime].covers(need.minterm));
            }
        }
        (found, cover.is_minimal && search.effort_left > 0)
    }

    fn search(&self) -> Search<'_> {
        let (primes, effort_left) = (&self.primes, self.effort);
        Search { primes, chosen: Vec::new(), best: None, costs: 0..0, effort_left }
    }

    fn written(&self, chosen: &[usize]) -> Vec<Cube> {
        let mut products: Vec<Cube> = chosen.iter().map(|&at| self.primes[at]).collect();
        products.sort_by_key(Cube::place);
        products
    }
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

impl Search<'_> {
    /// Its depth is at most the number of products that were a free choice.
    fn explore(&mut self, mut needs: Vec<Need>) {
        let depth = self.chosen.len();
        loop {
            let size = needs.iter().map(|need| need.options.len()).sum();
            self.effort_left = self.effort_left.saturating_sub(size);
            self.take_essentials(&mut needs);
            needs.sort_by_key(|need| need.options.len());
            if self.effort_left == 0
                || self.costs.is_empty()
                || needs.first().is_some_and(|need| need.options.is_empty())
                || self.total(&self.chosen) + self.bound(&needs) >= self.costs.end
            {
                break;
            }
            if needs.is_empty() {
                (self.best, self.costs.end) = (Some(self.chosen.clone()), self.total(&self.chosen));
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
