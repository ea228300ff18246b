//! A claim with no state, such as that two combinational circuits are equal.
//!
//! No one method suits every circuit, so they are tried from the cheapest up: shared structure,
//! random inputs, small diagrams (XOR networks), merging equal nodes by SAT (multipliers and other
//! circuits that were resynthesised), large diagrams, and SAT with no limit but the timeout.

mod sweep;

use super::bdd::{Bdds, functions};
use super::proof::{Limits, Stop};
use super::refutation::refute;
use super::solver::Solver;
use crate::netlist::Logic;
use crate::netlist::and_xor::{Bit, Graph};
use crate::spec::{Claim, Finding};

const SMALL_DIAGRAM_MEGABYTES: usize = 30;

/// `claim` has no state.
pub(super) fn prove(claim: &Claim, limits: Limits) -> Result<Finding, Stop> {
    let mut graph = Graph::new(claim.model.input_nets().count());
    let inputs = graph.sources();
    let nets = claim.step(&mut graph, &inputs, &[]).nets;
    let bits =
        claim.faults.iter().flat_map(|fault| fault.nets.iter().map(|net| [fault.when, *net]));
    let roots: Vec<Bit> =
        bits.map(|[when, net]| graph.and(&nets[when.index()], &nets[net.index()])).collect();
    Ok(match satisfy(&graph, &roots, limits)? {
        None => Finding::holds(String::new(), std::slice::from_ref(&claim.statement)),
        Some(inputs) => refute(claim, &[], &[inputs]),
    })
}

/// Inputs that make one of `roots` 1, if there are any.
fn satisfy(graph: &Graph, roots: &[Bit], limits: Limits) -> Result<Option<Vec<bool>>, Stop> {
    if roots.iter().all(|&root| root == Bit::ZERO) {
        return Ok(None);
    }
    if let Some(values) = sweep::try_random_inputs(graph, roots) {
        return Ok(Some(values));
    }
    let small =
        Limits { megabytes: limits.megabytes.min(SMALL_DIAGRAM_MEGABYTES), ..limits.share(10) };
    if let Ok(answer) = by_diagrams(graph, roots, small) {
        return Ok(answer);
    }
    let (graph, roots) = sweep::merge_equal_nodes(graph, roots, limits.share(2));
    if let Ok(answer) = by_diagrams(&graph, &roots, limits.share(3)) {
        return Ok(answer);
    }
    let mut solver = Solver::new(limits);
    for &root in &roots {
        if solver.can_be(&graph, &[root])? {
            return Ok(Some(sweep::inputs_found(&solver, &graph)));
        }
    }
    Ok(None)
}

fn by_diagrams(graph: &Graph, roots: &[Bit], limits: Limits) -> Result<Option<Vec<bool>>, Stop> {
    let bdds = &mut Bdds::new(limits)?;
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
