//! Netlists as text: Verilog, SystemVerilog and VHDL.

pub(crate) mod disc;
pub(crate) mod hdl;
pub(crate) mod schematic;

pub use hdl::{Hdl, Language, Style};
