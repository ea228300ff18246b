//! Reading and writing a part of an array that a signal chooses.
//!
//! GHDL's own multiplexers for these take some element for an index that is out of range, and in
//! early releases the wrong one where an inner dimension is no power of two. So it is told to leave the
//! gates whole. Their position is a sum with a term for each dimension.

use std::collections::BTreeMap;

use super::dump::{Gate, Net};
use super::memories::starts_at_zero;
use super::verilog::Writer;
use crate::import::fault::Parsed;

/// More than any design has that Yosys could lower.
const MOST_PARTS: usize = 1 << 22;

struct Dimension {
    index: Net,
    /// The offset in bits for the index 0, and what each step of the index adds.
    first: i64,
    step: i64,
    length: usize,
    /// The condition that the index is in range, unless it always is.
    guard: Option<String>,
}

/// The value of a `$dyn_extract`, which is unknown for an index out of range.
pub(super) fn read(writer: &Writer, gate: &Gate, width: usize) -> Parsed<String> {
    let (array, dimensions) = (writer.net(gate, 0)?, dimensions(writer, gate, 1)?);
    let part =
        |low: Option<usize>| low.map_or(format!("{width}'bx"), |it| writer.bits(array, it, width));
    let mut parts: Vec<String> = offsets(gate, &dimensions, width).into_iter().map(part).collect();
    for dimension in dimensions.iter().rev() {
        let rows = parts.chunks(dimension.length);
        parts = rows.map(|row| choice(writer, dimension.index, row.to_vec())).collect();
    }
    let guards = dimensions.into_iter().filter_map(|it| it.guard);
    Ok(guards.fold(parts.concat(), |value, guard| format!("({guard} ? {value} : {width}'bx)")))
}

/// The value of a `$dyn_insert`, which changes nothing for an index out of range.
pub(super) fn write(writer: &Writer, gate: &Gate) -> Parsed<String> {
    let (array, value) = (writer.net(gate, 0)?, writer.net(gate, 1)?);
    let dimensions = dimensions(writer, gate, 2)?;
    let enable = (gate.kind == "$dyn_insert_en").then(|| writer.input(gate, 3)).transpose()?;
    let guards = dimensions.iter().filter_map(|it| it.guard.clone());
    let mut conditions: Vec<Vec<String>> = vec![guards.chain(enable).collect()];
    for Dimension { index, length, .. } in &dimensions {
        let test = |at| vec![format!("{} == {at}", writer.bits(*index, 0, index.width))];
        let extended =
            |outer: Vec<String>| (0..*length).map(move |at| [outer.clone(), test(at)].concat());
        conditions = conditions.into_iter().flat_map(extended).collect();
    }
    let parts = offsets(gate, &dimensions, value.width).into_iter().zip(conditions);
    let parts: Vec<_> = parts.filter_map(|(low, tests)| Some((low?, tests))).collect();
    // Slices may overlap, so the array is cut wherever one starts or ends.
    let ends = parts.iter().flat_map(|(low, _)| [*low, low + value.width]);
    let mut cuts: Vec<usize> = ends.chain([0, array.width]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    let piece = |it: &[usize]| (it[0], (it[1] - it[0], writer.bits(array, it[0], it[1] - it[0])));
    let mut pieces: BTreeMap<usize, (usize, String)> = cuts.windows(2).map(piece).collect();
    for (low, tests) in parts {
        for (start, (width, piece)) in pieces.range_mut(low..low + value.width) {
            let new = writer.bits(value, start - low, *width);
            *piece = format!("({} ? {new} : {piece})", tests.join(" && "));
        }
    }
    let pieces: Vec<String> = pieces.into_values().rev().map(|(_, piece)| piece).collect();
    Ok(format!("{{{}}}", pieces.join(", ")))
}

/// The leaf that the low bits of an index pick, as a tree of multiplexers.
pub(super) fn choice(writer: &Writer, index: Net, mut leaves: Vec<String>) -> String {
    for bit in 0..index.width {
        let select = writer.bits(index, bit, 1);
        let join = |pair: &[String]| match pair {
            [low, high] => format!("({select} ? {high} : {low})"),
            _ => pair.concat(),
        };
        leaves = leaves.chunks(2).map(join).collect();
    }
    leaves.swap_remove(0)
}

/// The lowest bit of each part that is within the array, with the last dimension counting fastest.
fn offsets(gate: &Gate, dimensions: &[Dimension], width: usize) -> Vec<Option<usize>> {
    let offsets = dimensions.iter().fold(vec![gate.parameter(0) as i64], |outer, it| {
        let row = |low: i64| (0..it.length as i64).map(move |at| low + it.first + at * it.step);
        outer.into_iter().flat_map(row).collect()
    });
    let size = gate.input(0).map_or(0, |it| it.width);
    offsets
        .into_iter()
        .map(|it| usize::try_from(it).ok().filter(|low| low + width <= size))
        .collect()
}

fn dimensions(writer: &Writer, gate: &Gate, pin: usize) -> Parsed<Vec<Dimension>> {
    let module = writer.module;
    let (mut dimensions, mut pending) = (Vec::new(), vec![module.source(gate, pin)]);
    while let Some(term) = pending.pop() {
        match term {
            Some(sum) if sum.kind == "$addidx" => {
                pending.extend([0, 1].map(|it| module.source(sum, it)))
            }
            Some(term) if term.kind == "$memidx" => {
                dimensions.push(dimension(writer, term, writer.net(gate, 0)?)?)
            }
            _ => return Err(writer.fault(gate, "GHDL gives this index in an unknown form")),
        }
    }
    let count = dimensions.iter().try_fold(1usize, |count, it| count.checked_mul(it.length));
    match count.filter(|&it| it <= MOST_PARTS) {
        Some(_) => Ok(dimensions),
        None => Err(writer.fault(gate, format!("this chooses among more than {MOST_PARTS} parts"))),
    }
}

fn dimension(writer: &Writer, term: &Gate, array: Net) -> Parsed<Dimension> {
    let (mut index, mut length) = (writer.net(term, 0)?, term.parameter(1) + 1);
    let (mut first, mut step) = (0, term.parameter(0).max(1) as i64);
    if let Some((variable, start, sign)) = narrow_sum(writer, term) {
        let count = start.abs() + array.width as i64 / step;
        (index, length) = (variable, (count as usize).min(1 << variable.width).max(1));
        (first, step) = (start * step, sign * step);
    }
    // GHDL has already cut the index to the bits that count the elements.
    let brackets = |gate: &Gate| writer.text.indexed_at(gate.place).into_iter().map(<[_]>::as_ptr);
    let is_own = |cut: &&Gate| {
        cut.kind.ends_with("trunc") && brackets(cut).any(|it| brackets(term).any(|own| own == it))
    };
    // For `0 to N` it then subtracts the index from N. It makes the same gates of `4 to 7`.
    let (module, text) = (writer.module, writer.text);
    let last = |sum: &Gate| usize::from_str_radix(&module.digits(sum.input(0)?)?, 2).ok();
    let reversal = module.driver(index).filter(|it| {
        it.kind == "$sub"
            && last(it) == Some(length - 1)
            && text.indexed_at(it.place).iter().all(|array| starts_at_zero(array[0], text))
    });
    let cut = reversal.map_or(module.driver(index), |it| module.source(it, 1));
    let whole = cut.filter(is_own).and_then(|it| it.input(0)).unwrap_or(index);
    let can_exceed = whole.width > length.ilog2() as usize;
    let guard = can_exceed.then(|| format!("{} < {length}", writer.bits(whole, 0, whole.width)));
    Ok(Dimension { index, first, step, length, guard })
}

/// Before 4.0 GHDL works out the start of `v(i + 5 downto i + 2)` in no more bits than `i` has,
/// which may overflow. Gives `i`, the constant and the sign of `i`.
fn narrow_sum(writer: &Writer, term: &Gate) -> Option<(Net, i64, i64)> {
    let sum = writer.module.source(term, 0).filter(|_| writer.release < (4, 0))?;
    let (variable, constant, sign) = match sum.kind {
        "$add" => (sum.input(0)?, writer.module.source(sum, 1)?, 1),
        "$sub" => (sum.input(1)?, writer.module.source(sum, 0)?, -1),
        _ => return None,
    };
    let is_of_slice = constant.kind == "$const_SB32" && sum.place == term.place;
    let start = i64::from(constant.parameters.first()?.cast_signed());
    (is_of_slice && variable.width < 31).then_some((variable, start, sign))
}
