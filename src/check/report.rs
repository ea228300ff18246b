//! What a check covered, or where it failed.

use std::fmt;

use crate::netlist::{Netlist, Port};
use crate::word::Word;

const LINE_WIDTH: usize = 100;

/// What a check that passed has covered.
#[derive(Clone, Debug)]
pub(super) struct Findings {
    pub is_exhaustive: bool,
    pub headline: String,
    /// Sentences.
    pub details: Vec<String>,
}

#[derive(Clone, Debug)]
pub(super) enum Failure {
    Mismatch(Box<Mismatch>),
    /// The state at this cycle of the period was not the one that the next slice began in.
    Unjoined(u64),
    /// What went wrong between two clocks.
    Crossing(String),
}

#[derive(Clone, Debug)]
pub(super) struct Mismatch {
    cycle: u64,
    /// The run that `cycle` counts in.
    run: String,
    /// The inputs of the cycle before, if they could have been others.
    earlier: Option<String>,
    inputs: String,
    output: String,
    expected: Word,
    actual: Word,
}

impl Failure {
    pub fn mismatch(
        netlist: &Netlist,
        cycle: u64,
        inputs: &[Word],
        output: &Port,
        [expected, actual]: [Word; 2],
    ) -> Self {
        let (inputs, output) = (listed(netlist, inputs), output.name.clone());
        let (run, earlier) = (String::new(), None);
        Self::Mismatch(Box::new(Mismatch { cycle, run, earlier, inputs, output, expected, actual }))
    }

    /// Adds the inputs of the cycle before.
    pub fn after(mut self, netlist: &Netlist, inputs: &[Word]) -> Self {
        if let Self::Mismatch(mismatch) = &mut self {
            mismatch.earlier = (mismatch.cycle > 0).then(|| listed(netlist, inputs));
        }
        self
    }

    /// Names the run.
    pub fn during(mut self, run: String) -> Self {
        if let Self::Mismatch(mismatch) = &mut self {
            mismatch.run = run;
        }
        self
    }
}

fn listed(netlist: &Netlist, inputs: &[Word]) -> String {
    let pairs = netlist.inputs().zip(inputs).map(|(port, value)| format!("{}={value}", port.name));
    pairs.collect::<Vec<_>>().join(" ")
}

/// What a check covered, or the first fault that it found. It displays as a few lines of text.
#[derive(Clone, Debug)]
pub struct Report {
    circuit: String,
    outcome: Result<Findings, Failure>,
}

impl Report {
    pub(super) fn new(circuit: &str, outcome: Result<Findings, Failure>) -> Self {
        Self { circuit: circuit.escape_debug().to_string(), outcome }
    }

    /// Whether every output matched.
    pub fn passed(&self) -> bool {
        self.outcome.is_ok()
    }

    /// Whether it passed on every input, or through the whole period.
    pub fn is_exhaustive(&self) -> bool {
        self.outcome.as_ref().is_ok_and(|findings| findings.is_exhaustive)
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let circuit = &self.circuit;
        match &self.outcome {
            Ok(Findings { is_exhaustive, headline, details }) => {
                let extent = if *is_exhaustive { "exhaustive" } else { "sampled" };
                write!(f, "{circuit}: PASS, {extent}: {headline}")?;
                let layout =
                    textwrap::Options::new(LINE_WIDTH).initial_indent("  ").subsequent_indent("  ");
                details.iter().try_for_each(|it| write!(f, "\n{}", textwrap::fill(it, &layout)))
            }
            Err(Failure::Mismatch(mismatch)) => write!(f, "{circuit}: FAIL: {mismatch}"),
            Err(Failure::Crossing(fault)) => write!(f, "{circuit}: FAIL: {fault}"),
            Err(Failure::Unjoined(cycle)) => write!(
                f,
                "{circuit}: FAIL: at cycle {cycle} the flip-flops do not hold what they are meant \
                 to, so the slices of the period do not join."
            ),
        }
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { cycle, run, earlier, inputs, output, expected, actual } = self;
        writeln!(f, "mismatch in cycle {cycle} of {run}")?;
        earlier.iter().try_for_each(|earlier| writeln!(f, "  cycle before  {earlier}"))?;
        writeln!(f, "  inputs        {inputs}")?;
        write!(f, "  expected      {output}={expected}\n  actual        {output}={actual}")
    }
}
