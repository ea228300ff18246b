//! A search of the states, as decision diagrams.
//!
//! It first keeps only the flip-flops near the faults, and lets the rest be anything. What holds
//! then holds in the circuit. A run that does not replay brings in more flip-flops.
//! The states are searched from both ends, since a wide counter is far round from its start, but
//! often few steps back from a fault.

use std::time::{Duration, Instant};

use super::part::Part;
use crate::netlist::Logic;
use crate::netlist::and_xor::Bit;
use crate::prove::bdd::{Bdd, Bdds, Variable, functions};
use crate::prove::machine::{Machine, Search};
use crate::prove::proof::{Limits, Stop};
use crate::prove::relation::Relation;
use crate::prove::system::{Run, System};
use crate::spec::Arithmetic;

/// A rival that has won must wait for the operation under way, and only memory cuts that short.
/// So the diagrams start small.
const FIRST_MEGABYTES: usize = 8;

/// The least of the shortest runs to a fault, or `None` if the system is safe.
pub(super) fn search(part: &Part, limits: Limits) -> Result<Option<Run>, Stop> {
    let layers = layers(&part.system);
    let (mut kept, mut megabytes) = (2, FIRST_MEGABYTES.min(limits.megabytes));
    loop {
        let is_whole = kept >= layers.len();
        let share = Limits { megabytes, ..if is_whole { limits } else { limits.share(3) } };
        match search_in(part, layers[..kept.min(layers.len())].concat(), share) {
            Ok(run) if run.as_ref().is_none_or(|it| part.system.fails_in(it)) => return Ok(run),
            Err(Stop::Memory) if megabytes < limits.megabytes => {
                megabytes = limits.megabytes.min(4 * megabytes);
            }
            result if is_whole => return result,
            _ => kept *= 2,
        }
        limits.check()?;
    }
}

/// The state bits that the faults depend on, by their distance from those in steps.
fn layers(system: &System) -> Vec<Vec<usize>> {
    let (mut seen, mut layers) = (vec![false; system.graph.nodes.len()], Vec::new());
    let mut roots = system.faults.clone();
    loop {
        let cone = system.graph.cone_beyond(&roots, &mut seen).into_iter();
        let layer: Vec<usize> = cone.filter_map(|node| system.place_of(node)).collect();
        if layer.is_empty() {
            return layers;
        }
        roots = layer.iter().map(|&bit| system.next[bit]).collect();
        layers.push(layer);
    }
}

/// Searches the machine in which only the state bits `kept` are state.
fn search_in(part: &Part, kept: Vec<usize>, limits: Limits) -> Result<Option<Run>, Stop> {
    let (bdds, Part { system, order, .. }) = (&mut Bdds::new(limits)?, part);
    let roots: Vec<Bit> =
        kept.iter().map(|&bit| system.next[bit]).chain([system.faults[0]]).collect();
    let cone = system.graph.cone(&roots);
    let state: Vec<usize> = kept.iter().map(|bit| system.inputs + bit).collect();
    let mut is_cut = vec![true; system.next.len()];
    kept.iter().for_each(|&bit| is_cut[bit] = false);
    let cut = cone.iter().filter_map(|&node| system.place_of(node)).filter(|&bit| is_cut[bit]);
    let free: Vec<usize> = (0..system.inputs).chain(cut.map(|bit| system.inputs + bit)).collect();
    let keys = |sources: &[usize]| sources.iter().map(|&it| order[it]).collect::<Vec<_>>();
    let machine = Machine::new(bdds, &keys(&state), &keys(&free));

    let mut values = vec![bdds.constant(false); order.len()];
    let variables = functions(&machine.state).into_iter().chain(functions(&machine.inputs));
    state.iter().chain(&free).zip(variables).for_each(|(&source, it)| values[source] = it);
    let nodes = system.graph.evaluate(bdds, &values, cone);
    let mut next: Vec<Bdd> = roots.iter().map(|root| root.value(bdds, &nodes)).collect();
    let wrong = next.pop().expect("the last root");
    drop(nodes);
    let (relation, bad) = (machine.relation(bdds, &next), machine.states_of(bdds, &wrong));
    let start = machine.start(bdds, kept.iter().map(|&bit| system.power_up[bit]), &[]);
    if !are_joined(bdds, &machine, &relation, [&start, &bad])? {
        return Ok(None);
    }

    let Search::Found(rings) = machine.search(bdds, &relation, [&start, &bad], usize::MAX)? else {
        unreachable!("both searches take the same steps")
    };
    let mut in_order: Vec<(usize, &Variable)> = kept.into_iter().zip(&machine.state).collect();
    in_order.sort_by_key(|it| it.0);
    let mut start: Vec<bool> = system.power_up.iter().map(|&it| it == Some(true)).collect();
    let (mut here, mut steps) = (rings[0].clone(), Vec::new());
    for (bit, variable) in in_order {
        start[bit] = narrow(bdds, &mut here, variable)?;
    }
    for ring in rings[1..].iter().map(Some).chain([None]) {
        let mut ways = match ring {
            Some(ring) => machine.steps_into(bdds, &relation, &here, ring),
            None => bdds.and(&here, &wrong),
        };
        let inputs = machine.inputs[..system.inputs].iter();
        steps.push(inputs.map(|it| narrow(bdds, &mut ways, it)).collect::<Result<_, _>>()?);
        here = machine.ends_of(bdds, &ways);
    }
    Ok(Some(Run { start, steps, is_shortest: true }))
}

/// Keeps the members of `set` in which `variable` is 0, if there are any. Gives the value it then has.
fn narrow(bdds: &mut Bdds, set: &mut Bdd, variable: &Variable) -> Result<bool, Stop> {
    let low = bdds.without(set, &variable.bdd);
    let is_high = bdds.is_empty(&low)?;
    if !is_high {
        *set = low;
    }
    Ok(is_high)
}

/// Whether a path leads from the first set to the second. Each end gets half of the time.
fn are_joined(
    bdds: &mut Bdds,
    machine: &Machine,
    relation: &Relation,
    ends: [&Bdd; 2],
) -> Result<bool, Stop> {
    let (mut seen, mut frontiers) = (ends.map(Bdd::clone), ends.map(Bdd::clone));
    let (mut spent, outside) = ([Duration::ZERO; 2], bdds.not(ends[1]));
    loop {
        let (side, began) = (usize::from(spent[1] <= spent[0]), Instant::now());
        let hit = bdds.and(&frontiers[side], &seen[1 - side]);
        if !bdds.is_empty(&hit)? {
            return Ok(true);
        }
        let beyond = match side {
            0 => machine.image(bdds, relation, &frontiers[0]),
            _ => machine.preimage(bdds, relation, &outside, &frontiers[1]),
        };
        frontiers[side] = bdds.without(&beyond, &seen[side]);
        if bdds.is_empty(&frontiers[side])? {
            return Ok(false);
        }
        seen[side] = bdds.or(&seen[side], &frontiers[side]);
        spent[side] += began.elapsed();
    }
}
