//! What the bits of a FIFO's model are for, as far as the claim and the names tell.

use super::count::Ring;
use crate::netlist::and_xor::Bit;

/// Counts rounds. Each is a place in the state.
pub(super) struct Timer {
    pub rounds: Vec<usize>,
    pub had_edge: [usize; 2],
    pub is_over: Option<usize>,
    pub most: usize,
}

/// A register that holds words, or a part of each.
pub(super) struct Holder {
    /// Which bits of a word it has, among those that are not left out as twins.
    pub bits: Vec<usize>,
    /// For each word, the places of those bits in the state.
    pub rows: Vec<Vec<usize>>,
}

/// Words are least significant first. Each pair is the writer's and then the reader's.
pub(super) struct Layout {
    // Places in the state.
    /// The flip-flops that carry no data, by the name of their register.
    pub registers: Vec<Vec<usize>>,
    /// By place, whether it is on the reader's clock.
    pub is_readers: Vec<bool>,
    pub holders: Vec<Holder>,
    /// For each memory, the row that is kept.
    pub rows: Vec<Vec<usize>>,
    /// The monitor's copies of the watched word.
    pub copies: Vec<Vec<usize>>,
    /// The monitor's counts of the words written and read, with a bit for the lap. A
    /// synchroniser's count is both.
    pub counts: [Vec<usize>; 2],
    pub watched: Vec<usize>,
    /// High once the reset is over.
    pub is_running: Option<usize>,
    pub timers: Vec<Timer>,

    // Places among the inputs.
    pub pulses: [usize; 2],
    pub requests: [Option<usize>; 2],
    pub resets: Vec<usize>,
    pub times_lulls: usize,
    pub data: Vec<usize>,
    /// The bits of the rows that are not watched, each with the place of the watched one in the state.
    pub other_rows: Vec<(usize, usize)>,

    /// For each memory of which one row is watched, where it writes.
    pub write_addresses: Vec<Vec<Bit>>,
    pub ring: Ring,
    /// For a synchroniser, half of its period, or enough counts to tell its words by.
    pub capacity: usize,
    /// The levels at which an almost flag changes.
    pub thresholds: Vec<usize>,
    /// The rounds after which it has been reset, has woken, and has settled.
    pub patience: usize,
}
