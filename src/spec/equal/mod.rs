//! A circuit gives the outputs of a reference, wherever that gives no `x`.
//!
//! What neither a reset nor a power-up value decides is first taken to start the same in both. If
//! they then differ, it is `x` in the reference. Only a difference on those terms refutes, since
//! it shows however the reference powers up.

mod claim;
mod pair;
mod unknown;

use std::sync::Arc;

use super::start::{Attempt, Start, Test, settle};
use super::{Caveats, Finding, Method, Outcome, Verdict};
use crate::error::Result;
use crate::netlist::Netlist;
use claim::Open;
use pair::Pair;

pub(crate) const ANYTHING_EQUALS: &str =
    "the reference gives `x` for every input, so anything equals it";

pub(crate) fn judge_equality(
    subject: &Netlist,
    reference: &Netlist,
    mut caveats: Caveats,
    test: Test,
) -> Result<Outcome> {
    let pair = Pair::new(subject, reference)?;
    // A run in whole cycles is easier to read, so it is looked for first where it is a true one.
    let views = match (pair.has_falling_edges(), pair.misses_short_resets()) {
        (true, _) => vec![pair.by_edges()?],
        (false, true) => vec![pair.clone(), pair.by_edges()?],
        (false, false) => vec![pair.clone()],
    };
    let Attempt { claim, finding, warnings } =
        settle(&[&pair.reference, &pair.subject], |start| {
            let mut attempt = compare(&pair, &views[0], start, test)?;
            if let Some(finer) = views.get(1).filter(|_| attempt.is(Verdict::Proved)) {
                attempt = compare(&pair, finer, start, test)?;
            }
            Ok(attempt)
        })?;
    caveats.warnings.extend(warnings);
    if finding.verdict == Verdict::Proved
        && !claim.is_constrained()
        && reference.undefined_nets().next().is_some()
        && test(&Arc::new(claim.never(claim.works)))?.verdict == Verdict::Proved
    {
        caveats.warnings.push(ANYTHING_EQUALS.to_owned());
    }
    Ok(Outcome::new(Method::Proof, &claim, finding, caveats))
}

/// `view` is `pair`, perhaps with finer steps.
fn compare(pair: &Pair, view: &Pair, start: &Start, test: Test) -> Result<Attempt> {
    let open = Open::new(pair, start);
    let alike = Attempt::new(claim::claim(view, start, &open, false)?.0, test)?;
    let mut attempt = match &alike.finding.counterexample {
        Some(example) if !open.in_reference.is_empty() => {
            let (claim, is_all_known) = claim::claim(view, start, &open, true)?;
            let mut attempt = Attempt::new(claim, test)?;
            let (name, registers) = (pair.reference.name().escape_debug(), open.names(pair));
            if attempt.is(Verdict::Proved) {
                // An `x` may stand for what is really one value. Then it excuses nothing.
                if unknown::can_excuse(&view.reference, example)
                    && test(&Arc::new(attempt.claim.never(is_all_known)))?.verdict
                        == Verdict::Refuted
                {
                    attempt.warnings.push(format!(
                        "the two can differ while {name} shows what it powered up with in {registers}"
                    ));
                } else {
                    attempt.finding = Finding::undecided(format!(
                        "they differ only where {name} gives `x`, since nothing starts {registers}, \
                         and that could hide a fault: give it a reset or a power-up value"
                    ));
                }
            }
            attempt
        }
        _ => alike,
    };
    if attempt.is(Verdict::Refuted) && open.in_reference.is_empty() {
        attempt.warnings.extend(start.suspicion(&pair.subject, pair.subject.output_nets()));
    }
    Ok(attempt)
}
