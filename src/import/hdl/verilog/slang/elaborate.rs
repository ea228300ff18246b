//! From the copies to a netlist, in as many runs of the front end as that takes.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::arrays::{self, Memories};
use super::diagnostics::Diagnostic;
use super::run::{Output, Refusable, Yosys};
use super::syntax::{self, Facts};
use super::{mend, options};
use crate::error::Result;
use crate::import::fault::{Fault, Spot};
use crate::import::hdl::lower::{Lowered, lower};
use crate::import::hdl::messages::LATCH_HINT;
use crate::import::hdl::rtlil;
use crate::import::hdl::tokens;
use crate::import::hdl::verilog::modules::{self, Declared};
use crate::import::hdl::verilog::{processes, tree, unseen};
use crate::import::hdl::workspace::Workspace;
use crate::import::reader::Reader;
use crate::netlist::Netlist;

/// Every assertion is then warned of as unread.
const NO_ASSERTIONS: &str = "--ignore-assertions";

const ALL_UNREAD: &str = "slang cannot read this, so no assertion is part of the claim";

const WAIT: &str = "this block waits for an event in its midst, which is not read: begin it with \
    `always @(...)`, and wait nowhere else";

const REFERENCE: &str = "a `ref` argument is not read, since Yosys does not connect it: use \
    `input` and `output`";

pub(in crate::import::hdl::verilog) enum Outcome {
    Read(Box<Design>),
    /// The source breaks a rule of the language.
    Wrong(Fault),
    /// The source may be right.
    Unsupported(Fault),
    /// No Yosys has the front end.
    Absent,
}

pub(in crate::import::hdl::verilog) struct Design {
    yosys: Yosys,
    top: String,
    output: Output,
    facts: Facts,
    warnings: Vec<Fault>,
}

pub(in crate::import::hdl::verilog) fn elaborate(
    workspace: &Workspace,
    reader: &Reader,
    files: &[PathBuf],
) -> Result<Outcome> {
    let declared = modules::declared(workspace.sources.iter().map(|it| &*it.text));
    let top = match reader.top.clone().map_or_else(|| modules::top(&declared, None), Ok) {
        Ok(top) => top,
        Err(fault) => return Ok(Outcome::Wrong(fault)),
    };
    let name = |path: &PathBuf| path.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let files: Vec<String> = files.iter().map(name).collect();
    let mut arguments = [files.clone(), options::set(workspace, reader, &files, &top)?].concat();
    arguments.push(format!("--top '{}'", top.replace('\'', r"'\''")));
    let mut warnings = Vec::from_iter(default_for_assertions(workspace));
    arguments.extend(warnings.first().map(|_| NO_ASSERTIONS.to_owned()));
    let Some((yosys, mut ran)) = Yosys::find(workspace, &arguments)? else {
        return Ok(Outcome::Absent);
    };
    if let Err(errors) = &ran
        && answer(workspace, errors, &mut arguments, &mut warnings)?
    {
        ran = yosys.run(workspace, &arguments)?;
    }
    let output = match ran {
        Ok(output) => output,
        Err(errors) if errors[0].message.contains("not a valid top-level module") => {
            let lacking = options::lacking(workspace, reader, &yosys, &files, &top)?;
            return match lacking.or(modules::top(&declared, Some(&top)).err()) {
                Some(fault) => Err(workspace.error(fault)),
                None => Ok(refusal(workspace, &errors)),
            };
        }
        Err(errors) => return Ok(refusal(workspace, &errors)),
    };
    let Some(facts) = syntax::read(&output.syntax) else {
        let problem = "slang shows its syntax tree in an unknown form";
        return Ok(Outcome::Unsupported(Fault::new(Spot::NOWHERE, problem)));
    };
    options::verify(workspace, reader, &top, &facts).map_err(|fault| workspace.error(fault))?;
    if let Some((module, place)) = &facts.wait {
        return Ok(Outcome::Unsupported(Fault::new(locate(&declared, module, place), WAIT)));
    }
    if let Some(name) = &facts.by_reference {
        let mut code = workspace
            .sources
            .iter()
            .flat_map(|it| tokens::code(&it.text, tokens::Language::Verilog));
        let spot = code.find(|it| it == name).map_or(Spot::NOWHERE, Spot::of);
        return Err(workspace.error(Fault::new(spot, REFERENCE)));
    }
    Ok(match with_right_memories(workspace, &yosys, arguments, output, &facts)? {
        Ok(output) => Outcome::Read(Box::new(Design { yosys, top, output, facts, warnings })),
        Err(errors) => refusal(workspace, &errors),
    })
}

/// The front end reads assertions as if there were no `default clocking` or `default disable`.
fn default_for_assertions(workspace: &Workspace) -> Option<Fault> {
    let modules = modules::declared(workspace.sources.iter().map(|it| &*it.text));
    let mut pairs = modules.iter().flat_map(|it| it.code.windows(2));
    let default = pairs.find(|it| matches!(it, ["default", "clocking" | "disable"]))?;
    Some(Fault::at(default[0], ALL_UNREAD))
}

/// Removes the causes of the errors that it can, and tells whether there were any.
fn answer(
    workspace: &Workspace,
    errors: &[Diagnostic],
    arguments: &mut Vec<String>,
    warnings: &mut Vec<Fault>,
) -> Result<bool> {
    let mut is_changed = false;
    // Each instance of a module repeats its errors.
    let mut seen = FxHashSet::default();
    for error in errors.iter().filter(|it| seen.insert(it.location())) {
        is_changed |= error.answer(workspace)?;
    }
    if let Some(error) = errors.iter().find(|it| it.is_on_assertion()) {
        warnings.push(Fault::new(error.fault(workspace).spot, ALL_UNREAD));
        arguments.push(NO_ASSERTIONS.to_owned());
        is_changed = true;
    }
    Ok(is_changed)
}

fn refusal(workspace: &Workspace, errors: &[Diagnostic]) -> Outcome {
    // Any other error may be the consequence of one in the syntax.
    let syntax = errors.iter().find(|it| it.message.starts_with("expected"));
    let error = syntax.or(errors.iter().find(|it| it.is_failed_check())).unwrap_or(&errors[0]);
    match error.gives_up() && !error.is_failed_check() {
        true => Outcome::Unsupported(error.fault(workspace)),
        false => Outcome::Wrong(error.fault(workspace)),
    }
}

fn with_right_memories(
    workspace: &Workspace,
    yosys: &Yosys,
    mut arguments: Vec<String>,
    first: Output,
    facts: &Facts,
) -> Result<Refusable> {
    let memories = Memories::of(&first.rtlil, &facts.signed_arrays);
    if !memories.has_registers && !memories.has_signed_address {
        return Ok(Ok(first));
    }
    arguments.push(arrays::ONLY_MARKED.to_owned());
    let originals = arrays::mark(workspace, &memories.right)?;
    // A mark is for a whole declaration, in every instance, so it may reach too far.
    let is_right = |it: &Output| !Memories::of(&it.rtlil, &facts.signed_arrays).has_signed_address;
    if let Some(output) = yosys.run(workspace, &arguments)?.ok().filter(is_right) {
        return Ok(Ok(output));
    }
    for (file, text) in originals {
        workspace.write(&file, &text)?;
    }
    if !memories.has_signed_address {
        return Ok(Ok(first));
    }
    let problem = "a memory that an attribute asks for has a signed index, which is not supported";
    let checked =
        |it| if is_right(&it) { Ok(it) } else { Err(vec![Diagnostic::of_yosys(problem)]) };
    Ok(yosys.run(workspace, &arguments)?.and_then(checked))
}

/// Finds a block by the word that opens it and a variable that it assigns, or else its module.
fn locate(declared: &[Declared], module: &str, place: &str) -> Spot {
    let Some(Declared { code, .. }) = declared.iter().find(|it| it.name == module) else {
        return Spot::NOWHERE;
    };
    let (opening, variable) = place.split_once(' ').unwrap_or_default();
    let opens =
        |it: &&&str| it.starts_with("always") || matches!(**it, "initial" | "assign" | "wire");
    let is_assigned = |at: &usize| {
        let sign = tokens::find_outer(code, at + 1, "= <= ; ?").map(|it| code[it]);
        code[*at] == variable && matches!(sign, Some("=" | "<="))
    };
    let assignments = (0..code.len()).filter(|&at| code[at] == variable).filter(is_assigned);
    let mut blocks = assignments.filter_map(|at| code[..at].iter().rfind(opens));
    Spot::of(blocks.find(|&&it| it == opening).unwrap_or(&code[0]))
}

impl Design {
    pub fn lower(
        self,
        workspace: &Workspace,
        reader: &Reader,
        warnings: &mut Vec<Fault>,
    ) -> Result<Netlist> {
        let Self { yosys, top, output, facts, warnings: own } = self;
        let told = output.warnings.iter().filter(|it| it.is_worth_telling());
        warnings.extend(own.into_iter().chain(told.map(|it| it.fault(workspace))));
        let declared = modules::declared(workspace.sources.iter().map(|it| &*it.text));
        let modules: Vec<_> = facts.trees.iter().map(|it| tree::elaborated(it)).collect();
        for module in &modules {
            let placed = |(place, it)| Fault::new(locate(&declared, module.name(), place), it);
            warnings.extend(processes::mismatches(module).into_iter().map(placed));
        }
        let (mut design, mut text) = (rtlil::parse(&output.rtlil), String::new());
        let cells = design.iter().flat_map(|module| module.all("cell"));
        let claims = cells.filter(|it| it.word(1) == "$check").filter_map(|it| it.source());
        warnings.extend(unseen::find(workspace, &modules, claims));
        for module in &mut design {
            mend::mend(module, &facts);
            module.write(&mut text, 0);
        }
        let Lowered { netlist, loads } = lower(workspace, reader, yosys.tool(), &text, warnings)?;
        warnings.extend(loads.iter().map(|source| workspace.fault(source, processes::LOAD)));
        let netlist = netlist.map_err(|mut fault| {
            if fault.message.starts_with("combinational loop") {
                fault.message += LATCH_HINT;
            }
            workspace.error(fault)
        });
        Ok(netlist?.renamed(&top))
    }
}
