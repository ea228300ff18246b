//! Selects by an index that is out of range, which GHDL's synthesis gives some element's value.
//!
//! Up to 5.0 GHDL builds a select as a tree of multiplexers, all with the place of the index's
//! bracket and all steered by pieces of one index net. The tree has a leaf for each element, so an
//! index from that count on is out of range. Later it builds one gate, whose spare leaves are `X`.
//! Either way, an index is out of range if it loses high bits on its way to a vector which is
//! numbered down to 0.

use rustc_hash::{FxHashMap, FxHashSet};

use super::dump::{Gate, Net};
use super::verilog::Writer;

/// By the output of a select: the condition that its index is in range.
pub(super) fn guards(writer: &Writer) -> FxHashMap<Net, String> {
    let (module, mut guards) = (writer.module, FxHashMap::default());
    let mut guard = |root: &Gate, index: Net, leaves: usize| {
        let cut = module.driver(index).filter(|it| it.kind.ends_with("trunc"));
        let brackets =
            |gate: &Gate| writer.text.indexed_at(gate.place).into_iter().map(<[_]>::as_ptr);
        let is_own = |cut: &&Gate| brackets(cut).any(|it| brackets(root).any(|own| own == it));
        let whole = cut.filter(is_own).and_then(|it| it.input(0));
        if whole.is_some() || !leaves.is_power_of_two() {
            let whole = whole.unwrap_or(index);
            let condition = format!("{} < {leaves}", writer.bits(whole, 0, whole.width));
            guards.extend(root.output().map(|net| (net, condition)));
        }
    };
    let mut trees: FxHashMap<(&str, Net), FxHashMap<Net, &Gate>> = FxHashMap::default();
    for gate in &module.gates {
        match (gate.kind, gate.output(), gate.input(0), gate.input(1)) {
            ("$bmux", Some(output), Some(whole), Some(index)) if output.width > 0 => {
                guard(gate, index, whole.width / output.width);
            }
            ("$mux2" | "$mux4", Some(output), Some(select), _)
                if writer.text.at(gate.place).first() == Some(&"(") =>
            {
                let piece = module.driver(select).filter(|it| it.kind == "$extract");
                let index = piece.and_then(|it| it.input(0)).unwrap_or(select);
                trees.entry((gate.place, index)).or_default().insert(output, gate);
            }
            _ => {}
        }
    }
    for ((_, index), branches) in &trees {
        let choices = |gate: &Gate| gate.inputs[1..].iter().flatten().copied().collect::<Vec<_>>();
        let inner: FxHashSet<Net> = branches.values().flat_map(|it| choices(it)).collect();
        for (&output, root) in branches.iter().filter(|(it, _)| !inner.contains(it)) {
            let (mut leaves, mut pending) = (0, vec![output]);
            while let Some(net) = pending.pop() {
                match branches.get(&net) {
                    Some(branch) => pending.extend(choices(branch)),
                    None => leaves += 1,
                }
            }
            guard(root, *index, leaves);
        }
    }
    guards
}
