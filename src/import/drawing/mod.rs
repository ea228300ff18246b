//! Drawn circuits: Digital's `.dig`, and Logisim's `.circ`.
//!
//! Each tool's reader turns a circuit into a [`Sheet`]: wires, and parts whose pins lie where that
//! tool puts them. From there the way is shared. Geometry joins the pins, each sheet becomes a
//! draft, and the flat draft is searched for what a netlist cannot hold, to name it by its place.

mod digital;
mod inspect;
mod library;
mod logic;
mod logisim;
mod lower;
mod parts;
mod ports;
mod registers;
mod settings;
mod sheet;
#[cfg(test)]
mod tests;
mod wiring;
mod xml;

use std::path::Path;

use rustc_hash::FxHashSet;
use typed_arena::Arena;

use self::digital::Digital;
pub(crate) use self::digital::{EmbeddedTest, EmbeddedTests};
use self::inspect::Legend;
use self::library::{Circuit, File, Library};
use self::logisim::Logisim;
use self::ports::Outside;
use self::sheet::Sheet;
pub(crate) use ports::UNLABELLED;

use super::fault::{Fault, Parsed};
use super::finish::{Undriven, finish};
use super::hierarchy::flatten;
use super::limits::NETS;
use super::named::group_buses;
use super::{Imported, Reader, Source};
use crate::error::Result;
use crate::netlist::{Netlist, split_bus_bit};

const WARNINGS_SHOWN: usize = 20;

/// What differs between the tools.
trait Tool<'a> {
    /// Reads `circuit`, and enters its subcircuits in `library`.
    fn sheet(&mut self, circuit: Circuit<'a>, library: &mut Library<'a>) -> Parsed<Sheet<'a>>;
}

/// Whether `text` is XML with the root element of one of these tools.
pub(super) fn is_drawing(text: &str) -> bool {
    matches!(xml::root_name(text), Some(digital::ROOT | logisim::ROOT))
}

pub(super) fn read(reader: &Reader, source: &Source) -> Result<Imported> {
    let (netlist, warnings) = with_library(reader, source, |file, library, warnings| {
        let top = reader.top.as_deref();
        if file.root.has_tag_name(digital::ROOT) {
            let top = Digital::top(file, top)?;
            return build(Digital::default(), top, &Outside::default(), library, warnings);
        }
        let mut logisim = Logisim::default();
        let top = logisim.top(file, top)?;
        build(logisim, top, &Outside::default(), library, warnings)
    })?;
    Ok(Imported::new(netlist, warnings))
}

/// The tests in the file at `path`, if it is a `.dig` that has any. With them comes the circuit,
/// in which the lamps and probes that they name are outputs too.
pub(crate) fn read_with_tests(path: &Path) -> Result<Option<(Imported, EmbeddedTests)>> {
    if !path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("dig")) {
        return Ok(None);
    }
    let (reader, source) = (Reader::new(), Source::read(path)?);
    let (found, warnings) = with_library(&reader, &source, |file, library, warnings| {
        if !file.root.has_tag_name(digital::ROOT) {
            return Ok(None);
        }
        let top = Digital::top(file, None)?;
        let mut digital = Digital::default();
        let embedded = digital.embedded_tests(top)?;
        if embedded.tests.is_empty() {
            return Ok(None);
        }
        let is_mark = |c: char| !c.is_ascii_alphanumeric() && c != '_';
        let words = embedded.tests.iter().flat_map(|test| {
            test.text.split_whitespace().chain(test.text.split(is_mark).filter(|it| !it.is_empty()))
        });
        let outside = Outside { tested: words.collect::<FxHashSet<_>>() };
        let netlist = build(digital, top, &outside, library, warnings)?;
        Ok(Some((netlist, embedded)))
    })?;
    Ok(found.map(|(netlist, embedded)| (Imported::new(netlist, warnings), embedded)))
}

/// Runs `work` on the parsed file, and shows each fault in the file that it lies in.
fn with_library<T>(
    reader: &Reader,
    source: &Source,
    work: impl for<'a> FnOnce(File<'a>, &mut Library<'a>, &mut Vec<Fault>) -> Parsed<T>,
) -> Result<(T, Vec<String>)> {
    let sources = Arena::new();
    let documents = Arena::new();
    let mut library = Library::new(reader, &sources, &documents);
    let mut warnings = Vec::new();
    let result = library.parse(source).and_then(|file| work(file, &mut library, &mut warnings));
    let value = result.map_err(|fault| library.error(fault))?;
    let shown = warnings.into_iter().take(WARNINGS_SHOWN);
    Ok((value, shown.map(|fault| library.error(fault).to_string()).collect()))
}

fn build<'a>(
    mut tool: impl Tool<'a>,
    top: Circuit<'a>,
    outside: &Outside,
    library: &mut Library<'a>,
    warnings: &mut Vec<Fault>,
) -> Parsed<Netlist> {
    library.enter(top)?;
    let (mut drafts, mut legend, mut nets) = (Vec::new(), Legend::default(), 0);
    while let Some((name, circuit)) = library.entered(drafts.len()) {
        let mut sheet = tool.sheet(circuit, library)?;
        warnings.append(&mut sheet.warnings);
        let outside = drafts.is_empty().then_some(outside);
        let draft = lower::lower(&name, &sheet, outside, &mut legend, warnings)?;
        nets += draft.spots.len();
        NETS.check(nets, draft.spot)?;
        drafts.push(draft);
    }
    let mut flat = flatten(drafts, 0)?;
    ports::supply_shared_clock(&mut flat)?;
    legend.inspect(&mut flat, warnings)?;
    // Tests name each pin by its label, and a pin of several bits is no bit of a bus.
    let mut ports = flat.builder.ports().iter();
    if outside.tested.is_empty()
        && ports.all(|port| port.width() == 1 || split_bus_bit(&port.name).is_none())
    {
        group_buses(&mut flat);
    }
    finish(flat, Undriven::Refused, warnings)
}
