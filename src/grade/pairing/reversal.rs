//! The same pins in other orders.

use super::{Link, Order, Pairing, Slot};

/// With more runs of pins than this, they are reversed only a whole side at a time.
const MOST_REVERSED: usize = 4;

/// The same pairing, with some runs of pins the other way round.
pub(in crate::grade) struct Reversal<'a> {
    pub pairing: Pairing<'a>,
    /// Of the run for which it is firmest.
    pub order: Order,
    /// `input`, `output` or both.
    pub sides: &'static str,
}

impl<'a> Pairing<'a> {
    /// The pairings in which some runs of pins are in the other order, the least firm first.
    pub fn reversals(&self) -> Vec<Reversal<'a>> {
        let runs: Vec<Vec<Slot>> = self.runs().into_iter().filter(|it| it.len() > 1).collect();
        let is_input = |run: &Vec<Slot>| self.wanted[run[0].0].0.is_input();
        let choices: Vec<Vec<&Vec<Slot>>> = match runs.len() {
            count @ ..=MOST_REVERSED => {
                let chosen = |set: usize| (0..count).filter(move |at| set >> at & 1 == 1);
                (1..1 << count).rev().map(|set| chosen(set).map(|at| &runs[at]).collect()).collect()
            }
            _ => [None, Some(true), Some(false)]
                .map(|skipped| runs.iter().filter(|it| Some(is_input(it)) != skipped).collect())
                .into(),
        };
        let reversal = |chosen: Vec<&Vec<Slot>>| {
            let link = |&(place, at): &Slot| self.wanted[place].1[at].clone();
            let order =
                chosen.iter().copied().flatten().filter_map(link).map(|it| it.order).max()?;
            let mut pairing = self.clone();
            for run in &chosen {
                for (&(place, at), from) in run.iter().zip(run.iter().rev()) {
                    pairing.wanted[place].1[at] = link(from);
                }
            }
            let sides = match [true, false].map(|side| chosen.iter().any(|it| is_input(it) == side))
            {
                [true, true] => "input and output",
                [true, false] => "input",
                _ => "output",
            };
            Some(Reversal { pairing, order, sides })
        };
        let mut all: Vec<_> = choices.into_iter().filter_map(reversal).collect();
        all.sort_by_key(|it| it.order);
        all
    }

    /// The pairings that deal out anew the pins that no name has fixed: in every way if there are no
    /// more than `most`, and else one side at a time, as far as that allows.
    pub fn shuffles(&self, most: usize) -> impl Iterator<Item = Pairing<'a>> {
        let loose = |is_input: bool| -> Vec<Slot> {
            let is_loose = |link: &Link| link.order != Order::Stated && !link.is_inverted;
            let slots =
                self.slots().filter(|it| it.1.is_input() == is_input && it.2.is_some_and(is_loose));
            slots.map(|it| it.0).collect()
        };
        let sides = [true, false].map(loose);
        let ways = |slots: &Vec<Slot>| {
            (1..=slots.len()).try_fold(1_usize, usize::checked_mul).filter(|&it| it <= most)
        };
        let [inputs, outputs] = sides.each_ref().map(|slots| ways(slots).unwrap_or(1));
        let is_tried = move |&(i, o): &(usize, usize)| inputs * outputs <= most || i == 0 || o == 0;
        let numbers =
            (0..inputs).flat_map(move |i| (0..outputs).map(move |o| (i, o))).filter(is_tried);
        numbers.skip(1).map(move |(i, o)| {
            let mut pairing = self.clone();
            for (slots, mut number) in sides.iter().zip([i, o]) {
                // Each digit of the number, in a base that falls, picks one of the pins that are left.
                let mut left = slots.clone();
                for &(place, at) in slots {
                    let count = left.len();
                    let from = left.remove(number % count);
                    pairing.wanted[place].1[at] = self.wanted[from.0].1[from.1].clone();
                    number /= count;
                }
            }
            pairing
        })
    }
}
