//! What to check, and how much work that may take.

use num_bigint::BigUint;

use super::report::{Failure, Findings, Report};
use super::script::{self, Script};
use super::{converter, counter, crossing};
use crate::circuits::Circuit;
use crate::error::{Error, Result};
use crate::netlist::Netlist;
use crate::sim::Simulator;
use crate::word::brief;

// Work is counted in gates evaluated on one vector of lanes, so that a report is the same on every
// machine. A core with AVX-512 does about 2^32 a second.
const DEFAULT_WORK: u64 = 1 << 32;
const MOST_WORK: u64 = 1 << 45;
const WIDEST_DEFAULT: u64 = 32;

/// How to check a netlist. It is exhaustive where that takes seconds, and else it samples.
#[derive(Clone, Debug)]
pub struct Check {
    pub(super) full: bool,
    pub(super) transfers: Option<u64>,
    pub(super) seed: u64,
    pub(super) threads: usize,
}

impl Default for Check {
    fn default() -> Self {
        Self::new()
    }
}

impl Check {
    /// A check with the seed 1, on every core.
    pub fn new() -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self { full: false, transfers: None, seed: 1, threads }
    }

    /// Insists on every input, or on the whole period.
    pub fn full(self, full: bool) -> Self {
        Self { full, ..self }
    }

    /// Sets the seed of the random inputs.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets how many words or counts go through a two-clock block.
    pub fn transfers(self, transfers: u64) -> Self {
        Self { transfers: Some(transfers), ..self }
    }

    /// Sets the number of threads, which makes no difference to the report.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Compares `netlist` with the behaviour that `circuit` describes.
    ///
    /// # Errors
    /// If `circuit` is not valid, if `netlist` does not have its ports, or if a
    /// [`full`](Self::full) check would take many hours or more.
    pub fn run(&self, netlist: &Netlist, circuit: &Circuit) -> Result<Report> {
        let pattern = circuit.build()?;
        pattern.require_same_ports(netlist)?;
        if let Circuit::Synchroniser(_) | Circuit::Fifo(_) = circuit {
            return Ok(Report::new(netlist.name(), crossing::check(self, netlist, circuit)?));
        }
        // Only a memory could make the state too large to compile.
        crate::sim::run::Engine::Portable.backend(netlist, 0)?;
        let findings = match circuit {
            Circuit::Encoder(encoder) => converter::encoder(self, netlist, encoder.width)?,
            Circuit::Decoder(decoder) => converter::decoder(self, netlist, decoder)?,
            Circuit::Counter(options) => {
                let meanings = (*netlist == pattern).then(|| options.build_with_meanings());
                counter::check(self, netlist, options, meanings.transpose()?.map(|it| it.1))?
            }
            _ => unreachable!("two clocks were dealt with"),
        };
        // The lanes have a generator of their own. This ties them to the one that makes `codes`.
        let replayed = |findings: Findings| {
            replay(netlist, &script::for_circuit(circuit, netlist)).map(|()| findings)
        };
        Ok(Report::new(netlist.name(), findings.and_then(replayed)))
    }

    /// Whether to go through all `count` cases, at `work` gates for every `lanes` of them.
    pub(super) fn affords(
        &self,
        count: &BigUint,
        cases: &str,
        lanes: usize,
        work: usize,
    ) -> Result<bool> {
        let total = count * work / lanes;
        if self.full && total > MOST_WORK.into() {
            return Err(Error::invalid(format!(
                "--full would simulate {} {cases}, which takes too long: drop it to sample, or \
                 use `graysmith prove`",
                brief(count)
            )));
        }
        Ok(self.full || (total <= DEFAULT_WORK.into() && (count - 1u8).bits() <= WIDEST_DEFAULT))
    }
}

/// Plays a script on the reference evaluator.
fn replay(netlist: &Netlist, script: &Script) -> Result<(), Failure> {
    let mut sim = Simulator::new(netlist);
    for (cycle, row) in (0..).zip(&script.rows) {
        netlist.inputs().zip(&row.inputs).for_each(|(port, value)| sim.set_port(port, value));
        for ((port, actual), expected) in netlist.outputs().zip(sim.outputs()).zip(&row.expected) {
            if let Some(expected) = expected.as_ref().filter(|it| it.value != actual) {
                let outputs = [expected.value.clone(), actual];
                let failure = Failure::mismatch(netlist, cycle, &row.inputs, port, outputs);
                return Err(failure.during("the testbench's script".to_owned()));
            }
        }
        sim.step();
    }
    Ok(())
}
