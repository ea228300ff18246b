//! A circuit whose clocks are inputs like any other: a test sets their levels, and edges follow.

use rustc_hash::FxHashSet;

use super::Slip;
use crate::netlist::{Edge, Net, Netlist, Port};
use crate::sim::Simulator;
use crate::word::Word;

pub(super) struct LevelSimulator<'n> {
    netlist: &'n Netlist,
    simulator: Simulator<'n>,
    /// By net: the level of an input.
    levels: Vec<bool>,
    clocks: FxHashSet<Net>,
    /// The edges on which some flip-flop acts.
    active_edges: FxHashSet<(Net, Edge)>,
    /// The inputs that gates read, so that a change takes time to reach a flip-flop.
    delayed: FxHashSet<Net>,
    has_async_resets: bool,
}

/// Inputs changed at once, and what the flip-flops then hold depends on which change arrives first.
pub(super) struct Race;

impl Race {
    pub fn on(self, line: usize) -> Slip {
        let message = "a clock and another input change together, and the result depends on the \
            delays of gates: use `C`, or give each change a row";
        Slip::new(line, message)
    }
}

impl<'n> LevelSimulator<'n> {
    /// In Digital, a flip-flop takes a clock that is at its active level at power-up for an edge.
    pub fn new(netlist: &'n Netlist, defaults: &[(&Port, u64)]) -> Self {
        let is_inside = netlist.inside_flip_flops();
        let is_gate = |net: Net| !is_inside[net.index()] && netlist.flip_flop(net).is_none();
        let mut this = Self {
            netlist,
            simulator: Simulator::new(netlist),
            levels: vec![false; netlist.net_count()],
            clocks: netlist.clock_nets().collect(),
            active_edges: netlist.flip_flops().map(|(_, it)| (it.clock, it.edge)).collect(),
            delayed: netlist.input_nets().filter(|&net| netlist.fanout(net).any(is_gate)).collect(),
            has_async_resets: netlist.has_async_resets(),
        };
        for (net, level) in bits(defaults) {
            this.levels[net.index()] = level;
            this.simulator.force(net, level);
        }
        for edge in [Edge::Rising, Edge::Falling] {
            this.simulator.edge(edge, &|clock| edge_to(this.levels[clock.index()]) == edge);
        }
        this
    }

    pub fn word(&mut self, port: &Port) -> Word {
        self.simulator.word(&port.nets)
    }

    /// Changes these inputs at the same moment.
    pub fn set(&mut self, values: &[(&Port, u64)]) -> Result<(), Race> {
        let (mut edges, mut changes) = (FxHashSet::default(), Vec::new());
        for (net, level) in bits(values) {
            if std::mem::replace(&mut self.levels[net.index()], level) == level {
                continue;
            }
            if self.clocks.contains(&net) {
                edges.extend(self.active_edges.get(&(net, edge_to(level))));
            } else {
                changes.push((net, level));
            }
        }
        let change =
            |it: &mut Simulator| changes.iter().for_each(|&(net, level)| it.force(net, level));
        let kinds = [Edge::Rising, Edge::Falling].into_iter();
        let kinds: Vec<Edge> =
            kinds.filter(|&kind| edges.iter().any(|it: &(Net, Edge)| it.1 == kind)).collect();
        let tick =
            |it: &mut Simulator, kind: Edge| it.edge(kind, &|clock| edges.contains(&(clock, kind)));
        let may_race =
            kinds.len() + usize::from(changes.iter().any(|it| self.delayed.contains(&it.0))) > 1;
        let rival = may_race.then(|| self.simulator.clone());
        change(&mut self.simulator);
        kinds.iter().for_each(|&kind| tick(&mut self.simulator, kind));
        if let Some(mut rival) = rival {
            kinds.iter().rev().for_each(|&kind| tick(&mut rival, kind));
            change(&mut rival);
            if self.netlist.flip_flops().any(|(q, _)| rival.value(q) != self.simulator.value(q)) {
                return Err(Race);
            }
        }
        if self.has_async_resets {
            // An edge of no clock stores what the resets have forced.
            self.simulator.edge(Edge::Rising, &|_| false);
        }
        Ok(())
    }
}

fn edge_to(level: bool) -> Edge {
    if level { Edge::Rising } else { Edge::Falling }
}

fn bits(values: &[(&Port, u64)]) -> impl Iterator<Item = (Net, bool)> {
    values.iter().flat_map(|&(port, value)| {
        port.nets.iter().enumerate().map(move |(bit, &net)| (net, value >> bit & 1 == 1))
    })
}
