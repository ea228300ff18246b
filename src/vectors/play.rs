//! Running vectors on the simulator.
//!
//! A row is a cycle: its inputs are applied, its outputs compared, and then the clocks pulse. Where
//! the file drives the clocks, a row's edges come before its comparison, as in Logisim-evolution.
//! That program's own clock changes even before the row's inputs do. Digital's `C` takes a clock
//! high and then low within its row.

use super::rows::{Row, Vectors};
use crate::import::fault::Spot;
use crate::netlist::{Direction, Edge, Net, Netlist, Port};
use crate::sim::Simulator;
use crate::sim::engine::{Backend, Storage};
use crate::sim::stepper::Stepper;
use crate::sim::trace::words;
use crate::word::Word;

/// Yields what happened in each row.
pub(crate) struct Player<'a> {
    vectors: &'a Vectors<'a>,
    next: usize,
    sim: Simulator<'a>,
    high_clocks: Vec<Net>,
    /// In place of `sim`: a fast engine, and the number of rows that it has taken.
    ahead: Option<(Stepper<'a>, usize)>,
}

#[derive(Default)]
pub(crate) struct Played<'a> {
    /// For each of the circuit's ports, clocks included.
    pub words: Vec<Word>,
    /// The places among those of the clocks that have pulsed, and so are low again.
    pub pulsed: Vec<usize>,
    /// Whether the circuit returned to its start state before this row.
    pub restarts: bool,
    /// The number of outputs that had an expected value.
    pub compared: usize,
    pub mismatches: Vec<Mismatch<'a>>,
}

pub(crate) struct Mismatch<'a> {
    pub spot: Spot,
    pub port: &'a Port,
    /// In binary, with `x` where a bit does not matter.
    pub expected: String,
    pub actual: Word,
}

impl Played<'_> {
    /// The words of the inputs other than clocks, or of the outputs.
    pub fn side(&self, netlist: &Netlist, direction: Direction) -> Vec<Word> {
        let pairs = netlist.ports().iter().zip(&self.words);
        let shown =
            pairs.filter(|(port, _)| port.direction == direction && !netlist.is_clock(port));
        shown.map(|(_, word)| word.clone()).collect()
    }
}

impl<'a> Player<'a> {
    pub fn new(vectors: &'a Vectors<'a>) -> Self {
        let sim = Simulator::new(vectors.netlist);
        Self { vectors, next: 0, sim, high_clocks: Vec::new(), ahead: None }
    }

    /// Takes a fast engine, if the rows are the cycles of one run.
    pub fn on(self, backend: Option<Backend>) -> Self {
        let (storage, rows) = (Storage::new(self.vectors.netlist, 1), self.vectors.row_count());
        let backend = backend.filter(|_| self.vectors.is_one_run() && !self.vectors.ticks);
        Self { ahead: backend.map(|it| (Stepper::new(storage, Some(it), rows as u64), 0)), ..self }
    }

    /// Plays the next row, and gives its outputs.
    fn outputs(&mut self, row: &Row) -> Option<Vec<Word>> {
        let (vectors, netlist) = (self.vectors, self.vectors.netlist);
        let inputs = |row| vectors.ports(row).filter(|it| it.0.direction == Direction::Input);
        let data = |row| {
            let ports = inputs(row).filter(|(port, _)| !netlist.is_clock(port));
            ports.flat_map(|(port, bits)| port.nets.iter().zip(bits))
        };
        if let Some((stepper, taken)) = &mut self.ahead {
            let (_, outputs) = stepper.next(|bits| {
                let levels = data(&vectors.rows[*taken]).map(|(_, &level)| level == Some(true));
                bits.iter_mut().zip(levels).for_each(|(bit, level)| *bit = level.into());
                *taken += 1;
            })?;
            return Some(words(netlist.outputs(), outputs));
        }
        if row.restarts {
            *self = Self { next: self.next, ..Self::new(vectors) };
        }
        let clocks_at = |level: Option<bool>| -> Vec<Net> {
            let clocks =
                inputs(row).filter(|(port, bits)| netlist.is_clock(port) && bits[0] == level);
            clocks.map(|(port, _)| port.nets[0]).collect()
        };
        let (high, pulsed) = (clocks_at(Some(true)), clocks_at(None));
        if vectors.ticks {
            self.set_clocks(high.clone());
        }
        data(row).for_each(|(&net, &bit)| self.sim.force(net, bit == Some(true)));
        if !pulsed.is_empty() {
            self.set_clocks([pulsed, high.clone()].concat());
        }
        if vectors.drives_clocks {
            self.set_clocks(high);
        }
        let outputs = self.sim.outputs();
        if !vectors.drives_clocks {
            self.sim.step();
        }
        Some(outputs)
    }

    fn set_clocks(&mut self, high: Vec<Net>) {
        let (before, after) = (&self.high_clocks, &high);
        self.sim.edge(Edge::Rising, &|clock| !before.contains(&clock) && after.contains(&clock));
        self.sim.edge(Edge::Falling, &|clock| before.contains(&clock) && !after.contains(&clock));
        self.high_clocks = high;
    }
}

impl<'a> Iterator for Player<'a> {
    type Item = Played<'a>;

    fn next(&mut self) -> Option<Played<'a>> {
        let vectors = self.vectors;
        let row = vectors.rows.get(self.next)?;
        self.next += 1;
        let mut outputs = self.outputs(row)?.into_iter();
        let mut played = Played { restarts: row.restarts, ..Played::default() };
        for (port, bits) in vectors.ports(row) {
            if port.direction == Direction::Input {
                played.pulsed.extend(bits[0].is_none().then_some(played.words.len()));
                played.words.push(Word::from_bits(bits.iter().map(|&bit| bit == Some(true))));
                continue;
            }
            let actual = outputs.next()?;
            played.compared += usize::from(bits.iter().any(Option::is_some));
            if bits.iter().zip(actual.bits()).any(|(&expected, bit)| expected == Some(!bit)) {
                let digit = |bit: &Option<bool>| bit.map_or('x', |bit| if bit { '1' } else { '0' });
                let expected = bits.iter().rev().map(digit).collect();
                played.mismatches.push(Mismatch {
                    spot: row.spot,
                    port,
                    expected,
                    actual: actual.clone(),
                });
            }
            played.words.push(actual);
        }
        Some(played)
    }
}
