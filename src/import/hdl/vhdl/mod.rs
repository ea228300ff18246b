//! VHDL, as GHDL synthesises it.

mod assertions;
mod constants;
mod dump;
mod generics;
mod ghdl;
mod latches;
mod memories;
mod names;
mod operators;
mod processes;
mod selects;
mod synthesis;
mod text;
mod values;
mod verilog;

pub(super) use ghdl::read;
