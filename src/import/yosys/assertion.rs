//! The design's own `assert` and `assume` statements, as properties.
//!
//! In a clocked process Yosys 0.23 puts the condition and its enable behind flip-flops, so that a
//! failure shows a cycle late. The property takes what those flip-flops are about to store.

use crate::import::fault::Parsed;
use crate::import::gates::Gates;
use crate::netlist::{Cell, Control, Edge, FlipFlop, Net, Property, PropertyKind};

pub(in crate::import) struct Assertion {
    pub kind: PropertyKind,
    pub condition: Net,
    /// High while the statement is reached.
    pub enable: Net,
    pub sampling: Sampling,
    pub place: String,
}

pub(in crate::import) enum Sampling {
    /// At any time, or by flip-flops that Yosys has added.
    Unstated,
    /// As this signal goes to its level.
    Edge(Control),
}

/// What a cell's type, or the flavour of a `$check`, asks for, if it is modelled.
pub(in crate::import) fn kind_of(name: &str) -> Option<PropertyKind> {
    match name.trim_start_matches('$') {
        "assert" => Some(PropertyKind::Assert),
        "assume" => Some(PropertyKind::Assume),
        _ => None,
    }
}

/// `FILE:LINE` from a `src` attribute. Flattening puts the instances before the cell's own place,
/// and Yosys starts an assertion at the token before it, so the last line of the last is taken.
pub(in crate::import) fn place_of(source: &str) -> Option<String> {
    let (file, span) = source.rsplit('|').next()?.rsplit_once(':')?;
    Some(format!("{file}:{}", span.rsplit('-').next()?.split('.').next()?))
}

impl Assertion {
    pub fn add(self, gates: &mut Gates) -> Parsed {
        let Self { kind, mut condition, mut enable, mut sampling, place } = self;
        let flip_flop = |net| match gates.draft.builder.cell(net) {
            Some(Cell::FlipFlop(flip_flop)) => Some(flip_flop.clone()),
            _ => None,
        };
        // Yosys may have merged one of the two with a register of the user's.
        let is_added =
            |net| flip_flop(net).is_some() && gates.draft.builder.net_name(net).is_none();
        if let (Sampling::Unstated, Some(reached)) = (&sampling, flip_flop(enable))
            && reached.power_up == Some(false)
            && (is_added(enable) || is_added(condition))
        {
            let checked = flip_flop(condition)
                .filter(|it| (it.clock, it.edge) == (reached.clock, reached.edge));
            if checked.is_some() || gates.value(condition).is_some() {
                enable = next_value(gates, &reached, enable)?;
                condition =
                    checked.map_or(Ok(condition), |it| next_value(gates, &it, condition))?;
                let level = reached.edge == Edge::Rising;
                sampling = Sampling::Edge(Control { net: reached.clock, level });
            }
        }
        let holds = gates.mux(enable, gates.constant(true), condition)?;
        if gates.value(holds) != Some(true) {
            // A falling edge goes as an inverter, which the tracing of clocks then finds.
            let clock = match sampling {
                Sampling::Edge(edge) => Some(gates.active(edge)?),
                _ => None,
            };
            gates.draft.builder.add_property(Property { kind, holds, clock, place });
        }
        Ok(())
    }
}

fn next_value(gates: &mut Gates, flip_flop: &FlipFlop, output: Net) -> Parsed<Net> {
    let mut next = flip_flop.data;
    if let Some(enable) = flip_flop.enable {
        let stores = gates.active(enable)?;
        next = gates.mux(stores, output, next)?;
    }
    for reset in flip_flop.resets.iter().rev() {
        let acts = gates.active(reset.control)?;
        next = gates.mux(acts, next, gates.constant(reset.value))?;
    }
    Ok(next)
}
