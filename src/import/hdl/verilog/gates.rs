//! A `buf` or a `not` with several outputs, which `read_slang` miswires, as one gate for each.

use super::concurrent::joined;
use crate::import::hdl::tokens::{self, Language, find_outer, is_in_word};

/// Every line keeps its number.
pub(super) fn split(text: &str) -> String {
    let code = tokens::code(text, Language::Verilog);
    let offset = |token: &str| token.as_ptr().addr() - text.as_ptr().addr();
    let (mut edited, mut copied) = (String::new(), 0);
    for keyword in (0..code.len()).filter(|&at| matches!(code[at], "buf" | "not")) {
        let mut start = first_instance(&code, keyword + 1);
        while let Some((open, ends)) = start.and_then(|start| terminals(&code, start)) {
            let close = ends[ends.len() - 1];
            if ends.len() > 2 && offset(code[ends[0]]) >= copied {
                let (from, to) = (offset(code[ends[0]]), offset(code[close]));
                let input = joined(&code[ends[ends.len() - 2] + 1..close]);
                edited += &format!("{}, {input}", &text[copied..from]);
                for (number, pair) in ends[..ends.len() - 1].windows(2).enumerate() {
                    let name = match &code[start.unwrap_or(open)..open] {
                        [name, range @ ..] => format!("{name}${number} {}", joined(range)),
                        [] => String::new(),
                    };
                    edited +=
                        &format!("), {name}({}, {input}", joined(&code[pair[0] + 1..pair[1]]));
                }
                edited.extend(text[from..to].matches('\n'));
                copied = to;
            }
            start = (code.get(close + 1) == Some(&",")).then_some(close + 2);
        }
    }
    edited + &text[copied..]
}

/// The place after any strength and delay.
fn first_instance(code: &[&str], mut at: usize) -> Option<usize> {
    let is_strength = |word: &str| {
        tokens::is_any(word.strip_suffix(['0', '1']).unwrap_or(""), "supply strong pull weak highz")
    };
    loop {
        at = match *code.get(at..)? {
            ["(", word, ..] if is_strength(word) => find_outer(code, at + 1, ")")? + 1,
            ["#", "(", ..] => find_outer(code, at + 2, ")")? + 1,
            ["#" | ".", ..] => at + 2,
            _ => return Some(at),
        };
    }
}

/// For `[NAME [RANGE]] (...)`: the place of the parenthesis, and of the sign after each terminal.
fn terminals(code: &[&str], start: usize) -> Option<(usize, Vec<usize>)> {
    let open = match *code.get(start..)? {
        ["(", ..] => start,
        [name, "(", ..] if name.starts_with(|c| is_in_word(c) || c == '\\') => start + 1,
        [_, "[", ..] => find_outer(code, start + 2, "]")? + 1,
        _ => return None,
    };
    code.get(open).filter(|it| **it == "(")?;
    let mut ends = vec![find_outer(code, open + 1, ", )")?];
    while let Some(&comma) = ends.last().filter(|&&at| code[at] == ",") {
        ends.push(find_outer(code, comma + 1, ", )")?);
    }
    let has_branches = code[open..ends[ends.len() - 1]].contains(&"`endif");
    (!has_branches).then_some((open, ends))
}
