//! One run at one clock ratio: reset, fill up, random traffic with pauses, drain, and more resets.

use super::streams::{Compiled, Shown, Streams};
use crate::cdc::{Clock, ClockEdge, ClockEdges};
use crate::netlist::Net;
use crate::progress::Progress;
use crate::spec::{Claim, CrossingMonitor, Tape};

pub(super) const LANES: u64 = 64;
/// The faster clock's period, in picoseconds. The jitter and the aperture are parts of it.
const FAST_PERIOD: u64 = 10_000;
pub(super) const JITTER_PERCENT: u64 = 10;
pub(super) const APERTURE_PERCENT: u64 = 25;
/// Edges of the slower clock between pauses, in which the flags must settle.
const BURST: u64 = 200;
pub(super) const RESETS_IN_MID_RUN: u64 = 3;
/// Edges of the slower clock over which the resets rise, and over which they fall.
const RAMP: u64 = 3;
/// Spells in which each side is reset alone, each half as often as in the last.
const STORMS: u64 = 6;
/// The lanes in which each side is. In a quarter, the other never is.
const STORMY: [u64; 2] = [0x7777_7777_7777_7777, 0xeeee_eeee_eeee_eeee];

/// What the inputs of a claim's model are for. Each pair is the sender's and then the receiver's.
pub(super) struct Block<'a> {
    pub monitor: &'a CrossingMonitor,
    /// The words that it holds, or 0.
    pub depth: u64,
    data: Vec<Net>,
    /// What the claim leaves open, such as each `x`.
    choices: Vec<Net>,
}

impl<'a> Block<'a> {
    pub fn new(claim: &Claim, monitor: &'a CrossingMonitor, depth: u64) -> Self {
        let mut choices: Vec<Net> =
            claim.model.input_nets().skip(claim.subject.input_nets().count()).collect();
        choices.retain(|net| !monitor.pulses.contains(net) && *net != monitor.times_lulls);
        let data = claim.subject.input("wr_data").map_or_else(Vec::new, |port| port.nets.clone());
        Self { monitor, depth, data, choices }
    }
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
    /// The transfers before the first reset in mid-run.
    pub longest_run: u64,
    pub has_filled: bool,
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
    streams: Streams<'a>,
    claim: &'a Claim,
    block: &'a Block<'a>,
    schedule: ClockEdges,
    upcoming: ClockEdge,
    /// The lanes in which the last edge waits, to come in one step with the next.
    waiting: u64,
    /// The lanes in which each reset is asked for.
    resets: [u64; 2],
    rng: fastrand::Rng,
    tally: Tally,
}

pub(super) fn run(
    compiled: &Compiled,
    block: &Block,
    scenario: Scenario,
    progress: &Progress,
) -> Result<Tally, Shown> {
    let (mut run, [sender, receiver]) = (start(compiled, block, scenario), scenario.ratio);
    let during =
        |it: Shown| it.worded(|it| format!("{it}, at a clock ratio of {sender}:{receiver}"));
    run.script(scenario.transfers, progress).map_err(during)?;
    Ok(run.tally)
}

/// The same run again, in the `lane` in which it has shown a fault.
pub(super) fn tape(compiled: &Compiled, block: &Block, scenario: Scenario, lane: u32) -> Tape {
    let mut run = start(compiled, block, scenario);
    run.streams.record(lane);
    _ = run.script(scenario.transfers, &Progress::new("Recording", scenario.transfers));
    run.streams.tape.expect("it was recorded")
}

fn start<'a>(compiled: &'a Compiled, block: &'a Block, scenario: Scenario) -> Run<'a> {
    let mut rng = fastrand::Rng::with_seed(scenario.seed);
    let fastest = scenario.ratio[0].max(scenario.ratio[1]);
    // The phases are random, and the periods a little off, so that the edges slide past each other.
    let mut clock = |frequency: u64| {
        let period = FAST_PERIOD * fastest / frequency + rng.u64(..FAST_PERIOD / 200);
        Clock { period, phase: rng.u64(..period) }
    };
    let clocks = scenario.ratio.map(&mut clock).to_vec();
    let [jitter, aperture] = [JITTER_PERCENT, APERTURE_PERCENT].map(|it| FAST_PERIOD * it / 100);
    let mut schedule =
        ClockEdges::new(clocks, jitter, aperture, rng.u64(..)).expect("little jitter");
    let (mut streams, upcoming) = (compiled.power_up(&mut rng), schedule.next_edge());
    streams.set(block.monitor.times_lulls, u64::MAX);
    let (claim, tally) = (compiled.claim, Tally::default());
    Run { streams, claim, block, schedule, upcoming, waiting: 0, resets: [0; 2], rng, tally }
}

impl Run<'_> {
    fn script(&mut self, transfers: u64, progress: &Progress) -> Result<(), Shown> {
        let (depth, latency) = (self.block.depth, self.block.monitor.latency as u64);
        let has_resets = self.block.monitor.resets.is_some();
        if has_resets {
            self.reset(Traffic::Pause)?;
        }
        self.wake()?;
        self.fill()?;
        while self.tally.transfers < transfers {
            let before = self.tally.transfers;
            self.pause()?;
            self.phase(Traffic::Random, [BURST; 2])?;
            progress.advance(self.tally.transfers - before);
            if self.tally.transfers == before {
                break;
            }
        }
        self.pause()?;
        self.phase(Traffic::Drain, [0, depth + latency])?;
        self.pause()?;
        self.tally.longest_run = self.tally.transfers;
        let after_reset = |it: Shown| it.worded(|it| format!("after a reset in mid-run, {it}"));
        for _ in (0..RESETS_IN_MID_RUN).filter(|_| has_resets) {
            self.phase(Traffic::Random, [RAMP; 2])?;
            self.reset(Traffic::Random).and_then(|()| self.wake()).map_err(after_reset)?;
            self.phase(Traffic::Random, [BURST / 10; 2]).map_err(after_reset)?;
            self.pause().map_err(after_reset)?;
        }
        let after_one = |it: Shown| it.worded(|it| format!("with one side reset alone, {it}"));
        for storm in (0..STORMS).filter(|_| self.block.monitor.halts.is_some()) {
            self.storm(storm).and_then(|()| self.wake()).map_err(after_one)?;
            self.phase(Traffic::Random, [BURST / 10; 2]).map_err(after_one)?;
            self.pause().map_err(after_one)?;
        }
        Ok(())
    }

    /// The resets rise and fall at other times in each lane. The claim keeps them high long enough,
    /// and in half of the lanes no longer than that.
    fn reset(&mut self, traffic: Traffic) -> Result<(), Shown> {
        for _ in 0..RAMP {
            self.resets = self.resets.map(|lanes| lanes | self.rng.u64(..) & self.rng.u64(..));
            self.phase(traffic, [1; 2])?;
        }
        self.resets = [u64::MAX; 2];
        self.edge(traffic)?;
        self.resets = [self.rng.u64(..); 2];
        for _ in 0..self.block.monitor.reset_rounds as u64 + RAMP {
            self.phase(Traffic::Random, [1; 2])?;
            self.resets = self.resets.map(|lanes| lanes & (self.rng.u64(..) | self.rng.u64(..)));
        }
        self.resets = [0; 2];
        Ok(())
    }

    /// Resets that last one step come at random, so that many cut into the last one's handshake.
    fn storm(&mut self, number: u64) -> Result<(), Shown> {
        let mut slower_edges = [2 * self.block.monitor.wake_rounds as u64; 2];
        while slower_edges != [0; 2] {
            let mut rare = || (0..3 + number).fold(u64::MAX, |lanes, _| lanes & self.rng.u64(..));
            self.resets = STORMY.map(|lanes| lanes & rare());
            let side = self.edge(Traffic::Random)?;
            slower_edges[side] = slower_edges[side].saturating_sub(1);
        }
        self.resets = [0; 2];
        Ok(())
    }

    fn wake(&mut self) -> Result<(), Shown> {
        (0..self.block.monitor.wake_rounds).try_for_each(|_| self.phase(Traffic::Random, [1; 2]))
    }

    /// A FIFO that stops short shows a fault within its latency, unless an assumption stops it.
    fn fill(&mut self) -> Result<(), Shown> {
        let Some(queue) = &self.block.monitor.queue else { return Ok(()) };
        for _ in 0..(self.block.depth + 1) * (self.block.monitor.latency as u64 + 2) {
            self.phase(Traffic::Fill, [1; 2])?;
            if self.streams.get(queue.is_filled) == u64::MAX {
                self.tally.has_filled = true;
                break;
            }
        }
        self.phase(Traffic::Fill, [1; 2])
    }

    /// Long enough for the monitor to ask for exact flags.
    fn pause(&mut self) -> Result<(), Shown> {
        (0..self.block.monitor.latency + 2).try_for_each(|_| self.phase(Traffic::Pause, [1; 2]))
    }

    /// Goes on until each clock has had this many edges.
    fn phase(&mut self, traffic: Traffic, mut edges: [u64; 2]) -> Result<(), Shown> {
        while edges != [0, 0] {
            let side = self.edge(traffic)?;
            edges[side] = edges[side].saturating_sub(1);
        }
        Ok(())
    }

    /// Gives the side whose clock rose: 0 for the sender, and 1 for the receiver.
    fn edge(&mut self, traffic: Traffic) -> Result<usize, Shown> {
        let Self { streams, block, rng, .. } = self;
        let edge = std::mem::replace(&mut self.upcoming, self.schedule.next_edge());
        let side = edge.clock;
        // Each side never rests in half of the lanes, so that a quarter run flat out.
        const EAGER: [u64; 2] = [0x0000_0000_ffff_ffff, 0x0000_ffff_0000_ffff];
        let willing = match (traffic, side) {
            (Traffic::Fill, 0) | (Traffic::Drain, 1) => u64::MAX,
            (Traffic::Random, _) => EAGER[side] | rng.u64(..),
            _ => 0,
        };
        block.monitor.requests[side].inspect(|&net| streams.set(net, willing));
        let random = block.data.iter().filter(|_| side == 0).chain(&block.choices);
        random.for_each(|&net| streams.set(net, rng.u64(..)));
        block
            .monitor
            .resets
            .iter()
            .flatten()
            .zip(self.resets)
            .for_each(|(&net, lanes)| streams.set(net, lanes));

        // Where two close edges come in one step, the later one sees the old values.
        let waits = if self.upcoming.close != 0 { rng.u64(..) & !self.waiting } else { 0 };
        streams.set(block.monitor.pulses[side], !waits);
        streams.set(block.monitor.pulses[1 - side], std::mem::replace(&mut self.waiting, waits));
        let at = |it: Shown| it.worded(|it| format!("{it}, at {} ns", edge.time / 1000));
        streams.step().map_err(at)?;
        self.tally.transfers += u64::from(streams.get(self.claim.works).count_ones());
        self.tally.close_edges += LANES * u64::from(edge.close != 0);
        Ok(side)
    }
}
