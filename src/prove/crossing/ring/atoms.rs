//! What a FIFO's invariant may speak of.
//!
//! A pointer's *age* is the number of words that have been written since the place that it points
//! to. The atoms compare ages, and so they are as few for 4,096 words as for 4.

use std::ops::RangeInclusive;

use super::count::{number, widened};
use super::layout::{Holder, Layout, Timer};
use super::words::{Found, Meaning};
use crate::netlist::Logic;
use crate::netlist::and_xor::{Bit, Graph};
use crate::spec::Arithmetic;
use crate::word::Word;

/// A timer's later rounds are known only by its bits.
const MOST_ROUNDS: usize = 40;
/// With more words than this in a register, only the watched row has an atom.
const MOST_LISTED_ROWS: usize = 4;

/// The atoms, as a recipe that suits the state before a step and after it.
pub(super) struct Recipe<'a> {
    layout: &'a Layout,
    words: Vec<Found>,
    /// For each word, the first one that has always been equal to it.
    pub leaders: Vec<usize>,
    /// The words that the pointers stand for, if they are fewer than the capacity.
    rows: usize,
}

fn at(state: &[Bit], places: &[usize]) -> Vec<Bit> {
    places.iter().map(|&place| state[place]).collect()
}

impl<'a> Recipe<'a> {
    pub fn new(layout: &'a Layout, words: Vec<Found>) -> Self {
        let pointers = words[2..].iter().filter(|it| it.meaning != Meaning::Level);
        let bits = pointers.map(|it| it.places.len()).max().unwrap_or(words[0].places.len());
        let bits = bits.min(usize::BITS as usize - 1);
        let rows = if 1 << bits > layout.capacity + 1 { 1 << (bits - 1) } else { 1 << bits };
        Self { layout, leaders: (0..words.len()).collect(), words, rows: rows.min(layout.capacity) }
    }

    pub fn word_count(&self) -> usize {
        self.words.len()
    }

    /// The count that a word stands for.
    fn value(&self, graph: &mut Graph, state: &[Bit], word: usize) -> Vec<Bit> {
        let Found { places, meaning } = &self.words[word];
        let [bits, tail, head] =
            [places, &self.layout.counts[0], &self.layout.counts[1]].map(|it| at(state, it));
        let ring = self.layout.ring;
        match *meaning {
            Meaning::Pointer { code, lead } => {
                let count = ring.decode(graph, code, &bits);
                ring.moved(graph, &count, -lead)
            }
            Meaning::Level if self.layout.is_readers[places[0]] => {
                let level = widened(graph, &bits, ring.bits);
                let held = ring.distance(graph, &tail, &head);
                let age = graph.subtract(&held, &level);
                ring.back(graph, &tail, &age)
            }
            Meaning::Level => {
                let age = widened(graph, &bits, ring.bits);
                ring.back(graph, &tail, &age)
            }
        }
    }

    /// Whether two words stand for the same count, as far as the narrower can say.
    pub fn agree(&self, graph: &mut Graph, state: &[Bit], [a, b]: [usize; 2]) -> Bit {
        let [a, b] = [a, b].map(|word| self.value(graph, state, word));
        graph.equal(&a, &b)
    }

    /// Whether a word has too few bits to tell a full FIFO from an empty one.
    pub fn is_narrow(&self, word: usize) -> bool {
        let (Found { places, meaning }, ring) = (&self.words[word], self.layout.ring);
        let is_plain_fifo = ring.gap == 0 && !self.layout.watched.is_empty();
        *meaning != Meaning::Level
            && if is_plain_fifo { 1 << places.len() <= self.rows } else { places.len() < ring.bits }
    }

    pub fn atoms(&self, graph: &mut Graph, state: &[Bit]) -> Vec<Bit> {
        let layout = self.layout;
        let is_in_word = |place: &&usize| self.words.iter().any(|word| word.places.contains(place));
        let loose = layout.registers.iter().flatten().filter(|place| !is_in_word(place));
        let mut atoms: Vec<Bit> = loose.map(|&place| state[place]).collect();
        for timer in &layout.timers {
            atoms.extend(elapsed(graph, state, timer, MOST_ROUNDS).concat());
        }
        for word in 0..self.words.len() {
            let value = match self.words[word].meaning {
                Meaning::Level => at(state, &self.words[word].places),
                _ => self.value(graph, state, word),
            };
            atoms.push(graph.equals(&value, &Word::zero(value.len())));
        }
        // Until the reset is over these mean nothing, and would only make the samples differ.
        let is_running = layout.is_running.map_or(graph.constant(true), |it| state[it]);
        let running = [self.orders(graph, state), self.contents(graph, state)].concat();
        atoms.extend(running.iter().map(|atom| graph.and(atom, &is_running)));
        atoms
    }

    fn orders(&self, graph: &mut Graph, state: &[Bit]) -> Vec<Bit> {
        let (tail, mut atoms) = (at(state, &self.layout.counts[0]), Vec::new());
        let (bits, capacity) = (tail.len() + 2, self.layout.capacity as i64);
        let spare = capacity - self.rows as i64;
        let (ring, mut ages) = (self.layout.ring, Vec::new());
        let has_tail = ring.has(graph, &tail);
        atoms.push(has_tail);
        for (word, &leader) in self.leaders.iter().enumerate().skip(1) {
            if leader != word {
                atoms.push(self.agree(graph, state, [word, leader]));
            } else if self.is_narrow(word) {
                let others = (0..word).filter(|&it| self.leaders[it] == it);
                atoms.extend(others.map(|other| self.agree(graph, state, [word, other])));
            } else {
                let value = self.value(graph, state, word);
                let age = ring.distance(graph, &tail[..value.len()], &value);
                let is_on_ring = ring.has(graph, &value);
                // Off the ring an age means nothing, and would only make the diagrams larger.
                let has_age = graph.and(&is_on_ring, &has_tail);
                let age = graph.select(&has_age, &vec![Bit::ZERO; age.len()], &age);
                ages.push(widened(graph, &age, bits));
                atoms.push(is_on_ring);
            }
        }
        // The word that was last written to the watched slot has an age of 1 or more.
        let watched = at(state, &self.layout.watched);
        if !watched.is_empty() {
            let written = ring.last_at(graph, &tail, &watched);
            let age = ring.distance(graph, &tail, &written);
            ages.push(widened(graph, &age, bits));
            atoms.push(ring.has(graph, &watched));
        }

        let mut compare = |graph: &mut Graph, a: &[Bit], b: &[Bit], bounds: RangeInclusive<i64>| {
            let mut difference = graph.subtract(a, b);
            difference[bits - 1] = graph.not(&difference[bits - 1]);
            for bound in bounds {
                let mut bound = number(graph, bits, bound);
                bound[bits - 1] = graph.not(&bound[bits - 1]);
                atoms.push(graph.less(&bound, &difference));
            }
        };
        let zero = vec![Bit::ZERO; bits];
        for (place, age) in ages.iter().enumerate() {
            compare(graph, age, &zero, 0..=1);
            if !watched.is_empty() {
                compare(graph, age, &zero, (self.rows as i64 - 2).max(2)..=capacity);
            }
            for other in &ages[..place] {
                compare(graph, age, other, -spare - 2..=spare + 1);
            }
        }
        // A level is how far a pointer is from the last write, or from the oldest word.
        for below in self.layout.thresholds.iter().map(|&words| words as i64 - 1) {
            for age in &ages {
                compare(graph, age, &zero, below..=below);
                compare(graph, &ages[0], age, below..=below);
            }
        }
        atoms
    }

    /// Which registers hold the watched word.
    fn contents(&self, graph: &mut Graph, state: &[Bit]) -> Vec<Bit> {
        let (layout, mut atoms) = (self.layout, Vec::new());
        let copies: Vec<Vec<Bit>> = layout.copies.iter().map(|copy| at(state, copy)).collect();
        let watched = at(state, &layout.watched);
        for (place, copy) in copies.iter().enumerate() {
            atoms.extend(copies[..place].iter().map(|earlier| graph.equal(earlier, copy)));
            for Holder { bits, rows } in &layout.holders {
                let rows = rows.iter().map(|row| at(state, row)).collect();
                for word in likely_rows(graph, rows, &watched) {
                    atoms.push(graph.equal(&word, &at(copy, bits)));
                }
            }
        }
        // Rows with names of their own go by the watched slot.
        if layout.holders.len() > MOST_LISTED_ROWS {
            atoms.extend(watched);
        }
        atoms
    }
}

/// Of a register's `rows`, those that the `watched` slot's word may be in.
fn likely_rows(graph: &mut Graph, rows: Vec<Vec<Bit>>, watched: &[Bit]) -> Vec<Vec<Bit>> {
    let (bits, mut likely) = (rows.len().ilog2() as usize, Vec::new());
    let is_addressed = rows.len().is_power_of_two() && (1..=watched.len()).contains(&bits);
    if is_addressed {
        let reversed: Vec<Bit> = watched[..bits].iter().map(|bit| graph.not(bit)).collect();
        for address in [watched[..bits].to_vec(), graph.gray_of(&watched[..bits]), reversed] {
            let choose = |rows: Vec<Vec<Bit>>, bit| {
                rows.chunks(2).map(|two| graph.select(bit, &two[0], &two[1])).collect()
            };
            likely.extend(address.iter().fold(rows.clone(), choose));
        }
    }
    if rows.len() <= MOST_LISTED_ROWS || !is_addressed {
        likely.extend(rows);
    }
    likely
}

/// For each side and each number up to `most`, whether its clock has had an edge in that many rounds.
pub(super) fn elapsed(
    graph: &mut Graph,
    state: &[Bit],
    timer: &Timer,
    most: usize,
) -> [Vec<Bit>; 2] {
    let rounds = widened(graph, &at(state, &timer.rounds), timer.rounds.len() + 1);
    let is_over = timer.is_over.map_or(Bit::ZERO, |it| state[it]);
    timer.had_edge.map(|had_edge| {
        let edges = graph.count(&rounds, &state[had_edge], &Bit::ZERO);
        let has_had = |bound: usize| {
            let bound = number(graph, edges.len(), bound as i64);
            let is_past = graph.less(&bound, &edges);
            graph.or(&is_past, &is_over)
        };
        (0..timer.most.min(most)).map(has_had).collect()
    })
}
