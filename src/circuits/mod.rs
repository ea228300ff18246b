//! The built-in circuits. Each is a description that `build`s a [`Netlist`].
//!
//! ```
//! use graysmith::circuits::{Counter, Decoder, DecoderArch, Encoder};
//!
//! let encoder = Encoder::new(8).build()?;
//! let decoder = Decoder::new(64).arch(DecoderArch::Fast).stages(1).build()?;
//! let counter = Counter::new(4).modulus(10).up_down(true).build()?;
//! assert_eq!(counter.name(), "gray_counter_4");
//! # Ok::<(), graysmith::Error>(())
//! ```

pub(crate) mod counter;
mod decoder;
mod encoder;
mod gates;
mod pipeline;
mod prefix;

pub use counter::{Counter, CounterArch, ResetKind};
pub use decoder::{Decoder, DecoderArch};
pub use encoder::Encoder;

use crate::error::Result;
use crate::netlist::Netlist;

/// A Gray-code block with its options: what to build, and so also what a netlist should do.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Circuit {
    /// `bin2gray`.
    Encoder(Encoder),
    /// `gray2bin`.
    Decoder(Decoder),
    /// `counter`.
    Counter(Counter),
}

impl Circuit {
    /// Builds the block.
    pub fn build(&self) -> Result<Netlist> {
        match self {
            Self::Encoder(encoder) => encoder.build(),
            Self::Decoder(decoder) => decoder.build(),
            Self::Counter(counter) => counter.build(),
        }
    }
}

impl From<Encoder> for Circuit {
    fn from(encoder: Encoder) -> Self {
        Self::Encoder(encoder)
    }
}

impl From<Decoder> for Circuit {
    fn from(decoder: Decoder) -> Self {
        Self::Decoder(decoder)
    }
}

impl From<Counter> for Circuit {
    fn from(counter: Counter) -> Self {
        Self::Counter(counter)
    }
}
