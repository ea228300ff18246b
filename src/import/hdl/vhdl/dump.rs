//! GHDL's netlist, as `--out=dump` lists it.
//!
//! GHDL's Verilog loses values and signs, lets names clash, and changes with each release. This
//! listing has all of the netlist, and is the same from 2.0 on. The gates are described in GHDL's
//! `netlists-gates.ads`.

use rustc_hash::FxHashMap;

use crate::import::fault::{Fault, Parsed, Spot};
use crate::text::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Net {
    pub number: u32,
    pub width: usize,
}

#[derive(Default)]
pub(super) struct Gate<'a> {
    /// Such as `$and`, or the name of a module.
    pub kind: &'a str,
    /// Such as `\block.%1.\signal`, or `%12` if GHDL made it up.
    pub name: &'a str,
    /// `FILE:LINE:COLUMN` in the VHDL, or nothing.
    pub place: &'a str,
    /// Names and values.
    pub attributes: Vec<(&'a str, &'a str)>,
    pub parameters: Vec<u32>,
    pub inputs: Vec<Option<Net>>,
    pub outputs: Vec<Net>,
}

pub(super) struct Port<'a> {
    pub name: &'a str,
    pub width: usize,
}

#[derive(Default)]
pub(super) struct Module<'a> {
    pub name: &'a str,
    pub inputs: Vec<Port<'a>>,
    pub outputs: Vec<Port<'a>>,
    /// The ports from within: its outputs are the module's inputs, and its place is the entity's
    /// name. A component that is not bound has none.
    pub boundary: Option<Gate<'a>>,
    pub gates: Vec<Gate<'a>>,
    /// By a net: the place in `gates` of its driver.
    drivers: FxHashMap<Net, usize>,
    /// By a net: those of its readers, once for each pin.
    readers: FxHashMap<Net, Vec<usize>>,
}

/// The user's modules, with the top first.
pub(super) fn modules(dump: &str) -> Parsed<Vec<Module<'_>>> {
    let (mut modules, mut next, mut is_users) = (Vec::<Module>::new(), Gate::default(), false);
    // The design may print before the listing, which opens with GHDL's own gates.
    for line in dump.lines().skip_while(|line| !line.ends_with("} $top")) {
        if let Some(header) = line.strip_prefix("  module ") {
            let name = header.split_once("} ").map_or(header, |(_, name)| name);
            is_users = !name.starts_with('$');
            modules.extend(is_users.then(|| Module { name, ..Module::default() }));
        } else if let Some(module) = modules.last_mut().filter(|_| is_users)
            && line.starts_with("    ")
        {
            module.read(line, &mut next).ok_or_else(|| unknown_form(line.trim()))?;
        }
    }
    if modules.is_empty() {
        return Err(unknown_form(dump.lines().next().unwrap_or_default()));
    }
    modules.iter_mut().for_each(Module::connect);
    Ok(modules)
}

fn unknown_form(line: &str) -> Fault {
    let message = format!("this GHDL lists its netlist in an unknown form, at {}", quoted(line));
    Fault::new(Spot::NOWHERE, message)
}

/// The net of a text such as `%3.$o{n11w2`, which has lost its closing brace.
fn net(text: &str) -> Option<Net> {
    let (number, width) = text.rsplit_once("{n")?.1.split_once('w')?;
    Some(Net { number: number.parse().ok()?, width: width.parse().ok()? })
}

impl<'a> Port<'a> {
    /// Such as `\data[7:0];`. A port with no bits has `[?]`.
    fn read(text: &'a str) -> Option<Self> {
        let text = text.strip_suffix(';')?;
        Some(match text.strip_suffix(']').and_then(|it| it.rsplit_once('[')) {
            None => Self { name: text, width: 1 },
            Some((name, "?")) => Self { name, width: 0 },
            Some((name, range)) => {
                Self { name, width: range.strip_suffix(":0")?.parse::<usize>().ok()? + 1 }
            }
        })
    }
}

impl<'a> Module<'a> {
    /// `next` gathers what stands before an instance.
    fn read(&mut self, line: &'a str, next: &mut Gate<'a>) -> Option<()> {
        let (word, rest) = line.trim_start().split_once(' ')?;
        match (line.starts_with("      "), word) {
            (false, "input") => self.inputs.push(Port::read(rest)?),
            (false, "output" | "inout") => self.outputs.push(Port::read(rest)?),
            (false, "parameter" | "connect") => {}
            (false, "#") => next.place = rest,
            (false, "attribute") => {
                let (name, rest) = rest.split_once(" of ")?;
                let (owner, value) = rest.split_once(" := ")?;
                let is_of_port = !owner.ends_with('}');
                next.attributes
                    .extend((!is_of_port).then(|| (name, value.trim_matches(['"', ';']))));
            }
            (false, "instance") => {
                let (name, kind) = rest.split_once("}: ")?;
                let name = name.rsplit_once("{i")?.0;
                self.gates.push(Gate { kind, name, ..std::mem::take(next) });
            }
            (true, "parameters") => {
                let gate = self.gates.last_mut()?;
                let value = |it: &str| it.rsplit('=').next()?.parse().ok();
                if gate.kind.starts_with('$') {
                    gate.parameters = rest.split(' ').map(value).collect::<Option<_>>()?;
                }
            }
            (true, "input") => {
                let driver = match rest.rsplit_once("} <-")?.1.trim() {
                    "" => None,
                    driver => Some(net(driver.strip_suffix('}')?)?),
                };
                self.gates.last_mut()?.inputs.push(driver);
            }
            (true, "outputs") => {
                let nets = rest.strip_suffix('}')?.split("} ").map(net);
                self.gates.last_mut()?.outputs = nets.collect::<Option<_>>()?;
            }
            _ => return None,
        }
        Some(())
    }

    fn connect(&mut self) {
        if !self.gates.is_empty() {
            self.boundary = Some(self.gates.remove(0));
        }
        for (place, gate) in self.gates.iter().enumerate() {
            self.drivers.extend(gate.outputs.iter().map(|&net| (net, place)));
            for &net in gate.inputs.iter().flatten() {
                self.readers.entry(net).or_default().push(place);
            }
        }
    }

    pub fn driver(&self, net: Net) -> Option<&Gate<'a>> {
        self.drivers.get(&net).map(|&place| &self.gates[place])
    }

    /// The gate that drives an input of another.
    pub fn source(&self, gate: &Gate, pin: usize) -> Option<&Gate<'a>> {
        self.driver(gate.input(pin)?)
    }

    pub fn readers(&self, net: Net) -> impl Iterator<Item = &Gate<'a>> {
        self.readers.get(&net).into_iter().flatten().map(|&place| &self.gates[place])
    }

    /// The nets that one joins, from the most significant.
    pub fn parts(&self, whole: Net) -> Vec<Net> {
        let (mut parts, mut pending) = (Vec::new(), vec![whole]);
        while let Some(net) = pending.pop() {
            match self.driver(net).filter(|it| it.kind.starts_with("$concat")) {
                Some(join) => {
                    pending.extend(join.inputs.iter().rev().flatten().filter(|it| it.width > 0))
                }
                None => parts.push(net),
            }
        }
        parts
    }

    /// The digits of a net that a constant drives, with the most significant first.
    pub fn digits(&self, net: Net) -> Option<String> {
        self.digits_of(net, 0, net.width)
    }

    /// Those of `width` bits from the bit `low` up.
    pub fn digits_of(&self, net: Net, low: usize, width: usize) -> Option<String> {
        let gate = self.driver(net)?;
        let bit = |word: usize, at: usize| gate.parameters.get(word).map_or(0, |it| it >> at & 1);
        let logic = |word, at| b"01ZX"[(bit(word, at) + 2 * bit(word + 1, at)) as usize];
        let digit = |at: usize| match gate.kind {
            "$const_UB32" | "$const_bit" => Some(b'0' + bit(at / 32, at % 32) as u8),
            "$const_SB32" => Some(b'0' + bit(0, at.min(31)) as u8),
            "$const_UL32" | "$const_log" => Some(logic(at / 32 * 2, at % 32)),
            "$const_X" => Some(b'X'),
            "$const_Z" => Some(b'Z'),
            _ => None,
        };
        (low..low + width).rev().map(|at| digit(at).map(char::from)).collect()
    }
}

impl Gate<'_> {
    pub fn input(&self, pin: usize) -> Option<Net> {
        *self.inputs.get(pin)?
    }

    pub fn parameter(&self, place: usize) -> usize {
        self.parameters.get(place).map_or(0, |&it| it as usize)
    }

    pub fn output(&self) -> Option<Net> {
        self.outputs.first().copied()
    }

    pub fn is_signal(&self) -> bool {
        matches!(self.kind, "$signal" | "$isignal")
    }

    pub fn is_flip_flop(&self) -> bool {
        matches!(self.kind, "$dff" | "$idff" | "$adff" | "$iadff")
    }

    pub fn is_memory(&self) -> bool {
        matches!(self.kind, "$memory" | "$memory_init")
    }
}
