//! The order of the variables, which decides how large the diagrams grow.
//!
//! A FIFO's pointers are short, and each lies between its neighbours in the ring that they travel.
//! So they stand whole, in that order, and after them comes all that carries bit 0 of the data, then
//! bit 1, and so on. A synchroniser's counts are long, so their bits are interleaved.

use super::OWN_INPUTS;
use crate::cdc::Harness;
use crate::circuits::Circuit;
use crate::netlist::{Cell, GateKind, Net, Netlist, split_bus_bit};

type Key = (usize, usize);

/// Keys for the state and for the inputs.
pub(super) fn keys(harness: &Harness, circuit: &Circuit) -> (Vec<Key>, Vec<Key>) {
    let netlist = &harness.netlist;
    let slices = data_slices(netlist);
    let index = |net| netlist.net_name(net).and_then(split_bus_bit).map_or(0, |(_, it)| it + 1);
    let key = |net: Net| match (slices[net.index()], circuit) {
        (0, Circuit::Fifo(_)) => (0, place_in_ring(harness, net)),
        (0, _) => (0, index(net)),
        (slice, _) => (slice, 0),
    };
    let mut state = vec![(0, 0); 2];
    state.extend(netlist.flip_flops().map(|(net, _)| key(net)));
    for memory in netlist.memories() {
        state.extend((0..=memory.depth).flat_map(|_| memory.read_data.iter().map(|&net| key(net))));
    }
    // A bit of `stale` stands with the old value that it chooses.
    let input_key = |net: Net| match netlist.fanout(net).next().map(|mux| netlist.cell(mux)) {
        Some(Cell::Gate(mux)) if harness.stale.iter().any(|it| it.0 == net) => key(mux.inputs()[2]),
        _ => key(net),
    };
    let own_inputs = std::iter::repeat_n((0, 0), OWN_INPUTS);
    (state, own_inputs.chain(netlist.input_nets().map(input_key)).collect())
}

/// The writer's own registers, the copies that carry them over, and then the same for the reader.
fn place_in_ring(harness: &Harness, mut net: Net) -> usize {
    const LONGEST_CHAIN: usize = 32;
    let netlist = &harness.netlist;
    let reader = netlist.clocks().nth(harness.clocks[1]).expect("two clocks").nets[0];
    for copies in 0..LONGEST_CHAIN {
        let Cell::FlipFlop(cell) = netlist.cell(net) else { return 0 };
        let source = match netlist.cell(netlist.through_buffers(cell.data)) {
            Cell::Gate(mux) if mux.kind() == GateKind::Mux => mux.inputs()[2],
            _ => netlist.through_buffers(cell.data),
        };
        if !matches!(netlist.cell(source), Cell::FlipFlop(_)) {
            return 1 + copies + if cell.clock == reader { LONGEST_CHAIN } else { 0 };
        }
        net = source;
    }
    // It only ever holds its value, like the slot that the monitor watches.
    3 * LONGEST_CHAIN
}

/// By net, 1 more than the bit of `wr_data` that reaches it, or else 0.
fn data_slices(netlist: &Netlist) -> Vec<usize> {
    let mut slices = vec![0; netlist.net_count()];
    let data = netlist.input("wr_data").map_or(&[][..], |port| &port.nets);
    data.iter().enumerate().for_each(|(bit, net)| slices[net.index()] = bit + 1);
    let mut links: Vec<(Net, Net)> = Vec::new();
    for memory in netlist.memories() {
        links.extend(memory.write_data.iter().copied().zip(memory.read_data.iter().copied()));
    }
    for &net in netlist.order() {
        links.extend(netlist.cell(net).operands().map(|operand| (operand, net)));
    }
    let mut is_spreading = true;
    while std::mem::take(&mut is_spreading) {
        for (from, to) in &links {
            if slices[to.index()] == 0 && slices[from.index()] != 0 {
                (slices[to.index()], is_spreading) = (slices[from.index()], true);
            }
        }
    }
    slices
}
