//! What the two-clock blocks share: clock domains, and the chains of flip-flops between them.

use super::gates::Gates;
use super::interlock::Interlock;
use super::{ResetKind, Target};
use crate::error::{Error, Result};
use crate::netlist::{Attribute, Cell, Control, FlipFlop, Net, Timing};

pub(crate) const DEFAULT_SYNC_STAGES: usize = 2;
const MOST_SYNC_STAGES: usize = 16;

/// How a two-clock block is reset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Resets {
    pub kind: ResetKind,
    pub is_low: bool,
    /// Whether either side may be reset alone.
    pub is_safe: bool,
}

/// The options that both blocks have. Each pair is the sender's and then the receiver's.
#[derive(Clone, Copy)]
pub(crate) struct Link {
    /// The prefixes of the ports.
    pub sides: [&'static str; 2],
    pub sync_stages: usize,
    pub target: Target,
    pub resets: Resets,
}

impl Link {
    pub fn is_async(self) -> bool {
        self.resets.kind == ResetKind::Async
    }

    pub fn reset_port(self, side: usize) -> String {
        format!("{}_rst{}", self.sides[side], if self.resets.is_low { "_n" } else { "" })
    }

    pub fn interlock(self) -> Option<Interlock> {
        self.resets.is_safe.then(|| Interlock::new(self))
    }

    /// The chain for the flip-flop `name`, or for a register of this many bits.
    pub(super) fn chain(self, name: &str, bits: Option<usize>, stages: usize) -> Chain {
        Chain { name: name.to_owned(), bits, stages, is_bare: self.target == Target::Intel }
    }

    pub(super) fn validate(self) -> Result<()> {
        let stages = self.sync_stages;
        if !(DEFAULT_SYNC_STAGES..=MOST_SYNC_STAGES).contains(&stages) {
            return Err(Error::invalid(format!(
                "a synchroniser takes from {DEFAULT_SYNC_STAGES} to {MOST_SYNC_STAGES} stages, not {stages}"
            )));
        }
        match self.resets.kind {
            ResetKind::None => Err(Error::invalid(
                "a block with two clocks needs its resets: use --reset sync or async",
            )),
            _ => Ok(()),
        }
    }

    /// Adds the inputs for a side's clock and reset.
    pub(super) fn domain(self, b: &mut Gates, side: usize) -> Domain {
        let (clock, reset) = (format!("{}_clk", self.sides[side]), self.reset_port(side));
        let domain = Domain {
            clock: b.input(&clock),
            reset: Control { net: b.input(&reset), level: !self.resets.is_low },
            timing: if self.is_async() { Timing::Async } else { Timing::Sync },
            clear: None,
        };
        let timing = if self.is_async() { "asynchronous, released on" } else { "synchronous to" };
        let level = if self.resets.is_low { "low" } else { "high" };
        b.describe(&clock, "clock, rising edge");
        b.describe(&reset, &format!("reset, {timing} {clock}, active {level}"));
        domain
    }

    /// The paragraphs of the header on how to reset, and on constraints.
    pub(super) fn document(self, b: &mut Gates, if_one_side_resets: &str) {
        let [first, second] = [0, 1].map(|side| self.reset_port(side));
        let length = match self.is_async() {
            true => "so that both are active at once for a moment. That needs no clock",
            false => "and keep them so until each clock has had a rising edge with both active",
        };
        let both = format!(
            "assert {first} and {second}, {length}. They may then end in any order, each just after \
             a rising edge of its own clock, so that the other side's 0 has a period to arrive."
        );
        match self.interlock() {
            Some(interlock) => {
                b.note(format!("Reset: after power-up, {both}"));
                b.note(format!(
                    "From then on either side may be reset alone, at any moment, and one cycle is \
                     enough. The other side stops after {} rising edges of its clock, or one more \
                     if the reset came close to the first. {if_one_side_resets} Both work again \
                     within {} periods of the slower clock after the last reset ends, if both \
                     clocks run.",
                    self.sync_stages + 1,
                    interlock.rounds() + 1,
                ));
            }
            None => b.note(format!(
                "Reset: {both} Ignore the outputs from the moment that either begins until that \
                 is done. Never reset one side alone: its count jumps to 0 in many bits at once, \
                 and {if_one_side_resets}. --safe-reset allows it."
            )),
        }
        if self.is_async() {
            b.note(
                "A reset may begin at any moment, but must be released synchronously to its own \
                 side's clock, as by a reset synchroniser. There is none in this block.",
            );
        }
        b.note(
            "Timing: each bit that crosses must arrive within the shorter of the two periods. \
             `graysmith emit` writes the constraints with --lang xdc or sdc. Do not cover them with a false \
             path or an asynchronous clock group.",
        );
    }
}

/// A clock and its reset.
#[derive(Clone, Copy)]
pub(super) struct Domain {
    pub clock: Net,
    reset: Control,
    timing: Timing,
    /// A synchronous reset beside an asynchronous one.
    clear: Option<Net>,
}

impl Domain {
    /// The same, but also reset at each edge at which `clear` is high.
    pub fn cleared_by(self, b: &mut Gates, clear: Net, name: &str) -> Self {
        if self.timing == Timing::Async {
            return Self { clear: Some(b.name(clear, name)), ..self };
        }
        let resets = b.is(self.reset.net, self.reset.level);
        let either = b.any(&[resets, clear]);
        Self { reset: b.name(either, name).into(), ..self }
    }

    pub fn flip_flop(self, data: Net, reset_value: bool) -> FlipFlop {
        let cell = FlipFlop::new(self.clock, data).with_reset(self.timing, self.reset, reset_value);
        self.clear.into_iter().fold(cell, |cell, it| cell.with_reset(Timing::Sync, it, reset_value))
    }

    /// Drives each of `bus` with a flip-flop that resets to 0.
    pub fn register(self, b: &mut Gates, bus: &[Net], next: &[Net]) {
        bus.iter().zip(next).for_each(|(&q, &data)| b.drive(q, self.flip_flop(data, false)));
    }

    /// Gives each flip-flop among `nets` this domain's resets in place of its own.
    pub fn adopt(self, b: &mut Gates, nets: impl Iterator<Item = Net>) {
        for net in nets {
            if let Some(Cell::FlipFlop(cell)) = b.cell_mut(net) {
                cell.resets = self.flip_flop(cell.data, cell.start_value()).resets;
            }
        }
    }

    /// Brings the flip-flops `source` into this domain. After a reset they read as 0 until a new
    /// word has come through.
    pub fn synchronise(self, b: &mut Gates, source: &[Net], chain: &Chain) -> Vec<Net> {
        let (mut word, mut is_valid) = (source.to_vec(), b.constant(true));
        for Stage { bits, valid } in chain.stages() {
            for (earlier, name) in word.iter_mut().zip(bits) {
                let cell = match chain.is_bare {
                    true => FlipFlop::new(self.clock, *earlier),
                    false => self.flip_flop(*earlier, false),
                };
                *earlier = b.push(Some(cell.into()), Some(&name));
                b.set_attribute(*earlier, Attribute::Synchroniser);
            }
            if chain.is_bare {
                is_valid = b.push(Some(self.flip_flop(is_valid, false).into()), Some(&valid));
            }
        }
        let seen = |(bit, name): (Net, String)| {
            let seen = b.all(&[bit, is_valid]);
            b.name(seen, &name)
        };
        word.into_iter().zip(chain.names("seen")).map(seen).collect()
    }
}

/// The flip-flops `NAME_sync1`, `NAME_sync2`, ... through which the register `NAME` crosses.
pub(crate) struct Chain {
    name: String,
    bits: Option<usize>,
    stages: usize,
    /// Whether the stages have no reset, as Intel recommends. A flag then travels beside them.
    is_bare: bool,
}

/// The names of one stage's flip-flops.
pub(crate) struct Stage {
    pub bits: Vec<String>,
    /// Beside a stage with no reset, the flag without which it counts as 0.
    pub valid: String,
}

impl Chain {
    pub fn stages(&self) -> impl Iterator<Item = Stage> {
        (1..=self.stages).map(|stage| Stage {
            bits: self.names(&format!("sync{stage}")),
            valid: format!("{}_valid{stage}", self.name),
        })
    }

    fn names(&self, suffix: &str) -> Vec<String> {
        let name = format!("{}_{suffix}", self.name);
        match self.bits {
            Some(bits) => (0..bits).map(|bit| format!("{name}[{bit}]")).collect(),
            None => vec![name],
        }
    }
}
