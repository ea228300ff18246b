//! Finds the part of a program that has to go a cycle at a time.
//!
//! A bit of the state depends on its next value, and an array on its ports. That makes loops: the
//! strongly connected components. A loop through just one bit of the state has a closed form. The
//! other loops, and whatever lies between two of them, are the *core*.

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::program::{Program, operands};

/// A part of a program, which needs only the parts before it.
pub(super) enum Part {
    Gate(usize),
    /// A bit of the state, and the gates through which it decides its own next value, in order.
    Register {
        bit: usize,
        gates: Vec<usize>,
    },
    Array(usize),
    Core(Core),
}

#[derive(Default)]
pub(super) struct Core {
    /// Its gates and its bits of the state, in order.
    pub nodes: Vec<usize>,
    pub arrays: Vec<usize>,
}

impl Core {
    pub fn whole(program: &Program) -> Self {
        let is_own = |&node: &usize| {
            program.state_bit(node).is_some() || !operands(&program.nodes[node]).is_empty()
        };
        let nodes = (0..program.nodes.len()).filter(is_own).collect();
        Self { nodes, arrays: (0..program.arrays.len()).collect() }
    }
}

/// The parts on which an output depends, in order.
pub(super) fn parts(program: &Program) -> Vec<Part> {
    let (graph, nodes) = (dependencies(program), program.nodes.len());
    // Each comes after those that it depends on.
    let components = kosaraju_scc(&graph);
    let is_tangled = |component: &[NodeIndex]| {
        let stored = component.iter().filter(|it| program.state_bit(it.index()).is_some());
        component.len() > 1
            && (stored.count() > 1 || component.iter().any(|it| it.index() >= nodes))
    };
    let [mut is_needed, mut feeds_tangle, mut follows_tangle] =
        [(); 3].map(|()| vec![false; graph.node_count()]);
    program.outputs.iter().for_each(|bit| is_needed[bit.node()] = true);
    let spread = |marks: &mut [bool], component: &[NodeIndex], is_marked: bool| {
        let is_marked = is_marked || component.iter().any(|it| marks[it.index()]);
        for &vertex in component.iter().filter(|_| is_marked) {
            graph.neighbors(vertex).chain([vertex]).for_each(|it| marks[it.index()] = true);
        }
        is_marked
    };
    for component in components.iter().rev() {
        if spread(&mut is_needed, component, false) {
            spread(&mut feeds_tangle, component, is_tangled(component));
        }
    }

    let (mut before, mut core, mut after) = (Vec::new(), Core::default(), Vec::new());
    for component in components.iter().filter(|it| is_needed[it[0].index()]) {
        let follows = is_tangled(component)
            || (component.iter().flat_map(|&it| graph.neighbors(it)))
                .any(|it| follows_tangle[it.index()]);
        let mut vertices: Vec<usize> = component.iter().map(|it| it.index()).collect();
        vertices.iter().for_each(|&vertex| follows_tangle[vertex] = follows);
        // A word that is read comes with its array.
        vertices.retain(|&it| {
            it >= nodes
                || program.state_bit(it).is_some()
                || !operands(&program.nodes[it]).is_empty()
        });
        vertices.sort_unstable();
        let Some(&first) = vertices.first() else { continue };
        if follows && feeds_tangle[first] {
            core.arrays.extend(vertices.iter().filter_map(|it| it.checked_sub(nodes)));
            core.nodes.extend(vertices.iter().filter(|&&it| it < nodes));
            continue;
        }
        let part = match program.state_bit(first) {
            Some(bit) => Part::Register { bit, gates: vertices.split_off(1) },
            None => first.checked_sub(nodes).map_or(Part::Gate(first), Part::Array),
        };
        if follows { &mut after } else { &mut before }.push(part);
    }
    core.nodes.sort_unstable();
    if !(core.nodes.is_empty() && core.arrays.is_empty()) {
        before.push(Part::Core(core));
    }
    before.extend(after);
    before
}

/// A vertex for each node and then for each array, with an edge to each that it depends on.
fn dependencies(program: &Program) -> DiGraph<(), ()> {
    let mut graph = DiGraph::new();
    (0..program.nodes.len() + program.arrays.len()).for_each(|_| _ = graph.add_node(()));
    let mut depend = |from, on| _ = graph.add_edge(NodeIndex::new(from), NodeIndex::new(on), ());
    for (node, kind) in program.nodes.iter().enumerate() {
        let next = program.state_bit(node).map(|bit| &program.next[bit]);
        operands(kind).iter().chain(next).for_each(|bit| depend(node, bit.node()));
    }
    for (array, ports) in (program.nodes.len()..).zip(&program.arrays) {
        ports.operands().for_each(|bit| depend(array, bit.node()));
        ports.reads.iter().flat_map(|read| read.word.clone()).for_each(|it| depend(it, array));
    }
    graph
}
