//! A sequence as a reference. An exercise gives only the cycle, so the controls are the student's.

use super::pairing::resetting_pin;
use super::pins::{Group, pin_count};
use crate::circuits::{ResetKind, Sequence};
use crate::error::Result;
use crate::netlist::{Builder, Cell, Edge, Netlist};
use crate::spec::reset_level;
use crate::spec::roles::Role;

/// The state table of `sequence`, with the enable and the clock edge of `netlist`. It has the reset of
/// that too, unless it `keeps_reset`.
pub(super) fn fitted(
    sequence: &Sequence,
    keeps_reset: bool,
    netlist: &Netlist,
    groups: &[Group],
) -> Result<Netlist> {
    let matters = netlist.cone(netlist.output_nets());
    let inputs = groups.iter().filter(|it| it.is_input());
    let is_named = inputs.clone().any(|it| it.suits_any(&[Role::Reset]));
    let unnamed = resetting_pin(netlist, groups)
        .filter(|_| !is_named)
        .map(|(place, at)| groups[place].pins[at].net);
    let others = inputs.filter(|it| {
        !it.suits_any(&[Role::Reset]) && it.pins.iter().any(|pin| matters[pin.net.index()])
    });
    let has_enable = pin_count(others) > usize::from(unnamed.is_some());
    let cells = || netlist.flip_flops().map(|it| it.1);
    let mut sequence = sequence.clone();
    if !keeps_reset {
        sequence.reset_low = unnamed.is_some_and(|net| reset_level(netlist, net) == Some(false));
        sequence.reset = match cells().any(|cell| cell.async_resets().next().is_some()) {
            _ if !is_named && unnamed.is_none() => ResetKind::None,
            true => ResetKind::Async,
            false => ResetKind::Sync,
        };
    }
    let mut b = Builder::from_netlist(&sequence.specification()?);
    let edge = cells().next().map_or(Edge::Rising, |cell| cell.edge);
    for net in b.nets() {
        if let Some(Cell::FlipFlop(cell)) = b.cell_mut(net) {
            (cell.edge, cell.enable) = (edge, cell.enable.filter(|_| has_enable));
        }
    }
    b.ports_mut().retain(|port| has_enable || port.name != "en");
    b.sweep();
    b.finish()
}
