//! How a reduced system stands to the netlist that it was made from.

use crate::netlist::and_xor::{Bit, Graph};
use crate::netlist::{Logic, Net, Netlist};
use crate::prove::refutation::refute;
use crate::prove::system::{Run, System};
use crate::spec::{Claim, Finding};

pub(super) struct Origin {
    /// It has the nets of the claim's model under the same numbers, and no memory.
    pub model: Netlist,
    /// Those that the system has, in its order.
    inputs: Vec<Net>,
    pub flip_flops: Vec<Net>,
    /// By net, its value in the system's graph, unless it was left out.
    values: Vec<Option<Bit>>,
}

impl Origin {
    /// The system of `model` without its spare nets, and without the bits of faults that those are.
    pub fn with_system(claim: &Claim, model: Netlist, is_spare: &[bool]) -> (Self, System) {
        let is_kept = |net: &Net| !is_spare[net.index()];
        let all: Vec<Net> = model.input_nets().chain(model.flip_flops().map(|it| it.0)).collect();
        let mut graph = Graph::new(all.iter().copied().filter(is_kept).count());
        let mut kept = graph.sources().into_iter();
        let source = |net: &Net| is_kept(net).then(|| kept.next()).flatten().unwrap_or(Bit::ZERO);
        let mut inputs: Vec<Bit> = all.iter().map(source).collect();
        let state = inputs.split_off(model.input_nets().count());
        let step = claim.step_of(&model, &mut graph, &inputs, &state);
        let value = |net: Net| is_kept(&net).then_some(step.nets[net.index()]);
        let values: Vec<Option<Bit>> = model.nets().map(value).collect();

        let judged: Vec<Bit> = values.iter().map(|it| it.unwrap_or(Bit::ZERO)).collect();
        let mut faults: Vec<Bit> =
            claim.faults.iter().map(|it| it.shows(&mut graph, &judged)).collect();
        faults.retain(|&it| it != graph.constant(false));
        let stored = model.flip_flops().zip(step.next).filter(|((net, _), _)| is_kept(net));
        let (flip_flops, (power_up, next)) =
            stored.map(|((net, cell), next)| (net, (cell.power_up, next))).unzip();
        let inputs: Vec<Net> = model.input_nets().filter(is_kept).collect();
        let system = System { graph, inputs: inputs.len(), next, power_up, faults };
        (Self { model, inputs, flip_flops, values }, system)
    }

    pub fn value(&self, net: Net) -> Option<Bit> {
        self.values[net.index()]
    }

    /// The values of those of `nets` that the system has.
    pub fn word(&self, nets: &[Net]) -> Vec<Bit> {
        nets.iter().filter_map(|&net| self.value(net)).collect()
    }

    /// A flip-flop's place in the state.
    pub fn place(&self, net: Net) -> Option<usize> {
        self.flip_flops.binary_search(&net).ok()
    }

    /// An input's place among the inputs.
    pub fn input(&self, net: Net) -> Option<usize> {
        self.inputs.iter().position(|&it| it == net)
    }

    /// The verdict on a run of the system, when it is played on the claim with its whole memories.
    pub fn replay(&self, claim: &Claim, Run { start, steps, .. }: &Run) -> Finding {
        let mut state = claim.model.start_state();
        for (bit, (net, _)) in state.iter_mut().zip(claim.model.flip_flops()) {
            *bit = self.place(net).map_or(*bit, |place| start[place]);
        }
        let places: Vec<Option<usize>> =
            claim.model.input_nets().map(|net| self.input(net)).collect();
        let whole =
            |step: &Vec<bool>| places.iter().map(|it| it.is_some_and(|at| step[at])).collect();
        refute(claim, &state, &steps.iter().map(whole).collect::<Vec<_>>())
    }
}
