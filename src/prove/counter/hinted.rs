//! Induction on a builder's hints.
//!
//! The hints say what each flip-flop holds at each position, and when a flag may hold anything.
//! That is an invariant if reset establishes it and every step keeps it, and it is a proof if the
//! outputs are then right. All three are checked, so a wrong hint only fails to prove.

use super::spec::{CONTROL_BITS, Controls, Spec};
use crate::circuits::Counter;
use crate::circuits::counter::Meaning;
use crate::netlist::{Clocking, Logic, Netlist};
use crate::prove::bdd::{Bdd, Bdds, functions};
use crate::prove::proof::{Limits, Stop};
use crate::symbolic::Words;

pub(super) fn is_inductive(
    netlist: &Netlist,
    options: &Counter,
    hints: &[Meaning],
    limits: Limits,
) -> Result<bool, Stop> {
    if hints.len() != netlist.state_bits() {
        return Ok(false);
    }
    let (bdds, spec, width) = (&mut Bdds::new(limits), Spec::new(options), options.width);
    // With the high bits nearest the root, each carry adds one node to the carry below it.
    let from_top: Vec<usize> = (0..width).rev().collect();
    let mut inputs = bdds.variables(&[(); CONTROL_BITS]);
    inputs.extend(bdds.variables(&from_top[..if options.load { width } else { 0 }]));
    let position = functions(&bdds.variables(&from_top));
    let anything = functions(&bdds.variables(&(0..hints.len()).rev().collect::<Vec<_>>()));
    let mut controls = Controls::new(bdds, options, &inputs);

    let mut state = Vec::new();
    for (hint, anything) in hints.iter().zip(&anything) {
        let (settled, value) = (hint.is_settled(bdds, &position), hint.value(bdds, &position));
        state.push(bdds.mux(&settled, anything, &value));
    }
    let pins = controls.on_pins(bdds, netlist);
    let step = netlist.step(bdds, &pins, &state, Clocking::All);
    let wrong = spec.mismatch(bdds, (netlist, &step.nets), &position, &controls);
    let next_position = spec.next(bdds, &position, &controls);
    if !bdds.is_empty(&wrong)? || !holds(bdds, hints, &step.next, &next_position)? {
        return Ok(false);
    }

    let mut start = anything;
    for ((_, flip_flop), bit) in netlist.flip_flops().zip(&mut start) {
        flip_flop.power_up.inspect(|&value| *bit = bdds.constant(value));
    }
    if options.reset_port().is_some() {
        controls.reset = bdds.constant(true);
        let pins = controls.on_pins(bdds, netlist);
        start = netlist.step(bdds, &pins, &start, Clocking::All).next;
    }
    let home = bdds.word(&spec.home);
    holds(bdds, hints, &start, &home)
}

fn holds(
    bdds: &mut Bdds,
    hints: &[Meaning],
    state: &[Bdd],
    position: &[Bdd],
) -> Result<bool, Stop> {
    for (hint, bit) in hints.iter().zip(state) {
        let (settled, value) = (hint.is_settled(bdds, position), hint.value(bdds, position));
        let differs = bdds.xor(bit, &value);
        let broken = bdds.and(&settled, &differs);
        if !bdds.is_empty(&broken)? {
            return Ok(false);
        }
    }
    Ok(true)
}
