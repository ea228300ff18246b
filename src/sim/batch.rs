//! The digest of a run with no trace, which is where speed counts most.
//!
//! Many streams take a lane each. So do the cycles of one stream, if the circuit has no state.
//! Only one stream of a sequential circuit has to go a cycle at a time.

use super::digest::{Collector, Digest};
use super::engine::{Backend, Kernel, Lanes, Program};
use super::run::Run;
use super::splitmix::Place;
use super::stepper::Stepper;
use super::workers::share;
use crate::progress::Progress;

/// About how many gates are evaluated between two reports of progress, or in one small job.
const WORK_PER_CHUNK: u64 = 1 << 22;
/// The inputs and outputs that wait in a buffer take about this many bytes, to stay in the cache.
const BUFFER_BYTES: usize = 1 << 13;
/// The outputs of one stream are gathered this many at a time, in one vector.
const CHUNK: usize = 8;

pub(super) fn digest(run: &Run, threads: usize, progress: &Progress) -> Digest {
    let Some(backend) = run.backend else { return by_reference(run, threads, progress) };
    let program = Program::of(run.netlist);
    if run.streams == 1 && run.netlist.is_sequential() {
        let kernel = Kernel::new(&program, backend);
        return backend.vectorised(
            #[inline(always)]
            || in_sequence(run, &kernel, progress),
        );
    }
    let (kernel, layout) = (Kernel::new(&program, backend), Layout::new(run, &program));
    let worker = |jobs: &mut dyn Iterator<Item = u64>| {
        jobs.map(|job| in_lanes(run, &kernel, backend, &layout, job, progress)).sum()
    };
    share(layout.jobs(), threads, worker).into_iter().sum()
}

/// How a run is cut into *steps* of the kernel, and those into jobs.
struct Layout {
    cycles: u64,
    streams: u64,
    /// In each batch of [`Lanes::COUNT`] streams.
    steps: u64,
    steps_per_job: u64,
    steps_per_report: u64,
}

impl Layout {
    fn new(run: &Run, program: &Program) -> Self {
        let Run { cycles, streams, .. } = *run;
        let steps = if streams == 1 { cycles.div_ceil(Lanes::COUNT as u64) } else { cycles };
        let chunk = WORK_PER_CHUNK.div_ceil(program.size() as u64);
        let steps_per_job = if run.netlist.is_sequential() { steps.max(1) } else { chunk };
        Self { cycles, streams, steps, steps_per_job, steps_per_report: chunk }
    }

    fn jobs(&self) -> u64 {
        self.streams.div_ceil(Lanes::COUNT as u64) * self.steps.div_ceil(self.steps_per_job)
    }

    /// The batch and the steps of a job.
    fn job(&self, job: u64) -> (u64, std::ops::Range<u64>) {
        let jobs_per_batch = self.steps.div_ceil(self.steps_per_job);
        let first = job % jobs_per_batch * self.steps_per_job;
        (job / jobs_per_batch, first..first + self.steps_per_job.min(self.steps - first))
    }

    /// Where each word of the lanes belongs.
    #[inline(always)]
    fn places(&self, batch: u64, step: u64) -> [Place; Lanes::WORDS] {
        let nth = |vector: u64, word: usize| vector * Lanes::WORDS as u64 + word as u64;
        std::array::from_fn(|word| match self.streams {
            1 => Place { group: 0, row: nth(step, word) },
            _ => Place { group: nth(batch, word), row: step },
        })
    }

    /// How many of the lanes are part of the run.
    fn used(&self, batch: u64, step: u64) -> u64 {
        let (total, vector) =
            if self.streams == 1 { (self.cycles, step) } else { (self.streams, batch) };
        (total - vector * Lanes::COUNT as u64).min(Lanes::COUNT as u64)
    }
}

fn in_lanes(
    run: &Run,
    kernel: &Kernel<Lanes>,
    backend: Backend,
    layout: &Layout,
    job: u64,
    progress: &Progress,
) -> Digest {
    let (batch, steps) = layout.job(job);
    let mut machine = kernel.machine();
    machine.start(&run.netlist.start_state());
    let mut inputs = vec![Lanes::default(); run.netlist.input_nets().count()];
    let mut outputs = vec![Lanes::default(); run.netlist.output_nets().count()];
    let mut digest = Digest::default();
    for first in steps.clone().step_by(layout.steps_per_report as usize) {
        let mut done = 0;
        backend.vectorised(
            #[inline(always)]
            || {
                for step in first..steps.end.min(first.saturating_add(layout.steps_per_report)) {
                    let (places, used) = (layout.places(batch, step), layout.used(batch, step));
                    run.stimulus.fill(&places, &mut inputs);
                    machine.run(&inputs, &mut outputs, 1);
                    digest.absorb_lanes(&places, used, &outputs);
                    done += used;
                }
            },
        );
        progress.advance(done);
    }
    digest
}

/// The stream is in bit 0 of each slot. The other bits hold whatever comes of them.
#[inline(always)]
fn in_sequence(run: &Run, kernel: &Kernel<u64>, progress: &Progress) -> Digest {
    let mut machine = kernel.machine();
    machine.start(&run.netlist.start_state());
    let (input_bits, output_bits) =
        (run.netlist.input_nets().count(), run.netlist.output_nets().count());
    let mut input_words = vec![0u64; input_bits];
    // The last chunk reads on into the next cycle's slots, and those words are then ignored.
    let mut output_words = vec![[0u64; CHUNK]; output_bits.div_ceil(CHUNK)];
    let burst = (BUFFER_BYTES / 8).div_ceil(input_bits + output_bits + 1).min(64);
    let (mut inputs, mut outputs) =
        (vec![0; burst * input_bits], vec![0; burst * output_bits + CHUNK]);

    let mut digest = Digest::default();
    for row in 0..run.cycles.div_ceil(64) {
        let (place, cycles) = (Place { group: 0, row }, (run.cycles - 64 * row).min(64) as usize);
        run.stimulus.fill_words(place, &mut input_words);
        output_words.fill([0; CHUNK]);
        for first in (0..cycles).step_by(burst) {
            let count = burst.min(cycles - first);
            for cycle in 0..count {
                for (slot, word) in inputs[cycle * input_bits..].iter_mut().zip(&input_words) {
                    *slot = word >> (first + cycle);
                }
            }
            machine.run(&inputs, &mut outputs, count);
            for (chunk, words) in output_words.iter_mut().enumerate() {
                let mut gathered = *words;
                for cycle in 0..count {
                    let slots = &outputs[cycle * output_bits + chunk * CHUNK..][..CHUNK];
                    gathered =
                        std::array::from_fn(|at| gathered[at] | (slots[at] & 1) << (first + cycle));
                }
                *words = gathered;
            }
        }
        digest.absorb(place, &output_words.as_flattened()[..output_bits]);
        if row % 256 == 255 {
            progress.advance(64 * 256);
        }
    }
    digest
}

/// A job is a group of 64 streams, or the only one.
fn by_reference(run: &Run, threads: usize, progress: &Progress) -> Digest {
    let job = |group: u64| {
        let streams = 64 * group..run.streams.min(64 * group + 64);
        let start = |stream| (run.rows(stream), Stepper::new(run.netlist, None));
        let mut streams: Vec<_> = streams.map(start).collect();
        let samples = if run.streams == 1 { 64 } else { streams.len() };
        let mut collector = Collector::new(run.netlist, group, samples);
        for _ in 0..run.cycles {
            for (rows, stepper) in &mut streams {
                collector.push(stepper.cycle(rows.advance()));
            }
            progress.advance(streams.len() as u64);
        }
        collector.finish()
    };
    share(run.streams.div_ceil(64), threads, |jobs| jobs.map(job).sum()).into_iter().sum()
}
