//! What a Verilog file says outside its units, which the files after it see.

use super::outline::{Unit, is_identifier};
use super::preprocess::{IDLE, logical_line};
use crate::import::fault::Spot;
use crate::import::hdl::tokens::{find_outer, is_any};

/// Words that open a list of new names.
const DECLARING: &str =
    "input output inout wire reg logic bit int integer genvar parameter localparam";

/// Words after which a name is used, and not declared.
const BEFORE_USE: &str = "assign return begin end else endcase posedge negedge or iff";

fn gaps<'c, 'a>(code: &'c [&'a str], units: &[Unit]) -> impl Iterator<Item = &'c [&'a str]> {
    let starts = [0].into_iter().chain(units.iter().map(|it| it.range.end));
    let ends = units.iter().map(|it| it.range.start).chain([code.len()]);
    starts.zip(ends).map(|(start, end)| &code[start..end.max(start)])
}

/// Whether reading the file may define a macro, or undefine one.
pub(super) fn changes_macros(tokens: &[&str]) -> bool {
    tokens.iter().any(|it| is_any(it, "`define `undef `undefineall `include"))
}

/// Whether there is a statement outside the units, or a macro that may stand for one.
pub(super) fn has_statements(code: &[&str], units: &[Unit]) -> bool {
    let is_macro = |name| !is_any(name, IDLE) && !is_any(name, "ifdef ifndef elsif else endif");
    gaps(code, units).flatten().any(|it| *it == ";" || it.strip_prefix('`').is_some_and(is_macro))
}

/// The tokens of `text` that are not in the definition of a macro.
pub(super) fn outside_macros<'a>(text: &str, code: &[&'a str]) -> Vec<&'a str> {
    let mut end = 0;
    let is_outside = |token: &&str| {
        let start = Spot::of(token).offset_in(text).unwrap_or_default();
        if *token == "`define" && start >= end {
            end = start + logical_line(&text[start..]).len();
        }
        start >= end
    };
    code.iter().copied().filter(is_outside).collect()
}

/// The names that are declared outside the units, each with the text around it.
pub(super) fn items<'c, 'a>(code: &'c [&'a str], units: &[Unit]) -> Vec<(&'a str, &'c [&'a str])> {
    let mut items = Vec::new();
    for gap in gaps(code, units) {
        let (mut at, mut is_declaration) = (0, false);
        while let Some(&word) = gap.get(at) {
            // A header may hold any statements, for the module that includes it.
            is_declaration &= word != ";";
            is_declaration |= is_any(word, DECLARING) || is_any(word, "typedef enum const");
            // What these declare within is their own.
            let end = match word {
                "function" | "task" | "class" => {
                    let name = find_outer(gap, at, "( ; # extends").map(|end| gap[end - 1]);
                    items.extend(name.map(|name| (name, gap)));
                    let closes = |it: &&str| it.strip_prefix("end") == Some(word);
                    gap[at..].iter().position(closes).map(|length| at + length)
                }
                "for" => find_outer(gap, at + 2, ")"),
                "struct" | "union" => {
                    find_outer(gap, at, "{").and_then(|open| find_outer(gap, open + 1, "}"))
                }
                _ => {
                    items.extend((is_declaration && declares(gap, at)).then_some((word, gap)));
                    None
                }
            };
            at = end.unwrap_or(at) + 1;
        }
    }
    items
}

/// Whether the token looks like the name in a declaration.
pub(super) fn declares(code: &[&str], at: usize) -> bool {
    let is_followed = code.get(at + 1).is_some_and(|it| is_any(it, "; , = ( ) [ }"));
    if !is_identifier(code[at]) || is_any(code[at], DECLARING) || !is_followed {
        return false;
    }
    match code[..at] {
        [.., "]" | "}"] => true,
        [.., "," | "{"] => is_in_declaration(&code[..at]),
        [.., word] => is_identifier(word) && !is_any(word, BEFORE_USE),
        [] => false,
    }
}

/// Whether `code` ends within a list of new names, or within the members of an `enum`.
fn is_in_declaration(code: &[&str]) -> bool {
    let mut depth = 0;
    for (at, &token) in code.iter().enumerate().rev() {
        match token {
            ")" | "]" | "}" => depth += 1,
            "(" | "[" | "{" if depth > 0 => depth -= 1,
            "{" => {
                let mut head = code[..at].iter().rev().take_while(|it| !is_any(it, "; } {"));
                return head.any(|&it| it == "enum");
            }
            "(" | "[" | ";" => return false,
            _ if depth == 0 && is_any(token, DECLARING) => return true,
            _ => {}
        }
    }
    false
}
