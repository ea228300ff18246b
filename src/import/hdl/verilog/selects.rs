//! Writes to a part of a vector or of a word, which `read_verilog` gets wrong.

use rustc_hash::FxHashSet;

use super::tree::{Module, Node};

const SIGN_LOST: &str = "Yosys takes a value for a part-select with a variable index as unsigned, \
    so this one is not sign-extended as in a simulator: assign it to a variable as wide as the part first";

const SKIPPED: &str = "Yosys skips this write whenever it hangs over the low end of the word, \
    unlike a simulator: use `+:`";

/// Each write of a signed value, or down from a variable bit of an array's word, by its place, and
/// the warning.
pub(super) fn doubtful_writes<'a>(module: &'a Module) -> Vec<(&'a str, String)> {
    let of_kind = |kind| module.root().all().filter(move |node| node.kind() == kind);
    // Loops are unrolled, so their counters are constants.
    let counters: FxHashSet<&str> = of_kind("FOR")
        .filter_map(|it| Some(it.children().next()?.children().next()?.name()))
        .collect();
    let variables: Vec<Node> = of_kind("WIRE").filter(|it| !counters.contains(it.name())).collect();
    let names: FxHashSet<&str> = variables.iter().map(|it| it.name()).collect();
    let signed: FxHashSet<&str> =
        variables.iter().filter(|it| it.is_signed()).map(|it| it.name()).collect();
    let varies =
        |node: Node| node.all().any(|it| it.kind() == "IDENTIFIER" && names.contains(it.name()));
    let loses_sign = |write: &Node| {
        let [target, value] = write.children().collect::<Vec<_>>()[..] else { return false };
        let is_part =
            |range: Node| range.kind() == "RANGE" && range.children().count() == 2 && varies(range);
        target.children().any(is_part) && varies(value) && is_signed(value, &signed)
    };
    let may_hang_over = |write: &Node| {
        let selects = write.children().next().and_then(|target| target.children().next());
        let last =
            selects.filter(|it| it.kind() == "MULTIRANGE").and_then(|it| it.children().last());
        // The parser works the far end of `i -: 4` out from `i`, so that is the longer one.
        last.is_some_and(|range| match range.children().collect::<Vec<_>>()[..] {
            [left, right] => varies(left) && right.all().count() > left.all().count(),
            _ => false,
        })
    };
    let doubt = |write: Node<'a>| {
        let message = loses_sign(&write).then_some(SIGN_LOST);
        Some((write.place(), message.or(may_hang_over(&write).then_some(SKIPPED))?.to_owned()))
    };
    let writes = module
        .processes()
        .flat_map(Node::all)
        .filter(|it| matches!(it.kind(), "ASSIGN_EQ" | "ASSIGN_LE"));
    writes.filter_map(doubt).collect()
}

/// The place of a write to a part of an array's word, if the bits of that word may be numbered
/// upwards. Yosys counts them from the other end.
pub(super) fn write_to_ascending_word<'a>(module: &'a Module) -> Option<&'a str> {
    let of_kind = |kind| module.root().all().filter(move |node| node.kind() == kind);
    let ranges = |node: Node| if node.kind() == "MULTIRANGE" { node.children().count() } else { 1 };
    let ascending = |array: Node<'a>| {
        let mut children = array.children().filter(|it| it.kind().ends_with("RANGE"));
        let (bits, rows) = (children.next()?, children.next()?);
        let descends = match bits.children().map(Node::number).collect::<Vec<_>>()[..] {
            [Some(left), Some(right)] => left >= right,
            [_, right] => right.is_some_and(|it| it <= 1),
            _ => true,
        };
        (!descends).then(|| (array.name(), ranges(rows)))
    };
    let arrays: Vec<(&str, usize)> = of_kind("MEMORY").filter_map(ascending).collect();
    let is_part = |target: &Node| {
        let selects: usize = target.children().map(ranges).sum();
        arrays.iter().any(|&(name, dimensions)| name == target.name() && selects > dimensions)
    };
    let writes = of_kind("ASSIGN_EQ").chain(of_kind("ASSIGN_LE"));
    writes.filter_map(|it| it.children().next()).flat_map(Node::all).find(is_part).map(Node::place)
}

/// An expression is signed if all the operands that take its width are.
fn is_signed(expression: Node, signed: &FxHashSet<&str>) -> bool {
    let mut pending = vec![expression];
    while let Some(node) = pending.pop() {
        match node.kind() {
            "TO_SIGNED" => {}
            "CONSTANT" if node.is_signed() => {}
            "IDENTIFIER" if signed.contains(node.name()) && node.children().next().is_none() => {}
            "TERNARY" => pending.extend(node.children().skip(1)),
            kind if kind.starts_with("SHIFT") => pending.extend(node.children().next()),
            "ADD" | "SUB" | "MUL" | "DIV" | "MOD" | "NEG" | "POS" => {
                pending.extend(node.children())
            }
            kind if kind.starts_with("BIT_") => pending.extend(node.children()),
            _ => return false,
        }
    }
    true
}
