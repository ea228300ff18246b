//! The reset of a two-clock block, as gates that drive it.
//!
//! Both resets are high at power-up. Later, either may rise at any moment. Once high, a reset is
//! held until both have been high for some *rounds*, each of which ends when both clocks have had
//! an edge. Then they may fall in any order. No output is judged until those rounds are done.

use crate::netlist::{FlipFlop, Gate, GateKind, Net};
use crate::spec::Arithmetic;
use crate::spec::model::Model;
use crate::text::counted;
use crate::word::Word;

/// Each pair is the sender's and then the receiver's.
pub(super) struct Protocol {
    pub requests: [Net; 2],
    pub pulses: [Net; 2],
    /// High while the last reset is done, and no other has begun.
    pub is_live: Net,
    /// High after the first reset.
    pub is_judged: Net,
    /// High in a live step after one in which a reset was low.
    pub is_under_way: Net,
    /// High while it is live, and this side's reset is low.
    pub runs: [Net; 2],
    /// High if this side runs, and has an edge in this step.
    pub acts: [Net; 2],
}

impl Protocol {
    pub fn new(
        model: &mut Model,
        names: [&str; 2],
        clocks: [Net; 2],
        rounds: usize,
        is_shared: bool,
    ) -> Self {
        let pulses = clocks.map(|clock| model.pulse_of(clock));
        let resets = names.map(|side| model.input(&format!("{side}_rst"))[0]);
        let requests = resets.map(|reset| model.intercept(reset));
        let [was_done, may_fall, has_fallen] = [("done", 1), ("may fall", 2), ("has fallen", 2)]
            .map(|(name, bits)| {
                names[..bits]
                    .iter()
                    .map(|side| model.b.wire(&format!("model {side} {name}")))
                    .collect::<Vec<_>>()
            });
        for side in 0..2 {
            let is_held = model.b.not(may_fall[side]);
            let inputs = [requests[if is_shared { 1 } else { side }], model.steady(is_held)];
            model.replace(resets[side], Gate::new(GateKind::Or, &inputs));
        }

        let b = &mut model.b;
        let rises_again = [0, 1].map(|side| b.and(resets[side], has_fallen[side]));
        let begins = b.any(&rises_again);
        let is_live = b.without(&was_done[0], &begins);
        let both = b.and(resets[0], resets[1]);
        let counts = b.without(&both, &is_live);
        let completes = last_of_rounds(model, "model reset", counts, pulses, rounds);
        let b = &mut model.b;
        let is_done = b.or(is_live, completes);
        let runs = resets.map(|reset| b.without(&is_live, &reset));
        let frees = resets.map(|reset| {
            let is_low = b.not(reset);
            b.or(is_done, is_low)
        });
        let fell = b.any(&has_fallen);
        let (is_under_way, acts) =
            (b.and(is_live, fell), [0, 1].map(|side| b.and(runs[side], pulses[side])));
        model.register(&was_done, &[is_done]);
        // From any state, what comes before the first reset makes no difference.
        let power_up = model.trusts_power_up.then_some(false);
        for (&q, data) in may_fall.iter().zip(frees) {
            model.b.drive(q, FlipFlop { power_up, ..model.flip_flop(data) });
        }
        model.register(&has_fallen, &runs);
        let either_runs = model.b.any(&runs);
        let has_run = model.watch_later_resets(either_runs, (rounds > 1).then_some(completes));
        let is_judged = has_run.map_or(is_live, |net| model.b.or(net, is_live));

        let length = match rounds {
            1 => "until each clock has had an edge".to_owned(),
            _ => format!(
                "for {}, each of which ends once both clocks have had an edge",
                counted(rounds, "round")
            ),
        };
        model.state(format!(
            "It is reset first. In each reset, both are high together {length}, and until then \
             the outputs are ignored. So are a side's outputs while its own reset is high."
        ));
        Self { requests, pulses, is_live, is_judged, is_under_way, runs, acts }
    }
}

/// Counts rounds while `counts` is high, and starts again when it is low. Gives the net that is
/// high in the step that ends the last of them.
pub(super) fn last_of_rounds(
    model: &mut Model,
    name: &str,
    counts: Net,
    pulses: [Net; 2],
    rounds: usize,
) -> Net {
    let bits = rounds.next_power_of_two().ilog2() as usize;
    let b = &mut model.b;
    let had_edge = [0, 1].map(|side| b.wire(&format!("{name} edge {side}")));
    let done: Vec<Net> = (0..bits).map(|bit| b.wire(&format!("{name} rounds {bit}"))).collect();
    let has_edge = [0, 1].map(|side| b.or(had_edge[side], pulses[side]));
    let ends = b.all(vec![counts, has_edge[0], has_edge[1]]);
    let is_last = b.equals(&done, &Word::from_u64(bits, rounds as u64 - 1));
    let (completes, never) = (b.and(ends, is_last), b.constant(false));
    let (in_round, in_count) = (b.without(&counts, &ends), b.without(&counts, &completes));
    let has_edge = has_edge.map(|bit| b.and(bit, in_round));
    let next: Vec<Net> =
        b.count(&done, &ends, &never).into_iter().map(|bit| b.and(bit, in_count)).collect();
    model.register(&had_edge, &has_edge);
    model.register(&done, &next);
    completes
}
