//! One stream on any engine, from rows of inputs to rows of outputs.

use std::ops::Range;

use super::Simulator;
use super::engine::{Backend, Lanes, Program, Storage, Timeline};
use crate::netlist::{Clocking, Net, Netlist};

enum Core<'a> {
    Reference(Simulator<'a>),
    Compiled(Timeline),
}

/// It works ahead, on a block of cycles at a time, and so asks for inputs before it needs them.
pub(crate) struct Stepper<'a> {
    netlist: &'a Netlist,
    /// The clocks for which a row says whether they pulse. Without any, all do.
    chosen: Vec<Net>,
    core: Core<'a>,
    /// The cycles of the run that no block has had yet, and those of this block not yet given.
    cycles_left: u64,
    lanes_left: Range<usize>,
    /// The inputs and then the outputs: in this block, and in the cycle that was given last.
    block: Vec<Lanes>,
    row: Vec<u8>,
    inputs: usize,
}

impl<'a> Stepper<'a> {
    /// For a run of `cycles`, in each of which every clock pulses. Without a backend, it uses the
    /// reference evaluator.
    pub fn new(storage: Storage<'a>, backend: Option<Backend>, cycles: u64) -> Self {
        Self::with_chosen(storage, backend, cycles, Vec::new())
    }

    /// The same, but a row of inputs ends with a bit for each clock, which pulses if that is 1.
    pub fn clock_by_clock(storage: Storage<'a>, backend: Option<Backend>, cycles: u64) -> Self {
        Self::with_chosen(storage, backend, cycles, storage.netlist.clock_nets().collect())
    }

    fn with_chosen(
        storage: Storage<'a>,
        backend: Option<Backend>,
        cycles: u64,
        chosen: Vec<Net>,
    ) -> Self {
        let netlist = storage.netlist;
        let core = match backend {
            None => Core::Reference(Simulator::new(netlist)),
            Some(backend) => {
                let (program, start) = (cycle(storage, chosen.len()), storage.start_state());
                Core::Compiled(Timeline::new(&program, start, backend, cycles))
            }
        };
        let inputs = netlist.input_nets().count() + chosen.len();
        let row = vec![0; inputs + netlist.output_nets().count()];
        let block = vec![Lanes::default(); row.len()];
        Self { netlist, chosen, core, cycles_left: cycles, lanes_left: 0..0, block, row, inputs }
    }

    /// Begins another run from the start state.
    pub fn restart(&mut self, cycles: u64) {
        match &mut self.core {
            Core::Reference(sim) => *sim = Simulator::new(self.netlist),
            Core::Compiled(timeline) => timeline.restart(),
        }
        (self.cycles_left, self.lanes_left) = (cycles, 0..0);
    }

    /// The inputs and the outputs of the run's next cycle. `apply` sets the inputs of each in turn.
    pub fn next(&mut self, mut apply: impl FnMut(&mut [u8])) -> Option<(&[u8], &[u8])> {
        let (inputs, outputs) = self.row.split_at_mut(self.inputs);
        match &mut self.core {
            Core::Reference(sim) => {
                self.cycles_left = self.cycles_left.checked_sub(1)?;
                apply(inputs);
                outputs.copy_from_slice(&sim.row_of_outputs(inputs));
                let pulses = self.chosen.iter().zip(&inputs[inputs.len() - self.chosen.len()..]);
                sim.pulse_where(|clock| !pulses.clone().any(|it| it == (&clock, &0)));
            }
            Core::Compiled(timeline) => {
                if self.lanes_left.is_empty() && self.cycles_left > 0 {
                    let count = self.cycles_left.min(Lanes::COUNT as u64) as usize;
                    let (applied, found) = self.block.split_at_mut(self.inputs);
                    applied.fill(Lanes::default());
                    for lane in 0..count {
                        apply(inputs);
                        for (lanes, &bit) in applied.iter_mut().zip(&*inputs) {
                            lanes.0[lane / 64] |= u64::from(bit) << (lane % 64);
                        }
                    }
                    timeline.run(applied, found, count);
                    (self.cycles_left, self.lanes_left) =
                        (self.cycles_left - count as u64, 0..count);
                }
                let lane = self.lanes_left.next()?;
                self.row
                    .iter_mut()
                    .zip(&self.block)
                    .for_each(|(bit, it)| *bit = it.lane(lane).into());
            }
        }
        Some(self.row.split_at(self.inputs))
    }
}

/// A cycle of the netlist. Its last `pulses` inputs choose the clocks, unless there are none.
pub(super) fn cycle(storage: Storage, pulses: usize) -> Program {
    let (netlist, own) = (storage.netlist, storage.netlist.input_nets().count());
    storage.program(own + pulses, |logic, inputs, state| {
        let clocking = if pulses == 0 { Clocking::All } else { Clocking::Chosen(&inputs[own..]) };
        let step = netlist.step(logic, &inputs[..own], state, clocking);
        (netlist.output_nets().map(|net| step.nets[net.index()]).collect(), step.next)
    })
}
