//! Running GHDL's synthesis, and finding the cause when it fails.

use std::ffi::OsString;
use std::process::Command;

use super::generics::Setting;
use super::text::Text;
use super::{constants, latches};
use crate::error::Result;
use crate::import::fault::{Fault, Parsed};
use crate::import::hdl::tool::{Printed, Tool};
use crate::import::hdl::workspace::Workspace;

/// The vendors' arithmetic packages and their leniency, and any text in comments. GHDL takes a
/// comment that opens with "synthesis" for a pragma.
const FLAGS: [&str; 5] = ["-fsynopsys", "-fexplicit", "-frelaxed", "--mb-comments", "-Wno-pragma"];

const STANDARDS: [&str; 2] = ["--std=08", "--std=93c"];

/// What VHDL-93 may use as names.
const RESERVED_IN_2008: &str = "context default force parameter release protected assume cover \
    property restrict sequence strong fairness vmode vprop vunit";

/// GHDL with the copies of the user's files.
pub(super) struct Ghdl<'a> {
    workspace: &'a Workspace<'a>,
    text: &'a Text<'a>,
    /// Each after the option that names its library.
    files: Vec<[OsString; 2]>,
    folder: OsString,
}

impl<'a> Ghdl<'a> {
    pub fn new(workspace: &'a Workspace, text: &'a Text) -> Result<Self> {
        let copies = workspace.copies("vhd", |source| text.copy(source))?;
        let files = workspace.libraries().zip(copies);
        let files = files.map(|(it, copy)| [format!("--work={it}").into(), copy.into()]).collect();
        Ok(Self { workspace, text, files, folder: std::path::absolute(workspace.folder())?.into() })
    }

    /// The listing of the netlist.
    pub fn synthesise(&self, top: Option<&str>, settings: &[Setting]) -> Result<Printed> {
        let [newer, older] = STANDARDS;
        let mut outcome = self.synthesise_as(newer, top)?;
        if outcome.is_err()
            && !self.analyses(newer)?
            && (self.text.has_pair(RESERVED_IN_2008, ": ,") || self.analyses(older)?)
        {
            outcome = self.synthesise_as(older, top)?;
        }
        let mut printed =
            outcome.map_err(|it| self.workspace.error(self.explained(it, settings)))?;
        printed.warnings.retain(|it| !it.message.contains(constants::ALWAYS));
        printed.warnings.iter_mut().for_each(drop_flag);
        Ok(printed)
    }

    fn synthesise_as(&self, standard: &str, top: Option<&str>) -> Result<Parsed<Printed>> {
        let run = |formal: &[&str]| {
            self.run(&[&["--synth", standard, "--out=dump"], formal].concat(), |ghdl| {
                let library = format!("--work={}", self.workspace.main_library());
                ghdl.args(self.files.as_flattened()).args([&*library, "-e"]).args(top)
            })
        };
        let failure = match run(if self.text.has_psl_comments() { &["-fpsl"] } else { &[] })? {
            Err(failure) => failure,
            printed => return Ok(printed),
        };
        Ok(run(&["--no-formal"])?.map(|mut printed| {
            let message = format!(
                "GHDL cannot synthesise the assertions, so they are not part of the claim ({})",
                failure.message
            );
            printed.warnings.push(Fault::new(failure.spot, message));
            printed
        }))
    }

    fn analyses(&self, standard: &str) -> Result<bool> {
        for file in &self.files {
            if self.run(&["-a", standard], |ghdl| ghdl.args(file))?.is_err() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn run(
        &self,
        command: &[&str],
        operands: impl FnOnce(&mut Command) -> &mut Command,
    ) -> Result<Parsed<Printed>> {
        let folders =
            ["--workdir=", "-P"].map(|flag| [flag.as_ref(), &*self.folder].join("".as_ref()));
        self.workspace
            .attempt(Tool::Ghdl, |ghdl| operands(ghdl.args(command).args(FLAGS).args(folders)))
    }

    fn explained(&self, mut fault: Fault, settings: &[Setting]) -> Fault {
        fault.message = fault.message.replacen(": error: ", ": ", 1);
        drop_flag(&mut fault);
        if let Some((_, net)) = fault.message.split_once("latch infered for net \"") {
            let name = net.split('"').next().unwrap_or_default();
            fault.message = latches::message(name.rsplit('.').next().unwrap_or(name));
        }
        let is_on_line = |it: &&Setting| self.text.line_of(it.spot) == fault.spot;
        let options: Vec<&str> = settings.iter().filter(is_on_line).map(|it| &*it.option).collect();
        if !options.is_empty() {
            fault.message += &format!(" (with {})", options.join(" and "));
        }
        fault
    }
}

/// Drops an ending such as ` [-Wbinding]`, which names an option that the user cannot give.
fn drop_flag(fault: &mut Fault) {
    if let Some(start) = fault.message.rfind(" [-W").filter(|_| fault.message.ends_with(']')) {
        fault.message.truncate(start);
    }
}
