//! Writing words to a FIFO and reading them back, with a record of both.

use super::rig::{BOTH, Pulses, Rig};
use crate::netlist::Netlist;
use crate::word::Word;

pub(super) const WRITER: usize = 0;
pub(super) const READER: usize = 1;
/// The rounds with no move after which a FIFO is taken to have come to rest.
pub(super) const PATIENCE: usize = 64;
/// The most edges from a read until its word shows.
pub(crate) const LONGEST_READ_DELAY: usize = 4;

/// For each side: its request, its flag, and the output that says that it is still in reset.
const PORTS: [[&str; 3]; 2] = [["wr_en", "full", "wr_busy"], ["rd_en", "empty", "rd_busy"]];

#[derive(Clone)]
pub(super) struct Traffic<'a> {
    pub rig: Rig<'a>,
    /// For each side, whether it asks even while its flag is high.
    pub insists: [bool; 2],
    pub written: Vec<Word>,
    /// For each read, its place in `shown`.
    reads: Vec<usize>,
    /// `rd_data` before each of the reader's edges.
    shown: Vec<Word>,
    width: usize,
    rng: fastrand::Rng,
}

impl<'a> Traffic<'a> {
    pub fn new(netlist: &'a Netlist, width: usize) -> Self {
        let (rig, rng) = (Rig::new(netlist, ["wr", "rd"]), fastrand::Rng::with_seed(1));
        Self { rig, insists: [false; 2], written: vec![], reads: vec![], shown: vec![], width, rng }
    }

    pub fn is_blocked(&mut self, side: usize) -> bool {
        PORTS[side][1..].iter().any(|output| self.rig.is_high(output))
    }

    pub fn held(&self) -> usize {
        self.written.len().saturating_sub(self.reads.len())
    }

    /// Gives whether each side has moved a word.
    pub fn step(&mut self, pulses: Pulses, wants: [bool; 2]) -> [bool; 2] {
        let word = Word::random(self.width, &mut self.rng);
        self.rig.set("wr_data", &word);
        let asks = [WRITER, READER].map(|side| {
            let is_allowed = |it: &mut Self| match it.insists[side] {
                true => !it.rig.is_high(PORTS[side][2]),
                false => !it.is_blocked(side),
            };
            pulses[side] && wants[side] && is_allowed(self)
        });
        PORTS.iter().zip(asks).for_each(|(ports, asks)| self.rig.set_bit(ports[0], asks));
        let moves = [WRITER, READER].map(|side| asks[side] && !self.is_blocked(side));
        self.written.extend(moves[WRITER].then_some(word));
        self.reads.extend(moves[READER].then_some(self.shown.len()));
        if pulses[READER] {
            self.shown.extend(self.rig.get("rd_data"));
        }
        self.rig.pulse(pulses);
        PORTS.iter().for_each(|ports| self.rig.set_bit(ports[0], false));
        moves
    }

    pub fn rest(&mut self, rounds: usize) {
        (0..rounds).for_each(|_| _ = self.step(BOTH, [false; 2]));
    }

    /// The rounds of trying until `side` moves a word, if it does within `most`.
    pub fn try_until_moved(&mut self, side: usize, pulses: Pulses, most: usize) -> Option<usize> {
        (0..most).find(|_| self.step(pulses, [side == WRITER, side == READER])[side])
    }

    /// Writes until it takes no more, or holds more than `most`.
    pub fn fill(&mut self, pulses: Pulses, most: usize) {
        while self.held() <= most && self.try_until_moved(WRITER, pulses, PATIENCE).is_some() {}
    }

    /// Reads until it gives no more, or more than it was given.
    pub fn drain(&mut self) {
        while self.reads.len() <= self.written.len()
            && self.try_until_moved(READER, BOTH, PATIENCE).is_some()
        {}
    }

    /// Both sides move at random.
    pub fn stream(&mut self, rounds: usize) {
        for _ in 0..rounds {
            let wants = [self.rng.bool(), self.rng.bool()];
            self.step(BOTH, wants);
        }
    }

    /// The reads whose word has shown `delay` edges later.
    fn matches(&self, delay: usize) -> usize {
        let pairs = self.reads.iter().zip(&self.written);
        pairs.filter(|&(at, word)| self.shown.get(at + delay) == Some(word)).count()
    }

    /// The delay that explains the most reads.
    pub fn read_delay(&self) -> usize {
        (0..=LONGEST_READ_DELAY).rev().max_by_key(|&delay| self.matches(delay)).unwrap_or(0)
    }

    /// Whether it has given back just the words that it took, and some.
    pub fn is_intact(&self) -> bool {
        let words = self.written.len();
        words > 0 && self.reads.len() == words && self.matches(self.read_delay()) == words
    }
}
