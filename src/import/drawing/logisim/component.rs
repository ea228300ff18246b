//! A component of a `.circ` file, and the release that saved it.
//!
//! A file leaves out each setting that is at its default, and the defaults have changed over time.

use std::ops::Deref;

use crate::import::drawing::settings::Settings;
use crate::import::drawing::sheet::{Place, Point};
use crate::import::drawing::xml::{self, Node};
use crate::import::fault::{Fault, Parsed};
use crate::text::quoted;

/// In the order of their age.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(super) enum Release {
    Logisim,
    /// The major and the minor version.
    Evolution(u32, u32),
}

impl Release {
    /// Other forks move pins and change defaults without a word in the file, so they are refused.
    pub fn of(project: Node) -> Parsed<Self> {
        let source = xml::required_attribute(project, "source")?;
        let numbers = source.split('.').map_while(|it| it.parse::<u32>().ok());
        let notice = project.text().unwrap_or_default().to_ascii_lowercase();
        let is_fork = source.contains("HC") || notice.contains("altervista");
        let names_logisim = notice.contains("cburch.com");
        match numbers.take(4).collect::<Vec<_>>()[..] {
            _ if is_fork => {}
            [major @ (2..), minor, ..] if notice.contains("evolution") => {
                return Ok(Self::Evolution(major, minor));
            }
            [2, 7, ..] => return Ok(Self::Logisim),
            [major @ (3..), minor, ..] | [major @ 2, minor @ 13..=15, _] if !names_logisim => {
                return Ok(Self::Evolution(major, minor));
            }
            _ => {}
        }
        let message = format!(
            "this file is from release {} of a Logisim whose parts may differ: only those from \
             Logisim 2.7 and Logisim-evolution are read",
            quoted(source)
        );
        Err(Fault::new(xml::spot(project), message))
    }

    pub fn is_evolution(self) -> bool {
        self != Self::Logisim
    }
}

/// Each is a quarter turn anticlockwise from the one before.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Facing {
    East,
    North,
    West,
    South,
}

impl Facing {
    pub const NAMES: [(&str, Self); 4] = [
        ("east", Self::East),
        ("north", Self::North),
        ("west", Self::West),
        ("south", Self::South),
    ];

    pub fn is_level(self) -> bool {
        matches!(self, Self::East | Self::West)
    }

    /// Most parts are not turned but flipped, so `across` runs down or right whichever way they face.
    pub fn point(self, ahead: i64, across: i64) -> Point {
        match self {
            Self::East => Point::new(ahead, across),
            Self::West => Point::new(-ahead, across),
            Self::North => Point::new(across, -ahead),
            Self::South => Point::new(across, ahead),
        }
    }
}

pub(super) struct Component<'a> {
    settings: Settings<'a>,
    pub release: Release,
}

impl<'a> Deref for Component<'a> {
    type Target = Settings<'a>;

    fn deref(&self) -> &Settings<'a> {
        &self.settings
    }
}

impl<'a> Component<'a> {
    pub fn read(node: Node<'a>, circuit: &'a str, release: Release) -> Parsed<Self> {
        let (kind, at) = (xml::required_attribute(node, "name")?, point(node, "loc")?);
        let place = Place { kind, label: "", at, circuit: Some(circuit), spot: xml::spot(node) };
        Ok(Self { settings: Settings::new(place, values(node).collect(), "label")?, release })
    }

    pub fn facing(&self) -> Parsed<Facing> {
        self.choice("facing", "east", &Facing::NAMES)
    }

    /// For a pin. Release 4 has a new name for the setting.
    pub fn is_output(&self) -> Parsed<bool> {
        let default = if self.flag("output", false)? { "output" } else { "input" };
        self.choice("type", default, &[("input", false), ("output", true)])
    }

    /// The first in Logisim, and the second in Logisim-evolution.
    pub fn by_release<T>(&self, logisim: T, evolution: T) -> T {
        if self.release.is_evolution() { evolution } else { logisim }
    }
}

/// The name and the value of each setting of `node`.
pub(super) fn values<'a>(node: Node<'a>) -> impl Iterator<Item = (&'a str, &'a str)> {
    let value = |it: Node<'a>| it.attribute("val").or(it.text()).unwrap_or_default();
    xml::children(node, "a").filter_map(move |it| Some((it.attribute("name")?, value(it))))
}

/// An attribute such as `(120,40)`.
pub(super) fn point(node: Node, name: &str) -> Parsed<Point> {
    let text = xml::required_attribute(node, name)?.trim().trim_matches(['(', ')']);
    let (x, y) = text.split_once(',').unwrap_or((text, ""));
    Point::parse(x, y, xml::spot(node))
}
