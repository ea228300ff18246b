//! One stream, a cycle at a time, on any engine.

use super::Simulator;
use super::engine::{Kernel, Machine};
use crate::netlist::{Net, Netlist};

enum Core<'a> {
    Reference { sim: Simulator<'a>, inputs: Vec<Net>, outputs: Vec<Net> },
    Compiled { machine: Machine<u64>, inputs: Vec<u64>, outputs: Vec<u64> },
}

pub(super) struct Stepper<'a> {
    core: Core<'a>,
    row: Vec<u8>,
}

impl<'a> Stepper<'a> {
    /// Without a kernel, it uses the reference evaluator.
    pub fn new(netlist: &'a Netlist, kernel: Option<&Kernel<u64>>) -> Self {
        let inputs: Vec<Net> = netlist.input_nets().collect();
        let outputs: Vec<Net> = netlist.output_nets().collect();
        let row = vec![0; outputs.len()];
        let core = match kernel.map(Kernel::machine) {
            None => Core::Reference { sim: Simulator::new(netlist), inputs, outputs },
            Some(mut machine) => {
                machine.start(&netlist.start_state());
                Core::Compiled {
                    machine,
                    inputs: vec![0; inputs.len()],
                    outputs: vec![0; row.len()],
                }
            }
        };
        Self { core, row }
    }

    /// Applies a row of inputs, gives the row of outputs, and pulses the clocks.
    pub fn cycle(&mut self, row: &[u8]) -> &[u8] {
        match &mut self.core {
            Core::Reference { sim, inputs, outputs } => {
                inputs.iter().zip(row).for_each(|(&net, &bit)| sim.force(net, bit == 1));
                self.row
                    .iter_mut()
                    .zip(outputs)
                    .for_each(|(bit, net)| *bit = sim.value(*net).into());
                sim.step();
            }
            Core::Compiled { machine, inputs, outputs } => {
                inputs.iter_mut().zip(row).for_each(|(slot, &bit)| *slot = bit.into());
                machine.run(inputs, outputs, 1);
                self.row.iter_mut().zip(outputs).for_each(|(bit, slot)| *bit = *slot as u8 & 1);
            }
        }
        &self.row
    }
}
