//! Playing a counter's counterexample against the software model.

use num_bigint::BigUint;

use crate::circuits::{Counter, ResetKind};
use crate::gray::{Controls, CounterModel};
use crate::netlist::Netlist;
use crate::prove::proof::Finding;
use crate::prove::replay::{Replay, describe_state};
use crate::word::{Word, brief};

/// A run that starts no deeper than this is played all the way from power-up.
const DEEPEST_FULL_RUN: usize = 1000;

pub(super) enum Start {
    /// The first cycle is a reset, if the counter has one.
    PowerUp,
    /// Counting up from reset has led to this position.
    Counted(Word),
}

/// `state` holds the flip-flops at `start`, and `cycles` the input bits from there to the fault.
pub(super) fn refute(
    netlist: &Netlist,
    options: &Counter,
    start: Start,
    mut state: Vec<bool>,
    mut cycles: Vec<Vec<bool>>,
) -> Finding {
    let period = options.period();
    let mut model = CounterModel::new(options.width, &period, &options.init);
    let mut resets_first = options.reset_port().is_some();
    let mut context = Vec::new();
    if let Start::Counted(position) = start {
        let home = model.clone();
        model.step(&Controls { load: Some(crate::gray::encode(&position)), ..Controls::default() });
        let counts: BigUint = (model.index().value() + &period - &options.init) % &period;
        match usize::try_from(&counts) {
            Ok(counts @ ..=DEEPEST_FULL_RUN) => {
                let lead_in = resets_first.then(|| plain_inputs(netlist, true)).into_iter();
                cycles.splice(..0, lead_in.chain(vec![plain_inputs(netlist, false); counts]));
                (model, state) = (home, netlist.start_state());
            }
            _ => {
                resets_first = false;
                let (counts, state) = (brief(&counts), describe_state(netlist, &state));
                context.push(format!(
                    "Counting up is proved right for its first {counts} steps, which lead to the \
                     state in cycle 0:"
                ));
                context.push(format!("  {state}"));
            }
        }
    }
    if context.is_empty() && state != netlist.start_state() {
        context.push(format!("It powers up as: {}", describe_state(netlist, &state)));
    }

    let mut replay = Replay::new(netlist, &state);
    let (mut fault, mut only_counted) = (None, true);
    for (cycle, inputs) in cycles.iter().enumerate() {
        replay.apply_to_all(inputs);
        let controls = Controls::from_ports(|name| replay.input(name));
        let is_first_reset = resets_first && cycle == 0;
        if controls.reset && options.reset == ResetKind::Async {
            model.reset();
        }
        fault =
            netlist.outputs().find_map(|it| replay.mismatch(&it.name, &model.output(&it.name)?));
        if fault.is_some() && !is_first_reset {
            break;
        }
        let counts =
            controls.enable && !(controls.reset || controls.down) && controls.load.is_none();
        only_counted &= counts || is_first_reset;
        model.step(&controls);
        replay.simulator.step();
    }
    let index = brief(model.index().value());
    context.insert(
        0,
        match only_counted {
            true => format!("The first count that goes wrong is {index}."),
            false => format!("The count should be {index} there."),
        },
    );
    replay.conclude(fault, context)
}

/// The input bits that reset, or else count up.
fn plain_inputs(netlist: &Netlist, reset: bool) -> Vec<bool> {
    let controls = Controls { reset, enable: !reset, ..Controls::default() };
    let words: Vec<Word> =
        netlist.inputs().map(|it| controls.on_port(&it.name, it.width())).collect();
    words.iter().flat_map(Word::bits).collect()
}
