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
    /// The top bit of the sum of this word and the position's low bits, once the position's top bit
    /// is set. With the low bits of a modulus, that is a bit of the index.
    Index(Word),
    /// High while the low bits of the position are this word.
    Phase(Word),
    /// High while the Gray bits `clear` are all 0, and `any_set` is empty or holds a 1.
    ///
    /// A Gray bit flips only while the one below it is 1, so only the lowest of these bits can
    /// change the answer. It may be stale within `lag` counts of that bit's flip. That is on both
    /// sides, because past a modulus's cut the lower bits retrace their steps.
    Flag { clear: Range<usize>, any_set: Range<usize>, lag: usize },
    /// High while the Gray bits from `from` up are `word`. It may be stale for `lag` counts after a
    /// multiple of 2^`from`, and is of no use once the top bit is set.
    Match { from: usize, word: Word, lag: usize },
    /// This meaning, in a counter that runs one count ahead through the full code.
    Ahead(Box<Meaning>),
}

impl Meaning {
    /// What the flip-flop holds at `position` (least significant bit first), once it has settled.
    pub fn value<L: Logic>(&self, logic: &mut L, position: &[L::Bit]) -> L::Bit {
        match self {
            Self::Binary(bit) => position[*bit].clone(),
            Self::Gray(bit) => gray(logic, position, *bit),
            Self::Index(offset) => {
                let (bit, zero) = (offset.width() - 1, logic.constant(false));
                let carry = carry_out(logic, &position[..bit], offset.bits(), zero);
                let added = is(logic, &carry, !offset.bit(bit));
                let added = logic.and(&added, &position[position.len() - 1]);
                logic.xor(&position[bit], &added)
            }
            Self::Phase(word) => are(logic, position, word.bits()),
            Self::Flag { clear, any_set, .. } => is_flagged(logic, position, clear, any_set),
            Self::Match { from, word, .. } => {
                let bits = grays(logic, position, &(*from..from + word.width()));
                are(logic, &bits, word.bits())
            }
            Self::Ahead(meaning) => {
                let next = successor(logic, position);
                meaning.value(logic, &next)
            }
        }
    }

    /// The most cycles for which the flip-flop can be stale.
    pub fn lag(&self) -> usize {
        match self {
            Self::Flag { lag, .. } | Self::Match { lag, .. } => *lag,
            Self::Ahead(meaning) => meaning.lag(),
            _ => 0,
        }
    }

    /// High if the flip-flop must have settled by `position`.
    pub fn is_settled<L: Logic>(&self, logic: &mut L, position: &[L::Bit]) -> L::Bit {
        match self {
            Self::Flag { clear, any_set, lag } => {
                let (lower, upper) = position.split_at(clear.start);
                let [since, until] = [true, false].map(|level| {
                    let distance: Vec<_> = lower.iter().map(|bit| is(logic, bit, level)).collect();
                    is_at_least(logic, &distance, *lag)
                });
                let is_far = logic.mux(&upper[0], &until, &since);
                let matters = is_flagged(logic, position, &(clear.start + 1..clear.end), any_set);
                let is_masked = logic.not(&matters);
                logic.or(&is_far, &is_masked)
            }
            Self::Match { from, lag, .. } => {
                let has_waited = is_at_least(logic, &position[..*from], *lag);
                let before_cut = logic.not(&position[position.len() - 1]);
                logic.and(&has_waited, &before_cut)
            }
            Self::Ahead(meaning) => {
                let next = successor(logic, position);
                meaning.is_settled(logic, &next)
            }
            _ => logic.constant(true),
        }
    }
}

fn successor<L: Logic>(logic: &mut L, position: &[L::Bit]) -> Vec<L::Bit> {
    let mut carry = logic.constant(true);
    let add_carry = |bit| {
        let sum = logic.xor(bit, &carry);
        carry = logic.and(bit, &carry);
        sum
    };
    position.iter().map(add_carry).collect()
}

fn gray<L: Logic>(logic: &mut L, position: &[L::Bit], bit: usize) -> L::Bit {
    match position.get(bit + 1) {
        Some(above) => logic.xor(above, &position[bit]),
        None => position[bit].clone(),
    }
}

fn grays<L: Logic>(logic: &mut L, position: &[L::Bit], bits: &Range<usize>) -> Vec<L::Bit> {
    bits.clone().map(|bit| gray(logic, position, bit)).collect()
}

fn is<L: Logic>(logic: &mut L, bit: &L::Bit, level: bool) -> L::Bit {
    if level { bit.clone() } else { logic.not(bit) }
}

fn are<L: Logic>(logic: &mut L, bits: &[L::Bit], levels: impl Iterator<Item = bool>) -> L::Bit {
    bits.iter().zip(levels).fold(logic.constant(true), |all, (bit, level)| {
        let matches = is(logic, bit, level);
        logic.and(&all, &matches)
    })
}

fn is_flagged<L: Logic>(
    logic: &mut L,
    position: &[L::Bit],
    clear: &Range<usize>,
    any_set: &Range<usize>,
) -> L::Bit {
    let [is_clear, none_set] = [clear, any_set].map(|bits| {
        let bits = grays(logic, position, bits);
        are(logic, &bits, std::iter::repeat(false))
    });
    let is_found = is(logic, &none_set, any_set.is_empty());
    logic.and(&is_clear, &is_found)
}

/// The carry out of `bits + constant + carry`.
fn carry_out<L: Logic>(
    logic: &mut L,
    bits: &[L::Bit],
    constant: impl Iterator<Item = bool>,
    carry: L::Bit,
) -> L::Bit {
    bits.iter().zip(constant).fold(carry, |carry, (bit, added)| match added {
        true => logic.or(bit, &carry),
        false => logic.and(bit, &carry),
    })
}

fn is_at_least<L: Logic>(logic: &mut L, bits: &[L::Bit], least: usize) -> L::Bit {
    // Taken apart, the test of the upper bits is the same for many flags, and is worked out once.
    let (lower, upper) = bits.split_at(bits.len().min(least.ilog2() as usize + 1));
    let (one, is_small) = (logic.constant(true), are(logic, upper, std::iter::repeat(false)));
    let is_enough = carry_out(logic, lower, (0..).map(|bit| least >> bit & 1 == 0), one);
    let is_large = logic.not(&is_small);
    logic.or(&is_large, &is_enough)
}

/// A position in the form that [`Meaning::value`] takes, for [`Lanes64`].
pub(super) fn spread(position: &Word) -> Vec<u64> {
    position.bits().map(|bit| Lanes64.constant(bit)).collect()
}
