//! What `.bench` and BLIF share: a net exists once it is named, and every port is one bit.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};

use super::draft::Draft;
use super::fault::{Parsed, Spot};
use crate::netlist::{Cell, Direction, Net, Port, Range, split_bus_bit};

/// A draft whose nets are found by name. Each name is a slice of the source's text.
pub(super) struct NamedDraft<'a> {
    pub draft: Draft,
    /// A name of up to 12 bytes is held in the table itself, which saves a cache miss on each use.
    /// A source has no NUL, so the padding is never part of a name.
    short_names: FxHashMap<[u8; 12], Net>,
    long_names: FxHashMap<&'a str, Net>,
    outputs: FxHashSet<Net>,
}

impl<'a> NamedDraft<'a> {
    pub fn new(name: &str, spot: Spot) -> Self {
        Self {
            draft: Draft::new(name, spot),
            short_names: Default::default(),
            long_names: Default::default(),
            outputs: Default::default(),
        }
    }

    pub fn net(&mut self, name: &'a str) -> Parsed<Net> {
        let add = || self.draft.wire(Some(name), Spot::of(name));
        let mut padded = [0; 12];
        let Some(start) = padded.get_mut(..name.len()) else {
            return found_or_added(self.long_names.entry(name), add);
        };
        start.copy_from_slice(name.as_bytes());
        found_or_added(self.short_names.entry(padded), add)
    }

    pub fn drive(&mut self, name: &'a str, cell: impl Into<Cell>) -> Parsed {
        let net = self.net(name)?;
        self.draft.drive(net, cell, Spot::of(name))
    }

    /// Declares a port. Naming an output again does nothing.
    pub fn port(&mut self, name: &'a str, direction: Direction) -> Parsed {
        let net = self.net(name)?;
        if direction == Direction::Output && !self.outputs.insert(net) {
            return Ok(());
        }
        self.draft.port(Port::new(name, direction, &[net], None), Spot::of(name))
    }
}

fn found_or_added<K>(entry: Entry<K, Net>, add: impl FnOnce() -> Parsed<Net>) -> Parsed<Net> {
    Ok(match entry {
        Entry::Occupied(known) => *known.get(),
        Entry::Vacant(place) => *place.insert(add()?),
    })
}

/// Joins the ports `g[0]`, `g[1]`, ... into the bus `g`, in the place of the first. They stay apart
/// if their indices have a gap, or if `g` is a port too.
pub(super) fn group_buses(draft: &mut Draft) {
    let ports = std::mem::take(draft.builder.ports_mut());
    let key = |name, port: &Port| (name, port.direction == Direction::Input);
    let mut buses: FxHashMap<(&str, bool), Vec<(usize, Net)>> = FxHashMap::default();
    for port in &ports {
        if let Some((bus, index)) = split_bus_bit(&port.name) {
            buses.entry(key(bus, port)).or_default().push((index, port.nets[0]));
        }
    }
    ports.iter().for_each(|port| _ = buses.remove(&key(&port.name, port)));
    buses.retain(|_, bits| {
        bits.sort_unstable();
        let (lowest, highest) = (bits[0].0, bits[bits.len() - 1].0);
        highest - lowest == bits.len() - 1 && i32::try_from(highest).is_ok()
    });
    for port in &ports {
        let bus = split_bus_bit(&port.name).map(|(bus, _)| bus);
        match bus.and_then(|bus| Some((bus, buses.get_mut(&key(bus, port))?))) {
            None => draft.builder.add_port(port.clone()),
            Some((_, taken)) if taken.is_empty() => {}
            Some((bus, bits)) => {
                let range = Range { msb: bits[bits.len() - 1].0 as i32, lsb: bits[0].0 as i32 };
                let nets: Vec<Net> = bits.drain(..).map(|(_, net)| net).collect();
                draft.builder.add_port(Port::new(bus, port.direction, &nets, Some(range)));
            }
        }
    }
}
