//! From the user's files to a netlist, and its warnings.

use std::collections::HashSet;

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
    let others = reader.others.iter().map(|path| Source::read(path));
    let sources: Vec<Source> = [Ok(main)].into_iter().chain(others).collect::<Result<_>>()?;
    let mut is_system = format == Format::SystemVerilog;
    for other in &sources[1..] {
        match (format == Format::Vhdl, Format::of(other)) {
            (true, Ok(Format::Vhdl)) | (false, Ok(Format::Verilog)) => {}
            (false, Ok(Format::SystemVerilog)) => is_system = true,
            _ => {
                let path = other.path.display();
                return Err(Error::invalid(format!("{path} is not in the main file's language")));
            }
        }
    }
    let time_limit = reader.time_limit.unwrap_or(Reader::TIME_LIMIT);
    let (workspace, mut warnings) = (&Workspace::new(&sources, time_limit)?, Vec::new());
    let netlist = match format {
        Format::Vhdl => vhdl::read(workspace, reader, &mut warnings)?,
        _ => verilog::read(workspace, reader, is_system, &mut warnings)?,
    };
    let mut seen = HashSet::new();
    let shown = warnings.into_iter().map(|fault| workspace.error(fault).to_string());
    Ok(Imported { netlist, warnings: shown.filter(|it| seen.insert(it.clone())).collect() })
}

/// Whether it can be an escaped identifier, and cannot be taken for a flag.
fn is_name(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with('-')
        && name.bytes().all(|c| c.is_ascii_graphic() && c != b'`')
}
