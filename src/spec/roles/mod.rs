//! Binding a user's circuit to a role: giving it the ports of a built-in.

mod behaviour;
mod direction;
mod matching;
mod names;
mod report;
mod signals;
mod spare;
mod specify;
mod two_clock;
mod wrapper;

pub(crate) use names::{Fit, Role, is_named_like_a_reset};
pub(super) use two_clock::is_named_as_negated;

use super::{Stated, Subject};
use crate::circuits::Circuit;
use crate::error::Result;
use crate::netlist::{Cell, Netlist};
use crate::text::quoted;
use crate::word::check_width;
use matching::Matching;

/// What a circuit is meant to be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Bin2gray,
    Gray2bin,
    Counter,
    Sync,
    Fifo,
}

/// What the user has said of a circuit. The circuit itself shows the rest.
#[derive(Clone)]
pub(crate) struct Binding {
    pub kind: Kind,
    /// Roles, each with its port.
    pub map: Vec<(String, String)>,
    /// Inputs, each with the value that it is held at.
    pub tie: Vec<(String, String)>,
    pub stated: Stated,
}

impl Binding {
    /// `circuit_of` gives the built-in at a width, with the user's options. Besides the subject, it
    /// gives the match for the user to read.
    pub fn bind(
        &self,
        netlist: &Netlist,
        circuit_of: impl FnOnce(usize) -> Result<Circuit>,
    ) -> Result<(Subject, String)> {
        let mut unread = behaviour::unread_inputs(netlist);
        unread.retain(|name| self.tie.iter().all(|(port, _)| port != name));
        let (mut subject, report) = match self.kind {
            Kind::Sync | Kind::Fifo => {
                let (subject, report, played) = two_clock::bind(self, netlist, circuit_of)?;
                unread.retain(|name| played.iter().any(|it| it == name));
                (subject, report)
            }
            kind => {
                let mut matching = Matching::new(netlist, kind);
                self.map.iter().try_for_each(|(role, port)| matching.map(role, port))?;
                self.tie.iter().try_for_each(|(port, value)| matching.tie(port, value))?;
                let width = matching.complete(self.stated.width)?;
                check_width(width)?;
                // What only a spare output read may have gone with that output's logic.
                if netlist
                    .outputs()
                    .any(|port| port.nets.iter().all(|&it| *netlist.cell(it) == Cell::Undefined))
                {
                    unread.retain(|name| matching.free.iter().all(|it| it.name != *name));
                }
                let (subject, report) = matching.bind(circuit_of(width)?, &self.stated)?;
                if !unread.is_empty() {
                    // With two words, up and down are the same.
                    let pattern = subject.circuit.build()?;
                    unread.retain(|name| !behaviour::unread_inputs(&pattern).contains(name));
                }
                (subject, report)
            }
        };
        let held = self
            .tie
            .iter()
            .map(|(port, value)| format!("{} is held at {}.", quoted(port), value.escape_debug()));
        subject.caveats.assumptions.extend(held);
        subject
            .caveats
            .warnings
            .extend(unread.iter().map(|it| format!("the input {} is never read", quoted(it))));
        Ok((subject, report))
    }
}
