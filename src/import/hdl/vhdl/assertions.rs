//! GHDL's assertions and assumptions, as Verilog that Yosys reads.
//!
//! GHDL writes each as a test of one net. It leaves out the severity, which is taken from the
//! source, and the clock: that of the flip-flop which alone feeds the test, or in PSL that of the
//! flip-flops which have the directive's place.

use rustc_hash::FxHashMap;

use super::statements::{Statement, words};
use super::text::Text;
use crate::import::fault::Fault;
use crate::import::hdl::messages::UNREAD;
use crate::import::hdl::tokens::{find_outer, is_any};

const STRONG: &str = "that this must happen in the end is not read, and is not part of the claim";

pub(super) fn translate(module: &mut [Statement], text: &Text, warnings: &mut Vec<Fault>) {
    if !module.iter().any(|statement| test(statement).is_some()) {
        return;
    }
    let samplers = samplers(module);
    let mut clocks: FxHashMap<String, String> = FxHashMap::default();
    for statement in module {
        if let Some(edge) = edge(statement) {
            clocks.insert(statement.place.clone(), edge.to_owned());
        }
        let Some((keyword, net)) = test(statement) else { continue };
        let source = text.at(&statement.place);
        let source = &source[..find_outer(source, 0, ";").unwrap_or(source.len())];
        let (event, condition) = samplers.get(net).cloned().unwrap_or_else(|| {
            (clocks.get(&statement.place).map_or("*", String::as_str).to_owned(), net.to_owned())
        });
        statement.lines = match keyword {
            Some(keyword) if is_claimed(source, warnings) => {
                vec![format!("always @({event})"), format!("{keyword} ({condition});")]
            }
            _ => Vec::new(),
        };
    }
}

/// The Verilog keyword, which a cover lacks, and the net that must be high.
fn test(statement: &Statement) -> Option<(Option<&'static str>, &str)> {
    if let Some(message) = statement.line(2).strip_prefix("$fatal(1, \"assertion") {
        let net = statement.line(1).strip_prefix("if (!")?.strip_suffix(')')?;
        return Some(((!message.starts_with("(cover)")).then_some("assert"), net));
    }
    let (net, rest) = statement.line(0).split_once(": assert ")?.1.split_once(" = '1' severity")?;
    Some((rest.ends_with("assume").then_some("assume"), net))
}

/// Such as `posedge clk`, if the statement is a flip-flop.
fn edge(statement: &Statement) -> Option<&str> {
    statement.line(0).strip_prefix("always @(")?.strip_suffix(')')?.split(" or ").next()
}

/// By the output of each flip-flop that only a test reads: its edge, and what it stores there.
fn samplers(module: &[Statement]) -> FxHashMap<String, (String, String)> {
    let mut mentions: FxHashMap<&str, usize> = FxHashMap::default();
    let is_own = |line: &&String| !line.starts_with("reg ");
    for line in module.iter().flat_map(|it| &it.lines).filter(is_own) {
        let value = line
            .split_once(" <= ")
            .filter(|(it, _)| !it.contains([' ', '[']))
            .map_or(&**line, |(_, it)| it);
        words(value).for_each(|word| *mentions.entry(word).or_default() += 1);
    }
    let sampler = |statement: &Statement| {
        let (output, data) = statement.lines.last()?.strip_suffix(';')?.split_once(" <= ")?;
        let stored = match statement.line(1).strip_prefix("if ") {
            Some(reset) => format!(
                "{reset} ? {} : {data}",
                statement.line(2).strip_suffix(';')?.split_once(" <= ")?.1
            ),
            None => data.to_owned(),
        };
        let edge = edge(statement).filter(|_| mentions.get(output) == Some(&1))?;
        Some((output.to_owned(), (edge.to_owned(), stored)))
    };
    module.iter().filter_map(sampler).collect()
}

/// Whether the statement with these tokens is the user's, and its failure an error.
fn is_claimed(source: &[&str], warnings: &mut Vec<Fault>) -> bool {
    let Some(first) = source.first() else { return false };
    if source.iter().any(|token| token.starts_with('!')) {
        warnings.push(Fault::at(first, STRONG));
    }
    match find_outer(source, 0, "severity").map(|at| &source[at + 1..]) {
        None => true,
        Some([level]) if is_any(level, "note warning error failure") => {
            is_any(level, "error failure")
        }
        Some(_) => {
            warnings.push(Fault::at(first, format!("its severity is no plain word, so {UNREAD}")));
            false
        }
    }
}
