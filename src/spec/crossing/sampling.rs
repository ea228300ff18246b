//! What a flip-flop captures when the other clock has only just changed it.
//!
//! A bus must change one bit at a time. A receiver then gets its old word or its new one, and the
//! old one is what it gets when both clocks pulse in one step. So with one bus in each direction,
//! the order of the edges covers every resolution. Otherwise each bus gets a choice of its own.

use rustc_hash::FxHashMap;

use super::Sides;
use crate::cdc::{Account, Crossing, Metastable, Structure};
use crate::netlist::{FlipFlop, Gate, GateKind, Net};
use crate::spec::Arithmetic;
use crate::spec::model::{Model, clocks_with_mixed_edges};
use crate::text::quoted;

pub(super) struct Uncertainty {
    /// High if the receiver may see the sender's bits as old, where bits have such a choice.
    pub is_close: Option<Net>,
    /// For each register that a synchroniser qualifies: its name, and the net that is high if such
    /// a choice decides what is captured.
    unsteady: Vec<(String, Net)>,
    /// To be driven high once a reset is over, since what that changed has settled by then.
    is_calm: Option<Net>,
}

/// This comes before any other part of the monitor, since its shadows are on the subject's clocks.
pub(super) fn disturb(model: &mut Model, structure: &Structure, clocks: [Net; 2]) -> Uncertainty {
    let subject = model.subject.clone();
    // The words of a FIFO are judged by what is read.
    let slices = subject.slices(subject.input("wr_data").map_or(&[], |port| &port.nets));
    let is_control = |it: &&Crossing| {
        matches!(it.account, Account::Qualified(_))
            && it.senders.iter().any(|net| slices[net.index()] == 0)
    };
    let qualified: Vec<&Crossing> = structure.crossings.iter().filter(is_control).collect();
    let buses_from = |clock| {
        structure
            .buses
            .iter()
            .filter(|it| structure.domains.owner(it.senders[0]) == Some(clock))
            .count()
    };
    let has_mixed_edges = !clocks_with_mixed_edges(&subject).is_empty();
    if qualified.is_empty() && !has_mixed_edges && clocks.iter().all(|&it| buses_from(it) <= 1) {
        return Uncertainty { is_close: None, unsteady: Vec::new(), is_calm: None };
    }
    if has_mixed_edges {
        // In one step, a falling edge would see what the other clock's rising edge had just done.
        model.pulses[1] = model.b.without(&model.pulses[1], &model.pulses[0]);
    }

    let mut metastable = Metastable::new(&structure.domains);
    for &receiver in structure.synchronisers().flat_map(|it| &it.receivers) {
        metastable.disturb(&mut model.b, receiver);
    }
    let mut unsteady = Vec::new();
    for crossing in qualified {
        let mut differences = Vec::new();
        for &receiver in &crossing.receivers {
            let calm = structure.domains.flip_flop(receiver).expect("a flip-flop");
            let disturbed = metastable.disturb(&mut model.b, receiver);
            let [a, b] = [calm, &disturbed].map(|cell| stored_by(model, receiver, cell));
            differences.push(model.b.xor(a, b));
        }
        unsteady.push((crossing.from.clone(), model.b.any(&differences)));
    }
    model.end_subject();

    let (pulses, is_close) = (clocks.map(|it| model.pulse_of(it)), model.choice("edges are close"));
    let alone = [0, 1].map(|side| model.b.without(&pulses[side], &pulses[1 - side]));
    let was_alone = [0, 1].map(|side| model.b.wire(&format!("model last edge {side}")));
    model.register(&was_alone, &alone);
    let is_calm = model.b.wire("model is calm");
    let may_be_old =
        [0, 1].map(|side| model.b.all(vec![was_alone[side], alone[1 - side], is_close, is_calm]));
    // Where two bits of a bus change at once, that is the fault. So they can share their choice.
    let mut choices = FxHashMap::default();
    for (stale, register) in metastable.stale {
        let bus = structure.buses.iter().position(|it| it.senders.contains(&register));
        let name = model.b.label(stale);
        let choice = *choices.entry(bus.ok_or(register)).or_insert_with(|| model.choice(&name));
        let side = usize::from(structure.domains.owner(register) == Some(clocks[1]));
        model.b.drive(stale, Gate::new(GateKind::And, &[choice, may_be_old[side]]));
    }
    Uncertainty { is_close: Some(may_be_old[0]), unsteady, is_calm: Some(is_calm) }
}

/// What `cell`, which holds `q`, stores at its edge.
fn stored_by(model: &mut Model, q: Net, cell: &FlipFlop) -> Net {
    let mut value = cell.data;
    if let Some(enable) = cell.enable {
        let acts = model.b.active(enable);
        value = model.b.mux(acts, q, value);
    }
    for reset in cell.resets.iter().rev() {
        let (acts, forced) = (model.b.active(reset.control), model.b.constant(reset.value));
        value = model.b.mux(acts, value, forced);
    }
    value
}

pub(super) fn watch(sides: &mut Sides, structure: &Structure, uncertainty: Uncertainty) {
    let (model, protocol) = (&mut *sides.model, sides.protocol);
    if let Some(is_calm) = uncertainty.is_calm {
        model.b.drive(is_calm, Gate::new(GateKind::Buf, &[protocol.is_under_way]));
    }
    for (name, net) in uncertainty.unsteady {
        let what = format!("{} is captured on the other clock just as it changes", quoted(&name));
        model.forbid(what, protocol.is_under_way, net);
    }
    for bus in structure.buses.iter().filter(|bus| bus.senders.len() > 1) {
        let before = model.expect_single_flips(
            &bus.name,
            &bus.senders,
            protocol.is_live,
            protocol.is_under_way,
        );
        sides.companions.extend(before.into_iter().zip(bus.senders.iter().copied()));
    }
}
