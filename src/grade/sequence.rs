//! A sequence as a reference. An exercise gives only the cycle, so the controls are the student's.

use super::pairing::resetting_pin;
use super::pins::Group;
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
    // Its net, and whether its name says that it is active low.
    let named = inputs.clone().find_map(|it| Some((it.pins[0].net, it.sense(Role::Reset)?)));
    let reset = named.or_else(|| {
        resetting_pin(netlist, groups).map(|(place, at)| (groups[place].pins[at].net, false))
    });
    let is_enable = |group: &Group| {
        let mut others = group.pins.iter().filter(|pin| reset.is_none_or(|it| it.0 != pin.net));
        group.suits_any(&[Role::Enable]) || others.any(|pin| matters[pin.net.index()])
    };
    let has_enable = inputs.into_iter().any(is_enable);
    let (mut sequence, mut is_against_name) = (sequence.clone(), false);
    if !keeps_reset {
        is_against_name =
            reset.is_some_and(|(net, is_low)| reset_level(netlist, net) == Some(is_low));
        sequence.reset = match netlist.has_async_resets() {
            _ if reset.is_none() => ResetKind::None,
            true => ResetKind::Async,
            false => ResetKind::Sync,
        };
    }
    let mut b = Builder::from_netlist(&sequence.specification()?);
    let edge = netlist.flip_flops().next().map_or(Edge::Rising, |(_, cell)| cell.edge);
    for net in b.nets() {
        if let Some(Cell::FlipFlop(cell)) = b.cell_mut(net) {
            (cell.edge, cell.enable) = (edge, cell.enable.filter(|_| has_enable));
            cell.resets.iter_mut().for_each(|reset| reset.control.level ^= is_against_name);
        }
    }
    b.ports_mut().retain(|port| has_enable || port.name != "en");
    b.sweep();
    b.finish()
}
