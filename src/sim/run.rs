//! A simulation under a [`Stimulus`], and the choice of its engine.

use super::batch;
use super::digest::Digest;
use super::engine::{Backend, Kernel, Program};
use super::stepper::Stepper;
use super::stimulus::{Rows, Stimulus};
use super::trace::Recorder;
use crate::error::{Error, Result, within_limit};
use crate::netlist::Netlist;
use crate::progress::Progress;

/// A compiled memory costs work for every bit in every cycle, and the reference evaluator's does not.
const MOST_MEMORY_BITS_BY_CHOICE: usize = 1 << 16;
/// For an engine that the user names.
const MOST_MEMORY_BITS: usize = 1 << 20;
/// Up to this many cycles, making machine code takes longer than it saves.
const SHORT_RUN: u64 = 8;

/// What simulates. Every engine gives the same results.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Engine {
    /// The fastest for this run and processor
    #[default]
    Auto,
    /// The plain evaluator, a gate at a time
    Reference,
    /// The bit-parallel interpreter, for any processor
    Portable,
    /// Machine code for AVX2
    Avx2,
    /// Machine code for AVX-512
    Avx512,
}

pub(crate) struct Run<'a> {
    pub netlist: &'a Netlist,
    pub stimulus: Stimulus,
    /// In each stream.
    pub cycles: u64,
    pub streams: u64,
    /// Absent for the reference evaluator.
    pub backend: Option<Backend>,
}

impl Engine {
    /// The backend for this many cycles of `netlist`, unless it is the reference evaluator.
    pub fn backend(self, netlist: &Netlist, cycles: u64) -> Result<Option<Backend>> {
        let memory_bits = netlist.state_bits() - netlist.flip_flops().count();
        let backend = match self {
            Self::Reference => return Ok(None),
            Self::Auto if memory_bits > MOST_MEMORY_BITS_BY_CHOICE => return Ok(None),
            Self::Auto if cycles > SHORT_RUN => Backend::fastest(),
            Self::Auto | Self::Portable => Backend::Portable,
            Self::Avx2 => Backend::Avx2,
            Self::Avx512 => Backend::Avx512,
        };
        within_limit("for this engine, the number of memory bits", memory_bits, MOST_MEMORY_BITS)?;
        if !Backend::available().any(|available| available == backend) {
            let name = format!("{self:?}").to_lowercase();
            return Err(Error::invalid(format!("this processor cannot run --engine {name}")));
        }
        Ok(Some(backend))
    }
}

impl Run<'_> {
    /// Records every cycle, one stream after another.
    pub fn record(&self, recorder: &mut Recorder, progress: Option<Progress>) -> Result<()> {
        let kernel = self.backend.map(|backend| Kernel::new(&Program::of(self.netlist), backend));
        for stream in 0..self.streams {
            let (mut rows, mut stepper) =
                (self.rows(stream), Stepper::new(self.netlist, kernel.as_ref()));
            for cycle in 0..self.cycles {
                let inputs = rows.advance();
                recorder.rows(inputs, stepper.cycle(inputs))?;
                if let (Some(progress), 1023) = (&progress, cycle % 1024) {
                    progress.advance(1024);
                }
            }
        }
        Ok(())
    }

    /// The digest of every output in every cycle.
    pub fn digest(&self, threads: usize, progress: &Progress) -> Digest {
        batch::digest(self, threads, progress)
    }

    pub(super) fn rows(&self, stream: u64) -> Rows<'_> {
        self.stimulus.rows_of((self.streams > 1).then_some(stream))
    }
}
