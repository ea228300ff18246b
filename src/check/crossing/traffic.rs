//! One run at one clock ratio: fill up, then random traffic with pauses, then drain.

use super::bench::{Bench, Compiled};
use crate::cdc::{Clock, Schedule};
use crate::netlist::Net;
use crate::progress::Progress;

pub(super) const LANES: u64 = 64;
/// The faster clock's period, in picoseconds. The jitter and the aperture are parts of it.
const FAST_PERIOD: u64 = 10_000;
pub(super) const JITTER_PERCENT: u64 = 10;
pub(super) const APERTURE_PERCENT: u64 = 25;
/// Edges of the slower clock between pauses, in which the flags must settle.
const BURST: u64 = 200;

/// What a block's inputs are for, and what it promises.
pub(super) struct Block {
    pub send: Net,
    pub take: Option<Net>,
    pub data: Vec<Net>,
    /// The words that it holds, or 0.
    pub depth: u64,
    pub latency: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Scenario {
    /// The frequencies of the sending and the receiving clock, relative to each other.
    pub ratio: [u64; 2],
    /// For all lanes together.
    pub transfers: u64,
    pub seed: u64,
}

#[derive(Default)]
pub(super) struct Tally {
    pub transfers: u64,
    /// Edges that came close after one of the other clock, in all lanes.
    pub close_edges: u64,
}

/// The lanes in which each side is willing at an edge.
#[derive(Clone, Copy)]
enum Traffic {
    Fill,
    Random,
    Drain,
    Pause,
}

struct Run<'a> {
    bench: Bench<'a>,
    compiled: &'a Compiled<'a>,
    block: &'a Block,
    schedule: Schedule,
    clocks: [Net; 2],
    rng: fastrand::Rng,
    tally: Tally,
}

/// A failure is a sentence.
pub(super) fn run(
    compiled: &Compiled,
    block: &Block,
    scenario: Scenario,
    progress: &Progress,
) -> Result<Tally, String> {
    let harness = compiled.harness;
    let mut rng = fastrand::Rng::with_seed(scenario.seed);
    let fastest = scenario.ratio[0].max(scenario.ratio[1]);
    // The phases are random, and the periods a little off, so that the edges slide past each other.
    let mut clock = |frequency: u64| {
        let period = FAST_PERIOD * fastest / frequency + rng.u64(..FAST_PERIOD / 200);
        Clock { period, phase: rng.u64(..period) }
    };
    let clocks = scenario.ratio.map(&mut clock).to_vec();
    let [jitter, aperture] = [JITTER_PERCENT, APERTURE_PERCENT].map(|it| FAST_PERIOD * it / 100);
    let schedule = Schedule::new(clocks, jitter, aperture, rng.u64(..)).expect("little jitter");
    let nets: Vec<Net> = harness.netlist.clock_nets().collect();
    let clocks = harness.clocks.map(|place| nets[place]);
    let mut run = Run {
        bench: compiled.bench(),
        compiled,
        block,
        schedule,
        clocks,
        rng,
        tally: Tally::default(),
    };

    let [sender, receiver] = scenario.ratio;
    let during = |fault: String| format!("{fault}, at a clock ratio of {sender}:{receiver}");
    run.script(scenario.transfers, progress).map_err(during)?;
    Ok(run.tally)
}

impl Run<'_> {
    fn script(&mut self, transfers: u64, progress: &Progress) -> Result<(), String> {
        let Block { depth, latency, .. } = *self.block;
        self.phase(Traffic::Fill, [depth + latency, 0])?;
        if depth > 0 && self.bench.get(self.compiled.harness.watch.is_full) != u64::MAX {
            return Err(format!("it does not take {depth} words"));
        }
        while self.tally.transfers < transfers {
            let before = self.tally.transfers;
            self.pause()?;
            self.phase(Traffic::Random, [BURST; 2])?;
            if self.tally.transfers == before {
                return Err("nothing moves".to_owned());
            }
            progress.advance(self.tally.transfers - before);
        }
        self.pause()?;
        self.phase(Traffic::Drain, [0, depth + latency])?;
        self.pause()
    }

    fn pause(&mut self) -> Result<(), String> {
        let settled = self.compiled.harness.settled;
        self.phase(Traffic::Pause, [self.block.latency; 2])?;
        self.bench.set(settled, u64::MAX);
        self.edge(Traffic::Pause)?;
        self.bench.set(settled, 0);
        Ok(())
    }

    /// Goes on until each clock has had this many edges.
    fn phase(&mut self, traffic: Traffic, mut edges: [u64; 2]) -> Result<(), String> {
        while edges != [0, 0] {
            let side = self.edge(traffic)?;
            edges[side] = edges[side].saturating_sub(1);
        }
        Ok(())
    }

    /// Gives the side whose clock rose: 0 for the sender, and 1 for the receiver.
    fn edge(&mut self, traffic: Traffic) -> Result<usize, String> {
        let Self { bench, block, rng, .. } = self;
        let (harness, edge) = (self.compiled.harness, self.schedule.next_edge());
        let (side, is_close) = (edge.clock, edge.close != 0);
        // Each side never rests in half of the lanes, so that a quarter run flat out.
        const EAGER: [u64; 2] = [0x0000_0000_ffff_ffff, 0x0000_ffff_0000_ffff];
        let willing = match (traffic, side) {
            (Traffic::Fill, 0) | (Traffic::Drain, 1) => u64::MAX,
            (Traffic::Random, _) => EAGER[side] | rng.u64(..),
            _ => 0,
        };
        if side == 0 {
            bench.set(block.send, willing);
            block.data.iter().for_each(|&net| bench.set(net, rng.u64(..)));
        } else if let Some(take) = block.take {
            bench.set(take, willing);
        }
        bench.set(harness.close, if is_close { u64::MAX } else { 0 });
        for &(net, source) in &harness.stale {
            bench
                .set(net, if is_close && source != harness.clocks[side] { rng.u64(..) } else { 0 });
        }
        bench.pulse(self.clocks[side]);

        let watch = &harness.watch;
        if let Some((fault, _)) = watch.faults.iter().find(|&&(_, net)| bench.get(net) != 0) {
            return Err(format!("{fault}, at {} ns", edge.time / 1000));
        }
        let (counted_side, moved) =
            if block.take.is_some() { (1, watch.takes) } else { (0, watch.sends) };
        self.tally.transfers +=
            if side == counted_side { bench.get(moved).count_ones().into() } else { 0 };
        self.tally.close_edges += LANES * u64::from(is_close);
        Ok(side)
    }
}
