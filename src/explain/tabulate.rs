//! A circuit's outputs and next state, for every input and every state.

use serde::Serialize;

use crate::error::{Result, within_limit};
use crate::logic::MAX_VARIABLES;
use crate::netlist::{
    Cell, Clocking, Control, Logic, Maybe, Net, Netlist, Reset, TernaryLanes, Timing,
};
use crate::sim::stimulus::counting;
use crate::spec::roles::is_named_like_a_reset;
use crate::spec::{LONGEST_RESET, Restored, evident_resets};

const MAX_OUTPUTS: usize = 32;

/// What becomes of an input that only resets flip-flops, or only enables them.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Controls {
    /// It stays at the level that lets the circuit run.
    Held,
    /// It is a variable like any other.
    Free,
    /// Only a reset is held.
    ResetsHeld,
}

#[derive(Clone, Serialize)]
pub(crate) struct Held {
    pub input: String,
    pub value: u8,
}

#[derive(Clone)]
pub(super) struct Column {
    pub name: String,
    /// An `x` is a don't-care.
    pub table: Vec<Option<bool>>,
}

/// A row's number is its inputs, then its state, read as one binary number.
pub(super) struct Tables {
    /// From the most significant.
    pub variables: Vec<String>,
    pub held: Vec<Held>,
    /// One for each bit of the state, from the most significant.
    pub next: Vec<Column>,
    /// Without those that only show a flip-flop of the same name.
    pub outputs: Vec<Column>,
    pub start: usize,
}

impl Tables {
    pub fn of(netlist: &Netlist, controls: Controls) -> Result<Self> {
        let netlist = &*netlist.without_properties();
        let what = "the number of input and state bits to explain";
        // Finding the controls takes time, which a circuit that is far too large is spared.
        within_limit(what, netlist.state_bits(), MAX_VARIABLES)?;
        let reset = |(name, level): (String, bool)| {
            Some(Control { net: netlist.input(&name)?.nets[0], level })
        };
        let resets: Vec<Control> = match netlist.is_sequential() {
            true => evident_resets(netlist).into_iter().filter_map(reset).collect(),
            false => Vec::new(),
        };
        let levels = match controls {
            Controls::Held => running_levels(netlist, &resets, true),
            Controls::ResetsHeld => running_levels(netlist, &resets, false),
            Controls::Free => vec![None; netlist.net_count()],
        };
        let (mut free, mut held) = (Vec::new(), Vec::new());
        for port in netlist.inputs() {
            for (bit, &net) in port.nets.iter().enumerate().rev() {
                match levels[net.index()] {
                    Some(level) => {
                        held.push(Held { input: port.bit_name(bit), value: level.into() })
                    }
                    None => free.push((net, port.bit_name(bit))),
                }
            }
        }
        let count = netlist.state_bits().saturating_add(free.len());
        within_limit(what, count, MAX_VARIABLES)?;
        let output_bits = netlist.output_nets().count();
        within_limit("the number of output bits to explain", output_bits, MAX_OUTPUTS)?;

        let state = state_bits(netlist);
        let column = |name: String| Column { name, table: Vec::new() };
        let mut next: Vec<Column> = state.iter().map(|(_, name)| column(name.clone())).collect();
        let mut outputs = Vec::new();
        for port in netlist.outputs() {
            for (bit, &net) in port.nets.iter().enumerate().rev() {
                let is_state = matches!(netlist.cell(net), Cell::FlipFlop(cell)
                    if netlist.label(net) == port.bit_name(bit)
                        && cell.async_resets().all(|it| levels[it.control.net.index()].is_some()));
                outputs.extend((!is_state).then(|| (net, column(port.bit_name(bit)))));
            }
        }
        for first in (0..1usize << count).step_by(64) {
            let lanes = 0..64.min(1 << count);
            let variable = |at: usize| Maybe::known(counting(count - 1 - at, first as u64 / 64));
            let input = |net: Net| match free.iter().position(|(free, _)| *free == net) {
                Some(at) => variable(at),
                None => TernaryLanes.constant(levels[net.index()] == Some(true)),
            };
            let inputs: Vec<Maybe> = netlist.input_nets().map(input).collect();
            let mut stored = vec![Maybe::known(0); state.len()];
            for (at, (bit, _)) in state.iter().enumerate() {
                stored[*bit] = variable(free.len() + at);
            }
            let step = netlist.step(&mut TernaryLanes, &inputs, &stored, Clocking::All);
            let record = |column: &mut Column, bits: Maybe| {
                column.table.extend(lanes.clone().map(|lane| bits.lane(lane)));
            };
            next.iter_mut().zip(&state).for_each(|(it, (bit, _))| record(it, step.next[*bit]));
            outputs.iter_mut().for_each(|(net, it)| record(it, step.nets[net.index()]));
        }
        let start = start_state(netlist, &resets);
        Ok(Self {
            start: state.iter().fold(0, |code, (bit, _)| code << 1 | usize::from(start[*bit])),
            variables: free
                .into_iter()
                .map(|it| it.1)
                .chain(state.into_iter().map(|it| it.1))
                .collect(),
            outputs: outputs.into_iter().map(|(_, column)| column).collect(),
            held,
            next,
        })
    }
}

/// The state that the resets give. What they leave open starts as in a simulation.
fn start_state(netlist: &Netlist, resets: &[Control]) -> Vec<bool> {
    let mut start = netlist.start_state();
    if !resets.is_empty() {
        let restored = Restored::by(netlist, resets, LONGEST_RESET).in_the_end;
        start.iter_mut().zip(restored).for_each(|(bit, restored)| *bit = restored.unwrap_or(*bit));
    }
    start
}

/// Each bit's place in the netlist's state, and its name. Bits that are on an output come first,
/// in that output's order.
fn state_bits(netlist: &Netlist) -> Vec<(usize, String)> {
    let shown: Vec<Net> =
        netlist.outputs().flat_map(|port| port.nets.iter().rev().copied()).collect();
    let mut flip_flops: Vec<(usize, Net)> =
        netlist.flip_flops().map(|it| it.0).enumerate().collect();
    flip_flops.reverse();
    flip_flops.sort_by_key(|(_, q)| shown.iter().position(|net| net == q).unwrap_or(usize::MAX));
    let mut bits: Vec<_> = flip_flops.into_iter().map(|(at, q)| (at, netlist.label(q))).collect();
    for memory in netlist.memories() {
        let width = memory.width();
        let stored = (0..memory.depth * width)
            .map(|at| format!("{}[{}][{}]", memory.name, at / width, at % width));
        let names = memory.read_data.iter().map(|&net| netlist.label(net)).chain(stored);
        bits.extend((bits.len()..).zip(names));
    }
    bits
}

/// For each input that is read by reset and enable pins alone, the level that suits them all.
/// The same for `resets` and an input named `en`, however they are wired.
///
/// Synthesis also puts a machine's own inputs on those pins. So a synchronous reset must be named as
/// one, and an enable must stop every flip-flop of its clock.
fn running_levels(netlist: &Netlist, resets: &[Control], holds_enables: bool) -> Vec<Option<bool>> {
    let mut wanted = vec![[false; 2]; netlist.net_count()];
    let mut data: Vec<Net> = netlist.output_nets().collect();
    data.extend(netlist.memories().iter().flat_map(|memory| memory.operands()));
    for net in netlist.nets() {
        let Cell::FlipFlop(cell) = netlist.cell(net) else {
            data.extend(netlist.cell(net).operands());
            continue;
        };
        data.push(cell.data);
        let is_data = |it: &&Reset| {
            it.timing == Timing::Sync && !is_named_like_a_reset(&netlist.label(it.control.net))
        };
        data.extend(cell.resets.iter().filter(is_data).map(|reset| reset.control.net));
        let stops_all = || {
            netlist
                .flip_flops()
                .all(|(_, other)| other.clock != cell.clock || other.enable == cell.enable)
        };
        data.extend(cell.enable.filter(|_| !(holds_enables && stops_all())).map(|it| it.net));
        let idle = cell.resets.iter().map(|reset| (reset.control.net, !reset.control.level));
        for (net, level) in idle.chain(cell.enable.map(|enable| (enable.net, enable.level))) {
            wanted[net.index()][usize::from(level)] = true;
        }
    }
    data.into_iter().for_each(|net| wanted[net.index()] = [true; 2]);
    resets.iter().for_each(|it| wanted[it.net.index()] = [it.level, !it.level]);
    // A counter may take its enable through gates, which leaves only the name to go by.
    if let Some(&[en]) = netlist.input("en").map(|port| &port.nets[..])
        && netlist.is_sequential()
        && holds_enables
        && wanted[en.index()] == [true; 2]
    {
        wanted[en.index()] = [false, true];
    }
    let level = |net: Net| match (netlist.cell(net), wanted[net.index()]) {
        (Cell::Input, [low, high]) if low != high => Some(high),
        _ => None,
    };
    netlist.nets().map(level).collect()
}
