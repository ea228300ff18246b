//! The subject and its reference side by side, as one claim.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::pair::Pair;
use super::unknown::{Rails, ThreeValued};
use crate::error::Result;
use crate::netlist::{Cell, Clocking, FlipFlop, Net, Netlist, Property, PropertyKind};
use crate::spec::model::Model;
use crate::spec::start::{Phases, Start};
use crate::spec::warnings::register_names;
use crate::spec::{Arithmetic, Claim, Shape};

/// The flip-flops that a start leaves undecided.
pub(super) struct Open {
    /// Those of the reference that bear on its outputs or its assumptions.
    pub in_reference: Vec<Net>,
    /// The subject's flip-flop that one of the reference's starts as. A bad choice costs only a
    /// proof, since the reference could power up that way.
    twins: FxHashMap<Net, Net>,
}

impl Open {
    pub fn new(pair: &Pair, start: &Start) -> Self {
        let Pair { subject, reference, .. } = pair;
        // One clock may fall before another has risen, so only two rounds are sure to make a cycle.
        let is_out_of_turn = pair.has_falling_edges() && subject.clocks().count() > 1;
        let start = Start { edges: start.edges >> u8::from(is_out_of_turn), ..start.clone() };
        let open_in = |netlist: &Netlist| {
            let properties = netlist.properties().iter().map(|it| it.holds);
            let matters = netlist.cone(netlist.output_nets().chain(properties));
            Vec::from_iter(
                start.open_flip_flops(netlist).into_iter().filter(|it| matters[it.index()]),
            )
        };
        let (in_reference, mut named) =
            (open_in(reference), FxHashMap::<_, VecDeque<Net>>::default());
        subject
            .flip_flops()
            .for_each(|(net, _)| named.entry(subject.label(net)).or_default().push_back(net));
        let mut by_name = |net: Net| named.get_mut(&reference.label(net))?.pop_front();
        let by_output: FxHashMap<Net, Net> = (reference.outputs())
            .flat_map(|port| {
                let own = subject.output(&port.name).expect("the ports were checked");
                port.nets.iter().copied().zip(own.nets.iter().copied())
            })
            .filter(|&(_, own)| matches!(subject.cell(own), Cell::FlipFlop(_)))
            .collect();
        // What a reset decides still counts, since its first value may pass into what is open.
        let unset =
            reference.flip_flops().filter(|it| it.1.power_up.is_none() && !in_reference.is_empty());
        let mut twins: FxHashMap<Net, Net> = unset
            .filter_map(|(net, _)| Some((net, by_output.get(&net).copied().or(by_name(net))?)))
            .collect();
        // The rest go by their places from the end, where the memories are.
        let taken: FxHashSet<Net> = twins.values().copied().collect();
        let spare = open_in(subject).into_iter().rev().filter(|net| !taken.contains(net));
        let single = in_reference.iter().rev().copied().filter(|net| !twins.contains_key(net));
        twins.extend(single.zip(spare).collect::<Vec<_>>());
        Self { in_reference, twins }
    }

    /// The reference's registers and memories, for a message.
    pub fn names(&self, pair: &Pair) -> String {
        register_names(&pair.reference, &self.in_reference)
    }
}

/// If `is_open_unknown`, what is open in the reference starts as `x`. The claim comes with a net that
/// is high while the outputs and all of that are known, apart from the words of memories.
pub(super) fn claim(
    pair: &Pair,
    start: &Start,
    open: &Open,
    is_open_unknown: bool,
) -> Result<(Claim, Net)> {
    let Pair { subject, reference, .. } = pair;
    let (mut model, name) = (Model::new(subject, true), reference.name().escape_debug());
    let always = model.b.constant(true);
    let phases = match subject.is_sequential() {
        true => {
            let ticks = Some(pair.edges.clone())
                .filter(|it| !it.is_empty())
                .unwrap_or(model.pulses.clone());
            start.hold(&mut model, &ticks, false)
        }
        false => Phases::with_no_reset(always),
    };
    pair.notes.iter().for_each(|note| model.state(note));
    model.state_order_of_clocks();
    if !open.in_reference.is_empty() {
        let registers = open.names(pair);
        model.state(match is_open_unknown {
            true => {
                format!("Nothing starts {registers} in {name}, which powers up with `x` there.")
            }
            false => format!(
                "Nothing starts {registers} in {name}, so the two are taken to power up alike."
            ),
        });
    }
    let has_unknowns = is_open_unknown || reference.undefined_nets().next().is_some();
    if has_unknowns {
        model.state(format!("Where {name} gives `x`, any value is right."));
    }

    let nets = add_reference(&mut model, pair, open, has_unknowns, is_open_unknown);
    let is_known = |model: &mut Model, net: &Net| {
        nets[net.index()].is_unknown.map_or(always, |it| model.b.not(it))
    };
    let mut all_known = Vec::new();
    for port in reference.outputs() {
        let known: Vec<Net> = port.nets.iter().map(|net| is_known(&mut model, net)).collect();
        let expected = port.nets.iter().map(|net| nets[net.index()].value).collect();
        model.expect_where(&port.name, expected, phases.is_after_first_reset, |b, bit, differs| {
            b.and(differs, known[bit])
        });
        all_known.extend(known);
    }
    let gives_something = model.b.any(&all_known);
    let works = model.b.and(gives_something, phases.runs);
    let registers =
        open.in_reference.iter().filter(|net| !pair.reference_words.contains(&net.index()));
    all_known.extend(registers.map(|net| is_known(&mut model, net)).chain([works]));
    let is_all_known = model.b.all(all_known);
    let (statement, shape) = match subject.is_sequential() {
        true => (
            format!("{}, under any inputs, it equals {name} for ever.", start.origin()),
            Shape::Other,
        ),
        false => {
            let inputs = subject.input_nets().count();
            (format!("It equals {name} for all 2^{inputs} inputs."), Shape::Combinational)
        }
    };
    Ok((model.finish(statement, shape, phases.is_after_first_reset, works)?, is_all_known))
}

/// Adds the reference's gates, flip-flops and assumptions to the model, and gives its nets there.
fn add_reference(
    model: &mut Model,
    Pair { subject, reference, .. }: &Pair,
    open: &Open,
    has_unknowns: bool,
    is_open_unknown: bool,
) -> Vec<Rails> {
    let always = model.b.constant(true);
    let has_started =
        (!open.twins.is_empty()).then(|| model.delayed("model has power", &[always])[0]);
    let (mut stored, mut state) = (Vec::new(), Vec::new());
    for (net, _) in reference.flip_flops() {
        let label = reference.label(net);
        let value = model.b.wire(&format!("reference {label}"));
        let is_unknown = has_unknowns.then(|| model.b.wire(&format!("unknown {label}")));
        stored.push(Rails { value, is_unknown });
        let twin = has_started.zip(open.twins.get(&net));
        let value =
            twin.map_or(value, |(has_started, &twin)| model.b.mux(has_started, twin, value));
        state.push(Rails { value, is_unknown });
    }
    let own = |name: &str| &subject.input(name).expect("the ports were checked").nets;
    let inputs = reference.inputs().flat_map(|port| own(&port.name)).map(|&it| Rails::known(it));
    let pulses = reference.clocks().map(|port| Rails::known(model.pulse_of(own(&port.name)[0])));
    let (inputs, pulses): (Vec<_>, Vec<_>) = (inputs.collect(), pulses.collect());
    let clocking = if pulses.len() > 1 { Clocking::Chosen(&pulses) } else { Clocking::All };
    let step =
        reference.step(&mut ThreeValued::new(&mut model.b, subject), &inputs, &state, clocking);

    for (((net, cell), stored), next) in reference.flip_flops().zip(stored).zip(step.next) {
        let power_up = cell.power_up.or(open.twins.contains_key(&net).then_some(false));
        model.b.drive(stored.value, FlipFlop { power_up, ..model.flip_flop(next.value) });
        if let Some(flag) = stored.is_unknown {
            let next = next.is_unknown.unwrap_or_else(|| model.b.constant(false));
            let is_unknown = is_open_unknown && cell.power_up.is_none();
            model.b.drive(flag, model.flip_flop(next).with_power_up(is_unknown));
        }
    }
    for property in reference.properties().iter().filter(|it| it.kind == PropertyKind::Assume) {
        let holds = step.nets[property.holds.index()].may_be_high(&mut model.b);
        let port = reference.clocks().find(|port| Some(port.nets[0]) == property.clock);
        let clock = port.map(|port| own(&port.name)[0]);
        model.b.add_property(Property { holds, clock, ..property.clone() });
    }
    step.nets
}
