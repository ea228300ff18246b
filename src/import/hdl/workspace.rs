//! Copies of the user's files, and pointing a tool's messages back at the originals.

use std::borrow::Cow;
use std::fs::File;
use std::path::{Component, Path, PathBuf};
use std::time::Duration;

use tempfile::TempDir;

use super::confinement;
use super::messages::advice;
use super::project::{Project, Target};
use super::supervisor::Supervisor;
use crate::error::{Error, Result};
use crate::import::Source;
use crate::import::fault::{Fault, Spot};

/// A copy is named with this, then its place among the sources, then an ending.
pub(super) const COPY: &str = "graysmith_source_";

const IMAGE: &str = "graysmith_image_";

pub(super) struct Workspace<'a> {
    /// The main file comes first.
    pub sources: &'a [Source],
    project: &'a Project,
    /// The lines of each source.
    lines: Vec<Vec<&'a str>>,
    pub supervisor: Supervisor,
    folder: TempDir,
}

impl<'a> Workspace<'a> {
    pub fn new(project: &'a Project, time_limit: Duration) -> Result<Self> {
        let sources = &project.sources;
        let folder = tempfile::tempdir().map_err(Error::file("write to", std::env::temp_dir()))?;
        let lines = sources.iter().map(|source| source.text.lines().collect()).collect();
        let supervisor = Supervisor::new(folder.path(), time_limit)?;
        let workspace = Self { sources, project, lines, supervisor, folder };
        workspace.copy_images()?;
        Ok(workspace)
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

    /// Copies the sources through `edit`, which must keep their lines, and gives those that a tool is
    /// to read, in order and as one compilation unit. It needs no other file, folder or macro: the
    /// first copy has the macros of `-D`, and an `include` names a copy beside its own.
    pub fn copies(&self, ending: &str, edit: impl Fn(&str) -> String) -> Result<Vec<PathBuf>> {
        let mut paths = Vec::new();
        for (place, source) in self.sources.iter().enumerate() {
            let edited = edit(&source.text);
            let mut lines: Vec<Cow<str>> = edited.split('\n').map(Cow::from).collect();
            for link in self.project.links.iter().filter(|link| link.source == place) {
                let mended = match link.target {
                    Target::Source(it) => format!("`include \"{COPY}{it}.{ending}\""),
                    Target::Image(it) => format!("\"{IMAGE}{it}\""),
                };
                if let Some(line) = lines.get_mut(link.line) {
                    *line = line.replace(&link.written, &mended).into();
                }
            }
            // Code that was pasted from a page has no-break spaces, which the tools refuse.
            let text = lines.join("\n").replace('\u{a0}', " ");
            let text = match (self.project.is_confined, ending) {
                (false, _) => text,
                (true, "vhd") => confinement::disarmed_vhdl(&text),
                (true, _) => confinement::disarmed_verilog(&text),
            };
            paths.push(self.write(&format!("{COPY}{place}.{ending}"), &text)?);
        }
        Ok(self.project.order.iter().map(|&(place, _)| paths[place].clone()).collect())
    }

    /// The VHDL library of each of the [`copies`](Self::copies), in lower case.
    pub fn libraries(&self) -> impl Iterator<Item = &'a str> {
        self.project.order.iter().map(|(_, library)| library.as_str())
    }

    /// The library of the main file, which is `work` unless the design names it.
    pub fn main_library(&self) -> &'a str {
        self.project.order.iter().find(|it| it.0 == 0).map_or("work", |it| &it.1)
    }

    /// A name that comes through a parameter cannot be changed, so a copy keeps its name if it can.
    fn copy_images(&self) -> Result<()> {
        for (place, (name, path)) in self.project.images.iter().enumerate() {
            let is_plain = |it| matches!(it, Component::Normal(_) | Component::CurDir);
            let keeps_name =
                !self.project.is_confined && Path::new(name).components().all(is_plain);
            let own_name = keeps_name.then(|| name.clone());
            for name in own_name.into_iter().chain([format!("{IMAGE}{place}")]) {
                let copy = self.path(&name)?;
                std::fs::create_dir_all(copy.parent().unwrap_or(self.folder()))?;
                let mut original = File::open(path).map_err(Error::file("read", path))?;
                let mut file = File::create(&copy).map_err(Error::file("write", &copy))?;
                std::io::copy(&mut original, &mut file).map_err(Error::file("read", path))?;
            }
        }
        Ok(())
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
        for (place, (name, _)) in self.project.images.iter().enumerate().rev() {
            message = message.replace(&format!("{IMAGE}{place}"), name);
        }
        let message = message.replace("ERROR: ", "").replace("Warning: ", "");
        let message = message.replace(char::is_control, " ");
        Fault::new(self.locate(line), format!("{title}: {message}{}", advice(&message)))
    }
}
