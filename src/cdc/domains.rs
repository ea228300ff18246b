//! Which clocks reach each net, and who reads it.
//!
//! Logic that is constant, or that no output depends on, belongs to no clock and reads nothing.

use smallvec::SmallVec;

use crate::error::{Result, within_limit};
use crate::netlist::{Cell, FlipFlop, GateKind, Net, Netlist, Ternary, Timing, split_bus_bit};

/// The clocks that reach a net are the bits of a `u64`.
const MOST_CLOCKS: usize = 64;

pub(super) type Operands = SmallVec<[Net; 4]>;

pub(crate) struct Domains<'a> {
    pub netlist: &'a Netlist,
    pub clocks: Vec<Net>,
    constants: Vec<Option<bool>>,
    is_live: Vec<bool>,
    /// By net, the clock that changes it, if it is a register, a memory's word or a bound input.
    owners: Vec<Option<Net>>,
    /// By net, the clocks whose registers reach it with no flip-flop in between.
    launched_by: Vec<u64>,
    /// By net, the cells that read it, once for each pin.
    readers: Vec<Operands>,
    /// By net, whether an output or a memory's clocked port reads it.
    is_tapped: Vec<bool>,
}

impl<'a> Domains<'a> {
    /// `inputs` are the input bits whose clock is known, each with that clock.
    pub fn new(netlist: &'a Netlist, inputs: &[(Net, Net)]) -> Result<Self> {
        let (clocks, nets) = (netlist.clock_nets().collect::<Vec<_>>(), netlist.net_count());
        within_limit("the number of clocks", clocks.len(), MOST_CLOCKS)?;
        let mut domains = Self {
            netlist,
            clocks,
            constants: constants(netlist),
            is_live: netlist.cone(netlist.output_nets()),
            owners: vec![None; nets],
            launched_by: vec![0; nets],
            readers: vec![Operands::new(); nets],
            is_tapped: vec![false; nets],
        };
        let mut own = |net: Net, clock| domains.owners[net.index()] = Some(clock);
        inputs.iter().for_each(|&(net, clock)| own(net, clock));
        netlist.flip_flops().for_each(|(net, cell)| own(net, cell.clock));
        for memory in netlist.memories() {
            memory.read_data.iter().for_each(|&net| own(net, memory.read_clock));
            memory.lookups.iter().flatten().for_each(|&net| own(net, memory.write_clock));
        }
        let ports = netlist.memories().iter().flat_map(|memory| memory.operands());
        ports.chain(netlist.output_nets()).for_each(|net| domains.is_tapped[net.index()] = true);
        netlist.order().iter().for_each(|&net| domains.trace(net));
        Ok(domains)
    }

    fn trace(&mut self, net: Net) {
        if !self.is_live(net) {
            return;
        }
        let mut clocks = self.owner(net).map_or(0, |clock| self.mask(clock));
        for operand in self.operands(net) {
            self.readers[operand.index()].push(net);
            if self.flip_flop(net).is_none() {
                clocks |= self.launched_by[operand.index()];
            }
        }
        self.launched_by[net.index()] = clocks;
    }

    fn mask(&self, clock: Net) -> u64 {
        1 << self.clocks.iter().position(|&known| known == clock).expect("a clock of this netlist")
    }

    pub fn is_live(&self, net: Net) -> bool {
        self.is_live[net.index()] && !self.is_constant(net)
    }

    pub fn constant(&self, net: Net) -> Option<bool> {
        self.constants[net.index()]
    }

    pub fn is_constant(&self, net: Net) -> bool {
        self.constant(net).is_some()
    }

    pub fn is_tapped(&self, net: Net) -> bool {
        self.is_tapped[net.index()]
    }

    pub fn owner(&self, net: Net) -> Option<Net> {
        self.owners[net.index()]
    }

    pub fn readers(&self, net: Net) -> &[Net] {
        &self.readers[net.index()]
    }

    /// Whether a register on a clock other than `clock` reaches `net`.
    pub fn is_foreign(&self, net: Net, clock: Net) -> bool {
        self.launched_by[net.index()] & !self.mask(clock) != 0
    }

    pub fn is_launched_by(&self, net: Net, clock: Net) -> bool {
        self.launched_by[net.index()] & self.mask(clock) != 0
    }

    pub fn flip_flop(&self, net: Net) -> Option<&'a FlipFlop> {
        self.netlist.flip_flop(net)
    }

    /// The live flip-flops on `clock`.
    pub fn flip_flops_on(&self, clock: Net) -> impl Iterator<Item = (Net, &'a FlipFlop)> {
        self.netlist.flip_flops().filter(move |&(net, it)| it.clock == clock && self.is_live(net))
    }

    /// The nets that can change `net`.
    pub(super) fn operands(&self, net: Net) -> Operands {
        let cell = self.netlist.cell(net);
        if let Cell::Gate(gate) = cell
            && let (GateKind::Mux, &[select, low, high]) = (gate.kind(), gate.inputs())
            && let Some(level) = self.constants[select.index()]
        {
            return [if level { high } else { low }].into_iter().collect();
        }
        cell.operands().filter(|&operand| !self.is_constant(operand)).collect()
    }

    /// The name of the register, the memory or the port that `net` is a bit of.
    pub fn name_of(&self, net: Net) -> String {
        let label = match self.netlist.cell(net) {
            Cell::MemoryLookup(_) => {
                self.netlist.memories()[self.netlist.lookup(net).memory].name.clone()
            }
            _ => self.netlist.label(net),
        };
        let mut name = label.as_str();
        while let Some((bus, _)) = split_bus_bit(name) {
            name = bus;
        }
        name.escape_debug().to_string()
    }
}

fn constants(netlist: &Netlist) -> Vec<Option<bool>> {
    let mut values = vec![None; netlist.net_count()];
    for &net in netlist.order() {
        values[net.index()] = match netlist.cell(net) {
            Cell::Const(value) => Some(*value),
            Cell::Gate(gate) => gate.apply(&mut Ternary, &values),
            _ => None,
        };
    }
    values
}

/// The nets of a flip-flop's resets of this timing.
pub(super) fn reset_pins(cell: &FlipFlop, timing: Timing) -> impl Iterator<Item = Net> {
    cell.resets.iter().filter(move |reset| reset.timing == timing).map(|reset| reset.control.net)
}

/// The nets that decide what a flip-flop stores, unless it is reset.
pub(super) fn loading_pins(cell: &FlipFlop) -> impl Iterator<Item = Net> + use<> {
    std::iter::once(cell.data).chain(cell.enable.map(|enable| enable.net))
}

/// The nets that a flip-flop samples at its clock edge.
pub(super) fn sampled_pins(cell: &FlipFlop) -> impl Iterator<Item = Net> {
    loading_pins(cell).chain(reset_pins(cell, Timing::Sync))
}
