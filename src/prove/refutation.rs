//! A counterexample as a report and as a waveform.

use std::path::Path;

use super::system::Run;
use crate::error::Result;
use crate::netlist::{Cell, Netlist};
use crate::sim::trace::Waveform;
use crate::spec::{
    Claim, Counterexample, Cycle, Finding, Replay, assignments, describe_state, paragraph,
};
use crate::word::Word;

/// A long run is printed with this many cycles at each end. The VCD has them all.
const SHOWN_AT_EACH_END: usize = 8;

/// The verdict on `steps` of the model's inputs from the power-up `state`, which should end in a fault.
pub(super) fn refute(claim: &Claim, state: &[bool], steps: &[Vec<bool>]) -> Finding {
    Replay::new(claim, state, steps).map_or_else(Finding::unconfirmed, |replay| {
        from_power_up(claim, state, replay.counterexample, Vec::new())
    })
}

/// The verdict on a run of the claim's [`System`](super::system::System). It starts where a
/// simulation does, if it fails from there too.
pub(super) fn refute_by(claim: &Claim, run: Run) -> Finding {
    let mut usual = run.start.clone();
    let open = usual.iter_mut().zip(claim.model.power_up_state()).zip(simulated_start(claim));
    open.for_each(|((bit, power_up), simulated)| *bit = power_up.unwrap_or(simulated));
    let replay = |start| Some((start, Replay::new(claim, start, &run.steps)?));
    let Some((start, replay)) = replay(&usual).or_else(|| replay(&run.start)) else {
        return Finding::unconfirmed();
    };
    let caveat = "The search for the shortest run did not end, so there may be a shorter one.";
    let context = (!run.is_shortest).then(|| caveat.to_owned());
    let example = Counterexample { is_least: run.is_shortest, ..replay.counterexample };
    from_power_up(claim, start, example, Vec::from_iter(context))
}

/// The report, with the state at power-up if that is not where a simulation starts.
pub(super) fn from_power_up(
    claim: &Claim,
    state: &[bool],
    mut example: Counterexample,
    mut context: Vec<String>,
) -> Finding {
    example.start = describe_state(claim, state);
    example.needs_its_start = example.start != describe_state(claim, &simulated_start(claim));
    if example.needs_its_start {
        context.push(paragraph(&format!("It powers up as: {}", assignments(&example.start))));
    }
    report(claim, example, context)
}

/// The model's flip-flops, with the subject's where `sim` starts them.
fn simulated_start(claim: &Claim) -> Vec<bool> {
    let own = claim
        .model
        .flip_flops()
        .map(|(net, _)| net)
        .take_while(|net| net.index() < claim.subject.net_count());
    own.map(|net| matches!(claim.subject.cell(net), Cell::FlipFlop(it) if it.start_value()))
        .collect()
}

/// `context` are lines on where the run starts.
pub(super) fn report(claim: &Claim, example: Counterexample, context: Vec<String>) -> Finding {
    let place = match claim.subject.is_sequential() {
        true => format!("In cycle {}", example.cycles.len() - 1),
        false => "With the inputs below".to_owned(),
    };
    let fault = format!("{place}, {}.", example.fault);
    // A line with words in it stays whole, so that they stand together.
    let mut lines = vec![match example.is_overdue {
        true => paragraph(&fault),
        false => fault,
    }];
    lines.extend(context);
    lines.push("Replayed in the simulator:".to_owned());
    let table = table(&example.cycles);
    let width = |column| table.iter().filter_map(|row| row.get(column)).map(String::len).max();
    let widths: Vec<usize> = (0..table[0].len()).filter_map(width).collect();
    let line = |row: &Vec<String>| {
        row.iter().zip(&widths).map(|(cell, width)| format!("  {cell:>width$}")).collect()
    };
    lines.extend(table.iter().map(line));
    Finding::fails(String::new(), lines, example)
}

fn table(cycles: &[Cycle]) -> Vec<Vec<String>> {
    let has_clocks = cycles[0].pulses.len() > 1;
    let columns = |cycle: &Cycle| -> Vec<(String, String)> {
        let pulses = cycle.pulses.iter().filter(|_| has_clocks);
        let pulses = pulses
            .map(|(name, pulses)| (name.clone(), if *pulses { "rises" } else { "-" }.to_owned()));
        let values = cycle
            .inputs
            .iter()
            .chain(&cycle.outputs)
            .map(|(name, word)| (name.clone(), word.to_string()));
        std::iter::once(("cycle".to_owned(), cycle.number.to_string()))
            .chain(pulses)
            .chain(values)
            .collect()
    };
    let row = |cycle: &Cycle| columns(cycle).into_iter().map(|it| it.1).collect();
    let mut rows =
        vec![columns(&cycles[0]).iter().map(|it| it.0.escape_debug().to_string()).collect()];
    if cycles.len() > 4 * SHOWN_AT_EACH_END {
        rows.extend(cycles[..SHOWN_AT_EACH_END].iter().map(row));
        rows.push(vec!["...".to_owned()]);
        rows.extend(cycles[cycles.len() - SHOWN_AT_EACH_END..].iter().map(row));
    } else {
        rows.extend(cycles.iter().map(row));
    }
    rows
}

/// Saves the run as a waveform of the ports of `netlist`, its subject.
pub(crate) fn save_counterexample(
    example: &Counterexample,
    netlist: &Netlist,
    path: &Path,
) -> Result<()> {
    let mut waveform = Waveform::create(path, netlist)?;
    let words = |ports: &[(String, Word)]| ports.iter().map(|it| it.1.clone()).collect::<Vec<_>>();
    for cycle in &example.cycles {
        let pulses: Vec<bool> = cycle.pulses.iter().map(|it| it.1).collect();
        waveform.cycle(&words(&cycle.inputs), &words(&cycle.outputs), &pulses)?;
    }
    waveform.finish()
}
