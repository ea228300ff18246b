//! The variables that stand for a counter's inputs.
//!
//! They are reset, enable, down and load, each high when it acts; then the loaded position, if there
//! is a load; and then each `x`.

use crate::circuits::Counter;
use crate::netlist::Logic;
use crate::prove::bdd::{Bdd, Bdds, Variable};
use crate::spec::{Arithmetic, Claim};

pub(super) const CONTROL_BITS: usize = 4;

/// The values of `variables` that just count up.
pub(super) fn counting(variables: &[Variable]) -> impl Iterator<Item = (&Variable, bool)> {
    variables.iter().enumerate().map(|(at, variable)| (variable, at == 1))
}

/// A bit for each input net of the model.
pub(super) fn on_pins(
    bdds: &mut Bdds,
    claim: &Claim,
    options: &Counter,
    variables: &[Bdd],
) -> Vec<Bdd> {
    let ([reset, enable, down, load], rest) =
        variables.split_first_chunk::<CONTROL_BITS>().expect("the controls");
    let (loaded, undefined) = rest.split_at(if options.load { options.width } else { 0 });
    let mut pins = Vec::new();
    for port in claim.subject.inputs() {
        match port.name.as_str() {
            "rst" => pins.push(reset.clone()),
            "rst_n" => pins.push(bdds.not(reset)),
            "en" => pins.push(enable.clone()),
            "up" => pins.push(bdds.not(down)),
            "load" => pins.push(load.clone()),
            // Each word has one position, so this loses no case.
            _ => pins.extend(bdds.gray_of(loaded)),
        }
    }
    pins.extend_from_slice(undefined);
    pins
}
