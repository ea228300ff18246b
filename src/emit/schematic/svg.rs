//! A layout as SVG. `templates/schematic/` holds the symbols.

use std::collections::BTreeMap;

use askama::Template;

use super::layout::Layout;
use super::part::{Part, Role, Shape, check_size, printable, text_width};
use super::route::{Channel, is_jog};
use super::sheet::Sheet;
use crate::error::Result;
use crate::netlist::{GateKind, Net, Netlist};

const MAX_SYMBOLS: usize = 500;
const MARGIN: i32 = 16;
const TITLE_HEIGHT: i32 = 28;
/// How far the box for a port's value reaches up and down, less what it may take of the gap.
const VALUE_BOX: i32 = 7;
const TRACK_PITCH: i32 = 12;
/// From a column to the nearest track.
const STUB: i32 = 14;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Purpose {
    /// A file of its own, with a title.
    File,
    /// A figure in a page, with no names on its gates.
    Figure,
    /// A figure that a script brings to life, with room for each port's value.
    Live,
}

#[derive(Template)]
#[template(path = "schematic/schematic.svg", escape = "html")]
pub(crate) struct Drawing {
    name: String,
    purpose: Purpose,
    width: i32,
    height: i32,
    wires: BTreeMap<usize, Wire>,
    symbols: Vec<Symbol>,
}

#[derive(Default)]
struct Wire {
    /// By height, the start and end of each level run.
    runs: BTreeMap<i32, Vec<(i32, i32)>>,
    /// Each as `x`, top and bottom.
    uprights: Vec<(i32, i32, i32)>,
    dots: Vec<(i32, i32)>,
}

struct Symbol {
    part: Part,
    x: i32,
    y: i32,
}

pub(crate) fn svg(netlist: &Netlist) -> Result<String> {
    Ok(Drawing::new(&netlist.without_properties(), Purpose::File)?.render()? + "\n")
}

impl Drawing {
    pub fn new(netlist: &Netlist, purpose: Purpose) -> Result<Self> {
        check_size(netlist, MAX_SYMBOLS)?;
        let mut sheet = Sheet::of(netlist);
        if purpose == Purpose::Live {
            let ports = sheet.parts.iter_mut().filter(|part| part.is_port());
            ports.for_each(|port| (port.top, port.bottom) = (VALUE_BOX, VALUE_BOX));
        }
        let mut layout = Layout::search(&sheet);
        let placed = || sheet.parts.iter().zip(&layout.y);
        let top = placed().map(|(part, y)| y - part.headroom()).min().unwrap_or(0);
        let bottom = placed().map(|(part, y)| y + part.bottom).max().unwrap_or(0);
        let shift = MARGIN + if purpose == Purpose::File { TITLE_HEIGHT } else { 0 } - top;
        let (name, height) = (printable(netlist.name()), bottom + shift + MARGIN);
        let mut drawing =
            Self { name, purpose, width: 0, height, wires: BTreeMap::new(), symbols: Vec::new() };

        let mut left = MARGIN;
        for (column, parts) in sheet.columns.iter().enumerate() {
            let breadth = parts.iter().map(|&at| sheet.parts[at].breadth()).max().unwrap_or(0);
            for &at in parts {
                let mut part = sheet.parts[at].clone();
                if part.shape == Shape::Register {
                    part.width = breadth;
                }
                let offsets = std::mem::take(&mut layout.offsets[at]);
                part.inputs.iter_mut().zip(offsets).for_each(|(pin, dy)| pin.dy = dy);
                drawing.add_part(part, (left, left + breadth), layout.y[at] + shift);
            }
            left += breadth;
            if let Some(channel) = layout.channels.get(column) {
                left = drawing.add_channel(channel, left, shift);
            }
        }
        drawing.width = left.max(MARGIN + text_width(&drawing.name, 14)) + MARGIN;
        Ok(drawing)
    }

    /// Adds a symbol, and the wires from its pins to the edges of its column.
    fn add_part(&mut self, part: Part, (left, right): (i32, i32), y: i32) {
        let x = match part.shape {
            Shape::Input | Shape::Clock | Shape::Constant => right - part.width,
            Shape::Output => left,
            _ => (left + right - part.width) / 2,
        };
        for pin in &part.inputs {
            let end = if pin.role == Role::Through { right } else { x };
            self.wire(pin.net).run(y + pin.dy, left, end);
        }
        for pin in part.outputs.iter().filter(|pin| pin.role != Role::Through) {
            self.wire(pin.net).run(y + pin.dy, x + part.width, right);
        }
        if part.shape != Shape::Lane {
            self.symbols.push(Symbol { part, x, y });
        }
    }

    /// Returns the channel's right edge.
    fn add_channel(&mut self, channel: &Channel, left: i32, shift: i32) -> i32 {
        let track_x = |track: usize| left + STUB + track as i32 * TRACK_PITCH;
        let right = track_x(channel.tracks.saturating_sub(1)) + STUB;
        // Where each jog starts. Its left half always comes first.
        let mut jogs = BTreeMap::new();
        for trunk in &channel.trunks {
            let (wire, (top, bottom)) = (self.wire(trunk.net), trunk.span());
            // The wire of a net that nothing reads stops short of the tracks.
            let x = trunk.track.map_or(left + STUB / 2, track_x);
            for &y in &trunk.left {
                wire.run(y + shift, jogs.get(&y).copied().unwrap_or(left), x);
            }
            for &y in &trunk.right {
                match is_jog(y) {
                    true => _ = jogs.insert(y, x),
                    false => wire.run(y + shift, x, right),
                }
            }
            if top < bottom {
                wire.uprights.push((x, top + shift, bottom + shift));
                let is_inside = |y: &i32| top < *y && *y < bottom;
                let on_left = trunk.left.iter().filter(|y| is_inside(y) || trunk.right.contains(y));
                let on_right =
                    trunk.right.iter().filter(|y| is_inside(y) && !trunk.left.contains(y));
                wire.dots.extend(on_left.chain(on_right).map(|y| (x, y + shift)));
            }
        }
        right
    }

    fn wire(&mut self, net: Net) -> &mut Wire {
        self.wires.entry(net.index()).or_default()
    }
}

impl Wire {
    /// Adds a level run, joined to the one that it continues.
    fn run(&mut self, y: i32, from: i32, to: i32) {
        let runs = self.runs.entry(y).or_default();
        match runs.last_mut() {
            Some(last) if (last.0..=last.1).contains(&from) => last.1 = last.1.max(to),
            _ => runs.push((from, to)),
        }
    }
}

impl Symbol {
    /// The net that it drives, or else the one that it shows.
    fn net(&self) -> usize {
        self.part.outputs.first().unwrap_or_else(|| &self.part.inputs[0]).net.index()
    }

    /// How far the curved back of an OR is from its corners, at a pin.
    fn hollow(&self, dy: &i32) -> i32 {
        8 - 8 * dy * dy / (self.part.top * self.part.top)
    }
}
