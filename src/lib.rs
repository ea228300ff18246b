//! Gray-code hardware from one gate-level netlist: build it, simulate it, prove it and emit it.
//!
//! ```
//! use graysmith::circuits::Counter;
//! use graysmith::emit::{Hdl, Language};
//!
//! let netlist = Counter::new(12).build()?;
//! let vhdl = Hdl::new(Language::Vhdl).module(&netlist)?;
//! assert!(vhdl.contains("entity gray_counter_12 is"));
//! # Ok::<(), graysmith::Error>(())
//! ```

pub mod check;
pub mod circuits;
#[doc(hidden)]
pub mod cli;
pub mod emit;
pub mod gray;
pub mod import;
pub mod netlist;
pub mod prove;
pub mod sim;

mod cdc;
mod error;
mod explain;
mod files;
mod grade;
mod lesson;
mod literal;
mod logic;
mod net;
mod progress;
mod spec;
mod stats;
mod text;
mod timed;
mod vectors;
mod word;

pub use error::{Error, Result};
pub use word::{MAX_WIDTH, Word};
