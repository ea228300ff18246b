//! The rising edges of free-running clocks, in order of time.

use crate::error::{Error, Result};

/// Times are in picoseconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Clock {
    pub period: u64,
    /// The first edge is one period after this.
    pub phase: u64,
}

pub(crate) struct ClockEdge {
    pub time: u64,
    /// Which clock rises.
    pub clock: usize,
    /// A bit for each other clock that rose within the aperture before this edge.
    pub close: u64,
}

/// Edges at the same time come one after the other, the later one as close.
pub(crate) struct ClockEdges {
    clocks: Vec<Clock>,
    jitter: u64,
    aperture: u64,
    rng: fastrand::Rng,
    /// For each clock, its next edge without jitter, and with it.
    next: Vec<[u64; 2]>,
    /// For each clock, the number and the time of its last edge.
    last: Vec<Option<(u64, u64)>>,
    edges: u64,
}

impl ClockEdges {
    /// Each edge moves by up to `jitter` either way.
    pub fn new(clocks: Vec<Clock>, jitter: u64, aperture: u64, seed: u64) -> Result<Self> {
        if clocks.iter().any(|clock| clock.period <= 4 * jitter) {
            return Err(Error::invalid(
                "the jitter must be under a quarter of the shortest period",
            ));
        }
        let next = clocks.iter().map(|clock| [clock.phase; 2]).collect();
        let (last, rng) = (vec![None; clocks.len()], fastrand::Rng::with_seed(seed));
        let mut schedule = Self { clocks, jitter, aperture, rng, next, last, edges: 0 };
        (0..schedule.clocks.len()).for_each(|clock| schedule.advance(clock));
        Ok(schedule)
    }

    pub fn next_edge(&mut self) -> ClockEdge {
        let clock = (0..self.clocks.len()).min_by_key(|&it| self.next[it][1]).expect("a clock");
        let (time, own_last) = (self.next[clock][1], self.last[clock]);
        // A change is uncertain only to the first edge that samples it.
        let is_close = |last: &Option<(u64, u64)>| {
            *last > own_last && last.is_some_and(|it| time - it.1 <= self.aperture)
        };
        let close = self
            .last
            .iter()
            .enumerate()
            .map(|(other, last)| u64::from(is_close(last)) << other)
            .sum();
        self.last[clock] = Some((self.edges, time));
        self.edges += 1;
        self.advance(clock);
        ClockEdge { time, clock, close }
    }

    fn advance(&mut self, clock: usize) {
        let ideal = self.next[clock][0] + self.clocks[clock].period;
        self.next[clock] = [ideal, ideal - self.jitter + self.rng.u64(..=2 * self.jitter)];
    }
}
