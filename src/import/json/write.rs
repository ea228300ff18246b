//! Writing the netlist JSON, with one net on each line so that files compare well.

use serde::Serialize;

use super::{List, schema};
use crate::netlist::{
    Attribute, Cell, Direction, Edge, FlipFlop, FlipFlopKind, Memory, Net, Netlist, Port, Property,
    PropertyKind, Reset, Timing,
};

/// The netlist as versioned JSON, which [`Reader`](crate::import::Reader) reads back exactly.
///
/// ```
/// use graysmith::circuits::Counter;
/// use graysmith::import::{Reader, to_json};
///
/// let netlist = Counter::new(4).build()?;
/// assert_eq!(Reader::new().parse("counter.json", to_json(&netlist))?.netlist, netlist);
/// # Ok::<(), graysmith::Error>(())
/// ```
pub fn to_json(netlist: &Netlist) -> String {
    let version = oldest_version(netlist);
    let mut text = format!(
        "{{\n  \"format\": {},\n  \"version\": {version},\n  \"name\": {}",
        compact(schema::FORMAT),
        compact(netlist.name())
    );
    array(&mut text, "notes", netlist.notes().iter());
    array(&mut text, "ports", netlist.ports().iter().map(port));
    array(&mut text, "nets", netlist.nets().map(|it| net(netlist, it)));
    array(&mut text, "memories", netlist.memories().iter().map(memory));
    if version > 1 {
        array(&mut text, "properties", netlist.properties().iter().map(property));
    }
    text + "\n}\n"
}

/// The first version that can hold the netlist, so that older releases read all that they can.
fn oldest_version(netlist: &Netlist) -> u64 {
    let is_plain = |memory: &Memory| {
        !memory.read_data.is_empty() && memory.lookups.is_empty() && memory.power_up.is_empty()
    };
    let fits_version_1 = netlist.memories().iter().all(is_plain)
        && netlist.properties().is_empty()
        && netlist.flip_flops().all(|(_, cell)| cell.kind == FlipFlopKind::D)
        && netlist.undefined_nets().next().is_none();
    if fits_version_1 { 1 } else { 2 }
}

fn compact(value: impl Serialize) -> String {
    let text = serde_json::to_string(&value).expect("the schema has no maps");
    // Reading drops a bare byte-order mark wherever it stands.
    if text.is_ascii() { text } else { text.replace('\u{feff}', "\\ufeff") }
}

fn array(text: &mut String, key: &str, items: impl ExactSizeIterator<Item: Serialize>) {
    let end = if items.len() == 0 { "]" } else { "\n  ]" };
    text.extend([",\n  \"", key, "\": ["]);
    for (place, item) in items.enumerate() {
        text.extend([if place == 0 { "\n    " } else { ",\n    " }, &compact(item)]);
    }
    text.push_str(end);
}

fn id(net: Net) -> schema::Id {
    net.index() as schema::Id
}

fn ids(nets: &[Net]) -> List<schema::Id> {
    List(nets.iter().copied().map(id).collect())
}

fn port(port: &Port) -> schema::Port<'_> {
    schema::Port {
        name: port.name.as_str().into(),
        direction: match port.direction {
            Direction::Input => schema::Direction::Input,
            Direction::Output => schema::Direction::Output,
        },
        nets: ids(&port.nets),
        range: port.range.map(|range| schema::Range { msb: range.msb, lsb: range.lsb }),
        description: port.description.clone(),
    }
}

fn net(netlist: &Netlist, net: Net) -> schema::Net<'_> {
    let (cell, inputs, pins) = match netlist.cell(net) {
        Cell::Input => ("input", None, None),
        Cell::Const(false) => ("zero", None, None),
        Cell::Const(true) => ("one", None, None),
        Cell::Gate(gate) => (gate.kind().name(), Some(ids(gate.inputs())), None),
        Cell::FlipFlop(cell) => ("flip-flop", None, Some(Box::new(flip_flop(cell)))),
        Cell::MemoryRead => ("memory-read", None, None),
        Cell::MemoryLookup(address) => ("memory-lookup", Some(ids(address)), None),
        Cell::Undefined => ("undefined", None, None),
    };
    let attribute = netlist.attribute(net).map(|attribute| match attribute {
        Attribute::Keep => schema::Attribute::Keep,
        Attribute::Synchroniser => schema::Attribute::Synchroniser,
    });
    let name = netlist.net_name(net).map(Into::into);
    schema::Net { id: id(net), name, cell: cell.into(), inputs, pins, attribute }
}

fn flip_flop(cell: &FlipFlop) -> schema::FlipFlop {
    let reset = |reset: &Reset| schema::Reset {
        net: id(reset.control.net),
        level: reset.control.level,
        timing: match reset.timing {
            Timing::Async => schema::Timing::Async,
            Timing::Sync => schema::Timing::Sync,
        },
        value: reset.value,
    };
    schema::FlipFlop {
        data: id(cell.data),
        clock: id(cell.clock),
        edge: match cell.edge {
            Edge::Rising => schema::Edge::Rising,
            Edge::Falling => schema::Edge::Falling,
        },
        enable: cell.enable.map(|it| schema::Enable { net: id(it.net), level: it.level }),
        resets: cell.resets.iter().map(reset).collect(),
        power_up: cell.power_up,
        kind: match cell.kind {
            FlipFlopKind::D => None,
            FlipFlopKind::T => Some(schema::FlipFlopKind::T),
            FlipFlopKind::Jk => Some(schema::FlipFlopKind::Jk),
        },
    }
}

fn memory(memory: &Memory) -> schema::Memory<'_> {
    let is_registered = !memory.read_data.is_empty();
    let word = |bits: &[Option<bool>]| {
        let digits = bits.iter().rev().map(|bit| bit.map_or('x', |bit| ['0', '1'][bit as usize]));
        digits.collect::<String>().into()
    };
    schema::Memory {
        name: memory.name.as_str().into(),
        depth: memory.depth,
        write_clock: id(memory.write_clock),
        write_enable: id(memory.write_enable),
        write_address: ids(&memory.write_address),
        write_data: ids(&memory.write_data),
        read_clock: is_registered.then(|| id(memory.read_clock)),
        read_address: is_registered.then(|| ids(&memory.read_address)),
        read_data: is_registered.then(|| ids(&memory.read_data)),
        lookups: unless_empty(memory.lookups.iter().map(|word| ids(word))),
        power_up: unless_empty(memory.power_up.chunks(memory.width()).map(word)),
    }
}

fn unless_empty<T>(items: impl ExactSizeIterator<Item = T>) -> Option<List<T>> {
    (items.len() > 0).then(|| List(items.collect()))
}

fn property(property: &Property) -> schema::Property<'_> {
    schema::Property {
        kind: match property.kind {
            PropertyKind::Assert => schema::PropertyKind::Assert,
            PropertyKind::Assume => schema::PropertyKind::Assume,
        },
        holds: id(property.holds),
        clock: property.clock.map(id),
        place: property.place.as_str().into(),
    }
}
