//! SAT sweeping: from the inputs up, merge the nodes that simulate alike and that the solver proves
//! equal. Each merge makes the questions after it small.

use rustc_hash::FxHashMap;

use crate::netlist::and_xor::{Bit, Graph};
use crate::netlist::{Lanes64, Logic};
use crate::prove::proof::Limits;
use crate::prove::solver::Solver;

const RANDOM_ROUNDS: usize = 32;
const CONFLICTS_PER_PAIR: u64 = 2000;
const SEED: u64 = 1;

/// Inputs that make one of `roots` 1, if a few thousand random ones include any.
pub(super) fn try_random_inputs(graph: &Graph, roots: &[Bit]) -> Option<Vec<bool>> {
    let mut rng = fastrand::Rng::with_seed(SEED);
    (0..RANDOM_ROUNDS).find_map(|_| {
        let inputs = random_lanes(graph, &mut rng);
        let values = graph.evaluate(&mut Lanes64, &inputs, 0..graph.nodes.len());
        let hits = roots.iter().fold(0, |hits, root| hits | root.value(&mut Lanes64, &values));
        (hits != 0)
            .then(|| inputs.iter().map(|lanes| lanes >> hits.trailing_zeros() & 1 == 1).collect())
    })
}

/// The inputs with which the solver has just said yes.
pub(super) fn inputs_found(solver: &Solver, graph: &Graph) -> Vec<bool> {
    graph.sources().into_iter().map(|input| solver.value(input) == Some(true)).collect()
}

fn random_lanes(graph: &Graph, rng: &mut fastrand::Rng) -> Vec<u64> {
    graph.sources().iter().map(|_| rng.u64(..)).collect()
}

/// A hash of each node's simulated values, which is the same for a node and its inverse.
struct Signatures {
    hashes: Vec<u64>,
    /// The node's value when every input is 0.
    phases: Vec<u64>,
}

impl Signatures {
    fn absorb(&mut self, graph: &Graph, inputs: &[u64]) {
        let values = graph.evaluate(&mut Lanes64, inputs, 0..graph.nodes.len());
        for ((hash, value), phase) in self.hashes.iter_mut().zip(values).zip(&self.phases) {
            *hash = (hash.rotate_left(29) ^ value ^ phase).wrapping_mul(0x9e37_79b9_7f4a_7c15);
        }
    }
}

/// A graph with the same `roots`, in which the equal nodes found within `limits` are one.
pub(super) fn merge_equal_nodes(graph: &Graph, roots: &[Bit], limits: Limits) -> (Graph, Vec<Bit>) {
    let mut rng = fastrand::Rng::with_seed(SEED);
    let input_count = graph.sources().len();
    let phases = graph.evaluate(&mut Lanes64, &vec![0; input_count], 0..graph.nodes.len());
    let mut signatures = Signatures { hashes: vec![0; graph.nodes.len()], phases };
    (0..RANDOM_ROUNDS).for_each(|_| signatures.absorb(graph, &random_lanes(graph, &mut rng)));

    let (mut merged, mut solver) = (Graph::new(input_count), Solver::new(limits));
    let inputs = merged.sources();
    let mut copies: Vec<Bit> = Vec::new();
    let mut first_with: FxHashMap<u64, usize> = FxHashMap::default();
    for node in 0..graph.nodes.len() {
        let mut copy = graph.value_of(node, &mut merged, &inputs, &copies);
        while let twin = *first_with.entry(signatures.hashes[node]).or_insert(node)
            && twin != node
            && limits.check().is_ok()
        {
            let candidate =
                copies[twin].inverted_if(signatures.phases[twin] != signatures.phases[node]);
            match solver.can_differ(&merged, [copy, candidate], CONFLICTS_PER_PAIR) {
                Ok(Some(false)) => copy = candidate,
                Ok(None) | Err(_) => {}
                Ok(Some(true)) => {
                    let values = inputs_found(&solver, &merged);
                    // The inputs that told these two apart, and their neighbours, split other classes too.
                    let mut lanes: Vec<u64> =
                        values.iter().map(|&bit| Lanes64.constant(bit)).collect();
                    (1..64).for_each(|lane| lanes[rng.usize(..input_count)] ^= 1 << lane);
                    signatures.absorb(graph, &lanes);
                    first_with = (0..node)
                        .rev()
                        .map(|earlier| (signatures.hashes[earlier], earlier))
                        .collect();
                    continue;
                }
            }
            break;
        }
        copies.push(copy);
    }
    let roots = roots.iter().map(|root| root.value(&mut merged, &copies)).collect();
    (merged, roots)
}
