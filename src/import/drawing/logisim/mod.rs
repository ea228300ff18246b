//! The `.circ` of Logisim 2.7 and of Logisim-evolution: several circuits a file, and libraries.

mod catalogue;
mod component;
mod memory;
mod outline;
mod plexers;

use std::collections::btree_map::{BTreeMap, Entry};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use self::component::{Component, Release};
use self::outline::Outline;
use super::Tool;
use super::library::{Circuit, File, Library};
use super::settings::LABEL_BYTES;
use super::sheet::{Behaviour, Part, Sheet};
use super::xml;
use crate::import::fault::{Fault, Parsed, Spot};
use crate::import::hierarchy::{find_top, only_root};
use crate::text::quoted;

pub(super) const ROOT: &str = "project";

/// What holds throughout one file.
struct Project<'a> {
    release: Release,
    /// Whether a gate needs all its inputs, which by default it does not.
    has_strict_gates: bool,
    /// By the name that components give: `#Gates`, or `file#adder.circ`.
    libraries: FxHashMap<&'a str, &'a str>,
    circuits: FxHashMap<&'a str, Circuit<'a>>,
}

#[derive(Default)]
pub(super) struct Logisim<'a> {
    projects: BTreeMap<Spot, Rc<Project<'a>>>,
    outlines: BTreeMap<Spot, Outline>,
}

impl<'a> Project<'a> {
    fn read(file: File<'a>) -> Parsed<Self> {
        let mut circuits = FxHashMap::default();
        for node in xml::children(file.root, "circuit") {
            let (name, spot) = (xml::required_attribute(node, "name")?, xml::spot(node));
            LABEL_BYTES.check(name.len(), spot)?;
            if let Some(first) = circuits.insert(name, Circuit { file, node, name }) {
                let fault = Fault::new(spot, format!("two circuits are named {}", quoted(name)));
                return Err(fault.clashing_with(xml::spot(first.node)));
            }
        }
        let library = |it: xml::Node<'a>| it.attribute("name").zip(it.attribute("desc"));
        let mut options = xml::children(file.root, "options").flat_map(component::values);
        Ok(Self {
            release: Release::of(file.root)?,
            has_strict_gates: options.any(|it| it == ("gateUndefined", "error")),
            libraries: xml::children(file.root, "lib").filter_map(library).collect(),
            circuits,
        })
    }
}

impl<'a> Logisim<'a> {
    /// The circuit that is `wanted`, or else the file's main one.
    pub fn top(&mut self, file: File<'a>, wanted: Option<&str>) -> Parsed<Circuit<'a>> {
        let project = self.project(file)?;
        let circuits = xml::children(file.root, "circuit");
        let names: Vec<&str> = circuits.filter_map(|it| it.attribute("name")).collect();
        let main = xml::child(file.root, "main").and_then(|it| it.attribute("name"));
        let Some(name) = wanted.or(main).or(names.first().copied()) else {
            return Err(Fault::new(Spot::NOWHERE, "the file holds no circuit"));
        };
        let top = project.circuits[names[find_top(&names, name)?]];
        // Work is often done in a new circuit, beside the empty one that the tool starts with.
        let is_drawn = |it: &Circuit| {
            xml::children(it.node, "comp").any(|it| it.attribute("name") != Some("Text"))
        };
        let drawn: Vec<&str> =
            names.into_iter().filter(|it| is_drawn(&project.circuits[it])).collect();
        if wanted.is_some() || is_drawn(&top) || drawn.is_empty() {
            return Ok(top);
        }
        Ok(project.circuits[only_root(&drawn)?])
    }

    fn project(&mut self, file: File<'a>) -> Parsed<Rc<Project<'a>>> {
        let spot = xml::spot(file.root);
        if let Entry::Vacant(entry) = self.projects.entry(spot) {
            entry.insert(Rc::new(Project::read(file)?));
        }
        Ok(self.projects[&spot].clone())
    }

    /// An instance of a circuit in `file`.
    fn subcircuit(
        &mut self,
        it: &Component<'a>,
        file: File<'a>,
        library: &mut Library<'a>,
    ) -> Parsed<Part<'a>> {
        let project = self.project(file)?;
        let Some(&circuit) = project.circuits.get(it.place.kind) else {
            let file = file.source.path.display();
            return Err(it.place.fault(format_args!("is no circuit that is drawn in {file}")));
        };
        let spot = xml::spot(circuit.node);
        if let Entry::Vacant(entry) = self.outlines.entry(spot) {
            entry.insert(Outline::of(circuit, project.release)?);
        }
        let pins = self.outlines[&spot].pins_of(it)?;
        Ok(Part::new(it.place, Behaviour::Subcircuit(library.enter(circuit)?), pins))
    }
}

impl<'a> Tool<'a> for Logisim<'a> {
    fn sheet(&mut self, circuit: Circuit<'a>, library: &mut Library<'a>) -> Parsed<Sheet<'a>> {
        let project = self.project(circuit.file)?;
        let (mut parts, mut warnings) = (Vec::new(), Vec::new());
        for node in xml::children(circuit.node, "comp") {
            let it = Component::read(node, circuit.name, project.release)?;
            let source = node.attribute("lib").filter(|name| !name.is_empty());
            let source =
                source.map(|name| project.libraries.get(name).and_then(|it| it.split_once('#')));
            let new = match source {
                None => vec![self.subcircuit(&it, circuit.file, library)?],
                Some(Some(("", _))) => {
                    catalogue::parts(&it, project.has_strict_gates, &mut warnings)?
                }
                Some(Some(("file", path))) => {
                    let file = library.open(path, circuit.file, &it.place)?;
                    vec![self.subcircuit(&it, file, library)?]
                }
                Some(Some(_)) => return Err(it.place.unmodelled()),
                Some(None) => {
                    return Err(it.place.fault("is from a library that the file does not list"));
                }
            };
            new.iter().try_for_each(|part| library.count(part))?;
            parts.extend(new);
        }
        let wire = |it| Ok([component::point(it, "from")?, component::point(it, "to")?]);
        let wires = xml::children(circuit.node, "wire").map(wire).collect::<Parsed<_>>()?;
        Ok(Sheet { spot: xml::spot(circuit.node), parts, wires, joins_along_wires: true, warnings })
    }
}
