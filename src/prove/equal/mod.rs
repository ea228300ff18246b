//! Two combinational circuits are equal.
//!
//! No one method suits every circuit, so they are tried from the cheapest up: shared structure,
//! random inputs, small diagrams (XOR networks), merging equal nodes by SAT (multipliers and other
//! circuits that were resynthesised), large diagrams, and SAT with no limit but the timeout.

mod solver;
mod sweep;
mod walk;

use std::collections::HashMap;
use std::time::Instant;

use super::bdd::{Bdds, functions};
use super::proof::{Finding, Limits, Stop};
use super::replay::Replay;
use crate::netlist::and_xor::{Bit, Graph};
use crate::netlist::{Logic, Netlist};
use crate::sim::Simulator;
use crate::symbolic::on_port;
use solver::{Answer, Solver};

const SMALL_DIAGRAM_MEGABYTES: usize = 30;

pub(super) fn prove(a: &Netlist, b: &Netlist, limits: Limits) -> Result<Finding, Stop> {
    let place: HashMap<&str, usize> = (a.inputs())
        .scan(0, |next, port| {
            Some((port.name.as_str(), std::mem::replace(next, *next + port.width())))
        })
        .collect();
    let inputs_of_b: Vec<usize> =
        b.inputs().flat_map(|port| (0..port.width()).map(|bit| place[&*port.name] + bit)).collect();

    let mut graph = Graph::new(inputs_of_b.len());
    let inputs = graph.sources();
    let nets_of_a = a.settle(&mut graph, &inputs, &[]);
    let nets_of_b =
        b.settle(&mut graph, &inputs_of_b.iter().map(|&at| inputs[at]).collect::<Vec<_>>(), &[]);
    let twins: HashMap<&str, _> = b.outputs().map(|port| (port.name.as_str(), port)).collect();
    let mut differences = Vec::new();
    for port in a.outputs() {
        let pairs =
            on_port(port, &nets_of_a).into_iter().zip(on_port(twins[&*port.name], &nets_of_b));
        differences.extend(pairs.map(|(ours, theirs)| graph.xor(&ours, &theirs)));
    }

    let Some(values) = satisfy(&graph, &differences, limits)? else {
        let (other, bits) = (b.name(), inputs.len());
        return Ok(Finding::Proved(format!("It equals {other} for all 2^{bits} inputs.")));
    };
    let mut other = Simulator::new(b);
    b.input_nets().zip(&inputs_of_b).for_each(|(net, &at)| other.force(net, values[at]));
    let mut replay = Replay::new(a, &[]);
    replay.apply_to_all(&values);
    let fault = b.outputs().find_map(|port| replay.mismatch(&port.name, &other.word(&port.nets)));
    Ok(replay.conclude(fault, vec![format!("That is what {} gives.", b.name())]))
}

/// Inputs that make one of `roots` 1, if there are any.
fn satisfy(graph: &Graph, roots: &[Bit], limits: Limits) -> Result<Option<Vec<bool>>, Stop> {
    if roots.iter().all(|&root| root == Bit::ZERO) {
        return Ok(None);
    }
    if let Some(values) = sweep::try_random_inputs(graph, roots) {
        return Ok(Some(values));
    }
    let share = |parts: u32| {
        Instant::now() + limits.deadline.saturating_duration_since(Instant::now()) / parts
    };
    let small =
        Limits { deadline: share(10), megabytes: limits.megabytes.min(SMALL_DIAGRAM_MEGABYTES) };
    if let Ok(answer) = by_diagrams(graph, roots, small) {
        return Ok(answer);
    }
    let (graph, roots) = sweep::merge_equal_nodes(graph, roots, share(2));
    if let Ok(answer) = by_diagrams(&graph, &roots, Limits { deadline: share(3), ..limits }) {
        return Ok(answer);
    }
    let mut solver = Solver::new(limits.deadline);
    for &root in &roots {
        match solver.can_differ(&graph, [root, Bit::ZERO], u64::MAX) {
            Answer::Yes(values) => return Ok(Some(values)),
            Answer::No => {}
            Answer::Unknown => return Err(Stop::Time),
        }
    }
    Ok(None)
}

fn by_diagrams(graph: &Graph, roots: &[Bit], limits: Limits) -> Result<Option<Vec<bool>>, Stop> {
    let bdds = &mut Bdds::new(limits);
    // Inputs that a depth-first walk meets together stand together.
    let cone = graph.cone(roots);
    let mut met = vec![usize::MAX; graph.nodes.len()];
    cone.iter().enumerate().for_each(|(rank, &node)| met[node] = rank);
    let variables =
        bdds.variables(&graph.sources().iter().map(|input| met[input.node()]).collect::<Vec<_>>());
    let values = graph.evaluate(bdds, &functions(&variables), cone);
    for &root in roots {
        let function = root.value(bdds, &values);
        if let Some(valuation) = bdds.pick(&function)? {
            return Ok(Some(valuation.of(&variables)));
        }
    }
    Ok(None)
}
