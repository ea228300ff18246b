//! The size and the depth of a circuit.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::netlist::{Cell, Net, Netlist};

#[derive(Debug, Serialize)]
pub(crate) struct Stats {
    pub name: String,
    /// Bits, clocks included.
    pub inputs: usize,
    pub outputs: usize,
    pub gates: usize,
    pub gates_by_kind: BTreeMap<&'static str, usize>,
    pub flip_flops: usize,
    pub memory_bits: usize,
    /// The most gates between an input or a register and an output or a register. A memory's
    /// unclocked read counts as one.
    pub depth: usize,
    /// The nets along one such path, and where it ends.
    pub critical_path: Vec<String>,
}

impl Stats {
    pub fn of(netlist: &Netlist) -> Self {
        let netlist = &*netlist.without_properties();
        let mut gates_by_kind = BTreeMap::new();
        let mut depths = vec![0; netlist.net_count()];
        let is_inside = netlist.inside_flip_flops();
        for &net in netlist.order().iter().filter(|net| !is_inside[net.index()]) {
            if let Cell::Gate(gate) = netlist.cell(net) {
                *gates_by_kind.entry(gate.kind().name()).or_default() += 1;
            }
            if let Some(input) = deepest_input(netlist.cell(net), &depths) {
                depths[net.index()] = 1 + depths[input.index()];
            }
        }
        let (depth, critical_path) = critical_path(netlist, &depths);
        Self {
            name: netlist.name().to_owned(),
            inputs: netlist.input_nets().count() + netlist.clocks().count(),
            outputs: netlist.output_nets().count(),
            gates: gates_by_kind.values().sum(),
            gates_by_kind,
            flip_flops: netlist.flip_flops().count(),
            memory_bits: netlist.memories().iter().map(|m| m.depth * m.width()).sum(),
            depth,
            critical_path,
        }
    }
}

/// The first of the deepest inputs of a gate or a lookup.
fn deepest_input(cell: &Cell, depths: &[usize]) -> Option<Net> {
    let inputs = match cell {
        Cell::Gate(gate) => gate.inputs(),
        Cell::MemoryLookup(address) => address,
        _ => return None,
    };
    inputs.iter().copied().rev().max_by_key(|net| depths[net.index()])
}

fn critical_path(netlist: &Netlist, depths: &[usize]) -> (usize, Vec<String>) {
    let mut end: Option<(Net, String)> = None;
    let mut consider = |net: Net, name: &dyn Fn() -> String| {
        if end.as_ref().is_none_or(|(best, _)| depths[net.index()] > depths[best.index()]) {
            end = Some((net, name()));
        }
    };
    for port in netlist.outputs() {
        port.nets.iter().enumerate().for_each(|(bit, &net)| consider(net, &|| port.bit_name(bit)));
    }
    for ((q, flip_flop), drawn) in netlist.flip_flops().zip(netlist.excitations()) {
        let pins = drawn.pins.into_iter().chain(flip_flop.operands().skip(1));
        pins.for_each(|net| consider(net, &|| netlist.label(q)));
    }
    for memory in netlist.memories() {
        memory.operands().for_each(|net| consider(net, &|| memory.name.clone()));
    }
    let Some((mut net, endpoint)) = end else { return (0, Vec::new()) };
    let depth = depths[net.index()];
    let mut path = vec![endpoint, netlist.label(net)];
    path.dedup();
    while let Some(input) = deepest_input(netlist.cell(net), depths) {
        net = input;
        path.push(netlist.label(net));
    }
    path.reverse();
    (depth, path)
}
