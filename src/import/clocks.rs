//! Tracing each clock to the input port that it comes from.

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::fault::{Fault, Parsed, Spot};
use crate::netlist::{Cell, Edge, FlipFlop, Gate, GateKind, Net, Port, PropertyKind};
use crate::text::quoted;

/// Joins all that is clocked straight to the input behind any buffers and inverters on its clock.
pub(super) fn trace_clocks(draft: &mut Draft) -> Parsed {
    let builder = &draft.builder;
    let has_flip_flop = builder.nets().any(|net| edge_of(draft, net).is_some());
    if !has_flip_flop && builder.memories().is_empty() && builder.properties().is_empty() {
        return Ok(());
    }
    let origins = origins(draft);
    let mut clocks = FxHashSet::default();
    let mut trace = |draft: &Draft, clock: Net, what: &dyn Fn() -> String, spot: Spot| {
        let (origin, inverted) = origins[clock.index()];
        if draft.builder.cell(origin) != Some(&Cell::Input) {
            let (what, clock) = (what(), quoted(&draft.builder.label(origin)));
            let message = format!(
                "the clock of {what} is {clock}, which is not an input: gated and derived clocks \
                 are not modelled, so use an enable"
            );
            return Err(Fault::new(spot, message));
        }
        clocks.insert(origin);
        Ok((origin, inverted))
    };
    for net in draft.builder.nets() {
        let Some(Cell::FlipFlop(flip_flop)) = draft.builder.cell(net) else { continue };
        let name = || quoted(&draft.builder.label(net));
        let (origin, inverted) = trace(draft, flip_flop.clock, &name, draft.spots[net.index()])?;
        let Some(Cell::FlipFlop(flip_flop)) = draft.builder.cell_mut(net) else { continue };
        let rises = (flip_flop.edge == Edge::Rising) != inverted;
        flip_flop.edge = if rises { Edge::Rising } else { Edge::Falling };
        flip_flop.clock = origin;
    }
    for place in 0..draft.builder.memories().len() {
        let memory = &draft.builder.memories()[place];
        let (name, spot) = (quoted(&memory.name), draft.spots[memory.write_clock.index()]);
        let (origin, inverted) = trace(draft, memory.write_clock, &|| name.clone(), spot)?;
        if inverted {
            let message = format!(
                "the memory {name} has an inverter on its clock: have Yosys lower it with `memory`"
            );
            return Err(Fault::new(spot, message));
        }
        let memory = &mut draft.builder.memories_mut()[place];
        (memory.write_clock, memory.read_clock) = (origin, origin);
    }
    let rising = |net| edge_of(draft, net) == Some(Edge::Rising);
    let any_rises = draft.builder.nets().any(rising) || !draft.builder.memories().is_empty();
    let mut clocked = Vec::new();
    for place in 0..draft.builder.properties().len() {
        let mut property = draft.builder.properties()[place].clone();
        let Some(clock) = property.clock else { continue };
        let spot = draft.spots[property.holds.index()];
        let name = || format!("the statement at {}", property.place);
        let (origin, inverted) = trace(draft, clock, &name, spot)?;
        property.clock = Some(origin);
        clocked.push((place, (origin, if inverted { Edge::Falling } else { Edge::Rising })));
        // A falling edge sees what the rising one has stored, which no net shows within the cycle.
        if inverted && any_rises {
            let sample = FlipFlop::new(origin, property.holds).on(Edge::Falling);
            property.holds = draft.add(sample.with_power_up(true), spot)?;
            property.clock = None;
        }
        draft.builder.properties_mut()[place] = property;
    }
    keep_edges_apart(&clocked, draft)?;
    untie_idle_clocks(draft);
    split_buses_with(&clocks, draft.builder.ports_mut());
    drop_clock_tree(draft, |net| {
        origins
            .get(net.index())
            .is_some_and(|(origin, _)| *origin != net && clocks.contains(origin))
    })
}

fn edge_of(draft: &Draft, net: Net) -> Option<Edge> {
    match draft.builder.cell(net) {
        Some(Cell::FlipFlop(flip_flop)) => Some(flip_flop.edge),
        _ => None,
    }
}

/// An assumption binds only at its own edge, and it takes a flip-flop to tell one edge from another.
/// So beside one, a property that is alone on its edge gets an idle flip-flop. Each of `clocked` is
/// a property's place and its edge.
fn keep_edges_apart(clocked: &[(usize, (Net, Edge))], draft: &mut Draft) -> Parsed {
    let builder = &draft.builder;
    if !clocked.iter().any(|it| builder.properties()[it.0].kind == PropertyKind::Assume) {
        return Ok(());
    }
    let of_flip_flops = builder.nets().filter_map(|net| match builder.cell(net) {
        Some(Cell::FlipFlop(flip_flop)) => Some((flip_flop.clock, flip_flop.edge)),
        _ => None,
    });
    let of_memories = builder.memories().iter().map(|it| (it.write_clock, Edge::Rising));
    let mut used: Vec<(Net, Edge)> = of_flip_flops.chain(of_memories).collect();
    used.dedup();
    for &(place, (clock, edge)) in clocked {
        let has_rival =
            used.iter().chain(clocked.iter().map(|it| &it.1)).any(|&it| it != (clock, edge));
        if has_rival && !used.contains(&(clock, edge)) {
            let holds = draft.builder.properties()[place].holds;
            let spot = draft.spots[holds.index()];
            let low = draft.add(Cell::Const(false), spot)?;
            let idle = draft.add(FlipFlop::new(clock, low).on(edge).with_power_up(false), spot)?;
            draft.builder.properties_mut()[place].holds =
                draft.add(Gate::new(GateKind::Or, &[holds, idle]), spot)?;
        }
    }
    Ok(())
}

/// An input that clocks nothing but properties is no clock of the netlist, and may tick at any time.
fn untie_idle_clocks(draft: &mut Draft) {
    let builder = &mut draft.builder;
    let of_flip_flops = builder.nets().filter_map(|net| match builder.cell(net) {
        Some(Cell::FlipFlop(flip_flop)) => Some(flip_flop.clock),
        _ => None,
    });
    let clocks: FxHashSet<Net> =
        of_flip_flops.chain(builder.memories().iter().map(|it| it.write_clock)).collect();
    for property in builder.properties_mut() {
        property.clock = property.clock.filter(|clock| clocks.contains(clock));
    }
}

/// By net: the net that it copies through buffers and inverters, and whether it is inverted.
pub(super) fn origins(draft: &Draft) -> Vec<(Net, bool)> {
    let mut origins: Vec<(Net, bool)> = draft.builder.nets().map(|net| (net, false)).collect();
    let (mut seen, mut chain) = (vec![false; origins.len()], Vec::new());
    for mut net in draft.builder.nets() {
        while !std::mem::replace(&mut seen[net.index()], true)
            && let Some(Cell::Gate(gate)) = draft.builder.cell(net)
            && matches!(gate.kind(), GateKind::Buf | GateKind::Not)
        {
            chain.push((net, gate.kind().inverts()));
            net = gate.inputs()[0];
        }
        let (origin, mut inverted) = origins[net.index()];
        while let Some((link, inverts)) = chain.pop() {
            inverted ^= inverts;
            origins[link.index()] = (origin, inverted);
        }
    }
    origins
}

/// A clock is a port of its own, so a bus that carries one falls into its bits.
fn split_buses_with(clocks: &FxHashSet<Net>, ports: &mut Vec<Port>) {
    for port in std::mem::take(ports) {
        if port.width() > 1 && port.nets.iter().any(|net| clocks.contains(net)) {
            let bit = |bit| Port::new(&port.bit_name(bit), port.direction, &[port.nets[bit]], None);
            ports.extend((0..port.width()).map(bit));
        } else {
            ports.push(port);
        }
    }
}

/// Removes the buffers and inverters on the clocks, unless something reads them as data.
fn drop_clock_tree(draft: &mut Draft, is_branch: impl Fn(Net) -> bool) -> Parsed {
    let builder = &draft.builder;
    let kept: Vec<bool> = builder.nets().map(|net| !is_branch(net)).collect();
    let cells = builder.nets().filter(|net| kept[net.index()]).filter_map(|net| builder.cell(net));
    let on_ports = builder.ports().iter().flat_map(|port| port.nets.iter().copied());
    let others = (builder.memories().iter().flat_map(|memory| memory.operands()))
        .chain(builder.properties().iter().map(|property| property.holds));
    let reads = cells.flat_map(Cell::operands).chain(on_ports).chain(others);
    if let Some(net) = reads.into_iter().find(|net| !kept[net.index()]) {
        let name = quoted(&builder.label(net));
        let message = format!("{name} carries a clock and is read as data, which is not modelled");
        return Err(Fault::new(draft.spots[net.index()], message));
    }
    draft.retain(&kept);
    Ok(())
}
