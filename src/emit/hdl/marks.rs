//! Which of the vendors' attributes a net gets.

use crate::netlist::{Attribute, Net, Netlist};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    Keep,
    /// Quartus is told only where a synchroniser starts, and finds the rest of the chain itself.
    FirstStage,
    LaterStage,
}

impl Mark {
    pub fn of(netlist: &Netlist, net: Net) -> Option<Self> {
        netlist.attribute(net).map(|attribute| match attribute {
            Attribute::Keep => Self::Keep,
            Attribute::Synchroniser if follows_a_stage(netlist, net) => Self::LaterStage,
            Attribute::Synchroniser => Self::FirstStage,
        })
    }
}

/// One chain may clear another through a gate, so whatever samples another clock is a first stage.
fn follows_a_stage(netlist: &Netlist, stage: Net) -> bool {
    let Some(cell) = netlist.flip_flop(stage) else { return false };
    let sources = netlist.leaves([cell.data]);
    let is_foreign = |&net: &Net| netlist.flip_flop(net).is_some_and(|it| it.clock != cell.clock);
    let is_stage =
        |&net: &Net| net != stage && netlist.attribute(net) == Some(Attribute::Synchroniser);
    sources.iter().any(is_stage) && !sources.iter().any(is_foreign)
}
