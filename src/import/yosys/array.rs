//! An array of words, as memories where it fits them and as flip-flops where it does not.
//!
//! The bits of a word that are written alike form a lane. A lane with one write port, on a rising
//! edge, is a [`Memory`].

use std::collections::BTreeMap;

use super::schema::Constant;
use crate::import::fault::{Fault, Parsed};
use crate::import::gates::Gates;
use crate::import::limits::{NETS, PINS};
use crate::netlist::{Cell, Control, Edge, FlipFlop, Gate, GateKind, Memory, Net, Timing};
use crate::text::quoted;

pub(super) struct Array<'a> {
    pub name: &'a str,
    pub depth: usize,
    pub width: usize,
    /// The address of the first word.
    pub offset: usize,
    /// The power-up values, word by word.
    pub contents: &'a Constant,
    pub writes: Vec<WritePort<'a>>,
    pub reads: Vec<ReadPort<'a>>,
}

pub(super) struct WritePort<'a> {
    /// The clock, and the level that it goes to.
    pub edge: Control,
    /// One for each bit of the word.
    pub enables: &'a [Net],
    pub address: &'a [Net],
    pub data: &'a [Net],
    /// For each earlier port: whether this one wins when both write a bit, or the bit is unknown.
    pub wins_over: Vec<bool>,
}

pub(super) struct ReadPort<'a> {
    pub address: &'a [Net],
    pub data: &'a [Net],
    pub register: Option<ReadRegister>,
}

pub(super) struct ReadRegister {
    pub edge: Control,
    pub enable: Net,
    pub async_reset: Option<(Net, Vec<Option<bool>>)>,
    pub sync_reset: Option<(Net, Vec<Option<bool>>)>,
    pub sync_reset_needs_enable: bool,
    pub power_up: Vec<Option<bool>>,
    /// For each write port.
    pub collisions: Vec<Collision>,
}

/// What a clocked read gives at the edge of a write to its address.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Collision {
    OldWord,
    NewWord,
    Undefined,
}

/// An address, counted from the first word.
struct Row {
    bits: Vec<Net>,
    exists: Net,
}

struct Lane {
    /// Each port that writes it, and its enable.
    writers: Vec<(usize, Net)>,
    bits: Vec<usize>,
}

impl Array<'_> {
    pub fn add(&self, gates: &mut Gates) -> Parsed {
        let mut row = |address| self.row(gates, address);
        let written: Vec<Row> =
            self.writes.iter().map(|it| row(it.address)).collect::<Parsed<_>>()?;
        let read: Vec<Row> = self.reads.iter().map(|it| row(it.address)).collect::<Parsed<_>>()?;
        let mut words: Vec<Vec<Net>> = self.reads.iter().map(|port| port.data.to_vec()).collect();
        let lanes = self.lanes(gates);
        for (number, lane) in lanes.iter().enumerate() {
            let found = match lane.writers[..] {
                [(port, enable)] if self.writes[port].edge.level => {
                    let suffix = if lanes.len() > 1 { format!("_{number}") } else { String::new() };
                    let (write, row) = (&self.writes[port], &written[port]);
                    let memory = Memory::new(
                        &format!("{}{suffix}", self.name),
                        self.depth,
                        write.edge.net,
                        gates.and(enable, row.exists)?,
                        row.bits.clone(),
                        lane.bits.iter().map(|&bit| write.data[bit]).collect(),
                    );
                    self.add_memory(gates, memory, lane, &read)?
                }
                _ => self.add_flip_flops(gates, lane, &written, &read)?,
            };
            for (word, nets) in words.iter_mut().zip(found) {
                lane.bits.iter().zip(nets).for_each(|(&bit, net)| word[bit] = net);
            }
        }
        let mut ports = self.reads.iter().zip(&read).zip(words);
        ports.try_for_each(|((port, row), word)| self.drive_read(gates, port, row, word))
    }

    fn row(&self, gates: &mut Gates, address: &[Net]) -> Parsed<Row> {
        let row_bits = self.depth.max(2).next_power_of_two().ilog2() as usize;
        let end = self.offset.saturating_add(self.depth);
        let (bits, is_too_low) = subtract(gates, address, self.offset, row_bits)?;
        let (_, is_below_end) = subtract(gates, address, end, 0)?;
        let is_high_enough = gates.not(is_too_low)?;
        Ok(Row { bits, exists: gates.and(is_high_enough, is_below_end)? })
    }

    fn lanes(&self, gates: &Gates) -> Vec<Lane> {
        let mut lanes: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for bit in 0..self.width {
            let enables = self.writes.iter().map(|port| port.enables[bit]).enumerate();
            let writers = enables.filter(|&(_, net)| gates.value(net) != Some(false)).collect();
            lanes.entry(writers).or_default().push(bit);
        }
        let mut lanes: Vec<Lane> =
            lanes.into_iter().map(|(writers, bits)| Lane { writers, bits }).collect();
        lanes.sort_by_key(|lane| lane.bits[0]);
        lanes
    }

    fn power_up(&self, row: usize, bit: usize) -> Option<bool> {
        self.contents.bit(row * self.width + bit)
    }

    /// Returns the lane's bits at each read port.
    fn add_memory(
        &self,
        gates: &mut Gates,
        mut memory: Memory,
        lane: &Lane,
        read: &[Row],
    ) -> Parsed<Vec<Vec<Net>>> {
        let contents = (0..self.depth)
            .flat_map(|row| lane.bits.iter().map(move |&bit| self.power_up(row, bit)));
        if contents.clone().any(|bit| bit.is_some()) {
            memory.power_up = contents.collect();
        }
        for (port, row) in self.reads.iter().zip(read) {
            let is_direct = port.register.is_none() && gates.value(row.exists) == Some(true);
            let mut lookup = |&bit: &usize| {
                let (draft, spot) = (&mut *gates.draft, gates.spot);
                let net = if is_direct { port.data[bit] } else { draft.wire(None, spot)? };
                draft.drive(net, Cell::MemoryLookup(row.bits.clone().into()), spot)?;
                Ok(net)
            };
            memory.lookups.push(lane.bits.iter().map(&mut lookup).collect::<Parsed<_>>()?);
        }
        let words = memory.lookups.clone();
        gates.draft.memory(memory, gates.spot)?;
        Ok(words)
    }

    /// Returns the lane's bits at each read port. A word that is never written is a constant.
    fn add_flip_flops(
        &self,
        gates: &mut Gates,
        lane: &Lane,
        written: &[Row],
        read: &[Row],
    ) -> Parsed<Vec<Vec<Net>>> {
        NETS.check(self.depth * lane.bits.len(), gates.spot)?;
        PINS.check(self.depth.saturating_mul(lane.writers.len() + read.len()), gates.spot)?;
        let mut writers = vec![Vec::new(); self.depth];
        for &(port, enable) in &lane.writers {
            if self.writes[port].edge != self.writes[lane.writers[0].0].edge {
                let name = quoted(self.name);
                let message =
                    format!("{name} is written on two clock edges, which is not modelled");
                return Err(Fault::new(gates.spot, message));
            }
            let enable = gates.and(enable, written[port].exists)?;
            for (row, select) in decode(gates, enable, &written[port].bits)? {
                writers.get_mut(row).into_iter().for_each(|it| it.push((port, select)));
            }
        }
        let mut columns = vec![Vec::new(); lane.bits.len()];
        for (row, writers) in writers.iter().enumerate() {
            let enable = writers.iter().try_fold(gates.constant(false), |a, b| gates.or(a, b.1))?;
            for (column, &bit) in columns.iter_mut().zip(&lane.bits) {
                column.push(self.add_bit(gates, (row, bit), writers, enable)?);
            }
        }
        let mut word = |row: &Row| columns.iter().map(|it| select(gates, it, &row.bits)).collect();
        read.iter().map(&mut word).collect()
    }

    fn add_bit(
        &self,
        gates: &mut Gates,
        (row, bit): (usize, usize),
        writers: &[(usize, Net)],
        enable: Net,
    ) -> Parsed<Net> {
        let power_up = self.power_up(row, bit);
        let Some(&(first, _)) = writers.first() else {
            return power_up.map(|it| Ok(gates.constant(it))).unwrap_or_else(|| gates.undefined());
        };
        let mut data = self.writes[first].data[bit];
        for (place, &(port, select)) in writers.iter().enumerate().skip(1) {
            let (port, earlier) = (&self.writes[port], &writers[..place]);
            let mut value = port.data[bit];
            for &(_, rival) in earlier.iter().filter(|&&(other, _)| !port.wins_over[other]) {
                let unknown = gates.undefined()?;
                value = gates.mux(rival, value, unknown)?;
            }
            data = gates.mux(select, data, value)?;
        }
        let mut name = format!("{}[{}]", self.name, row.saturating_add(self.offset));
        name.extend((self.width > 1).then(|| format!("[{bit}]")));
        let net = gates.draft.wire(Some(&name), gates.spot)?;
        let flip_flop = flip_flop(gates, self.writes[first].edge, data, enable);
        gates.draft.drive(net, FlipFlop { power_up, ..flip_flop }, gates.spot)?;
        Ok(net)
    }

    /// Drives a port's outputs, given the word at its row.
    fn drive_read(&self, gates: &mut Gates, port: &ReadPort, row: &Row, word: Vec<Net>) -> Parsed {
        let mut clashes = Vec::new();
        let collisions = port.register.iter().flat_map(|register| &register.collisions);
        for (write, &collision) in self.writes.iter().zip(collisions) {
            if collision != Collision::OldWord {
                clashes.push((write, collision, equal(gates, port.address, write.address)?));
            }
        }
        for (bit, (&output, mut value)) in port.data.iter().zip(word).enumerate() {
            if value == output {
                continue;
            }
            for &(write, collision, is_same_row) in &clashes {
                let clash = gates.and(is_same_row, write.enables[bit])?;
                let is_new = collision == Collision::NewWord;
                let seen = if is_new { write.data[bit] } else { gates.undefined()? };
                value = gates.mux(clash, value, seen)?;
            }
            let unknown = gates.undefined()?;
            value = gates.mux(row.exists, unknown, value)?;
            let cell: Cell = match &port.register {
                Some(register) => register.bit(gates, bit, value)?.into(),
                None => Gate::new(GateKind::Buf, &[value]).into(),
            };
            gates.draft.drive(output, cell, gates.spot)?;
        }
        Ok(())
    }
}

impl ReadRegister {
    fn bit(&self, gates: &mut Gates, bit: usize, data: Net) -> Parsed<FlipFlop> {
        let mut flip_flop = flip_flop(gates, self.edge, data, self.enable);
        flip_flop.power_up = self.power_up[bit];
        for (timing, reset) in
            [(Timing::Async, &self.async_reset), (Timing::Sync, &self.sync_reset)]
        {
            let Some((mut acts, value)) = reset.as_ref().map(|(net, word)| (*net, word[bit]))
            else {
                continue;
            };
            if timing == Timing::Sync && self.sync_reset_needs_enable {
                acts = gates.and(acts, self.enable)?;
            }
            if gates.value(acts) == Some(false) {
                continue;
            }
            if value.is_none() {
                let unknown = gates.undefined()?;
                flip_flop = flip_flop.with_reset(timing, gates.and(acts, unknown)?, true);
            }
            flip_flop = flip_flop.with_reset(timing, acts, value == Some(true));
        }
        Ok(flip_flop)
    }
}

fn flip_flop(gates: &Gates, edge: Control, data: Net, enable: Net) -> FlipFlop {
    let mut flip_flop = FlipFlop::new(edge.net, data);
    flip_flop.enable = (gates.value(enable) != Some(true)).then_some(enable.into());
    flip_flop.on(if edge.level { Edge::Rising } else { Edge::Falling })
}

/// The lowest `kept` bits of `value - constant`, and whether that is negative.
fn subtract(
    gates: &mut Gates,
    value: &[Net],
    constant: usize,
    kept: usize,
) -> Parsed<(Vec<Net>, Net)> {
    let (mut difference, mut no_borrow) = (Vec::new(), gates.constant(true));
    for place in 0..value.len().max(usize::BITS as usize) {
        let bit = value.get(place).copied().unwrap_or(gates.constant(false));
        let is_set = place < usize::BITS as usize && constant >> place & 1 == 1;
        if place < kept {
            let sum = gates.xnor(bit, no_borrow)?;
            difference.push(gates.active(Control { net: sum, level: !is_set })?);
        }
        no_borrow = if is_set { gates.and(bit, no_borrow)? } else { gates.or(bit, no_borrow)? };
    }
    Ok((difference, gates.not(no_borrow)?))
}

fn equal(gates: &mut Gates, left: &[Net], right: &[Net]) -> Parsed<Net> {
    left.iter().zip(right).try_fold(gates.constant(true), |all, (&a, &b)| {
        let same = gates.xnor(a, b)?;
        gates.and(all, same)
    })
}

/// Each row that `address` can name, and the net that is high when it does so while enabled.
fn decode(gates: &mut Gates, enable: Net, address: &[Net]) -> Parsed<Vec<(usize, Net)>> {
    let mut selects = vec![(0, enable)];
    for &bit in address.iter().rev() {
        let levels = [gates.not(bit)?, bit];
        for (row, select) in std::mem::take(&mut selects) {
            for (low_bit, &level) in levels.iter().enumerate() {
                let select = gates.and(select, level)?;
                selects.extend(
                    (gates.value(select) != Some(false)).then_some((2 * row + low_bit, select)),
                );
            }
        }
    }
    Ok(selects)
}

/// The net of `column` at `address`. Past its end the caller does not use it.
fn select(gates: &mut Gates, column: &[Net], address: &[Net]) -> Parsed<Net> {
    let mut nets = column.to_vec();
    for &bit in address {
        let mut halve = |pair: &[Net]| gates.mux(bit, pair[0], pair[pair.len() - 1]);
        nets = nets.chunks(2).map(&mut halve).collect::<Parsed<_>>()?;
    }
    Ok(nets[0])
}
