//! Some Verilog files as a tool would read them: their units, and which of those the top uses.

use std::ops::Range;
use std::ptr;

use rustc_hash::{FxHashMap, FxHashSet};

use super::catalogue::Catalogue;
use super::outline::{self, Kind, Unit, digest, is_identifier};
use super::preprocess::{Expansion, Include, Mention, Preprocessor};
use super::{file_scope, prefer, span};
use crate::error::Result;
use crate::import::Source;
use crate::import::hdl::tokens::find_outer;
use crate::text::quoted;

/// Words that may stand before a name and a parenthesis, and are no module.
const KEYWORDS: &str = "module macromodule primitive program interface function task automatic \
    static void int integer bit logic reg wire byte shortint longint real realtime time string \
    signed unsigned begin end else if for foreach while repeat case casez casex unique unique0 \
    priority generate endgenerate endcase endfunction endtask always always_ff always_comb \
    always_latch initial final forever assign return do wait fork join default assert assume cover \
    restrict property sequence disable iff and or not nand nor xor xnor buf bufif0 bufif1 notif0 \
    notif1 pullup pulldown tran tranif0 tranif1 nmos pmos cmos modport posedge negedge let new \
    class extends covergroup coverpoint checker clocking input output inout bind inside tri \
    endproperty endsequence endspecify endclocking endgroup throughout within until intersect";

/// A use of a name that another file may declare.
pub(super) struct Reference<'a> {
    pub kind: Kind,
    pub name: &'a str,
    pub site: &'a str,
    /// If not, the design may do without it: it may be a type or a class.
    pub is_sure: bool,
}

pub(super) struct Design<'a> {
    pub files: Vec<&'a Source>,
    pub expansion: Expansion<'a>,
    /// The texts of the units that the top does not use, where they can be left out.
    pub unused: Vec<&'a str>,
    /// For each file, the place of its first token.
    starts: Vec<usize>,
    units: Vec<Unit<'a>>,
    /// The unit that each name stands for.
    declared: FxHashMap<&'a str, usize>,
    is_used: Vec<bool>,
}

impl<'a> Design<'a> {
    pub fn read(catalogue: &Catalogue<'a>, files: &[&'a Source]) -> Result<Self> {
        let mut preprocessor = Preprocessor::new(catalogue);
        let (mut starts, mut units) = (Vec::new(), Vec::new());
        for file in files {
            let start = preprocessor.expansion.code.len();
            starts.push(start);
            preprocessor.file(file)?;
            let found = outline::verilog_units(&preprocessor.expansion.code[start..]);
            units.extend(found.into_iter().map(|unit| {
                let range = start + unit.range.start..start + unit.range.end;
                Unit { range, head: start + unit.head, ..unit }
            }));
        }
        let (files, expansion) = (files.to_vec(), preprocessor.expansion);
        let (unused, declared, is_used) = Default::default();
        let mut design = Self { files, expansion, unused, starts, units, declared, is_used };
        // What the user has named goes before what was found.
        let mut places: Vec<usize> = (0..design.units.len()).collect();
        places.sort_by_key(|&at| !catalogue.is_named(design.file_of(&design.units[at])));
        for place in places {
            design.declared.entry(design.units[place].name).or_insert(place);
        }
        Ok(design)
    }

    pub fn kind_of(&self, name: &str) -> Option<Kind> {
        self.declared.get(name).map(|&at| self.units[at].kind)
    }

    pub fn reads(&self, source: &Source) -> bool {
        let included = self.includes().filter_map(|it| it.target.as_ref().ok());
        self.files.iter().chain(included).any(|it| ptr::eq(*it, source))
    }

    fn file_at(&self, token: usize) -> usize {
        self.starts.partition_point(|&start| start <= token) - 1
    }

    fn file_of(&self, unit: &Unit) -> &'a Source {
        self.files[self.file_at(unit.head)]
    }

    /// The modules that could be the top. One with no ports is a testbench.
    pub fn roots(&self, catalogue: &Catalogue) -> Vec<&'a str> {
        let code = &self.expansion.code;
        let has_ports = |unit: &Unit| has_ports(&code[unit.head..unit.range.end]);
        let is_stated = |unit: &&Unit| catalogue.is_named(self.file_of(unit));
        let stated = || self.units.iter().filter(is_stated).filter(|it| it.kind == Kind::Module);
        let mut modules: Vec<(&Unit, bool)> = stated().map(|it| (it, has_ports(it))).collect();
        prefer(&mut modules, |it| it.1);
        let instances = |unit: &Unit<'a>| {
            let found = self.references(unit.range.clone()).filter(|it| it.is_sure);
            found.map(|it| it.name).filter(|name| *name != unit.name).collect::<Vec<_>>()
        };
        let inner: FxHashSet<&str> = modules.iter().flat_map(|it| instances(it.0)).collect();
        modules.retain(|it| !inner.contains(it.0.name));
        prefer(&mut modules, |it| ptr::eq(self.file_of(it.0), catalogue.main));
        modules.into_iter().map(|(unit, _)| unit.name).collect()
    }

    /// Marks what `top` uses. Any mention of a unit's name counts, so that none is wrongly left out.
    pub fn keep(&mut self, top: Option<&str>, catalogue: &Catalogue<'a>) {
        let Expansion { code, sites, scopes, hidden, mentions, changes, .. } = &self.expansion;
        let named: Vec<bool> =
            self.units.iter().map(|it| catalogue.is_named(self.file_of(it))).collect();
        let is_named = |at: usize| named[at];
        let mut pending: Vec<usize> = match top.and_then(|it| self.declared.get(it)) {
            Some(&top) => vec![top],
            None => (0..self.units.len()).filter(|&at| is_named(at)).collect(),
        };
        let mentioned = |tokens: &[&str]| -> Vec<usize> {
            let unit = |it: &&str| self.declared.get(it.trim_start_matches('\\')).copied();
            tokens.iter().filter_map(unit).collect()
        };
        pending.extend(self.gaps().flat_map(|gap| mentioned(&code[gap])));
        pending.extend(mentioned(hidden).into_iter().filter(|&at| is_named(at)));
        let mut is_used = vec![false; self.units.len()];
        while let Some(place) = pending.pop() {
            if !std::mem::replace(&mut is_used[place], true) {
                pending.extend(mentioned(&code[self.units[place].range.clone()]));
            }
        }
        let last_mentions: FxHashMap<&str, usize> =
            mentions.iter().map(|it| (it.name, it.place)).collect();
        for (place, unit) in self.units.iter().enumerate() {
            // The tool must hear of two that the user has named.
            is_used[place] |= is_named(place) && is_used[self.declared[unit.name]];
            let (first, last) = (unit.range.start, unit.range.end - 1);
            let is_written = |at: usize| ptr::eq(code[at], sites[at]);
            let is_apart = is_written(first) && is_written(last) && scopes[first] == scopes[last];
            let outlives = |&(at, name): &(usize, &str)| {
                first < at && at <= last && last_mentions.get(name).is_some_and(|&it| it > last)
            };
            if !is_used[place] && is_apart && !changes.iter().any(outlives) {
                self.unused.extend(span(catalogue.holder(code[first]), code[first], code[last]));
            }
        }
        // A file that is included twice has each unit twice.
        let kept = self.units.iter().zip(&is_used).filter(|it| *it.1);
        let kept: FxHashSet<_> = kept.map(|(it, _)| code[it.range.start].as_ptr()).collect();
        self.unused.retain(|text| !kept.contains(&text.as_ptr()));
        self.is_used = is_used;
    }

    /// The stretches outside any unit.
    fn gaps(&self) -> impl Iterator<Item = Range<usize>> {
        let starts = [0].into_iter().chain(self.units.iter().map(|it| it.range.end));
        let ends = self.units.iter().map(|it| it.range.start).chain([self.expansion.code.len()]);
        starts.zip(ends).map(|(start, end)| start..end.max(start))
    }

    fn live(&self) -> impl Iterator<Item = Range<usize>> {
        let used = self.units.iter().zip(&self.is_used).filter(|it| *it.1);
        used.map(|(unit, _)| unit.range.clone()).chain(self.gaps())
    }

    fn is_left_out(&self, site: &str) -> bool {
        self.unused.iter().any(|it| it.as_bytes().as_ptr_range().contains(&site.as_ptr()))
    }

    pub fn includes(&self) -> impl Iterator<Item = &Include<'a>> {
        self.expansion.includes.iter().filter(|it| !self.is_left_out(it.written))
    }

    /// The mentions of macros, without those that say nothing new.
    pub fn macros(&self) -> impl Iterator<Item = &Mention<'a>> {
        let mut seen = FxHashSet::default();
        let live = self.expansion.mentions.iter().filter(|it| !self.is_left_out(it.site));
        live.filter(move |it| {
            seen.insert((it.name, it.is_test, it.is_defined, self.file_at(it.place)))
        })
    }

    /// What is used and not declared, once each.
    pub fn lacking(&self, top: Option<&'a str>) -> Vec<Reference<'a>> {
        let top = top.map(|name| Reference { kind: Kind::Module, name, site: "", is_sure: false });
        let all = top.into_iter().chain(self.live().flat_map(|range| self.references(range)));
        let mut all: Vec<_> = all.filter(|it| !self.declared.contains_key(it.name)).collect();
        all.sort_by_key(|it| !it.is_sure);
        let mut seen = FxHashSet::default();
        all.retain(|it| seen.insert((it.kind, it.name)));
        all
    }

    /// The names that are used, that nothing seems to declare, and that some file does outside its units.
    pub fn lacking_items(&self, catalogue: &Catalogue) -> Vec<Reference<'a>> {
        let Expansion { code, sites, .. } = &self.expansion;
        let mut known = FxHashMap::default();
        let mut is_offered = |name: &'a str| {
            let is_name = || !KEYWORDS.split(' ').any(|it| it == name);
            *known
                .entry(name)
                .or_insert_with(|| !catalogue.offers(Kind::Item, name).is_empty() && is_name())
        };
        let is_plain =
            |at: usize| !matches!(code[..at], [.., "." | "'"] | [.., ":" | "begin" | "end", ":"]);
        let (mut uses, mut declared) = (Vec::new(), FxHashSet::default());
        for (scope, range) in self.live().enumerate() {
            // What a module declares is hidden from the others.
            let is_module =
                self.units.iter().any(|it| it.range == range && it.kind == Kind::Module);
            for at in
                range.filter(|&at| is_identifier(code[at]) && is_offered(code[at]) && is_plain(at))
            {
                match file_scope::declares(code, at) {
                    true => _ = declared.insert((is_module.then_some(scope), code[at])),
                    false => uses.push((scope, at)),
                }
            }
        }
        let lacking = uses.into_iter().filter(|&(scope, at)| {
            !declared.contains(&(Some(scope), code[at])) && declared.insert((None, code[at]))
        });
        let reference = |(_, at): (usize, usize)| Reference {
            kind: Kind::Item,
            name: code[at],
            site: sites[at],
            is_sure: false,
        };
        lacking.map(reference).filter(|it| !self.declared.contains_key(it.name)).collect()
    }

    fn references(&self, range: Range<usize>) -> impl Iterator<Item = Reference<'a>> {
        let code = &self.expansion.code[..range.end];
        let is_name = |it: &str| is_identifier(it) && !KEYWORDS.split(' ').any(|word| word == it);
        range.filter(|&at| is_identifier(code[at])).filter_map(move |at| {
            let before = |back: usize| at.checked_sub(back).map_or("", |at| code[at]);
            let (kind, is_sure) = match code[at + 1..] {
                _ if before(1) == "." || before(1) == ":" && before(2) == ":" => return None,
                [":", ":", ..] => (Kind::Package, before(1) == "import" && code[at] != "std"),
                _ if before(1) == ":" && matches!(before(2), "begin" | "end") => return None,
                _ if is_instance(&code[at + 1..], is_name) => {
                    let opens = "function automatic static module interface class extends";
                    (Kind::Module, !opens.split(' ').any(|it| it == before(1)))
                }
                [".", _, name, ..] | [name, ..] if is_identifier(name) => (Kind::Interface, false),
                _ => return None,
            };
            let (name, site) = (code[at].trim_start_matches('\\'), self.expansion.sites[at]);
            (kind == Kind::Interface || is_name(code[at])).then_some(Reference {
                kind,
                name,
                site,
                is_sure,
            })
        })
    }

    /// Pairs of files, of which the first uses a package or an interface of the second.
    pub fn file_dependencies(&self) -> Vec<(usize, usize)> {
        let mut pairs = Vec::new();
        for range in self.live() {
            for at in range.filter(|&at| self.expansion.code.get(at + 1) == Some(&":")) {
                let unit = self.declared.get(self.expansion.code[at]).map(|&it| &self.units[it]);
                if let Some(package) = unit.filter(|it| it.kind == Kind::Package) {
                    pairs.push((self.file_at(at), self.file_at(package.head)));
                }
            }
        }
        pairs
    }

    /// Warnings of a file that was found, and has its own text for a unit that is taken from another.
    pub fn clashes(&self, catalogue: &Catalogue) -> Vec<String> {
        let text = |unit: &Unit| digest(&self.expansion.code[unit.range.clone()]);
        let clash = |(place, unit): (usize, &Unit)| {
            let taken = self.declared[unit.name];
            let is_lost = self.is_used[taken] && !self.is_used[place];
            (is_lost && text(unit) != text(&self.units[taken])).then(|| {
                let path = self.file_of(&self.units[taken]).path.display();
                let message = format!("{} is taken from {path}, not from here", quoted(unit.name));
                catalogue.error(self.expansion.sites[unit.head], message).to_string()
            })
        };
        self.units.iter().enumerate().filter_map(clash).collect()
    }

    /// The strings that `$readmem` is given, and all others if it is given anything else.
    pub fn image_names(&self) -> (Vec<&'a str>, Vec<&'a str>) {
        let code = &self.expansion.code;
        let calls = self.live().flat_map(|range| code[range].windows(4));
        let (direct, other): (Vec<_>, Vec<_>) = calls
            .filter(|it| it[0].starts_with("$readmem"))
            .partition(|it| it[2].starts_with('"') && it[3] == ",");
        let strings = self.live().filter(|_| !other.is_empty()).flat_map(|range| &code[range]);
        let mut strings: Vec<&str> = strings.copied().filter(|it| it.starts_with('"')).collect();
        strings.extend(other.first().map(|_| ""));
        (direct.iter().map(|it| it[2]).collect(), strings)
    }
}

/// Whether the header that `code` opens with has a list of ports that is not empty.
fn has_ports(code: &[&str]) -> bool {
    let mut at = 0;
    loop {
        let end = match code[at..] {
            ["import", ..] => find_outer(code, at, ";"),
            ["#", "(", ..] => find_outer(code, at + 2, ")"),
            ["(", next, ..] => return next != ")",
            [] | [";", ..] => None,
            _ => Some(at),
        };
        let Some(end) = end else { return false };
        at = end + 1;
    }
}

/// Whether `rest` is what follows a module's name in an instance: `#(...) name [...] (`.
fn is_instance(rest: &[&str], is_name: impl Fn(&str) -> bool) -> bool {
    let after = |open: usize, closer| find_outer(rest, open + 1, closer).map(|it| it + 1);
    let name = match rest {
        ["#", "(", ..] => after(1, ")"),
        ["#", _, ..] => Some(2),
        _ => Some(0),
    };
    let Some(name) = name.filter(|&at| rest.get(at).is_some_and(|it| is_identifier(it))) else {
        return false;
    };
    let mut next = name + 1;
    while rest.get(next) == Some(&"[") {
        next = after(next, "]").unwrap_or(rest.len());
    }
    rest.get(next) == Some(&"(") && is_name(rest[name])
}
