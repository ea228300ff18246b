//! Finding out what kind of block a circuit is, by short runs of the reference simulator.
//!
//! A probe only chooses the contract. It passes nothing: the claim then holds the circuit to what
//! it has shown, in every run.

mod counter;
mod fifo;
mod rig;
mod synchroniser;
mod traffic;

pub(super) use counter::{
    Step, control_differences, refuse_prescaler, sequence_differences, step_under, trail,
};
pub(super) use fifo::queueing;
pub(super) use synchroniser::{Code, Counting};
pub(crate) use traffic::LONGEST_READ_DELAY;

use crate::text::counted;

/// What a probe has to tell the user.
#[derive(Default)]
pub(super) struct Remarks {
    pub observed: Vec<String>,
    pub warnings: Vec<String>,
    /// As in [`Subject::other_interface`](super::Subject).
    pub other_interface: Vec<String>,
}

/// The remark on a block that drops `what` it is given just after its reset.
fn sleeps_unannounced(what: &str, rounds: usize) -> String {
    format!(
        "For {} after its reset it ignores {what}, and no flag says so. If its users wait that \
         long, give --wake {rounds}.",
        counted(rounds, "edge")
    )
}
