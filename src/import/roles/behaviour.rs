//! What a circuit's structure says of it, whatever its ports are called.

use std::collections::VecDeque;

use crate::netlist::{Cell, Clocking, Net, Netlist, Ternary, Timing};

/// The level at which `input` resets the circuit, and when. That is the level that leaves more
/// flip-flops at a known value while nothing else is known.
pub(super) fn reset_action(netlist: &Netlist, input: Net) -> Option<(bool, Timing)> {
    let state = vec![None; netlist.state_bits()];
    let [low, high] = [false, true].map(|level| {
        let inputs: Vec<_> =
            netlist.input_nets().map(|it| (it == input).then_some(level)).collect();
        let step = netlist.step(&mut Ternary, &inputs, &state, Clocking::All);
        let at_once = netlist.flip_flops().any(|(net, _)| step.nets[net.index()].is_some());
        (step.next.iter().flatten().count(), if at_once { Timing::Async } else { Timing::Sync })
    });
    (low.0 != high.0).then_some(if high.0 > low.0 { (true, high.1) } else { (false, low.1) })
}

/// The fewest flip-flops on a path from `inputs` to `outputs`, by a search from the outputs that
/// tries gates before flip-flops.
pub(super) fn latency(netlist: &Netlist, inputs: &[Net], outputs: &[Net]) -> usize {
    let (mut seen, mut is_goal) =
        (vec![false; netlist.net_count()], vec![false; netlist.net_count()]);
    inputs.iter().for_each(|net| is_goal[net.index()] = true);
    let mut pending: VecDeque<(Net, usize)> = outputs.iter().map(|&net| (net, 0)).collect();
    while let Some((net, stages)) = pending.pop_front() {
        if is_goal[net.index()] {
            return stages;
        }
        if !std::mem::replace(&mut seen[net.index()], true) {
            match netlist.cell(net) {
                cell @ Cell::FlipFlop(_) => {
                    pending.extend(cell.operands().map(|it| (it, stages + 1)))
                }
                cell => cell.operands().for_each(|it| pending.push_front((it, stages))),
            }
        }
    }
    0
}
