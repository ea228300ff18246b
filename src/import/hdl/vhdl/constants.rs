//! Keeping GHDL 2.0 from mirroring a constant.
//!
//! When a vector holds a constant and other statements assign its parts, GHDL cuts the constant
//! up from the wrong end, so that `r <= "0001"` sets the highest bit. It does not if the value is
//! a net. So in the copy that GHDL reads, such a signal gets its value through a multiplexer that
//! Yosys later folds, and such a variable has an element assigned to itself.

use super::text::{Insertions, Text, type_mark};
use crate::import::fault::Fault;
use crate::import::hdl::tokens::{find_outer, is_any};
use crate::text::quoted;

/// The signal that steers those multiplexers.
pub(super) const ALWAYS: &str = "graysmith_always";

pub(super) const VECTORS: &str = "std_logic_vector std_ulogic_vector unsigned signed u_unsigned u_signed \
    unresolved_unsigned unresolved_signed bit_vector";

const CONVERSIONS: &str = "to_unsigned to_signed conv_unsigned conv_signed conv_std_logic_vector";

/// `unmended` gets the assignments to records and arrays, which these means do not reach.
pub(super) fn insertions<'a>(text: &Text<'a>, unmended: &mut Vec<Fault>) -> Insertions<'a> {
    let mut insertions = Vec::new();
    for code in &text.code {
        // The `is` of the architecture while it lacks the signal, and the open process or subprogram.
        let (mut architecture, mut body, mut is_process) = (None, 0..0, false);
        for place in 1..code.len() {
            let (token, is_closing) =
                (code[place], is_any(code[place - 1], "end postponed") && body.contains(&place));
            if is_any(token, "architecture") && !is_closing {
                architecture = code.get(place + 4).filter(|it| is_any(it, "is")).or(architecture);
            } else if is_any(token, "process function procedure")
                && !body.contains(&place)
                && !is_any(code[place - 1], "end")
            {
                is_process = is_any(token, "process");
                let ends = if is_process {
                    "process"
                } else {
                    "process function procedure architecture entity package"
                };
                let length = code[place + 1..].iter().position(|it| is_any(it, ends));
                body =
                    place..length.map_or(code.len(), |it| place + it + 1 + usize::from(is_process));
            }
            let Some((sign, end)) = whole_assignment(code, place).filter(|_| body.contains(&place))
            else {
                continue;
            };
            let uses = || {
                code[body.clone()].windows(2).enumerate().filter(|(at, it)| {
                    it[0].eq_ignore_ascii_case(token) && code[body.start + at - 1] != "."
                })
            };
            if !is_vector(text, declared_type(text, code, place)) {
                let is_cut = uses().any(|(at, _)| cuts_inner_vector(code, body.start + at));
                unmended.extend(
                    (is_cut && is_lopsided(text, &code[sign + 1..end]))
                        .then(|| Fault::at(token, mirrored(token))),
                );
                continue;
            }
            if !uses().any(|(_, it)| it[1] == "(") {
                continue;
            }
            let touch = format!(
                " if {token}'length > 0 then {token}({token}'left) := {token}({token}'left); end if;"
            );
            if is_any(code[place - 1], "variable ,") {
                let begin = find_outer(code, end, "begin function procedure")
                    .filter(|&at| is_any(code[at], "begin"));
                insertions.extend(begin.filter(|_| !is_process).map(|at| (code[at], touch)));
            } else if code[sign] == ":=" {
                insertions.push((code[end], touch));
            } else if is_process {
                let declaration = format!(" signal {ALWAYS} : boolean := true;");
                insertions.extend(architecture.take().map(|&is| (is, declaration)));
                insertions.push((code[place - 1], format!(" if {ALWAYS} then ")));
                insertions.push((code[end], format!(" else {token} <= (others => '0'); end if;")));
            }
        }
    }
    insertions
}

fn mirrored(name: &str) -> String {
    format!(
        "{} is given a constant here and has bits of an inner vector assigned elsewhere, for which \
         GHDL 2.0 reverses that vector's constant: assign the vector whole, or use GHDL 3.0 or later",
        quoted(name)
    )
}

/// The places of the sign and the `;`, if the name at `place` is assigned whole or is declared as
/// a variable with a value. One value for all its elements reads the same from either end.
fn whole_assignment(code: &[&str], place: usize) -> Option<(usize, usize)> {
    let is_statement = is_any(code[place - 1], "; begin then else loop => :")
        && is_any(code.get(place + 1)?, "<= :=");
    let in_list = (0..place).rev().step_by(2).find(|&at| code[at] != ",");
    if !is_statement && !in_list.is_some_and(|at| is_any(code[at], "variable")) {
        return None;
    }
    let end = find_outer(code, place, ";")?;
    let sign = find_outer(&code[..end], place, "<= :=")?;
    let is_uniform =
        matches!(code[sign + 1..end], ["(", others, "=>", _, ")"] if is_any(others, "others"));
    // After `:` stands a type, unless it follows a label.
    let is_type =
        code[place - 1] == ":" && !is_any(code[place.saturating_sub(3)], "begin then else loop ;");
    (!is_uniform && !is_type && find_outer(&code[..end], sign, "when").is_none())
        .then_some((sign, end))
}

/// The type in the nearest declaration of the name at `place`, other than as a record's field.
fn declared_type<'a>(text: &Text<'a>, code: &[&'a str], place: usize) -> &'a str {
    let declares = |tokens: &[&'a str], at: usize| {
        tokens[at].eq_ignore_ascii_case(code[place]).then_some(())?;
        let colon = (at + 1..tokens.len())
            .step_by(2)
            .find(|&it| tokens[it] != ",")
            .filter(|&it| tokens[it] == ":")?;
        let record = tokens[..at].iter().rposition(|it| is_any(it, "record"));
        record.is_none_or(|it| it > 0 && is_any(tokens[it - 1], "end")).then_some(())?;
        let kind = &tokens[colon + 1..find_outer(tokens, colon, "( ; ) := range")?];
        kind.last().copied()
    };
    let elsewhere =
        || text.code.iter().find_map(|other| (0..other.len()).find_map(|at| declares(other, at)));
    (0..=place).rev().find_map(|at| declares(code, at)).or_else(elsewhere).unwrap_or_default()
}

/// Whether the type is a row of bits, under any name.
pub(super) fn is_vector(text: &Text, name: &str) -> bool {
    match text.definitions(&[name]).last().copied().unwrap_or_default() {
        row @ [array, .., element] if is_any(array, "array") => {
            is_any(element, "std_logic std_ulogic bit") && !row.contains(&",")
        }
        root => is_any(type_mark(root), VECTORS),
    }
}

/// Whether the name at `place` starts a target such as `r.count(0)` or `rows(1)(3)`.
fn cuts_inner_vector(code: &[&str], place: usize) -> bool {
    let Some(sign) =
        find_outer(code, place, "<= := ; then").filter(|&at| is_any(code[at], "<= :="))
    else {
        return false;
    };
    let is_simple = code[place + 1] == "(" && find_outer(code, place + 2, ")") == Some(sign - 1);
    is_any(code[place - 1], "; begin then else loop =>") && code[sign - 1] == ")" && !is_simple
}

/// Whether a value, or a constant that it names, has a vector whose bits are not all alike.
fn is_lopsided(text: &Text, value: &[&str]) -> bool {
    const MOST_CONSTANTS: usize = 100;
    let is_mixed = |tokens: &[&str]| match *tokens {
        [string, ..] if string.starts_with('"') => {
            ["\"0", "\"fF"].iter().all(|it| !string.chars().all(|c| it.contains(c)))
        }
        [function, "(", number, ..] => is_any(function, CONVERSIONS) && number != "0",
        [index, "=>", bit, ..] => bit.starts_with('\'') && index.parse::<u32>().is_ok(),
        _ => false,
    };
    let mut values = vec![value];
    for next in 0..MOST_CONSTANTS {
        let Some(&value) = values.get(next) else { return false };
        if (0..value.len()).any(|at| is_mixed(&value[at..])) {
            return true;
        }
        for code in &text.code {
            let names = |at: &usize| {
                is_any(code[at - 1], "constant")
                    && value.iter().any(|it| it.eq_ignore_ascii_case(code[*at]))
            };
            let definition = |at| code.get(find_outer(code, at, ":=")?..find_outer(code, at, ";")?);
            values.extend((1..code.len()).filter(names).filter_map(definition));
        }
    }
    true
}
