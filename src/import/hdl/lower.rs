//! Lowering a design to gates with Yosys, without restructuring it.

use std::path::PathBuf;

use serde::Deserialize;

use super::ghdl;
use super::workspace::{Printed, Tool, Workspace};
use crate::error::{Error, Result};
use crate::import::fault::Fault;
use crate::import::hierarchy::{find_top, only_root};
use crate::import::reader::{Format, Imported, Reader};
use crate::import::{Source, json, yosys};
use crate::literal::{Literal, Radix, quoted};

/// It runs no ABC and no `opt_merge`, so each register stays as it was written, and a
/// synchroniser keeps its stages. `opt_dff` turns multiplexers into enable and reset pins.
const LOWERING: &str = "proc -noopt; \
    setattr -set graysmith_register 1 t:$*dff* %co:+[Q] w:* %i; \
    flatten; opt_expr -keepdc; opt_clean; memory_collect; memory_map; opt_dff -keepdc; \
    wreduce -keepdc; opt_clean; techmap; opt_expr -keepdc; opt_clean; write_json";

/// Yosys would settle these for itself, and go on.
const FATAL_WARNINGS: &str = "Driver-driver conflict|multiple conflicting drivers";

#[derive(Deserialize)]
struct Design<'a> {
    #[serde(borrow)]
    modules: yosys::Modules<'a>,
}

/// Verilog files, and how to elaborate them.
struct Job<'a> {
    workspace: &'a Workspace<'a>,
    files: Vec<PathBuf>,
    /// Flags of `read_verilog`.
    dialect: &'static str,
}

pub(in crate::import) fn read(reader: &Reader, main: Source, format: Format) -> Result<Imported> {
    if let Some((name, _)) = reader.parameters.iter().find(|(name, _)| !is_identifier(name)) {
        return Err(Error::invalid(format!("{} is not the name of a parameter", quoted(name))));
    }
    if let Some(top) = reader.top.as_ref().filter(|top| !is_identifier(top)) {
        let top = quoted(top);
        return Err(Error::invalid(format!("--top takes a plain identifier, not {top}")));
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
    let workspace = &Workspace::new(&sources)?;
    let Printed { output, mut warnings } = match format {
        Format::Vhdl => vhdl(workspace, reader)?,
        _ => verilog(workspace, reader, is_system)?,
    };
    let netlist = json::deserialize(&output)
        .and_then(|Design { modules }| {
            yosys::netlist(modules, None, &|_, source| workspace.locate(source), &mut warnings)
        })
        .map_err(|fault| workspace.error(fault))?;
    let show = |fault: Fault| workspace.error(fault).to_string();
    let mut warnings: Vec<String> = warnings.into_iter().map(show).collect();
    warnings.dedup();
    Ok(Imported { netlist, warnings })
}

fn vhdl(workspace: &Workspace, reader: &Reader) -> Result<Printed> {
    let Printed { output, warnings } = ghdl::synthesise(workspace, reader)?;
    let job = Job { workspace, files: vec![workspace.write("ghdl.v", &output)?], dialect: "" };
    let output = job.run("", &format!("hierarchy -check -auto-top; {LOWERING}"))?.output;
    Ok(Printed { output, warnings })
}

fn verilog(workspace: &Workspace, reader: &Reader, is_system: bool) -> Result<Printed> {
    let files = workspace.copies("v")?;
    let job = |dialect| Job { workspace, files: files.clone(), dialect }.lower(reader);
    if is_system {
        return job("-sv");
    }
    // Many a .v file uses SystemVerilog, and many another uses its keywords as names.
    job("").or_else(|first| {
        job("-sv").map_err(
            |second| {
                if first.to_string().contains("syntax error") { second } else { first }
            },
        )
    })
}

impl Job<'_> {
    fn lower(&self, reader: &Reader) -> Result<Printed> {
        let top = match &reader.top {
            Some(top) => top.clone(),
            None => self.only_root()?,
        };
        let mut hierarchy = match is_identifier(&top) {
            true => format!("hierarchy -check -top \\{top}"),
            false => "hierarchy -check -auto-top".to_owned(),
        };
        for (name, value) in &reader.parameters {
            hierarchy += &format!(" -chparam {name} {}", constant(value)?);
        }
        let defer = if is_identifier(&top) { "-defer" } else { "" };
        self.run(defer, &format!("{hierarchy}; {LOWERING}")).map_err(|error| {
            // For a wrong --top, say what there is to choose from.
            let names = self.modules("*").unwrap_or_else(|_| vec![top.clone()]);
            let names: Vec<&str> = names.iter().map(String::as_str).collect();
            find_top(&names, &top).map_or_else(|fault| self.workspace.error(fault), |_| error)
        })
    }

    fn only_root(&self) -> Result<String> {
        let roots = self.modules("* */t:* %M %d")?;
        let roots: Vec<&str> = roots.iter().map(String::as_str).collect();
        only_root(&roots).map(str::to_owned).map_err(|fault| self.workspace.error(fault))
    }

    /// The names of the modules in a selection.
    fn modules(&self, selection: &str) -> Result<Vec<String>> {
        let script =
            format!("select -set chosen {selection}; delete * @chosen %d; blackbox *; write_json");
        let output = self.run("", &script)?.output;
        let design: Design = json::deserialize(&output).map_err(|it| self.workspace.error(it))?;
        Ok(design.modules.0.iter().map(|(name, _)| name.to_string()).collect())
    }

    fn run(&self, flags: &str, script: &str) -> Result<Printed> {
        let frontend = format!("verilog -noblackbox {} {flags}", self.dialect);
        self.workspace.run(Tool::Yosys, |yosys| {
            yosys
                .args(["-q", "-e", FATAL_WARNINGS, "-f", &frontend, "-p", script])
                .args(&self.files)
        })
    }
}

fn is_identifier(name: &str) -> bool {
    name.starts_with(|first: char| first.is_ascii_alphabetic() || first == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '$')
}

/// A parameter's value as a Verilog literal. A string goes as its bytes, so it is never a command.
fn constant(value: &str) -> Result<String> {
    if let Ok(integer) = value.parse::<i32>() {
        return Ok(format!("32'sh{integer:x}"));
    }
    if value.starts_with(|first: char| first.is_ascii_digit() || "'-".contains(first)) {
        let literal = Literal::parse(value, Radix::Dec)?;
        let size = literal.size.unwrap_or(literal.width().max(32));
        return Ok(format!("{size}'h{:x}", literal.value));
    }
    let text = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(value);
    let digits: String = text.bytes().map(|byte| format!("{byte:02x}")).collect();
    Ok(format!("{}'h0{digits}", 8 * text.len().max(1)))
}
