//! Asynchronous resets that act by their level, although Verilog waits for their edges.
//!
//! Two things go wrong if the controls are written as they stand. When one is released while a
//! lower one still acts, no edge wakes the process. And a control that comes from gates can glitch
//! for no time at all, which resets the flip-flop or even clocks it.
//!
//! So each control acts only while none above it does, and all are worked out in one process,
//! straight from inputs and registers. That process gets its own copy of any gate that it shares.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::netlist::{
    Builder, Cell, Control, FlipFlop, Gate, GateKind, Net, Netlist, Reset, Ternary,
};

/// The nets that the one process drives.
#[derive(Default)]
pub(super) struct AsyncControls {
    /// Those that flip-flops read. The process reads none of them.
    pub results: FxHashSet<Net>,
    /// Those that only the process reads.
    pub steps: FxHashSet<Net>,
}

/// The netlist with such controls on the flip-flops that need them. No net changes its number.
pub(super) fn gather(netlist: &Netlist) -> (Cow<'_, Netlist>, AsyncControls) {
    let flip_flops = flip_flops_at_risk(netlist);
    if flip_flops.is_empty() {
        return (Cow::Borrowed(netlist), AsyncControls::default());
    }
    let mut process = Process {
        netlist,
        builder: Builder::from_netlist(netlist),
        own_gates: FxHashMap::default(),
        nets: AsyncControls::default(),
    };
    process.take_gates(&flip_flops);
    let mut made: FxHashMap<Vec<Control>, Vec<Net>> = FxHashMap::default();
    for (q, cell) in flip_flops {
        let controls = cell.async_resets().map(|reset| reset.control).collect();
        let results = made.entry(controls).or_insert_with(|| process.controls(q, cell));
        let mut cell = cell.clone();
        cell.resets.iter_mut().zip(results).for_each(|(reset, net)| reset.control = (*net).into());
        *process.builder.cell_mut(q).expect("a copied net") = cell.into();
    }
    (Cow::Owned(process.builder.finish().expect("it adds no loop")), process.nets)
}

/// A reset that acts from power-up, whatever the inputs, has no edge at all. So the value that it
/// forces becomes the power-up value.
pub(super) fn with_standing_resets_applied(netlist: &Netlist) -> Cow<'_, Netlist> {
    if netlist.has_only_ports_as_async_resets() {
        return Cow::Borrowed(netlist);
    }
    let mut builder = Builder::from_netlist(netlist);
    let inputs = vec![None; netlist.input_nets().count()];
    let state: Vec<_> = netlist.power_up_state().collect();
    let shown = netlist.undefined_as_zero().settle(&mut Ternary, &inputs, &state);
    for (q, cell) in netlist.flip_flops() {
        let cell = FlipFlop { power_up: shown[q.index()].or(cell.power_up), ..cell.clone() };
        *builder.cell_mut(q).expect("a copied net") = cell.into();
    }
    Cow::Owned(builder.finish().expect("it has the same wires"))
}

/// Those with several asynchronous controls, or with one that mixes signals.
fn flip_flops_at_risk(netlist: &Netlist) -> Vec<(Net, &FlipFlop)> {
    // By net, up to 2. A process with no path into it would never wake.
    let mut paths = vec![0u8; netlist.net_count()];
    let total = |paths: &[u8], nets: &mut dyn Iterator<Item = Net>| {
        nets.fold(0, |sum, net| (sum + paths[net.index()]).min(2))
    };
    for &net in netlist.order() {
        paths[net.index()] = match netlist.cell(net) {
            Cell::Const(_) | Cell::Undefined => 0,
            Cell::Gate(gate) => total(&paths, &mut gate.inputs().iter().copied()),
            _ => 1,
        };
    }
    let is_at_risk = |cell: &FlipFlop| {
        let paths = total(&paths, &mut cell.async_resets().map(|reset| reset.control.net));
        paths > 1 || paths == 1 && cell.async_resets().count() > 1
    };
    netlist.flip_flops().filter(|(_, cell)| is_at_risk(cell)).collect()
}

struct Process<'a> {
    netlist: &'a Netlist,
    builder: Builder,
    /// For each gate behind a control, the process's own: the gate itself, or a copy.
    own_gates: FxHashMap<Net, Net>,
    nets: AsyncControls,
}

impl Process<'_> {
    fn take_gates(&mut self, flip_flops: &[(Net, &FlipFlop)]) {
        let netlist = self.netlist;
        // By net: how many pins read it from outside the process, and whether any does from inside.
        let mut outside = vec![0u32; netlist.net_count()];
        let mut is_inside = vec![false; netlist.net_count()];
        netlist.input_pins().chain(netlist.output_nets()).for_each(|net| outside[net.index()] += 1);
        for reset in flip_flops.iter().flat_map(|(_, cell)| cell.async_resets()) {
            outside[reset.control.net.index()] -= 1;
            is_inside[reset.control.net.index()] = true;
        }
        let mut gates = Vec::new();
        for &net in netlist.order().iter().rev() {
            let (Cell::Gate(gate), true) = (netlist.cell(net), is_inside[net.index()]) else {
                continue;
            };
            let is_shared = outside[net.index()] > 0 || netlist.attribute(net).is_some();
            for input in gate.inputs() {
                outside[input.index()] -= u32::from(!is_shared);
                is_inside[input.index()] = true;
            }
            gates.push((net, is_shared));
        }
        for (net, is_shared) in gates.into_iter().rev() {
            let cell = match netlist.cell(net).rewired(|input| self.own(input)) {
                Cell::Gate(gate) if gate.kind() == GateKind::Mux => self.sum_of_products(&gate),
                cell => cell,
            };
            let own = if is_shared { self.builder.add(cell.clone()) } else { net };
            *self.builder.cell_mut(own).expect("a driven net") = cell;
            self.own_gates.insert(net, own);
            self.nets.steps.insert(own);
        }
    }

    /// VHDL-93 has no conditional expression within a process. The third product gives the result
    /// when the select is unknown and does not matter.
    fn sum_of_products(&mut self, mux: &Gate) -> Cell {
        let &[select, if_low, if_high] = mux.inputs() else { unreachable!("it has three inputs") };
        let is_low = self.builder.not(select);
        let products = [[is_low, if_low], [select, if_high], [if_low, if_high]]
            .map(|terms| self.builder.gate(GateKind::And, &terms));
        self.nets.steps.extend(products.into_iter().chain([is_low]));
        Gate::new(GateKind::Or, &products).into()
    }

    fn own(&self, net: Net) -> Net {
        self.own_gates.get(&net).copied().unwrap_or(net)
    }

    /// For each asynchronous reset of `q`, a net that is 1 while that reset is the one that wins.
    fn controls(&mut self, q: Net, cell: &FlipFlop) -> Vec<Net> {
        let resets: Vec<&Reset> = cell.async_resets().collect();
        let mut results = Vec::new();
        for (rank, reset) in resets.iter().enumerate() {
            let mut terms = vec![self.is_at(reset.control.net, reset.control.level)];
            for Reset { control: above, .. } in &resets[..rank] {
                if !self.exclude_each_other(*above, reset.control) {
                    terms.push(self.is_at(above.net, !above.level));
                }
            }
            let result = self.builder.gate(GateKind::And, &terms);
            let action = if reset.value { "set" } else { "clear" };
            self.builder.name(result, &format!("{}_{action}", self.netlist.label(q)));
            self.nets.results.insert(result);
            results.push(result);
        }
        results
    }

    /// A net that is 1 while `net` is at `level`.
    fn is_at(&mut self, net: Net, level: bool) -> Net {
        if level {
            return self.own(net);
        }
        let inverse = self.builder.not(self.own(net));
        self.nets.steps.insert(inverse);
        inverse
    }

    /// Whether one needs a signal and the other its inverse, as in an asynchronous load.
    fn exclude_each_other(&self, a: Control, b: Control) -> bool {
        let inputs = |net: Net, kind: GateKind| match self.netlist.cell(net) {
            Cell::Gate(gate) if gate.kind() == kind => gate.inputs(),
            _ => &[],
        };
        let inverts = |a: Control, b: Control| {
            let terms = inputs(a.net, GateKind::And).iter();
            let mut inverted = terms.flat_map(|&term| inputs(term, GateKind::Not));
            inverted.any(|net| inputs(b.net, GateKind::And).contains(net))
        };
        a.level && b.level && (inverts(a, b) || inverts(b, a))
    }
}
