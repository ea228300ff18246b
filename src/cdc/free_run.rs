//! One stream of any circuit under free-running clocks, on the reference simulator.

use super::{ClockEdges, Metastable, Rules, Structure};
use crate::error::Result;
use crate::netlist::{Builder, Cell, Direction, Net, Netlist, Port};
use crate::sim::Simulator;
use crate::sim::stimulus::Stimulus;
use crate::word::Word;

pub(crate) struct FreeRun<'a> {
    circuit: &'a Netlist,
    model: Netlist,
    stale: Vec<(Net, usize)>,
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
        let clocks: Vec<Net> = self.circuit.clock_nets().collect();
        let (mut sim, mut rng) = (Simulator::new(&self.model), fastrand::Rng::with_seed(!seed));
        let (mut inputs, mut cycles) = (stimulus.at(0), vec![0; clocks.len()]);
        std::iter::repeat_with(move || {
            let edge = schedule.next_edge();
            self.circuit.inputs().zip(&inputs).for_each(|(port, value)| sim.set_port(port, value));
            for &(net, source) in &self.stale {
                sim.force(net, edge.close >> source & 1 == 1 && rng.bool());
            }
            let row = Row {
                time: edge.time,
                clock: edge.clock,
                inputs: inputs.clone(),
                outputs: sim.outputs(),
            };
            sim.pulse_where(|clock| clock == clocks[edge.clock]);
            cycles[edge.clock] += 1;
            let next =
                stimulus.at(cycles[edge.clock]).into_iter().zip(&self.domains).zip(&mut inputs);
            next.filter(|((_, domain), _)| **domain == edge.clock)
                .for_each(|((value, _), input)| *input = value);
            row
        })
    }
}
