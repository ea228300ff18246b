//! Merging the signals that are equal in every reachable state (van Eijk's signal correspondence).
//!
//! Simulation sorts the nodes into classes that may be equal. Induction then checks all classes at
//! once: they hold in the first K steps, and after any K steps in which they hold. A run that breaks
//! one is simulated, which splits it, and the check starts again. With K above 1 it sees through
//! registers that were moved across gates.

use fastrand::Rng;
use rustc_hash::FxHashMap;

use super::bounded::power_up;
use super::part::Part;
use super::random::Walk;
use crate::netlist::and_xor::{Bit, Graph};
use crate::netlist::{Lanes64, Logic};
use crate::prove::proof::{Limits, Stop};
use crate::prove::solver::Solver;
use crate::prove::system::System;

/// The values of K, in turn.
const DEPTHS: [usize; 6] = [1, 2, 3, 5, 9, 17];
/// The lengths of the runs that the classes are guessed from.
const WALKS: [usize; 5] = [8, 8, 32, 32, 200];
/// A run that has split a class goes on at random for this long, and splits others.
const FURTHER_STEPS: usize = 3;
const CONFLICTS_PER_PAIR: u64 = 5000;
/// A solver gives a value to every gate that it has met, so a fresh one answers faster. It is
/// replaced after this many pairs, unless it would have to take in the same assumptions again.
const PAIRS_PER_SOLVER: usize = 50;

/// A part with fewer flip-flops, or far fewer gates, if merging gives one.
pub(super) fn shrink(part: &Part, limits: Limits) -> Result<Option<Part>, Stop> {
    let system = &part.system;
    let guess = Classes::guess(system, limits)?;
    // Flip-flops alone are far quicker to check, and often enough.
    let tries = std::iter::once((guess.of_state(system), 1));
    for (classes, depth) in tries.chain(DEPTHS.into_iter().map(|it| (guess.clone(), it))) {
        let merged = part.rebuilt_as(&merge(system, classes, depth, limits)?);
        if merged.is_plainly_safe()
            || 20 * merged.system.next.len() < 19 * system.next.len()
            || 5 * merged.system.graph.nodes.len() < 4 * system.graph.nodes.len()
        {
            return Ok(Some(merged));
        }
    }
    Ok(None)
}

/// The system with each class as one node, once the classes are split until they are inductive.
pub(super) fn merge(
    system: &System,
    classes: Classes,
    depth: usize,
    limits: Limits,
) -> Result<System, Stop> {
    let mut induction = Induction { system, classes, rng: Rng::with_seed(1), limits };
    // A split keeps true what was true of the first steps.
    for steps in 0..depth {
        while !induction.holds_after(steps, true)? {}
    }
    while !induction.holds_after(depth, false)? {}
    let mut graph = Graph::new(system.graph.sources().len());
    let sources = graph.sources();
    let nodes = induction.classes.step(system, &mut graph, &sources).0;
    let (next, wrong) =
        (system.state_after(&mut graph, &nodes), system.is_wrong(&mut graph, &nodes));
    let power_up = system.power_up.clone();
    Ok(System { graph, inputs: system.inputs, next, power_up, faults: vec![wrong] })
}

/// Nodes that are taken to be equal, or each other's inverse.
#[derive(Clone)]
pub(super) struct Classes {
    /// By node, the first of its class, inverted if they are opposite.
    leaders: Vec<Bit>,
    /// The nodes that are not the first of their class, in order.
    followers: Vec<usize>,
}

/// A node that is taken to equal its leader, with the bits that the two come to.
type Pair = (usize, [Bit; 2]);

impl Classes {
    /// All nodes in one class, as they are in one step.
    pub fn undivided(system: &System) -> Self {
        let nodes = Walk::new(system, 0).step();
        let leaders = nodes.iter().map(|it| Bit::ZERO.inverted_if(it & 1 == 1)).collect();
        Self { leaders, followers: (1..nodes.len()).collect() }
    }

    fn guess(system: &System, limits: Limits) -> Result<Self, Stop> {
        let mut classes = Self::undivided(system);
        for (steps, seed) in WALKS.into_iter().zip(0..) {
            let mut walk = Walk::new(system, seed);
            for _ in 0..steps {
                limits.check()?;
                classes.split(&walk.step(), u64::MAX);
            }
        }
        Ok(classes)
    }

    fn of_state(&self, system: &System) -> Self {
        let mut classes = self.clone();
        classes.release(|node| system.place_of(node).is_none());
        classes
    }

    /// Makes each of these followers a class of its own.
    fn release(&mut self, is_released: impl Fn(usize) -> bool) {
        for node in self.followers.extract_if(.., |node| is_released(*node)) {
            self.leaders[node] = Bit::of(node);
        }
    }

    /// The lanes in which `node` is not as its leader says.
    fn strays(&self, node: usize, nodes: &[u64]) -> u64 {
        nodes[node] ^ self.leaders[node].value(&mut Lanes64, nodes)
    }

    /// Parts the nodes that differ in any of `lanes`.
    fn split(&mut self, nodes: &[u64], lanes: u64) {
        let mut new_leaders = FxHashMap::default();
        let mut followers = std::mem::take(&mut self.followers);
        followers.retain(|&node| {
            let (old, strays) = (self.leaders[node], self.strays(node, nodes) & lanes);
            if strays != 0 {
                let own = Bit::of(node).inverted_if(old.is_inverted());
                let new = *new_leaders.entry((old.node(), strays)).or_insert(own);
                self.leaders[node] = new.inverted_if(old.is_inverted());
            }
            self.leaders[node].node() != node
        });
        self.followers = followers;
    }

    /// Builds a step in which whatever reads a follower reads its leader. Gives the nodes, and the
    /// pairs that must be equal for that to be right.
    fn step(&self, system: &System, graph: &mut Graph, sources: &[Bit]) -> (Vec<Bit>, Vec<Pair>) {
        let (mut nodes, mut pairs) = (Vec::new(), Vec::new());
        for (node, leader) in self.leaders.iter().enumerate() {
            let own = system.graph.value_of(node, graph, sources, &nodes);
            let bit = if leader.node() == node { own } else { leader.value(graph, &nodes) };
            pairs.extend((own != bit).then_some((node, [own, bit])));
            nodes.push(bit);
        }
        (nodes, pairs)
    }
}

struct Induction<'a> {
    system: &'a System,
    classes: Classes,
    rng: Rng,
    limits: Limits,
}

impl Induction<'_> {
    /// Whether the classes hold in the step that follows `steps` in which they do. If not, some are
    /// split. From power-up, the earlier steps must have been checked.
    fn holds_after(&mut self, steps: usize, is_from_power_up: bool) -> Result<bool, Stop> {
        let (system, graph) = (self.system, &mut Graph::new(0));
        let mut solver = Solver::new(self.limits);
        let mut state = match is_from_power_up {
            true => power_up(system, graph),
            false => graph.add_unknowns(system.next.len()),
        };
        let (mut start, mut inputs, mut pairs) = (state.clone(), Vec::new(), Vec::<Pair>::new());
        for step in 0..=steps {
            self.limits.check_with(solver.bytes())?;
            for (_, [a, b]) in pairs.into_iter().filter(|_| !is_from_power_up) {
                solver.require_any(graph, [a, b.inverted_if(true)]);
                solver.require_any(graph, [a.inverted_if(true), b]);
            }
            inputs.push(graph.add_unknowns(system.inputs));
            let nodes;
            (nodes, pairs) =
                self.classes.step(system, graph, &[&inputs[step][..], &state].concat());
            if step == 0 && !is_from_power_up {
                // Nothing else reads the unknown of a flip-flop that follows another.
                start = nodes[1 + system.inputs..][..start.len()].to_vec();
                pairs.retain(|it| system.place_of(it.0).is_none());
            }
            state = system.state_after(graph, &nodes);
        }

        let (leaders, assumes_nothing) = (self.classes.leaders.clone(), solver.bytes() == 0);
        let (mut holds, mut too_hard, mut renewed) = (true, Vec::new(), 0);
        for (asked, (node, pair)) in pairs.into_iter().enumerate() {
            if self.classes.leaders[node] != leaders[node] {
                continue;
            }
            if assumes_nothing && asked >= renewed + PAIRS_PER_SOLVER {
                (solver, renewed) = (Solver::new(self.limits), asked);
            }
            match solver.can_differ(graph, pair, CONFLICTS_PER_PAIR)? {
                Some(false) => continue,
                Some(true) => self.follow(&solver, &start, &inputs, is_from_power_up),
                None => too_hard.push(node),
            }
            holds = false;
        }
        self.classes.release(|node| too_hard.binary_search(&node).is_ok());
        Ok(holds)
    }

    /// Splits the classes by the solver's run, in lane 0, and by runs that are nearly the same.
    fn follow(
        &mut self,
        solver: &Solver,
        start: &[Bit],
        inputs: &[Vec<Bit>],
        is_from_power_up: bool,
    ) {
        let (system, rng) = (self.system, &mut self.rng);
        let salt = rng.u64(..);
        // By node, so that flip-flops which share an unknown stay equal.
        let lanes_of = |bit: &Bit| {
            let mut rng =
                Rng::with_seed(salt ^ (bit.node() as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15));
            let value = match solver.value(Bit::of(bit.node())) {
                _ if bit.node() == 0 => 0,
                Some(value) => Lanes64.constant(value) ^ (0..5).fold(!1, |it, _| it & rng.u64(..)),
                None => rng.u64(..),
            };
            value ^ Lanes64.constant(bit.is_inverted())
        };
        let (mut state, mut lanes): (Vec<u64>, _) = (start.iter().map(lanes_of).collect(), !0);
        for step in 0..inputs.len() + FURTHER_STEPS {
            let values: Vec<u64> = match inputs.get(step) {
                Some(bits) => bits.iter().map(lanes_of).collect(),
                None => (0..system.inputs).map(|_| rng.u64(..)).collect(),
            };
            let nodes = system.settle(&mut Lanes64, &values, &state);
            if is_from_power_up || step + 1 >= inputs.len() {
                self.classes.split(&nodes, lanes);
            } else {
                // A run that breaks a class too early says nothing against the others.
                let strays =
                    self.classes.followers.iter().map(|&it| self.classes.strays(it, &nodes));
                lanes &= !strays.fold(0, |all, it| all | it);
            }
            state = system.state_after(&mut Lanes64, &nodes);
        }
    }
}
