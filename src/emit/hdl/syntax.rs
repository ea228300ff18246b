//! How expressions, literals and types are spelt in each language.

use super::Language;
use crate::netlist::{GateKind, Range};
use crate::word::Word;

pub(super) const COLUMNS: usize = 100;

#[derive(Clone, Copy)]
pub(super) struct Syntax(pub Language);

/// An expression, and whether it needs parentheses as an operand.
#[derive(Clone)]
pub(super) struct Expression {
    pub text: String,
    binding: Binding,
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Binary,
    Unary,
    Name,
}

impl Expression {
    pub fn name(text: String) -> Self {
        Self { text, binding: Binding::Name }
    }

    fn at_least(&self, binding: Binding) -> String {
        if self.binding >= binding { self.text.clone() } else { format!("({})", self.text) }
    }
}

impl Syntax {
    pub fn is_vhdl(self) -> bool {
        self.0 == Language::Vhdl
    }

    fn pick<T>(self, verilog: T, vhdl: T) -> T {
        if self.is_vhdl() { vhdl } else { verilog }
    }

    pub fn shape(self, range: Option<Range>) -> String {
        match range {
            None => self.pick("", "std_logic").to_owned(),
            Some(Range { msb, lsb }) if !self.is_vhdl() => format!("[{msb}:{lsb}]"),
            Some(Range { msb, lsb }) if msb < lsb => format!("std_logic_vector({msb} to {lsb})"),
            Some(Range { msb, lsb }) => format!("std_logic_vector({msb} downto {lsb})"),
        }
    }

    pub fn index(self, bus: &str, index: i32) -> String {
        if self.is_vhdl() { format!("{bus}({index})") } else { format!("{bus}[{index}]") }
    }

    pub fn bit(self, value: bool) -> String {
        self.pick(["1'b0", "1'b1"], ["'0'", "'1'"])[usize::from(value)].to_owned()
    }

    /// A literal of the word's exact width, for a bus or else for a single bit.
    pub fn literal(self, word: &Word, is_bus: bool) -> String {
        const WIDEST_BINARY: usize = 16;
        let width = word.width();
        if !is_bus {
            return self.bit(word.bit(0));
        }
        if width <= WIDEST_BINARY {
            return self.pick(format!("{width}'b{word}"), format!("\"{word}\""));
        }
        let hex = format!("{:0digits$x}", word.value(), digits = width.div_ceil(4));
        if !self.is_vhdl() {
            return format!("{width}'h{hex}");
        }
        // VHDL-93 has only whole hexadecimal digits.
        match width % 4 {
            0 => format!("x\"{hex}\""),
            odd => format!("\"{}\" & x\"{}\"", &word.to_string()[..odd], &hex[1..]),
        }
    }

    /// A literal for a word of a memory, whose bits may be unknown.
    pub fn memory_word(self, bits: &[Option<bool>]) -> String {
        // In an aggregate of words, VHDL-2008 cannot tell what `&` joins.
        let is_one_piece = !self.is_vhdl() || bits.len().is_multiple_of(4);
        if let Some(known) = bits.iter().copied().collect::<Option<Vec<_>>>()
            && is_one_piece
        {
            return self.literal(&Word::from_bits(known), true);
        }
        let digit =
            |bit: &Option<bool>| bit.map_or(self.pick('x', 'U'), |it| ['0', '1'][it as usize]);
        let digits: String = bits.iter().rev().map(digit).collect();
        self.pick(format!("{}'b{digits}", bits.len()), format!("\"{digits}\""))
    }

    /// The test that `signal` is at `level`.
    pub fn condition(self, signal: &Expression, level: bool) -> String {
        match (self.is_vhdl(), level) {
            (true, _) => format!("{} = {}", signal.at_least(Binding::Name), self.bit(level)),
            (false, true) => signal.text.clone(),
            (false, false) => format!("!{}", signal.at_least(Binding::Name)),
        }
    }

    pub fn gate(self, kind: GateKind, operands: &[Expression]) -> Expression {
        let binary = |text| Expression { text, binding: Binding::Binary };
        let operand = |pin: usize| operands[pin].at_least(Binding::Unary);
        if kind == GateKind::Mux {
            let (low, high) = (operand(1), operand(2));
            return binary(match self.is_vhdl() {
                true => format!("{high} when {} else {low}", self.condition(&operands[0], true)),
                false => format!("{} ? {high} : {low}", operand(0)),
            });
        }
        let operator = match kind {
            GateKind::And | GateKind::Nand => self.pick(" & ", " and "),
            GateKind::Or | GateKind::Nor => self.pick(" | ", " or "),
            _ => self.pick(" ^ ", " xor "),
        };
        let plain = match operands {
            [only] => only.clone(),
            // Yosys maps a chain of XORs less well than a tree.
            [_, _, _, _] if matches!(kind, GateKind::Xor | GateKind::Xnor) => {
                let [a, b, c, d] = [0, 1, 2, 3].map(operand);
                binary(format!("({a}{operator}{b}){operator}({c}{operator}{d})"))
            }
            _ => binary((0..operands.len()).map(operand).collect::<Vec<_>>().join(operator)),
        };
        if !kind.inverts() {
            return plain;
        }
        let text = format!("{}{}", self.pick("~", "not "), plain.at_least(Binding::Name));
        Expression { text, binding: Binding::Unary }
    }
}

/// Breaks the statements that are too long, and ends the file with one newline. Comments and lines
/// with strings are left alone.
pub(super) fn tidy(text: &str) -> String {
    let mut tidied = String::with_capacity(text.len() + 1);
    for line in text.trim_end().lines().map(str::trim_end) {
        let statement = line.trim_start();
        let is_prose =
            statement.starts_with("//") || statement.starts_with("--") || has_string(line);
        if line.len() <= COLUMNS || is_prose {
            tidied.extend([line, "\n"]);
            continue;
        }
        let indent = &line[..line.len() - statement.len()];
        let hanging = format!("{indent}    ");
        for part in textwrap::wrap(statement, wrapping(indent, &hanging, COLUMNS)) {
            tidied.extend([&part, "\n"]);
        }
    }
    tidied
}

/// Whether a space stands between quotation marks.
fn has_string(line: &str) -> bool {
    line.split('"').skip(1).step_by(2).any(|quoted| quoted.contains(' '))
}

/// Wrapping at spaces alone.
pub(super) fn wrapping<'a>(first: &'a str, rest: &'a str, columns: usize) -> textwrap::Options<'a> {
    textwrap::Options::new(columns)
        .initial_indent(first)
        .subsequent_indent(rest)
        .break_words(false)
        .word_splitter(textwrap::WordSplitter::NoHyphenation)
}
