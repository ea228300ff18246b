//! Giving an index back the sign and the high bits that Yosys has cut from it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Additions;
use crate::import::hdl::rtlil::{Statement, sides};

const CUT: &str = "Yosys cuts the index of an array here, and it cannot be restored: assign the \
    index to a variable first";

/// For a write to `v[i -: 3]` Yosys works out the lowest bit in 32 unsigned bits, and then widens
/// that with a 0, so that a part which hangs over the low end is not written at all.
pub(super) fn keep_index_sign(subtraction: &mut Statement) {
    if !subtraction.inner.iter().any(|it| it.line == "parameter \\A_WIDTH 33") {
        return;
    }
    for pin in &mut subtraction.inner {
        let index =
            pin.line.strip_prefix("connect \\A { 1'0 ").and_then(|it| it.strip_suffix(" }"));
        if let Some(index) = index.filter(|it| it.contains("$sub$") && !it.contains(' ')) {
            pin.line = format!("connect \\A {{ {index} [31] {index} }}").into();
        }
    }
}

/// A current Yosys has the same fault where it negates the lowest bit to make a `$shift` of it.
pub(super) fn keep_shift_signs(module: &mut Statement) {
    let shifts = module.inner.iter().filter(|it| it.word(1) == "$shift");
    let amounts: FxHashSet<String> = shifts.map(|it| it.setting("\\B").to_owned()).collect();
    let negations = module.inner.iter_mut().filter(|it| it.word(1) == "$neg");
    negations.filter(|it| amounts.contains(it.setting("\\Y"))).for_each(keep_index_sign);
}

/// The output of a cell, as an index.
#[derive(Clone, Copy, Default)]
struct Index {
    /// Above this many bits it is only extended.
    width: usize,
    is_signed: bool,
    /// The first address of its array.
    first: usize,
}

/// Settles the test of sign in each index that `verilog::indices` has marked. Returns the output
/// of every cell.
fn settle_signs(module: &mut Statement) -> FxHashMap<String, Index> {
    let marked = |test: &Statement| {
        let mark = |it: &&str| Some(it.strip_prefix("attribute \\graysmith_index ")?.parse());
        let first = test.attributes.iter().find_map(mark)?.unwrap_or(0);
        let is_signed = test.setting("\\A_SIGNED") == "1";
        Some((test.setting("\\Y").to_owned(), Index { width: 0, is_signed, first }))
    };
    let tests: FxHashMap<String, Index> = module.inner.iter().filter_map(marked).collect();
    let mut outputs = FxHashMap::default();
    for cell in module.inner.iter_mut().filter(|it| it.word(0) == "cell" && !tests.is_empty()) {
        let width = cell.setting("\\WIDTH").parse().or(cell.setting("\\Y_WIDTH").parse());
        let (width, output): (usize, _) = (width.unwrap_or(0), cell.setting("\\Y").to_owned());
        let Some(&index) = tests.get(cell.setting("\\S")) else {
            outputs.insert(output, Index { width, ..Index::default() });
            continue;
        };
        outputs.insert(output, Index { width: width.saturating_sub(32), ..index });
        for pin in cell.inner.iter_mut().filter(|it| it.word(1) == "\\S") {
            pin.line = format!("connect \\S 1'{}", u8::from(index.is_signed)).into();
        }
    }
    outputs
}

/// Yosys chooses among the registers of an array with a `switch` on the low bits of the index.
pub(super) fn widen_addresses(module: &mut Statement, added: &mut Additions) {
    let outputs = settle_signs(module);
    // By a `switch`'s signal: the signal to take instead, the bits that adds, and the first address.
    let mut wider = FxHashMap::default();
    let mut refused = FxHashMap::default();
    let mut pending: Vec<(&Statement, &str)> = vec![(module, "")];
    while let Some((statement, outer)) = pending.pop() {
        let source = statement.source().filter(|it| !it.ends_with(":0.0-0.0")).unwrap_or(outer);
        pending.extend(statement.inner.iter().map(|it| (it, source)));
        let target = statement.word(1);
        let is_address = target.contains("$mem2reg_") && target.contains("_ADDR");
        if !is_address || !matches!(statement.word(0), "assign" | "connect") {
            continue;
        }
        let value = sides(statement.rest(1)).1;
        if !value.contains(['\\', '$']) || value.contains("_ADDR") {
            continue;
        }
        let cut = value.split_once(" [").and_then(|(whole, bits)| {
            let top =
                bits.strip_suffix(":0]").or(bits.strip_suffix(']').filter(|&it| it == "0"))?;
            Some((whole, top.parse::<usize>().ok()? + 1, *outputs.get(whole)?))
        });
        let Some((whole, kept, Index { width, is_signed, first })) = cut else {
            let (target, _) = sides(statement.rest(1));
            let address = added.refusal(added.widths.of(target), CUT, source);
            let line = format!("{} {target} {address}", statement.word(0));
            refused.insert(statement.line.to_string(), line);
            continue;
        };
        let width = width.max(kept + usize::from(is_signed));
        let signal = (format!("{whole} [{}:0]", width - 1), width - kept, first);
        wider.extend([target, value].map(|it| (it.to_owned(), signal.clone())));
    }
    let mut pending = vec![module];
    while let Some(statement) = pending.pop() {
        if let Some(line) = refused.get(&*statement.line) {
            statement.line = line.clone().into();
        }
        if statement.word(0) == "switch"
            && let Some((signal, more, first)) = wider.get(statement.rest(1))
        {
            statement.line = format!("switch {signal}").into();
            statement.inner.retain(|case| {
                let digits = case.rest(1).split_once('\'').map_or("", |(_, digits)| digits);
                usize::from_str_radix(digits, 2).ok().is_none_or(|address| address >= *first)
            });
            for case in &mut statement.inner {
                if let Some((width, digits)) = case.rest(1).split_once('\'') {
                    let width = width.parse().unwrap_or(0) + more;
                    case.line = format!("case {width}'{digits:0>width$}").into();
                }
            }
        }
        pending.extend(&mut statement.inner);
    }
}
