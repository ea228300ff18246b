//! Reading circuits from files: `.bench`, BLIF, JSON, Verilog, VHDL, equations and tables.
//!
//! Each format is parsed into drafts, one for each module. These are flattened, and then validated
//! with the place of every net at hand, so that any fault is shown on its line.

mod bench;
mod blif;
mod clocks;
mod cover;
mod draft;
pub(crate) mod drawing;
mod exdc;
pub(crate) mod fault;
mod finish;
mod function;
#[cfg(test)]
pub(crate) mod fuzz;
mod gates;
mod hdl;
mod hierarchy;
mod json;
pub(crate) mod limits;
mod named;
mod reader;
mod source;
pub(crate) mod table;
#[cfg(test)]
mod tests;
mod unknown;
pub(crate) mod unread;
mod yosys;

pub use json::to_json;
pub use reader::{Imported, Reader};
pub(crate) use source::Source;
pub(crate) use unread::PortShape;
