//! States that are taken to be reachable, each as the values of the atoms, and the short clauses
//! that they all keep.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use rustc_hash::FxHashSet;

use crate::sim::engine::transposed;

/// A bit for each atom.
pub(in crate::prove) type Row = Box<[u64]>;

/// Atoms, each with a value.
pub(super) type Cube = Vec<(usize, bool)>;

/// The samples that are added at a time to those that a cube is fitted to.
const BATCH: usize = 12;
/// Those are the nearest of this many.
const LOOKED_AT: usize = 200;

pub(super) fn bit(row: &[u64], atom: usize) -> bool {
    row[atom / 64] >> (atom % 64) & 1 == 1
}

#[derive(Clone)]
pub(in crate::prove) struct Samples {
    /// A hash of each row. Two that clashed would cost a sample, and samples only steer.
    known: FxHashSet<u64>,
    /// End to end.
    rows: Vec<u64>,
    /// By atom, a bit for each row.
    columns: Vec<Vec<u64>>,
    /// By atom, the rows in which it is high.
    highs: Vec<usize>,
}

impl Samples {
    pub fn new(atoms: usize) -> Self {
        Self {
            known: FxHashSet::default(),
            rows: Vec::new(),
            columns: vec![Vec::new(); atoms],
            highs: vec![0; atoms],
        }
    }

    fn words(&self) -> usize {
        self.highs.len().div_ceil(64)
    }

    /// Each row is kept twice, and the tables have room to grow.
    pub fn bytes(&self) -> usize {
        3 * size_of_val(&self.rows[..]) + 2 * size_of::<u64>() * self.known.len()
    }

    pub fn add(&mut self, row: &[u64]) {
        let first = self.known.len();
        self.push(row);
        self.fill_columns(first);
    }

    fn push(&mut self, row: &[u64]) {
        if self.known.insert(BuildHasherDefault::<DefaultHasher>::new().hash_one(row)) {
            self.rows.extend(row);
        }
    }

    /// Brings in the rows from the place `first` on, a square of bits at a time.
    fn fill_columns(&mut self, first: usize) {
        let (words, count) = (self.words(), self.known.len());
        for block in (first / 64..count.div_ceil(64)).filter(|_| first < count) {
            for word in 0..words {
                let of_row = |row| *self.rows.get((64 * block + row) * words + word).unwrap_or(&0);
                let atoms = self.columns.iter_mut().zip(&mut self.highs).skip(64 * word);
                for ((column, highs), rows) in atoms.zip(transposed(std::array::from_fn(of_row))) {
                    column.resize(block + 1, 0);
                    *highs +=
                        (rows ^ std::mem::replace(&mut column[block], rows)).count_ones() as usize;
                }
            }
        }
    }

    /// Adds the 64 states in these lanes of each atom.
    pub fn add_lanes(&mut self, atoms: &[u64]) {
        let square =
            |atoms: &[u64]| transposed(std::array::from_fn(|at| *atoms.get(at).unwrap_or(&0)));
        let squares: Vec<[u64; 64]> = atoms.chunks(64).map(square).collect();
        let (mut row, first) = (Vec::new(), self.known.len());
        for lane in 0..64 {
            row.clear();
            row.extend(squares.iter().map(|square| square[lane]));
            self.push(&row);
        }
        self.fill_columns(first);
    }

    /// Some of the samples that agree with `row` in these `atoms`, from all over, if any do.
    fn some_like(&self, row: &[u64], atoms: &[u64]) -> impl Iterator<Item = &[u64]> {
        let mut alike = vec![u64::MAX; self.known.len().div_ceil(64)];
        for atom in ones(atoms) {
            let flip = u64::from(!bit(row, atom)).wrapping_neg();
            alike.iter_mut().zip(&self.columns[atom]).for_each(|(alike, it)| *alike &= it ^ flip);
        }
        let firsts = alike.iter().zip(0..).filter(|it| *it.0 != 0);
        let mut places: Vec<usize> =
            firsts.map(|(word, at)| 64 * at + word.trailing_zeros() as usize).collect();
        places.retain(|&place| place < self.known.len());
        let (stride, words) = (places.len().div_ceil(LOOKED_AT).max(1), self.words());
        places.into_iter().step_by(stride).map(move |place| &self.rows[place * words..][..words])
    }

    /// A smallest part of `row` that no sample has, if one has at most `longest` of `atoms`.
    ///
    /// It must hold an atom in which each sample differs. The nearest samples leave the fewest
    /// choices, so it is fitted to those, and others are brought in only when it misses them.
    pub(super) fn separate(
        &self,
        row: &[u64],
        atoms: impl Iterator<Item = usize>,
        longest: usize,
    ) -> Option<Cube> {
        let mut allowed = vec![0; row.len()];
        atoms.for_each(|atom| allowed[atom / 64] |= 1 << (atom % 64));
        let difference = |sample: &[u64], at: usize| (sample[at] ^ row[at]) & allowed[at];
        // A value that is often seen has been tested in more company.
        let rarity = |atom: usize| match bit(row, atom) {
            true => self.known.len() - self.highs[atom],
            false => self.highs[atom],
        };
        let mut search = Hitting { sets: Vec::new(), rarity: &rarity };
        let (mut chosen, mut size) = (vec![0; self.words()], 0);
        loop {
            let differences =
                |sample: &[u64]| (0..row.len()).map(|at| difference(sample, at)).collect::<Row>();
            let distance = |sample: &[u64]| {
                (0..row.len()).map(|at| difference(sample, at).count_ones()).sum::<u32>()
            };
            let mut missed: Vec<(u32, &[u64])> =
                self.some_like(row, &chosen).map(|it| (distance(it), it)).collect();
            if missed.is_empty() {
                return Some(ones(&chosen).map(|atom| (atom, bit(row, atom))).collect());
            }
            if missed.len() > BATCH {
                missed.select_nth_unstable_by_key(BATCH, |it| it.0);
                missed.truncate(BATCH);
            }
            search.sets.extend(missed.into_iter().map(|it| differences(it.1)));
            chosen.fill(0);
            while !search.hit(
                &search.sets.iter().collect::<Vec<_>>(),
                &mut chosen,
                &mut vec![0; row.len()],
                size,
            ) {
                size += 1;
                if size > longest {
                    return None;
                }
            }
        }
    }
}

/// The search for a few atoms, of which each of `sets` holds one.
struct Hitting<'a> {
    sets: Vec<Row>,
    rarity: &'a dyn Fn(usize) -> usize,
}

impl Hitting<'_> {
    /// Adds at most `more` atoms to `chosen`, and none that is `barred`, to hit all that are `open`.
    fn hit(&self, open: &[&Row], chosen: &mut [u64], barred: &mut [u64], more: usize) -> bool {
        let choices = |set: &Row| {
            set.iter().zip(&*barred).map(|(set, barred)| set & !barred).collect::<Row>()
        };
        let size = |set: &&&Row| {
            set.iter().zip(&*barred).map(|(set, barred)| (set & !barred).count_ones()).sum::<u32>()
        };
        let Some(smallest) = open.iter().min_by_key(size) else { return true };
        let mut choices = choices(smallest);
        match more {
            0 => return false,
            1 => open
                .iter()
                .for_each(|set| choices.iter_mut().zip(set.iter()).for_each(|(a, b)| *a &= b)),
            _ => {}
        }
        let mut atoms: Vec<usize> = ones(&choices).collect();
        atoms.sort_by_key(|&atom| (self.rarity)(atom));
        let is_found = atoms.iter().any(|&atom| {
            let left: Vec<&Row> = open.iter().copied().filter(|set| !bit(set, atom)).collect();
            let is_found = self.hit(&left, chosen, barred, more - 1);
            let marked = if is_found { &mut *chosen } else { &mut *barred };
            marked[atom / 64] |= 1 << (atom % 64);
            is_found
        });
        barred.iter_mut().zip(choices).for_each(|(barred, choices)| *barred &= !choices);
        is_found
    }
}

fn ones(row: &[u64]) -> impl Iterator<Item = usize> {
    row.iter().enumerate().flat_map(|(at, &word)| {
        let rests = std::iter::successors(Some(word), |it| Some(it & it.wrapping_sub(1)));
        rests.take_while(|&it| it != 0).map(move |it| 64 * at + it.trailing_zeros() as usize)
    })
}
