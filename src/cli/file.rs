//! The options for a circuit that comes from a file.

use std::path::{Path, PathBuf};

use super::circuit::{Options, spelling};
use super::output::remark;
use crate::error::{Error, Result};
use crate::import::{Imported, Reader};
use crate::netlist::Netlist;
use crate::spec::Subject;
use crate::spec::roles::{Binding, Kind};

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
    pub fn read(&self, path: &Path) -> Result<Imported> {
        let reader = self.top.iter().fold(Reader::new(), |reader, top| reader.top(top));
        let reader = self.param.iter().fold(reader, |it, (name, value)| it.parameter(name, value));
        self.with.iter().fold(reader, Reader::with).read(path)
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

    /// Binds `netlist` to the role that `--as` names, and prints the match.
    pub fn bind(&self, netlist: &Netlist, options: &Options) -> Result<Subject> {
        let behaviour = self.kind.ok_or_else(Self::missing)?;
        let states = |flag| options.given().iter().any(|(given, _)| *given == flag);
        let binding = Binding {
            kind: match behaviour {
                Behaviour::Bin2gray => Kind::Bin2gray,
                Behaviour::Gray2bin => Kind::Gray2bin,
                Behaviour::Counter => Kind::Counter,
                Behaviour::Sync => Kind::Sync,
                Behaviour::Fifo => Kind::Fifo,
            },
            map: &self.map,
            tie: &self.tie,
            width: options.width,
            states_reset: states("reset"),
            states_stages: states("stages"),
        };
        let (subject, report) =
            binding.bind(netlist, |width| options.circuit(&spelling(&behaviour), width))?;
        report.iter().for_each(remark);
        Ok(subject)
    }
}
