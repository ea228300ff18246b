//! The code as a stream, from any start, at any width, in constant memory.

use super::convert::{encode, reflect};
use super::{Method, fill};
use crate::error::Result;
use crate::word::{Word, check_width};

/// Enough to make the one slow word of each run a small cost at any width.
const RUN_BITS: usize = 10;

impl Method {
    pub(crate) fn word_at(self, index: &Word) -> Word {
        match self {
            Self::Reflect => reflect(index),
            Self::Xor => encode(index),
        }
    }
}

/// The Gray words from a start index to the last word of the width.
///
/// ```
/// use graysmith::{Word, gray::{Codes, Method}};
///
/// let words = Codes::new(&Word::from_u64(3, 5), Method::Reflect)?;
/// assert_eq!(words.map(|word| word.to_string()).collect::<Vec<_>>(), ["111", "101", "100"]);
/// # Ok::<(), graysmith::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Codes {
    method: Method,
    /// The short code that every run repeats, forwards or mirrored.
    seed: Vec<u32>,
    /// The first index of the current run, until the code ends.
    run: Option<Word>,
    /// The word at that index.
    head: Word,
    offset: usize,
}

impl Codes {
    /// Starts at the index `start`, whose width is that of the code.
    pub fn new(start: &Word, method: Method) -> Result<Self> {
        check_width(start.width())?;
        let run_bits = RUN_BITS.min(start.width());
        let mut seed = vec![0; 1 << run_bits];
        fill(&mut seed, method);
        let offset = (0..run_bits).map(|bit| usize::from(start.bit(bit)) << bit).sum();
        let run = start.wrapping_sub(offset as u64);
        Ok(Self { method, seed, head: method.word_at(&run), run: Some(run), offset })
    }
}

impl Iterator for Codes {
    type Item = Word;

    fn next(&mut self) -> Option<Word> {
        let run = self.run.as_ref()?;
        // A mirrored seed is the seed with its top bit inverted, and the head carries that bit.
        let word = &self.head ^ &Word::from_u64(run.width(), self.seed[self.offset].into());
        self.offset += 1;
        if self.offset == self.seed.len() {
            let next = run.wrapping_add(self.offset as u64);
            self.head = self.method.word_at(&next);
            self.run = (next > *run).then_some(next);
            self.offset = 0;
        }
        Some(word)
    }
}

impl std::iter::FusedIterator for Codes {}
