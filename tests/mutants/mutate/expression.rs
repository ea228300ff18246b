//! Changes within one statement: to an operator, a number, a name, or the statement as a whole.

use super::{Kind, Mutations, literal, may_be_synchroniser};
use crate::source::{Assignment, Language, Source, Token, is_clock, is_reset, span_of};

pub(super) fn mutate(source: &Source, mutations: &mut Mutations) {
    for line in source.body() {
        let assignment = source.assignment(line);
        let tokens = &source.lines[line].tokens;
        if let Some(assignment) = &assignment {
            change_statement(source, assignment, mutations);
            make_undefined(source, assignment, mutations);
        }
        change_numbers(source, line, mutations);
        let read = match &assignment {
            Some(assignment) => &assignment.value[..],
            None if source.tests_reset(line) => continue,
            None if source.lines[line].is_condition() || is_instance(source, line) => tokens,
            None => continue,
        };
        for token in read {
            for operator in other_operators(source.language, token.text) {
                mutations.replace(kind_at(source, line, Kind::Operator), token.span(), *operator);
            }
            swap_signal(source, line, token, mutations);
        }
    }
}

fn is_instance(source: &Source, line: usize) -> bool {
    source.lines[line].has(".")
}

/// Any change to a reset's branch or to the making of a flag counts under those kinds.
fn kind_at(source: &Source, line: usize, otherwise: Kind) -> Kind {
    let is_flag = |name: &str| ["full", "empty", "last"].iter().any(|flag| name.ends_with(flag));
    if source.is_in_reset_branch(line) {
        Kind::Reset
    } else if source.assignment(line).is_some_and(|assignment| is_flag(assignment.name())) {
        Kind::Flag
    } else {
        otherwise
    }
}

fn other_operators(language: Language, operator: &str) -> &'static [&'static str] {
    match (language, operator) {
        (_, "+") => &["-"],
        (_, "-") => &["+"],
        (_, ">=") => &[">", "<"],
        (Language::Verilog, "^") => &["|", "&", "~^", "+"],
        (Language::Verilog, "&") => &["|", "^"],
        (Language::Verilog, "|") => &["&", "^"],
        (Language::Verilog, "&&") => &["||", "&"],
        (Language::Verilog, "==") => &["!=", ">=", "<="],
        (Language::Verilog, "!=") => &["==", ">", "^"],
        (Language::Verilog, ">>") => &["<<", ">>>"],
        (Language::Verilog, "~") => &["", "!"],
        (Language::Verilog, "!") => &["", "~"],
        (Language::Verilog, "~|") => &["~&", "~^"],
        (Language::Vhdl, "xor") => &["or", "and", "xnor"],
        (Language::Vhdl, "and") => &["or", "xor"],
        (Language::Vhdl, "or") => &["and", "xor"],
        (Language::Vhdl, "xnor" | "nor") => &["xor", "nand"],
        (Language::Vhdl, "=") => &["/=", ">="],
        (Language::Vhdl, "/=") => &["=", ">"],
        (Language::Vhdl, "not") => &[""],
        (Language::Vhdl, "shift_right") => &["shift_left", "rotate_right"],
        _ => &[],
    }
}

/// A signal is read in place of another of its type.
fn swap_signal(source: &Source, line: usize, token: &Token, mutations: &mut Mutations) {
    let is_data = |name: &str| !is_clock(name) && !is_reset(name);
    let Some(old) = source.signal(token.text, line).filter(|old| is_data(&old.name)) else {
        return;
    };
    for new in source.visible(line) {
        if (&new.shape, new.width) == (&old.shape, old.width) && is_data(&new.name) {
            mutations.replace(kind_at(source, line, Kind::Signal), token.span(), &new.name);
        }
    }
}

/// An index or a bound moves by one, or a constant changes in one bit.
fn change_numbers(source: &Source, line: usize, mutations: &mut Mutations) {
    let tokens = &source.lines[line].tokens;
    // A Verilog loop keeps its step, for Yosys and Icarus would unroll a step of 0 without end.
    let step =
        tokens.iter().rposition(|token| token.text == ";").filter(|_| tokens[0].text == "for");
    for (index, token) in tokens[..step.unwrap_or(tokens.len())].iter().enumerate().skip(1) {
        if let Ok(number) = token.text.parse::<u8>() {
            let neighbours = [tokens[index - 1].text, tokens[index + 1].text];
            let is_bound = |text: &&str| ["[", "]", "(", "to", "downto", "{"].contains(text);
            let kind = if neighbours.iter().any(is_bound) { Kind::Width } else { Kind::Constant };
            for new in [Some(number + 1), number.checked_sub(1)].into_iter().flatten() {
                mutations.replace(kind_at(source, line, kind), token.span(), new.to_string());
            }
        } else if let Some(bits) = literal_bits(token.text) {
            for (place, bit) in bits.char_indices() {
                let mut bits = bits.clone();
                bits.replace_range(place..=place, if bit == '0' { "1" } else { "0" });
                let kind = kind_at(source, line, Kind::Constant);
                mutations.replace(kind, token.span(), literal(source, &bits));
            }
        }
    }
}

/// The digits of a sized Verilog number or of a VHDL bit or string of bits.
fn literal_bits(text: &str) -> Option<String> {
    if let Some((width, value)) = text.split_once("'d") {
        return Some(format!("{:01$b}", value.parse::<u8>().ok()?, width.parse().ok()?));
    }
    let bits = text.split_once("'b").map_or(text.trim_matches(['"', '\'']), |(_, bits)| bits);
    (bits != text && bits.chars().all(|bit| "01?".contains(bit))).then(|| bits.to_owned())
}

/// The width of what an assignment sets, where that is plain to see.
fn target_width(source: &Source, assignment: &Assignment) -> Option<usize> {
    let whole = source.signal(assignment.name(), assignment.line)?.width?;
    match assignment.target.len() {
        1 => Some(whole),
        4 => Some(1),
        _ => None,
    }
}

/// An assignment is dropped, stuck, or skipped in one corner.
fn change_statement(source: &Source, assignment: &Assignment, mutations: &mut Mutations) {
    let line = assignment.line;
    let kind = kind_at(source, line, Kind::Statement);
    let is_concurrent = source.lines[line].indent == 2;
    if !is_concurrent {
        mutations.replace(kind, assignment.span(), source.spell("begin end", "null;"));
    }
    if let Some(width) = target_width(source, assignment) {
        for bit in ["0", "1"] {
            let stuck = literal(source, &bit.repeat(width));
            mutations.replace(kind, span_of(&assignment.value), stuck);
        }
    }
    if !may_be_synchroniser(source, assignment) && source.clocked_block(line).is_some() {
        let statement = &source.text[assignment.span()];
        for read in assignment.value.iter().filter_map(|token| source.signal(token.text, line)) {
            let Some(width) = read.width else { continue };
            let (name, corner) = (&read.name, literal(source, &"1".repeat(width)));
            let guarded = source.spell(
                format!("begin if ({name} != {corner}) {statement} end"),
                format!("if {name} /= {corner} then {statement} end if;"),
            );
            mutations.replace(kind, assignment.span(), guarded);
        }
    }
}

/// A value becomes `x`: all of it, one bit of a constant, or where it cannot matter.
fn make_undefined(source: &Source, assignment: &Assignment, mutations: &mut Mutations) {
    let unknown = source.spell("x", "X");
    let value = span_of(&assignment.value);
    let line = &source.lines[assignment.line];
    if line.indent == 2 && line.first() != "wire" {
        mutations.replace(Kind::Undefined, line.span(), "");
    }
    if let Some(width) = target_width(source, assignment) {
        let [unknowns, zeros] = [unknown, "0"].map(|bit| literal(source, &bit.repeat(width)));
        mutations.replace(Kind::Undefined, value.clone(), &unknowns);
        if source.language == Language::Verilog {
            let masked = format!("({}) ^ ({unknowns} & {zeros})", &source.text[value]);
            mutations.replace(Kind::Undefined, span_of(&assignment.value), masked);
        } else if !line.has("when") && !may_be_synchroniser(source, assignment) {
            let masked = format!("({0}) or (({0}) and {unknowns})", &source.text[value]);
            mutations.replace(Kind::Undefined, span_of(&assignment.value), masked);
        }
    }
    for (index, token) in assignment.value.iter().enumerate() {
        // A comparison with an unknown is plain false in VHDL, so it is no unknown at all.
        let is_compared = index > 0 && assignment.value[index - 1].text == "=";
        if let Some(mut bits) = literal_bits(token.text).filter(|_| !is_compared) {
            bits.replace_range(..1, unknown);
            mutations.replace(Kind::Undefined, token.span(), literal(source, &bits));
        }
    }
}
