//! Playing a counter's counterexample, with the software generator as a second judge.

use num_bigint::BigUint;

use crate::circuits::ResetKind;
use crate::gray::{Controls, CounterModel};
use crate::prove::refutation::{from_power_up, report};
use crate::spec::{Claim, CounterMonitor, Finding, Replay, assignments, describe_state};
use crate::word::{Word, brief};

/// A run that starts no deeper than this is played all the way from power-up.
const DEEPEST_FULL_RUN: usize = 1000;

pub(super) enum Start {
    /// The first cycles are a reset, if the counter has one.
    PowerUp,
    /// Counting up from reset has led to this position.
    Counted(Word),
}

/// `state` is the model's at `start`, and `steps` are its inputs from there to the fault.
pub(super) fn refute(
    claim: &Claim,
    monitor: &CounterMonitor,
    start: Start,
    mut state: Vec<bool>,
    mut steps: Vec<Vec<bool>>,
) -> Finding {
    let (options, period) = (&monitor.options, monitor.options.period());
    let mut generator = CounterModel::new(options.width, &period, &options.init);
    let mut skipped = None;
    if let Start::Counted(position) = start {
        let home = generator.clone();
        generator
            .step(&Controls { load: Some(crate::gray::encode(&position)), ..Controls::default() });
        let counts: BigUint = (generator.index().value() + &period - &options.init) % &period;
        match usize::try_from(&counts) {
            Ok(counts @ ..=DEEPEST_FULL_RUN) if !claim.is_constrained() => {
                let resetting = vec![plain_inputs(claim, true); monitor.reset_edges];
                steps.splice(
                    ..0,
                    resetting.into_iter().chain(vec![plain_inputs(claim, false); counts]),
                );
                (generator, state) = (home, claim.model.start_state());
            }
            _ => skipped = Some(brief(&counts)),
        }
    }
    let Some(Replay { counterexample: mut example, mismatch }) = Replay::new(claim, &state, &steps)
    else {
        return Finding::unconfirmed();
    };

    let mut only_counted = true;
    for (number, cycle) in example.cycles.iter().enumerate() {
        let controls = Controls::from_ports(|name| {
            cycle.inputs.iter().find(|it| it.0 == name).map(|it| it.1.clone())
        });
        if controls.reset && options.reset == ResetKind::Async {
            generator.reset();
        }
        if number + 1 < example.cycles.len() {
            let counts =
                controls.enable && !(controls.reset || controls.down) && controls.load.is_none();
            only_counted &= counts || skipped.is_none() && number < monitor.reset_edges;
            generator.step(&controls);
        }
    }
    // The generator has no stages.
    if mismatch
        .as_ref()
        .filter(|_| monitor.trail.stages == 0)
        .is_some_and(|(port, [_, expected])| generator.output(port).as_ref() != Some(expected))
    {
        return Finding::unconfirmed();
    }
    let index = brief(generator.index().value());
    let mut context = vec![match only_counted && mismatch.is_some() && monitor.trail.stages == 0 {
        true => format!("The first count that goes wrong is {index}."),
        false => format!("The count should be {index} there."),
    }];
    let Some(counts) = skipped else { return from_power_up(claim, &state, example, context) };
    example.start = describe_state(claim, &state);
    context.push(format!("Counting up is proved right for its first {counts} steps, which lead to the state in cycle 0:"));
    context.push(format!("  {}", assignments(&example.start)));
    example.counts_before = Some(counts);
    report(claim, example, context)
}

/// The input bits that reset, or else count up.
fn plain_inputs(claim: &Claim, reset: bool) -> Vec<bool> {
    let controls = Controls { reset, enable: !reset, ..Controls::default() };
    let words: Vec<Word> =
        claim.model.inputs().map(|it| controls.on_port(&it.name, it.width())).collect();
    words.iter().flat_map(Word::bits).collect()
}
