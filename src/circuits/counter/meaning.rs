//! What a counter's flip-flop is meant to hold, as a function of the counter's *position*: the
//! index of its word in the full code of its width.
//!
//! That gives each flip-flop its reset value, and gives the checker and the prover a hint.

use std::ops::Range;

use crate::netlist::{Lanes64, Logic};
use crate::word::Word;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    /// A bit of the position. Bit 0 is the parity of the Gray word.
    Binary(usize),
    /// A bit of the Gray word.
    Gray(usize),
    /// High while this many low bits of the position are all 1.
    Tick(usize),
    /// High while these bits of the Gray word are all 0. It may be stale for the first `lag`
    /// positions of every 2^`steady_bits`, within which those bits do not change.
    Clear { bits: Range<usize>, lag: usize, steady_bits: usize },
}

impl Meaning {
    /// What the flip-flop holds at `position` (least significant bit first), once it has settled.
    pub fn value<L: Logic>(&self, logic: &mut L, position: &[L::Bit]) -> L::Bit {
        let gray = |logic: &mut L, bit: usize| match position.get(bit + 1) {
            Some(above) => logic.xor(above, &position[bit]),
            None => position[bit].clone(),
        };
        let one = logic.constant(true);
        match self {
            Self::Binary(bit) => position[*bit].clone(),
            Self::Gray(bit) => gray(logic, *bit),
            Self::Tick(bits) => position[..*bits].iter().fold(one, |all, bit| logic.and(&all, bit)),
            Self::Clear { bits, .. } => bits.clone().fold(one, |all, bit| {
                let set = gray(logic, bit);
                let clear = logic.not(&set);
                logic.and(&all, &clear)
            }),
        }
    }

    /// High if the flip-flop must have settled by `position`.
    pub fn is_settled<L: Logic>(&self, logic: &mut L, position: &[L::Bit]) -> L::Bit {
        let one = logic.constant(true);
        let Self::Clear { lag, steady_bits, .. } = *self else { return one };
        (0..steady_bits).fold(one, |at_least, bit| match lag >> bit & 1 {
            1 => logic.and(&position[bit], &at_least),
            _ => logic.or(&position[bit], &at_least),
        })
    }
}

/// A position in the form that [`Meaning::value`] takes, for [`Lanes64`].
pub(super) fn spread(position: &Word) -> Vec<u64> {
    position.bits().map(|bit| Lanes64.constant(bit)).collect()
}
