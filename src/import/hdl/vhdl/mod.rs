//! VHDL, as GHDL synthesises it.

mod assertions;
mod constants;
mod defaults;
mod dump;
mod generics;
mod ghdl;
mod latches;
mod memories;
mod names;
mod operators;
mod overloads;
mod processes;
mod selects;
mod stand_ins;
mod synthesis;
mod text;
mod values;
mod verilog;
mod wide;

pub(super) use ghdl::read;
