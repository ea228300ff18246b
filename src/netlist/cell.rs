//! The cells that drive nets.

use smallvec::SmallVec;

use super::{FlipFlopKind, GateKind, Net};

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
    /// A bit of a [`Memory`](super::Memory)'s registered read port.
    MemoryRead,
    /// A bit of the word that a [`Memory`](super::Memory) holds at this address, with no clock edge
    /// in between. The address has its least significant bit first.
    MemoryLookup(Box<[Net]>),
    /// An `x`. A verdict holds for either value, anew in each cycle, and a simulation takes 0.
    Undefined,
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
    /// How it is drawn. `data` is the next value whatever the kind.
    pub(crate) kind: FlipFlopKind,
}

impl FlipFlop {
    /// Stores `data` on every rising edge of `clock`.
    pub fn new(clock: Net, data: Net) -> Self {
        let (edge, kind) = (Edge::Rising, FlipFlopKind::D);
        Self { data, clock, edge, enable: None, resets: Vec::new(), power_up: None, kind }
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
            Self::MemoryLookup(address) => (address, &[]),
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
            Self::MemoryLookup(address) => (address, None),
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
            Self::MemoryLookup(address) => address.iter_mut().for_each(|net| *net = map(*net)),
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
