//! The files of one design, and the circuits in them that it uses.

use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};

use roxmltree::Document;
use rustc_hash::{FxHashMap, FxHashSet};
use typed_arena::Arena;

use super::sheet::{Part, Place};
use super::xml::{self, Node};
use super::{digital, logisim};
use crate::error::Error;
use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::limits::{FILE_BYTES, FOLDER_ENTRIES, Limit, MODULES};
use crate::import::{Reader, Source};
use crate::text::{listed, quoted};

/// One line can place a part with thousands of pins, so they are counted as they are read.
const PIN_BITS: Limit = Limit::new("the number of bits on the pins and in the tables", 1 << 21);

const PATH_BYTES: Limit = Limit::new("the length of a path", 4096);

#[derive(Clone, Copy)]
pub(super) struct File<'a> {
    pub source: &'a Source,
    pub root: Node<'a>,
}

#[derive(Clone, Copy)]
pub(super) struct Circuit<'a> {
    pub file: File<'a>,
    pub node: Node<'a>,
    pub name: &'a str,
}

pub(super) struct Library<'a> {
    reader: &'a Reader,
    sources: &'a Arena<Source>,
    documents: &'a Arena<Document<'a>>,
    /// The user's own comes first.
    opened: Vec<&'a Source>,
    /// By each path that has led to it.
    files: FxHashMap<PathBuf, File<'a>>,
    /// By name: the files in the folders below the user's, once a search has needed them.
    below: Option<FxHashMap<String, Vec<PathBuf>>>,
    /// Each with a name that no other has.
    circuits: Vec<(String, Circuit<'a>)>,
    numbers: BTreeMap<Spot, usize>,
    names: FxHashSet<String>,
    bytes: usize,
    pin_bits: usize,
}

impl<'a> Library<'a> {
    pub fn new(
        reader: &'a Reader,
        sources: &'a Arena<Source>,
        documents: &'a Arena<Document<'a>>,
    ) -> Self {
        Self {
            reader,
            sources,
            documents,
            opened: Vec::new(),
            files: FxHashMap::default(),
            below: None,
            circuits: Vec::new(),
            numbers: BTreeMap::new(),
            names: FxHashSet::default(),
            bytes: 0,
            pin_bits: 0,
        }
    }

    pub fn parse(&mut self, source: &'a Source) -> Parsed<File<'a>> {
        self.opened.push(source);
        self.bytes += source.text.len();
        FILE_BYTES.check(self.bytes, Spot::NOWHERE)?;
        if !super::is_drawing(&source.text) {
            let (digital, logisim) = (digital::ROOT, logisim::ROOT);
            let message = format!(
                "this is no drawing: Digital's is XML that opens with <{digital}>, and Logisim's \
                 with <{logisim}>"
            );
            return Err(Fault::at(source.text.trim_start(), message));
        }
        let document: &'a Document<'a> = self.documents.alloc(xml::parse(&source.text)?);
        let file = File { source, root: document.root_element() };
        self.files.extend(source.path.canonicalize().map(|path| (path, file)));
        Ok(file)
    }

    /// The fault, in the file that it lies in.
    pub fn error(&self, fault: Fault) -> Error {
        let holds = |source: &&&Source| fault.spot.offset_in(&source.text).is_some();
        self.opened.iter().find(holds).unwrap_or(&self.opened[0]).error(fault)
    }

    /// The file that the part at `user` calls `name`. It is sought by that path from `from`, then
    /// by its last part alone: beside `from`, beside the user's file, and in the folders below that.
    pub fn open(&mut self, name: &str, from: File<'a>, user: &Place) -> Parsed<File<'a>> {
        PATH_BYTES.check(name.len(), user.spot)?;
        let written = folder_of(from.source).join(name.replace('\\', "/"));
        if let Some(&file) = self.files.get(&written) {
            return Ok(file);
        }
        let path = self.find(&written, from, user)?;
        let unreadable = |error: Error| user.fault(format_args!("cannot be read: {error}"));
        self.reader.permit(&path).map_err(unreadable)?;
        let known = path.canonicalize().ok().and_then(|path| self.files.get(&path).copied());
        let file = match known {
            Some(file) => file,
            None => self.parse(self.sources.alloc(Source::read(&path).map_err(unreadable)?))?,
        };
        if file.root.tag_name() != from.root.tag_name() {
            return Err(user.fault("is drawn in another tool"));
        }
        self.files.insert(written, file);
        Ok(file)
    }

    fn find(&mut self, written: &Path, from: File, user: &Place) -> Parsed<PathBuf> {
        let name = written.file_name().unwrap_or_default().to_string_lossy();
        let (reader, top) = (self.reader, folder_of(self.opened[0]));
        let near = [written.to_owned(), folder_of(from.source).join(&*name), top.join(&*name)];
        // What is out of bounds must not be told from what is not there.
        let is_open = |path: &PathBuf| reader.permit(path).is_ok() && path.is_file();
        if let Some(path) = near.into_iter().find(is_open) {
            return Ok(path);
        }
        let below = self.below.get_or_insert_with(|| files_below(top, reader));
        match below.get(&*name).map_or(&[][..], Vec::as_slice) {
            [path] => Ok(path.clone()),
            [] => Err(user.fault(format_args!(
                "needs the file {}, which is not {}",
                quoted(&name),
                match reader.confinement {
                    Some(_) => "a part of the submission",
                    None => "beside the drawing or in a folder below it",
                }
            ))),
            several => {
                let mut paths: Vec<_> = several.iter().map(|it| it.to_string_lossy()).collect();
                paths.sort();
                Err(user.fault(format_args!("could be any of {}", listed(&paths, ", "))))
            }
        }
    }

    /// Notes that the design uses `circuit`, and gives the name of its module.
    pub fn enter(&mut self, circuit: Circuit<'a>) -> Parsed<String> {
        let (spot, count) = (xml::spot(circuit.node), self.circuits.len());
        let number = *self.numbers.entry(spot).or_insert(count);
        if number == count {
            MODULES.check(count + 1, spot)?;
            let mut name = circuit.name.to_owned();
            while !self.names.insert(name.clone()) {
                name = format!("{name}_{count}");
            }
            self.circuits.push((name, circuit));
        }
        Ok(self.circuits[number].0.clone())
    }

    pub fn entered(&self, number: usize) -> Option<(String, Circuit<'a>)> {
        self.circuits.get(number).cloned()
    }

    /// Counts `part` against the limit on the design's size.
    pub fn count(&mut self, part: &Part) -> Parsed {
        self.pin_bits += part.size();
        PIN_BITS.check(self.pin_bits, part.place.spot)
    }
}

fn folder_of(source: &Source) -> &Path {
    source.path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The drawings in and below `top`, as far as the limit on entries reaches. Links are not followed.
fn files_below(top: &Path, reader: &Reader) -> FxHashMap<String, Vec<PathBuf>> {
    let mut files: FxHashMap<String, Vec<PathBuf>> = FxHashMap::default();
    let (mut folders, mut left) = (VecDeque::from([top.to_owned()]), FOLDER_ENTRIES.most);
    while let Some(folder) = folders.pop_front().filter(|_| left > 0) {
        let entries = reader.permit(&folder).ok().and_then(|()| folder.read_dir().ok());
        for entry in entries.into_iter().flatten().flatten().take(left) {
            left -= 1;
            let name = entry.file_name().to_string_lossy().into_owned();
            match entry.file_type() {
                Ok(kind) if kind.is_dir() && !name.starts_with('.') => {
                    folders.push_back(entry.path())
                }
                Ok(kind)
                    if kind.is_file() && (name.ends_with(".dig") || name.ends_with(".circ")) =>
                {
                    files.entry(name).or_default().push(entry.path());
                }
                _ => {}
            }
        }
    }
    files
}
