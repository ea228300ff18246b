//! The latches that GHDL 2.0 does not report.
//!
//! If no process has read a signal by the time that GHDL finds it to be a latch, it drives the
//! signal with `X` and says nothing. Such a signal is told from one that the user sets to `'X'` by
//! its assignments in the source.

use rustc_hash::FxHashSet;

use super::dump::{Module, Net};
use super::text::Text;
use crate::import::fault::{Fault, Parsed};
use crate::import::hdl::tokens::{find_outer, is_any};
use crate::text::quoted;

/// Refuses a latch. Returns the signals that are never assigned, which must get no driver.
pub(super) fn refuse(module: &Module, text: &Text) -> Parsed<FxHashSet<Net>> {
    let mut unassigned = FxHashSet::default();
    let has_unknown = |net| module.parts(net).into_iter().any(|it| is_unknown(module, it));
    for signal in module.gates.iter().filter(|it| it.is_signal()) {
        let Some(value) = signal.input(0).filter(|&it| has_unknown(it)) else { continue };
        let declaration = text.at(signal.place);
        let Some(&name) = declaration.first() else { continue };
        let (values, is_whole) = (assigned_values(name, declaration), is_unknown(module, value));
        let initial = &declaration[..find_outer(declaration, 0, ";").unwrap_or_default()];
        if values.is_empty() {
            unassigned.extend(signal.output().filter(|_| is_whole && !initial.contains(&":=")));
        } else if !is_set_to_unknown(&values, is_whole) {
            return Err(Fault::at(name, message(name)));
        }
    }
    Ok(unassigned)
}

pub(super) fn message(name: &str) -> String {
    format!(
        "{} keeps its value in some branch, so it is a level-sensitive latch, which is not modelled",
        quoted(name)
    )
}

fn is_unknown(module: &Module, net: Net) -> bool {
    net.width > 0 && module.digits(net).is_some_and(|digits| digits.bytes().all(|it| it == b'X'))
}

/// What stands after the sign of each assignment to `name`, up to the end of the architecture.
fn assigned_values<'a>(name: &str, code: &'a [&'a str]) -> Vec<&'a [&'a str]> {
    let end = code.iter().position(|it| is_any(it, "architecture")).unwrap_or(code.len());
    let opens = |at: &usize| {
        code[*at].eq_ignore_ascii_case(name)
            && is_any(code[at - 1], "; begin then else => loop generate : select ?")
    };
    let value = |at: usize| {
        let statement = &code[at..find_outer(code, at, ";")?];
        Some(&statement[find_outer(statement, 0, "<= :=")?..])
    };
    (1..end).filter(opens).filter_map(value).collect()
}

/// Whether the assignments account for an `X` in all of a signal, or else in a part of it.
fn is_set_to_unknown(values: &[&[&str]], is_whole: bool) -> bool {
    let is_unknown = |value: &&[&str]| value.iter().any(|token| is_unknown_literal(token));
    if is_whole { values.iter().all(is_unknown) } else { values.iter().any(is_unknown) }
}

fn is_unknown_literal(token: &str) -> bool {
    token.len() > 2 && token.starts_with(['\'', '"']) && token.contains(['X', 'U', 'W', '-'])
}
