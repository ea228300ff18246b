//! The ways in which a right block may differ from the built-in of its role.

use std::ops::RangeInclusive;

use crate::circuits::{Circuit, Link};
use crate::text::counted;

/// What the user has said of a block. It is [probed](super::probe) for the rest.
#[derive(Clone, Default)]
pub(crate) struct Stated {
    pub width: Option<usize>,
    pub has_reset_kind: bool,
    pub stages: Option<usize>,
    pub depth: Option<usize>,
    pub read_delay: Option<usize>,
    pub latency: Option<usize>,
    pub wake: Option<usize>,
    pub is_unguarded: bool,
}

/// Only the parts for the block's own role count.
#[derive(Clone, Default)]
pub(super) struct Contract {
    /// Whether one input resets both sides.
    pub shares_reset: bool,
    pub wake: Wake,
    pub queueing: Queueing,
    pub delays: Delays,
    pub trail: Trail,
}

/// The time from the end of a two-clock block's resets until it works.
#[derive(Clone, Copy, Default)]
pub(super) struct Wake {
    pub rounds: usize,
    /// Whether its users leave it alone for that long. Otherwise its flags must hold them off.
    pub is_awaited: bool,
}

/// Of a FIFO.
#[derive(Clone)]
pub(super) struct Queueing {
    /// It always has room for the first, and never holds more than the last.
    pub capacity: RangeInclusive<usize>,
    /// The most words that it may turn out to hold.
    pub storage: usize,
    /// The edges from a read until its word shows. With none, the oldest word falls through.
    pub read_delay: usize,
    /// The rounds that its flags take to settle, if that is known.
    pub latency: usize,
    pub is_latency_stated: bool,
    /// Whether its users never write when it is full, or read when it is empty.
    pub is_unguarded: bool,
    /// Whether it shows room only to a writer who asks, as a valid/ready handshake allows.
    pub waits_to_be_asked: bool,
}

/// Of a synchroniser, in edges of each side's own clock.
#[derive(Clone, Copy, Default)]
pub(super) struct Delays {
    /// From a count until the sender's output shows it.
    pub shown: usize,
    /// From a count until it leaves.
    pub sent: usize,
    /// From there until the receiver's output shows it.
    pub received: usize,
}

/// How far a counter's or an encoder's outputs are behind.
#[derive(Clone, Default)]
pub(crate) struct Trail {
    pub stages: usize,
    /// Whether the stages stand still while the count does.
    pub waits: bool,
    /// The outputs that show the count at once all the same.
    pub prompt: Vec<&'static str>,
}

impl Default for Queueing {
    fn default() -> Self {
        Self {
            capacity: 0..=0,
            storage: 0,
            read_delay: 0,
            latency: 0,
            is_latency_stated: false,
            is_unguarded: false,
            waits_to_be_asked: false,
        }
    }
}

impl Contract {
    /// That of the built-in itself.
    pub fn of(circuit: &Circuit) -> Self {
        let mut contract = Self::default();
        match circuit {
            Circuit::Fifo(fifo) => contract.queueing.capacity = fifo.depth..=fifo.depth,
            Circuit::Synchroniser(sync) => contract.delays.received = sync.latency(),
            _ => {}
        }
        contract.wake.rounds = circuit.link().and_then(Link::interlock).map_or(0, |it| it.rounds());
        contract
    }
}

/// `exactly 4 words`, or `4 to 6 words`.
pub(crate) fn words_in(capacity: &RangeInclusive<usize>) -> String {
    match capacity.clone().into_inner() {
        (least, most) if least == most => format!("exactly {}", counted(most, "word")),
        (least, most) => format!("{least} to {most} words"),
    }
}
