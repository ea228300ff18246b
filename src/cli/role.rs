//! The options that say what a circuit should be.

use clap::builder::RangedU64ValueParser;

use super::circuit::{Options, spelling};
use super::file::assignment;
use super::output::remark;
use crate::circuits::Circuit;
use crate::error::{Error, Result};
use crate::netlist::Netlist;
use crate::spec::roles::{Binding, Kind};
use crate::spec::{LONGEST_READ_DELAY, Stated, Subject};

const LONGEST_WAIT: usize = 1 << 17;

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

    /// For a fifo: its users never write when it is full, or read when it is empty
    #[arg(long, requires = "kind")]
    unguarded: bool,

    /// For a fifo: the edges from a read until its word shows, or 0 if the oldest word falls
    /// through [default: measured]
    #[arg(long, value_name = "K", requires = "kind", value_parser = within(0, LONGEST_READ_DELAY))]
    read_delay: Option<usize>,

    /// For a fifo: the edges within which its flags settle [default: measured]
    #[arg(long, value_name = "K", requires = "kind", value_parser = within(1, LONGEST_WAIT))]
    latency: Option<usize>,

    /// For a fifo or a sync: its users leave it alone for this many edges after reset
    #[arg(long, value_name = "K", requires = "kind", value_parser = within(0, LONGEST_WAIT))]
    wake: Option<usize>,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Behaviour {
    Bin2gray,
    Gray2bin,
    Counter,
    Sync,
    Fifo,
}

fn within(least: u64, most: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least..=most as u64)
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

    pub fn binding(&self, options: &Options) -> Result<Binding> {
        let behaviour = self.kind.ok_or_else(Self::missing)?;
        let is_fifo = behaviour == Behaviour::Fifo;
        let misplaced = [
            ("unguarded", self.unguarded && !is_fifo),
            ("read-delay", self.read_delay.is_some() && !is_fifo),
            ("latency", self.latency.is_some() && !is_fifo),
            ("wake", self.wake.is_some() && !is_fifo && behaviour != Behaviour::Sync),
        ];
        let name = spelling(&behaviour);
        if let Some((flag, _)) = misplaced.iter().find(|it| it.1) {
            return Err(Error::invalid(format!("--{flag} is not an option of {name}")));
        }
        Ok(Binding {
            kind: match behaviour {
                Behaviour::Bin2gray => Kind::Bin2gray,
                Behaviour::Gray2bin => Kind::Gray2bin,
                Behaviour::Counter => Kind::Counter,
                Behaviour::Sync => Kind::Sync,
                Behaviour::Fifo => Kind::Fifo,
            },
            map: self.map.clone(),
            tie: self.tie.clone(),
            stated: Stated {
                width: options.width,
                has_reset_kind: options.reset.is_some(),
                stages: options.stages,
                depth: options.depth,
                read_delay: self.read_delay,
                latency: self.latency,
                wake: self.wake,
                is_unguarded: self.unguarded,
            },
        })
    }

    /// The built-in that `--as` names, at `width`.
    pub fn circuit(&self, options: &Options, width: usize) -> Result<Circuit> {
        let behaviour = self.kind.ok_or_else(Self::missing)?;
        // Any block with one clock may have stages, though of the built-ins only gray2bin does.
        let has_one_clock = !matches!(behaviour, Behaviour::Fifo | Behaviour::Sync);
        options.without_stages_if(has_one_clock).circuit(&spelling(&behaviour), width)
    }

    /// Binds `netlist` to the role that `--as` names, and prints the match.
    pub fn bind(&self, netlist: &Netlist, options: &Options) -> Result<Subject> {
        let binding = self.binding(options)?;
        let (subject, report) = binding.bind(netlist, |width| self.circuit(options, width))?;
        remark(report);
        Ok(subject)
    }
}
