//! Clock-domain crossings: accounting for them, and modelling what can go wrong at them.

mod arrivals;
mod buses;
mod chain;
mod clock_edges;
mod domains;
mod exemption;
mod free_run;
mod metastable;
mod passage;
mod qualifier;
mod resets;
mod skew;
mod structure;
mod waveform;

pub(crate) use clock_edges::{Clock, ClockEdge, ClockEdges};
pub(crate) use free_run::FreeRun;
pub(crate) use metastable::Metastable;
pub(crate) use structure::{Account, Bus, Crossing, Rules, Structure};
pub(crate) use waveform::ClockedWaveform;
