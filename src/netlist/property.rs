//! What a design says of itself, in `assert` and `assume` statements.

use super::Net;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PropertyKind {
    /// The design must keep it.
    Assert,
    /// The design's surroundings keep it.
    Assume,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Property {
    pub kind: PropertyKind,
    /// Low in just the cycles in which the statement is reached and its condition is false.
    pub holds: Net,
    /// The input at whose edges alone it is tested, if it is in a clocked process.
    pub clock: Option<Net>,
    /// Where it stands, such as `fifo.v:12`.
    pub place: String,
}

impl Property {
    pub fn rewired(&self, map: impl Fn(Net) -> Net) -> Self {
        Self { holds: map(self.holds), clock: self.clock.map(map), ..self.clone() }
    }
}
