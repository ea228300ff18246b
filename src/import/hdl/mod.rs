//! Verilog through Yosys, and VHDL through GHDL and then Yosys.
//!
//! The tools read copies of the files under plain names, and no shell is involved, so a user's
//! path is never part of a command.
//!
//! Both tools are made for synthesis, which may choose any value for an `x` and skips what only a
//! simulator sees. So Yosys runs twice, with the design amended in between, and the source is
//! searched for whatever the two readings could differ on.

mod amend;
mod confinement;
mod lower;
mod messages;
mod outputs;
mod programs;
mod project;
mod read;
mod rtlil;
mod sensitivity;
mod supervisor;
mod tokens;
mod tool;
mod tops;
mod verilog;
mod vhdl;
mod workspace;

pub(super) use read::read;
