//! The faults that show only in the flat design: floating inputs, loops and misused clocks.
//!
//! A net has no name that the user would know, so each is traced to the part that made it.

use std::collections::{BTreeMap, BTreeSet};

use petgraph::Direction::{self as Way, Incoming, Outgoing};
use petgraph::algo::kosaraju_scc;
use petgraph::graph::DiGraph;
use rustc_hash::FxHashSet;

use super::sheet::{Behaviour, Part, Pin};
use crate::import::clocks::origins;
use crate::import::draft::Draft;
use crate::import::fault::{Fault, Parsed, Spot};
use crate::netlist::{Cell, Direction, GateKind, Net};
use crate::text::quoted;

const PARTS_SHOWN: usize = 6;

/// The parts of a design, by the spot that their nets carry.
#[derive(Default)]
pub(super) struct Legend(BTreeMap<Spot, Entry>);

struct Entry {
    description: String,
    is_gate: bool,
    /// Its pins that nothing drives.
    floating: Vec<String>,
}

impl Legend {
    pub fn enter(&mut self, part: &Part) {
        let is_gate = matches!(part.behaviour, Behaviour::Gate(_) | Behaviour::ExactlyOne { .. });
        let entry = Entry { description: part.place.to_string(), is_gate, floating: Vec::new() };
        self.0.entry(part.place.spot).or_insert(entry);
    }

    /// `bit` is given if the pin's other bits are driven.
    pub fn note_floating(&mut self, part: &Part, pin: &Pin, bit: Option<usize>) {
        let Some(entry) = self.0.get_mut(&part.place.spot) else { return };
        if entry.floating.len() < PARTS_SHOWN {
            let bit = bit.map_or(String::new(), |bit| format!("bit {bit} of "));
            entry.floating.push(format!("{bit}its {} at {}", pin.role.noun(), pin.at));
        }
    }

    pub fn inspect(&self, flat: &mut Draft, warnings: &mut Vec<Fault>) -> Parsed {
        self.drop_loose_ends(flat, warnings)?;
        self.refuse_loops(flat)?;
        self.refuse_misused_clocks(flat)
    }

    fn describe(&self, spot: Spot) -> &str {
        self.0.get(&spot).map_or("a part", |entry| &entry.description)
    }

    fn floating(&self, spot: Spot) -> String {
        let pins = self.0.get(&spot).map_or(String::new(), |entry| entry.floating.join(" or "));
        format!("{} has a floating input: nothing drives {pins}", self.describe(spot))
    }

    /// Keeps what the outputs need, and every drawn gate and flip-flop that no floating input reaches.
    fn drop_loose_ends(&self, flat: &mut Draft, warnings: &mut Vec<Fault>) -> Parsed {
        let builder = &flat.builder;
        let graph = graph(flat, |cell| {
            let clock = if let Cell::FlipFlop(it) = cell { Some(it.clock) } else { None };
            cell.operands().chain(clock).collect()
        });
        let on_ports = || builder.ports().iter().flat_map(|port| port.nets.iter().copied());
        let floating: Vec<Net> =
            builder.nets().filter(|&net| builder.cell(net).is_none()).collect();
        let is_needed = reached(&graph, on_ports(), Incoming);
        if let Some(net) = floating.iter().find(|net| is_needed[net.index()]) {
            let spot = flat.spots[net.index()];
            return Err(Fault::new(spot, self.floating(spot)));
        }
        let spots: BTreeSet<Spot> = floating.iter().map(|net| flat.spots[net.index()]).collect();
        warnings.extend(spots.into_iter().map(|spot| {
            Fault::new(spot, format!("{}. No output depends on that", self.floating(spot)))
        }));
        let is_spoilt = reached(&graph, floating, Outgoing);
        let is_drawn = |net: &Net| {
            matches!(builder.cell(*net), Some(Cell::FlipFlop(_)))
                || self.0.get(&flat.spots[net.index()]).is_some_and(|entry| entry.is_gate)
        };
        let drawn = builder.nets().filter(|net| !is_spoilt[net.index()]).filter(is_drawn);
        let kept = reached(&graph, drawn.chain(on_ports()), Incoming);
        flat.retain(&kept);
        Ok(())
    }

    fn refuse_loops(&self, flat: &Draft) -> Parsed {
        let graph = graph(flat, |cell| cell.combinational_operands().collect());
        let is_loop = |ring: &Vec<_>| ring.len() > 1 || graph.contains_edge(ring[0], ring[0]);
        let Some(ring) = kosaraju_scc(&graph).into_iter().find(is_loop) else { return Ok(()) };
        let spots: BTreeSet<Spot> = ring.iter().map(|node| flat.spots[node.index()]).collect();
        let mut parts: Vec<&str> =
            spots.iter().take(PARTS_SHOWN).map(|&it| self.describe(it)).collect();
        parts.extend((spots.len() > PARTS_SHOWN).then_some("more"));
        let stores = |net| matches!(flat.builder.cell(net), Some(Cell::FlipFlop(_)));
        let advice = match ring.iter().any(|node| stores(Net::at(node.index()))) {
            true => "A flip-flop that sets or clears itself at once is not modelled",
            false => "Latches built from gates are not modelled, so use a flip-flop",
        };
        let message = format!("a loop of gates runs through {}. {advice}", parts.join(" and "));
        Err(Fault::new(spots.first().copied().unwrap_or(flat.spot), message))
    }

    fn refuse_misused_clocks(&self, flat: &Draft) -> Parsed {
        let (builder, origins) = (&flat.builder, origins(flat));
        let spot = |net: Net| flat.spots[net.index()];
        let mut clocks = FxHashSet::default();
        for net in builder.nets() {
            let Some(Cell::FlipFlop(flip_flop)) = builder.cell(net) else { continue };
            let (origin, _) = origins[flip_flop.clock.index()];
            if builder.cell(origin) != Some(&Cell::Input) {
                let (part, source) = (self.describe(spot(net)), self.describe(spot(origin)));
                let message = format!(
                    "the clock of {part} comes from {source}: gated and derived clocks are not \
                     modelled, so use one clock and an enable"
                );
                return Err(Fault::new(spot(net), message));
            }
            clocks.insert(origin);
        }
        let clock_behind = |net: Net| Some(origins[net.index()].0).filter(|it| clocks.contains(it));
        let misuse = |clock: Net, reader: &str, at: Spot| {
            let clock = self.describe(spot(clock));
            let message =
                format!("{clock} is a clock, and {reader} reads it as data, which is not modelled");
            Err(Fault::new(at, message))
        };
        for net in builder.nets() {
            let read = match builder.cell(net) {
                Some(Cell::Gate(it)) if matches!(it.kind(), GateKind::Buf | GateKind::Not) => None,
                cell => cell.into_iter().flat_map(Cell::operands).find_map(clock_behind),
            };
            if let Some(clock) = read {
                return misuse(clock, self.describe(spot(net)), spot(net));
            }
        }
        for port in builder.ports().iter().filter(|port| port.direction == Direction::Output) {
            if let Some(clock) = port.nets.iter().copied().find_map(clock_behind) {
                let reader = format!("the output {}", quoted(&port.name));
                return misuse(clock, &reader, spot(clock));
            }
        }
        Ok(())
    }
}

/// With an edge to each net from those that its cell `reads`.
fn graph(flat: &Draft, reads: impl Fn(&Cell) -> Vec<Net>) -> DiGraph<(), ()> {
    let mut graph = DiGraph::new();
    flat.builder.nets().for_each(|_| _ = graph.add_node(()));
    for net in flat.builder.nets() {
        for operand in flat.builder.cell(net).into_iter().flat_map(&reads) {
            graph.add_edge(operand.node(), net.node(), ());
        }
    }
    graph
}

/// By net: whether a walk from `starts` comes to it.
fn reached(graph: &DiGraph<(), ()>, starts: impl IntoIterator<Item = Net>, way: Way) -> Vec<bool> {
    let mut is_reached = vec![false; graph.node_count()];
    let mut pending: Vec<_> = starts.into_iter().map(Net::node).collect();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut is_reached[node.index()], true) {
            pending.extend(graph.neighbors_directed(node, way));
        }
    }
    is_reached
}
