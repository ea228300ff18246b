//! A counterexample as one sentence.

use crate::netlist::Netlist;
use crate::spec::{Counterexample, Cycle, assignments};
use crate::text::counted;

/// A longer run is told by its two ends. The JSON has it all.
const TOLD_AT_EACH_END: usize = 6;

/// The inputs of each step, with repeats gathered. It is empty if there are no inputs.
pub(super) fn run_of(steps: &[String], unit: &str) -> String {
    if steps.iter().all(String::is_empty) {
        return String::new();
    }
    let stretch = |same: &[String]| match same.len() {
        1 => same[0].clone(),
        count => format!("{} for {}", same[0], counted(count, unit)),
    };
    let mut stretches: Vec<String> = steps.chunk_by(|a, b| a == b).map(stretch).collect();
    if stretches.len() > 2 * TOLD_AT_EACH_END + 1 {
        stretches.splice(TOLD_AT_EACH_END..stretches.len() - TOLD_AT_EACH_END, ["...".to_owned()]);
    }
    stretches.join(", then ")
}

/// `hidden` is an input that the submission does not have.
pub(super) fn sentence(example: &Counterexample, hidden: Option<&str>) -> String {
    let Counterexample { fault, cycles, start, .. } = example;
    let step = |cycle: &Cycle| {
        let pulses = cycle.pulses.iter().filter(|it| it.1 && cycle.pulses.len() > 1);
        let mut inputs = cycle.inputs.clone();
        inputs.retain(|it| Some(&*it.0) != hidden);
        pulses.map(|it| format!("{}=C ", it.0.escape_debug())).collect::<String>()
            + &assignments(&inputs)
    };
    let run = run_of(&cycles.iter().map(step).collect::<Vec<_>>(), "cycle");
    let Some(last) = cycles.last() else { return format!("A clock crossing is unsound: {fault}.") };
    let with = if run.is_empty() { String::new() } else { format!(" with {run}") };
    if last.pulses.is_empty() {
        let caveat = if example.is_least { "" } else { ", and a smaller input may fail too" };
        return format!(
            "With {}, {fault}{caveat}.",
            if run.is_empty() { "no inputs" } else { &run }
        );
    }
    let origin = match (&example.counts_before, example.needs_its_start) {
        (Some(counts), _) => format!("After {counts} counts from the start, and then{with}"),
        (None, true) => format!("If it powers up as {}, and runs{with}", assignments(start)),
        (None, false) => format!("From power-up{with}"),
    };
    let caveat = if example.is_least { "" } else { ", and a shorter run may fail too" };
    format!("{origin}, in cycle {} {fault}{caveat}.", cycles.len() - 1)
}

/// A clause on how all the flip-flops of `netlist` differ from those of `reference`, or nothing.
pub(super) fn unlike(netlist: &Netlist, reference: &Netlist) -> &'static str {
    let edges = |it: &Netlist| Vec::from_iter(it.flip_flops().map(|(_, cell)| cell.edge));
    let (own, wanted) = (edges(netlist), edges(reference));
    match (netlist.has_async_resets(), reference.has_async_resets()) {
        _ if own.is_empty() || wanted.is_empty() => "",
        _ if own.iter().all(|edge| !wanted.contains(edge)) => {
            "; it uses the other edge of the clock"
        }
        (true, false) => "; it has an asynchronous reset, and the reference has none",
        (false, true) => "; the reference has an asynchronous reset, and it has none",
        _ => "",
    }
}
