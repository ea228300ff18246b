//! The JSON netlists that Yosys writes.

pub(super) mod cells;
mod design;
mod module;
mod schema;

pub(super) use design::{conflict_site, netlist};
pub(super) use schema::Modules;
