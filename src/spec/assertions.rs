//! A design keeps its own assertions, under its own assumptions.

use std::sync::Arc;

use super::claim::{Claim, MOST_STATE_BITS, Shape};
use super::model::Model;
use super::start::{Attempt, Start, Test, evident_resets, settle};
use super::warnings::partly_asynchronous;
use super::{Arithmetic, Caveats, Method, Outcome, Verdict, general_warnings};
use crate::error::{Error, Result, within_limit};
use crate::netlist::{Net, Netlist, PropertyKind};
use crate::text::{counted, quoted};

/// The net of each assertion, which is high while it holds.
pub(crate) fn assertions_of(netlist: &Netlist) -> Vec<Net> {
    let assertions = netlist.properties().iter().filter(|it| it.kind == PropertyKind::Assert);
    assertions.map(|it| it.holds).collect()
}

pub(crate) fn judge_assertions(
    netlist: &Netlist,
    mut caveats: Caveats,
    test: Test,
) -> Result<Outcome> {
    let assertions = assertions_of(netlist);
    if assertions.is_empty() {
        return Err(Error::invalid(format!("{} has no assertion", quoted(netlist.name()))));
    }
    let what = "for a proof of assertions, the number of stored bits";
    within_limit(what, netlist.state_bits(), MOST_STATE_BITS)?;
    let subject = Arc::new(netlist.clone());
    let Attempt { claim, finding, warnings } = settle(&[netlist], |start| {
        let mut attempt = Attempt::new(claim(&subject, start)?, test)?;
        if attempt.is(Verdict::Refuted) {
            attempt.warnings.extend(start.suspicion(netlist, assertions.clone()));
        }
        Ok(attempt)
    })?;
    let resets = Start { resets: evident_resets(netlist), edges: 1 }.controls(netlist);
    caveats.warnings.extend(
        resets.into_iter().filter_map(|it| partly_asynchronous(netlist, it, assertions.clone())),
    );
    caveats.warnings.extend(general_warnings(netlist).into_iter().chain(warnings));
    Ok(Outcome::new(Method::Proof, &claim, finding, caveats))
}

fn claim(subject: &Arc<Netlist>, start: &Start) -> Result<Claim> {
    let mut model = Model::new(subject, true);
    let what = match assertions_of(subject).len() {
        1 => "its assertion holds".to_owned(),
        count => format!("its {} hold", counted(count, "assertion")),
    };
    if !subject.is_sequential() {
        let always = model.b.constant(true);
        return model.finish(
            format!("For all inputs, {what}."),
            Shape::Combinational,
            always,
            always,
        );
    }
    let pulses = model.pulses.clone();
    let phases = start.hold(&mut model, &pulses, start.edges > 1);
    model.state_order_of_clocks();
    if pulses.len() == 1 {
        let has_async = subject.has_async_resets();
        let more = if has_async { " So no reset begins and ends between two edges." } else { "" };
        model.state(format!("Its inputs change once in a cycle.{more}"));
    }
    let pulses = model.b.any(&pulses);
    let works = model.b.and(phases.runs, pulses);
    let statement = format!("{}, under any inputs, {what} for ever.", start.origin());
    // A long reset excuses unknown first values, and not whatever else fails while it lasts.
    let is_judged = match phases.has_lasted.get(start.edges_that_flush(subject) - 1) {
        Some(&is_flushed) => model.b.or(is_flushed, phases.is_after_first_reset),
        None => phases.is_after_first_reset,
    };
    model.finish(statement, Shape::Other, is_judged, works)
}
