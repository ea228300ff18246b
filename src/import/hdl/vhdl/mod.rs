//! VHDL, as GHDL synthesises it.

mod assertions;
mod constants;
mod ghdl;
mod latches;
mod memories;
mod operators;
mod processes;
mod repair;
mod selects;
mod statements;
mod text;

pub(super) use ghdl::read;
