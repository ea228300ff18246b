//! How names, prose and equations are spelled in each kind of handout.

use crate::logic::{Cube, Expression, Form};
use crate::netlist::split_bus_bit;

const GREEK: &str = concat!(
    r"\alpha \beta \gamma \delta \epsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o ",
    r"\pi \rho \varsigma \sigma \tau \upsilon \phi \chi \psi \omega"
);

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
                (_, _) if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => {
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
                (Self::Latex, '→') => escaped += r"\ensuremath{\rightarrow}",
                (Self::Latex, '·') => escaped += r"\ensuremath{\cdot}",
                (Self::Latex, '₀'..='₉') => {
                    escaped += &format!(r"\textsubscript{{{}}}", c as u32 - '₀' as u32)
                }
                (Self::Latex, '⁺') => escaped += r"\textsuperscript{+}",
                (Self::Latex, 'α'..='ω')
                    if let Some(name) = GREEK.split(' ').nth(c as usize - 'α' as usize) =>
                {
                    escaped += &format!(r"\ensuremath{{{name}}}");
                }
                (Self::Latex, 'À'..='ÿ') if !"×÷ÐðÞþ".contains(c) => escaped.push(c),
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

    /// A product, or for a form that groups the 0s, a sum.
    pub fn term(self, cube: Cube, form: Form, variables: &[String]) -> String {
        let literal = |(at, is_high): (usize, bool)| {
            let name = self.name(&variables[variables.len() - 1 - at]);
            match self {
                _ if is_high == form.level() => name,
                Self::Latex => format!(r"\overline{{{name}}}"),
                _ => name + "'",
            }
        };
        let operator = match (form.level(), self) {
            (false, _) => " + ",
            (true, Self::Latex) => r" \cdot ",
            (true, _) => "·",
        };
        match cube.care {
            0 => u8::from(form.level()).to_string(),
            _ => cube.literals().map(literal).collect::<Vec<_>>().join(operator),
        }
    }

    /// The terms, each but the first led by its operator, so that a line may break before it.
    pub fn expression(self, expression: &Expression, variables: &[String]) -> Vec<String> {
        /// No line can break under a bar.
        const LITERALS_UNDER_A_BAR: usize = 14;
        let &Expression { form, ref terms } = expression;
        let (literals, is_latex) = (expression.literal_count(), self == Self::Latex);
        let inverts = form.inverts() && literals > 1;
        let operator = match (form, is_latex) {
            (Form::Sop | Form::Nor, _) => "+ ",
            (Form::Pos | Form::Nand, true) => r"\cdot ",
            (Form::Pos | Form::Nand, false) => "· ",
            (Form::Xor, true) => r"\oplus ",
            (Form::Xor, false) => "⊕ ",
        };
        let not = |is_barred| if is_barred { (r"\overline{", "}") } else { ("(", ")'") };
        let piece = |(at, &cube): (usize, &Cube)| {
            let is_lone = cube.literal_count() == 1;
            let cube =
                Cube { value: cube.value ^ if inverts && is_lone { cube.care } else { 0 }, ..cube };
            let (open, close) = match form {
                _ if is_lone => ("", ""),
                _ if inverts => not(is_latex),
                Form::Pos if terms.len() > 1 => ("(", ")"),
                _ => ("", ""),
            };
            let operator = if at == 0 { "" } else { operator };
            format!("{operator}{open}{}{close}", self.term(cube, form, variables))
        };
        let mut pieces: Vec<String> = terms.iter().enumerate().map(piece).collect();
        if terms.is_empty() {
            pieces.push(u8::from(!form.level()).to_string());
        } else if inverts {
            let (open, close) = not(is_latex && literals <= LITERALS_UNDER_A_BAR);
            pieces[0].insert_str(0, open);
            pieces[terms.len() - 1].push_str(close);
        }
        pieces
    }
}
