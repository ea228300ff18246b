//! A FIFO's options, and what the header of its HDL says.

use std::ops::RangeInclusive;

use super::sides;
use crate::circuits::crossing::{self, DEFAULT_SYNC_STAGES, check_sync_stages};
use crate::circuits::gates::Gates;
use crate::circuits::{Carriers, Target};
use crate::error::{Error, Result};
use crate::netlist::Netlist;
use crate::word::check_width;

const DEPTHS: RangeInclusive<usize> = 2..=65_536;

/// The asynchronous FIFO, `fifo`. `rd_data` shows the oldest word whenever `empty` is low, and
/// `rd_en` takes it. A write when full and a read when empty do nothing.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fifo {
    pub(crate) width: usize,
    pub(crate) depth: usize,
    pub(crate) sync_stages: usize,
    pub(crate) target: Target,
    pub(crate) levels: bool,
    pub(crate) almost_full: Option<usize>,
    pub(crate) almost_empty: Option<usize>,
}

impl Fifo {
    /// A FIFO that holds exactly `depth` words, from 2 to 65,536, of 1 to 4096 bits.
    pub fn new(width: usize, depth: usize) -> Self {
        let sync_stages = DEFAULT_SYNC_STAGES;
        Self {
            width,
            depth,
            sync_stages,
            target: Target::default(),
            levels: false,
            almost_full: None,
            almost_empty: None,
        }
    }

    /// Sets the number of flip-flops that each pointer bit passes through, from 2 to 16.
    pub fn sync_stages(self, sync_stages: usize) -> Self {
        Self { sync_stages, ..self }
    }

    /// Shapes it for a kind of chip.
    pub fn target(self, target: Target) -> Self {
        Self { target, ..self }
    }

    /// Adds the outputs `wr_level` and `rd_level`: the words held, as each side knows it.
    pub fn levels(self, levels: bool) -> Self {
        Self { levels, ..self }
    }

    /// Adds the output `almost_full`, high while the writer's level is `words` or more.
    pub fn almost_full(self, words: usize) -> Self {
        Self { almost_full: Some(words), ..self }
    }

    /// Adds the output `almost_empty`, high while the reader's level is `words` or fewer.
    pub fn almost_empty(self, words: usize) -> Self {
        Self { almost_empty: Some(words), ..self }
    }

    /// Builds it.
    pub fn build(&self) -> Result<Netlist> {
        self.validate()?;
        let mut b = Gates::new(&format!("gray_fifo_{}x{}", self.depth, self.width));
        sides::build(&mut b, self);
        self.document(&mut b);
        b.finish()
    }

    /// `side` is `wr` or `rd`.
    pub(crate) fn carriers(&self, side: &str) -> Carriers {
        let stages = crossing::stage_names(&format!("{side}_pointer"), self.sync_stages);
        Carriers { own: self.pointer_registers(side), stages }
    }

    /// The edges of its own clock within which a side's flags show what the other side did.
    pub(crate) fn latency(&self) -> usize {
        self.sync_stages + 2
    }

    /// The most cycles from a write until its slot can be written again, with equal clocks.
    pub(crate) fn round_trip(&self) -> usize {
        2 * self.latency()
    }

    /// The bits of a number from 0 to the depth.
    pub(crate) fn level_bits(&self) -> usize {
        self.depth.ilog2() as usize + 1
    }

    pub(crate) fn address_bits(&self) -> usize {
        self.depth.next_power_of_two().ilog2() as usize
    }

    pub(crate) fn validate(&self) -> Result<()> {
        self.validate_among(DEPTHS)
    }

    /// Another's FIFO may hold a single word, or a few more than our deepest.
    pub(crate) fn validate_but_for_depth(&self) -> Result<()> {
        self.validate_among(1..=usize::MAX)
    }

    fn validate_among(&self, depths: RangeInclusive<usize>) -> Result<()> {
        check_width(self.width)?;
        check_sync_stages(self.sync_stages)?;
        let depth = self.depth;
        let ranges = [
            ("the depth", Some(depth), depths),
            ("--almost-full", self.almost_full, 1..=depth),
            ("--almost-empty", self.almost_empty, 0..=depth.saturating_sub(1)),
        ];
        for (what, value, range) in ranges {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                let (low, high) = range.into_inner();
                return Err(Error::invalid(format!(
                    "{what} must be from {low} to {high}, not {value}"
                )));
            }
        }
        Ok(())
    }

    fn document(&self, b: &mut Gates) {
        let Self { width, depth, sync_stages, .. } = *self;
        b.note(format!(
            "Asynchronous FIFO of exactly {depth} words of {width} bits. Each pointer is a Gray \
             cycle of {} words, and crosses through {sync_stages} flip-flops.",
            2 * depth
        ));
        b.note(format!(
            "Latency: a write clears empty after {} rising edges of rd_clk, or {} if it came close \
             to the first, and a read clears full likewise. From a depth of {} it moves a word in \
             every cycle of the slower clock.",
            self.latency() - 1,
            self.latency(),
            self.round_trip(),
        ));
        crossing::document(
            b,
            ["wr", "rd"],
            "the two sides then disagree on what is stored, so words are lost, repeated or made up \
             until both are reset",
        );
        b.describe("wr_en", "store wr_data at this edge; ignored while full");
        b.describe("wr_data", "the word to store");
        b.describe("rd_en", "take the word on rd_data at this edge; ignored while empty");
        b.describe("full", "there is no room (wr_clk)");
        b.describe("empty", "there is no word to read (rd_clk)");
        b.describe("rd_data", "the oldest word, whenever empty is low");
        b.describe("wr_level", "the words held, or more while reads are crossing (wr_clk)");
        b.describe("rd_level", "the words held, or fewer while writes are crossing (rd_clk)");
        if let Some(words) = self.almost_full {
            b.describe(
                "almost_full",
                &format!("the writer knows of {words} words or more (wr_clk)"),
            );
        }
        if let Some(words) = self.almost_empty {
            b.describe(
                "almost_empty",
                &format!("the reader knows of {words} words or fewer (rd_clk)"),
            );
        }
    }
}
