//! Having Yosys find the top module, set its parameters and parse all that is under it.

use std::path::PathBuf;

use super::{concurrent, indices, processes, selects, tree, unseen};
use crate::error::{Error, Result};
use crate::import::fault::{Fault, Spot};
use crate::import::hdl::lower::{Lowered, elaborated, lower, module_names};
use crate::import::hdl::tool::{Printed, Tool};
use crate::import::hdl::workspace::Workspace;
use crate::import::hierarchy::{find_top, only_root};
use crate::import::reader::Reader;
use crate::literal::{Literal, Radix};
use crate::netlist::Netlist;
use crate::text::quoted;

/// Words of an error that reading the file as SystemVerilog may cure.
const SIGNS_OF_SYSTEM_VERILOG: [&str; 4] =
    ["syntax error", "SystemVerilog", "`\\assert'", "`\\assume'"];

/// Verilog files, and how to read them.
struct Job<'a> {
    workspace: &'a Workspace<'a>,
    files: Vec<PathBuf>,
    /// Flags of `read_verilog`.
    flags: String,
}

pub(in crate::import::hdl) fn read(
    workspace: &Workspace,
    reader: &Reader,
    is_system: bool,
    warnings: &mut Vec<Fault>,
) -> Result<Netlist> {
    let files = workspace.copies("v", concurrent::rewrite)?;
    let elaborate = |flags: &str| {
        Job { workspace, files: files.clone(), flags: flags.into() }.elaborate(reader)
    };
    let may_be_system =
        |error: &Error| SIGNS_OF_SYSTEM_VERILOG.iter().any(|it| error.to_string().contains(it));
    // Many a .v file uses SystemVerilog, and many another uses its keywords as names.
    let (top, printed) = match elaborate(if is_system { "-sv" } else { "" }) {
        Err(error) if !is_system && may_be_system(&error) => elaborate("-sv"),
        result => result,
    }?;
    warnings.extend(printed.warnings);
    let log = workspace.read("yosys.log")?;
    let modules = tree::modules_in_use(&log, &printed.output);
    if modules.is_empty() {
        let blind = "this Yosys shows its syntax tree in an unknown form, so sensitivity lists, races \
                     and the levels of resets are not checked";
        warnings.push(Fault::new(Spot::NOWHERE, blind));
    }
    for module in &modules {
        let found = processes::mismatches(module).into_iter().chain(selects::signed_writes(module));
        warnings.extend(found.map(|(place, message)| workspace.fault(place, message)));
    }
    warnings.extend(unseen::find(workspace, &modules));
    let Lowered { netlist, loads } = lower(workspace, &printed.output, warnings)?;
    for source in loads.iter().flat_map(|it| it.split('|')) {
        if let Some(process) = modules.iter().find_map(|it| processes::at(it, source)) {
            let warning = processes::judge_load(process)
                .map_err(|it| workspace.error(workspace.fault(source, it)))?;
            warnings.push(workspace.fault(source, warning));
        }
    }
    Ok(netlist.map_err(|fault| workspace.error(fault))?.renamed(&top))
}

impl Job<'_> {
    /// The top module is elaborated as an instance, since `chparam` makes every number unsigned.
    fn elaborate(&self, reader: &Reader) -> Result<(String, Printed)> {
        let top = reader.top.clone().map_or_else(|| self.only_root(), Ok)?;
        let setting =
            |(name, value): &(String, String)| Ok(format!(".\\{name} ({})", constant(value)?));
        let settings =
            reader.parameters.iter().map(setting).collect::<Result<Vec<_>>>()?.join(", ");
        let settings = if settings.is_empty() { settings } else { format!("#({settings})") };
        let holder = format!("module graysmith; \\{top} {settings} top(); endmodule\n");
        let holder = self.workspace.write("options.v", &holder)?;
        let files = self.files.iter().cloned().chain([holder]).collect();
        let flags = format!("{} -defer -ppdump -dump_ast1 -no_dump_ptr", self.flags);
        let job = Job { workspace: self.workspace, files, flags };
        match job.rtlil() {
            Ok(printed) => Ok((top, job.with_indices_marked(printed)?)),
            Err(error) => {
                // For a wrong --top, say what there is to choose from.
                let names = self.modules("*").unwrap_or_else(|_| vec![top.clone()]);
                let found = find_top(&names.iter().map(String::as_str).collect::<Vec<_>>(), &top);
                Err(found.map_or_else(|fault| self.workspace.error(fault), |_| error))
            }
        }
    }

    fn rtlil(&self) -> Result<Printed> {
        elaborated(|end| {
            self.run(&format!("hierarchy -check -top graysmith; delete graysmith; {end}"))
        })
    }

    /// Elaborates a design with arrays once more, now that their names are known.
    fn with_indices_marked(&self, printed: Printed) -> Result<Printed> {
        let arrays = indices::arrays(&printed.output);
        if arrays.is_empty() {
            return Ok(printed);
        }
        let log = self.workspace.read("yosys.log")?;
        let texts: Vec<String> =
            indices::preprocessed(&log).map(|text| indices::mark(text, &arrays)).collect();
        if !texts.iter().any(|text| indices::has_marks(text)) {
            return Ok(printed);
        }
        let copy =
            |(number, text): (_, &String)| self.workspace.write(&format!("marked{number}.v"), text);
        let files = texts.iter().enumerate().map(copy).collect::<Result<_>>()?;
        let job = Job { workspace: self.workspace, files, flags: format!("{} -nopp", self.flags) };
        Ok(Printed { output: job.rtlil()?.output, warnings: printed.warnings })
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
        module_names(&output).map_err(|fault| self.workspace.error(fault))
    }

    fn run(&self, script: &str) -> Result<Printed> {
        let frontend = format!("verilog -noblackbox {}", self.flags);
        let flags = ["-q", "-f", &frontend, "-p", script, "-l"];
        let log = self.workspace.path("yosys.log")?;
        self.workspace.run(Tool::Yosys, |yosys| yosys.args(flags).arg(log).args(&self.files))
    }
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
