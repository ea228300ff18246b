//! Which nets become signals, and what each is called.
//!
//! Flip-flops named `x[0]`, `x[1]`, ... become one vector. Combinational nets stay scalars, since
//! Verilator sees a loop in a vector whose bits feed each other. An output port is never read,
//! which VHDL-93 forbids. A gate with no name and one reader is written inside that reader.

use std::collections::BTreeMap;

use super::Style;
use super::interface::Interface;
use super::marks::Mark;
use super::memories::lookup_part;
use super::names::Names;
use super::processes::Trigger;
use super::syntax::{Expression, Syntax};
use crate::netlist::{Cell, GateKind, Net, Netlist, Range, split_bus_bit};
use crate::word::Word;

/// How deep gates nest in one expression.
const DEEPEST_NESTING: u8 = 3;

pub(super) struct Signal {
    pub name: String,
    pub range: Option<Range>,
    pub role: Role,
    pub mark: Option<Mark>,
    pub power_up: Option<Word>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Port,
    Wire,
    Register,
    /// An asynchronous control that a process works out.
    Control,
    /// A step on the way to one.
    Variable,
}

/// A bit of a signal, counted from the least significant.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Place {
    pub signal: usize,
    pub bit: usize,
}

pub(super) struct Assignment {
    pub target: String,
    pub value: String,
}

pub(super) struct Signals<'a> {
    netlist: &'a Netlist,
    pub syntax: Syntax,
    pub names: Names,
    /// The ports come first, in order.
    pub all: Vec<Signal>,
    /// By net. A net with no place is written inside its reader.
    places: Vec<Option<Place>>,
    readers: Vec<u32>,
}

impl<'a> Signals<'a> {
    pub fn new(netlist: &'a Netlist, interface: &Interface, syntax: Syntax, style: Style) -> Self {
        let mut readers = vec![0; netlist.net_count()];
        let reads = netlist.input_pins().chain(netlist.output_nets()).chain(netlist.clock_nets());
        reads.for_each(|net| readers[net.index()] += 1);
        let (names, places) = (interface.names.clone(), vec![None; netlist.net_count()]);
        let mut signals = Self { netlist, syntax, names, all: Vec::new(), places, readers };
        signals.place_ports(interface);
        signals.place_registers();
        signals.place_lookups();
        signals.place_wires(style);
        signals
    }

    pub fn place(&self, net: Net) -> Option<Place> {
        self.places[net.index()]
    }

    pub fn is_unread(&self, net: Net) -> bool {
        self.readers[net.index()] == 0
    }

    pub fn text(&self, place: Place) -> String {
        let Signal { name, range, .. } = &self.all[place.signal];
        range.map_or_else(|| name.clone(), |range| self.syntax.index(name, range.index(place.bit)))
    }

    /// `net` as its readers write it.
    pub fn read(&self, net: Net) -> Expression {
        self.place(net).map_or_else(|| self.define(net), |place| Expression::name(self.text(place)))
    }

    /// The gate or constant that drives `net`.
    pub fn define(&self, net: Net) -> Expression {
        match self.netlist.cell(net) {
            Cell::Const(value) => Expression::name(self.syntax.bit(*value)),
            Cell::Undefined => Expression::name(self.syntax.bit(false)),
            Cell::Gate(gate) => {
                let operands: Vec<_> =
                    gate.inputs().iter().map(|&input| self.read(input)).collect();
                self.syntax.gate(gate.kind(), &operands)
            }
            _ => unreachable!("inputs, registers and lookups always have a place"),
        }
    }

    /// Assigns each net to its place, a whole vector at once where it is a copy of another.
    pub fn copy(&self, moves: &[(Place, Net)]) -> Vec<Assignment> {
        let mut assignments = Vec::new();
        for run in moves.chunk_by(|a, b| a.0.signal == b.0.signal) {
            let source = self.place(run[0].1).map(|place| place.signal);
            let copies = |&(target, net): &(Place, Net)| {
                self.place(net) == source.map(|signal| Place { signal, bit: target.bit })
            };
            let whole = |signal| self.is_whole(signal, run.len());
            match source {
                Some(source)
                    if whole(source) && whole(run[0].0.signal) && run.iter().all(copies) =>
                {
                    let [target, value] =
                        [run[0].0.signal, source].map(|s| self.all[s].name.clone());
                    assignments.push(Assignment { target, value });
                }
                _ => assignments.extend(run.iter().map(|&(target, net)| Assignment {
                    target: self.text(target),
                    value: self.read(net).text,
                })),
            }
        }
        assignments
    }

    /// Whether `signal` is a vector of just this many bits.
    pub fn is_whole(&self, signal: usize, bits: usize) -> bool {
        self.all[signal].range.is_some_and(|range| range.width() == bits)
    }

    /// Declares a signal, which is a vector if it is given a width.
    pub fn declare(&mut self, wanted: &str, role: Role, width: Option<usize>) -> usize {
        let name = self.names.take(wanted, if role == Role::Register { "q" } else { "w" });
        let range = width.map(Range::down_from);
        self.all.push(Signal { name, range, role, mark: None, power_up: None });
        self.all.len() - 1
    }

    fn house(&mut self, wanted: &str, role: Role, nets: &[Net], is_bus: bool) {
        let signal = self.declare(wanted, role, is_bus.then_some(nets.len()));
        for (bit, net) in nets.iter().enumerate() {
            self.places[net.index()] = Some(Place { signal, bit });
        }
        let power_up = nets.iter().map(|&net| match self.netlist.cell(net) {
            Cell::FlipFlop(flip_flop) => flip_flop.power_up,
            _ => None,
        });
        self.all[signal].power_up = power_up.collect::<Option<Vec<_>>>().map(Word::from_bits);
        self.all[signal].mark = Mark::of(self.netlist, nets[0]);
    }

    /// Input bits, and the gates that exist only to drive an output bit.
    fn place_ports(&mut self, interface: &Interface) {
        for (signal, view) in interface.ports.iter().enumerate() {
            let (name, range) = (view.name.clone(), view.range);
            self.all.push(Signal { name, range, role: Role::Port, mark: None, power_up: None });
            for (bit, &net) in view.port.nets.iter().enumerate() {
                let cell = self.netlist.cell(net);
                let drives_only_this = (is_constant(cell) || matches!(cell, Cell::Gate(_)))
                    && self.readers[net.index()] == 1
                    && self.netlist.attribute(net).is_none()
                    && self
                        .netlist
                        .net_name(net)
                        .is_none_or(|name| name == view.port.bit_name(bit));
                if view.is_input || drives_only_this {
                    self.places[net.index()] = Some(Place { signal, bit });
                }
            }
        }
    }

    fn place_registers(&mut self) {
        let netlist = self.netlist;
        let bus_bit = |net| netlist.net_name(net).and_then(split_bus_bit);
        let mut buses: BTreeMap<&str, Vec<_>> = BTreeMap::new();
        for (net, flip_flop) in netlist.flip_flops() {
            if let Some((bus, index)) = bus_bit(net) {
                let kind =
                    (Trigger::of(flip_flop), Mark::of(netlist, net), flip_flop.power_up.is_some());
                buses.entry(bus).or_default().push((index, net, kind));
            }
        }
        for (net, _) in netlist.flip_flops() {
            if let Some((bus, mut bits)) = bus_bit(net).and_then(|(bus, _)| buses.remove_entry(bus))
            {
                bits.sort_by_key(|&(index, ..)| index);
                if bits.iter().enumerate().all(|(at, bit)| bit.0 == at && bit.2 == bits[0].2) {
                    let nets: Vec<Net> = bits.iter().map(|&(_, net, _)| net).collect();
                    self.house(bus, Role::Register, &nets, true);
                }
            }
            if self.place(net).is_none() {
                self.house(&netlist.label(net), Role::Register, &[net], false);
            }
        }
        for memory in netlist.memories().iter().filter(|memory| !memory.read_data.is_empty()) {
            self.house(&format!("{}_read", memory.name), Role::Register, &memory.read_data, true);
        }
    }

    fn place_lookups(&mut self) {
        for memory in self.netlist.memories() {
            for (port, word) in memory.lookups.iter().enumerate() {
                let name = format!("{}_{}", memory.name, lookup_part(memory, "word", port));
                self.house(&name, Role::Wire, word, true);
            }
        }
    }

    fn place_wires(&mut self, style: Style) {
        let netlist = self.netlist;
        let mut needs_name = self.nets_that_need_names();
        let mut nesting = vec![0u8; netlist.net_count()];
        for &net in netlist.order() {
            let Cell::Gate(gate) = netlist.cell(net) else { continue };
            let deepest =
                gate.inputs().iter().map(|input| nesting[input.index()]).max().unwrap_or(0);
            // The inverse of a signal is short enough to repeat.
            let repeatable = gate.kind() == GateKind::Not && deepest == 0;
            let nests = style == Style::Equations
                && gate.kind() != GateKind::Mux
                && (self.readers[net.index()] == 1 || repeatable)
                && deepest <= DEEPEST_NESTING;
            needs_name[net.index()] |= !nests;
            nesting[net.index()] = if needs_name[net.index()] { 0 } else { deepest + 1 };
        }
        // Named nets go first, so that none loses its name to a made-up one.
        let (named, unnamed): (Vec<Net>, Vec<Net>) = (netlist.nets())
            .filter(|&net| self.place(net).is_none() && needs_name[net.index()])
            .partition(|&net| netlist.net_name(net).is_some());
        for net in named.into_iter().chain(unnamed) {
            self.house(&netlist.label(net), Role::Wire, &[net], false);
        }
    }

    fn nets_that_need_names(&self) -> Vec<bool> {
        let netlist = self.netlist;
        let is_marked = |net| netlist.net_name(net).is_some() || netlist.attribute(net).is_some();
        let mut needs: Vec<bool> =
            netlist.nets().map(|n| is_marked(n) || self.is_unread(n)).collect();
        // VHDL cannot tell the type of a literal that is compared with a literal.
        let mut tested: Vec<Net> = netlist.memories().iter().map(|m| m.write_enable).collect();
        for net in netlist.nets() {
            match netlist.cell(net) {
                Cell::Gate(gate) => tested.extend(gate.inputs()),
                Cell::FlipFlop(flip_flop) => {
                    tested.extend(flip_flop.operands().skip(1));
                    flip_flop
                        .async_resets()
                        .for_each(|reset| needs[reset.control.net.index()] = true);
                }
                _ => {}
            }
        }
        for net in tested.into_iter().filter(|&net| is_constant(netlist.cell(net))) {
            needs[net.index()] = true;
        }
        needs
    }
}

/// An `x` is written as 0, which is what a simulation takes it for.
fn is_constant(cell: &Cell) -> bool {
    matches!(cell, Cell::Const(_) | Cell::Undefined)
}
