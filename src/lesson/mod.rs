//! The interactive lesson: one HTML file, in which every figure comes from a netlist.

mod derivation;
mod export;
mod glitch;
mod page;
mod scripts;
mod specimens;

pub(crate) use page::{WIDTHS, render};
