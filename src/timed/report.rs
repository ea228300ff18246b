//! Toggles, glitches and stray words on each output.
//!
//! Each half of a cycle has one cause of change, the inputs or the clock, so a bit needs at most one
//! toggle in it. Every further pair of toggles is a glitch. A word that a bus shows on its way, other
//! than the one it left and the one it settles on, is a stray: another clock could sample it.

use std::fmt;

use serde::Serialize;

use super::engine::{Change, Cycle};
use super::level::Level;
use crate::netlist::{Netlist, Port};

/// Wider buses are not read as words.
const WIDEST_WORD: usize = 64;

#[derive(Serialize)]
pub(crate) struct Report {
    outputs: Vec<Output>,
    /// The cycles in which an output was X, or still changing, as the clock rose.
    unsettled_cycles: u64,
    /// By net: each output and bit that shows it.
    #[serde(skip)]
    places: Vec<Vec<(usize, usize)>>,
    /// The outputs that have changed in this half.
    #[serde(skip)]
    active: Vec<usize>,
}

#[derive(Serialize)]
struct Output {
    name: String,
    toggles: u64,
    glitches: u64,
    stray_words: Option<u64>,
    /// Over the steps of a count, the furthest that a word on the way was from the new count.
    worst_error: Option<u64>,
    bits: Vec<Bit>,
    #[serde(skip)]
    is_gray: bool,
    /// The word now, as its ones and its unknown bits.
    #[serde(skip)]
    word: (u64, u64),
    /// The known words that it has left in this half, and when it left the last.
    #[serde(skip)]
    left: Vec<u64>,
    #[serde(skip)]
    changed_at: Option<u64>,
}

#[derive(Serialize)]
struct Bit {
    name: String,
    toggles: u64,
    glitches: u64,
    #[serde(skip)]
    level: Level,
    /// It has toggled an odd number of times in this half.
    #[serde(skip)]
    has_moved: bool,
}

impl Report {
    /// `is_gray` tells the outputs that count in Gray code from those that count in binary.
    pub fn new(netlist: &Netlist, is_gray: impl Fn(&Port) -> bool) -> Self {
        let mut places = vec![Vec::new(); netlist.net_count()];
        for (output, port) in netlist.outputs().enumerate() {
            port.nets
                .iter()
                .enumerate()
                .for_each(|(bit, net)| places[net.index()].push((output, bit)));
        }
        let outputs = netlist.outputs().map(|port| Output::new(port, is_gray(port))).collect();
        Self { outputs, unsettled_cycles: 0, places, active: Vec::new() }
    }

    pub fn add(&mut self, cycle: &Cycle) {
        self.unsettled_cycles += u64::from(cycle.outputs.contains(&Level::Unknown));
        for half in &cycle.halves {
            for change in half {
                for &(output, bit) in &self.places[change.net.index()] {
                    if self.outputs[output].changed_at.is_none() {
                        self.active.push(output);
                    }
                    self.outputs[output].change(bit, change);
                }
            }
            self.active.drain(..).for_each(|output| self.outputs[output].settle());
        }
    }
}

/// A row for each output, and under a bus a row for each bit that glitched.
impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = |name: &str| name.escape_debug().to_string();
        let number = |number: Option<u64>| number.map_or("-".to_owned(), |it| it.to_string());
        let mut rows =
            vec![["output", "toggles", "glitches", "stray words", "worst error"].map(String::from)];
        for output in &self.outputs {
            let Output { toggles, glitches, stray_words, worst_error, .. } = *output;
            let [a, b, c, d] =
                [Some(toggles), Some(glitches), stray_words, worst_error].map(number);
            rows.push([name(&output.name), a, b, c, d]);
            for bit in
                output.bits.iter().rev().filter(|it| it.glitches > 0 && output.bits.len() > 1)
            {
                let [a, b] = [bit.toggles, bit.glitches].map(|it| it.to_string());
                rows.push([format!("  {}", name(&bit.name)), a, b, String::new(), String::new()]);
            }
        }
        let width = rows.iter().map(|row| row[0].chars().count()).max().unwrap_or(0);
        rows.iter().try_for_each(|[name, a, b, c, d]| {
            let padding = " ".repeat(width - name.chars().count());
            writeln!(
                out,
                "{}",
                format!("{name}{padding}  {a:>10}  {b:>10}  {c:>11}  {d:>11}").trim_end()
            )
        })?;
        match self.unsettled_cycles {
            0 => Ok(()),
            cycles => writeln!(out, "An output was X or still changing in {cycles} of the cycles."),
        }
    }
}

impl Output {
    fn new(port: &Port, is_gray: bool) -> Self {
        let bit = |bit| Bit {
            name: port.bit_name(bit),
            toggles: 0,
            glitches: 0,
            level: Level::Unknown,
            has_moved: false,
        };
        let is_word = (2..=WIDEST_WORD).contains(&port.width());
        Self {
            name: port.name.clone(),
            toggles: 0,
            glitches: 0,
            stray_words: is_word.then_some(0),
            worst_error: None,
            bits: (0..port.width()).map(bit).collect(),
            is_gray,
            word: (0, mask(port.width())),
            left: Vec::new(),
            changed_at: None,
        }
    }

    fn change(&mut self, at: usize, change: &Change) {
        let bit = &mut self.bits[at];
        let old = std::mem::replace(&mut bit.level, change.level);
        if old != Level::Unknown && change.level != Level::Unknown {
            let is_glitch = u64::from(bit.has_moved);
            bit.has_moved ^= true;
            (bit.toggles, bit.glitches) = (bit.toggles + 1, bit.glitches + is_glitch);
            (self.toggles, self.glitches) = (self.toggles + 1, self.glitches + is_glitch);
        }
        let is_new_instant = self.changed_at.replace(change.time) != Some(change.time);
        if self.stray_words.is_some() {
            let (ones, unknown) = self.word;
            self.left.extend((is_new_instant && unknown == 0).then_some(ones));
            let with =
                |word: u64, level| word & !(1 << at) | u64::from(change.level == level) << at;
            self.word = (with(ones, Level::High), with(unknown, Level::Unknown));
        }
    }

    fn settle(&mut self) {
        self.changed_at = None;
        self.bits.iter_mut().for_each(|bit| bit.has_moved = false);
        if let (Some(strays), Some(&old), (new, 0)) =
            (self.stray_words, self.left.first(), self.word)
        {
            let more = self.left.iter().filter(|&&word| word != old && word != new).count();
            self.stray_words = Some(strays + more as u64);
            if self.distance(old, new) == 1 {
                let worst = self.left.iter().map(|&word| self.distance(word, new)).max();
                self.worst_error = self.worst_error.max(worst);
            }
        }
        self.left.clear();
    }

    /// The number of counts between two words, the shorter way round.
    fn distance(&self, a: u64, b: u64) -> u64 {
        let count = |word: u64| match self.is_gray {
            true => [1, 2, 4, 8, 16, 32].iter().fold(word, |word, shift| word ^ word >> shift),
            false => word,
        };
        let ahead = count(a).wrapping_sub(count(b));
        (ahead & mask(self.bits.len())).min(ahead.wrapping_neg() & mask(self.bits.len()))
    }
}

fn mask(width: usize) -> u64 {
    !u64::MAX.unbounded_shl(width as u32)
}
