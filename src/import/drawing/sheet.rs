//! One drawn circuit, in terms that both tools share.

use std::fmt::{self, Display};
use std::ops::{Add, Sub};

use crate::import::fault::{Fault, Parsed, Spot};
use crate::netlist::{Edge, FlipFlopKind, GateKind, Timing};
use crate::text::quoted;

/// The widest bus in either tool.
pub(super) const WIDEST: usize = 64;

pub(super) struct Sheet<'a> {
    pub spot: Spot,
    pub parts: Vec<Part<'a>>,
    pub wires: Vec<[Point; 2]>,
    /// Whether a pin or a wire's end joins a wire anywhere along it, and not just at its ends.
    pub joins_along_wires: bool,
    pub warnings: Vec<Fault>,
}

/// `y` grows downwards. The order is that of reading: top to bottom, then left to right.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Point {
    pub y: i64,
    pub x: i64,
}

/// A part as a message names it.
#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    /// The tool's name for such a part.
    pub kind: &'a str,
    pub label: &'a str,
    pub at: Point,
    /// The circuit, where a file can hold several.
    pub circuit: Option<&'a str>,
    pub spot: Spot,
}

pub(super) struct Part<'a> {
    pub place: Place<'a>,
    /// For its port, its register or its instance. May be empty.
    pub name: String,
    pub behaviour: Behaviour,
    pub pins: Vec<Pin>,
}

#[derive(Clone, Copy)]
pub(super) struct Pin {
    pub role: Role,
    pub at: Point,
    /// Without one, it takes that of its wire.
    pub width: Option<usize>,
    pub is_inverted: bool,
    pub need: Need,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Data,
    Select,
    Clock,
    Carry,
    Enable,
    Set,
    Clear,
    Load,
    Down,
    Output,
    /// It neither drives nor reads.
    Passive,
}

/// What becomes of an input that nothing drives.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Need {
    Required,
    /// It is required if a wire or another pin touches it, and else optional.
    IfTouched,
    /// The part works as if it had no such pin.
    Optional,
    /// It is 0.
    Low,
    /// It is x, with a warning.
    Unknown,
}

/// What an output shows while it is not chosen. `None` is that it floats.
pub(super) type Idle = Option<u64>;

/// What a part does. Its outputs are listed in the order of its pins.
pub(super) enum Behaviour {
    Input,
    Output,
    /// An input that only the top circuit can have.
    Switch,
    /// A source of the one clock that ticks throughout the design.
    SharedClock,
    /// An output if the circuit has no other, or if a test names it.
    Lamp,
    /// An output only if a test names it.
    Watch,
    Constant(u64),
    /// A level for the bits that nothing else drives.
    Pull(bool),
    /// Joins the others of its name.
    Tunnel,
    /// By pin: the bits of the bus that it carries.
    Splitter(Vec<Vec<usize>>),
    /// Its pins are in the order of the circuit's own `Input` and `Output` parts.
    Subcircuit(String),
    Gate(GateKind),
    /// 1 if exactly one input is, or the inverse of that.
    ExactlyOne {
        inverts: bool,
    },
    Multiplexer {
        disabled: Idle,
    },
    /// A decoder, if it has no data input.
    Demultiplexer {
        unchosen: Idle,
        disabled: Idle,
    },
    BitSelector,
    /// The highest input that is 1, whether there is one, and whether it is enabled and there is none.
    PriorityEncoder {
        none: Idle,
        disabled: Idle,
    },
    /// The sum and the carry, or the difference and the borrow.
    Adder {
        subtracts: bool,
    },
    Negator,
    Multiplier {
        is_signed: bool,
    },
    /// Greater, equal and less.
    Comparator {
        is_signed: bool,
    },
    Shifter {
        is_left: bool,
        fill: Fill,
    },
    /// The new bits come from a second data input, if it has one.
    Extender(Fill),
    /// The words from address 0 on. The data inputs together are the address, lowest bit first.
    Table(Vec<u64>),
    /// The value, and then its inverse or a counter's carry.
    Register(Register),
}

/// What enters a word that is shifted or widened.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fill {
    Level(bool),
    Sign,
    /// The bits that left at the other end.
    Rotation,
}

pub(super) struct Register {
    pub next: Next,
    pub edge: Edge,
    pub power_up: u64,
    pub clear: Timing,
}

/// How a register finds its next value.
pub(super) enum Next {
    FlipFlop(FlipFlopKind),
    SetReset { holds_on_both: bool },
    Count(Counter),
}

pub(super) struct Counter {
    pub highest: u64,
    pub at_end: AtEnd,
    pub style: CounterStyle,
}

/// What a counter does at the last value in its direction.
#[derive(Clone, Copy)]
pub(super) enum AtEnd {
    Wrap,
    Stay,
    Continue,
    Load,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum CounterStyle {
    /// The carry needs the enable.
    Digital,
    /// Load and enable together count down.
    Logisim,
    Evolution,
}

impl Point {
    pub const ORIGIN: Self = Self::new(0, 0);

    pub const fn new(x: i64, y: i64) -> Self {
        Self { x, y }
    }

    /// Each coordinate fits in 32 bits, so that no sum of them overflows.
    pub fn parse(x: &str, y: &str, spot: Spot) -> Parsed<Self> {
        let coordinate = |text: &str| match text.trim().parse::<i32>() {
            Ok(value) => Ok(i64::from(value)),
            Err(_) => Err(Fault::new(spot, format!("{} is not a coordinate", quoted(text)))),
        };
        Ok(Self::new(coordinate(x)?, coordinate(y)?))
    }

    /// Turned anticlockwise about the origin.
    pub fn turned(self, quarters: usize) -> Self {
        (0..quarters % 4).fold(self, |Self { x, y }, _| Self::new(y, -x))
    }
}

impl Add for Point {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self::new(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self::new(self.x - other.x, self.y - other.y)
    }
}

impl Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({}, {})", self.x, self.y)
    }
}

impl Place<'_> {
    /// A sentence with this part as its subject.
    pub fn fault(&self, predicate: impl Display) -> Fault {
        Fault::new(self.spot, format!("{self} {predicate}"))
    }

    pub fn unmodelled(&self) -> Fault {
        self.fault("is a part that graysmith does not model")
    }

    pub fn tri_state(&self) -> Fault {
        self.fault("can leave its output floating, and tri-states are not modelled")
    }

    pub fn latch(&self) -> Fault {
        self.fault("is a latch, and only edge-triggered flip-flops are modelled")
    }
}

impl Display for Place<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {}", quoted(self.kind))?;
        if !self.label.is_empty() {
            write!(f, " labelled {}", quoted(self.label))?;
        }
        write!(f, " at {}", self.at)?;
        self.circuit.iter().try_for_each(|circuit| write!(f, " in {}", quoted(circuit)))
    }
}

impl<'a> Part<'a> {
    /// `pins` are placed about the part's own position.
    pub fn new(place: Place<'a>, behaviour: Behaviour, mut pins: Vec<Pin>) -> Self {
        pins.iter_mut().for_each(|pin| pin.at = pin.at + place.at);
        Self { place, name: place.label.to_owned(), behaviour, pins }
    }

    /// One of several ports that a part has, told from the others by `suffix`.
    pub fn suffixed(self, suffix: impl Display) -> Self {
        let joint = if self.name.is_empty() { "" } else { "_" };
        Self { name: format!("{}{joint}{suffix}", self.name), ..self }
    }

    /// The bits on its pins and in its table.
    pub fn size(&self) -> usize {
        let width = |pin: &Pin| pin.width.unwrap_or(1);
        let words = if let Behaviour::Table(words) = &self.behaviour { words.len() } else { 0 };
        self.pins.iter().map(width).sum::<usize>() + words * self.pins.last().map_or(0, width)
    }
}

/// The lamps of a seven-segment display, with `pins` for the segments a to g and the point.
pub(super) fn segments<'a>(place: Place<'a>, pins: [Point; 8]) -> Vec<Part<'a>> {
    let lamp = |(name, at)| {
        Part::new(place, Behaviour::Lamp, vec![Pin::new(Role::Data, at, 1)]).suffixed(name)
    };
    ["a", "b", "c", "d", "e", "f", "g", "dp"].into_iter().zip(pins).map(lamp).collect()
}

impl Pin {
    pub fn new(role: Role, at: Point, width: usize) -> Self {
        Self { width: Some(width), ..Self::of_any_width(role, at) }
    }

    pub fn of_any_width(role: Role, at: Point) -> Self {
        Self { role, at, width: None, is_inverted: false, need: Need::Required }
    }

    pub fn optional(self) -> Self {
        Self { need: Need::Optional, ..self }
    }
}

impl Role {
    pub fn noun(self) -> &'static str {
        match self {
            Self::Data => "input",
            Self::Select => "select input",
            Self::Clock => "clock input",
            Self::Carry => "carry input",
            Self::Enable => "enable input",
            Self::Set => "set input",
            Self::Clear => "clear input",
            Self::Load => "load input",
            Self::Down => "direction input",
            Self::Output => "output",
            Self::Passive => "pin",
        }
    }
}
