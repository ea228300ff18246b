//! Running a tool on copies of the user's files, and pointing its messages back at the originals.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use crate::error::{Error, Result};
use crate::import::Source;
use crate::import::fault::{Fault, Spot};

/// A copy is named with this, then its place among the sources, then an ending.
const COPY: &str = "graysmith_source_";

/// Warnings that do not bear on the circuit, or that we give better ourselves.
const NOISE: [&str; 7] = [
    "unhandled attribute",
    "Replacing memory",
    "limited support for tri-state",
    "Async reset value",
    "has no driver",
    "found logic loop",
    "Driver-driver conflict",
];

/// What to add to a tool's message that holds these words.
const ADVICE: [(&str, &str); 5] = [
    ("System task", " If the file holds a testbench, name the design with --top."),
    ("object for defparam", " The module has no such parameter."),
    ("is not part of the design", " Add its file with --with."),
    ("not found in library", "; add its file with --with, or check --top"),
    ("top unit", "; choose one with --top"),
];

#[derive(Clone, Copy)]
pub(super) enum Tool {
    Yosys,
    Ghdl,
}

pub(super) struct Workspace<'a> {
    /// The main file comes first.
    sources: &'a [Source],
    /// The lines of each source.
    lines: Vec<Vec<&'a str>>,
    folder: TempDir,
}

/// What a tool that succeeded has printed.
pub(super) struct Printed {
    pub output: String,
    pub warnings: Vec<Fault>,
}

impl Tool {
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Yosys => ("Yosys", "yosys"),
            Self::Ghdl => ("GHDL", "ghdl"),
        }
    }
}

impl<'a> Workspace<'a> {
    pub fn new(sources: &'a [Source]) -> Result<Self> {
        let folder = tempfile::tempdir().map_err(Error::file("write to", std::env::temp_dir()))?;
        let lines = sources.iter().map(|source| source.text.lines().collect()).collect();
        Ok(Self { sources, lines, folder })
    }

    pub fn folder(&self) -> &Path {
        self.folder.path()
    }

    pub fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = std::path::absolute(self.folder().join(name))?;
        std::fs::write(&path, text).map_err(Error::file("write", &path))?;
        Ok(path)
    }

    /// Copies the sources. The main file comes last, after the packages that it may need.
    pub fn copies(&self, ending: &str) -> Result<Vec<PathBuf>> {
        // Code that was pasted from a page has no-break spaces, which the tools refuse.
        let text = |place: usize| self.sources[place].text.replace('\u{a0}', " ");
        let copy = |place| self.write(&format!("{COPY}{place}.{ending}"), &text(place));
        (1..self.sources.len()).chain([0]).map(copy).collect()
    }

    /// Runs a tool in the main file's folder, where its includes and memory images are.
    pub fn run(
        &self,
        tool: Tool,
        arguments: impl FnOnce(&mut Command) -> &mut Command,
    ) -> Result<Printed> {
        let (title, program) = tool.names();
        let mut command = Command::new(program);
        if let Some(folder) = self.sources[0].path.parent().filter(|folder| folder.is_dir()) {
            command.current_dir(folder);
        }
        let ran =
            arguments(&mut command).stdin(Stdio::null()).output().map_err(|error| {
                self.error(Fault::new(Spot::NOWHERE, match error.kind() {
                ErrorKind::NotFound => format!(
                    "reading it needs {title}, and `{program}` is not on the PATH: install it, \
                     such as with `apt install {program}` or `brew install {program}`"
                ),
                _ => format!("cannot run {program}: {error}"),
            }))
            })?;
        let messages = String::from_utf8_lossy(&ran.stderr);
        let has = |line: &str, words: &[&str]| words.iter().any(|word| line.contains(word));
        let is_warning = |line: &&str| has(line, &["Warning:", ":warning:"]);
        if ran.status.success() {
            let warnings = messages.lines().filter(is_warning).filter(|line| !has(line, &NOISE));
            let warnings = warnings.map(|line| self.relay(title, line)).collect();
            return Ok(Printed {
                output: String::from_utf8_lossy(&ran.stdout).into_owned(),
                warnings,
            });
        }
        let mut others =
            messages.lines().filter(|line| !is_warning(line) && !line.contains(":note:"));
        let cause = messages.lines().find(|line| line.contains("ERROR:"));
        let cause = cause.or_else(|| others.find(|line| !line.trim().is_empty()));
        Err(self.error(self.relay(title, cause.unwrap_or(&ran.status.to_string()))))
    }

    /// The first place in a copy that `text` mentions, as in `FILE:LINE`.
    pub fn locate(&self, text: &str) -> Spot {
        let mention = |rest: &str| {
            let (place, rest) = rest.split_once('.')?;
            let line = rest.split_once(':')?.1.split(|c: char| !c.is_ascii_digit()).next()?;
            let lines = self.lines.get(place.parse::<usize>().ok()?)?;
            lines.get(line.parse::<usize>().ok()?.checked_sub(1)?).copied().map(Spot::of)
        };
        text.split(COPY).skip(1).find_map(mention).unwrap_or(Spot::NOWHERE)
    }

    pub fn error(&self, fault: Fault) -> Error {
        let holder = self.sources.iter().find(|it| fault.spot.offset_in(&it.text).is_some());
        holder.unwrap_or(&self.sources[0]).error(fault)
    }

    /// A tool's message, without the names of the copies.
    fn relay(&self, title: &str, line: &str) -> Fault {
        let folder = std::path::absolute(self.folder()).unwrap_or_default().join("");
        let mut message = line.replace(&*folder.to_string_lossy(), "");
        // A line may open with a place in our own files, or with the path of GHDL.
        if let Some((opening, rest)) = message.split_once(": ")
            && [COPY, "options.v", "ghdl"].iter().any(|name| opening.contains(name))
            && !opening.contains(' ')
        {
            message = rest.to_owned();
        }
        for (place, source) in self.sources.iter().enumerate() {
            let name = source.path.display().to_string();
            for ending in ["vhd", "sv", "v"] {
                message = message.replace(&format!("{COPY}{place}.{ending}"), &name);
            }
        }
        let message = message.replace("ERROR: ", "").replace("Warning: ", "");
        let message = message.replace(char::is_control, " ");
        let advice = ADVICE.iter().find(|(sign, _)| message.contains(sign)).map_or("", |it| it.1);
        Fault::new(self.locate(line), format!("{title}: {message}{advice}"))
    }
}
