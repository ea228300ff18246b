//! VHDL to Verilog by GHDL's synthesis, and on to gates.

use std::ffi::OsString;

use super::repair::repair;
use super::statements::{self, Statement};
use super::text::{Text, Unit};
use super::{assertions, constants, latches, memories, operators, processes, selects};
use crate::error::Result;
use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::hdl::lower::{elaborated, lower};
use crate::import::hdl::tool::Tool;
use crate::import::hdl::workspace::Workspace;
use crate::import::reader::Reader;
use crate::netlist::Netlist;

/// The vendors' arithmetic packages and their leniency, and any text in comments.
const FLAGS: [&str; 4] = ["-fsynopsys", "-fexplicit", "-frelaxed", "--mb-comments"];

/// GHDL's words for a matching operator of which neither side is a constant.
const PLAIN_MATCH: &str = "is constant, handled like";

pub(in crate::import::hdl) fn read(
    workspace: &Workspace,
    reader: &Reader,
    warnings: &mut Vec<Fault>,
) -> Result<Netlist> {
    let mut text = Text::new(workspace);
    let mut unmended = Vec::new();
    text.insert(constants::insertions(&text, &mut unmended));
    text.insert(operators::insertions(&text));
    let synthesis = synthesise(workspace, reader, &text, warnings)?;
    let mended =
        mend(synthesis, unmended, &text, workspace, warnings).map_err(|it| workspace.error(it))?;
    let file = workspace.write("ghdl.v", &mended)?;
    let flags = ["-q", "-f", "verilog -noblackbox -formal", "-p"];
    let elaborated = elaborated(|script| {
        workspace.attempt(Tool::Yosys, |yosys| yosys.args(flags).arg(script).arg(&file))
    })?
    .map_err(|fault| workspace.error(fault))?;
    warnings.extend(elaborated.warnings);
    let netlist = lower(workspace, reader, Tool::Yosys, &elaborated.output, warnings)?
        .netlist
        .map_err(|mut fault| {
            if fault.message.starts_with("combinational loop") {
                fault.message += " (a latch is one: is a signal left unassigned in some branch?)";
            }
            workspace.error(fault)
        })?;
    // Such a match is an equality, unless a signal carries a `-`.
    let has_unknowns = netlist.undefined_nets().next().is_some();
    warnings.retain(|warning| has_unknowns || !warning.message.contains(PLAIN_MATCH));
    Ok(netlist)
}

/// One netlist in three of GHDL's forms.
struct Synthesis {
    modules: Vec<Vec<Statement>>,
    vhdl: String,
    /// Empty unless it is needed.
    gates: String,
}

fn synthesise(
    workspace: &Workspace,
    reader: &Reader,
    text: &Text,
    warnings: &mut Vec<Fault>,
) -> Result<Synthesis> {
    let files = workspace.copies("vhd", |source| text.copy(source))?;
    let mut library = OsString::from("--workdir=");
    library.push(std::path::absolute(workspace.folder())?);
    let into = |library: &str| OsString::from(format!("--work={library}"));
    let placed = workspace.libraries().zip(files).flat_map(|(it, file)| [into(it), file.into()]);
    let files: Vec<OsString> = placed.chain([into(workspace.main_library())]).collect();
    let mut search_path = OsString::from("-P");
    search_path.push(std::path::absolute(workspace.folder())?);
    let analyses = |standard: &&str| {
        let flags = ["-a", standard];
        files.chunks_exact(2).all(|file| {
            let run = workspace.run(Tool::Ghdl, |ghdl| {
                ghdl.args(flags).args(FLAGS).args([&library, &search_path]).args(file)
            });
            run.is_ok()
        })
    };
    let standard = ["--std=08", "--std=93c"].into_iter().find(analyses).unwrap_or("--std=08");
    let write = |form: &str, formal: &[&str]| {
        workspace.run(Tool::Ghdl, |ghdl| {
            ghdl.args(["--synth", standard, form]).args(formal).args(FLAGS).arg(&library);
            ghdl.args(reader.parameters.iter().map(|(name, value)| format!("-g{name}={value}")));
            ghdl.args(&files).arg("-e").args(&reader.top)
        })
    };
    let mut formal = if text.has_psl_comments() { &["-fpsl"][..] } else { &[] };
    let verilog = write("--out=verilog", formal).or_else(|error| {
        formal = &["--no-formal"];
        let mut printed = write("--out=verilog", formal)?;
        let cause = error.to_string();
        let message = format!(
            "GHDL cannot synthesise the assertions, so they are not part of the claim ({})",
            cause.lines().next().unwrap_or_default()
        );
        printed.warnings.push(Fault::new(Spot::NOWHERE, message));
        Result::<_>::Ok(printed)
    })?;
    warnings
        .extend(verilog.warnings.into_iter().filter(|it| !it.message.contains(constants::ALWAYS)));
    let modules = statements::modules(&verilog.output);
    let narrows = modules.iter().flatten().any(|statement| operators::narrows(statement, text));
    let gates = if narrows { write("--out=raw", formal)?.output } else { String::new() };
    Ok(Synthesis { modules, vhdl: write("--out=raw-vhdl", formal)?.output, gates })
}

/// Verilog that means what the VHDL does.
fn mend(
    Synthesis { mut modules, vhdl, gates }: Synthesis,
    unmended: Vec<Fault>,
    text: &Text,
    workspace: &Workspace,
    warnings: &mut Vec<Fault>,
) -> Parsed<String> {
    refuse_misreadings(text, warnings)?;
    let names = modules.iter().filter_map(|module| module.first()?.line(0).split(' ').nth(1));
    let names: Vec<String> = names.map(|name| format!("{name}_").to_lowercase()).collect();
    // GHDL adds the generics to the name of an entity.
    let is_in_use = |unit: &&Unit| {
        let stem = unit.entity.map(|entity| format!("{entity}_").to_lowercase());
        let is_instance = |name: &String, stem: &str| {
            name.strip_prefix(stem).is_some_and(|rest| {
                rest.split('_').all(|it| it.bytes().all(|c| c.is_ascii_hexdigit()))
            })
        };
        stem.is_some_and(|stem| names.iter().any(|name| is_instance(name, &stem)))
    };
    let units = text.units();
    let in_use: Vec<&Unit> = units.iter().filter(is_in_use).collect();
    let is_idle = |spot| {
        units.iter().any(|unit| unit.entity.is_some() && !is_in_use(&unit) && unit.holds(spot))
    };
    if let Some(fault) = unmended.into_iter().find(|fault| !is_idle(fault.spot)) {
        return Err(fault);
    }
    warnings.extend(processes::incomplete_lists(&in_use));
    warnings.extend(text.unseen(&in_use));
    for module in &mut modules {
        latches::refuse(module, text)?;
        assertions::translate(module, text, warnings);
        operators::mend(module, text, &gates);
        selects::guard(module, text);
        memories::mend(module, text)?;
    }
    // GHDL also writes `Z` for 'W', and for a bit that is never assigned.
    let is_z = |token: &&str| token.starts_with(['\'', '"']) && token.contains('Z');
    if !text.code.iter().flatten().any(is_z) {
        let lines = modules.iter_mut().flatten().flat_map(|statement| &mut statement.lines);
        lines
            .filter(|line| !line.contains("(* "))
            .for_each(|line| *line = floating_as_unknown(line));
    }
    repair(&modules.concat(), &vhdl)
        .map_err(|(place, problem)| Fault::new(workspace.locate(&place), problem))
}

/// The line with `X` for each `Z` in a literal. A port's name may hold one too.
fn floating_as_unknown(line: &str) -> String {
    let mut is_in_literal = false;
    let mend = |c: char| {
        is_in_literal = matches!(c, '\'' | '"') || is_in_literal && c.is_ascii_alphanumeric();
        if is_in_literal && c == 'Z' { 'X' } else { c }
    };
    line.chars().map(mend).collect()
}

/// What GHDL makes another circuit of, with a mere warning.
fn refuse_misreadings(text: &Text, warnings: &[Fault]) -> Parsed {
    for warning in warnings {
        let advice = if warning.message.contains("choice with") && text.has_pair("case select", "?")
        {
            ", so this `case?` cannot be read: use `if` with `std_match` or `?=`"
        } else if warning.message.contains("is not bound") {
            ": add the file of its entity with --with"
        } else {
            continue;
        };
        return Err(Fault::new(warning.spot, format!("{}{advice}", warning.message)));
    }
    Ok(())
}
