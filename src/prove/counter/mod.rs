//! Counters follow their sequence for ever, from reset, under any controls.
//!
//! A builder's hints are tried first. If they do not hold, or there are none, the prover works out
//! for itself which states go with each count.

mod discover;
mod hinted;
mod order;
mod refute;
mod spec;

use super::proof::{Finding, Limits, Stop};
use crate::circuits::Counter;
use crate::netlist::{Cell, Netlist};

pub(super) fn prove(netlist: &Netlist, options: &Counter, limits: Limits) -> Result<Finding, Stop> {
    if !spec::steps_flip_one_bit(options, limits)? {
        let why =
            "a step of the specification flips more than one bit, which is a fault in graysmith";
        return Ok(Finding::Undecided(why.to_owned()));
    }
    let hints = options.build_with_meanings().map(|(_, meanings)| meanings).unwrap_or_default();
    if hinted::is_inductive(netlist, options, &hints, limits)? {
        return Ok(proved(options, "checked the builder's invariant by induction"));
    }
    discover::prove(netlist, options, limits)
}

fn proved(options: &Counter, method: &str) -> Finding {
    let start = if options.reset_port().is_some() { "reset" } else { "power-up" };
    Finding::Proved(format!(
        "From {start}, under any controls, it follows the sequence for ever, and each step flips \
         one bit.\nMethod: {method}."
    ))
}

/// A warning, if `gray` can glitch.
pub(super) fn unregistered_outputs(netlist: &Netlist) -> Option<String> {
    let port = netlist.output("gray")?;
    let is_registered = |&bit: &usize| {
        matches!(netlist.cell(netlist.through_buffers(port.nets[bit])), Cell::FlipFlop(_))
    };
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
