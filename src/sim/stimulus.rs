//! The inputs that a simulation applies when it is given no vectors.

use std::collections::HashMap;

use super::engine::Lanes;
use super::splitmix::{GAMMA, Place, mix};
use crate::netlist::{Cell, Control, GateKind, Net, Netlist, Port};
use crate::word::Word;

/// Bit k of the numbers 0 to 63.
const COUNTING: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// What drives one input bit.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Source {
    Held(bool),
    Random,
    /// This bit of the cycle number.
    Count(usize),
}

/// A value for every input in every cycle. Resets are held idle.
pub(crate) struct Stimulus {
    /// For each of [`Netlist::input_nets`].
    sources: Vec<Source>,
    widths: Vec<usize>,
    seed: u64,
}

impl Stimulus {
    pub fn random(netlist: &Netlist, seed: u64) -> Self {
        Self::new(netlist, seed, |_| Source::Random)
    }

    /// The inputs, read as one number with the first port lowest, count from 0. The controls of
    /// a sequential circuit stay out of that, and are held so that a counter counts.
    pub fn in_order(netlist: &Netlist) -> Self {
        let mut walked = 0;
        Self::new(netlist, 0, |port| {
            let name = port.name.to_lowercase();
            let is_control = netlist.is_sequential() && (port.width() == 1 || name == "load_value");
            if is_control && has_word(&name, "load") {
                Source::Held(is_marked_low(&name))
            } else if is_control && has_word(&name, "en enable inc up") {
                Source::Held(!is_marked_low(&name))
            } else {
                walked += 1;
                Source::Count(walked - 1)
            }
        })
    }

    /// The rows of a truth table, whose first port is the most significant.
    pub fn row_by_row(netlist: &Netlist) -> Self {
        let mut stimulus = Self::in_order(netlist);
        let mut below = stimulus.sources.len();
        let bits = stimulus.widths.iter().flat_map(|&width| {
            below -= width;
            below..below + width
        });
        stimulus.sources = bits.map(Source::Count).collect();
        stimulus
    }

    fn new(netlist: &Netlist, seed: u64, mut source: impl FnMut(&Port) -> Source) -> Self {
        let resets = reset_levels(netlist);
        let mut sources = Vec::new();
        for port in netlist.inputs() {
            match resets.get(&port.nets[0]) {
                Some(&level) => sources.push(Source::Held(!level)),
                None => sources.extend(port.nets.iter().map(|_| source(port))),
            }
        }
        Self { sources, widths: netlist.inputs().map(Port::width).collect(), seed }
    }

    /// The number of input bits that change.
    pub fn driven_bits(&self) -> usize {
        self.sources.iter().filter(|source| !matches!(source, Source::Held(_))).count()
    }

    /// A word for each of [`Netlist::inputs`], in this cycle of a run with one stream.
    pub fn at(&self, cycle: u64) -> Vec<Word> {
        let mut rows = Rows { cycle, ..self.rows() };
        self.fill_words(Place { group: 0, row: cycle / 64 }, &mut rows.words);
        let mut bits = rows.advance().iter().map(|&bit| bit == 1);
        self.widths.iter().map(|&width| Word::from_bits(bits.by_ref().take(width))).collect()
    }

    /// The inputs of a run with one stream, cycle by cycle.
    pub fn rows(&self) -> Rows<'_> {
        self.rows_of(None)
    }

    /// The same, for one stream among several.
    pub(super) fn rows_of(&self, stream: Option<u64>) -> Rows<'_> {
        let bits = self.sources.len();
        Rows { stimulus: self, stream, cycle: 0, words: vec![0; bits], row: vec![0; bits] }
    }

    /// Gives 64 samples of each input bit.
    #[inline(always)]
    pub(super) fn fill_words(&self, place: Place, words: &mut [u64]) {
        let mut state = place.state(self.seed, self.sources.len());
        for (word, source) in words.iter_mut().zip(&self.sources) {
            *word = match *source {
                Source::Held(value) => u64::from(value).wrapping_neg(),
                Source::Random => mix(state),
                Source::Count(bit) => counting(bit, place.row),
            };
            state = state.wrapping_add(GAMMA);
        }
    }

    /// [`fill_words`](Self::fill_words), for a place in each word of the lanes.
    #[inline(always)]
    pub(super) fn fill(&self, places: &[Place; Lanes::WORDS], inputs: &mut [Lanes]) {
        let mut states = Lanes::from_words(|at| places[at].state(self.seed, self.sources.len()));
        for (input, source) in inputs.iter_mut().zip(&self.sources) {
            match *source {
                Source::Held(value) => *input = Lanes::splat(value),
                Source::Random => *input = Lanes::from_words(|at| mix(states.0[at])),
                Source::Count(bit) => {
                    *input = Lanes::from_words(|at| counting(bit, places[at].row))
                }
            }
            states = Lanes::from_words(|at| states.0[at].wrapping_add(GAMMA));
        }
    }
}

/// The inputs of one stream, as rows: a byte of 0 or 1 for each of [`Netlist::input_nets`].
pub(crate) struct Rows<'a> {
    stimulus: &'a Stimulus,
    stream: Option<u64>,
    cycle: u64,
    words: Vec<u64>,
    row: Vec<u8>,
}

impl Rows<'_> {
    /// The next cycle's row.
    pub fn advance(&mut self) -> &[u8] {
        let (place, sample) = match self.stream {
            None => (Place { group: 0, row: self.cycle / 64 }, self.cycle % 64),
            Some(stream) => (Place { group: stream / 64, row: self.cycle }, stream % 64),
        };
        if self.stream.is_some() || sample == 0 {
            self.stimulus.fill_words(place, &mut self.words);
        }
        self.row
            .iter_mut()
            .zip(&self.words)
            .for_each(|(bit, word)| *bit = (word >> sample) as u8 & 1);
        self.cycle += 1;
        &self.row
    }
}

/// A bit of the 64 numbers from `64 * row`.
pub(crate) fn counting(bit: usize, row: u64) -> u64 {
    match bit.checked_sub(COUNTING.len()) {
        None => COUNTING[bit],
        Some(shift) => (row.unbounded_shr(shift as u32) & 1).wrapping_neg(),
    }
}

/// The one-bit inputs that are resets, and the level at which each acts.
pub(crate) fn reset_levels(netlist: &Netlist) -> HashMap<Net, bool> {
    let pins = netlist.flip_flops().flat_map(|(_, cell)| &cell.resets);
    let wired: HashMap<Net, bool> =
        pins.map(|reset| origin(netlist, reset.control)).map(|it| (it.net, it.level)).collect();
    let candidates = netlist.inputs().filter(|port| port.width() == 1 && netlist.is_sequential());
    let reset = |port: &Port| {
        let level = wired.get(&port.nets[0]).copied().or_else(|| level_by_name(&port.name))?;
        Some((port.nets[0], level))
    };
    candidates.filter_map(reset).collect()
}

/// Looks through buffers and inverters.
fn origin(netlist: &Netlist, mut control: Control) -> Control {
    while let Cell::Gate(gate) = netlist.cell(control.net)
        && matches!(gate.kind(), GateKind::Buf | GateKind::Not)
    {
        control = Control { net: gate.inputs()[0], level: control.level != gate.kind().inverts() };
    }
    control
}

/// Formats with plain flip-flops make a reset out of gates, which leaves only its name to go by.
fn level_by_name(name: &str) -> Option<bool> {
    let name = name.to_lowercase();
    if has_word(&name, "rstn rstb nrst arstn resetn resetb nreset aresetn") {
        return Some(false);
    }
    has_word(&name, "rst arst srst reset areset").then(|| !is_marked_low(&name))
}

fn is_marked_low(name: &str) -> bool {
    has_word(name, "n ni")
}

/// Whether any of `words` stands between the underscores of `name`.
fn has_word(name: &str, words: &str) -> bool {
    name.split('_').any(|part| words.split(' ').any(|word| word == part))
}
