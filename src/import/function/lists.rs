//! Lists of rows, such as `Σm(1, 2)`, `ΠA,B,C(0, 3)` and `d(5-7)`.

use super::tokens::{Kind, Token};
use crate::import::fault::{Fault, Parsed, Spot};
use crate::text::quoted;

/// What stands before the bracket.
pub(super) struct Head<'a> {
    /// That of the rows that follow.
    value: Option<bool>,
    /// Whether it could be nothing but the head of a list.
    is_sure: bool,
    /// Whether its sign says minterms and its letter maxterms, or the other way round.
    pub is_mixed: bool,
    /// With commas between them, if it has any.
    pub variables: Option<&'a str>,
}

/// The kind and the length of a list, if `text` starts with one.
pub(super) fn list(text: &str) -> Parsed<Option<(Kind, usize)>> {
    const LONGEST_HEAD: usize = 60;
    let near = &text[..text.floor_char_boundary(LONGEST_HEAD)];
    let Some(open) = near.find(['(', '{']) else { return Ok(None) };
    let Some(Head { value, is_sure, .. }) = Head::of(&text[..open]) else { return Ok(None) };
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

impl<'a> Head<'a> {
    fn of(head: &'a str) -> Option<Self> {
        let head = head.trim_end_matches([' ', '\t']);
        let signs =
            [(r"Σ ∑ sum sigma \sum \sigma", true), (r"Π ∏ product prod pi \prod \pi", false)];
        let signed = signs.iter().find_map(|&(spellings, value)| {
            let starts = |sign: &&str| {
                head.get(..sign.len()).is_some_and(|it| it.eq_ignore_ascii_case(sign))
            };
            let sign = spellings.split(' ').find(starts)?;
            let is_word = sign.chars().all(|c| c.is_ascii_alphabetic());
            Some((value, !is_word, head[sign.len()..].trim_start_matches([' ', '_'])))
        });
        let (by_sign, is_symbol, rest) =
            signed.map_or((None, false, head), |it| (Some(it.0), it.1, it.2));
        let is_name = |name: &str| {
            name.starts_with(char::is_alphabetic) && name.chars().all(char::is_alphanumeric)
        };
        let has_variables =
            is_symbol && rest.contains(',') && rest.split(',').map(str::trim).all(is_name);
        let by_letter = match rest {
            _ if rest.is_empty() || has_variables => Some(by_sign?),
            "m" | "minterms" => Some(true),
            "M" | "maxterms" => Some(false),
            "d" | "D" | "dc" | "DC" | "x" | "X" | "φ" | "Φ" => None,
            _ => return None,
        };
        let value = by_letter.and(by_sign.or(by_letter));
        Some(Self {
            value,
            is_sure: is_symbol || by_sign.is_some() && !rest.is_empty(),
            is_mixed: value != by_letter,
            variables: has_variables.then_some(rest),
        })
    }
}

impl<'a> Token<'a> {
    /// That of a list.
    pub fn head(self) -> Head<'a> {
        self.text.split(['(', '{']).next().and_then(Head::of).expect("a list has a head")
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
}
