//! What the two-clock blocks share: clock domains, and the chain of flip-flops between them.

use super::gates::Gates;
use crate::error::{Error, Result};
use crate::netlist::{Attribute, FlipFlop, Net, Timing};

pub(crate) const DEFAULT_SYNC_STAGES: usize = 2;
const MOST_SYNC_STAGES: usize = 16;

pub(super) fn check_sync_stages(stages: usize) -> Result<()> {
    match stages {
        DEFAULT_SYNC_STAGES..=MOST_SYNC_STAGES => Ok(()),
        _ => Err(Error::invalid(format!(
            "a synchroniser takes from {DEFAULT_SYNC_STAGES} to {MOST_SYNC_STAGES} stages, not {stages}"
        ))),
    }
}

pub(super) fn stage_names(name: &str, stages: usize) -> Vec<String> {
    (1..=stages).map(|stage| format!("{name}_sync{stage}")).collect()
}

/// A clock and its synchronous reset.
#[derive(Clone, Copy)]
pub(super) struct Domain {
    pub clock: Net,
    pub reset: Net,
}

impl Domain {
    /// Adds the inputs `SIDE_clk` and `SIDE_rst`.
    pub fn new(b: &mut Gates, side: &str) -> Self {
        let (clock, reset) = (format!("{side}_clk"), format!("{side}_rst"));
        let domain = Self { clock: b.input(&clock), reset: b.input(&reset) };
        b.describe(&clock, "clock, rising edge");
        b.describe(&reset, &format!("reset, synchronous to {clock}, active high"));
        domain
    }

    pub fn flip_flop(self, data: Net, reset_value: bool) -> FlipFlop {
        FlipFlop::new(self.clock, data).with_reset(Timing::Sync, self.reset, reset_value)
    }

    /// Drives each of `bus` with a flip-flop that resets to 0.
    pub fn register(self, b: &mut Gates, bus: &[Net], next: &[Net]) {
        bus.iter().zip(next).for_each(|(&q, &data)| b.drive(q, self.flip_flop(data, false)));
    }

    /// Brings the flip-flops `source` into this domain, through `NAME_sync1`, `NAME_sync2`, ...
    pub fn synchronise(self, b: &mut Gates, source: &[Net], name: &str, stages: usize) -> Vec<Net> {
        stage_names(name, stages).iter().fold(source.to_vec(), |earlier, name| {
            let bus = b.wire_bus(name, source.len());
            self.register(b, &bus, &earlier);
            bus.iter().for_each(|&net| b.set_attribute(net, Attribute::Synchroniser));
            bus
        })
    }
}

/// The paragraphs of the header on constraints, and on how to reset.
pub(super) fn document(b: &mut Gates, [first, second]: [&str; 2], if_one_side_resets: &str) {
    b.note(format!(
        "Reset: raise {first}_rst and {second}_rst, and keep both high until each clock has had a \
         rising edge with both high. They may then fall in any order. Ignore the outputs from the \
         moment that either rises until that is done. Never reset one side alone: its count jumps \
         to 0 in many bits at once, and {if_one_side_resets}."
    ));
    b.note(
        "Timing: the bits that cross must arrive within one period of each other. `graysmith emit` \
         writes the constraints with --lang xdc or sdc. Do not cover them with a false path or an \
         asynchronous clock group.",
    );
}
