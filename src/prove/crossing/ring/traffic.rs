//! Runs of a FIFO's model in 64 lanes, under clocks and requests with no manners.

use super::layout::Layout;
use crate::netlist::and_xor::Bit;
use crate::prove::proof::{Limits, Stop};
use crate::prove::system::{Run, System};
use crate::sim::engine::{Backend, Kernel, Machine, Program};
use crate::spec::{Arithmetic, Tape};

const ALL: u64 = u64::MAX;
const STEPS_BETWEEN_CHECKS: usize = 256;

/// Why a run has ended early.
pub(super) enum Halt {
    Fault(Run),
    Stop(Stop),
}

/// How often an input is high in each lane: never, seldom, by halves, mostly or always.
#[derive(Clone, Copy, Default)]
struct Odds([u64; 3]);

impl Odds {
    fn draw(self, rng: &mut fastrand::Rng) -> u64 {
        let ([is_high, is_sure, is_even], [a, b, c]) = (self.0, [(); 3].map(|()| rng.u64(..)));
        let exception = !is_sure & a & (is_even | b & c);
        is_high ^ exception
    }

    fn change(&mut self, lanes: u64, rng: &mut fastrand::Rng) {
        let new = [rng.u64(..) | rng.u64(..) & rng.u64(..), rng.u64(..), rng.u64(..)];
        self.0.iter_mut().zip(new).for_each(|(old, new)| *old ^= (*old ^ new) & lanes);
    }
}

pub(super) struct Traffic<'a> {
    system: &'a System,
    layout: &'a Layout,
    machine: Machine<u64>,
    inputs: Vec<u64>,
    /// Whether a fault has shown in the last step, and then the watched bits.
    outputs: Vec<u64>,
    /// For the two clocks, the two requests, and the timing of lulls.
    odds: [Odds; 5],
    /// The lanes in which a reset goes on for a while.
    resets: u64,
    /// The lanes in which both resets come in the next step.
    first_reset: u64,
    /// The lanes in which both clocks pulse and both sides ask, even in a random step.
    pub hurried: u64,
    /// A word to write, and the lanes that do.
    pub word: Option<(Vec<u64>, u64)>,
    /// The lane that has shown a fault, while the run is made again to record it.
    failing: Option<u32>,
    tape: Option<Tape>,
    rng: fastrand::Rng,
    steps: usize,
    limits: Limits,
}

impl<'a> Traffic<'a> {
    pub fn new(system: &'a System, layout: &'a Layout, watched: &[Bit], limits: Limits) -> Self {
        let program = Program::new(system.inputs, system.next.len(), |graph, inputs, state| {
            let cone = system.graph.cone(&[&system.next, &system.faults, watched].concat());
            let nodes = system.graph.evaluate(graph, &[inputs, state].concat(), cone);
            let mut copy =
                |bits: &[Bit]| bits.iter().map(|it| it.value(graph, &nodes)).collect::<Vec<_>>();
            let (faults, watched, next) = (copy(&system.faults), copy(watched), copy(&system.next));
            ([vec![graph.any(&faults)], watched].concat(), next)
        });
        Self {
            system,
            layout,
            machine: Kernel::new(&program, Backend::fastest()).machine(),
            inputs: vec![0; system.inputs],
            outputs: vec![0; 1 + watched.len()],
            odds: Default::default(),
            resets: 0,
            first_reset: 0,
            hurried: 0,
            word: None,
            failing: None,
            tape: None,
            steps: 0,
            limits,
            rng: fastrand::Rng::with_seed(0),
        }
    }

    /// Plays `script`, which begins with a power-up, with the random choices that `seed` decides.
    pub fn run(
        &mut self,
        seed: u64,
        mut script: impl FnMut(&mut Self) -> Result<(), Halt>,
    ) -> Result<(), Halt> {
        let mut play = |traffic: &mut Self| {
            traffic.rng = fastrand::Rng::with_seed(seed).fork();
            script(traffic)
        };
        self.failing = None;
        match play(self) {
            Err(Halt::Fault(_)) => play(self),
            result => result,
        }
    }

    /// The first reset comes at once, but in lanes that are `restless`.
    pub fn power_up(&mut self, restless: u64) {
        let rng = &mut self.rng;
        for (bit, value) in self.machine.state().iter_mut().zip(&self.system.power_up) {
            *bit = value.map_or_else(|| rng.u64(..), |it| u64::from(it).wrapping_neg());
        }
        self.odds.iter_mut().for_each(|odds| odds.change(ALL, rng));
        (self.resets, self.first_reset) = (0, !restless | rng.u64(..));
        (self.hurried, self.word) = (0, None);
    }

    /// Half of the lanes, at random.
    pub fn coin(&mut self) -> u64 {
        self.rng.u64(..)
    }

    /// In the last step.
    pub fn watched(&self) -> &[u64] {
        &self.outputs[1..]
    }

    pub fn state(&mut self) -> &mut [u64] {
        self.machine.state()
    }

    /// The lanes that come up once in 2^`power` times.
    fn rarely(&mut self, power: u32) -> u64 {
        (0..power).fold(ALL, |lanes, _| lanes & self.rng.u64(..))
    }

    /// Both clocks pulse this often, and each side asks in these lanes.
    pub fn wait(&mut self, steps: usize, [writes, reads]: [u64; 2]) -> Result<(), Halt> {
        (0..steps).try_for_each(|_| self.step([ALL, ALL, writes, reads, 0], [0; 2]))
    }

    /// Each lane keeps its odds for a while, and some for long enough to fill or drain the FIFO.
    /// A reset comes in the lanes that are `restless`.
    pub fn step_at_random(&mut self, restless: u64) -> Result<(), Halt> {
        const PACES: [u64; 3] =
            [0x1111_1111_1111_1111, 0x6666_6666_6666_6666, 0x8888_8888_8888_8888];
        let powers = [2, 4, self.layout.capacity.ilog2() + 3];
        let mut controls = [0; 5];
        for (at, control) in controls.iter_mut().enumerate() {
            let changes = (0..3).fold(0, |all, it| all | PACES[it] & self.rarely(powers[it]));
            self.odds[at].change(changes, &mut self.rng);
            *control = self.odds[at].draw(&mut self.rng) | self.hurried;
        }
        controls[0] |= !controls[1] & self.rng.u64(..);
        controls[1] |= !controls[0];
        controls[4] |= self.rng.u64(..) | 0x0f0f_0f0f_0f0f_0f0f;
        let (begins, [first, second]) =
            (self.rarely(7) & restless, [(); 2].map(|()| self.rng.u64(..)));
        // One side may stay in reset for long after the other has begun.
        let is_sender = 0x00ff_00ff_00ff_00ff;
        self.resets = self.resets & !self.rarely(4) | begins;
        let brief = self.rarely(8) & restless;
        self.step(
            controls,
            [self.resets & is_sender | brief & first, self.resets & !is_sender | brief & second],
        )
    }

    fn step(&mut self, controls: [u64; 5], resets: [u64; 2]) -> Result<(), Halt> {
        let Self { layout, inputs, rng, .. } = self;
        let first_reset = std::mem::take(&mut self.first_reset);
        inputs.fill_with(|| rng.u64(..));
        let places = layout
            .pulses
            .map(Some)
            .into_iter()
            .chain(layout.requests)
            .chain([Some(layout.times_lulls)]);
        let resets = layout.resets.iter().copied().zip(resets.map(|lanes| lanes | first_reset));
        let controls = places.zip(controls).filter_map(|(place, lanes)| Some((place?, lanes)));
        controls.chain(resets).for_each(|(place, lanes)| inputs[place] = lanes);
        if let Some((word, lanes)) = &self.word {
            // A word in the wrong place shows only among others, so half of those lanes mix them.
            let lanes = lanes & (rng.u64(..) | 0x5555_5555_5555_5555);
            for (&place, bit) in layout.data.iter().zip(word) {
                inputs[place] ^= (inputs[place] ^ bit) & lanes;
            }
        }
        if let Some(lane) = self.failing {
            self.tape.get_or_insert_with(|| Tape::new(lane, self.machine.state())).add(inputs);
        }
        self.machine.run(inputs, &mut self.outputs, 1);
        if self.outputs[0] != 0 {
            self.failing = Some(self.outputs[0].trailing_zeros());
            let (start, steps) =
                self.tape.take().map(|it| (it.start, it.steps)).unwrap_or_default();
            return Err(Halt::Fault(Run { start, steps, is_shortest: false }));
        }
        self.steps += 1;
        match self.steps.is_multiple_of(STEPS_BETWEEN_CHECKS) {
            true => self.limits.check().map_err(Halt::Stop),
            false => Ok(()),
        }
    }
}
