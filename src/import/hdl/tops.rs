//! Which units among some files could be the design, where nobody has named one.

use rustc_hash::{FxHashMap, FxHashSet};

use super::project::outline::{self, Kind, Unit, is_identifier, key};
use super::tokens::{Language, is_any};
use crate::import::Source;
use crate::import::reader::{Format, Reader};

/// A module, or an entity with its architectures.
#[derive(Default)]
struct Part {
    has_outputs: bool,
    /// The units that it may have an instance of.
    uses: FxHashSet<String>,
}

impl Reader {
    /// The modules or entities that have outputs, and are inside no other that has: so neither
    /// testbenches nor subcircuits. Each comes with the place of its file among `sources`.
    pub(crate) fn likely_tops(sources: &[Source]) -> Vec<(usize, String)> {
        let (mut declared, mut parts) = (Vec::new(), FxHashMap::<String, Part>::default());
        for (place, source) in sources.iter().enumerate() {
            let (language, code, units) = outline_of(source);
            let output =
                if language == Language::Vhdl { "out buffer inout" } else { "output inout" };
            for unit in units.iter().filter(|it| matches!(it.kind, Kind::Module | Kind::Body)) {
                let (name, code) = (key(unit.name, language), &code[unit.range.clone()]);
                let part = parts.entry(name.clone()).or_default();
                part.uses.extend(instances(code, language).filter(|it| *it != name));
                if unit.kind == Kind::Module {
                    let header = code.split(|it| is_any(it, "task function")).next();
                    part.has_outputs |= header.into_iter().flatten().any(|it| is_any(it, output));
                    declared.push((place, name));
                }
            }
        }
        let is_inside =
            |name: &str| parts.values().any(|it| it.has_outputs && it.uses.contains(name));
        declared.retain(|(_, name)| parts[name].has_outputs && !is_inside(name));
        declared
    }

    /// Whether `source` has a module or an entity of this name.
    pub(crate) fn declares(source: &Source, name: &str) -> bool {
        let (language, _, units) = outline_of(source);
        units
            .iter()
            .any(|it| it.kind == Kind::Module && key(it.name, language) == key(name, language))
    }
}

fn outline_of(source: &Source) -> (Language, Vec<&str>, Vec<Unit<'_>>) {
    let is_vhdl = matches!(Format::of(source), Ok(Format::Vhdl));
    let language = if is_vhdl { Language::Vhdl } else { Language::Verilog };
    let code = outline::synthesised(&source.text, language);
    let units = if is_vhdl { outline::vhdl_units(&code) } else { outline::verilog_units(&code) };
    (language, code, units)
}

/// A port may be named like a unit, so a name counts only where it could begin an instance.
fn instances(code: &[&str], language: Language) -> impl Iterator<Item = String> {
    let is_instance = move |it: &&[&str]| match language {
        Language::Verilog => it[1] == "#" || is_identifier(it[1]) && matches!(it[2], "(" | "["),
        Language::Vhdl => is_any(it[1], "port generic") && is_any(it[2], "map"),
    };
    // VHDL may name an architecture in between, as in `entity work.half(rtl) port map`.
    let chooses_architecture = move |it: &&[&str]| {
        language == Language::Vhdl && it[1] == "(" && it[3] == ")" && is_any(it[4], "port generic")
    };
    let found =
        code.windows(3).filter(is_instance).chain(code.windows(5).filter(chooses_architecture));
    found.map(move |it| key(it[0], language))
}
