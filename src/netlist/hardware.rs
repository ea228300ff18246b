//! A netlist as the hardware that is drawn, counted and emitted.

use std::borrow::Cow;

use super::{Builder, Cell, Net, Netlist, Property, PropertyKind};

impl Netlist {
    /// The circuit without its properties, and without the logic that only they read.
    pub(crate) fn without_properties(&self) -> Cow<'_, Self> {
        if self.properties().is_empty() {
            return Cow::Borrowed(self);
        }
        let mut builder = Builder::from_netlist(self);
        // A made-up label follows the net's number, which is about to change.
        self.flip_flops().for_each(|(net, _)| _ = builder.name(net, &self.label(net)));
        // Logic that nothing reads is still part of the circuit, so it anchors what it reads.
        let live = builder.live_nets();
        let anchor = |holds| Property {
            kind: PropertyKind::Assert,
            holds,
            clock: None,
            place: String::new(),
        };
        *builder.properties_mut() =
            self.nets().filter(|net| !live[net.index()]).map(anchor).collect();
        builder.sweep();
        builder.properties_mut().clear();
        Cow::Owned(builder.finish().expect("a part of a valid circuit is valid"))
    }

    /// The circuit with each `x` as the 0 that a simulation and the HDL take it for.
    pub(crate) fn undefined_as_zero(&self) -> Self {
        let mut builder = Builder::from_netlist(self);
        for net in self.undefined_nets() {
            builder.slots[net.index()].cell = Some(Cell::Const(false));
        }
        builder.finish().expect("it has the same wires")
    }

    pub(crate) fn has_async_resets(&self) -> bool {
        self.flip_flops().any(|(_, cell)| cell.async_resets().next().is_some())
    }

    /// By net: the input pins, output bits and properties that read it.
    pub(crate) fn reader_counts(&self) -> Vec<usize> {
        let mut counts = vec![0; self.net_count()];
        let properties = self.properties().iter().map(|it| it.holds);
        let pins = self.input_pins().chain(self.output_nets()).chain(properties);
        pins.for_each(|net| counts[net.index()] += 1);
        counts
    }

    pub(crate) fn has_only_ports_as_async_resets(&self) -> bool {
        let mut resets = self.flip_flops().flat_map(|(_, cell)| cell.async_resets());
        resets.all(|reset| *self.cell(reset.control.net) == Cell::Input)
    }

    /// The address of an unclocked read port, given its word.
    pub(crate) fn lookup_address(&self, word: &[Net]) -> &[Net] {
        match self.cell(word[0]) {
            Cell::MemoryLookup(address) => address,
            _ => unreachable!("validation allows no other cell in the word"),
        }
    }

    /// The net on each input pin of a cell or a memory, apart from clocks. The bits of an unclocked
    /// read port share their address pins.
    pub(crate) fn input_pins(&self) -> impl Iterator<Item = Net> {
        let cells = self.nets().map(|net| self.cell(net));
        let of_memories = self.memories().iter().flat_map(|memory| {
            let addresses = memory.lookups.iter().flat_map(|word| self.lookup_address(word));
            memory.operands().chain(addresses.copied())
        });
        (cells.filter(|cell| !matches!(cell, Cell::MemoryLookup(_))))
            .flat_map(Cell::operands)
            .chain(of_memories)
    }
}
