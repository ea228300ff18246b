//! `.eq`: an output on each line, as minterms, maxterms or an expression.

use rustc_hash::{FxHashMap, FxHashSet};

use super::definitions::{Definitions, Output};
use super::formula::Formula;
use super::names::{self, Names};
use super::tokens::{Kind, Token, tokens};
use super::{OUTPUTS, TABLE_VARIABLES};
use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::limits::Limit;
use crate::netlist::GateKind;
use crate::text::quoted;

const BYTES: Limit = Limit::new("the size of the equations in bytes", 1 << 20);

struct Equation<'a> {
    name: String,
    spot: Spot,
    variables: Option<Vec<String>>,
    /// An expression with its end, or nothing.
    formula: Vec<Token<'a>>,
    lists: Vec<Token<'a>>,
}

pub(super) fn parse(text: &str, warnings: &mut Vec<Fault>) -> Parsed<Definitions> {
    BYTES.check(text.len(), Spot::NOWHERE)?;
    let mut equations = Vec::new();
    for tokens in statements(tokens(text)?) {
        OUTPUTS.check(equations.len() + 1, Spot::of(tokens[0].text))?;
        equations.push(Equation::new(&tokens)?);
    }
    if equations.is_empty() {
        return Err(Fault::new(Spot::NOWHERE, "there is no equation, such as `F = A'B + C`"));
    }
    gather_dont_cares(&mut equations, warnings);
    let mut defined = FxHashMap::default();
    for Equation { name, spot, .. } in &equations {
        if let Some(first) = defined.insert(name.as_str(), *spot) {
            return Err(Fault::new(*spot, format!("{} is defined twice", quoted(name)))
                .clashing_with(first));
        }
    }
    let lists: Vec<&Vec<String>> = equations.iter().flat_map(|it| &it.variables).collect();
    let listed = lists.iter().copied().flatten();
    let unlisted = equations.iter().filter(|it| it.variables.is_none());
    let names = Names::new(
        listed.clone().chain(equations.iter().map(|it| &it.name)).cloned().collect(),
        &Vec::from_iter(unlisted.map(|it| &it.formula[..])),
    );
    let shared = lists.first().copied().filter(|first| lists.iter().all(|list| list == first));

    let mut outputs = Vec::new();
    for equation in &equations {
        let own = equation.variables.iter().flatten().map(String::as_str);
        let allowed: FxHashSet<&str> = own.chain(defined.keys().copied()).collect();
        let mut reading = |word: Token| match equation.variables {
            Some(_) => Names::among(word, &allowed),
            None => names.guess(word, warnings),
        };
        let formula =
            (!equation.formula.is_empty()).then(|| Formula::parse(&equation.formula, &mut reading));
        let variables = equation.variables.as_ref().or(shared);
        outputs.push(Output {
            name: equation.name.clone(),
            spot: equation.spot,
            formula: formula.transpose()?,
            table: equation.table(variables)?,
            variables: variables
                .filter(|_| !equation.lists.is_empty())
                .cloned()
                .unwrap_or_default(),
        });
    }
    let mut seen: FxHashSet<&str> = defined.keys().copied().collect();
    let mut inputs: Vec<String> = listed.filter(|name| seen.insert(name)).cloned().collect();
    let declared = inputs.len();
    let used = outputs.iter().flat_map(Output::operands);
    inputs.extend(used.filter(|name| seen.insert(name)).map(str::to_owned));
    names::sort(&mut inputs[declared..]);
    let mut folded = FxHashMap::default();
    for (at, name) in inputs.iter().enumerate() {
        if let Some(other) = folded.insert(name.to_lowercase(), name).filter(|_| at >= declared) {
            let both = format!("{} and {}", quoted(other), quoted(name));
            warnings.push(Fault::new(Spot::NOWHERE, format!("{both} are read as two variables")));
        }
    }
    Ok(Definitions { inputs, outputs })
}

/// The tokens of each equation, with an end. One goes on over a line break that an operator stands
/// next to, unless the next line has a `=` of its own.
fn statements(tokens: Vec<Token<'_>>) -> Vec<Vec<Token<'_>>> {
    let mut depth = 0;
    let parts = |token: &Token| {
        depth = match token.kind {
            Kind::Open => depth + 1,
            Kind::Close => depth - 1,
            Kind::End => 0,
            _ => depth,
        };
        token.kind == Kind::End || token.kind == Kind::Comma && depth == 0
    };
    let mut statements: Vec<Vec<Token>> = Vec::new();
    for line in tokens.split_inclusive(parts).filter(|line| line[0].kind != Kind::End) {
        let leads_on = |token: &Token| {
            matches!(token.kind, Kind::Gate(_) | Kind::Equals | Kind::Open | Kind::Comma)
        };
        let follows_on = matches!(line[0].kind, Kind::Gate(_) | Kind::Close | Kind::List(_));
        match statements.last_mut() {
            Some(last)
                if line.iter().all(|it| it.kind != Kind::Equals)
                    && (follows_on || last.last().is_some_and(leads_on)) =>
            {
                last.extend(line.iter().filter(|it| it.kind != Kind::End));
            }
            _ => statements.push(line.iter().copied().filter(|it| it.kind != Kind::End).collect()),
        }
    }
    for statement in &mut statements {
        let last = statement[statement.len() - 1];
        // A comma or a full stop may close an equation, as it does a sentence.
        if statement.len() > 1 && [",", "."].contains(&last.text) {
            statement.pop();
        }
        statement.push(Token { kind: Kind::End, text: &last.text[last.text.len()..] });
    }
    statements
}

/// Some books give the don't-cares as a function `d` on the next line. Beside `c` or `e`, that is
/// one of the seven segments.
fn gather_dont_cares(equations: &mut Vec<Equation>, warnings: &mut Vec<Fault>) {
    if equations.iter().any(|it| ["c", "e"].contains(&it.name.as_str())) {
        return;
    }
    equations.dedup_by(|it, above| {
        let is_of_above = ["d", "dc"].contains(&it.name.as_str())
            && !it.lists.is_empty()
            && it.lists.iter().all(|list| list.kind == Kind::List(Some(true)))
            && !above.lists.is_empty()
            && (it.variables.is_none() || it.variables == above.variables);
        if is_of_above {
            let (name, owner) = (quoted(&it.name), quoted(&above.name));
            let message =
                format!("{name} is read as the don't-cares of {owner}, and not as an output");
            warnings.push(Fault::new(it.spot, message));
            above
                .lists
                .extend(it.lists.iter().map(|&list| Token { kind: Kind::List(None), ..list }));
        }
        is_of_above
    });
}

impl<'a> Equation<'a> {
    fn new(tokens: &[Token<'a>]) -> Parsed<Self> {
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
        if rest[0].kind != Kind::Equals {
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
        Ok(Self { name, spot: Spot::of(first.text), variables, formula, lists })
    }

    /// The table that its lists give, if it has any.
    fn table(&self, variables: Option<&Vec<String>>) -> Parsed<Option<Vec<Option<bool>>>> {
        let Some(first) = self.lists.first() else { return Ok(None) };
        let Some(variables) = variables else {
            let example = quoted(&format!("{}(A, B, C) = ...", self.name));
            return Err(Fault::at(
                first.text,
                format!("rows need their variables, as in {example}"),
            ));
        };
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
    let (mut variables, mut seen) = (Vec::new(), FxHashSet::default());
    for token in inside.iter().filter(|it| it.kind != Kind::Comma) {
        if token.kind != Kind::Word {
            return Err(token.unexpected("a variable or `)`"));
        }
        if !seen.insert(token.name()) {
            return Err(Fault::at(token.text, format!("{} is listed twice", quoted(token.text))));
        }
        variables.push(token.name());
    }
    match close.kind == Kind::Close && !variables.is_empty() {
        true => Ok(variables),
        false => Err(close.unexpected("a variable")),
    }
}
