//! Nets, and the cells that drive them.

use std::fmt;

use petgraph::graph::NodeIndex;
use smallvec::SmallVec;

/// One wire. It also names the one cell that drives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Net(u32);

impl Net {
    /// The net's place in its netlist, from 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn at(index: usize) -> Self {
        Self(index as u32)
    }

    pub(super) fn node(self) -> NodeIndex {
        NodeIndex::new(self.index())
    }
}

/// What drives a net.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cell {
    /// A bit of an input port.
    Input,
    /// A fixed value.
    Const(bool),
    /// A combinational gate.
    Gate(Gate),
    /// An edge-triggered flip-flop.
    FlipFlop(Box<FlipFlop>),
    /// A bit of a [`Memory`]'s registered read port.
    MemoryRead,
}

/// The function of a gate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum GateKind {
    /// 1 if every input is 1.
    And,
    /// 1 if any input is 1.
    Or,
    /// 1 if an odd number of inputs are 1.
    Xor,
    /// The inverse of `And`.
    Nand,
    /// The inverse of `Or`.
    Nor,
    /// The inverse of `Xor`.
    Xnor,
    /// The inverse of its one input.
    Not,
    /// A copy of its one input.
    Buf,
    /// Takes `[select, if_low, if_high]`.
    Mux,
}

impl GateKind {
    pub(crate) const ALL: [Self; 9] = {
        use GateKind::*;
        [And, Or, Xor, Nand, Nor, Xnor, Not, Buf, Mux]
    };

    /// The name in lower case, such as `nand`.
    pub fn name(self) -> &'static str {
        ["and", "or", "xor", "nand", "nor", "xnor", "not", "buf", "mux"][self as usize]
    }

    /// Whether the symbol has a bubble on its output.
    pub(crate) fn inverts(self) -> bool {
        matches!(self, Self::Nand | Self::Nor | Self::Xnor | Self::Not)
    }

    pub(crate) fn accepts(self, inputs: usize) -> bool {
        match self {
            Self::Not | Self::Buf => inputs == 1,
            Self::Mux => inputs == 3,
            _ => inputs >= 1,
        }
    }
}

impl fmt::Display for GateKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A combinational gate. AND, OR, XOR and their inversions take one input or more.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Gate {
    kind: GateKind,
    inputs: SmallVec<[Net; 4]>,
}

impl Gate {
    /// A gate of `kind` that reads `inputs`.
    pub fn new(kind: GateKind, inputs: &[Net]) -> Self {
        Self { kind, inputs: inputs.into() }
    }

    /// Its function.
    pub fn kind(&self) -> GateKind {
        self.kind
    }

    /// Its operands, in order.
    pub fn inputs(&self) -> &[Net] {
        &self.inputs
    }
}

/// The clock edge on which a flip-flop samples.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Edge {
    /// From 0 to 1.
    Rising,
    /// From 1 to 0.
    Falling,
}

/// A control signal and the level at which it acts. A bare [`Net`] converts to active high.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Control {
    /// The signal.
    pub net: Net,
    /// The value at which it acts.
    pub level: bool,
}

impl Control {
    /// Acts while `net` is 0.
    pub fn low(net: Net) -> Self {
        Self { net, level: false }
    }
}

impl From<Net> for Control {
    fn from(net: Net) -> Self {
        Self { net, level: true }
    }
}

/// When a reset acts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Timing {
    /// At once: the output shows the reset value in the same cycle.
    Async,
    /// At the clock edge.
    Sync,
}

/// A signal that forces a flip-flop to a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Reset {
    /// The signal.
    pub control: Control,
    /// When it acts.
    pub timing: Timing,
    /// The value that it forces.
    pub value: bool,
}

/// An edge-triggered flip-flop. A reset wins over the enable.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FlipFlop {
    /// The value to store.
    pub data: Net,
    /// A one-bit input port that is used as nothing but a clock.
    pub clock: Net,
    /// The edge of the clock that stores.
    pub edge: Edge,
    /// Without one, every edge stores.
    pub enable: Option<Control>,
    /// In order of priority, the asynchronous ones first.
    pub resets: Vec<Reset>,
    /// The value before any clock or reset, which the HDL then states.
    pub power_up: Option<bool>,
}

impl FlipFlop {
    /// Stores `data` on every rising edge of `clock`.
    pub fn new(clock: Net, data: Net) -> Self {
        Self { data, clock, edge: Edge::Rising, enable: None, resets: Vec::new(), power_up: None }
    }

    /// Stores on this edge instead.
    pub fn on(mut self, edge: Edge) -> Self {
        self.edge = edge;
        self
    }

    /// Stores only while `enable` acts.
    pub fn with_enable(mut self, enable: impl Into<Control>) -> Self {
        self.enable = Some(enable.into());
        self
    }

    /// Adds a reset, below the earlier ones of the same timing.
    pub fn with_reset(mut self, timing: Timing, control: impl Into<Control>, value: bool) -> Self {
        self.resets.push(Reset { control: control.into(), timing, value });
        self.resets.sort_by_key(|reset| reset.timing);
        self
    }

    /// Gives it a power-up value.
    pub fn with_power_up(mut self, value: bool) -> Self {
        self.power_up = Some(value);
        self
    }

    /// Where a simulation starts: the power-up value, else the reset value, else 0.
    pub fn start_value(&self) -> bool {
        self.power_up.or(self.resets.first().map(|reset| reset.value)).unwrap_or(false)
    }

    pub(crate) fn async_resets(&self) -> impl DoubleEndedIterator<Item = &Reset> {
        self.resets.iter().filter(|reset| reset.timing == Timing::Async)
    }

    /// Every net that it reads, apart from its clock.
    pub(crate) fn operands(&self) -> impl Iterator<Item = Net> + '_ {
        let controls = self.enable.into_iter().chain(self.resets.iter().map(|reset| reset.control));
        std::iter::once(self.data).chain(controls.map(|control| control.net))
    }
}

/// Storage with one write port and one registered read port, each on the rising edge of its clock.
///
/// A read at the edge of a write to the same address gives the old word. In simulation the words
/// start at 0, a write past the depth does nothing and a read there gives 0. The HDL leaves these
/// three open, so a circuit must not rely on them.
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
    /// The clock of the read port.
    pub read_clock: Net,
    /// Where to read.
    pub read_address: Vec<Net>,
    /// The nets that show the word read at the last edge.
    pub read_data: Vec<Net>,
}

impl Memory {
    /// Every net that it reads, apart from its clocks.
    pub(crate) fn operands(&self) -> impl Iterator<Item = Net> + '_ {
        let buses = [&self.write_address, &self.write_data, &self.read_address];
        buses.into_iter().flatten().copied().chain([self.write_enable])
    }

    pub(super) fn rewired(&self, map: impl Fn(Net) -> Net) -> Self {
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
        }
    }
}

/// A request to the synthesis tool, which the HDL spells in each vendor's way.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Attribute {
    /// The net must survive optimisation.
    Keep,
    /// The flip-flop is a stage of a clock-crossing synchroniser.
    Synchroniser,
}

impl Cell {
    /// The nets whose change reaches this cell's output with no clock edge.
    pub(crate) fn combinational_operands(&self) -> impl Iterator<Item = Net> + '_ {
        let (inputs, resets): (&[Net], &[Reset]) = match self {
            Self::Gate(gate) => (gate.inputs(), &[]),
            Self::FlipFlop(flip_flop) => (&[], &flip_flop.resets),
            _ => (&[], &[]),
        };
        let resets = resets.iter().filter(|reset| reset.timing == Timing::Async);
        inputs.iter().copied().chain(resets.map(|reset| reset.control.net))
    }

    /// Every net that this cell reads, apart from a clock.
    pub(crate) fn operands(&self) -> impl Iterator<Item = Net> + '_ {
        let (inputs, flip_flop): (&[Net], _) = match self {
            Self::Gate(gate) => (gate.inputs(), None),
            Self::FlipFlop(flip_flop) => (&[], Some(flip_flop)),
            _ => (&[], None),
        };
        inputs.iter().copied().chain(flip_flop.into_iter().flat_map(|cell| cell.operands()))
    }

    /// The same cell, reading other nets.
    pub(crate) fn rewired(&self, map: impl Fn(Net) -> Net) -> Self {
        let mut cell = self.clone();
        match &mut cell {
            Self::Gate(gate) => gate.inputs.iter_mut().for_each(|net| *net = map(*net)),
            Self::FlipFlop(flip_flop) => {
                let FlipFlop { data, clock, enable, resets, .. } = &mut **flip_flop;
                let controls = enable.iter_mut().chain(resets.iter_mut().map(|r| &mut r.control));
                for net in controls.map(|control| &mut control.net).chain([data, clock]) {
                    *net = map(*net);
                }
            }
            _ => {}
        }
        cell
    }
}

impl From<Gate> for Cell {
    fn from(gate: Gate) -> Self {
        Self::Gate(gate)
    }
}

impl From<FlipFlop> for Cell {
    fn from(flip_flop: FlipFlop) -> Self {
        Self::FlipFlop(Box::new(flip_flop))
    }
}
