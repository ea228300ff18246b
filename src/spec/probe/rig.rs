//! A two-clock block in the reference simulator, with ports that have their roles' names.

use crate::netlist::{Net, Netlist};
use crate::sim::Simulator;
use crate::spec::reset::LONGEST_RESET;
use crate::word::Word;

/// Which clocks pulse: the sender's, and the receiver's.
pub(super) type Pulses = [bool; 2];

pub(super) const SENDER: Pulses = [true, false];
pub(super) const RECEIVER: Pulses = [false, true];
/// The slowest way for news to cross, since each side sees only what the other had before.
pub(super) const BOTH: Pulses = [true, true];

/// The longest that a block is granted to ignore its inputs after a reset, in rounds.
pub(super) const LONGEST_SLEEP: usize = 1024;

#[derive(Clone)]
pub(super) struct Rig<'a> {
    pub netlist: &'a Netlist,
    sim: Simulator<'a>,
    clocks: [Net; 2],
    resets: Vec<Net>,
}

impl<'a> Rig<'a> {
    /// Just after a long reset, if it has one. `sides` are the prefixes of the ports.
    pub fn new(netlist: &'a Netlist, sides: [&str; 2]) -> Self {
        let net = |name: String| netlist.input(&name).map(|port| port.nets[0]);
        let clocks = sides.map(|side| net(format!("{side}_clk")).expect("a checked port"));
        let resets = sides.iter().filter_map(|side| net(format!("{side}_rst"))).collect();
        let mut rig = Self { netlist, sim: Simulator::new(netlist), clocks, resets };
        rig.reset(LONGEST_RESET);
        rig
    }

    pub fn has_resets(&self) -> bool {
        !self.resets.is_empty()
    }

    pub fn reset(&mut self, rounds: usize) {
        if self.has_resets() {
            self.resets.iter().for_each(|&net| self.sim.force(net, true));
            self.wait(rounds);
            self.resets.iter().for_each(|&net| self.sim.force(net, false));
        }
    }

    pub fn wait(&mut self, rounds: usize) {
        (0..rounds).for_each(|_| self.pulse(BOTH));
    }

    pub fn pulse(&mut self, pulses: Pulses) {
        let sender = self.clocks[0];
        self.sim.pulse_where(|clock| pulses[usize::from(clock != sender)]);
    }

    /// It does nothing if the block has no such input.
    pub fn set(&mut self, input: &str, value: &Word) {
        self.netlist.input(input).inspect(|port| self.sim.set_port(port, value));
    }

    pub fn set_bit(&mut self, input: &str, value: bool) {
        self.netlist.input(input).inspect(|port| self.sim.force(port.nets[0], value));
    }

    pub fn get(&mut self, output: &str) -> Option<Word> {
        self.netlist.output(output).map(|port| self.sim.word(&port.nets))
    }

    /// An output that the block lacks is low.
    pub fn is_high(&mut self, output: &str) -> bool {
        self.netlist.output(output).is_some_and(|port| self.sim.value(port.nets[0]))
    }
}

/// The fewest rounds of waiting after which a block `works`, if waiting is what it needs.
pub(super) fn rounds_of_sleep(mut works: impl FnMut(usize) -> bool) -> Option<usize> {
    if works(0) || !works(LONGEST_SLEEP) {
        return None;
    }
    let waits: Vec<usize> = (0..LONGEST_SLEEP).collect();
    Some(waits.partition_point(|&rounds| !works(rounds)))
}
