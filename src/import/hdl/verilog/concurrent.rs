//! Assertions in forms that Yosys 0.23 cannot parse, rewritten as ones that it can.
//!
//! A simple concurrent assertion becomes an `always` block, and an action after `else` is dropped.
//! Any other form is blanked, which `unseen` then warns of. Every line keeps its number.

use crate::import::hdl::tokens::{self, Language, find_outer, is_any};

/// What makes a property more than a condition on one edge and the next.
const TEMPORAL: &str = "## |-> |=> @ and or not if iff implies until s_until until_with throughout \
    within intersect first_match always s_always eventually s_eventually nexttime s_nexttime \
    strong weak disable $onehot $onehot0 $isunknown $sampled";

pub(super) fn rewrite(text: &str) -> String {
    if !["assert", "assume", "property"].iter().any(|word| text.contains(word)) {
        return text.to_owned();
    }
    let tokens = tokens::code(text, Language::Verilog);
    let offset = |token: &str| token.as_ptr().addr() - text.as_ptr().addr();
    let declares = |pair: &&[&str]| is_any(pair[0], "property sequence") && pair[1] != "(";
    let named: Vec<&str> =
        tokens.windows(2).filter(|it| declares(it)).map(|pair| pair[1]).collect();
    let (mut edited, mut copied, mut place) = (String::new(), 0, 0);
    while place < tokens.len() {
        if let Some((first, last, replacement)) = edit(&tokens, place, &named)
            && offset(tokens[first]) >= copied
        {
            let (start, end) = (offset(tokens[first]), offset(tokens[last]) + tokens[last].len());
            edited.extend([&text[copied..start], &replacement]);
            edited.extend(text[start..end].matches('\n'));
            (copied, place) = (end, last);
        }
        place += 1;
    }
    edited + &text[copied..]
}

/// The first and last token to replace for the statement at `place`, and with what.
fn edit(tokens: &[&str], place: usize, named: &[&str]) -> Option<(usize, usize, String)> {
    match tokens[place..] {
        [keyword @ ("property" | "sequence"), name, "(" | ";", ..] if name != "(" => {
            let end = format!("end{keyword}");
            let last = place + tokens[place..].iter().position(|&it| it == end)?;
            Some((
                place,
                if tokens.get(last + 1) == Some(&":") { last + 2 } else { last }
                    .min(tokens.len() - 1),
                String::new(),
            ))
        }
        ["assert" | "assume", "(", ..] => {
            let close = find_outer(tokens, place + 2, ")")?;
            (*tokens.get(close + 1)? == "else").then_some(())?;
            Some((close + 1, end_of_action(tokens, close + 1)?, ";".to_owned()))
        }
        [keyword @ ("assert" | "assume" | "cover"), "property", "(", ..] => {
            let close = find_outer(tokens, place + 3, ")")?;
            let (body, last) = (&tokens[place + 3..close], end_of_action(tokens, close + 1)?);
            if is_condition(body, named) {
                return Some((close + 1, last, ";".to_owned()));
            }
            let first = if place >= 2 && tokens[place - 1] == ":" { place - 2 } else { place };
            let block = as_block(keyword, body, place, named).filter(|_| keyword != "cover");
            // One statement may be all that a `generate` branch holds.
            let is_branch = first > 0 && is_any(tokens[first - 1], ") else");
            let block = block.unwrap_or_default();
            Some((first, last, if is_branch { format!("begin {block} end") } else { block }))
        }
        _ => None,
    }
}

/// The last token of what follows an assertion's condition.
fn end_of_action(tokens: &[&str], start: usize) -> Option<usize> {
    let mut depth = 0usize;
    let ends = |token: &&str| {
        depth =
            (depth + usize::from(*token == "begin")).saturating_sub(usize::from(*token == "end"));
        depth == 0 && matches!(*token, ";" | "end")
    };
    let last = start + tokens.get(start..)?.iter().position(ends)?;
    // An action that assigns is part of the circuit, so Yosys is left to refuse it.
    find_outer(&tokens[..last], start, "= <=").is_none().then_some(last)
}

fn is_condition(tokens: &[&str], named: &[&str]) -> bool {
    let repeats = |pair: &[&str]| pair[0] == "[" && is_any(pair[1], "* = + -");
    !tokens.is_empty()
        && !tokens
            .iter()
            .any(|token| TEMPORAL.split(' ').any(|it| it == *token) || named.contains(token))
        && !tokens.windows(2).any(repeats)
}

/// `@(EDGE) [disable iff (RESET)] [CAUSE |-> or |=>] EFFECT` as an `always` block.
fn as_block(keyword: &str, body: &[&str], number: usize, named: &[&str]) -> Option<String> {
    let ["@", "(", "posedge" | "negedge", ..] = body else { return None };
    let clock_end = find_outer(body, 2, ")")?;
    let (mut rest, mut disabled) = (&body[clock_end + 1..], "1'b0".to_owned());
    let condition =
        |tokens: &[&str]| is_condition(tokens, named).then(|| format!("({})", joined(tokens)));
    condition(&body[3..clock_end])?;
    if let ["disable", "iff", "(", ..] = rest {
        let end = find_outer(rest, 3, ")")?;
        (disabled, rest) = (condition(&rest[3..end])?, &rest[end + 1..]);
    }
    while rest.first() == Some(&"(") && find_outer(rest, 1, ")") == Some(rest.len() - 1) {
        rest = &rest[1..rest.len() - 1];
    }
    let always = format!("always {}", joined(&body[..=clock_end]));
    let Some(arrow) = find_outer(rest, 0, "|-> |=>") else {
        return Some(format!("{always} {keyword} ({disabled} || {});", condition(rest)?));
    };
    let (cause, effect) = (condition(&rest[..arrow])?, condition(&rest[arrow + 1..])?);
    if rest[arrow] == "|->" {
        return Some(format!("{always} {keyword} ({disabled} || !{cause} || {effect});"));
    }
    let pending = format!("property_{number}_pending");
    Some(format!(
        "reg {pending} = 0; {always} begin {pending} <= !{disabled} && {cause}; \
         {keyword} ({disabled} || !{pending} || {effect}); end"
    ))
}

/// The tokens on one line, with a space wherever the source has anything between them.
pub(super) fn joined(tokens: &[&str]) -> String {
    let mut text = String::new();
    for (place, token) in tokens.iter().enumerate() {
        let touches =
            place > 0 && tokens[place - 1].as_bytes().as_ptr_range().end == token.as_ptr();
        text.extend([if touches { "" } else { " " }, token]);
    }
    text + " "
}
