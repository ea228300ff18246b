//! One stream of any circuit under free-running clocks.

use std::collections::VecDeque;

use super::{ClockEdges, Metastable, Rules, Structure};
use crate::error::Result;
use crate::netlist::{Builder, Cell, Direction, Net, Netlist, Port};
use crate::sim::engine::{Backend, Storage};
use crate::sim::stepper::Stepper;
use crate::sim::stimulus::Stimulus;
use crate::sim::trace::words;
use crate::word::Word;

pub(crate) struct FreeRun<'a> {
    circuit: &'a Netlist,
    model: Netlist,
    /// For each of the inputs that the model adds, the clock of the register that it makes stale.
    stale: Vec<usize>,
    /// For each input, the first clock that samples it. It changes just after that clock's edges.
    domains: Vec<usize>,
}

/// The ports just before an edge.
pub(crate) struct Row {
    pub time: u64,
    pub clock: usize,
    pub inputs: Vec<Word>,
    pub outputs: Vec<Word>,
}

impl<'a> FreeRun<'a> {
    pub fn new(circuit: &'a Netlist) -> Result<Self> {
        let clocks: Vec<Net> = circuit.clock_nets().collect();
        let place = |clock| clocks.iter().position(|&it| it == clock).expect("a clock");
        let (structure, mut builder) =
            (Structure::new(circuit, &Rules::default())?, Builder::from_netlist(circuit));
        let mut metastable = Metastable::new(&structure.domains);
        for &receiver in structure.crossings.iter().flat_map(|it| &it.receivers) {
            metastable.disturb(&mut builder, receiver);
        }
        let stale: Vec<_> = metastable
            .stale
            .iter()
            .map(|&(net, register)| {
                (net, place(structure.domains.owner(register).expect("a register has a clock")))
            })
            .collect();
        for (number, &(net, _)) in stale.iter().enumerate() {
            builder.drive(net, Cell::Input);
            builder.add_port(Port::new(&format!("stale {number}"), Direction::Input, &[net], None));
        }
        let mut sampler = vec![usize::MAX; circuit.net_count()];
        let of_flip_flops =
            circuit.flip_flops().flat_map(|(_, it)| it.operands().map(|net| (net, it.clock)));
        let of_memories = circuit.memories().iter().flat_map(|it| {
            let written = it.write_data.iter().chain(&it.write_address).chain([&it.write_enable]);
            let read = it.read_address.iter().map(|&net| (net, it.read_clock));
            written.map(|&net| (net, it.write_clock)).chain(read)
        });
        for (net, clock) in of_flip_flops.chain(of_memories) {
            sampler[net.index()] = sampler[net.index()].min(place(clock));
        }
        for &net in circuit.order().iter().rev() {
            let readers = circuit.fanout(net).map(|reader| sampler[reader.index()]);
            sampler[net.index()] = readers.fold(sampler[net.index()], usize::min);
        }
        let domain = |port: &Port| {
            port.nets.iter().map(|net| sampler[net.index()]).filter(|&it| it < clocks.len()).min()
        };
        let domains = circuit.inputs().map(|port| domain(port).unwrap_or(0)).collect();
        let stale = stale.into_iter().map(|(_, source)| source).collect();
        Ok(Self { circuit, model: builder.finish()?, stale, domains })
    }

    /// A netlist with the columns of a trace: the clocks as inputs, then the inputs and the outputs.
    pub fn view(&self) -> Result<Netlist> {
        let (circuit, mut b) = (self.circuit, Builder::new(self.circuit.name()));
        for port in circuit.clocks().chain(circuit.inputs()).chain(circuit.outputs()) {
            let cell =
                if port.direction == Direction::Input { Cell::Input } else { Cell::Const(false) };
            let nets = port.nets.iter().map(|_| b.add(cell.clone())).collect();
            b.add_port(Port { nets, ..port.clone() });
        }
        b.finish()
    }

    /// Each input takes the value that `stimulus` gives it for its own clock's cycle.
    pub fn rows(
        &self,
        mut schedule: ClockEdges,
        stimulus: &Stimulus,
        seed: u64,
    ) -> impl Iterator<Item = Row> {
        let (circuit, storage) = (self.circuit, Storage::new(&self.model, 1));
        let mut stepper = Stepper::clock_by_clock(storage, Some(Backend::fastest()), u64::MAX);
        let ports = circuit.inputs().zip(&self.domains);
        let domains: Vec<usize> = ports.flat_map(|(port, &it)| vec![it; port.width()]).collect();
        let mut rows: Vec<_> = circuit.clocks().map(|_| stimulus.rows()).collect();
        let mut values: Vec<Vec<u8>> = rows.iter_mut().map(|it| it.advance().to_vec()).collect();
        let (mut edges, mut rng) = (VecDeque::new(), fastrand::Rng::with_seed(!seed));
        std::iter::from_fn(move || {
            let (inputs, outputs) = stepper.next(|row| {
                let edge = schedule.next_edge();
                let own = domains.iter().enumerate().map(|(bit, &clock)| values[clock][bit] == 1);
                let stale = self.stale.iter().map(|it| edge.close >> it & 1 == 1 && rng.bool());
                let pulses = (0..rows.len()).map(|clock| clock == edge.clock);
                row.iter_mut()
                    .zip(own.chain(stale).chain(pulses))
                    .for_each(|(it, bit)| *it = bit.into());
                values[edge.clock].copy_from_slice(rows[edge.clock].advance());
                edges.push_back(edge);
            })?;
            let edge = edges.pop_front()?;
            let (inputs, outputs) =
                (words(circuit.inputs(), inputs), words(circuit.outputs(), outputs));
            Some(Row { time: edge.time, clock: edge.clock, inputs, outputs })
        })
    }
}
