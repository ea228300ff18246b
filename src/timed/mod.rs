//! Simulation with delays, which shows what happens between one settled value and the next.

mod delays;
mod dump;
mod engine;
mod level;
mod report;
mod storage;
mod wave;

pub(crate) use delays::{DEFAULT_SKEW, Delays, MAX_DELAY, Schedule};
pub(crate) use dump::Dump;
pub(crate) use engine::{Cycle, Engine, Watch};
pub(crate) use level::Level;
pub(crate) use report::Report;
pub(crate) use wave::Wave;
