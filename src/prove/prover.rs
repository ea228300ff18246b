//! The entry point: limits, and the thread that a proof runs on.

use std::sync::{Arc, mpsc};
use std::time::{Duration, Instant};

use super::proof::{Limits, Proof, Stop};
use super::refutation::refute;
use super::{combinational, converter, counter, crossing, safety};
use crate::check::{Check, hunt};
use crate::circuits::Circuit;
use crate::error::Result;
use crate::netlist::Netlist;
use crate::progress::Progress;
use crate::spec::{
    self, Caveats, Claim, Counterexample, Finding, Method, Outcome, Shape, Subject, Verdict,
};

/// An operation on a diagram recurses once for each variable. Only the pages in use cost memory.
const STACK_BYTES_PER_VARIABLE: usize = 1 << 10;
const STACK_BYTES: std::ops::RangeInclusive<usize> = 16 << 20..=1 << 30;
const POLL: Duration = Duration::from_millis(100);
/// The time to look for the shortest trace, when the claim is already refuted.
const TIME_FOR_AN_ILLUSTRATION: Duration = Duration::from_secs(2);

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
    threads: usize,
}

impl Default for Prover {
    fn default() -> Self {
        let threads = std::thread::available_parallelism().map_or(1, usize::from);
        Self { timeout: Duration::from_secs(60), megabytes: 1000, threads }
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

    /// Sets roughly how much memory a proof may take.
    pub fn megabytes(self, megabytes: usize) -> Self {
        Self { megabytes, ..self }
    }

    /// Sets the number of threads.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Proves that `netlist` behaves as `circuit` should. It must have that circuit's ports.
    pub fn prove(&self, netlist: &Netlist, circuit: &Circuit) -> Result<Proof> {
        self.judge(&Subject::new(netlist.clone(), circuit.clone())?).map(Proof)
    }

    /// Proves that two circuits, with ports of the same names, give the same outputs: from reset,
    /// if they have state. `b` is the reference: where it gives `x`, `a` may give anything.
    pub fn equal(&self, a: &Netlist, b: &Netlist) -> Result<Proof> {
        self.compare(a, b, Caveats::default()).map(Proof)
    }

    /// Proves the `assert` statements of a design that was read from a file, under its `assume`
    /// statements. It is an error if it has none.
    pub fn assertions(&self, netlist: &Netlist) -> Result<Proof> {
        self.judge_assertions(netlist, Caveats::default()).map(Proof)
    }

    pub(crate) fn judge(&self, subject: &Subject) -> Result<Outcome> {
        let limits = self.limits();
        let scout = |claim: &Claim| {
            let Shape::Crossing(monitor) = &claim.shape else { return None };
            let tape = hunt(&Check::new().threads(self.threads), claim, monitor)?;
            Some(refute(claim, &tape.start, &tape.steps))
                .filter(|it| it.verdict == Verdict::Refuted)
        };
        // A built-in's proof takes less time than the simulation would.
        let scout = (!subject.is_built_in).then_some::<spec::Scout>(&scout);
        subject.judge(Method::Proof, scout, |claim, is_settled| match is_settled {
            true => Ok(self.within(limits.at_most(TIME_FOR_AN_ILLUSTRATION), claim, shortest_run)),
            false => self.decide(claim, limits),
        })
    }

    /// [`judge`](Self::judge), by the general search in place of the methods for its role. Those
    /// can be slow to find a plain fault in a circuit that is nothing like what it should be. It
    /// gives only a refutation.
    pub(crate) fn refute_by_search(&self, subject: &Subject) -> Result<Option<Outcome>> {
        let limits = self.limits();
        let search = |claim: &Arc<Claim>, _| Ok(self.within(limits, claim, safety::least_fault));
        let outcome = subject.judge(Method::Proof, None, search)?;
        Ok(Some(outcome).filter(|it| it.verdict() == Verdict::Refuted))
    }

    pub(crate) fn compare(&self, a: &Netlist, b: &Netlist, caveats: Caveats) -> Result<Outcome> {
        let limits = self.limits();
        spec::judge_equality(a, b, caveats, &|claim| self.decide(claim, limits))
    }

    pub(crate) fn judge_assertions(&self, netlist: &Netlist, caveats: Caveats) -> Result<Outcome> {
        let limits = self.limits();
        spec::judge_assertions(netlist, caveats, &|claim| self.decide(claim, limits))
    }

    /// The counterexample of `outcome`, made the shortest run or the smallest input if the limits
    /// allow. The methods that suit a role find some fault, and need not find the least.
    pub(crate) fn least_counterexample(&self, outcome: &Outcome) -> Option<Counterexample> {
        let found = outcome.finding.counterexample.as_ref()?;
        let claim = outcome.claim.as_ref().filter(|it| !matches!(it.shape, Shape::Crossing(_)));
        let search = |claim| self.within(self.limits(), claim, safety::least_fault).counterexample;
        let least = claim.filter(|_| !found.is_least).and_then(search);
        least.filter(|it| it.is_least).or_else(|| Some(found.clone()))
    }

    /// The limits of a proof that starts now.
    pub(super) fn limits(&self) -> Limits {
        let timeout = self.timeout.min(Duration::from_secs(u32::MAX.into()));
        Limits {
            deadline: Instant::now() + timeout,
            megabytes: self.megabytes,
            threads: self.threads,
            stack_bytes: *STACK_BYTES.start(),
        }
    }

    /// A proof under assumptions counts only if they leave the subject something to do.
    pub(super) fn decide(&self, claim: &Arc<Claim>, limits: Limits) -> Result<Finding> {
        let finding = self.within(limits, claim, search_for_shape);
        if finding.verdict != Verdict::Proved || !claim.is_constrained() {
            return Ok(finding);
        }
        let occasions = claim.occasions.iter().map(|it| (it.happens, Some(it)));
        for (net, occasion) in [(claim.works, None)].into_iter().chain(occasions) {
            let never = self.within(limits, &Arc::new(claim.never(net)), search_for_shape);
            match (never.verdict, occasion) {
                (Verdict::Refuted, _) => {}
                (Verdict::Undecided, _) => return Ok(never),
                (Verdict::Proved, None) => return Err(claim.contradiction("run")),
                (Verdict::Proved, Some(it)) => return Ok(Finding::undecided(it.missed())),
            }
        }
        Ok(finding)
    }

    /// One operation on a diagram cannot be interrupted. So the caller stops waiting at the
    /// deadline, and the thread ends by itself when that operation does.
    fn within(
        &self,
        limits: Limits,
        claim: &Arc<Claim>,
        work: fn(&Claim, Limits) -> Result<Finding, Stop>,
    ) -> Finding {
        let variables = claim.model.state_bits().saturating_add(claim.model.input_nets().count());
        let stack_bytes = variables
            .saturating_mul(2 * STACK_BYTES_PER_VARIABLE)
            .clamp(*STACK_BYTES.start(), *STACK_BYTES.end());
        let ((sender, receiver), claim) = (mpsc::channel(), claim.clone());
        let worker = std::thread::Builder::new()
            .stack_size(stack_bytes)
            .spawn(move || _ = sender.send(work(&claim, Limits { stack_bytes, ..limits })));
        let left = || limits.deadline.saturating_duration_since(Instant::now());
        let progress = Progress::new("Proving, until the timeout", left().as_millis() as u64);
        let result = worker.map_err(|_| Stop::AddressSpace).and_then(|worker| {
            loop {
                match receiver.recv_timeout(POLL.min(left())) {
                    Ok(result) => break result,
                    Err(mpsc::RecvTimeoutError::Disconnected) => {
                        std::panic::resume_unwind(worker.join().expect_err("it sent no result"))
                    }
                    Err(_) if left().is_zero() => break Err(Stop::Time),
                    Err(_) => progress.advance(POLL.as_millis() as u64),
                }
            }
        });
        result.unwrap_or_else(|stop| {
            Finding::undecided(match stop {
                Stop::Time => format!("no verdict within the timeout of {:?}", self.timeout),
                Stop::Memory => {
                    format!("no verdict within the memory limit of {} MB", self.megabytes)
                }
                Stop::AddressSpace => "the system has no room for the decision diagrams".to_owned(),
            })
        })
    }
}

fn shortest_run(claim: &Claim, limits: Limits) -> Result<Finding, Stop> {
    match &claim.shape {
        Shape::Crossing(monitor) => crossing::search(claim, monitor, limits),
        _ => search_for_shape(claim, limits),
    }
}

fn search_for_shape(claim: &Claim, limits: Limits) -> Result<Finding, Stop> {
    match &claim.shape {
        Shape::Converter { latency } => converter::prove(claim, *latency, limits),
        Shape::Combinational => combinational::prove(claim, limits),
        Shape::Counter(monitor) => counter::prove(claim, monitor, limits),
        Shape::Crossing(monitor) => crossing::prove(claim, monitor, limits),
        Shape::Other | Shape::Possibility => safety::prove(claim, limits),
    }
}
