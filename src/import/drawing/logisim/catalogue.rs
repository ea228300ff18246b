//! Logisim's wiring, gates and arithmetic: what each part does, and where its pins are.

use super::component::{Component, Facing, Release};
use super::{memory, plexers};
use crate::import::drawing::sheet::Role::{Carry, Data, Output, Passive, Select};
use crate::import::drawing::sheet::{
    Behaviour, Fill, Need, Part, Pin, Point, Role, WIDEST, segments,
};
use crate::import::fault::{Fault, Parsed};
use crate::netlist::GateKind;

/// A behaviour, and the pins about the part's position.
pub(super) type Model = (Behaviour, Vec<Pin>);

pub(super) fn pin(role: Role, (x, y): (i64, i64), width: usize) -> Pin {
    Pin::new(role, Point::new(x, y), width)
}

/// None for decoration, and several for a display or a row of switches.
pub(super) fn parts<'a>(
    it: &Component<'a>,
    has_strict_gates: bool,
    warnings: &mut Vec<Fault>,
) -> Parsed<Vec<Part<'a>>> {
    let lone = |behaviour, role, width| (behaviour, vec![Pin::new(role, Point::ORIGIN, width)]);
    let adaptive = |behaviour, role| (behaviour, vec![Pin::of_any_width(role, Point::ORIGIN)]);
    let width = || it.width("width", 1);
    let gate =
        |kind| gate(it, kind, if has_strict_gates { Need::Required } else { Need::IfTouched });
    let (behaviour, pins) = match it.place.kind {
        "Text" | "Image" => return Ok(Vec::new()),
        "7-Segment Display" => {
            let pins = [(20, 0), (30, 0), (20, 60), (10, 60), (0, 60), (10, 0), (0, 0), (30, 60)];
            return Ok(segments(it.place, pins.map(|(x, y)| Point::new(x, y))));
        }
        "DipSwitch" => return switches(it),
        "Pin" if it.is_output()? => lone(Behaviour::Output, Data, width()?),
        "Pin" => lone(Behaviour::Input, Output, width()?),
        "Button" => lone(Behaviour::Switch, Output, 1),
        "Clock" => {
            let timing = [("highDuration", 1), ("lowDuration", 1), ("phaseOffset", 0)];
            if timing.iter().all(|&(key, usual)| it.word(key, usual).is_ok_and(|it| it == usual)) {
                lone(Behaviour::SharedClock, Output, 1)
            } else {
                warnings
                    .push(it.place.fault("has a timing of its own, and is read as a free input"));
                lone(Behaviour::Switch, Output, 1)
            }
        }
        "LED" => lone(Behaviour::Lamp, Data, 1),
        "Hex Digit Display" => lone(Behaviour::Lamp, Data, 4),
        "Probe" => adaptive(Behaviour::Lamp, Data),
        "Constant" => lone(Behaviour::Constant(it.word("value", 1)?), Output, width()?),
        "Ground" => lone(Behaviour::Constant(0), Output, width()?),
        "Power" => lone(Behaviour::Constant(u64::MAX), Output, width()?),
        "Pull Resistor" => {
            adaptive(Behaviour::Pull(it.choice("pull", "0", &[("0", false), ("1", true)])?), Output)
        }
        "Tunnel" => lone(Behaviour::Tunnel, Passive, width()?),
        "NoConnect" => adaptive(Behaviour::Splitter(Vec::new()), Passive),
        "Splitter" => splitter(it)?,
        "AND Gate" => gate(GateKind::And)?,
        "OR Gate" => gate(GateKind::Or)?,
        "NAND Gate" => gate(GateKind::Nand)?,
        "NOR Gate" => gate(GateKind::Nor)?,
        "XOR Gate" | "Odd Parity" => gate(GateKind::Xor)?,
        "XNOR Gate" | "Even Parity" => gate(GateKind::Xnor)?,
        "NOT Gate" => {
            in_line(it, GateKind::Not, it.choice("size", "30", &[("20", 20), ("30", 30)])?)?
        }
        "Buffer" => in_line(it, GateKind::Buf, 20)?,
        "Controlled Buffer" | "Controlled Inverter" => return Err(it.place.tri_state()),
        "Bit Extender" => extender(it)?,
        "Adder" | "Subtractor" | "Comparator" | "Negator" | "Shifter" => arithmetic(it)?,
        "Multiplexer" | "Demultiplexer" | "Decoder" | "Priority Encoder" => plexers::model(it)?,
        _ => memory::model(it)?,
    };
    Ok(vec![Part::new(it.place, behaviour, pins)])
}

fn refuse_open_output(it: &Component) -> Parsed {
    if it.text("out").is_some_and(|levels| levels != "01") {
        Err(it.place.tri_state())
    } else {
        Ok(())
    }
}

fn in_line(it: &Component, kind: GateKind, length: i64) -> Parsed<Model> {
    refuse_open_output(it)?;
    let width = it.width("width", 1)?;
    let input = Pin::new(Data, it.facing()?.point(-length, 0), width);
    Ok((Behaviour::Gate(kind), vec![input, pin(Output, (0, 0), width)]))
}

fn gate(it: &Component, kind: GateKind, need: Need) -> Parsed<Model> {
    refuse_open_output(it)?;
    let (width, facing) = (it.width("width", 1)?, it.facing()?);
    let count = it.number("inputs", it.by_release(5, 2), 2..=WIDEST)? as i64;
    let size = it.choice("size", "50", &[("30", 30), ("50", 50), ("70", 70)])?;
    let is_exclusive = it.place.kind.starts_with('X');
    let has_bubble = kind.inverts() && it.place.kind != "Even Parity";
    let length = size + 10 * i64::from(is_exclusive) + 10 * i64::from(has_bubble);
    let mut pins = vec![pin(Output, (0, 0), width)];
    for input in 0..count {
        let is_inverted = it.flag(&format!("negate{input}"), false)?;
        let across = input_offset(input, count, size, it.release);
        let at = facing.point(-length - 10 * i64::from(is_inverted), across);
        pins.push(Pin { is_inverted, need, ..Pin::new(Data, at, width) });
    }
    let behaviour = match is_exclusive && it.choice("xor", "1", &[("1", true), ("odd", false)])? {
        true => Behaviour::ExactlyOne { inverts: kind.inverts() },
        false => Behaviour::Gate(kind),
    };
    Ok((behaviour, pins))
}

/// How far from a gate's axis an input lies. An even number of them leaves the axis free.
fn input_offset(input: i64, count: i64, size: i64, release: Release) -> i64 {
    let pitch = match (count, size) {
        (4, 70) if release >= Release::Evolution(3, 1) => return 20 * input - 30,
        (4, 70) => return 20 * input - 20,
        (3, 70) => 30,
        (2 | 3, 50 | 70) => 20,
        _ => 10,
    };
    pitch * (input - count / 2 + i64::from(count % 2 == 0 && input >= count / 2))
}

fn splitter(it: &Component) -> Parsed<Model> {
    let (width, ends) = (it.width("incoming", 2)?, it.width("fanout", 2)?);
    let mut carried = vec![Vec::new(); ends];
    // Unless the file says otherwise, bit i goes to end i. The bits past those are shared out evenly.
    let share =
        |end: usize| std::iter::repeat_n(end, width / ends + usize::from(end < width % ends));
    for (bit, even) in (0..ends).flat_map(share).enumerate() {
        let key = format!("bit{bit}");
        if it.text(&key) != Some("none") {
            carried[it.number(&key, if bit < ends { bit } else { even }, 0..=ends - 1)?].push(bit);
        }
    }
    let (facing, gap) = (it.facing()?, 10 * it.number("spacing", 1, 1..=100)? as i64);
    let sides = [("left", -1), ("right", 1), ("center", 0), ("legacy", 0)];
    let turn = if matches!(facing, Facing::East | Facing::North) { 1 } else { -1 };
    let span = gap * (ends as i64 - 1);
    let least = match turn * it.choice("appear", "left", &sides)? {
        0 => -gap * (ends as i64 / 2),
        1 => 10,
        _ => -10 - span,
    };
    let mut pins = vec![pin(Passive, (0, 0), width)];
    for (end, bits) in (0..).zip(&carried) {
        // The ends count downwards, or else from the right.
        let across = least + if facing.is_level() { gap * end } else { span - gap * end };
        let width = Some(bits.len()).filter(|&width| width > 0);
        pins.push(Pin { width, ..Pin::of_any_width(Passive, facing.point(20, across)) });
    }
    carried.insert(0, (0..width).collect());
    Ok((Behaviour::Splitter(carried), pins))
}

fn extender(it: &Component) -> Parsed<Model> {
    let (narrow, wide) = (it.width("in_width", 8)?, it.width("out_width", 16)?);
    let mut pins = vec![pin(Data, (-40, 0), narrow), pin(Output, (0, 0), wide)];
    let [zero, one] = [false, true].map(|level| Some(Fill::Level(level)));
    let fills = [("zero", zero), ("one", one), ("sign", Some(Fill::Sign)), ("input", None)];
    let fill = it.choice("type", it.by_release("zero", "sign"), &fills)?;
    pins.extend(fill.is_none().then(|| pin(Data, (-20, -20), 1)));
    Ok((Behaviour::Extender(fill.unwrap_or(Fill::Sign)), pins))
}

fn arithmetic(it: &Component) -> Parsed<Model> {
    let width = it.width("width", 8)?;
    let (a, b) = (pin(Data, (-40, -10), width), pin(Data, (-40, 10), width));
    let result = pin(Output, (0, 0), width);
    Ok(match it.place.kind {
        "Negator" => (Behaviour::Negator, vec![pin(Data, (-40, 0), width), result]),
        "Comparator" => {
            let modes = [("twosComplement", true), ("unsigned", false)];
            let is_signed = it.choice("mode", "twosComplement", &modes)?;
            let [greater, equal, less] = [-10, 0, 10].map(|y| pin(Output, (0, y), 1));
            (Behaviour::Comparator { is_signed }, vec![a, b, greater, equal, less])
        }
        "Shifter" => {
            let (zero, sign, round) = (Fill::Level(false), Fill::Sign, Fill::Rotation);
            let left = [("ll", (true, zero)), ("rl", (true, round))];
            let right = [("lr", (false, zero)), ("ar", (false, sign)), ("rr", (false, round))];
            let (is_left, fill) = it.choice("shift", "ll", &[&left[..], &right].concat())?;
            let distance =
                pin(Select, (-40, 10), width.max(2).next_power_of_two().ilog2() as usize);
            (Behaviour::Shifter { is_left, fill }, vec![a, distance, result])
        }
        kind => {
            let (carry_in, carry_out) =
                (pin(Carry, (-20, -20), 1).optional(), pin(Output, (-20, 20), 1));
            (
                Behaviour::Adder { subtracts: kind == "Subtractor" },
                vec![a, b, carry_in, result, carry_out],
            )
        }
    })
}

/// Each switch is an input, which stands where its pin does.
fn switches<'a>(it: &Component<'a>) -> Parsed<Vec<Part<'a>>> {
    let (count, facing) =
        (it.width("number", 8)? as i64, it.choice("facing", "north", &Facing::NAMES)?);
    let switch = |number: i64| {
        let offset = match facing {
            Facing::North => Point::new(10 * number, 0),
            Facing::South => Point::new(10 * (number - count - 1), 0),
            Facing::East => Point::new(0, 10 * number),
            Facing::West => Point::new(0, -10 * number),
        };
        let mut place = it.place;
        place.at = place.at + offset;
        let part = Part::new(place, Behaviour::Switch, vec![pin(Output, (0, 0), 1)]);
        if place.label.is_empty() { part } else { part.suffixed(number) }
    };
    Ok((1..=count).map(switch).collect())
}
