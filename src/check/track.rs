//! A counter on a rig: how to work its controls, and how to start it deep in its count.

use num_bigint::BigUint;

use super::model::{self, input_span};
use super::rig::{Pair, Rig, random_lanes, spread};
use crate::circuits::Counter;
use crate::circuits::counter::Meaning;
use crate::gray::{self, Controls, CounterModel};
use crate::netlist::Netlist;
use crate::sim::engine::{Backend, Kernel, Lanes, Program};
use crate::word::Word;

pub(super) struct Track<'a> {
    pub rig: Rig<'a>,
    pub options: &'a Counter,
    /// The most cycles that a flip-flop can take to settle after a [`jump`](Self::jump).
    pub lag: u64,
    /// From a position to what each flip-flop is meant to hold there.
    states: Option<Kernel<Lanes>>,
    model: CounterModel,
}

impl<'a> Track<'a> {
    pub fn new(
        netlist: &'a Netlist,
        options: &'a Counter,
        meanings: Option<&[Meaning]>,
        threads: usize,
    ) -> Self {
        let compile = |meanings: &[Meaning]| {
            let program = Program::new(options.width, 0, |logic, position, _| {
                (meanings.iter().map(|it| it.value(logic, position)).collect(), Vec::new())
            });
            Kernel::new(&program, Backend::fastest())
        };
        Self {
            rig: Rig::new(netlist, model::counter(netlist, options), threads),
            options,
            lag: meanings.into_iter().flatten().map(Meaning::lag).max().unwrap_or(0) as u64,
            states: meanings.map(compile),
            model: CounterModel::new(options.width, &options.period(), &options.init),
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

    /// A cycle of reset, if there is a reset port. What the outputs show until then is open.
    pub fn reset(&self, pair: &mut Pair) {
        if self.options.reset_port().is_some() {
            pair.drive(&self.inputs(&Controls { reset: true, ..Controls::default() }));
        }
        pair.model.start(&self.model.position().bits().collect::<Vec<_>>());
    }

    /// Puts each lane at its index. This needs [`can_jump`](Self::can_jump).
    pub fn jump(&self, pair: &mut Pair, indices: &[BigUint]) {
        let mut model = self.model.clone();
        let position = |index| {
            model.seek(index);
            model.position().clone()
        };
        let positions: Vec<Word> = indices.iter().map(position).collect();
        match &self.states {
            Some(states) => states.machine().run(&spread(&positions), pair.circuit.state(), 1),
            None => {
                self.reset(pair);
                let mut inputs = self.inputs(&Controls::default());
                let words: Vec<Word> = positions.iter().map(gray::encode).collect();
                self.port(&mut inputs, "load").fill(Lanes::splat(true));
                self.port(&mut inputs, "load_value").copy_from_slice(&spread(&words));
                pair.drive(&inputs);
            }
        }
        pair.model.state().copy_from_slice(&spread(&positions));
    }

    /// The same controls in every lane, with no load.
    pub fn inputs(&self, controls: &Controls) -> Vec<Lanes> {
        let mut inputs = vec![Lanes::default(); self.rig.netlist.input_nets().count()];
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
        &mut inputs[input_span(self.rig.netlist, name).unwrap_or_default()]
    }
}
