//! What a reset does, found by simulating it with everything else unknown.
//!
//! That goes by behaviour: a pin, an AND gate and a multiplexer all come out alike.

use crate::netlist::{Cell, Clocking, Control, Net, Netlist, PropertyKind, Ternary};

/// No design is granted a longer reset.
pub(crate) const LONGEST_RESET: usize = 32;

/// Each state has a value for each flip-flop, or `None` where the reset has not decided it.
pub(crate) struct Restored {
    /// The value of every net as soon as the reset acts.
    pub at_once: Vec<Option<bool>>,
    pub after_one_edge: Vec<Option<bool>>,
    /// The edges after which nothing more is decided.
    pub edges: usize,
    pub in_the_end: Vec<Option<bool>>,
}

impl Restored {
    /// Holds `resets` from any state, for up to `most_edges`.
    pub fn by(netlist: &Netlist, resets: &[Control], most_edges: usize) -> Self {
        Self::from_state(netlist, resets, vec![None; netlist.flip_flops().count()], most_edges)
    }

    pub fn from_state(
        netlist: &Netlist,
        resets: &[Control],
        start: Vec<Option<bool>>,
        most_edges: usize,
    ) -> Self {
        let cut = (!netlist.memories().is_empty()).then(|| netlist.without_memories(|_| true));
        let logic = cut.as_ref().unwrap_or(netlist);
        let level = |net: Net| resets.iter().find(|it| it.net == net).map(|it| it.level);
        let inputs: Vec<_> = logic.input_nets().map(level).collect();
        let step = |state: &[Option<bool>]| logic.step(&mut Ternary, &inputs, state, Clocking::All);
        let first = step(&start);
        let (mut edges, mut in_the_end) = (1, first.next.clone());
        while edges < most_edges
            && let next = step(&in_the_end).next
            && next != in_the_end
        {
            (edges, in_the_end) = (edges + 1, next);
        }
        Self { at_once: first.nets, after_one_edge: first.next, edges, in_the_end }
    }

    /// The flip-flops that wait for an edge, if others do not.
    pub fn stragglers(&self, netlist: &Netlist) -> Vec<Net> {
        let is_early = |net: Net| self.at_once[net.index()].is_some();
        if !netlist.flip_flops().any(|(net, _)| is_early(net)) {
            return Vec::new();
        }
        // One that only copies its neighbours has no reset of its own.
        let mut follows_reset = vec![false; netlist.net_count()];
        for &net in netlist.order() {
            follows_reset[net.index()] = match netlist.cell(net) {
                Cell::Input => is_early(net),
                Cell::Gate(gate) => gate.inputs().iter().any(|it| follows_reset[it.index()]),
                _ => false,
            };
        }
        let decided = netlist.flip_flops().zip(&self.after_one_edge).filter(|it| it.1.is_some());
        let late = decided.map(|it| it.0).filter(|&(net, cell)| {
            !is_early(net) && cell.operands().any(|it| follows_reset[it.index()])
        });
        late.map(|it| it.0).collect()
    }
}

/// The edges, up to `most`, for which `resets` can be held before an assumption is sure to break.
pub(super) fn allowed_edges(netlist: &Netlist, resets: &[Control], most: usize) -> usize {
    let assumed = netlist.properties().iter().filter(|it| it.kind == PropertyKind::Assume);
    let assumed: Vec<Net> = assumed.map(|it| it.holds).collect();
    if assumed.is_empty() {
        return most;
    }
    let power_up: Vec<_> = netlist.flip_flops().map(|(_, cell)| cell.power_up).collect();
    let allowed_from = |mut state: Vec<Option<bool>>| {
        let breaks = |_: &usize| {
            let step = Restored::from_state(netlist, resets, std::mem::take(&mut state), 1);
            state = step.after_one_edge;
            assumed.iter().any(|net| step.at_once[net.index()] == Some(false))
        };
        (0..most).find(breaks).unwrap_or(most)
    };
    allowed_from(vec![None; power_up.len()]).min(allowed_from(power_up))
}

/// The level at which `input` resets the circuit: the one that decides more flip-flops.
pub(crate) fn reset_level(netlist: &Netlist, input: Net) -> Option<bool> {
    let [low, high] = [false, true].map(|level| {
        Restored::by(netlist, &[Control { net: input, level }], 1)
            .after_one_edge
            .iter()
            .flatten()
            .count()
    });
    (low != high).then_some(high > low)
}
