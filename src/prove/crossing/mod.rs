//! The two-clock blocks, for every order of their clocks' edges.
//!
//! A step pulses either clock or both. Right after an edge of one clock, the other may see each bit
//! that changed as old or new. The search visits every state that the block and its monitor can
//! reach, so it suits small depths and widths. The width of a FIFO's words matters little.

mod order;

use super::bdd::{Bdd, Bdds, Valuation, functions};
use super::machine::{Machine, Search};
use super::proof::{Finding, Limits, Stop};
use super::replay::Replay;
use crate::cdc::Harness;
use crate::circuits::Circuit;
use crate::netlist::{Clocking, FlipFlop, Logic, Net, Netlist};
use crate::symbolic::Words;

/// The two pulses and whether the edge is close come before the harness's own inputs.
const OWN_INPUTS: usize = 3;

const DEEPEST_FIFO: usize = 16;
const WIDEST_WORD: usize = 256;
const WIDEST_COUNT: usize = 16;

/// Why there is no point in starting the search, if so.
pub(super) fn is_out_of_reach(circuit: &Circuit) -> Option<String> {
    let limit = match circuit {
        Circuit::Fifo(fifo) if fifo.depth > DEEPEST_FIFO || fifo.width > WIDEST_WORD => {
            format!("{DEEPEST_FIFO} words of {WIDEST_WORD} bits")
        }
        Circuit::Synchroniser(sync) if sync.width > WIDEST_COUNT => format!("{WIDEST_COUNT} bits"),
        _ => return None,
    };
    Some(format!("past {limit} there are too many states to search: use `graysmith check`"))
}

pub(super) fn prove(
    block: &Netlist,
    harness: &Harness,
    circuit: &Circuit,
    limits: Limits,
) -> Result<Finding, Stop> {
    let (bdds, netlist) = (&mut Bdds::new(limits), &harness.netlist);
    let (state_keys, input_keys) = order::keys(harness, circuit);
    let machine = Machine::new(bdds, &state_keys, &input_keys);
    let (state, inputs) = (functions(&machine.state), functions(&machine.inputs));
    // For each clock, whether it alone had the last edge.
    let (was_last, stored) = state.split_at(2);
    let pulses = &inputs[..2];
    let alone = [bdds.without(&pulses[0], &pulses[1]), bdds.without(&pulses[1], &pulses[0])];
    let may_be_stale = [0, 1].map(|source| {
        bdds.all(vec![was_last[source].clone(), alone[1 - source].clone(), inputs[2].clone()])
    });

    let resets: Vec<Net> =
        block.inputs().filter(|it| it.name.ends_with("_rst")).map(|it| it.nets[0]).collect();
    let pin = |(net, free): (Net, &Bdd)| match harness.stale.iter().find(|stale| stale.0 == net) {
        Some(&(_, source)) => bdds.and(free, &may_be_stale[source]),
        None if net == harness.close => bdds.or(&may_be_stale[0], &may_be_stale[1]),
        None if net == harness.settled || resets.contains(&net) => bdds.constant(false),
        None => free.clone(),
    };
    let pins: Vec<Bdd> = netlist.input_nets().zip(&inputs[OWN_INPUTS..]).map(pin).collect();
    let step = netlist.step(bdds, &pins, stored, Clocking::Chosen(pulses));
    let faults: Vec<Bdd> =
        harness.watch.faults.iter().map(|(_, net)| step.nets[net.index()].clone()).collect();
    let wrong = bdds.any(&faults);
    let wrong_states = machine.states_of(bdds, &wrong);
    let next = [&alone, &step.next[..]].concat();

    // What has no reset and no power-up value, such as the memory, starts as anything.
    let is_set = |cell: &FlipFlop| cell.power_up.is_some() || !cell.resets.is_empty();
    let flip_flops = machine.state[2..].iter().zip(netlist.flip_flops());
    let known =
        flip_flops.filter(|(_, (_, it))| is_set(it)).map(|(bit, (_, it))| (bit, it.start_value()));
    let start = bdds.cube(known.chain(machine.state[..2].iter().map(|bit| (bit, false))));

    let by_clock = [[true, false], [false, true], [true, true]].map(|pulses| {
        let chosen = bdds.cube(machine.inputs.iter().zip(pulses));
        let next: Vec<Bdd> = next.iter().map(|bit| bdds.restrict(bit, &chosen)).collect();
        machine.relation(bdds, &next)
    });
    let ends = [&start, &wrong_states];
    if !machine.reaches(bdds, &by_clock, ends)? {
        let claim = match circuit {
            Circuit::Fifo(_) => "it never overflows or underflows, and its words keep their order",
            _ => "dst_count shows only counts that src_count had, in order and on time",
        };
        return Ok(Finding::Proved(format!(
            "From reset, for any order of the two clocks' edges and any resolution of a bit that \
             changes close to one, {claim}.\nMethod: searched every reachable state."
        )));
    }
    let relation = machine.relation(bdds, &next);
    let Search::Found(rings) = machine.search(bdds, &relation, ends, usize::MAX)? else {
        unreachable!("both searches take the same steps")
    };
    let path = machine.path(bdds, &relation, &rings[0], &rings[1..], &wrong)?;
    let cycle = |it: &Valuation| {
        (it.of(&machine.inputs[..2]), pins.iter().map(|pin| it.evaluate(pin)).collect())
    };
    Ok(replay(block, harness, &path[0].of(&machine.state[2..]), path.iter().map(cycle).collect()))
}

/// Each cycle is the pulses, and a bit for each input net of the harness.
fn replay(
    block: &Netlist,
    harness: &Harness,
    state: &[bool],
    cycles: Vec<(Vec<bool>, Vec<bool>)>,
) -> Finding {
    let netlist = &harness.netlist;
    let clocks: Vec<Net> = netlist.clock_nets().collect();
    let mut replay = Replay::within(block, netlist, state);
    let mut fault = None;
    for (pulses, inputs) in cycles {
        netlist.input_nets().zip(&inputs).for_each(|(net, &bit)| replay.simulator.force(net, bit));
        replay.apply(&inputs, &pulses);
        fault = harness.watch.faults.iter().find(|&&(_, net)| replay.simulator.value(net));
        replay.simulator.pulse_where(|clock| pulses[usize::from(clock == clocks[1])]);
    }
    replay.conclude(fault.map(|(what, _)| what.to_string()), Vec::new())
}
