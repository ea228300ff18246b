//! From a flat draft to a netlist: clocks are traced to their ports, and loose ends are judged.

use rustc_hash::FxHashSet;

use super::draft::Draft;
use super::fault::{Fault, Parsed, Spot, suggestion};
use crate::netlist::{Cell, Direction, Edge, Gate, GateKind, Net, Netlist, NetlistError, Port};
use crate::text::{listed, quoted};

pub(super) fn finish(mut draft: Draft, warnings: &mut Vec<Fault>) -> Parsed<Netlist> {
    if !draft.builder.ports().iter().any(|port| port.direction == Direction::Output) {
        return Err(Fault::new(draft.spot, "the circuit has no outputs"));
    }
    supply_clock(&mut draft)?;
    tie_off_undriven(&mut draft, warnings)?;
    trace_clocks(&mut draft)?;
    validate(draft)
}

/// Validates the draft as it stands, and says where any fault is.
pub(super) fn validate(draft: Draft) -> Parsed<Netlist> {
    draft.builder.finish().map_err(|error| {
        let net = match &error {
            crate::Error::Netlist(fault) => match fault {
                NetlistError::Undriven { nets, .. } | NetlistError::Loop { nets, .. } => {
                    nets.first()
                }
                NetlistError::Arity { net, .. } | NetlistError::Clock { net, .. } => Some(net),
                _ => None,
            },
            _ => None,
        };
        Fault::new(net.map_or(Spot::NOWHERE, |net| draft.spots[net.index()]), &error)
    })
}

/// Flip-flops that name no clock take an input that is meant for them, or else a new one.
fn supply_clock(draft: &mut Draft) -> Parsed {
    let Some(clock) = draft.unnamed_clock else { return Ok(()) };
    let builder = &draft.builder;
    let is_read = |input: Net| {
        let mut cells = builder.nets().filter_map(|net| builder.cell(net));
        let mut outputs = builder.ports().iter().filter(|port| port.direction == Direction::Output);
        cells.any(|cell| cell.operands().any(|net| net == input))
            || outputs.any(|port| port.nets.contains(&input))
    };
    let is_idle_clock = |port: &&Port| {
        ["clk", "clock", "ck"].iter().any(|name| port.name.eq_ignore_ascii_case(name))
            && (port.direction, port.width()) == (Direction::Input, 1)
            && !is_read(port.nets[0])
    };
    let idle = || builder.ports().iter().find(is_idle_clock).map(|port| port.nets[0]);
    let spot = draft.spots[clock.index()];
    if let Some(input) = draft.declared_clock.or_else(idle) {
        return draft.drive(clock, Gate::new(GateKind::Buf, &[input]), spot);
    }
    let taken: FxHashSet<&str> = builder.ports().iter().map(|port| port.name.as_str()).collect();
    let mut name = "clk".to_owned();
    for number in 1.. {
        if !taken.contains(name.as_str()) {
            break;
        }
        name = format!("clk{number}");
    }
    draft.builder.name(clock, &name);
    draft.port(Port::new(&name, Direction::Input, &[clock], None), spot)?;
    draft.builder.ports_mut().rotate_right(1);
    Ok(())
}

/// An undriven net is an error if an output depends on it. Otherwise it is held at 0.
fn tie_off_undriven(draft: &mut Draft, warnings: &mut Vec<Fault>) -> Parsed {
    let builder = &draft.builder;
    let undriven: Vec<Net> = builder.nets().filter(|&net| builder.cell(net).is_none()).collect();
    if undriven.is_empty() {
        return Ok(());
    }
    let live = builder.live_nets();
    let (harmful, harmless): (Vec<Net>, Vec<Net>) = undriven.iter().partition(|n| live[n.index()]);
    let fault = |nets: &[Net], remark: &str| {
        let names: Vec<String> = nets.iter().map(|&net| builder.label(net)).collect();
        let message = format!("nothing drives {}{remark}", listed(&names, ", "));
        Fault::new(draft.spots[nets[0].index()], message)
    };
    match harmful.as_slice() {
        [] => warnings.push(fault(&harmless, ", on which no output depends")),
        &[net] => {
            // A stray letter case is the one slip that is sure enough to point out.
            let name = builder.label(net);
            let others = builder.nets().filter(|&other| other != net);
            let names = others.filter_map(|other| builder.net_name(other));
            let hint = suggestion(&name, names.filter(|other| other.eq_ignore_ascii_case(&name)));
            return Err(fault(&harmful, &hint));
        }
        _ => return Err(fault(&harmful, "")),
    }
    harmless.into_iter().for_each(|net| draft.builder.drive(net, Cell::Const(false)));
    Ok(())
}

/// Joins each flip-flop straight to the input behind any buffers and inverters on its clock.
fn trace_clocks(draft: &mut Draft) -> Parsed {
    let builder = &mut draft.builder;
    if !builder.nets().any(|net| matches!(builder.cell(net), Some(Cell::FlipFlop(_)))) {
        return Ok(());
    }
    let origins = origins(draft);
    let mut clocks = FxHashSet::default();
    for net in draft.builder.nets() {
        let Some(Cell::FlipFlop(flip_flop)) = draft.builder.cell_mut(net) else { continue };
        let (origin, inverted) = origins[flip_flop.clock.index()];
        let rises = (flip_flop.edge == Edge::Rising) != inverted;
        flip_flop.edge = if rises { Edge::Rising } else { Edge::Falling };
        flip_flop.clock = origin;
        clocks.insert(origin);
        if draft.builder.cell(origin) != Some(&Cell::Input) {
            let [flip_flop, clock] = [net, origin].map(|net| quoted(&draft.builder.label(net)));
            let message = format!(
                "the clock of {flip_flop} is {clock}, which is not an input: gated and derived \
                 clocks are not modelled, so use an enable"
            );
            return Err(Fault::new(draft.spots[net.index()], message));
        }
    }
    split_buses_with(&clocks, draft.builder.ports_mut());
    drop_clock_tree(draft, |net| {
        origins[net.index()].0 != net && clocks.contains(&origins[net.index()].0)
    })
}

/// By net: the net that it copies through buffers and inverters, and whether it is inverted.
fn origins(draft: &Draft) -> Vec<(Net, bool)> {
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
    if let Some(net) = cells.flat_map(Cell::operands).chain(on_ports).find(|net| !kept[net.index()])
    {
        let name = quoted(&builder.label(net));
        let message = format!("{name} carries a clock and is read as data, which is not modelled");
        return Err(Fault::new(draft.spots[net.index()], message));
    }
    if kept.contains(&false) {
        draft.builder.retain(&kept);
        let mut kept = kept.into_iter();
        draft.spots.retain(|_| kept.next() == Some(true));
    }
    Ok(())
}
