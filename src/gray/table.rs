//! Whole tables, by reflection and by the conventional formula.
//!
//! Theorem 1 of the paper: G(n) is G(n-1), then its words in reverse order, each raised by 2^(n-1).
//! Written plainly, that reads back every word it writes. Applied n-k times over, it says that G(n)
//! is G(k) and its mirror image in turn, with copy j raised by word j of G(n-k) times 2^k. So a small
//! G(k) can stay in vector registers, and word j is already in the table when copy j is written.

use std::array::from_fn;
use std::ops::Range;

use crate::error::{Error, Result, within_limit};

/// The widest table. Its words are `u32`, and it takes 16 GiB; [`Codes`](super::Codes) goes on.
pub const MAX_TABLE_WIDTH: usize = 32;

const SEED_BITS: usize = 6;
const SEED_WORDS: usize = 1 << SEED_BITS;
const PAIR: usize = 2 * SEED_WORDS;
const LINE_WORDS: usize = 16;
const LARGER_THAN_CACHES: usize = 1 << 24;

/// The words in a cache line.
type Line = [u32; LINE_WORDS];

/// How the words are found. Every method gives the same words.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum Method {
    /// The paper's method: mirror the shorter code, and raise the mirror image.
    #[default]
    Reflect,
    /// The conventional method: count in binary, and take `i ^ (i >> 1)`.
    Xor,
}

/// All 2^`width` words, in order.
///
/// ```
/// use graysmith::gray::{Method, table};
///
/// assert_eq!(table(3, Method::Reflect)?, [0, 1, 3, 2, 6, 7, 5, 4]);
/// # Ok::<(), graysmith::Error>(())
/// ```
pub fn table(width: usize, method: Method) -> Result<Vec<u32>> {
    crate::word::check_width(width)?;
    within_limit("the width of a whole table", width, MAX_TABLE_WIDTH)?;
    let no_room = || Error::invalid(format!("there is no memory for a table of width {width}"));
    let length = 1usize.checked_shl(width as u32).ok_or_else(no_room)?;
    // `vec!` gets its zeros for free but aborts if it cannot allocate, so ask first.
    Vec::<u32>::new().try_reserve_exact(length).map_err(|_| no_room())?;
    let mut words = vec![0; length];
    fill(&mut words, method);
    Ok(words)
}

/// Fills `words` with the start of the code, which is the same at every width that holds it.
///
/// # Panics
/// If `words` is longer than 2^32.
pub fn fill(words: &mut [u32], method: Method) {
    assert!(words.len() as u64 <= 1 << MAX_TABLE_WIDTH, "more words than u32 has values");
    #[cfg(target_arch = "x86_64")]
    #[allow(unsafe_code, reason = "vector kernels")]
    {
        #[target_feature(enable = "avx512f")]
        fn with_avx512(words: &mut [u32], method: Method) {
            fill_inline(words, method);
        }
        #[target_feature(enable = "avx2")]
        fn with_avx2(words: &mut [u32], method: Method) {
            fill_inline(words, method);
        }
        if is_x86_feature_detected!("avx512f") {
            // SAFETY: the processor has the one feature that the kernel is compiled for.
            return unsafe { with_avx512(words, method) };
        }
        if is_x86_feature_detected!("avx2") {
            // SAFETY: as above.
            return unsafe { with_avx2(words, method) };
        }
    }
    fill_inline(words, method);
}

#[inline(always)]
fn fill_inline(words: &mut [u32], method: Method) {
    match method {
        Method::Reflect => reflect_in_copies(words),
        Method::Xor => {
            let mut index = 0u32;
            for word in words {
                *word = index ^ (index >> 1);
                index = index.wrapping_add(1);
            }
        }
    }
}

/// A store that straddles two cache lines costs twice, and a `Vec` seldom starts on a line. So each
/// window that is written starts `skew` words into a copy, on a line, and ends in the next copy.
#[inline(always)]
fn reflect_in_copies(words: &mut [u32]) {
    let skew = words.as_ptr().addr().wrapping_neg() % size_of::<Line>() / size_of::<u32>();
    let start = words.len().min(PAIR + skew);
    reflect_plainly(&mut words[..start], 0);
    let end = 1 + (words.len() - start) / PAIR;
    // The raises are read from the first 64th of the table, so that part is never streamed.
    let cached = if words.len() < LARGER_THAN_CACHES { end } else { end / 32 };
    write_pairs(words, skew, 1..cached, |line, value| *line = value);
    write_pairs(words, skew, cached..end, uncached::store);
    uncached::finish();
    reflect_plainly(words, start + (end - 1) * PAIR);
}

/// Each pair is a copy of the seed and one of its mirror image, from `skew` words in.
#[inline(always)]
fn write_pairs(
    words: &mut [u32],
    skew: usize,
    pairs: Range<usize>,
    store: impl Fn(&mut Line, Line),
) {
    const LINES: usize = SEED_WORDS / LINE_WORDS;
    if pairs.is_empty() {
        return;
    }
    let seed_at = |at: usize| words[(at + skew) % PAIR] % SEED_WORDS as u32;
    let seeds: [[Line; LINES]; 2] = from_fn(|copy| {
        from_fn(|line| from_fn(|at| seed_at(copy * SEED_WORDS + line * LINE_WORDS + at)))
    });
    let in_next_copy: Line = from_fn(|at| if at + skew < LINE_WORDS { 0 } else { u32::MAX });
    for pair in pairs {
        let (written, rest) = words.split_at_mut(pair * PAIR + skew);
        let raises = [0, 1, 2].map(|copy| written[2 * pair + copy] << SEED_BITS);
        let lines = rest[..PAIR].as_chunks_mut::<LINE_WORDS>().0;
        for copy in 0..2 {
            for line in 0..LINES {
                let change = if line == LINES - 1 { raises[copy] ^ raises[copy + 1] } else { 0 };
                let mut value = seeds[copy][line];
                for at in 0..LINE_WORDS {
                    value[at] += raises[copy] ^ (change & in_next_copy[at]);
                }
                store(&mut lines[copy * LINES + line], value);
            }
        }
    }
}

/// Stores that go straight to memory, and do not first fetch the line that they replace.
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code, reason = "vector kernel")]
mod uncached {
    use std::arch::x86_64::{__m128i, _mm_loadu_si128, _mm_sfence, _mm_stream_si128};

    /// The line must not be touched again before [`finish`].
    #[inline(always)]
    pub fn store(line: &mut super::Line, value: super::Line) {
        let (to, from) = (line.as_mut_ptr().cast::<__m128i>(), value.as_ptr().cast::<__m128i>());
        assert!(to.is_aligned());
        for part in 0..4 {
            // SAFETY: every x86-64 has SSE2, both arrays hold four vectors, and `to` is aligned.
            unsafe { _mm_stream_si128(to.add(part), _mm_loadu_si128(from.add(part))) }
        }
    }

    pub fn finish() {
        // SAFETY: every x86-64 has SSE.
        unsafe { _mm_sfence() }
    }
}

#[cfg(not(target_arch = "x86_64"))]
mod uncached {
    pub fn store(line: &mut super::Line, value: super::Line) {
        *line = value;
    }

    pub fn finish() {}
}

/// The theorem word by word, for `words[from..]`.
fn reflect_plainly(words: &mut [u32], from: usize) {
    for index in from..words.len() {
        words[index] = match index.checked_ilog2() {
            None => 0,
            Some(top) => words[(1 << top) - 1 - (index - (1 << top))] + (1 << top),
        };
    }
}
