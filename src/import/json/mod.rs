//! graysmith's own netlist JSON, and what reading any JSON needs.

mod memory;
mod read;
mod schema;
mod support;
mod write;

pub(super) use read::{parse, stream};
pub(super) use support::{Entries, List, Text, deserialize};
pub use write::to_json;
