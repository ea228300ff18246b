//! What a counter must do.
//!
//! The monitor keeps the *position*: the index of the right word in the full code of its width,
//! in binary. It also holds the reset from power-up, and stretches each later one to its length.

use super::Arithmetic;
use super::claim::{Claim, Shape};
use super::contract::Trail;
use super::model::Model;
use crate::circuits::{Counter, ResetKind};
use crate::error::Result;
use crate::netlist::{Control, Gate, GateKind, Logic, Net};
use crate::text::counted;
use crate::word::{Word, power_of_two};

#[derive(Clone)]
pub(crate) struct CounterMonitor {
    pub options: Counter,
    pub trail: Trail,
    pub position: Vec<Net>,
    /// The monitor's other flip-flops, each with what it holds once the reset is over.
    at_rest: Vec<(Net, bool)>,
    /// The steps of reset that a run begins with.
    pub reset_edges: usize,
    /// Whether the outputs may be anything in the first cycle of a reset.
    pub overlooks_reset: bool,
}

impl CounterMonitor {
    /// [`at_rest`](Self::at_rest), by places in the state of the claim's model.
    pub fn state_at_rest(&self, claim: &Claim) -> Vec<(usize, bool)> {
        let (nets, values): (Vec<Net>, Vec<bool>) = self.at_rest.iter().copied().unzip();
        claim.places(&nets).into_iter().zip(values).collect()
    }
}

/// The positions that a counter goes through.
pub(crate) struct Sequence {
    /// The position after reset.
    pub home: Word,
    /// The positions of the indices M/2 - 1 and M/2, if a modulus M cuts the code between them.
    cut: Option<[Word; 2]>,
}

impl Sequence {
    pub fn new(options: &Counter) -> Self {
        let (width, half) = (options.width, options.period() / 2u8);
        let position = |index| match index < half {
            true => Word::wrapping(width, index),
            false => Word::wrapping(width, power_of_two(width) - options.period() + index),
        };
        let cut = options.short_period().map(|_| [position(&half - 1u8), position(half.clone())]);
        Self { home: position(options.init.clone()), cut }
    }

    pub fn holds<L: Logic>(&self, logic: &mut L, position: &[L::Bit]) -> L::Bit {
        let Some(cut) = &self.cut else { return logic.constant(true) };
        let [before_cut, after_cut] = [0, 1].map(|side| logic.word(&cut[side]));
        let (above, below) = (logic.less(&before_cut, position), logic.less(position, &after_cut));
        let cut_out = logic.and(&above, &below);
        logic.not(&cut_out)
    }

    /// The position after a step, if `counts`. Those on the two sides of a cut are each other's
    /// inverse.
    pub fn next<L: Logic>(
        &self,
        logic: &mut L,
        position: &[L::Bit],
        counts: &L::Bit,
        down: &L::Bit,
    ) -> Vec<L::Bit> {
        let facing: Vec<L::Bit> = position.iter().map(|bit| logic.xor(bit, down)).collect();
        let is_at_cut = match &self.cut {
            Some([before_cut, _]) => logic.equals(&facing, before_cut),
            None => logic.constant(false),
        };
        let (crosses_cut, mut carry) = (logic.and(counts, &is_at_cut), counts.clone());
        let next = |(bit, passes_carry): (&L::Bit, &L::Bit)| {
            let flips = logic.or(&carry, &crosses_cut);
            carry = logic.and(&carry, passes_carry);
            logic.xor(bit, &flips)
        };
        position.iter().zip(&facing).map(next).collect()
    }
}

pub(super) fn claim(
    mut model: Model,
    options: &Counter,
    trail: &Trail,
    reset_edges: usize,
    overlooks_reset: bool,
) -> Result<Claim> {
    let (never, always) = (model.b.constant(false), model.b.constant(true));
    let mut at_rest = Vec::new();
    let (resets, [is_ready, is_judged], reset_edges) = match options.reset_port() {
        Some(name) => {
            let reset = Control { net: model.input(name)[0], level: !options.reset_low };
            let phases = hold_reset(&mut model, reset, reset_edges, &mut at_rest);
            model.state(match reset_edges {
                1 => "It is reset first.".to_owned(),
                edges => format!("It is reset first, and each reset lasts {edges} edges or more."),
            });
            (model.b.active(reset), phases, reset_edges)
        }
        None => {
            model.state("It has no reset, and starts from its power-up values.");
            (never, [always; 2], 0)
        }
    };

    let (sequence, enable) = (Sequence::new(options), model.input("en")[0]);
    let position = model.b.wire_bus("model position", options.width);
    let down = if options.up_down { model.b.not(model.input("up")[0]) } else { never };
    let mut next = sequence.next(&mut model.b, &position, &enable, &down);
    if options.load {
        let (load, word) = (model.input("load")[0], model.input("load_value"));
        let loaded = model.b.binary_of(&word);
        next = model.b.select(&load, &next, &loaded);
    }
    let home = model.b.word(&sequence.home);
    let store = |model: &mut Model, bus: &[Net], next: &[Net]| {
        let next = model.b.select(&resets, next, &home);
        for ((&q, data), start) in bus.iter().zip(next).zip(sequence.home.bits()) {
            model.b.drive(q, model.flip_flop(data).with_power_up(start));
        }
    };
    store(&mut model, &position, &next);
    let moves = match (trail.waits, options.load) {
        (false, _) => always,
        (true, false) => enable,
        (true, true) => model.b.or(enable, model.input("load")[0]),
    };
    let trailing = (0..trail.stages).fold(position.clone(), |earlier, stage| {
        let bus = model.b.wire_bus(&format!("model trail {stage}"), options.width);
        let next = model.b.select(&moves, &bus, &earlier);
        store(&mut model, &bus, &next);
        bus
    });

    let runs = model.b.without(&is_ready, &resets);
    for port in model.subject.clone().outputs() {
        let b = &mut model.b;
        let held = if trail.prompt.contains(&&*port.name) { &position } else { &trailing };
        let shown = match options.reset {
            ResetKind::Async => b.select(&resets, held, &home),
            _ => held.clone(),
        };
        let expected = match port.name.as_str() {
            "gray" => b.gray_of(&shown),
            "bin" => {
                // In the second half, the index is the position less 2^N - M.
                let period = b.word(&Word::wrapping(options.width, options.period()));
                let shifted = Arithmetic::add(b, &shown, &period, &never);
                b.select(&shown[options.width - 1], &shown, &shifted)
            }
            _ => vec![b.all(shown.clone())],
        };
        model.expect(&port.name, expected, if overlooks_reset { runs } else { is_ready });
    }

    let start = if options.reset_port().is_some() { "reset" } else { "power-up" };
    let behind = match trail.stages {
        0 => String::new(),
        stages => format!(" {} behind", counted(stages, if trail.waits { "step" } else { "edge" })),
    };
    let statement = format!(
        "From {start}, under any controls, it follows the sequence{behind} for ever, and each step flips one bit."
    );
    let monitor = CounterMonitor {
        options: options.clone(),
        trail: trail.clone(),
        position,
        at_rest,
        reset_edges,
        overlooks_reset,
    };
    let works = model.b.and(runs, enable);
    model.finish(statement, Shape::Counter(Box::new(monitor)), is_judged, works)
}

/// Keeps `reset` active from power-up, and whenever it begins, until it has lasted `edges`. Gives
/// the net that is high at all other times, and the one that is high after the first reset.
fn hold_reset(
    model: &mut Model,
    reset: Control,
    edges: usize,
    at_rest: &mut Vec<(Net, bool)>,
) -> [Net; 2] {
    let (always, resets) = (model.b.constant(true), model.b.active(reset));
    let mut is_ready = model.delayed("model has started", &[always])[0];
    at_rest.push((is_ready, true));
    let mut is_judged = is_ready;
    if edges > 1 {
        // Bit i is high once the reset has lasted more than i edges.
        let lasted = model.b.wire_bus("model reset", edges);
        let before = [always].into_iter().chain(lasted.iter().copied());
        let next: Vec<Net> = before.take(edges).map(|bit| model.b.and(bit, resets)).collect();
        model.register(&lasted, &next);
        at_rest.extend(lasted.iter().map(|&bit| (bit, false)));
        let is_unfinished = model.b.without(&lasted[0], &lasted[edges - 1]);
        is_ready = model.b.without(&is_ready, &is_unfinished);
        let runs = model.b.without(&is_ready, &resets);
        let has_run = model.watch_later_resets(runs, Some(lasted[edges - 1]));
        at_rest.extend(has_run.map(|net| (net, true)));
        is_judged = has_run.map_or(is_ready, |net| model.b.or(net, is_ready));
    }
    let is_held = model.b.not(is_ready);
    let steady = model.steady(is_held);
    at_rest.extend((steady != is_held).then_some((steady, false)));
    let request = Control { net: model.intercept(reset.net), ..reset };
    let (request, kind) =
        (model.b.active(request), if reset.level { GateKind::Or } else { GateKind::Nor });
    model.replace(reset.net, Gate::new(kind, &[request, steady]));
    [is_ready, is_judged]
}
