//! Reading a JSON file, which is either graysmith's or Yosys's.

use serde::Deserialize;

use super::{List, Text, deserialize, schema};
use crate::import::draft::Draft;
use crate::import::fault::{Fault, Parsed, Spot, suggestion};
use crate::import::finish::validate;
use crate::import::hierarchy::find_top;
use crate::import::limits::{MEMORY_BITS, PORT_BITS};
use crate::import::yosys;
use crate::netlist::{
    Attribute, Cell, Control, Direction, Edge, FlipFlop, Gate, GateKind, Memory, Net, Netlist,
    Port, Range, Reset, Timing,
};
use crate::text::quoted;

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
        return yosys::netlist(modules, top, &|key, _| Spot::of(key), warnings);
    }
    let problem = match (envelope.format.as_deref(), envelope.version) {
        (Some(schema::FORMAT), Some(schema::VERSION)) => {
            let draft = draft(deserialize(text)?)?;
            top.map(|top| find_top(&[&draft.name], top)).transpose()?;
            return validate(draft);
        }
        (Some(schema::FORMAT), Some(newer @ 1..)) => format!(
            "this netlist is in version {newer} of the format, and this graysmith reads up to \
             version {}: update graysmith",
            schema::VERSION
        ),
        (Some(schema::FORMAT), _) => "this netlist lacks a \"version\" of 1 or more".to_owned(),
        _ => "this JSON is no netlist: it is not from `graysmith emit --lang json`, nor from \
              Yosys's `write_json`"
            .to_owned(),
    };
    Err(Fault::new(Spot::NOWHERE, problem))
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
    let mut bits = 0usize;
    for memory in &file.memories {
        let spot = Spot::of(&memory.name);
        bits = bits.saturating_add(memory.depth.saturating_mul(memory.read_data.0.len()));
        MEMORY_BITS.check(bits, spot)?;
        draft.builder.add_memory(Ids { count, spot }.memory(memory)?);
    }
    Ok(draft)
}

/// Turns the ids of one entry into nets.
struct Ids {
    count: usize,
    spot: Spot,
}

impl Ids {
    fn net(&self, id: schema::Id) -> Parsed<Net> {
        match id as usize {
            index if index < self.count => Ok(Net::at(index)),
            _ => Err(Fault::new(self.spot, format!("there is no net with the id {id}"))),
        }
    }

    fn nets(&self, ids: &List<schema::Id>) -> Parsed<Vec<Net>> {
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

    fn memory(&self, memory: &schema::Memory) -> Parsed<Memory> {
        Ok(Memory {
            name: memory.name.to_owned(),
            depth: memory.depth,
            write_clock: self.net(memory.write_clock)?,
            write_enable: self.net(memory.write_enable)?,
            write_address: self.nets(&memory.write_address)?,
            write_data: self.nets(&memory.write_data)?,
            read_clock: self.net(memory.read_clock)?,
            read_address: self.nets(&memory.read_address)?,
            read_data: self.nets(&memory.read_data)?,
            lookups: Vec::new(),
            power_up: Vec::new(),
        })
    }
}

fn misfit(cell: &str) -> String {
    let others = ["flip-flop", "input", "zero", "one", "memory-read"];
    let mut known = GateKind::ALL.map(GateKind::name).into_iter().chain(others);
    let hint = suggestion(cell, known.clone());
    match known.any(|name| name == cell) {
        true => {
            "a gate has \"inputs\", a flip-flop has \"pins\", and other cells have neither".into()
        }
        false => format!("unknown cell {}{hint}", quoted(cell)),
    }
}
