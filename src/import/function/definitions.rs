//! Outputs, each given by a formula or a table, and their gates.

use petgraph::algo::toposort;
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use super::Purpose;
use super::formula::Formula;
use crate::import::fault::{Fault, Parsed, Spot};
use crate::logic::{Expression, Form, Inverters, MAX_VARIABLES, decision_tree};
use crate::netlist::{Builder, Cell, GateKind, Net};
use crate::text::quoted;

pub(super) struct Definitions {
    /// From the most significant.
    pub inputs: Vec<String>,
    pub outputs: Vec<Output>,
}

pub(super) struct Output {
    pub name: String,
    pub spot: Spot,
    /// Those of `table`, from the most significant. They are inputs or other outputs.
    pub variables: Vec<String>,
    /// Its gates as they were typed, if they were. Then the table only marks the don't-cares.
    pub formula: Option<Formula>,
    pub table: Option<Vec<Option<bool>>>,
}

impl Output {
    pub fn operands(&self) -> Vec<&str> {
        let listed = self.variables.iter().filter(|_| self.table.is_some()).map(String::as_str);
        listed.chain(self.formula.iter().flat_map(Formula::names)).collect()
    }
}

impl Definitions {
    /// The places of the outputs, each after those that it reads.
    pub fn order(&self) -> Parsed<Vec<usize>> {
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: FxHashMap<&str, NodeIndex> =
            self.outputs.iter().map(|it| (it.name.as_str(), graph.add_node(()))).collect();
        for output in &self.outputs {
            for operand in output.operands().iter().filter_map(|name| nodes.get(name)) {
                graph.add_edge(*operand, nodes[output.name.as_str()], ());
            }
        }
        let order = toposort(&graph, None).map_err(|cycle| {
            let Output { name, spot, .. } = &self.outputs[cycle.node_id().index()];
            let problem = "depends on itself: give an output a name that no input has";
            Fault::new(*spot, format!("{} {problem}", quoted(name)))
        })?;
        Ok(order.into_iter().map(NodeIndex::index).collect())
    }

    pub fn build(&self, order: &[usize], b: &mut Builder, purpose: Purpose) {
        let mut nets: FxHashMap<&str, Net> =
            self.inputs.iter().map(|name| (name.as_str(), b.input(name))).collect();
        let mut inverters = Inverters::default();
        for Output { name, variables, formula, table, .. } in
            order.iter().map(|&at| &self.outputs[at])
        {
            let variables: Vec<Net> = variables.iter().map(|name| nets[name.as_str()]).collect();
            let typed = formula.as_ref().map(|it| it.build(b, &nets, &mut inverters));
            let net = match (typed, table, purpose) {
                (Some(typed), None, _) | (Some(typed), _, Purpose::Gates) => typed,
                (Some(typed), Some(table), _) => {
                    let open: Vec<_> = table.iter().map(|it| Some(it.is_none())).collect();
                    let (is_open, unknown) =
                        (decision_tree(b, &variables, &open), b.add(Cell::Undefined));
                    b.mux(is_open, typed, unknown)
                }
                (None, Some(table), Purpose::Specification) => decision_tree(b, &variables, table),
                (None, Some(table), _) if variables.len() <= MAX_VARIABLES => {
                    Expression::minimal(table, Form::Sop).build(b, &variables, &mut inverters)
                }
                (None, Some(table), _) => {
                    let filled: Vec<_> = table.iter().map(|it| it.or(Some(false))).collect();
                    decision_tree(b, &variables, &filled)
                }
                (None, None, _) => unreachable!("an output has a formula or a table"),
            };
            let is_own =
                matches!(b.cell(net), Some(Cell::Gate(gate)) if gate.kind() != GateKind::Not);
            if is_own && b.net_name(net).is_none() {
                b.name(net, name);
            }
            nets.insert(name, net);
        }
        self.outputs.iter().for_each(|it| b.output(&it.name, nets[it.name.as_str()]));
    }
}
