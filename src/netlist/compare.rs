//! Two circuits can be compared only if their ports agree.

use std::collections::HashMap;

use super::{Direction, Netlist};
use crate::error::{Error, Result};
use crate::text::quoted;

impl Netlist {
    /// Refuses `other` unless its inputs and outputs have the same names and widths, in any order.
    pub(crate) fn require_same_ports(&self, other: &Netlist) -> Result<()> {
        for (ours, theirs) in [(self, other), (other, self)] {
            let widths: HashMap<_, _> = (theirs.ports().iter())
                .map(|port| ((&port.name, port.direction == Direction::Input), port.width()))
                .collect();
            for port in ours.inputs().chain(ours.outputs()) {
                let is_input = port.direction == Direction::Input;
                let found = match widths.get(&(&port.name, is_input)) {
                    Some(&width) if width == port.width() => continue,
                    Some(width) => format!("of width {width} in"),
                    None => "missing from".to_owned(),
                };
                return Err(Error::invalid(format!(
                    "the ports differ: the {} {} is of width {} in {}, but {found} {}",
                    if is_input { "input" } else { "output" },
                    quoted(&port.name),
                    port.width(),
                    quoted(ours.name()),
                    quoted(theirs.name()),
                )));
            }
        }
        Ok(())
    }
}
