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
#[derive(Clone)]
pub(super) struct Words {
    written: FxHashMap<usize, Vec<Level>>,
    /// Every bit of the other words.
    unwritten: Level,
}

impl Words {
    pub fn new() -> Self {
        Self { written: FxHashMap::default(), unwritten: Level::Low }
    }

    /// One rising edge. Returns the word that was read.
    pub fn access(&mut self, memory: &Memory, read: impl Fn(Net) -> Level) -> Vec<Level> {
        let row = |address: &[Net]| {
            address
                .iter()
                .rev()
                .try_fold(0, |row, &net| Some(row << 1 | usize::from(read(net).known()?)))
        };
        let word = |row: Option<usize>| match row.and_then(|row| self.written.get(&row)) {
            Some(word) => word.clone(),
            None => vec![row.map_or(Level::Unknown, |_| self.unwritten); memory.read_data.len()],
        };
        let was_read = word(row(&memory.read_address));
        match (read(memory.write_enable), row(&memory.write_address)) {
            (Level::Low, _) => {}
            (_, Some(row)) if row >= memory.depth => {}
            (enable, Some(row)) => {
                let bits = word(Some(row)).into_iter().zip(&memory.write_data);
                self.written
                    .insert(row, bits.map(|(old, &new)| enable.choose(old, read(new))).collect());
            }
            (_, None) => *self = Self { unwritten: Level::Unknown, ..Self::new() },
        }
        was_read
    }
}
