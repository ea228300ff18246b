//! Binding a user's circuit to a role: giving it the ports of a built-in.

mod behaviour;
mod by_name;
mod matching;
mod names;
mod signals;
mod wrapper;

pub(super) use behaviour::latency;
pub(super) use names::is_named_like_a_reset;

use super::Subject;
use crate::circuits::Circuit;
use crate::error::Result;
use crate::netlist::{Direction, Netlist};
use crate::text::quoted;
use crate::word::check_width;
use by_name::ByName;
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
pub(crate) struct Binding<'a> {
    pub kind: Kind,
    /// Roles, each with its port.
    pub map: &'a [(String, String)],
    /// Inputs, each with the value that it is held at.
    pub tie: &'a [(String, String)],
    pub width: Option<usize>,
    pub states_reset: bool,
    pub states_stages: bool,
}

impl Binding<'_> {
    /// `circuit_of` gives the built-in at a width, with the user's options. Besides the subject, it
    /// gives the match for the user to read, if anything was left to match.
    pub fn bind(
        &self,
        netlist: &Netlist,
        circuit_of: impl FnOnce(usize) -> Result<Circuit>,
    ) -> Result<(Subject, Option<String>)> {
        let (mut subject, report) = match self.kind {
            Kind::Sync | Kind::Fifo => {
                let ports = ByName { netlist, map: self.map, tie: self.tie };
                let word = if self.kind == Kind::Sync { "dst_count" } else { "rd_data" };
                let width = ports.port(word, Direction::Output)?.0.width();
                (ports.bind(circuit_of(self.width.unwrap_or(width))?)?, None)
            }
            kind => {
                let mut matching = Matching::new(netlist, kind);
                self.map.iter().try_for_each(|(role, port)| matching.map(role, port))?;
                self.tie.iter().try_for_each(|(port, value)| matching.tie(port, value))?;
                let width = matching.complete(self.width)?;
                check_width(width)?;
                let (subject, report) = matching.bind(circuit_of(width)?, self)?;
                (subject, Some(report))
            }
        };
        let held = self
            .tie
            .iter()
            .map(|(port, value)| format!("{} is held at {}.", quoted(port), value.escape_debug()));
        subject.caveats.assumptions.extend(held);
        let is_tied = |name: &str| self.tie.iter().any(|(port, _)| port == name);
        let mut unread = behaviour::unread_inputs(netlist);
        if !unread.is_empty() {
            // With two words, up and down are the same.
            let pattern = subject.circuit.build()?;
            let needless = behaviour::unread_inputs(&pattern);
            unread.retain(|name| !is_tied(name) && !needless.contains(name));
        }
        subject
            .caveats
            .warnings
            .extend(unread.iter().map(|it| format!("the input {} is never read", quoted(it))));
        Ok((subject, report))
    }
}
