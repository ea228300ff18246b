//! The files of a VHDL design, and their libraries.
//!
//! No file says which library it belongs to, so it goes into the one through which it is named:
//! `shop.sizes` puts the file of `sizes` into `shop`, and `work` is the library of whoever says it.

mod architectures;

use std::collections::BTreeSet;
use std::ptr;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use self::architectures::{Binding, stated_architecture};
use super::catalogue::{Catalogue, Offer};
use super::outline::{self, Kind, Unit, is_identifier};
use super::{Project, in_order, prefer, span};
use crate::error::Result;
use crate::import::Source;
use crate::import::hdl::tokens::Language::Vhdl;
use crate::import::hdl::tokens::is_any;
use crate::text::quoted;

/// The libraries that come with GHDL.
const BUILT_IN: &str = "ieee std";

struct Outline<'a> {
    code: Vec<&'a str>,
    units: Vec<Unit<'a>>,
}

/// A source in a library.
struct File<'a> {
    source: &'a Source,
    library: String,
    outline: Rc<Outline<'a>>,
    is_used: Vec<bool>,
    /// Those whose units it sees with no prefix, after `use shop.all`.
    open_libraries: Vec<String>,
}

/// A file, and a unit in it.
type Place = (usize, usize);

struct Search<'a, 'c> {
    catalogue: &'c Catalogue<'a>,
    project: Project,
    files: Vec<File<'a>>,
    pending: Vec<Place>,
    /// By library and name.
    known: FxHashMap<(String, String), Option<Place>>,
    /// The first file of each pair is analysed after the second.
    dependencies: Vec<(usize, usize)>,
    /// The units whose bodies have been looked for, for which architecture, and what was found.
    implemented: FxHashMap<(Place, Option<String>), Option<Place>>,
    bindings: Vec<Binding<'a>>,
    /// Those that a `library` clause names.
    libraries: BTreeSet<String>,
    /// The library of the unit that declares each component, and the instances of components.
    components: FxHashMap<String, String>,
    /// Each has its file, and the architecture that it names.
    instances: Vec<(&'a str, usize, Option<&'a str>)>,
    /// The components that a `for` binds to something of another name.
    configured: FxHashSet<String>,
}

pub(super) fn find(catalogue: &Catalogue, top: Option<&str>) -> Result<Project> {
    let mut search = Search::settled(catalogue, top, "work")?;
    // If the design names a file of `work` by another library too, the two are one.
    let is_shared = |file: &&File| {
        let is_twin = |it: &File| it.library == "work" && ptr::eq(it.source, file.source);
        file.library != "work" && search.files.iter().any(is_twin)
    };
    if let Some(library) = search.files.iter().find(is_shared).map(|it| it.library.clone()) {
        search = Search::settled(catalogue, top, &library)?;
    }
    Ok(search.assemble())
}

impl<'a> Outline<'a> {
    fn of(source: &'a Source) -> Self {
        let code = outline::synthesised(&source.text, Vhdl);
        Self { units: outline::vhdl_units(&code), code }
    }

    fn primary(&self, name: &str) -> Option<usize> {
        self.units
            .iter()
            .rposition(|it| it.kind != Kind::Body && it.name.eq_ignore_ascii_case(name))
    }

    fn bodies(&self, name: &str) -> impl Iterator<Item = usize> {
        let fits = move |it: &Unit| it.kind == Kind::Body && it.name.eq_ignore_ascii_case(name);
        (0..self.units.len()).filter(move |&at| fits(&self.units[at]))
    }

    fn keyword(&self, unit: &Unit, words: &str) -> bool {
        is_any(self.code[unit.head], words)
    }
}

/// The entities that could be the top: those of the first file, if it has any. One with no ports
/// is a testbench.
fn roots<'a>(outlines: &[Outline<'a>]) -> Vec<&'a str> {
    let mut roots = Vec::new();
    for (file, outline) in outlines.iter().enumerate() {
        for unit in outline.units.iter().filter(|it| outline.keyword(it, "entity")) {
            let has_ports = outline.code[unit.range.clone()].iter().any(|it| is_any(it, "port"));
            roots.push((unit.name, has_ports, file == 0));
        }
    }
    prefer(&mut roots, |it| it.1);
    let mut inner = FxHashSet::default();
    for (&(name, ..), outline) in
        roots.iter().flat_map(|root| outlines.iter().map(move |it| (root, it)))
    {
        for body in outline.bodies(name) {
            let code = &outline.code[outline.units[body].range.clone()];
            let bound = code.windows(4).filter(|it| is_any(it[0], "entity") && it[2] == ".");
            let others = (0..code.len()).filter_map(|at| instance(code, at));
            let used = bound.map(|it| it[3]).chain(others);
            inner.extend(used.filter(|it| !it.eq_ignore_ascii_case(name)).map(str::to_lowercase));
        }
    }
    roots.retain(|it| !inner.contains(&it.0.to_lowercase()));
    prefer(&mut roots, |it| it.2);
    roots.into_iter().map(|it| it.0).collect()
}

/// The component, or the entity with no library before it, of an instance whose colon is at `at`.
fn instance<'a>(code: &[&'a str], at: usize) -> Option<&'a str> {
    let rest = code[at..].strip_prefix(&[":"])?;
    let has_keyword = is_any(rest.first()?, "component entity");
    let mut rest = &rest[usize::from(has_keyword)..];
    while let [_, ".", after @ ..] = rest {
        rest = after;
    }
    match *rest {
        [name, list, map, ..] if is_any(list, "generic port") && is_any(map, "map") => Some(name),
        [name, ";" | "(", ..] if has_keyword => Some(name),
        _ => None,
    }
    .filter(|_| !(is_any(code[at + 1], "entity") && code.get(at + 3) == Some(&".")))
}

impl<'a, 'c> Search<'a, 'c> {
    /// A context may declare a library after its user has been read, so that takes another run.
    fn settled(catalogue: &'c Catalogue<'a>, top: Option<&str>, library: &str) -> Result<Self> {
        let mut known = BTreeSet::new();
        loop {
            let search = Self::run(catalogue, top, library, known.clone())?;
            if search.libraries == known {
                return Ok(search);
            }
            known = search.libraries;
        }
    }

    fn run(
        catalogue: &'c Catalogue<'a>,
        top: Option<&str>,
        library: &str,
        libraries: BTreeSet<String>,
    ) -> Result<Self> {
        let project = Project { top: top.map(str::to_owned), ..Project::default() };
        let (files, pending, known, dependencies, implemented) = Default::default();
        let (components, instances, bindings, configured) = Default::default();
        let mut search = Self {
            catalogue,
            project,
            files,
            pending,
            known,
            dependencies,
            implemented,
            libraries,
            components,
            instances,
            bindings,
            configured,
        };
        let main = search.file(catalogue.main, library);
        let outlines: Vec<Outline> =
            [catalogue.main].iter().chain(&catalogue.named).map(|it| Outline::of(it)).collect();
        let roots = roots(&outlines);
        let has_roots = !roots.is_empty();
        if top.is_none() {
            search.project.choose_top(catalogue, roots)?;
        }
        let top = search.project.top.clone();
        if let Some(top) = top.and_then(|top| search.primary(library, &top, "", main)) {
            search.keep_body(top, None);
        } else {
            // GHDL is left to find the top, or to say what is wrong.
            let is_all = !has_roots || search.project.top.is_some();
            for source in catalogue.named.iter().filter(|_| is_all).chain([&catalogue.main]) {
                let file = search.file(source, library);
                (0..search.files[file].is_used.len()).for_each(|unit| search.keep((file, unit)));
            }
        }
        // Components come last, when the packages that declare them are known.
        while !search.pending.is_empty() {
            while !search.pending.is_empty() {
                std::mem::take(&mut search.pending).into_iter().for_each(|it| search.follow(it));
            }
            for (name, user, architecture) in std::mem::take(&mut search.instances) {
                let File { library, open_libraries, .. } = &search.files[user];
                let own = open_libraries.last().unwrap_or(library);
                let library = search.components.get(&name.to_lowercase()).unwrap_or(own).clone();
                if let Some(entity) = search.primary(&library, name, name, user) {
                    search.bind(user, name, entity, architecture);
                    search.project.optional.push(search.files[entity.0].source.path.clone());
                } else if !search.configured.contains(&name.to_lowercase()) {
                    search.lack(name, name, "entity", false);
                }
            }
        }
        Ok(search)
    }

    fn file(&mut self, source: &'a Source, library: &str) -> usize {
        let is_same = |it: &File| ptr::eq(it.source, source) && it.library == library;
        self.files.iter().position(is_same).unwrap_or_else(|| {
            let outline = Rc::new(Outline::of(source));
            let is_used = vec![false; outline.units.len()];
            self.files.push(File {
                source,
                library: library.to_owned(),
                outline,
                is_used,
                open_libraries: Vec::new(),
            });
            self.files.len() - 1
        })
    }

    fn keep(&mut self, (file, unit): Place) {
        if !std::mem::replace(&mut self.files[file].is_used[unit], true) {
            self.pending.push((file, unit));
        }
    }

    /// Finds and keeps the entity, package, context or configuration `library.name`.
    fn primary(&mut self, library: &str, name: &str, site: &str, user: usize) -> Option<Place> {
        let key = (library.to_owned(), name.to_lowercase());
        if let Some(&known) = self.known.get(&key) {
            return known;
        }
        let at_hand = [user, 0].into_iter().map(|it| &self.files[it]);
        let at_hand = at_hand.filter(|it| it.outline.primary(name).is_some());
        let (near, far): (Vec<&File>, _) = at_hand.partition(|it| it.library == library);
        let (near, far) = (near.first().map(|it| it.source), far.first().map(|it| it.source));
        let source = near.or_else(|| {
            let offers = [Kind::Package, Kind::Module].map(|it| self.catalogue.offers(it, name));
            self.choose(&offers.concat(), name, library, site, user).or(far)
        });
        let place = source.filter(|it| !self.catalogue.guess.shunned.contains(&it.path)).and_then(
            |source| {
                let file = self.file(source, library);
                Some((file, self.files[file].outline.primary(name)?))
            },
        );
        self.known.insert(key, place);
        place.inspect(|&it| self.keep(it))
    }

    fn choose(
        &mut self,
        offers: &[Offer],
        name: &str,
        library: &str,
        site: &str,
        user: usize,
    ) -> Option<&'a Source> {
        let catalogue = self.catalogue;
        let library = Some(library).filter(|it| *it != "work");
        match catalogue.choose(offers, name, library, self.files[user].source) {
            Ok(choice) => choice.map(|choice| {
                let warning = choice.warning.map(|it| catalogue.error(site, it).to_string());
                self.project.warnings.extend(warning);
                choice.source
            }),
            Err(tie) => {
                let error = catalogue.error(site, format!("{} {tie}", quoted(name)));
                // GHDL may get by with an architecture that another instance has named.
                self.project.warnings.push(error.to_string());
                self.project.lack(name, true, error);
                None
            }
        }
    }

    fn lack(&mut self, name: &str, site: &str, title: &str, is_vital: bool) {
        let message = format!("the {title} {} {}", quoted(name), self.catalogue.absence(name));
        self.project.lack(name, is_vital, self.catalogue.error(site, message));
    }

    /// Keeps all that a unit needs.
    fn follow(&mut self, (file, place): Place) {
        let (outline, own) = (self.files[file].outline.clone(), self.files[file].library.clone());
        let unit = &outline.units[place];
        let code = &outline.code[unit.range.clone()];
        if unit.kind == Kind::Body {
            self.depend(file, &own, unit.name, "unit");
        } else if unit.kind == Kind::Package {
            self.keep_body((file, place), None);
        } else if outline.keyword(unit, "configuration") {
            let mut rest = outline.code[unit.head..].iter().copied();
            let name = rest.by_ref().take_while(|it| !is_any(it, "is")).last().unwrap_or(unit.name);
            let architecture = rest.skip_while(|it| !is_any(it, "for")).nth(1);
            if let Some(entity) = self.depend(file, &own, name, "entity") {
                self.bind(file, name, entity, architecture);
            }
        }
        // What follows may be a package within this unit, and then the rest of this unit.
        if let Some(next) = outline.units.get(place + 1).filter(|it| outline.keyword(it, "package"))
            && !outline.code[next.range.start..next.head].iter().any(|it| is_any(it, "library"))
        {
            self.keep((file, place + 1));
        }
        for (at, &token) in code.iter().enumerate() {
            let before = if at == 0 { "" } else { code[at - 1] };
            match code[at + 1..] {
                _ if is_any(token, "library") => {
                    let names = code[at + 1..].iter().take_while(|it| **it != ";");
                    let names = names.filter(|it| is_identifier(it) && !is_any(it, BUILT_IN));
                    self.libraries.extend(names.map(|it| it.to_lowercase()));
                }
                [name, ..] if is_any(token, "component") && !is_any(before, "end :") => {
                    self.components.entry(name.to_lowercase()).or_insert_with(|| own.clone());
                }
                [name, next, ..] if token == ":" && is_any(next, "use") => {
                    self.configured.insert(name.to_lowercase());
                }
                [name, next, ..] if is_any(token, "entity") && is_any(before, ": use") => {
                    let architecture = stated_architecture(&code[at + 2..]);
                    // `attribute a of e : entity is` is no instance.
                    let is_bare = next != "." && !is_any(name, "is");
                    self.instances.extend(is_bare.then_some((name, file, architecture)));
                }
                [next, ..] if token == ":" && !is_any(next, "entity") => {
                    self.instances.extend(instance(code, at).map(|it| (it, file, None)));
                }
                [".", name, ..] if before != "." => {
                    let library =
                        if is_any(token, "work") { own.clone() } else { token.to_lowercase() };
                    let is_clause = is_any(before, "use context entity configuration new");
                    if !is_any(token, "work") && !self.libraries.contains(&library) {
                        // After `use shop.all`, a package needs no library before it.
                        if is_any(before, "use") && !is_any(token, BUILT_IN) {
                            let open = self.files[file].open_libraries.clone();
                            let found =
                                open.iter().find_map(|it| self.primary(it, token, token, file));
                            self.dependencies.extend(found.map(|it| (file, it.0)));
                        }
                    } else if is_any(name, "all") {
                        self.files[file].open_libraries.push(library);
                    } else if is_clause || before == "," && code.get(at + 3) == Some(&".") {
                        let title = if is_any(before, "entity") { "entity" } else { "package" };
                        let found = self.depend(file, &library, name, title);
                        if let Some(entity) = found.filter(|_| title == "entity") {
                            self.bind(file, name, entity, stated_architecture(&code[at + 3..]));
                        }
                    } else if let Some(found) = self.primary(&library, name, name, file) {
                        // If nothing is found, it is a record that hides the library.
                        self.dependencies.push((file, found.0));
                    }
                }
                _ => {}
            }
        }
    }

    fn depend(&mut self, file: usize, library: &str, name: &str, title: &str) -> Option<Place> {
        let found = self.primary(library, name, name, file);
        match found {
            Some((other, _)) => self.dependencies.push((file, other)),
            None => self.lack(name, name, title, true),
        }
        found
    }

    fn assemble(mut self) -> Project {
        for file in &self.files {
            let Outline { code, units } = &*file.outline;
            let unused = units.iter().zip(&file.is_used).filter(|it| !it.1);
            let text = |it: &Unit| span(file.source, code[it.range.start], code[it.range.end - 1]);
            let unused: Vec<&str> = unused.filter_map(|(unit, _)| text(unit)).collect();
            self.project.add(file.source, &unused);
        }
        self.part_architectures();
        // A library must exist even if nothing of it is used.
        for library in self.libraries.iter().filter(|it| *it != "work") {
            if self.files.iter().all(|it| it.library != *library) {
                let text = "package graysmith_nothing is end;\n".to_owned();
                let place = self.project.add(self.catalogue.invent(library, text), &[]);
                self.project.order.push((place, library.clone()));
            }
        }
        // The main file is as late as it can be.
        let turned = |at: usize| self.files.len() - 1 - at;
        let pairs = self.dependencies.iter().map(|&(user, used)| (turned(user), turned(used)));
        for place in in_order(self.files.len(), pairs.collect()).into_iter().map(turned) {
            let file = &self.files[place];
            if file.is_used.is_empty() || file.is_used.contains(&true) {
                self.project.order.push((place, file.library.clone()));
            }
        }
        let is_named = |path: &_| {
            self.catalogue.named.iter().chain([&self.catalogue.main]).any(|it| it.path == *path)
        };
        self.project.optional.retain(|path| !is_named(path));
        self.project
    }
}
