//! Writes to a part of a vector at a variable index, whose value Yosys 0.23 takes as unsigned.

use rustc_hash::FxHashSet;

use super::tree::{Module, Node};

const SIGN_LOST: &str = "Yosys takes a value for a part-select with a variable index as unsigned, \
    so this one is not sign-extended as in a simulator: assign it to a variable as wide as the part first";

/// Each write of a signed value, by its place, and the warning.
pub(super) fn signed_writes<'a>(module: &'a Module) -> Vec<(&'a str, String)> {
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
    let writes = module
        .processes()
        .flat_map(Node::all)
        .filter(|it| matches!(it.kind(), "ASSIGN_EQ" | "ASSIGN_LE"));
    writes.filter(loses_sign).map(|write| (write.place(), SIGN_LOST.to_owned())).collect()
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
