//! Where a machine keeps a netlist's memories: the small ones as bits of its state, and the others
//! as arrays of words, which cost the same at any depth.

use std::sync::Arc;

use super::array::Contents;
use super::kernel::Machine;
use super::lanes::{Lanes, Vector};
use super::program::{Bit, Graph, Ports, Program, Read};
use crate::error::{Result, within_limit};
use crate::netlist::{Arrays, Logic, Memory, Netlist};

/// For the arrays of all the machines that run at once.
const MOST_BYTES: usize = (1 << 31) - 1;

#[derive(Clone, Copy)]
pub(crate) struct Storage<'a> {
    pub netlist: &'a Netlist,
    lanes: usize,
    /// A memory of more bits than this is an array.
    most_in_state: usize,
}

impl<'a> Storage<'a> {
    /// For machines whose first `lanes` lanes matter.
    pub fn new(netlist: &'a Netlist, lanes: u64) -> Self {
        // An array costs some work for each lane, and a bit of state the same for all together.
        let (lanes, most_in_state) = match lanes.min(Lanes::COUNT as u64) as usize {
            ..=1 => (1, 32),
            2..=64 => (64, 256),
            lanes => (lanes.next_power_of_two(), 2 * lanes.next_power_of_two()),
        };
        Self { netlist, lanes, most_in_state }
    }

    /// So that a test needs no large memory.
    #[cfg(test)]
    pub fn with_arrays_over(self, most_in_state: usize) -> Self {
        Self { most_in_state, ..self }
    }

    fn is_array(&self, memory: &Memory) -> bool {
        memory.depth * memory.width() > self.most_in_state
    }

    pub fn has_arrays(&self) -> bool {
        self.netlist.memories().iter().any(|it| self.is_array(it))
    }

    /// How many of `wanted` machines there is room for at once.
    ///
    /// # Errors
    /// If there is none for one.
    pub fn room_for(&self, wanted: usize) -> Result<usize> {
        let arrays = self.netlist.memories().iter().filter(|it| self.is_array(it));
        let bytes = arrays.map(Contents::bytes_in_lane).sum::<usize>().saturating_mul(self.lanes);
        let what = format!("the size in bytes of {} copies of the memories", self.lanes);
        within_limit(&what, bytes, MOST_BYTES)?;
        Ok(wanted.min(MOST_BYTES / bytes.max(1)))
    }

    /// For each bit of a machine's state: its power-up value, and where a simulation starts.
    fn state(&self) -> impl Iterator<Item = (Option<bool>, bool)> {
        let of_memories = self.netlist.memories().iter().flat_map(|memory| {
            let bits = if self.is_array(memory) { 0 } else { memory.depth * memory.width() };
            let words = (0..bits).map(|bit| memory.power_up.get(bit).copied().flatten());
            std::iter::repeat_n(None, memory.read_data.len()).chain(words)
        });
        let flip_flops = self.netlist.flip_flops().map(|(_, it)| (it.power_up, it.start_value()));
        flip_flops.chain(of_memories.map(|bit| (bit, bit == Some(true))))
    }

    pub fn start_state(&self) -> Vec<bool> {
        self.state().map(|(_, start)| start).collect()
    }

    /// Sets each bit that has no power-up value to what `open` makes of its start value.
    pub fn power_up<V: Vector>(&self, machine: &mut Machine<V>, mut open: impl FnMut(bool) -> V) {
        machine.start(&self.start_state());
        let bits = machine.state().iter_mut().zip(self.state());
        bits.filter(|(_, it)| it.0.is_none()).for_each(|(bit, (_, start))| *bit = open(start));
        let memories = self.netlist.memories().iter().filter(|it| self.is_array(it));
        for (memory, array) in memories.zip(&mut machine.arrays) {
            array.power_up(memory, || open(false));
        }
    }

    /// The netlist's whole state in one lane before the machine's last cycle, given the machine's
    /// `state` of that time.
    pub fn in_lane<V: Vector>(&self, machine: &Machine<V>, state: &[V], lane: usize) -> Vec<bool> {
        let (mut state, mut arrays) = (state.iter().map(|it| it.lane(lane)), machine.arrays.iter());
        let mut whole: Vec<bool> = state.by_ref().take(self.netlist.flip_flops().count()).collect();
        for memory in self.netlist.memories() {
            if self.is_array(memory) {
                whole.extend(state.by_ref().take(memory.read_data.len()));
                whole.extend(arrays.next().expect("its array").bits(lane, memory.depth));
            } else {
                whole.extend(state.by_ref().take(memory.state_bits()));
            }
        }
        whole
    }

    /// As [`Program::new`], for a `cycle` that takes one step of the netlist.
    pub fn program(
        &self,
        inputs: usize,
        cycle: impl FnOnce(&mut Recorder, &[Bit], &[Bit]) -> (Vec<Bit>, Vec<Bit>),
    ) -> Program {
        let ports = |memory: &Memory| Ports {
            contents: Arc::new(Contents::new(memory, self.lanes)),
            reads: Vec::new(),
            write: Vec::new(),
        };
        let memories = self.netlist.memories();
        let mut arrays: Vec<_> =
            memories.iter().map(|it| self.is_array(it).then(|| ports(it))).collect();
        let program = Program::new(inputs, self.state().count(), |graph, inputs, state| {
            cycle(&mut Recorder { graph, memories, arrays: &mut arrays }, inputs, state)
        });
        Program { arrays: arrays.into_iter().flatten().collect(), ..program }
    }
}

/// A [`Graph`] that also records the use of arrays.
pub(crate) struct Recorder<'a> {
    graph: &'a mut Graph,
    memories: &'a [Memory],
    /// By memory.
    arrays: &'a mut [Option<Ports>],
}

impl Recorder<'_> {
    /// Undoes the writes to arrays unless `condition` holds.
    pub fn write_only_if(&mut self, condition: Bit) {
        for ports in self.arrays.iter_mut().flatten() {
            ports.write[0] = self.graph.and(&ports.write[0], &condition);
        }
    }
}

impl Arrays<Bit> for Recorder<'_> {
    fn holds(&self, memory: usize) -> bool {
        self.arrays[memory].is_some()
    }

    fn read(&mut self, memory: usize, address: Vec<Bit>) -> Vec<Bit> {
        let (graph, width) = (&mut *self.graph, self.memories[memory].width());
        let Ports { reads, write, .. } = self.arrays[memory].as_mut().expect("an array");
        let place = reads.iter().position(|read| read.address == address).unwrap_or_else(|| {
            reads.push(Read::new(graph, address.clone(), width));
            reads.len() - 1
        });
        let old = reads[place].word.clone().map(Bit::of);
        let Some((&enable, written)) = write.split_first() else { return old.collect() };
        // The array itself changes only after the cycle.
        let is_new = address.iter().zip(written).fold(enable, |so_far, (a, b)| {
            let differs = graph.xor(a, b);
            graph.and(&so_far, &differs.inverted_if(true))
        });
        old.zip(&written[address.len()..]).map(|(old, new)| graph.mux(&is_new, &old, new)).collect()
    }

    fn write(&mut self, memory: usize, enable: Bit, address: Vec<Bit>, data: Vec<Bit>) {
        // The rows past the depth stay 0, so a read needs no such test.
        let last = self.memories[memory].depth - 1;
        let mut exists = self.graph.constant(true);
        for (place, bit) in address.iter().map(|bit| bit.inverted_if(true)).enumerate() {
            exists = match last >> place & 1 {
                1 => self.graph.or(&bit, &exists),
                _ => self.graph.and(&bit, &exists),
            };
        }
        let write = &mut self.arrays[memory].as_mut().expect("an array").write;
        assert!(write.is_empty(), "a program takes one step");
        *write = [vec![self.graph.and(&enable, &exists)], address, data].concat();
    }
}

impl Logic for Recorder<'_> {
    type Bit = Bit;

    fn constant(&mut self, value: bool) -> Bit {
        self.graph.constant(value)
    }

    fn not(&mut self, a: &Bit) -> Bit {
        self.graph.not(a)
    }

    fn and(&mut self, a: &Bit, b: &Bit) -> Bit {
        self.graph.and(a, b)
    }

    fn xor(&mut self, a: &Bit, b: &Bit) -> Bit {
        self.graph.xor(a, b)
    }

    fn mux(&mut self, select: &Bit, if_low: &Bit, if_high: &Bit) -> Bit {
        self.graph.mux(select, if_low, if_high)
    }

    fn arrays(&mut self) -> Option<&mut dyn Arrays<Bit>> {
        Some(self)
    }
}
