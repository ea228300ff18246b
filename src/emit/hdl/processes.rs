//! Flip-flops, gathered into one process for each combination of clock and resets.

use std::collections::HashMap;
use std::hash::Hash;

use super::signals::{Assignment, Place, Signals};
use crate::netlist::{Control, Edge, FlipFlop, Net, Netlist, Timing};
use crate::word::Word;

/// What the flip-flops of one process have in common.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Trigger {
    clock: Net,
    edge: Edge,
    resets: Vec<(Control, Timing)>,
}

impl Trigger {
    pub fn of(flip_flop: &FlipFlop) -> Self {
        let resets = flip_flop.resets.iter().map(|reset| (reset.control, reset.timing)).collect();
        Self { clock: flip_flop.clock, edge: flip_flop.edge, resets }
    }
}

pub(super) struct Process {
    /// The clock, then each asynchronous reset.
    pub events: Vec<Event>,
    pub async_resets: Vec<Branch>,
    pub sync_resets: Vec<Branch>,
    /// What is stored under each enable.
    pub enabled: Vec<Branch>,
    /// What is stored at every edge.
    pub always: Vec<Assignment>,
}

pub(super) struct Event {
    pub signal: String,
    pub rising: bool,
}

pub(super) struct Branch {
    pub condition: String,
    pub assignments: Vec<Assignment>,
}

impl Process {
    pub fn resets(&self) -> Vec<&Branch> {
        self.async_resets.iter().chain(&self.sync_resets).collect()
    }
}

pub(super) fn processes(netlist: &Netlist, signals: &Signals) -> Vec<Process> {
    let place = |net| signals.place(net).expect("a register has a place");
    let mut registers: Vec<_> =
        netlist.flip_flops().map(|(net, cell)| (place(net), cell)).collect();
    registers.sort_by_key(|(place, _)| (place.signal, place.bit));
    let groups = group(registers, Trigger::of);
    groups.into_iter().map(|(trigger, registers)| process(&trigger, registers, signals)).collect()
}

type Register<'a> = (Place, &'a FlipFlop);

fn process(trigger: &Trigger, registers: Vec<Register>, signals: &Signals) -> Process {
    let test =
        |control: Control| signals.syntax.condition(&signals.read(control.net), control.level);
    let event = |net, rising| Event { signal: signals.read(net).text, rising };
    let mut events = vec![event(trigger.clock, trigger.edge == Edge::Rising)];
    let (mut async_resets, mut sync_resets) = (Vec::new(), Vec::new());
    for (rank, &(control, timing)) in trigger.resets.iter().enumerate() {
        let assignments = reset_values(&registers, rank, signals);
        let branch = Branch { condition: test(control), assignments };
        if timing == Timing::Async {
            events.push(event(control.net, control.level));
            async_resets.push(branch);
        } else {
            sync_resets.push(branch);
        }
    }
    let (mut enabled, mut always) = (Vec::new(), Vec::new());
    for (enable, registers) in group(registers, |cell| cell.enable) {
        let moves: Vec<_> = registers.iter().map(|&(place, cell)| (place, cell.data)).collect();
        let assignments = signals.copy(&moves);
        match enable {
            Some(enable) => enabled.push(Branch { condition: test(enable), assignments }),
            None => always = assignments,
        }
    }
    Process { events, async_resets, sync_resets, enabled, always }
}

/// A vector is never split between processes, so each run is a whole signal.
fn reset_values(registers: &[Register], rank: usize, signals: &Signals) -> Vec<Assignment> {
    let assign = |run: &[Register]| {
        let signal = &signals.all[run[0].0.signal];
        let value = Word::from_bits(run.iter().map(|(_, cell)| cell.resets[rank].value));
        let value = signals.syntax.literal(&value, signal.range.is_some());
        Assignment { target: signal.name.clone(), value }
    };
    registers.chunk_by(|a, b| a.0.signal == b.0.signal).map(assign).collect()
}

/// Groups by key, in the order in which the keys first appear.
fn group<K: Clone + Eq + Hash>(
    registers: Vec<Register<'_>>,
    key: impl Fn(&FlipFlop) -> K,
) -> Vec<(K, Vec<Register<'_>>)> {
    let mut groups: Vec<(K, Vec<Register>)> = Vec::new();
    let mut found = HashMap::new();
    for register in registers {
        let at = *found.entry(key(register.1)).or_insert_with_key(|key| {
            groups.push((key.clone(), Vec::new()));
            groups.len() - 1
        });
        groups[at].1.push(register);
    }
    groups
}
