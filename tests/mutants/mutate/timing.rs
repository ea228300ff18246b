//! Changes to when things happen: clocks, their edges, and the number of stages.

use std::collections::BTreeMap;

use super::{Edit, Kind, Mutations, other_side};
use crate::source::{Assignment, Language, Source, Token, span_of};

pub(super) fn mutate(source: &Source, mutations: &mut Mutations) {
    change_edges(source, mutations);
    change_clocks(source, mutations);
    for assignment in source.assignments() {
        let line = assignment.line;
        let is_register = source.clocked_block(line).is_some() && assignment.target.len() == 1;
        if is_register && !source.is_in_reset_branch(line) {
            bypass_stage(source, &assignment, mutations);
            add_stage(source, &assignment, mutations);
            move_to_other_edge(source, &assignment, mutations);
        }
    }
}

fn opposite_edge(edge: &str) -> Option<&'static str> {
    match edge {
        "posedge" => Some("negedge"),
        "negedge" => Some("posedge"),
        "rising_edge" => Some("falling_edge"),
        "falling_edge" => Some("rising_edge"),
        _ => None,
    }
}

/// The edge keyword and the clock of the block that holds `line`.
fn trigger<'a>(source: &Source<'a>, line: usize) -> (Token<'a>, Token<'a>) {
    let mut tokens = source.tokens_in(source.clocked_block(line).unwrap());
    let edge = tokens.find(|token| opposite_edge(token.text).is_some()).unwrap();
    (edge, tokens.find(Token::is_clock).unwrap())
}

/// One block takes the other edge, or all blocks of one clock do, or all blocks.
fn change_edges(source: &Source, mutations: &mut Mutations) {
    let mut by_clock: BTreeMap<&str, Vec<Edit>> = BTreeMap::new();
    for block in source.clocked_blocks() {
        let (edge, clock) = trigger(source, block.start);
        let edit = (edge.span(), opposite_edge(edge.text).unwrap().to_owned());
        by_clock.entry(clock.text).or_default().push(edit.clone());
        mutations.add(Kind::Clock, vec![edit]);
    }
    mutations.add(Kind::Clock, by_clock.values().flatten().cloned().collect());
    by_clock.into_values().for_each(|edits| mutations.add(Kind::Clock, edits));
}

/// A block or an instance takes the other side's clock.
fn change_clocks(source: &Source, mutations: &mut Mutations) {
    let instances = source.body().filter(|&line| source.clocked_block(line).is_none());
    for lines in source.clocked_blocks().chain(instances.map(|line| line..line + 1)) {
        let clocks = source.tokens_in(lines).filter(Token::is_clock);
        let edits = clocks.filter_map(|clock| Some((clock.span(), other_side(clock.text)?)));
        mutations.add(Kind::Clock, edits.collect());
    }
}

/// The readers of a register take its next value instead: one line of them, or all.
fn bypass_stage(source: &Source, register: &Assignment, mutations: &mut Mutations) {
    let unit = source.lines[register.line].unit;
    let next = source.quote(&register.value);
    let next = if register.value.len() == 1 { next.to_owned() } else { format!("({next})") };
    let mut all = Vec::new();
    for reader in source.assignments() {
        if reader.name() != register.name() && source.lines[reader.line].unit == unit {
            let reads = reader.value.iter().filter(|token| token.text == register.name());
            let edits: Vec<_> = reads.map(|token| (token.span(), next.clone())).collect();
            all.extend(edits.clone());
            mutations.add(Kind::Stage, edits);
        }
    }
    mutations.add(Kind::Stage, all);
}

/// A second register goes in front of one, with the same reset or with none.
fn add_stage(source: &Source, register: &Assignment, mutations: &mut Mutations) {
    let (name, next) = (register.name(), source.quote(&register.value));
    let signal = source.signal(name, register.line).unwrap();
    let block = source.clocked_block(register.line).unwrap();
    let declaration = match source.language {
        Language::Verilog => {
            let always = source.lines[block.start].tokens[0];
            (always.span(), format!("reg {} early; always", signal.shape))
        }
        Language::Vhdl => {
            let begin = source.lines[..block.start].iter().rfind(|line| line.indent == 0).unwrap();
            (begin.span(), format!("signal early : {}; begin", signal.shape))
        }
    };
    let (open, close) = source.spell(("begin ", " end"), ("", ""));
    let stages = format!("{open}early <= {next}; {name} <= early;{close}");
    let mut edits = vec![declaration, (register.span(), stages)];
    mutations.add(Kind::Stage, edits.clone());
    if let Some(reset) = reset_of(source, register) {
        let text = format!("early <= {}; {name}", source.quote(&reset.value));
        edits.push((span_of(&reset.target), text));
        mutations.add(Kind::Stage, edits);
    }
}

/// A register that copies another at every edge moves to a block on the opposite edge.
fn move_to_other_edge(source: &Source, register: &Assignment, mutations: &mut Mutations) {
    let (name, line) = (register.name(), register.line);
    let guard = source.lines[..line].iter().rfind(|other| other.indent < source.lines[line].indent);
    let is_enabled = guard.is_some_and(|guard| guard.is_condition() && !guard.has("rising_edge"));
    if register.value.len() > 1 || is_enabled {
        return;
    }
    let (edge, clock) = trigger(source, line);
    let (edge, clock) = (opposite_edge(edge.text).unwrap(), clock.text);
    let mut body = source.text[register.span()].to_owned();
    let mut edits = vec![(register.span(), source.spell("begin end", "null;").to_owned())];
    if let Some(reset) = reset_of(source, register) {
        let test = (0..reset.line).rfind(|&line| source.tests_reset(line)).unwrap();
        let test = source.quote(&source.lines[test].tokens);
        let (or_else, close) = source.spell(("end else", ""), ("else", " end if;"));
        body = format!("{test} {name} <= {}; {or_else} {body}{close}", source.quote(&reset.value));
        edits.push((reset.span(), source.spell("begin end", "null;").to_owned()));
    }
    let header = source.lines[source.clocked_block(line).unwrap().start].tokens[0];
    let block = source.spell(
        format!("always @({edge} {clock}) {body} always"),
        format!(
            "process ({clock}) begin if {edge}({clock}) then {body} end if; end process; process"
        ),
    );
    edits.push((header.span(), block));
    mutations.add(Kind::Clock, edits);
}

/// The assignment that resets a register.
fn reset_of<'a>(source: &Source<'a>, register: &Assignment) -> Option<Assignment<'a>> {
    let lines =
        source.clocked_block(register.line)?.filter(|&line| source.is_in_reset_branch(line));
    lines.filter_map(|line| source.assignment(line)).find(|reset| reset.name() == register.name())
}
