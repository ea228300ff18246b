//! Running a tool on copies of the user's files, and pointing its messages back at the originals.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

use super::messages::{advice, is_noise, is_warning};
use crate::error::{Error, Result};
use crate::import::Source;
use crate::import::fault::{Fault, Spot};

/// A copy is named with this, then its place among the sources, then an ending.
const COPY: &str = "graysmith_source_";

#[derive(Clone, Copy)]
pub(super) enum Tool {
    Yosys,
    Ghdl,
}

pub(super) struct Workspace<'a> {
    /// The main file comes first.
    pub sources: &'a [Source],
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

    pub fn path(&self, name: &str) -> Result<PathBuf> {
        Ok(std::path::absolute(self.folder().join(name))?)
    }

    pub fn write(&self, name: &str, text: &str) -> Result<PathBuf> {
        let path = self.path(name)?;
        std::fs::write(&path, text).map_err(Error::file("write", &path))?;
        Ok(path)
    }

    pub fn read(&self, name: &str) -> Result<String> {
        let path = self.path(name)?;
        let bytes = std::fs::read(&path).map_err(Error::file("read", &path))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    /// Copies the sources through `edit`, which must keep their lines. The main file comes last,
    /// after the packages that it may need.
    pub fn copies(&self, ending: &str, edit: impl Fn(&str) -> String) -> Result<Vec<PathBuf>> {
        // Code that was pasted from a page has no-break spaces, which the tools refuse.
        let text = |place: usize| edit(&self.sources[place].text).replace('\u{a0}', " ");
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
        if ran.status.success() {
            let warnings = messages.lines().filter(|line| is_warning(line) && !is_noise(line));
            let warnings = warnings.map(|line| self.relay(title, line)).collect();
            return Ok(Printed {
                output: String::from_utf8_lossy(&ran.stdout).into_owned(),
                warnings,
            });
        }
        // GHDL follows each message with the line that it is about, and a caret under it.
        let lines: Vec<&str> = messages.lines().filter(|line| !line.trim().is_empty()).collect();
        let is_excerpt = |at: usize| lines[at..].iter().take(2).any(|line| line.trim() == "^");
        let mut others = (0..lines.len()).filter(|&at| !is_excerpt(at)).map(|at| lines[at]);
        let cause =
            messages.lines().find(|line| line.contains("ERROR:") || line.starts_with("raised "));
        let cause =
            cause.or_else(|| others.find(|line| !is_warning(line) && !line.contains(":note:")));
        Err(self.error(self.relay(title, cause.unwrap_or(&ran.status.to_string()))))
    }

    /// The first place in a copy that `text` mentions as `FILE:LINE`: the source, and the index of
    /// the line.
    fn mention(&self, text: &str) -> Option<(usize, usize)> {
        text.split(COPY).skip(1).find_map(|rest| {
            let (place, rest) = rest.split_once('.')?;
            let line = rest.split_once(':')?.1.split(|c: char| !c.is_ascii_digit()).next()?;
            let (place, line) = (place.parse().ok()?, line.parse::<usize>().ok()?.checked_sub(1)?);
            (line < self.lines.get::<usize>(place)?.len()).then_some((place, line))
        })
    }

    /// The line at the first place in a copy that `text` mentions.
    pub fn line(&self, text: &str) -> Option<&'a str> {
        self.mention(text).map(|(place, line)| self.lines[place][line])
    }

    pub fn locate(&self, text: &str) -> Spot {
        self.line(text).map_or(Spot::NOWHERE, Spot::of)
    }

    /// `FILE:LINE` in the user's file, for the assertion that ends at such a place in a copy.
    pub fn place_of_assertion(&self, end: &str) -> String {
        let Some((place, last)) = self.mention(end) else { return end.to_owned() };
        let opens = |line: &&str| {
            ["assert", "assume", "restrict"].iter().any(|it| line.to_lowercase().contains(it))
        };
        let line = self.lines[place][..=last].iter().rposition(opens).unwrap_or(last);
        format!("{}:{}", self.sources[place].path.display(), line + 1)
    }

    /// A fault at a `src` attribute, which may point into an included file.
    pub fn fault(&self, source: &str, message: impl std::fmt::Display) -> Fault {
        match (self.line(source), source.rsplit_once(':')) {
            (Some(line), _) => Fault::at(line, message),
            (None, Some((file, span))) if !file.contains(COPY) => {
                let line = span.split('.').next().unwrap_or_default();
                Fault::new(Spot::NOWHERE, format!("{file}:{line}: {message}"))
            }
            _ => Fault::new(Spot::NOWHERE, message),
        }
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
        Fault::new(self.locate(line), format!("{title}: {message}{}", advice(&message)))
    }
}
