//! Where the pins of Digital's boxes lie: those of built-in parts, and those of subcircuits.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::element::{self, Element};
use crate::import::drawing::sheet::{Pin, Point, Role};
use crate::import::drawing::xml;
use crate::import::fault::Parsed;

const GRID: i64 = 20;
/// In steps of the grid.
pub(super) const BOX_WIDTH: usize = 3;
const LARGEST_BOX: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shape {
    Box,
    /// A chip, with its pins by their numbers.
    DualInLine,
    /// Each pin is on the side that it faces from.
    Layout,
    /// The drawing at half its size.
    Minimised,
    Custom,
}

impl Shape {
    pub fn of(element: &Element) -> Parsed<Option<Self>> {
        let shapes = [
            ("DEFAULT", None),
            ("SIMPLE", Some(Self::Box)),
            ("DIL", Some(Self::DualInLine)),
            ("LAYOUT", Some(Self::Layout)),
            ("MINIMIZED", Some(Self::Minimised)),
            ("CUSTOM", Some(Self::Custom)),
        ];
        element.choice("shapeType", "DEFAULT", &shapes)
    }
}

/// A point in steps of the grid.
pub(super) fn grid(x: i64, y: usize) -> Point {
    Point::new(x * GRID, y as i64 * GRID)
}

/// The inputs and the outputs of a plain box. A lone output is level with the middle of the inputs,
/// and an even number of those leaves a gap for it.
pub(super) fn box_points(inputs: usize, outputs: usize, width: usize) -> [Vec<Point>; 2] {
    let middle = if outputs == 1 { inputs / 2 } else { 0 };
    let has_gap = outputs == 1 && inputs.is_multiple_of(2);
    let input = |row: usize| grid(0, row + usize::from(has_gap && row >= middle));
    let output = |row: usize| grid(width as i64, middle + row);
    [(0..inputs).map(input).collect(), (0..outputs).map(output).collect()]
}

fn is_output(terminal: &Element) -> bool {
    terminal.place.kind == "Out"
}

/// The pins of an instance of `circuit`, in the order of its `elements`.
pub(super) fn pins(
    circuit: &Element,
    elements: &[Element],
    shape: Option<Shape>,
) -> Parsed<Vec<Pin>> {
    let is_terminal = |it: &&Element| matches!(it.place.kind, "In" | "Clock" | "Out");
    let terminals: Vec<&Element> = elements.iter().filter(is_terminal).collect();
    let width = circuit.number("Width", BOX_WIDTH, 1..=LARGEST_BOX)?;
    let drawn = circuit.value("customShape").and_then(|it| xml::child(it, "pins"));
    let drawn = drawn.filter(|it| it.first_element_child().is_some());
    let points = match (shape.or(Shape::of(circuit)?), drawn) {
        (Some(Shape::DualInLine), _) => dual_in_line(circuit, &terminals, width)?,
        (Some(Shape::Layout), _) => layout(circuit, &terminals, width)?,
        (Some(Shape::Minimised), _) => minimised(&terminals),
        (Some(Shape::Custom), Some(drawn)) => custom(drawn, &terminals)?,
        _ => {
            let outputs = terminals.iter().filter(|it| is_output(it)).count();
            let mut sides =
                box_points(terminals.len() - outputs, outputs, width).map(Vec::into_iter);
            terminals.iter().filter_map(|it| sides[usize::from(is_output(it))].next()).collect()
        }
    };
    let pin = |(terminal, at): (&&Element, Point)| {
        let role = if is_output(terminal) { Role::Output } else { Role::Data };
        Ok(Pin::new(role, at, terminal.width("Bits", 1)?))
    };
    terminals.iter().zip(points).map(pin).collect()
}

/// A pin with no number of its own takes the lowest that is free, the inputs first.
fn dual_in_line(circuit: &Element, terminals: &[&Element], width: usize) -> Parsed<Vec<Point>> {
    let mut order: Vec<usize> = (0..terminals.len()).collect();
    order.sort_by_key(|&it| is_output(terminals[it]));
    let (mut numbers, mut taken) = (vec![0; terminals.len()], BTreeSet::from([0]));
    order.retain(|&it| {
        let stated = terminals[it].text("pinNumber").and_then(|text| text.parse::<u16>().ok());
        numbers[it] = stated.map_or(0, usize::from);
        !taken.insert(numbers[it])
    });
    let free = (1..).filter(|number| !taken.contains(number));
    order.into_iter().zip(free).for_each(|(it, number)| numbers[it] = number);
    let least = circuit.number("pinCount", 0, 0..=LARGEST_BOX)?;
    let count = numbers.iter().copied().fold(least, usize::max).next_multiple_of(2);
    let point = |number: usize| match number <= count / 2 {
        true => grid(0, 2 * (number - 1)),
        false => grid(width as i64 + 1, 2 * (count - number)),
    };
    Ok(numbers.into_iter().map(point).collect())
}

fn layout(circuit: &Element, terminals: &[&Element], width: usize) -> Parsed<Vec<Point>> {
    // The left, bottom, right and top.
    let mut sides: [Vec<usize>; 4] = Default::default();
    for (number, terminal) in terminals.iter().enumerate() {
        sides[(terminal.quarter_turns()? + 2 * usize::from(is_output(terminal))) % 4].push(number);
    }
    let height = circuit.number("Height", BOX_WIDTH, 1..=LARGEST_BOX)?;
    let height = height.max(sides[0].len().max(sides[2].len()) + 1);
    let width = width.max(sides[1].len().max(sides[3].len()) + 1);
    let mut points = vec![Point::ORIGIN; terminals.len()];
    for (side, mut members) in sides.into_iter().enumerate() {
        let is_upright = side % 2 == 0;
        let along = |at: Point| if is_upright { at.y } else { at.x };
        members.sort_by_key(|&it| along(terminals[it].place.at));
        let length = if is_upright { height } else { width };
        let pitch = (length + 2) / (members.len() + 1);
        let start = length.saturating_sub(pitch * members.len().saturating_sub(1)) / 2;
        for (rank, member) in members.into_iter().enumerate() {
            let step = start + rank * pitch;
            let (x, y) = [(0, step), (step, height), (width, step), (step, 0)][side];
            points[member] = grid(x as i64, y);
        }
    }
    Ok(points)
}

fn minimised(terminals: &[&Element]) -> Vec<Point> {
    let points = terminals.iter().map(|it| it.place.at);
    let corner = points.clone().reduce(|a, b| Point::new(a.x.min(b.x), a.y.min(b.y)));
    let halved = |distance: i64| (distance / 2 + GRID / 2) / GRID * GRID;
    let offsets = points.map(|at| at - corner.unwrap_or_default());
    offsets.map(|offset| Point::new(halved(offset.x), halved(offset.y))).collect()
}

fn custom(drawn: xml::Node, terminals: &[&Element]) -> Parsed<Vec<Point>> {
    let mut points = FxHashMap::default();
    for entry in xml::children(drawn, "entry") {
        let label = xml::required_child(entry, "string")?.text().unwrap_or_default().trim();
        points.insert(label, element::point(xml::required_child(entry, "pin")?, "pos", 1)?);
    }
    let point = |it: &&Element| {
        let missing = || it.place.fault("has no place of its own in its circuit's custom shape");
        points.remove(it.place.label).ok_or_else(missing)
    };
    terminals.iter().map(point).collect()
}
