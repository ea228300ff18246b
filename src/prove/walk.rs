//! Walking and evaluating a [`Graph`].

use crate::netlist::Logic;
use crate::netlist::and_xor::{Bit, Graph, Node};

impl Bit {
    /// Its value, given that of each node.
    pub fn value<L: Logic>(self, logic: &mut L, nodes: &[L::Bit]) -> L::Bit {
        let value = &nodes[self.node()];
        if self.is_inverted() { logic.not(value) } else { value.clone() }
    }
}

/// A node as clauses and other tools see it. A graph spells a multiplexer as three nodes, which
/// hides that it passes on just one operand.
#[derive(Clone, Copy)]
pub(crate) enum Gate {
    Zero,
    Source,
    And([Bit; 2]),
    Xor([Bit; 2]),
    /// The select, and what it gives if that is low and if it is high.
    Mux([Bit; 3]),
}

impl Gate {
    pub fn operands(&self) -> &[Bit] {
        match self {
            Self::Zero | Self::Source => &[],
            Self::And(operands) | Self::Xor(operands) => operands,
            Self::Mux(operands) => operands,
        }
    }
}

impl Graph {
    pub fn gate(&self, node: usize) -> Gate {
        // `low ^ (select & (low ^ high))`. The operands of an XOR are never inverted.
        let as_mux = |[low, change]: [Bit; 2]| {
            let Node::And([a, b]) = self.nodes[change.node()] else { return None };
            [[a, b], [b, a]].into_iter().find_map(|[select, sum]| match self.nodes[sum.node()] {
                Node::Xor([term, high] | [high, term]) if term == low => {
                    Some(Gate::Mux([select, low, high.inverted_if(sum.is_inverted())]))
                }
                _ => None,
            })
        };
        match self.nodes[node] {
            Node::Zero => Gate::Zero,
            Node::Source => Gate::Source,
            Node::And(operands) => Gate::And(operands),
            Node::Xor(operands) => as_mux(operands).unwrap_or(Gate::Xor(operands)),
        }
    }

    /// Adds bits that a solver is free to choose. The graph can then no longer be evaluated.
    pub fn add_unknowns(&mut self, count: usize) -> Vec<Bit> {
        let first = self.nodes.len();
        self.nodes.resize(first + count, Node::Source);
        (first..first + count).map(Bit::of).collect()
    }

    /// The nodes that `roots` depend on, depth first, each after its operands.
    pub fn cone(&self, roots: &[Bit]) -> Vec<usize> {
        self.cone_beyond(roots, &mut vec![false; self.nodes.len()])
    }

    /// [`cone`](Self::cone), without the nodes already `seen`.
    pub fn cone_beyond(&self, roots: &[Bit], seen: &mut [bool]) -> Vec<usize> {
        let mut cone = Vec::new();
        let mut pending: Vec<_> = roots.iter().rev().map(|root| (root.node(), false)).collect();
        while let Some((node, is_ready)) = pending.pop() {
            if is_ready {
                cone.push(node);
            } else if !std::mem::replace(&mut seen[node], true) {
                pending.push((node, true));
                if let Node::And([a, b]) | Node::Xor([a, b]) = self.nodes[node] {
                    pending.extend([(a.node(), false), (b.node(), false)]);
                }
            }
        }
        cone
    }

    /// The value of each node of `cone`, by node. The others are 0.
    pub fn evaluate<L: Logic>(
        &self,
        logic: &mut L,
        inputs: &[L::Bit],
        cone: impl IntoIterator<Item = usize>,
    ) -> Vec<L::Bit> {
        let mut values = vec![logic.constant(false); self.nodes.len()];
        for node in cone {
            values[node] = self.value_of(node, logic, inputs, &values);
        }
        values
    }

    /// The value of `node`, given those of the nodes before it.
    pub fn value_of<L: Logic>(
        &self,
        node: usize,
        logic: &mut L,
        inputs: &[L::Bit],
        nodes: &[L::Bit],
    ) -> L::Bit {
        match self.nodes[node] {
            Node::Zero => logic.constant(false),
            Node::Source => inputs[node - 1].clone(),
            gate @ (Node::And(operands) | Node::Xor(operands)) => {
                let [a, b] = operands.map(|operand| operand.value(logic, nodes));
                if matches!(gate, Node::And(_)) { logic.and(&a, &b) } else { logic.xor(&a, &b) }
            }
        }
    }
}
