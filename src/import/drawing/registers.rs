//! Flip-flops, registers and counters.

use std::convert::Infallible;

use super::logic::{Bit, HIGH, LOW, Logic, constant};
use super::parts::Inputs;
use super::sheet::{AtEnd, Counter, CounterStyle, Next, Register, Role};
use crate::netlist::{Control, Edge, FlipFlop, FlipFlopKind, Net, Timing};

/// Drives `stored`, and returns the part's second output.
pub(super) fn register(
    logic: &mut Logic,
    it: &Register,
    inputs: &Inputs,
    stored: &[Net],
) -> Vec<Bit> {
    let now: Vec<Bit> = stored.iter().map(|&net| net.into()).collect();
    let mut second = now.iter().map(|&bit| !bit).collect();
    let (mut enable, data) = (inputs.bit(Role::Enable, HIGH), inputs.all(Role::Data));
    let (kind, pins): (_, Vec<Vec<Bit>>) = match it.next {
        Next::FlipFlop(kind) if data.is_empty() => (kind, vec![vec![HIGH]]),
        Next::FlipFlop(kind) => (kind, data.iter().map(|word| word.to_vec()).collect()),
        Next::SetReset { holds_on_both } => {
            let (set, reset) = (data[0][0], data[1][0]);
            let on_both = if holds_on_both { now[0] } else { logic.unknown() };
            let (kept, raised) = (logic.and(&[now[0], !reset]), logic.mux(reset, HIGH, on_both));
            (FlipFlopKind::D, vec![vec![logic.mux(set, kept, raised)]])
        }
        Next::Count(ref counter) => {
            let (next, carry) = count(logic, counter, inputs, &now);
            enable = logic.or(&[enable, inputs.bit(Role::Load, LOW)]);
            second = vec![carry];
            (FlipFlopKind::D, vec![next])
        }
    };
    let clock = control(logic, inputs.bit(Role::Clock, LOW));
    let rises = (it.edge == Edge::Rising) == clock.level;
    let enable = (enable != HIGH).then(|| control(logic, enable));
    // The earlier pin wins.
    let mut resets = Vec::new();
    for (role, word) in inputs.0.iter().filter(|(_, word)| word[0] != LOW) {
        match role {
            Role::Set => resets.push((Timing::Async, control(logic, word[0]), true)),
            Role::Clear => resets.push((it.clear, control(logic, word[0]), false)),
            _ => {}
        }
    }
    for (bit, &q) in stored.iter().enumerate() {
        let pins: Vec<Net> = pins.iter().map(|word| logic.net(word[bit])).collect();
        let add = |gate| Ok::<_, Infallible>(logic.add(gate));
        let Ok(mut cell) = FlipFlop::of_kind(kind, clock.net, q, &pins, add);
        cell = cell.on(if rises { Edge::Rising } else { Edge::Falling });
        cell.enable = enable;
        for &(timing, control, value) in &resets {
            cell = cell.with_reset(timing, control, value);
        }
        logic.drive(q, cell.with_power_up(it.power_up >> bit & 1 == 1));
    }
    second
}

fn control(logic: &mut Logic, bit: Bit) -> Control {
    if let Bit::Signal(control) = bit { control } else { logic.net(bit).into() }
}

/// The value after an edge at which it counts or loads, and the carry.
fn count(logic: &mut Logic, counter: &Counter, inputs: &Inputs, now: &[Bit]) -> (Vec<Bit>, Bit) {
    let (enable, load) = (inputs.bit(Role::Enable, HIGH), inputs.bit(Role::Load, LOW));
    let (loads, down) = match counter.style {
        CounterStyle::Logisim => (logic.and(&[load, !enable]), logic.and(&[load, enable])),
        _ => (load, inputs.bit(Role::Down, LOW)),
    };
    let (zero, highest) = (constant(0, now.len()), constant(counter.highest, now.len()));
    let mut loaded = inputs.all(Role::Data).first().map_or(zero.clone(), |word| word.to_vec());
    if counter.style != CounterStyle::Digital {
        // Logisim masks a value that is too high.
        let is_over = logic.greater(&loaded, &highest);
        let keeps = |(&bit, &kept): (&Bit, &Bit)| if kept == HIGH { bit } else { LOW };
        let masked: Vec<Bit> = loaded.iter().zip(&highest).map(keeps).collect();
        loaded = logic.mux_words(is_over, &loaded, &masked);
    }
    let end = logic.mux_words(down, &highest, &zero);
    let is_at_end = logic.equal(now, &end);
    let (stepped, _) = logic.sum(now, &vec![down; now.len()], !down);
    let after_end = match counter.at_end {
        AtEnd::Wrap if !highest.contains(&LOW) => stepped.clone(),
        AtEnd::Wrap => logic.mux_words(down, &zero, &highest),
        AtEnd::Stay => now.to_vec(),
        AtEnd::Continue => stepped.clone(),
        AtEnd::Load => loaded.clone(),
    };
    let counted = logic.mux_words(is_at_end, &stepped, &after_end);
    let may_carry = match counter.style {
        CounterStyle::Digital => enable,
        _ => !inputs.bit(Role::Clear, LOW),
    };
    (logic.mux_words(loads, &counted, &loaded), logic.and(&[is_at_end, may_carry]))
}
