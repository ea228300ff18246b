//! The gates of a submission: how many, and whether they are of the kinds allowed.

use std::collections::BTreeMap;

use super::mark::{Grade, Mark};
use crate::netlist::{Cell, GateKind, Net, Netlist};
use crate::text::counted;

/// Each gate, apart from buffers and the insides of T and JK flip-flops.
fn gates(netlist: &Netlist) -> impl Iterator<Item = (Net, GateKind, &[Net])> {
    let is_inside = netlist.inside_flip_flops();
    netlist.nets().filter_map(move |net| match netlist.cell(net) {
        Cell::Gate(gate) if gate.kind() != GateKind::Buf && !is_inside[net.index()] => {
            Some((net, gate.kind(), gate.inputs()))
        }
        _ => None,
    })
}

pub(super) fn count(netlist: &Netlist) -> usize {
    gates(netlist).count()
}

/// The kind that is `kind` followed by an inverter.
fn inverted(kind: GateKind) -> Option<GateKind> {
    match kind {
        GateKind::And => Some(GateKind::Nand),
        GateKind::Or => Some(GateKind::Nor),
        GateKind::Xor => Some(GateKind::Xnor),
        _ => None,
    }
}

/// By net, whether it is a part of an allowed gate that synthesis has taken apart: an inverter, or
/// one of the gates of one kind that lead only to that.
fn pieces(netlist: &Netlist, allowed: &[GateKind]) -> Vec<bool> {
    let readers = netlist.reader_counts();
    let own_gate = |net: Net| match netlist.cell(net) {
        Cell::Gate(gate) if readers[net.index()] == 1 => Some(gate),
        _ => None,
    };
    let mut is_piece = vec![false; netlist.net_count()];
    for (inverter, _, inputs) in gates(netlist).filter(|it| it.1 == GateKind::Not) {
        let kind = own_gate(inputs[0]).map(|it| it.kind());
        if kind.and_then(inverted).is_some_and(|it| allowed.contains(&it)) {
            is_piece[inverter.index()] = true;
            let mut pending = vec![inputs[0]];
            while let Some(net) = pending.pop() {
                if let Some(gate) = own_gate(net).filter(|it| Some(it.kind()) == kind) {
                    is_piece[net.index()] = true;
                    pending.extend(gate.inputs());
                }
            }
        }
    }
    is_piece
}

/// The mark for a circuit that behaves as it should, if it has gates that are not `allowed`.
pub(super) fn breach(
    netlist: &Netlist,
    allowed: &[GateKind],
    is_synthesised: bool,
) -> Option<Mark> {
    let is_piece = is_synthesised.then(|| pieces(netlist, allowed));
    let mut others = BTreeMap::<GateKind, usize>::new();
    for (net, kind, inputs) in gates(netlist).filter(|it| !allowed.contains(&it.1)) {
        // A drawn flip-flop has an inverted output of its own.
        let is_q_bar = kind == GateKind::Not
            && netlist.flip_flop(netlist.through_buffers(inputs[0])).is_some();
        if !is_q_bar && is_piece.as_ref().is_none_or(|it| !it[net.index()]) {
            *others.entry(kind).or_default() += 1;
        }
    }
    let title = |kind: &GateKind| kind.name().to_uppercase();
    let used = others.iter().map(|(kind, &count)| counted(count, &format!("{} gate", title(kind))));
    let used: Vec<_> = used.chain(netlist.memories().first().map(|_| "a memory".into())).collect();
    if used.is_empty() {
        return None;
    }
    let (used, kinds) = (used.join(", "), allowed.iter().map(title).collect::<Vec<_>>().join(", "));
    let could_be_left_over = |kind: &GateKind| match kind {
        GateKind::Not => allowed.iter().any(|it| it.inverts()),
        _ => inverted(*kind).is_some_and(|it| allowed.contains(&it)),
    };
    Some(match is_synthesised && netlist.memories().is_empty() && others.keys().all(could_be_left_over) {
        true => Grade::Undecided.saying(format!(
            "It behaves as it should, but after synthesis it has {used}, so only its source can \
             show whether it keeps to {kinds}."
        )),
        false => Grade::Wrong.saying(format!(
            "It behaves as it should, but uses {used}, and may use only {kinds}."
        )),
    })
}
