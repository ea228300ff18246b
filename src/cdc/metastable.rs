//! Sampling close to a change, as a circuit.
//!
//! Each flip-flop that another domain samples gets a shadow that holds its value before its last
//! edge, and a net, a bit of `stale`. While that bit is high, the other domains see the old value.
//! Logic on the way is evaluated on the mixture, so it glitches as real logic can.

use std::collections::HashMap;

use super::domains::Domains;
use crate::netlist::{Builder, Cell, FlipFlop, Net, Timing};

/// Rewires a copy of a circuit, whose nets have the same numbers.
pub(crate) struct Metastable<'a> {
    domains: &'a Domains<'a>,
    /// The bits of `stale`, each with its flip-flop. The caller drives them.
    pub stale: Vec<(Net, Net)>,
    /// By the sampling clock and the net, that net as it is sampled.
    views: HashMap<(Net, Net), Net>,
}

impl<'a> Metastable<'a> {
    pub fn new(domains: &'a Domains<'a>) -> Self {
        Self { domains, stale: Vec::new(), views: HashMap::new() }
    }

    /// Has `clock` sample `register` as `seen`, in place of a shadow.
    pub fn sees(&mut self, clock: Net, register: Net, seen: Net) {
        self.views.insert((clock, register), seen);
    }

    /// Makes the flip-flop `receiver` sample the mixture, and gives its new cell.
    pub fn disturb(&mut self, b: &mut Builder, receiver: Net) -> FlipFlop {
        let mut cell = self.domains.flip_flop(receiver).expect("a flip-flop").clone();
        let resets = cell.resets.iter_mut().filter(|reset| reset.timing == Timing::Sync);
        let controls = cell.enable.iter_mut().chain(resets.map(|reset| &mut reset.control));
        for net in controls.map(|control| &mut control.net).chain([&mut cell.data]) {
            *net = self.view(b, cell.clock, *net);
        }
        *b.cell_mut(receiver).expect("a copied net") = cell.clone().into();
        cell
    }

    /// Copies the gates behind `root` that another clock reaches.
    fn view(&mut self, b: &mut Builder, clock: Net, root: Net) -> Net {
        let (domains, mut pending) = (self.domains, vec![root]);
        while let Some(net) = pending.pop() {
            let known = |net: Net| match domains.is_foreign(net, clock) {
                true => self.views.get(&(clock, net)).copied(),
                false => Some(net),
            };
            let view = match domains.netlist.cell(net) {
                _ if known(net).is_some() => continue,
                cell @ Cell::Gate(_) => {
                    if let Some(operand) = cell.operands().find(|&it| known(it).is_none()) {
                        pending.extend([net, operand]);
                        continue;
                    }
                    b.add(cell.rewired(|it| known(it).unwrap_or(it)))
                }
                Cell::FlipFlop(_) | Cell::MemoryRead => self.shadow(b, net),
                _ => net,
            };
            self.views.insert((clock, net), view);
        }
        self.views.get(&(clock, root)).copied().unwrap_or(root)
    }

    fn shadow(&mut self, b: &mut Builder, register: Net) -> Net {
        let clock = self.domains.owner(register).expect("a register has a clock");
        let start = self.domains.flip_flop(register).is_some_and(FlipFlop::start_value);
        let old = b.add(FlipFlop::new(clock, register).with_power_up(start));
        let label = self.domains.netlist.label(register);
        b.name(old, &format!("old {label}"));
        let stale = b.wire(&format!("stale {label}"));
        self.stale.push((stale, register));
        b.mux(stale, register, old)
    }
}
