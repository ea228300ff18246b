//! A [`Harness`] on 64 lanes that share their clocks. Its logic is compiled, and its memories stay
//! outside the compiled code, where an access costs a word and not the whole array.

use crate::cdc::Harness;
use crate::error::Result;
use crate::netlist::{Builder, Cell, Clocking, Direction, Memory, Net, Netlist, Port, Range};
use crate::sim::engine::{Backend, Kernel, Machine, Program};

/// What all runs on one harness share.
pub(super) struct Compiled<'a> {
    pub harness: &'a Harness,
    kernel: Kernel<u64>,
    start: Vec<bool>,
    /// By net, its place among the kernel's inputs or outputs. The clocks' pulses come first.
    input_places: Vec<usize>,
    output_places: Vec<usize>,
    sizes: [usize; 2],
}

impl<'a> Compiled<'a> {
    pub fn new(harness: &'a Harness) -> Result<Self> {
        let (netlist, watch) = (&harness.netlist, &harness.watch);
        let logic = without_memories(netlist)?;
        let mut shown = vec![watch.sends, watch.takes, watch.is_full];
        shown.extend(watch.faults.iter().map(|&(_, net)| net));
        shown.extend(netlist.memories().iter().flat_map(Memory::operands));

        let driven: Vec<Net> = netlist.clock_nets().chain(logic.input_nets()).collect();
        let places = |nets: &[Net]| {
            let mut places = vec![0; netlist.net_count()];
            nets.iter().enumerate().for_each(|(place, net)| places[net.index()] = place);
            places
        };
        let program = Program::new(driven.len(), logic.state_bits(), |graph, inputs, state| {
            let (pulses, inputs) = inputs.split_at(harness.clocks.len());
            let step = logic.step(graph, inputs, state, Clocking::Chosen(pulses));
            (shown.iter().map(|net| step.nets[net.index()]).collect(), step.next)
        });
        Ok(Self {
            harness,
            kernel: Kernel::new(&program, Backend::fastest()),
            start: logic.start_state(),
            input_places: places(&driven),
            output_places: places(&shown),
            sizes: [driven.len(), shown.len()],
        })
    }

    pub fn bench(&self) -> Bench<'_> {
        let mut machine = self.kernel.machine();
        machine.start(&self.start);
        let memories = self.harness.netlist.memories().iter();
        let words = memories.map(|memory| vec![0; memory.depth * memory.read_data.len()]).collect();
        let [inputs, outputs] = self.sizes.map(|size| vec![0; size]);
        Bench { compiled: self, machine, inputs, outputs, words }
    }
}

/// The same nets, with each memory's read port as an input.
fn without_memories(netlist: &Netlist) -> Result<Netlist> {
    let mut b = Builder::new(netlist.name());
    for net in netlist.nets() {
        let cell = netlist.cell(net);
        b.add(if *cell == Cell::MemoryRead { Cell::Input } else { cell.clone() });
    }
    netlist.ports().iter().for_each(|port| b.add_port(port.clone()));
    for (number, Memory { read_data, .. }) in netlist.memories().iter().enumerate() {
        let range = Some(Range::down_from(read_data.len()));
        b.add_port(Port::new(&format!("memory {number}"), Direction::Input, read_data, range));
    }
    b.finish()
}

pub(super) struct Bench<'a> {
    compiled: &'a Compiled<'a>,
    machine: Machine<u64>,
    inputs: Vec<u64>,
    outputs: Vec<u64>,
    /// For each memory, the lanes of each bit of each word.
    words: Vec<Vec<u64>>,
}

impl Bench<'_> {
    pub fn set(&mut self, input: Net, lanes: u64) {
        self.inputs[self.compiled.input_places[input.index()]] = lanes;
    }

    /// A net of the monitor's, just before the last edge.
    pub fn get(&self, net: Net) -> u64 {
        self.outputs[self.compiled.output_places[net.index()]]
    }

    pub fn pulse(&mut self, clock: Net) {
        self.set(clock, u64::MAX);
        self.machine.run(&self.inputs, &mut self.outputs, 1);
        self.set(clock, 0);
        let Self { compiled, inputs, outputs, words, .. } = self;
        let value = |net: Net| outputs[compiled.output_places[net.index()]];
        for (memory, words) in compiled.harness.netlist.memories().iter().zip(words) {
            let width = memory.read_data.len();
            if memory.read_clock == clock {
                // The bits of a port stand together.
                let register =
                    &mut inputs[compiled.input_places[memory.read_data[0].index()]..][..width];
                register.fill(0);
                for (row, lanes) in rows(memory, &memory.read_address, u64::MAX, value) {
                    register
                        .iter_mut()
                        .zip(&words[row * width..])
                        .for_each(|(bit, it)| *bit |= it & lanes);
                }
            }
            if memory.write_clock == clock {
                for (row, lanes) in
                    rows(memory, &memory.write_address, value(memory.write_enable), value)
                {
                    let bits = words[row * width..].iter_mut().zip(&memory.write_data);
                    bits.for_each(|(bit, &net)| *bit ^= (*bit ^ value(net)) & lanes);
                }
            }
        }
    }
}

/// Each row that some of the lanes `left` address, with those lanes.
fn rows(
    memory: &Memory,
    address: &[Net],
    mut left: u64,
    value: impl Fn(Net) -> u64,
) -> impl Iterator<Item = (usize, u64)> {
    let next = move || {
        let lane = (left != 0).then(|| left.trailing_zeros())?;
        let (mut row, mut alike) = (0, left);
        for (bit, &net) in address.iter().enumerate() {
            let own = value(net) >> lane & 1;
            row |= (own as usize) << bit;
            alike &= value(net) ^ own.wrapping_sub(1);
        }
        left &= !alike;
        Some((row, alike))
    };
    std::iter::from_fn(next).filter(|&(row, _)| row < memory.depth)
}
