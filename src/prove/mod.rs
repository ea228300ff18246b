//! Proofs for all inputs and all time, on binary decision diagrams and a SAT solver.
//!
//! The specifications here share no code with the builders in [`circuits`](crate::circuits), and
//! every refutation is replayed in the reference simulator before it is reported.

mod bdd;
mod converter;
mod counter;
mod crossing;
mod equal;
mod machine;
mod proof;
mod prover;
mod relation;
mod replay;

pub use proof::{Proof, Verdict};
pub use prover::Prover;

#[cfg(test)]
mod tests;
