//! Long runs of the code as bytes, about as fast as a pipe takes them.
//!
//! The code is a short seed and its mirror image in turn, each raised by a word of the upper bits.
//! So two buffers are laid out once, and between uses only the upper bits that changed are flipped.

use std::io::{self, Write};

use num_bigint::BigUint;
use num_traits::{ToPrimitive, Zero};

use super::{Method, fill};
use crate::word::{Word, power_of_two};

/// A pipe's usual capacity.
const BUFFER_BYTES: usize = 1 << 16;
/// Records up to this size are patched with vector XORs, and longer ones byte by byte.
const DENSE_RECORD: usize = 16;

/// How a word becomes a record of fixed size.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Layout {
    /// A line of binary digits.
    Bits,
    /// As many bytes as the width needs, least significant first.
    Raw,
}

impl Layout {
    fn blank(self, width: usize) -> Vec<u8> {
        match self {
            Self::Bits => std::iter::repeat_n(b'0', width).chain([b'\n']).collect(),
            Self::Raw => vec![0; width.div_ceil(8)],
        }
    }

    /// The byte that holds a bit, and the mask that flips it.
    fn locate(self, width: usize, bit: usize) -> (usize, u8) {
        match self {
            Self::Bits => (width - 1 - bit, b'0' ^ b'1'),
            Self::Raw => (bit / 8, 1 << (bit % 8)),
        }
    }
}

/// The records of one run, whose first word is `head`.
#[derive(Clone)]
struct Buffer {
    bytes: Vec<u8>,
    head: Word,
}

/// Writes `count` words from the index `start`. They must not go past the end of the code.
pub(crate) fn write_codes(
    out: &mut dyn Write,
    start: &Word,
    count: &BigUint,
    method: Method,
    layout: Layout,
) -> io::Result<()> {
    let width = start.width();
    let record = layout.blank(width).len();
    let run_bits = ((BUFFER_BYTES / record).ilog2() as usize).min(width);
    let seed = seed_buffer(width, run_bits, method, layout);
    let mut buffers = [seed.clone(), seed];

    let mut skip = (start.value() % power_of_two(run_bits)).to_usize().expect("a short run");
    let mut run = start.wrapping_sub(skip as u64);
    let mut left = count.clone();
    while !left.is_zero() {
        let buffer = &mut buffers[usize::from(run.bit(run_bits))];
        let head = method.word_at(&run);
        let mut changed = (&head ^ &buffer.head).value().clone();
        let flips = std::iter::from_fn(|| {
            let bit = changed.trailing_zeros()?;
            changed.set_bit(bit, false);
            Some(layout.locate(width, bit as usize))
        });
        flip_in_every_record(&mut buffer.bytes, record, flips);
        buffer.head = head;

        let words = left.to_usize().unwrap_or(usize::MAX).min((1 << run_bits) - skip);
        out.write_all(&buffer.bytes[skip * record..][..words * record])?;
        left -= words;
        skip = 0;
        run = run.wrapping_add(1 << run_bits);
    }
    Ok(())
}

fn seed_buffer(width: usize, run_bits: usize, method: Method, layout: Layout) -> Buffer {
    let mut seed = vec![0; 1 << run_bits];
    fill(&mut seed, method);
    let blank = layout.blank(width);
    let mut bytes = blank.repeat(seed.len());
    for (record, word) in bytes.chunks_exact_mut(blank.len()).zip(seed) {
        for bit in (0..run_bits).filter(|bit| word >> bit & 1 == 1) {
            let (byte, mask) = layout.locate(width, bit);
            record[byte] ^= mask;
        }
    }
    Buffer { bytes, head: Word::zero(width) }
}

fn flip_in_every_record(bytes: &mut [u8], record: usize, flips: impl Iterator<Item = (usize, u8)>) {
    if record > DENSE_RECORD {
        for (byte, mask) in flips {
            bytes.chunks_exact_mut(record).for_each(|record| record[byte] ^= mask);
        }
        return;
    }
    let mut pattern = vec![0u8; record];
    flips.for_each(|(byte, mask)| pattern[byte] ^= mask);
    let pattern = pattern.repeat(256);
    for chunk in bytes.chunks_mut(pattern.len()) {
        chunk.iter_mut().zip(&pattern).for_each(|(byte, mask)| *byte ^= mask);
    }
}
