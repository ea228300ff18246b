//! Operators that GHDL 2.0 synthesises as other ones.

use super::statements::Statement;
use super::text::{Insertions, Text};
use crate::import::hdl::tokens::{find_outer, is_any};

/// GHDL makes one step of `resize(signed(resize(u, 8)), 4)`, in which the sign 0 is lost. Two
/// inversions keep the steps apart.
pub(super) fn insertions<'a>(text: &Text<'a>) -> Insertions<'a> {
    let mut insertions = Vec::new();
    for code in &text.code {
        for (place, call) in code.windows(3).enumerate() {
            if is_any(call[0], "resize")
                && is_any(call[2], "signed")
                && let Some(comma) = find_outer(code, place + 2, ",")
                && code[place + 2..comma].iter().any(|it| is_any(it, "resize"))
            {
                insertions.extend([
                    (call[1], "not (not (".to_owned()),
                    (code[comma - 1], "))".to_owned()),
                ]);
            }
        }
    }
    insertions
}

/// Whether the statement drops high bits for a call of `resize`.
pub(super) fn narrows(statement: &Statement, text: &Text) -> bool {
    statement.assignment().is_some_and(|(.., remark)| remark == "trunc")
        && text.at(&statement.place).first().is_some_and(|it| is_any(it, "resize"))
}

/// `gates` is GHDL's raw netlist, which alone tells the signed truncations from the others.
pub(super) fn mend(module: &mut [Statement], text: &Text, gates: &str) {
    let signed = gates.lines().filter(|line| line.contains(":= $strunc"));
    let signed: Vec<String> = signed
        .filter_map(|it| Some(format!("n{}_o", it.rsplit_once('%')?.1.split(':').next()?)))
        .collect();
    for statement in module {
        let Some((target, value, _)) = statement.assignment() else { continue };
        let mended = if signed.iter().any(|it| it == target) && narrows(statement, text) {
            keeping_sign(value)
        } else if value.contains('X') && text.at(&statement.place).first() == Some(&"?") {
            with_wildcards(value)
        } else {
            None
        };
        if let Some(value) = mended {
            statement.lines = vec![format!("assign {target} = {value};")];
        }
    }
}

/// `resize` keeps the sign of a `signed`, where GHDL writes `a[2:0]`.
fn keeping_sign(value: &str) -> Option<String> {
    let (operand, range) = value.split_once('[')?;
    let highest: usize = range.split([':', ']']).next()?.parse().ok()?;
    let rest =
        highest.checked_sub(1).map_or(String::new(), |next| format!(", {operand}[{next}:0]"));
    Some(format!("{{$signed({operand}) < 0{rest}}}"))
}

/// On a single bit or a number, GHDL writes `?=` as `a == 3'b1X0`.
fn with_wildcards(value: &str) -> Option<String> {
    let [left, operator @ ("==" | "!="), right] = value.split(' ').collect::<Vec<_>>()[..] else {
        return None;
    };
    let digits = |operand: &str| {
        let digits = operand.split_once("'b").map(|it| it.1).or(operand.strip_prefix('"'))?;
        Some(digits.trim_end_matches('"').to_owned()).filter(|it| it.contains('X'))
    };
    let (pattern, other) =
        digits(right).map(|it| (it, left)).or(digits(left).map(|it| (it, right)))?;
    let (mask, bits) = (pattern.replace('0', "1").replace('X', "0"), pattern.replace('X', "0"));
    Some(format!("({other} & \"{mask}\") {operator} \"{bits}\""))
}
