//! Verilog's preprocessor, for seeing the tokens that a tool will see.
//!
//! A fault in a directive is passed over, and left for the tool to report.

use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::catalogue::Catalogue;
use super::outline::is_identifier;
use super::span;
use crate::error::Result;
use crate::import::Source;
use crate::import::fault::Spot;
use crate::import::hdl::tokens::{self, Language};
use crate::import::limits::{EXPANDED_TOKENS, INCLUDES, NESTING};

/// Directives that do not bear on what is declared or used.
pub(super) const IDLE: &str = "timescale default_nettype resetall celldefine endcelldefine unconnected_drive \
    nounconnected_drive pragma line begin_keywords end_keywords __FILE__ __LINE__ protect endprotect";

/// What the preprocessor has made of some files.
#[derive(Default)]
pub(super) struct Expansion<'a> {
    /// Without comments, and without what `translate_off` hides.
    pub code: Vec<&'a str>,
    /// For each token, where it stands in a file: for the text of a macro, the macro's use.
    pub sites: Vec<&'a str>,
    /// What `translate_off` hides.
    pub hidden: Vec<&'a str>,
    /// For each token, a number for the branch, file or macro that it is in.
    pub scopes: Vec<usize>,
    pub includes: Vec<Include<'a>>,
    /// Each use or test of a macro.
    pub mentions: Vec<Mention<'a>>,
    /// Each `define` and `undef`: the number of tokens before it, and the name.
    pub changes: Vec<(usize, &'a str)>,
    pub warnings: Vec<String>,
}

pub(super) struct Include<'a> {
    /// The directive, as it stands in a file.
    pub written: &'a str,
    pub name: &'a str,
    pub is_hidden: bool,
    /// The file, or what to say after its name.
    pub target: Result<&'a Source, String>,
}

pub(super) struct Mention<'a> {
    pub name: &'a str,
    pub site: &'a str,
    /// The number of tokens before it.
    pub place: usize,
    pub is_defined: bool,
    pub is_test: bool,
    pub is_hidden: bool,
}

#[derive(Default)]
struct Macro<'a> {
    /// Each with its default.
    parameters: Option<Vec<(&'a str, Vec<&'a str>)>>,
    body: Vec<&'a str>,
}

/// An open `ifdef`.
struct Condition {
    is_on: bool,
    is_settled: bool,
    outer_scope: usize,
}

pub(super) struct Preprocessor<'a, 'c> {
    catalogue: &'c Catalogue<'a>,
    macros: FxHashMap<&'a str, Rc<Macro<'a>>>,
    conditions: Vec<Condition>,
    is_hidden: bool,
    /// The branch, file or macro that is being read.
    scope: usize,
    scope_count: usize,
    depth: usize,
    expanded: usize,
    pub expansion: Expansion<'a>,
}

impl<'a, 'c> Preprocessor<'a, 'c> {
    pub fn new(catalogue: &'c Catalogue<'a>) -> Self {
        let predefined =
            ["SYNTHESIS"].into_iter().chain((!catalogue.guess.is_for_slang).then_some("YOSYS"));
        Self {
            catalogue,
            macros: predefined.map(|name| (name, Rc::default())).collect(),
            conditions: Vec::new(),
            is_hidden: false,
            scope: 0,
            scope_count: 0,
            depth: 0,
            expanded: 0,
            expansion: Expansion::default(),
        }
    }

    /// Reads one more file, with the macros of those before it.
    pub fn file(&mut self, source: &'a Source) -> Result<()> {
        (self.conditions, self.is_hidden) = (Vec::new(), false);
        self.nested(&lex(&source.text), source, None)
    }

    fn nested(&mut self, all: &[&'a str], file: &'a Source, site: Option<&'a str>) -> Result<()> {
        let outer = self.enter_scope();
        self.depth += 1;
        let mut rest = all;
        while let [token, after @ ..] = rest {
            rest = after;
            self.step(token, &mut rest, file, site)?;
        }
        self.depth -= 1;
        self.scope = outer;
        Ok(())
    }

    fn enter_scope(&mut self) -> usize {
        self.scope_count += 1;
        std::mem::replace(&mut self.scope, self.scope_count)
    }

    /// Takes `token`, and as much of `rest` as belongs to it.
    fn step(
        &mut self,
        token: &'a str,
        rest: &mut &[&'a str],
        file: &'a Source,
        outer_site: Option<&'a str>,
    ) -> Result<()> {
        let site = outer_site.unwrap_or(token);
        let is_on = self.conditions.last().is_none_or(|it| it.is_on);
        match token.strip_prefix('`') {
            Some(word @ ("ifdef" | "ifndef")) => {
                let holds = self.test(rest, site, is_on) == (word == "ifdef");
                let outer_scope = self.enter_scope();
                let (is_on, is_settled) = (is_on && holds, !is_on || holds);
                self.conditions.push(Condition { is_on, is_settled, outer_scope });
            }
            Some(word @ ("elsif" | "else")) => {
                let is_open = self.conditions.last().is_some_and(|it| !it.is_settled);
                let holds = word == "else" || self.test(rest, site, is_open);
                self.enter_scope();
                if let Some(condition) = self.conditions.last_mut() {
                    condition.is_on = is_open && holds;
                    condition.is_settled |= holds;
                }
            }
            Some("endif") => {
                self.scope = self.conditions.pop().map_or(self.scope, |it| it.outer_scope);
            }
            Some("define") => {
                let line = definition(rest, file, outer_site.is_some());
                if is_on {
                    self.define(line);
                }
            }
            _ if !is_on => {}
            Some("undef") => self.undefine(rest.split_off_first().unwrap_or(&"")),
            Some("undefineall") => self.macros.clone().into_keys().for_each(|it| self.undefine(it)),
            Some("include") => self.include(token, rest, file, site)?,
            Some(name) if !is_identifier(name) || IDLE.split(' ').any(|it| it == name) => {}
            Some(name) => {
                self.mention(name, site, false);
                if let Some(body) = self.expand(name, rest) {
                    self.expanded += body.len() + 1;
                    self.check_limits(site)?;
                    self.nested(&body, file, Some(site))?;
                }
            }
            None if tokens::is_comment(token) => {
                self.is_hidden = tokens::synthesis_switch(token).map_or(self.is_hidden, |on| !on);
            }
            None if self.is_hidden => self.expansion.hidden.push(token),
            None => {
                self.expansion.code.push(token);
                self.expansion.sites.push(site);
                self.expansion.scopes.push(self.scope);
            }
        }
        Ok(())
    }

    fn check_limits(&self, site: &str) -> Result<()> {
        let within = NESTING.check(self.depth, Spot::NOWHERE);
        let within = within.and(EXPANDED_TOKENS.check(self.expanded, Spot::NOWHERE));
        within.map_err(|fault| self.catalogue.error(site, fault.message))
    }

    fn test(&mut self, rest: &mut &[&'a str], site: &'a str, matters: bool) -> bool {
        let name = *rest.split_off_first().unwrap_or(&"");
        matters && self.mention(name, site, true)
    }

    /// Says whether the macro is defined.
    fn mention(&mut self, name: &'a str, site: &'a str, is_test: bool) -> bool {
        let (place, is_defined) = (self.expansion.code.len(), self.macros.contains_key(name));
        self.expansion.mentions.push(Mention {
            name,
            site,
            place,
            is_defined,
            is_test,
            is_hidden: self.is_hidden,
        });
        is_defined
    }

    fn undefine(&mut self, name: &'a str) {
        self.expansion.changes.push((self.expansion.code.len(), name));
        self.macros.remove(name);
    }

    fn define(&mut self, line: &[&'a str]) {
        let code: Vec<&str> = line.iter().copied().filter(|it| is_in_macro(it)).collect();
        let [name, body @ ..] = code.as_slice() else { return };
        let mut body = body;
        let is_call =
            body.first().is_some_and(|it| it.as_ptr() == name.as_bytes().as_ptr_range().end);
        let parameters = is_call.then(|| arguments(&mut body)).flatten().map(|all| {
            let parameter =
                |it: &&[&'a str]| Some((*it.first()?, it.get(2..).unwrap_or(&[]).to_vec()));
            all.iter().filter_map(parameter).collect()
        });
        self.expansion.changes.push((self.expansion.code.len(), name));
        self.macros.insert(name, Rc::new(Macro { parameters, body: body.to_vec() }));
    }

    /// The text of a macro, with the arguments that `rest` opens with.
    fn expand(&self, name: &str, rest: &mut &[&'a str]) -> Option<Vec<&'a str>> {
        let Macro { parameters, body } = &**self.macros.get(name)?;
        let given = parameters.as_ref().and_then(|_| arguments(rest)).unwrap_or_default();
        let (mut text, mut pastes) = (Vec::<&str>::new(), false);
        for token in body {
            if *token == "``" {
                pastes = true;
                continue;
            }
            let mut known = parameters.iter().flatten().enumerate();
            let mut value = match known.find(|(_, it)| it.0 == *token) {
                Some((at, it)) => {
                    given.get(at).copied().filter(|it| !it.is_empty()).unwrap_or(&it.1)
                }
                None => std::slice::from_ref(token),
            };
            if std::mem::take(&mut pastes)
                && let (Some(last), [first, others @ ..]) = (text.last_mut(), value)
                && last.ends_with(tokens::is_in_word)
                && first.starts_with(tokens::is_in_word)
            {
                *last = self.catalogue.hold(format!("{last}{first}"));
                value = others;
            }
            text.extend(value);
        }
        Some(text)
    }

    fn include(
        &mut self,
        directive: &'a str,
        rest: &mut &[&'a str],
        file: &'a Source,
        site: &'a str,
    ) -> Result<()> {
        let before = *rest;
        let Some(&first) = rest.split_off_first() else { return Ok(()) };
        let name = self.file_name(first, rest);
        let last = before[before.len() - rest.len() - 1];
        let written = span(self.catalogue.holder(directive), directive, last).unwrap_or(site);
        let target = self.resolve(name, written, file);
        // The copy of a file can name only one.
        let is_other = |it: &Include| std::ptr::eq(it.written, written) && it.name != name;
        if self.expansion.includes.iter().any(is_other) {
            let message = "this `include` is read twice, and names another file each time";
            return Err(self.catalogue.error(written, message));
        }
        let (found, is_hidden) = (target.clone(), self.is_hidden);
        self.expansion.includes.push(Include { written, name, is_hidden, target });
        let Ok(source) = found else { return Ok(()) };
        let all = lex(&source.text);
        let count = INCLUDES.check(self.expansion.includes.len(), Spot::NOWHERE);
        count.map_err(|fault| self.catalogue.error(written, fault.message))?;
        self.check_limits(written)?;
        self.nested(&all, source, None)
    }

    /// The name in quotes, or in a macro.
    fn file_name(&self, first: &'a str, rest: &mut &[&'a str]) -> &'a str {
        let called = |token: &'a str| token.strip_prefix('`').filter(|it| is_identifier(it));
        let mut text = called(first).and_then(|it| self.expand(it, rest)).unwrap_or(vec![first]);
        for _ in 0..NESTING.most {
            let Some(at) = text.iter().position(|it| called(it).is_some()) else { break };
            let mut after = &text[at + 1..];
            let body = self.expand(&text[at][1..], &mut after).unwrap_or_default();
            text = [&text[..at], &body, after].concat();
            text.truncate(NESTING.most);
        }
        self.catalogue.hold(text.concat().replace(['`', '"'], ""))
    }

    fn resolve(
        &mut self,
        name: &str,
        written: &str,
        file: &'a Source,
    ) -> Result<&'a Source, String> {
        let catalogue = self.catalogue;
        let name = name.replace('\\', "/");
        let beside = [file, catalogue.main].map(|it| it.path.parent().unwrap_or(Path::new("")));
        let stated = catalogue.inputs.include_folders.iter().map(|it| it.as_path());
        let mut folders = [beside[0]].into_iter().chain(stated).chain([beside[1]]);
        if let Some(path) = folders.find_map(|it| Some(it.join(&name)).filter(|it| it.is_file())) {
            return catalogue.open(&path).map_err(|it| format!("cannot be read: {it}"));
        }
        let offers = catalogue.offers_of_file(Path::new(&name));
        match catalogue.choose(&offers, &name, None, file) {
            Ok(Some(choice)) => {
                let warning = choice.warning.map(|it| catalogue.error(written, it).to_string());
                self.expansion.warnings.extend(warning);
                Ok(choice.source)
            }
            Ok(None) => Err("is not found: add its folder with -I or --with".to_owned()),
            Err(tie) => Err(tie),
        }
    }
}

/// Tokens in which each backtick begins one.
fn lex(text: &str) -> Vec<&str> {
    let mut all = Vec::new();
    for mut token in tokens::split(text, Language::Verilog) {
        while token.starts_with(tokens::is_in_word) {
            let next = token.char_indices().skip(1).find(|&(_, c)| c == '`').map(|(at, _)| at);
            let Some(end) = (if token.starts_with("``") { Some(2) } else { next }) else { break };
            all.push(&token[..end]);
            token = &token[end..];
        }
        all.extend(Some(token).filter(|it| !it.is_empty()));
    }
    all
}

fn is_in_macro(token: &str) -> bool {
    token != "\\" && !tokens::is_comment(token)
}

/// The text up to the first end of a line that has no backslash.
pub(super) fn logical_line(text: &str) -> &str {
    let mut ends = text.match_indices('\n').map(|(at, _)| at);
    let is_final = |&at: &usize| !text[..at].trim_end_matches([' ', '\t']).ends_with('\\');
    &text[..ends.find(is_final).unwrap_or(text.len())]
}

/// Takes the tokens of a `define`. Within a macro, it reaches to the next directive.
fn definition<'r, 'a>(rest: &mut &'r [&'a str], file: &Source, is_in_macro: bool) -> &'r [&'a str] {
    let start = rest.first().and_then(|it| Spot::of(it).offset_in(&file.text));
    let length = match start.filter(|_| !is_in_macro) {
        Some(start) => {
            let end = logical_line(&file.text[start..]).as_bytes().as_ptr_range().end;
            rest.partition_point(|it| it.as_ptr() < end)
        }
        None => {
            let ends =
                |it: &&str| tokens::is_any(it, "`define `undef `ifdef `ifndef `elsif `else `endif");
            rest.iter().position(ends).unwrap_or(rest.len())
        }
    };
    rest.split_off(..length).unwrap_or_default()
}

/// Takes a list in parentheses.
fn arguments<'r, 'a>(rest: &mut &'r [&'a str]) -> Option<Vec<&'r [&'a str]>> {
    let (all, mut found, mut start) = (*rest, Vec::new(), 1);
    all.first().filter(|it| **it == "(")?;
    loop {
        let end = tokens::find_outer(all, start, ", )")?;
        found.push(&all[start..end]);
        start = end + 1;
        if all[end] == ")" {
            *rest = &all[start..];
            return Some(found);
        }
    }
}
