//! Finding the files that a design needs, among all that the user has named.
//!
//! The scans know only as much of each language as it takes to see what a file declares and what it
//! refers to. They judge nothing: a name that is not found may stand in a branch that is never
//! elaborated, so it becomes an error only once a tool has failed.

mod catalogue;
mod design;
mod file_list;
mod file_scope;
#[cfg(test)]
mod fuzz;
mod inputs;
pub(super) mod outline;
mod preprocess;
mod verilog;
mod vhdl;

use std::ops::Range;
use std::path::PathBuf;

use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::DfsPostOrder;
use typed_arena::Arena;

use self::catalogue::Catalogue;
use self::inputs::Inputs;
use super::confinement;
use super::tokens::{Language, is_in_word};
use crate::error::{Error, Result};
use crate::import::Source;
use crate::import::fault::{Fault, Spot};
use crate::import::hierarchy::only_root;
use crate::import::reader::Reader;
use crate::text::listed;

/// All that the tools are to read.
#[derive(Default)]
pub(super) struct Project {
    /// The main file comes first. A unit that the top does not need is blanked out.
    pub sources: Vec<Source>,
    /// The sources to give a tool, in order, each with its VHDL library. The others are included.
    pub order: Vec<(usize, String)>,
    pub links: Vec<Link>,
    /// Files for `$readmem`: the name that the design uses, and where the file is.
    pub images: Vec<(String, PathBuf)>,
    /// Absent if the tool must find it.
    pub top: Option<String>,
    pub warnings: Vec<String>,
    /// Whether the tools must open no file but those here.
    pub is_confined: bool,
    missing: Vec<Missing>,
    /// The files that were found for an instance, which the design may turn out not to have.
    optional: Vec<PathBuf>,
}

/// A place where a source names another file.
pub(super) struct Link {
    pub source: usize,
    /// The index of the line.
    pub line: usize,
    pub written: String,
    pub target: Target,
}

pub(super) enum Target {
    Source(usize),
    Image(usize),
}

struct Missing {
    name: String,
    /// Whether the design fails without it, whatever its parameters are.
    is_vital: bool,
    error: Error,
}

/// What a scan cannot know before a tool has run.
#[derive(Default)]
pub(super) struct Guess {
    /// Files that a tool refuses, and that may be there only for a branch that is never elaborated.
    shunned: Vec<PathBuf>,
    /// Of Yosys's two front ends, this one does not define `YOSYS`.
    is_for_slang: bool,
}

impl Guess {
    /// Each costs another run of the tools.
    const MOST_SHUNNED: usize = 8;

    pub fn shuns_files(&self) -> bool {
        !self.shunned.is_empty()
    }

    /// Changes it after a tool has failed on `project`, and says whether there was a way to.
    pub fn revise(&mut self, project: &Project, failure: &Error) -> bool {
        match failure {
            Error::Source { path, .. }
                if project.optional.contains(path) && self.shunned.len() < Self::MOST_SHUNNED =>
            {
                self.shunned.push(path.clone());
                true
            }
            _ => {
                self.shunned.clear();
                !std::mem::replace(&mut self.is_for_slang, true)
                    && project.sources.iter().any(|it| it.text.contains("YOSYS"))
            }
        }
    }
}

impl Project {
    pub fn find(reader: &Reader, main: &Source, language: Language, guess: &Guess) -> Result<Self> {
        let (arena, inputs) = (Arena::new(), Inputs::gather(reader, language)?);
        let catalogue = Catalogue::new(&arena, main, &inputs, language, guess)?;
        let top = reader.top.as_deref();
        let project = match language {
            Language::Verilog => verilog::find(&catalogue, top, &reader.parameters)?,
            Language::Vhdl => vhdl::find(&catalogue, top)?,
        };
        let is_confined = reader.confinement.is_some();
        if is_confined && language == Language::Vhdl {
            project.sources.iter().try_for_each(confinement::refuse_vhdl_files)?;
        }
        Ok(Self { is_confined, ..project })
    }

    pub fn has_texts_of(&self, other: &Self) -> bool {
        self.sources.iter().map(|it| &it.text).eq(other.sources.iter().map(|it| &it.text))
    }

    /// Whether a name that is missing may be why a tool has failed.
    pub fn lacks_for(&self, failure: &Error) -> bool {
        let said = match failure {
            Error::Source { message, .. } => message.to_lowercase(),
            other => other.to_string().to_lowercase(),
        };
        let is_named = |name: &str| said.split(|c| !is_in_word(c)).any(|it| it == name);
        self.missing.iter().any(|it| it.is_vital || is_named(&it.name.to_lowercase()))
    }

    /// Every name that is missing, if one of them may be why a tool has failed.
    pub fn explain(&mut self, failure: Error) -> Error {
        if !self.lacks_for(&failure) {
            return failure;
        }
        let mut errors: Vec<Error> = self.missing.drain(..).map(|it| it.error).collect();
        if errors.len() == 1 {
            return errors.remove(0);
        }
        let shown: Vec<String> = errors.iter().map(Error::to_string).collect();
        Error::invalid(format!("the design lacks {} parts:\n{}", shown.len(), shown.join("\n")))
    }

    /// Adds a copy of `source` in which the `unused` slices are blank, and returns its place.
    fn add(&mut self, source: &Source, unused: &[&str]) -> usize {
        let mut ranges: Vec<_> = unused.iter().filter_map(|it| range_in(source, it)).collect();
        ranges.sort_by_key(|range| range.start);
        let (mut text, mut copied) = (String::with_capacity(source.text.len()), 0);
        for range in ranges {
            let start = range.start.max(copied);
            text.push_str(&source.text[copied..start]);
            copied = range.end.max(start);
            let blank = |c| if c == '\n' { c } else { ' ' };
            text.extend(source.text[start..copied].chars().map(blank));
        }
        text.push_str(&source.text[copied..]);
        self.sources.push(Source { path: source.path.clone(), text });
        self.sources.len() - 1
    }

    fn lack(&mut self, name: &str, is_vital: bool, error: Error) {
        if self.missing.iter().all(|it| it.name != name) {
            self.missing.push(Missing { name: name.to_owned(), is_vital, error });
        }
    }

    /// Sets the top, given the units of the main file that nothing uses.
    fn choose_top(&mut self, catalogue: &Catalogue, mut names: Vec<&str>) -> Result<()> {
        let main = catalogue.main;
        let namesake = names.iter().position(|it| it.eq_ignore_ascii_case(&main.stem()));
        let Some(place) = namesake.or((names.len() == 1).then_some(0)) else {
            // The tool knows better, but it might first stumble over what a search has brought in.
            let searches =
                !catalogue.inputs.folders.is_empty() || !catalogue.inputs.listed.is_empty();
            let question = only_root(&names).err().filter(|_| searches && !names.is_empty());
            return question.map_or(Ok(()), |fault| Err(main.error(fault)));
        };
        let top = names.remove(place);
        if !names.is_empty() {
            let others = listed(&names, ", ");
            let message =
                format!("the top is `{top}`, after the file's name; --top can choose {others}");
            self.warnings.push(main.error(Fault::new(Spot::NOWHERE, message)).to_string());
        }
        self.top = Some(top.to_owned());
        Ok(())
    }
}

/// The numbers below `count`, moved only so that the first of each pair is after the second.
fn in_order(count: usize, pairs: Vec<(usize, usize)>) -> Vec<usize> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: Vec<NodeIndex> = (0..count).map(|_| graph.add_node(())).collect();
    graph.extend_with_edges(pairs.into_iter().map(|(user, used)| (nodes[user], nodes[used])));
    let (mut walk, mut order) = (DfsPostOrder::empty(&graph), Vec::new());
    for node in nodes {
        walk.move_to(node);
        order.extend(std::iter::from_fn(|| walk.next(&graph)).map(NodeIndex::index));
    }
    order
}

/// Keeps only the items that are good, if any is.
fn prefer<T>(items: &mut Vec<T>, is_good: impl Fn(&T) -> bool) {
    if items.iter().any(&is_good) {
        items.retain(is_good);
    }
}

fn range_in(source: &Source, slice: &str) -> Option<Range<usize>> {
    let start = Spot::of(slice).offset_in(&source.text)?;
    (start + slice.len() <= source.text.len()).then_some(start..start + slice.len())
}

/// The text from the start of `first` to the end of `last`, if both are in `source`.
fn span<'a>(source: &'a Source, first: &str, last: &str) -> Option<&'a str> {
    source.text.get(range_in(source, first)?.start..range_in(source, last)?.end)
}
