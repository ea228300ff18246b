//! From the user's files to a netlist, and its warnings.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use super::project::{Guess, Project};
use super::tokens::Language;
use super::workspace::Workspace;
use super::{verilog, vhdl};
use crate::error::{Error, Result};
use crate::import::Source;
use crate::import::reader::{Format, Imported, Reader};
use crate::text::quoted;

pub(in crate::import) fn read(reader: &Reader, main: Source, format: Format) -> Result<Imported> {
    if let Some((name, _)) = reader.parameters.iter().find(|(name, _)| !is_name(name)) {
        return Err(Error::invalid(format!("{} is not the name of a parameter", quoted(name))));
    }
    if let Some(top) = reader.top.as_ref().filter(|top| !is_name(top)) {
        return Err(Error::invalid(format!("{} is not the name of a module", quoted(top))));
    }
    let language = if format == Format::Vhdl { Language::Vhdl } else { Language::Verilog };
    let time_limit = reader.time_limit.unwrap_or(Reader::TIME_LIMIT);
    let (start, mut guess) = (Instant::now(), Guess::default());
    let mut project = Project::find(reader, &main, language, &guess)?;
    let mut failure = match elaborate(&project, reader, language, time_limit) {
        Ok(imported) => return Ok(imported),
        Err(failure) => failure,
    };
    let mut has_other_guess = guess.revise(&project, &failure);
    let mut is_explained = project.lacks_for(&failure);
    let mut cause = project.explain(failure);
    while has_other_guess && let Some(time_left) = time_limit.checked_sub(start.elapsed()) {
        match Project::find(reader, &main, language, &guess) {
            Ok(other) if !other.has_texts_of(&project) => project = other,
            _ => break,
        }
        failure = match elaborate(&project, reader, language, time_left) {
            Ok(imported) => return Ok(imported),
            Err(failure) => failure,
        };
        let has_shunned = guess.shuns_files() && language == Language::Verilog;
        has_other_guess = guess.revise(&project, &failure);
        // A broken file that the design does not need may have hidden what it lacks. In VHDL,
        // the unit of that file is then among what is missing.
        if !is_explained && has_shunned && project.lacks_for(&failure) {
            (cause, is_explained) = (project.explain(failure), true);
        }
    }
    Err(cause)
}

fn elaborate(
    project: &Project,
    reader: &Reader,
    language: Language,
    time_limit: Duration,
) -> Result<Imported> {
    let reader = &Reader { top: project.top.clone(), ..reader.clone() };
    let (workspace, mut warnings) = (&Workspace::new(project, time_limit)?, Vec::new());
    let is_system = |source: &Source| matches!(Format::of(source), Ok(Format::SystemVerilog));
    let netlist = match language {
        Language::Vhdl => vhdl::read(workspace, reader, &mut warnings)?,
        Language::Verilog => {
            verilog::read(workspace, reader, project.sources.iter().any(is_system), &mut warnings)?
        }
    };
    let mut seen = HashSet::new();
    let shown = warnings.into_iter().map(|fault| workspace.error(fault).to_string());
    let shown = project.warnings.iter().cloned().chain(shown);
    Ok(Imported::new(netlist, shown.filter(|it| seen.insert(it.clone())).collect()))
}

/// Whether it can be an escaped identifier, and cannot be taken for a flag.
fn is_name(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with('-')
        && name.bytes().all(|c| c.is_ascii_graphic() && c != b'`')
}
