//! How long things take, in picoseconds.

use std::collections::BTreeMap;
use std::str::FromStr;

use serde::Serialize;

use crate::error::{Error, Result};
use crate::netlist::{Cell, Netlist};
use crate::text::quoted;

pub(crate) const MAX_DELAY: u32 = 10_000;
pub(crate) const DEFAULT_SKEW: u32 = 150;

/// From a clock edge to the output of a flip-flop or a memory, and from a lookup's address.
const REGISTER: &str = "dff";

/// No simple gate is slower than an inverter, or it would swallow the glitch of a hazard.
const DEFAULTS: [(&str, u32); 10] = [
    ("not", 10),
    ("buf", 10),
    ("nand", 10),
    ("nor", 10),
    ("and", 10),
    ("or", 10),
    ("xor", 20),
    ("xnor", 20),
    ("mux", 20),
    (REGISTER, 40),
];

/// The delay of each kind of cell.
#[derive(Clone, Serialize)]
pub(crate) struct Delays(BTreeMap<&'static str, u32>);

impl Default for Delays {
    fn default() -> Self {
        Self(DEFAULTS.into())
    }
}

/// Reads changes to the defaults, such as `all=5,xor=30`.
impl FromStr for Delays {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut delays = Self::default();
        for item in text.split(',') {
            let (kind, time) = item.split_once('=').unwrap_or((item, ""));
            let kind = kind.trim().to_lowercase();
            if kind != "all" && !delays.0.contains_key(&*kind) {
                let (kind, kinds) = (quoted(&kind), DEFAULTS.map(|(kind, _)| kind).join(", "));
                return Err(Error::invalid(format!("{kind} is not one of all, {kinds}")));
            }
            let time = time.trim().parse().ok().filter(|time| (1..=MAX_DELAY).contains(time));
            let time = time.ok_or_else(|| {
                Error::invalid(format!("write {kind}=PS, with PS from 1 to {MAX_DELAY}"))
            })?;
            let chosen = delays.0.iter_mut().filter(|(name, _)| kind == "all" || **name == kind);
            chosen.for_each(|(_, delay)| *delay = time);
        }
        Ok(delays)
    }
}

/// The delays of one circuit, and its clock period.
pub(crate) struct Schedule {
    /// By net: from a cause to its effect on the net.
    pub delays: Vec<u32>,
    pub longest_path: u64,
    pub period: u64,
}

impl Schedule {
    /// Each input bit and each flip-flop is late by its own fixed amount, up to `skew`. The period
    /// is a round one that lets everything settle in each half.
    pub fn new(netlist: &Netlist, kinds: &Delays, skew: u32, seed: u64) -> Self {
        let mut rng = fastrand::Rng::with_seed(seed);
        let delay = |net| match netlist.cell(net) {
            Cell::Const(_) | Cell::Undefined => 0,
            Cell::Gate(gate) => kinds.0[gate.kind().name()],
            Cell::Input => rng.u32(..=skew),
            Cell::FlipFlop(_) | Cell::MemoryRead | Cell::MemoryLookup(_) => {
                kinds.0[REGISTER] + rng.u32(..=skew)
            }
        };
        let mut delays: Vec<u32> = netlist.nets().map(delay).collect();
        netlist.clocks().for_each(|port| delays[port.nets[0].index()] = 0);

        let mut arrivals = vec![0; delays.len()];
        for &net in netlist.order() {
            let causes = netlist.cell(net).combinational_operands().map(|it| arrivals[it.index()]);
            arrivals[net.index()] = causes.max().unwrap_or(0) + u64::from(delays[net.index()]);
        }
        let longest_path = arrivals.into_iter().max().unwrap_or(0);
        Self { delays, longest_path, period: (2 * (longest_path + 1)).next_multiple_of(1000) }
    }
}
