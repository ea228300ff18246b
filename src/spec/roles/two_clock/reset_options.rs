//! What the options on resets ask of a block that is not the built-in.

use super::cast::Cast;
use crate::cdc::{Rules, Structure};
use crate::circuits::{Circuit, Fifo, Link, Resets, Synchroniser};
use crate::error::{Error, Result};
use crate::netlist::Netlist;
use crate::spec::probe::Remarks;
use crate::spec::{Stated, Subject};

impl Cast<'_> {
    /// Holds the resets to what the options say of them.
    pub fn heed(&self, link: Link) -> Result<()> {
        let resets = link.sides.map(|side| self.part(&format!("{side}_rst")));
        let problem = match resets {
            [_, None] if link.resets != Resets::default() => {
                "the options describe resets, but none is found"
            }
            [None, _] if link.resets.is_safe => "--safe-reset needs a reset for each side",
            _ if link.resets.is_low && resets.iter().flatten().any(|it| !it.is_inverted) => {
                "--reset-low is given, but a reset is active high. To judge it as active low all \
                 the same, give --map ROLE=!PORT"
            }
            _ => return Ok(()),
        };
        Err(Error::invalid(problem))
    }

    /// The subject that may be reset a side at a time. It is held to the built-in's own timing.
    pub fn safe_subject(
        &self,
        netlist: Netlist,
        mut circuit: Circuit,
        stated: &Stated,
    ) -> Result<Subject> {
        if stated.wake.or(stated.latency).or(stated.read_delay).is_some() || stated.is_unguarded {
            return Err(Error::invalid(
                "--safe-reset holds a block to the built-in's timing, so it takes no --wake, \
                 --latency, --read-delay or --unguarded",
            ));
        }
        let (Circuit::Fifo(Fifo { sync_stages, .. })
        | Circuit::Synchroniser(Synchroniser { sync_stages, .. })) = &mut circuit
        else {
            unreachable!("only these have two clocks")
        };
        *sync_stages = stages_in(&netlist).max(*sync_stages);
        Ok(self.subject(netlist, circuit, Remarks::default()))
    }
}

/// The length of the shortest chain between the clocks.
fn stages_in(netlist: &Netlist) -> usize {
    let structure = Structure::new(netlist, &Rules::default()).ok();
    structure.and_then(|it| it.synchronisers().filter_map(|it| it.stages).min()).unwrap_or(0)
}
