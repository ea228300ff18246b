//! Schematics: an SVG drawing laid out here, or a graph for Graphviz to lay out.
//!
//! The drawing is layered, after Sugiyama, Tagawa and Toda. Each cell is a part in a column, and a
//! wire that passes a column takes a lane in it like any part. Wires turn only in the channels
//! between columns, so none can cross a symbol.

mod columns;
mod dot;
mod layout;
mod order;
mod part;
mod place;
mod route;
mod sheet;
mod svg;

pub(crate) use dot::dot;
pub(crate) use svg::{Drawing, Purpose, svg};
