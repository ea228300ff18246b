//! Changes to how a reset acts. Dropped and altered values in its branch come from `expression`.

use std::ops::Range;

use super::{Edit, Kind, Mutations, other_side};
use crate::source::{Language, Source, Token, is_reset, span_of};

pub(super) fn mutate(source: &Source, mutations: &mut Mutations) {
    for block in source.clocked_blocks() {
        change_block(source, &block, mutations);
    }
    for line in source.body() {
        let block = source.clocked_block(line);
        // A change to an asynchronous reset's test alone would leave its sensitivity list behind.
        if block.is_some_and(|block| listed_reset(source, &block).is_some()) {
            continue;
        }
        for reset in source.lines[line].tokens.iter().filter(|token| token.is_reset()) {
            change_use(source, line, reset, mutations);
        }
    }
    for port in source.top_ports() {
        if is_reset(&port.name) {
            let lines = source.body().filter(|&line| source.lines[line].has(&port.name));
            let edits = lines.flat_map(|line| at_opposite_level(source, line..line + 1));
            mutations.add(Kind::Reset, edits.collect());
        }
    }
}

/// The asynchronous reset in a block's header.
fn listed_reset<'a>(source: &Source<'a>, block: &Range<usize>) -> Option<Token<'a>> {
    source.lines[block.start].tokens.iter().copied().find(Token::is_reset)
}

/// One use of a reset is tied off, inverted, qualified, or taken from the other side.
fn change_use(source: &Source, line: usize, reset: &Token, mutations: &mut Mutations) {
    let name = reset.text;
    let idle = if name.ends_with("_n") { 1 } else { 0 };
    let mut replacements = vec![
        source.spell(format!("1'b{idle}"), format!("std_logic'('{idle}')")),
        source.spell(format!("(!{name})"), format!("(not {name})")),
    ];
    replacements.extend(other_side(name));
    let is_request = |name: &str| name.ends_with("en") || name.ends_with("inc");
    if let Some(request) = source.visible(line).find(|s| s.is_port && is_request(&s.name)) {
        let joint = [source.spell("&", "and"), source.spell("|", "or")][idle];
        replacements.push(format!("({name} {joint} {})", request.name));
    }
    for replacement in replacements {
        mutations.replace(Kind::Reset, reset.span(), replacement);
    }
}

/// A whole block's reset changes its level, its side or its timing.
fn change_block(source: &Source, block: &Range<usize>, mutations: &mut Mutations) {
    let resets: Vec<_> = source.tokens_in(block.clone()).filter(Token::is_reset).collect();
    let Some(reset) = resets.first() else { return };
    mutations.add(Kind::Reset, at_opposite_level(source, block.clone()));
    if let Some(other) = other_side(reset.text) {
        mutations.add(Kind::Reset, resets.iter().map(|old| (old.span(), other.clone())).collect());
    }
    let timing = match source.language {
        Language::Verilog => verilog_timing(source, block, reset.text),
        Language::Vhdl => vhdl_timing(source, block, reset.text),
    };
    if let Some(edits) = timing {
        mutations.add(Kind::Reset, edits);
    }
    if source.language == Language::Verilog && listed_reset(source, block).is_some() {
        // The edge and the test no longer agree.
        mutations.add(Kind::Reset, at_opposite_level(source, block.start..block.start + 1));
        mutations.add(Kind::Reset, at_opposite_level(source, block.start + 1..block.end));
    }
}

fn at_opposite_level(source: &Source, lines: Range<usize>) -> Vec<Edit> {
    let mut edits = Vec::new();
    for line in source.lines[lines].iter().filter(|line| line.first() != "process") {
        for pair in line.tokens.windows(2).filter(|pair| pair[1].is_reset()) {
            let (before, reset) = (pair[0], pair[1]);
            edits.push(match before.text {
                "posedge" => (before.span(), "negedge".into()),
                "negedge" => (before.span(), "posedge".into()),
                "!" | "~" => (before.span(), String::new()),
                _ => (reset.span(), format!("({}{})", source.spell("!", "not "), reset.text)),
            });
        }
    }
    edits
}

/// Turns a synchronous reset asynchronous, or the reverse.
fn verilog_timing(source: &Source, block: &Range<usize>, reset: &str) -> Option<Vec<Edit>> {
    let header = &source.lines[block.start];
    let close = header.position(")")?;
    if let Some(or) = header.position("or") {
        return Some(vec![(span_of(&header.tokens[or..close]), String::new())]);
    }
    let edge = if reset.ends_with("_n") { "negedge" } else { "posedge" };
    let edit = (header.tokens[close].span(), format!(" or {edge} {reset})"));
    source.tests_reset(block.start + 1).then(|| vec![edit])
}

/// Turns a synchronous reset asynchronous, or the reverse, by moving its branch.
fn vhdl_timing(source: &Source, block: &Range<usize>, reset: &str) -> Option<Vec<Edit>> {
    let header = &source.lines[block.start];
    let test = block.clone().find(|&line| source.tests_reset(line))?;
    let branch = source.nested(test);
    let quoted = (test..branch.end).map(|line| source.quote(&source.lines[line].tokens));
    let whole_branch = quoted.collect::<Vec<_>>().join(" ");
    let last = source.lines[block.end - 1].span();
    let mut edits: Vec<Edit> =
        branch.map(|line| (source.lines[line].span(), String::new())).collect();
    if listed_reset(source, block).is_some() {
        let edge = source.lines[source.nested(test).end].tokens[0];
        edits.push((source.lines[test].span(), String::new()));
        edits.push((edge.span(), "if".into()));
        edits.push((last, format!("{whole_branch} end if; end if;")));
    } else {
        let edge = source.lines[block.start + 2].tokens[0];
        edits.push((header.tokens[header.position(")")?].span(), format!(", {reset})")));
        edits.push((edge.span(), format!("{whole_branch} elsif")));
    }
    Some(edits)
}
