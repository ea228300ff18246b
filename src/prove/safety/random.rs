//! Random runs, 64 at a time. They reach faults that lie too deep for a search.

use fastrand::Rng;

use crate::netlist::{Lanes64, Logic};
use crate::prove::proof::{Limits, Stop};
use crate::prove::system::{Run, System};

/// The search ends when it has evaluated about this many nodes.
const EFFORT: usize = 1 << 27;
/// A step costs as much as this many nodes, besides its own.
const OVERHEAD: usize = 100;
const LONGEST_RUN: usize = 1 << 17;

/// Runs from power-up. Each input of each run keeps to one level, and strays from it always at
/// the same rate. An even chance would reset most circuits before they got anywhere.
pub(super) struct Walk<'a> {
    system: &'a System,
    rng: Rng,
    /// For each input, its usual level, and the lanes in which it strays often, seldom and rarely.
    habits: Vec<(u64, [u64; 3])>,
    state: Vec<u64>,
}

impl<'a> Walk<'a> {
    pub fn new(system: &'a System, seed: u64) -> Self {
        let mut rng = Rng::with_seed(seed);
        let habit = |_| {
            let (a, b) = (rng.u64(..), rng.u64(..));
            (rng.u64(..), [a & b, a & !b, b & !a])
        };
        let habits = (0..system.inputs).map(habit).collect();
        let start = |it: &Option<bool>| it.map_or_else(|| rng.u64(..), |it| Lanes64.constant(it));
        let state = system.power_up.iter().map(start).collect();
        Self { system, rng, habits, state }
    }

    /// Takes a step, and gives the value of every node in it.
    pub fn step(&mut self) -> Vec<u64> {
        let mut rarer =
            |lanes: u64, halvings| (0..halvings).fold(lanes, |it, _| it & self.rng.u64(..));
        let input = |&(usual, [often, seldom, rarely]): &(u64, [u64; 3])| {
            let rates = [(rarely, 4), (seldom, 2), (often, 1)];
            usual
                ^ rates
                    .into_iter()
                    .fold(0, |strays, (lanes, halvings)| rarer(strays | lanes, halvings))
        };
        let inputs: Vec<u64> = self.habits.iter().map(input).collect();
        let nodes = self.system.settle(&mut Lanes64, &inputs, &self.state);
        self.state = self.system.state_after(&mut Lanes64, &nodes);
        nodes
    }
}

/// The first run to a fault, if it comes across one. Ever longer runs come between short ones.
pub(super) fn search(system: &System, limits: Limits) -> Result<Option<Run>, Stop> {
    let mut left = EFFORT / (system.graph.nodes.len() + OVERHEAD);
    let longest = LONGEST_RUN.min(limits.megabytes.saturating_mul(1 << 20) / (system.inputs + 32));
    for seed in 1u64.. {
        let (mut walk, steps) = (Walk::new(system, seed), 64 << (2 * seed.trailing_zeros()));
        for step in 0..longest.min(steps) {
            if left == 0 {
                return Ok(None);
            }
            left -= 1;
            limits.check()?;
            let lanes = system.is_wrong(&mut Lanes64, &walk.step());
            if lanes != 0 {
                return Ok(Some(retrace(
                    Walk::new(system, seed),
                    lanes.trailing_zeros(),
                    step + 1,
                )));
            }
        }
    }
    Ok(None)
}

fn retrace(mut walk: Walk, lane: u32, steps: usize) -> Run {
    let in_lane = |bits: &[u64]| bits.iter().map(|lanes| lanes >> lane & 1 == 1).collect();
    let (start, inputs) = (in_lane(&walk.state), walk.system.inputs);
    let steps = (0..steps).map(|_| in_lane(&walk.step()[1..][..inputs])).collect();
    Run { start, steps, is_shortest: false }
}
