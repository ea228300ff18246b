//! Other ways to write the same thing. Most leave a design right, which tests for false alarms.

use super::{Kind, Mutations, literal, may_be_synchroniser};
use crate::source::{Assignment, Source, span_of};

pub(super) fn mutate(source: &Source, mutations: &mut Mutations) {
    for assignment in source.assignments() {
        restate_value(source, &assignment, mutations);
        add_power_up_value(source, &assignment, mutations);
    }
    for line in source.body().filter(|&line| !source.tests_reset(line)) {
        let tokens = &source.lines[line].tokens;
        for pair in tokens.windows(2).filter(|pair| matches!(pair[0].text, "+" | "-")) {
            if let Some(width) = pair[1].text.strip_suffix("'d1") {
                let sign = if pair[0].text == "+" { "-" } else { "+" };
                let all_ones = format!("{sign} {{{width}{{1'b1}}}}");
                mutations.replace(Kind::Rewrite, span_of(pair), all_ones);
            }
        }
        for token in tokens {
            let spelling = match token.text {
                "^" => "~^ ~",
                "xor" => "xnor not",
                _ => continue,
            };
            mutations.replace(Kind::Rewrite, token.span(), spelling);
        }
    }
}

/// A value is inverted twice, or joined with itself.
fn restate_value(source: &Source, assignment: &Assignment, mutations: &mut Mutations) {
    let is_constant = !assignment.value.iter().any(|token| token.is_name());
    if is_constant || assignment.value.iter().any(|token| token.text == "when") {
        return;
    }
    let (span, value) = (span_of(&assignment.value), source.quote(&assignment.value));
    let [not, or] = source.spell(["~", "|"], ["not ", "or"]);
    mutations.replace(Kind::Rewrite, span.clone(), format!("{not}({not}({value}))"));
    if !may_be_synchroniser(source, assignment) {
        mutations.replace(Kind::Rewrite, span, format!("({value}) {or} ({value})"));
    }
}

/// A register powers up at its reset value, or at all ones. In the first case it may also lose its
/// reset, which then shows only in mid-run.
fn add_power_up_value(source: &Source, reset: &Assignment, mutations: &mut Mutations) {
    let Some(signal) = source.signal(reset.name(), reset.line) else { return };
    let (Some(width), true) = (signal.width, source.is_in_reset_branch(reset.line)) else { return };
    let declaration = &source.lines[signal.line];
    if declaration.has("=") || declaration.has(":=") {
        return;
    }
    let power_up = |value: &str| {
        let always = source.lines[source.clocked_block(reset.line).unwrap().start].tokens[0];
        let semicolon = declaration.tokens[declaration.tokens.len() - 1];
        source.spell(
            (always.span(), format!("initial {} = {value}; always", signal.name)),
            (semicolon.span(), format!(" := {value};")),
        )
    };
    let as_reset = power_up(source.quote(&reset.value));
    let dropped = (reset.span(), source.spell("begin end", "null;").to_owned());
    mutations.add(Kind::Rewrite, vec![power_up(&literal(source, &"1".repeat(width)))]);
    mutations.add(Kind::Rewrite, vec![as_reset.clone()]);
    mutations.add(Kind::Reset, vec![as_reset, dropped]);
}
