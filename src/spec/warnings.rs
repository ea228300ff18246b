//! Warnings on what a claim's model of time does not show, and on what looks like a slip.

use super::Subject;
use super::model::clocks_with_mixed_edges;
use super::reset::{Restored, reset_level};
use crate::circuits::Circuit;
use crate::netlist::{Cell, Control, Net, Netlist, PropertyKind, split_bus_bit};
use crate::text::{listed, quoted};

impl Subject {
    pub(super) fn warnings(&self) -> Vec<String> {
        let netlist = &*self.netlist;
        let mut warnings = general_warnings(netlist);
        for reset in self.resets() {
            let name = quoted(&netlist.label(reset.net));
            if reset_level(netlist, reset.net) == Some(!reset.level) {
                let [meant, found] = if reset.level { ["high", "low"] } else { ["low", "high"] };
                warnings.push(format!(
                    "the reset {name} is taken as active {meant}, but it acts as if active {found}"
                ));
            }
            warnings.extend(partly_asynchronous(netlist, reset, netlist.output_nets()));
        }
        warnings.extend(self.unregistered_count());
        warnings
    }

    fn unregistered_count(&self) -> Option<String> {
        let netlist = &self.netlist;
        let port =
            netlist.output("gray").filter(|_| matches!(self.circuit, Circuit::Counter(_)))?;
        let is_registered =
            |&bit: &usize| netlist.flip_flop(netlist.through_buffers(port.nets[bit])).is_some();
        let mut unregistered = (0..port.width()).filter(|bit| !is_registered(bit));
        let first = port.bit_name(unregistered.next()?);
        let bits = match unregistered.count() {
            0 => format!("{first} does"),
            more => format!("{first} and {more} more do"),
        };
        Some(format!(
            "{bits} not come straight from a flip-flop: it can glitch, and must not cross clock domains"
        ))
    }
}

/// Warnings that any circuit can earn, whatever its role.
pub(crate) fn general_warnings(netlist: &Netlist) -> Vec<String> {
    let mixed = clocks_with_mixed_edges(netlist).into_iter().map(|clock| {
        format!(
            "{} acts on both of its edges: each pulse is taken to rise and fall before any input \
             or other clock changes",
            quoted(&netlist.label(clock))
        )
    });
    let reads_input =
        |net: Net| netlist.leaves([net]).iter().any(|&it| *netlist.cell(it) == Cell::Input);
    let on_state = netlist
        .properties()
        .iter()
        .filter(|it| it.kind == PropertyKind::Assume && !reads_input(it.holds));
    let on_state = on_state.map(|it| {
        format!(
            "the assumption at {} reads no input, so it cuts runs short, and can hide a fault",
            it.place.escape_debug()
        )
    });
    let is_register = |net: &Net| netlist.flip_flop(*net).is_some();
    let mut decoded: Vec<Net> = Vec::new();
    let mut can_glitch = rustc_hash::FxHashMap::default();
    for (net, cell) in netlist.flip_flops() {
        let mut pins = cell.async_resets().map(|reset| reset.control.net);
        let glitches = |pin: Net| {
            *can_glitch.entry(pin).or_insert_with(|| {
                let leaves = netlist.leaves([pin]);
                leaves.len() > 1 && leaves.iter().any(is_register)
            })
        };
        decoded.extend(pins.any(glitches).then_some(net));
    }
    let decoded = (!decoded.is_empty()).then(|| {
        format!(
            "gates that read flip-flops drive an asynchronous reset of {}: a glitch there resets it, \
             and no verdict covers that",
            register_names(netlist, &decoded)
        )
    });
    mixed.chain(on_state).chain(decoded).collect()
}

/// The registers that these flip-flops belong to, for a message.
pub(super) fn register_names(netlist: &Netlist, flip_flops: &[Net]) -> String {
    let register = |&net: &Net| {
        let label = netlist.label(net);
        let outer = std::iter::successors(Some(&*label), |it| Some(split_bus_bit(it)?.0));
        outer.last().unwrap_or_default().to_owned()
    };
    let names: std::collections::BTreeSet<String> = flip_flops.iter().map(register).collect();
    listed(&Vec::from_iter(names), ", ")
}

/// Only what bears on `roots` counts, and not the flip-flops that stand for a property's `|=>`.
pub(super) fn partly_asynchronous(
    netlist: &Netlist,
    reset: Control,
    roots: impl IntoIterator<Item = Net>,
) -> Option<String> {
    let (mut stragglers, matters) =
        (Restored::by(netlist, &[reset], 1).stragglers(netlist), netlist.cone(roots));
    let is_added = |net| {
        netlist.net_name(net).is_some_and(|it| it.contains("property_") && it.ends_with("_pending"))
    };
    stragglers.retain(|&net| matters[net.index()] && !is_added(net));
    (!stragglers.is_empty()).then(|| {
        format!(
            "the reset {} is only partly asynchronous: it reaches {} at an edge, and the rest at \
             once, so a pulse between two edges resets only some of the state",
            quoted(&netlist.label(reset.net)),
            register_names(netlist, &stragglers)
        )
    })
}
