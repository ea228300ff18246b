//! The digest of a run with no trace, which is where speed counts most.
//!
//! Many streams take a lane each. So do the cycles of one stream, which threads can share only if
//! the circuit has no state.

use super::Simulator;
use super::digest::{Collector, Digest};
use super::engine::{Backend, Kernel, Lanes, Program, Storage, Timeline};
use super::run::Run;
use super::splitmix::Place;
use super::stepper::cycle;
use super::workers::share;
use crate::progress::Progress;

/// About how many gates are evaluated between two reports of progress, or in one small job.
const WORK_PER_CHUNK: u64 = 1 << 22;

pub(super) fn digest(run: &Run, threads: usize, progress: &Progress) -> Digest {
    let Some(backend) = run.backend else { return by_reference(run, threads, progress) };
    let storage = Storage::new(run.netlist, run.streams);
    let (program, start) = (cycle(storage, 0), storage.start_state());
    let layout = Layout::new(run, &program);
    if run.streams == 1 && run.netlist.is_sequential() {
        let mut timeline = Timeline::new(&program, start, backend, run.cycles);
        let step = |inputs: &_, outputs: &mut _, cycles| timeline.run(inputs, outputs, cycles);
        let jobs = (layout.jobs() > 0).then(|| in_lanes(run, backend, &layout, 0, progress, step));
        return jobs.unwrap_or_default();
    }
    let kernel = Kernel::new(&program, backend);
    let job = |job: u64| {
        let mut machine = kernel.machine();
        machine.start(&start);
        let step = |inputs: &_, outputs: &mut _, _| machine.run(inputs, outputs, 1);
        in_lanes(run, backend, &layout, job, progress, step)
    };
    let threads = storage.room_for(threads).unwrap_or(1);
    share(layout.jobs(), threads, |jobs| jobs.map(job).sum()).into_iter().sum()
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

/// `step` takes the inputs, the outputs and the number of lanes in use.
fn in_lanes(
    run: &Run,
    backend: Backend,
    layout: &Layout,
    job: u64,
    progress: &Progress,
    mut step: impl FnMut(&[Lanes], &mut [Lanes], usize),
) -> Digest {
    let (batch, steps) = layout.job(job);
    let mut inputs = vec![Lanes::default(); run.netlist.input_nets().count()];
    let mut outputs = vec![Lanes::default(); run.netlist.output_nets().count()];
    let mut digest = Digest::default();
    for first in steps.clone().step_by(layout.steps_per_report as usize) {
        let mut done = 0;
        backend.vectorised(
            #[inline(always)]
            || {
                for number in first..steps.end.min(first.saturating_add(layout.steps_per_report)) {
                    let (places, used) = (layout.places(batch, number), layout.used(batch, number));
                    run.stimulus.fill(&places, &mut inputs);
                    step(&inputs, &mut outputs, used as usize);
                    digest.absorb_lanes(&places, used, &outputs);
                    done += used;
                }
            },
        );
        progress.advance(done);
    }
    digest
}

/// A job is a group of 64 streams, or the only one.
fn by_reference(run: &Run, threads: usize, progress: &Progress) -> Digest {
    let job = |group: u64| {
        let streams = 64 * group..run.streams.min(64 * group + 64);
        let start = |stream| (run.rows(stream), Simulator::new(run.netlist));
        let mut streams: Vec<_> = streams.map(start).collect();
        let samples = if run.streams == 1 { 64 } else { streams.len() };
        let mut collector = Collector::new(run.netlist, group, samples);
        for _ in 0..run.cycles {
            for (rows, sim) in &mut streams {
                collector.push(&sim.row_of_outputs(rows.advance()));
                sim.step();
            }
            progress.advance(streams.len() as u64);
        }
        collector.finish()
    };
    share(run.streams.div_ceil(64), threads, |jobs| jobs.map(job).sum()).into_iter().sum()
}
