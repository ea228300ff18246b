//! Sampling close to a change, as a circuit.
//!
//! Each flip-flop that another domain samples gets a shadow that holds its value before its last
//! edge, and an input, a bit of `stale`. While that bit is high, the other domains see the old
//! value. Logic on the way is evaluated on the mixture, so it glitches as real logic can. The
//! simulators drive `stale` at random just after an edge, and the prover tries every value.

use std::collections::HashMap;

use super::structure::{Crossing, Structure};
use crate::error::Result;
use crate::netlist::{Builder, Cell, FlipFlop, Logic, Net, Netlist, Timing};
use crate::symbolic::Words;

/// A copy of a circuit, with its ports, in a builder that can add more.
pub(crate) struct Metastable {
    pub builder: Builder,
    /// The bits of `stale`, each with its flip-flop's clock as a place in [`Netlist::clocks`].
    pub stale: Vec<(Net, usize)>,
    /// High if a register is about to capture neither the old word nor the new one.
    pub torn: Net,
}

/// A net of another domain, as it was before that domain's last edge, and as it is sampled.
#[derive(Clone, Copy)]
struct View {
    old: Net,
    seen: Net,
}

/// The model under construction.
struct Injector<'a> {
    netlist: &'a Netlist,
    structure: &'a Structure<'a>,
    b: Builder,
    stale: Vec<(Net, usize)>,
    /// By the sampling clock and the net.
    views: HashMap<(Net, Net), View>,
}

impl Metastable {
    /// The nets of `netlist` keep their numbers.
    pub fn new(netlist: &Netlist) -> Result<Self> {
        let structure = &Structure::new(netlist, 0)?;
        let b = Builder::from_netlist(netlist);
        let mut injector =
            Injector { netlist, structure, b, stale: Vec::new(), views: HashMap::new() };
        let tears: Vec<Net> = structure.buses().iter().map(|bus| injector.disturb(bus)).collect();
        let Injector { b: mut builder, stale, .. } = injector;
        let torn = builder.any(&tears);
        Ok(Self { builder, stale, torn })
    }
}

impl Injector<'_> {
    /// Makes the flip-flops of one register sample the mixture. Gives the net that says it is torn.
    fn disturb(&mut self, bus: &[&Crossing]) -> Net {
        let (mut old, mut seen, mut new) = (Vec::new(), Vec::new(), Vec::new());
        for &&Crossing { receiver, clock, stages, .. } in bus {
            // With no stage, it is the port of a memory.
            let (Cell::FlipFlop(cell), 1..) = (self.netlist.cell(receiver), stages) else {
                continue;
            };
            let mut cell = cell.clone();
            let resets = cell.resets.iter_mut().filter(|reset| reset.timing == Timing::Sync);
            let controls = cell.enable.iter_mut().chain(resets.map(|reset| &mut reset.control));
            for net in controls.map(|control| &mut control.net).chain([&mut cell.data]) {
                if self.structure.is_foreign(*net, clock) {
                    let view = self.view(clock, *net);
                    old.push(view.old);
                    seen.push(view.seen);
                    new.push(std::mem::replace(net, view.seen));
                }
            }
            *self.b.cell_mut(receiver).expect("a copied net") = Cell::FlipFlop(cell);
        }
        let (not_old, not_new) = (self.b.differ(&seen, &old), self.b.differ(&seen, &new));
        self.b.and(not_old, not_new)
    }

    /// Copies the gates behind `root` that another clock reaches, once for each half of a view.
    fn view(&mut self, clock: Net, root: Net) -> View {
        let mut pending = vec![root];
        while let Some(net) = pending.pop() {
            let known = |net: Net| match self.structure.is_foreign(net, clock) {
                true => self.views.get(&(clock, net)).copied(),
                false => Some(View { old: net, seen: net }),
            };
            let view = match self.netlist.cell(net) {
                _ if known(net).is_some() => continue,
                cell @ Cell::Gate(_) => {
                    if let Some(operand) = cell.operands().find(|&it| known(it).is_none()) {
                        pending.extend([net, operand]);
                        continue;
                    }
                    let old = cell.rewired(|it| known(it).map_or(it, |view| view.old));
                    let seen = cell.rewired(|it| known(it).map_or(it, |view| view.seen));
                    View { old: self.b.add(old), seen: self.b.add(seen) }
                }
                _ => self.shadow(net),
            };
            self.views.insert((clock, net), view);
        }
        self.views[&(clock, root)]
    }

    fn shadow(&mut self, register: Net) -> View {
        let Self { netlist, b, .. } = self;
        let clock = self.structure.clock_of(register);
        let start = matches!(netlist.cell(register), Cell::FlipFlop(it) if it.start_value());
        let old = b.add(FlipFlop::new(clock, register).with_power_up(start));
        b.name(old, &format!("old {}", netlist.label(register)));
        let stale = b.input(&format!("stale {}", self.stale.len()));
        self.stale.push((stale, netlist.clock_nets().position(|it| it == clock).expect("a clock")));
        View { old, seen: b.mux(stale, register, old) }
    }
}

/// So that the monitors can be written with [`Words`].
impl Logic for Builder {
    type Bit = Net;

    fn constant(&mut self, value: bool) -> Net {
        Builder::constant(self, value)
    }

    fn not(&mut self, a: &Net) -> Net {
        Builder::not(self, *a)
    }

    fn and(&mut self, a: &Net, b: &Net) -> Net {
        Builder::and(self, *a, *b)
    }

    fn xor(&mut self, a: &Net, b: &Net) -> Net {
        Builder::xor(self, *a, *b)
    }
}
