//! The top entity's generics, which `--param` sets as their defaults in the copy that GHDL reads.
//! It also gives a width to a port that would take one from its instance.
//!
//! GHDL's own `-g` takes few types and forms, and others in each release.

use super::constants::is_vector;
use super::text::{Insertions, Text, type_mark};
use super::values::{literal, width};
use crate::import::fault::{Fault, Parsed, Spot, suggestion};
use crate::import::hdl::tokens::{find_outer, is_any, spelled};
use crate::import::reader::Reader;
use crate::text::{listed, quoted};

/// Such as `a, b : in natural := 1`.
struct Declaration<'t, 'a> {
    code: &'t [&'a str],
    names: Vec<&'a str>,
    mode: &'a str,
    subtype: &'t [&'a str],
    default: Option<&'t [&'a str]>,
}

struct Header<'t, 'a> {
    generics: Vec<Declaration<'t, 'a>>,
    ports: Vec<Declaration<'t, 'a>>,
    /// The token after which the entity may declare things.
    end: &'a str,
}

/// A generic, and the value that it was given.
pub(super) struct Setting {
    pub generic: Spot,
    /// Where GHDL finds a fault with the value.
    pub sites: [Spot; 2],
    pub option: String,
}

#[derive(Default)]
pub(super) struct Edits<'a> {
    pub removals: Vec<&'a str>,
    pub insertions: Insertions<'a>,
    pub settings: Vec<Setting>,
    /// There are parameters, and no entity to give them to. GHDL will most likely tell why.
    pub are_lacking: bool,
}

pub(super) fn edits<'a>(text: &Text<'a>, reader: &Reader) -> Parsed<Edits<'a>> {
    let entity = top(text, reader.top.as_deref());
    let Some((entity, mut header)) = entity.and_then(|it| Some((it[1], header(it)?))) else {
        return Ok(Edits { are_lacking: !reader.parameters.is_empty(), ..Edits::default() });
    };
    header.ports.retain(|it| has_no_width(text, it.subtype));
    let given = |name: &str| reader.parameters.iter().rfind(|it| it.0.eq_ignore_ascii_case(name));
    refuse_wrong_names(entity, &header, reader)?;
    let mut edits = Edits::default();
    let generics = header.generics.iter().map(|it| (it, false));
    for (own, is_port) in generics.chain(header.ports.iter().map(|it| (it, true))) {
        if own.names.iter().all(|name| given(name).is_none()) {
            continue;
        }
        let mut rewritten = Vec::new();
        for name in &own.names {
            let (mut subtype, mut default) = (spelled(own.subtype), own.default.map(spelled));
            if let Some((_, value)) = given(name) {
                let option = format!("--param {}", quoted(&format!("{name}={value}")));
                let fault = |expected| Fault::at(name, format!("{option}: {expected}"));
                if is_port {
                    subtype += &format!("({} downto 0)", width(value).map_err(fault)? - 1);
                } else {
                    let value = default.insert(literal(text, own.subtype, value).map_err(fault)?);
                    // GHDL holds a constant to its range or length, but not a default.
                    let number = edits.settings.len();
                    let check = format!(" constant graysmith_fit_{number} : {subtype} := {value};");
                    edits.insertions.push((header.end, check));
                    let sites = [own.code[0], header.end].map(Spot::of);
                    edits.settings.push(Setting { generic: Spot::of(name), sites, option });
                }
            }
            let default = default.map_or(String::new(), |it| format!(" := {it}"));
            rewritten.push(format!("{name} : {} {subtype}{default}", own.mode));
        }
        edits.removals.extend(own.code);
        edits.insertions.push((own.code[0], rewritten.join("; ")));
    }
    Ok(edits)
}

/// Refuses a name that the entity lacks, or else all that it needs and that are not given.
fn refuse_wrong_names(entity: &str, header: &Header, reader: &Reader) -> Parsed {
    let all = header.generics.iter().chain(&header.ports);
    let known: Vec<&str> = all.flat_map(|it| it.names.iter().copied()).collect();
    let is_known = |name: &str| known.iter().any(|it| it.eq_ignore_ascii_case(name));
    if let Some((name, _)) = reader.parameters.iter().find(|(name, _)| !is_known(name)) {
        let mut hint = suggestion(name, known.iter().copied());
        if hint.is_empty() && !known.is_empty() {
            hint = format!(": it has {}", listed(&known, ", "));
        }
        let message = format!("{} has no generic {}{hint}", quoted(entity), quoted(name));
        return Err(Fault::at(entity, message));
    }
    if let Some(other) = header.generics.iter().find(|it| it.names.is_empty()) {
        let message = "a type, a package or a subprogram cannot be given with --param: name an \
            entity that instantiates this one as the top";
        return Err(Fault::at(other.code[0], message));
    }
    let is_missing =
        |name: &&&str| !reader.parameters.iter().any(|it| it.0.eq_ignore_ascii_case(name));
    let required = header.generics.iter().filter(|it| it.default.is_none());
    let generics: Vec<&&str> = required.flat_map(|it| &it.names).filter(is_missing).collect();
    let ports: Vec<&&str> =
        header.ports.iter().flat_map(|it| &it.names).filter(is_missing).collect();
    let Some(first) = generics.first().or(ports.first()) else { return Ok(()) };
    let (mut lacks, mut options) = (Vec::new(), String::new());
    for (names, what, value) in [(&generics, "default", "VALUE"), (&ports, "width", "BITS")] {
        lacks.extend((!names.is_empty()).then(|| format!("no {what} for {}", listed(names, ", "))));
        options.extend(names.iter().map(|name| format!(" --param {name}={value}")));
    }
    Err(Fault::at(first, format!("{} has {}: add{options}", quoted(entity), lacks.join(" and "))))
}

fn has_no_width(text: &Text, subtype: &[&str]) -> bool {
    let has_range = |it: &&[&str]| it.contains(&"(") && !it.contains(&"<") && it[0] != "(";
    is_vector(text, type_mark(subtype)) && !text.definitions(subtype).iter().any(has_range)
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

/// Nothing, if it is not well formed.
fn header<'t, 'a>(entity: &'t [&'a str]) -> Option<Header<'t, 'a>> {
    let mut end = 2;
    let mut clause = |word: &str| {
        if !is_any(entity.get(end + 1)?, word) {
            return Some(Vec::new());
        }
        let (open, close) = (end + 2, find_outer(entity, end + 3, ")")?);
        end = close + 1;
        let mut rest = &entity[open + 1..close];
        let next = std::iter::from_fn(|| {
            let code = &rest[..find_outer(rest, 0, ";").unwrap_or(rest.len())];
            rest = rest.get(code.len() + 1..).unwrap_or_default();
            (!code.is_empty()).then(|| declaration(code))
        });
        next.collect()
    };
    let (generics, ports) = (clause("generic")?, clause("port")?);
    Some(Header { generics, ports, end: entity.get(end)? })
}

/// One that is of no object has no names.
fn declaration<'t, 'a>(code: &'t [&'a str]) -> Option<Declaration<'t, 'a>> {
    if is_any(code[0], "type function procedure pure impure package") {
        return Some(Declaration {
            code,
            names: Vec::new(),
            mode: "",
            subtype: &[],
            default: None,
        });
    }
    let (colon, sign) = (find_outer(code, 0, ":")?, find_outer(code, 0, ":="));
    let names =
        code[..colon].iter().copied().filter(|it| !is_any(it, ", constant signal")).collect();
    let mode = Some(*code.get(colon + 1)?).filter(|it| is_any(it, "in out inout buffer linkage"));
    let start = colon + 1 + usize::from(mode.is_some());
    let subtype = code.get(start..sign.unwrap_or(code.len())).filter(|it| !it.is_empty())?;
    let default = sign.map(|at| &code[at + 1..]);
    Some(Declaration { code, names, mode: mode.unwrap_or("in"), subtype, default })
}
