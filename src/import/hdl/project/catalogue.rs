//! The files on offer, what each declares, and which to take when several declare one name.

use std::cell::{OnceCell, RefCell};
use std::collections::VecDeque;
use std::path::{Component, Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use typed_arena::Arena;

use super::inputs::Inputs;
use super::outline::{self, Kind, digest};
use super::{Guess, file_scope};
use crate::error::{Error, Result};
use crate::import::Source;
use crate::import::fault::{Fault, Spot};
use crate::import::hdl::tokens::{self, Language};
use crate::import::limits::{FOLDER_ENTRIES, SEARCHED_FILE_BYTES};
use crate::import::reader::Reader;
use crate::text::quoted;

/// Words in the names of files and folders that are for simulation.
const BENCH_WORDS: &str =
    "tb test tests testing testbench testbenches bench sim simulation stub stubs formal verif dv";

pub(super) struct Catalogue<'a> {
    pub main: &'a Source,
    /// The files that were named one by one, other than the main file.
    pub named: Vec<&'a Source>,
    pub inputs: &'a Inputs,
    language: Language,
    arena: &'a Arena<Source>,
    /// By their real paths, so that a file is one source however it is named.
    opened: RefCell<FxHashMap<PathBuf, &'a Source>>,
    files: Vec<File>,
    pub guess: &'a Guess,
    /// For Verilog and for VHDL. Each is made when it is first asked.
    indices: [OnceCell<Index>; 2],
}

struct File {
    path: PathBuf,
    real: PathBuf,
    origin: Origin,
}

/// In order of preference.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Origin {
    Named,
    Listed,
    Folder(usize),
}

#[derive(Default)]
struct Index {
    offers: FxHashMap<(Kind, String), Vec<Offer>>,
    /// The files that declare a unit, and the names of those that some file includes.
    with_units: FxHashSet<usize>,
    included: FxHashSet<String>,
    /// The files that may change a macro, and those with statements outside their units.
    with_macros: FxHashSet<usize>,
    with_statements: FxHashSet<usize>,
    /// The files that could not be read, and why.
    skipped: Vec<(usize, String)>,
}

/// A file that has what is wanted.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    file: usize,
    digest: u64,
}

pub(super) struct Choice<'a> {
    pub source: &'a Source,
    /// What to tell the user, if another file has another text.
    pub warning: Option<String>,
}

impl<'a> Catalogue<'a> {
    pub fn new(
        arena: &'a Arena<Source>,
        main: &'a Source,
        inputs: &'a Inputs,
        language: Language,
        guess: &'a Guess,
    ) -> Result<Self> {
        let opened = RefCell::new(FxHashMap::from_iter([(real(&main.path), main)]));
        let (named, files, indices) = Default::default();
        let mut catalogue =
            Self { main, named, inputs, language, arena, opened, files, guess, indices };
        let mut seen = FxHashSet::from_iter([real(&main.path)]);
        let mut add = |files: &mut Vec<File>, path: &Path, origin| {
            let file = File { path: tidy(path), real: real(path), origin };
            seen.insert(file.real.clone()).then(|| files.push(file)).is_some()
        };
        for path in &inputs.named {
            if add(&mut catalogue.files, path, Origin::Named) {
                catalogue.named.push(catalogue.open(path)?);
                if inputs.language_of(path) != Some(language) {
                    let path = path.display();
                    return Err(Error::invalid(format!(
                        "{path} is not in the main file's language"
                    )));
                }
            }
        }
        for path in &inputs.listed {
            // It is on offer to none, but its place in the list counts.
            if real(path) == real(&main.path) {
                let path = main.path.clone();
                catalogue.files.push(File { real: real(&path), path, origin: Origin::Listed });
            }
            add(&mut catalogue.files, path, Origin::Listed);
        }
        for (place, folder) in inputs.folders.iter().enumerate() {
            for path in walk(folder, &inputs.reader)? {
                add(&mut catalogue.files, &path, Origin::Folder(place));
            }
        }
        Ok(catalogue)
    }

    pub fn open(&self, path: &Path) -> Result<&'a Source> {
        let real = real(path);
        if let Some(source) = self.opened.borrow().get(&real) {
            return Ok(source);
        }
        self.inputs.reader.permit(path)?;
        // An empty header is fine.
        let is_blank = |bytes: Vec<u8>| bytes.trim_ascii().is_empty();
        let is_small = path.metadata().is_ok_and(|it| it.is_file() && it.len() < 64);
        let source = match is_small && std::fs::read(path).is_ok_and(is_blank) {
            true => Source { path: tidy(path), text: "\n".to_owned() },
            false => Source::read(&tidy(path))?,
        };
        let source = self.arena.alloc(source);
        self.opened.borrow_mut().insert(real, source);
        Ok(source)
    }

    /// A source of our own making.
    pub fn invent(&self, name: &str, text: String) -> &'a Source {
        self.arena.alloc(Source { path: name.into(), text })
    }

    /// Gives a text, such as a name that a macro has made, the life of a source.
    pub fn hold(&self, text: String) -> &'a str {
        &self.invent("", text).text
    }

    /// Whether the user has named the file itself.
    pub fn is_named(&self, source: &Source) -> bool {
        self.named.iter().chain([&self.main]).any(|it| std::ptr::eq(*it, source))
    }

    /// The source that a slice is a part of.
    pub fn holder(&self, slice: &str) -> &'a Source {
        let holds = |it: &&Source| Spot::of(slice).offset_in(&it.text).is_some();
        self.opened.borrow().values().copied().find(holds).unwrap_or(self.main)
    }

    pub fn error(&self, slice: &str, message: impl std::fmt::Display) -> Error {
        self.holder(slice).error(Fault::at(slice, message))
    }

    /// The files that declare `name`.
    pub fn offers(&self, kind: Kind, name: &str) -> Vec<Offer> {
        let key = (kind, outline::key(name, self.language));
        self.index(self.language).offers.get(&key).cloned().unwrap_or_default()
    }

    /// The files whose paths end in `name`.
    pub fn offers_of_file(&self, name: &Path) -> Vec<Offer> {
        let name: PathBuf =
            name.components().filter(|it| matches!(it, Component::Normal(_))).collect();
        let ends_so =
            |(_, it): &(usize, &File)| it.path.ends_with(&name) || it.real.ends_with(&name);
        let offer = |(file, it): (usize, &File)| {
            let source = self.open(&it.path).ok()?;
            Some(Offer { file, digest: digest(&tokens::code(&source.text, self.language)) })
        };
        let files = self.files.iter().enumerate().filter(|_| name.file_name().is_some());
        files.filter(ends_so).filter_map(offer).collect()
    }

    pub fn source_of(&self, offer: Offer) -> Option<&'a Source> {
        self.open(&self.files[offer.file].path).ok()
    }

    /// The place of a source among the files that were named or listed.
    pub fn rank(&self, source: &Source) -> Option<usize> {
        let mut stated = self.files.iter().take_while(|it| it.origin <= Origin::Listed);
        stated.position(|it| it.path == source.path)
    }

    /// The listed files that can bear on those after them, whether or not their units are used.
    pub fn far_reaching(&self) -> impl Iterator<Item = &'a Source> {
        let listed = self.files.iter().enumerate().filter(|(_, it)| it.origin == Origin::Listed);
        let reaches = |(place, file): &(usize, &File)| {
            let index = self.index(self.language);
            // The statements of a header are for the place that includes it.
            let name = file.path.file_name().unwrap_or_default().to_string_lossy();
            let is_header = index.included.contains(&*name) && !index.with_units.contains(place);
            index.with_macros.contains(place) || index.with_statements.contains(place) && !is_header
        };
        listed.filter(reaches).filter_map(|(_, file)| self.open(&file.path).ok())
    }

    /// When a VHDL source is analysed, if the user has said. The main file is last by default.
    pub fn turn(&self, source: &Source) -> Option<usize> {
        let own = real(&source.path);
        let stated = self.inputs.stated.iter().rposition(|it| real(it) == own);
        stated.or(std::ptr::eq(source, self.main).then_some(usize::MAX))
    }

    /// Whether the file has no units, and no other includes it.
    pub fn is_loose_header(&self, offer: Offer) -> bool {
        let (index, path) = (self.index(self.language), &self.files[offer.file].path);
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        !index.with_units.contains(&offer.file) && !index.included.contains(&*name)
    }

    /// The best offer for `user`, by the rule of docs/projects.md. A tie is an error, and its text
    /// follows the name of what was wanted.
    pub fn choose(
        &self,
        offers: &[Offer],
        name: &str,
        library: Option<&str>,
        user: &Source,
    ) -> Result<Option<Choice<'a>>, String> {
        let user = real(&user.path);
        let is_called = |part: &std::ffi::OsStr, name: &str| part.eq_ignore_ascii_case(name);
        let demerits = |offer: &Offer| {
            let file = &self.files[offer.file];
            let shared = file.real.iter().zip(&user).take_while(|(a, b)| a == b).count();
            let down: Vec<_> =
                file.real.iter().skip(shared).map(|it| it.to_string_lossy()).collect();
            let mut words = down.iter().flat_map(|it| it.split(['_', '-', '.']));
            (
                file.origin.min(Origin::Folder(0)),
                !library.is_some_and(|it| file.real.iter().any(|part| is_called(part, it))),
                words.any(|word| tokens::is_any(word, BENCH_WORDS)),
                file.origin,
                (user.iter().count() - shared, down.len()),
                !file.path.file_stem().is_some_and(|stem| is_called(stem, name)),
            )
        };
        let Some(best) = offers.iter().min_by_key(|it| demerits(it)) else { return Ok(None) };
        let differs = |it: &&Offer| it.file != best.file && it.digest != best.digest;
        let rival = offers.iter().filter(differs).min_by_key(|it| demerits(it));
        let path = |offer: &Offer| self.files[offer.file].path.display();
        if let Some(rival) = rival.filter(|it| demerits(it) == demerits(best)) {
            let (best, rival) = (path(best), path(rival));
            return Err(format!("differs between {best} and {rival}: name one with --with"));
        }
        let is_open =
            |it: &&Offer| demerits(it).0 == demerits(best).0 && demerits(it).1 == demerits(best).1;
        let warning = rival.filter(is_open).map(|rival| {
            let (name, best, rival) = (quoted(name), path(best), path(rival));
            format!("{name} is taken from {best}, and {rival} has another: --with FILE chooses")
        });
        Ok(self.source_of(*best).map(|source| Choice { source, warning }))
    }

    /// Why no file has `name`. The text follows the name.
    pub fn absence(&self, name: &str) -> String {
        let (other, title) = match self.language {
            Language::Verilog => (Language::Vhdl, "VHDL"),
            Language::Vhdl => (Language::Verilog, "Verilog"),
        };
        let foreign = self.index(other).offers.get(&(Kind::Module, outline::key(name, other)));
        if let Some(offer) = foreign.and_then(|it| it.first()) {
            let path = self.files[offer.file].path.display();
            return format!(
                "is written in {title}, in {path}, and a design must be in one language"
            );
        }
        let is_namesake = |file: usize| {
            self.files[file].path.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case(name))
        };
        match self.index(self.language).skipped.iter().find(|(file, _)| is_namesake(*file)) {
            Some((_, cause)) => format!("is not found ({cause})"),
            None => "is not found: add its file or its folder with --with".to_owned(),
        }
    }

    fn index(&self, language: Language) -> &Index {
        self.indices[usize::from(language == Language::Vhdl)].get_or_init(|| {
            let mut index = Index::default();
            for (place, file) in self.files.iter().enumerate() {
                if self.inputs.language_of(&file.path) == Some(language)
                    && file.path != self.main.path
                {
                    match self.text_of(file) {
                        Ok(text) => index.add(place, &text, language),
                        Err(cause) => index.skipped.push((place, cause)),
                    }
                }
            }
            index
        })
    }

    /// Most files of a folder are never needed, so this does not keep them.
    fn text_of(&self, file: &File) -> Result<String, String> {
        if let Some(source) = self.opened.borrow().get(&file.real) {
            return Ok(source.text.clone());
        }
        self.inputs.reader.permit(&file.path).map_err(|it| it.to_string())?;
        let is_large = |it: std::fs::Metadata| it.len() > SEARCHED_FILE_BYTES;
        if file.origin > Origin::Listed && file.path.metadata().is_ok_and(is_large) {
            return Err(format!("{} is too large to search: name it", file.path.display()));
        }
        Source::read(&file.path).map(|it| it.text).map_err(|it| it.to_string().replace('\n', ""))
    }
}

impl Index {
    fn add(&mut self, file: usize, text: &str, language: Language) {
        let mut offer = |kind, name: &str, code: &[&str]| {
            let offers = self.offers.entry((kind, outline::key(name, language))).or_default();
            if offers.last().is_none_or(|it| it.file != file) {
                offers.push(Offer { file, digest: digest(code) });
            }
        };
        let code = outline::synthesised(text, language);
        let units = match language {
            Language::Verilog => outline::verilog_units(&code),
            Language::Vhdl => outline::vhdl_units(&code),
        };
        for unit in &units {
            // An entity's text takes in its architectures.
            let parts = units.iter().filter(|it| it.name.eq_ignore_ascii_case(unit.name));
            let parts: Vec<&str> = match language {
                Language::Verilog => code[unit.range.clone()].to_vec(),
                Language::Vhdl => parts.flat_map(|it| &code[it.range.clone()]).copied().collect(),
            };
            offer(unit.kind, unit.name, &parts);
        }
        for pair in code.windows(2).filter(|pair| pair[0] == "`define") {
            let start = Spot::of(pair[1]).offset_in(text).unwrap_or_default();
            let definition = super::preprocess::logical_line(&text[start..]);
            offer(Kind::Macro, pair[1], &tokens::code(definition, language));
        }
        if language == Language::Verilog {
            let plain = file_scope::outside_macros(text, &code);
            for (name, around) in file_scope::items(&plain, &outline::verilog_units(&plain)) {
                offer(Kind::Item, name, around);
            }
            let has_macros = file_scope::changes_macros(&tokens::code(text, language));
            self.with_macros.extend(has_macros.then_some(file));
            self.with_statements.extend(file_scope::has_statements(&code, &units).then_some(file));
        }
        self.with_units.extend((!units.is_empty()).then_some(file));
        let names = code.windows(2).filter(|pair| pair[0] == "`include").map(|pair| pair[1]);
        self.included
            .extend(names.filter_map(|it| it.rsplit(['"', '/']).nth(1).map(str::to_owned)));
    }
}

/// The files under a folder, in a fixed order, apart from hidden ones.
fn walk(root: &Path, reader: &Reader) -> Result<Vec<PathBuf>> {
    let (mut files, mut count) = (Vec::new(), 0);
    let (mut pending, mut seen) = (VecDeque::from([root.to_owned()]), FxHashSet::default());
    while let Some(folder) = pending.pop_front() {
        // A link may lead in a circle, or out of bounds.
        if !seen.insert(real(&folder)) || folder.exists() && reader.permit(&folder).is_err() {
            continue;
        }
        let entries = match std::fs::read_dir(&folder) {
            Ok(entries) => entries,
            Err(error) if folder == root => {
                return Err(Error::file("read the folder", root)(error));
            }
            Err(_) => continue,
        };
        let mut paths = Vec::new();
        for entry in entries.flatten() {
            count += 1;
            FOLDER_ENTRIES.check(count, Spot::NOWHERE).map_err(|fault| {
                Error::invalid(format!("{}: {}: name a smaller one", root.display(), fault.message))
            })?;
            // Bender, a package manager for hardware, keeps a design's dependencies in there.
            let name = entry.file_name();
            if !name.as_encoded_bytes().starts_with(b".") || name == ".bender" {
                paths.push(entry.path());
            }
        }
        paths.sort();
        for path in paths {
            match path.metadata() {
                Ok(it) if it.is_dir() => pending.push_back(path),
                // Reading a pipe would wait for ever.
                Ok(it) if it.is_file() => files.push(path),
                _ => {}
            }
        }
    }
    Ok(files)
}

fn real(path: &Path) -> PathBuf {
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.to_owned())
}

/// The path without `./`.
fn tidy(path: &Path) -> PathBuf {
    path.components().filter(|it| *it != Component::CurDir).collect()
}
