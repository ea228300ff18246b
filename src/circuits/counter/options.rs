//! A counter's options, and the choice of its architecture.

use num_bigint::BigUint;

use super::frame::Frame;
use super::{Meaning, binary, lookahead, parity};
use crate::circuits::Target;
use crate::error::{Error, Result};
use crate::netlist::Netlist;
use crate::word::{Word, brief, check_width, power_of_two};

/// Up to here the parity counter is as fast as the look-ahead one, with fewer flip-flops.
fn widest_auto_parity(target: Target) -> usize {
    match target {
        Target::Generic | Target::Ice40 => 8,
        _ => target.lut_inputs(),
    }
}

/// How a counter finds the bit to flip.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum CounterArch {
    /// The best direct counter for the width and the options.
    #[default]
    Auto,
    /// N Gray flip-flops and one for their parity.
    Parity,
    /// N flip-flops, and no hidden state.
    Minimal,
    /// Registered flags keep the logic shallow at any width. It only counts up, and has no load.
    Lookahead,
    /// A binary counter, an encoder and a Gray register.
    TwoStage,
}

/// How a block returns to its first state.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
#[non_exhaustive]
pub enum ResetKind {
    /// At a clock edge.
    #[default]
    Sync,
    /// At once.
    Async,
    /// There is no reset port: the flip-flops have power-up values.
    None,
}

/// The Gray counter, `counter`: inputs `clk`, `rst` and `en`, output `gray`.
/// The priority is reset, then load, then enable.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Counter {
    pub(crate) width: usize,
    pub(crate) arch: CounterArch,
    pub(crate) target: Target,
    pub(crate) reset: ResetKind,
    pub(crate) reset_low: bool,
    pub(crate) init: BigUint,
    pub(crate) modulus: Option<BigUint>,
    pub(crate) up_down: bool,
    pub(crate) load: bool,
    pub(crate) binary_out: bool,
    pub(crate) last: bool,
    /// The paper's Figure 5: the two-stage counter without its Gray register.
    pub(crate) naive: bool,
}

impl Counter {
    /// A counter of 1 to 4096 bits that counts up from 0, with a synchronous, active-high reset.
    pub fn new(width: usize) -> Self {
        Self {
            width,
            arch: CounterArch::default(),
            target: Target::default(),
            reset: ResetKind::default(),
            reset_low: false,
            init: BigUint::ZERO,
            modulus: None,
            up_down: false,
            load: false,
            binary_out: false,
            last: false,
            naive: false,
        }
    }

    /// Chooses the architecture.
    pub fn arch(self, arch: CounterArch) -> Self {
        Self { arch, ..self }
    }

    /// Shapes it for a kind of chip.
    pub fn target(self, target: Target) -> Self {
        Self { target, ..self }
    }

    /// Chooses the kind of reset.
    pub fn reset(self, reset: ResetKind) -> Self {
        Self { reset, ..self }
    }

    /// Makes the reset active low, and names its port `rst_n`.
    pub fn reset_low(self, reset_low: bool) -> Self {
        Self { reset_low, ..self }
    }

    /// Sets the count, as an index, after reset.
    pub fn init(self, index: u128) -> Self {
        Self { init: index.into(), ..self }
    }

    /// [`init`](Self::init), for an index of any size.
    pub fn init_word(self, index: &Word) -> Self {
        Self { init: index.value().clone(), ..self }
    }

    /// Sets an even period of up to 2^N, by cutting the middle out of the code.
    pub fn modulus(self, period: u128) -> Self {
        Self { modulus: Some(period.into()), ..self }
    }

    /// [`modulus`](Self::modulus), for a period of any size.
    pub fn modulus_word(self, period: &Word) -> Self {
        Self { modulus: Some(period.value().clone()), ..self }
    }

    /// Adds the input `up`: 1 counts up, and 0 down.
    pub fn up_down(self, up_down: bool) -> Self {
        Self { up_down, ..self }
    }

    /// Adds the inputs `load` and `load_value`, a Gray word.
    pub fn load(self, load: bool) -> Self {
        Self { load, ..self }
    }

    /// Adds the output `bin`, the index of the word on `gray`.
    pub fn binary_out(self, binary_out: bool) -> Self {
        Self { binary_out, ..self }
    }

    /// Adds the output `last`, high while the index is the highest.
    pub fn last(self, last: bool) -> Self {
        Self { last, ..self }
    }

    /// Builds it.
    pub fn build(&self) -> Result<Netlist> {
        Ok(self.build_with_meanings()?.0)
    }

    /// The netlist, and what each of its flip-flops is meant to hold. A checker may use that to
    /// jump deep into the count, but must verify whatever it relies on.
    pub(crate) fn build_with_meanings(&self) -> Result<(Netlist, Vec<Meaning>)> {
        self.validate()?;
        let mut frame = Frame::new(self);
        let outputs = match self.chosen_arch() {
            CounterArch::Lookahead => lookahead::build(&mut frame),
            CounterArch::TwoStage => binary::build(&mut frame),
            arch => parity::build(&mut frame, arch == CounterArch::Minimal),
        };
        frame.finish(outputs)
    }

    /// A look-ahead counter that gives each flag all the time that it wants: a planted fault.
    #[cfg(test)]
    pub(crate) fn build_with_careless_flags(&self) -> Result<Netlist> {
        let mut frame = Frame::new(self);
        let outputs = lookahead::build_with(&mut frame, |_| usize::MAX);
        Ok(frame.finish(outputs)?.0)
    }

    /// The architecture that `auto` stands for here.
    pub(crate) fn chosen_arch(&self) -> CounterArch {
        match self.arch {
            _ if self.naive => CounterArch::TwoStage,
            CounterArch::Auto if self.width <= widest_auto_parity(self.target) => {
                CounterArch::Parity
            }
            CounterArch::Auto if self.lookahead_obstacle().is_some() => CounterArch::Parity,
            CounterArch::Auto => CounterArch::Lookahead,
            named => named,
        }
    }

    /// Whether the look-ahead counter gives `en` to the enable pins, and not to its logic.
    pub(super) fn has_enable_pins(&self) -> bool {
        self.target != Target::Ice40
    }

    /// The bits of the highest index.
    pub(super) fn index_bits(&self) -> usize {
        (self.period() - 1u8).bits() as usize
    }

    pub(crate) fn period(&self) -> BigUint {
        self.modulus.clone().unwrap_or_else(|| power_of_two(self.width))
    }

    /// The modulus, if it cuts anything out of the code.
    pub(crate) fn short_period(&self) -> Option<&BigUint> {
        self.modulus.as_ref().filter(|modulus| modulus.bits() <= self.width as u64)
    }

    /// The name of the reset port, if there is one.
    pub(crate) fn reset_port(&self) -> Option<&'static str> {
        (self.reset != ResetKind::None).then_some(if self.reset_low { "rst_n" } else { "rst" })
    }

    pub(crate) fn validate(&self) -> Result<()> {
        check_width(self.width)?;
        let (period, full) = (self.period(), power_of_two(self.width));
        let problem = if period < 2u8.into() || period > full {
            let (width, full, period) = (self.width, brief(&full), brief(&period));
            format!("the modulus of a {width}-bit counter must be from 2 to {full}, not {period}")
        } else if period.bit(0) {
            format!(
                "the modulus {} is odd, and one flip a step can only come home in an even number \
                 of steps: use {} or {}",
                brief(&period),
                brief(&(&period - 1u8)),
                brief(&(&period + 1u8))
            )
        } else if self.init >= period {
            let (init, highest) = (brief(&self.init), brief(&(period - 1u8)));
            format!("--init {init} is past the highest index, {highest}")
        } else if self.reset_low && self.reset == ResetKind::None {
            "--reset-low needs a reset port, and --reset none has none".to_owned()
        } else if let (CounterArch::Lookahead, Some(why)) = (self.arch, self.lookahead_obstacle()) {
            format!("--arch lookahead cannot take {why}; --arch auto picks a counter that can")
        } else {
            return Ok(());
        };
        Err(Error::invalid(problem))
    }

    fn lookahead_obstacle(&self) -> Option<&'static str> {
        if self.load {
            Some("--load: its flags need several cycles to catch up with a new word")
        } else if self.up_down {
            Some("--up-down: its tick is registered a cycle before the direction is known")
        } else {
            None
        }
    }
}
