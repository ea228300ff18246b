//! VHDL to Verilog, by GHDL's synthesis.

use std::ffi::OsString;

use super::repair::repair;
use super::workspace::{Printed, Tool, Workspace};
use crate::error::Result;
use crate::import::fault::Fault;
use crate::import::reader::Reader;

/// The vendors' arithmetic packages and their leniency, and any text in comments.
const FLAGS: [&str; 4] = ["-fsynopsys", "-fexplicit", "-frelaxed", "--mb-comments"];

pub(super) fn synthesise(workspace: &Workspace, reader: &Reader) -> Result<Printed> {
    let files = workspace.copies("vhd")?;
    let mut library = OsString::from("--workdir=");
    library.push(std::path::absolute(workspace.folder())?);
    let analyses = |standard: &&str| {
        let flags = ["-s", standard];
        workspace
            .run(Tool::Ghdl, |ghdl| ghdl.args(flags).args(FLAGS).arg(&library).args(&files))
            .is_ok()
    };
    let standard = ["--std=08", "--std=93c"].into_iter().find(analyses).unwrap_or("--std=08");
    let write = |form: &str| {
        workspace.run(Tool::Ghdl, |ghdl| {
            ghdl.args(["--synth", "--no-formal", standard, form]).args(FLAGS).arg(&library);
            ghdl.args(reader.parameters.iter().map(|(name, value)| format!("-g{name}={value}")));
            ghdl.args(&files).arg("-e").args(&reader.top)
        })
    };
    let (verilog, vhdl) = (write("--out=verilog")?, write("--out=raw-vhdl")?);
    let output = repair(&verilog.output, &vhdl.output).map_err(|(place, problem)| {
        workspace.error(Fault::new(workspace.locate(place), problem))
    })?;
    Ok(Printed { output, warnings: verilog.warnings })
}
