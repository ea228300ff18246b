//! Which architecture an entity has, and which body a package.
//!
//! The language takes the last to be analysed. GHDL's synthesis takes one that it has loaded, or else
//! the first of a file, and early releases give two architectures one name. So it is shown only those
//! that are needed, and each with an entity of its own.

use std::collections::BTreeSet;
use std::ptr;

use super::{Outline, Place, Search};
use crate::import::Source;
use crate::import::hdl::project::outline::Kind;
use crate::import::hdl::project::{prefer, range_in};
use crate::import::hdl::tokens::{is_any, spelled};
use crate::text::quoted;

/// A place where an entity is named together with an architecture.
pub(super) struct Binding<'a> {
    file: usize,
    name: &'a str,
    entity: Place,
    body: Place,
}

/// `after` is what follows the name of the entity.
pub(super) fn stated_architecture<'a>(after: &[&'a str]) -> Option<&'a str> {
    after.strip_prefix(&["("])?.first().copied()
}

impl<'a> Outline<'a> {
    fn title(&self, body: usize) -> &'a str {
        self.code[self.units[body].head + 1]
    }

    fn last_body(&self, name: &str, wanted: Option<&str>) -> Option<usize> {
        self.bodies(name).filter(|&at| wanted.is_none_or(|it| is_any(self.title(at), it))).last()
    }
}

impl<'a> Search<'a, '_> {
    /// Keeps the architecture `wanted`, or else the last, for the entity that `file` calls `name`.
    pub(super) fn bind(&mut self, file: usize, name: &'a str, entity: Place, wanted: Option<&str>) {
        if let Some(body) = self.keep_body(entity, wanted).filter(|_| wanted.is_some()) {
            self.bindings.push(Binding { file, name, entity, body });
        }
    }

    pub(super) fn keep_body(&mut self, unit: Place, wanted: Option<&str>) -> Option<Place> {
        let key = (unit, wanted.map(str::to_lowercase));
        if let Some(&known) = self.implemented.get(&key) {
            return known;
        }
        let body = self.body(unit, wanted).inspect(|&it| self.keep(it));
        self.implemented.insert(key, body);
        body
    }

    fn body(&mut self, (file, unit): Place, wanted: Option<&str>) -> Option<Place> {
        let (catalogue, own) = (self.catalogue, self.files[file].source);
        let (outline, library) =
            (self.files[file].outline.clone(), self.files[file].library.clone());
        let name = outline.units[unit].name;
        // A file with its own unit of that name has the body for that one.
        let is_apart = |source: &Source| {
            let outline = Outline::of(source);
            outline.last_body(name, wanted).is_some() && outline.primary(name).is_none()
        };
        let mut offers = catalogue.offers(Kind::Body, name);
        offers.retain(|&it| catalogue.source_of(it).is_some_and(is_apart));
        let (mut stated, found): (Vec<&Source>, Vec<_>) = (offers.iter())
            .filter_map(|&it| catalogue.source_of(it))
            .partition(|it| catalogue.turn(it).is_some());
        if library != "work" {
            prefer(&mut stated, |it| it.path.iter().any(|it| it.eq_ignore_ascii_case(&library)));
        }
        if self.files[0].library == library && self.files[0].outline.bodies(name).next().is_some() {
            stated.extend(Some(catalogue.main).filter(|it| is_apart(it)));
        }
        // A body can be analysed only after its unit, so the unit's own file is the earliest.
        let beside = outline.last_body(name, wanted).map(|_| own);
        let source = match stated.into_iter().max_by_key(|it| catalogue.turn(it)).or(beside) {
            Some(source) => {
                let is_chosen =
                    !ptr::eq(source, catalogue.main) && catalogue.turn(source).is_some();
                if let Some(rival) = found.first().filter(|_| !is_chosen) {
                    let (taken, rival) = (source.path.display(), rival.path.display());
                    let message = format!(
                        "the body of {} is taken from {taken}, and {rival} has another: \
                         --with FILE chooses",
                        quoted(name)
                    );
                    self.project.warnings.push(catalogue.error(name, message).to_string());
                }
                source
            }
            None => self.choose(&offers, name, &library, name, file)?,
        };
        let holder = self.file(source, &library);
        Some((holder, self.files[holder].outline.last_body(name, wanted)?))
    }

    /// Gives a copy of the entity to each architecture other than the default, where an entity has
    /// several. The project must have the files already.
    pub(super) fn part_architectures(&mut self) {
        // Each has its file, and its offset there.
        let mut insertions = BTreeSet::new();
        for &Binding { file, name, entity, body } in &self.bindings {
            let mut all = self.implemented.iter().filter(|it| it.0.0 == entity);
            if self.implemented.get(&(entity, None)) == Some(&Some(body))
                || all.all(|(_, other)| other.is_none_or(|it| it == body))
            {
                continue;
            }
            let (declared, holder) = (&self.files[entity.0].outline, &self.files[body.0].outline);
            let (unit, ending) = (&holder.units[body.1], format!("_as_{}", holder.title(body.1)));
            let code = &declared.code[declared.units[entity.1].range.clone()];
            let is_own_name = |&at: &usize| {
                is_any(code[at], name) && is_any(code[at - 1], "entity end")
                    || code.get(at + 2).is_some_and(|it| is_any(it, "entity"))
                        && code[at + 1] == ":"
            };
            let (mut copy, mut copied) = (String::new(), 0);
            for at in (1..code.len()).filter(is_own_name) {
                copy += &format!("{}{ending} ", spelled(&code[copied..=at]));
                copied = at + 1;
            }
            copy += &spelled(&code[copied..]);
            let range = |file: usize, token| range_in(self.files[file].source, token);
            let start = range(body.0, holder.code[unit.range.start]);
            insertions.extend(start.map(|it| (body.0, it.start, copy)));
            for (file, name) in [(body.0, unit.name), (file, name)] {
                insertions.extend(range(file, name).map(|it| (file, it.end, ending.clone())));
            }
            self.dependencies.push((file, body.0));
        }
        for (file, offset, addition) in insertions.into_iter().rev() {
            // Blanking keeps the number of characters, but not that of bytes.
            let before = self.files[file].source.text[..offset].chars().count();
            let text = &mut self.project.sources[file].text;
            text.insert_str(text.chars().take(before).map(char::len_utf8).sum(), &addition);
        }
    }
}
