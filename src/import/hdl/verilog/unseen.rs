//! What the source says and Yosys never sees: delays, code for simulators alone, and assertions.

use rustc_hash::{FxHashMap, FxHashSet};

use super::tree::Module;
use crate::import::fault::{Fault, Spot};
use crate::import::hdl::messages::{DELAYED, SIMULATED, UNREAD};
use crate::import::hdl::tokens::{self, Language, is_any, is_comment, is_in_word};
use crate::import::hdl::workspace::Workspace;
use crate::import::yosys::assertion::place_of;

/// After any other word, `#` gives a module its parameters.
const BEFORE_DELAY: &str =
    "assign wire tri begin end else always initial forever and or not nand nor xor xnor buf";

/// `assertions` has the place of each one that was read.
pub(super) fn find<'a>(
    workspace: &Workspace,
    modules: &[Module],
    assertions: impl Iterator<Item = &'a str>,
) -> Vec<Fault> {
    let names: FxHashSet<&str> = modules.iter().map(Module::name).collect();
    // Each instance of a module has its own copy of an assertion.
    let spans: FxHashSet<&str> = assertions.filter_map(|it| it.rsplit('|').next()).collect();
    let mut read_on: FxHashMap<String, usize> = FxHashMap::default();
    for end in spans.into_iter().filter_map(place_of) {
        *read_on.entry(workspace.place_of_assertion(&end)).or_default() += 1;
    }
    let mut faults = Vec::new();
    for source in workspace.sources {
        let mut is_read = |token: &str| {
            let line = source.line_of(Spot::of(token)).unwrap_or_default();
            let left = read_on.get_mut(&format!("{}:{line}", source.path.display()));
            left.filter(|left| **left > 0).map(|left| *left -= 1).is_some()
        };
        let all = tokens::split(&source.text, Language::Verilog);
        for module in all.split(|&token| token == "endmodule") {
            let code: Vec<&str> = module.iter().copied().filter(|it| !is_comment(it)).collect();
            let Some(start) = code.iter().position(|&token| token == "module") else { continue };
            if !code
                .get(start + 1)
                .is_some_and(|name| names.contains(name.trim_start_matches('\\')))
            {
                continue;
            }
            let states = |it: &&[&str]| {
                matches!(it[1], "assert" | "assume")
                    && it[0] != "."
                    && is_any(it[2], "( property final #")
            };
            let mut unread = code[start..].windows(3).filter(states).filter(|it| !is_read(it[1]));
            faults.extend(unread.next().map(|first| match unread.count() {
                0 => Fault::at(first[1], UNREAD),
                more => Fault::at(first[1], format!("{UNREAD}, like {more} more in this module")),
            }));
            faults.extend(first_delay(&code[start..]).map(|it| Fault::at(it, DELAYED)));
            faults.extend(for_simulators(module).into_iter().map(|it| Fault::at(it, SIMULATED)));
        }
    }
    faults
}

/// The delay in `q <= #1 d` is not counted, since it only moves the change off the edge.
fn first_delay<'a>(code: &[&'a str]) -> Option<&'a str> {
    let delays = |pair: &&[&str]| {
        let is_name =
            pair[0].starts_with(|c| is_in_word(c) || c == '\\') && !is_any(pair[0], BEFORE_DELAY);
        pair[1] == "#" && pair[0] != "<=" && !is_name
    };
    // A module's header may import packages before its parameters.
    let body = code.iter().position(|&token| token == "(")?;
    code[body..].windows(2).find(delays).map(|pair| pair[1])
}

/// The start of each region that synthesis skips, or alone reads, and that assigns something.
fn for_simulators<'a>(tokens: &[&'a str]) -> Vec<&'a str> {
    // For each open `ifdef`: its directive, if it tests SYNTHESIS.
    let mut conditions: Vec<Option<&str>> = Vec::new();
    let (mut switched_off, mut depth, mut found) = (None, 0usize, Vec::new());
    for (place, &token) in tokens.iter().enumerate() {
        match token {
            "`ifdef" | "`ifndef" => {
                conditions.push((tokens.get(place + 1) == Some(&"SYNTHESIS")).then_some(token))
            }
            "`endif" => _ = conditions.pop(),
            "(" => depth += 1,
            ")" => depth = depth.saturating_sub(1),
            "=" | "<=" if depth == 0 => {
                found.extend(switched_off.or(conditions.iter().find_map(|&it| it)))
            }
            _ => {
                if let Some(is_on) = tokens::synthesis_switch(token) {
                    switched_off = (!is_on).then_some(token);
                }
            }
        }
    }
    found.dedup_by_key(|token| token.as_ptr());
    found
}
