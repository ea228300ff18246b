//! An invariant that someone has written down. It is checked like any guess.

use std::collections::BTreeMap;

use super::{Atoms, Learner, Samples, Space, Suspects};
use crate::netlist::Logic;
use crate::netlist::and_xor::{Bit, Graph};
use crate::prove::bdd::Bdds;
use crate::prove::proof::Stop;
use crate::prove::system::System;
use crate::spec::Arithmetic;

/// That a bit of the state has `value` whenever `when` is high.
pub(in crate::prove) struct Definition {
    pub place: usize,
    pub when: Bit,
    pub value: Bit,
}

/// Functions of a system's state, in its graph. Any input that they read is taken as 0.
#[derive(Default)]
pub(in crate::prove) struct Invariant {
    /// None may apply at power-up. A value takes its bit's place in the diagrams, which is what
    /// keeps those small for wide words.
    pub definitions: Vec<Definition>,
    pub lemmas: Vec<Bit>,
    /// Lemmas that follow from two earlier ones with no step, each with those. All are by place.
    pub corollaries: Vec<(usize, [usize; 2])>,
    /// Lemmas on the words that most proofs need.
    pub hubs: Vec<usize>,
    /// A place in the state whose two values are best taken one at a time.
    pub split: usize,
}

/// What an invariant says of one state.
struct Reading {
    whens: Vec<Bit>,
    values: Vec<Bit>,
    lemmas: Vec<Bit>,
}

/// The `roots` of `system`, built again in `graph` on these inputs and this state.
fn copied<const N: usize>(
    system: &System,
    graph: &mut Graph,
    sources: [&[Bit]; 2],
    roots: [&[Bit]; N],
) -> [Vec<Bit>; N] {
    let nodes = system.graph.evaluate(graph, &sources.concat(), system.graph.cone(&roots.concat()));
    roots.map(|bits| bits.iter().map(|bit| bit.value(graph, &nodes)).collect())
}

impl Invariant {
    /// Whether it holds at power-up, no step breaks it, and it rules out every fault.
    pub fn proves(
        &self,
        system: &System,
        bdds: &mut Bdds,
        space: Space,
        suspects: Suspects,
    ) -> Result<bool, Stop> {
        let mut graph = Graph::new(system.inputs + system.next.len());
        let known =
            |(bit, value): (Bit, &Option<bool>)| value.map_or(bit, |it| Bit::ZERO.inverted_if(it));
        let start: Vec<Bit> = system.state().into_iter().zip(&system.power_up).map(known).collect();
        if self.read(system, &mut graph, &start).whens.iter().any(|&when| when != Bit::ZERO) {
            return Ok(false);
        }

        let [if_low, if_high] = [false, true].map(|value| self.step(system, &mut graph, value));
        let split = system.state()[self.split];
        let [now, next, faults] = std::array::from_fn(|part| {
            let either = |(low, high)| graph.mux(&split, low, high);
            if_low[part].iter().zip(&if_high[part]).map(either).collect()
        });
        // The learner reads a step through its atoms alone.
        let (inputs, power_up) = (system.inputs, system.power_up.clone());
        let system = System { graph, inputs, next: system.state(), power_up, faults };
        let atoms = Atoms { now, next };
        let mut learner = Learner::new(&system, &atoms, bdds, space).reporting_to(suspects);
        (0..self.lemmas.len()).try_for_each(|atom| learner.guess(vec![(atom, false)]))?;
        self.corollaries.iter().try_for_each(|(atom, premises)| learner.derive(*atom, premises))?;
        self.hubs.iter().for_each(|&atom| learner.keep_at_hand(atom));
        learner.is_safe(Samples::new(atoms.now.len()), 0)
    }

    /// From every state that keeps the definitions, with `split` at this value: the lemmas before
    /// a step, those after it, and the faults, with more for the definitions that it breaks.
    fn step(&self, system: &System, graph: &mut Graph, split: bool) -> [Vec<Bit>; 3] {
        let mut inputs = graph.sources();
        let mut state = inputs.split_off(system.inputs);
        state[self.split] = graph.constant(split);
        let Reading { whens, values, .. } = self.read(system, graph, &state);
        for ((Definition { place, .. }, when), value) in
            self.definitions.iter().zip(whens).zip(values)
        {
            state[*place] = graph.mux(&when, &state[*place], &value);
        }
        let [next, mut faults] =
            copied(system, graph, [&inputs, &state], [&system.next, &system.faults]);
        let Reading { whens, values, lemmas } = self.read(system, graph, &next);
        // The bits of a word mostly need the same lemmas, so they are taken together.
        let mut broken: BTreeMap<Bit, Vec<Bit>> = BTreeMap::new();
        for ((definition, when), value) in self.definitions.iter().zip(whens).zip(values) {
            let differs = graph.xor(&next[definition.place], &value);
            broken.entry(definition.when).or_default().push(graph.and(&when, &differs));
        }
        faults.extend(broken.values().map(|bits| graph.any(bits)));
        [self.read(system, graph, &state).lemmas, lemmas, faults]
    }

    fn read(&self, system: &System, graph: &mut Graph, state: &[Bit]) -> Reading {
        let (whens, values): (Vec<Bit>, Vec<Bit>) =
            self.definitions.iter().map(|it| (it.when, it.value)).unzip();
        let idle = vec![Bit::ZERO; system.inputs];
        let [whens, values, lemmas] =
            copied(system, graph, [&idle, state], [&whens, &values, &self.lemmas]);
        Reading { whens, values, lemmas }
    }
}
