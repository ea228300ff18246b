//! What the two-clock blocks must do, for every order of their clocks' edges.
//!
//! A step pulses either clock, or both. The monitors see only the block's ports and the bits that
//! cross, and count in plain binary with a view of both clocks that no real circuit has.

mod fifo;
mod halts;
mod handshake;
mod ports;
mod protocol;
#[cfg(test)]
mod reset_tests;
mod sampling;
mod synchroniser;
#[cfg(test)]
mod tests;

use std::ops::RangeInclusive;

use super::claim::{Claim, Shape};
use super::model::Model;
use super::terms::Terms;
use super::{Arithmetic, Subject};
use crate::cdc::Structure;
use crate::circuits::Circuit;
use crate::error::Result;
use crate::netlist::Net;
pub(crate) use halts::Halts;
pub(super) use ports::with_plain_ports;
use protocol::Protocol;
pub(crate) use protocol::Timer;

/// The nets that a stimulus drives or reads. Each pair is the sender's and then the receiver's.
#[derive(Clone)]
pub(crate) struct CrossingMonitor {
    pub circuit: Circuit,
    pub clocks: [Net; 2],
    /// Inputs: the clock pulses in this step.
    pub pulses: [Net; 2],
    /// Inputs: a reset begins, or goes on.
    pub resets: Option<[Net; 2]>,
    /// Inputs: a side wants to move.
    pub requests: [Option<Net>; 2],
    /// An input: while it is high, the monitor times each lull in the traffic.
    pub times_lulls: Net,
    /// Low from when a reset begins until it has lasted long enough.
    pub is_live: Net,
    /// A flip-flop that is high from when the block has begun to work until the next reset.
    pub is_running: Option<Net>,
    /// Flip-flops that are high from when a side's reset has fallen until the next reset.
    pub has_left_reset: Option<[Net; 2]>,
    /// The reset's comes first, and the lulls' after that of waking.
    pub timers: Vec<Timer>,
    /// For a FIFO, the words written and those read, each as a slot and then a bit for the lap. For
    /// a synchroniser, its count.
    pub counts: Vec<Vec<Net>>,
    /// The rounds of reset that a run begins with.
    pub reset_rounds: usize,
    /// The rounds after a reset in which it need not work yet.
    pub wake_rounds: usize,
    /// The edges within which an output must catch up.
    pub latency: usize,
    /// The monitor's flip-flops, each with a net of the subject's that it belongs beside.
    pub companions: Vec<(Net, Net)>,
    /// For each edge that a synchroniser's count takes to cross.
    pub arrivals: Vec<Arrival>,
    /// With `halts`, flip-flops that hold a synchroniser's count as it was in the last step.
    pub last_count: Vec<Net>,
    pub queue: Option<Queue>,
    /// If either side may be reset alone.
    pub halts: Option<Halts>,
    /// Faults that the state alone shows.
    pub never: Vec<Net>,
}

/// The monitor's flip-flops for one of those edges.
#[derive(Clone)]
pub(crate) struct Arrival {
    /// The count that should have come this far.
    pub count: Vec<Net>,
    /// High once the receiver has been out of reset for long enough for that.
    pub is_due: Net,
}

/// A FIFO monitor's copy of the words.
#[derive(Clone)]
pub(crate) struct Queue {
    /// Its place among the model's memories.
    pub memory: usize,
    pub capacity: RangeInclusive<usize>,
    /// High while the FIFO holds all that it must have room for.
    pub is_filled: Net,
    /// A constant 1. While it is made low, the oldest word is not compared.
    pub is_compared: Net,
}

/// What a role's own monitor comes to.
struct Watched {
    statement: &'static str,
    /// High in a step that completes a transfer.
    works: Net,
    /// High while a side lets a word move, or shows a count other than 0.
    takes_part: [Net; 2],
    requests: [Option<Net>; 2],
    counts: Vec<Vec<Net>>,
    latency: usize,
    arrivals: Vec<Arrival>,
    last_count: Vec<Net>,
    queue: Option<Queue>,
}

/// What a role's own monitor is built with.
struct Sides<'a> {
    model: &'a mut Model,
    protocol: &'a Protocol,
    clocks: [Net; 2],
    companions: Vec<(Net, Net)>,
    never: Vec<Net>,
    /// Whether the block is known to fail for being meant to be used in another way.
    has_other_interface: bool,
}

/// Whether the port of this name is on the receiving side.
pub(super) fn is_receivers(port: &str) -> bool {
    port.starts_with("rd_") || port.starts_with("dst_") || port.ends_with("empty")
}

pub(super) fn claim(
    mut model: Model,
    subject: &Subject,
    structure: &Structure,
    terms: Terms,
) -> Result<Claim> {
    let Subject { circuit, contract, .. } = subject;
    let link = circuit.link().expect("it has two clocks");
    let clocks = link.sides.map(|side| model.input(&format!("{side}_clk"))[0]);
    let choices = clocks.map(|clock| model.pulse_of(clock));
    let halts = link.interlock().map(|it| Halts::find(&mut model, structure, &it)).transpose()?;
    let uncertainty = halts.is_none().then(|| sampling::disturb(&mut model, structure, clocks));
    let pulses = clocks.map(|clock| model.pulse_of(clock));
    let protocol = Protocol::new(&mut model, link, pulses, terms.reset_edges, contract, halts);
    let times_lulls = model.choice("times lulls");

    let mut sides = Sides {
        model: &mut model,
        protocol: &protocol,
        clocks,
        companions: Vec::new(),
        never: Vec::new(),
        has_other_interface: !subject.other_interface.is_empty(),
    };
    let watched = match circuit {
        Circuit::Fifo(fifo) => {
            fifo::watch(&mut sides, fifo, &contract.queueing, terms, times_lulls)?
        }
        Circuit::Synchroniser(sync) => {
            let is_close = uncertainty.as_ref().and_then(|it| it.is_close);
            synchroniser::watch(&mut sides, sync, contract.delays, terms.latency, is_close)?
        }
        _ => unreachable!("only these have two clocks"),
    };
    let Watched { statement, works, takes_part, .. } = watched;
    if let Some(uncertainty) = uncertainty {
        sampling::watch(&mut sides, structure, uncertainty);
    }

    let start = if protocol.resets.is_some() { "reset" } else { "power-up" };
    let mut statement = format!(
        "From {start}, for any order of the two clocks' edges and any resolution of a bit that \
         changes close to one, {statement}."
    );
    if matches!(circuit, Circuit::Fifo(fifo) if fifo.handshake) {
        statement += " Its handshake obeys AXI-Stream's rules.";
    }
    if link.is_async() {
        let what = "the receiver's outputs wait for an edge to show its reset";
        sides.model.forbid(what, protocol.is_reset[1], takes_part[1]);
    }
    if let Some(halts) = &protocol.halts {
        // A FIFO's queue already knows a word that comes again.
        let shows =
            if watched.queue.is_some() { sides.model.b.constant(false) } else { takes_part[1] };
        halts.watch(sides.model, &protocol, takes_part, shows, contract.wake.rounds);
        halts.disturb(&mut sides, structure);
        statement += &format!(
            " Either side may be reset alone at any moment: both then empty, nothing is made up \
             or repeated, and both work again within {} edges of each clock, in turn.",
            contract.wake.rounds
        );
    }
    let monitor = CrossingMonitor {
        circuit: circuit.clone(),
        clocks,
        pulses: choices,
        resets: protocol.resets,
        requests: watched.requests,
        times_lulls,
        is_live: protocol.is_live,
        is_running: protocol.is_running,
        has_left_reset: protocol.has_left_reset,
        timers: std::mem::take(&mut sides.model.timers),
        counts: watched.counts,
        reset_rounds: terms.reset_edges,
        wake_rounds: contract.wake.rounds,
        latency: watched.latency,
        companions: sides.companions,
        arrivals: watched.arrivals,
        last_count: watched.last_count,
        queue: watched.queue,
        halts: protocol.halts.clone(),
        never: sides.never,
    };
    model.finish(statement, Shape::Crossing(Box::new(monitor)), protocol.is_judged, works)
}

impl Sides<'_> {
    /// Drives `bus` with flip-flops that store at each edge of a side, and that reset clears.
    fn register(&mut self, side: usize, bus: &[Net], next: &[Net]) {
        self.register_until(None, side, bus, next);
    }

    /// The same, but any step in which `ends` is high clears them too.
    fn register_until(&mut self, ends: Option<Net>, side: usize, bus: &[Net], next: &[Net]) {
        let (model, is_live) = (&mut *self.model, self.protocol.is_live);
        let is_live = ends.map_or(is_live, |ends| model.b.without(&is_live, &ends));
        let next = model.b.select(&self.protocol.pulses[side], bus, next);
        let next: Vec<Net> = next.into_iter().map(|bit| model.b.and(bit, is_live)).collect();
        model.register(bus, &next);
        self.companions.extend(bus.iter().map(|&bit| (bit, self.clocks[side])));
    }

    /// `word` as it was at that side's last edge.
    fn delayed(&mut self, side: usize, name: &str, word: &[Net]) -> Vec<Net> {
        let bus = self.model.b.wire_bus(name, word.len());
        self.register(side, &bus, word);
        bus
    }
}
