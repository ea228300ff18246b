//! The format, as docs/netlist-json.md gives it.
//!
//! These types mirror the netlist's own, so that a change to the model cannot change the format.

use serde::{Deserialize, Serialize};

use super::{List, Text};

pub(super) const FORMAT: &str = "graysmith-netlist";
pub(super) const NEWEST_VERSION: u64 = 2;
pub(super) const FIELDS: [&str; 8] =
    ["format", "version", "name", "notes", "ports", "nets", "memories", "properties"];

/// A place in [`File::nets`].
pub(super) type Id = u32;

#[derive(Deserialize)]
pub(super) struct File<'a> {
    pub name: String,
    #[serde(default)]
    pub notes: Vec<String>,
    #[serde(borrow)]
    pub ports: List<Port<'a>>,
    #[serde(borrow)]
    pub nets: List<Net<'a>>,
    #[serde(default, borrow)]
    pub memories: Vec<Memory<'a>>,
    #[serde(borrow)]
    pub properties: Option<List<Property<'a>>>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Port<'a> {
    #[serde(borrow)]
    pub name: Text<'a>,
    pub direction: Direction,
    pub nets: List<Id>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub range: Option<Range>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub description: String,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Direction {
    Input,
    Output,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Range {
    pub msb: i32,
    pub lsb: i32,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Net<'a> {
    pub id: Id,
    #[serde(borrow, skip_serializing_if = "Option::is_none")]
    pub name: Option<Text<'a>>,
    #[serde(borrow)]
    pub cell: Text<'a>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub inputs: Option<List<Id>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub pins: Option<Box<FlipFlop>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attribute: Option<Attribute>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct FlipFlop {
    pub data: Id,
    pub clock: Id,
    pub edge: Edge,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub enable: Option<Enable>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub resets: Vec<Reset>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub power_up: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<FlipFlopKind>,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum FlipFlopKind {
    T,
    Jk,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Edge {
    Rising,
    Falling,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Enable {
    pub net: Id,
    pub level: bool,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Reset {
    pub net: Id,
    pub level: bool,
    pub timing: Timing,
    pub value: bool,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Timing {
    Async,
    Sync,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Attribute {
    Keep,
    Synchroniser,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Memory<'a> {
    #[serde(borrow)]
    pub name: Text<'a>,
    pub depth: usize,
    pub write_clock: Id,
    pub write_enable: Id,
    pub write_address: List<Id>,
    pub write_data: List<Id>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub read_clock: Option<Id>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub read_address: Option<List<Id>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub read_data: Option<List<Id>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lookups: Option<List<List<Id>>>,
    #[serde(borrow, skip_serializing_if = "Option::is_none")]
    pub power_up: Option<List<Text<'a>>>,
}

#[derive(Deserialize, Serialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Property<'a> {
    pub kind: PropertyKind,
    pub holds: Id,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub clock: Option<Id>,
    #[serde(borrow)]
    pub place: Text<'a>,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum PropertyKind {
    Assert,
    Assume,
}
