//! Finding the top module, and the modules under it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::module::{self, Locate};
use super::schema::{Bit, Module, Modules};
use crate::import::draft::Draft;
use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::finish::{Undriven, finish};
use crate::import::hierarchy::{find_top, flatten, only_root};
use crate::import::limits::MODULES;
use crate::netlist::Netlist;

pub(in crate::import) fn netlist(
    modules: Modules,
    top: Option<&str>,
    locate: Locate,
    warnings: &mut Vec<Fault>,
) -> Parsed<Netlist> {
    finish(flat_draft(modules, top, locate, warnings)?, Undriven::Unknown, warnings)
}

pub(in crate::import) fn flat_draft(
    modules: Modules,
    top: Option<&str>,
    locate: Locate,
    warnings: &mut Vec<Fault>,
) -> Parsed<Draft> {
    MODULES.check(modules.0.len(), Spot::NOWHERE)?;
    let names: Vec<&str> = modules.0.iter().map(|(name, _)| &**name).collect();
    let top = find_top(&names, top.map_or_else(|| default_top(&modules), Ok)?)?;
    // Only the modules in use are read: a vendor's library holds much that is not modelled.
    let mut unread: FxHashMap<&str, usize> = names.iter().copied().zip(0..).collect();
    unread.remove(names[top]);
    let (mut pending, mut drafts) = (vec![top], Vec::new());
    while let Some(place) = pending.pop() {
        let draft = module::draft(names[place], &modules.0[place].1, locate, warnings)?;
        pending.extend(draft.instances.iter().filter_map(|it| unread.remove(it.module.as_str())));
        drafts.push(draft);
    }
    drop(modules);
    flatten(drafts, 0)
}

/// The module that Yosys has marked, or else the one that no other uses.
fn default_top<'a>(modules: &'a Modules) -> Parsed<&'a str> {
    let those = |chosen: &dyn Fn(&str, &Module) -> bool| -> Vec<&str> {
        let found = modules.0.iter().filter(|(name, module)| chosen(name, module));
        found.map(|(name, _)| &**name).collect()
    };
    if let [marked] = those(&|_, module| module.attributes.top.0)[..] {
        return Ok(marked);
    }
    let cells = modules.0.iter().flat_map(|(_, module)| &module.cells.0);
    let used: FxHashSet<&str> = cells.map(|(_, cell)| &*cell.kind).collect();
    only_root(&those(&|name, module| !used.contains(name) && !module.is_library_cell()))
}

/// The `src` attribute of each of the user's flip-flops that loads a signal with no clock edge.
pub(in crate::import) fn asynchronous_loads<'a>(modules: &'a Modules) -> Vec<&'a str> {
    let mut loads = Vec::new();
    for (_, module) in &modules.0 {
        let wires = module
            .netnames
            .0
            .iter()
            .filter(|(name, _)| name.contains("$formal$") && name.ends_with("_CHECK"));
        let samples: FxHashSet<&Bit> = wires.flat_map(|(_, wire)| &wire.bits.0).collect();
        for (_, cell) in module.cells.0.iter().filter(|(_, it)| it.kind.starts_with("$_ALDFF")) {
            if matches!((cell.pin("AD"), cell.pin("Q")), ([value @ Bit::Signal(_)], [q]) if value != q && !samples.contains(q))
            {
                loads.push(&*cell.attributes.src);
            }
        }
    }
    loads
}

/// Where to report two drivers of the wire of this name: its `src` attribute. There is nothing to
/// report for a loop variable, which many processes may share.
pub(in crate::import) fn conflict_site<'a>(modules: &'a Modules, wire: &str) -> Option<&'a str> {
    let mut wires = modules.0.iter().flat_map(|(_, module)| &module.netnames.0);
    match wires.find(|(name, _)| &**name == wire) {
        Some((_, wire)) if wire.is_loop_variable() => None,
        found => Some(found.map_or("", |(_, wire)| &*wire.attributes.src)),
    }
}
