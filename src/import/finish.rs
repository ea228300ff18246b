//! From a flat draft to a netlist: clocks are traced to their ports, and loose ends are judged.

use rustc_hash::FxHashSet;

use super::clocks::trace_clocks;
use super::draft::Draft;
use super::fault::{Fault, Parsed, Spot, suggestion};
use super::unknown;
use crate::netlist::{Cell, Direction, Gate, GateKind, Net, Netlist, NetlistError, Port};
use crate::text::listed;

/// The most warnings of undriven nets.
const PLACES_SHOWN: usize = 20;

const SELF_CLEARING: &str = ": a flip-flop drives its own asynchronous reset, which is not \
    modelled. Make that reset synchronous";

/// What becomes of a net that an output depends on and that nothing drives.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Undriven {
    /// Where naming a net declares it, this is a typing error.
    Refused,
    Unknown,
}

pub(super) fn finish(
    mut draft: Draft,
    undriven: Undriven,
    warnings: &mut Vec<Fault>,
) -> Parsed<Netlist> {
    let has_outputs = draft.builder.ports().iter().any(|port| port.direction == Direction::Output);
    if !has_outputs && draft.builder.properties().is_empty() {
        let unread = warnings.iter().find(|it| it.message.contains("part of the claim"));
        return Err(match unread {
            Some(it) => {
                Fault::new(it.spot, format!("the circuit has no outputs, and {}", it.message))
            }
            None => Fault::new(draft.spot, "the circuit has no outputs"),
        });
    }
    supply_clock(&mut draft)?;
    draft.drop_scraps();
    tie_off_undriven(&mut draft, undriven, warnings)?;
    trace_clocks(&mut draft)?;
    unknown::settle(&mut draft)?;
    draft.drop_scraps();
    validate(draft)
}

/// Validates the draft as it stands, and says where any fault is.
pub(super) fn validate(draft: Draft) -> Parsed<Netlist> {
    let cleared = asynchronously_reset(&draft);
    draft.builder.finish().map_err(|error| {
        let is_self_clearing = matches!(&error, crate::Error::Netlist(NetlistError::Loop { nets, .. })
            if nets.iter().any(|net| cleared.contains(net)));
        let hint = if is_self_clearing { SELF_CLEARING } else { "" };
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
        Fault::new(net.map_or(Spot::NOWHERE, |net| draft.spots[net.index()]), format!("{error}{hint}"))
    })
}

fn asynchronously_reset(draft: &Draft) -> FxHashSet<Net> {
    let has_one = |&net: &Net| match draft.builder.cell(net) {
        Some(Cell::FlipFlop(cell)) => cell.async_resets().next().is_some(),
        _ => false,
    };
    draft.builder.nets().filter(has_one).collect()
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

/// An undriven net on which no output depends is held at 0.
fn tie_off_undriven(draft: &mut Draft, policy: Undriven, warnings: &mut Vec<Fault>) -> Parsed {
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
        _ if policy == Undriven::Unknown => {
            let mut by_place = harmful.clone();
            by_place.sort_by_key(|net| draft.spots[net.index()]);
            let places = by_place.chunk_by(|a, b| draft.spots[a.index()] == draft.spots[b.index()]);
            warnings.extend(places.take(PLACES_SHOWN).map(|it| fault(it, ", which is read as x")));
        }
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
    harmful.into_iter().for_each(|net| draft.builder.drive(net, Cell::Undefined));
    harmless.into_iter().for_each(|net| draft.builder.drive(net, Cell::Const(false)));
    Ok(())
}
