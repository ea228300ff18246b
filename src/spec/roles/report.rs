//! The match of ports to roles, for the user to read.

use super::signals::Signal;
use crate::netlist::Netlist;
use crate::text::{listed, quoted};
use crate::word::Word;

/// `rows` are the roles, each with what plays it.
pub(super) fn port_table<'a>(
    netlist: &Netlist,
    mut rows: Vec<(String, String)>,
    ties: &[(Signal, Word)],
    ignored: impl Iterator<Item = &'a Signal>,
) -> String {
    rows.extend(ties.iter().map(|(it, value)| ("held".into(), format!("{} at {value}", it.label))));
    rows.extend(ignored.map(|signal| ("ignored".into(), signal.label.clone())));
    let width = rows.iter().map(|(role, _)| role.len()).fold(10, usize::max);
    let lines = rows.iter().map(|(role, text)| format!("\n  {role:width$}  {text}"));
    let text = format!("ports of {}:{}", netlist.name(), lines.collect::<String>());
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}

/// The assumption on an input that has no role, and whose name gives its idle value.
pub(super) fn held_by_name(signal: &Signal, value: &Word) -> String {
    format!("{} is held at {value}, which its name suggests.", quoted(&signal.name))
}

/// The question on the inputs of these `names`, which have no role, if there are any.
pub(super) fn question_on_inputs(names: &[&str]) -> Option<String> {
    (!names.is_empty()).then(|| {
        format!(
            "no role is known for the input {}: give one with --map ROLE=PORT, or hold it with \
             --tie PORT=VALUE",
            listed(names, ", ")
        )
    })
}
