//! Logic with a third value, unknown. A known result holds whatever the unknowns really are.

use super::Logic;

/// Bits that are 0, 1 or `None`.
pub(crate) struct Ternary;

impl Logic for Ternary {
    type Bit = Option<bool>;

    fn constant(&mut self, value: bool) -> Self::Bit {
        Some(value)
    }

    fn undefined(&mut self) -> Self::Bit {
        None
    }

    fn not(&mut self, a: &Self::Bit) -> Self::Bit {
        a.map(|a| !a)
    }

    fn and(&mut self, a: &Self::Bit, b: &Self::Bit) -> Self::Bit {
        if [a, b].contains(&&Some(false)) { Some(false) } else { a.and(*b) }
    }

    fn xor(&mut self, a: &Self::Bit, b: &Self::Bit) -> Self::Bit {
        Some((*a)? != (*b)?)
    }

    fn mux(&mut self, select: &Self::Bit, if_low: &Self::Bit, if_high: &Self::Bit) -> Self::Bit {
        match select {
            Some(false) => *if_low,
            Some(true) => *if_high,
            None => if_low.filter(|_| if_low == if_high),
        }
    }
}
