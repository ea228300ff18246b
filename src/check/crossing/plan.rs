//! Which clock ratios to run and for how long, and what that covered.

use super::streams::{Compiled, Shown};
use super::traffic::{self, APERTURE_PERCENT, Block, JITTER_PERCENT, LANES, Scenario, Tally};
use crate::check::Check;
use crate::check::report::Coverage;
use crate::circuits::Circuit;
use crate::error::{Error, Result, within_limit};
use crate::progress::Progress;
use crate::sim::workers::share;
use crate::spec::{Claim, CrossingMonitor, Finding, Tape, words_in};

const DEFAULT_TRANSFERS: u64 = 10_000_000;
/// The fewest and the most. The prover's own hunt goes further, and keeps to a time limit.
const HUNTED_TRANSFERS: [u64; 2] = [20_000, 500_000];
/// Past this width the default falls, so that the bits moved stay the same.
const WIDEST_FULL_RUN: u64 = 32;
/// Each lane has its own copy of the memory, and another in the monitor.
const MOST_MEMORY_BITS: usize = 1 << 24;
/// Sender to receiver. A deep FIFO has time only for the first few.
const RATIOS: [[u64; 2]; 15] = [
    [10, 1],
    [1, 10],
    [1, 1],
    [2, 1],
    [1, 2],
    [3, 2],
    [2, 3],
    [10, 9],
    [9, 10],
    [3, 1],
    [1, 3],
    [5, 1],
    [1, 5],
    [7, 1],
    [1, 7],
];
/// The laps of the memory that each lane should make at each ratio.
const LAPS: u64 = 3;

/// A claim, ready for runs of traffic.
struct Plan<'a> {
    block: Block<'a>,
    compiled: Compiled<'a>,
    width: u64,
    threads: usize,
}

impl<'a> Plan<'a> {
    fn new(claim: &'a Claim, monitor: &'a CrossingMonitor, threads: usize) -> Result<Self> {
        let (width, depth) = match &monitor.circuit {
            Circuit::Fifo(fifo) => (fifo.width, fifo.depth),
            Circuit::Synchroniser(sync) => (sync.width, 0),
            _ => unreachable!("only these have two clocks"),
        };
        within_limit("the number of stored bits to check", depth * width, MOST_MEMORY_BITS)?;
        let watched: Vec<_> =
            monitor.queue.iter().map(|queue| queue.is_filled).chain([claim.works]).collect();
        let (block, compiled) =
            (Block::new(claim, monitor, depth as u64), Compiled::new(claim, &watched));
        let threads = compiled.storage.room_for(threads)?;
        Ok(Self { block, compiled, width: width as u64, threads })
    }

    /// The transfers that one clock ratio deserves.
    fn laps(&self) -> u64 {
        LANES * self.block.depth.max(1) * LAPS
    }

    /// The first scenario that fails, if any does.
    fn run(&self, request: &Check, transfers: u64) -> Result<Vec<Tally>, Box<(Scenario, Shown)>> {
        let ratios = &RATIOS[..(transfers / self.laps()).clamp(2, RATIOS.len() as u64) as usize];
        let progress = Progress::new("Checking", transfers);
        let shares = share(ratios.len() as u64, self.threads, |jobs| {
            let run = |job: u64| {
                let (ratio, transfers) =
                    (ratios[job as usize], transfers.div_ceil(ratios.len() as u64));
                let scenario =
                    Scenario { ratio, transfers, seed: request.seed.rotate_left(8) ^ job };
                let result = traffic::run(&self.compiled, &self.block, scenario, &progress);
                (job, result.map_err(|shown| Box::new((scenario, shown))))
            };
            jobs.map(run).collect::<Vec<_>>()
        });
        let mut results: Vec<_> = shares.into_iter().flatten().collect();
        results.sort_by_key(|(job, _)| *job);
        results.into_iter().map(|(_, result)| result).collect()
    }
}

pub(in crate::check) fn check(
    request: &Check,
    claim: &Claim,
    monitor: &CrossingMonitor,
) -> Result<Finding> {
    if request.full {
        return Err(Error::invalid(
            "--full cannot cover every order of two clocks' edges: use `graysmith prove`",
        ));
    }
    let plan = Plan::new(claim, monitor, request.threads)?;
    let default = DEFAULT_TRANSFERS * WIDEST_FULL_RUN / WIDEST_FULL_RUN.max(plan.width);
    let transfers = request.transfers.unwrap_or(default.max(2 * plan.laps()));
    match plan.run(request, transfers) {
        Err(failure) => Ok(Finding::fails_by(failure.1.example)),
        Ok(tallies) if tallies.iter().all(|it| it.transfers == 0) && transfers > 0 => {
            Err(claim.contradiction("simulated run"))
        }
        Ok(tallies)
            if monitor.queue.is_some()
                && claim.is_constrained()
                && !tallies.iter().any(|it| it.has_filled) =>
        {
            Ok(Finding::undecided(
                "under the assumptions it never filled, so its depth is not tested",
            ))
        }
        Ok(tallies) => Ok(coverage(&plan.block, &tallies).into()),
    }
}

/// A run that ends in a fault, if a few laps of traffic find one.
pub(crate) fn hunt(request: &Check, claim: &Claim, monitor: &CrossingMonitor) -> Option<Tape> {
    let plan = Plan::new(claim, monitor, request.threads).ok()?;
    let transfers = (2 * plan.laps()).clamp(HUNTED_TRANSFERS[0], HUNTED_TRANSFERS[1]);
    let (scenario, shown) = *plan.run(request, transfers).err()?;
    Some(traffic::tape(&plan.compiled, &plan.block, scenario, shown.lane))
}

fn coverage(block: &Block, tallies: &[Tally]) -> Coverage {
    let total = |part: fn(&Tally) -> u64| tallies.iter().map(part).sum::<u64>();
    let (transfers, close_edges) = (total(|it| it.transfers), total(|it| it.close_edges));
    let (latency, resets) = (block.monitor.latency, traffic::RESETS_IN_MID_RUN);
    let mut details = vec![format!(
        "{} clock ratios from 1:10 to 10:1, each in {LANES} streams, with a jitter of \
             {JITTER_PERCENT}% of the faster period. At {close_edges} edges that came within \
             {APERTURE_PERCENT}% of it after the other clock's, a changing bit was old or new at \
             random. No synchronised bus changed in several bits at once.",
        tallies.len()
    )];
    details.extend(block.monitor.resets.map(|_| {
        format!("Every stream was reset from a random state, and {resets} more times in mid-run.")
    }));
    details.extend(block.monitor.halts.as_ref().map(|_| {
        "Each side was also reset alone, for one cycle at a time, under traffic.".to_owned()
    }));
    let reached = total(|it| it.longest_run) / (LANES * tallies.len() as u64);
    let headline = if let Some(queue) = &block.monitor.queue {
        let filled = match tallies.iter().all(|it| it.has_filled) {
            true => format!("Every stream filled to {} and drained.", words_in(&queue.capacity)),
            false => "The assumptions kept some streams from filling.".to_owned(),
        };
        details.push(format!("{filled} The flags were never unsafe, and were exact within {latency} edges of each pause."));
        if reached < 2 * block.depth {
            details.push(format!(
                "Not reached: the wrap of its pointers, since each stream moved only about {reached} words."
            ));
        }
        format!("{transfers} transfers, none lost, repeated or reordered.")
    } else {
        details.push(format!("Each stream counted from 0 for about {reached} steps."));
        let bits = reached.checked_ilog2().map_or(0, |it| it as usize + 1);
        if bits < block.monitor.counts[0].len() {
            details.push(format!("Not reached: bit {bits} of the count and those above it."));
        }
        format!("{transfers} counts, each seen only when due, within {latency} edges.")
    };
    Coverage { is_exhaustive: false, headline, details }
}
