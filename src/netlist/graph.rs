//! The finished netlist.
//!
//! It is a petgraph graph with a node for each net. An edge runs from a net to each cell whose
//! output follows it with no clock edge, so the graph is acyclic even when the circuit has feedback.

use std::collections::BTreeMap;

use petgraph::graph::DiGraph;
use rustc_hash::FxHashMap;

use super::{Attribute, Cell, Direction, FlipFlop, Lookup, Memory, Net, Port, Property};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Node {
    pub cell: Cell,
    pub name: Option<Box<str>>,
}

/// What a netlist and its builder both hold besides cells.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Outline {
    pub name: String,
    pub notes: Vec<String>,
    pub ports: Vec<Port>,
    pub memories: Vec<Memory>,
    pub properties: Vec<Property>,
    pub attributes: BTreeMap<Net, Attribute>,
}

/// A valid circuit: every net has one driver, and every loop passes through a flip-flop.
#[derive(Clone, Debug)]
pub struct Netlist {
    pub(super) outline: Outline,
    pub(super) graph: DiGraph<Node, ()>,
    pub(super) order: Vec<Net>,
    pub(super) clocks: Vec<Net>,
    pub(super) lookups: FxHashMap<Net, Lookup>,
}

impl Netlist {
    /// The circuit's name, which is the default module name.
    pub fn name(&self) -> &str {
        &self.outline.name
    }

    /// Paragraphs about the circuit, for the header of its HDL.
    pub fn notes(&self) -> &[String] {
        &self.outline.notes
    }

    /// Every port, in the order of declaration.
    pub fn ports(&self) -> &[Port] {
        &self.outline.ports
    }

    /// The input ports other than clocks.
    pub fn inputs(&self) -> impl Iterator<Item = &Port> + Clone {
        self.ports()
            .iter()
            .filter(|port| port.direction == Direction::Input && !self.is_clock(port))
    }

    /// The output ports.
    pub fn outputs(&self) -> impl Iterator<Item = &Port> + Clone {
        self.ports().iter().filter(|port| port.direction == Direction::Output)
    }

    /// The input ports that clock a flip-flop or a memory.
    pub fn clocks(&self) -> impl Iterator<Item = &Port> + Clone {
        self.ports().iter().filter(|port| self.is_clock(port))
    }

    /// Every net, in the order of creation.
    pub fn nets(&self) -> impl DoubleEndedIterator<Item = Net> + ExactSizeIterator + use<> {
        (0..self.graph.node_count()).map(Net::at)
    }

    /// The cell that drives `net`.
    ///
    /// # Panics
    /// If `net` is from a larger netlist.
    pub fn cell(&self, net: Net) -> &Cell {
        &self.graph[net.node()].cell
    }

    /// The name that `net` was given, if any. Names need not be unique.
    ///
    /// # Panics
    /// If `net` is from a larger netlist.
    pub fn net_name(&self, net: Net) -> Option<&str> {
        self.graph[net.node()].name.as_deref()
    }

    /// The synthesis attribute on `net`, if any.
    pub fn attribute(&self, net: Net) -> Option<Attribute> {
        self.outline.attributes.get(&net).copied()
    }

    /// Every flip-flop and its output, in the order of creation.
    pub fn flip_flops(&self) -> impl Iterator<Item = (Net, &FlipFlop)> {
        self.nets().filter_map(|net| match self.cell(net) {
            Cell::FlipFlop(flip_flop) => Some((net, &**flip_flop)),
            _ => None,
        })
    }

    /// Every memory.
    pub fn memories(&self) -> &[Memory] {
        &self.outline.memories
    }

    /// The flip-flop that drives `net`, if one does.
    pub(crate) fn flip_flop(&self, net: Net) -> Option<&FlipFlop> {
        match self.cell(net) {
            Cell::FlipFlop(cell) => Some(cell),
            _ => None,
        }
    }

    pub(crate) fn flip_flop_named(&self, name: &str) -> Option<Net> {
        self.flip_flops().map(|it| it.0).find(|&net| self.net_name(net) == Some(name))
    }

    /// The design's own `assert` and `assume` statements.
    pub(crate) fn properties(&self) -> &[Property] {
        &self.outline.properties
    }

    /// Where `net`, which must be a [`Cell::MemoryLookup`], reads.
    pub(crate) fn lookup(&self, net: Net) -> Lookup {
        self.lookups[&net]
    }

    /// Every net that is an `x`.
    pub(crate) fn undefined_nets(&self) -> impl Iterator<Item = Net> {
        self.nets().filter(|&net| *self.cell(net) == Cell::Undefined)
    }

    pub(crate) fn renamed(mut self, name: &str) -> Self {
        self.outline.name = name.to_owned();
        self
    }

    pub(crate) fn net_count(&self) -> usize {
        self.graph.node_count()
    }

    /// Every net, each after the nets that it follows combinationally.
    pub(crate) fn order(&self) -> &[Net] {
        &self.order
    }

    /// The cells whose output follows `net` combinationally, once for each pin.
    pub(crate) fn fanout(&self, net: Net) -> impl Iterator<Item = Net> {
        self.graph.neighbors(net.node()).map(|node| Net::at(node.index()))
    }

    /// A net's name for a message or a picture.
    pub(crate) fn label(&self, net: Net) -> String {
        label(net, self.net_name(net))
    }

    pub(crate) fn is_clock(&self, port: &Port) -> bool {
        port.direction == Direction::Input && self.clocks.binary_search(&port.nets[0]).is_ok()
    }

    pub(crate) fn is_sequential(&self) -> bool {
        !self.clocks.is_empty()
    }

    /// The input or clock of this name.
    pub(crate) fn input(&self, name: &str) -> Option<&Port> {
        self.ports().iter().find(|port| port.direction == Direction::Input && port.name == name)
    }

    pub(crate) fn output(&self, name: &str) -> Option<&Port> {
        self.outputs().find(|port| port.name == name)
    }

    /// The net of each of [`clocks`](Self::clocks).
    pub(crate) fn clock_nets(&self) -> impl Iterator<Item = Net> {
        self.clocks().map(|port| port.nets[0])
    }

    /// The bits of [`inputs`](Self::inputs), port by port.
    pub(crate) fn input_nets(&self) -> impl Iterator<Item = Net> {
        self.inputs().flat_map(|port| port.nets.iter().copied())
    }

    /// The bits of [`outputs`](Self::outputs), port by port.
    pub(crate) fn output_nets(&self) -> impl Iterator<Item = Net> {
        self.outputs().flat_map(|port| port.nets.iter().copied())
    }

    /// The net that `net` is a copy of, looking through buffers.
    pub(crate) fn through_buffers(&self, mut net: Net) -> Net {
        while let Cell::Gate(gate) = self.cell(net)
            && gate.kind() == super::GateKind::Buf
        {
            net = gate.inputs()[0];
        }
        net
    }
}

pub(super) fn label(net: Net, name: Option<&str>) -> String {
    name.map_or_else(|| format!("n{}", net.index()), str::to_owned)
}

/// Equal net for net, names included.
impl PartialEq for Netlist {
    fn eq(&self, other: &Self) -> bool {
        self.outline == other.outline && self.graph.node_weights().eq(other.graph.node_weights())
    }
}

impl Eq for Netlist {}
