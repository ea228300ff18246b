//! Sampling close to a change, as a circuit.
//!
//! Each flip-flop that another domain samples gets a shadow that holds its value before its last
//! edge, and an input, a bit of `stale`. While that bit is high, the other domains see the old
//! value. Logic on the way is evaluated on the mixture, so it glitches as real logic can. The
//! simulators drive `stale` at random just after an edge, and the prover tries every value.

use std::collections::HashMap;

use super::Structure;
use super::structure::sampled_nets;
use crate::netlist::{Builder, Cell, Direction, FlipFlop, Logic, Net, Netlist, Port, Timing};
use crate::symbolic::Words;

/// A copy of a circuit, with its ports, in a builder that can add more.
pub(crate) struct Metastable {
    pub builder: Builder,
    /// The bits of `stale`, each with its flip-flop's clock as a place in [`Netlist::clocks`].
    pub stale: Vec<(Net, usize)>,
    /// High if a register is about to capture neither the old word nor the new one.
    pub torn: Net,
}

impl Metastable {
    /// The nets of `netlist` keep their numbers.
    pub fn new(netlist: &Netlist, structure: &Structure) -> Self {
        let mut b = Builder::new(netlist.name());
        netlist
            .nets()
            .for_each(|net| _ = b.push(Some(netlist.cell(net).clone()), netlist.net_name(net)));
        netlist.ports().iter().for_each(|port| b.add_port(port.clone()));
        netlist.memories().iter().for_each(|memory| b.add_memory(memory.clone()));

        let clocks: Vec<Net> = netlist.clocks().map(|port| port.nets[0]).collect();
        let (mut stale, mut tears) = (Vec::new(), Vec::new());
        // For each foreign net, its old value and the value that is seen.
        let mut views: HashMap<(Net, Net), [Net; 2]> = HashMap::new();
        for bus in structure.buses() {
            let clock = bus[0].clock;
            let receivers = bus.iter().filter(|it| it.stages > 0).map(|it| it.receiver);
            let receivers: Vec<_> =
                receivers.filter_map(|net| flip_flop(netlist, net).map(|it| (net, it))).collect();
            let foreign = |net: &Net| structure.is_foreign(*net, clock);
            let sampled: Vec<Net> =
                receivers.iter().flat_map(|(_, it)| sampled_nets(it)).filter(foreign).collect();

            let mut pending = sampled.clone();
            while let Some(&net) = pending.last() {
                let view =
                    |net: Net, which: usize| views.get(&(clock, net)).map_or(net, |it| it[which]);
                let is_missing = |net: &Net| foreign(net) && !views.contains_key(&(clock, *net));
                let pair = match netlist.cell(net) {
                    _ if !is_missing(&net) => {
                        pending.pop();
                        continue;
                    }
                    cell @ Cell::Gate(_) => match cell.operands().find(is_missing) {
                        Some(operand) => {
                            pending.push(operand);
                            continue;
                        }
                        None => [0, 1].map(|which| b.add(cell.rewired(|net| view(net, which)))),
                    },
                    cell => {
                        let (source, choice) = (structure.clock_of(net), b.add(Cell::Input));
                        stale.push((
                            choice,
                            clocks.iter().position(|&it| it == source).expect("a clock"),
                        ));
                        let old = shadow(&mut b, netlist, net, cell, source);
                        [old, b.mux(choice, net, old)]
                    }
                };
                views.insert((clock, net), pair);
            }

            let [old, seen] = [0, 1].map(|which| {
                sampled.iter().map(|&net| views[&(clock, net)][which]).collect::<Vec<_>>()
            });
            let (not_old, not_new) = (b.differ(&seen, &old), b.differ(&seen, &sampled));
            tears.push(Builder::and(&mut b, not_old, not_new));
            for (net, cell) in receivers {
                let seen = |net: Net| views.get(&(clock, net)).map_or(net, |it| it[1]);
                let Cell::FlipFlop(mut rewired) = netlist.cell(net).rewired(seen) else { continue };
                // An asynchronous reset is not sampled.
                rewired
                    .resets
                    .iter_mut()
                    .zip(&cell.resets)
                    .filter(|(it, _)| it.timing == Timing::Async)
                    .for_each(|(it, was)| *it = *was);
                *b.cell_mut(net).expect("a copied net") = Cell::FlipFlop(rewired);
            }
        }
        for (number, &(net, _)) in stale.iter().enumerate() {
            b.add_port(Port::new(&format!("stale {number}"), Direction::Input, &[net], None));
        }
        let torn = b.any(&tears);
        Self { builder: b, stale, torn }
    }
}

fn flip_flop(netlist: &Netlist, net: Net) -> Option<&FlipFlop> {
    match netlist.cell(net) {
        Cell::FlipFlop(cell) => Some(cell),
        _ => None,
    }
}

fn shadow(b: &mut Builder, netlist: &Netlist, net: Net, cell: &Cell, clock: Net) -> Net {
    let start = matches!(cell, Cell::FlipFlop(it) if it.start_value());
    let name = format!("old {}", netlist.label(net));
    b.push(Some(FlipFlop::new(clock, net).with_power_up(start).into()), Some(&name))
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
