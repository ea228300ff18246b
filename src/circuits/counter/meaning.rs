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
    /// High while the Gray bits `clear` are all 0, and `any_set` is empty or holds a 1. Those bits
    /// change only at multiples of 2^`clear.start`, and it may be stale for `lag` counts after one.
    Flag { clear: Range<usize>, any_set: Range<usize>, lag: usize },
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
            Self::Flag { clear, any_set, .. } => {
                let mut any = |bits: &Range<usize>, start: bool| {
                    bits.clone().fold(logic.constant(start), |any, bit| {
                        let set = gray(logic, bit);
                        logic.or(&any, &set)
                    })
                };
                let (spoilt, found) = (any(clear, false), any(any_set, any_set.is_empty()));
                let unspoilt = logic.not(&spoilt);
                logic.and(&unspoilt, &found)
            }
        }
    }

    /// The most cycles for which the flip-flop can be stale.
    pub fn lag(&self) -> usize {
        if let Self::Flag { lag, .. } = self { *lag } else { 0 }
    }

    /// High if the flip-flop must have settled by `position`.
    pub fn is_settled<L: Logic>(&self, logic: &mut L, position: &[L::Bit]) -> L::Bit {
        let one = logic.constant(true);
        let Self::Flag { clear, lag, .. } = self else { return one };
        let lag = Word::from_u64(clear.start, *lag as u64);
        position.iter().zip(lag.bits()).fold(one, |at_least, (bit, needed)| match needed {
            true => logic.and(bit, &at_least),
            false => logic.or(bit, &at_least),
        })
    }
}

/// A position in the form that [`Meaning::value`] takes, for [`Lanes64`].
pub(super) fn spread(position: &Word) -> Vec<u64> {
    position.bits().map(|bit| Lanes64.constant(bit)).collect()
}
