//! Playing a run of a claim's model in the reference simulator. Only that makes it a counterexample.

use std::collections::BTreeMap;

use super::claim::{Claim, Detail, Fault};
use super::outcome::{Counterexample, Cycle};
use crate::netlist::{Net, Netlist, Port, split_bus_bit};
use crate::sim::Simulator;
use crate::text::counted;
use crate::word::Word;

/// All that a model was given in one of 64 lanes.
pub(crate) struct Tape {
    lane: u32,
    pub start: Vec<bool>,
    pub steps: Vec<Vec<bool>>,
}

impl Tape {
    pub fn new(lane: u32, state: &[u64]) -> Self {
        let mut tape = Self { lane, start: Vec::new(), steps: Vec::new() };
        tape.start = tape.in_lane(state);
        tape
    }

    pub fn add(&mut self, inputs: &[u64]) {
        self.steps.push(self.in_lane(inputs));
    }

    fn in_lane(&self, bits: &[u64]) -> Vec<bool> {
        bits.iter().map(|lanes| lanes >> self.lane & 1 == 1).collect()
    }
}

/// A run that ends in a fault.
pub(crate) struct Replay {
    pub counterexample: Counterexample,
    /// The output that is wrong, with what it is and what it should be, if that is the fault.
    pub mismatch: Option<(String, [Word; 2])>,
}

impl Replay {
    /// Plays `steps`, each with a bit for every input of the model, from `state` up to the first
    /// fault. Gives nothing if none shows. A step that breaks an assumption is skipped.
    pub fn new(claim: &Claim, state: &[bool], steps: &[Vec<bool>]) -> Option<Self> {
        let model = claim.model.powering_up_as(state.iter().copied().map(Some));
        let (subject, mut sim, mut cycles) = (&claim.subject, Simulator::new(&model), Vec::new());
        for inputs in steps {
            model.input_nets().zip(inputs).for_each(|(net, &bit)| sim.force(net, bit));
            if !claim.constraints().all(|net| sim.value(net)) {
                continue;
            }
            let mut value = |port: &Port| (port.name.clone(), sim.word(&port.nets));
            let (inputs, outputs) = (
                subject.inputs().map(&mut value).collect(),
                subject.outputs().map(value).collect(),
            );
            let pulses = subject
                .clocks()
                .zip(&claim.pulses)
                .map(|(port, &net)| (port.name.clone(), sim.value(net)));
            cycles.push(Cycle {
                number: cycles.len() as u64,
                pulses: pulses.collect(),
                inputs,
                outputs,
            });
            let shows =
                |it: &&Fault| sim.value(it.when) && it.nets.iter().any(|&net| sim.value(net));
            if let Some(fault) = claim.faults.iter().find(shows) {
                let mut replay = Self::of(claim, fault, |nets| sim.word(nets));
                replay.counterexample.cycles = cycles;
                return Some(replay);
            }
            sim.step();
        }
        None
    }

    /// Describes a fault that shows while the model's nets have these values.
    pub fn of(claim: &Claim, fault: &Fault, mut value: impl FnMut(&[Net]) -> Word) -> Self {
        let (what, mut mismatch) = (&fault.what, None);
        let text = match &fault.detail {
            Detail::None | Detail::Overflow | Detail::Overdue { held: None } => what.clone(),
            Detail::Overdue { held: Some(held) } => {
                let words = counted(value(held).to_u64().unwrap_or(0) as usize, "word");
                format!("{what} and it holds {words}")
            }
            Detail::Change([from, to]) => {
                format!("{what}: it goes from {} to {}", value(from), value(to))
            }
            Detail::Mismatch => {
                let (actual, wrong) = (
                    value(&claim.subject.output(what).expect("an output").nets),
                    value(&fault.nets),
                );
                let expected = &actual ^ &wrong;
                let lowest = wrong.bits().position(|bit| bit).unwrap_or(0);
                let which = match wrong.bits().filter(|&bit| bit).count() {
                    _ if actual.width() == 1 => String::new(),
                    1 => format!(" (bit {lowest} differs)"),
                    bits => format!(" ({bits} bits differ, from bit {lowest} up)"),
                };
                let text =
                    format!("{} is {actual}, but should be {expected}{which}", what.escape_debug());
                mismatch = Some((what.clone(), [actual, expected]));
                text
            }
        };
        let is_overdue = matches!(fault.detail, Detail::Overdue { .. });
        let is_overflow = matches!(fault.detail, Detail::Overflow);
        Self {
            counterexample: Counterexample {
                fault: text,
                is_overdue,
                is_overflow,
                ..Counterexample::default()
            },
            mismatch,
        }
    }
}

/// The subject's registers in this state of the model, with buses gathered.
pub(crate) fn describe_state(claim: &Claim, state: &[bool]) -> Vec<(String, Word)> {
    let (model, subject): (&Netlist, _) = (&claim.model, &claim.subject);
    let mut registers: BTreeMap<String, Vec<(usize, bool)>> = BTreeMap::new();
    for ((net, _), &value) in
        model.flip_flops().zip(state).take_while(|it| it.0.0.index() < subject.net_count())
    {
        let label = model.label(net);
        let (name, index) = split_bus_bit(&label).unwrap_or((&label, 0));
        registers.entry(name.to_owned()).or_default().push((index, value));
    }
    let word = |(name, mut bits): (String, Vec<(usize, bool)>)| {
        bits.sort_unstable();
        (name, Word::from_bits(bits.into_iter().map(|(_, bit)| bit)))
    };
    registers.into_iter().map(word).collect()
}
