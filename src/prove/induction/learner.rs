//! Learning the lemmas that rule a system's faults out, and those that the lemmas need in turn.

use std::sync::mpsc::Sender;

use rustc_hash::FxHashMap;

use super::diagrams::{Diagrams, Space, Step, Topics};
use super::samples::{Cube, Row, Samples, bit};
use super::{Atoms, System};
use crate::netlist::Logic;
use crate::prove::bdd::{Bdd, Bdds, size};
use crate::prove::proof::Stop;
use crate::spec::Arithmetic;

/// Past this many nodes, a case is begun again with fewer lemmas.
const LARGE_DIAGRAM: usize = 5000;

/// It is sent the sources of each step that cannot be ruled out.
pub(in crate::prove) type Suspects = Sender<Vec<bool>>;

/// The guess that no reachable state is in `cube`. It is known to hold at power-up.
struct Lemma {
    cube: Cube,
    states: Bdd,
    topics: Topics,
    has_helped: bool,
    is_dropped: bool,
}

impl Lemma {
    fn is_broken_by(&self, row: &Row) -> bool {
        !self.is_dropped && self.cube.iter().all(|&(atom, value)| bit(row, atom) == value)
    }
}

/// That no step shows a fault, or that none leads out of a lemma.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Goal {
    Fault(usize),
    Lemma(usize),
}

/// What comes of trying to rule some steps out.
enum Settled {
    By(Vec<usize>),
    /// One that no short clause can.
    Not(Step),
}

pub(in crate::prove) struct Learner<'a> {
    diagrams: Diagrams<'a>,
    /// By atom.
    topics: Vec<Topics>,
    samples: Samples,
    longest: usize,
    /// Topics that are at hand for every goal.
    hubs: Topics,
    suspects: Option<Suspects>,
    lemmas: Vec<Lemma>,
    /// Each goal that has been met, with the lemmas that it leans on. None of those is dropped.
    met: FxHashMap<Goal, Vec<usize>>,
}

impl<'a> Learner<'a> {
    pub fn new(system: &'a System, atoms: &'a Atoms, bdds: &'a mut Bdds, space: Space) -> Self {
        let mut diagrams = Diagrams::new(system, atoms, bdds, space);
        let topics = |&atom| {
            let states = diagrams.of(atom);
            diagrams.topics(&states)
        };
        let (topics, (lemmas, met)) = (atoms.now.iter().map(topics).collect(), Default::default());
        Self {
            diagrams,
            topics,
            samples: Samples::new(atoms.now.len()),
            longest: 0,
            hubs: Topics::default(),
            suspects: None,
            lemmas,
            met,
        }
    }

    pub fn reporting_to(self, suspects: Suspects) -> Self {
        Self { suspects: Some(suspects), ..self }
    }

    /// Whether the lemmas so far, and new clauses of at most `longest` atoms, can show that no fault is reachable.
    pub fn is_safe(&mut self, samples: Samples, longest: usize) -> Result<bool, Stop> {
        (self.samples, self.longest) = (samples, longest);
        loop {
            let mut open = self.needed();
            open.retain(|goal| !self.met.contains_key(goal));
            if open.is_empty() {
                return Ok(true);
            }
            for goal in open {
                if !self.pursue(goal)? {
                    return Ok(false);
                }
            }
        }
    }

    /// The faults, and the lemmas that those lean on in the end.
    fn needed(&self) -> Vec<Goal> {
        let mut needed: Vec<Goal> =
            (0..self.diagrams.system.faults.len()).map(Goal::Fault).collect();
        let (mut is_listed, mut at) = (vec![false; self.lemmas.len()], 0);
        while let Some(goal) = needed.get(at) {
            let leaned_on = self.met.get(goal).into_iter().flatten().copied();
            let new = leaned_on.filter(|&it| !std::mem::replace(&mut is_listed[it], true));
            needed.extend(new.map(Goal::Lemma));
            at += 1;
        }
        needed
    }

    /// Meets `goal`, or learns that a lemma on the way is false. Gives false if it is a fault that
    /// cannot be ruled out.
    ///
    /// All the lemmas together would make a huge diagram. So it takes one value of the controls,
    /// finds the few lemmas that settle that case, and strikes out every case that those settle.
    fn pursue(&mut self, goal: Goal) -> Result<bool, Stop> {
        let diagrams = &mut self.diagrams;
        let misses = match goal {
            Goal::Fault(at) => diagrams.of(diagrams.system.faults[at]),
            Goal::Lemma(at) if self.lemmas[at].is_dropped => return Ok(true),
            Goal::Lemma(at) => diagrams.of_cube(&diagrams.atoms.next, &self.lemmas[at].cube),
        };
        if diagrams.bdds.is_empty(&misses)? {
            self.met.insert(goal, Vec::new());
            return Ok(true);
        }
        let controls = Topics { words: 0, ..diagrams.topics(&misses) };
        let (mut cases, mut leaned_on) = (diagrams.cases(&misses), Vec::new());
        while let Some(case) = self.diagrams.pick_case(&cases)? {
            let lemmas = match self.settle(&misses, &case, controls, &leaned_on)? {
                Settled::By(lemmas) => lemmas,
                Settled::Not(Step { sources, before, after }) => {
                    self.suspects.iter().for_each(|it| _ = it.send(sources.clone()));
                    if matches!(goal, Goal::Fault(_)) {
                        return Ok(false);
                    }
                    [before, after].iter().for_each(|row| self.admit(row));
                    return Ok(true);
                }
            };
            let diagrams = &mut self.diagrams;
            let keeping = |left, &it: &usize| diagrams.bdds.without(&left, &self.lemmas[it].states);
            let left = lemmas.iter().fold(misses.clone(), keeping);
            let unsettled = diagrams.cases(&left);
            cases = diagrams.bdds.and(&cases, &unsettled);
            lemmas.iter().for_each(|&it| self.lemmas[it].has_helped = true);
            leaned_on.extend(lemmas);
        }
        if leaned_on.iter().all(|&it| !self.lemmas[it].is_dropped) {
            self.met.insert(goal, leaned_on);
        }
        Ok(true)
    }

    /// Rules out the `steps` with the controls of `case`. It would rather learn a lemma on the
    /// topics at hand than take a known one that brings in more, unless that has been `helpful`.
    fn settle(
        &mut self,
        steps: &Bdd,
        case: &Bdd,
        controls: Topics,
        helpful: &[usize],
    ) -> Result<Settled, Stop> {
        let steps = self.diagrams.bdds.restrict(steps, case);
        let mut topics = self.diagrams.topics(&steps) | controls;
        let (mut left, mut used) = (self.diagrams.bdds.and(&steps, case), Vec::new());
        let (mut largest, at_first) = (LARGE_DIAGRAM, topics | self.hubs);
        while let Some(step) = self.diagrams.pick_step(&left)? {
            let before = &step.before;
            let broken = (0..self.lemmas.len()).filter(|&it| self.lemmas[it].is_broken_by(before));
            let distances = |it: usize| {
                let Lemma { topics: own, has_helped, .. } = self.lemmas[it];
                let beyond = if helpful.contains(&it) { [0; 2] } else { own.beyond(topics) };
                (
                    beyond[0].min(own.beyond(at_first)[0]) > 0,
                    beyond,
                    !has_helped,
                    own.beyond(Topics::default()),
                )
            };
            let nearest = broken.min_by_key(|&it| distances(it));
            let within = |topics: Topics| {
                let atoms =
                    (0..self.topics.len()).filter(|&it| self.topics[it].beyond(topics) == [0; 2]);
                self.samples.separate(before, atoms, self.longest)
            };
            let scopes = [topics, Topics { words: topics.words, ..Topics::ALL }, Topics::ALL];
            let tries = nearest.map_or(scopes.len(), |it| usize::from(distances(it).1 != [0; 2]));
            let tries = if self.longest == 0 { 0 } else { tries };
            match (scopes.into_iter().take(tries).find_map(within), nearest) {
                (Some(cube), _) => self.guess(cube)?,
                (None, Some(at)) => {
                    let states = self.diagrams.bdds.restrict(&self.lemmas[at].states, case);
                    left = self.diagrams.bdds.without(&left, &states);
                    topics = topics | self.lemmas[at].topics;
                    used.push((at, states));
                    // The earlier ones may have nothing to do with it, and come back if they do.
                    if size(&left) > largest {
                        let bdds = &mut *self.diagrams.bdds;
                        (largest, used) = (2 * largest, used.split_off(used.len() * 2 / 3));
                        left = used
                            .iter()
                            .fold(bdds.and(&steps, case), |left, it| bdds.without(&left, &it.1));
                    }
                }
                (None, None) => return Ok(Settled::Not(step)),
            }
        }
        fewest(self.diagrams.bdds, steps, used).map(Settled::By)
    }

    /// Adds the lemma that no state is in `cube`, unless that fails at power-up.
    pub(super) fn guess(&mut self, cube: Cube) -> Result<(), Stop> {
        let diagrams = &mut self.diagrams;
        let states = diagrams.of_cube(&diagrams.atoms.now, &cube);
        let (starts, topics) = (diagrams.at_power_up(&states), diagrams.topics(&states));
        match diagrams.pick_step(&starts)? {
            Some(start) => self.admit(&start.before),
            None => self.lemmas.push(Lemma {
                cube,
                states,
                topics,
                has_helped: false,
                is_dropped: false,
            }),
        }
        Ok(())
    }

    /// Takes the lemmas on the words of `atom` before those on words that a goal does not read.
    pub(super) fn keep_at_hand(&mut self, atom: usize) {
        self.hubs = self.hubs | self.topics[atom];
    }

    /// If the lemma that `atom` holds follows from the lemmas that some earlier atoms do, it needs
    /// no step of its own.
    pub(super) fn derive(&mut self, atom: usize, premises: &[usize]) -> Result<(), Stop> {
        let place = |&atom: &usize| self.lemmas.iter().position(|it| it.cube == [(atom, false)]);
        let (Some(at), Some(premises)) =
            (place(&atom), premises.iter().map(place).collect::<Option<Vec<_>>>())
        else {
            return Ok(());
        };
        let bdds = &mut *self.diagrams.bdds;
        let keeping = |left, &it: &usize| bdds.without(&left, &self.lemmas[it].states);
        let left = premises.iter().fold(self.lemmas[at].states.clone(), keeping);
        if bdds.is_empty(&left)?
            && premises.iter().all(|&it| it < at && !self.lemmas[it].is_dropped)
        {
            self.met.insert(Goal::Lemma(at), premises);
        }
        Ok(())
    }

    /// Takes `row` as reachable.
    fn admit(&mut self, row: &Row) {
        self.samples.add(row);
        for (at, lemma) in self.lemmas.iter_mut().enumerate() {
            if lemma.is_broken_by(row) {
                lemma.is_dropped = true;
                self.met.retain(|_, leaned_on| !leaned_on.contains(&at));
            }
        }
    }
}

/// Of the lemmas `used`, each with its states, those without which some of `steps` are left. The
/// last is one of them, and with that first fewer of the rest are reached.
fn fewest(
    bdds: &mut Bdds,
    mut steps: Bdd,
    mut used: Vec<(usize, Bdd)>,
) -> Result<Vec<usize>, Stop> {
    let mut kept = Vec::new();
    while !bdds.is_empty(&steps)? {
        let (at, states) = used.pop().expect("they rule the steps out");
        steps = bdds.without(&steps, &states);
        kept.push(at);
        let (mut rest, mut count) = (steps.clone(), 0);
        while !bdds.is_empty(&rest)? {
            rest = bdds.without(&rest, &used[count].1);
            count += 1;
        }
        used.truncate(count);
    }
    Ok(kept)
}
