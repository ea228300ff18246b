//! What a circuit's structure says of it, whatever its ports are called.

use std::collections::VecDeque;

use super::signals::Signal;
use crate::netlist::{Cell, Edge, FlipFlop, Net, Netlist};
use crate::spec::reset::reset_level;
use crate::text::quoted;

/// The flip-flops that delay a signal on its quickest way from `inputs` to `outputs`.
/// It searches from the outputs, and tries gates before flip-flops.
pub(super) fn latency(netlist: &Netlist, inputs: &[Net], outputs: &[Net]) -> usize {
    let (mut seen, mut is_goal) =
        (vec![false; netlist.net_count()], vec![false; netlist.net_count()]);
    inputs.iter().for_each(|net| is_goal[net.index()] = true);
    // Each flip-flop that was passed, and the place here of the one after it.
    let mut passed: Vec<(&FlipFlop, Option<usize>)> = Vec::new();
    let mut pending: VecDeque<(Net, Option<usize>)> =
        outputs.iter().map(|&net| (net, None)).collect();
    while let Some((net, later)) = pending.pop_front() {
        if is_goal[net.index()] {
            let path: Vec<_> =
                std::iter::successors(later, |&at| passed[at].1).map(|at| passed[at].0).collect();
            // A rising edge and the falling one after it are one pulse.
            let shares_pulse = |at: usize| {
                path.get(at + 1).is_some_and(|next| {
                    (path[at].clock, path[at].edge, next.edge)
                        == (next.clock, Edge::Rising, Edge::Falling)
                })
            };
            return (0..path.len()).filter(|&at| !shares_pulse(at)).count();
        }
        if !std::mem::replace(&mut seen[net.index()], true) {
            match netlist.cell(net) {
                Cell::FlipFlop(cell) => {
                    passed.push((cell, later));
                    pending.extend(cell.operands().map(|it| (it, Some(passed.len() - 1))));
                }
                cell => cell.operands().for_each(|it| pending.push_front((it, later))),
            }
        }
    }
    0
}

/// What a reset does outweighs its name. Gives a warning if the two differ.
pub(super) fn contrary_reset(
    netlist: &Netlist,
    reset: &Signal,
    is_low: &mut bool,
) -> Option<String> {
    if reset_level(netlist, reset.nets[0]) != Some(*is_low) {
        return None;
    }
    *is_low ^= true;
    let name = quoted(&reset.name);
    Some(match is_low {
        true => format!("the reset {name} is active low, though its name does not say so"),
        false => format!("the reset {name} is active high, though its name says low"),
    })
}

/// By net, whether anything reads it.
fn read_nets(netlist: &Netlist) -> Vec<bool> {
    let mut is_read = vec![false; netlist.net_count()];
    let cells = netlist.nets().flat_map(|net| netlist.cell(net).operands());
    let memories = netlist.memories().iter().flat_map(|memory| memory.operands());
    let properties = netlist.properties().iter().map(|property| property.holds);
    let all = cells.chain(memories).chain(properties).chain(netlist.output_nets());
    all.for_each(|net| is_read[net.index()] = true);
    is_read
}

/// The names of the inputs of which no bit is read.
pub(super) fn unread_inputs(netlist: &Netlist) -> Vec<&str> {
    let is_read = read_nets(netlist);
    let unread = netlist.inputs().filter(|port| !port.nets.iter().any(|net| is_read[net.index()]));
    unread.map(|port| port.name.as_str()).collect()
}
