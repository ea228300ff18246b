//! The entry point: limits, and the thread that a proof runs on.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use super::proof::{Finding, Limits, Proof, Stop};
use super::{converter, counter, crossing, equal};
use crate::cdc::{Harness, Order};
use crate::circuits::Circuit;
use crate::error::{Error, Result};
use crate::netlist::Netlist;
use crate::progress::Progress;

/// An operation on a diagram recurses once for each variable. Only the pages in use cost memory.
const STACK_BYTES: usize = 1 << 30;
const POLL: Duration = Duration::from_millis(100);

/// Proves circuits, within a time and a memory limit.
///
/// ```
/// use graysmith::circuits::{Circuit, Counter};
/// use graysmith::prove::{Prover, Verdict};
///
/// let counter = Circuit::from(Counter::new(64));
/// let proof = Prover::new().prove(&counter.build()?, &counter)?;
/// assert_eq!(proof.verdict(), Verdict::Proved);
/// # Ok::<(), graysmith::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Prover {
    timeout: Duration,
    megabytes: usize,
}

impl Default for Prover {
    fn default() -> Self {
        Self { timeout: Duration::from_secs(60), megabytes: 1000 }
    }
}

impl Prover {
    /// A prover that gives up after 60 s or 1000 MB.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the time after which a proof is undecided.
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout, ..self }
    }

    /// Sets roughly how much memory the decision diagrams may take.
    pub fn megabytes(self, megabytes: usize) -> Self {
        Self { megabytes, ..self }
    }

    /// Proves that `netlist` behaves as `circuit` should. It must have that circuit's ports.
    pub fn prove(&self, netlist: &Netlist, circuit: &Circuit) -> Result<Proof> {
        circuit.build()?.require_same_ports(netlist)?;
        let warnings = match circuit {
            Circuit::Counter(_) => counter::unregistered_outputs(netlist).into_iter().collect(),
            _ => Vec::new(),
        };
        if let Some(why) = crossing::is_out_of_reach(circuit) {
            let finding = Finding::Undecided(why);
            return Ok(Proof { name: netlist.name().to_owned(), finding, warnings });
        }
        let has_two_clocks = matches!(circuit, Circuit::Synchroniser(_) | Circuit::Fifo(_));
        let harness =
            has_two_clocks.then(|| Harness::new(netlist, circuit, Order::OneSlot)).transpose()?;
        let (subject, circuit) = (netlist.clone(), circuit.clone());
        let finding = self.within_limits(move |limits| match &circuit {
            Circuit::Encoder(_) => converter::prove_encoder(&subject, limits),
            Circuit::Decoder(decoder) => converter::prove_decoder(&subject, decoder.stages, limits),
            Circuit::Counter(options) => counter::prove(&subject, options, limits),
            Circuit::Synchroniser(_) | Circuit::Fifo(_) => {
                crossing::prove(&subject, &harness.expect("it has two clocks"), &circuit, limits)
            }
        })?;
        Ok(Proof { name: netlist.name().to_owned(), finding, warnings })
    }

    /// Proves that two combinational circuits, with ports of the same names, are equal.
    pub fn equal(&self, a: &Netlist, b: &Netlist) -> Result<Proof> {
        if let Some(netlist) = [a, b].into_iter().find(|netlist| netlist.is_sequential()) {
            let name = netlist.name();
            let problem =
                format!("{name} has flip-flops: only combinational circuits are compared");
            return Err(Error::invalid(problem));
        }
        a.require_same_ports(b)?;
        let (first, second) = (a.clone(), b.clone());
        let finding = self.within_limits(move |limits| equal::prove(&first, &second, limits))?;
        Ok(Proof { name: a.name().to_owned(), finding, warnings: Vec::new() })
    }

    /// One operation on a diagram cannot be interrupted. So the caller stops waiting at the
    /// deadline, and the thread ends by itself when that operation does.
    fn within_limits(
        &self,
        work: impl FnOnce(Limits) -> Result<Finding, Stop> + Send + 'static,
    ) -> Result<Finding> {
        let start = Instant::now();
        let timeout = self.timeout.min(Duration::from_secs(u32::MAX.into()));
        let limits = Limits { deadline: start + timeout, megabytes: self.megabytes };
        let (sender, receiver) = mpsc::channel();
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES);
        let worker = thread.spawn(move || _ = sender.send(work(limits)))?;
        let progress = Progress::new("Proving, until the timeout", timeout.as_millis() as u64);
        let result = loop {
            match receiver.recv_timeout(POLL.min(timeout.saturating_sub(start.elapsed()))) {
                Ok(result) => break result,
                Err(mpsc::RecvTimeoutError::Disconnected) => {
                    std::panic::resume_unwind(worker.join().expect_err("it sent no result"))
                }
                Err(_) if start.elapsed() >= timeout => break Err(Stop::Time),
                Err(_) => progress.advance(POLL.as_millis() as u64),
            }
        };
        Ok(result.unwrap_or_else(|stop| {
            Finding::Undecided(match stop {
                Stop::Time => format!("no verdict within the timeout of {timeout:?}"),
                Stop::Memory => {
                    format!("no verdict within the memory limit of {} MB", self.megabytes)
                }
            })
        }))
    }
}
