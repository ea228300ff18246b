//! Which bit of the count each flip-flop belongs with.
//!
//! The diagrams stay small when the variables of one bit stand together. A bad guess here costs
//! time, and never soundness.

use std::collections::HashMap;

use crate::netlist::{Cell, Net, Netlist, split_bus_bit};
use crate::spec::Claim;

/// A bit of the word `gray` for each flip-flop: its own index if it is in a bus about as wide,
/// and otherwise the lowest bit that it reaches through the fewest flip-flops.
fn bit_of_each_flip_flop(netlist: &Netlist, gray: &[Net]) -> Vec<usize> {
    let mut bits: Vec<Option<usize>> = vec![None; netlist.net_count()];
    let mut layer: Vec<(usize, Net)> = gray.iter().copied().enumerate().collect();
    while !layer.is_empty() {
        let mut behind = Vec::new();
        for (bit, root) in layer {
            let mut pending = vec![root];
            while let Some(net) = pending.pop() {
                if bits[net.index()].is_none() {
                    bits[net.index()] = Some(bit);
                    match netlist.cell(net) {
                        Cell::FlipFlop(cell) => {
                            behind.extend(cell.operands().map(|net| (bit, net)))
                        }
                        cell => pending.extend(cell.operands()),
                    }
                }
            }
        }
        layer = behind;
    }

    let bus_bit = |net| netlist.net_name(net).and_then(split_bus_bit);
    let mut widths: HashMap<&str, usize> = HashMap::new();
    for (bus, _) in netlist.flip_flops().filter_map(|(net, _)| bus_bit(net)) {
        *widths.entry(bus).or_default() += 1;
    }
    let bit = |(net, _): (Net, _)| match bus_bit(net) {
        _ if gray.contains(&net) => bits[net.index()].unwrap_or(0),
        Some((bus, index)) if widths[bus].abs_diff(gray.len()) <= 2 => index,
        _ => bits[net.index()].unwrap_or(0),
    };
    netlist.flip_flops().map(bit).collect()
}

/// For each state bit of `model`, the bit of `word` that it belongs with. The model's first nets are
/// those of `subject`, and a monitor's flip-flops go by the index in their names.
pub(super) fn bit_of_each_state_bit(
    model: &Netlist,
    subject: &Netlist,
    word: &[Net],
) -> Vec<usize> {
    let mut bits = bit_of_each_flip_flop(subject, word);
    let others = model.flip_flops().skip(bits.len());
    bits.extend(others.map(|(net, _)| index_in_name(model, net).unwrap_or(0)).collect::<Vec<_>>());
    bits.resize(model.state_bits(), word.len());
    bits
}

/// For each input of the claim's model, and then each state bit, the bit that it belongs with.
pub(super) fn bit_of_each_source(claim: &Claim) -> Vec<usize> {
    let model = &claim.model;
    let of_inputs = model.input_nets().map(|net| index_in_name(model, net).unwrap_or(0));
    // The bits of a wrong word lead back into the subject, and into what it is compared with.
    let faults = claim.faults.iter().map(|fault| &fault.nets[..]).max_by_key(|it| it.len());
    let outputs = claim.subject.outputs().map(|port| &port.nets[..]).max_by_key(|it| it.len());
    let of_state = match faults.filter(|it| it.len() > 1) {
        Some(word) => bit_of_each_state_bit(model, model, word),
        None => bit_of_each_state_bit(model, &claim.subject, outputs.unwrap_or(&[])),
    };
    of_inputs.chain(of_state).collect()
}

pub(super) fn index_in_name(netlist: &Netlist, net: Net) -> Option<usize> {
    netlist.net_name(net).and_then(split_bus_bit).map(|(_, index)| index)
}
