//! The options that say what a circuit should be.

use super::circuit::{Options, spelling};
use super::file::assignment;
use super::output::remark;
use crate::error::{Error, Result};
use crate::netlist::Netlist;
use crate::spec::Subject;
use crate::spec::roles::{Binding, Kind};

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
