//! One clock cycle as a pure function, over any Boolean algebra.
//!
//! The compiler of the fast engine, the prover and the truth tables each supply a [`Logic`], and so
//! share one reading of enables, resets, clock edges and memories. The reference simulator has its own.

use rustc_hash::FxHashMap;

use super::{Cell, Control, Edge, Gate, GateKind, Lookup, Memory, Net, Netlist, Reset};

/// A Boolean algebra: plain bits, lanes of bits, decision diagrams, or code that is being compiled.
pub(crate) trait Logic {
    type Bit: Clone;

    fn constant(&mut self, value: bool) -> Self::Bit;
    fn not(&mut self, a: &Self::Bit) -> Self::Bit;
    fn and(&mut self, a: &Self::Bit, b: &Self::Bit) -> Self::Bit;
    fn xor(&mut self, a: &Self::Bit, b: &Self::Bit) -> Self::Bit;

    /// What stands for an `x`.
    fn undefined(&mut self) -> Self::Bit {
        self.constant(false)
    }

    fn or(&mut self, a: &Self::Bit, b: &Self::Bit) -> Self::Bit {
        let (not_a, not_b) = (self.not(a), self.not(b));
        let neither = self.and(&not_a, &not_b);
        self.not(&neither)
    }

    fn mux(&mut self, select: &Self::Bit, if_low: &Self::Bit, if_high: &Self::Bit) -> Self::Bit {
        let difference = self.xor(if_low, if_high);
        let change = self.and(select, &difference);
        self.xor(if_low, &change)
    }

    /// Without these, every word of a memory is a part of the state.
    fn arrays(&mut self) -> Option<&mut dyn Arrays<Self::Bit>> {
        None
    }
}

/// Holds the words of some memories, which are then left out of the state. A memory is named by
/// its place in [`Netlist::memories`].
pub(crate) trait Arrays<Bit> {
    fn holds(&self, memory: usize) -> bool;
    /// It sees every write so far.
    fn read(&mut self, memory: usize, address: Vec<Bit>) -> Vec<Bit>;
    fn write(&mut self, memory: usize, enable: Bit, address: Vec<Bit>, data: Vec<Bit>);
}

/// Which clocks pulse in a cycle. A pulse is a rising edge and then a falling one.
pub(crate) enum Clocking<'a, Bit> {
    All,
    /// A bit for each of [`Netlist::clocks`].
    Chosen(&'a [Bit]),
}

/// The result of a cycle.
pub(crate) struct Step<Bit> {
    /// The value of every net before the edge, by [`Net::index`]. A clock is 0.
    pub nets: Vec<Bit>,
    /// The state after the pulse.
    pub next: Vec<Bit>,
}

impl Netlist {
    /// The number of state bits: the flip-flops in order, then for each memory its read register
    /// and its words.
    pub(crate) fn state_bits(&self) -> usize {
        self.memories()
            .iter()
            .map(Memory::state_bits)
            .fold(self.flip_flops().count(), usize::saturating_add)
    }

    /// The state in which a simulation starts.
    pub(crate) fn start_state(&self) -> Vec<bool> {
        let mut state: Vec<bool> = self.flip_flops().map(|(_, cell)| cell.start_value()).collect();
        state.extend(self.power_up_state().skip(state.len()).map(|bit| bit == Some(true)));
        state
    }

    /// The power-up value of each state bit, if it has one.
    pub(crate) fn power_up_state(&self) -> impl Iterator<Item = Option<bool>> {
        let of_memories = self.memories().iter().flat_map(|memory| {
            let words = memory.power_up.iter().copied().chain(std::iter::repeat(None));
            std::iter::repeat_n(None, memory.read_data.len()).chain(words).take(memory.state_bits())
        });
        self.flip_flops().map(|(_, cell)| cell.power_up).chain(of_memories)
    }

    /// The value of every net, given a bit for each of [`input_nets`](Self::input_nets) and the state.
    pub(crate) fn settle<L: Logic>(
        &self,
        logic: &mut L,
        inputs: &[L::Bit],
        state: &[L::Bit],
    ) -> Vec<L::Bit> {
        let mut nets = vec![logic.constant(false); self.net_count()];
        self.input_nets().zip(inputs).for_each(|(net, bit)| nets[net.index()] = bit.clone());
        let mut stored = state.iter();
        for (net, _) in self.flip_flops() {
            nets[net.index()] = stored.next().expect("a bit for each flip-flop").clone();
        }
        let (mut stored, mut arrays) = (stored.as_slice(), Vec::new());
        for (place, memory) in self.memories().iter().enumerate() {
            let (own, rest) = stored.split_at(bits_in_state(logic, place, memory));
            let (register, words) = own.split_at(memory.read_data.len());
            memory
                .read_data
                .iter()
                .zip(register)
                .for_each(|(net, bit)| nets[net.index()] = bit.clone());
            arrays.push(words);
            stored = rest;
        }
        let mut looked_up = FxHashMap::default();
        for &net in self.order() {
            nets[net.index()] = match self.cell(net) {
                Cell::Const(value) => logic.constant(*value),
                Cell::Gate(gate) => gate.apply(logic, &nets),
                Cell::FlipFlop(cell) => {
                    reset(logic, cell.async_resets(), nets[net.index()].clone(), &nets)
                }
                Cell::MemoryLookup(address) => {
                    let Lookup { memory, port, bit } = self.lookup(net);
                    let width = self.memories()[memory].width();
                    let word = || read(logic, memory, arrays[memory], width, address, &nets);
                    looked_up.entry((memory, port)).or_insert_with(word)[bit].clone()
                }
                Cell::Undefined => logic.undefined(),
                Cell::Input | Cell::MemoryRead => continue,
            };
        }
        nets
    }

    /// Applies the inputs, settles, and pulses the clocks.
    pub(crate) fn step<L: Logic>(
        &self,
        logic: &mut L,
        inputs: &[L::Bit],
        state: &[L::Bit],
        clocking: Clocking<L::Bit>,
    ) -> Step<L::Bit> {
        let clocks: Vec<Net> = self.clock_nets().collect();
        let pulse = |clock: Net| match clocking {
            Clocking::All => None,
            Clocking::Chosen(bits) => clocks.iter().position(|&c| c == clock).map(|at| &bits[at]),
        };
        let nets = self.settle(logic, inputs, state);
        let mut next = state.to_vec();
        self.store(logic, Edge::Rising, &nets, &pulse, &mut next);
        let mut stored = &mut next[self.flip_flops().count()..];
        for (place, memory) in self.memories().iter().enumerate() {
            let (own, rest) = stored.split_at_mut(bits_in_state(logic, place, memory));
            access(logic, place, memory, &nets, &pulse, own);
            stored = rest;
        }
        if self.flip_flops().any(|(_, cell)| cell.edge == Edge::Falling) {
            let while_high = self.settle(logic, inputs, &next);
            self.store(logic, Edge::Falling, &while_high, &pulse, &mut next);
        }
        Step { nets, next }
    }

    fn store<'a, L: Logic<Bit: 'a>>(
        &self,
        logic: &mut L,
        edge: Edge,
        nets: &[L::Bit],
        pulse: &impl Fn(Net) -> Option<&'a L::Bit>,
        state: &mut [L::Bit],
    ) {
        for ((net, cell), stored) in self.flip_flops().zip(state) {
            let held = &nets[net.index()];
            if cell.edge != edge {
                *stored = held.clone();
                continue;
            }
            let mut value = nets[cell.data.index()].clone();
            if let Some(enable) = cell.enable {
                value = choose(logic, enable, held, &value, nets);
            }
            value = reset(logic, cell.resets.iter(), value, nets);
            *stored = if_pulsed(logic, pulse(cell.clock), held, value);
        }
    }
}

impl Gate {
    /// Its output, given the value of each net.
    pub(crate) fn apply<L: Logic>(&self, logic: &mut L, nets: &[L::Bit]) -> L::Bit {
        let (kind, inputs) = (self.kind(), self.inputs());
        let operand = |pin: usize| &nets[inputs[pin].index()];
        if kind == GateKind::Mux {
            return logic.mux(operand(0), operand(1), operand(2));
        }
        let value = (1..inputs.len()).fold(operand(0).clone(), |so_far, pin| match kind {
            GateKind::And | GateKind::Nand => logic.and(&so_far, operand(pin)),
            GateKind::Or | GateKind::Nor => logic.or(&so_far, operand(pin)),
            _ => logic.xor(&so_far, operand(pin)),
        });
        if kind.inverts() { logic.not(&value) } else { value }
    }
}

fn choose<L: Logic>(
    logic: &mut L,
    control: Control,
    idle: &L::Bit,
    acting: &L::Bit,
    nets: &[L::Bit],
) -> L::Bit {
    let (if_low, if_high) = if control.level { (idle, acting) } else { (acting, idle) };
    logic.mux(&nets[control.net.index()], if_low, if_high)
}

fn reset<'a, L: Logic>(
    logic: &mut L,
    resets: impl DoubleEndedIterator<Item = &'a Reset>,
    value: L::Bit,
    nets: &[L::Bit],
) -> L::Bit {
    resets.rev().fold(value, |value, reset| {
        let forced = logic.constant(reset.value);
        choose(logic, reset.control, &value, &forced, nets)
    })
}

fn if_pulsed<L: Logic>(logic: &mut L, pulse: Option<&L::Bit>, old: &L::Bit, new: L::Bit) -> L::Bit {
    match pulse {
        Some(pulse) => logic.mux(pulse, old, &new),
        None => new,
    }
}

fn holder<L: Logic>(logic: &mut L, place: usize) -> Option<&mut dyn Arrays<L::Bit>> {
    logic.arrays().filter(|arrays| arrays.holds(place))
}

fn bits_in_state<L: Logic>(logic: &mut L, place: usize, memory: &Memory) -> usize {
    if holder(logic, place).is_some() { memory.read_data.len() } else { memory.state_bits() }
}

fn values<Bit: Clone>(bus: &[Net], nets: &[Bit]) -> Vec<Bit> {
    bus.iter().map(|net| nets[net.index()].clone()).collect()
}

/// Reads and writes a memory whose read register and words are `state`.
fn access<'a, L: Logic<Bit: 'a>>(
    logic: &mut L,
    place: usize,
    memory: &Memory,
    nets: &[L::Bit],
    pulse: &impl Fn(Net) -> Option<&'a L::Bit>,
    state: &mut [L::Bit],
) {
    let (register, words) = state.split_at_mut(memory.read_data.len());
    if !register.is_empty() {
        let word = read(logic, place, words, memory.width(), &memory.read_address, nets);
        for (stored, bit) in register.iter_mut().zip(word) {
            *stored = if_pulsed(logic, pulse(memory.read_clock), stored, bit);
        }
    }
    let (zero, enabled) = (logic.constant(false), nets[memory.write_enable.index()].clone());
    let writing = if_pulsed(logic, pulse(memory.write_clock), &zero, enabled);
    if let Some(arrays) = holder(logic, place) {
        let [address, data] =
            [&memory.write_address, &memory.write_data].map(|it| values(it, nets));
        return arrays.write(place, writing, address, data);
    }
    for (row, word) in words.chunks_mut(memory.width()).enumerate() {
        let is_written =
            memory.write_address.iter().enumerate().fold(writing.clone(), |so_far, (bit, &net)| {
                choose(logic, Control { net, level: row >> bit & 1 == 1 }, &zero, &so_far, nets)
            });
        for (stored, data) in word.iter_mut().zip(&memory.write_data) {
            *stored = logic.mux(&is_written, stored, &nets[data.index()]);
        }
    }
}

/// The word at `address`, by a tree of multiplexers. Past the last word it is 0.
fn read<L: Logic>(
    logic: &mut L,
    place: usize,
    words: &[L::Bit],
    width: usize,
    address: &[Net],
    nets: &[L::Bit],
) -> Vec<L::Bit> {
    if let Some(arrays) = holder(logic, place) {
        return arrays.read(place, values(address, nets));
    }
    let zero = logic.constant(false);
    let column = |bit: usize| {
        let mut rows: Vec<L::Bit> = words[bit..].iter().step_by(width).cloned().collect();
        for select in address.iter().map(|net| &nets[net.index()]) {
            let choice = |two: &[L::Bit]| logic.mux(select, &two[0], two.get(1).unwrap_or(&zero));
            rows = rows.chunks(2).map(choice).collect();
        }
        rows.swap_remove(0)
    };
    (0..width).map(column).collect()
}

/// 64 independent bits at once.
pub(crate) struct Lanes64;

impl Logic for Lanes64 {
    type Bit = u64;

    fn constant(&mut self, value: bool) -> u64 {
        u64::from(value).wrapping_neg()
    }

    fn not(&mut self, a: &u64) -> u64 {
        !a
    }

    fn and(&mut self, a: &u64, b: &u64) -> u64 {
        a & b
    }

    fn xor(&mut self, a: &u64, b: &u64) -> u64 {
        a ^ b
    }
}
