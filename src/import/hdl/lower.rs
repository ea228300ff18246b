//! Lowering a design to gates with Yosys, without restructuring it.

use serde::Deserialize;

use super::amend::amend;
use super::tool::{Printed, Tool};
use super::workspace::Workspace;
use super::{outputs, rtlil};
use crate::error::Result;
use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::finish::{Undriven, finish};
use crate::import::reader::Reader;
use crate::import::{json, yosys};
use crate::netlist::Netlist;
use crate::text::quoted;

/// The end of the first run. These passes find the asynchronous controls, and choose no value.
const ELABORATION: &str =
    "hierarchy -check -auto-top; proc_clean; proc_prune; proc_init; proc_arst; write_rtlil";

const FLATTENING: &str = "proc -noopt; setattr -set graysmith_register 1 t:$*dff* %co:+[Q]; \
    setattr -mod -unset keep_hierarchy; setattr -unset keep_hierarchy; delete t:$print; \
    flatten; insbuf; check; opt_clean";

/// It runs no ABC and no `opt_merge`, so each register stays as it was written, and a
/// synchroniser keeps its stages. `opt_dff` turns multiplexers into enable and reset pins.
/// `-mux_undef` drops the fillers, and `opt_reduce` gives a memory's bits one write enable.
const LOWERING: &str = "opt_expr -keepdc -mux_undef; opt_clean; memory_collect; \
    opt_reduce t:$mem_v2 %ci*:+$mem_v2[WR_EN]:+$mux,$pmux[A,B,Y]; \
    opt_dff -keepdc; wreduce -keepdc; opt_clean; techmap; opt_expr -keepdc; opt_clean; write_json";

/// The cells that `guards.v` has rules for.
const GUARDED: [&str; 4] = ["cell $shiftx ", "cell $div ", "cell $mod ", "cell $pow "];

/// How Yosys tells of a `z` in the source.
const Z_LITERAL: &str = "limited support for tri-state";

/// How `check` begins to tell of a wire with two drivers, of which Yosys may then keep just one.
const CONFLICT: &str = "multiple conflicting drivers for ";

#[derive(Deserialize)]
struct Design<'a> {
    #[serde(borrow)]
    modules: yosys::Modules<'a>,
}

pub(super) struct Lowered {
    /// A fault here may be the effect of a load, which is then the better thing to report.
    pub netlist: Parsed<Netlist>,
    /// The `src` attributes of the flip-flops that load a signal with no clock edge.
    pub loads: Vec<String>,
}

/// The design as RTLIL. `run` takes the end of a script.
pub(super) fn elaborated(run: impl Fn(&str) -> Result<Parsed<Printed>>) -> Result<Parsed<Printed>> {
    // A current Yosys writes numbers in place of names, and an old one lacks the flag against that.
    match run(ELABORATION)? {
        Ok(printed) if printed.output.lines().take(4).any(|line| line == "metadata") => {
            run(&format!("{ELABORATION} -readable"))
        }
        printed => Ok(printed),
    }
}

/// Takes RTLIL that the same `yosys` has written.
pub(super) fn lower(
    workspace: &Workspace,
    reader: &Reader,
    yosys: Tool,
    rtlil: &str,
    warnings: &mut Vec<Fault>,
) -> Result<Lowered> {
    let is_z = |warning: &mut Fault| warning.message.contains(Z_LITERAL);
    let z_lines: Vec<Spot> = warnings.extract_if(.., is_z).map(|warning| warning.spot).collect();
    let has_z = |source: &str| {
        let last = workspace.locate(&yosys::assertion::place_of(source).unwrap_or_default());
        let first = workspace.locate(source);
        first != Spot::NOWHERE && z_lines.iter().any(|line| (first..=last).contains(line))
    };
    let mut design = rtlil::parse(rtlil);
    if let Some(choose) = &reader.unread_outputs {
        let tops = design.iter_mut().filter(|module| module.has_attribute("\\top"));
        tops.for_each(|top| outputs::cut_off(top, choose));
    }
    let (amended, remarks) =
        amend(design, &has_z).map_err(|(at, it)| workspace.error(workspace.fault(at, it)))?;
    warnings.extend(remarks.into_iter().map(|(at, it)| workspace.fault(at, it)));
    for warning in warnings.iter_mut().filter(|it| it.spot == Spot::NOWHERE) {
        warning.spot =
            workspace.locate(resized_instance(&warning.message, rtlil).unwrap_or_default());
    }
    workspace.write("design.il", &amended)?;
    let mut guarding = "";
    if GUARDED.iter().any(|cell| rtlil.contains(cell)) {
        workspace.write("guards.v", include_str!("guards.v"))?;
        guarding = "techmap -max_iter 1 -map guards.v;";
    }
    let script = format!("{FLATTENING}; {guarding} {LOWERING}");
    let printed = workspace.run(yosys, |yosys| yosys.args(["-q", "-p", &script, "design.il"]))?;
    let Design { modules } =
        json::deserialize(&printed.output).map_err(|it| workspace.error(it))?;
    let (conflicts, others): (Vec<Fault>, _) =
        printed.warnings.into_iter().partition(|it| it.message.contains(CONFLICT));
    warnings.extend(others);
    let conflict = conflicts.iter().find_map(|warning| {
        let bit = warning.message.split_once(CONFLICT)?.1.strip_suffix(':')?;
        let bit = bit.split_once(".\\").map_or(bit, |(_, name)| name);
        let declared = yosys::conflict_site(&modules, bit.split(' ').next()?)?;
        let message = format!("{} has two drivers", quoted(&bit.replace(' ', "")));
        Some(Fault::new(workspace.locate(declared), message))
    });
    let mut loads: Vec<&str> = yosys::asynchronous_loads(&modules);
    loads.dedup();
    let loads = loads.into_iter().map(str::to_owned).collect();
    // Our own account of a conflict is the better one, where the net is still there with its name.
    let is_nameless = |fault: &Fault| {
        let number =
            fault.message.strip_prefix("`n").and_then(|it| it.strip_suffix("` has two drivers"));
        number.is_some_and(|it| it.parse::<u32>().is_ok())
    };
    let netlist = match (netlist(workspace, modules, warnings), conflict) {
        (Err(fault), Some(conflict)) if is_nameless(&fault) => Err(conflict),
        (Ok(_), Some(conflict)) => Err(conflict),
        (netlist, _) => netlist,
    };
    Ok(Lowered { netlist, loads })
}

fn netlist(
    workspace: &Workspace,
    modules: yosys::Modules,
    warnings: &mut Vec<Fault>,
) -> Parsed<Netlist> {
    let mut draft =
        yosys::flat_draft(modules, None, &|_, source| workspace.locate(source), warnings)?;
    outputs::restore_names(&mut draft);
    for property in draft.builder.properties_mut() {
        property.place = workspace.place_of_assertion(&property.place);
    }
    finish(draft, Undriven::Unknown, warnings)
}

/// The attributes of the instance in a warning that a port has another width than its signal.
fn resized_instance<'a>(warning: &str, rtlil: &'a str) -> Option<&'a str> {
    let path = warning.split_once("Resizing cell port ")?.1.split(' ').next()?;
    let name = path.split_once('.')?.1.rsplit_once('.')?.0;
    let declares =
        |line: &str| line.starts_with("  cell ") && line.rsplit(" \\").next() == Some(name);
    let before = rtlil.lines().take(rtlil.lines().position(declares)?);
    before.filter(|line| line.starts_with("  attribute \\src ")).last()
}
