//! Binding a FIFO or a synchroniser.

mod cast;
mod fifo;
mod name;
mod reset_options;
mod sides;
mod synchroniser;
mod wrapper;

use super::{Binding, Kind};
use crate::circuits::Circuit;
use crate::error::{Error, Result};
use crate::netlist::{Direction, Netlist};
use crate::spec::Subject;
use crate::text::quoted;
use cast::Cast;
pub(in crate::spec) use name::is_named_as_negated;
pub(super) use name::{could_play_a_role, is_named_like_data};

/// Each role, with the ways in which its port may point.
type Roles = [(&'static str, &'static [Direction])];

/// Gives the subject, the match for the user to read, and the inputs that play a role.
pub(super) fn bind(
    binding: &Binding,
    netlist: &Netlist,
    circuit_of: impl FnOnce(usize) -> Result<Circuit>,
) -> Result<(Subject, String, Vec<String>)> {
    let roles: &Roles =
        if binding.kind == Kind::Fifo { &fifo::ROLES } else { &synchroniser::ROLES };
    let mut cast = Cast::new(netlist);
    for (role, port) in &binding.map {
        let Some((_, directions)) = roles.iter().find(|it| it.0 == role) else {
            let known = roles.iter().map(|it| it.0).collect::<Vec<_>>().join(", ");
            return Err(Error::invalid(format!(
                "--map has no role {}: use one of {known}",
                quoted(role)
            )));
        };
        cast.map(role, port, directions)?;
    }
    binding.tie.iter().try_for_each(|(port, value)| cast.tie(port, value))?;
    let subject = match binding.kind {
        Kind::Fifo => fifo::bind(&mut cast, &binding.stated, circuit_of)?,
        _ => synchroniser::bind(&mut cast, &binding.stated, circuit_of)?,
    };
    let report = cast.report(roles);
    Ok((subject, report, cast.parts.into_iter().map(|part| part.signal.name).collect()))
}
