//! The part of a system that its faults depend on.

use crate::netlist::and_xor::{Bit, Graph};
use crate::prove::system::{Run, System};

/// It fails in just the runs that the whole does.
pub(super) struct Part {
    /// It has one fault, and its sources are in the order that they have in the whole.
    pub system: System,
    /// For each source, where its variable stands in a decision diagram.
    pub order: Vec<[usize; 2]>,
    /// For each source, its place among those of the whole.
    origins: Vec<usize>,
}

impl Part {
    /// Where `order` leaves it open, sources stand as a walk back from the faults meets them.
    pub fn of(whole: &System, order: &[usize]) -> Self {
        let (mut seen, sources) =
            (vec![false; whole.graph.nodes.len()], whole.graph.sources().len());
        let (mut roots, mut met) = (whole.faults.clone(), Vec::new());
        while !roots.is_empty() {
            let cone = whole.graph.cone_beyond(&roots, &mut seen);
            roots = cone.iter().filter_map(|&it| Some(whole.next[whole.place_of(it)?])).collect();
            met.extend(cone.iter().filter_map(|it| it.checked_sub(1)).filter(|&it| it < sources));
        }
        let mut kept: Vec<(usize, usize)> = met.into_iter().zip(0..).collect();
        kept.sort_unstable();
        let order =
            kept.iter().map(|&(source, rank)| [*order.get(source).unwrap_or(&0), rank]).collect();
        let origins: Vec<usize> = kept.into_iter().map(|it| it.0).collect();

        let (mut graph, mut copies) = (Graph::new(origins.len()), vec![Bit::ZERO; sources]);
        origins.iter().zip(graph.sources()).for_each(|(&source, bit)| copies[source] = bit);
        let nodes =
            whole.graph.evaluate(&mut graph, &copies, (0..seen.len()).filter(|&it| seen[it]));
        let inputs = origins.partition_point(|&source| source < whole.inputs);
        let places = || origins[inputs..].iter().map(|source| source - whole.inputs);
        let next = places().map(|place| whole.next[place].value(&mut graph, &nodes)).collect();
        let power_up = places().map(|place| whole.power_up[place]).collect();
        let faults = vec![whole.is_wrong(&mut graph, &nodes)];
        Self { system: System { graph, inputs, next, power_up, faults }, order, origins }
    }

    /// The part of `system`, which has this one's sources and fails in the same runs.
    pub fn rebuilt_as(&self, system: &System) -> Self {
        let part = Self::of(system, &Vec::from_iter(self.order.iter().map(|it| it[0])));
        Self { origins: part.origins.iter().map(|&it| self.origins[it]).collect(), ..part }
    }

    pub fn is_plainly_safe(&self) -> bool {
        self.system.faults == [Bit::ZERO]
    }

    /// The same run in the whole, with 0 for whatever is free and does not matter.
    pub fn widen(&self, whole: &System, run: &Run) -> Run {
        let (inputs, state) = self.origins.split_at(self.system.inputs);
        let mut start: Vec<bool> = whole.power_up.iter().map(|&it| it == Some(true)).collect();
        state.iter().zip(&run.start).for_each(|(source, &bit)| start[source - whole.inputs] = bit);
        let step = |bits: &Vec<bool>| {
            let mut step = vec![false; whole.inputs];
            inputs.iter().zip(bits).for_each(|(&source, &bit)| step[source] = bit);
            step
        };
        Run { start, steps: run.steps.iter().map(step).collect(), ..*run }
    }
}
