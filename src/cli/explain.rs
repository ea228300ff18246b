//! `graysmith explain`.

use std::io::Write;

use super::Status;
use super::circuit::{CircuitArgs, built_in_name};
use super::output::deliver;
use crate::error::{Error, Result};
use crate::explain::{self, Controls, Explanation, Format};

/// Show a small circuit's truth table, K-maps, prime implicants, minimal equations and hazards
#[derive(clap::Args)]
#[command(after_help = "Examples:
  graysmith explain bin2gray --width 3
  graysmith explain \"F(A,B,C,D) = m(1,3,7,11,15) + d(0,2,5)\" --form nand
  graysmith explain sequence --states 0,1,3,2,6,4 --flip-flop jk --format latex > counter.tex
  graysmith explain machine.v --format svg --figure states > states.svg")]
pub(super) struct Args {
    /// How to write them
    #[arg(long, default_value = "text")]
    format: Format,

    /// With --format svg, draw just the K-map of this function, or `states` for the state diagram
    #[arg(long, value_name = "NAME")]
    figure: Option<String>,

    /// Keep resets and enables as variables [default: hold them so that the circuit runs]
    #[arg(long)]
    all_inputs: bool,

    #[command(flatten)]
    circuit: CircuitArgs,
}

impl Args {
    pub fn run(mut self, out: &mut dyn Write) -> Result<Status> {
        if self.figure.is_some() && self.format != Format::Svg {
            return Err(Error::invalid("--figure needs --format svg"));
        }
        let is_counter = built_in_name(&self.circuit.circuit) == Some("counter");
        let is_bare = self.circuit.words().len() == 1 && !self.all_inputs;
        let is_textbook = is_counter
            && self.format != Format::Json
            && self.circuit.options.prefer_textbook_counter();
        let mut explanation = self.explanation()?;
        if is_textbook {
            explanation.note(
                "This is the textbook counter, --arch minimal, whose only state is the Gray word. Other \
                 commands build one with a parity bit by default: see it with --arch auto.",
            );
        } else if is_counter && is_bare {
            explanation.leave_out_working();
        }
        match &self.figure {
            Some(name) => return deliver(&explain::sheet(&explanation, Some(name))?, None, out),
            None => explain::write(explanation, self.format, out)?,
        }
        Ok(Status::Success)
    }

    fn explanation(&self) -> Result<Explanation> {
        if let Some(sequence) = self.circuit.sequence()?.filter(|_| !self.all_inputs) {
            return Explanation::of_sequence(&sequence);
        }
        let controls = if self.all_inputs { Controls::Free } else { Controls::Held };
        let mut explanation =
            Explanation::of(&self.circuit.load_specification()?, controls, self.circuit.form)?;
        if let Some(circuit) = self.circuit.built_in()? {
            explanation.cite_paper(&circuit);
        }
        Ok(explanation)
    }
}
