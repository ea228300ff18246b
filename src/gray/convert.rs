//! Single words, to and from the Gray code.

use crate::word::Word;

/// The Gray word at the index `binary`: each bit XORed with the one above it.
///
/// ```
/// use graysmith::{Word, gray};
///
/// assert_eq!(gray::encode(&Word::from_u64(3, 0b100)).to_string(), "110");
/// ```
pub fn encode(binary: &Word) -> Word {
    Word::wrapping(binary.width(), binary.value() ^ (binary.value() >> 1u8))
}

/// The index of the word `gray`: each bit XORed with all that are above it.
///
/// ```
/// use graysmith::{Word, gray};
///
/// assert_eq!(gray::decode(&Word::from_u64(3, 0b110)).to_string(), "100");
/// ```
pub fn decode(gray: &Word) -> Word {
    let mut value = gray.value().clone();
    let mut span = 1;
    while span < gray.width() {
        value ^= &value >> span;
        span *= 2;
    }
    Word::wrapping(gray.width(), value)
}

/// The word at `index` by Theorem 1 alone. In the second half of G(n), it is the word at the
/// mirrored index of G(n-1), raised by 2^(n-1). Mirroring an index inverts its lower bits.
pub(super) fn reflect(index: &Word) -> Word {
    let mut word = Word::zero(index.width());
    let mut mirrored = false;
    for bit in (0..index.width()).rev() {
        let in_second_half = index.bit(bit) != mirrored;
        if in_second_half {
            word.flip(bit);
            mirrored = !mirrored;
        }
    }
    word
}
