//! Walks a two-clock netlist for the faults that no simulation without delays can show.

use std::collections::BTreeSet;

use super::netlist::{Flop, Net, Netlist, Node};
use super::pins::{FIELD_BITS, RESET_PINS, WORD_PIN, side_of_input};
use crate::design::{Design, Role};

pub struct Crossings {
    /// The flip-flops that each side sends through synchronisers.
    pub sent: [Vec<Net>; 2],
    /// Some flip-flop is reset asynchronously from the other side.
    pub has_foreign_reset: bool,
}

/// What a net depends on, once constants are folded.
#[derive(Clone, PartialEq)]
enum Cone {
    Constant(bool),
    /// One source, through buffers and inverters alone.
    Wire(Net),
    Logic(BTreeSet<Net>),
}

impl Cone {
    fn sources(&self) -> BTreeSet<Net> {
        match self {
            Self::Constant(_) => BTreeSet::new(),
            Self::Wire(source) => BTreeSet::from([*source]),
            Self::Logic(sources) => sources.clone(),
        }
    }
}

/// The cone of every net, with one input perhaps held at a level.
fn cones(netlist: &Netlist, held: Option<(usize, bool)>) -> Vec<Cone> {
    let mut cones: Vec<Cone> = Vec::new();
    for (net, node) in netlist.nodes.iter().enumerate() {
        cones.push(match (*node, held) {
            (Node::Constant(level), _) => Cone::Constant(level),
            (Node::Input(pin), Some((held, level))) if pin == held => Cone::Constant(level),
            (Node::Gate { table, inputs }, _) => gate_cone(table, inputs.map(|net| &cones[net])),
            _ => Cone::Wire(net),
        });
    }
    cones
}

fn gate_cone(table: u8, inputs: [&Cone; 3]) -> Cone {
    let output = |row: usize| table >> row & 1 == 1;
    let is_possible =
        |row: &usize| (0..3).all(|pin| *inputs[pin] != Cone::Constant(row >> pin & 1 == 0));
    let rows: Vec<usize> = (0..8).filter(is_possible).collect();
    let matters = |pin: &usize| {
        rows.iter()
            .any(|&row| rows.contains(&(row ^ 1 << pin)) && output(row) != output(row ^ 1 << pin))
    };
    match (0..3).filter(matters).collect::<Vec<_>>()[..] {
        [] => Cone::Constant(output(rows[0])),
        [pin] => inputs[pin].clone(),
        ref pins => Cone::Logic(pins.iter().flat_map(|&pin| inputs[pin].sources()).collect()),
    }
}

/// Finds the crossings, or says why one is unsound.
pub fn crossings(design: &Design, netlist: &Netlist, reset_low: bool) -> Result<Crossings, String> {
    let walk = Walk {
        netlist,
        free: cones(netlist, None),
        running: RESET_PINS.map(|pin| cones(netlist, Some((pin, reset_low)))),
    };
    let is_fifo = matches!(design.role, Role::Fifo { .. });
    let live = walk.reaching(netlist.outputs.iter().map(|&(_, net)| net));
    let controls = netlist.outputs.iter().filter(|(position, _)| position / FIELD_BITS < 2);
    let control = walk.reaching(controls.map(|&(_, net)| net));
    // A FIFO's words may cross without a synchroniser, on their way to `rd_data` alone.
    let is_stored_word = |net: Net| is_fifo && !control.contains(&net) && walk.holds_data(net);

    for &(position, net) in &netlist.outputs {
        let side = usize::from(position >= FIELD_BITS);
        if walk.foreign(&walk.free[net], side).any(|source| !is_stored_word(source)) {
            return Err("an output reads the other side raw".into());
        }
    }
    let mut crossings = Crossings { sent: Default::default(), has_foreign_reset: false };
    for flop in netlist.flops.iter().filter(|flop| live.contains(&flop.output)) {
        crossings.has_foreign_reset |= walk.foreign(&walk.free[flop.reset], flop.side).count() > 0;
        let mut foreign = walk.foreign(&walk.free[flop.data], flop.side);
        let Some(source) = foreign.find(|&source| !is_stored_word(source)) else { continue };
        if matches!(netlist.nodes[source], Node::Input(_)) {
            return Err("a flip-flop reads the other side's input raw".into());
        }
        if *walk.running_data(flop) != Cone::Wire(source) {
            return Err("a signal crosses through logic".into());
        }
        if walk.half_stages(flop, &live) < 4 {
            return Err("a signal crosses through fewer than 2 stages".into());
        }
        let sent = &mut crossings.sent[1 - flop.side];
        if sent.contains(&source) {
            return Err("a bit is synchronised twice".into());
        }
        sent.push(source);
    }
    Ok(crossings)
}

struct Walk<'a> {
    netlist: &'a Netlist,
    free: Vec<Cone>,
    /// For each side, the cones while its own reset is idle.
    running: [Vec<Cone>; 2],
}

impl Walk<'_> {
    fn running_data(&self, flop: &Flop) -> &Cone {
        &self.running[flop.side][flop.data]
    }

    /// The sources in a cone that do not belong to `side`.
    fn foreign(&self, cone: &Cone, side: usize) -> impl Iterator<Item = Net> {
        cone.sources().into_iter().filter(move |&source| match self.netlist.nodes[source] {
            Node::Input(pin) => side_of_input(pin) != side,
            Node::Flop(index) => self.netlist.flops[index].side != side,
            _ => false,
        })
    }

    /// The sources that reach these nets, in any number of cycles.
    fn reaching(&self, nets: impl Iterator<Item = Net>) -> BTreeSet<Net> {
        let mut pending: Vec<Net> = nets.collect();
        let mut found = BTreeSet::new();
        while let Some(net) = pending.pop() {
            for source in self.free[net].sources() {
                if let (true, Node::Flop(index)) =
                    (found.insert(source), self.netlist.nodes[source])
                {
                    let flop = &self.netlist.flops[index];
                    pending.extend([flop.data, flop.reset, flop.reset_value]);
                }
            }
        }
        found
    }

    /// Whether a net is a flip-flop of the writer that `wr_data` reaches.
    fn holds_data(&self, net: Net) -> bool {
        let nodes = &self.netlist.nodes;
        matches!(nodes[net], Node::Flop(index) if self.netlist.flops[index].side == 0)
            && (self.reaching([net].into_iter()).iter())
                .any(|&source| matches!(nodes[source], Node::Input(WORD_PIN..)))
    }

    /// The length of the chain from `first`, in halves. A stage on the opposite edge to the one
    /// before it adds one half. The chain ends at a stage that anything else but the next one
    /// reads.
    fn half_stages(&self, first: &Flop, live: &BTreeSet<Net>) -> usize {
        let (mut stage, mut halves) = (first, 2);
        while halves < 4 {
            let reads = |net: Net| self.free[net].sources().contains(&stage.output);
            let mut readers = self.netlist.flops.iter().filter(|flop| {
                live.contains(&flop.output)
                    && flop.output != stage.output
                    && [flop.data, flop.reset, flop.reset_value].into_iter().any(reads)
            });
            let is_shown = self.netlist.outputs.iter().any(|&(_, net)| reads(net));
            let (Some(next), None, false) = (readers.next(), readers.next(), is_shown) else {
                break;
            };
            if next.side != stage.side || *self.running_data(next) != Cone::Wire(stage.output) {
                break;
            }
            halves += if next.rising == stage.rising { 2 } else { 1 };
            stage = next;
        }
        halves
    }
}
