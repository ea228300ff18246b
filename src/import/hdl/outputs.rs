//! Cutting off the outputs that the caller will not read, so that their logic is never lowered.

use super::rtlil::Statement;
use crate::import::draft::Draft;
use crate::import::unread::{PortShape, UnreadOutputs};
use crate::netlist::Direction;

/// Ends the name of a port that stands in for an output. Logic inside may still read the original.
const STAND_IN: &str = "$graysmith_unread";

pub(super) fn cut_off(top: &mut Statement, choose: &UnreadOutputs) {
    let mut ports: Vec<(u32, PortShape)> = top.all("wire").filter_map(port).collect();
    ports.sort_by_key(|&(number, _)| number);
    let unread = choose.0(&ports.into_iter().map(|(_, shape)| shape).collect::<Vec<_>>());
    let mut added = Vec::new();
    for wire in top.inner.iter_mut().filter(|it| it.word(0) == "wire") {
        let is_unread = |(_, port): &(u32, PortShape)| {
            port.direction == Direction::Output && unread.contains(&port.name)
        };
        let Some((number, PortShape { width, .. })) = port(wire).filter(is_unread) else {
            continue;
        };
        let line = format!("{}{STAND_IN}", wire.line);
        let source = wire.attributes.iter().copied().filter(|it| it.contains(" \\src "));
        added.push(Statement { attributes: source.collect(), ..Statement::new(line) });
        added.push(Statement::new(format!("connect {}{STAND_IN} {width}'x", wire.name())));
        let inner = |line: String, kind| line.replacen(&format!(" {kind} {number} "), " ", 1);
        wire.line = ["output", "inout"].into_iter().fold(wire.line.to_string(), inner).into();
    }
    top.inner.extend(added);
}

/// A port's place among the others, and its shape.
fn port(wire: &Statement) -> Option<(u32, PortShape)> {
    let output = || wire.option("output").or(wire.option("inout"));
    let (number, direction) = match wire.option("input") {
        Some(number) => (number, Direction::Input),
        None => (output()?, Direction::Output),
    };
    let name = wire.name().strip_prefix('\\')?.to_owned();
    Some((number.parse().ok()?, PortShape { name, direction, width: wire.width() }))
}

pub(super) fn restore_names(draft: &mut Draft) {
    for port in draft.builder.ports_mut() {
        port.name.truncate(port.name.strip_suffix(STAND_IN).map_or(port.name.len(), str::len));
    }
}
