//! The column of each part.
//!
//! Signals run from left to right. Registers that lie on a loop hold the state: they share one
//! column, the logic for their next values stands to its left, and only their outputs run back.

use petgraph::algo::{kosaraju_scc, toposort};
use petgraph::graph::{DiGraph, NodeIndex};
use petgraph::visit::{Dfs, Reversed};
use petgraph::{Incoming, Outgoing};
use rustc_hash::FxHashMap;

use super::part::{Part, Shape};

/// The parts, and the wires that run forward between them.
struct Flow {
    graph: DiGraph<(), ()>,
    order: Vec<usize>,
    holds_state: Vec<bool>,
}

pub(super) fn assign(parts: &[Part]) -> Vec<usize> {
    let flow = Flow::of(parts);
    let is_register = |at: usize| parts[at].shape == Shape::Register;
    let stages = flow.levels(|at| is_register(at).into(), |at| flow.holds_state[at].then_some(0));
    // Group 0 is the outputs, and the others are the stages of a pipeline.
    let group = |at: usize| match parts[at].shape {
        Shape::Output => Some(0),
        Shape::Register => Some(stages[at]),
        _ => None,
    };
    let mut columns = flow.levels(|at| (!parts[at].inputs.is_empty()).into(), group);
    let is_output = |at: usize| parts[at].shape == Shape::Output;
    let last = (0..parts.len()).map(|at| columns[at] + usize::from(!is_output(at))).max();
    (0..parts.len()).filter(|&at| is_output(at)).for_each(|at| columns[at] = last.unwrap_or(0));

    // A gate moves up to its first reader, unless that is only a port.
    for &at in flow.order.iter().rev() {
        let readers = flow.neighbours(at, Outgoing).filter(|&reader| !is_output(reader));
        if let (Shape::Gate(_) | Shape::Constant, Some(first)) =
            (parts[at].shape, readers.map(|reader| columns[reader]).min())
        {
            columns[at] = first - 1;
        }
    }
    columns
}

impl Flow {
    fn of(parts: &[Part]) -> Self {
        let mut graph = DiGraph::<(), ()>::new();
        let mut drivers = FxHashMap::default();
        for part in parts {
            let node = graph.add_node(());
            drivers.extend(part.outputs.iter().map(|pin| (pin.net, node)));
        }
        for (at, part) in parts.iter().enumerate() {
            graph.extend_with_edges(
                part.inputs.iter().map(|pin| (drivers[&pin.net], NodeIndex::new(at))),
            );
        }
        let mut holds_state = vec![false; parts.len()];
        let mut leads_to_state = Dfs::empty(&graph);
        for group in kosaraju_scc(&graph) {
            if group.len() > 1 || graph.contains_edge(group[0], group[0]) {
                for node in group {
                    holds_state[node.index()] = parts[node.index()].shape == Shape::Register;
                    leads_to_state.stack.push(node);
                }
            }
        }
        while leads_to_state.next(Reversed(&graph)).is_some() {}
        graph.retain_edges(|graph, edge| {
            let (from, to) = graph.edge_endpoints(edge).expect("an edge");
            !(holds_state[from.index()] && leads_to_state.discovered[to.index()])
        });
        let order = toposort(&graph, None).expect("every loop passes through a register");
        Self { order: order.into_iter().map(NodeIndex::index).collect(), graph, holds_state }
    }

    fn neighbours(&self, at: usize, side: petgraph::Direction) -> impl Iterator<Item = usize> {
        self.graph.neighbors_directed(NodeIndex::new(at), side).map(NodeIndex::index)
    }

    /// The longest path to each part, with the members of each group brought level.
    fn levels(
        &self,
        step: impl Fn(usize) -> usize,
        group: impl Fn(usize) -> Option<usize>,
    ) -> Vec<usize> {
        let mut levels = vec![0; self.order.len()];
        let mut floors = FxHashMap::default();
        loop {
            let before = levels.clone();
            for &at in &self.order {
                let highest = self.neighbours(at, Incoming).map(|from| levels[from]).max();
                levels[at] = highest.unwrap_or(0) + step(at);
                if let Some(group) = group(at) {
                    let floor = floors.entry(group).or_insert(0);
                    *floor = levels[at].max(*floor);
                    levels[at] = *floor;
                }
            }
            if levels == before {
                return levels;
            }
        }
    }
}
