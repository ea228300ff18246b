//! Puts the operations of a cover in order, depth first, so that a value is used soon after it is
//! made.
//!
//! Inverters cost nothing, because a node may be held inverted. With three-input operations it is
//! held as its root wants it. With two-input ones it is held so that it is 0 when its operands
//! are, which leaves only AND, OR, XOR and AND-NOT.

use smallvec::SmallVec;

use super::cover::{Cut, cover};
use super::program::{Bit, Node, Program};
use super::truth::{self, VARIABLES};

/// A node of the program, or one of the few added here.
pub(super) type Value = usize;

/// A slot in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Slot {
    Input(u32),
    Output(u32),
    State(u32),
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "only registers spill"))]
    Spill(u32),
}

pub(super) enum Step {
    /// `table` is over the operands, which are distinct.
    Compute {
        value: Value,
        table: u8,
        operands: SmallVec<[Value; 3]>,
    },
    Store {
        value: Value,
        to: Slot,
    },
}

pub(super) struct Schedule {
    pub steps: Vec<Step>,
    /// Where each value is when the cycle starts.
    pub homes: Vec<Option<Slot>>,
}

pub(super) fn schedule(program: &Program, arity: usize) -> Schedule {
    let inputs = (0..program.inputs as u32).map(Slot::Input);
    let state = (0..program.next.len() as u32).map(Slot::State);
    let outputs = (0..program.outputs.len() as u32).map(Slot::Output);
    let mut homes = vec![None];
    homes.extend(inputs.chain(state.clone()).map(Some));
    homes.resize(program.nodes.len(), None);

    let mut scheduler = Scheduler {
        cuts: cover(program, arity),
        is_ternary: arity == 3,
        held: program.nodes.iter().map(|&node| (node == Node::Source).then_some(false)).collect(),
        constants: [None; 2],
        schedule: Schedule { steps: Vec::new(), homes },
    };
    for (root, to) in program.roots().zip(outputs.chain(state)) {
        let value = scheduler.root(root);
        if scheduler.schedule.homes[value] != Some(to) {
            scheduler.schedule.steps.push(Step::Store { value, to });
        }
    }
    scheduler.schedule
}

struct Scheduler {
    cuts: Vec<Cut>,
    is_ternary: bool,
    /// For each node that has been computed, whether it is held inverted.
    held: Vec<Option<bool>>,
    constants: [Option<Value>; 2],
    schedule: Schedule,
}

impl Scheduler {
    /// Computes `bit`, the right way up.
    fn root(&mut self, bit: Bit) -> Value {
        let (mut node, mut inverted) = (bit.node(), bit.is_inverted());
        let cut = self.cuts[node];
        if self.held[node].is_none() && !cut.is_gate() {
            inverted ^= cut.table & 1 == 1;
            let Some(leaf) = cut.leaves().next() else { return self.constant(inverted) };
            node = leaf;
        }
        let mut stack = vec![node];
        while let Some(&top) = stack.last() {
            match self.cuts[top].leaves().rfind(|&leaf| self.held[leaf].is_none()) {
                Some(leaf) => stack.push(leaf),
                None => {
                    stack.pop();
                    self.compute(top, top == node && inverted);
                }
            }
        }
        if self.held[node] == Some(inverted) {
            node
        } else if self.is_ternary {
            self.add(!VARIABLES[0], &[node])
        } else {
            let one = self.constant(true);
            self.add(truth::XOR, &[node, one])
        }
    }

    fn compute(&mut self, node: usize, wanted_inverted: bool) {
        if self.held[node].is_some() {
            return;
        }
        let (cut, mut variables) = (self.cuts[node], VARIABLES);
        for (variable, leaf) in variables.iter_mut().zip(cut.leaves()) {
            *variable = truth::inverted_if(*variable, self.held[leaf] == Some(true));
        }
        let table = truth::compose(cut.table, variables);
        let inverted = if self.is_ternary { wanted_inverted } else { table & 1 == 1 };
        self.held[node] = Some(inverted);
        let (table, operands) = (truth::inverted_if(table, inverted), cut.leaves().collect());
        self.schedule.steps.push(Step::Compute { value: node, table, operands });
    }

    fn constant(&mut self, bit: bool) -> Value {
        let known = self.constants[usize::from(bit)];
        let value = known.unwrap_or_else(|| self.add(truth::inverted_if(truth::ZERO, bit), &[]));
        *self.constants[usize::from(bit)].insert(value)
    }

    fn add(&mut self, table: u8, operands: &[Value]) -> Value {
        let value = self.schedule.homes.len();
        self.schedule.homes.push(None);
        self.schedule.steps.push(Step::Compute { value, table, operands: operands.into() });
        value
    }
}
