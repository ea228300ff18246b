//! Memories: arrays of words that stay arrays.

use super::Net;

/// Storage with one write port, a registered read port, and any number of unclocked read ports.
/// The clocked ports act on the rising edge.
///
/// A registered read at the edge of a write to the same address gives the old word. In simulation
/// a bit with no power-up value starts at 0, a write past the depth does nothing and a read there
/// gives 0. The HDL leaves these three open, so a circuit must not rely on them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Memory {
    /// The array's name.
    pub name: String,
    /// The number of words.
    pub depth: usize,
    /// The clock of the write port.
    pub write_clock: Net,
    /// Writes while this is 1.
    pub write_enable: Net,
    /// Where to write, least significant bit first.
    pub write_address: Vec<Net>,
    /// What to write.
    pub write_data: Vec<Net>,
    /// The clock of the registered read port, or that of the write port if there is none.
    pub read_clock: Net,
    /// Where the registered port reads. Empty if there is none.
    pub read_address: Vec<Net>,
    /// The nets that show the word read at the last edge. Empty if there is no registered port.
    pub read_data: Vec<Net>,
    /// For each unclocked read port, its word. Each net is a
    /// [`Cell::MemoryLookup`](super::Cell::MemoryLookup) of the port's address.
    pub lookups: Vec<Vec<Net>>,
    /// What each bit holds before any write, word by word. Empty if none has a power-up value.
    pub power_up: Vec<Option<bool>>,
}

/// Which bit of which word a [`Cell::MemoryLookup`](super::Cell::MemoryLookup) is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Lookup {
    /// A place in [`Netlist::memories`](super::Netlist::memories).
    pub memory: usize,
    /// A place in [`Memory::lookups`].
    pub port: usize,
    pub bit: usize,
}

impl Memory {
    /// A memory with no read port yet.
    pub(crate) fn new(
        name: &str,
        depth: usize,
        write_clock: Net,
        write_enable: Net,
        write_address: Vec<Net>,
        write_data: Vec<Net>,
    ) -> Self {
        Self {
            name: name.to_owned(),
            depth,
            write_clock,
            write_enable,
            write_address,
            write_data,
            read_clock: write_clock,
            read_address: Vec::new(),
            read_data: Vec::new(),
            lookups: Vec::new(),
            power_up: Vec::new(),
        }
    }

    pub(crate) fn with_registered_read(
        self,
        clock: Net,
        address: Vec<Net>,
        data: Vec<Net>,
    ) -> Self {
        Self { read_clock: clock, read_address: address, read_data: data, ..self }
    }

    /// The bits of a word.
    pub(crate) fn width(&self) -> usize {
        self.write_data.len()
    }

    /// Those of the read register, and then of the words.
    pub(crate) fn state_bits(&self) -> usize {
        self.depth.saturating_mul(self.width()).saturating_add(self.read_data.len())
    }

    /// The power-up value of a bit of a word, if it has one.
    pub(crate) fn power_up_of(&self, row: usize, bit: usize) -> Option<bool> {
        *self.power_up.get(row * self.width() + bit)?
    }

    /// Every net that its clocked ports read, apart from the clocks.
    pub(crate) fn operands(&self) -> impl Iterator<Item = Net> + '_ {
        let buses = [&self.write_address, &self.write_data, &self.read_address];
        buses.into_iter().flatten().copied().chain([self.write_enable])
    }

    /// Every net that it drives.
    pub(crate) fn outputs(&self) -> impl Iterator<Item = Net> + '_ {
        self.read_data.iter().chain(self.lookups.iter().flatten()).copied()
    }

    pub(crate) fn rewired(&self, map: impl Fn(Net) -> Net) -> Self {
        let bus = |nets: &[Net]| nets.iter().copied().map(&map).collect();
        Self {
            name: self.name.clone(),
            depth: self.depth,
            write_clock: map(self.write_clock),
            write_enable: map(self.write_enable),
            write_address: bus(&self.write_address),
            write_data: bus(&self.write_data),
            read_clock: map(self.read_clock),
            read_address: bus(&self.read_address),
            read_data: bus(&self.read_data),
            lookups: self.lookups.iter().map(|word| bus(word)).collect(),
            power_up: self.power_up.clone(),
        }
    }
}
