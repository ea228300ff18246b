//! Yosys's gate-level cells, as its `simcells.v` defines them.
//!
//! A flip-flop's name spells its pins: `$_SDFFE_PN0P_` has a positive clock, a negative reset to 0,
//! and a positive enable.

use crate::import::draft::Draft;
use crate::import::fault::{Fault, Parsed, Spot};
use crate::netlist::{Cell, Control, Edge, FlipFlop, Gate, GateKind, Net, Timing};
use crate::text::quoted;

pub(in crate::import) enum CellKind<'a> {
    /// A gate on these pins.
    Plain(GateKind, &'static [&'static str]),
    /// A gate on `A` and the inverse of `B`.
    SecondInverted(GateKind),
    /// The first gate on `A` and `B`, and on `C` and `D` if there are four pins, into the second.
    TwoLevel(GateKind, GateKind, usize),
    InvertedMux,
    /// A multiplexer with this many select pins.
    MuxTree(usize),
    /// A flip-flop on the global clock.
    Unclocked,
    /// For each pin in the first text, the second has its polarity. `V` stands for the reset value.
    FlipFlop(Family, &'static str, &'a str),
}

#[derive(Clone, Copy, PartialEq)]
pub(in crate::import) enum Family {
    Async,
    Sync,
    /// The reset acts only while the enable does.
    SyncWhenEnabled,
}

/// Cells that drive nothing and claim nothing.
pub(in crate::import) const ANNOTATIONS: [&str; 6] =
    ["$scopeinfo", "$print", "$cover", "$specify2", "$specify3", "$specrule"];

const FLIP_FLOPS: [(&str, &str, Family); 11] = [
    ("DFF", "C", Family::Async),
    ("DFF", "CRV", Family::Async),
    ("DFFE", "CE", Family::Async),
    ("DFFE", "CRVE", Family::Async),
    ("DFFSR", "CSR", Family::Async),
    ("DFFSRE", "CSRE", Family::Async),
    ("ALDFF", "CL", Family::Async),
    ("ALDFFE", "CLE", Family::Async),
    ("SDFF", "CRV", Family::Sync),
    ("SDFFE", "CRVE", Family::Sync),
    ("SDFFCE", "CRVE", Family::SyncWhenEnabled),
];

impl<'a> CellKind<'a> {
    pub fn parse(name: &'a str) -> Option<Self> {
        use GateKind::*;
        let pair = |kind| Self::Plain(kind, &["A", "B"]);
        Some(match name.strip_prefix("$_")?.strip_suffix('_')? {
            "BUF" => Self::Plain(Buf, &["A"]),
            "NOT" => Self::Plain(Not, &["A"]),
            "AND" => pair(And),
            "NAND" => pair(Nand),
            "OR" => pair(Or),
            "NOR" => pair(Nor),
            "XOR" => pair(Xor),
            "XNOR" => pair(Xnor),
            "ANDNOT" => Self::SecondInverted(And),
            "ORNOT" => Self::SecondInverted(Or),
            "AOI3" => Self::TwoLevel(And, Nor, 3),
            "AOI4" => Self::TwoLevel(And, Nor, 4),
            "OAI3" => Self::TwoLevel(Or, Nand, 3),
            "OAI4" => Self::TwoLevel(Or, Nand, 4),
            "MUX" => Self::Plain(Mux, &["S", "A", "B"]),
            "NMUX" => Self::InvertedMux,
            "MUX4" => Self::MuxTree(2),
            "MUX8" => Self::MuxTree(3),
            "MUX16" => Self::MuxTree(4),
            "FF" => Self::Unclocked,
            other => {
                let (stem, code) = other.split_once('_')?;
                let allowed = |(pin, letter)| if pin == 'V' { "01" } else { "NP" }.contains(letter);
                let &(_, pins, family) = FLIP_FLOPS.iter().find(|&&(name, pins, _)| {
                    name == stem
                        && pins.len() == code.len()
                        && pins.chars().zip(code.chars()).all(allowed as fn((char, char)) -> bool)
                })?;
                Self::FlipFlop(family, pins, code)
            }
        })
    }

    /// The name of its output pin.
    pub fn output(&self) -> &'static str {
        if matches!(self, Self::FlipFlop(..) | Self::Unclocked) { "Q" } else { "Y" }
    }
}

/// Why a cell of Yosys's own that is no [`CellKind`] cannot be read.
pub(in crate::import) fn unmodelled(name: &str) -> Option<String> {
    let bare = name.strip_prefix('$')?.trim_start_matches('_').to_ascii_lowercase();
    let why = if bare.contains("dlatch") || bare == "sr" || bare.starts_with("sr_") {
        "is a level-sensitive latch, which is not modelled: is a signal left unassigned in some \
         branch?"
    } else if bare.starts_with("tribuf") || bare.starts_with("tbuf") {
        "is a tri-state driver, which is not modelled"
    } else if ["anyseq", "anyconst", "anyinit", "allseq", "allconst", "initstate"].contains(&&*bare)
    {
        "is a value for a formal tool to choose, which is not modelled: use an input or a register"
    } else if ["live", "fair", "check"].contains(&&*bare) {
        "is a kind of assertion that is not read from this format"
    } else if bare.starts_with("mem") {
        "is a part of a memory: have Yosys run `memory_collect` before it writes the file"
    } else if bare == "pow" {
        "is a power, which Yosys cannot lower: give the Verilog itself"
    } else if name.starts_with("$_") || name.starts_with("$paramod") {
        return None;
    } else {
        "is a word-level cell: lower it with \
         yosys -p 'read_json IN.json; memory -nomap; techmap; opt_clean; write_json OUT.json'"
    };
    Some(format!("{} {why}", quoted(name)))
}

/// Adds a cell to `draft`. `power_up` is for a flip-flop.
pub(in crate::import) fn add(
    draft: &mut Draft,
    kind: &CellKind,
    pins: &[(&str, Net)],
    power_up: Option<bool>,
    spot: Spot,
) -> Parsed {
    let mut site = Site { draft, pins, spot };
    let mut cell = site.lower(kind)?;
    if let Cell::FlipFlop(flip_flop) = &mut cell {
        flip_flop.power_up = power_up;
    }
    let output = site.pin(kind.output())?;
    draft.drive(output, cell, spot)
}

/// Where a cell goes, and what is on its pins.
struct Site<'a> {
    draft: &'a mut Draft,
    pins: &'a [(&'a str, Net)],
    spot: Spot,
}

impl Site<'_> {
    fn pin(&self, name: &str) -> Parsed<Net> {
        let found = self.pins.iter().find(|(pin, _)| *pin == name).map(|&(_, net)| net);
        found.ok_or_else(|| {
            Fault::new(self.spot, format!("the cell needs one net on its pin {name}"))
        })
    }

    fn on(&self, kind: GateKind, pins: &[&str]) -> Parsed<Gate> {
        let inputs: Vec<Net> = pins.iter().map(|pin| self.pin(pin)).collect::<Parsed<_>>()?;
        Ok(Gate::new(kind, &inputs))
    }

    fn inner(&mut self, kind: GateKind, pins: &[&str]) -> Parsed<Net> {
        self.draft.add(self.on(kind, pins)?, self.spot)
    }

    fn lower(&mut self, kind: &CellKind) -> Parsed<Cell> {
        let gate = match *kind {
            CellKind::Plain(kind, pins) => self.on(kind, pins)?,
            CellKind::SecondInverted(kind) => {
                Gate::new(kind, &[self.pin("A")?, self.inner(GateKind::Not, &["B"])?])
            }
            CellKind::TwoLevel(first, second, pins) => {
                let left = self.inner(first, &["A", "B"])?;
                let right = if pins == 3 { self.pin("C") } else { self.inner(first, &["C", "D"]) };
                Gate::new(second, &[left, right?])
            }
            CellKind::InvertedMux => {
                Gate::new(GateKind::Not, &[self.inner(GateKind::Mux, &["S", "A", "B"])?])
            }
            CellKind::MuxTree(levels) => self.mux_tree(levels)?,
            CellKind::Unclocked => {
                let clock = self.draft.unnamed_clock(self.spot)?;
                return Ok(FlipFlop::new(clock, self.pin("D")?).into());
            }
            CellKind::FlipFlop(family, pins, code) => {
                return Ok(self.flip_flop(family, pins, code)?.into());
            }
        };
        Ok(gate.into())
    }

    fn mux_tree(&mut self, levels: usize) -> Parsed<Gate> {
        let pin = |site: &Self, letters: &str, at: usize| site.pin(&letters[at..=at]);
        let data = (0..1 << levels).map(|at| pin(self, "ABCDEFGHIJKLMNOP", at));
        let mut nets: Vec<Net> = data.collect::<Parsed<_>>()?;
        for level in 0..levels - 1 {
            let select = pin(self, "STUV", level)?;
            let mux =
                |two: &[Net]| self.draft.gate(GateKind::Mux, &[select, two[0], two[1]], self.spot);
            nets = nets.chunks(2).map(mux).collect::<Parsed<_>>()?;
        }
        Ok(Gate::new(GateKind::Mux, &[pin(self, "STUV", levels - 1)?, nets[0], nets[1]]))
    }

    fn flip_flop(&mut self, family: Family, pins: &str, code: &str) -> Parsed<FlipFlop> {
        let is_high = |pin: &str| pins.find(pin).map(|at| b"P1".contains(&code.as_bytes()[at]));
        let control = |pin: &str| {
            is_high(pin).map(|level| Ok(Control { net: self.pin(pin)?, level })).transpose()
        };
        let (enable, reset, set, load) =
            (control("E")?, control("R")?, control("S")?, control("L")?);
        let edge = if code.starts_with('P') { Edge::Rising } else { Edge::Falling };
        let mut flip_flop = FlipFlop::new(self.pin("C")?, self.pin("D")?).on(edge);
        flip_flop.enable = enable;
        if let Some(mut reset) = reset {
            if let (Family::SyncWhenEnabled, Some(enable)) = (family, enable) {
                reset = self.both(reset, enable)?;
            }
            let timing = if family == Family::Async { Timing::Async } else { Timing::Sync };
            flip_flop = flip_flop.with_reset(timing, reset, is_high("V") == Some(true));
        }
        if let Some(set) = set {
            flip_flop = flip_flop.with_reset(Timing::Async, set, true);
        }
        if let Some(load) = load {
            // A bit that its reset leaves out loads itself, so it only misses the edge.
            if self.pin("AD")? == self.pin("Q")? {
                let idle = Control { level: !load.level, ..load };
                flip_flop.enable = Some(enable.map_or(Ok(idle), |it| self.both(idle, it))?);
                return Ok(flip_flop);
            }
            for level in [false, true] {
                let loads_this = self.both(load, Control { net: self.pin("AD")?, level })?;
                flip_flop = flip_flop.with_reset(Timing::Async, loads_this, level);
            }
        }
        Ok(flip_flop)
    }

    /// A control that acts while two others do.
    fn both(&mut self, a: Control, b: Control) -> Parsed<Control> {
        let (draft, spot) = (&mut *self.draft, self.spot);
        let b =
            if a.level == b.level { b.net } else { draft.gate(GateKind::Not, &[b.net], spot)? };
        let kind = if a.level { GateKind::And } else { GateKind::Nor };
        Ok(draft.gate(kind, &[a.net, b], spot)?.into())
    }
}
