//! A 64-bit digest of every output in every cycle.
//!
//! Each word of 64 samples is hashed with its place, and the hashes are summed. A sum has no
//! order, so the digest does not depend on how the work was shared out.

use std::fmt;

use super::engine::Lanes;
use super::splitmix::{GAMMA, Place, mix};
use crate::netlist::Netlist;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Digest(u64);

impl Digest {
    /// Takes a word for each output bit, with 0 for any sample that is past the run.
    #[inline(always)]
    pub(super) fn absorb(&mut self, place: Place, words: &[u64]) {
        let mut state = place.state(0, words.len());
        for word in words {
            self.0 = self.0.wrapping_add(mix(word ^ state));
            state = state.wrapping_add(GAMMA);
        }
    }

    /// [`absorb`](Self::absorb), for each word of the lanes that has any of the first `used`.
    #[inline(always)]
    pub(super) fn absorb_lanes(
        &mut self,
        places: &[Place; Lanes::WORDS],
        used: u64,
        outputs: &[Lanes],
    ) {
        let mut states = Lanes::from_words(|at| places[at].state(0, outputs.len()));
        let (mask, mut sums) = (Lanes::first(used), Lanes::default());
        for output in outputs {
            // Or LLVM vectorises across the outputs, with gathers, and not across the lanes.
            let keyed = *std::hint::black_box(output) & mask ^ states;
            sums = Lanes::from_words(|at| sums.0[at].wrapping_add(mix(keyed.0[at])));
            states = Lanes::from_words(|at| states.0[at].wrapping_add(GAMMA));
        }
        let sums = &sums.0[..used.div_ceil(64) as usize];
        self.0 = sums.iter().fold(self.0, |total, &sum| total.wrapping_add(sum));
    }
}

impl std::iter::Sum for Digest {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        Self(parts.fold(0, |total, part| total.wrapping_add(part.0)))
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}

/// Makes a digest from rows of outputs, by packing them into words.
pub(super) struct Collector {
    digest: Digest,
    place: Place,
    words: Vec<u64>,
    samples: usize,
    samples_per_word: usize,
}

impl Collector {
    pub fn new(netlist: &Netlist, group: u64, samples_per_word: usize) -> Self {
        let (place, words) = (Place { group, row: 0 }, vec![0; netlist.output_nets().count()]);
        Self { digest: Digest::default(), place, words, samples: 0, samples_per_word }
    }

    pub fn push(&mut self, outputs: &[u8]) {
        for (word, &bit) in self.words.iter_mut().zip(outputs) {
            *word |= u64::from(bit & 1) << self.samples;
        }
        self.samples += 1;
        if self.samples == self.samples_per_word {
            self.digest.absorb(self.place, &self.words);
            self.words.fill(0);
            self.samples = 0;
            self.place.row += 1;
        }
    }

    pub fn finish(mut self) -> Digest {
        if self.samples > 0 {
            self.digest.absorb(self.place, &self.words);
        }
        self.digest
    }
}
