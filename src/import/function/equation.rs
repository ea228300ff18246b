//! The parts of one equation: its output, its variables, its expression and its lists of rows.

use rustc_hash::FxHashSet;

use super::TABLE_VARIABLES;
use super::formula::row_named;
use super::names::run_together;
use super::tokens::{Kind, Token};
use crate::import::fault::{Fault, Parsed, Spot};
use crate::netlist::GateKind;
use crate::text::quoted;

pub(super) struct Equation<'a> {
    pub name: String,
    pub spot: Spot,
    pub variables: Option<Vec<String>>,
    /// An expression with its end, or nothing.
    pub formula: Vec<Token<'a>>,
    pub lists: Vec<Token<'a>>,
}

impl<'a> Equation<'a> {
    pub fn new(tokens: &[Token<'a>]) -> Parsed<Self> {
        let tokens = match tokens {
            [Token { text: "assign", .. }, rest @ ..] if rest[0].kind == Kind::Word => rest,
            _ => tokens,
        };
        let (first, mut rest) = (tokens[0], &tokens[1..]);
        // `D(1) = ...` is a bit of a bus, though it looks like a list.
        let is_bit = |text: &str| {
            text.ends_with(')') && !text.contains([',', ' ', '-']) && !text.ends_with("()")
        };
        if first.kind != Kind::Word && !(matches!(first.kind, Kind::List(_)) && is_bit(first.text))
        {
            return Err(first.unexpected("the name of an output, as in `F = A'B + C`"));
        }
        let mut name = first.name();
        if ["+", "*"].contains(&rest[0].text) && matches!(rest[1].kind, Kind::Equals | Kind::Open) {
            name += rest[0].text;
            rest = &rest[1..];
        }
        let mut variables = None;
        if rest[0].text == "(" {
            let end = rest.iter().position(|it| it.kind == Kind::Close || it.kind == Kind::End);
            let (inside, after) = rest.split_at(end.expect("an end"));
            variables = Some(variables_of(&inside[1..], after[0])?);
            rest = &after[1..];
        }
        if rest[0].kind == Kind::Prime {
            return Err(Fault::at(rest[0].text, "an output has no prime: write `F = (...)'`"));
        } else if rest[0].kind != Kind::Equals {
            return Err(rest[0].unexpected("`=`"));
        }
        // The lists at the end, each after a sign that only joins it on.
        let (mut formula, end) = (&rest[1..rest.len() - 1], rest[rest.len() - 1]);
        let mut lists = Vec::new();
        while let [before @ .., list @ Token { kind: Kind::List(value), .. }] = formula {
            lists.insert(0, *list);
            formula = match before {
                [before @ .., sign] if !before.is_empty() && joins(sign.kind, *value) => before,
                [.., Token { kind: Kind::List(_), .. }] if value.is_none() => before,
                [] => before,
                [.., other] => {
                    return Err(other.unexpected("`+` before minterms, or `·` before maxterms"));
                }
            };
        }
        let formula = match formula.is_empty() && !lists.is_empty() {
            true => Vec::new(),
            false => [formula, &[end]].concat(),
        };
        for (list, own) in lists.iter().filter_map(|list| Some((list, list.head().variables?))) {
            let own: Vec<String> = own.split(',').map(|name| name.trim().to_owned()).collect();
            if FxHashSet::from_iter(&own).len() < own.len()
                || *variables.get_or_insert(own.clone()) != own
            {
                return Err(Fault::at(
                    list.text,
                    "these must be the function's variables, each once",
                ));
            }
        }
        if let Some([word]) = variables.as_deref().filter(|_| formula.is_empty()) {
            variables = run_together(word).or(variables);
        }
        Ok(Self { name, spot: Spot::of(first.text), variables, formula, lists })
    }

    /// Whether every word of its expression is a minterm or a maxterm, as in `m1 + m4`.
    pub fn has_only_rows(&self, is_declared: impl Fn(&str) -> bool) -> bool {
        let mut names = self.formula.iter().filter(|it| it.kind == Kind::Word).map(|it| it.name());
        names.all(|name| row_named(&name).is_some() && !is_declared(&name))
    }

    pub fn lacks_variables(&self, rows: Token) -> Fault {
        let example = quoted(&format!("{}(A, B, C) = ...", self.name));
        Fault::at(rows.text, format!("rows need their variables, as in {example}"))
    }

    pub fn warn_of_doubts(&self, warnings: &mut Vec<Fault>) {
        for list in self.lists.iter().filter(|list| list.head().is_mixed) {
            let message =
                "the sign and the letter disagree, and the sign is believed: write Σm or ΠM";
            warnings.push(Fault::at(list.text, message));
        }
        let is_like_a_sign = |three: &&[Token]| {
            let is_spaced = |pair: &[Token]| {
                pair[0].text.as_bytes().as_ptr_range().end != pair[1].text.as_ptr()
            };
            let is_alien = three[1].text == "v"
                || three[1].text == "x" && !three[0].text.contains(char::is_lowercase);
            is_alien
                && three[0].ends_operand()
                && three[2].starts_operand()
                && three.windows(2).all(is_spaced)
        };
        if let Some(three) =
            self.formula.windows(3).find(is_like_a_sign).filter(|_| self.variables.is_none())
        {
            let message = format!(
                "{} is read as a variable: OR is `+`, and AND is `*`",
                quoted(three[1].text)
            );
            warnings.push(Fault::at(three[1].text, message));
        }
    }

    /// The table that its lists give, if it has any.
    pub fn table(&self, variables: Option<&Vec<String>>) -> Parsed<Option<Vec<Option<bool>>>> {
        let Some(first) = self.lists.first() else { return Ok(None) };
        let variables = variables.ok_or_else(|| self.lacks_variables(*first))?;
        TABLE_VARIABLES.check(variables.len(), self.spot)?;
        let value_of = |list: &Token| if let Kind::List(value) = list.kind { value } else { None };
        let level = self.lists.iter().find_map(value_of);
        let is_misplaced = |list: &&Token| match self.formula.is_empty() {
            true => level.is_none() || value_of(list).is_some_and(|it| Some(it) != level),
            false => !list.text.contains(['d', 'D']) || value_of(list).is_some(),
        };
        if let Some(list) = self.lists.iter().find(is_misplaced) {
            let rule = "a function is minterms, maxterms or an expression, and then its don't-cares `d(...)`";
            return Err(Fault::at(list.text, rule));
        }
        let mut listed = vec![None; 1 << variables.len()];
        for list in &self.lists {
            for (spot, rows) in list.rows(listed.len())? {
                for row in rows {
                    // A row twice is a slip for another, whichever lists it is in.
                    if listed[row].replace(value_of(list)).is_some() {
                        return Err(Fault::new(spot, format!("row {row} is listed twice")));
                    }
                }
            }
        }
        Ok(Some(listed.iter().map(|it| it.unwrap_or(Some(level == Some(false)))).collect()))
    }
}

/// Whether this sign may stand before a list of rows with `value`.
fn joins(sign: Kind, value: Option<bool>) -> bool {
    match sign {
        Kind::Gate(GateKind::Or) => value != Some(false),
        Kind::Gate(GateKind::And) => value != Some(true),
        _ => sign == Kind::Comma && value.is_none(),
    }
}

fn variables_of(inside: &[Token], close: Token) -> Parsed<Vec<String>> {
    let (mut variables, mut seen) = (Vec::<String>::new(), FxHashSet::default());
    let mut dots = None;
    for token in inside.iter().filter(|it| it.kind != Kind::Comma) {
        let names = match (token.kind, token.text, variables.last()) {
            (_, ".", Some(_)) => {
                dots = Some(token);
                continue;
            }
            (Kind::Word, _, Some(last)) if let Some(dots) = dots.take() => {
                after(last, &token.name()).ok_or_else(|| {
                    Fault::at(
                        dots.text,
                        "dots stand between two numbered variables, as in `x1, ..., x4`",
                    )
                })?
            }
            (Kind::Word, ..) => vec![token.name()],
            (_, "+", Some(last)) if last == "t" => {
                return Err(Fault::at(
                    token.text,
                    "name a next state as `Q+`, and the present one as `Q`",
                ));
            }
            _ => return Err(token.unexpected("a variable or `)`")),
        };
        if let Some(name) = names.iter().find(|&name| !seen.insert(name.clone())) {
            return Err(Fault::at(token.text, format!("{} is listed twice", quoted(name))));
        }
        variables.extend(names);
    }
    match close.kind == Kind::Close && !variables.is_empty() && dots.is_none() {
        true => Ok(variables),
        false => Err(close.unexpected("a variable")),
    }
}

/// The numbered names that follow `first`, up or down to `last`.
fn after(first: &str, last: &str) -> Option<Vec<String>> {
    let stem = first.trim_end_matches(|c: char| c.is_ascii_digit());
    let [from, to] = [first, last].map(|name| name.strip_prefix(stem)?.parse::<u8>().ok());
    let (from, to) = (from?, to?);
    let numbers: Vec<u8> =
        if from < to { (from + 1..=to).collect() } else { (to..from).rev().collect() };
    (from != to).then(|| numbers.iter().map(|number| format!("{stem}{number}")).collect())
}
