//! Verilog through Yosys, and VHDL through GHDL and then Yosys.
//!
//! The tools read copies of the files under plain names, and no shell is involved, so a user's
//! path is never part of a command.

mod ghdl;
mod lower;
mod repair;
mod workspace;

pub(super) use lower::read;
