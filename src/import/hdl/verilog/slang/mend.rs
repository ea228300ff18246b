//! Mending the front end's RTLIL, where it says less than that of `read_verilog`.

use rustc_hash::FxHashSet;

use super::syntax::Facts;
use crate::import::hdl::rtlil::{Statement, Widths, sides};

pub(super) fn mend(module: &mut Statement, facts: &Facts) {
    number_ports(module, &facts.ports);
    let mut is_dropped = false;
    // The `end` of a cell goes with it.
    module.inner.retain(|it| {
        let ends_dropped = is_dropped;
        is_dropped = fills_undriven(it, &facts.given_unknowns);
        !is_dropped && !ends_dropped
    });
    let registers = module.all("cell").map(|cell| cell.setting("\\Q"));
    let registers = registers.flat_map(|it| it.split(' ')).map(str::to_owned).collect();
    let widths = Widths::new(module);
    for process in module.inner.iter_mut().filter(|it| it.word(0) == "process") {
        complete_cases(process, &registers, &widths);
    }
}

/// The front end numbers them in no order of the source's.
fn number_ports(module: &mut Statement, ports: &[String]) {
    for wire in module.inner.iter_mut().filter(|it| it.word(0) == "wire") {
        let numbered = |kind| Some((kind, wire.option(kind)?));
        if let Some((kind, old)) = ["input", "output", "inout"].into_iter().find_map(numbered) {
            // The signals of an interface are named after its port.
            let own = |name: &str| ports.iter().position(|it| it == name);
            let name = &wire.name()[1..];
            let place = own(name).or_else(|| own(name.split(['.', '[']).next()?));
            let new = format!(" {kind} {} ", place.unwrap_or(ports.len()) + 1);
            wire.line = wire.line.replacen(&format!(" {kind} {old} "), &new, 1).into();
        }
    }
}

/// Whether it drives with `x` what the source leaves undriven, which we would warn of.
fn fills_undriven(cell: &Statement, given_unknowns: &FxHashSet<String>) -> bool {
    let is_filler = |value: &str| {
        value.split_once('\'').is_some_and(|(_, digits)| digits.bytes().all(|it| it == b'x'))
    };
    let is_given =
        |wire: &str| given_unknowns.contains(wire.rsplit(['.', '\\']).next().unwrap_or(""));
    cell.word(1) == "$buf"
        && is_filler(cell.setting("\\A"))
        && !cell.setting("\\Y").split(' ').any(|it| it.starts_with('$') || is_given(it))
}

/// Where no item of a `unique` or `priority` case matches, a variable that is no register and has no
/// value yet becomes `x`. The front end feeds it back to itself.
fn complete_cases(process: &mut Statement, registers: &FxHashSet<String>, widths: &Widths) {
    // Each `switch` assigns to wires of its own, such as `$y$5` for `\y`.
    let mut fed_back = FxHashSet::default();
    let mut pending = vec![&*process];
    while let Some(statement) = pending.pop() {
        pending.extend(&statement.inner);
        let (target, value) = sides(statement.rest(1));
        let variable = value.split(' ').next().unwrap_or_default();
        let rest = variable.strip_prefix('\\').and_then(|it| target.get(1..)?.strip_prefix(it));
        if statement.word(0) == "assign"
            && rest.is_some_and(|it| it.starts_with(['$', '[', '.']))
            && !registers.contains(variable)
        {
            fed_back.insert(target.to_owned());
        }
    }
    let mut pending = vec![process];
    while let Some(statement) = pending.pop() {
        if statement.has_attribute("\\full_case")
            && statement.all("case").all(|it| !it.rest(1).is_empty())
        {
            let mut default = Statement::new("case");
            let mut inside: Vec<&Statement> = statement.inner.iter().collect();
            inside = inside.into_iter().flat_map(|case| case.all("assign")).collect();
            for target in inside.into_iter().filter_map(|it| fed_back.take(it.word(1))) {
                let unknown = format!("assign {target} {}'x", widths.of(&target));
                default.inner.push(Statement::new(unknown));
            }
            statement.inner.push(default);
        }
        pending.extend(&mut statement.inner);
    }
}
