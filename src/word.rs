//! Unsigned words of any fixed width.

use std::fmt;
use std::ops::BitXor;

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive, Zero};

use crate::error::{Error, Result};

/// The widest Gray word that is generated or built.
pub const MAX_WIDTH: usize = 4096;

/// Refuses a width outside 1 to [`MAX_WIDTH`].
pub(crate) fn check_width(width: usize) -> Result<()> {
    if (1..=MAX_WIDTH).contains(&width) {
        return Ok(());
    }
    Err(Error::invalid(format!("the width must be from 1 to {MAX_WIDTH}, not {width}")))
}

/// An unsigned number of a fixed width. Bit 0 is the least significant.
///
/// It displays in binary, at full width.
///
/// ```
/// use graysmith::Word;
///
/// let word = Word::from_u64(4, 6);
/// assert_eq!(word.to_string(), "0110");
/// assert_eq!(Word::parse(4, "0x6")?, word);
/// # Ok::<(), graysmith::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Word {
    width: usize,
    value: BigUint,
}

impl Word {
    /// The word with no bit set.
    pub fn zero(width: usize) -> Self {
        Self { width, value: BigUint::zero() }
    }

    /// The low `width` bits of `value`.
    pub fn from_u64(width: usize, value: u64) -> Self {
        Self::wrapping(width, value.into())
    }

    /// The word with these bits, least significant first.
    pub fn from_bits(bits: impl IntoIterator<Item = bool>) -> Self {
        let mut word = Self::zero(0);
        for bit in bits {
            word.value.set_bit(word.width as u64, bit);
            word.width += 1;
        }
        word
    }

    /// Reads a decimal number, `0b0110`, `0x6` or `4'b0110`, and refuses one that does not fit.
    pub fn parse(width: usize, text: &str) -> Result<Self> {
        Self::exact(width, crate::literal::Literal::parse(text, crate::literal::Radix::Dec)?.value)
    }

    /// The number of bits.
    pub fn width(&self) -> usize {
        self.width
    }

    /// Bit `index`, which is 0 past the width.
    pub fn bit(&self, index: usize) -> bool {
        self.value.bit(index as u64)
    }

    /// Every bit, least significant first.
    pub fn bits(&self) -> impl DoubleEndedIterator<Item = bool> + ExactSizeIterator + '_ {
        (0..self.width).map(|index| self.bit(index))
    }

    /// The value, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        self.value.to_u64()
    }

    pub(crate) fn ones(width: usize) -> Self {
        Self { width, value: power_of_two(width) - 1u8 }
    }

    pub(crate) fn from_bool(bit: bool) -> Self {
        Self::from_u64(1, bit.into())
    }

    pub(crate) fn random(width: usize, rng: &mut fastrand::Rng) -> Self {
        Self::wrapping(width, BigUint::new((0..width.div_ceil(32)).map(|_| rng.u32(..)).collect()))
    }

    /// `value` modulo 2^`width`.
    pub(crate) fn wrapping(width: usize, mut value: BigUint) -> Self {
        if value.bits() > width as u64 {
            value &= power_of_two(width) - 1u8;
        }
        Self { width, value }
    }

    pub(crate) fn exact(width: usize, value: BigUint) -> Result<Self> {
        match value.bits() {
            bits if bits > width as u64 => Err(Error::invalid(format!(
                "the value {} needs {bits} bits, but the width is {width}",
                brief(&value)
            ))),
            _ => Ok(Self { width, value }),
        }
    }

    pub(crate) fn value(&self) -> &BigUint {
        &self.value
    }

    pub(crate) fn flip(&mut self, index: usize) {
        debug_assert!(index < self.width);
        self.value.set_bit(index as u64, !self.bit(index));
    }

    pub(crate) fn wrapping_add(&self, amount: u64) -> Self {
        Self::wrapping(self.width, &self.value + amount)
    }

    pub(crate) fn wrapping_sub(&self, amount: u64) -> Self {
        Self::wrapping(self.width, &self.value + power_of_two(self.width.max(64)) - amount)
    }
}

pub(crate) fn power_of_two(exponent: usize) -> BigUint {
    BigUint::one() << exponent
}

/// A number for a message: decimal, or told by a power of two when it would fill the screen.
pub(crate) fn brief(value: &BigUint) -> String {
    let bits = value.bits();
    if bits <= 128 {
        return value.to_string();
    }
    let above = value - power_of_two(bits as usize - 1);
    let below = power_of_two(bits as usize) - value;
    if above.is_zero() {
        format!("2^{}", bits - 1)
    } else if above.bits() <= 32 {
        format!("2^{} + {above}", bits - 1)
    } else if below.bits() <= 32 {
        format!("2^{bits} - {below}")
    } else {
        format!("0x{value:x}")
    }
}

impl BitXor for &Word {
    type Output = Word;

    fn bitxor(self, other: &Word) -> Word {
        Word { width: self.width.max(other.width), value: &self.value ^ &other.value }
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.bits().rev().map(|bit| if bit { '1' } else { '0' }).collect::<String>())
    }
}

impl fmt::Debug for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}'b{self}", self.width)
    }
}
