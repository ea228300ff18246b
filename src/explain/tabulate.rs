//! A circuit's outputs and next state, for every input and every state.

use std::collections::VecDeque;

use serde::Serialize;

use crate::error::{Result, within_limit};
use crate::netlist::{Cell, Clocking, Lanes64, Net, Netlist};

const MAX_VARIABLES: usize = 12;
const MAX_OUTPUTS: usize = 32;

/// What becomes of an input that only resets flip-flops, or only enables them.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Controls {
    /// It stays at the level that lets the circuit run.
    Held,
    /// It is a variable like any other.
    Free,
}

#[derive(Serialize)]
pub(crate) struct Held {
    pub input: String,
    pub value: u8,
}

pub(super) struct Column {
    pub name: String,
    pub table: Vec<bool>,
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
    start: usize,
}

impl Tables {
    pub fn of(netlist: &Netlist, controls: Controls) -> Result<Self> {
        let netlist = &*netlist.without_properties();
        let levels = match controls {
            Controls::Held => running_levels(netlist),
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
        within_limit("the number of input and state bits to explain", count, MAX_VARIABLES)?;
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
            let variable = |at: usize| -> u64 {
                let place = count - 1 - at;
                lanes.clone().map(|lane| ((first + lane) as u64 >> place & 1) << lane).sum()
            };
            let input = |net: Net| match free.iter().position(|(free, _)| *free == net) {
                Some(at) => variable(at),
                None => u64::from(levels[net.index()] == Some(true)).wrapping_neg(),
            };
            let inputs: Vec<u64> = netlist.input_nets().map(input).collect();
            let mut stored = vec![0; state.len()];
            for (at, (bit, _)) in state.iter().enumerate() {
                stored[*bit] = variable(free.len() + at);
            }
            let step = netlist.step(&mut Lanes64, &inputs, &stored, Clocking::All);
            let record = |column: &mut Column, bits: u64| {
                column.table.extend(lanes.clone().map(|lane| bits >> lane & 1 == 1));
            };
            next.iter_mut().zip(&state).for_each(|(it, (bit, _))| record(it, step.next[*bit]));
            outputs.iter_mut().for_each(|(net, it)| record(it, step.nets[net.index()]));
        }
        let start = netlist.start_state();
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

    /// The rows of each state that can be reached, nearest to the start first. A counter's are then
    /// in the order of its count.
    pub fn reachable_rows(&self) -> Vec<usize> {
        let states = 1 << self.next.len();
        let mut seen = vec![false; states];
        seen[self.start] = true;
        let (mut rows, mut waiting) = (Vec::new(), VecDeque::from([self.start]));
        while let Some(state) = waiting.pop_front() {
            for row in (state..1 << self.variables.len()).step_by(states) {
                let next =
                    self.next.iter().fold(0, |code, it| code << 1 | usize::from(it.table[row]));
                if !std::mem::replace(&mut seen[next], true) {
                    waiting.push_back(next);
                }
                rows.push(row);
            }
        }
        rows
    }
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

/// For each net that is read by reset and enable pins alone, the level that suits them all.
/// The same for an input named `en`.
fn running_levels(netlist: &Netlist) -> Vec<Option<bool>> {
    let mut wanted = vec![[false; 2]; netlist.net_count()];
    let mut data: Vec<Net> = netlist.output_nets().collect();
    data.extend(netlist.memories().iter().flat_map(|memory| memory.operands()));
    for net in netlist.nets() {
        let Cell::FlipFlop(cell) = netlist.cell(net) else {
            data.extend(netlist.cell(net).operands());
            continue;
        };
        data.push(cell.data);
        let idle = cell.resets.iter().map(|reset| (reset.control.net, !reset.control.level));
        for (net, level) in idle.chain(cell.enable.map(|enable| (enable.net, enable.level))) {
            wanted[net.index()][usize::from(level)] = true;
        }
    }
    data.into_iter().for_each(|net| wanted[net.index()] = [true; 2]);
    // A counter may take its enable through gates, which leaves only the name to go by.
    if let Some(&[en]) = netlist.input("en").map(|port| &port.nets[..])
        && netlist.is_sequential()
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
