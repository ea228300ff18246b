//! The words that a circuit's ports make: each bus, and each family such as `b0 b1 b2`.

use rustc_hash::FxHashMap;

use crate::error::{Error, Result};
use crate::import::fault::suggestion;
use crate::netlist::{Builder, Direction, Net, Netlist, Port};
use crate::text::quoted;

#[derive(Clone)]
pub(super) struct Signal {
    pub name: String,
    /// How the match shows it.
    pub label: String,
    pub direction: Direction,
    /// Least significant first.
    pub nets: Vec<Net>,
}

impl Signal {
    pub fn of(port: &Port) -> Self {
        let range = port.range.map_or_else(String::new, |it| format!("[{}:{}]", it.msb, it.lsb));
        let (name, label) = (port.name.clone(), format!("{}{range}", port.name));
        Self { name, label, direction: port.direction, nets: port.nets.clone() }
    }

    /// Joins `parts`, which come most significant first.
    fn joined(name: &str, parts: &[Self]) -> Self {
        let mut labels: Vec<&str> = parts.iter().map(|part| part.label.as_str()).collect();
        if labels.len() > 8 {
            labels.splice(2..labels.len() - 2, ["..."]);
        }
        Self {
            name: name.to_owned(),
            label: labels.join(" "),
            direction: parts[0].direction,
            nets: parts.iter().rev().flat_map(|part| part.nets.iter().copied()).collect(),
        }
    }
}

/// Every port but the clocks, with each family as one signal whose lowest number is bit 0.
pub(super) fn signals(netlist: &Netlist) -> Vec<Signal> {
    let ports = || netlist.inputs().chain(netlist.outputs());
    let key = |stem, port: &Port| (stem, port.direction == Direction::Input);
    let mut families: FxHashMap<_, Vec<(u32, &Port)>> = FxHashMap::default();
    for port in ports() {
        if let Some((stem, number)) = numbered(port) {
            families.entry(key(stem, port)).or_default().push((number, port));
        }
    }
    families.retain(|_, members| {
        members.sort_by_key(|&(number, _)| std::cmp::Reverse(number));
        members.len() > 1 && members.windows(2).all(|pair| pair[0].0 - pair[1].0 == 1)
    });
    let signal = |port| {
        let family = numbered(port).and_then(|(stem, _)| families.get_key_value(&key(stem, port)));
        let Some((&(stem, _), members)) = family else { return Some(Signal::of(port)) };
        let parts = || members.iter().map(|(_, port)| Signal::of(port)).collect::<Vec<_>>();
        std::ptr::eq(members[0].1, port).then(|| Signal::joined(stem, &parts()))
    };
    ports().filter_map(signal).collect()
}

/// Splits the name of a single bit such as `b2`, `b_2`, `b<2>` or `b(2)`.
fn numbered(port: &Port) -> Option<(&str, u32)> {
    let name = port.name.trim_end_matches([']', '>', ')', '_']);
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let number = name[stem.len()..].parse().ok()?;
    let stem = stem.trim_end_matches(['[', '<', '(', '_', '.']);
    (port.width() == 1 && !stem.is_empty()).then_some((stem, number))
}

/// What a user has named: a port, a family, a bit of a bus, or a list of these, highest first.
pub(super) fn named(netlist: &Netlist, direction: Direction, text: &str) -> Result<Signal> {
    let ports = || netlist.ports().iter().filter(|port| port.direction == direction);
    let families = signals(netlist);
    let bit_of = |port: &Port, name: &str| {
        let mut bits = (0..port.width()).filter(|_| name.starts_with(&port.name));
        let bit = bits.find(|&bit| port.bit_name(bit) == name)?;
        Some(Signal::of(&Port::new(name, direction, &[port.nets[bit]], None)))
    };
    let one = |name: &str| {
        (ports().find(|port| port.name == name).map(Signal::of))
            .or_else(|| {
                families.iter().find(|it| it.direction == direction && it.name == name).cloned()
            })
            .or_else(|| ports().find_map(|port| bit_of(port, name)))
            .ok_or_else(|| {
                let kind = if direction == Direction::Input { "input" } else { "output" };
                let hint = suggestion(name, ports().map(|port| port.name.as_str()));
                Error::invalid(format!("the circuit has no {kind} {}{hint}", quoted(name)))
            })
    };
    one(text).or_else(|_| {
        let parts: Vec<Signal> = text.split(',').map(str::trim).map(one).collect::<Result<_>>()?;
        Ok(Signal::joined(text, &parts))
    })
}

pub(super) fn inverted_if(b: &mut Builder, nets: Vec<Net>, is_inverted: bool) -> Vec<Net> {
    nets.into_iter().map(|net| if is_inverted { b.not(net) } else { net }).collect()
}
