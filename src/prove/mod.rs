//! Proofs for all inputs and all time, on binary decision diagrams and a SAT solver.
//!
//! What is proved is a claim of the specification's, which shares no code with the builders in
//! [`circuits`](crate::circuits). Every counterexample is replayed in the reference simulator before
//! it is reported.

pub(crate) mod address_space;
mod aiger;
mod bdd;
mod combinational;
mod converter;
mod counter;
mod crossing;
mod induction;
mod machine;
mod order;
mod proof;
mod prover;
mod race;
mod refutation;
mod relation;
mod safety;
mod solver;
mod structure;
mod system;
mod walk;

pub(crate) use aiger::AigerFile;
pub use proof::Proof;
pub use prover::Prover;
pub(crate) use refutation::save_counterexample;

pub use crate::spec::Verdict;

#[cfg(test)]
mod tests;
