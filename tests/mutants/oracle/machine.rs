//! Simulates a netlist in 0s and 1s. The first state, and each `x` in each step, are random.

use fastrand::Rng;

use super::netlist::{Net, Netlist, Node};
use super::pins::{CLOCKS, FIELD_BITS, Outputs, Step};

pub struct Machine<'a> {
    netlist: &'a Netlist,
    values: Vec<u8>,
    random: Rng,
    has_falling_edges: bool,
    /// Whether a flip-flop with a power-up value starts there.
    keeps_power_up: bool,
    /// In eighths, that an `x` is 1. It drifts, since some faults need a long run of one value.
    odds_of_one: u8,
}

impl<'a> Machine<'a> {
    pub fn new(netlist: &'a Netlist, keeps_power_up: bool) -> Self {
        Self {
            netlist,
            values: vec![0; netlist.nodes.len()],
            random: Rng::with_seed(2),
            has_falling_edges: netlist.flops.iter().any(|flop| !flop.rising),
            keeps_power_up,
            odds_of_one: 4,
        }
    }

    pub fn value(&self, net: Net) -> u8 {
        self.values[net]
    }

    /// Sets the inputs, reads the outputs, and pulses the clocks.
    pub fn step(&mut self, step: &Step, reset_low: bool) -> Outputs {
        if step.restart {
            for flop in &self.netlist.flops {
                let known = flop.power_up.filter(|_| self.keeps_power_up);
                self.values[flop.output] = known.unwrap_or_else(|| self.random.bool()).into();
            }
        }
        if self.random.u8(..) < 2 {
            self.odds_of_one = self.random.choice([0, 1, 4, 4, 7, 8]).unwrap();
        }
        let pins = step.pins(reset_low) & !CLOCKS;
        for (value, node) in self.values.iter_mut().zip(&self.netlist.nodes) {
            match *node {
                Node::Constant(level) => *value = level.into(),
                Node::Input(pin) => *value = (pins >> pin & 1) as u8,
                Node::Undefined => *value = (self.random.u8(..8) < self.odds_of_one).into(),
                Node::Flop(_) | Node::Gate { .. } => {}
            }
        }
        self.settle();
        let mut fields = [0; 3];
        for &(position, net) in &self.netlist.outputs {
            fields[position / FIELD_BITS] |= self.values[net] << (position % FIELD_BITS);
        }
        self.clock(step.pulse, true);
        if self.has_falling_edges {
            self.settle();
            self.clock(step.pulse, false);
        }
        fields.map(Some)
    }

    /// Evaluates the gates, and again if an asynchronous reset then changes a flip-flop.
    fn settle(&mut self) {
        for _ in 0..=self.netlist.flops.len() {
            for (net, node) in self.netlist.nodes.iter().enumerate() {
                if let Node::Gate { table, inputs: [a, b, c] } = *node {
                    let row = self.values[a] | self.values[b] << 1 | self.values[c] << 2;
                    self.values[net] = table >> row & 1;
                }
            }
            let mut changed = false;
            for flop in &self.netlist.flops {
                if self.values[flop.reset] == 1 {
                    changed |= self.values[flop.output] != self.values[flop.reset_value];
                    self.values[flop.output] = self.values[flop.reset_value];
                }
            }
            if !changed {
                return;
            }
        }
    }

    fn clock(&mut self, pulse: [bool; 2], rising: bool) {
        let clocked = self.netlist.flops.iter().filter(|flop| {
            pulse[flop.side] && flop.rising == rising && self.values[flop.reset] == 0
        });
        let next: Vec<_> = clocked.map(|flop| (flop.output, self.values[flop.data])).collect();
        for (output, value) in next {
            self.values[output] = value;
        }
    }
}
