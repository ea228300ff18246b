//! Questions about a [`Graph`], put to BatSat. A node gets its clauses when a question first needs it.

use std::time::Instant;

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};

use crate::netlist::and_xor::{Bit, Graph, Node};

pub(super) enum Answer {
    /// With these inputs.
    Yes(Vec<bool>),
    No,
    Unknown,
}

struct Budget {
    conflicts: u64,
    deadline: Instant,
}

impl Callbacks for Budget {
    fn on_new_clause(&mut self, _: &[Lit], _: ClauseKind) {
        self.conflicts =
            if Instant::now() > self.deadline { 0 } else { self.conflicts.saturating_sub(1) };
    }

    fn stop(&self) -> bool {
        self.conflicts == 0
    }
}

pub(super) struct Solver {
    sat: batsat::Solver<Budget>,
    /// By node.
    encoded: Vec<bool>,
    literals: Vec<Lit>,
}

impl Solver {
    pub fn new(deadline: Instant) -> Self {
        let sat = batsat::Solver::new(SolverOpts::default(), Budget { conflicts: 0, deadline });
        Self { sat, encoded: Vec::new(), literals: Vec::new() }
    }

    /// Whether two literals can differ. The graph may grow between questions.
    pub fn can_differ(&mut self, graph: &Graph, pair: [Bit; 2], conflicts: u64) -> Answer {
        self.encode(graph, &pair);
        let [a, b] = pair.map(|literal| self.literal(literal));
        for assumptions in [[a, !b], [!a, b]] {
            self.sat.cb_mut().conflicts = conflicts;
            let result = self.sat.solve_limited(&assumptions);
            if result == lbool::TRUE {
                let value = |input: Bit| {
                    self.encoded[input.node()]
                        && self.sat.value_lit(self.literal(input)) == lbool::TRUE
                };
                return Answer::Yes(graph.sources().into_iter().map(value).collect());
            } else if result != lbool::FALSE {
                return Answer::Unknown;
            }
        }
        Answer::No
    }

    fn literal(&self, literal: Bit) -> Lit {
        self.literals[literal.node()] ^ literal.is_inverted()
    }

    fn encode(&mut self, graph: &Graph, roots: &[Bit]) {
        self.encoded.resize(graph.nodes.len(), false);
        self.literals.resize(graph.nodes.len(), Lit::UNDEF);
        for node in graph.cone_beyond(roots, &mut self.encoded) {
            let y = Lit::new(self.sat.new_var_default(), true);
            self.literals[node] = y;
            let clauses = match graph.nodes[node] {
                Node::Zero => vec![vec![!y]],
                Node::Source => vec![],
                Node::And([a, b]) => {
                    let (a, b) = (self.literal(a), self.literal(b));
                    vec![vec![!y, a], vec![!y, b], vec![y, !a, !b]]
                }
                Node::Xor([a, b]) => {
                    let (a, b) = (self.literal(a), self.literal(b));
                    vec![vec![!y, a, b], vec![!y, !a, !b], vec![y, !a, b], vec![y, a, !b]]
                }
            };
            for mut clause in clauses {
                self.sat.add_clause_reuse(&mut clause);
            }
        }
    }
}
