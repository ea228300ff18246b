//! Reading a JSON file, which is either graysmith's or Yosys's.

use std::fs::File;
use std::io::{BufRead, BufReader};

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::{Entries, List, Text, deserialize, memory, schema};
use crate::import::draft::Draft;
use crate::import::fault::{Fault, Parsed, Spot, suggestion};
use crate::import::finish::validate;
use crate::import::hierarchy::find_top;
use crate::import::limits::PORT_BITS;
use crate::import::yosys;
use crate::netlist::{
    Attribute, Cell, Control, Direction, Edge, FlipFlop, FlipFlopKind, Gate, GateKind, Net,
    Netlist, Port, Property, PropertyKind, Range, Reset, Timing,
};
use crate::text::quoted;

const YOSYS_KEY: &[u8] = b"\"modules\"";

/// What tells the formats apart. It is read first, since a later version may change all the rest.
#[derive(Deserialize)]
#[serde(expecting = "a netlist, which is an object")]
struct Envelope<'a> {
    #[serde(borrow)]
    format: Option<Text<'a>>,
    version: Option<u64>,
    #[serde(borrow)]
    modules: Option<yosys::Modules<'a>>,
}

pub(in crate::import) fn parse(
    text: &str,
    top: Option<&str>,
    warnings: &mut Vec<Fault>,
) -> Parsed<Netlist> {
    let envelope: Envelope = deserialize(text)?;
    if let Some(modules) = envelope.modules {
        return yosys::netlist(modules, top, &|spot, _| spot, warnings);
    }
    let problem = match (envelope.format.as_deref(), envelope.version) {
        (Some(schema::FORMAT), Some(version @ 1..=schema::NEWEST_VERSION)) => {
            let file = deserialize(text)?;
            match version {
                1 => refuse_newer_features(&file)?,
                _ => refuse_unknown_fields(text)?,
            }
            let draft = draft(file)?;
            top.map(|top| find_top(&[&draft.name], top)).transpose()?;
            return validate(draft);
        }
        (Some(schema::FORMAT), Some(newer @ 1..)) => format!(
            "this netlist is in version {newer} of the format, and this graysmith reads up to \
             version {}: update graysmith",
            schema::NEWEST_VERSION
        ),
        (Some(schema::FORMAT), _) => "this netlist lacks a \"version\" of 1 or more".to_owned(),
        _ => "this JSON is no netlist: it is not from `graysmith emit --lang json`, nor from \
              Yosys's `write_json`"
            .to_owned(),
    };
    Err(Fault::new(Spot::NOWHERE, problem))
}

/// Reads a file of Yosys's without holding its text, which is larger than all that is made of it.
/// A message needs that text, so this gives nothing if there is an error or a warning.
pub(in crate::import) fn stream(file: File, top: Option<&str>) -> Option<Netlist> {
    let mut file = BufReader::with_capacity(1 << 16, file);
    let start = file.fill_buf().ok()?;
    start.windows(YOSYS_KEY.len()).position(|it| it == YOSYS_KEY)?;
    let mut json = serde_json::Deserializer::from_reader(file);
    let modules = Envelope::deserialize(&mut json).ok()?.modules?;
    json.end().ok()?;
    let mut warnings = Vec::new();
    let netlist = yosys::netlist(modules, top, &|_, _| Spot::NOWHERE, &mut warnings).ok()?;
    warnings.is_empty().then_some(netlist)
}

fn refuse_newer_features(file: &schema::File) -> Parsed {
    let refuse = |place: &str, feature: &str| {
        let problem = "needs version 2 of the format, and this file says it is in version 1";
        Err(Fault::at(place, format!("{feature} {problem}")))
    };
    let mut cells = file.nets.0.iter().map(|net| &*net.cell);
    if let Some(cell) = cells.find(|cell| ["undefined", "memory-lookup"].contains(cell)) {
        return refuse(cell, &format!("the cell {}", quoted(cell)));
    }
    let has_kind = |net: &&schema::Net| net.pins.as_ref().is_some_and(|it| it.kind.is_some());
    if let Some(net) = file.nets.0.iter().find(has_kind) {
        return refuse(&net.cell, "a flip-flop with a \"kind\"");
    }
    for memory in &file.memories {
        if memory.lookups.is_some() || memory.power_up.is_some() {
            return refuse(&memory.name, "a memory with \"lookups\" or \"power_up\"");
        } else if memory.read_data.is_none() {
            return refuse(&memory.name, "a memory with no \"read_data\"");
        }
    }
    let mut properties = file.properties.iter().flat_map(|list| &list.0);
    properties.next().map_or(Ok(()), |property| refuse(&property.place, "a property"))
}

/// Version 1 ignores them, but a misspelt "properties" would lose a design's assertions.
fn refuse_unknown_fields(text: &str) -> Parsed {
    let fields: Entries<IgnoredAny> = deserialize(text)?;
    let mut names = fields.0.iter().map(|(name, _)| &**name);
    names.find(|name| !schema::FIELDS.contains(name)).map_or(Ok(()), |name| {
        let hint = suggestion(name, schema::FIELDS);
        Err(Fault::at(name, format!("unknown field {}{hint}", quoted(name))))
    })
}

fn draft(file: schema::File) -> Parsed<Draft> {
    let mut draft = Draft::new(&file.name, Spot::NOWHERE);
    let count = file.nets.0.len();
    file.notes.into_iter().for_each(|note| draft.builder.note(note));
    for entry in file.nets.0 {
        let spot = Spot::of(&entry.cell);
        let net = draft.wire(entry.name.as_deref(), spot)?;
        if entry.id as usize != net.index() {
            return Err(Fault::new(spot, format!("ids count from 0, so this is {}", net.index())));
        }
        draft.drive(net, Ids { count, spot }.cell(&entry)?, spot)?;
        match entry.attribute {
            Some(schema::Attribute::Keep) => draft.builder.set_attribute(net, Attribute::Keep),
            Some(schema::Attribute::Synchroniser) => {
                draft.builder.set_attribute(net, Attribute::Synchroniser);
            }
            None => {}
        }
    }
    PORT_BITS.check(file.ports.0.iter().map(|port| port.nets.0.len()).sum(), Spot::NOWHERE)?;
    for port in file.ports.0 {
        draft.builder.add_port(Ids { count, spot: Spot::of(&port.name) }.port(port)?);
    }
    memory::add_all(&mut draft, &file.memories)?;
    for entry in file.properties.iter().flat_map(|list| &list.0) {
        let property = Ids { count, spot: Spot::of(&entry.place) }.property(entry)?;
        if property.clock.is_some_and(|clock| draft.builder.cell(clock) != Some(&Cell::Input)) {
            return Err(Fault::at(&entry.place, "the clock of a property must be an input"));
        }
        draft.builder.add_property(property);
    }
    Ok(draft)
}

/// Turns the ids of one entry into nets.
pub(super) struct Ids {
    pub count: usize,
    pub spot: Spot,
}

impl Ids {
    pub fn net(&self, id: schema::Id) -> Parsed<Net> {
        match id as usize {
            index if index < self.count => Ok(Net::at(index)),
            _ => Err(Fault::new(self.spot, format!("there is no net with the id {id}"))),
        }
    }

    pub fn nets(&self, ids: &List<schema::Id>) -> Parsed<Vec<Net>> {
        ids.0.iter().map(|&id| self.net(id)).collect()
    }

    fn cell(&self, entry: &schema::Net) -> Parsed<Cell> {
        let gate = GateKind::ALL.into_iter().find(|kind| kind.name() == &*entry.cell);
        Ok(match (&*entry.cell, gate, &entry.inputs, &entry.pins) {
            (_, Some(kind), Some(inputs), None) => Gate::new(kind, &self.nets(inputs)?).into(),
            ("flip-flop", _, None, Some(pins)) => self.flip_flop(pins)?.into(),
            ("input", _, None, None) => Cell::Input,
            ("zero", _, None, None) => Cell::Const(false),
            ("one", _, None, None) => Cell::Const(true),
            ("memory-read", _, None, None) => Cell::MemoryRead,
            ("memory-lookup", _, Some(address), None) => {
                Cell::MemoryLookup(self.nets(address)?.into())
            }
            ("undefined", _, None, None) => Cell::Undefined,
            (name, ..) => return Err(Fault::new(self.spot, misfit(name))),
        })
    }

    fn flip_flop(&self, pins: &schema::FlipFlop) -> Parsed<FlipFlop> {
        let control = |id, level| Ok(Control { net: self.net(id)?, level });
        let reset = |reset: &schema::Reset| {
            let timing = match reset.timing {
                schema::Timing::Async => Timing::Async,
                schema::Timing::Sync => Timing::Sync,
            };
            Ok(Reset { control: control(reset.net, reset.level)?, timing, value: reset.value })
        };
        Ok(FlipFlop {
            data: self.net(pins.data)?,
            clock: self.net(pins.clock)?,
            edge: match pins.edge {
                schema::Edge::Rising => Edge::Rising,
                schema::Edge::Falling => Edge::Falling,
            },
            enable: pins.enable.as_ref().map(|it| control(it.net, it.level)).transpose()?,
            resets: pins.resets.iter().map(reset).collect::<Parsed<_>>()?,
            power_up: pins.power_up,
            kind: match pins.kind {
                None => FlipFlopKind::D,
                Some(schema::FlipFlopKind::T) => FlipFlopKind::T,
                Some(schema::FlipFlopKind::Jk) => FlipFlopKind::Jk,
            },
        })
    }

    fn port(&self, port: schema::Port) -> Parsed<Port> {
        Ok(Port {
            name: port.name.to_owned(),
            direction: match port.direction {
                schema::Direction::Input => Direction::Input,
                schema::Direction::Output => Direction::Output,
            },
            nets: self.nets(&port.nets)?,
            range: port.range.map(|range| Range { msb: range.msb, lsb: range.lsb }),
            description: port.description,
        })
    }

    fn property(&self, property: &schema::Property) -> Parsed<Property> {
        Ok(Property {
            kind: match property.kind {
                schema::PropertyKind::Assert => PropertyKind::Assert,
                schema::PropertyKind::Assume => PropertyKind::Assume,
            },
            holds: self.net(property.holds)?,
            clock: property.clock.map(|id| self.net(id)).transpose()?,
            place: property.place.to_owned(),
        })
    }
}

fn misfit(cell: &str) -> String {
    let others = ["flip-flop", "input", "zero", "one", "undefined", "memory-read", "memory-lookup"];
    let mut known = GateKind::ALL.map(GateKind::name).into_iter().chain(others);
    let hint = suggestion(cell, known.clone());
    match known.any(|name| name == cell) {
        true => {
            "a gate or a memory-lookup has \"inputs\", a flip-flop has \"pins\", and other cells \
             have neither"
                .into()
        }
        false => format!("unknown cell {}{hint}", quoted(cell)),
    }
}
