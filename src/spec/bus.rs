//! The claim on a bus that crosses in a circuit with no role: it changes one bit at a time.
//!
//! A reset changes it in many bits, so the claim starts after one. Any input that forces the whole
//! bus at just one of its levels is taken as a reset, and is then held idle. So may be a register that
//! resets the reader too.

use std::iter::successors;
use std::sync::Arc;

use super::claim::{Claim, Shape};
use super::model::Model;
use super::reset::{LONGEST_RESET, Restored};
use super::roles::{Binding, Kind, is_named_like_a_reset};
use super::warnings::register_names;
use super::{Caveats, Stated, Subject};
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
        let mut registers = shared_with_reader_resets(whole, bus);
        let (netlist, resets) = loop {
            let netlist = logic_behind(whole, bus, &registers)?;
            let cut: Vec<String> = registers.iter().map(|&net| whole.label(net)).collect();
            let (resets, tried) = (resets_of(&netlist, &cut), registers.len());
            let names: Vec<String> = resets.iter().map(|it| netlist.label(it.net)).collect();
            registers.retain(|&net| names.contains(&whole.label(net)));
            if registers.len() == tried {
                break (netlist, resets);
            }
        };
        let start = after_reset(&netlist, &resets);
        let (name, mut caveats) = (quoted(&bus.name), Caveats::default());
        for reset in &resets {
            let label = netlist.label(reset.net);
            let input = quoted(&label);
            caveats.assumptions.push(format!(
                "{input} resets {name} first, and whatever reads {name} is reset whenever it does."
            ));
            if !is_named_like_a_reset(&label) {
                caveats.warnings.push(format!(
                    "{input} is taken as a reset, since it forces {name}: it can change \
                     that bus in several bits at once"
                ));
            }
        }
        Ok(Self { name: bus.name.clone(), netlist, resets, start, caveats })
    }

    /// The claim from any state that reset leaves open.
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
            "{name} changes one bit at a time only if it powers up as in a simulation: no reset \
             input restores {open}"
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
        let binding =
            Binding { kind: Kind::Counter, map, tie: Vec::new(), stated: Stated::default() };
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

/// The inputs that force all outputs at just one of their levels. One that stands for a register,
/// and so is among `cut`, need do that only while the others are idle.
fn resets_of(netlist: &Netlist, cut: &[String]) -> Vec<Control> {
    let reset = |net: Net, idle: &[Control]| {
        let forces = |level| {
            let held = [idle, &[Control { net, level }]].concat();
            let state = Restored::by(netlist, &held, LONGEST_RESET).in_the_end;
            let known = netlist.flip_flops().zip(state).filter(|it| it.1.is_some());
            let known: Vec<Net> = known.map(|((net, _), _)| net).collect();
            netlist.output_nets().all(|net| known.binary_search(&net).is_ok())
        };
        let [low, high] = [false, true].map(forces);
        (low != high).then_some(Control { net, level: high })
    };
    let bits = || netlist.inputs().filter(|it| it.width() == 1);
    let mut resets: Vec<Control> = bits().filter_map(|it| reset(it.nets[0], &[])).collect();
    let idle: Vec<Control> = resets.iter().map(|it| Control { level: !it.level, ..*it }).collect();
    let others =
        bits().filter(|it| cut.contains(&it.name) && idle.iter().all(|idle| it.nets != [idle.net]));
    resets.extend(others.filter_map(|it| reset(it.nets[0], &idle)));
    resets
}

/// The registers that `bus` reads, and that drive its reader's reset or only relay one that does.
/// One that relays an input is left to that input.
fn shared_with_reader_resets(whole: &Netlist, bus: &Bus) -> Vec<Net> {
    let resets_reader = whole.cone(bus.reader_resets.iter().copied());
    let relayed = |&net: &Net| {
        let cell = whole.flip_flop(net).filter(|cell| cell.enable.is_none())?;
        let mut causes = whole.leaves([cell.data]);
        if causes.is_empty() {
            causes = whole.leaves(cell.resets.iter().map(|it| it.control.net));
        }
        causes.pop().filter(|_| causes.is_empty())
    };
    let is_shared = |&net: &Net| {
        let way_back: Vec<Net> = successors(Some(net), relayed).take(LONGEST_RESET).collect();
        !bus.senders.contains(&net)
            && way_back.iter().all(|&it| whole.flip_flop(it).is_some())
            && way_back.iter().any(|it| resets_reader[it.index()])
    };
    let pins = bus.senders.iter().flat_map(|&net| whole.cell(net).operands());
    whole.leaves(pins).into_iter().filter(is_shared).collect()
}

fn after_reset(netlist: &Netlist, resets: &[Control]) -> Vec<Option<bool>> {
    if resets.is_empty() {
        return netlist.flip_flops().map(|(_, cell)| cell.power_up).collect();
    }
    // A reset may last any time, so what still changes during one is unknown after it.
    let mut state = Restored::by(netlist, resets, LONGEST_RESET).in_the_end;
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

/// The registers `cut` become inputs.
fn logic_behind(whole: &Netlist, bus: &Bus, cut: &[Net]) -> Result<Netlist> {
    let mut b = Builder::from_netlist(whole);
    b.properties_mut().retain(|property| property.kind == PropertyKind::Assume);
    let inside =
        whole.cone(bus.senders.iter().copied().chain(b.properties().iter().map(|it| it.holds)));
    b.memories_mut().retain(|memory| memory.outputs().any(|net| inside[net.index()]));
    b.ports_mut().clear();
    b.output_bus(&bus.name, &bus.senders);
    cut.iter().for_each(|&net| *b.cell_mut(net).expect("a register") = Cell::Input);
    let live = b.live_nets();
    let inputs = whole.ports().iter().filter(|it| it.direction == Direction::Input);
    inputs
        .filter(|it| it.nets.iter().any(|net| live[net.index()]))
        .for_each(|it| b.add_port(it.clone()));
    for &net in cut.iter().filter(|net| live[net.index()]) {
        let name = b.unused_input_name(&whole.label(net));
        b.add_port(Port::new(&name, Direction::Input, &[net], None));
    }
    b.sweep();
    b.finish()
}
