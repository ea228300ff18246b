//! The words and signs of equations, in each spelling that books and keyboards give them.

use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::limits::Limit;
use crate::netlist::GateKind;
use crate::text::quoted;

const WORD_LENGTH: Limit = Limit::new("the length of a name", 200);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Word,
    Number,
    Not,
    /// NOT, after what it inverts.
    Prime,
    Gate(GateKind),
    Open,
    Close,
    Comma,
    Equals,
    /// Of a line or of an equation.
    End,
    /// Such as `Σm(1, 2)`, with the value of the rows that it lists.
    List(Option<bool>),
}

#[derive(Clone, Copy)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
}

/// Spellings with spaces between them. A longer one comes before any that it starts with.
const SIGNS: [(&str, Kind); 14] = [
    ("~^ ⊙", Kind::Gate(GateKind::Xnor)),
    ("<= := =", Kind::Equals),
    ("&& & * · ⋅ • ∙ . ∧ ×", Kind::Gate(GateKind::And)),
    ("|| | + ∨", Kind::Gate(GateKind::Or)),
    ("^ ⊕ ⊻", Kind::Gate(GateKind::Xor)),
    ("↑ ⊼", Kind::Gate(GateKind::Nand)),
    ("↓ ⊽", Kind::Gate(GateKind::Nor)),
    ("! ~ ¬ /", Kind::Not),
    ("' ’ ‘ ′ ´ ` ʼ", Kind::Prime),
    ("\u{304} \u{305}", Kind::Prime),
    ("( [ {", Kind::Open),
    (") ] }", Kind::Close),
    (",", Kind::Comma),
    ("\n ;", Kind::End),
];

const KEYWORDS: [(&str, Kind); 7] = [
    ("not", Kind::Not),
    ("and", Kind::Gate(GateKind::And)),
    ("or", Kind::Gate(GateKind::Or)),
    ("xor", Kind::Gate(GateKind::Xor)),
    ("nand", Kind::Gate(GateKind::Nand)),
    ("nor", Kind::Gate(GateKind::Nor)),
    ("xnor", Kind::Gate(GateKind::Xnor)),
];

pub(super) fn tokens(text: &str) -> Parsed<Vec<Token<'_>>> {
    let (mut tokens, mut rest) = (Vec::new(), text);
    loop {
        rest = rest.trim_start_matches(|c: char| c != '\n' && c.is_whitespace() || c == '\u{200b}');
        if rest.starts_with('#') || rest.starts_with("//") {
            rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
        }
        if rest.is_empty() {
            return Ok(tokens);
        }
        let (kind, length) = match list(rest)? {
            Some(list) => list,
            None => sign(rest).map_or_else(|| word(rest), Ok)?,
        };
        tokens.push(Token { kind, text: &rest[..length] });
        rest = &rest[length..];
    }
}

fn sign(text: &str) -> Option<(Kind, usize)> {
    SIGNS.iter().find_map(|&(spellings, kind)| {
        spellings.split(' ').find(|sign| text.starts_with(sign)).map(|sign| (kind, sign.len()))
    })
}

fn word(text: &str) -> Parsed<(Kind, usize)> {
    let first = text.chars().next().expect("some text");
    if first.is_ascii_digit() {
        return Ok((Kind::Number, text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len())));
    }
    if !first.is_alphabetic() && first != '_' {
        let hint = if "\"”″".contains(first) { ": NOT is a single '" } else { "" };
        let shown = quoted(&first.to_string());
        return Err(Fault::at(text, format!("{shown} has no meaning in an equation{hint}")));
    }
    let is_inside = |c: char| c.is_alphanumeric() && c != 'ʼ' || c == '_';
    let mut length = text.find(|c| !is_inside(c)).unwrap_or(text.len());
    WORD_LENGTH.check(length, Spot::of(text))?;
    if let Some(&(_, kind)) = KEYWORDS.iter().find(|it| it.0.eq_ignore_ascii_case(&text[..length]))
    {
        return Ok((kind, length));
    }
    // An index, as in Verilog or VHDL.
    if let Some(after) = text[length..].strip_prefix(['[', '('])
        && let rest = after.trim_start_matches(|c: char| c.is_ascii_digit())
        && (1..10).contains(&(after.len() - rest.len()))
        && rest.starts_with([']', ')'])
    {
        length = text.len() - rest.len() + 1;
    }
    Ok((Kind::Word, length))
}

/// A list of rows, if `text` starts with one.
fn list(text: &str) -> Parsed<Option<(Kind, usize)>> {
    const LONGEST_HEAD: usize = 20;
    let near = &text[..text.floor_char_boundary(LONGEST_HEAD)];
    let Some(open) = near.find(['(', '{']) else { return Ok(None) };
    let Some((value, is_sure)) = list_head(text[..open].trim_end_matches([' ', '\t'])) else {
        return Ok(None);
    };
    let inside = &text[open + 1..];
    let end = inside.find([')', '}', '(', '=']).unwrap_or(inside.len());
    let numbers = inside[..end].trim_start();
    let is_numbers = !numbers.starts_with(|c: char| !c.is_ascii_digit())
        && !numbers.contains(['|', '&', '*', '^', '\'']);
    match (is_sure || is_numbers, inside[end..].starts_with([')', '}'])) {
        (false, _) => Ok(None),
        (true, true) => Ok(Some((Kind::List(value), open + end + 2))),
        (true, false) => Err(Fault::at(&text[open..], "this bracket is never closed")),
    }
}

/// The value of the rows that follow `head`, and whether `head` could be nothing else.
fn list_head(head: &str) -> Option<(Option<bool>, bool)> {
    let signs = [("Σ ∑ sum sigma", true), ("Π ∏ product prod pi", false)];
    let signed = signs.iter().find_map(|&(spellings, value)| {
        let starts =
            |sign: &&str| head.get(..sign.len()).is_some_and(|it| it.eq_ignore_ascii_case(sign));
        let sign = spellings.split(' ').find(starts)?;
        Some((value, !sign.is_ascii(), head[sign.len()..].trim_start_matches([' ', '_'])))
    });
    let (by_sign, is_symbol, letter) =
        signed.map_or((None, false, head), |it| (Some(it.0), it.1, it.2));
    let value = match letter {
        "" => Some(by_sign?),
        "m" | "minterms" => by_sign.or(Some(true)),
        "M" | "maxterms" => by_sign.or(Some(false)),
        "d" | "D" | "dc" | "DC" | "x" | "X" | "φ" | "Φ" => None,
        _ => return None,
    };
    Some((value, is_symbol || by_sign.is_some() && !letter.is_empty()))
}

impl<'a> Token<'a> {
    /// A word as a net's name, which has any index in square brackets.
    pub fn name(self) -> String {
        self.text.replace('(', "[").replace(')', "]")
    }

    /// The rows of a list, each of which is under `rows`.
    pub fn rows(self, rows: usize) -> Parsed<Vec<(Spot, std::ops::RangeInclusive<usize>)>> {
        let open = self.text.find(['(', '{']).expect("a list has a bracket");
        let mut rest = &self.text[open + 1..self.text.len() - 1];
        let number = |rest: &mut &'a str| {
            let (digits, after) =
                rest.split_at(rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()));
            let problem = match digits.parse::<usize>() {
                _ if digits.is_empty() => "expected the number of a row".to_owned(),
                _ if digits.len() > 1 && digits.starts_with('0') => {
                    format!("{} looks binary: rows are numbered in decimal", quoted(digits))
                }
                Ok(row) if row < rows => {
                    *rest = after.trim_start();
                    return Ok(row);
                }
                _ => format!(
                    "there is no row {}: these variables give rows 0 to {}",
                    quoted(digits),
                    rows - 1
                ),
            };
            Err(Fault::at(rest, problem))
        };
        let mut ranges = Vec::new();
        while let start = rest.trim_start()
            && !start.is_empty()
        {
            rest = start;
            let first = number(&mut rest)?;
            let mut last = first;
            if let Some(after) =
                ["-", "–", "—", "...", "..", "…"].iter().find_map(|it| rest.strip_prefix(it))
            {
                rest = after.trim_start();
                last = number(&mut rest)?;
            }
            if last < first {
                return Err(Fault::at(start, "a range runs from the lower row to the higher"));
            }
            ranges.push((Spot::of(start), first..=last));
            rest = rest.strip_prefix([',', ';']).unwrap_or(rest);
        }
        Ok(ranges)
    }

    pub fn unexpected(self, wanted: &str) -> Fault {
        match self.kind {
            Kind::End => {
                Fault::at(self.text, format!("expected {wanted} before the equation ends"))
            }
            _ => Fault::at(self.text, format!("expected {wanted}, not {}", quoted(self.text))),
        }
    }
}
