//! Copies of the user's files, and pointing a tool's messages back at the originals.

use std::path::{Path, PathBuf};
use std::time::Duration;

use tempfile::TempDir;

use super::messages::advice;
use super::supervisor::Supervisor;
use crate::error::{Error, Result};
use crate::import::Source;
use crate::import::fault::{Fault, Spot};

/// A copy is named with this, then its place among the sources, then an ending.
const COPY: &str = "graysmith_source_";

pub(super) struct Workspace<'a> {
    /// The main file comes first.
    pub sources: &'a [Source],
    /// The lines of each source.
    lines: Vec<Vec<&'a str>>,
    pub supervisor: Supervisor,
    folder: TempDir,
}

impl<'a> Workspace<'a> {
    pub fn new(sources: &'a [Source], time_limit: Duration) -> Result<Self> {
        let folder = tempfile::tempdir().map_err(Error::file("write to", std::env::temp_dir()))?;
        let lines = sources.iter().map(|source| source.text.lines().collect()).collect();
        Ok(Self { sources, lines, supervisor: Supervisor::new(folder.path(), time_limit)?, folder })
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
    pub fn relay(&self, title: &str, line: &str) -> Fault {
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
