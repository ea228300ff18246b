//! A system's bits as decision diagrams, each built when it is first needed.

use std::ops::BitOr;

use super::samples::{Cube, Row};
use super::{Atoms, System};
use crate::netlist::and_xor::Bit;
use crate::netlist::{Lanes64, Logic};
use crate::prove::bdd::{Bdd, Bdds, Variable, support};
use crate::prove::proof::Stop;
use crate::spec::Arithmetic;

/// The variables of the diagrams.
pub(in crate::prove) struct Space {
    /// A diagram for each input, and then for each bit of the state. Together they must be able to
    /// take every value.
    pub sources: Vec<Bdd>,
    /// Those whose values are tried one case at a time.
    pub controls: Vec<Variable>,
    /// The others, each with the number of the word that it is a bit of.
    pub bits: Vec<(Variable, usize)>,
}

/// What a diagram speaks of, as a bit for each word and each control. Some may share a bit, since
/// this only steers the search.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Topics {
    pub words: u128,
    pub controls: u128,
}

impl Topics {
    pub const ALL: Self = Self { words: u128::MAX, controls: u128::MAX };

    /// The words and the controls that are not among those `known`.
    pub fn beyond(self, known: Self) -> [u32; 2] {
        [self.words & !known.words, self.controls & !known.controls].map(u128::count_ones)
    }
}

impl BitOr for Topics {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self { words: self.words | other.words, controls: self.controls | other.controls }
    }
}

pub(super) struct Step {
    /// The inputs, and then the state.
    pub sources: Vec<bool>,
    /// The atoms.
    pub before: Row,
    pub after: Row,
}

pub(super) struct Diagrams<'a> {
    pub system: &'a System,
    pub atoms: &'a Atoms,
    pub bdds: &'a mut Bdds,
    space: Space,
    /// The variables that are no controls, in the form that the quantifiers take.
    words: Bdd,
    /// By node, once it is `built`.
    nodes: Vec<Bdd>,
    built: Vec<bool>,
}

impl<'a> Diagrams<'a> {
    pub fn new(system: &'a System, atoms: &'a Atoms, bdds: &'a mut Bdds, space: Space) -> Self {
        let (words, count) =
            (bdds.group(space.bits.iter().map(|it| &it.0)), system.graph.nodes.len());
        let (nodes, built) = (vec![bdds.constant(false); count], vec![false; count]);
        Self { system, atoms, bdds, space, words, nodes, built }
    }

    pub fn of(&mut self, bit: Bit) -> Bdd {
        let graph = &self.system.graph;
        for node in graph.cone_beyond(&[bit], &mut self.built) {
            self.nodes[node] = graph.value_of(node, self.bdds, &self.space.sources, &self.nodes);
        }
        bit.value(self.bdds, &self.nodes)
    }

    /// `atoms` are those before a step, or those after it.
    pub fn of_cube(&mut self, atoms: &[Bit], cube: &Cube) -> Bdd {
        let literals =
            cube.iter().map(|&(atom, value)| self.of(atoms[atom].inverted_if(!value))).collect();
        self.bdds.all(literals)
    }

    /// The part of `states` that the system can power up in.
    pub fn at_power_up(&mut self, states: &Bdd) -> Bdd {
        let known = self.system.state().into_iter().zip(&self.system.power_up);
        let known: Vec<Bit> =
            known.filter_map(|(bit, &value)| Some(bit.inverted_if(!value?))).collect();
        known.into_iter().fold(states.clone(), |states, bit| {
            let is_right = self.of(bit);
            self.bdds.and(&states, &is_right)
        })
    }

    /// The values of the controls in `steps`.
    pub fn cases(&mut self, steps: &Bdd) -> Bdd {
        self.bdds.exists(steps, &self.words)
    }

    /// One of `cases`, with a value for every control.
    pub fn pick_case(&mut self, cases: &Bdd) -> Result<Option<Bdd>, Stop> {
        let controls = &self.space.controls;
        Ok(self
            .bdds
            .pick(cases)?
            .map(|case| self.bdds.cube(controls.iter().zip(case.of(controls)))))
    }

    /// One of `steps`.
    pub fn pick_step(&self, steps: &Bdd) -> Result<Option<Step>, Stop> {
        let Some(step) = self.bdds.pick(steps)? else { return Ok(None) };
        let (graph, sources) = (&self.system.graph, &self.space.sources);
        let sources: Vec<u64> = sources.iter().map(|it| step.evaluate(it).into()).collect();
        let nodes = graph.evaluate(&mut Lanes64, &sources, 0..graph.nodes.len());
        let word = |atoms: &[Bit]| {
            atoms.iter().rev().fold(0, |word, it| word << 1 | it.value(&mut Lanes64, &nodes) & 1)
        };
        let [before, after] =
            [&self.atoms.now, &self.atoms.next].map(|it| it.chunks(64).map(word).collect());
        Ok(Some(Step { sources: sources.iter().map(|&it| it == 1).collect(), before, after }))
    }

    pub fn topics(&self, set: &Bdd) -> Topics {
        let ranks = support(set);
        let mask = |all: u128, (variable, number): (&Variable, usize)| {
            all | u128::from(ranks.contains(&variable.rank())) << (number % 128)
        };
        Topics {
            words: self.space.bits.iter().map(|it| (&it.0, it.1)).fold(0, mask),
            controls: self.space.controls.iter().zip(0..).fold(0, mask),
        }
    }
}
