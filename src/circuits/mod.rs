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
mod crossing;
mod decoder;
mod encoder;
mod fifo;
mod gates;
mod hints;
mod interlock;
mod pipeline;
mod prefix;
pub(crate) mod sequence;
mod synchroniser;
mod target;

pub use counter::{Counter, CounterArch, ResetKind};
pub(crate) use crossing::{Chain, DEFAULT_SYNC_STAGES, Link, Resets};
pub(crate) use decoder::MAX_STAGES;
pub use decoder::{Decoder, DecoderArch};
pub use encoder::Encoder;
pub use fifo::Fifo;
pub(crate) use hints::{Carried, Carriers};
pub(crate) use interlock::Interlock;
pub use sequence::Sequence;
pub use synchroniser::Synchroniser;
pub use target::Target;

use crate::error::Result;
pub use crate::logic::Form;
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
    /// `sync`.
    Synchroniser(Synchroniser),
    /// `fifo`.
    Fifo(Fifo),
}

impl Circuit {
    /// Builds the block.
    pub fn build(&self) -> Result<Netlist> {
        match self {
            Self::Encoder(encoder) => encoder.build(),
            Self::Decoder(decoder) => decoder.build(),
            Self::Counter(counter) => counter.build(),
            Self::Synchroniser(synchroniser) => synchroniser.build(),
            Self::Fifo(fifo) => fifo.build(),
        }
    }

    /// What joins its two clocks, if it has two.
    pub(crate) fn link(&self) -> Option<Link> {
        match self {
            Self::Synchroniser(synchroniser) => Some(synchroniser.link()),
            Self::Fifo(fifo) => Some(fifo.link()),
            _ => None,
        }
    }
}

macro_rules! each_is_a_circuit {
    ($($block:ident),*) => {$(
        impl From<$block> for Circuit {
            fn from(block: $block) -> Self {
                Self::$block(block)
            }
        }
    )*};
}

each_is_a_circuit!(Encoder, Decoder, Counter, Synchroniser, Fifo);
