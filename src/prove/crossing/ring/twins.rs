//! Bits of a word that are wired alike, of which it is enough to prove one.
//!
//! A net is *private* to a bit of a fault if nothing else in the claim depends on it. Two bits are
//! twins if their private nets are copies of each other, and read the same shared nets. A run that
//! makes one wrong then makes the other wrong, once their private inputs and state are swapped.

use rustc_hash::FxHashMap;

use crate::netlist::{Cell, Net, Netlist};
use crate::spec::Claim;

#[derive(Clone, Copy, PartialEq)]
enum Owner {
    Nobody,
    Bit(usize),
    Several,
}

/// By net of `model`, which has the claim's nets and no memory, whether it serves only a later twin.
pub(super) fn spare_nets(claim: &Claim, model: &Netlist) -> Vec<bool> {
    let (owners, mut is_spare) = (owners(claim, model), vec![false; model.net_count()]);
    let mut bits = 0..;
    for fault in &claim.faults {
        let mut kinds: Vec<Vec<Cell>> = Vec::new();
        for (&root, bit) in fault.nets.iter().zip(&mut bits) {
            let (nets, cells) =
                private_part(model, root, |net| owners[net.index()] == Owner::Bit(bit));
            match kinds.contains(&cells) {
                true => nets.iter().for_each(|net| is_spare[net.index()] = true),
                false => kinds.push(cells),
            }
        }
    }
    is_spare
}

fn owners(claim: &Claim, model: &Netlist) -> Vec<Owner> {
    let shared = claim.faults.iter().map(|it| it.when).chain(claim.constraints());
    let bits = claim.faults.iter().flat_map(|it| it.nets.iter().copied());
    let mut pending: Vec<(Net, Owner)> =
        bits.zip((0..).map(Owner::Bit)).chain(shared.map(|net| (net, Owner::Several))).collect();
    let mut owners = vec![Owner::Nobody; model.net_count()];
    while let Some((net, claimant)) = pending.pop() {
        let known = &mut owners[net.index()];
        if *known != claimant && *known != Owner::Several {
            *known = if *known == Owner::Nobody { claimant } else { Owner::Several };
            pending.extend(model.cell(net).operands().map(|operand| (operand, *known)));
        }
    }
    owners
}

/// The private nets behind `root`, and their cells with those nets numbered in the order met.
fn private_part(
    model: &Netlist,
    root: Net,
    is_private: impl Fn(Net) -> bool,
) -> (Vec<Net>, Vec<Cell>) {
    let (mut nets, mut numbers, mut pending) = (Vec::new(), FxHashMap::default(), vec![root]);
    while let Some(net) = pending.pop() {
        if is_private(net) && !numbers.contains_key(&net) {
            numbers.insert(net, Net::at(model.net_count() + nets.len()));
            nets.push(net);
            pending.extend(model.cell(net).operands());
        }
    }
    let renumbered = |net: Net| numbers.get(&net).copied().unwrap_or(net);
    let cells = nets.iter().map(|&net| model.cell(net).rewired(renumbered)).collect();
    (nets, cells)
}
