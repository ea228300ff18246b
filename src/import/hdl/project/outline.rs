//! The units that a file declares, as far as its tokens show.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use crate::import::hdl::tokens::{self, Language, is_any};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(in crate::import::hdl) enum Kind {
    /// Also a primitive, an entity or a configuration: what can have an instance.
    Module,
    Interface,
    /// Also a context.
    Package,
    Macro,
    /// What Verilog declares outside any unit, such as a function, a type or a parameter.
    Item,
    /// An architecture or a package body, under the name of what it implements.
    Body,
}

pub(in crate::import::hdl) struct Unit<'a> {
    pub kind: Kind,
    pub name: &'a str,
    /// Its tokens. In VHDL they begin with its context clause.
    pub range: Range<usize>,
    /// The place of its keyword.
    pub head: usize,
}

/// The same for two texts that differ only in spaces and comments.
pub(super) fn digest(code: &[&str]) -> u64 {
    let mut hasher = DefaultHasher::new();
    code.hash(&mut hasher);
    hasher.finish()
}

/// What synthesis sees of a file: no comments, and nothing under `translate_off`.
pub(in crate::import::hdl) fn synthesised(text: &str, language: Language) -> Vec<&str> {
    let (mut all, mut is_on) = (tokens::split(text, language), true);
    all.retain(|token| {
        is_on = tokens::synthesis_switch(token).unwrap_or(is_on);
        is_on && !tokens::is_comment(token)
    });
    all
}

/// A name as it is looked up.
pub(in crate::import::hdl) fn key(name: &str, language: Language) -> String {
    match language {
        Language::Verilog => name.trim_start_matches('\\').to_owned(),
        Language::Vhdl => name.to_lowercase(),
    }
}

pub(in crate::import::hdl) fn is_identifier(token: &str) -> bool {
    token.starts_with(|c: char| c.is_alphabetic() || c == '_' || c == '\\')
}

/// A nested module is a part of the one around it.
pub(in crate::import::hdl) fn verilog_units<'a>(code: &[&'a str]) -> Vec<Unit<'a>> {
    let (mut units, mut head) = (Vec::new(), 0);
    while let Some(&word) = code.get(head) {
        let (kind, closer) = match word {
            "module" | "macromodule" => (Kind::Module, "endmodule"),
            "primitive" => (Kind::Module, "endprimitive"),
            "program" => (Kind::Module, "endprogram"),
            "interface" => (Kind::Interface, "endinterface"),
            "package" => (Kind::Package, "endpackage"),
            _ => (Kind::Body, ""),
        };
        let is_stub = head > 0 && matches!(code[head - 1], "extern" | "virtual");
        let name = code[head + 1..].iter().find(|it| !matches!(**it, "automatic" | "static"));
        let name = name.filter(|it| kind != Kind::Body && !is_stub && **it != "class");
        let Some(name) = name.filter(|it| is_identifier(it)) else {
            head += 1;
            continue;
        };
        let mut depth = 0;
        let closes = |&token: &&str| {
            depth += i32::from(token == word) - i32::from(token == closer);
            depth == 0
        };
        // The branches of an `ifdef` may each open the module, and share its end.
        let rest = &code[head..];
        let last =
            rest.iter().position(closes).or_else(|| rest.iter().position(|&it| it == closer));
        let mut end = last.map_or(code.len(), |last| head + last + 1);
        if code.get(end) == Some(&":") {
            end = code.len().min(end + 2);
        }
        let name = name.trim_start_matches('\\');
        units.push(Unit { kind, name, range: attributes_before(code, head)..end, head });
        head = end;
    }
    units
}

fn attributes_before(code: &[&str], mut start: usize) -> usize {
    while code[..start].ends_with(&["*", ")"]) {
        let Some(open) = code[..start].windows(2).rposition(|it| it == ["(", "*"]) else { break };
        start = open;
    }
    start
}

/// A package within another unit is listed too, and the rest of that unit counts as its own.
pub(in crate::import::hdl) fn vhdl_units<'a>(code: &[&'a str]) -> Vec<Unit<'a>> {
    let (mut units, mut clause) = (Vec::<Unit>::new(), None);
    let mut is_in_context = false;
    for head in (0..code.len()).filter(|&at| at == 0 || code[at - 1] == ";") {
        let word = |at: usize, words| code.get(head + at).is_some_and(|it| is_any(it, words));
        let (kind, name) = match () {
            _ if word(0, "entity") && word(2, "is") => (Kind::Module, 1),
            _ if word(0, "configuration") && word(2, "of") => (Kind::Module, 1),
            _ if word(0, "architecture") && word(2, "of") && word(4, "is") => (Kind::Body, 3),
            _ if word(0, "package") && word(1, "body") && word(3, "is") => (Kind::Body, 2),
            _ if word(0, "package context") && word(2, "is") => (Kind::Package, 1),
            _ => {
                let is_clause = word(0, "library use context") && !is_in_context;
                clause = is_clause.then(|| clause.unwrap_or(head));
                is_in_context &= !word(0, "end");
                continue;
            }
        };
        is_in_context = word(0, "context");
        let start = clause.take().unwrap_or(head);
        if let Some(previous) = units.last_mut() {
            previous.range.end = start;
        }
        units.push(Unit { kind, name: code[head + name], range: start..code.len(), head });
    }
    units
}
