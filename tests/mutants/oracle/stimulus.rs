//! Random runs that keep to the reset protocol. A run is a series of episodes, each of which
//! starts with a reset.

use fastrand::Rng;

use super::pins::Step;
use crate::design::{Design, Role};

/// After this many rounds with no word moved, a FIFO's flags must be exact.
pub const PAUSE_ROUNDS: usize = 34;

#[derive(Clone, Copy)]
pub struct Plan {
    pub steps: usize,
    /// The edges of each clock that a reset is held for, at least.
    pub reset_edges: usize,
    /// Whether episodes after the first may switch the design on afresh.
    pub restarts: bool,
    /// Whether it then starts anywhere, even where it has power-up values.
    pub any_state: bool,
}

/// Counts rounds, in each of which both clocks have an edge.
#[derive(Default)]
pub struct Rounds {
    pulsed: [bool; 2],
    pub complete: usize,
}

impl Rounds {
    pub fn advance(&mut self, pulse: [bool; 2]) {
        self.pulsed = [self.pulsed[0] | pulse[0], self.pulsed[1] | pulse[1]];
        if self.pulsed == [true; 2] {
            *self = Self { pulsed: [false; 2], complete: self.complete + 1 };
        }
    }
}

pub fn run(design: &Design, plan: Plan) -> Vec<Step> {
    let mut run = Run { design, plan, random: Rng::with_seed(1), steps: Vec::new(), odds: [4; 5] };
    while run.steps.len() < plan.steps {
        let first = run.steps.len();
        let restart = first == 0 || plan.restarts && run.random.bool();
        match design.role {
            Role::Encoder => run.converter_episode(0),
            Role::Decoder { stages } => run.converter_episode(stages),
            Role::Counter { .. } => run.counter_episode(restart),
            Role::Synchroniser | Role::Fifo { .. } => run.crossing_episode(restart),
        }
        run.steps[first].restart = restart;
    }
    run.steps
}

struct Run<'a> {
    design: &'a Design,
    plan: Plan,
    random: Rng,
    steps: Vec<Step>,
    /// In eighths: that the first clock pulses and not the second, each request, `up`, and `load`.
    odds: [u8; 5],
}

impl Run<'_> {
    fn change_odds(&mut self) {
        let mut pick = |choices: &[u8]| *self.random.choice(choices).unwrap();
        let requests = [0, 2, 4, 6, 8, 8];
        self.odds = [
            pick(&[1, 2, 4, 4, 6, 7]),
            pick(&requests),
            pick(&requests),
            pick(&[0, 4, 8]),
            pick(&[0, 0, 1, 4]),
        ];
    }

    fn push(&mut self, reset: [bool; 2], judged: bool) -> &mut Step {
        let [first, write, read, up, load] = self.odds.map(|odds| self.random.u8(..8) < odds);
        let pulse = match self.design.role.has_two_clocks() {
            false => [true, false],
            true if self.random.u8(..5) == 0 => [true, true],
            true => [first, !first],
        };
        self.steps.push(Step {
            restart: false,
            judged,
            pulse,
            reset,
            request: [write, read],
            up,
            load,
            word: self.random.u8(..1 << self.design.width),
        });
        self.steps.last_mut().unwrap()
    }

    fn converter_episode(&mut self, stages: usize) {
        for cycle in 0..40 {
            self.push([false; 2], cycle >= stages);
        }
    }

    fn counter_episode(&mut self, restart: bool) {
        self.change_odds();
        for cycle in 0..self.plan.reset_edges + self.extra(3) {
            // Before its first edge, a reset shows whether it is asynchronous.
            self.push([true, false], cycle >= self.plan.reset_edges || cycle == 0 && !restart);
        }
        for _ in 0..self.random.usize(1..4) {
            self.change_odds();
            for _ in 0..self.random.usize(1..24) {
                self.push([false; 2], true);
            }
        }
    }

    fn crossing_episode(&mut self, restart: bool) {
        self.change_odds();
        if !restart {
            self.one_side_in_reset(6, false);
        }
        let mut rounds = Rounds::default();
        while rounds.complete < self.plan.reset_edges {
            rounds.advance(self.push([true; 2], false).pulse);
        }
        self.change_odds();
        for _ in 0..self.extra(4) {
            self.push([true; 2], true);
        }
        self.one_side_in_reset(24, true);
        for _ in 0..self.extra(8) + 1 {
            self.change_odds();
            for _ in 0..self.random.usize(2..30) {
                self.push([false; 2], true);
            }
            if matches!(self.design.role, Role::Fifo { .. }) && self.random.u8(..5) == 0 {
                self.pause();
            }
        }
    }

    fn one_side_in_reset(&mut self, longest: usize, judged: bool) {
        let first = self.random.bool();
        for _ in 0..self.extra(longest) {
            self.push([first, !first], judged);
        }
    }

    /// No word moves: both sides rest, or one asks until the FIFO is full or empty, and beyond.
    fn pause(&mut self) {
        let asking = self.random.usize(..4);
        let request = [asking == 0, asking == 1];
        for _ in 0..PAUSE_ROUNDS + if asking < 2 { 10 } else { 2 } {
            let step = self.push([false; 2], true);
            (step.pulse, step.request) = ([true; 2], request);
        }
    }

    /// Nothing half of the time, and otherwise up to `most`.
    fn extra(&mut self, most: usize) -> usize {
        if self.random.bool() { 0 } else { self.random.usize(1..=most) }
    }
}
