//! What flip-flops and memories do with levels that may be unknown.

use rustc_hash::FxHashMap;

use super::level::Level;
use crate::netlist::{Control, FlipFlop, Memory, Net, Reset};

fn acts(control: Control, read: impl Fn(Net) -> Level) -> Level {
    if control.level { read(control.net) } else { !read(control.net) }
}

/// `value`, unless one of `resets` overrides it.
pub(super) fn forced<'a>(
    resets: impl DoubleEndedIterator<Item = &'a Reset>,
    value: Level,
    read: impl Fn(Net) -> Level,
) -> Level {
    resets
        .rev()
        .fold(value, |value, reset| acts(reset.control, &read).choose(value, reset.value.into()))
}

/// What a flip-flop that holds `held` stores at its clock edge.
pub(super) fn sampled(cell: &FlipFlop, held: Level, read: impl Fn(Net) -> Level) -> Level {
    let enabled = cell.enable.map_or(Level::High, |enable| acts(enable, &read));
    forced(cell.resets.iter(), enabled.choose(held, read(cell.data)), read)
}

/// The contents of a memory.
pub(super) struct Words<'a> {
    memory: &'a Memory,
    written: FxHashMap<usize, Vec<Level>>,
    /// Whether a write went to an unknown address, and so may have changed any other word.
    is_spoilt: bool,
}

impl<'a> Words<'a> {
    pub fn new(memory: &'a Memory) -> Self {
        Self { memory, written: FxHashMap::default(), is_spoilt: false }
    }

    /// A bit of the word at `address`.
    pub fn bit(&self, address: &[Net], bit: usize, read: impl Fn(Net) -> Level) -> Level {
        row(address, read).map_or(Level::Unknown, |row| self.stored(row, bit))
    }

    /// What the write port does at a rising edge.
    pub fn write(&mut self, read: impl Fn(Net) -> Level) {
        let memory = self.memory;
        match (read(memory.write_enable), row(&memory.write_address, &read)) {
            (Level::Low, _) => {}
            (_, Some(row)) if row >= memory.depth => {}
            (enable, Some(row)) => {
                let bits = memory.write_data.iter().enumerate();
                let word = bits.map(|(bit, &new)| enable.choose(self.stored(row, bit), read(new)));
                self.written.insert(row, word.collect());
            }
            (_, None) => *self = Self { is_spoilt: true, ..Self::new(memory) },
        }
    }

    fn stored(&self, row: usize, bit: usize) -> Level {
        match self.written.get(&row) {
            Some(word) => word[bit],
            None if self.is_spoilt && row < self.memory.depth => Level::Unknown,
            None => (self.memory.power_up_of(row, bit) == Some(true)).into(),
        }
    }
}

fn row(address: &[Net], read: impl Fn(Net) -> Level) -> Option<usize> {
    address.iter().rev().try_fold(0, |row, &net| Some(row << 1 | usize::from(read(net).known()?)))
}
