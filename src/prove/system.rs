//! A state machine as one graph, with the faults that must never show.

use crate::netlist::and_xor::{Bit, Graph};
use crate::netlist::{Lanes64, Logic};
use crate::spec::{Arithmetic, Claim};

/// A step of a model. The graph's sources are its inputs, and then its state.
#[derive(Clone)]
pub(super) struct System {
    pub graph: Graph,
    pub inputs: usize,
    pub next: Vec<Bit>,
    pub power_up: Vec<Option<bool>>,
    pub faults: Vec<Bit>,
}

/// A way from power-up to a fault, which shows in the last step.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Run {
    pub start: Vec<bool>,
    /// The inputs of each step.
    pub steps: Vec<Vec<bool>>,
    /// Whether it is known that none has fewer steps.
    pub is_shortest: bool,
}

impl System {
    /// The claim's model, with its memories as flip-flops and all its faults as one.
    pub fn of(claim: &Claim) -> Self {
        let (model, inputs) = (&claim.model, claim.model.input_nets().count());
        let mut graph = Graph::new(inputs + model.state_bits());
        let sources = graph.sources();
        let step = claim.step(&mut graph, &sources[..inputs], &sources[inputs..]);
        let faults = vec![claim.is_wrong(&mut graph, &step.nets)];
        Self { graph, inputs, next: step.next, power_up: model.power_up_state().collect(), faults }
    }

    pub fn state(&self) -> Vec<Bit> {
        self.graph.sources().split_off(self.inputs)
    }

    /// The place in the state of `node`, if it is a bit of it.
    pub fn place_of(&self, node: usize) -> Option<usize> {
        node.checked_sub(1 + self.inputs).filter(|&place| place < self.next.len())
    }

    /// The value of every node in a step.
    pub fn settle<L: Logic>(
        &self,
        logic: &mut L,
        inputs: &[L::Bit],
        state: &[L::Bit],
    ) -> Vec<L::Bit> {
        self.graph.evaluate(logic, &[inputs, state].concat(), 0..self.graph.nodes.len())
    }

    /// The state after a step with these `nodes`.
    pub fn state_after<L: Logic>(&self, logic: &mut L, nodes: &[L::Bit]) -> Vec<L::Bit> {
        self.next.iter().map(|bit| bit.value(logic, nodes)).collect()
    }

    /// High if a fault shows in a step with these `nodes`.
    pub fn is_wrong<L: Logic>(&self, logic: &mut L, nodes: &[L::Bit]) -> L::Bit {
        let faults: Vec<_> = self.faults.iter().map(|bit| bit.value(logic, nodes)).collect();
        logic.any(&faults)
    }

    /// Whether `run` starts as power-up allows, and ends in a fault.
    pub fn fails_in(&self, run: &Run) -> bool {
        let lanes = |bits: &[bool]| bits.iter().map(|&bit| u64::from(bit)).collect::<Vec<_>>();
        let (mut state, mut is_wrong) = (lanes(&run.start), false);
        for inputs in &run.steps {
            let nodes = self.settle(&mut Lanes64, &lanes(inputs), &state);
            state = self.state_after(&mut Lanes64, &nodes);
            is_wrong = self.is_wrong(&mut Lanes64, &nodes) & 1 == 1;
        }
        is_wrong && self.power_up.iter().zip(&run.start).all(|(it, bit)| *it != Some(!bit))
    }
}
