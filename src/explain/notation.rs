//! How names, prose and equations are spelled in each kind of handout.

use super::cube::Cube;
use crate::netlist::split_bus_bit;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Notation {
    Text,
    Markdown,
    /// Names and equations are for maths mode.
    Latex,
}

impl Notation {
    /// Any text, with nothing in it that the format would act on.
    pub fn escape(self, text: &str) -> String {
        let mut escaped = String::new();
        for c in text.chars() {
            match (self, c) {
                (_, _) if c.is_control() => {
                    escaped += &self.escape(&c.escape_default().to_string())
                }
                (
                    Self::Markdown,
                    '\\' | '`' | '*' | '_' | '<' | '|' | '&' | '~' | '$' | '#' | '[',
                ) => {
                    escaped.extend(['\\', c]);
                }
                (Self::Latex, '#' | '$' | '%' | '&' | '_' | '{' | '}') => escaped.extend(['\\', c]),
                (Self::Latex, '\\') => escaped += r"\textbackslash{}",
                (Self::Latex, '~') => escaped += r"\textasciitilde{}",
                (Self::Latex, '^') => escaped += r"\textasciicircum{}",
                (Self::Latex, '<') => escaped += r"\textless{}",
                (Self::Latex, '>') => escaped += r"\textgreater{}",
                (Self::Latex, '|') => escaped += r"\textbar{}",
                // pdfLaTeX stops at a character that it has no font for.
                (Self::Latex, _) if !c.is_ascii() => escaped += &format!("(U+{:04X})", c as u32),
                _ => escaped.push(c),
            }
        }
        escaped
    }

    pub fn name(self, name: &str) -> String {
        match (self, split_bus_bit(name)) {
            (Self::Latex, Some((bus, bit))) => {
                format!(r"\textit{{{}}}_{{{bit}}}", self.escape(bus))
            }
            (Self::Latex, None) => format!(r"\textit{{{}}}", self.escape(name)),
            // An index alone makes no link, and reads better in the source without a backslash.
            (_, Some((bus, bit))) => format!("{}[{bit}]", self.escape(bus)),
            (_, None) => self.escape(name),
        }
    }

    /// The name of a flip-flop's next value.
    pub fn next(self, name: &str) -> String {
        self.name(name) + if self == Self::Latex { "^{+}" } else { "⁺" }
    }

    pub fn product(self, cube: Cube, variables: &[String]) -> String {
        let literal = |(at, is_plain): (usize, bool)| match (
            self.name(&variables[variables.len() - 1 - at]),
            self,
        ) {
            (name, _) if is_plain => name,
            (name, Self::Latex) => format!(r"\overline{{{name}}}"),
            (name, _) => name + "'",
        };
        let and = if self == Self::Latex { r" \cdot " } else { "·" };
        match cube.care {
            0 => "1".to_owned(),
            _ => cube.literals().map(literal).collect::<Vec<_>>().join(and),
        }
    }

    /// The products, each but the first led by its operator, so that a line may break before it.
    pub fn sum(self, cubes: &[Cube], is_xor: bool, variables: &[String]) -> Vec<String> {
        let operator = match (is_xor, self) {
            (false, _) => "+ ",
            (true, Self::Latex) => r"\oplus ",
            (true, _) => "⊕ ",
        };
        let term = |(at, &cube): (usize, &Cube)| {
            format!("{}{}", if at == 0 { "" } else { operator }, self.product(cube, variables))
        };
        match cubes {
            [] => vec!["0".to_owned()],
            _ => cubes.iter().enumerate().map(term).collect(),
        }
    }
}
