//! The gate-level circuit model. It knows nothing of Gray codes, simulators or HDL.
//!
//! A [`Builder`] makes a [`Netlist`], which is valid by construction and never changes.

pub(crate) mod and_xor;
mod builder;
mod cell;
mod compare;
mod cone;
mod excitation;
mod graph;
mod hardware;
mod instance;
mod memory;
mod port;
mod property;
mod step;
mod ternary;
mod validate;
mod variants;

pub use builder::Builder;
pub use cell::{Attribute, Cell, Control, Edge, FlipFlop, Gate, Reset, Timing};
pub(crate) use excitation::Excitation;
pub use excitation::FlipFlopKind;
pub use graph::Netlist;
pub(crate) use memory::Lookup;
pub use memory::Memory;
pub(crate) use port::split_bus_bit;
pub use port::{Direction, Port, Range};
pub(crate) use property::{Property, PropertyKind};
pub(crate) use step::{Arrays, Clocking, Lanes64, Logic};
pub(crate) use ternary::{Maybe, Ternary, TernaryLanes};

pub use crate::error::NetlistError;
pub use crate::net::{GateKind, Net};
