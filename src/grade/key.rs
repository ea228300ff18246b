//! What the submissions are held to.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::failure::{sentence, unlike};
use super::mark::{Grade, Mark, one_line};
use super::pairing::Ports;
use super::pins::Group;
use super::role;
use super::sequence::fitted;
use super::vectors::VectorKey;
use crate::circuits::{Circuit, Sequence};
use crate::error::{Error, Result};
use crate::import::{Source, to_json};
use crate::literal::Radix;
use crate::netlist::{Maybe, Netlist, TernaryLanes};
use crate::prove::Prover;
use crate::spec::roles::{Binding, Kind};
use crate::spec::{ANYTHING_EQUALS, Caveats, Outcome, Verdict};

/// Room for a large proof takes longer to set up than a small proof takes, so a small one comes first.
const FIRST_MEGABYTES: usize = 20;
const FIRST_TIME: Duration = Duration::from_secs(2);
/// A fault is known by then, so the search for the least must not use up the time.
const TIME_TO_SHORTEN: Duration = Duration::from_secs(6);
/// No option of a built-in is refused at this width for being too large.
const ROOMY_WIDTH: usize = 64;

const LARGEST_SIEVED: usize = 2000;

pub(super) type Sieve = Box<dyn Fn(&Netlist) -> bool>;

/// A built-in at any width.
pub(crate) type Family<'a> = Box<dyn Fn(usize) -> Result<Circuit> + 'a>;

pub(crate) enum Key<'a> {
    Role(Binding, Family<'a>),
    Reference(Netlist),
    /// A reference with one clock or none, which is as wide as each submission.
    BuiltIn(Kind, Family<'a>),
    /// Its reset and its enable are those of each submission, unless the reset is said to be stated.
    Sequence(Sequence, bool),
    Vectors(VectorKey),
}

/// What the proofs about one submission may take.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    pub deadline: Instant,
    pub megabytes: usize,
}

impl Budget {
    /// It leaves time for an answer.
    fn prover(self) -> Prover {
        let left = self.deadline.saturating_duration_since(Instant::now());
        Prover::new().threads(1).timeout(left.mul_f32(0.7)).megabytes(self.megabytes * 4 / 5)
    }

    /// Only the first, small part of it.
    pub(super) fn first_part(self) -> Self {
        Self { megabytes: self.megabytes.min(FIRST_MEGABYTES), ..self.at_most(FIRST_TIME) }
    }

    fn at_most(self, time: Duration) -> Self {
        Self { deadline: self.deadline.min(Instant::now() + time), ..self }
    }

    fn decide(self, prove: impl Fn(Prover) -> Result<Outcome>) -> Result<Outcome> {
        match prove(self.first_part().prover())? {
            outcome if outcome.verdict() == Verdict::Undecided => prove(self.prover()),
            outcome => Ok(outcome),
        }
    }
}

impl<'a> Key<'a> {
    /// The reference `circuit_of` gives, at each submission's width if that can be told.
    pub fn built_in(circuit_of: Family<'a>, usual_width: usize) -> Result<Self> {
        let kind = match circuit_of(usual_width)? {
            Circuit::Encoder(_) => Kind::Bin2gray,
            Circuit::Decoder(_) => Kind::Gray2bin,
            Circuit::Counter(_) => Kind::Counter,
            other => return Ok(Self::Reference(other.build()?)),
        };
        Ok(Self::BuiltIn(kind, circuit_of))
    }

    pub fn vectors(source: Source, radix: Option<Radix>) -> Result<Self> {
        VectorKey::new(source, radix).map(Self::Vectors)
    }

    /// Refuses a key by which nothing could be marked.
    pub fn check(&self, budget: Budget) -> Result<()> {
        match self {
            Self::Role(binding, circuit_of) => {
                circuit_of(binding.stated.width.unwrap_or(ROOMY_WIDTH))?.build().map(drop)
            }
            Self::BuiltIn(_, circuit_of) => circuit_of(ROOMY_WIDTH)?.build().map(drop),
            Self::Reference(reference) => {
                let (copy, prover) = (reference.undefined_as_zero(), budget.first_part().prover());
                let outcome =
                    prover.compare(&copy.without_properties(), reference, Caveats::default())?;
                match outcome.caveats.warnings.iter().any(|it| it == ANYTHING_EQUALS) {
                    true => Err(Error::invalid(ANYTHING_EQUALS)),
                    false => Ok(()),
                }
            }
            Self::Sequence(sequence, _) => sequence.specification().map(drop),
            Self::Vectors(_) => Ok(()),
        }
    }

    /// What was read from a file, so that it need be read only once: netlist JSON, or the vectors.
    pub fn text(&self) -> String {
        match self {
            Self::Reference(reference) => to_json(reference),
            Self::Vectors(vectors) => vectors.source.text.clone(),
            _ => String::new(),
        }
    }

    /// The width that `netlist` is held to, if the key leaves that open.
    pub(super) fn chosen_width(&self, netlist: &Netlist, groups: &[Group]) -> Option<usize> {
        match self {
            Self::Role(binding, _)
                if binding.stated.width.is_some() || self.finds_ports_itself() =>
            {
                None
            }
            Self::Role(Binding { kind, .. }, _) | Self::BuiltIn(kind, _) => {
                Some(role::likely_width(netlist, groups, *kind))
            }
            _ => None,
        }
    }

    /// Whether a role's binding is given the submission as it is.
    pub(super) fn finds_ports_itself(&self) -> bool {
        matches!(self, Self::Role(it, _)
            if matches!(it.kind, Kind::Fifo | Kind::Sync) || !it.map.is_empty() || !it.tie.is_empty())
    }

    pub(super) fn ports(&self, netlist: &Netlist, groups: &[Group]) -> Result<Ports, Box<Mark>> {
        let width = self.chosen_width(netlist, groups).unwrap_or_default();
        let wanted = match self {
            Self::Role(Binding { kind, stated, .. }, circuit_of) => {
                let width = stated.width.unwrap_or(width);
                let circuit = circuit_of(width).map_err(Mark::from)?;
                let counter = if let Circuit::Counter(it) = &circuit { Some(it) } else { None };
                return role::ports(netlist, groups, *kind, width, counter, stated.has_reset_kind);
            }
            Self::Vectors(vectors) => return vectors.ports(netlist, groups.to_vec()),
            Self::Reference(reference) => reference.clone(),
            Self::Sequence(sequence, has_reset) => {
                fitted(sequence, *has_reset, netlist, groups).map_err(Mark::from)?
            }
            Self::BuiltIn(_, circuit_of) => {
                circuit_of(width).and_then(|it| it.build()).map_err(Mark::from)?
            }
        };
        Ok(Ports { wanted, offered: groups.to_vec(), kept: Vec::new() })
    }

    /// For a combinational submission, a quick test that every right netlist with the ports of `wanted`
    /// passes.
    pub(super) fn sieve(&self, wanted: &Netlist, given: &Netlist) -> Option<Sieve> {
        let reference = match self {
            _ if given.is_sequential() || given.net_count() > LARGEST_SIEVED => return None,
            // Playing them is quick enough.
            Self::Vectors(_) => return Some(Box::new(|_| true)),
            Self::Role(_, circuit_of) => {
                circuit_of(wanted.output_nets().count()).ok()?.build().ok()?
            }
            _ => wanted.clone(),
        };
        let outputs = |netlist: &Netlist| {
            let mut rng = fastrand::Rng::with_seed(1);
            let inputs = Vec::from_iter(netlist.input_nets().map(|_| Maybe::known(rng.u64(..))));
            let nets = netlist.settle(&mut TernaryLanes, &inputs, &[]);
            let lanes = netlist.output_nets().flat_map(|net| (0..64).map(move |lane| (net, lane)));
            Vec::from_iter(lanes.map(|(net, lane)| nets[net.index()].lane(lane)))
        };
        let expected = (!reference.is_sequential()).then(|| outputs(&reference))?;
        Some(Box::new(move |netlist| {
            expected
                .iter()
                .zip(outputs(netlist))
                .all(|(expected, found)| expected.is_none() || *expected == found)
        }))
    }

    /// The verdict on `netlist`, which has the ports of `wanted`. Only if `explains` is a failure
    /// made the least.
    pub(super) fn test(
        &self,
        netlist: &Netlist,
        wanted: &Netlist,
        budget: Budget,
        explains: bool,
    ) -> Result<Mark> {
        let (outcome, praise, hidden) = match self {
            Self::Vectors(vectors) => return vectors.test(netlist),
            Self::Role(binding, circuit_of) => {
                let (subject, _) = binding.bind(netlist, circuit_of)?;
                let mut outcome = budget.decide(|prover| match prover.judge(&subject)? {
                    open if open.verdict() == Verdict::Undecided
                        && subject.circuit.link().is_none() =>
                    {
                        Ok(budget.first_part().prover().refute_by_search(&subject)?.unwrap_or(open))
                    }
                    outcome => Ok(outcome),
                })?;
                // The last claim that was tried may hold the reset for long, which is no part of the fault.
                if outcome.verdict() == Verdict::Refuted
                    && explains
                    && subject.circuit.link().is_none()
                {
                    outcome.claim = Some(Arc::new(subject.claim_from_power_up()?));
                    outcome.finding.counterexample.iter_mut().for_each(|it| it.is_least = false);
                }
                let praise = praise(&subject.circuit, &subject.netlist, &outcome);
                (outcome, praise, subject.has_added_enable.then_some("en"))
            }
            _ => {
                let outcome =
                    budget.decide(|it| it.compare(netlist, wanted, Caveats::default()))?;
                let praise = match netlist.is_sequential() {
                    true => "It equals the reference in every cycle, under any inputs.",
                    false => "It equals the reference for every input.",
                };
                (outcome, praise.to_owned(), None)
            }
        };
        let mark = match outcome.verdict() {
            Verdict::Proved => Grade::Right.saying(praise),
            Verdict::Undecided => {
                let cause = one_line(outcome.finding.headline.trim_start_matches([':', ' ']));
                // The prover's own limits are what happened to be left of the budget.
                let is_limit = cause.starts_with("no verdict within");
                let cause =
                    if is_limit { "the proof reaches the time or memory limit" } else { &cause };
                Grade::Undecided.saying(format!("It has no verdict: {cause}."))
            }
            Verdict::Refuted if !explains => Grade::Wrong.saying(""),
            Verdict::Refuted => {
                let least = |budget: Budget| budget.prover().least_counterexample(&outcome);
                let example = least(budget.first_part())
                    .filter(|it| it.is_least)
                    .or_else(|| least(budget.at_most(TIME_TO_SHORTEN)));
                let example = example.expect("a refutation has a counterexample");
                Mark {
                    counterexample: Some(example.to_json()),
                    ..Grade::Wrong
                        .saying(sentence(&example, hidden))
                        .adding(unlike(netlist, wanted))
                }
            }
        };
        Ok(Mark { warnings: outcome.caveats.warnings, ..mark })
    }
}

/// What has been proved of `netlist`, which has the ports of `circuit`.
fn praise(circuit: &Circuit, netlist: &Netlist, outcome: &Outcome) -> String {
    let width = netlist.outputs().next().map_or(0, |it| it.width());
    let delay = if netlist.is_sequential() { ", through its registers" } else { "" };
    match circuit {
        Circuit::Encoder(_) => {
            format!("It turns every {width}-bit binary word into Gray code{delay}.")
        }
        Circuit::Decoder(_) => format!("It turns every {width}-bit Gray word into binary{delay}."),
        Circuit::Counter(it) => {
            let start = if it.reset_port().is_some() { "reset" } else { "power-up" };
            format!(
                "It counts in {width}-bit Gray code from {start}, for ever and under any inputs."
            )
        }
        _ => outcome.statement.clone(),
    }
}
