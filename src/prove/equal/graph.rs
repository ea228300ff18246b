//! A graph of two-input ANDs and XORs with inverted edges, in which equal structure is shared.

use rustc_hash::FxHashMap;

use crate::netlist::Logic;

/// A node, or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Literal(u32);

impl Literal {
    pub const FALSE: Self = Self(0);

    pub fn of(node: usize) -> Self {
        Self(2 * node as u32)
    }

    pub fn node(self) -> usize {
        self.0 as usize / 2
    }

    pub fn is_inverted(self) -> bool {
        self.0 % 2 == 1
    }

    pub fn inverted_if(self, invert: bool) -> Self {
        Self(self.0 ^ u32::from(invert))
    }

    /// Its value, given that of each node.
    pub fn value<L: Logic>(self, logic: &mut L, nodes: &[L::Bit]) -> L::Bit {
        let value = &nodes[self.node()];
        if self.is_inverted() { logic.not(value) } else { value.clone() }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Node {
    False,
    Input(usize),
    And(Literal, Literal),
    Xor(Literal, Literal),
}

/// Node 0 is the constant, the inputs come next, and every node comes after its operands.
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    input_count: usize,
    known: FxHashMap<Node, Literal>,
}

impl Graph {
    pub fn new(input_count: usize) -> Self {
        let nodes = std::iter::once(Node::False).chain((0..input_count).map(Node::Input)).collect();
        Self { nodes, input_count, known: FxHashMap::default() }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn inputs(&self) -> Vec<Literal> {
        (1..=self.input_count).map(Literal::of).collect()
    }

    /// The nodes that `roots` depend on, depth first, each after its operands.
    pub fn cone(&self, roots: &[Literal]) -> Vec<usize> {
        self.cone_beyond(roots, &mut vec![false; self.len()])
    }

    /// [`cone`](Self::cone), without the nodes already `seen`.
    pub fn cone_beyond(&self, roots: &[Literal], seen: &mut [bool]) -> Vec<usize> {
        let mut cone = Vec::new();
        let mut pending: Vec<_> = roots.iter().rev().map(|root| (root.node(), false)).collect();
        while let Some((node, is_ready)) = pending.pop() {
            if is_ready {
                cone.push(node);
            } else if !std::mem::replace(&mut seen[node], true) {
                pending.push((node, true));
                if let Node::And(a, b) | Node::Xor(a, b) = self.nodes[node] {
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
        let mut values = vec![logic.constant(false); self.len()];
        for node in cone {
            values[node] = self.nodes[node].value(logic, inputs, &values);
        }
        values
    }

    fn share(&mut self, node: Node) -> Literal {
        *self.known.entry(node).or_insert_with(|| {
            self.nodes.push(node);
            Literal::of(self.nodes.len() - 1)
        })
    }
}

impl Node {
    pub fn value<L: Logic>(self, logic: &mut L, inputs: &[L::Bit], nodes: &[L::Bit]) -> L::Bit {
        match self {
            Self::False => logic.constant(false),
            Self::Input(index) => inputs[index].clone(),
            Self::And(a, b) | Self::Xor(a, b) => {
                let (a, b) = (a.value(logic, nodes), b.value(logic, nodes));
                if matches!(self, Self::And(..)) { logic.and(&a, &b) } else { logic.xor(&a, &b) }
            }
        }
    }
}

impl Logic for Graph {
    type Bit = Literal;

    fn constant(&mut self, value: bool) -> Literal {
        Literal::FALSE.inverted_if(value)
    }

    fn not(&mut self, a: &Literal) -> Literal {
        a.inverted_if(true)
    }

    fn and(&mut self, &a: &Literal, &b: &Literal) -> Literal {
        let (a, b) = (a.min(b), a.max(b));
        if a == Literal::FALSE || a == b.inverted_if(true) {
            Literal::FALSE
        } else if a.node() == 0 || a == b {
            b
        } else {
            self.share(Node::And(a, b))
        }
    }

    fn xor(&mut self, &a: &Literal, &b: &Literal) -> Literal {
        let [low, high] = [a.min(b), a.max(b)].map(|operand| Literal::of(operand.node()));
        let plain = match low {
            _ if low == high => Literal::FALSE,
            Literal::FALSE => high,
            _ => self.share(Node::Xor(low, high)),
        };
        plain.inverted_if(a.is_inverted() != b.is_inverted())
    }
}
