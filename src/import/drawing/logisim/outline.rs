//! Where the pins of a subcircuit lie, in each of Logisim's appearances.

use rustc_hash::FxHashMap;

use super::component::{self, Component, Facing, Release};
use crate::import::drawing::library::Circuit;
use crate::import::drawing::sheet::{Pin, Point, Role};
use crate::import::drawing::xml::{self, Node};
use crate::import::fault::{Fault, Parsed};
use crate::text::quoted;

const CHARACTER_WIDTH: usize = 8;
const FIXED_TEXT_WIDTH: usize = 25 * CHARACTER_WIDTH;

pub(super) struct Outline {
    /// About its anchor, in the order of the circuit's own pins.
    pins: Vec<Pin>,
    facing: Facing,
}

/// A pin inside the circuit.
struct Terminal<'a> {
    component: Component<'a>,
    is_output: bool,
    facing: Facing,
}

impl Outline {
    pub fn of(circuit: Circuit, release: Release) -> Parsed<Self> {
        let is_pin = |it: &Node| it.attribute("name") == Some("Pin") && it.has_attribute("lib");
        let terminal = |node| {
            let component = Component::read(node, circuit.name, release)?;
            Ok(Terminal {
                is_output: component.is_output()?,
                facing: component.facing()?,
                component,
            })
        };
        let terminals = xml::children(circuit.node, "comp").filter(is_pin).map(terminal);
        let terminals: Vec<Terminal> = terminals.collect::<Parsed<_>>()?;
        let (points, facing) = place(circuit, release, &terminals)?;
        let pin = |(it, at): (&Terminal, Point)| {
            let role = if it.is_output { Role::Output } else { Role::Data };
            Ok(Pin::new(role, at, it.component.width("width", 1)?))
        };
        Ok(Self { pins: terminals.iter().zip(points).map(pin).collect::<Parsed<_>>()?, facing })
    }

    pub fn pins_of(&self, instance: &Component) -> Parsed<Vec<Pin>> {
        let facing =
            instance.choice("facing", Facing::NAMES[self.facing as usize].0, &Facing::NAMES)?;
        let turns = 4 + facing as usize - self.facing as usize;
        Ok(self.pins.iter().map(|&pin| Pin { at: pin.at.turned(turns), ..pin }).collect())
    }
}

fn place(
    circuit: Circuit,
    release: Release,
    terminals: &[Terminal],
) -> Parsed<(Vec<Point>, Facing)> {
    let settings: FxHashMap<&str, &str> = component::values(circuit.node).collect();
    let is_set = |key| settings.get(key) == Some(&"true");
    let stated = settings.get("appearance").copied();
    // From release 3.7 on, a file keeps a drawn appearance even while another is in use.
    let is_modern = release >= Release::Evolution(3, 7);
    let drawn = xml::child(circuit.node, "appear").filter(|it| it.first_element_child().is_some());
    if let Some(drawn) = drawn.filter(|_| !is_modern || stated.is_none_or(|it| it == "custom")) {
        return custom(drawn, terminals);
    }
    let points = match stated.unwrap_or(if is_set("circuitnamedbox") {
        "logisim_evolution"
    } else {
        "classic"
    }) {
        "classic" => classic(terminals),
        "custom" if is_modern => named_box(terminals, FIXED_TEXT_WIDTH, 10),
        "logisim_evolution" | "custom" if is_set("circuitnamedboxfixedsize") => {
            named_box(terminals, FIXED_TEXT_WIDTH, 20)
        }
        "logisim_evolution" | "custom" => {
            named_box(terminals, text_width(circuit.name, terminals), 20)
        }
        _ => {
            let message = format!(
                "the appearance of {} is not read: choose the classic one or Logisim-evolution's",
                quoted(circuit.name)
            );
            return Err(Fault::new(xml::spot(circuit.node), message));
        }
    };
    Ok((points, Facing::East))
}

/// The numbers of the terminals that `belongs` picks, in their order along a side.
fn side(
    terminals: &[Terminal],
    is_upright: bool,
    belongs: impl Fn(&Terminal) -> bool,
) -> Vec<usize> {
    let mut members: Vec<usize> =
        (0..terminals.len()).filter(|&it| belongs(&terminals[it])).collect();
    members.sort_by_key(|&it| {
        let Point { x, y } = terminals[it].component.place.at;
        if is_upright { (y, x) } else { (x, y) }
    });
    members
}

/// A small box, with each pin on the side that it faces away from. The anchor is the first pin of
/// the east side, or else of the north, the west or the south.
fn classic(terminals: &[Terminal]) -> Vec<Point> {
    let sides = [Facing::West, Facing::South, Facing::East, Facing::North]
        .map(|facing| side(terminals, facing.is_level(), |it| it.facing == facing));
    let most = |side: usize| sides[side % 2].len().max(sides[side % 2 + 2].len()) as i64;
    let length = |side: usize| match most(side) {
        ..3 => 30,
        count => 10 * count + if most(side + 1) == 0 { 0 } else { 10 },
    };
    let (mut points, mut anchor) = (vec![Point::ORIGIN; terminals.len()], None);
    for (side, members) in sides.iter().enumerate() {
        let margin = match (most(side), most(side + 1)) {
            (0 | 1, 0) => 15,
            (3.., 0) => 5,
            _ => 10,
        };
        let start = margin + (most(side) - members.len() as i64) / 2 * 10;
        for (rank, &member) in (0..).zip(members) {
            let along = start + 10 * rank;
            let (x, y) = [(length(1), along), (along, 0), (0, along), (along, length(0))][side];
            let point = Point::new(x, y);
            points[member] = point - *anchor.get_or_insert(point);
        }
    }
    points
}

fn text_width(name: &str, terminals: &[Terminal]) -> usize {
    let width = |text: &str| text.encode_utf16().count() * CHARACTER_WIDTH;
    let widest = |is_output| {
        let side = terminals.iter().filter(|it| it.is_output == is_output);
        side.map(|it| width(it.component.text("label").unwrap_or_default())).max().unwrap_or(0)
    };
    (widest(false) + widest(true) + 35).max(width(name) + 15)
}

/// The inputs on the left and the outputs on the right. The anchor is the first output, if any.
fn named_box(terminals: &[Terminal], text_width: usize, pitch: i64) -> Vec<Point> {
    let [inputs, outputs] = [false, true].map(|is| side(terminals, true, |it| it.is_output == is));
    let left = if outputs.is_empty() { 0 } else { -(text_width as i64 / 10 * 10 + 20) };
    let mut points = vec![Point::ORIGIN; terminals.len()];
    for (x, members) in [(left, inputs), (0, outputs)] {
        (0..).zip(members).for_each(|(rank, member)| points[member] = Point::new(x, pitch * rank));
    }
    points
}

/// Each port of a drawn appearance names its pin by where that lies in the circuit.
fn custom(drawn: Node, terminals: &[Terminal]) -> Parsed<(Vec<Point>, Facing)> {
    let mut ports = FxHashMap::default();
    for port in xml::children(drawn, "circ-port") {
        ports.insert(component::point(port, "pin")?, centre(port)?);
    }
    let anchor = xml::child(drawn, "circ-origin")
        .map_or_else(|| xml::required_child(drawn, "circ-anchor"), Ok)?;
    let facing = anchor.attribute("facing").unwrap_or("east");
    let Some(&(_, facing)) = Facing::NAMES.iter().find(|(name, _)| *name == facing) else {
        return Err(Fault::new(xml::spot(anchor), format!("{} is no direction", quoted(facing))));
    };
    let origin = centre(anchor)?;
    let point = |it: &Terminal| match ports.remove(&it.component.place.at) {
        Some(at) => Ok(at - origin),
        None => Err(it.component.place.fault("has no port of its own in its circuit's appearance")),
    };
    Ok((terminals.iter().map(point).collect::<Parsed<_>>()?, facing))
}

/// Older files give a corner and a size, and newer ones the centre itself.
fn centre(node: Node) -> Parsed<Point> {
    let pair = |[x, y]: [&str; 2]| Point::parse(x, y, xml::spot(node));
    let corner = pair([xml::required_attribute(node, "x")?, xml::required_attribute(node, "y")?])?;
    let size = pair(["width", "height"].map(|key| node.attribute(key).unwrap_or("0")))?;
    Ok(corner + Point::new((size.x + 1) / 2, (size.y + 1) / 2))
}
