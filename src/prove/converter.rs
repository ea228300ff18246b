//! Converters, by unrolling.
//!
//! A pipeline of K stages is run for K cycles from a state that is left free. If its output is then
//! right whatever that state was, it is right in every cycle from the Kth on.

use super::bdd::{Bdds, functions};
use super::proof::{Limits, Stop};
use super::refutation::refute;
use super::safety;
use crate::netlist::Logic;
use crate::spec::{Claim, Finding};

pub(super) fn prove(claim: &Claim, latency: usize, limits: Limits) -> Result<Finding, Stop> {
    let model = &claim.model;
    let power_up: Vec<Option<bool>> = model.power_up_state().collect();
    let of_monitor = model
        .flip_flops()
        .map(|(net, cell)| cell.power_up.filter(|_| net.index() >= claim.subject.net_count()));
    let any_state: Vec<_> =
        of_monitor.chain(std::iter::repeat(None)).take(power_up.len()).collect();
    match first_fault(claim, &any_state, latency + 1, limits)? {
        None => Ok(Finding::holds(String::new(), std::slice::from_ref(&claim.statement))),
        Some(refutation) if any_state == power_up => Ok(refutation),
        // The free state that failed may be one that never occurs.
        Some(_) => first_fault(claim, &power_up, 2 * latency + 2, limits)?
            .map_or_else(|| safety::prove(claim, limits), Ok),
    }
}

/// The refutation with the fewest cycles from `start`, if it needs no more than these.
fn first_fault(
    claim: &Claim,
    start: &[Option<bool>],
    cycles: usize,
    limits: Limits,
) -> Result<Option<Finding>, Stop> {
    let bdds = &mut Bdds::new(limits)?;
    let free = bdds.variables(&vec![(); start.iter().filter(|bit| bit.is_none()).count()]);
    let mut unused = functions(&free).into_iter();
    let bit = |value: &Option<bool>| {
        value.map_or_else(|| unused.next().expect("a variable"), |it| bdds.constant(it))
    };
    let first: Vec<_> = start.iter().map(bit).collect();
    let (mut state, mut inputs) = (first.clone(), Vec::new());
    for cycle in 0..cycles {
        // With bit 0 nearest the root, each bit of a decoder adds one node to the bit above it.
        inputs.push(bdds.variables(&vec![(); claim.model.input_nets().count()]));
        let step = claim.step(bdds, &functions(&inputs[cycle]), &state);
        for (fault, net) in
            claim.faults.iter().flat_map(|it| it.nets.iter().map(move |net| (it, net)))
        {
            let wrong = bdds.and(&step.nets[fault.when.index()], &step.nets[net.index()]);
            if let Some(valuation) = bdds.pick(&wrong)? {
                let state: Vec<bool> = first.iter().map(|bit| valuation.evaluate(bit)).collect();
                let steps: Vec<_> = inputs.iter().map(|word| valuation.of(word)).collect();
                return Ok(Some(refute(claim, &state, &steps)));
            }
        }
        state = step.next;
    }
    Ok(None)
}
