//! Variables that several blocks assign and nothing live reads, such as a shared loop index.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Remark;
use crate::import::hdl::rtlil::{Statement, sides};

/// Gives each driver of such a variable, other than the first, a wire of its own.
pub(super) fn separate<'a>(module: &mut Statement<'a>) -> Result<(), Remark<'a>> {
    let mut drivers: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
    for (place, statement) in module.inner.iter().enumerate() {
        for wire in driven(statement).into_iter().flat_map(wires) {
            let places = drivers.entry(wire).or_default();
            places.extend((places.last() != Some(&place)).then_some(place));
        }
    }
    drivers.retain(|_, places| places.len() > 1);
    if drivers.is_empty() {
        return Ok(());
    }
    let (live, mut copies) = (live(module), Vec::new());
    // Loops leave constants in their index, and Yosys sees no conflict between those.
    let is_integer =
        |it: &&Statement| it.width() == 32 && it.line.split(' ').any(|word| word == "signed");
    for wire in module.all("wire").filter(is_integer).filter(|it| live.contains(it.name())) {
        let blocks = module.all("process").filter(|it| driven(it).contains(&wire.name()));
        if blocks.count() > 1 {
            let problem = "this integer has two drivers, and is read outside their loops";
            return Err((wire.source().unwrap_or_default(), problem));
        }
    }
    for wire in module.all("wire").filter(|it| !live.contains(it.name())) {
        let others = drivers.get(wire.name()).into_iter().flatten().skip(1);
        copies.extend(others.map(|&place| (place, wire.name().to_owned(), wire.width())));
    }
    let mut declarations = Vec::new();
    for (number, (place, name, width)) in copies.into_iter().enumerate() {
        let copy = format!("$graysmith$scratch${number}");
        rename(&mut module.inner[place], &name, &copy);
        declarations.push(Statement::new(format!("wire width {width} {copy}")));
    }
    module.inner.splice(0..0, declarations);
    Ok(())
}

fn wires(signal: &str) -> impl Iterator<Item = &str> {
    signal.split(' ').filter(|word| word.starts_with(['\\', '$']))
}

/// The signals that a statement of a module is known to drive.
fn driven<'a>(statement: &'a Statement) -> Vec<&'a str> {
    match statement.word(0) {
        "connect" => vec![sides(statement.rest(1)).0],
        // An instance of a module with parameters also has a type that starts with `$`.
        "cell" if statement.word(1).starts_with('$') && !statement.word(1).contains('\\') => {
            ["\\Y", "\\Q"]
                .map(|pin| statement.setting(pin))
                .into_iter()
                .filter(|it| !it.is_empty())
                .collect()
        }
        "process" => {
            let updates = statement.all("sync").flat_map(|it| it.all("update"));
            updates.map(|it| sides(it.rest(1)).0).collect()
        }
        _ => Vec::new(),
    }
}

/// The wires that a port, an instance, a memory, an assertion or something kept may depend on.
fn live<'a>(module: &'a Statement) -> FxHashSet<&'a str> {
    let (mut sources, mut pending) = (FxHashMap::<&str, Vec<&str>>::default(), Vec::new());
    // Each statement comes with the signals that decide whether it acts.
    let mut statements: Vec<_> = module.inner.iter().map(|it| (it, Vec::new())).collect();
    while let Some((statement, mut signals)) = statements.pop() {
        let targets = match statement.word(0) {
            "wire" => {
                let is_port =
                    ["input", "output", "inout"].iter().any(|it| statement.option(it).is_some());
                pending.extend(
                    (is_port || statement.has_attribute("\\keep")).then(|| statement.name()),
                );
                continue;
            }
            "process" | "switch" | "case" | "sync" => {
                // An earlier item of a `switch` can take the turn of a later one.
                signals.push(statement.rest(1));
                signals.extend(
                    statement
                        .all("case")
                        .map(|it| it.rest(1))
                        .filter(|it| wires(it).next().is_some()),
                );
                statements.extend(statement.inner.iter().map(|it| (it, signals.clone())));
                continue;
            }
            "cell" => {
                signals.extend(statement.all("connect").map(|it| it.rest(2)));
                if statement.has_attribute("\\keep") { Vec::new() } else { driven(statement) }
            }
            "connect" | "assign" | "update" => {
                let (target, value) = sides(statement.rest(1));
                signals.push(value);
                vec![target]
            }
            "memwr" => {
                signals.push(statement.rest(2));
                Vec::new()
            }
            _ => continue,
        };
        if targets.is_empty() {
            pending.extend(signals.iter().copied().flat_map(wires));
        }
        for target in targets.into_iter().flat_map(wires) {
            sources.entry(target).or_default().extend(&signals);
        }
    }
    let mut live = FxHashSet::default();
    while let Some(wire) = pending.pop() {
        live.insert(wire);
        pending.extend(sources.remove(wire).into_iter().flatten().flat_map(wires));
    }
    live
}

fn rename(driver: &mut Statement, old: &str, new: &str) {
    // A cell's lines name a pin before their signal.
    let start = if driver.word(0) == "cell" { 2 } else { 1 };
    let mut pending = vec![driver];
    while let Some(statement) = pending.pop() {
        if statement.line.contains(old) {
            let words = statement.line.split(' ').enumerate();
            let words = words.map(|(at, word)| if at >= start && word == old { new } else { word });
            statement.line = words.collect::<Vec<_>>().join(" ").into();
        }
        pending.extend(&mut statement.inner);
    }
}
