//! What a counter must do, in arithmetic.

use num_bigint::BigUint;

use super::{decode, encode};
use crate::word::{Word, power_of_two};

/// A counter's inputs in one cycle, each true when it acts.
#[derive(Clone, Debug, Default)]
pub(crate) struct Controls {
    pub reset: bool,
    pub load: Option<Word>,
    pub enable: bool,
    pub down: bool,
}

impl Controls {
    /// Reads the inputs of a counter. `port` gives the value of each one that it has.
    pub fn from_ports(mut port: impl FnMut(&str) -> Option<Word>) -> Self {
        let mut is = |name: &str, level: bool| port(name) == Some(Word::from_bool(level));
        let (reset, load) = (is("rst", true) || is("rst_n", false), is("load", true));
        let (enable, down) = (is("en", true), is("up", false));
        Self { reset, enable, down, load: port("load_value").filter(|_| load) }
    }

    /// The value of the input `port`, of this width.
    pub fn on_port(&self, port: &str, width: usize) -> Word {
        match port {
            "rst" => Word::from_bool(self.reset),
            "rst_n" => Word::from_bool(!self.reset),
            "en" => Word::from_bool(self.enable),
            "up" => Word::from_bool(!self.down),
            "load" => Word::from_bool(self.load.is_some()),
            _ => self.load.clone().unwrap_or_else(|| Word::zero(width)),
        }
    }
}

/// A counter that keeps its *position*: the index of its word in the full code of its width.
/// A modulus cuts the middle out of that code, so past the cut the position runs ahead of the index.
#[derive(Clone, Debug)]
pub(crate) struct CounterModel {
    modulus: BigUint,
    /// The positions on either side of the cut.
    cut: [Word; 2],
    home: Word,
    position: Word,
}

impl CounterModel {
    /// A counter of even `modulus` that is at, and resets to, the index `init`.
    pub fn new(width: usize, modulus: &BigUint, init: &BigUint) -> Self {
        let half = modulus >> 1u8;
        let cut = [&half - 1u8, power_of_two(width) - half].map(|at| Word::wrapping(width, at));
        let zero = Word::zero(width);
        let mut model = Self { modulus: modulus.clone(), cut, home: zero.clone(), position: zero };
        model.seek(init);
        model.home = model.position.clone();
        model
    }

    /// Jumps to an index below the modulus.
    pub fn seek(&mut self, index: &BigUint) {
        let width = self.position.width();
        let before_cut = index <= self.cut[0].value();
        let skipped = if before_cut { BigUint::ZERO } else { power_of_two(width) - &self.modulus };
        self.position = Word::wrapping(width, index + skipped);
    }

    pub fn position(&self) -> &Word {
        &self.position
    }

    pub fn gray(&self) -> Word {
        encode(&self.position)
    }

    /// The value of `bin`. On a word outside the cycle it follows the same formula.
    pub fn index(&self) -> Word {
        let width = self.position.width();
        match self.position.bit(width - 1) {
            true => Word::wrapping(width, self.position.value() + &self.modulus),
            false => self.position.clone(),
        }
    }

    pub fn is_last(&self) -> bool {
        self.position == Word::ones(self.position.width())
    }

    /// The value of the output `port`, if a counter can have one of that name.
    pub fn output(&self, port: &str) -> Option<Word> {
        match port {
            "gray" => Some(self.gray()),
            "bin" => Some(self.index()),
            "last" => Some(Word::from_bool(self.is_last())),
            _ => None,
        }
    }

    pub fn reset(&mut self) {
        self.position = self.home.clone();
    }

    /// One clock edge.
    pub fn step(&mut self, controls: &Controls) {
        let [before_cut, after_cut] = &self.cut;
        self.position = match controls {
            Controls { reset: true, .. } => self.home.clone(),
            Controls { load: Some(word), .. } => decode(word),
            Controls { enable: false, .. } => return,
            Controls { down: false, .. } if self.position == *before_cut => after_cut.clone(),
            Controls { down: true, .. } if self.position == *after_cut => before_cut.clone(),
            Controls { down: false, .. } => self.position.wrapping_add(1),
            Controls { down: true, .. } => self.position.wrapping_sub(1),
        };
    }
}
