//! What "right" means, once, as gates.
//!
//! A [`Subject`] is a circuit whose ports have been bound to a role. It yields a [`Claim`]: the
//! circuit and its monitors as one netlist, with named assumptions and named faults. `check`
//! simulates that netlist and `prove` searches it, and each hands back a [`Finding`].

mod arithmetic;
mod assertions;
mod bus;
mod claim;
mod contract;
mod converter;
mod counter;
mod crossing;
mod equal;
mod model;
mod outcome;
mod probe;
mod replay;
mod reset;
pub(crate) mod roles;
pub(crate) mod script;
mod start;
mod subject;
mod terms;
mod warnings;

pub(crate) use arithmetic::Arithmetic;
pub(crate) use assertions::{assertions_of, judge_assertions};
pub(crate) use bus::{BusSubject, STATEMENT as CROSSINGS_STATEMENT};
pub(crate) use claim::{Claim, MOST_STATE_BITS, Occasion, Shape};
pub(crate) use contract::{Stated, words_in};
pub(crate) use counter::{CounterMonitor, Sequence};
pub(crate) use crossing::{CrossingMonitor, Halts, Queue, Timer};
pub(crate) use equal::{ANYTHING_EQUALS, judge_equality};
pub use outcome::Verdict;
pub(crate) use outcome::{
    Caveats, Counterexample, Cycle, Finding, Method, Outcome, assignments, paragraph,
};
pub(crate) use probe::LONGEST_READ_DELAY;
pub(crate) use replay::{Replay, Tape, describe_state};
pub(crate) use reset::{LONGEST_RESET, Restored, reset_level};
pub(crate) use start::evident_resets;
pub(crate) use subject::{Scout, Subject};
pub(crate) use warnings::general_warnings;
