//! The options for a circuit that comes from a file.

use std::path::{Path, PathBuf};

use super::circuit::{Options, spelling};
use super::output::{remark, warn};
use crate::circuits::Circuit;
use crate::error::{Error, Result};
use crate::import::Reader;
use crate::import::roles::{ByName, Kind, Matching};
use crate::netlist::{Direction, Netlist};
use crate::word::check_width;

#[derive(clap::Args)]
#[command(next_help_heading = "Options for a file (.bench, .blif, .json, .v, .sv, .vhd)")]
pub(super) struct FileArgs {
    /// The top module, entity or model, if the file has several
    #[arg(long, value_name = "NAME")]
    top: Option<String>,

    /// Set a Verilog parameter or a VHDL generic
    #[arg(long, value_name = "NAME=VALUE", value_parser = assignment)]
    param: Vec<(String, String)>,

    /// Another Verilog or VHDL file that the design needs
    #[arg(long, value_name = "FILE")]
    with: Vec<PathBuf>,
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    let (name, value) = text.split_once('=').ok_or("it has no `=`")?;
    Ok((name.trim().to_owned(), value.trim().to_owned()))
}

impl FileArgs {
    pub fn read(&self, path: &Path) -> Result<Netlist> {
        let reader = self.top.iter().fold(Reader::new(), |reader, top| reader.top(top));
        let reader = self.param.iter().fold(reader, |it, (name, value)| it.parameter(name, value));
        let imported = self.with.iter().fold(reader, Reader::with).read(path)?;
        imported.warnings.iter().for_each(warn);
        Ok(imported.netlist)
    }

    /// The options that were given, as on a command line.
    pub fn words(&self) -> Vec<String> {
        let top = self.top.iter().map(|top| ("--top", top.clone()));
        let parameters = self.param.iter().map(|(name, it)| ("--param", format!("{name}={it}")));
        let others = self.with.iter().map(|path| ("--with", path.to_string_lossy().into_owned()));
        let given = top.chain(parameters).chain(others);
        given.flat_map(|(flag, value)| [flag.to_owned(), value]).collect()
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "What a file should be")]
pub(super) struct RoleArgs {
    /// The built-in whose behaviour the circuit should have. The circuit options complete it
    #[arg(long = "as", value_name = "BUILT-IN")]
    kind: Option<Behaviour>,

    /// Give a port its role: gray=q, up=!down, or bin=A,B,C from the most significant bit
    #[arg(long, value_name = "ROLE=PORT", value_parser = assignment, requires = "kind")]
    map: Vec<(String, String)>,

    /// Hold an input that has no role at a value
    #[arg(long, value_name = "PORT=VALUE", value_parser = assignment, requires = "kind")]
    tie: Vec<(String, String)>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Behaviour {
    Bin2gray,
    Gray2bin,
    Counter,
    Sync,
    Fifo,
}

impl RoleArgs {
    pub fn missing() -> Error {
        Error::invalid(
            "say what the circuit should be, with --as bin2gray, gray2bin, counter, sync or fifo",
        )
    }

    pub fn is_given(&self) -> bool {
        self.kind.is_some()
    }

    /// Wraps `netlist` in the ports of the built-in that `--as` names, and returns both.
    pub fn adapt(&self, netlist: &Netlist, options: &Options) -> Result<(Netlist, Circuit)> {
        let behaviour = self.kind.ok_or_else(Self::missing)?;
        let kind = match behaviour {
            Behaviour::Bin2gray => Kind::Bin2gray,
            Behaviour::Gray2bin => Kind::Gray2bin,
            Behaviour::Counter => Kind::Counter,
            Behaviour::Sync | Behaviour::Fifo => {
                let ports = ByName { netlist, map: &self.map, tie: &self.tie };
                let word = if behaviour == Behaviour::Sync { "dst_count" } else { "rd_data" };
                let width = ports.port(word, Direction::Output)?.0.width();
                let circuit =
                    options.circuit(&spelling(&behaviour), options.width.unwrap_or(width))?;
                return Ok((ports.wrap(&circuit.build()?)?, circuit));
            }
        };
        let mut matching = Matching::new(netlist, kind);
        self.map.iter().try_for_each(|(role, port)| matching.map(role, port))?;
        self.tie.iter().try_for_each(|(port, value)| matching.tie(port, value))?;
        let width = matching.complete(options.width)?;
        check_width(width)?;
        let states = |flag| options.given().iter().any(|(given, _)| *given == flag);
        let circuit = options.circuit(&spelling(&behaviour), width)?;
        let adapted = matching.adapt(circuit, states("reset"), states("stages"))?;
        remark(adapted.report);
        Ok((adapted.netlist, adapted.circuit))
    }
}
