//! A 64-bit digest of every output in every cycle.
//!
//! Each word of 64 samples is hashed with its place, and the hashes are summed. A sum has no
//! order, so the digest does not depend on how the work was shared out.

use std::fmt;

use super::splitmix::{GAMMA, Place, mix};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Digest(u64);

impl Digest {
    /// Takes a word for each output bit, with 0 for any sample that is past the run.
    pub(super) fn absorb(&mut self, place: Place, words: &[u64]) {
        let mut state = place.state(0, words.len());
        for word in words {
            self.0 = self.0.wrapping_add(mix(word ^ state));
            state = state.wrapping_add(GAMMA);
        }
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}", self.0)
    }
}
