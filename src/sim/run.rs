//! A simulation under a [`Stimulus`], and the choice of its engine.

use super::batch;
use super::digest::Digest;
use super::engine::{Backend, Storage};
use super::stepper::Stepper;
use super::stimulus::{Rows, Stimulus};
use super::trace::Recorder;
use crate::error::{Error, Result};
use crate::netlist::Netlist;
use crate::progress::Progress;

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
    /// The backend for this many cycles in all, unless it is the reference evaluator.
    pub fn backend(self, storage: Storage, cycles: u64) -> Result<Option<Backend>> {
        let room = storage.room_for(1);
        let backend = match self {
            Self::Reference => return Ok(None),
            // The reference evaluator stores only the words that are written.
            Self::Auto if room.is_err() => return Ok(None),
            Self::Auto if cycles > SHORT_RUN => Backend::fastest(),
            Self::Auto | Self::Portable => Backend::Portable,
            Self::Avx2 => Backend::Avx2,
            Self::Avx512 => Backend::Avx512,
        };
        room?;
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
        let mut stepper = Stepper::new(Storage::new(self.netlist, 1), self.backend, self.cycles);
        let mut done = 0u64;
        for stream in 0..self.streams {
            let mut rows = self.rows(stream);
            if stream > 0 {
                stepper.restart(self.cycles);
            }
            while let Some((inputs, outputs)) =
                stepper.next(|it| it.copy_from_slice(rows.advance()))
            {
                recorder.rows(inputs, outputs)?;
                done += 1;
                if let (Some(progress), 0) = (&progress, done % 1024) {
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
