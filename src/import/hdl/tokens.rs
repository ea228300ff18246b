//! Verilog and VHDL as words and signs, for the little that the tools do not tell.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Language {
    Verilog,
    Vhdl,
}

/// Those of several characters that matter here, the longest first.
const SIGNS: [&str; 12] =
    ["|->", "|=>", "===", "!==", "<=", ">=", "==", "!=", "/=", ":=", "=>", "##"];

/// Slices of `text`, comments among them.
pub(super) fn split(text: &str, language: Language) -> Vec<&str> {
    let (mut tokens, mut rest) = (Vec::<&str>::new(), text.trim_start());
    while let Some(first) = rest.chars().next() {
        let through = |end: &str, from: usize| {
            rest[from..].find(end).map_or(rest.len(), |at| from + at + end.len())
        };
        let is_vhdl = language == Language::Vhdl;
        // After a name, an apostrophe opens an attribute or a qualified expression.
        let follows_name =
            || text[..text.len() - rest.len()].ends_with(|c| is_in_word(c) || c == ')');
        let length = match first {
            _ if rest.starts_with(if is_vhdl { "--" } else { "//" }) => through("\n", 2),
            _ if rest.starts_with("/*") => through("*/", 2),
            '"' if is_vhdl => through("\"", 1),
            '"' => escaped_string_length(rest),
            '\\' if is_vhdl => through("\\", 1),
            '\\' => rest.find(char::is_whitespace).unwrap_or(rest.len()),
            '\'' if is_vhdl
                && rest.as_bytes().get(2) == Some(&b'\'')
                && !(follows_name() && rest.starts_with("'(")) =>
            {
                3
            }
            _ if is_in_word(first) => rest.find(|c| !is_in_word(c)).unwrap_or(rest.len()),
            _ => SIGNS
                .iter()
                .find(|sign| rest.starts_with(**sign))
                .map_or(first.len_utf8(), |it| it.len()),
        };
        tokens.push(&rest[..length]);
        rest = rest[length..].trim_start();
    }
    tokens
}

/// The tokens other than comments.
pub(super) fn code(text: &str, language: Language) -> Vec<&str> {
    let mut tokens = split(text, language);
    tokens.retain(|token| !is_comment(token));
    tokens
}

/// The tokens on one line, with a space wherever the source parts them.
pub(super) fn spelled(tokens: &[&str]) -> String {
    let mut end = tokens.first().map(|it| it.as_ptr());
    let part = |token: &&str| {
        let touches = end.replace(token.as_bytes().as_ptr_range().end) == Some(token.as_ptr());
        format!("{}{token}", if touches { "" } else { " " })
    };
    tokens.iter().map(part).collect()
}

pub(super) fn is_comment(token: &str) -> bool {
    ["//", "/*", "--"].iter().any(|opening| token.starts_with(opening))
}

pub(super) fn is_in_word(c: char) -> bool {
    c.is_alphanumeric() || "_$`".contains(c)
}

fn escaped_string_length(text: &str) -> usize {
    let mut is_escaped = true;
    let closes = |byte: u8| {
        let closes = byte == b'\n' || (byte == b'"' && !is_escaped);
        is_escaped = byte == b'\\' && !is_escaped;
        closes
    };
    text.bytes().position(closes).map_or(text.len(), |at| at + 1)
}

/// Whether the token is one of `words`, which spaces part, in either case.
pub(super) fn is_any(token: &str, words: &str) -> bool {
    words.split(' ').any(|word| word.eq_ignore_ascii_case(token))
}

/// The place of the first of `words` from `start` on that no bracket opened since then encloses.
pub(super) fn find_outer(tokens: &[&str], start: usize, words: &str) -> Option<usize> {
    let mut depth = 0usize;
    for (place, &token) in tokens.iter().enumerate().skip(start) {
        if depth == 0 && is_any(token, words) {
            return Some(place);
        }
        match token {
            "(" | "[" | "{" => depth += 1,
            ")" | "]" | "}" => depth = depth.checked_sub(1)?,
            _ => {}
        }
    }
    None
}

/// Whether a comment turns synthesis off (`false`) or on again (`true`).
pub(super) fn synthesis_switch(token: &str) -> Option<bool> {
    let comment = is_comment(token).then(|| token.to_ascii_lowercase())?;
    let mut words = comment.trim_matches(['/', '*', '-']).split_whitespace();
    words.next().filter(|it| is_any(it, "synopsys synthesis pragma"))?;
    match words.next()? {
        "translate_off" | "synthesis_off" => Some(false),
        "translate_on" | "synthesis_on" => Some(true),
        _ => None,
    }
}
