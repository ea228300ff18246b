//! Symbolic reachability: sets of states, their images, and paths through them.

use super::bdd::{Bdd, Bdds, Renaming, Valuation, Variable, renaming};
use super::proof::Stop;
use super::relation::Relation;
use crate::netlist::Logic;
use crate::spec::Arithmetic;

/// The variables of a state machine.
pub(super) struct Machine {
    pub state: Vec<Variable>,
    pub inputs: Vec<Variable>,
    next: Vec<Variable>,
    input_group: Bdd,
    to_next: Renaming,
    to_state: Renaming,
}

/// How a breadth-first search ended.
pub(super) enum Search {
    /// It found every state that can be reached, and none is bad.
    Closed,
    /// For each step, the states from which a bad one is reached in the steps that are left.
    Found(Vec<Bdd>),
    OutOfSteps,
}

impl Machine {
    /// Variables in the order of their keys. Each next-state variable follows its own.
    pub fn new<Key: Ord>(bdds: &mut Bdds, state_keys: &[Key], input_keys: &[Key]) -> Self {
        let of_state = state_keys.iter().flat_map(|key| [key, key]);
        let mut variables = bdds.variables(&input_keys.iter().chain(of_state).collect::<Vec<_>>());
        let pairs = variables.split_off(input_keys.len());
        let (state, next): (Vec<_>, Vec<_>) =
            pairs.chunks(2).map(|pair| (pair[0].clone(), pair[1].clone())).unzip();
        Self {
            input_group: bdds.group(&variables),
            to_next: renaming(&state, &next),
            to_state: renaming(&next, &state),
            inputs: variables,
            state,
            next,
        }
    }

    /// The steps to the state `next`, which is a function of the state and the inputs.
    pub fn relation(&self, bdds: &mut Bdds, next: &[Bdd]) -> Relation {
        let mut parts: Vec<_> = self.next.iter().zip(next).collect();
        parts.sort_by_key(|(variable, _)| std::cmp::Reverse(variable.rank()));
        let parts =
            parts.into_iter().map(|(variable, next)| bdds.same(&variable.bdd, next)).collect();
        Relation::new(bdds, parts, [&self.state, &self.inputs, &self.next])
    }

    /// The steps of `relation` whose inputs are in `allowed`.
    pub fn restricted(&self, bdds: &mut Bdds, relation: &Relation, allowed: &Bdd) -> Relation {
        let parts = relation.parts().map(|part| bdds.and(part, allowed)).collect();
        Relation::new(bdds, parts, [&self.state, &self.inputs, &self.next])
    }

    pub fn image(&self, bdds: &mut Bdds, relation: &Relation, states: &Bdd) -> Bdd {
        let next = relation.forwards(bdds, states);
        bdds.rename(&next, &self.to_state)
    }

    /// The states of `from` from which one step leads into `to`.
    pub fn preimage(&self, bdds: &mut Bdds, relation: &Relation, from: &Bdd, to: &Bdd) -> Bdd {
        let target = bdds.rename(to, &self.to_next);
        let ends = bdds.and(from, &target);
        relation.backwards(bdds, &ends)
    }

    /// The states with these power-up values. Where a bit is free, a picked state has `preferred`.
    pub fn start(
        &self,
        bdds: &mut Bdds,
        power_up: impl Iterator<Item = Option<bool>>,
        preferred: &[bool],
    ) -> Bdd {
        self.state
            .iter()
            .zip(preferred)
            .for_each(|(variable, &value)| bdds.prefer(variable, value));
        bdds.cube(
            self.state
                .iter()
                .zip(power_up)
                .filter_map(|(variable, value)| Some((variable, value?))),
        )
    }

    /// The states that are in `pairs`, a set of states and inputs, for some input.
    pub fn states_of(&self, bdds: &mut Bdds, pairs: &Bdd) -> Bdd {
        bdds.exists(pairs, &self.input_group)
    }

    /// The set that holds just the state of `valuation`.
    pub fn only(&self, bdds: &mut Bdds, valuation: &Valuation) -> Bdd {
        bdds.cube(self.state.iter().zip(valuation.of(&self.state)))
    }

    /// The states that any mixture of `relations` leads to from `start`, unless one is in `bad`. It
    /// follows one relation as far as it goes before it turns to the next, which keeps the sets
    /// more regular than [`search`](Self::search) does, but leaves no path.
    pub fn closure(
        &self,
        bdds: &mut Bdds,
        relations: &[Relation],
        [start, bad]: [&Bdd; 2],
    ) -> Result<Option<Bdd>, Stop> {
        let mut seen = start.clone();
        // For each relation, the states that it has not yet left from.
        let mut waiting = vec![start.clone(); relations.len()];
        let (mut turn, mut idle_turns) = (0, 0);
        while idle_turns < relations.len() {
            let from = std::mem::replace(&mut waiting[turn], bdds.constant(false));
            if bdds.is_empty(&from)? {
                (turn, idle_turns) = ((turn + 1) % relations.len(), idle_turns + 1);
                continue;
            }
            let hit = bdds.and(&from, bad);
            if !bdds.is_empty(&hit)? {
                return Ok(None);
            }
            let image = self.image(bdds, &relations[turn], &from);
            let fresh = bdds.without(&image, &seen);
            waiting.iter_mut().chain([&mut seen]).for_each(|set| *set = bdds.or(set, &fresh));
            idle_turns = 0;
        }
        Ok(Some(seen))
    }

    /// Looks for a state of `bad` within `steps` of `start`.
    pub fn search(
        &self,
        bdds: &mut Bdds,
        relation: &Relation,
        [start, bad]: [&Bdd; 2],
        steps: usize,
    ) -> Result<Search, Stop> {
        let mut rings = vec![start.clone()];
        let mut seen = start.clone();
        loop {
            let frontier = &rings[rings.len() - 1];
            let hit = bdds.and(frontier, bad);
            if !bdds.is_empty(&hit)? {
                *rings.last_mut().expect("the frontier") = hit;
                for later in (1..rings.len()).rev() {
                    rings[later - 1] =
                        self.preimage(bdds, relation, &rings[later - 1], &rings[later]);
                }
                return Ok(Search::Found(rings));
            }
            if rings.len() > steps {
                return Ok(Search::OutOfSteps);
            }
            let image = self.image(bdds, relation, frontier);
            let fresh = bdds.without(&image, &seen);
            if bdds.is_empty(&fresh)? {
                return Ok(Search::Closed);
            }
            seen = bdds.or(&seen, &fresh);
            rings.push(fresh);
        }
    }

    /// The state and inputs of each cycle of a path from `start` through `later`, which are the
    /// rings after it that a search found. Its last cycle is in `ending`, a set of states and inputs.
    pub fn path(
        &self,
        bdds: &mut Bdds,
        relation: &Relation,
        start: &Bdd,
        later: &[Bdd],
        ending: &Bdd,
    ) -> Result<Vec<Valuation>, Stop> {
        let (mut path, mut here) = (Vec::new(), start.clone());
        for ring in later {
            let step = self.step_into(bdds, relation, &here, ring)?;
            here = bdds.cube(self.state.iter().zip(step.of(&self.next)));
            path.push(step);
        }
        let last = bdds.and(&here, ending);
        path.push(bdds.pick(&last)?.expect("the search led here"));
        Ok(path)
    }

    /// A step from a state of `from` to one of `to`, which must exist.
    pub fn step_into(
        &self,
        bdds: &mut Bdds,
        relation: &Relation,
        from: &Bdd,
        to: &Bdd,
    ) -> Result<Valuation, Stop> {
        let steps = self.steps_into(bdds, relation, from, to);
        Ok(bdds.pick(&steps)?.expect("the search led here"))
    }

    /// All steps from `from` to `to`, as a set of states, inputs and next states.
    pub fn steps_into(&self, bdds: &mut Bdds, relation: &Relation, from: &Bdd, to: &Bdd) -> Bdd {
        let target = bdds.rename(to, &self.to_next);
        relation.parts().fold(bdds.and(from, &target), |it, part| bdds.and(&it, part))
    }

    /// The states that `steps` end in.
    pub fn ends_of(&self, bdds: &mut Bdds, steps: &Bdd) -> Bdd {
        let before = bdds.group(self.state.iter().chain(&self.inputs));
        let ends = bdds.exists(steps, &before);
        bdds.rename(&ends, &self.to_state)
    }
}
