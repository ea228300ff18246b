//! Logisim's flip-flops, registers and counters, each in its classic and its newer appearance.

use super::catalogue::{Model, pin};
use super::component::Component;
use crate::import::drawing::settings::mask;
use crate::import::drawing::sheet::Role::{Clear, Clock, Data, Down, Enable, Load, Output, Set};
use crate::import::drawing::sheet::{AtEnd, Behaviour, Counter, CounterStyle, Next, Pin, Register};
use crate::import::fault::Parsed;
use crate::netlist::{Edge, FlipFlopKind, Timing};

pub(super) fn model(it: &Component) -> Parsed<Model> {
    let is_classic = it.by_release(true, it.text("appearance") == Some("classic"));
    let flip_flop = |next, inputs| (next, flip_flop_pins(it, inputs, is_classic));
    let (next, pins) = match it.place.kind {
        "D Flip-Flop" => flip_flop(Next::FlipFlop(FlipFlopKind::D), 1),
        "T Flip-Flop" => flip_flop(Next::FlipFlop(FlipFlopKind::T), 1),
        "J-K Flip-Flop" => flip_flop(Next::FlipFlop(FlipFlopKind::Jk), 2),
        "S-R Flip-Flop" => flip_flop(Next::SetReset { holds_on_both: true }, 2),
        "Register" => {
            (Next::FlipFlop(FlipFlopKind::D), register_pins(it.width("width", 8)?, is_classic))
        }
        "Counter" => counter(it, is_classic)?,
        _ => return Err(it.place.unmodelled()),
    };
    let edges = [("rising", Some(Edge::Rising)), ("falling", Some(Edge::Falling))];
    let edge =
        it.choice("trigger", "rising", &[edges, [("high", None), ("low", None)]].concat())?;
    let edge = edge.ok_or_else(|| it.place.latch())?;
    Ok((Behaviour::Register(Register { next, edge, power_up: 0, clear: Timing::Async }), pins))
}

fn flip_flop_pins(it: &Component, inputs: usize, is_classic: bool) -> Vec<Pin> {
    let (data, clock): (&[_], _) = match (is_classic, inputs) {
        (true, 1) => (&[(-40, 20)], (-40, 0)),
        (true, _) => (&[(-40, 0), (-40, 20)], (-40, 10)),
        (false, _) => (&[(-10, 10), (-10, 30)][..inputs], (-10, 50)),
    };
    let [q, inverse, clear, set] = match is_classic {
        true => [(0, 0), (0, 20), (-10, 30), (-30, 30)],
        false => [(50, 10), (50, 50), (20, 60), (20, 0)],
    };
    let controls = [pin(Clear, clear, 1), pin(Set, set, 1)].into_iter();
    let controls = controls.chain(it.by_release(Some(pin(Enable, (-20, 30), 1)), None));
    let others = [pin(Clock, clock, 1), pin(Output, q, 1), pin(Output, inverse, 1)];
    data.iter()
        .map(|&at| pin(Data, at, 1))
        .chain(controls.map(Pin::optional))
        .chain(others)
        .collect()
}

/// The data, the output, the clock, the clear and the enable of a classic register or counter.
const CLASSIC: [(i64, i64); 5] = [(-30, 0), (0, 0), (-20, 20), (-10, 20), (-30, 10)];

fn word_pins([data, q, clock, clear, enable]: [(i64, i64); 5], width: usize) -> Vec<Pin> {
    let (clear, enable) = (pin(Clear, clear, 1).optional(), pin(Enable, enable, 1).optional());
    vec![pin(Data, data, width), pin(Output, q, width), pin(Clock, clock, 1), clear, enable]
}

fn register_pins(width: usize, is_classic: bool) -> Vec<Pin> {
    word_pins(
        if is_classic { CLASSIC } else { [(0, 30), (60, 30), (0, 70), (30, 90), (0, 50)] },
        width,
    )
}

fn counter(it: &Component, is_classic: bool) -> Parsed<(Next, Vec<Pin>)> {
    let width = it.width("width", 8)?;
    let (right, row) = (190 + (width as i64 - 8) / 5 * 10, if width == 1 { 120 } else { 110 });
    let (shared, [load, up, carry]) = match is_classic {
        true => (CLASSIC, [(-30, -10), (-20, -20), (0, 10)]),
        false => {
            ([(0, row), (right, row), (0, 80), (0, 20), (0, 70)], [(0, 30), (0, 50), (right, 50)])
        }
    };
    let mut pins = word_pins(shared, width);
    pins[0] = pins[0].optional();
    pins.extend([pin(Load, load, 1).optional(), pin(Output, carry, 1)]);
    pins.extend(
        it.by_release(None, Some(Pin { is_inverted: true, ..pin(Down, up, 1).optional() })),
    );
    let ends = [
        ("wrap", AtEnd::Wrap),
        ("stay", AtEnd::Stay),
        ("continue", AtEnd::Continue),
        ("load", AtEnd::Load),
    ];
    let counter = Counter {
        highest: it.word("max", 0xff)? & mask(width),
        at_end: it.choice("ongoal", "wrap", &ends)?,
        style: it.by_release(CounterStyle::Logisim, CounterStyle::Evolution),
    };
    Ok((Next::Count(counter), pins))
}
