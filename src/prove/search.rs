//! The search for a claim with no shape to go by.
//!
//! It first keeps only the flip-flops near the faults, and lets the rest be anything. What holds
//! then holds in the circuit. A counterexample that does not replay brings in more flip-flops.
//! The states are searched from both ends, since a wide counter is far round from its start, but
//! often few steps back from a fault.

use std::time::{Duration, Instant};

use super::bdd::{Bdd, Bdds, functions};
use super::machine::{Machine, Search};
use super::order::{bit_of_each_state_bit, index_in_name};
use super::proof::{Limits, Stop};
use super::refutation::refute;
use super::relation::Relation;
use crate::netlist::Logic;
use crate::netlist::and_xor::{Bit, Graph};
use crate::spec::{Arithmetic, Claim, Finding, Verdict};

/// A step of the model. The graph's sources are its inputs, and then its state.
struct System<'a> {
    claim: &'a Claim,
    graph: Graph,
    inputs: usize,
    next: Vec<Bit>,
    wrong: Bit,
    /// For each source, where its variable stands.
    keys: Vec<usize>,
}

pub(super) fn prove(claim: &Claim, limits: Limits) -> Result<Finding, Stop> {
    let system = System::new(claim);
    let layers = system.layers();
    let mut kept = 2;
    while kept < layers.len() {
        match system.search(&layers[..kept].concat(), limits.share(3)) {
            Ok(finding) if finding.verdict != Verdict::Undecided => return Ok(finding),
            _ => kept *= 2,
        }
    }
    system.search(&layers.concat(), limits)
}

impl<'a> System<'a> {
    fn new(claim: &'a Claim) -> Self {
        let (model, inputs) = (&claim.model, claim.model.input_nets().count());
        let mut graph = Graph::new(inputs + model.state_bits());
        let sources = graph.sources();
        let step = claim.step(&mut graph, &sources[..inputs], &sources[inputs..]);
        let wrong = claim.is_wrong(&mut graph, &step.nets);
        let word = &claim.subject.outputs().next().expect("an output").nets;
        let of_inputs = model.input_nets().map(|net| index_in_name(model, net).unwrap_or(0));
        let keys = of_inputs.chain(bit_of_each_state_bit(model, &claim.subject, word)).collect();
        Self { claim, graph, inputs, next: step.next, wrong, keys }
    }

    /// The state bits that the faults depend on, by their distance from those in steps.
    fn layers(&self) -> Vec<Vec<usize>> {
        let (mut seen, mut layers) = (vec![false; self.graph.nodes.len()], Vec::new());
        let mut roots = vec![self.wrong];
        loop {
            let cone = self.graph.cone_beyond(&roots, &mut seen).into_iter();
            let layer: Vec<usize> = cone
                .filter_map(|node| node.checked_sub(1 + self.inputs))
                .filter(|&bit| bit < self.next.len())
                .collect();
            if layer.is_empty() {
                return layers;
            }
            roots = layer.iter().map(|&bit| self.next[bit]).collect();
            layers.push(layer);
        }
    }

    /// Searches the machine in which only the state bits `kept` are state.
    fn search(&self, kept: &[usize], limits: Limits) -> Result<Finding, Stop> {
        let (bdds, model) = (&mut Bdds::new(limits)?, &self.claim.model);
        let roots: Vec<Bit> = kept.iter().map(|&bit| self.next[bit]).chain([self.wrong]).collect();
        let cone = self.graph.cone(&roots);
        let state: Vec<usize> = kept.iter().map(|bit| self.inputs + bit).collect();
        let mut is_free = vec![true; self.keys.len()];
        state.iter().for_each(|&source| is_free[source] = false);
        let sources = cone.iter().filter_map(|node| node.checked_sub(1));
        let free: Vec<usize> = sources.filter(|&it| is_free.get(it) == Some(&true)).collect();
        let keys = |sources: &[usize]| sources.iter().map(|&it| self.keys[it]).collect::<Vec<_>>();
        let machine = Machine::new(bdds, &keys(&state), &keys(&free));

        let mut values = vec![bdds.constant(false); self.keys.len()];
        let variables = functions(&machine.state).into_iter().chain(functions(&machine.inputs));
        state
            .iter()
            .chain(&free)
            .zip(variables)
            .for_each(|(&source, variable)| values[source] = variable);
        let nodes = self.graph.evaluate(bdds, &values, cone);
        let mut next: Vec<Bdd> = roots.iter().map(|root| root.value(bdds, &nodes)).collect();
        let wrong = next.pop().expect("the last root");
        drop(nodes);
        let (relation, bad) = (machine.relation(bdds, &next), machine.states_of(bdds, &wrong));
        let (power_up, mut first) = (Vec::from_iter(model.power_up_state()), model.start_state());
        let preferred: Vec<bool> = kept.iter().map(|&bit| first[bit]).collect();
        let start = machine.start(bdds, kept.iter().map(|&bit| power_up[bit]), &preferred);
        if !are_joined(bdds, &machine, &relation, [&start, &bad])? {
            return Ok(Finding::proved(
                self.claim,
                "showed that no state that it can reach leads to a fault",
            ));
        }

        let Search::Found(rings) = machine.search(bdds, &relation, [&start, &bad], usize::MAX)?
        else {
            unreachable!("both searches take the same steps")
        };
        let path = machine.path(bdds, &relation, &rings[0], &rings[1..], &wrong)?;
        kept.iter().zip(path[0].of(&machine.state)).for_each(|(&bit, value)| first[bit] = value);
        let steps: Vec<Vec<bool>> = path
            .iter()
            .map(|step| values[..self.inputs].iter().map(|it| step.evaluate(it)).collect())
            .collect();
        Ok(refute(self.claim, &first, &steps))
    }
}

/// Whether a path leads from the first set to the second. Each end gets half of the time.
fn are_joined(
    bdds: &mut Bdds,
    machine: &Machine,
    relation: &Relation,
    ends: [&Bdd; 2],
) -> Result<bool, Stop> {
    let (mut seen, mut frontiers) = (ends.map(Bdd::clone), ends.map(Bdd::clone));
    let mut spent = [Duration::ZERO; 2];
    loop {
        let (side, began) = (usize::from(spent[1] <= spent[0]), Instant::now());
        let hit = bdds.and(&frontiers[side], &seen[1 - side]);
        if !bdds.is_empty(&hit)? {
            return Ok(true);
        }
        let beyond =
            [Machine::image, Machine::preimage][side](machine, bdds, relation, &frontiers[side]);
        frontiers[side] = bdds.without(&beyond, &seen[side]);
        if bdds.is_empty(&frontiers[side])? {
            return Ok(false);
        }
        seen[side] = bdds.or(&seen[side], &frontiers[side]);
        spent[side] += began.elapsed();
    }
}
