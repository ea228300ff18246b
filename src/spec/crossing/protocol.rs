//! How the users of a two-clock block behave, as gates that drive it.
//!
//! Both resets are high at power-up. Later, either may rise at any moment. Once high, a reset is
//! held until both have been high for some *rounds*, each of which ends when both clocks have had
//! an edge. Then they may fall in any order. No output is judged until those rounds are done.
//! Asynchronous resets need no edge. With [`Halts`], the first reset alone keeps these rules.

use super::Halts;
use crate::circuits::Link;
use crate::error::{Error, Result};
use crate::netlist::{Edge, FlipFlop, Gate, GateKind, Net};
use crate::spec::Arithmetic;
use crate::spec::contract::{Contract, Wake};
use crate::spec::model::{Model, clocks_with_mixed_edges};
use crate::text::{counted, quoted};
use crate::word::Word;

/// Each pair is the sender's and then the receiver's.
pub(super) struct Protocol {
    /// The inputs that ask for each reset, if the block has any.
    pub resets: Option<[Net; 2]>,
    pub pulses: [Net; 2],
    /// High while the last reset is done, and no other has begun.
    pub is_live: Net,
    /// As in [`CrossingMonitor`](super::CrossingMonitor).
    pub is_running: Option<Net>,
    pub has_left_reset: Option<[Net; 2]>,
    /// High after the first reset.
    pub is_judged: Net,
    /// High in a live step after one in which a side was out of reset.
    pub is_under_way: Net,
    /// High while both sides run, and have had their time to wake.
    pub is_awake: Net,
    /// High while it is live, and this side's reset is low.
    pub runs: [Net; 2],
    /// High if this side runs, and has an edge in this step.
    pub acts: [Net; 2],
    /// High in a step in which a side's reset takes effect.
    pub is_reset: [Net; 2],
    pub halts: Option<Halts>,
    /// The outputs by which a side says that it is still in reset.
    pub busy: [Option<Net>; 2],
    is_awaited: bool,
}

/// The flip-flops that count rounds.
#[derive(Clone)]
pub(crate) struct Timer {
    pub rounds: Vec<Net>,
    /// For each clock, whether it has had an edge in this round.
    pub had_edge: [Net; 2],
    /// High from when the count is complete, and has gone back to 0.
    pub is_over: Option<Net>,
    pub most: usize,
}

/// What the resets alone come to. The fields are as in [`Protocol`].
struct Resetting {
    requests: Option<[Net; 2]>,
    is_live: Net,
    is_running: Option<Net>,
    has_left_reset: Option<[Net; 2]>,
    is_judged: Net,
    is_under_way: Net,
    runs: [Net; 2],
}

impl Protocol {
    pub fn new(
        model: &mut Model,
        link: Link,
        pulses: [Net; 2],
        rounds: usize,
        contract: &Contract,
        halts: Option<Halts>,
    ) -> Self {
        let (names, always) = (link.sides, model.b.constant(true));
        let heeds = if link.is_async() { [always; 2] } else { pulses };
        let is_reset =
            [0, 1].map(|side| match model.subject.input(&format!("{}_rst", names[side])) {
                Some(port) => model.b.and(port.nets[0], heeds[side]),
                None => model.b.constant(false),
            });
        let Resetting {
            requests,
            is_live,
            mut is_running,
            has_left_reset,
            mut is_judged,
            mut is_under_way,
            mut runs,
        } = match model.subject.input(&format!("{}_rst", names[0])) {
            Some(_) => {
                let edges = if rounds == 1 { heeds } else { pulses };
                hold_resets(model, link, edges, rounds, contract.shares_reset)
            }
            None => from_power_up(model),
        };
        let Wake { rounds, is_awaited } = contract.wake;
        let both_run = model.b.and(runs[0], runs[1]);
        let is_awake = lasted(model, "model wake", both_run, pulses, rounds);
        let busy = names.map(|side| model.output(&format!("{side}_busy")).map(|it| it[0]));
        if is_awaited {
            runs = [is_awake; 2];
            is_judged = if requests.is_none() { is_awake } else { is_judged };
            let start = if requests.is_none() { "power-up" } else { "its resets are both low" };
            let edges = counted(rounds, "edge");
            model.state(format!(
                "It is left alone, and its outputs are ignored, until {edges} of each clock after {start}."
            ));
        }
        if is_awaited || busy != [None; 2] {
            let works = [0, 1]
                .map(|side| busy[side].map_or(runs[side], |it| model.b.without(&runs[side], &it)));
            let has_worked = model.b.wire("model has worked");
            is_under_way = model.b.and(is_live, has_worked);
            let next = model.b.any(&[is_under_way, works[0], works[1]]);
            model.register(&[has_worked], &[next]);
            is_running = Some(has_worked);
        }
        let acts = [0, 1].map(|side| model.b.and(runs[side], pulses[side]));
        Self {
            resets: requests,
            pulses,
            is_live,
            is_running,
            has_left_reset,
            is_judged,
            is_under_way,
            is_awake,
            runs,
            acts,
            is_reset,
            halts,
            busy,
            is_awaited,
        }
    }

    /// Keeps the subject's `input` low while its users must wait, and while any of `unless` is
    /// high. Gives the input by which they ask.
    pub fn restrain(&self, model: &mut Model, input: Net, mut unless: Vec<Net>) -> Result<Net> {
        let subject = model.subject.clone();
        let is_mixed = |clock| clocks_with_mixed_edges(&subject).contains(&clock);
        let late =
            subject.flip_flops().filter(|it| it.1.edge == Edge::Falling && is_mixed(it.1.clock));
        let late = late.flat_map(|(_, cell)| cell.operands());
        if !unless.is_empty() && subject.leaves(late.chain(unless.clone())).contains(&input) {
            return Err(Error::invalid(format!(
                "{} cannot be made to wait for a flag: the flag follows it through gates, or it is \
                 read on the falling edge of a clock that also acts on the rising one",
                quoted(&subject.label(input))
            )));
        }
        if self.is_awaited {
            let is_asleep = model.b.not(self.is_awake);
            unless.push(model.steady(is_asleep));
        }
        if unless.is_empty() {
            return Ok(input);
        }
        let (request, is_barred) = (model.intercept(input), model.b.any(&unless));
        let inputs = [request, model.b.not(is_barred)];
        model.replace(input, Gate::new(GateKind::And, &inputs));
        Ok(request)
    }
}

fn from_power_up(model: &mut Model) -> Resetting {
    let always = model.b.constant(true);
    let is_under_way = model.delayed("model has started", &[always])[0];
    model.state("It has no reset, and starts from its power-up values.");
    Resetting {
        requests: None,
        is_live: always,
        is_running: None,
        has_left_reset: None,
        is_judged: always,
        is_under_way,
        runs: [always; 2],
    }
}

fn hold_resets(
    model: &mut Model,
    link: Link,
    pulses: [Net; 2],
    rounds: usize,
    is_shared: bool,
) -> Resetting {
    let (names, is_safe) = (link.sides, link.resets.is_safe);
    let resets = names.map(|side| model.input(&format!("{side}_rst"))[0]);
    let requests = resets.map(|reset| model.intercept(reset));
    let [was_done, may_fall, has_fallen] =
        [("done", 1), ("may fall", 2), ("has fallen", 2)].map(|(name, bits)| {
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
    let begins = if is_safe { b.constant(false) } else { b.any(&rises_again) };
    let is_live = b.without(&was_done[0], &begins);
    let both = b.and(resets[0], resets[1]);
    let counts = b.without(&both, &is_live);
    let completes = last_of_rounds(model, "model reset", counts, pulses, rounds, None);
    let b = &mut model.b;
    let is_done = b.or(is_live, completes);
    let runs = resets.map(|reset| b.without(&is_live, &reset));
    let frees = resets.map(|reset| {
        let is_low = b.not(reset);
        b.or(is_done, is_low)
    });
    let fell = b.any(&has_fallen);
    let is_under_way = b.and(is_live, fell);
    model.register(&was_done, &[is_done]);
    // From any state, what comes before the first reset makes no difference.
    let power_up = model.trusts_power_up.then_some(false);
    for (&q, data) in may_fall.iter().zip(frees) {
        model.b.drive(q, FlipFlop { power_up, ..model.flip_flop(data) });
    }
    let falls = match is_safe {
        true => [0, 1].map(|side| {
            let has_run = model.b.or(runs[side], has_fallen[side]);
            model.b.and(has_run, is_live)
        }),
        false => runs,
    };
    model.register(&has_fallen, &falls);
    let either_runs = model.b.any(&runs);
    let has_run = model.watch_later_resets(either_runs, (rounds > 1).then_some(completes));
    let is_judged = has_run.map_or(is_live, |net| model.b.or(net, is_live));

    let length = match rounds {
        1 if link.is_async() => "for a moment".to_owned(),
        1 => "until each clock has had an edge".to_owned(),
        _ => format!(
            "for {}, each of which ends once both clocks have had an edge",
            counted(rounds, "round")
        ),
    };
    let which = if is_safe { "that" } else { "each" };
    model.state(format!(
        "It is reset first. In {which} reset, both are high together {length}, and until then \
             the outputs are ignored. So are a side's outputs while its own reset is high."
    ));
    if !is_shared {
        model.state("Each reset falls just after an edge of its own clock.");
    }
    Resetting {
        requests: Some(requests),
        is_live,
        is_running: Some(was_done[0]),
        has_left_reset: Some([has_fallen[0], has_fallen[1]]),
        is_judged,
        is_under_way,
        runs,
    }
}

/// The net that is high once `holds` has been for `rounds`, and for as long as it stays so.
fn lasted(model: &mut Model, name: &str, holds: Net, pulses: [Net; 2], rounds: usize) -> Net {
    if rounds == 0 {
        return holds;
    }
    let had_lasted = has_lasted(model, name, holds, pulses, rounds);
    model.b.and(holds, had_lasted)
}

/// A flip-flop that says whether `holds` has been high for the last `rounds`, up to this step.
pub(super) fn has_lasted(
    model: &mut Model,
    name: &str,
    holds: Net,
    pulses: [Net; 2],
    rounds: usize,
) -> Net {
    let is_over = model.b.wire(&format!("{name} is over"));
    let counts = model.b.without(&holds, &is_over);
    let completes = last_of_rounds(model, name, counts, pulses, rounds, Some(is_over));
    let stays = model.b.and(holds, is_over);
    let next = model.b.or(stays, completes);
    model.register(&[is_over], &[next]);
    is_over
}

/// Counts rounds while `counts` is high, and starts again when it is low. Gives the net that is
/// high in the step that ends the last of them.
fn last_of_rounds(
    model: &mut Model,
    name: &str,
    counts: Net,
    pulses: [Net; 2],
    rounds: usize,
    is_over: Option<Net>,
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
    model.timers.push(Timer { rounds: done, had_edge, is_over, most: rounds });
    completes
}
