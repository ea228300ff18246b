//! Property-directed reachability (IC3).
//!
//! Frame K is a set of clauses that hold in the first K steps. A state of the last frame that has a
//! fault is traced back, until power-up is reached or a frame has no step into it. Then a clause
//! that rules it out is learnt, and made as short as it can be. When all the clauses of a frame also
//! hold in the next, they are an invariant.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::netlist::and_xor::Bit;
use crate::prove::proof::{Limits, Stop};
use crate::prove::solver::Solver;
use crate::prove::system::{Run, System};

/// A solver slows down as it gathers gates and spent clauses, so it is replaced after this many.
const QUESTIONS_PER_SOLVER: usize = 400;
/// The states in the way of a shorter clause that are ruled out, before it is given up.
const MOST_OBSTACLES: usize = 3;

/// The states in which all these bits of the state are 1. They are in order.
pub(super) type Cube = Vec<Bit>;

/// A run to a fault, or `None` if the system is safe. It gives nothing if its invariant fails the
/// second check. The system has one fault.
pub(super) fn search(system: &System, limits: Limits) -> Result<Option<Option<Run>>, Stop> {
    let activity = vec![0.0; system.next.len()];
    let mut search =
        Search { system, limits, frames: Vec::new(), lifter: Frame::new(limits), activity };
    search.frames.push(Frame::new(limits));
    loop {
        let last = search.frames.len() - 1;
        while search.solver(last).can_be(&system.graph, &system.faults)? {
            let goal = search.lift(last, &system.faults, None)?;
            if let Some(run) = search.block(goal)? {
                return Ok(Some(Some(run)));
            }
        }
        search.frames.push(Frame::new(limits));
        if let Some(excluded) = search.push_clauses()? {
            return Ok(is_invariant(system, &excluded, limits)?.then_some(None));
        }
    }
}

/// Whether the states outside all of `excluded` hold power-up, have no fault, and lead only to
/// each other. It trusts nothing that the search has done.
pub(super) fn is_invariant(
    system: &System,
    excluded: &[Cube],
    limits: Limits,
) -> Result<bool, Stop> {
    let (graph, mut solver) = (&system.graph, Solver::new(limits));
    excluded.iter().for_each(|cube| solver.require_any(graph, opposites(cube)));
    for cube in excluded {
        if meets_power_up(system, cube) || solver.can_be(graph, &a_step_later(system, cube))? {
            return Ok(false);
        }
    }
    Ok(!solver.can_be(graph, &system.faults)?)
}

fn opposites(cube: &[Bit]) -> impl Iterator<Item = Bit> {
    cube.iter().map(|bit| bit.inverted_if(true))
}

fn place(system: &System, bit: Bit) -> usize {
    system.place_of(bit.node()).expect("a bit of the state")
}

fn a_step_later(system: &System, cube: &[Bit]) -> Vec<Bit> {
    cube.iter().map(|&it| system.next[place(system, it)].inverted_if(it.is_inverted())).collect()
}

fn meets_power_up(system: &System, cube: &[Bit]) -> bool {
    cube.iter().all(|&bit| system.power_up[place(system, bit)] != Some(bit.is_inverted()))
}

/// Whether every state of `inner` is in `outer`.
fn covers(outer: &[Bit], inner: &[Bit]) -> bool {
    let mut rest = inner.iter();
    outer.len() <= inner.len() && outer.iter().all(|bit| rest.find(|it| *it >= bit) == Some(bit))
}

struct Frame {
    /// The cubes that are ruled out up to this frame, and not yet in the next.
    excluded: Vec<Cube>,
    solver: Solver,
    /// The questions until the solver is replaced.
    life: usize,
}

impl Frame {
    fn new(limits: Limits) -> Self {
        Self { excluded: Vec::new(), solver: Solver::new(limits), life: 0 }
    }

    /// Counts a question. Gives whether the solver is a new one.
    fn wear(&mut self, limits: Limits) -> bool {
        let is_spent = self.life == 0;
        if is_spent {
            (self.solver, self.life) = (Solver::new(limits), QUESTIONS_PER_SOLVER);
        }
        self.life -= 1;
        is_spent
    }
}

/// States that all lead to a fault.
struct Goal {
    cube: Cube,
    /// With these, each steps into the goal `then`, or with none shows the fault.
    inputs: Vec<bool>,
    then: Option<usize>,
}

struct Search<'a> {
    system: &'a System,
    limits: Limits,
    /// The first is power-up.
    frames: Vec<Frame>,
    /// It has no clauses but those of the gates.
    lifter: Frame,
    /// By place in the state, how much it has lately been in the clauses.
    activity: Vec<f32>,
}

impl Search<'_> {
    fn solver(&mut self, level: usize) -> &mut Solver {
        let (system, (frame, later)) = (self.system, self.frames[level..].split_at_mut(1));
        let frame = &mut frame[0];
        let is_new = frame.wear(self.limits);
        if is_new && level == 0 {
            for (bit, value) in system.state().into_iter().zip(&system.power_up) {
                if let Some(value) = value {
                    frame.solver.require_any(&system.graph, [bit.inverted_if(!value)]);
                }
            }
        } else if is_new {
            for cube in later.iter().flat_map(|it| &it.excluded).chain(&frame.excluded) {
                frame.solver.require_any(&system.graph, opposites(cube));
            }
        }
        &mut frame.solver
    }

    /// The most active first. The solver's reasons lean to what it is told first.
    fn by_activity(&self, cube: &[Bit]) -> Vec<Bit> {
        let (mut bits, activity) =
            (cube.to_vec(), |&it: &Bit| self.activity[place(self.system, it)]);
        bits.sort_by(|a, b| activity(b).total_cmp(&activity(a)));
        bits
    }

    /// If no step leads into `cube` from the rest of frame `level`, a cube around it of which
    /// that is true too. Otherwise that frame's solver holds such a step.
    fn unreached(&mut self, level: usize, cube: &[Bit]) -> Result<Option<Cube>, Stop> {
        let (system, bits) = (self.system, self.by_activity(cube));
        let (solver, later) = (self.solver(level), a_step_later(system, &bits));
        if solver.can_be_without(&system.graph, &later, cube)? {
            return Ok(None);
        }
        let blamed = bits.iter().zip(later).filter(|it| solver.is_to_blame(it.1));
        let mut core: Cube = blamed.map(|it| *it.0).collect();
        if meets_power_up(system, &core) {
            core.extend(bits.iter().find(|&&bit| !meets_power_up(system, &[bit])));
        }
        core.sort_unstable();
        Ok(Some(core))
    }

    /// Widens the step that frame `level` has just found, to states that all make `targets` 1.
    fn lift(&mut self, level: usize, targets: &[Bit], then: Option<usize>) -> Result<Goal, Stop> {
        let (system, found) = (self.system, &self.frames[level].solver);
        let as_found = |bit: &Bit| Some(bit.inverted_if(!found.value(*bit)?));
        let sources = system.graph.sources();
        let (inputs, state) = sources.split_at(system.inputs);
        let state = self.by_activity(&state.iter().filter_map(as_found).collect::<Cube>());
        let step: Vec<Bit> = inputs.iter().filter_map(as_found).chain(state.clone()).collect();
        let inputs = inputs.iter().map(|&bit| found.value(bit) == Some(true)).collect();
        self.lifter.wear(self.limits);
        let lifter = &mut self.lifter.solver;
        let can_miss = lifter.can_be_without(&system.graph, &step, targets)?;
        let mut cube: Cube =
            state.into_iter().filter(|&it| can_miss || lifter.is_to_blame(it)).collect();
        cube.sort_unstable();
        Ok(Goal { cube, inputs, then })
    }

    /// Rules `first` out of the last frame, or gives a run through it.
    fn block(&mut self, first: Goal) -> Result<Option<Run>, Stop> {
        let (system, last, mut goals) = (self.system, self.frames.len() - 1, vec![first]);
        // The earliest frame first, and in it the newest goal.
        let mut queue = BinaryHeap::from([(Reverse(last), 0)]);
        while let Some((Reverse(level), at)) = queue.pop() {
            let solvers = self.frames.iter().map(|it| it.solver.bytes()).sum::<usize>();
            self.limits.check_with(solvers + goals.len() * (system.inputs + system.next.len()))?;
            let cube = &goals[at].cube;
            if meets_power_up(system, cube) {
                return Ok(Some(self.run_from(&goals, at)));
            }
            let excludes =
                |frame: &usize| self.frames[*frame].excluded.iter().any(|it| covers(it, cube));
            let clear_until = match (level..=last).rfind(excludes) {
                Some(frame) => frame,
                None => match self.unreached(level - 1, cube)? {
                    Some(core) => self.learn(level, core, true)?,
                    None => {
                        goals.push(self.lift(level - 1, &a_step_later(system, cube), Some(at))?);
                        queue.extend([(Reverse(level), at), (Reverse(level - 1), goals.len() - 1)]);
                        continue;
                    }
                },
            };
            queue.extend((clear_until < last).then_some((Reverse(clear_until + 1), at)));
        }
        Ok(None)
    }

    fn run_from(&self, goals: &[Goal], first: usize) -> Run {
        let mut start: Vec<bool> =
            self.system.power_up.iter().map(|&it| it == Some(true)).collect();
        goals[first]
            .cube
            .iter()
            .for_each(|&bit| start[place(self.system, bit)] = !bit.is_inverted());
        let chain = std::iter::successors(Some(first), |&at| goals[at].then);
        Run { start, steps: chain.map(|at| goals[at].inputs.clone()).collect(), is_shortest: false }
    }

    /// Widens `cube`, which frame `level` can do without, and rules it out of as many frames as it
    /// can. Gives the last of those.
    fn learn(
        &mut self,
        mut level: usize,
        mut cube: Cube,
        is_thorough: bool,
    ) -> Result<usize, Stop> {
        let mut needed = Vec::new();
        for bit in self.by_activity(&cube).into_iter().rev() {
            if cube.contains(&bit) {
                let wider = cube.iter().copied().filter(|&it| it != bit).collect();
                match self.widen(level, wider, &needed, is_thorough)? {
                    Some(wider) => cube = wider,
                    None => needed.push(bit),
                }
            }
        }
        while level + 1 < self.frames.len()
            && let Some(core) = self.unreached(level, &cube)?
        {
            (level, cube) = (level + 1, core);
        }
        self.activity.iter_mut().for_each(|it| *it *= 0.99);
        cube.iter().for_each(|&bit| self.activity[place(self.system, bit)] += 1.0);
        self.exclude(1, level, cube);
        Ok(level)
    }

    /// A cube around `cube` that frame `level` can do without, and that keeps the `needed` bits.
    /// A state that steps into it is itself ruled out if `is_thorough`, or else taken in.
    fn widen(
        &mut self,
        level: usize,
        mut cube: Cube,
        needed: &[Bit],
        is_thorough: bool,
    ) -> Result<Option<Cube>, Stop> {
        let (system, mut obstacles) = (self.system, 0);
        while !meets_power_up(system, &cube) {
            if let Some(core) = self.unreached(level - 1, &cube)? {
                return Ok(Some(core));
            }
            let found = &self.frames[level - 1].solver;
            let (shared, lost): (Cube, Cube) =
                cube.iter().partition(|&&it| found.value(it) == Some(true));
            if is_thorough && level > 1 && obstacles < MOST_OBSTACLES {
                let obstacle = self.lift(level - 1, &a_step_later(system, &cube), None)?.cube;
                if !meets_power_up(system, &obstacle)
                    && let Some(core) = self.unreached(level - 2, &obstacle)?
                {
                    self.learn(level - 1, core, false)?;
                    obstacles += 1;
                    continue;
                }
            }
            if lost.iter().any(|bit| needed.contains(bit)) {
                break;
            }
            (cube, obstacles) = (shared, 0);
        }
        Ok(None)
    }

    /// Rules `cube` out of the frames from `first` to `last`.
    fn exclude(&mut self, first: usize, last: usize, cube: Cube) {
        for frame in &mut self.frames[first..=last] {
            frame.excluded.retain(|it| !covers(&cube, it));
            frame.solver.require_any(&self.system.graph, opposites(&cube));
        }
        self.frames[last].excluded.push(cube);
    }

    /// Moves each clause on as far as it holds. Gives the cubes that an invariant rules out, if a
    /// frame is left with none of its own.
    fn push_clauses(&mut self) -> Result<Option<Vec<Cube>>, Stop> {
        for level in 1..self.frames.len() - 1 {
            for cube in self.frames[level].excluded.clone() {
                if self.frames[level].excluded.contains(&cube)
                    && let Some(core) = self.unreached(level, &cube)?
                {
                    self.frames[level].excluded.retain(|it| *it != cube);
                    self.exclude(if core == cube { level + 1 } else { 1 }, level + 1, core);
                }
            }
            if self.frames[level].excluded.is_empty() {
                return Ok(Some(self.frames.drain(level..).flat_map(|it| it.excluded).collect()));
            }
        }
        Ok(None)
    }
}
