//! Where each state leads, and whether the unused ones find their way to those in use.

use std::collections::{BTreeMap, VecDeque};

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};
use serde::Serialize;

use super::explanation::digit;
use super::tabulate::{Column, Tables};
use crate::logic::{Expression, Form};

#[derive(Serialize)]
pub(super) struct Machine {
    /// Those that the start leads to, from the start, nearest first. A counter's are in its order.
    pub used: Vec<usize>,
    pub unused: Vec<usize>,
    /// By state, and then by the inputs as one number.
    pub next: Vec<Vec<usize>>,
    /// Whether every unused state leads to a used one, whatever the inputs.
    pub self_starting: bool,
    /// Those with no way out come first.
    pub traps: Vec<Trap>,
    /// If it is self-starting, the most clock edges that this takes.
    #[serde(skip)]
    pub longest_way_in: usize,
    /// Whether some inputs stop it in every state. Those edges are not counted.
    #[serde(skip)]
    pub can_stop: bool,
    #[serde(skip)]
    pub input_names: Vec<String>,
    #[serde(skip)]
    pub state_names: Vec<String>,
    #[serde(skip)]
    outputs: Vec<Column>,
}

/// A loop of unused states.
#[derive(Serialize)]
pub(super) struct Trap {
    pub states: Vec<usize>,
    /// Whether other inputs lead from it to a used state.
    pub has_way_out: bool,
}

/// An arrow of the state diagram.
pub(super) struct Transition {
    pub to: usize,
    /// The inputs that take it, such as `0-` and `10`. There are none if the machine has none.
    pub inputs: Vec<String>,
    pub outputs: String,
}

impl Machine {
    /// A don't-care in the next state is taken as the minimal equation in `form` has it.
    pub fn of(tables: &Tables, form: Form) -> Self {
        let (input_names, state_names) =
            tables.variables.split_at(tables.variables.len() - tables.next.len());
        let count = 1 << state_names.len();
        let mut next = vec![vec![0; 1 << input_names.len()]; count];
        for Column { table, .. } in &tables.next {
            let filling = table.contains(&None).then(|| Expression::minimal(table, form));
            for (row, value) in table.iter().enumerate() {
                let value = value.or_else(|| Some(filling.as_ref()?.value(row))) == Some(true);
                let next = &mut next[row % count][row / count];
                *next = *next << 1 | usize::from(value);
            }
        }
        let used: Vec<usize> = walk(&next, &[tables.start]).into_iter().map(|it| it.0).collect();
        let mut unused: Vec<Option<usize>> = (0..count).map(Some).collect();
        used.iter().for_each(|&state| unused[state] = None);
        let mut machine = Self {
            used,
            unused: unused.into_iter().flatten().collect(),
            next,
            self_starting: true,
            traps: Vec::new(),
            longest_way_in: 0,
            can_stop: false,
            input_names: input_names.to_vec(),
            state_names: state_names.to_vec(),
            outputs: tables.outputs.clone(),
        };
        machine.find_traps();
        machine
    }

    fn find_traps(&mut self) {
        let mut graph = DiGraph::<(), ()>::new();
        let nodes: Vec<NodeIndex> = self.next.iter().map(|_| graph.add_node(())).collect();
        // Inputs that stop the whole machine are an enable at rest, and no way to be trapped.
        let stops =
            |inputs: usize| self.next.iter().enumerate().all(|(state, next)| next[inputs] == state);
        let mut moving: Vec<usize> =
            (0..self.next[0].len()).filter(|&inputs| !stops(inputs)).collect();
        moving.extend(moving.is_empty().then_some(0));
        let next = Vec::from_iter(
            self.next.iter().map(|next| Vec::from_iter(moving.iter().map(|&it| next[it]))),
        );
        for &state in &self.unused {
            graph.extend_with_edges(next[state].iter().map(|&to| (nodes[state], nodes[to])));
        }
        // By state: the longest way to a used one, if there is a way. Each part comes after those
        // that it leads to.
        let mut ways: Vec<_> =
            (0..nodes.len()).map(|state| self.is_used(state).then_some(0)).collect();
        for part in kosaraju_scc(&graph)
            .iter()
            .filter(|part| self.unused.binary_search(&part[0].index()).is_ok())
        {
            let exits = part.iter().flat_map(|state| &next[state.index()]);
            let way = exits.filter_map(|&to| Some(ways[to]? + 1)).max();
            part.iter().for_each(|state| ways[state.index()] = way);
            let first = part.iter().min().expect("a state").index();
            if part.len() > 1 || next[first].contains(&first) {
                self.traps
                    .push(Trap { states: shortest_loop(&next, first), has_way_out: way.is_some() });
            }
        }
        self.traps.sort_by_key(|trap| (trap.has_way_out, trap.states[0]));
        self.can_stop = moving.len() < self.next[0].len();
        self.self_starting = self.traps.is_empty();
        self.longest_way_in = ways.into_iter().flatten().max().unwrap_or(0);
    }

    pub fn is_used(&self, state: usize) -> bool {
        self.unused.binary_search(&state).is_err()
    }

    pub fn word(&self, state: usize) -> String {
        format!("{state:00$b}", self.state_names.len())
    }

    /// The names of the outputs that follow the state alone, or else of those that follow inputs too.
    pub fn output_names(&self, follow_inputs: bool) -> Vec<&str> {
        self.outputs_that(follow_inputs).map(|column| column.name.as_str()).collect()
    }

    pub fn state_outputs(&self, state: usize) -> String {
        self.outputs_that(false).map(|column| digit(column.table[state])).collect()
    }

    fn outputs_that(&self, follow_inputs: bool) -> impl Iterator<Item = &Column> {
        self.outputs.iter().filter(move |Column { table, .. }| {
            table.chunks(self.next.len()).any(|it| *it != table[..it.len()]) == follow_inputs
        })
    }

    /// One for each next state, and if `with_outputs`, for each word on the outputs that follow inputs.
    pub fn transitions(&self, from: usize, with_outputs: bool) -> Vec<Transition> {
        let columns: Vec<&Column> =
            with_outputs.then(|| self.outputs_that(true)).into_iter().flatten().collect();
        let mut tables = BTreeMap::<(usize, String), Vec<Option<bool>>>::new();
        for (inputs, &to) in self.next[from].iter().enumerate() {
            let outputs =
                columns.iter().map(|it| digit(it.table[inputs * self.next.len() + from])).collect();
            tables
                .entry((to, outputs))
                .or_insert_with(|| vec![Some(false); self.next[from].len()])[inputs] = Some(true);
        }
        let transition = |((to, outputs), table): ((usize, String), Vec<Option<bool>>)| {
            let terms = Expression::minimal(&table, Form::Sop).terms;
            let patterns = terms.iter().map(|term| term.pattern(self.input_names.len()));
            Transition { to, inputs: patterns.filter(|it| !it.is_empty()).collect(), outputs }
        };
        tables.into_iter().map(transition).collect()
    }
}

/// Each state that `starts` lead to, nearest first, with the one that it was first reached from.
pub(super) fn walk(next: &[Vec<usize>], starts: &[usize]) -> Vec<(usize, Option<usize>)> {
    let (mut is_seen, mut order) = (vec![false; next.len()], Vec::new());
    let mut waiting: VecDeque<_> = starts.iter().map(|&start| (start, None)).collect();
    while let Some((state, before)) = waiting.pop_front() {
        if !std::mem::replace(&mut is_seen[state], true) {
            order.push((state, before));
            waiting.extend(next[state].iter().map(|&to| (to, Some(state))));
        }
    }
    order
}

/// `first` must be on one.
fn shortest_loop(next: &[Vec<usize>], first: usize) -> Vec<usize> {
    let order = walk(next, &[first]);
    let last = order.iter().map(|it| it.0).find(|&state| next[state].contains(&first));
    let before: BTreeMap<usize, Option<usize>> = order.into_iter().collect();
    let mut states: Vec<usize> = std::iter::successors(last, |state| before[state]).collect();
    states.reverse();
    states
}
