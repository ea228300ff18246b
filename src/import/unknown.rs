//! Unknown bits: each reader gets an `x` of its own, and an `x` that cannot show is dropped.
//!
//! Clean designs hold many of the latter, such as the default of a `case` that lists every value.
//! An `x` is followed through the multiplexers that alone read it, and a SAT solver is asked
//! whether they can all let it pass at once.

use std::cell::RefCell;

use batsat::{Callbacks, ClauseKind, Lit, SolverInterface, SolverOpts, lbool};
use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::fault::Parsed;
use crate::netlist::{Builder, Cell, Control, Gate, GateKind, Net};

/// Past these an `x` stays, which is always sound.
const QUESTIONS: usize = 2000;
const CONFLICTS: u32 = 2000;
const PATH_LENGTH: usize = 1000;

pub(super) fn settle(draft: &mut Draft) -> Parsed {
    if draft.builder.nets().any(|net| is_undefined(&draft.builder, net)) {
        draft.has_scraps = true;
        draft.drop_scraps();
        separate(draft)?;
        drop_hidden(&mut draft.builder);
        draft.has_scraps = true;
    }
    Ok(())
}

fn is_undefined(builder: &Builder, net: Net) -> bool {
    builder.cell(net) == Some(&Cell::Undefined)
}

/// Gives every reader of an `x` but the first a copy of it.
fn separate(draft: &mut Draft) -> Parsed {
    let builder = &mut draft.builder;
    let is_unknown: Vec<bool> = builder.nets().map(|net| is_undefined(builder, net)).collect();
    let uses = RefCell::new((vec![false; is_unknown.len()], Vec::new()));
    let own = |net: Net| {
        let (is_read, copied) = &mut *uses.borrow_mut();
        if !is_unknown[net.index()] || !std::mem::replace(&mut is_read[net.index()], true) {
            return net;
        }
        copied.push(net);
        Net::at(is_unknown.len() + copied.len() - 1)
    };
    builder.ports_mut().iter_mut().flat_map(|it| &mut it.nets).for_each(|net| *net = own(*net));
    builder.memories_mut().iter_mut().for_each(|memory| *memory = memory.rewired(own));
    for net in builder.nets() {
        // The bits of a memory's word must share their address.
        if let Some(cell @ (Cell::Gate(_) | Cell::FlipFlop(_))) = builder.cell_mut(net) {
            *cell = cell.rewired(own);
        }
    }
    for original in uses.into_inner().1 {
        let name = draft.builder.net_name(original).map(str::to_owned);
        let spot = draft.spots[original.index()];
        let copy = draft.wire(name.as_deref(), spot)?;
        draft.drive(copy, Cell::Undefined, spot)?;
    }
    Ok(())
}

fn drop_hidden(builder: &mut Builder) {
    let readers = only_readers(builder);
    let (mut solver, mut answers) = (Solver::new(), FxHashMap::default());
    for net in builder.nets() {
        let Some(reader) = readers[net.index()].filter(|_| is_undefined(builder, net)) else {
            continue;
        };
        let conditions = conditions_to_show(builder, &readers, net);
        let may_ask = answers.len() < QUESTIONS && !conditions.is_empty();
        let is_hidden = answers.get(&conditions).copied().unwrap_or_else(|| {
            may_ask && {
                let is_hidden = solver.excludes(builder, &conditions);
                answers.insert(conditions, is_hidden);
                is_hidden
            }
        });
        if !is_hidden {
            continue;
        }
        if let Some(cell) = builder.cell_mut(net) {
            *cell = Cell::Const(false);
        }
        if let Some(Cell::Gate(gate)) = builder.cell_mut(reader)
            && let (GateKind::Mux, &[select, low, high]) = (gate.kind(), gate.inputs())
            && select != net
        {
            *gate = Gate::new(GateKind::Buf, &[if low == net { high } else { low }]);
        }
    }
}

/// By net: the cell that reads it, if that is its only use.
fn only_readers(builder: &Builder) -> Vec<Option<Net>> {
    let mut readers = vec![None; builder.nets().len()];
    let mut is_used = vec![false; readers.len()];
    let of_cells = builder.nets().flat_map(|reader| {
        builder.cell(reader).into_iter().flat_map(Cell::operands).map(move |it| (it, Some(reader)))
    });
    let others = (builder.ports().iter().flat_map(|port| port.nets.iter().copied()))
        .chain(builder.memories().iter().flat_map(|memory| memory.operands()))
        .chain(builder.properties().iter().map(|property| property.holds));
    for (net, reader) in of_cells.chain(others.map(|net| (net, None))) {
        let is_shared = std::mem::replace(&mut is_used[net.index()], true);
        readers[net.index()] = reader.filter(|_| !is_shared);
    }
    readers
}

/// What must all hold for the value of `net` to matter.
fn conditions_to_show(builder: &Builder, readers: &[Option<Net>], mut net: Net) -> Vec<Control> {
    let mut conditions = Vec::new();
    for _ in 0..PATH_LENGTH {
        let Some(reader) = readers[net.index()] else { break };
        match builder.cell(reader) {
            Some(Cell::Gate(gate)) => match (gate.kind(), gate.inputs()) {
                (GateKind::Mux, &[select, _, high]) if select != net => {
                    conditions.push(Control { net: select, level: net == high });
                }
                (GateKind::And, &[a, b]) => conditions.push(if a == net { b } else { a }.into()),
                _ => {}
            },
            Some(Cell::FlipFlop(flip_flop)) if flip_flop.data == net => {
                let resets = flip_flop.resets.iter().map(|reset| reset.control);
                conditions.extend(resets.map(|it| Control { level: !it.level, ..it }));
                conditions.extend(flip_flop.enable);
                break;
            }
            _ => break,
        }
        net = reader;
    }
    conditions
}

/// The conflicts that are left for a question.
struct Budget(u32);

impl Callbacks for Budget {
    fn on_new_clause(&mut self, _: &[Lit], _: ClauseKind) {
        self.0 = self.0.saturating_sub(1);
    }

    fn stop(&self) -> bool {
        self.0 == 0
    }
}

/// A gate gets its clauses when a question first needs it. Any other cell may have either value.
struct Solver {
    sat: batsat::Solver<Budget>,
    literals: FxHashMap<Net, Lit>,
    unencoded: Vec<Net>,
}

impl Solver {
    fn new() -> Self {
        let sat = batsat::Solver::new(SolverOpts::default(), Budget(0));
        Self { sat, literals: FxHashMap::default(), unencoded: Vec::new() }
    }

    /// Whether the conditions are sure never to hold together.
    fn excludes(&mut self, builder: &Builder, conditions: &[Control]) -> bool {
        let assumptions: Vec<Lit> =
            conditions.iter().map(|it| self.literal(it.net) ^ !it.level).collect();
        while let Some(net) = self.unencoded.pop() {
            for mut clause in self.clauses(builder, net) {
                self.sat.add_clause_reuse(&mut clause);
            }
        }
        self.sat.cb_mut().0 = CONFLICTS;
        self.sat.solve_limited(&assumptions) == lbool::FALSE
    }

    fn literal(&mut self, net: Net) -> Lit {
        *self.literals.entry(net).or_insert_with(|| {
            self.unencoded.push(net);
            Lit::new(self.sat.new_var_default(), true)
        })
    }

    fn clauses(&mut self, builder: &Builder, net: Net) -> Vec<Vec<Lit>> {
        use GateKind::*;
        let gate = match builder.cell(net) {
            Some(Cell::Gate(gate)) => gate,
            Some(&Cell::Const(value)) => return vec![vec![self.literal(net) ^ !value]],
            _ => return Vec::new(),
        };
        let y = self.literal(net) ^ gate.kind().inverts();
        let inputs: Vec<Lit> = gate.inputs().iter().map(|&net| self.literal(net)).collect();
        let mux = |s: Lit, a: Lit, b: Lit| {
            vec![vec![s, !a, y], vec![s, a, !y], vec![!s, !b, y], vec![!s, b, !y]]
        };
        match (gate.kind(), &inputs[..]) {
            (Mux, &[select, low, high]) => mux(select, low, high),
            (Xor | Xnor, &[a, b]) => mux(a, b, !b),
            (Mux | Xor | Xnor, _) => Vec::new(),
            (kind, _) => {
                let is_or = matches!(kind, Or | Nor);
                let all = inputs.iter().map(|&it| !it ^ is_or).chain([y ^ is_or]).collect();
                inputs.iter().map(|&it| vec![it ^ is_or, !y ^ is_or]).chain([all]).collect()
            }
        }
    }
}
