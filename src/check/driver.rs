//! How to work a counter's controls, and how to start it deep in its count.

use num_bigint::BigUint;

use super::simulation::{Run, Simulation, random_lanes, spread};
use crate::circuits::Counter;
use crate::circuits::counter::Meaning;
use crate::gray::{self, Controls, CounterModel};
use crate::sim::engine::{Backend, Kernel, Lanes, Program};
use crate::spec::CounterMonitor;
use crate::word::Word;

pub(super) struct Driver<'a> {
    pub simulation: &'a Simulation<'a>,
    pub monitor: &'a CounterMonitor,
    pub options: &'a Counter,
    /// The most cycles that a flip-flop can take to settle after a [`jump`](Self::jump).
    pub lag: u64,
    /// As in [`CounterMonitor`], but as places in the state.
    pub at_rest: Vec<(usize, bool)>,
    position: Vec<usize>,
    /// From a position to what each flip-flop is meant to hold there.
    states: Option<Kernel<Lanes>>,
}

impl<'a> Driver<'a> {
    pub fn new(
        simulation: &'a Simulation,
        monitor: &'a CounterMonitor,
        meanings: Option<&[Meaning]>,
    ) -> Self {
        let (claim, options) = (simulation.claim, &monitor.options);
        let compile = |meanings: &[Meaning]| {
            let program = Program::new(options.width, 0, |logic, position, _| {
                (meanings.iter().map(|it| it.value(logic, position)).collect(), Vec::new())
            });
            Kernel::new(&program, Backend::fastest())
        };
        Self {
            simulation,
            monitor,
            options,
            lag: meanings.into_iter().flatten().map(Meaning::lag).max().unwrap_or(0) as u64,
            at_rest: monitor.state_at_rest(claim),
            position: claim.places(&monitor.position),
            states: meanings.map(compile),
        }
    }

    /// Whether [`jump`](Self::jump) sets the flip-flops themselves.
    pub fn knows_states(&self) -> bool {
        self.states.is_some()
    }

    pub fn can_jump(&self) -> bool {
        self.knows_states() || self.options.load
    }

    /// The ways in which it counts, as values of `down`.
    pub fn directions(&self) -> &'static [bool] {
        if self.options.up_down { &[false, true] } else { &[false] }
    }

    /// The index that is `counts` on from `index`.
    pub fn advance(&self, index: &BigUint, counts: u64, down: bool) -> BigUint {
        let period = self.options.period();
        let counts = counts % &period;
        (index + if down { &period - counts } else { counts }) % period
    }

    /// The first reset, if there is a reset port. Nothing is judged until it is over.
    pub fn reset(&self, run: &mut Run) {
        let inputs = self.inputs(&Controls { reset: true, ..Controls::default() });
        (0..self.monitor.reset_edges).for_each(|_| _ = run.cycle(&inputs));
    }

    /// Puts each lane at its index, after a reset. This needs [`can_jump`](Self::can_jump).
    pub fn jump(&self, run: &mut Run, indices: &[BigUint]) {
        let mut generator =
            CounterModel::new(self.options.width, &self.options.period(), &self.options.init);
        let position = |index| {
            generator.seek(index);
            generator.position().clone()
        };
        let positions: Vec<Word> = indices.iter().map(position).collect();
        match &self.states {
            Some(states) => {
                let (state, positions) = (run.machine.state(), spread(&positions));
                states.machine().run(&positions, state, 1);
                self.position.iter().zip(positions).for_each(|(&place, bit)| state[place] = bit);
            }
            None => {
                let mut inputs = self.inputs(&Controls::default());
                let words: Vec<Word> = positions.iter().map(gray::encode).collect();
                self.port(&mut inputs, "load").fill(Lanes::splat(true));
                self.port(&mut inputs, "load_value").copy_from_slice(&spread(&words));
                run.cycle(&inputs);
            }
        }
    }

    /// The same controls in every lane, with no load.
    pub fn inputs(&self, controls: &Controls) -> Vec<Lanes> {
        let mut inputs = vec![Lanes::default(); self.simulation.claim.subject.input_nets().count()];
        let Controls { reset, enable, down, .. } = *controls;
        for (name, level) in [("rst", reset), ("rst_n", !reset), ("en", enable), ("up", !down)] {
            self.port(&mut inputs, name).fill(Lanes::splat(level));
        }
        inputs
    }

    /// Controls that mostly count, and that differ in every lane.
    pub fn randomise(&self, inputs: &mut [Lanes], rng: &mut fastrand::Rng) {
        let mut one_in_two_to_the =
            |power| (0..power).fold(Lanes::splat(true), |all, _| all & random_lanes(rng));
        let odds = [("rst", 6), ("rst_n", 6), ("en", 2), ("up", 1), ("load", 3), ("load_value", 1)];
        for (name, power) in odds {
            let inverted = Lanes::splat(matches!(name, "rst_n" | "en"));
            self.port(inputs, name).fill_with(|| one_in_two_to_the(power) ^ inverted);
        }
    }

    /// It is empty if the counter has no such input.
    fn port<'i>(&self, inputs: &'i mut [Lanes], name: &str) -> &'i mut [Lanes] {
        let netlist = &self.simulation.claim.subject;
        let start: usize =
            netlist.inputs().take_while(|port| port.name != name).map(|port| port.width()).sum();
        &mut inputs[start..][..netlist.input(name).map_or(0, |port| port.width())]
    }
}
