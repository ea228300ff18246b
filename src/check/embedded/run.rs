//! Running one test's statements on the circuit.

use std::time::Instant;

use rustc_hash::FxHashMap;

use super::batch::{BATCH, first_failure};
use super::expression::{Expression, Scope};
use super::levels::{LevelSimulator, Race};
use super::script::{Block, Entry, Script, Statement};
use super::{Slip, TIME_LIMIT};
use crate::import::fault::suggestion;
use crate::netlist::{Direction, Netlist, Port};
use crate::spec::{Counterexample, Cycle, assignments};
use crate::text::{counted, quoted};
use crate::word::Word;

/// Rows and turns of loops, in one test.
const MOST_STEPS: usize = 1 << 24;

/// Why a test did not pass.
pub(super) enum Stop {
    Slip(Slip),
    /// With the row's line.
    Mismatch(usize, Counterexample),
    Limit(String),
}

impl From<Slip> for Stop {
    fn from(slip: Slip) -> Self {
        Self::Slip(slip)
    }
}

#[derive(Clone, Copy)]
pub(super) enum Column<'r> {
    Input(&'r Port),
    Output(&'r Port),
    Declared(&'r Expression<'r>),
}

/// What a row has in a column.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cell {
    Value(i64),
    DontCare,
    Pulse,
}

#[derive(Clone)]
pub(super) struct Row {
    line: usize,
    pub cells: Vec<Cell>,
}

pub(super) struct Run<'r> {
    netlist: &'r Netlist,
    defaults: Vec<(&'r Port, u64)>,
    /// Where no row bears on the next, they wait here to be tried together.
    waiting: Option<Vec<Row>>,
    columns: Vec<(&'r str, Column<'r>)>,
    outputs: FxHashMap<&'r str, &'r Port>,
    circuit: LevelSimulator<'r>,
    /// The variables of each loop, from the outermost. `let` sets one of the innermost.
    scopes: Vec<FxHashMap<&'r str, i64>>,
    seed: u64,
    rng: fastrand::Rng,
    deadline: Instant,
    steps: usize,
    rows: usize,
}

impl Scope for Run<'_> {
    fn value_of(&mut self, name: &str) -> Option<i64> {
        let variable = self.scopes.iter().rev().find_map(|scope| scope.get(name)).copied();
        variable.or_else(|| {
            if let Some(latest) = self.waiting.iter().flatten().next_back().cloned() {
                self.apply(&latest.cells).ok()?;
            }
            Some(self.circuit.word(self.outputs.get(name)?).to_u64()?.cast_signed())
        })
    }

    fn random(&mut self) -> u64 {
        self.rng.u64(..)
    }
}

impl<'r> Run<'r> {
    /// Runs `script` from power-up, and gives the number of its rows.
    pub fn through(
        script: &'r Script<'r>,
        netlist: &'r Netlist,
        defaults: &[Option<u64>],
        seed: u64,
        deadline: Instant,
    ) -> Result<usize, Stop> {
        let slip = |message: String| Slip::new(script.header_line, message);
        let mut start = Vec::new();
        let inputs = netlist.ports().iter().filter(|port| port.direction == Direction::Input);
        for (port, default) in inputs.zip(defaults) {
            if default.is_none() && !script.names.contains(&port.name.as_str()) {
                let name = quoted(&port.name);
                return Err(slip(format!("the input {name} floats, since it has no column")).into());
            }
            start.push((port, default.unwrap_or(0)));
        }
        let mut run = Self {
            columns: columns(script, netlist).map_err(slip)?,
            outputs: netlist.outputs().map(|port| (port.name.as_str(), port)).collect(),
            circuit: LevelSimulator::new(netlist, &start),
            netlist,
            defaults: start,
            waiting: (!netlist.is_sequential() && script.declared.is_empty()).then(Vec::new),
            scopes: vec![FxHashMap::default()],
            seed,
            rng: fastrand::Rng::with_seed(seed),
            deadline,
            steps: 0,
            rows: 0,
        };
        let ended = run.block(&script.body);
        run.try_waiting_rows().and(ended)?;
        if run.rows == 0 {
            return Err(slip("the test has no rows".to_owned()).into());
        }
        Ok(run.rows)
    }

    fn step(&mut self) -> Result<(), Stop> {
        self.steps += 1;
        if self.steps > MOST_STEPS {
            return Err(Stop::Limit(format!("{MOST_STEPS} rows and turns of loops")));
        }
        if Instant::now() > self.deadline {
            return Err(Stop::Limit(format!("{} seconds", TIME_LIMIT.as_secs())));
        }
        Ok(())
    }

    fn value(&mut self, expression: &Expression, line: usize) -> Result<i64, Slip> {
        expression.value(self).map_err(|message| Slip::new(line, message))
    }

    fn assign(&mut self, name: &'r str, value: i64) {
        self.scopes.last_mut().expect("the outermost scope stays").insert(name, value);
    }

    fn block(&mut self, block: &'r Block<'r>) -> Result<(), Stop> {
        for &(line, ref statement) in block {
            match statement {
                Statement::Row(entries) => self.row(entries, line)?,
                Statement::Let(name, value) => {
                    let value = self.value(value, line)?;
                    self.assign(name, value);
                }
                Statement::Loop(variable, bound, body) => {
                    let bound = self.value(bound, line)?;
                    self.scopes.push(FxHashMap::default());
                    for turn in 0..bound {
                        self.step()?;
                        self.assign(variable, turn);
                        self.block(body)?;
                    }
                    self.scopes.pop();
                }
                Statement::While(condition, body) => {
                    while self.value(condition, line)? != 0 {
                        self.step()?;
                        self.block(body)?;
                    }
                }
                Statement::ResetRandom => self.rng.seed(self.seed),
            }
        }
        Ok(())
    }

    /// An `X` for an input stands for a row with 0 there and a row with 1.
    fn row(&mut self, entries: &[Entry], line: usize) -> Result<(), Stop> {
        let mut cells = self.cells(entries, line)?;
        let is_open = |&it: &usize| {
            cells[it] == Cell::DontCare && matches!(self.columns[it].1, Column::Input(_))
        };
        let open: Vec<usize> = (0..cells.len()).filter(is_open).collect();
        if open.len() > MOST_STEPS.ilog2() as usize {
            return Err(Stop::Limit(format!("{MOST_STEPS} rows")));
        }
        for choice in 0..1 << open.len() {
            (0..)
                .zip(&open)
                .for_each(|(bit, &column)| cells[column] = Cell::Value(choice >> bit & 1));
            self.step()?;
            let row = Row { line, cells: cells.clone() };
            match &mut self.waiting {
                None => self.try_row(&row)?,
                Some(waiting) => {
                    waiting.push(row);
                    if waiting.len() == BATCH {
                        self.try_waiting_rows()?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The first row that fails is tried again alone, for its report. If none does, the last is
    /// applied, since an expression may read its outputs.
    fn try_waiting_rows(&mut self) -> Result<(), Stop> {
        let rows = self.waiting.as_mut().map(std::mem::take).unwrap_or_default();
        let Some(last) = rows.last() else { return Ok(()) };
        let Some(first) = first_failure(self.netlist, &self.defaults, &self.columns, &rows) else {
            self.rows += rows.len();
            return self.apply(&last.cells).map_err(|race| race.on(last.line).into());
        };
        self.rows += first;
        rows[first..].iter().try_for_each(|row| self.try_row(row))
    }

    fn try_row(&mut self, row: &Row) -> Result<(), Stop> {
        self.apply(&row.cells).map_err(|race| race.on(row.line))?;
        self.compare(&row.cells, row.line)?;
        self.rows += 1;
        Ok(())
    }

    fn cells(&mut self, entries: &[Entry], line: usize) -> Result<Vec<Cell>, Slip> {
        let mut cells = Vec::with_capacity(self.columns.len());
        for entry in entries {
            match entry {
                Entry::Value(value) => cells.push(Cell::Value(self.value(value, line)?)),
                Entry::Bits(count, value) => {
                    match (self.value(count, line)?, self.value(value, line)?) {
                        (count @ 0..=64, value) => {
                            cells.extend((0..count).rev().map(|bit| Cell::Value(value >> bit & 1)))
                        }
                        (count, _) => {
                            return Err(Slip::new(
                                line,
                                format!("`bits` takes up to 64, not {count}"),
                            ));
                        }
                    }
                }
                Entry::DontCare => cells.push(Cell::DontCare),
                Entry::Pulse => cells.push(Cell::Pulse),
            }
        }
        if cells.len() != self.columns.len() {
            let (found, wanted) =
                (counted(cells.len(), "value"), counted(self.columns.len(), "column"));
            return Err(Slip::new(line, format!("the row has {found} for {wanted}")));
        }
        Ok(cells)
    }

    /// The plain inputs first. Then those with a `C` go to 1, and back to 0.
    fn apply(&mut self, cells: &[Cell]) -> Result<(), Race> {
        let (mut plain, mut pulsed) = (Vec::new(), Vec::new());
        for (&(_, column), &cell) in self.columns.iter().zip(cells) {
            match (column, cell) {
                (Column::Input(port), Cell::Value(value)) => {
                    plain.push((port, value.cast_unsigned()))
                }
                (Column::Input(port), Cell::Pulse) => pulsed.push(port),
                _ => {}
            }
        }
        self.circuit.set(&plain)?;
        for level in [1, 0].into_iter().filter(|_| !pulsed.is_empty()) {
            self.circuit.set(&pulsed.iter().map(|&port| (port, level)).collect::<Vec<_>>())?;
        }
        Ok(())
    }

    fn compare(&mut self, cells: &[Cell], line: usize) -> Result<(), Stop> {
        for (number, &cell) in cells.iter().enumerate() {
            let (name, column) = self.columns[number];
            let (expected, found) = match (column, cell) {
                (Column::Input(_), _) | (_, Cell::DontCare) => continue,
                (_, Cell::Pulse) => {
                    return Err(Slip::new(
                        line,
                        format!("{} is an output, and takes no `C`", quoted(name)),
                    )
                    .into());
                }
                (Column::Output(port), Cell::Value(it)) => {
                    (Word::from_u64(port.width(), it.cast_unsigned()), self.circuit.word(port))
                }
                (Column::Declared(value), Cell::Value(it)) => [it, self.value(value, line)?]
                    .map(|it| Word::from_u64(64, it.cast_unsigned()))
                    .into(),
            };
            if expected != found {
                let (name, expected, found) = (quoted(name), expected.value(), found.value());
                let fault = format!("expected {name} to be {expected}, but found {found}");
                return Err(Stop::Mismatch(line, self.counterexample(fault, cells)));
            }
        }
        Ok(())
    }

    fn counterexample(&mut self, mut fault: String, cells: &[Cell]) -> Counterexample {
        let (pulses, inputs, outputs) = Default::default();
        let mut cycle = Cycle { number: self.rows as u64, pulses, inputs, outputs };
        for (&(name, column), &cell) in self.columns.iter().zip(cells) {
            let name = name.to_owned();
            match (column, cell) {
                (Column::Input(port), Cell::Value(value)) => {
                    cycle.inputs.push((name, Word::from_u64(port.width(), value.cast_unsigned())));
                }
                (Column::Input(_), _) => cycle.pulses.push((name, true)),
                (Column::Output(port), _) => cycle.outputs.push((name, self.circuit.word(port))),
                (Column::Declared(_), _) => {}
            }
        }
        fault += &format!(", in row {}", self.rows + 1);
        if !cycle.inputs.is_empty() {
            fault += &format!(" with {}", assignments(&cycle.inputs));
        }
        Counterexample { fault, cycles: vec![cycle], ..Counterexample::default() }
    }
}

fn columns<'r>(
    script: &'r Script,
    netlist: &'r Netlist,
) -> Result<Vec<(&'r str, Column<'r>)>, String> {
    let ports: FxHashMap<&str, &Port> =
        netlist.ports().iter().map(|it| (it.name.as_str(), it)).collect();
    let column = |&name: &&'r str| match (ports.get(name), script.declared.get(name)) {
        (Some(port), None) if port.direction == Direction::Input => Ok((name, Column::Input(port))),
        (Some(port), None) => Ok((name, Column::Output(port))),
        (None, Some(value)) => Ok((name, Column::Declared(value))),
        (Some(_), Some(_)) => Err(format!("{} is declared, and is a pin too", quoted(name))),
        (None, None) => {
            let hint = suggestion(name, netlist.ports().iter().map(|it| it.name.as_str()));
            Err(format!("the circuit has no pin, lamp or probe {}{hint}", quoted(name)))
        }
    };
    let columns: Vec<_> = script.names.iter().map(column).collect::<Result<_, _>>()?;
    if columns.iter().all(|(_, column)| matches!(column, Column::Input(_))) {
        return Err("the test looks at no output".to_owned());
    }
    Ok(columns)
}
