//! A FIFO's options.

use std::ops::RangeInclusive;

use super::{header, sides};
use crate::circuits::counter::Meaning;
use crate::circuits::gates::Gates;
use crate::circuits::{
    Carried, Carriers, Chain, DEFAULT_SYNC_STAGES, Link, ResetKind, Resets, Target,
};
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
    pub(crate) resets: Resets,
    pub(crate) handshake: bool,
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
            resets: Resets::default(),
            handshake: false,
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

    /// Chooses the kind of both resets: [`ResetKind::Sync`] or [`ResetKind::Async`].
    pub fn reset(self, kind: ResetKind) -> Self {
        Self { resets: Resets { kind, ..self.resets }, ..self }
    }

    /// Makes both resets active low, and ends their names in `_n`.
    pub fn reset_low(self, is_low: bool) -> Self {
        Self { resets: Resets { is_low, ..self.resets }, ..self }
    }

    /// Lets either side be reset alone, at any moment. Both sides then empty.
    pub fn safe_reset(self, is_safe: bool) -> Self {
        Self { resets: Resets { is_safe, ..self.resets }, ..self }
    }

    /// Replaces `wr_en`, `full`, `rd_en` and `empty` with `wr_valid`, `wr_ready`, `rd_ready` and
    /// `rd_valid`, which obey AXI-Stream's rules.
    pub fn handshake(self, handshake: bool) -> Self {
        Self { handshake, ..self }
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
        header::document(&mut b, self);
        b.finish()
    }

    pub(crate) fn link(&self) -> Link {
        let Self { sync_stages, target, resets, .. } = *self;
        Link { sides: ["wr", "rd"], sync_stages, target, resets }
    }

    /// The input by which each side asks to move.
    pub(crate) fn request_ports(&self) -> [&'static str; 2] {
        if self.handshake { ["wr_valid", "rd_ready"] } else { ["wr_en", "rd_en"] }
    }

    /// The output that holds each side off, or with a handshake lets it move.
    pub(crate) fn flag_ports(&self) -> [&'static str; 2] {
        if self.handshake { ["wr_ready", "rd_valid"] } else { ["full", "empty"] }
    }

    /// Whether the writer is held off while it is reset.
    pub(crate) fn refuses_in_reset(&self) -> bool {
        self.handshake || self.resets.is_safe
    }

    /// A writer that the other side can halt has no room meanwhile.
    pub(crate) fn writers_level_in_reset(&self) -> usize {
        if self.resets.is_safe { self.depth } else { 0 }
    }

    /// Whether the memory's write address is a register that no reset reaches. An asynchronous one
    /// could else send a write that is under way to a word that the reader is still to take.
    pub(super) fn has_write_address(&self) -> bool {
        self.resets.is_safe && self.link().is_async()
    }

    /// The flip-flops that a pointer crosses through. A safe reset needs one more.
    pub(crate) fn pointer_stages(&self) -> usize {
        self.sync_stages + usize::from(self.resets.is_safe)
    }

    /// `side` is `wr` or `rd`.
    pub(super) fn chain(&self, side: &str) -> Chain {
        let bits = Some(self.address_bits() + 1);
        self.link().chain(&format!("{side}_pointer"), bits, self.pointer_stages())
    }

    /// `side` is `wr` or `rd`.
    pub(crate) fn carriers(&self, side: &str) -> Carriers {
        let mut own = self.pointer_registers(side);
        if side == "wr" && self.has_write_address() {
            let bits = self.address_bits();
            let meaning = |bit| match self.has_gray_slots() && bit + 1 < bits {
                true => Meaning::Gray(bit),
                false => Meaning::Binary(bit),
            };
            own.extend(
                (0..bits).map(|bit| (format!("wr_address[{bit}]"), Carried::Count(meaning(bit)))),
            );
        }
        Carriers { own, chain: self.chain(side) }
    }

    /// The edges of its own clock within which a side's flags show what the other side did.
    pub(crate) fn latency(&self) -> usize {
        self.pointer_stages() + 2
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
        self.link().validate()?;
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
}
