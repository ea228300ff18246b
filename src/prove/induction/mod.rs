//! An invariant that is guessed from samples, and checked by induction.
//!
//! The invariant is made of short clauses over *atoms*, which are any functions of the state. When
//! there is a step into a fault, or out of a clause, the state before it is compared with
//! the samples. If a short clause that they all keep rules that state out, the clause is added.
//! If none does, the state is taken as reachable: it and its successor become samples, and the
//! clauses that they break are dropped.
//!
//! The samples only steer. A clause counts once it holds at power-up, and decision diagrams have
//! shown that no step leaves it from a state that keeps the clauses. So a bad guess can only fail.

mod diagrams;
mod learner;
mod samples;
mod stated;
#[cfg(test)]
mod tests;

pub(super) use super::system::System;
use crate::netlist::and_xor::Bit;
pub(super) use diagrams::Space;
pub(super) use learner::{Learner, Suspects};
pub(super) use samples::Samples;
pub(super) use stated::{Definition, Invariant};

/// The atoms before a step, and after it.
pub(super) struct Atoms {
    pub now: Vec<Bit>,
    pub next: Vec<Bit>,
}
