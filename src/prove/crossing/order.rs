//! The order of the variables, which decides how large the diagrams grow.
//!
//! A FIFO's pointers are short, and each lies between its neighbours in the ring that they travel.
//! So they stand whole, in that order, and after them comes all that carries bit 0 of the data, then
//! bit 1, and so on. A synchroniser's counts are long, so their bits are interleaved.

use rustc_hash::FxHashMap;

use crate::netlist::{Cell, Net, Netlist};
use crate::prove::order::index_in_name;
use crate::spec::{Claim, CrossingMonitor};

type Key = (usize, usize, usize);

const LONGEST_CHAIN: usize = 32;

/// Whether what has this key carries a bit of a FIFO's words.
pub(super) fn is_data(key: Key) -> bool {
    key.0 > 0
}

/// Keys for the state and for the inputs of `model`.
pub(super) fn keys(
    claim: &Claim,
    monitor: &CrossingMonitor,
    model: &Netlist,
) -> (Vec<Key>, Vec<Key>) {
    let subject = &claim.subject;
    let slices = model.slices(subject.input("wr_data").map_or(&[], |port| &port.nets));
    let companions: FxHashMap<Net, Net> = monitor.companions.iter().copied().collect();
    let index = |net| index_in_name(model, net).map_or(0, |it| it + 1);
    let key = |net: Net| {
        let like = companions.get(&net).copied().unwrap_or(net);
        match slices[net.index()] {
            0 if monitor.queue.is_none() => {
                (0, index(if monitor.clocks.contains(&like) { net } else { like }), 0)
            }
            // The slot that the monitor watches.
            0 if net.index() >= claim.model.net_count() => (0, 3 * LONGEST_CHAIN, 0),
            0 if monitor.clocks.contains(&like) => {
                (0, place_in_ring(subject, monitor, like), index(net))
            }
            0 if like.index() < subject.net_count() => {
                (0, place_in_ring(subject, monitor, like), index(like))
            }
            0 => (0, 0, 0),
            slice => (slice, 0, 0),
        }
    };
    let mut state: Vec<Key> = model.flip_flops().map(|(net, _)| key(net)).collect();
    for memory in model.memories() {
        let word: Vec<Key> =
            memory.write_data.iter().map(|net| (slices[net.index()].max(1), 0, 0)).collect();
        state.extend(word.iter().cycle().take(memory.state_bits()));
    }
    (state, model.input_nets().map(key).collect())
}

/// The writer's own registers, the copies that carry them over, and then the same for the reader.
/// A clock stands for its side's own registers.
fn place_in_ring(subject: &Netlist, monitor: &CrossingMonitor, mut net: Net) -> usize {
    let side = |clock: Net| 1 + if clock == monitor.clocks[1] { LONGEST_CHAIN } else { 0 };
    if monitor.clocks.contains(&net) {
        return side(net);
    }
    for copies in 0..LONGEST_CHAIN {
        let Cell::FlipFlop(cell) = subject.cell(net) else { return 0 };
        let mut sources = subject.leaves([cell.data]);
        sources.retain(|&it| matches!(subject.cell(it), Cell::FlipFlop(_)));
        match sources[..] {
            [source] if source != net => net = source,
            _ => return side(cell.clock) + copies,
        }
    }
    0
}
