//! Bounded search: the system is unrolled step by step, and each time the solver is asked for a
//! fault in the last step. So the first run that it finds is a shortest.

use crate::netlist::Logic;
use crate::netlist::and_xor::{Bit, Graph};
use crate::prove::proof::{Limits, Stop};
use crate::prove::solver::Solver;
use crate::prove::system::{Run, System};

/// A node, and its entry in the table of known gates.
const BYTES_PER_NODE: usize = 60;

/// The least of the shortest runs to a fault, if one has at most `most_steps`.
pub(super) fn search(
    system: &System,
    most_steps: usize,
    limits: Limits,
) -> Result<Option<Run>, Stop> {
    let (mut graph, mut solver) = (Graph::new(0), Solver::new(limits));
    let start = power_up(system, &mut graph);
    let (mut state, mut steps) = (start.clone(), Vec::new());
    while steps.len() < most_steps {
        limits.check_with(solver.bytes() + (graph.nodes.len() + steps.len()) * BYTES_PER_NODE)?;
        let inputs = graph.add_unknowns(system.inputs);
        let nodes = system.settle(&mut graph, &inputs, &state);
        let wrong = system.is_wrong(&mut graph, &nodes);
        steps.push(inputs);
        if solver.can_be(&graph, &[wrong])? {
            solver.require_any(&graph, [wrong]);
            let mut values =
                least(&mut solver, &graph, &[start, steps.concat()].concat()).into_iter();
            let start = values.by_ref().take(state.len()).collect();
            let steps = steps.iter().map(|it| values.by_ref().take(it.len()).collect()).collect();
            return Ok(Some(Run { start, steps, is_shortest: true }));
        }
        solver.require_any(&graph, [wrong.inverted_if(true)]);
        state = system.state_after(&mut graph, &nodes);
    }
    Ok(None)
}

/// The least inputs that show a fault at once. `ranking` has their places, from the most significant.
pub(super) fn least_inputs(
    system: &System,
    ranking: &[usize],
    limits: Limits,
) -> Result<Option<Run>, Stop> {
    let (mut graph, mut solver) = (Graph::new(0), Solver::new(limits));
    let (start, inputs) = (power_up(system, &mut graph), graph.add_unknowns(system.inputs));
    let nodes = system.settle(&mut graph, &inputs, &start);
    let wrong = system.is_wrong(&mut graph, &nodes);
    if !solver.can_be(&graph, &[wrong])? {
        return Ok(None);
    }
    solver.require_any(&graph, [wrong]);
    let bits: Vec<Bit> = ranking.iter().map(|&at| inputs[at]).chain(start).collect();
    let (mut values, mut step) = (least(&mut solver, &graph, &bits), vec![false; inputs.len()]);
    let start = values.split_off(ranking.len());
    ranking.iter().zip(values).for_each(|(&at, value)| step[at] = value);
    let is_shortest = limits.check_with(solver.bytes()).is_ok();
    Ok(Some(Run { start, steps: vec![step], is_shortest }))
}

/// The state at power-up, with an unknown for each bit that has no value.
pub(super) fn power_up(system: &System, graph: &mut Graph) -> Vec<Bit> {
    let bit = |value: &Option<bool>| match value {
        Some(value) => graph.constant(*value),
        None => graph.add_unknowns(1)[0],
    };
    system.power_up.iter().map(bit).collect()
}

/// The least values of `bits`, after the solver has said yes. At a limit, the least so far.
fn least(solver: &mut Solver, graph: &Graph, bits: &[Bit]) -> Vec<bool> {
    let read = |solver: &Solver| -> Vec<bool> {
        bits.iter().map(|&bit| solver.value(bit).unwrap_or(bit.is_inverted())).collect()
    };
    let mut values = read(solver);
    let open: Vec<usize> = (0..bits.len()).filter(|&at| solver.value(bits[at]).is_some()).collect();
    let mut open = &open[..];
    while !open.is_empty() {
        // Finds how many can be 0 from here on. The next then has to be 1.
        let mut zeros = open.len();
        while open[..zeros].iter().any(|&at| values[at]) {
            let low: Vec<Bit> =
                open[..zeros].iter().map(|&at| bits[at].inverted_if(true)).collect();
            match solver.can_be(graph, &low) {
                Ok(true) => values = read(solver),
                Ok(false) => {
                    zeros = low.iter().rposition(|&it| solver.is_to_blame(it)).unwrap_or(0)
                }
                Err(_) => return values,
            }
        }
        let settled;
        (settled, open) = open.split_at(open.len().min(zeros + 1));
        settled
            .iter()
            .for_each(|&at| solver.require_any(graph, [bits[at].inverted_if(!values[at])]));
    }
    values
}
