//! Following one slot of a FIFO monitor's queue, in place of all.
//!
//! The register that names the slot has no start value, so a proof covers every slot.

use crate::netlist::{Builder, FlipFlop, Gate, GateKind, Net};
use crate::spec::{Arithmetic, Claim, Queue};

/// The claim's model, in which only the watched slot's word is compared with `rd_data`.
/// It comes with the register that names that slot.
pub(super) fn follow(claim: &Claim, queue: &Queue) -> (Builder, Vec<Net>) {
    let mut b = Builder::from_netlist(&claim.model);
    let memory = b.memories_mut().remove(queue.memory);
    let (clock, oldest) = (memory.write_clock, &memory.lookups[0]);
    let head = claim.model.lookup_address(oldest);
    let (watched, kept) =
        (b.wire_bus("watched", head.len()), b.wire_bus("model word", memory.width()));
    watched.iter().for_each(|&bit| b.drive(bit, FlipFlop::new(clock, bit)));
    let (at_tail, at_head) = (b.equal(&memory.write_address, &watched), b.equal(head, &watched));
    let keeps = b.and(at_tail, memory.write_enable);
    *b.cell_mut(queue.is_compared).expect("a copied net") =
        Gate::new(GateKind::Buf, &[at_head]).into();
    for (bit, &q) in kept.iter().enumerate() {
        b.drive(q, FlipFlop::new(clock, memory.write_data[bit]).with_enable(keeps));
        *b.cell_mut(oldest[bit]).expect("a copied net") = Gate::new(GateKind::Buf, &[q]).into();
    }
    (b, watched)
}
