//! The top entity's generics, which `--param` sets as their defaults in the copy that GHDL reads.
//!
//! GHDL's own `-g` takes few types and forms, and others in each release.

use super::text::{Insertions, Text, spelled};
use super::values::literal;
use crate::import::fault::{Fault, Parsed, Spot, suggestion};
use crate::import::hdl::tokens::{find_outer, is_any};
use crate::import::reader::Reader;
use crate::text::{listed, quoted};

/// Such as `a, b : natural := 1`.
struct Declaration<'t, 'a> {
    code: &'t [&'a str],
    names: Vec<&'a str>,
    subtype: &'t [&'a str],
    default: Option<&'t [&'a str]>,
}

/// A generic, and the value that it was given.
pub(super) struct Setting {
    /// Where GHDL finds a fault with the value.
    pub spot: Spot,
    pub option: String,
}

#[derive(Default)]
pub(super) struct Edits<'a> {
    pub removals: Vec<&'a str>,
    pub insertions: Insertions<'a>,
    pub settings: Vec<Setting>,
}

pub(super) fn edits<'a>(text: &Text<'a>, reader: &Reader) -> Parsed<Edits<'a>> {
    let mut edits = Edits::default();
    let Some(entity) = top(text, reader.top.as_deref()) else {
        // GHDL tells better why a named top is not there.
        return match reader.parameters.is_empty() || reader.top.is_some() {
            true => Ok(edits),
            false => Err(Fault::new(Spot::NOWHERE, "name the entity for --param with --top")),
        };
    };
    let Some(declarations) = declarations(entity) else { return Ok(edits) };
    let known: Vec<&str> = declarations.iter().flat_map(|it| it.names.iter().copied()).collect();
    let is_known = |name: &str| known.iter().any(|it| it.eq_ignore_ascii_case(name));
    if let Some((name, _)) = reader.parameters.iter().find(|(name, _)| !is_known(name)) {
        let mut hint = suggestion(name, known.iter().copied());
        if hint.is_empty() && !known.is_empty() {
            hint = format!(": it has {}", listed(&known, ", "));
        }
        let message = format!("{} has no generic {}{hint}", quoted(entity[1]), quoted(name));
        return Err(Fault::at(entity[1], message));
    }
    let given = |name: &str| reader.parameters.iter().rfind(|it| it.0.eq_ignore_ascii_case(name));
    let required = declarations.iter().filter(|it| it.default.is_none()).flat_map(|it| &it.names);
    let missing: Vec<&str> = required.copied().filter(|name| given(name).is_none()).collect();
    if let Some(first) = missing.first() {
        let options: String = missing.iter().map(|name| format!(" --param {name}=VALUE")).collect();
        let (entity, names) = (quoted(entity[1]), listed(&missing, ", "));
        return Err(Fault::at(first, format!("{entity} has no default for {names}: add{options}")));
    }
    for own in declarations.iter().filter(|it| it.names.iter().any(|name| given(name).is_some())) {
        let mut rewritten = Vec::new();
        for name in &own.names {
            let value = match given(name) {
                None => spelled(own.default.unwrap_or_default()),
                Some((_, value)) => {
                    let option = format!("--param {}", quoted(&format!("{name}={value}")));
                    let value = literal(text, own.subtype, value)
                        .map_err(|expected| Fault::at(name, format!("{option}: {expected}")))?;
                    edits.settings.push(Setting { spot: Spot::of(own.code[0]), option });
                    value
                }
            };
            rewritten.push(format!("{name} : {} := {value}", spelled(own.subtype)));
        }
        edits.removals.extend(own.code);
        edits.insertions.push((own.code[0], rewritten.join("; ")));
    }
    Ok(edits)
}

/// The tokens of the entity that is named, or else of the only one that no other uses.
fn top<'t, 'a>(text: &'t Text<'a>, name: Option<&str>) -> Option<&'t [&'a str]> {
    let units = text.units();
    let named = |opening: &str, name: &str| {
        let mut codes = units.iter().map(|it| it.code);
        codes.find(|it| {
            is_any(it[0], opening) && it.get(1).is_some_and(|it| it.eq_ignore_ascii_case(name))
        })
    };
    if let Some(name) = name {
        let name = name.rsplit('.').next()?;
        return named("entity", name)
            .or_else(|| named("entity", named("configuration", name)?.get(3)?));
    }
    let is_used = |name: &str| {
        let others =
            units.iter().filter(|it| it.entity.is_some_and(|it| !it.eq_ignore_ascii_case(name)));
        let is_instance =
            |it: &[&str]| is_any(it[0], ": . component entity") && it[1].eq_ignore_ascii_case(name);
        others.flat_map(|it| it.code.windows(2)).any(is_instance)
    };
    let mut roots = units.iter().filter(|it| is_any(it.code[0], "entity") && !is_used(it.code[1]));
    roots.next().filter(|_| roots.next().is_none()).map(|it| it.code)
}

/// Those of constants, or nothing if the clause is not well formed.
fn declarations<'t, 'a>(entity: &'t [&'a str]) -> Option<Vec<Declaration<'t, 'a>>> {
    let mut declarations = Vec::new();
    if !is_any(entity.get(3)?, "generic") {
        return Some(declarations);
    }
    let mut rest = &entity[5.min(entity.len())..find_outer(entity, 5, ")")?];
    while !rest.is_empty() {
        let code = &rest[..find_outer(rest, 0, ";").unwrap_or(rest.len())];
        rest = rest.get(code.len() + 1..).unwrap_or_default();
        if is_any(code.first()?, "type function procedure pure impure package") {
            continue;
        }
        let (colon, sign) = (find_outer(code, 0, ":")?, find_outer(code, 0, ":="));
        let names = code[..colon].iter().copied().filter(|it| !is_any(it, ", constant")).collect();
        let start = colon + 1 + usize::from(is_any(code.get(colon + 1)?, "in"));
        let subtype = code.get(start..sign.unwrap_or(code.len())).filter(|it| !it.is_empty())?;
        declarations.push(Declaration {
            code,
            names,
            subtype,
            default: sign.map(|at| &code[at + 1..]),
        });
    }
    Some(declarations)
}
