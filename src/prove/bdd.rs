//! Binary decision diagrams, from OxiDD, as a [`Logic`] with limits.
//!
//! Once a limit is reached every operation gives 0. That cannot pass for a proof, since the only
//! ways to learn anything about a diagram, [`Bdds::is_empty`] and [`Bdds::pick`], then fail.

use std::sync::Mutex;

use oxidd::bcdd::{BCDDFunction, BCDDManagerRef};
use oxidd::util::{AllocResult, OptBool};
use oxidd::{
    BooleanFunction, BooleanFunctionQuant, BooleanOperator, Function, FunctionSubst, Manager,
    ManagerRef, Subst, VarNo,
};
use rustc_hash::FxHashSet;

use super::address_space::room_for_diagrams;
use super::proof::{Limits, Stop};
use crate::netlist::Logic;

/// A node, its share of the unique table while that grows, and its share of the cache.
const BYTES_PER_NODE: usize = 44;
const NODES_PER_CACHE_ENTRY: usize = 16;

pub(super) type Bdd = BCDDFunction;
pub(super) type Renaming = Subst<Bdd>;

#[derive(Clone)]
pub(super) struct Variable {
    number: VarNo,
    pub bdd: Bdd,
}

impl Variable {
    /// Its distance from the root.
    pub fn rank(&self) -> VarNo {
        self.number
    }
}

/// A value for every variable.
#[derive(Clone)]
pub(super) struct Valuation(Vec<bool>);

impl Valuation {
    pub fn of(&self, variables: &[Variable]) -> Vec<bool> {
        variables.iter().map(|variable| self.0[variable.number as usize]).collect()
    }

    pub fn evaluate(&self, function: &Bdd) -> bool {
        let mut node = function.clone();
        while let Some((if_high, if_low)) = node.cofactors() {
            node = if self.0[top_variable(&node)] { if_high } else { if_low };
        }
        node.valid()
    }
}

/// The ranks of the variables that `function` depends on.
pub(super) fn support(function: &Bdd) -> FxHashSet<VarNo> {
    let (mut ranks, mut seen) = (FxHashSet::default(), FxHashSet::default());
    let mut pending = vec![function.clone()];
    while let Some(node) = pending.pop() {
        if let Some((if_high, if_low)) = node.cofactors() {
            ranks.insert(top_variable(&node) as VarNo);
            pending.extend([if_high, if_low].into_iter().filter(|it| seen.insert(it.clone())));
        }
    }
    ranks
}

pub(super) fn size(function: &Bdd) -> usize {
    function.node_count()
}

fn top_variable(function: &Bdd) -> usize {
    function.with_manager_shared(|manager, edge| manager.get_node(edge).level() as usize)
}

pub(super) struct Bdds {
    zero: Bdd,
    one: Bdd,
    manager: BCDDManagerRef,
    limits: Limits,
    stop: Option<Stop>,
    /// What each variable is in a picked valuation, where it is free to be either.
    preferred: Vec<bool>,
}

impl Bdds {
    pub fn new(limits: Limits) -> Result<Self, Stop> {
        // Two rivals must not both count on the same room.
        static RESERVING: Mutex<()> = Mutex::new(());
        let _turn = RESERVING.lock();
        let bytes = room_for_diagrams(limits.megabytes.saturating_mul(1_000_000))
            .ok_or(Stop::AddressSpace)?;
        let nodes = (bytes / BYTES_PER_NODE).min(1 << 30);
        let manager = oxidd::bcdd::new_manager(nodes, nodes / NODES_PER_CACHE_ENTRY + 1, 1);
        let (zero, one) = manager.with_manager_shared(|manager| (Bdd::f(manager), Bdd::t(manager)));
        Ok(Self { zero, one, manager, limits, stop: None, preferred: Vec::new() })
    }

    /// Adds a variable for each key, below all earlier ones. A smaller key is nearer the root.
    pub fn variables<Key: Ord>(&mut self, keys: &[Key]) -> Vec<Variable> {
        let numbers = self.manager.with_manager_exclusive(|it| it.add_vars(keys.len() as VarNo));
        self.preferred.resize(numbers.end as usize, false);
        let mut ranking: Vec<usize> = (0..keys.len()).collect();
        ranking.sort_by_key(|&at| &keys[at]);
        let mut numbered: Vec<(usize, VarNo)> = ranking.into_iter().zip(numbers).collect();
        numbered.sort_unstable();
        let manager = self.manager.clone();
        let variable = |(_, number)| {
            let bdd = self.attempt(|| manager.with_manager_shared(|it| Bdd::var(it, number)));
            Variable { number, bdd }
        };
        numbered.into_iter().map(variable).collect()
    }

    pub fn prefer(&mut self, variable: &Variable, value: bool) {
        self.preferred[variable.number as usize] = value;
    }

    pub fn is_empty(&self, set: &Bdd) -> Result<bool, Stop> {
        self.stop.map_or_else(|| Ok(!set.satisfiable()), Err)
    }

    /// A member of `set`, if it has one.
    pub fn pick(&self, set: &Bdd) -> Result<Option<Valuation>, Stop> {
        self.is_empty(set)?;
        let cube = set.pick_cube(|_, _, level| self.preferred[level as usize]);
        let settle = |(value, preferred): (OptBool, &bool)| match value {
            OptBool::None => *preferred,
            value => value == OptBool::True,
        };
        Ok(cube.map(|cube| Valuation(cube.into_iter().zip(&self.preferred).map(settle).collect())))
    }

    /// The set in which each variable has its value.
    pub fn cube<'a>(&mut self, values: impl IntoIterator<Item = (&'a Variable, bool)>) -> Bdd {
        let mut values: Vec<_> = values.into_iter().collect();
        // From the bottom up, each literal adds one node.
        values.sort_by_key(|(variable, _)| std::cmp::Reverse(variable.number));
        values.into_iter().fold(self.one.clone(), |cube, (variable, value)| {
            let literal = if value { variable.bdd.clone() } else { self.not(&variable.bdd) };
            self.and(&literal, &cube)
        })
    }

    /// These variables, in the form that the quantifiers take.
    pub fn group<'a>(&mut self, variables: impl IntoIterator<Item = &'a Variable>) -> Bdd {
        self.cube(variables.into_iter().map(|variable| (variable, true)))
    }

    /// `a & b` for some value of the variables in `group`.
    pub fn and_exists(&mut self, a: &Bdd, b: &Bdd, group: &Bdd) -> Bdd {
        self.attempt(|| a.apply_exists(BooleanOperator::And, b, group))
    }

    pub fn exists(&mut self, set: &Bdd, group: &Bdd) -> Bdd {
        self.attempt(|| set.exists(group))
    }

    /// `function` with the variables of `cube` fixed as they are there.
    pub fn restrict(&mut self, function: &Bdd, cube: &Bdd) -> Bdd {
        self.attempt(|| function.restrict(cube))
    }

    pub fn rename(&mut self, set: &Bdd, renaming: &Renaming) -> Bdd {
        self.attempt(|| set.substitute(renaming))
    }

    fn attempt(&mut self, operation: impl Fn() -> AllocResult<Bdd>) -> Bdd {
        self.stop = self.stop.or_else(|| self.limits.check().err());
        if self.stop.is_none() {
            let after_collecting = |_| {
                // The exclusive lock waits for a collection that is under way in the background.
                self.manager.with_manager_exclusive(|manager| manager.gc());
                operation()
            };
            match operation().or_else(after_collecting) {
                Ok(result) => return result,
                Err(_) => self.stop = Some(Stop::Memory),
            }
        }
        self.zero.clone()
    }
}

pub(super) fn functions(variables: &[Variable]) -> Vec<Bdd> {
    variables.iter().map(|variable| variable.bdd.clone()).collect()
}

pub(super) fn renaming(from: &[Variable], to: &[Variable]) -> Renaming {
    Subst::new(from.iter().map(|variable| variable.number).collect(), functions(to))
}

impl Logic for Bdds {
    type Bit = Bdd;

    fn constant(&mut self, value: bool) -> Bdd {
        if value { self.one.clone() } else { self.zero.clone() }
    }

    fn not(&mut self, a: &Bdd) -> Bdd {
        self.attempt(|| a.not())
    }

    fn and(&mut self, a: &Bdd, b: &Bdd) -> Bdd {
        self.attempt(|| a.and(b))
    }

    fn or(&mut self, a: &Bdd, b: &Bdd) -> Bdd {
        self.attempt(|| a.or(b))
    }

    fn xor(&mut self, a: &Bdd, b: &Bdd) -> Bdd {
        self.attempt(|| a.xor(b))
    }

    fn mux(&mut self, select: &Bdd, if_low: &Bdd, if_high: &Bdd) -> Bdd {
        self.attempt(|| select.ite(if_high, if_low))
    }
}
