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

/// 64 independent such bits at once.
pub(crate) struct TernaryLanes;

/// The lanes in which a bit may be 0, and those in which it may be 1.
#[derive(Clone, Copy)]
pub(crate) struct Maybe {
    low: u64,
    high: u64,
}

impl Maybe {
    pub fn known(bits: u64) -> Self {
        Self { low: !bits, high: bits }
    }

    pub fn lane(self, lane: usize) -> Option<bool> {
        ((self.low ^ self.high) >> lane & 1 == 1).then_some(self.high >> lane & 1 == 1)
    }
}

impl Logic for TernaryLanes {
    type Bit = Maybe;

    fn constant(&mut self, value: bool) -> Maybe {
        Maybe::known(u64::from(value).wrapping_neg())
    }

    fn undefined(&mut self) -> Maybe {
        Maybe { low: !0, high: !0 }
    }

    fn not(&mut self, a: &Maybe) -> Maybe {
        Maybe { low: a.high, high: a.low }
    }

    fn and(&mut self, a: &Maybe, b: &Maybe) -> Maybe {
        Maybe { low: a.low | b.low, high: a.high & b.high }
    }

    fn xor(&mut self, a: &Maybe, b: &Maybe) -> Maybe {
        let inverse = self.not(b);
        self.mux(a, b, &inverse)
    }

    fn mux(&mut self, select: &Maybe, if_low: &Maybe, if_high: &Maybe) -> Maybe {
        Maybe {
            low: select.low & if_low.low | select.high & if_high.low,
            high: select.low & if_low.high | select.high & if_high.high,
        }
    }
}
