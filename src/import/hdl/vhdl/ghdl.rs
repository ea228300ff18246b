//! VHDL to a netlist by GHDL's synthesis, and on to gates through Verilog.

use super::memories::GAPS;
use super::synthesis::{self, Ghdl, Release};
use super::text::{Text, Unit};
use super::verilog::STRAY_EDGE;
use super::verilog::Verilog;
use super::{constants, dump, generics, operators, overloads, processes, stand_ins, verilog, wide};
use crate::error::Result;
use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::hdl::lower::{elaborated, lower};
use crate::import::hdl::tool::Tool;
use crate::import::hdl::workspace::Workspace;
use crate::import::reader::Reader;
use crate::netlist::Netlist;

/// GHDL's words for a matching operator of which neither side is a constant.
const PLAIN_MATCH: &str = "is constant, handled like";

pub(in crate::import::hdl) fn read(
    workspace: &Workspace,
    reader: &Reader,
    warnings: &mut Vec<Fault>,
) -> Result<Netlist> {
    let verilog = as_verilog(workspace, reader, warnings)?;
    verilog.images.iter().try_for_each(|(name, text)| workspace.write(name, text).map(drop))?;
    let file = workspace.write("ghdl.v", &verilog.text)?;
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

/// Verilog that means what the VHDL does.
fn as_verilog(
    workspace: &Workspace,
    reader: &Reader,
    warnings: &mut Vec<Fault>,
) -> Result<Verilog> {
    let (release, mut text) = (synthesis::release(workspace)?, Text::new(workspace));
    let mut unmended = Vec::new();
    if release < (3, 0) {
        text.insert(constants::insertions(&text, &mut unmended));
    }
    text.insert(operators::insertions(&text));
    text.insert(overloads::insertions(&text));
    text.insert(processes::implied_edges(&text));
    let edits = generics::edits(&text, reader).map_err(|it| workspace.error(it))?;
    text.removals = edits.removals;
    text.insert(edits.insertions);
    // GHDL may make a wrong memory, or half of one, where it makes the right flip-flops.
    let (mut unhandled, mut wrong_memory) = (None::<Fault>, None);
    let fault = loop {
        let mut ghdl = Ghdl::new(workspace, &text, unhandled.is_some())?;
        ghdl.finds_memories = wrong_memory.is_none();
        let mut dump = match ghdl.synthesise(reader.top.as_deref())? {
            Ok(_) if edits.are_lacking => {
                break Fault::new(Spot::NOWHERE, "name the entity for --param with --top");
            }
            Ok(dump) => dump,
            Err(fault) if stand_ins::call(&mut text, &fault) => {
                unhandled = Some(fault);
                continue;
            }
            Err(fault) => {
                // An assertion that has failed is a reason to stop.
                let is_stated = fault.message.contains("(assert");
                let unread =
                    if is_stated { Vec::new() } else { processes::remove_checkers(&mut text) };
                if unread.is_empty() {
                    // Where no stand-in fits a call, the first refusal is the one to tell.
                    let fault = unhandled.take_if(|it| it.spot == fault.spot).unwrap_or(fault);
                    break synthesis::explained(fault, &text, release, &edits.settings);
                }
                warnings.extend(unread);
                continue;
            }
        };
        match translate(&dump.output, &unmended, &text, release, &mut dump.warnings) {
            Ok(verilog) => {
                warnings.extend(dump.warnings);
                return Ok(verilog);
            }
            Err(fault)
                if wrong_memory.is_none() && [STRAY_EDGE, GAPS].contains(&&*fault.message) =>
            {
                wrong_memory = Some(fault);
            }
            Err(fault) => break fault,
        }
    };
    Err(workspace.error(processes::blame_wait(&text, wrong_memory.unwrap_or(fault))))
}

fn translate(
    dump: &str,
    unmended: &[Fault],
    text: &Text,
    release: Release,
    warnings: &mut Vec<Fault>,
) -> Parsed<Verilog> {
    let modules = dump::modules(dump);
    // GHDL also warns of a component in a branch that it does not elaborate.
    if modules.as_ref().is_ok_and(|all| all.iter().all(|it| it.boundary.is_some())) {
        let signs = ["is not bound", "(in default configuration"];
        warnings.retain(|warning| !signs.iter().any(|it| warning.message.contains(it)));
    }
    refuse_misreadings(text, warnings)?;
    let modules = modules?;
    let entities = modules.iter().filter_map(|it| text.at(it.boundary.as_ref()?.place).first());
    let entities: Vec<&str> = entities.copied().collect();
    let is_in_use = |unit: &&Unit| {
        unit.entity.is_some_and(|own| entities.iter().any(|it| it.eq_ignore_ascii_case(own)))
    };
    let units = text.units();
    let in_use: Vec<&Unit> = units.iter().filter(is_in_use).collect();
    let is_idle = |spot| {
        units.iter().any(|unit| unit.entity.is_some() && !is_in_use(&unit) && unit.holds(spot))
    };
    if let Some(fault) = unmended.iter().find(|fault| !is_idle(fault.spot)) {
        return Err(Fault::new(fault.spot, &fault.message));
    }
    if release < (3, 0) {
        warnings.extend(wide::check(&modules, text)?);
    }
    warnings.extend(processes::incomplete_lists(&in_use));
    warnings.extend(text.unseen(&in_use));
    overloads::check_bypasses(text, warnings)?;
    verilog::write(&modules, text, release, warnings)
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
