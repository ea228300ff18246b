//! Digital's built-in parts: what each does, and where its pins are.

use super::element::Element;
use super::outline::{BOX_WIDTH, box_points, grid};
use crate::import::drawing::settings::{LABEL_BYTES, mask};
use crate::import::drawing::sheet::Role::{
    Carry, Clear, Clock, Data, Down, Enable, Load, Output, Passive, Select, Set,
};
use crate::import::drawing::sheet::{
    AtEnd, Behaviour, Counter, CounterStyle, Fill, Next, Part, Pin, Point, Register, Role, WIDEST,
    segments,
};
use crate::import::fault::Parsed;
use crate::netlist::{Edge, FlipFlopKind, GateKind, Timing};

const MOST_SELECT_BITS: usize = 8;
const MOST_ADDRESS_BITS: usize = 16;
const MOST_GATE_INPUTS: usize = 256;

/// A behaviour, and the pins about the part's position before it is turned.
type Model = (Behaviour, Vec<Pin>);

/// An input of a box: the name by which a bubble is put on it, its role and its width.
type Input<'n> = (&'n str, Role, usize);

/// None for decoration, and several for a display.
pub(super) fn parts<'a>(it: &Element<'a>) -> Parsed<Vec<Part<'a>>> {
    let (behaviour, pins) = match it.place.kind {
        "Text" | "Rectangle" | "Testcase" | "Data" | "ScopeTrigger" | "PowerSupply" | "Break"
        | "NotConnected" | "AsyncSeq" => return Ok(Vec::new()),
        // Such a probe counts edges.
        "Probe" if it.text("probeMode").is_some_and(|mode| mode != "VALUE") => {
            return Ok(Vec::new());
        }
        "Seven-Seg" => {
            let turns = it.quarter_turns()?;
            let point = |pin: usize| grid(pin as i64 % 4, pin / 4 * 7).turned(turns);
            return Ok(segments(it.place, std::array::from_fn(point)));
        }
        _ => model(it)?,
    };
    let mut parts = vec![Part::new(it.place, behaviour, it.oriented(pins)?)];
    if it.place.kind == "Tunnel" {
        let name = it.text("NetName").unwrap_or_default().trim();
        LABEL_BYTES.check(name.len(), it.place.spot)?;
        (parts[0].name, parts[0].place.label) = (name.to_owned(), name);
    }
    if it.flag("valueIsProbe", false)?
        && let Some(stored) = parts[0].pins.iter().find(|pin| pin.role == Output)
    {
        let pin = Pin::of_any_width(Data, stored.at - it.place.at);
        parts.push(Part::new(it.place, Behaviour::Watch, vec![pin]));
    }
    Ok(parts)
}

fn model(it: &Element) -> Parsed<Model> {
    let bits = it.width("Bits", 1)?;
    let lone = |behaviour, role, width| (behaviour, vec![Pin::new(role, Point::ORIGIN, width)]);
    let adaptive = |behaviour, role| (behaviour, vec![Pin::of_any_width(role, Point::ORIGIN)]);
    let in_line = |kind, length| {
        let pins =
            vec![Pin::new(Data, Point::ORIGIN, bits), Pin::new(Output, grid(length, 0), bits)];
        (Behaviour::Gate(kind), pins)
    };
    Ok(match it.place.kind {
        "In" => lone(Behaviour::Input, Output, bits),
        "Clock" => lone(Behaviour::Input, Output, 1),
        "Button" | "DipSwitch" => lone(Behaviour::Switch, Output, 1),
        "Out" => lone(Behaviour::Output, Data, bits),
        "LED" => lone(Behaviour::Lamp, Data, 1),
        "Probe" => adaptive(Behaviour::Lamp, Data),
        "Seven-Seg-Hex" => (Behaviour::Lamp, vec![Pin::new(Data, grid(2, 7), 4)]),
        "Const" => lone(Behaviour::Constant(it.word("Value", 1)?), Output, bits),
        "Ground" => lone(Behaviour::Constant(0), Output, bits),
        "VDD" => lone(Behaviour::Constant(u64::MAX), Output, bits),
        kind @ ("PullUp" | "PullDown") => lone(Behaviour::Pull(kind == "PullUp"), Output, bits),
        "Tunnel" => adaptive(Behaviour::Tunnel, Passive),
        "Splitter" => splitter(it)?,
        "And" => gate(it, GateKind::And, bits)?,
        "Or" => gate(it, GateKind::Or, bits)?,
        "XOr" => gate(it, GateKind::Xor, bits)?,
        "NAnd" => gate(it, GateKind::Nand, bits)?,
        "NOr" => gate(it, GateKind::Nor, bits)?,
        "XNOr" => gate(it, GateKind::Xnor, bits)?,
        "Not" => in_line(GateKind::Not, 2 + i64::from(it.flag("wideShape", false)?)),
        "Delay" => in_line(GateKind::Buf, 2),
        "Multiplexer" | "Demultiplexer" | "Decoder" | "BitSelector" | "PriorityEncoder" => {
            plexer(it, bits)?
        }
        "Driver" | "DriverInvSel" | "BusSplitter" => return Err(it.place.tri_state()),
        "RS_FF_AS" => return Err(it.place.latch()),
        _ => boxed_model(it, bits)?,
    })
}

/// An input with a bubble lies a step further out.
fn boxed(it: &Element, inputs: &[Input], outputs: &[usize], width: usize) -> Vec<Pin> {
    let [left, right] = box_points(inputs.len(), outputs.len(), width);
    let input = |(&(name, role, width), at): (&Input, Point)| {
        let is_inverted = it.inverts(name);
        Pin { is_inverted, ..Pin::new(role, at - grid(is_inverted.into(), 0), width) }
    };
    let outputs = outputs.iter().zip(right).map(|(&width, at)| Pin::new(Output, at, width));
    inputs.iter().zip(left).map(input).chain(outputs).collect()
}

/// A box whose inputs are all data, with the names that `name` gives for 0, 1 and so on.
fn boxed_alike(
    it: &Element,
    name: fn(usize) -> String,
    [count, bits]: [usize; 2],
    outputs: &[usize],
    width: usize,
) -> Vec<Pin> {
    let names: Vec<String> = (0..count).map(name).collect();
    let inputs: Vec<Input> = names.iter().map(|name| (name.as_str(), Data, bits)).collect();
    boxed(it, &inputs, outputs, width)
}

fn gate(it: &Element, kind: GateKind, bits: usize) -> Parsed<Model> {
    let count = it.number("Inputs", 2, 2..=MOST_GATE_INPUTS)?;
    let width = BOX_WIDTH + usize::from(it.flag("wideShape", false)?) + usize::from(kind.inverts());
    let pins = boxed_alike(it, |pin| format!("In_{}", pin + 1), [count, bits], &[bits], width);
    Ok((Behaviour::Gate(kind), pins))
}

fn plexer(it: &Element, bits: usize) -> Parsed<Model> {
    let select = it.number("Selector Bits", 1, 1..=MOST_SELECT_BITS)?;
    let (ways, is_flipped) = (1 << select, it.flag("flipSelPos", false)?);
    let selector = |bottom| Pin::new(Select, grid(1, if is_flipped { 0 } else { bottom }), select);
    let pitch = if ways == 2 { 2 } else { 1 };
    let fan = |role, x, bits| (0..ways).map(move |way| Pin::new(role, grid(x, way * pitch), bits));
    let stem = |role, x| Pin::new(role, grid(x, ways / 2), bits);
    let demultiplexer = |idle| Behaviour::Demultiplexer { unchosen: Some(idle), disabled: Some(0) };
    Ok(match it.place.kind {
        "Multiplexer" => {
            let pins = fan(Data, 0, bits).chain([selector(ways), stem(Output, 2)]);
            (Behaviour::Multiplexer { disabled: Some(0) }, pins.collect())
        }
        "Demultiplexer" => {
            let pins = fan(Output, 2, bits).chain([selector(ways), stem(Data, 0)]);
            (demultiplexer(it.word("Default", 0)?), pins.collect())
        }
        "Decoder" => {
            (demultiplexer(0), fan(Output, 2, 1).chain([selector((ways - 1) * pitch)]).collect())
        }
        "BitSelector" if ways > WIDEST => return Err(it.refuse("Selector Bits", "is too many")),
        "BitSelector" => {
            let at = if is_flipped { grid(1, 0) - grid(0, 1) } else { grid(1, 1) };
            let (word, bit) =
                (Pin::new(Data, Point::ORIGIN, ways), Pin::new(Output, grid(2, 0), 1));
            (Behaviour::BitSelector, vec![word, Pin::new(Select, at, select), bit])
        }
        _ => {
            let pins =
                boxed_alike(it, |pin| format!("in{pin}"), [ways, 1], &[select, 1], BOX_WIDTH + 1);
            (Behaviour::PriorityEncoder { none: Some(0), disabled: Some(0) }, pins)
        }
    })
}

fn boxed_model(it: &Element, bits: usize) -> Parsed<Model> {
    let plain = |behaviour, inputs: &[Input], outputs: &[usize]| {
        Ok((behaviour, boxed(it, inputs, outputs, it.number("Width", BOX_WIDTH, 1..=100)?)))
    };
    let (a, b, is_signed) = (("a", Data, bits), ("b", Data, bits), it.flag("Signed", false)?);
    match it.place.kind {
        kind @ ("Add" | "Sub") => plain(
            Behaviour::Adder { subtracts: kind == "Sub" },
            &[a, b, ("c_i", Carry, 1)],
            &[bits, 1],
        ),
        "Mul" if 2 * bits > WIDEST => Err(it.refuse("Bits", "is too many")),
        "Mul" => plain(Behaviour::Multiplier { is_signed }, &[a, b], &[2 * bits]),
        "Comparator" => plain(Behaviour::Comparator { is_signed }, &[a, b], &[1, 1, 1]),
        "Neg" => plain(Behaviour::Negator, &[("in", Data, bits)], &[bits]),
        "BitExtender" => {
            let (narrow, wide) = (it.width("inputBits", 8)?, it.width("outputBits", 16)?);
            plain(Behaviour::Extender(Fill::Sign), &[("in", Data, narrow)], &[wide])
        }
        "LookUpTable" => {
            let count = it.number("Inputs", 2, 1..=MOST_ADDRESS_BITS)?;
            let pins = boxed_alike(it, |pin| pin.to_string(), [count, 1], &[bits], BOX_WIDTH);
            Ok((table(it, count)?, pins))
        }
        "ROM" if it.flag("autoReload", false)? => {
            Err(it.place.fault("is filled from another file"))
        }
        "ROM" => {
            let address = it.number("AddrBits", 2, 1..=MOST_ADDRESS_BITS)?;
            plain(table(it, address)?, &[("A", Data, address), ("sel", Enable, 1)], &[bits])
        }
        _ => {
            let (next, inputs, outputs) = register(it, bits)?;
            let (power_up, clear) = match (&next, it.word("Default", 0)?) {
                (Next::Count(_), _) => (0, Timing::Sync),
                _ if it.place.kind == "Register" => (0, Timing::Async),
                (Next::FlipFlop(FlipFlopKind::D), default) => (default, Timing::Async),
                (_, default) => (u64::from(default.cast_signed() > 0), Timing::Async),
            };
            let register = Register { next, edge: Edge::Rising, power_up, clear };
            plain(Behaviour::Register(register), &inputs, &outputs)
        }
    }
}

/// How it steps, its inputs, and the widths of its outputs.
fn register(it: &Element, bits: usize) -> Parsed<(Next, Vec<Input<'static>>, Vec<usize>)> {
    let (d, clock, enable) = (("D", Data, bits), ("C", Clock, 1), ("en", Enable, 1));
    let (set, clear) = (("Set", Set, 1), ("Clr", Clear, 1));
    let [j, k, t, s, r] = ["J", "K", "T", "S", "R"].map(|name| (name, Data, 1));
    let [d_type, jk_type, t_type] =
        [FlipFlopKind::D, FlipFlopKind::Jk, FlipFlopKind::T].map(Next::FlipFlop);
    let counter = |highest: u64| {
        let highest = Some(highest & mask(bits)).filter(|&it| it != 0).unwrap_or(mask(bits));
        Next::Count(Counter { highest, at_end: AtEnd::Wrap, style: CounterStyle::Digital })
    };
    Ok(match it.place.kind {
        "D_FF" => (d_type, vec![d, clock], vec![bits, bits]),
        "D_FF_AS" => (d_type, vec![set, d, clock, clear], vec![bits, bits]),
        "JK_FF" => (jk_type, vec![j, clock, k], vec![1, 1]),
        "JK_FF_AS" => (jk_type, vec![set, j, clock, k, clear], vec![1, 1]),
        "T_FF" if it.flag("withEnable", true)? => (t_type, vec![t, clock], vec![1, 1]),
        "T_FF" => (t_type, vec![clock], vec![1, 1]),
        "RS_FF" => (Next::SetReset { holds_on_both: false }, vec![s, clock, r], vec![1, 1]),
        "Register" => (d_type, vec![d, clock, enable], vec![bits]),
        "Counter" => (counter(0), vec![enable, clock, ("clr", Clear, 1)], vec![bits, 1]),
        "CounterPreset" => {
            let (down, value, load) = (("dir", Down, 1), ("in", Data, bits), ("ld", Load, 1));
            let inputs = vec![enable, clock, down, value, load, ("clr", Clear, 1)];
            (counter(it.word("maxValue", 0)?), inputs, vec![bits, 1])
        }
        _ => return Err(it.place.unmodelled()),
    })
}

/// The words are in hexadecimal between commas, and `3*f` is three of them.
fn table(it: &Element, address_bits: usize) -> Parsed<Behaviour> {
    let unreadable = || it.refuse("Data", "is not a list of words");
    if it.value("Data").is_some_and(|data| data.first_element_child().is_some()) {
        return Err(it.place.fault("has its contents in an old form: save it again in Digital"));
    }
    let mut words = Vec::new();
    let items = it.text("Data").unwrap_or_default().split(',').map(str::trim);
    for item in items.filter(|item| !item.is_empty()) {
        let (count, word) = item.split_once('*').unwrap_or(("1", item));
        let count: usize = count.parse().map_err(|_| unreadable())?;
        let word = u64::from_str_radix(word, 16).map_err(|_| unreadable())?;
        words.extend(std::iter::repeat_n(word, count.min((1 << address_bits) - words.len())));
    }
    Ok(Behaviour::Table(words))
}

fn splitter(it: &Element) -> Parsed<Model> {
    let pitch = it.number("splitterSpreading", 1, 1..=1000)?;
    let (mut carried, mut pins) = (Vec::new(), Vec::new());
    for (x, key, default) in [(0, "Input Splitting", "4,4"), (1, "Output Splitting", "8")] {
        let unreadable = || it.refuse(key, "is no way to split up to 64 bits");
        let groups = bit_groups(it.text(key).unwrap_or(default)).ok_or_else(unreadable)?;
        for (row, group) in groups.into_iter().enumerate() {
            pins.push(Pin::new(Passive, grid(x, row * pitch), group.len()));
            carried.push(group.collect());
        }
    }
    Ok((Behaviour::Splitter(carried), pins))
}

/// Between commas: `4` is the next four bits, `4*2` is that twice, and `4-7` is just those bits.
fn bit_groups(text: &str) -> Option<Vec<std::ops::Range<usize>>> {
    let number = |text: &str| text.trim().parse::<u8>().ok().map(usize::from);
    let (mut groups, mut total) = (Vec::new(), 0);
    for item in text.split(',').filter(|item| !item.is_empty()) {
        let (start, width, count) = if let Some((from, to)) = item.split_once('-') {
            let (from, to) = (number(from)?, number(to)?);
            (Some(from.min(to)), from.abs_diff(to) + 1, 1)
        } else {
            let (width, count) = item.split_once('*').unwrap_or((item, "1"));
            (None, number(width)?, number(count)?)
        };
        for _ in 0..count {
            let start = start.unwrap_or(total);
            total += width;
            groups.push(start..start + width);
            (width > 0 && total.max(start + width) <= WIDEST).then_some(())?;
        }
    }
    (!groups.is_empty()).then_some(groups)
}
