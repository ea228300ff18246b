//! The same pins in the other order.

use super::{Order, Pairing, Slot};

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
}
