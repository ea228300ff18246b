//! `graysmith explain`.

use std::io::Write;

use super::Status;
use super::circuit::CircuitArgs;
use crate::error::Result;
use crate::explain::{self, Controls, Explanation, Format};

/// Show a small circuit's truth table, minterms, K-maps and minimised equations
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graysmith explain bin2gray --width 3
  graysmith explain counter --width 4 --arch minimal --format latex > counter.tex")]
pub(super) struct Args {
    /// How to write them
    #[arg(long, default_value = "text")]
    format: Format,

    /// Keep resets and enables as variables [default: hold them so that the circuit runs]
    #[arg(long)]
    all_inputs: bool,

    #[command(flatten)]
    circuit: CircuitArgs,
}

impl Args {
    pub fn run(self, out: &mut dyn Write) -> Result<Status> {
        let subject = self.circuit.load()?;
        subject.warn_of_undefined_bits("taken");
        let controls = if self.all_inputs { Controls::Free } else { Controls::Held };
        let mut explanation = Explanation::of(&subject.netlist, controls)?;
        if let Some(circuit) = &subject.built_in {
            explanation.cite_paper(circuit);
        }
        explain::write(&explanation, self.format, out)?;
        Ok(Status::Success)
    }
}
