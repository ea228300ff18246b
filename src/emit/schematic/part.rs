//! The things on a sheet, with their sizes and pins. Lengths are in pixels.

use textwrap::core::display_width;

use crate::error::{Result, within_limit};
use crate::netlist::{
    Cell, Direction, Edge, Excitation, FlipFlop, Gate, GateKind, Memory, Net, Netlist, Timing,
};

/// The distance between two pins, and the least between two lanes.
pub(super) const PITCH: i32 = 16;

const LONGEST_LABEL: usize = 40;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Input,
    Clock,
    Output,
    Constant,
    Gate(GateKind),
    /// A flip-flop or a memory.
    Register,
    /// A wire on its way through a column.
    Lane,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Data,
    Control,
    Clock,
    /// One end of a wire that only passes.
    Through,
}

#[derive(Clone)]
pub(super) struct Pin {
    pub net: Net,
    /// Below the part's own line.
    pub dy: i32,
    pub role: Role,
    pub name: String,
    /// Active low, or on the falling edge.
    pub inverted: bool,
}

#[derive(Clone)]
pub(super) struct Part {
    pub shape: Shape,
    pub label: String,
    /// From its input pins to its output pins.
    pub width: i32,
    /// How far its symbol reaches above its own line, and below it.
    pub top: i32,
    pub bottom: i32,
    pub inputs: Vec<Pin>,
    pub outputs: Vec<Pin>,
}

impl Pin {
    fn new(net: Net, role: Role, name: &str) -> Self {
        Self { net, dy: 0, role, name: name.to_owned(), inverted: false }
    }

    fn data(net: Net) -> Self {
        Self::new(net, Role::Data, "")
    }
}

/// Refuses a circuit with more than `limit` symbols, or with four times as many input pins.
pub(super) fn check_size(netlist: &Netlist, limit: usize) -> Result<()> {
    let symbols = netlist.net_count() + netlist.output_nets().count();
    within_limit("the number of gates, flip-flops and port bits to draw", symbols, limit)?;
    within_limit("the number of input pins to draw", netlist.input_pins().count(), 4 * limit)
}

/// A part for each cell and port bit. Ports are in their order, each from its top bit down.
pub(super) fn parts(netlist: &Netlist) -> Vec<Part> {
    let mut parts = Vec::new();
    for port in netlist.ports() {
        for (bit, &net) in port.nets.iter().enumerate().rev() {
            let (shape, pins) = match port.direction {
                _ if netlist.is_clock(port) => (Shape::Clock, [None, Some(net)]),
                Direction::Input => (Shape::Input, [None, Some(net)]),
                Direction::Output => (Shape::Output, [Some(net), None]),
            };
            let [inputs, outputs] = pins.map(|pin| pin.map(Pin::data).into_iter().collect());
            let label = printable(&port.bit_name(bit));
            parts.push(Part { shape, label, width: 20, top: 3, bottom: 3, inputs, outputs });
        }
    }
    let ports = parts.len();
    let (is_inside, mut excitations) = (netlist.inside_flip_flops(), netlist.excitations());
    for net in netlist.nets().rev().filter(|net| !is_inside[net.index()]) {
        let mut label = printable(&netlist.label(net));
        match netlist.cell(net) {
            Cell::Const(value) => parts.push(Part::constant(net, if *value { "1" } else { "0" })),
            Cell::FlipFlop(cell) => {
                let excitation = excitations.pop().expect("one for each flip-flop");
                parts.push(Part::flip_flop(net, cell, excitation, label));
            }
            Cell::Gate(gate) => {
                // The port at the end of the wire says it already.
                if parts[..ports].iter().any(|it| it.label == label && it.reads(net)) {
                    label.clear();
                }
                parts.push(Part::gate(net, gate, label));
            }
            Cell::Undefined => parts.push(Part::constant(net, "x")),
            Cell::Input | Cell::MemoryRead | Cell::MemoryLookup(_) => {}
        }
    }
    parts.extend(netlist.memories().iter().map(|memory| Part::memory(netlist, memory)));
    parts
}

/// Puts the pins one below another.
fn from_row(row: usize, mut pins: Vec<Pin>) -> Vec<Pin> {
    (row as i32..).zip(&mut pins).for_each(|(row, pin)| pin.dy = row * PITCH);
    pins
}

/// A name that is short, and has no character that XML forbids.
pub(super) fn printable(name: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    let shown =
        name.chars().take(LONGEST_LABEL).map(|c| if is_forbidden(c) { '\u{fffd}' } else { c });
    shown.chain(name.chars().nth(LONGEST_LABEL).map(|_| '…')).collect()
}

/// The width of text in a fixed-width font of `size`.
pub(super) fn text_width(text: &str, size: i32) -> i32 {
    display_width(text) as i32 * size * 5 / 8
}

impl Part {
    pub fn lane(net: Net) -> Self {
        let pins = vec![Pin::new(net, Role::Through, "")];
        let (shape, label) = (Shape::Lane, String::new());
        Self { shape, label, width: 0, top: 0, bottom: 0, inputs: pins.clone(), outputs: pins }
    }

    fn constant(net: Net, value: &str) -> Self {
        let (shape, label) = (Shape::Constant, value.to_owned());
        Self {
            shape,
            label,
            width: 16,
            top: 8,
            bottom: 8,
            inputs: vec![],
            outputs: vec![Pin::data(net)],
        }
    }

    fn gate(net: Net, gate: &Gate, label: String) -> Self {
        let count = gate.inputs().len() as i32;
        let mut inputs: Vec<Pin> = gate.inputs().iter().copied().map(Pin::data).collect();
        if gate.kind() == GateKind::Mux {
            inputs.rotate_left(1);
            inputs.iter_mut().zip(["0", "1", "S"]).for_each(|(pin, name)| pin.name = name.into());
        }
        (0..).zip(&mut inputs).for_each(|(at, pin)| pin.dy = (2 * at + 1 - count) * PITCH / 2);
        let (body, half) = match gate.kind() {
            GateKind::Not | GateKind::Buf => (20, 12),
            GateKind::Mux => (28, 32),
            GateKind::Xor | GateKind::Xnor => (46, count.max(2) * PITCH / 2),
            _ => (40, count.max(2) * PITCH / 2),
        };
        let width = body + if gate.kind().inverts() { 8 } else { 0 };
        let (shape, outputs) = (Shape::Gate(gate.kind()), vec![Pin::data(net)]);
        Self { shape, label, width, top: half, bottom: half, inputs, outputs }
    }

    fn flip_flop(
        q: Net,
        cell: &FlipFlop,
        Excitation { kind, pins, .. }: Excitation,
        label: String,
    ) -> Self {
        let resets = cell.resets.iter().map(|reset| match (reset.timing, reset.value) {
            (Timing::Sync, false) => (reset.control, "R"),
            (Timing::Sync, true) => (reset.control, "S"),
            (Timing::Async, false) => (reset.control, "CLR"),
            (Timing::Async, true) => (reset.control, "PRE"),
        });
        let controls = resets.chain(cell.enable.map(|enable| (enable, "EN")));
        let clock = Pin::new(cell.clock, Role::Clock, "");
        let data =
            pins.into_iter().zip(kind.pins()).map(|(net, name)| Pin::new(net, Role::Data, name));
        let mut inputs: Vec<Pin> = data.collect();
        // The clock stands between J and K.
        inputs.insert(1, Pin { inverted: cell.edge == Edge::Falling, ..clock });
        inputs.extend(controls.map(|(control, name)| Pin {
            inverted: !control.level,
            ..Pin::new(control.net, Role::Control, name)
        }));
        Self::register(label, from_row(0, inputs), vec![Pin::new(q, Role::Data, "Q")])
    }

    fn memory(netlist: &Netlist, memory: &Memory) -> Self {
        let bus = |name: &str, nets: &[Net]| -> Vec<Pin> {
            let pin = |(bit, &net)| Pin::new(net, Role::Data, &format!("{name}{bit}"));
            nets.iter().enumerate().rev().map(pin).collect()
        };
        let mut clocked = vec![
            bus("WD", &memory.write_data),
            bus("WA", &memory.write_address),
            vec![Pin::new(memory.write_enable, Role::Control, "WE")],
            vec![Pin::new(memory.write_clock, Role::Clock, "W")],
        ];
        if !memory.read_data.is_empty() {
            clocked.push(bus("RA", &memory.read_address));
            clocked.push(vec![Pin::new(memory.read_clock, Role::Clock, "R")]);
        }
        let mut inputs = from_row(0, clocked.concat());
        let mut outputs = from_row(0, bus("RD", &memory.read_data));
        // Each unclocked port has rows of its own, with its word facing its address.
        let mut row = inputs.len() + 1;
        for (port, word) in memory.lookups.iter().enumerate() {
            let number = if memory.lookups.len() == 1 { String::new() } else { format!("{port}.") };
            let address = netlist.lookup_address(word);
            inputs.extend(from_row(row, bus(&format!("A{number}"), address)));
            outputs.extend(from_row(row, bus(&format!("Q{number}"), word)));
            row += address.len().max(word.len()) + 1;
        }
        Self::register(printable(&memory.name), inputs, outputs)
    }

    /// A box, with its label inside at the bottom right.
    fn register(label: String, inputs: Vec<Pin>, outputs: Vec<Pin>) -> Self {
        let longest_output = outputs.iter().map(|pin| text_width(&pin.name, 10)).max().unwrap_or(0);
        let width = 44 + text_width(&label, 10).max(longest_output + 12);
        let rows = inputs.iter().map(|pin| pin.dy).chain(outputs.iter().map(|pin| pin.dy + PITCH));
        let bottom = rows.max().unwrap_or(0) + PITCH - 4;
        Self { shape: Shape::Register, label, width, top: 12, bottom, inputs, outputs }
    }

    /// Lets one of its outputs run back to the left, high enough to clear the gate that feeds it.
    pub fn add_return(&mut self, net: Net) {
        let returns = self.inputs.iter().filter(|pin| pin.role == Role::Through).count() as i32;
        let pin = Pin { dy: -40 - returns * PITCH, ..Pin::new(net, Role::Through, "") };
        self.inputs.push(pin.clone());
        self.outputs.push(pin);
    }

    pub fn reads(&self, net: Net) -> bool {
        self.inputs.iter().any(|pin| pin.net == net)
    }

    pub fn is_port(&self) -> bool {
        matches!(self.shape, Shape::Input | Shape::Clock | Shape::Output)
    }

    pub fn inputs_commute(&self) -> bool {
        matches!(self.shape, Shape::Gate(kind) if kind != GateKind::Mux)
    }

    /// How far it reaches above its own line, with its label and any returning wires.
    pub fn headroom(&self) -> i32 {
        match self.shape {
            Shape::Gate(_) if !self.label.is_empty() => self.top + 10,
            _ => self.inputs.iter().map(|pin| -pin.dy).fold(self.top, i32::max),
        }
    }

    /// How wide it is with its label.
    pub fn breadth(&self) -> i32 {
        match self.shape {
            Shape::Gate(_) => self.width.max(text_width(&self.label, 10)),
            _ if self.is_port() => self.width + 4 + text_width(&self.label, 13),
            _ => self.width,
        }
    }
}
