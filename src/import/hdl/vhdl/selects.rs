//! Selects by an index that is out of range, which GHDL's synthesis gives some element's value.
//!
//! GHDL builds a select as a tree of multiplexers, all with the place of the index's bracket and
//! all steered by pieces of one index net. The tree has a leaf for each element, so an index from
//! that count on is out of range. So is one that loses high bits on its way to a vector which is
//! numbered down to 0.

use rustc_hash::{FxHashMap, FxHashSet};

use super::statements::Statement;
use super::text::Text;

/// A multiplexer in a select's tree.
struct Branch<'a> {
    statement: usize,
    output: &'a str,
    inputs: Vec<&'a str>,
}

pub(super) fn guard(module: &mut [Statement], text: &Text) {
    let assigned = |it: &'_ Statement| it.assignment().map(|(target, ..)| target.to_owned());
    let drivers: FxHashMap<String, usize> =
        (0..module.len()).filter_map(|at| Some((assigned(&module[at])?, at))).collect();
    let declared: FxHashMap<&str, &str> =
        module.iter().flat_map(|it| &it.lines).filter_map(|it| declaration(it)).collect();
    let value_of = |net: &str| module[*drivers.get(net)?].assignment();
    let mut trees: FxHashMap<(&str, &str), Vec<Branch>> = FxHashMap::default();
    for (number, statement) in module.iter().enumerate() {
        if let Some((select, branch)) = multiplexer(number, statement)
            && text.at(&statement.place).first() == Some(&"(")
        {
            let piece =
                value_of(select).filter(|it| it.2.is_empty()).and_then(|it| it.1.split_once('['));
            trees
                .entry((&statement.place, piece.map_or(select, |it| it.0)))
                .or_default()
                .push(branch);
        }
    }
    let mut guards = Vec::new();
    for ((place, index), branches) in &trees {
        let by_output: FxHashMap<&str, &Branch> =
            branches.iter().map(|it| (it.output, it)).collect();
        let inner: FxHashSet<&str> =
            branches.iter().flat_map(|it| it.inputs.iter().copied()).collect();
        let lost =
            value_of(index).filter(|it| it.2 == "trunc" && module[drivers[*index]].place == *place);
        let whole = lost.and_then(|it| it.1.split_once('[')).map_or(*index, |it| it.0);
        for root in branches.iter().filter(|it| !inner.contains(it.output)) {
            let (mut leaves, mut pending) = (0, vec![root.output]);
            while let Some(net) = pending.pop() {
                match by_output.get(net) {
                    Some(branch) => pending.extend(&branch.inputs),
                    None => leaves += 1,
                }
            }
            let range = declared.get(root.output).copied().unwrap_or_default();
            if whole != *index || !usize::is_power_of_two(leaves) {
                guards.push((
                    root.statement,
                    root.output.to_owned(),
                    range.to_owned(),
                    format!("{whole} < {leaves}"),
                ));
            }
        }
    }
    guards.sort();
    for (number, output, range, is_in_range) in guards {
        // The tree drives a new net, and the old one is declared as the tree's kind of driver needs.
        let (tree, raw) = (&mut module[number], format!("{output}_any"));
        let is_process = tree.assignment().is_none();
        tree.lines
            .iter_mut()
            .for_each(|line| *line = line.replace(&format!(" {output} "), &format!(" {raw} ")));
        let (kind, opening) =
            if is_process { ("reg", vec!["always @*".to_owned()]) } else { ("wire", Vec::new()) };
        tree.lines.insert(0, format!("{kind} {range} {raw};"));
        let assign = if is_process { "" } else { "assign " };
        tree.lines.extend(
            opening.into_iter().chain([format!("{assign}{output} = {is_in_range} ? {raw} : 'bx;")]),
        );
    }
}

/// The name and the range in a line such as `wire [3:0] n5_o;`.
fn declaration(line: &str) -> Option<(&str, &str)> {
    let rest =
        line.strip_prefix("wire ").or_else(|| line.strip_prefix("reg "))?.strip_suffix(';')?;
    Some(rest.rsplit_once(' ').map_or((rest, ""), |(range, name)| (name, range)))
}

/// The net that steers a multiplexer, and the multiplexer.
fn multiplexer(number: usize, statement: &Statement) -> Option<(&str, Branch<'_>)> {
    if let Some((output, value, _)) = statement.assignment() {
        let (select, (high, low)) =
            value.split_once(" ? ").and_then(|(it, rest)| Some((it, rest.split_once(" : ")?)))?;
        return Some((select, Branch { statement: number, output, inputs: vec![low, high] }));
    }
    let select = statement.line(1).strip_prefix("case (")?.strip_suffix(')')?;
    let arms = statement
        .lines
        .iter()
        .filter_map(|it| it.split_once(": ")?.1.strip_suffix(';')?.split_once(" <= "));
    let (outputs, inputs): (Vec<&str>, Vec<&str>) = arms.unzip();
    statement
        .line(2)
        .starts_with("2'b00:")
        .then(|| (select, Branch { statement: number, output: outputs[0], inputs }))
}
