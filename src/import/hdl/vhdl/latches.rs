//! The latches that GHDL 2.0 does not report.
//!
//! If no process has read a signal by the time that GHDL finds it to be a latch, it drives the
//! signal with `X` and says nothing. Such a signal is told from one that the user sets to `'X'` by
//! its assignments in the source.

use rustc_hash::FxHashMap;

use super::statements::{Statement, words};
use super::text::Text;
use crate::import::fault::{Fault, Parsed};
use crate::import::hdl::tokens::{find_outer, is_any};
use crate::text::quoted;

/// Refuses a latch, and leaves a signal that is never assigned with no driver.
pub(super) fn refuse(module: &mut [Statement], text: &Text) -> Parsed {
    let assignments = module.iter().filter_map(Statement::assignment);
    let joins = assignments.filter(|(_, value, _)| value.starts_with('{'));
    let joins: FxHashMap<&str, &str> = joins.map(|(target, value, _)| (target, value)).collect();
    let mut unassigned = Vec::new();
    for (place, statement) in module.iter().enumerate() {
        let Some((_, value, "(signal)" | "(isignal)")) = statement.assignment() else { continue };
        let declaration = text.at(&statement.place);
        let Some(&name) = declaration.first().filter(|_| has_unknown(value, &joins)) else {
            continue;
        };
        let values = assigned_values(name, declaration);
        let initial = &declaration[..find_outer(declaration, 0, ";").unwrap_or_default()];
        if values.is_empty() {
            unassigned.extend((!initial.contains(&":=") && value.contains('X')).then_some(place));
        } else if !is_set_to_unknown(&values, value.contains('X')) {
            let message = format!(
                "{} keeps its value in some branch, so it is a level-sensitive latch, which is not modelled",
                quoted(name)
            );
            return Err(Fault::at(name, message));
        }
    }
    unassigned.into_iter().for_each(|place| module[place].lines.clear());
    Ok(())
}

/// Whether a value is all `X`, or joins such a value to others.
fn has_unknown(value: &str, joins: &FxHashMap<&str, &str>) -> bool {
    let is_unknown = |word: &str| {
        word.split_once("'b").is_some_and(|(_, digits)| digits.bytes().all(|it| it == b'X'))
    };
    let (mut pending, mut steps) = (vec![value], 0);
    while let Some(value) = pending.pop().filter(|_| steps <= joins.len()) {
        if words(value).any(is_unknown) || value.contains("\"XXXX") {
            return true;
        }
        pending.extend(words(value).filter_map(|word| joins.get(word)));
        steps += 1;
    }
    false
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
