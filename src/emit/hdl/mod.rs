//! Synthesizable HDL and its testbenches. Rust prepares a view, and `templates/hdl/` holds the text.

mod async_controls;
pub(crate) mod constraints;
mod header;
mod interface;
mod keywords;
mod marks;
mod memories;
mod module;
mod names;
mod options;
pub(crate) mod parametric;
mod processes;
mod signals;
mod syntax;
mod testbench;
mod two_clock_testbench;

pub use options::{Hdl, Language, Style};
