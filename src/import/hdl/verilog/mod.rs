//! Verilog and SystemVerilog, through one of Yosys's two front ends.
//!
//! Every Yosys has `read_verilog`, which knows Verilog and a little SystemVerilog. A current one
//! also has `read_slang`, which knows the whole language, but fewer styles of older code.

mod builtin;
mod choice;
mod concurrent;
mod contents;
mod gates;
mod indices;
mod modules;
mod parameters;
mod processes;
mod selects;
mod slang;
mod tree;
mod unseen;

pub(super) use choice::read;
