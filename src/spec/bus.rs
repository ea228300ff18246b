//! The claim on a bus that crosses in a circuit with no role: it changes one bit at a time.
//!
//! A reset changes it in many bits, so the claim starts after one. Any input that forces the whole
//! bus at just one of its levels is taken as a reset, and is then held idle.

use std::sync::Arc;

use super::claim::{Claim, Shape};
use super::model::Model;
use super::reset::{LONGEST_RESET, Restored};
use super::roles::{Binding, Kind, is_named_like_a_reset};
use super::warnings::register_names;
use super::{Caveats, Subject};
use crate::cdc::Bus;
use crate::circuits::Counter;
use crate::error::Result;
use crate::netlist::{
    Builder, Cell, Control, Direction, FlipFlop, Net, Netlist, Port, PropertyKind,
};
use crate::sim::Simulator;
use crate::text::quoted;

pub(crate) const STATEMENT: &str = "Every path between two clocks is a synchroniser, data that a \
    synchronised signal qualifies, or a memory read, and each synchronised bus changes one bit at a time.";

/// The logic behind one bus, with that bus as its only output.
pub(crate) struct BusSubject {
    name: String,
    netlist: Netlist,
    resets: Vec<Control>,
    /// The flip-flops after reset, or at power-up if there is none.
    start: Vec<Option<bool>>,
    pub caveats: Caveats,
}

impl BusSubject {
    pub fn new(whole: &Netlist, bus: &Bus) -> Result<Self> {
        let netlist = logic_behind(whole, bus)?;
        let forces = |reset: Control| {
            let state = Restored::by(&netlist, &[reset], LONGEST_RESET).in_the_end;
            let known: Vec<Net> = netlist
                .flip_flops()
                .zip(state)
                .filter(|it| it.1.is_some())
                .map(|it| it.0.0)
                .collect();
            netlist.output_nets().all(|net| known.binary_search(&net).is_ok())
        };
        let reset = |net: Net| match [false, true].map(|level| forces(Control { net, level })) {
            [low, high] if low != high => Some(Control { net, level: high }),
            _ => None,
        };
        let resets: Vec<Control> = netlist
            .inputs()
            .filter(|it| it.width() == 1)
            .filter_map(|it| reset(it.nets[0]))
            .collect();
        let power_up: Vec<_> = netlist.flip_flops().map(|(_, cell)| cell.power_up).collect();
        let start = after_reset(&netlist, &resets, power_up);

        let (name, mut caveats) = (quoted(&bus.name), Caveats::default());
        for reset in &resets {
            let label = netlist.label(reset.net);
            let input = quoted(&label);
            caveats.assumptions.push(format!(
                "{input} resets {name} first, and whatever reads {name} is reset whenever it does."
            ));
            if !is_named_like_a_reset(&label) {
                caveats.warnings.push(format!(
                    "{input} is taken as a reset, since it forces {name}: it can change that bus in several bits at once"
                ));
            }
        }
        Ok(Self { name: bus.name.clone(), netlist, resets, start, caveats })
    }

    /// The claim from any state that reset and power-up leave open.
    pub fn claim(&self) -> Result<Claim> {
        self.claim_from(&self.start)
    }

    /// The claim from where a simulation starts, and the warning for leaning on that, unless that is
    /// the only start.
    pub fn lenient_claim(&self) -> Result<Option<(Claim, String)>> {
        let flip_flops = || self.netlist.flip_flops();
        let open: Vec<Net> =
            flip_flops().zip(&self.start).filter(|it| it.1.is_none()).map(|it| it.0.0).collect();
        if open.is_empty() {
            return Ok(None);
        }
        let mut sim = Simulator::new(&self.netlist);
        self.resets.iter().for_each(|reset| sim.force(reset.net, reset.level));
        (0..if self.resets.is_empty() { 0 } else { LONGEST_RESET }).for_each(|_| sim.step());
        let simulated = |((net, cell), known): ((Net, &FlipFlop), &Option<bool>)| {
            known.or_else(|| {
                Some(if self.resets.is_empty() { cell.start_value() } else { sim.value(net) })
            })
        };
        let start: Vec<_> = flip_flops().zip(&self.start).map(simulated).collect();
        let (name, open) = (quoted(&self.name), register_names(&self.netlist, &open));
        let warning = format!(
            "{name} changes one bit at a time only if {open} power up as a simulation starts them: no reset restores them"
        );
        Ok(Some((self.claim_from(&start)?, warning)))
    }

    /// The same logic as a plain Gray counter, if it has the ports of one. If it is that, it
    /// changes one bit at a time.
    pub fn as_counter(&self) -> Option<Subject> {
        let (&[reset], netlist) = (&self.resets[..], &self.netlist) else { return None };
        let role = |port: &Port| match port.nets == [reset.net] {
            true => {
                ("rst".to_owned(), format!("{}{}", if reset.level { "" } else { "!" }, port.name))
            }
            false => ("en".to_owned(), port.name.clone()),
        };
        let map: Vec<_> =
            netlist.inputs().map(role).chain([("gray".to_owned(), self.name.clone())]).collect();
        let binding = Binding {
            kind: Kind::Counter,
            map: &map,
            tie: &[],
            width: None,
            states_reset: false,
            states_stages: false,
        };
        binding
            .bind(netlist, |width| Ok(Counter::new(width).into()))
            .ok()
            .map(|(subject, _)| subject)
    }

    fn claim_from(&self, start: &[Option<bool>]) -> Result<Claim> {
        let memories = self.netlist.power_up_state().skip(start.len());
        let subject = Arc::new(self.netlist.powering_up_as(start.iter().copied().chain(memories)));
        let mut model = Model::new(&subject, true);
        for reset in &self.resets {
            model.intercept(reset.net);
            model.replace(reset.net, Cell::Const(!reset.level));
        }
        let (always, bus) = (model.b.constant(true), subject.output_nets().collect::<Vec<_>>());
        let has_started = model.delayed("model has started", &[always])[0];
        model.expect_single_flips(&self.name, &bus, always, has_started);
        model.finish(STATEMENT.to_owned(), Shape::Other, always, has_started)
    }
}

fn after_reset(
    netlist: &Netlist,
    resets: &[Control],
    power_up: Vec<Option<bool>>,
) -> Vec<Option<bool>> {
    if resets.is_empty() {
        return power_up;
    }
    // A reset may last any time, so what still changes during one is unknown after it.
    let mut state = Restored::from_state(netlist, resets, power_up, LONGEST_RESET).in_the_end;
    loop {
        let next = Restored::from_state(netlist, resets, state.clone(), 1).in_the_end;
        let kept: Vec<_> =
            state.iter().zip(next).map(|(&now, next)| now.filter(|_| now == next)).collect();
        if kept == state {
            return state;
        }
        state = kept;
    }
}

fn logic_behind(whole: &Netlist, bus: &Bus) -> Result<Netlist> {
    let mut b = Builder::from_netlist(whole);
    b.properties_mut().retain(|property| property.kind == PropertyKind::Assume);
    let inside =
        whole.cone(bus.senders.iter().copied().chain(b.properties().iter().map(|it| it.holds)));
    b.memories_mut().retain(|memory| memory.outputs().any(|net| inside[net.index()]));
    b.ports_mut().clear();
    b.output_bus(&bus.name, &bus.senders);
    let live = b.live_nets();
    let inputs = whole.ports().iter().filter(|it| it.direction == Direction::Input);
    inputs
        .filter(|it| it.nets.iter().any(|net| live[net.index()]))
        .for_each(|it| b.add_port(it.clone()));
    b.sweep();
    b.finish()
}
