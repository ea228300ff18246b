//! Verilog and SystemVerilog, as Yosys elaborates them.

mod concurrent;
mod elaborate;
mod indices;
mod processes;
mod selects;
mod tree;
mod unseen;

pub(super) use elaborate::read;
