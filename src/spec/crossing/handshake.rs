//! AXI-Stream's rules for the side of a FIFO that offers words.
//!
//! The FIFO's own monitor has the rest: the word that shows is the oldest, so it is steady, and it
//! shows in time whether or not the reader is ready.

use super::Sides;
use crate::netlist::Net;
use crate::spec::Arithmetic;

const READER: usize = 1;

pub(super) fn watch(sides: &mut Sides, empty: Net, reads: Net) {
    let (model, protocol) = (&mut *sides.model, sides.protocol);
    let offers = model.b.without(&protocol.runs[READER], &empty);
    let must_stay = model.b.without(&offers, &reads);
    let [must_stay, was_reset] =
        [("model offers", must_stay), ("model reader was reset", protocol.is_reset[READER])]
            .map(|(name, net)| model.delayed(name, &[net])[0]);
    let mut is_withdrawn = model.b.and(must_stay, empty);
    if let Some(halts) = &protocol.halts {
        is_withdrawn = model.b.without(&is_withdrawn, &halts.halted[READER]);
    }
    let (is_early, always) = (model.b.without(&was_reset, &empty), model.b.constant(true));
    model.forbid("rd_valid falls before its word is taken", protocol.runs[READER], is_withdrawn);
    model.forbid("rd_valid is high after an edge in reset", always, is_early);
    sides.never.extend([is_withdrawn, is_early]);
}
