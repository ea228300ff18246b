//! Timing constraints for the crossings in a netlist, under the names that its HDL gives them.
//!
//! Each dialect bounds every crossing by the shorter of its two clocks' periods.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;

use askama::Template;

use super::Hdl;
use super::header::Header;
use super::interface::Interface;
use super::signals::{Signal, Signals};
use super::syntax::Syntax;
use crate::cdc::{Account, Crossing, Rules, Structure};
use crate::circuits::DEFAULT_SYNC_STAGES;
use crate::error::{Error, Result};
use crate::netlist::{Cell, Net, Netlist};

#[derive(Clone, Copy)]
pub(crate) enum Dialect {
    /// AMD's XDC.
    Vivado,
    /// SDC with Intel's extensions.
    Quartus,
    /// SDC for standard cells.
    Standard,
}

struct View {
    header: Header,
    module: String,
    clocks: Vec<String>,
    crossings: Vec<CrossingView>,
    clock_pairs: Vec<ClockPair>,
}

/// It displays as `from (clock) to receiver (clock)`.
struct CrossingView {
    launch: String,
    capture: String,
    /// Empty if it starts at a memory.
    senders: Vec<Register>,
    memory: Option<String>,
    /// Empty if it ends at an output or at a memory's port.
    receivers: Vec<Register>,
    output: Option<String>,
    is_word: bool,
    is_synchroniser: bool,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Register {
    name: String,
    is_vector: bool,
}

/// Two clocks, with a crossing from the first to the second.
struct ClockPair {
    launch: String,
    capture: String,
    /// Where such crossings leave the module.
    outputs: Vec<String>,
}

#[derive(Template)]
#[template(path = "hdl/constraints.xdc", escape = "none")]
struct Vivado<'a> {
    v: &'a View,
}

#[derive(Template)]
#[template(path = "hdl/constraints_quartus.sdc", escape = "none")]
struct Quartus<'a> {
    v: &'a View,
}

#[derive(Template)]
#[template(path = "hdl/constraints.sdc", escape = "none")]
struct Standard<'a> {
    v: &'a View,
}

pub(crate) fn render(netlist: &Netlist, dialect: Dialect, options: &Hdl) -> Result<String> {
    let structure =
        Structure::new(netlist, &Rules { stages: DEFAULT_SYNC_STAGES, ..Rules::default() })?;
    if !structure.is_sound() {
        return Err(Error::invalid(format!(
            "no constraint can make these crossings safe:{structure}"
        )));
    } else if structure.crossings.is_empty() {
        return Err(Error::invalid(
            "nothing crosses clock domains here, so there is nothing to constrain",
        ));
    }
    let interface = Interface::new(netlist, options)?;
    let names = HdlNames::new(netlist, &interface, options);
    let crossings: Vec<_> = structure.crossings.iter().map(|it| names.crossing(it)).collect();
    let clock_pairs = clock_pairs(&crossings);
    let is_used = |clock: &String| {
        clock_pairs.iter().any(|pair| [&pair.launch, &pair.capture].contains(&clock))
    };
    let clocks = netlist.clock_nets().map(|net| names.signal(net).name.clone());
    let v = &View {
        header: header(&interface.module, dialect, options),
        module: interface.module.clone(),
        clocks: clocks.filter(is_used).collect(),
        crossings,
        clock_pairs,
    };
    let text = match dialect {
        Dialect::Vivado => Vivado { v }.render()?,
        Dialect::Quartus => Quartus { v }.render()?,
        Dialect::Standard => Standard { v }.render()?,
    };
    Ok(text.lines().map(|line| format!("{}\n", line.trim_end())).collect())
}

fn header(module: &str, dialect: Dialect, options: &Hdl) -> Header {
    let standing = match dialect {
        Dialect::Standard => "Only OpenSTA has run them",
        _ => "They follow the vendor's manuals, but no vendor tool has run them",
    };
    let mut header = Header::default();
    header.paragraph(&format!(
        "Timing constraints for the clock crossings of {module}: each bit must arrive within the \
         shorter of the two periods. {standing}: check your tool's reports. A false path or an \
         asynchronous clock group over the same paths can override them."
    ));
    header.origin(options);
    header
}

fn clock_pairs(crossings: &[CrossingView]) -> Vec<ClockPair> {
    let mut pairs: BTreeMap<_, BTreeSet<String>> = BTreeMap::new();
    for it in crossings {
        pairs.entry((it.launch.clone(), it.capture.clone())).or_default().extend(it.output.clone());
    }
    let pair = |((launch, capture), outputs)| ClockPair {
        launch,
        capture,
        outputs: Vec::from_iter(outputs),
    };
    pairs.into_iter().map(pair).collect()
}

/// What the HDL calls the parts of a netlist.
struct HdlNames<'a> {
    netlist: &'a Netlist,
    interface: &'a Interface<'a>,
    signals: Signals<'a>,
    memories: Vec<String>,
}

impl<'a> HdlNames<'a> {
    fn new(netlist: &'a Netlist, interface: &'a Interface, options: &Hdl) -> Self {
        let mut signals = Signals::new(netlist, interface, Syntax(options.language), options.style);
        let memories = netlist.memories().iter();
        let memories = memories.map(|it| signals.names.take(&it.name, "ram")).collect();
        Self { netlist, interface, signals, memories }
    }

    fn signal(&self, net: Net) -> &Signal {
        &self.signals.all[self.signals.place(net).expect("a register or a port").signal]
    }

    fn registers(&self, nets: &[Net]) -> Vec<Register> {
        let signals = nets.iter().map(|&net| self.signal(net));
        let all =
            signals.map(|it| Register { name: it.name.clone(), is_vector: it.range.is_some() });
        all.collect::<BTreeSet<_>>().into_iter().collect()
    }

    fn crossing(&self, crossing: &Crossing) -> CrossingView {
        let (netlist, sender) = (self.netlist, crossing.senders[0]);
        // A registered read port stands in its crossing as the sender, though it is what receives.
        let is_read_port =
            *netlist.cell(sender) == Cell::MemoryRead && crossing.account == Account::MemoryRead;
        let memory = (netlist.memories().iter())
            .position(|it| it.outputs().any(|net| net == sender))
            .filter(|_| is_read_port || *netlist.cell(sender) != Cell::MemoryRead);
        let receivers = match crossing.account {
            _ if is_read_port => crossing.senders.clone(),
            Account::ResetSynchroniser => reset_by(netlist, crossing),
            _ => crossing.receivers.clone(),
        };
        let output = (self.interface.ports.iter()).find(|it| {
            receivers.is_empty() && it.port.name.escape_debug().to_string() == crossing.to
        });
        let [launch, capture] = crossing.clocks.map(|clock| self.signal(clock).name.clone());
        CrossingView {
            launch,
            capture,
            senders: if memory.is_some() { Vec::new() } else { self.registers(&crossing.senders) },
            memory: memory.map(|at| self.memories[at].clone()),
            receivers: self.registers(&receivers),
            output: output.map(|it| it.name.clone()),
            is_word: crossing.senders.len() > 1,
            is_synchroniser: crossing.account == Account::Synchroniser,
        }
    }
}

/// A reset synchroniser's sender reaches every stage, and not just the first.
fn reset_by(netlist: &Netlist, crossing: &Crossing) -> Vec<Net> {
    let stages = netlist.flip_flops().filter(|(_, cell)| {
        let pins = cell.async_resets().map(|reset| reset.control.net);
        cell.clock == crossing.clocks[1]
            && netlist.leaves(pins).iter().any(|net| crossing.senders.contains(net))
    });
    stages.map(|(net, _)| net).collect()
}

impl fmt::Display for CrossingView {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let end = |registers: &[Register], other: &Option<String>| match registers {
            [] => other.clone().unwrap_or_else(|| "a memory".to_owned()),
            [only] => only.name.clone(),
            [first, rest @ ..] => format!("{} and {} more", first.name, rest.len()),
        };
        let (from, to) = (end(&self.senders, &self.memory), end(&self.receivers, &self.output));
        write!(f, "{from} ({}) to {to} ({})", self.launch, self.capture)
    }
}
