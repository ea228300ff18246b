//! Products of literals, and the prime implicants of a function.

/// A function's value in each row, or `None` for a don't-care. Bit `i` of a row's number is
/// variable `i`.
pub(crate) type Table = [Option<bool>];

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

    /// The rows that it covers in a table of `variables`, in rising order.
    pub fn rows(self, variables: usize) -> impl Iterator<Item = usize> {
        let free = !self.care & ((1 << variables) - 1);
        let next = move |&rest: &usize| (rest != free).then(|| rest.wrapping_sub(free) & free);
        std::iter::successors(Some(0), next).map(move |rest| rest | self.value)
    }

    /// A `1`, `0` or `-` for each of `variables`, from the most significant.
    pub fn pattern(self, variables: usize) -> String {
        let digit = |at| ['-', '0', '1'][(self.care >> at & 1) + (self.value >> at & 1)];
        (0..variables).rev().map(digit).collect()
    }

    /// Sorts as terms are written: the short ones first, and a constant last.
    pub(super) fn place(&self) -> impl Ord + use<> {
        (self.care == 0, self.literal_count(), std::cmp::Reverse(self.care), self.value)
    }

    /// The same product, with variable `i` renumbered `variables[i]`.
    pub(super) fn spread(self, variables: &[usize]) -> Self {
        Self { care: spread(self.care, variables), value: spread(self.value, variables) }
    }
}

/// Moves bit `i` to place `places[i]`.
pub(crate) fn spread(bits: usize, places: &[usize]) -> usize {
    places.iter().enumerate().map(|(bit, place)| (bits >> bit & 1) << place).sum()
}

pub(super) fn variable_count<T>(table: &[T]) -> usize {
    table.len().ilog2() as usize
}

pub(crate) fn rows_at<T: Copy + PartialEq>(table: &[T], value: T) -> impl Iterator<Item = usize> {
    (0..table.len()).filter(move |&row| table[row] == value)
}

pub(crate) fn inverse(table: &Table) -> Vec<Option<bool>> {
    table.iter().map(|value| value.map(|value| !value)).collect()
}

/// The variables that the table depends on, if only for where its don't-cares are.
pub(crate) fn support(table: &Table) -> Vec<usize> {
    let matters = |at: &usize| (0..table.len()).any(|row| table[row] != table[row ^ 1 << at]);
    (0..variable_count(table)).filter(matters).collect()
}

/// The table over its [`support`] alone, and that support.
pub(super) fn reduced(table: &Table) -> (Vec<Option<bool>>, Vec<usize>) {
    let support = support(table);
    ((0..1 << support.len()).map(|row| table[spread(row, &support)]).collect(), support)
}

/// The largest products that cover no 0, without those that cover only don't-cares.
///
/// As in Quine and McCluskey's method, a product is the merger of two with one more literal. Every
/// product has a place in one array: a digit in base 3 for each variable, with 2 if it is absent.
pub(super) fn primes(table: &Table) -> Vec<Cube> {
    const HAS_ZERO: u8 = 1;
    const HAS_ONE: u8 = 2;
    let weights: Vec<usize> = (0..variable_count(table) as u32).map(|at| 3_usize.pow(at)).collect();
    let count = 3_usize.pow(weights.len() as u32);
    let (mut contents, mut cubes) = (Vec::with_capacity(count), Vec::with_capacity(count));
    let all = table.len() - 1;
    let mut cube = Cube { care: all, value: 0 };
    for place in 0..count {
        contents.push(match weights.get(cube.care.trailing_ones() as usize) {
            Some(weight) => contents[place - weight] | contents[place - 2 * weight],
            None => table[cube.value].map_or(0, |one| if one { HAS_ONE } else { HAS_ZERO }),
        });
        cubes.push(cube);
        // Adds 1 in base 3. The absent variables at the low end carry.
        let bit = 1 << (cube.care | !all).trailing_zeros();
        cube = match cube.value & bit == 0 {
            true => Cube { care: cube.care | (bit - 1), value: cube.value | bit },
            false => Cube { care: (cube.care | (bit - 1)) & !bit, value: cube.value & !bit },
        };
    }
    let is_prime = |&(place, cube): &(usize, Cube)| {
        let without = |at: usize| place + weights[at] * (2 - (cube.value >> at & 1));
        let mut present = (0..weights.len()).filter(|at| cube.care >> at & 1 == 1);
        contents[place] == HAS_ONE && present.all(|at| contents[without(at)] & HAS_ZERO != 0)
    };
    let mut primes: Vec<Cube> =
        cubes.into_iter().enumerate().filter(is_prime).map(|it| it.1).collect();
    primes.sort();
    primes
}
