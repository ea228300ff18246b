//! SplitMix64 (Steele, Lea and Flood), which defines the random stimulus and the digest.
//!
//! Its n-th number is a function of n alone, so any lane or thread can start anywhere.

/// The step between two states.
pub(super) const GAMMA: u64 = 0x9e37_79b9_7f4a_7c15;

/// Turns a state into a number. It is a bijection.
#[inline(always)]
pub(super) fn mix(state: u64) -> u64 {
    let x = (state ^ (state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ (x >> 31)
}

/// Where a word of 64 samples belongs in a run. With one stream, `group` is 0 and the word holds
/// cycles `64 * row` onwards. With more, it holds streams `64 * group` onwards in cycle `row`.
#[derive(Clone, Copy)]
pub(super) struct Place {
    pub group: u64,
    pub row: u64,
}

impl Place {
    /// The state for the first of the `bits` port bits here. Each next bit's is [`GAMMA`] more.
    #[inline(always)]
    pub fn state(self, seed: u64, bits: usize) -> u64 {
        let earlier = self.row.wrapping_mul(bits as u64).wrapping_add(1);
        mix(mix(seed).wrapping_add(self.group)).wrapping_add(earlier.wrapping_mul(GAMMA))
    }
}
