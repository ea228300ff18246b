//! The structural check: every bit that crosses must go from a flip-flop straight into a chain of
//! flip-flops that nothing else reads.
//!
//! Two things are left out, since no chain is right for them: an asynchronous reset from another
//! domain, and the words of a memory, which its pointers keep steady. A memory that was lowered to
//! flip-flops is known by its rows, which store the same net under different enables.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt;

use crate::error::{Result, within_limit};
use crate::netlist::{Cell, FlipFlop, GateKind, Net, Netlist, Timing, split_bus_bit};

/// The clocks that reach a net are the bits of a `u64`.
const MOST_CLOCKS: usize = 64;

/// A flip-flop, or a port of a memory, that samples what another clock launched.
pub(crate) struct Crossing {
    /// The flip-flop's output, or the net that the memory samples.
    pub receiver: Net,
    pub clock: Net,
    /// One of the other domain's flip-flops that it depends on.
    pub sender: Net,
    pub through_logic: bool,
    pub stages: usize,
}

/// The crossings of a netlist. It displays as a report.
pub(crate) struct Structure<'a> {
    netlist: &'a Netlist,
    clocks: Vec<Net>,
    /// By net, the clocks whose registers reach it with no flip-flop in between.
    launched_by: Vec<u64>,
    pub crossings: Vec<Crossing>,
    required_stages: usize,
}

impl<'a> Structure<'a> {
    pub fn new(netlist: &'a Netlist, required_stages: usize) -> Result<Self> {
        let clocks: Vec<Net> = netlist.clock_nets().collect();
        within_limit("the number of clocks", clocks.len(), MOST_CLOCKS)?;
        let launched_by = vec![0; netlist.net_count()];
        let mut structure =
            Self { netlist, clocks, launched_by, crossings: Vec::new(), required_stages };
        structure.trace_domains();
        structure.crossings = structure.find_crossings();
        Ok(structure)
    }

    pub fn is_sound(&self) -> bool {
        self.crossings.iter().all(|it| !it.through_logic && it.stages >= self.required_stages)
    }

    /// Whether a register on a clock other than `clock` reaches `net`.
    pub fn is_foreign(&self, net: Net, clock: Net) -> bool {
        self.launched_by[net.index()] & !self.mask(clock) != 0
    }

    /// The crossings, gathered by the register that receives them.
    pub fn buses(&self) -> Vec<Vec<&Crossing>> {
        let mut buses: BTreeMap<_, Vec<&Crossing>> = BTreeMap::new();
        for crossing in &self.crossings {
            buses
                .entry((crossing.clock, self.bus_name(crossing.receiver)))
                .or_default()
                .push(crossing);
        }
        buses.into_values().collect()
    }

    /// The clock of the flip-flop or memory that drives `register`.
    pub fn clock_of(&self, register: Net) -> Net {
        self.clocks[self.launched_by[register.index()].trailing_zeros() as usize]
    }

    fn mask(&self, clock: Net) -> u64 {
        1 << self.clocks.iter().position(|&known| known == clock).expect("a clock of this netlist")
    }

    fn trace_domains(&mut self) {
        let netlist = self.netlist;
        let mut enables_of: HashMap<Net, HashSet<_>> = HashMap::new();
        for (enable, data) in netlist.flip_flops().filter_map(|(q, it)| gated_store(netlist, q, it))
        {
            enables_of.entry(data).or_default().insert(enable);
        }
        let is_storage = |q: Net, cell: &FlipFlop| {
            gated_store(netlist, q, cell).is_some_and(|(_, data)| enables_of[&data].len() > 1)
        };
        for memory in netlist.memories() {
            let mask = self.mask(memory.read_clock);
            memory.read_data.iter().for_each(|net| self.launched_by[net.index()] = mask);
        }
        for &net in netlist.order() {
            self.launched_by[net.index()] |= match netlist.cell(net) {
                Cell::FlipFlop(cell) if !is_storage(net, cell) => self.mask(cell.clock),
                Cell::Gate(gate) => {
                    gate.inputs().iter().fold(0, |all, it| all | self.launched_by[it.index()])
                }
                _ => 0,
            };
        }
    }

    fn find_crossings(&self) -> Vec<Crossing> {
        let netlist = self.netlist;
        let next_stage = self.next_stages();
        let mut crossings = Vec::new();
        for (receiver, cell) in netlist.flip_flops() {
            let mut foreign = sampled_nets(cell).filter(|&net| self.is_foreign(net, cell.clock));
            let Some(first) = foreign.next() else { continue };
            let is_direct = first == cell.data
                && foreign.next().is_none()
                && !matches!(netlist.cell(through_wires(netlist, first)), Cell::Gate(_));
            let stages =
                std::iter::successors(Some(receiver), |stage| next_stage.get(stage).copied());
            crossings.push(Crossing {
                receiver,
                clock: cell.clock,
                sender: self.sender(first, cell.clock),
                through_logic: !is_direct,
                stages: stages.take(netlist.net_count()).count(),
            });
        }
        for memory in netlist.memories() {
            let written =
                memory.write_address.iter().chain(&memory.write_data).chain([&memory.write_enable]);
            let read = memory.read_address.iter().map(|&net| (net, memory.read_clock));
            for (receiver, clock) in written.map(|&net| (net, memory.write_clock)).chain(read) {
                if self.is_foreign(receiver, clock) {
                    let sender = self.sender(receiver, clock);
                    crossings.push(Crossing {
                        receiver,
                        clock,
                        sender,
                        through_logic: false,
                        stages: 0,
                    });
                }
            }
        }
        crossings
    }

    fn sender(&self, mut net: Net, clock: Net) -> Net {
        while let Cell::Gate(gate) = self.netlist.cell(net) {
            net = *gate
                .inputs()
                .iter()
                .find(|&&it| self.is_foreign(it, clock))
                .expect("a foreign operand");
        }
        net
    }

    /// For each flip-flop whose only reader is the data pin of another on the same clock, that one.
    fn next_stages(&self) -> HashMap<Net, Net> {
        let netlist = self.netlist;
        let is_wire = |net: &Net| through_wires(netlist, *net) != *net;
        let mut readers = vec![0usize; netlist.net_count()];
        (netlist.nets().filter(|net| !is_wire(net)).flat_map(|net| netlist.cell(net).operands()))
            .chain(netlist.memories().iter().flat_map(|memory| memory.operands()))
            .chain(netlist.output_nets())
            .for_each(|net| readers[through_wires(netlist, net).index()] += 1);
        let link = |(later, cell): (Net, &FlipFlop)| {
            let earlier = through_wires(netlist, cell.data);
            let same_clock =
                matches!(netlist.cell(earlier), Cell::FlipFlop(it) if it.clock == cell.clock);
            (same_clock && readers[earlier.index()] == 1).then_some((earlier, later))
        };
        netlist.flip_flops().filter_map(link).collect()
    }

    fn bus_name(&self, net: Net) -> String {
        let label = self.netlist.label(net);
        split_bus_bit(&label).map_or(label.as_str(), |(bus, _)| bus).escape_debug().to_string()
    }
}

/// The enable and the data of a flip-flop that can hold its value `q`, by a pin or by a multiplexer.
fn gated_store(netlist: &Netlist, q: Net, cell: &FlipFlop) -> Option<(Net, Net)> {
    let data = netlist.through_buffers(cell.data);
    match netlist.cell(data) {
        Cell::Gate(mux) if mux.kind() == GateKind::Mux && cell.enable.is_none() => {
            let [select, low, high] =
                [0, 1, 2].map(|pin| netlist.through_buffers(mux.inputs()[pin]));
            (low == q || high == q).then_some((select, if low == q { high } else { low }))
        }
        _ => cell.enable.map(|enable| (enable.net, data)),
    }
}

/// The nets that a flip-flop samples at its clock edge.
fn sampled_nets(cell: &FlipFlop) -> impl Iterator<Item = Net> {
    let resets = cell.resets.iter().filter(|reset| reset.timing == Timing::Sync);
    let controls = cell.enable.into_iter().chain(resets.map(|reset| reset.control));
    std::iter::once(cell.data).chain(controls.map(|control| control.net))
}

/// Looks through buffers and inverters, which cannot glitch.
fn through_wires(netlist: &Netlist, mut net: Net) -> Net {
    while let Cell::Gate(gate) = netlist.cell(net)
        && let &[input] = gate.inputs()
    {
        net = input;
    }
    net
}

/// A line for each register that receives a crossing.
impl fmt::Display for Structure<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for bus in self.buses() {
            let worst = bus.iter().find(|it| it.through_logic).unwrap_or(&bus[0]);
            let stages = bus.iter().map(|it| it.stages).min().unwrap_or(0);
            let [from, to, from_clock, to_clock] =
                [worst.sender, worst.receiver, self.clock_of(worst.sender), worst.clock]
                    .map(|it| self.bus_name(it));
            let counted =
                |count: usize, what| format!("{count} {what}{}", if count == 1 { "" } else { "s" });
            let (bits, depth) = (counted(bus.len(), "bit"), counted(stages, "stage"));
            write!(f, "\n  {from} ({from_clock}) -> {to} ({to_clock}): {bits}, {depth}")?;
            if worst.through_logic {
                write!(f, "\n    fault: logic between the sending flip-flop and the synchroniser")?;
            }
            if stages < self.required_stages {
                let required = self.required_stages;
                write!(
                    f,
                    "\n    fault: too few stages: {required} must pass before anything else reads it"
                )?;
            }
        }
        Ok(())
    }
}
