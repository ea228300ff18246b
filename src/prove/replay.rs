//! Counterexamples. One exists only once the reference simulator has played it.

use std::fmt;
use std::path::Path;

use super::proof::Finding;
use crate::error::Result;
use crate::netlist::{Netlist, Port};
use crate::sim::Simulator;
use crate::sim::trace::Waveform;
use crate::word::Word;

/// A long run is printed with this many cycles at each end. The VCD has them all.
const SHOWN_AT_EACH_END: usize = 8;

#[derive(Clone, Debug)]
pub(super) struct Counterexample {
    /// Sentences on what goes wrong, and where the run starts.
    story: Vec<String>,
    columns: Vec<String>,
    cycles: Vec<Cycle>,
}

#[derive(Clone, Debug)]
struct Cycle {
    inputs: Vec<Word>,
    outputs: Vec<Word>,
    pulses: Vec<bool>,
}

pub(super) struct Replay<'a> {
    netlist: &'a Netlist,
    pub simulator: Simulator<'a>,
    cycles: Vec<Cycle>,
}

impl<'a> Replay<'a> {
    /// `state` has a bit for each flip-flop, in order.
    pub fn new(netlist: &'a Netlist, state: &[bool]) -> Self {
        Self::within(netlist, netlist, state)
    }

    /// Simulates `harness`, which holds the nets of `netlist` under the same numbers.
    pub fn within(netlist: &'a Netlist, harness: &'a Netlist, state: &[bool]) -> Self {
        let mut simulator = Simulator::new(harness);
        harness.flip_flops().zip(state).for_each(|((net, _), &bit)| simulator.force(net, bit));
        Self { netlist, simulator, cycles: Vec::new() }
    }

    /// Applies a bit for each input net, and records a cycle in which these clocks are to pulse.
    pub fn apply(&mut self, inputs: &[bool], pulses: &[bool]) {
        let (netlist, simulator) = (self.netlist, &mut self.simulator);
        netlist.input_nets().zip(inputs).for_each(|(net, &bit)| simulator.force(net, bit));
        let inputs = netlist.inputs().map(|port| simulator.word(&port.nets)).collect();
        let outputs = netlist.outputs().map(|port| simulator.word(&port.nets)).collect();
        self.cycles.push(Cycle { inputs, outputs, pulses: pulses.to_vec() });
    }

    /// [`apply`](Self::apply), with every clock to pulse.
    pub fn apply_to_all(&mut self, inputs: &[bool]) {
        self.apply(inputs, &vec![true; self.netlist.clocks().count()]);
    }

    /// The input of this name in the current cycle, if there is one.
    pub fn input(&mut self, name: &str) -> Option<Word> {
        self.netlist.input(name).map(|port| self.simulator.word(&port.nets))
    }

    /// Says how the output `name` differs from `expected` in the current cycle, if it does.
    pub fn mismatch(&mut self, name: &str, expected: &Word) -> Option<String> {
        let actual = self.simulator.word(&self.netlist.output(name)?.nets);
        let wrong = &actual ^ expected;
        let lowest = wrong.bits().position(|bit| bit)?;
        let which = match wrong.bits().filter(|&bit| bit).count() {
            _ if actual.width() == 1 => String::new(),
            1 => format!(" (bit {lowest} differs)"),
            bits => format!(" ({bits} bits differ, from bit {lowest} up)"),
        };
        Some(format!("{name} is {actual}, but should be {expected}{which}"))
    }

    /// The verdict on a run whose last cycle was meant to show a fault.
    pub fn conclude(self, fault: Option<String>, context: Vec<String>) -> Finding {
        let Some(fault) = fault else {
            let why =
                "the simulator did not confirm a counterexample, which is a fault in graysmith";
            return Finding::Undecided(why.to_owned());
        };
        let netlist = self.netlist;
        let place = match netlist.is_sequential() {
            true => format!("In cycle {}", self.cycles.len() - 1),
            false => "With the inputs below".to_owned(),
        };
        let story = std::iter::once(format!("{place}, {fault}.")).chain(context).collect();
        let clocks = netlist.clocks().filter(|_| netlist.clocks().count() > 1);
        let ports = clocks.chain(netlist.inputs()).chain(netlist.outputs());
        let columns = ports.map(|port: &Port| port.name.escape_debug().to_string()).collect();
        Finding::Refuted(Counterexample { story, columns, cycles: self.cycles })
    }
}

/// The flip-flops' values as `name=bits`, with buses gathered.
pub(super) fn describe_state(netlist: &Netlist, state: &[bool]) -> String {
    let mut registers: Vec<(String, Vec<(usize, bool)>)> = Vec::new();
    for ((net, _), &value) in netlist.flip_flops().zip(state) {
        let label = netlist.label(net);
        let (name, index) = crate::netlist::split_bus_bit(&label).unwrap_or((&label, 0));
        match registers.iter_mut().find(|(known, _)| known == name) {
            Some((_, bits)) => bits.push((index, value)),
            None => registers.push((name.to_owned(), vec![(index, value)])),
        }
    }
    let describe = |(name, mut bits): (String, Vec<(usize, bool)>)| {
        bits.sort_unstable();
        format!("{}={}", name.escape_debug(), Word::from_bits(bits.into_iter().map(|(_, bit)| bit)))
    };
    registers.into_iter().map(describe).collect::<Vec<_>>().join(" ")
}

impl Counterexample {
    pub fn save(&self, netlist: &Netlist, path: &Path) -> Result<()> {
        let mut waveform = Waveform::create(path, netlist)?;
        for cycle in &self.cycles {
            waveform.cycle(&cycle.inputs, &cycle.outputs, &cycle.pulses)?;
        }
        waveform.finish()
    }

    fn table(&self) -> Vec<Vec<String>> {
        let row = |(number, cycle): (usize, &Cycle)| {
            let pulses = cycle.pulses.iter().filter(|_| cycle.pulses.len() > 1);
            let pulses = pulses.map(|&pulse| if pulse { "rises" } else { "-" }.to_owned());
            let values = cycle.inputs.iter().chain(&cycle.outputs).map(Word::to_string);
            std::iter::once(number.to_string()).chain(pulses).chain(values).collect()
        };
        let header = std::iter::once("cycle".to_owned()).chain(self.columns.clone()).collect();
        let mut rows: Vec<Vec<String>> = self.cycles.iter().enumerate().map(row).collect();
        if rows.len() > 4 * SHOWN_AT_EACH_END {
            rows.splice(
                SHOWN_AT_EACH_END..rows.len() - SHOWN_AT_EACH_END,
                [vec!["...".to_owned()]],
            );
        }
        rows.insert(0, header);
        rows
    }
}

impl fmt::Display for Counterexample {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.story.iter().try_for_each(|sentence| writeln!(f, "  {sentence}"))?;
        write!(f, "  Replayed in the simulator:")?;
        let table = self.table();
        let width = |column| table.iter().filter_map(|row| row.get(column)).map(String::len).max();
        let widths: Vec<usize> = (0..=self.columns.len()).filter_map(width).collect();
        for row in &table {
            write!(f, "\n  ")?;
            row.iter().zip(&widths).try_for_each(|(cell, width)| write!(f, "  {cell:>width$}"))?;
        }
        Ok(())
    }
}
