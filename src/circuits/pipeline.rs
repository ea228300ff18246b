//! Cutting a combinational circuit into stages of even depth.

use super::gates::Gates;
use crate::netlist::{Cell, FlipFlop, Net, Netlist};

/// Copies `logic` into `b` with `stages` ranks of flip-flops on every path, the last of them on the
/// outputs, and returns those. `inputs` has a net for each input bit of `logic`.
pub(super) fn pipeline(
    b: &mut Gates,
    logic: &Netlist,
    clock: Net,
    inputs: &[Net],
    stages: usize,
) -> Vec<Net> {
    let mut levels = vec![0usize; logic.net_count()];
    for &net in logic.order() {
        let operands = logic.cell(net).operands().map(|operand| levels[operand.index()] + 1);
        levels[net.index()] = operands.max().unwrap_or(0);
    }
    let depth = levels.iter().copied().max().unwrap_or(0).max(1);
    let stage_of = |net: Net| levels[net.index()].saturating_sub(1) * stages / depth;

    // For each net, its copy and then its delayed copies.
    let mut copies: Vec<Vec<Net>> = vec![Vec::new(); logic.net_count()];
    logic.input_nets().zip(inputs).for_each(|(net, &input)| copies[net.index()].push(input));
    let delay = |b: &mut Gates, chain: &mut Vec<Net>, net: Net, stage: usize| {
        while stage_of(net) + chain.len() <= stage {
            let name = format!("s{}_{}", stage_of(net) + chain.len(), logic.label(net));
            let flip_flop = FlipFlop::new(clock, chain[chain.len() - 1]);
            chain.push(b.push(Some(flip_flop.into()), Some(&name)));
        }
        chain[stage - stage_of(net)]
    };
    for &net in logic.order() {
        let cell @ Cell::Gate(_) = logic.cell(net) else { continue };
        for operand in cell.operands() {
            delay(b, &mut copies[operand.index()], operand, stage_of(net));
        }
        let copy =
            cell.rewired(|operand| copies[operand.index()][stage_of(net) - stage_of(operand)]);
        let copy = b.push(Some(copy), logic.net_name(net));
        if let Some(attribute) = logic.attribute(net) {
            b.set_attribute(copy, attribute);
        }
        copies[net.index()].push(copy);
    }
    let mut outputs = Vec::new();
    for port in logic.outputs() {
        for (bit, &net) in port.nets.iter().enumerate() {
            let data = delay(b, &mut copies[net.index()], net, stages - 1);
            outputs
                .push(b.push(Some(FlipFlop::new(clock, data).into()), Some(&port.bit_name(bit))));
        }
    }
    outputs
}
