//! Memories, as arrays that synthesis tools know for RAM.

use rustc_hash::FxHashMap;

use super::signals::{Assignment, Place, Role, Signals};
use crate::netlist::{Cell, Memory, Net, Netlist, Range};

pub(super) struct MemoryView {
    pub name: String,
    pub type_name: String,
    pub word_shape: String,
    pub last: usize,
    /// Whether an address may be past the last word, which stops a VHDL simulation.
    pub needs_guards: bool,
    pub write_clock: String,
    pub write_condition: String,
    pub write_address: String,
    pub write_data: String,
    /// The registered read port, and its clock.
    pub registered: Option<(ReadPort, String)>,
    pub lookups: Vec<ReadPort>,
    pub power_up: Option<Contents>,
}

pub(super) struct ReadPort {
    pub address: String,
    pub data: String,
}

/// What a memory holds at power-up.
pub(super) struct Contents {
    /// The word in most rows, and the name of a variable that counts through them.
    pub fill: Option<(String, String)>,
    /// The other rows. Without a fill, a row that is not listed is unknown.
    pub rows: Vec<(usize, String)>,
}

impl MemoryView {
    /// Adds to `logic` what gathers the bits of its addresses and data into vectors.
    pub fn new(
        netlist: &Netlist,
        memory: &Memory,
        signals: &mut Signals,
        logic: &mut Vec<Assignment>,
    ) -> Self {
        let mut gathered = |signals: &mut Signals, part: &str, nets: &[Net]| {
            vector(&format!("{}_{part}", memory.name), nets, signals, logic)
        };
        let write_address = gathered(signals, "write_address", &memory.write_address);
        let write_data = gathered(signals, "write_data", &memory.write_data);
        let mut port = |signals: &mut Signals, part: &str, address: &[Net], word: &[Net]| {
            let data = signals.place(word[0]).expect("a read port has a place").signal;
            let data = signals.all[data].name.clone();
            ReadPort { address: gathered(signals, part, address), data }
        };
        let registered = (!memory.read_data.is_empty()).then(|| {
            let port = port(signals, "read_address", &memory.read_address, &memory.read_data);
            (port, signals.read(memory.read_clock).text)
        });
        let lookup = |(at, word): (usize, &Vec<Net>)| {
            port(signals, &lookup_part(memory, "address", at), netlist.lookup_address(word), word)
        };
        let lookups = memory.lookups.iter().enumerate().map(lookup).collect();
        // GHDL cannot synthesise an array of one word.
        let rows = memory.depth.max(2);
        let has_spare_addresses = rows < 1 << memory.write_address.len();
        Self {
            name: signals.names.take(&memory.name, "ram"),
            type_name: signals.names.take(&format!("{}_type", memory.name), "t"),
            word_shape: signals.syntax.shape(Some(Range::down_from(memory.width()))),
            last: rows - 1,
            needs_guards: has_spare_addresses && !is_fifo_storage(netlist, memory),
            write_clock: signals.read(memory.write_clock).text,
            write_condition: signals.syntax.condition(&signals.read(memory.write_enable), true),
            write_address,
            write_data,
            registered,
            lookups,
            power_up: Contents::of(memory, signals),
        }
    }

    pub fn is_unread(&self) -> bool {
        self.registered.is_none() && self.lookups.is_empty()
    }
}

/// What to call a part of an unclocked read port. It is numbered only if there are several.
pub(super) fn lookup_part(memory: &Memory, part: &str, port: usize) -> String {
    if memory.lookups.len() == 1 { part.to_owned() } else { format!("{part}_{port}") }
}

/// A FIFO's pointers wrap at its depth. It is written at a register's address, and read only
/// through a register on another clock.
fn is_fifo_storage(netlist: &Netlist, memory: &Memory) -> bool {
    memory.read_clock != memory.write_clock
        && memory.lookups.is_empty()
        && memory.write_address.iter().all(|&net| matches!(netlist.cell(net), Cell::FlipFlop(_)))
}

/// The name of a vector that holds `nets`.
fn vector(
    wanted: &str,
    nets: &[Net],
    signals: &mut Signals,
    logic: &mut Vec<Assignment>,
) -> String {
    let signal = signals.declare(wanted, Role::Wire, Some(nets.len()));
    let moves: Vec<_> =
        nets.iter().enumerate().map(|(bit, &net)| (Place { signal, bit }, net)).collect();
    let assignments = signals.copy(&moves);
    match assignments.as_slice() {
        // A whole vector needs no second name.
        [whole] if whole.target == signals.all[signal].name => {
            signals.all.pop();
            whole.value.clone()
        }
        _ => {
            logic.extend(assignments);
            signals.all[signal].name.clone()
        }
    }
}

impl Contents {
    fn of(memory: &Memory, signals: &mut Signals) -> Option<Self> {
        let is_unknown = |bits: &[Option<bool>]| bits.iter().all(Option::is_none);
        if is_unknown(&memory.power_up) {
            return None;
        }
        let words = || memory.power_up.chunks(memory.width());
        let mut counts = FxHashMap::default();
        words().for_each(|word| *counts.entry(word).or_insert(0) += 1);
        let usual = words().find(|word| counts[word] > memory.depth / 2 && !is_unknown(word));
        let is_listed = |word| usual.map_or(!is_unknown(word), |usual| word != usual);
        let syntax = signals.syntax;
        let counter = format!("{}_row", memory.name);
        Some(Self {
            fill: usual.map(|word| (syntax.memory_word(word), signals.names.take(&counter, "i"))),
            rows: (words().enumerate().filter(|&(_, word)| is_listed(word)))
                .map(|(row, word)| (row, syntax.memory_word(word)))
                .collect(),
        })
    }
}
