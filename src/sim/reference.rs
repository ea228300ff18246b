//! The plain evaluator: one bit for each net, and nothing clever. The fast engines are judged by it.

use std::collections::HashMap;

use crate::error::{Error, Result};
use crate::netlist::{
    Cell, Control, Edge, FlipFlop, Gate, GateKind, Lookup, Net, Netlist, Port, Reset,
};
use crate::text::quoted;
use crate::word::Word;

/// Simulates a netlist cycle by cycle: [`set`](Self::set) the inputs, [`get`](Self::get) the
/// outputs, then [`step`](Self::step) the clock.
///
/// A flip-flop starts at its power-up value, else its reset value, else 0. Inputs start at 0.
///
/// ```
/// use graysmith::{Word, circuits::Counter, sim::Simulator};
///
/// let netlist = Counter::new(3).build()?;
/// let mut sim = Simulator::new(&netlist);
/// sim.set("en", &Word::from_u64(1, 1))?;
/// sim.step();
/// sim.step();
/// assert_eq!(sim.get("gray")?.to_string(), "011");
/// # Ok::<(), graysmith::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Simulator<'a> {
    netlist: &'a Netlist,
    values: Vec<bool>,
    /// By net. It differs from `values` only while an asynchronous reset acts.
    stored: Vec<bool>,
    /// Sparse, so that a deep memory costs only what was written.
    memories: Vec<HashMap<usize, Word>>,
    settled: bool,
}

impl<'a> Simulator<'a> {
    /// A simulator in the start state.
    pub fn new(netlist: &'a Netlist) -> Self {
        let mut stored = vec![false; netlist.net_count()];
        netlist.flip_flops().for_each(|(net, cell)| stored[net.index()] = cell.start_value());
        let memories = vec![HashMap::new(); netlist.memories().len()];
        Self { netlist, values: stored.clone(), stored, memories, settled: false }
    }

    /// Applies a value to an input, until it is set again.
    pub fn set(&mut self, input: &str, value: &Word) -> Result<()> {
        let port = find(self.netlist.inputs(), "input", input)?;
        if value.width() != port.width() {
            let (name, wanted, given) = (quoted(input), port.width(), value.width());
            return Err(Error::invalid(format!("{name} has {wanted} bits, not {given}")));
        }
        self.set_port(port, value);
        Ok(())
    }

    /// The value of an output in this cycle.
    pub fn get(&mut self, output: &str) -> Result<Word> {
        Ok(self.word(&find(self.netlist.outputs(), "output", output)?.nets))
    }

    /// Ends the cycle: every clock rises, and falls again.
    pub fn step(&mut self) {
        self.pulse_where(|_| true);
    }

    /// Pulses one clock alone.
    pub fn pulse(&mut self, clock: &str) -> Result<()> {
        let chosen = find(self.netlist.clocks(), "clock", clock)?.nets[0];
        self.pulse_where(|clock| clock == chosen);
        Ok(())
    }

    pub(crate) fn set_port(&mut self, port: &Port, value: &Word) {
        port.nets.iter().zip(value.bits()).for_each(|(&net, bit)| self.force(net, bit));
    }

    /// Sets an input bit, or what a flip-flop holds.
    pub(crate) fn force(&mut self, net: Net, value: bool) {
        self.settled &= std::mem::replace(&mut self.stored[net.index()], value) == value;
    }

    pub(crate) fn value(&mut self, net: Net) -> bool {
        self.settle();
        self.values[net.index()]
    }

    pub(crate) fn word(&mut self, nets: &[Net]) -> Word {
        self.settle();
        self.settled_word(nets)
    }

    /// The value of each of [`Netlist::outputs`].
    pub(crate) fn outputs(&mut self) -> Vec<Word> {
        self.netlist.outputs().map(|port| self.word(&port.nets)).collect()
    }

    /// Applies a row of inputs, and gives the row of outputs.
    pub(super) fn row_of_outputs(&mut self, inputs: &[u8]) -> Vec<u8> {
        self.netlist.input_nets().zip(inputs).for_each(|(net, &bit)| self.force(net, bit == 1));
        self.netlist.output_nets().map(|net| self.value(net).into()).collect()
    }

    pub(crate) fn pulse_where(&mut self, pulses: impl Fn(Net) -> bool) {
        self.edge(Edge::Rising, &pulses);
        if self.netlist.flip_flops().any(|(_, cell)| cell.edge == Edge::Falling) {
            self.edge(Edge::Falling, &pulses);
        }
    }

    /// Next states are computed from `values` and go to `stored`, so none sees another.
    pub(crate) fn edge(&mut self, edge: Edge, pulses: &impl Fn(Net) -> bool) {
        self.settle();
        for (net, cell) in self.netlist.flip_flops() {
            let samples = cell.edge == edge && pulses(cell.clock);
            let held = self.values[net.index()];
            self.stored[net.index()] = if samples { self.sample(cell, held) } else { held };
        }
        for (index, memory) in self.netlist.memories().iter().enumerate() {
            let (read_row, write_row) =
                (self.row(&memory.read_address), self.row(&memory.write_address));
            if edge == Edge::Rising && pulses(memory.read_clock) {
                for (bit, net) in memory.read_data.iter().enumerate() {
                    self.stored[net.index()] = self.memory_bit(index, read_row, bit);
                }
            }
            let writes = self.values[memory.write_enable.index()] && write_row < memory.depth;
            if edge == Edge::Rising && pulses(memory.write_clock) && writes {
                let word = self.settled_word(&memory.write_data);
                self.memories[index].insert(write_row, word);
            }
        }
        self.settled = false;
    }

    fn sample(&self, cell: &FlipFlop, held: bool) -> bool {
        let enabled = cell.enable.is_none_or(|enable| self.acts(enable));
        let unforced = if enabled { self.values[cell.data.index()] } else { held };
        self.forced(cell.resets.iter()).unwrap_or(unforced)
    }

    fn settle(&mut self) {
        if std::mem::replace(&mut self.settled, true) {
            return;
        }
        for &net in self.netlist.order() {
            let stored = self.stored[net.index()];
            self.values[net.index()] = match self.netlist.cell(net) {
                Cell::Input | Cell::MemoryRead => stored,
                Cell::Const(value) => *value,
                Cell::Undefined => false,
                Cell::MemoryLookup(address) => {
                    let Lookup { memory, bit, .. } = self.netlist.lookup(net);
                    self.memory_bit(memory, self.row(address), bit)
                }
                Cell::Gate(gate) => self.evaluate(gate),
                Cell::FlipFlop(cell) => self.forced(cell.async_resets()).unwrap_or(stored),
            };
        }
    }

    fn row(&self, address: &[Net]) -> usize {
        address.iter().rev().fold(0, |row, net| row << 1 | usize::from(self.values[net.index()]))
    }

    fn memory_bit(&self, memory: usize, row: usize, bit: usize) -> bool {
        match self.memories[memory].get(&row) {
            Some(word) => word.bit(bit),
            None => self.netlist.memories()[memory].power_up_of(row, bit) == Some(true),
        }
    }

    fn evaluate(&self, gate: &Gate) -> bool {
        let pin = |index: usize| self.values[gate.inputs()[index].index()];
        let pins = gate.inputs().len();
        let ones = (0..pins).filter(|&index| pin(index)).count();
        match gate.kind() {
            GateKind::And | GateKind::Buf => ones == pins,
            GateKind::Nand | GateKind::Not => ones != pins,
            GateKind::Or => ones != 0,
            GateKind::Nor => ones == 0,
            GateKind::Xor => ones % 2 == 1,
            GateKind::Xnor => ones % 2 == 0,
            GateKind::Mux => pin(if pin(0) { 2 } else { 1 }),
        }
    }

    fn forced<'r>(&self, mut resets: impl Iterator<Item = &'r Reset>) -> Option<bool> {
        resets.find(|reset| self.acts(reset.control)).map(|reset| reset.value)
    }

    fn acts(&self, control: Control) -> bool {
        self.values[control.net.index()] == control.level
    }

    fn settled_word(&self, nets: &[Net]) -> Word {
        Word::from_bits(nets.iter().map(|net| self.values[net.index()]))
    }
}

fn find<'a>(mut ports: impl Iterator<Item = &'a Port>, kind: &str, name: &str) -> Result<&'a Port> {
    let missing = || Error::invalid(format!("the circuit has no {kind} {}", quoted(name)));
    ports.find(|port| port.name == name).ok_or_else(missing)
}
