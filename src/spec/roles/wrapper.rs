//! Wrapping a one-clock circuit in the ports of its built-in.

use super::Kind;
use super::direction::Requests;
use super::matching::{Matching, Part};
use super::names::Role;
use super::report::port_table;
use super::signals::inverted_if;
use crate::circuits::{Circuit, ResetKind};
use crate::error::Result;
use crate::netlist::{Builder, Cell, Control, Direction, Net, Netlist, Timing};
use crate::spec::Arithmetic;
use crate::spec::probe::Step;

impl Matching<'_> {
    /// The level of an input that the built-in lacks, which keeps the circuit running.
    pub(super) fn held_level(part: &Part) -> bool {
        (part.role == Role::Enable) != part.inverted
    }

    /// The built-in's name for the input that plays `role`, unless it has none.
    pub(super) fn input_name(role: Role, circuit: &Circuit) -> Option<&'static str> {
        match (circuit, role) {
            (Circuit::Counter(counter), Role::Reset) => counter.reset_port(),
            (Circuit::Counter(_), _) | (_, Role::Bin | Role::Gray) => Some(role.name()),
            _ => None,
        }
    }

    /// The parts, in the order of the built-in's ports.
    pub(super) fn ordered(&self) -> impl Iterator<Item = &Part> {
        use Role::*;
        let words = if self.kind == Kind::Bin2gray { [Bin, Gray] } else { [Gray, Bin] };
        let roles = [Reset, Enable, Up, Increment, Decrement, Load, LoadValue]
            .into_iter()
            .chain(words)
            .chain([Last]);
        roles.filter_map(|role| self.part(role))
    }

    pub(super) fn wrap(&self, inner: &Netlist, circuit: &Circuit, both: Step) -> Result<Netlist> {
        let mut b = Builder::new(self.netlist.name());
        // By net of the circuit: what drives each input bit.
        let mut outer: Vec<Option<Net>> = vec![None; self.netlist.net_count()];
        for clock in self.netlist.clocks() {
            outer[clock.nets[0].index()] = Some(b.input("clk"));
        }
        let requests = self.part(Role::Increment).map(|_| {
            let controls = ["en", "up"].map(|name| b.input(name));
            Requests::new(&mut b, controls, both, self.part(Role::Enable).is_some())
        });
        let request = |role: Role| match role {
            Role::Increment => requests.as_ref().map(|it| it.increment),
            Role::Decrement => requests.as_ref().map(|it| it.decrement),
            Role::Enable => requests.as_ref()?.enable,
            _ => None,
        };
        let mut overriding = Vec::new();
        for part in self.ordered().filter(|part| part.signal.direction == Direction::Input) {
            let nets = match Self::input_name(part.role, circuit) {
                None => vec![b.constant(Self::held_level(part))],
                Some(name @ ("rst" | "rst_n")) => vec![b.input(name)],
                Some(name) => {
                    let nets = match request(part.role) {
                        Some(net) => vec![net],
                        None if part.role.is_word() => b.input_bus(name, part.signal.nets.len()),
                        None => vec![b.input(name)],
                    };
                    let is_decoded = part.role == Role::LoadValue && self.loads_binary;
                    let nets = if is_decoded { b.binary_of(&nets) } else { nets };
                    inverted_if(&mut b, nets, part.inverted)
                }
            };
            if matches!(part.role, Role::Reset | Role::Load) {
                overriding.push(Control { net: nets[0], level: !part.inverted });
            }
            part.signal.nets.iter().zip(nets).for_each(|(net, it)| outer[net.index()] = Some(it));
        }
        for (signal, value) in &self.ties {
            for (net, bit) in signal.nets.iter().zip(value.bits()) {
                outer[net.index()] = Some(b.constant(bit));
            }
        }
        let added_enable = self.lacks_enable().then(|| b.input("en"));
        let unread = b.constant(false);
        let connect = |net: &Net| outer[net.index()].unwrap_or(unread);
        let copies = b.copy_in(inner, "", |port| port.nets.iter().map(connect).collect());
        for part in self.ordered().filter(|part| part.signal.direction == Direction::Output) {
            let nets = part.signal.nets.iter().map(|net| copies[net.index()]).collect();
            let nets = inverted_if(&mut b, nets, part.inverted);
            match part.role.is_word() {
                true => b.output_bus(part.role.name(), &nets),
                false => b.output(part.role.name(), nets[0]),
            }
        }
        if let Some(enable) = added_enable {
            gate_flip_flops(&mut b, enable, &overriding);
        }
        // The added enable goes where the built-in has it.
        let rank = |name: &str| ["clk", "rst", "rst_n", "en"].iter().position(|it| *it == name);
        b.ports_mut().sort_by_key(|port| rank(&port.name).unwrap_or(usize::MAX));
        b.sweep();
        b.finish()
    }

    pub(super) fn lacks_enable(&self) -> bool {
        self.kind == Kind::Counter
            && self.part(Role::Enable).or(self.part(Role::Increment)).is_none()
    }

    pub(super) fn report(&self, circuit: &Circuit, stages: usize) -> String {
        let mut rows: Vec<(&str, String)> = Vec::new();
        rows.extend(self.netlist.clocks().map(|clock| ("clk", clock.name.clone())));
        for part @ Part { role, signal, inverted } in self.ordered() {
            let name = match signal.direction {
                Direction::Input => Self::input_name(*role, circuit),
                Direction::Output => Some(role.name()),
            };
            let remark = match (name, circuit) {
                (None, _) => format!(" at {}", u8::from(Self::held_level(part))),
                (Some("rst" | "rst_n"), Circuit::Counter(counter)) => format!(
                    " ({}synchronous, active {})",
                    if counter.reset == ResetKind::Async { "a" } else { "" },
                    if *inverted { "low" } else { "high" }
                ),
                (Some("load_value"), _) if self.loads_binary => ", decoded to binary".to_owned(),
                (Some("inc"), _) if !inverted => ", high with en and up".to_owned(),
                (Some("dec"), _) if !inverted => ", high with en and not up".to_owned(),
                _ => if *inverted { ", inverted" } else { "" }.to_owned(),
            };
            rows.push((name.unwrap_or("held"), format!("{}{remark}", signal.label)));
        }
        if self.lacks_enable() {
            rows.push(("en", "(none: it is checked as if a clock enable were added)".to_owned()));
        }
        rows.extend((stages > 0).then(|| ("stages", stages.to_string())));
        let rows = rows.into_iter().map(|(role, text)| (role.to_owned(), text)).collect();
        port_table(self.netlist, rows, &self.ties, self.free.iter())
    }
}

/// Makes every flip-flop skip the clock edges at which neither `enable` nor an `overriding`
/// control acts.
fn gate_flip_flops(b: &mut Builder, enable: Net, overriding: &[Control]) {
    let runs = overriding.iter().fold(enable, |runs, &control| {
        let acts = b.active(control);
        b.or(runs, acts)
    });
    for memory in 0..b.memories().len() {
        b.memories_mut()[memory].write_enable = b.and(b.memories()[memory].write_enable, runs);
    }
    for net in b.nets() {
        let Some(Cell::FlipFlop(mut flip_flop)) = b.cell(net).cloned() else { continue };
        flip_flop.enable = Some(flip_flop.enable.map_or(runs.into(), |own| b.gated(own, runs)));
        for reset in flip_flop.resets.iter_mut().filter(|reset| reset.timing == Timing::Sync) {
            if !overriding.contains(&reset.control) {
                reset.control = b.gated(reset.control, runs);
            }
        }
        *b.cell_mut(net).expect("the net is driven") = Cell::FlipFlop(flip_flop);
    }
}
