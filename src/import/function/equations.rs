//! `.eq`: an output on each line, as minterms, maxterms or an expression.

use rustc_hash::{FxHashMap, FxHashSet};

use super::OUTPUTS;
use super::definitions::{Definitions, Output};
use super::equation::Equation;
use super::formula::Formula;
use super::names::{self, Names};
use super::tokens::{Kind, Token, tokens};
use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::limits::Limit;
use crate::text::{listed, quoted};

const BYTES: Limit = Limit::new("the size of the equations in bytes", 1 << 20);

pub(super) fn parse(text: &str, warnings: &mut Vec<Fault>) -> Parsed<Definitions> {
    BYTES.check(text.len(), Spot::NOWHERE)?;
    let mut equations = Vec::new();
    for tokens in statements(tokens(text, warnings)?) {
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
    let in_lists = lists.iter().copied().flatten();
    let unlisted = equations.iter().filter(|it| it.variables.is_none());
    let names = Names::new(
        in_lists.clone().chain(equations.iter().map(|it| &it.name)).cloned().collect(),
        &Vec::from_iter(unlisted.map(|it| &it.formula[..])),
    );
    let shared = lists.first().copied().filter(|first| lists.iter().all(|list| list == first));

    let mut outputs = Vec::new();
    for equation in &equations {
        let own = equation.variables.iter().flatten().map(String::as_str);
        let allowed: FxHashSet<&str> = own.chain(defined.keys().copied()).collect();
        let variables = equation.variables.as_ref().or(shared);
        equation.warn_of_doubts(warnings);
        let has_rows = equation.has_only_rows(|name| names.is_declared(name));
        let mut reading = |word: Token| match (&equation.variables, variables) {
            (_, None) if has_rows => Err(equation.lacks_variables(word)),
            (_, Some(all)) if has_rows && let Some(row) = Formula::row(&word.name(), all) => {
                Ok(vec![row])
            }
            (None, _) if !has_rows => {
                Ok(names.guess(word, warnings)?.into_iter().map(Formula::Name).collect())
            }
            _ => Ok(Names::among(word, &allowed)?.into_iter().map(Formula::Name).collect()),
        };
        let formula =
            (!equation.formula.is_empty()).then(|| Formula::parse(&equation.formula, &mut reading));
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
    let mut inputs: Vec<String> = in_lists.filter(|name| seen.insert(name)).cloned().collect();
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

/// Some books give the don't-cares as a function `d`, below the lists that share them. Beside `c` or
/// `e`, that is one of the seven segments.
fn gather_dont_cares(equations: &mut Vec<Equation>, warnings: &mut Vec<Fault>) {
    if equations.iter().any(|it| ["c", "e"].contains(&it.name.as_str())) {
        return;
    }
    let mut first = 0;
    for it in std::mem::take(equations) {
        let is_dont_cares = ["d", "dc"].contains(&it.name.as_str())
            && !it.lists.is_empty()
            && it.lists.iter().all(|list| list.kind == Kind::List(Some(true)));
        let is_alike = |above: &&mut Equation| {
            !above.lists.is_empty()
                && above.variables.as_ref().zip(it.variables.as_ref()).is_none_or(|(a, b)| a == b)
        };
        let owners: Vec<_> = equations[first..].iter_mut().filter(is_alike).collect();
        if !is_dont_cares || owners.is_empty() {
            equations.push(it);
            continue;
        }
        let names = listed(&Vec::from_iter(owners.iter().map(|it| &it.name)), ", ");
        let message = format!(
            "{} is read as the don't-cares of {names}, and not as an output",
            quoted(&it.name)
        );
        warnings.push(Fault::new(it.spot, message));
        for owner in owners {
            owner
                .lists
                .extend(it.lists.iter().map(|&list| Token { kind: Kind::List(None), ..list }));
            owner.variables = owner.variables.take().or(it.variables.clone());
        }
        first = equations.len();
    }
}
