//! Finding the design among the files of a submission, and reading it.

use std::path::{Path, PathBuf};

use super::class::is_litter;
use super::mark::{Grade, Mark, one_line};
use crate::error::{Error, Result};
use crate::import::{Imported, Reader, Source};
use crate::text::{listed, quoted};

const MOST_ENTRIES: usize = 10_000;
const MOST_DESIGNS: usize = 16;
const ARCHIVES: [&str; 7] = ["zip", "rar", "7z", "tar", "gz", "tgz", "xz"];
/// A lone file with another ending may still be a circuit, since its first line can tell.
const DOCUMENTS: [&str; 12] =
    ["pdf", "doc", "docx", "odt", "rtf", "png", "jpg", "jpeg", "gif", "heic", "htm", "html"];

/// What the teacher has said of every submission.
#[derive(Default)]
pub(crate) struct Reading {
    /// The name of the file to mark in a student's folder, with or without its ending.
    pub file: Option<String>,
    /// For Verilog, VHDL and Logisim.
    pub top: Option<String>,
    pub parameters: Vec<(String, String)>,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Drawing,
    Hdl,
    Netlist,
    /// Equations or a table, which beside a circuit are a part of the report.
    Function,
}

/// A circuit that could be the answer.
pub(super) struct Design {
    /// Within the submission.
    pub file: String,
    path: PathBuf,
    top: Option<String>,
}

fn ending(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn form(path: &Path) -> Option<Form> {
    match ending(path).as_str() {
        "dig" | "circ" => Some(Form::Drawing),
        "v" | "sv" | "vhd" | "vhdl" => Some(Form::Hdl),
        "bench" | "blif" | "eblif" | "json" => Some(Form::Netlist),
        "eq" | "csv" | "tsv" | "pla" => Some(Form::Function),
        _ => None,
    }
}

impl Design {
    /// Whether its gates are what synthesis has made of it.
    pub fn is_hdl(&self) -> bool {
        form(&self.path) == Some(Form::Hdl)
    }

    fn is_drawing(&self) -> bool {
        form(&self.path) == Some(Form::Drawing)
    }

    /// Whether its ending is also that of files that hold no circuit.
    pub fn could_be_data(&self) -> bool {
        matches!(ending(&self.path).as_str(), "json" | "csv" | "tsv")
    }

    pub fn title(&self) -> String {
        match &self.top {
            Some(top) => format!("{} in {}", quoted(top), quoted(&self.file)),
            None => quoted(&self.file),
        }
    }
}

impl Reading {
    /// At least one, or else why there is none.
    pub(super) fn designs(&self, submission: &Path) -> Result<Vec<Design>, String> {
        let kind =
            submission.symlink_metadata().map_err(|it| format!("It cannot be read: {it}."))?;
        let files = match () {
            _ if kind.is_dir() => self.circuits_in(submission)?,
            _ if kind.is_symlink() => return Err("It is a link: hand in the file itself.".into()),
            _ if !kind.is_file() => return Err("It is neither a plain file nor a folder.".into()),
            _ if ARCHIVES.iter().chain(&DOCUMENTS).any(|it| *it == ending(submission)) => {
                return Err(no_circuit(&[submission.to_owned()]));
            }
            _ => vec![submission.to_owned()],
        };
        let design = |path: &Path, top: Option<String>| {
            let within = path.strip_prefix(home(submission)).unwrap_or(path);
            Design { file: within.to_string_lossy().into_owned(), path: path.to_owned(), top }
        };
        let (hdl, others): (Vec<_>, Vec<_>) =
            files.iter().partition(|it| form(it) == Some(Form::Hdl));
        let mut designs: Vec<Design> = outermost(&others).map(|it| design(it, None)).collect();
        let sources: Vec<Source> = hdl.iter().filter_map(|it| Source::read(it).ok()).collect();
        let mut tops = Reader::likely_tops(&sources);
        if let Some(top) = &self.top {
            let declares = |it: &Source| Reader::declares(it, top);
            let places = (0..sources.len()).filter(|&at| declares(&sources[at]));
            tops = places.map(|at| (at, top.clone())).collect();
        }
        // Reading the files then tells what is amiss with them.
        if tops.is_empty() && designs.is_empty() {
            designs.extend(hdl.iter().map(|it| design(it, self.top.clone())));
        }
        designs.extend(tops.into_iter().map(|(at, top)| design(&sources[at].path, Some(top))));
        match designs.len() {
            ..=MOST_DESIGNS => Ok(designs),
            count => Err(format!("It holds {count} separate circuits: hand in just the answer.")),
        }
    }

    fn circuits_in(&self, folder: &Path) -> Result<Vec<PathBuf>, String> {
        let (all, has_links) = files_under(folder)?;
        let mut circuits: Vec<PathBuf> =
            all.iter().filter(|it| form(it).is_some()).cloned().collect();
        if circuits.is_empty() {
            return Err(match all.is_empty() && has_links {
                true => "The folder holds only links or special files: hand in plain ones.".into(),
                false => no_circuit(&all),
            });
        }
        if let Some(wanted) = &self.file {
            let names =
                |it: &PathBuf| [it.file_name(), it.file_stem()].map(|it| it.map(ToOwned::to_owned));
            circuits
                .retain(|it| names(it).iter().flatten().any(|it| it.eq_ignore_ascii_case(wanted)));
            if circuits.is_empty() {
                return Err(format!("It has no circuit file named {}.", quoted(wanted)));
            }
        }
        if circuits.iter().any(|it| form(it) != Some(Form::Function) && ending(it) != "json") {
            circuits.retain(|it| form(it) != Some(Form::Function));
        }
        Ok(circuits)
    }

    /// It opens no file outside `submission`.
    pub(super) fn read(&self, submission: &Path, design: &Design) -> Result<Imported, Box<Mark>> {
        let mut reader = Reader::new().confined_to(submission);
        if design.is_hdl() {
            reader = design.top.iter().fold(reader, |reader, top| reader.top(top));
            reader =
                self.parameters.iter().fold(reader, |it, (name, value)| it.parameter(name, value));
            if submission.is_dir() {
                reader = reader.with(submission);
            }
        }
        if ending(&design.path) == "circ" {
            reader = self.top.iter().fold(reader, |reader, top| reader.top(top));
        }
        // Where the class lies on the teacher's disk is nothing to a student.
        let home = home(submission).join("").to_string_lossy().into_owned();
        let local = |text: &str| one_line(&text.replace(&home, ""));
        let mut imported = reader.read(&design.path).map_err(|error| {
            let cause = match &error {
                // The message has the part's place, and its XML would mean nothing.
                Error::Source { path, message, .. } if design.is_drawing() => {
                    format!("{}: {message}", path.display())
                }
                Error::Source { path, line, column, text, message } => {
                    let column = column.map(|it| format!(":{it}")).unwrap_or_default();
                    format!("{}:{line}{column}: {message}, at {}", path.display(), quoted(text))
                }
                other => other.to_string(),
            };
            Grade::Unreadable.saying(format!("{}.", local(&cause)))
        })?;
        imported.warnings.iter_mut().for_each(|it| *it = local(it));
        Ok(imported)
    }
}

/// The folder from which the files of a submission are named.
fn home(submission: &Path) -> &Path {
    submission.parent().filter(|_| !submission.is_dir()).unwrap_or(submission)
}

/// The plain files at any depth in a fixed order, and whether there is anything else.
fn files_under(root: &Path) -> Result<(Vec<PathBuf>, bool), String> {
    let (mut files, mut pending, mut has_links) = (Vec::new(), vec![root.to_owned()], false);
    let mut count = 0;
    while let Some(folder) = pending.pop() {
        let entries = folder.read_dir().map_err(|it| format!("A folder cannot be read: {it}."))?;
        for entry in entries.flatten().filter(|it| !is_litter(&it.file_name())) {
            count += 1;
            match entry.file_type() {
                _ if count > MOST_ENTRIES => {
                    return Err(format!(
                        "It has over {MOST_ENTRIES} files: hand in just the answer."
                    ));
                }
                Ok(kind) if kind.is_dir() => pending.push(entry.path()),
                Ok(kind) if kind.is_file() => files.push(entry.path()),
                _ => has_links = true,
            }
        }
    }
    files.sort();
    Ok((files, has_links))
}

fn no_circuit(files: &[PathBuf]) -> String {
    let name = |it: &PathBuf| it.file_name().unwrap_or_default().to_string_lossy().into_owned();
    match files.iter().find(|it| ARCHIVES.contains(&ending(it).as_str())) {
        Some(archive) => {
            format!(
                "{} is a ZIP or another archive: unpack it into a folder.",
                quoted(&name(archive))
            )
        }
        None if files.is_empty() => "The folder is empty.".to_owned(),
        None => format!(
            "It has no circuit, only {}: hand in the file that the circuit was saved as.",
            listed(&files.iter().map(name).collect::<Vec<_>>(), ", ")
        ),
    }
}

/// Without the drawings that another has as a subcircuit, unless they go round in a circle.
fn outermost<'a>(files: &[&'a PathBuf]) -> impl Iterator<Item = &'a PathBuf> + use<'a> {
    let drawings = files.iter().filter(|it| files.len() > 1 && form(it) == Some(Form::Drawing));
    let drawings: Vec<Source> = drawings.filter_map(|it| Source::read(it).ok()).collect();
    let is_used = |path: &Path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy().replace('&', "&amp;");
        // Digital has it as a part's name, and Logisim as a library's.
        let mentions =
            [format!(">{name}</elementName>"), format!("#{name}\""), format!("/{name}\"")];
        let mut others = drawings.iter().filter(|it| it.path != path);
        others.any(|it| mentions.iter().any(|mention| it.text.contains(mention)))
    };
    let outer: Vec<_> = files.iter().copied().filter(|it| !is_used(it)).collect();
    if outer.is_empty() { files.to_vec() } else { outer }.into_iter()
}
