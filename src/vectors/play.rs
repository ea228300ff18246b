//! Running vectors on the simulator.
//!
//! A row is a cycle: its inputs are applied, its outputs compared, and then the clocks pulse. Where
//! the file drives the clocks, a row's edges come before its comparison, as in Logisim-evolution.
//! That program's own clock changes even before the row's inputs do.

use super::rows::Vectors;
use crate::import::fault::Spot;
use crate::netlist::{Direction, Edge, Net, Netlist, Port};
use crate::sim::Simulator;
use crate::word::Word;

/// Yields what happened in each row.
pub(crate) struct Player<'a> {
    vectors: &'a Vectors<'a>,
    next: usize,
    sim: Simulator<'a>,
    high_clocks: Vec<Net>,
}

pub(crate) struct Played<'a> {
    /// For each of the circuit's ports, clocks included.
    pub words: Vec<Word>,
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
        Self { vectors, next: 0, sim: Simulator::new(vectors.netlist), high_clocks: Vec::new() }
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
        let (vectors, netlist) = (self.vectors, self.vectors.netlist);
        let row = vectors.rows.get(self.next)?;
        if row.restarts {
            *self = Self { next: self.next, ..Self::new(vectors) };
        }
        self.next += 1;
        let inputs = || vectors.ports(row).filter(|it| it.0.direction == Direction::Input);
        let high = inputs().filter(|(port, bits)| netlist.is_clock(port) && bits[0] == Some(true));
        let high: Vec<Net> = high.map(|(port, _)| port.nets[0]).collect();
        if vectors.ticks {
            self.set_clocks(high.clone());
        }
        for (port, bits) in inputs().filter(|(port, _)| !netlist.is_clock(port)) {
            let levels = port.nets.iter().zip(bits);
            levels.for_each(|(&net, &bit)| self.sim.force(net, bit == Some(true)));
        }
        if vectors.drives_clocks {
            self.set_clocks(high);
        }
        let mut played = Played { words: Vec::new(), compared: 0, mismatches: Vec::new() };
        for (port, bits) in vectors.ports(row) {
            if port.direction == Direction::Input {
                played.words.push(Word::from_bits(bits.iter().map(|&bit| bit == Some(true))));
                continue;
            }
            let actual = self.sim.word(&port.nets);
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
        if !vectors.drives_clocks {
            self.sim.step();
        }
        Some(played)
    }
}
