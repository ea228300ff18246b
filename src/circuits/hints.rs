//! What the registers of a two-clock block are meant to hold. A prover may start from that, but
//! must check whatever it relies on.

use super::Chain;
use super::counter::Meaning;

/// The registers that carry one side's count, by name.
pub(crate) struct Carriers {
    /// The side's own flip-flops, each with what it holds of the count.
    pub own: Vec<(String, Carried)>,
    /// The stages on the other side, each of which holds the word that crosses.
    pub chain: Chain,
}

pub(crate) enum Carried {
    /// This bit of the word that crosses.
    Word(usize),
    Count(Meaning),
}
