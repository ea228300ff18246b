//! Clock-domain crossings: finding them, modelling what can go wrong at them, and watching for it.

mod free_run;
mod harness;
mod metastable;
mod monitor;
mod schedule;
mod structure;
mod waveform;

pub(crate) use free_run::FreeRun;
pub(crate) use harness::{Harness, Order};
pub(crate) use metastable::Metastable;
pub(crate) use schedule::{Clock, Schedule};
pub(crate) use structure::Structure;
pub(crate) use waveform::ClockedWaveform;

#[cfg(test)]
mod tests;
