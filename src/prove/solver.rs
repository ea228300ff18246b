//! Questions about a [`Graph`], put to BatSat. A node gets its clauses when a question first needs
//! it, so the graph may grow between questions.

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

use super::proof::{Limits, Stop};
use super::walk::Gate;
use crate::netlist::and_xor::{Bit, Graph};

/// A variable with its clauses, their watches, and its share of what is learnt.
const BYTES_PER_VARIABLE: usize = 500;

struct Budget {
    conflicts: u64,
    limits: Limits,
}

impl Callbacks for Budget {
    fn on_new_clause(&mut self, _: &[Lit], _: ClauseKind) {
        self.conflicts = self.limits.check().map_or(0, |()| self.conflicts.saturating_sub(1));
    }

    fn stop(&self) -> bool {
        self.conflicts == 0
    }
}

pub(super) struct Solver {
    sat: batsat::Solver<Budget>,
    /// By node.
    literals: FxHashMap<usize, Lit>,
}

impl Solver {
    pub fn new(limits: Limits) -> Self {
        let sat = batsat::Solver::new(SolverOpts::default(), Budget { conflicts: 0, limits });
        Self { sat, literals: FxHashMap::default() }
    }

    /// Roughly the memory that it takes.
    pub fn bytes(&self) -> usize {
        self.sat.num_vars() as usize * BYTES_PER_VARIABLE
    }

    /// From now on, one of `bits` is 1.
    pub fn require_any(&mut self, graph: &Graph, bits: impl IntoIterator<Item = Bit>) {
        let mut clause = self.encode_all(graph, bits);
        self.sat.add_clause_reuse(&mut clause);
    }

    /// Whether all of `bits` can be 1.
    pub fn can_be(&mut self, graph: &Graph, bits: &[Bit]) -> Result<bool, Stop> {
        let assumptions = self.encode_all(graph, bits.iter().copied());
        self.solve(&assumptions, u64::MAX)?.ok_or(Stop::Time)
    }

    /// Whether all of `bits` can be 1, while some of `excluded` is not.
    pub fn can_be_without(
        &mut self,
        graph: &Graph,
        bits: &[Bit],
        excluded: &[Bit],
    ) -> Result<bool, Stop> {
        let switch = Lit::new(self.sat.new_var(lbool::UNDEF, false), true);
        let mut clause = self.encode_all(graph, excluded.iter().map(|it| it.inverted_if(true)));
        clause.push(!switch);
        self.sat.add_clause_reuse(&mut clause);
        let mut assumptions = self.encode_all(graph, bits.iter().copied());
        assumptions.insert(0, switch);
        let answer = self.solve(&assumptions, u64::MAX);
        self.sat.add_clause_reuse(&mut vec![!switch]);
        answer?.ok_or(Stop::Time)
    }

    /// Whether two bits can differ, unless it takes more than `conflicts` to tell.
    pub fn can_differ(
        &mut self,
        graph: &Graph,
        pair: [Bit; 2],
        conflicts: u64,
    ) -> Result<Option<bool>, Stop> {
        let [a, b] = pair.map(|bit| self.encode(graph, bit));
        match self.solve(&[a, !b], conflicts)? {
            Some(false) => self.solve(&[!a, b], conflicts),
            answer => Ok(answer),
        }
    }

    /// After a yes, the value of `bit`, unless no question has depended on it.
    pub fn value(&self, bit: Bit) -> Option<bool> {
        self.literal(bit).map(|literal| self.sat.value_lit(literal) == lbool::TRUE)
    }

    /// After a no, whether it rests on this one of the bits that were to be 1.
    pub fn is_to_blame(&self, bit: Bit) -> bool {
        self.literal(bit).is_some_and(|literal| self.sat.unsat_core_contains_lit(!literal))
    }

    fn solve(&mut self, assumptions: &[Lit], conflicts: u64) -> Result<Option<bool>, Stop> {
        let limits = self.sat.cb().limits;
        limits.check_with(self.bytes())?;
        self.sat.cb_mut().conflicts = conflicts;
        match self.sat.solve_limited(assumptions) {
            answer if answer == lbool::UNDEF => limits.check().map(|()| None),
            answer => Ok(Some(answer == lbool::TRUE)),
        }
    }

    fn literal(&self, bit: Bit) -> Option<Lit> {
        self.literals.get(&bit.node()).map(|&literal| literal ^ bit.is_inverted())
    }

    fn encode_all(&mut self, graph: &Graph, bits: impl IntoIterator<Item = Bit>) -> Vec<Lit> {
        bits.into_iter().map(|bit| self.encode(graph, bit)).collect()
    }

    fn encode(&mut self, graph: &Graph, root: Bit) -> Lit {
        if let Some(literal) = self.literal(root) {
            return literal;
        }
        let mut pending = vec![root.node()];
        while let Some(&node) = pending.last() {
            let gate = graph.gate(node);
            match gate.operands().iter().find(|&&it| self.literal(it).is_none()) {
                Some(operand) => pending.push(operand.node()),
                None => {
                    self.define(node, gate);
                    pending.pop();
                }
            }
        }
        self.literal(root).expect("it was just defined")
    }

    fn define(&mut self, node: usize, gate: Gate) {
        let y = Lit::new(self.sat.new_var_default(), true);
        self.literals.insert(node, y);
        let operands: Vec<Lit> =
            gate.operands().iter().filter_map(|&it| self.literal(it)).collect();
        let clauses: &[&[Lit]] = match (gate, &operands[..]) {
            (Gate::Zero, _) => &[&[!y]],
            (Gate::And(_), &[a, b]) => &[&[!y, a], &[!y, b], &[y, !a, !b]],
            (Gate::Xor(_), &[a, b]) => &[&[!y, a, b], &[!y, !a, !b], &[y, !a, b], &[y, a, !b]],
            (Gate::Mux(_), &[s, low, high]) => &[
                &[!y, s, low],
                &[y, s, !low],
                &[!y, !s, high],
                &[y, !s, !high],
                &[!y, low, high],
                &[y, !low, !high],
            ],
            _ => &[],
        };
        for clause in clauses {
            self.sat.add_clause_reuse(&mut clause.to_vec());
        }
    }
}
