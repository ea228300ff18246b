//! Which clock ratios to run and for how long, and what that covered.

use super::bench::Compiled;
use super::traffic::{self, APERTURE_PERCENT, Block, JITTER_PERCENT, LANES, Scenario, Tally};
use crate::cdc::{Harness, Order, Structure};
use crate::check::Check;
use crate::check::report::{Failure, Findings};
use crate::circuits::Circuit;
use crate::error::{Error, Result, within_limit};
use crate::netlist::Netlist;
use crate::progress::Progress;
use crate::sim::workers::share;

const DEFAULT_TRANSFERS: u64 = 10_000_000;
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

pub(in crate::check) fn check(
    request: &Check,
    netlist: &Netlist,
    circuit: &Circuit,
) -> Result<Result<Findings, Failure>> {
    let input = |name| netlist.input(name).expect("the ports were checked").nets.clone();
    let (block, width, stages) = match circuit {
        Circuit::Fifo(fifo) => {
            within_limit(
                "the number of stored bits to check",
                fifo.depth * fifo.width,
                MOST_MEMORY_BITS,
            )?;
            let (depth, latency) = (fifo.depth as u64, fifo.latency() as u64);
            let (send, take, data) = (input("wr_en")[0], Some(input("rd_en")[0]), input("wr_data"));
            (Block { send, take, data, depth, latency }, fifo.width, fifo.sync_stages)
        }
        Circuit::Synchroniser(sync) => {
            let (send, latency) = (input("src_inc")[0], sync.sync_stages as u64 + 1);
            (
                Block { send, take: None, data: Vec::new(), depth: 0, latency },
                sync.width,
                sync.sync_stages,
            )
        }
        _ => unreachable!("only these have two clocks"),
    };
    if request.full {
        return Err(Error::invalid(
            "--full cannot cover every order of two clocks' edges: use `graysmith prove`",
        ));
    }
    let harness = Harness::new(netlist, circuit, Order::EveryWord)?;
    let compiled = Compiled::new(&harness)?;

    let lap = LANES * block.depth.max(1) * LAPS;
    let default =
        (DEFAULT_TRANSFERS * WIDEST_FULL_RUN / WIDEST_FULL_RUN.max(width as u64)).max(2 * lap);
    let transfers = request.transfers.unwrap_or(default);
    let ratios = &RATIOS[..(transfers / lap).clamp(2, RATIOS.len() as u64) as usize];
    let progress = Progress::new("Checking", transfers);
    let shares = share(ratios.len() as u64, request.threads, |jobs| {
        let run = |job: u64| {
            let (ratio, transfers) =
                (ratios[job as usize], transfers.div_ceil(ratios.len() as u64));
            let scenario = Scenario { ratio, transfers, seed: request.seed.rotate_left(8) ^ job };
            (job, traffic::run(&compiled, &block, scenario, &progress))
        };
        jobs.map(run).collect::<Vec<_>>()
    });
    let mut results: Vec<_> = shares.into_iter().flatten().collect();
    results.sort_by_key(|(job, _)| *job);
    let tallies: Result<Vec<Tally>, String> =
        results.into_iter().map(|(_, result)| result).collect();

    let structure = Structure::new(netlist, stages)?;
    Ok(match tallies {
        Err(fault) => Err(Failure::Crossing(format!("{fault}.{structure}"))),
        Ok(_) if !structure.is_sound() => {
            Err(Failure::Crossing(format!("a crossing is unsound.{structure}")))
        }
        Ok(tallies) => Ok(findings(&block, &tallies, &structure)),
    })
}

fn findings(block: &Block, tallies: &[Tally], structure: &Structure) -> Findings {
    let total = |part: fn(&Tally) -> u64| tallies.iter().map(part).sum::<u64>();
    let (transfers, close_edges) = (total(|it| it.transfers), total(|it| it.close_edges));
    let mut details = vec![format!(
        "{} clock ratios from 1:10 to 10:1, each in {LANES} streams, with a jitter of \
         {JITTER_PERCENT}% of the faster period. At {close_edges} edges that came within \
         {APERTURE_PERCENT}% of it after the other clock's, each changing bit was old or new at \
         random, and no synchroniser captured a word that its source never had.",
        tallies.len()
    )];
    let headline = if block.take.is_some() {
        details.push(format!(
            "Every stream filled to exactly {} words and drained. The flags were never unsafe, and \
             were exact within {} edges of each pause.",
            block.depth, block.latency
        ));
        format!("{transfers} transfers, none lost, repeated or reordered.")
    } else {
        let reached = transfers / (LANES * tallies.len() as u64);
        details.push(format!("Each stream counted from 0 for about {reached} steps."));
        format!("{transfers} counts, each seen only when due, within {} edges.", block.latency)
    };
    details.push(format!(
        "Each of the {} crossing bits goes from a flip-flop straight into a full chain.",
        structure.crossings.len()
    ));
    Findings { is_exhaustive: false, headline, details }
}
