//! A timed run as a VCD file: the ports, and then every other net, so that a glitch can be followed
//! back to its cause.

use std::path::Path;

use super::engine::Cycle;
use super::level::Level;
use crate::error::Result;
use crate::files::AtomicFile;
use crate::netlist::{Net, Netlist};
use crate::sim::trace::{Signal, Vcd};

pub(crate) struct Dump {
    vcd: Vcd<AtomicFile>,
    /// By signal.
    nets: Vec<Vec<Net>>,
    /// By net: the signals that show it.
    signals: Vec<Vec<usize>>,
    /// By net.
    levels: Vec<Level>,
}

impl Dump {
    pub fn create(path: &Path, netlist: &Netlist) -> Result<Self> {
        let mut declared: Vec<Signal> = netlist.ports().iter().map(Signal::from).collect();
        let mut nets: Vec<Vec<Net>> =
            netlist.ports().iter().map(|port| port.nets.clone()).collect();
        let mut signals = vec![Vec::new(); netlist.net_count()];
        for (signal, nets) in nets.iter().enumerate() {
            nets.iter().for_each(|net| signals[net.index()].push(signal));
        }
        for (net, shown) in netlist.nets().zip(&mut signals).filter(|(_, shown)| shown.is_empty()) {
            shown.push(declared.len());
            declared.push(Signal { name: netlist.label(net), range: None });
            nets.push(vec![net]);
        }
        let vcd = Vcd::new(AtomicFile::create(path)?, netlist.name(), "1ps", &declared)?;
        Ok(Self { vcd, nets, signals, levels: vec![Level::Unknown; netlist.net_count()] })
    }

    pub fn add(&mut self, cycle: &Cycle) -> Result<()> {
        for instant in cycle.instants() {
            self.vcd.at(instant[0].time)?;
            instant.iter().for_each(|change| self.levels[change.net.index()] = change.level);
            let mut changed: Vec<usize> = instant
                .iter()
                .flat_map(|change| &self.signals[change.net.index()])
                .copied()
                .collect();
            changed.sort_unstable();
            changed.dedup();
            for signal in changed {
                let bits = self.nets[signal].iter().map(|net| self.levels[net.index()].known());
                self.vcd.set_bits(signal, bits);
            }
        }
        Ok(())
    }

    pub fn finish(mut self, time: u64) -> Result<()> {
        self.vcd.at(time)?;
        self.vcd.finish()?.commit()
    }
}
