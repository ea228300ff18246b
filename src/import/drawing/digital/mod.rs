//! Digital's `.dig`: one circuit a file, whose subcircuits are other files.

mod catalogue;
mod element;
mod outline;

use std::collections::BTreeMap;

use self::element::{Element, Elements};
use self::outline::Shape;
use super::Tool;
use super::library::{Circuit, File, Library};
use super::sheet::{Behaviour, Part, Pin, Sheet};
use super::xml;
use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::hierarchy::find_top;
use crate::text::quoted;

pub(super) const ROOT: &str = "circuit";

/// The tests that a file holds.
pub(crate) struct EmbeddedTests {
    pub tests: Vec<EmbeddedTest>,
    /// By input port: its value before a test sets it. `None` is that it floats.
    pub defaults: Vec<Option<u64>>,
}

pub(crate) struct EmbeddedTest {
    /// For a message: its label, or else its place.
    pub title: String,
    pub text: String,
}

impl EmbeddedTest {
    /// None if it is empty.
    fn of(element: &Element) -> Option<Self> {
        let text = xml::child(element.value("Testdata")?, "dataString")?.text()?;
        let title = match element.place.label {
            "" => format!("the test at {}", element.place.at),
            label => format!("the test {}", quoted(label)),
        };
        (!text.trim().is_empty()).then(|| Self { title, text: text.to_owned() })
    }
}

#[derive(Default)]
pub(super) struct Digital<'a> {
    elements: Elements<'a>,
    /// The pins of each subcircuit, in each shape that is used.
    outlines: BTreeMap<(Spot, Option<Shape>), Vec<Pin>>,
}

impl<'a> Digital<'a> {
    /// The file's circuit, which is named for the file.
    pub fn top(file: File<'a>, wanted: Option<&str>) -> Parsed<Circuit<'a>> {
        let name = file.source.path.file_stem().and_then(|stem| stem.to_str()).unwrap_or("drawing");
        wanted.map(|top| find_top(&[name], top)).transpose()?;
        Ok(Circuit { file, node: file.root, name })
    }

    pub fn embedded_tests(&mut self, top: Circuit<'a>) -> Parsed<EmbeddedTests> {
        let mut found = EmbeddedTests { tests: Vec::new(), defaults: Vec::new() };
        let mut elements = self.elements.of(top.node)?;
        // That is the order of the ports.
        elements.sort_by_key(|it| it.place.at);
        for it in elements {
            let floats = it.value("InDefault").and_then(|it| it.attribute("z")) == Some("true");
            match it.place.kind {
                "In" => found.defaults.push((!floats).then_some(it.word("InDefault", 0)?)),
                "Clock" => found.defaults.push(Some(0)),
                "Button" => found.defaults.push(Some(it.flag("activeLow", false)?.into())),
                "DipSwitch" => found.defaults.push(Some(it.flag("dipDefault", false)?.into())),
                "Testcase" if it.flag("enabled", true)? => {
                    found.tests.extend(EmbeddedTest::of(&it))
                }
                _ => {}
            }
        }
        Ok(found)
    }

    /// The circuit's own settings, unless they make it other than it is drawn.
    fn settings(&mut self, circuit: Circuit<'a>) -> Parsed<Element<'a>> {
        let settings = self.elements.of_circuit(circuit)?;
        let mut contents = settings.value("romContent").into_iter().flat_map(|it| it.descendants());
        let fills = contents.any(|it| it.has_tag_name("entry"));
        let refusal = if settings.flag("isGeneric", false)? {
            "this circuit is generic, and the code that shapes it is not run"
        } else if fills || settings.flag("preloadProgram", false)? {
            "this circuit's settings fill its memories, which is not modelled"
        } else {
            return Ok(settings);
        };
        Err(Fault::new(settings.place.spot, refusal))
    }

    fn subcircuit(
        &mut self,
        it: &Element<'a>,
        from: File<'a>,
        library: &mut Library<'a>,
    ) -> Parsed<Part<'a>> {
        let circuit = Self::top(library.open(it.place.kind, from, &it.place)?, None)?;
        let key = (xml::spot(circuit.node), Shape::of(it)?);
        if !self.outlines.contains_key(&key) {
            let settings = self.settings(circuit)?;
            let pins = outline::pins(&settings, &self.elements.of(circuit.node)?, key.1)?;
            self.outlines.insert(key, pins);
        }
        let behaviour = Behaviour::Subcircuit(library.enter(circuit)?);
        Ok(Part::new(it.place, behaviour, it.oriented(self.outlines[&key].clone())?))
    }
}

impl<'a> Tool<'a> for Digital<'a> {
    fn sheet(&mut self, circuit: Circuit<'a>, library: &mut Library<'a>) -> Parsed<Sheet<'a>> {
        self.settings(circuit)?;
        let mut parts = Vec::new();
        for element in self.elements.of(circuit.node)? {
            let new = match element.place.kind.ends_with(".dig") {
                true => vec![self.subcircuit(&element, circuit.file, library)?],
                false => catalogue::parts(&element)?,
            };
            new.iter().try_for_each(|part| library.count(part))?;
            parts.extend(new);
        }
        let (spot, wires) = (xml::spot(circuit.node), element::wires(circuit.node)?);
        Ok(Sheet { spot, parts, wires, joins_along_wires: false, warnings: Vec::new() })
    }
}
