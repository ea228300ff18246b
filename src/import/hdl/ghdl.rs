//! VHDL to Verilog, by GHDL's synthesis.

use std::ffi::OsString;

use super::repair::repair;
use super::workspace::{Printed, Tool, Workspace};
use crate::error::Result;
use crate::import::fault::Fault;
use crate::import::reader::Reader;

/// The vendors' arithmetic packages and their leniency, any text in comments, and no assertions.
const FLAGS: [&str; 5] = ["-fsynopsys", "-fexplicit", "-frelaxed", "--mb-comments", "--no-formal"];

pub(super) fn synthesise(workspace: &Workspace, reader: &Reader) -> Result<Printed> {
    let files = workspace.copies("vhd")?;
    let mut library = OsString::from("--workdir=");
    library.push(std::path::absolute(workspace.folder())?);
    let run = |standard: &str, form: &str| {
        workspace.run(Tool::Ghdl, |ghdl| {
            ghdl.args(["--synth", standard, form]).args(FLAGS).arg(&library);
            ghdl.args(reader.parameters.iter().map(|(name, value)| format!("-g{name}={value}")));
            ghdl.args(&files).arg("-e").args(&reader.top)
        })
    };
    let in_standard =
        |standard| Ok((run(standard, "--out=verilog")?, run(standard, "--out=raw-vhdl")?));
    let either: Result<_> =
        in_standard("--std=08").or_else(|error| in_standard("--std=93c").or(Err(error)));
    let (verilog, vhdl) = either?;
    let output = repair(&verilog.output, &vhdl.output).map_err(|(place, problem)| {
        workspace.error(Fault::new(workspace.locate(place), problem))
    })?;
    Ok(Printed { output, warnings: verilog.warnings })
}
