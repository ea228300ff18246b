//! The value of one net in many independent simulations.

use std::array;
use std::ops::{BitAnd, BitOr, BitXor, Not};

/// What a kernel computes on: a `u64` for one stream, or [`Lanes`].
pub(crate) trait Vector:
    Copy
    + Default
    + BitAnd<Output = Self>
    + BitOr<Output = Self>
    + BitXor<Output = Self>
    + Not<Output = Self>
{
    fn words(&self) -> &[u64];
    fn words_mut(&mut self) -> &mut [u64];
    fn map(self, function: impl Fn(u64) -> u64) -> Self;

    #[inline(always)]
    fn lane(&self, lane: usize) -> bool {
        self.words()[lane / 64] >> (lane % 64) & 1 == 1
    }
}

impl Vector for u64 {
    #[inline(always)]
    fn words(&self) -> &[u64] {
        std::slice::from_ref(self)
    }

    #[inline(always)]
    fn words_mut(&mut self) -> &mut [u64] {
        std::slice::from_mut(self)
    }

    #[inline(always)]
    fn map(self, function: impl Fn(u64) -> u64) -> Self {
        function(self)
    }
}

impl Vector for Lanes {
    #[inline(always)]
    fn words(&self) -> &[u64] {
        &self.0
    }

    #[inline(always)]
    fn words_mut(&mut self) -> &mut [u64] {
        &mut self.0
    }

    #[inline(always)]
    fn map(self, function: impl Fn(u64) -> u64) -> Self {
        Self::from_words(|at| function(self.0[at]))
    }
}

/// The same bit in every lane.
#[inline(always)]
pub(super) fn splat<V: Vector>(bit: bool) -> V {
    V::default().map(|_| u64::from(bit).wrapping_neg())
}

/// In a loop over vectors, it keeps LLVM from vectorising across them, with gathers, and not across
/// their lanes.
#[inline(always)]
pub(super) fn keep_loop_scalar() {
    std::hint::black_box(());
}

/// 512 bits. Lane `n` is bit `n % 64` of word `n / 64`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[repr(C, align(64))]
pub(crate) struct Lanes(pub [u64; Lanes::WORDS]);

impl Lanes {
    pub const WORDS: usize = 8;
    pub const COUNT: usize = 64 * Self::WORDS;

    #[inline(always)]
    pub fn from_words(word: impl FnMut(usize) -> u64) -> Self {
        Self(array::from_fn(word))
    }

    /// The same bit in every lane.
    #[inline(always)]
    pub fn splat(bit: bool) -> Self {
        splat(bit)
    }

    /// 1 in the first `count` lanes.
    pub fn first(count: u64) -> Self {
        let ones = |word: usize| count.saturating_sub(64 * word as u64).min(64) as u32;
        Self::from_words(|word| !u64::MAX.unbounded_shl(ones(word)))
    }

    /// The lowest lane that is 1.
    pub fn first_set(&self) -> Option<usize> {
        if self.0.iter().fold(0, |any, word| any | word) == 0 {
            None
        } else {
            (0..Self::COUNT).find(|&lane| self.lane(lane))
        }
    }

    pub fn lane(&self, lane: usize) -> bool {
        Vector::lane(self, lane)
    }
}

macro_rules! word_by_word {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self::from_words(|word| self.0[word].$method(other.0[word]))
            }
        }
    )*};
}

word_by_word!(BitAnd bitand, BitOr bitor, BitXor bitxor);

impl Not for Lanes {
    type Output = Self;

    #[inline(always)]
    fn not(self) -> Self {
        self ^ Self::splat(true)
    }
}

/// Transposes 64 by 64 bits, by swapping ever smaller blocks (Warren, Hacker's Delight, 7-3).
pub(crate) fn transposed(mut rows: [u64; 64]) -> [u64; 64] {
    let (mut size, mut mask) = (32, u64::from(u32::MAX));
    while size > 0 {
        let mut row = 0;
        while row < 64 {
            let swapped = (rows[row] >> size ^ rows[row + size]) & mask;
            rows[row] ^= swapped << size;
            rows[row + size] ^= swapped;
            row = (row + size + 1) & !size;
        }
        size /= 2;
        mask ^= mask << size;
    }
    rows
}
