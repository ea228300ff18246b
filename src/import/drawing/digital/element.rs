//! The elements and wires of a `.dig` file, as its XML states them.

use std::ops::Deref;

use roxmltree::NodeId;
use rustc_hash::FxHashMap;

use crate::import::drawing::library::Circuit;
use crate::import::drawing::settings::Settings;
use crate::import::drawing::sheet::{Pin, Place, Point};
use crate::import::drawing::xml::{self, Node};
use crate::import::fault::{Fault, Parsed};
use crate::import::limits::Limit;

/// Any number of elements can refer to one value, and each would read it anew.
const SHARED_BYTES: Limit = Limit::new("the size of a value that is referred to", 4096);

pub(super) struct Element<'a> {
    settings: Settings<'a>,
    /// The XML of each setting.
    values: Vec<(&'a str, Node<'a>)>,
}

impl<'a> Deref for Element<'a> {
    type Target = Settings<'a>;

    fn deref(&self) -> &Settings<'a> {
        &self.settings
    }
}

impl<'a> Element<'a> {
    pub fn value(&self, key: &str) -> Option<Node<'a>> {
        self.values.iter().rfind(|(name, _)| *name == key).map(|&(_, node)| node)
    }

    pub fn quarter_turns(&self) -> Parsed<usize> {
        self.number("rotation", 0, 0..=3)
    }

    /// Mirrors the pins top to bottom, and then turns them, as the element says.
    pub fn oriented(&self, mut pins: Vec<Pin>) -> Parsed<Vec<Pin>> {
        let (turns, sign) =
            (self.quarter_turns()?, if self.flag("mirror", false)? { -1 } else { 1 });
        pins.iter_mut()
            .for_each(|pin| pin.at = Point::new(pin.at.x, sign * pin.at.y).turned(turns));
        Ok(pins)
    }

    /// Whether the input of this name has a bubble.
    pub fn inverts(&self, pin: &str) -> bool {
        self.value("inverterConfig")
            .is_some_and(|it| it.children().any(|it| it.text() == Some(pin)))
    }
}

/// Reads elements, whose values may be references to those of others.
#[derive(Default)]
pub(super) struct Elements<'a> {
    /// By document and parent: its children of each name, so that a path costs only its length.
    families: FxHashMap<(usize, NodeId), FxHashMap<&'a str, Vec<Node<'a>>>>,
}

impl<'a> Elements<'a> {
    pub fn of(&mut self, circuit: Node<'a>) -> Parsed<Vec<Element<'a>>> {
        let (all, scale) = (xml::required_child(circuit, "visualElements")?, scale(circuit));
        let element = |node| {
            let name = xml::required_child(node, "elementName")?;
            let (kind, spot) = (name.text().unwrap_or_default().trim(), xml::spot(name));
            let at = point(node, "pos", scale)?;
            self.read(
                Place { kind, label: "", at, circuit: None, spot },
                xml::child(node, "elementAttributes"),
            )
        };
        xml::children(all, "visualElement").map(element).collect()
    }

    /// The settings of the circuit itself.
    pub fn of_circuit(&mut self, circuit: Circuit<'a>) -> Parsed<Element<'a>> {
        let (kind, spot) = (super::ROOT, xml::spot(circuit.node));
        let place = Place { kind, label: "", at: Point::ORIGIN, circuit: None, spot };
        self.read(place, xml::child(circuit.node, "attributes"))
    }

    fn read(&mut self, place: Place<'a>, entries: Option<Node<'a>>) -> Parsed<Element<'a>> {
        let mut values = Vec::new();
        for entry in entries.into_iter().flat_map(|it| xml::children(it, "entry")) {
            let mut pair = entry.children().filter(Node::is_element);
            let (Some(key), Some(value)) = (pair.next(), pair.next()) else {
                return Err(Fault::new(xml::spot(entry), "this <entry> is not a key and a value"));
            };
            values.push((key.text().unwrap_or_default().trim(), self.resolve(value)?));
        }
        let text =
            |node: Node<'a>| node.attribute("rotation").or(node.attribute("v")).or(node.text());
        let texts =
            values.iter().map(|&(key, node)| (key, text(node).unwrap_or_default())).collect();
        Ok(Element { settings: Settings::new(place, texts, "Label")?, values })
    }

    /// A value that is saved twice is the second time a path to the first, as in `../../entry[2]/x`.
    fn resolve(&mut self, value: Node<'a>) -> Parsed<Node<'a>> {
        let Some(path) = value.attribute("reference") else { return Ok(value) };
        let target = path.split('/').try_fold(value, |node, step| self.follow(node, step));
        let target =
            target.filter(|it| it.tag_name() == value.tag_name() && !it.has_attribute("reference"));
        let spot = xml::spot(value);
        let target = target.ok_or_else(|| Fault::new(spot, "this reference leads to no value"))?;
        SHARED_BYTES.check(target.range().len(), spot)?;
        Ok(target)
    }

    fn follow(&mut self, node: Node<'a>, step: &str) -> Option<Node<'a>> {
        if step == ".." {
            return node.parent_element();
        }
        let (name, number) =
            step.strip_suffix(']').and_then(|it| it.split_once('[')).unwrap_or((step, "1"));
        let document = node.document().input_text().as_ptr().addr();
        let family = self.families.entry((document, node.id())).or_insert_with(|| {
            let mut family: FxHashMap<_, Vec<_>> = FxHashMap::default();
            node.children().for_each(|it| family.entry(it.tag_name().name()).or_default().push(it));
            family
        });
        family.get(name)?.get(number.parse::<usize>().ok()?.checked_sub(1)?).copied()
    }
}

pub(super) fn wires(circuit: Node) -> Parsed<Vec<[Point; 2]>> {
    let scale = scale(circuit);
    let wires = xml::child(circuit, "wires").into_iter().flat_map(|it| xml::children(it, "wire"));
    wires.map(|wire| Ok([point(wire, "p1", scale)?, point(wire, "p2", scale)?])).collect()
}

/// The files from before version 1 are on a grid of half the size.
fn scale(circuit: Node) -> i64 {
    let version = xml::child(circuit, "version").and_then(|it| it.text());
    if version.is_none_or(|it| it.trim() == "0") { 2 } else { 1 }
}

pub(super) fn point(parent: Node, name: &str, scale: i64) -> Parsed<Point> {
    let node = xml::required_child(parent, name)?;
    let (x, y) = (xml::required_attribute(node, "x")?, xml::required_attribute(node, "y")?);
    let Point { x, y } = Point::parse(x, y, xml::spot(node))?;
    Ok(Point::new(x * scale, y * scale))
}
