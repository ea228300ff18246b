//! Making a netlist.

use super::graph::Outline;
use super::{
    Attribute, Cell, Control, Direction, Gate, GateKind, Memory, Net, Netlist, NetlistError, Port,
    Property, Range,
};

#[derive(Clone, Debug)]
pub(super) struct Slot {
    pub cell: Option<Cell>,
    pub name: Option<Box<str>>,
}

/// Builds a [`Netlist`]. No method fails: [`finish`](Self::finish) reports the first fault.
///
/// ```
/// use graysmith::netlist::{Builder, FlipFlop};
///
/// let mut b = Builder::new("toggle");
/// let (clk, en) = (b.input("clk"), b.input("en"));
/// let q = b.wire("q"); // declared first, so that its own next value can read it
/// let next = b.not(q);
/// b.drive(q, FlipFlop::new(clk, next).with_enable(en).with_power_up(false));
/// b.output("q", q);
/// assert_eq!(b.finish()?.flip_flops().count(), 1);
/// # Ok::<(), graysmith::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Builder {
    pub(super) outline: Outline,
    pub(super) slots: Vec<Slot>,
    pub(super) fault: Option<NetlistError>,
}

impl Builder {
    /// An empty circuit of this name.
    pub fn new(name: &str) -> Self {
        let outline = Outline { name: name.to_owned(), ..Outline::default() };
        Self { outline, slots: Vec::new(), fault: None }
    }

    /// Adds a one-bit input.
    pub fn input(&mut self, name: &str) -> Net {
        let net = self.push(Some(Cell::Input), Some(name));
        self.add_port(Port::new(name, Direction::Input, &[net], None));
        net
    }

    /// Adds an input bus, and returns its bits, least significant first.
    pub fn input_bus(&mut self, name: &str, width: usize) -> Vec<Net> {
        let nets = self.wire_bus(name, width);
        nets.iter().for_each(|&net| self.drive(net, Cell::Input));
        self.add_port(Port::new(name, Direction::Input, &nets, Some(Range::down_from(width))));
        nets
    }

    /// Adds a one-bit output that shows `net`.
    pub fn output(&mut self, name: &str, net: Net) {
        self.add_port(Port::new(name, Direction::Output, &[net], None));
    }

    /// Adds an output bus that shows `nets`, least significant first.
    pub fn output_bus(&mut self, name: &str, nets: &[Net]) {
        self.add_port(Port::new(name, Direction::Output, nets, Some(Range::down_from(nets.len()))));
    }

    /// Declares a net that [`drive`](Self::drive) will drive later, for feedback.
    pub fn wire(&mut self, name: &str) -> Net {
        self.push(None, Some(name))
    }

    /// Declares the nets `name[0]`, `name[1]` and so on.
    pub fn wire_bus(&mut self, name: &str, width: usize) -> Vec<Net> {
        (0..width).map(|bit| self.wire(&format!("{name}[{bit}]"))).collect()
    }

    /// Gives a declared net its driver: a [`Gate`], a [`FlipFlop`](super::FlipFlop) or any [`Cell`].
    pub fn drive(&mut self, net: Net, cell: impl Into<Cell>) {
        match self.slots.get_mut(net.index()) {
            Some(Slot { cell: driver @ None, .. }) => *driver = Some(cell.into()),
            Some(_) => self.fail(NetlistError::DoublyDriven { net, name: self.label(net) }),
            None => self.fail(NetlistError::ForeignNet),
        }
    }

    /// Adds a cell, and returns the new net that it drives.
    pub fn add(&mut self, cell: impl Into<Cell>) -> Net {
        self.push(Some(cell.into()), None)
    }

    /// Adds a constant.
    pub fn constant(&mut self, value: bool) -> Net {
        self.add(Cell::Const(value))
    }

    /// Adds a gate of any kind, with any number of inputs that the kind takes.
    pub fn gate(&mut self, kind: GateKind, inputs: &[Net]) -> Net {
        self.add(Gate::new(kind, inputs))
    }

    /// Adds `a & b`.
    pub fn and(&mut self, a: Net, b: Net) -> Net {
        self.gate(GateKind::And, &[a, b])
    }

    /// Adds `a | b`.
    pub fn or(&mut self, a: Net, b: Net) -> Net {
        self.gate(GateKind::Or, &[a, b])
    }

    /// Adds `a ^ b`.
    pub fn xor(&mut self, a: Net, b: Net) -> Net {
        self.gate(GateKind::Xor, &[a, b])
    }

    /// Adds `~a`.
    pub fn not(&mut self, a: Net) -> Net {
        self.gate(GateKind::Not, &[a])
    }

    /// Adds `select ? if_high : if_low`.
    pub fn mux(&mut self, select: Net, if_low: Net, if_high: Net) -> Net {
        self.gate(GateKind::Mux, &[select, if_low, if_high])
    }

    /// Names a net, and returns it. A named net is a signal of its own in the HDL.
    pub fn name(&mut self, net: Net, name: &str) -> Net {
        match self.slots.get_mut(net.index()) {
            Some(slot) => slot.name = Some(name.into()),
            None => self.fail(NetlistError::ForeignNet),
        }
        net
    }

    /// Puts a synthesis attribute on a net.
    pub fn set_attribute(&mut self, net: Net, attribute: Attribute) {
        self.outline.attributes.insert(net, attribute);
    }

    /// Adds a paragraph to the header of the HDL.
    pub fn note(&mut self, paragraph: impl Into<String>) {
        self.outline.notes.push(paragraph.into());
    }

    /// Says in the header of the HDL what the ports called `port` mean.
    pub fn describe(&mut self, port: &str, description: &str) {
        for port in self.outline.ports.iter_mut().filter(|candidate| candidate.name == port) {
            port.description = description.to_owned();
        }
    }

    /// Validates the circuit.
    pub fn finish(self) -> crate::Result<Netlist> {
        Ok(super::validate::validate(self)?)
    }

    /// Adds a port. The nets of an input must be driven by [`Cell::Input`].
    pub(crate) fn add_port(&mut self, port: Port) {
        self.outline.ports.push(port);
    }

    /// Adds a memory. The nets of its `read_data` must be driven by [`Cell::MemoryRead`].
    pub(crate) fn add_memory(&mut self, memory: Memory) {
        self.outline.memories.push(memory);
    }

    /// A net that is high while `control` acts.
    pub(crate) fn active(&mut self, control: Control) -> Net {
        if control.level { control.net } else { self.not(control.net) }
    }

    /// `control`, acting only while `when` is high.
    pub(crate) fn gated(&mut self, control: Control, when: Net) -> Control {
        let acts = self.active(control);
        self.and(acts, when).into()
    }

    pub(crate) fn add_property(&mut self, property: Property) {
        self.outline.properties.push(property);
    }

    pub(crate) fn memories(&self) -> &[Memory] {
        &self.outline.memories
    }

    pub(crate) fn memories_mut(&mut self) -> &mut Vec<Memory> {
        &mut self.outline.memories
    }

    pub(crate) fn properties(&self) -> &[Property] {
        &self.outline.properties
    }

    pub(crate) fn properties_mut(&mut self) -> &mut Vec<Property> {
        &mut self.outline.properties
    }

    /// Adds a net, with or without its driver and its name.
    pub(crate) fn push(&mut self, cell: Option<Cell>, name: Option<&str>) -> Net {
        self.slots.push(Slot { cell, name: name.map(Box::from) });
        Net::at(self.slots.len() - 1)
    }

    /// The driver that `net` has so far.
    pub(crate) fn cell(&self, net: Net) -> Option<&Cell> {
        self.slots.get(net.index())?.cell.as_ref()
    }

    pub(crate) fn net_name(&self, net: Net) -> Option<&str> {
        self.slots.get(net.index())?.name.as_deref()
    }

    pub(crate) fn cell_mut(&mut self, net: Net) -> Option<&mut Cell> {
        self.slots.get_mut(net.index())?.cell.as_mut()
    }

    /// Every net so far.
    pub(crate) fn nets(&self) -> impl ExactSizeIterator<Item = Net> + use<> {
        (0..self.slots.len()).map(Net::at)
    }

    pub(crate) fn ports(&self) -> &[Port] {
        &self.outline.ports
    }

    pub(crate) fn ports_mut(&mut self) -> &mut Vec<Port> {
        &mut self.outline.ports
    }

    pub(crate) fn attribute(&self, net: Net) -> Option<Attribute> {
        self.outline.attributes.get(&net).copied()
    }

    pub(crate) fn label(&self, net: Net) -> String {
        super::graph::label(net, self.net_name(net))
    }

    fn fail(&mut self, fault: NetlistError) {
        self.fault.get_or_insert(fault);
    }
}
