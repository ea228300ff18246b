//! The user's VHDL as tokens, and what it says that GHDL's synthesis passes over.

use crate::import::fault::{Fault, Spot};
use crate::import::hdl::messages::{DELAYED, SIMULATED, UNREAD};
use crate::import::hdl::tokens::{self, Language, find_outer, is_any};
use crate::import::hdl::workspace::Workspace;

const REPORTED: &str = "a `report` statement is not part of the claim: write `assert false report`";

/// Text to insert, each after the token that it follows.
pub(super) type Insertions<'a> = Vec<(&'a str, String)>;

pub(super) struct Text<'a> {
    workspace: &'a Workspace<'a>,
    /// The tokens of each source, without comments.
    pub code: Vec<Vec<&'a str>>,
    /// What the copies have and the sources do not, in order.
    insertions: Insertions<'a>,
    /// The tokens that the copies have spaces for.
    pub removals: Vec<&'a str>,
}

/// An entity, an architecture or another library unit.
pub(super) struct Unit<'t, 'a> {
    /// The entity that it declares or implements, if any.
    pub entity: Option<&'a str>,
    pub code: &'t [&'a str],
}

impl Unit<'_, '_> {
    pub fn holds(&self, spot: Spot) -> bool {
        let ends = self.code.first().zip(self.code.last());
        ends.is_some_and(|(first, last)| (Spot::of(first)..=Spot::of(last)).contains(&spot))
    }
}

/// The name in a subtype such as `ieee.numeric_std.unsigned(3 downto 0)`.
pub(super) fn type_mark<'a>(subtype: &[&'a str]) -> &'a str {
    let name = subtype.iter().take_while(|it| !is_any(it, "( range record protected access file"));
    name.last().copied().unwrap_or_default()
}

impl<'a> Text<'a> {
    pub fn new(workspace: &'a Workspace<'a>) -> Self {
        let code = workspace.sources.iter().map(|it| tokens::code(&it.text, Language::Vhdl));
        Self { workspace, code: code.collect(), insertions: Vec::new(), removals: Vec::new() }
    }

    pub fn sources(&self) -> impl Iterator<Item = &'a str> {
        self.workspace.sources.iter().map(|it| &*it.text)
    }

    pub fn insert(&mut self, insertions: Insertions<'a>) {
        self.insertions.extend(insertions);
        self.insertions.sort_by_key(|(token, _)| token.as_ptr());
    }

    /// What GHDL is to read in place of `source`. A tab would count for several columns.
    pub fn copy(&self, source: &str) -> String {
        let mut blanked = source.replace('\t', " ");
        for token in &self.removals {
            if let Some(start) = Spot::of(token).offset_in(source) {
                blanked.replace_range(start..start + token.len(), &" ".repeat(token.len()));
            }
        }
        let (mut edited, mut copied) = (String::new(), 0);
        for (token, addition) in &self.insertions {
            if let Some(start) = Spot::of(token).offset_in(source) {
                edited.extend([&blanked[copied..start + token.len()], addition]);
                copied = start + token.len();
            }
        }
        edited + &blanked[copied..]
    }

    /// The tokens from GHDL's `FILE:LINE:COLUMN` on, of which there are none in a library.
    pub fn at(&self, place: &str) -> &[&'a str] {
        let column = place.rsplit(':').next().and_then(|it| it.parse::<usize>().ok());
        let (Some(line), Some(column)) = (self.workspace.line(place), column) else { return &[] };
        let mut start = line.as_ptr().addr() + column.saturating_sub(1);
        let earlier = self.insertions.partition_point(|(token, _)| token.as_ptr() < line.as_ptr());
        for (token, addition) in &self.insertions[earlier..] {
            let end = token.as_ptr().addr() + token.len();
            if end > start {
                break;
            }
            start = start.saturating_sub(addition.len()).max(end);
        }
        let mut sources = self.workspace.sources.iter().zip(&self.code);
        let holder =
            sources.find(|(it, _)| it.text.as_bytes().as_ptr_range().contains(&line.as_ptr()));
        holder.map_or(&[], |(_, code)| {
            &code[code.partition_point(|it| it.as_ptr().addr() + it.len() <= start)..]
        })
    }

    pub fn spot(&self, place: &str) -> Spot {
        self.workspace.locate(place)
    }

    /// The tokens from the start of a line on.
    pub fn line_at(&self, line: Spot) -> &[&'a str] {
        let mut sources = self.workspace.sources.iter().zip(&self.code);
        let holder = sources.find(|(it, _)| line.offset_in(&it.text).is_some());
        holder.map_or(&[], |(_, code)| &code[code.partition_point(|it| Spot::of(it) < line)..])
    }

    /// GHDL also writes `Z` for 'W', and for a bit that is never assigned.
    pub fn has_tri_states(&self) -> bool {
        self.code.iter().flatten().any(|it| it.starts_with(['\'', '"']) && it.contains('Z'))
    }

    /// The start of the line that a spot is on.
    pub fn line_of(&self, spot: Spot) -> Spot {
        let start = |text: &str| {
            let before = &text[..spot.offset_in(text)?];
            Some(Spot::of(&text[before.rfind('\n').map_or(0, |at| at + 1)..]))
        };
        self.workspace.sources.iter().find_map(|it| start(&it.text)).unwrap_or(spot)
    }

    /// What GHDL may mean by the place of an index, as the tokens from the array's name on. GHDL 2.0
    /// gives the place of the bracket, and later ones that of the expression within. An operator
    /// that drops high bits by itself is no index.
    pub fn indexed_at(&self, place: &str) -> Vec<&[&'a str]> {
        let rest = self.at(place);
        let holder = self.code.iter().find(|it| it.as_ptr_range().contains(&rest.as_ptr()));
        let Some(code) = holder.filter(|_| !is_any(rest[0], "mod rem resize")) else {
            return Vec::new();
        };
        let (own, mut depth) = (code.len() - rest.len(), 0isize);
        let opens = |&at: &usize| {
            depth += isize::from(code[at] == ")") - isize::from(code[at] == "(");
            depth < 0 || code[at] == ";"
        };
        let brackets = [own].into_iter().chain((0..own).rev().find(opens));
        brackets.filter(|&at| at > 0 && code[at] == "(").map(|at| &code[at - 1..]).collect()
    }

    /// A subtype, and then what follows `is` for each of the user's types that it rests on.
    pub fn definitions<'t>(&'t self, subtype: &'t [&'t str]) -> Vec<&'t [&'t str]> {
        const LONGEST_CHAIN: usize = 16;
        let next = |subtype: &&[&str]| {
            let name = type_mark(subtype);
            self.code.iter().find_map(|code| {
                let at = code.windows(3).position(|it| {
                    is_any(it[0], "type subtype")
                        && it[1].eq_ignore_ascii_case(name)
                        && is_any(it[2], "is")
                })?;
                Some(&code[at + 3..find_outer(code, at, ";")?])
            })
        };
        std::iter::successors(Some(subtype), next).take(LONGEST_CHAIN).collect()
    }

    /// Whether `first` is ever followed by `second`.
    pub fn has_pair(&self, first: &str, second: &str) -> bool {
        self.code
            .iter()
            .flat_map(|it| it.windows(2))
            .any(|it| is_any(it[0], first) && is_any(it[1], second))
    }

    pub fn units(&self) -> Vec<Unit<'_, 'a>> {
        let mut units = Vec::new();
        for code in &self.code {
            let opening = |place: usize| match code[place..] {
                _ if place > 0 && code[place - 1] != ";" => None,
                [word, name, is, ..] if is_any(word, "entity") && is_any(is, "is") => {
                    Some(Some(name))
                }
                [word, _, of, name, ..] if is_any(word, "architecture") && is_any(of, "of") => {
                    Some(Some(name))
                }
                [word, ..] if is_any(word, "package configuration") => Some(None),
                _ => None,
            };
            let starts: Vec<_> =
                (0..code.len()).filter_map(|at| Some((at, opening(at)?))).collect();
            let ends = starts.iter().skip(1).map(|&(at, _)| at).chain([code.len()]);
            units.extend(
                starts
                    .iter()
                    .zip(ends)
                    .map(|(&(start, entity), end)| Unit { entity, code: &code[start..end] }),
            );
        }
        units
    }

    /// Warnings of delays, of reports, and of code that is for simulators alone.
    pub fn unseen(&self, in_use: &[&Unit]) -> Vec<Fault> {
        let mut faults = Vec::new();
        for unit in in_use {
            let delay = unit.code.iter().find(|it| is_any(it, "after"));
            faults.extend(delay.map(|it| Fault::at(it, DELAYED)));
            faults.extend(first_error_report(unit.code).map(|it| Fault::at(it, REPORTED)));
        }
        let is_in_use = |token| in_use.iter().any(|unit| unit.holds(Spot::of(token)));
        for source in self.workspace.sources {
            let (mut switched_off, mut is_told) = (None, false);
            for token in tokens::split(&source.text, Language::Vhdl) {
                if let Some(is_on) = tokens::synthesis_switch(token) {
                    (switched_off, is_told) =
                        ((!is_on && is_in_use(token)).then_some(token), false);
                } else if let Some(start) = switched_off {
                    if is_any(token, "assert assume") {
                        faults.push(Fault::at(token, UNREAD));
                    } else if is_any(token, "<= := map") && !std::mem::replace(&mut is_told, true) {
                        faults.push(Fault::at(start, SIMULATED));
                    }
                }
            }
        }
        faults
    }

    /// Whether a comment holds PSL, as in `-- psl assert always a`.
    pub fn has_psl_comments(&self) -> bool {
        let mut lines = self.workspace.sources.iter().flat_map(|source| source.text.lines());
        lines.any(|line| {
            let words = line
                .split_once("--")
                .map_or(Vec::new(), |(_, it)| tokens::code(it, Language::Vhdl));
            words.first() == Some(&"psl") && words.iter().any(|it| is_any(it, "assert assume"))
        })
    }
}

/// A statement of a process that reports an error, and is no `assert`. GHDL's synthesis drops it.
fn first_error_report<'a>(code: &[&'a str]) -> Option<&'a str> {
    let mut is_in_process = false;
    let reports_error = |&at: &usize| {
        if is_any(code[at], "process") {
            is_in_process = !is_any(code[at - 1], "end postponed");
        }
        let statement = || &code[at..tokens::find_outer(code, at, ";").unwrap_or(at)];
        is_in_process
            && is_any(code[at], "report")
            && is_any(code[at - 1], "; then else begin loop => :")
            && statement().last().is_some_and(|it| is_any(it, "error failure"))
    };
    (1..code.len()).find(reports_error).map(|at| code[at])
}
