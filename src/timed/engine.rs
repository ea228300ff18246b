//! The event-driven simulator.
//!
//! Each net has at most one change under way. A cell that changes its mind withdraws it, so a pulse
//! shorter than a gate's delay does not get through: the inertial delay of Verilog's gates. Changes
//! wait in a wheel with a slot for each picosecond. All that are due at one time take effect
//! together, and then each cell that reads them is evaluated once.
//!
//! A cycle applies the inputs, runs for half a period, records the outputs and raises the clocks.
//! They fall at its end. A register that samples a net with a change under way reads X.

use super::delays::Schedule;
use super::level::Level;
use super::storage::{Words, forced, sampled};
use crate::netlist::{Cell, Edge, FlipFlop, GateKind, Lookup, Net, Netlist};

const NEVER: u64 = u64::MAX;

/// Which nets have their changes reported.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Watch {
    Outputs,
    Ports,
    Everything,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Change {
    pub time: u64,
    pub net: Net,
    pub level: Level,
}

/// What happened in one cycle.
#[derive(Default)]
pub(crate) struct Cycle {
    /// The changes before the clock rose, and those after, in order of time.
    pub halves: [Vec<Change>; 2],
    /// Each of [`Netlist::output_nets`] as the clock rose. It is X if a change was under way.
    pub outputs: Vec<Level>,
}

impl Cycle {
    /// The changes, in groups that happened at one time.
    pub fn instants(&self) -> impl Iterator<Item = &[Change]> {
        self.halves.iter().flat_map(|half| half.chunk_by(|a, b| a.time == b.time))
    }
}

/// A net and its cell, packed so that an event touches little memory.
struct Node {
    /// When the change under way takes effect.
    due: u64,
    delay: u32,
    /// Where the net's readers start and end in [`Engine::links`], and then the gate's inputs.
    links: [u32; 3],
    kind: Option<GateKind>,
    /// The level that the net has or is heading for. For a flip-flop, what it holds.
    target: Level,
    is_watched: bool,
    is_stale: bool,
}

pub(crate) struct Engine<'a> {
    netlist: &'a Netlist,
    period: u64,
    nodes: Vec<Node>,
    links: Vec<Net>,
    /// By net.
    levels: Vec<Level>,
    inputs: Vec<Net>,
    clocks: Vec<Net>,
    flip_flops: Vec<(Net, &'a FlipFlop)>,
    memories: Vec<Words<'a>>,
    wheel: Vec<Vec<Net>>,
    /// The entries in the wheel, withdrawn ones included.
    waiting: usize,
    now: u64,
    /// The cells to evaluate at this time.
    stale: Vec<Net>,
    /// What the registers sampled at an edge.
    samples: Vec<(Net, Level)>,
}

impl<'a> Engine<'a> {
    /// At time 0 every net is X. Constants and the registers' start values appear at once.
    pub fn new(netlist: &'a Netlist, schedule: &Schedule, watch: Watch) -> Self {
        let mut links = Vec::new();
        let node = |net: Net| {
            let first = links.len() as u32;
            links.extend(netlist.fanout(net));
            let middle = links.len() as u32;
            let kind = match netlist.cell(net) {
                Cell::Gate(gate) => {
                    links.extend(gate.inputs());
                    Some(gate.kind())
                }
                _ => None,
            };
            Node {
                due: NEVER,
                delay: schedule.delays[net.index()],
                links: [first, middle, links.len() as u32],
                kind,
                target: Level::Unknown,
                is_watched: watch == Watch::Everything,
                is_stale: false,
            }
        };
        let mut nodes: Vec<Node> = netlist.nets().map(node).collect();
        let ports = netlist.ports().iter().filter(|_| watch == Watch::Ports);
        for net in ports.flat_map(|port| port.nets.iter().copied()).chain(netlist.output_nets()) {
            nodes[net.index()].is_watched = true;
        }
        let longest = schedule.delays.iter().copied().max().unwrap_or(0) as usize;
        let mut engine = Self {
            netlist,
            period: schedule.period,
            levels: vec![Level::Unknown; nodes.len()],
            nodes,
            links,
            inputs: netlist.input_nets().collect(),
            clocks: netlist.clock_nets().collect(),
            flip_flops: netlist.flip_flops().collect(),
            memories: netlist.memories().iter().map(Words::new).collect(),
            wheel: vec![Vec::new(); (longest + 1).next_power_of_two()],
            waiting: 0,
            now: 0,
            stale: Vec::new(),
            samples: Vec::new(),
        };
        for net in netlist.nets() {
            match netlist.cell(net) {
                Cell::Const(value) => engine.start(net, (*value).into()),
                Cell::FlipFlop(cell) => engine.start(net, cell.start_value().into()),
                Cell::MemoryRead | Cell::Undefined => engine.start(net, Level::Low),
                Cell::Input | Cell::Gate(_) | Cell::MemoryLookup(_) => {}
            }
        }
        engine
    }

    /// Runs one cycle, given a 0 or 1 for each of [`Netlist::input_nets`].
    pub fn run(&mut self, inputs: &[u8], cycle: &mut Cycle) {
        let start = self.now;
        for (at, &bit) in inputs.iter().enumerate() {
            // The first inputs have no skew, or an asynchronous reset would be X for a while.
            let apply = if start == 0 { Self::start } else { Self::drive };
            apply(self, self.inputs[at], (bit == 1).into());
        }
        self.set_clocks(Level::Low);
        self.run_until(start + self.period / 2, &mut cycle.halves[0]);
        cycle.outputs.clear();
        cycle.outputs.extend(self.netlist.output_nets().map(|net| self.steady(net)));
        self.sample(Edge::Rising);
        self.set_clocks(Level::High);
        self.run_until(start + self.period, &mut cycle.halves[1]);
        self.sample(Edge::Falling);
    }

    pub fn now(&self) -> u64 {
        self.now
    }

    fn steady(&self, net: Net) -> Level {
        if self.nodes[net.index()].due == NEVER { self.levels[net.index()] } else { Level::Unknown }
    }

    fn set_clocks(&mut self, level: Level) {
        (0..self.clocks.len()).for_each(|at| self.drive(self.clocks[at], level));
    }

    fn sample(&mut self, edge: Edge) {
        let (mut samples, mut memories) =
            (std::mem::take(&mut self.samples), std::mem::take(&mut self.memories));
        for &(q, cell) in self.flip_flops.iter().filter(|(_, cell)| cell.edge == edge) {
            samples.push((q, sampled(cell, self.nodes[q.index()].target, |net| self.steady(net))));
        }
        if edge == Edge::Rising {
            for (memory, words) in self.netlist.memories().iter().zip(&mut memories) {
                let steady = |net| self.steady(net);
                for (bit, &net) in memory.read_data.iter().enumerate() {
                    samples.push((net, words.bit(&memory.read_address, bit, steady)));
                }
                words.write(steady);
                self.stale.extend(memory.lookups.iter().flatten());
            }
        }
        samples.drain(..).for_each(|(net, level)| self.drive(net, level));
        (self.samples, self.memories) = (samples, memories);
        self.evaluate();
    }

    fn start(&mut self, net: Net, level: Level) {
        self.nodes[net.index()].target = level;
        self.schedule(net, 0);
    }

    /// Sends a net towards `level`, withdrawing any other change that is under way.
    #[inline]
    fn drive(&mut self, net: Net, level: Level) {
        let node = &mut self.nodes[net.index()];
        if std::mem::replace(&mut node.target, level) == level {
            return;
        }
        node.due = NEVER;
        if level != self.levels[net.index()] {
            let due = self.now + u64::from(node.delay);
            self.schedule(net, due);
        }
    }

    fn schedule(&mut self, net: Net, due: u64) {
        self.nodes[net.index()].due = due;
        let slot = self.slot(due);
        self.wheel[slot].push(net);
        self.waiting += 1;
    }

    fn slot(&self, time: u64) -> usize {
        time as usize & (self.wheel.len() - 1)
    }

    fn run_until(&mut self, end: u64, changes: &mut Vec<Change>) {
        changes.clear();
        while self.waiting > 0 && self.now < end {
            if !self.wheel[self.slot(self.now)].is_empty() {
                self.take_effect(changes);
                self.evaluate();
            }
            self.now += 1;
        }
        self.now = end;
    }

    fn take_effect(&mut self, changes: &mut Vec<Change>) {
        let slot = self.slot(self.now);
        self.waiting -= self.wheel[slot].len();
        for net in self.wheel[slot].drain(..) {
            let node = &mut self.nodes[net.index()];
            if node.due != self.now {
                continue;
            }
            node.due = NEVER;
            self.levels[net.index()] = node.target;
            if node.is_watched {
                changes.push(Change { time: self.now, net, level: node.target });
            }
            for &reader in &self.links[node.links[0] as usize..node.links[1] as usize] {
                if !std::mem::replace(&mut self.nodes[reader.index()].is_stale, true) {
                    self.stale.push(reader);
                }
            }
        }
    }

    fn evaluate(&mut self) {
        while let Some(net) = self.stale.pop() {
            let node = &mut self.nodes[net.index()];
            node.is_stale = false;
            let inputs = &self.links[node.links[1] as usize..node.links[2] as usize];
            let level = match node.kind {
                Some(kind) => Level::of_gate(kind, inputs, &self.levels),
                None => self.of_storage(net),
            };
            self.drive(net, level);
        }
    }

    /// What a lookup or a flip-flop shows between clock edges.
    fn of_storage(&self, net: Net) -> Level {
        match self.netlist.cell(net) {
            Cell::MemoryLookup(address) => {
                let Lookup { memory, bit, .. } = self.netlist.lookup(net);
                self.memories[memory].bit(address, bit, |net| self.levels[net.index()])
            }
            Cell::FlipFlop(cell) => self.after_resets(net, cell),
            _ => unreachable!("it reads a net"),
        }
    }

    /// A reset that is still X from power-up has not happened, and leaves the start value alone.
    fn after_resets(&self, q: Net, cell: &FlipFlop) -> Level {
        let read = |net: Net| self.levels[net.index()];
        let is_powering_up = self.now < self.period / 2;
        let resets = cell.async_resets();
        let resets = resets.filter(|it| !is_powering_up || read(it.control.net) != Level::Unknown);
        forced(resets, self.nodes[q.index()].target, read)
    }
}
