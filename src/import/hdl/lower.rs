//! Lowering a design to gates with Yosys, without restructuring it.

use std::path::PathBuf;

use serde::Deserialize;

use super::ghdl;
use super::workspace::{Printed, Tool, Workspace};
use crate::error::{Error, Result};
use crate::import::fault::{Fault, Parsed};
use crate::import::hierarchy::{find_top, only_root};
use crate::import::reader::{Format, Imported, Reader};
use crate::import::{Source, json, yosys};
use crate::literal::{Literal, Radix};
use crate::netlist::Netlist;
use crate::text::quoted;

/// It runs no ABC and no `opt_merge`, so each register stays as it was written, and a
/// synchroniser keeps its stages. `opt_dff` turns multiplexers into enable and reset pins.
const LOWERING: &str = "hierarchy -check -auto-top; proc -noopt; \
    setattr -set graysmith_register 1 t:$*dff* %co:+[Q] w:* %i; flatten; insbuf; check; \
    opt_clean; opt_expr -keepdc; opt_clean; memory_collect; memory_map; opt_dff -keepdc; \
    wreduce -keepdc; opt_clean; techmap; opt_expr -keepdc; opt_clean; write_json";

/// How `check` begins to tell of a wire with two drivers, of which Yosys may then keep just one.
const CONFLICT: &str = "multiple conflicting drivers for ";

#[derive(Deserialize)]
struct Design<'a> {
    #[serde(borrow)]
    modules: yosys::Modules<'a>,
}

/// Verilog files, and how to read them.
struct Job<'a> {
    workspace: &'a Workspace<'a>,
    files: Vec<PathBuf>,
    /// Flags of `read_verilog`.
    flags: String,
}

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
    let workspace = &Workspace::new(&sources)?;
    let (top, Printed { output, mut warnings }) = match format {
        Format::Vhdl => (None, vhdl(workspace, reader)?),
        _ => verilog(workspace, reader, is_system).map(|(top, printed)| (Some(top), printed))?,
    };
    let netlist = netlist(&output, workspace, &mut warnings).map_err(|it| workspace.error(it))?;
    let netlist = top.iter().fold(netlist, |netlist, top| netlist.renamed(top));
    let show = |fault: Fault| workspace.error(fault).to_string();
    let mut warnings: Vec<String> = warnings.into_iter().map(show).collect();
    warnings.dedup();
    Ok(Imported { netlist, warnings })
}

fn netlist(output: &str, workspace: &Workspace, warnings: &mut Vec<Fault>) -> Parsed<Netlist> {
    let Design { modules } = json::deserialize(output)?;
    let conflict = warnings.iter().find_map(|warning| {
        let bit = warning.message.split_once(CONFLICT)?.1.split_once(".\\")?.1.strip_suffix(':')?;
        let declared = yosys::conflict_site(&modules, bit.split(' ').next()?)?;
        let message = format!("{} has two drivers", quoted(&bit.replace(' ', "")));
        Some(Fault::new(workspace.locate(declared), message))
    });
    // Our own account of a conflict is the better one, where it is still there to see.
    match yosys::netlist(modules, None, &|_, source| workspace.locate(source), warnings) {
        Ok(netlist) => conflict.map_or(Ok(netlist), Err),
        // GHDL leaves a bit with no assignment floating.
        Err(fault) if fault.message.contains("tri-state") => {
            let unassigned = warnings.drain(..).find(|it| it.message.contains("no assignment for"));
            Err(unassigned.unwrap_or(fault))
        }
        Err(fault) => Err(fault),
    }
}

fn vhdl(workspace: &Workspace, reader: &Reader) -> Result<Printed> {
    let Printed { output, warnings } = ghdl::synthesise(workspace, reader)?;
    let files = vec![workspace.write("ghdl.v", &output)?];
    let mut printed = Job { workspace, files, flags: String::new() }.run(LOWERING)?;
    printed.warnings.retain(|warning| warning.message.contains(CONFLICT));
    printed.warnings.extend(warnings);
    Ok(printed)
}

/// The top module's name, and its netlist.
fn verilog(workspace: &Workspace, reader: &Reader, is_system: bool) -> Result<(String, Printed)> {
    let files = workspace.copies("v")?;
    let lower =
        |flags: &str| Job { workspace, files: files.clone(), flags: flags.into() }.lower(reader);
    // Many a .v file uses SystemVerilog, and many another uses its keywords as names.
    match lower(if is_system { "-sv" } else { "" }) {
        Err(error)
            if !is_system
                && ["syntax error", "SystemVerilog"]
                    .iter()
                    .any(|it| error.to_string().contains(it)) =>
        {
            lower("-sv")
        }
        result => result,
    }
}

impl Job<'_> {
    /// The top module is elaborated as an instance, since `chparam` makes every number unsigned.
    fn lower(&self, reader: &Reader) -> Result<(String, Printed)> {
        let top = reader.top.clone().map_or_else(|| self.only_root(), Ok)?;
        let setting =
            |(name, value): &(String, String)| Ok(format!(".\\{name} ({})", constant(value)?));
        let settings =
            reader.parameters.iter().map(setting).collect::<Result<Vec<_>>>()?.join(", ");
        let settings = if settings.is_empty() { settings } else { format!("#({settings})") };
        let holder = format!("module graysmith; \\{top} {settings} top(); endmodule\n");
        let holder = self.workspace.write("options.v", &holder)?;
        let files = self.files.iter().cloned().chain([holder]).collect();
        let job = Job { workspace: self.workspace, files, flags: format!("{} -defer", self.flags) };
        match job.run(&format!("hierarchy -check -top graysmith; delete graysmith; {LOWERING}")) {
            Ok(printed) => Ok((top, printed)),
            Err(error) => {
                // For a wrong --top, say what there is to choose from.
                let names = self.modules("*").unwrap_or_else(|_| vec![top.clone()]);
                let found = find_top(&names.iter().map(String::as_str).collect::<Vec<_>>(), &top);
                Err(found.map_or_else(|fault| self.workspace.error(fault), |_| error))
            }
        }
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
        let output = self.run(&script)?.output;
        let design: Design = json::deserialize(&output).map_err(|it| self.workspace.error(it))?;
        Ok(design.modules.0.iter().map(|(name, _)| name.to_string()).collect())
    }

    fn run(&self, script: &str) -> Result<Printed> {
        let frontend = format!("verilog -noblackbox {}", self.flags);
        let flags = ["-q", "-f", &frontend, "-p", script];
        self.workspace.run(Tool::Yosys, |yosys| yosys.args(flags).args(&self.files))
    }
}

/// Whether it can be an escaped identifier, and cannot be taken for a flag.
fn is_name(name: &str) -> bool {
    !name.is_empty()
        && !name.starts_with('-')
        && name.bytes().all(|c| c.is_ascii_graphic() && c != b'`')
}

/// A parameter's value as a Verilog literal. A string goes as its bytes, so it needs no quoting.
fn constant(value: &str) -> Result<String> {
    let is_decimal = value.bytes().all(|c| c.is_ascii_digit() || b"-.e".contains(&c));
    if is_decimal && value.parse::<f64>().is_ok() {
        return Ok(value.to_owned());
    }
    if let Ok(literal) = Literal::parse(value, Radix::Dec) {
        let size = literal.size.unwrap_or(literal.width().max(32));
        return Ok(format!("{size}'h{:x}", literal.value));
    }
    if value.contains('\'') && value.starts_with(|first: char| first.is_ascii_digit()) {
        return Err(Error::invalid(format!("{} is not a literal like 4'b0110", quoted(value))));
    }
    let text = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(value);
    let digits: String = text.bytes().map(|byte| format!("{byte:02x}")).collect();
    Ok(format!("{}'h0{digits}", 8 * text.len().max(1)))
}
