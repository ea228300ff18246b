//! Choosing the reader for a file.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::draft::Draft;
use super::fault::{Fault, Parsed, Spot};
use super::finish::{Undriven, finish};
use super::function::{self, Notation};
use super::hierarchy::{find_top, flatten};
use super::limits::FILE_BYTES;
use super::named::group_buses;
use super::source::Source;
use super::unread::{ChooseOutputs, UnreadOutputs};
use super::{bench, blif, drawing, hdl, json};
use crate::error::{Error, Result};
use crate::netlist::Netlist;

/// Reads a circuit from a file. The file's ending names the format, or else its first line does.
///
/// ```
/// use graysmith::import::Reader;
///
/// let text = "INPUT(b[0])\nINPUT(b[1])\nOUTPUT(odd)\nodd = XOR(b[0], b[1])";
/// let netlist = Reader::new().parse("parity.bench", text)?.netlist;
/// assert_eq!(netlist.ports()[0].width(), 2);
/// # Ok::<(), graysmith::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Reader {
    pub(super) top: Option<String>,
    pub(super) parameters: Vec<(String, String)>,
    pub(super) others: Vec<PathBuf>,
    pub(super) include_folders: Vec<PathBuf>,
    pub(super) defines: Vec<(String, String)>,
    pub(super) time_limit: Option<Duration>,
    pub(super) unread_outputs: Option<UnreadOutputs>,
    pub(super) confinement: Option<PathBuf>,
}

/// A circuit that was read.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Imported {
    /// The circuit, with its hierarchy flattened.
    pub netlist: Netlist,
    /// What was odd about the file, but did not stop the reading.
    pub warnings: Vec<String>,
    /// The same circuit with `x` for its don't-cares, if the file gives any apart from its gates.
    pub(crate) specification: Option<Netlist>,
    /// Whether the file says only what the outputs are, so that the gates are our choice.
    pub(crate) is_function: bool,
}

impl Imported {
    pub(crate) fn new(netlist: Netlist, warnings: Vec<String>) -> Self {
        Self { netlist, warnings, specification: None, is_function: false }
    }

    /// What another circuit is held to: it gives `x` where anything is right.
    pub(crate) fn into_reference(self) -> Netlist {
        self.specification.unwrap_or(self.netlist)
    }

    /// What a verdict is about. One about a function holds however its don't-cares are filled.
    pub(crate) fn into_subject(self) -> Netlist {
        if self.is_function { self.into_reference() } else { self.netlist }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Bench,
    Blif,
    Drawing,
    Function(Notation),
    Json,
    Verilog,
    SystemVerilog,
    Vhdl,
}

impl Reader {
    pub(super) const TIME_LIMIT: Duration = Duration::from_secs(300);

    /// A reader that finds the top module itself, and leaves parameters at their defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// Names the top module, entity or model.
    pub fn top(mut self, name: &str) -> Self {
        self.top = Some(name.to_owned());
        self
    }

    /// Sets a Verilog parameter or a VHDL generic of the top module.
    pub fn parameter(mut self, name: &str, value: &str) -> Self {
        self.parameters.push((name.to_owned(), value.to_owned()));
        self
    }

    /// Adds a Verilog or VHDL file that the design needs, such as a package or a submodule.
    /// From a folder or a `.f` file list, only what the top needs is taken.
    pub fn with(mut self, path: impl Into<PathBuf>) -> Self {
        self.others.push(path.into());
        self
    }

    /// Adds a folder in which Verilog's `include` looks.
    pub fn include_folder(mut self, path: impl Into<PathBuf>) -> Self {
        self.include_folders.push(path.into());
        self
    }

    /// Defines a Verilog macro.
    pub fn define(mut self, name: &str, value: &str) -> Self {
        self.defines.push((name.to_owned(), value.to_owned()));
        self
    }

    /// Sets how long Yosys and GHDL may take over one design, in all. The default is 300 seconds.
    pub fn time_limit(mut self, limit: Duration) -> Self {
        self.time_limit = Some(limit);
        self
    }

    /// Shows `choose` the ports of a Verilog or VHDL design, and takes from it the names of the
    /// outputs that will not be read. Those become `x`, and logic that only they read is dropped
    /// before it is lowered. It may be called more than once.
    pub(crate) fn unread_outputs(mut self, choose: impl ChooseOutputs) -> Self {
        self.unread_outputs = Some(UnreadOutputs(std::sync::Arc::new(choose)));
        self
    }

    /// Lets a design read no file but `place`, or those in it if it is a folder.
    pub(crate) fn confined_to(mut self, place: impl Into<PathBuf>) -> Self {
        self.confinement = Some(place.into());
        self
    }

    /// Refuses a file that a design names, if it lies outside the confinement once links are followed.
    pub(super) fn permit(&self, path: &Path) -> Result<()> {
        let Some(place) = &self.confinement else { return Ok(()) };
        match (path.canonicalize(), place.canonicalize()) {
            (Ok(file), Ok(place)) if file.starts_with(&place) => Ok(()),
            _ => Err(Error::invalid(format!("{} is not a part of the submission", path.display()))),
        }
    }

    /// Reads the file at `path`. Verilog needs Yosys on the `PATH`, and VHDL needs GHDL too.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Imported> {
        match self.stream(path.as_ref()) {
            Some(netlist) => Ok(Imported::new(netlist, Vec::new())),
            None => self.import(Source::read(path.as_ref())?),
        }
    }

    /// Only for a plain file, since it may have to be read again.
    fn stream(&self, path: &Path) -> Option<Netlist> {
        path.extension().filter(|ending| ending.eq_ignore_ascii_case("json"))?;
        path.metadata().ok().filter(|it| it.is_file() && it.len() <= FILE_BYTES.most as u64)?;
        self.refuse_hdl_options().ok()?;
        json::stream(File::open(path).ok()?, self.top.as_deref())
    }

    /// Reads `contents` as if it were the file at `path`.
    pub fn parse(&self, path: impl AsRef<Path>, contents: impl Into<Vec<u8>>) -> Result<Imported> {
        self.import(Source::new(path.as_ref(), contents.into())?)
    }

    /// Reads equations, as an `.eq` file holds them.
    ///
    /// ```
    /// let netlist = graysmith::import::Reader::new().equations("F(A,B,C) = m(1,3) + d(5,7)")?.netlist;
    /// assert_eq!(netlist.inputs().count(), 3);
    /// # Ok::<(), graysmith::Error>(())
    /// ```
    pub fn equations(&self, text: &str) -> Result<Imported> {
        self.function(&Source::new(Path::new("equations"), text.into())?, Notation::Equations)
    }

    pub(crate) fn knows_ending(path: &Path) -> bool {
        // In `F = a.v`, the dot is an AND.
        Format::by_ending(path).is_some()
            && (path.components().count() > 1 || path.extension() != Some("v".as_ref()))
    }

    fn function(&self, source: &Source, notation: Notation) -> Result<Imported> {
        self.refuse_hdl_options().map_err(|fault| source.error(fault))?;
        let top = self.top.as_deref().map(|top| find_top(&[&source.stem()], top));
        top.transpose().map_err(|fault| source.error(fault))?;
        function::read(source, notation)
    }

    fn import(&self, source: Source) -> Result<Imported> {
        let format = Format::of(&source).map_err(|fault| source.error(fault))?;
        if matches!(format, Format::Verilog | Format::SystemVerilog | Format::Vhdl) {
            return hdl::read(self, source, format);
        }
        if let Format::Function(notation) = format {
            return self.function(&source, notation);
        }
        if format == Format::Drawing {
            self.refuse_hdl_options().map_err(|fault| source.error(fault))?;
            return drawing::read(self, &source);
        }
        let mut warnings = Vec::new();
        let netlist = self.netlist(&source, format, &mut warnings).map_err(|f| source.error(f))?;
        let specification = self.with_dont_cares(&source, format).unwrap_or_else(|fault| {
            let message = format!("the don't-cares are left out: {}", fault.message);
            warnings.push(Fault { message, ..fault });
            None
        });
        let warnings = warnings.into_iter().map(|fault| source.error(fault).to_string()).collect();
        Ok(Imported { specification, ..Imported::new(netlist, warnings) })
    }

    /// A BLIF file again, with `x` where its `.exdc` says that an output does not matter.
    fn with_dont_cares(&self, source: &Source, format: Format) -> Parsed<Option<Netlist>> {
        let starts_them = |line: &str| {
            line.trim_start().get(..5).is_some_and(|it| it.eq_ignore_ascii_case(".exdc"))
        };
        if format != Format::Blif || !source.text.lines().any(starts_them) {
            return Ok(None);
        }
        self.flat(blif::parse(&source.text, &source.stem(), true)?, &mut Vec::new()).map(Some)
    }

    fn refuse_hdl_options(&self) -> Parsed {
        if !self.parameters.is_empty() || !self.others.is_empty() {
            return Err(Fault::new(Spot::NOWHERE, "--param and --with are for Verilog and VHDL"));
        }
        if !self.include_folders.is_empty() || !self.defines.is_empty() {
            return Err(Fault::new(Spot::NOWHERE, "-I and -D are for Verilog"));
        }
        Ok(())
    }

    fn netlist(
        &self,
        source: &Source,
        format: Format,
        warnings: &mut Vec<Fault>,
    ) -> Parsed<Netlist> {
        self.refuse_hdl_options()?;
        let drafts = match format {
            Format::Json => return json::parse(&source.text, self.top.as_deref(), warnings),
            Format::Bench => vec![bench::parse(&source.text, &source.stem())?],
            _ => blif::parse(&source.text, &source.stem(), false)?,
        };
        self.flat(drafts, warnings)
    }

    fn flat(&self, drafts: Vec<Draft>, warnings: &mut Vec<Fault>) -> Parsed<Netlist> {
        let names: Vec<&str> = drafts.iter().map(|draft| draft.name.as_str()).collect();
        let top = match &self.top {
            Some(top) => find_top(&names, top)?,
            None if names.is_empty() => {
                return Err(Fault::new(Spot::NOWHERE, "there is no .model"));
            }
            None => 0,
        };
        let mut flat = flatten(drafts, top)?;
        group_buses(&mut flat);
        finish(flat, Undriven::Refused, warnings)
    }
}

impl Format {
    pub fn of(source: &Source) -> Parsed<Self> {
        Self::by_ending(&source.path).map_or_else(|| Self::by_first_line(&source.text), Ok)
    }

    fn by_ending(path: &Path) -> Option<Self> {
        Some(match path.extension()?.to_ascii_lowercase().to_str() {
            Some("bench") => Self::Bench,
            Some("blif" | "eblif") => Self::Blif,
            Some("dig" | "circ") => Self::Drawing,
            Some("json") => Self::Json,
            Some("v" | "vh") => Self::Verilog,
            Some("sv" | "svh") => Self::SystemVerilog,
            Some("vhd" | "vhdl") => Self::Vhdl,
            Some("eq") => Self::Function(Notation::Equations),
            Some("csv" | "tsv") => Self::Function(Notation::TruthTable),
            Some("pla") => Self::Function(Notation::Pla),
            _ => return None,
        })
    }

    fn by_first_line(text: &str) -> Parsed<Self> {
        let is_code = |line: &&str| !line.is_empty() && !line.starts_with('#');
        let line = text.lines().map(str::trim).find(is_code).unwrap_or_default();
        let word = line.split(['(', ' ', '\t']).next().unwrap_or_default();
        match word.to_ascii_lowercase().as_str() {
            "input" | "output" => Ok(Self::Bench),
            ".model" | ".inputs" => Ok(Self::Blif),
            _ if drawing::is_drawing(text) => Ok(Self::Drawing),
            _ if line.starts_with('{') => Ok(Self::Json),
            ".i" => Ok(Self::Function(Notation::Pla)),
            _ if line.contains('=') => Ok(Self::Function(Notation::Equations)),
            _ if line.contains('|') => Ok(Self::Function(Notation::TruthTable)),
            _ => Err(Fault::new(
                Spot::NOWHERE,
                "unknown format: a circuit's file ends in .bench, .blif, .json, .v, .sv, .vhd, .eq, .csv, \
                 .pla, .dig or .circ",
            )),
        }
    }
}
