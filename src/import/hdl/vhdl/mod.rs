//! VHDL, as GHDL synthesises it.

mod assertions;
mod ghdl;
mod latches;
mod processes;
mod repair;
mod selects;
mod statements;
mod text;

pub(super) use ghdl::read;
