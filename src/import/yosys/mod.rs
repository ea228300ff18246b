//! The JSON netlists that Yosys writes.

mod array;
pub(super) mod assertion;
pub(super) mod cells;
mod design;
mod memory;
mod module;
mod schema;

pub(super) use design::{asynchronous_loads, conflict_site, flat_draft, netlist};
pub(super) use schema::Modules;
