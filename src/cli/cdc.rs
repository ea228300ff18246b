//! `graysmith cdc`.

use std::io::Write;

use super::Status;
use super::circuit::CircuitArgs;
use crate::cdc::Structure;
use crate::error::Result;
use crate::netlist::Netlist;

/// List a circuit's clock crossings, and report logic before a synchroniser or too few stages
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graysmith cdc fifo --depth 100
  graysmith cdc my_fifo.v --sync-stages 3")]
pub(super) struct Args {
    #[command(flatten)]
    circuit: CircuitArgs,
}

impl Args {
    pub fn run(self, out: &mut dyn Write) -> Result<Status> {
        let (netlist, stages) = self.circuit.load_with_sync_stages()?;
        report(&netlist, stages, out)
    }
}

pub(super) fn report(netlist: &Netlist, stages: usize, out: &mut dyn Write) -> Result<Status> {
    let structure = Structure::new(netlist, stages)?;
    let (status, verdict) = match structure.crossings.len() {
        _ if !structure.is_sound() => (Status::Wrong, "FAIL: a crossing is unsound.".to_owned()),
        0 => (Status::Success, "PASS: no flip-flop samples another clock's.".to_owned()),
        _ => (
            Status::Success,
            format!(
                "PASS, structure only: each crossing bit goes straight into {stages} stages or more."
            ),
        ),
    };
    writeln!(out, "{}: {verdict}{structure}", netlist.name().escape_debug())?;
    Ok(status)
}
