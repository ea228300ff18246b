//! A module as a file states it: nets that may lack a driver, and instances of other modules.
//!
//! Every reader makes drafts, so that all formats share their limits and their messages.

use super::fault::{Fault, Parsed, Spot};
use super::limits::{MEMORY_BITS, NAME_BYTES, NETS, PINS, PORT_BITS};
use crate::netlist::{Builder, Cell, Direction, Gate, GateKind, Memory, Net, Port};
use crate::text::quoted;

pub(super) struct Draft {
    pub name: String,
    pub spot: Spot,
    pub builder: Builder,
    /// By net: where it is driven, or else where it is first named.
    pub spots: Vec<Spot>,
    pub instances: Vec<Instance>,
    /// The clock of the flip-flops that name none. Nothing drives it until the design is flat.
    pub unnamed_clock: Option<Net>,
    /// The input that the file offers for that.
    pub declared_clock: Option<Net>,
    /// Whether the file gives its ports alone.
    pub is_black_box: bool,
    /// Whether nets were made or cut loose that nothing may read.
    pub has_scraps: bool,
    pub memory_bits: usize,
    pub pins: usize,
    pub name_bytes: usize,
    port_bits: usize,
}

/// A use of another module.
pub(super) struct Instance {
    pub module: String,
    pub name: String,
    pub spot: Spot,
    /// The name of a port, and the nets on it, least significant first.
    pub connections: Vec<(String, Vec<Net>)>,
}

impl Draft {
    pub fn new(name: &str, spot: Spot) -> Self {
        Self {
            name: name.to_owned(),
            spot,
            builder: Builder::new(name),
            spots: Vec::new(),
            instances: Vec::new(),
            unnamed_clock: None,
            declared_clock: None,
            is_black_box: false,
            has_scraps: false,
            memory_bits: 0,
            pins: 0,
            name_bytes: 0,
            port_bits: 0,
        }
    }

    /// Adds a net with no driver yet.
    pub fn wire(&mut self, name: Option<&str>, spot: Spot) -> Parsed<Net> {
        NETS.check(self.spots.len() + 1, spot)?;
        self.name_bytes += name.map_or(0, str::len);
        NAME_BYTES.check(self.name_bytes, spot)?;
        self.spots.push(spot);
        Ok(self.builder.push(None, name))
    }

    pub fn drive(&mut self, net: Net, cell: impl Into<Cell>, spot: Spot) -> Parsed {
        let first = std::mem::replace(&mut self.spots[net.index()], spot);
        if let Some(driver) = self.builder.cell(net) {
            let problem = match driver {
                Cell::Input => "is an input, so it has two drivers",
                _ => "has two drivers",
            };
            let name = quoted(&self.builder.label(net));
            return Err(Fault::new(spot, format!("{name} {problem}")).clashing_with(first));
        }
        let cell = cell.into();
        self.pins += cell.operands().count();
        PINS.check(self.pins, spot)?;
        self.builder.drive(net, cell);
        Ok(())
    }

    /// Adds a cell, and returns the nameless net that it drives.
    pub fn add(&mut self, cell: impl Into<Cell>, spot: Spot) -> Parsed<Net> {
        let net = self.wire(None, spot)?;
        self.drive(net, cell, spot)?;
        Ok(net)
    }

    pub fn gate(&mut self, kind: GateKind, inputs: &[Net], spot: Spot) -> Parsed<Net> {
        self.add(Gate::new(kind, inputs), spot)
    }

    /// Adds a port, whose nets it drives if it is an input.
    pub fn port(&mut self, port: Port, spot: Spot) -> Parsed {
        self.port_bits += port.width();
        PORT_BITS.check(self.port_bits, spot)?;
        if port.direction == Direction::Input {
            port.nets.iter().try_for_each(|&net| self.drive(net, Cell::Input, spot))?;
        }
        self.builder.add_port(port);
        Ok(())
    }

    pub fn memory(&mut self, memory: Memory, spot: Spot) -> Parsed {
        self.memory_bits += memory.state_bits();
        MEMORY_BITS.check(self.memory_bits, spot)?;
        self.builder.add_memory(memory);
        Ok(())
    }

    /// Keeps the nets that are `kept`, which must read no others, and renumbers them.
    pub fn retain(&mut self, kept: &[bool]) {
        if kept.contains(&false) {
            self.builder.retain(kept);
            let mut kept = kept.iter();
            self.spots.retain(|_| kept.next() == Some(&true));
        }
    }

    /// Drops the nameless nets and the unknowns that nothing depends on, if it may have any.
    pub fn drop_scraps(&mut self) {
        if !std::mem::take(&mut self.has_scraps) {
            return;
        }
        let (builder, mut kept) = (&self.builder, self.builder.live_nets());
        let is_users = |&net: &Net| {
            builder.net_name(net).is_some() && builder.cell(net) != Some(&Cell::Undefined)
        };
        let mut pending: Vec<Net> = builder.nets().filter(is_users).collect();
        pending.extend(builder.memories().iter().map(|memory| memory.write_clock));
        while let Some(net) = pending.pop() {
            if !std::mem::replace(&mut kept[net.index()], true) {
                pending.extend(builder.cell(net).into_iter().flat_map(Cell::operands));
                if let Some(Cell::FlipFlop(flip_flop)) = builder.cell(net) {
                    pending.push(flip_flop.clock);
                }
            }
        }
        self.retain(&kept);
    }

    pub fn unnamed_clock(&mut self, spot: Spot) -> Parsed<Net> {
        if let Some(clock) = self.unnamed_clock {
            return Ok(clock);
        }
        let clock = self.wire(None, spot)?;
        Ok(*self.unnamed_clock.insert(clock))
    }
}
