//! The words and signs of equations, in each spelling that books and keyboards give them.

use super::lists::list;
use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::limits::Limit;
use crate::netlist::GateKind;
use crate::text::quoted;

const WORD_LENGTH: Limit = Limit::new("the length of a name", 200);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Word,
    Constant(bool),
    /// Any other number, which has no meaning.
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
const SIGNS: [(&str, Kind); 16] = [
    ("1'b1 1'h1 1'd1", Kind::Constant(true)),
    ("1'b0 1'h0 1'd0", Kind::Constant(false)),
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

/// In any case. Those with a backslash are LaTeX's.
const KEYWORDS: [(&str, Kind); 9] = [
    (r"not \overline \bar \lnot \neg", Kind::Not),
    (r"and \cdot \land \wedge", Kind::Gate(GateKind::And)),
    (r"or \lor \vee", Kind::Gate(GateKind::Or)),
    (r"xor \oplus", Kind::Gate(GateKind::Xor)),
    (r"xnor \odot", Kind::Gate(GateKind::Xnor)),
    ("nand", Kind::Gate(GateKind::Nand)),
    ("nor", Kind::Gate(GateKind::Nor)),
    ("true", Kind::Constant(true)),
    ("false", Kind::Constant(false)),
];

/// LaTeX's, which mean nothing.
const SPACES: [&str; 6] = ["$", r"\,", r"\;", r"\left", r"\right", "\u{200b}"];

/// Letters that come with their bar, and the same without.
const BARRED: [&str; 2] = ["ĀĒḠĪŌŪȲāēḡīōūȳ", "AEGIOUYaegiouy"];

pub(super) fn tokens<'a>(text: &'a str, warnings: &mut Vec<Fault>) -> Parsed<Vec<Token<'a>>> {
    let (mut tokens, mut rest) = (Vec::<Token>::new(), text);
    loop {
        rest = rest.trim_start_matches(|c: char| c != '\n' && c.is_whitespace());
        if let Some(after) = SPACES.iter().find_map(|space| rest.strip_prefix(space)) {
            rest = after;
            continue;
        }
        if rest.starts_with('#') || rest.starts_with("//") {
            let (comment, after) = rest.split_at(rest.find('\n').unwrap_or(rest.len()));
            if tokens.last().is_some_and(|it| it.ends_operand()) && could_be_or(comment) {
                warnings.push(Fault::at(comment, "`#` starts a comment: OR is `+` or `|`"));
            }
            rest = after;
        }
        if rest.is_empty() {
            return Ok(tokens);
        }
        let (kind, length) = match list(rest)? {
            Some(list) => list,
            None => sign(rest).map_or_else(|| word(rest), Ok)?,
        };
        let (text, after) = rest.split_at(length);
        tokens.push(Token { kind, text });
        if kind == Kind::Word && text.ends_with(is_barred) {
            tokens.push(Token { kind: Kind::Prime, text: &after[..0] });
        }
        rest = after;
    }
}

/// Whether a comment looks like the rest of an equation in ABEL or CUPL, where `#` is OR.
fn could_be_or(comment: &str) -> bool {
    let Some(rest) = comment.strip_prefix('#') else { return false };
    let mut terms = rest.split(['#', '&']).map(|it| it.trim_matches(|c| " !();".contains(c)));
    let is_name =
        |term: &str| !term.is_empty() && term.chars().all(|c| c.is_alphanumeric() || c == '_');
    terms.all(is_name)
        && (rest.contains(['&', '!']) || rest.chars().filter(|c| c.is_alphabetic()).count() == 1)
}

fn is_barred(letter: char) -> bool {
    BARRED[0].contains(letter)
}

fn sign(text: &str) -> Option<(Kind, usize)> {
    SIGNS.iter().find_map(|&(spellings, kind)| {
        spellings.split(' ').find(|sign| text.starts_with(sign)).map(|sign| (kind, sign.len()))
    })
}

fn word(text: &str) -> Parsed<(Kind, usize)> {
    let first = text.chars().next().expect("some text");
    let end_of = |is_inside: fn(char) -> bool, from: usize| {
        text[from..].find(|c| !is_inside(c)).map_or(text.len(), |length| from + length)
    };
    if first.is_ascii_digit() {
        let length = end_of(|c| c.is_ascii_digit(), 0);
        let is_bit = length == 1 && first <= '1';
        return Ok((if is_bit { Kind::Constant(first == '1') } else { Kind::Number }, length));
    }
    let mut length = match first {
        '\\' => end_of(|c| c.is_ascii_alphabetic(), 1),
        _ => end_of(|c| c.is_alphanumeric() && c != 'ʼ' && !is_barred(c) || c == '_', 0),
    };
    WORD_LENGTH.check(length, Spot::of(text))?;
    let is_spelt =
        |spellings: &str| spellings.split(' ').any(|it| it.eq_ignore_ascii_case(&text[..length]));
    if let Some(&(_, kind)) = KEYWORDS.iter().find(|it| is_spelt(it.0)) {
        return Ok((kind, length));
    }
    if !first.is_alphabetic() && first != '_' {
        let hint = match first {
            '"' | '”' | '″' => ": NOT is a single '",
            '?' => ": `s ? a : b` is `s·a + s'·b`",
            _ => "",
        };
        let shown = quoted(&text[..length.max(first.len_utf8())]);
        return Err(Fault::at(text, format!("{shown} has no meaning in an equation{hint}")));
    }
    // An index, as in Verilog, VHDL or LaTeX.
    let opens: &[char] = if text[..length].ends_with('_') { &['{'] } else { &['[', '('] };
    if let Some(after) = text[length..].strip_prefix(opens)
        && let rest = after.trim_start_matches(|c: char| c.is_ascii_digit())
        && (1..10).contains(&(after.len() - rest.len()))
        && rest.starts_with([']', ')', '}'])
    {
        length = text.len() - rest.len() + 1;
    }
    let last = text[length..].chars().next().filter(|&c| c == '⁺' || is_barred(c));
    Ok((Kind::Word, length + last.map_or(0, char::len_utf8)))
}

impl Token<'_> {
    /// A word as a net's name: in plain letters, with any index in square brackets.
    pub fn name(self) -> String {
        const STYLED_LETTERS: std::ops::RangeInclusive<u32> = 0x1d400..=0x1d6a3;
        let plain = |c: char| match c {
            '(' => Some('['),
            ')' => Some(']'),
            '{' | '}' => None,
            'ℎ' => Some('h'),
            _ if STYLED_LETTERS.contains(&c.into()) => ('A'..='Z')
                .chain('a'..='z')
                .nth((u32::from(c) - STYLED_LETTERS.start()) as usize % 52),
            _ => Some(
                BARRED[0].chars().zip(BARRED[1].chars()).find(|it| it.0 == c).map_or(c, |it| it.1),
            ),
        };
        self.text.chars().filter_map(plain).collect()
    }

    pub fn ends_operand(self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Constant(_) | Kind::Prime | Kind::Close)
    }

    pub fn starts_operand(self) -> bool {
        matches!(self.kind, Kind::Word | Kind::Constant(_) | Kind::Number | Kind::Not | Kind::Open)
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
