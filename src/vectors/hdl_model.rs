//! What is certain of a circuit's emitted HDL, in three-valued logic.
//!
//! HDL leaves open some things that the netlist settles: a read past the last word, and any access
//! at an address with an unknown bit. And it acts on an asynchronous reset at every moment, where
//! the netlist looks only once the inputs have settled.

use crate::netlist::{
    Builder, Cell, Clocking, FlipFlop, Gate, GateKind, Memory, Net, Netlist, Reset, Ternary,
};

pub(super) type Bits = Vec<Option<bool>>;

pub(super) struct HdlModel {
    /// It has the circuit's ports under the same nets, and an `x` wherever the HDL has one.
    netlist: Netlist,
    /// The same in the instant before asynchronous resets act, if any comes from more than a port.
    before_resets: Option<Netlist>,
    state: Bits,
}

impl HdlModel {
    pub fn new(circuit: &Netlist) -> Self {
        let mut b = Builder::from_netlist(&circuit.undefined_as_zero());
        for (net, cell) in circuit.flip_flops() {
            let cell = with_exclusive_resets(&mut b, cell);
            replace(&mut b, net, cell);
        }
        let memories = circuit.memories().iter().map(|it| open_memory(&mut b, circuit, it));
        *b.memories_mut() = memories.collect();
        let netlist = b.finish().expect("it adds no loop");
        let state = netlist.power_up_state().collect();
        Self { before_resets: before_resets(&netlist), netlist, state }
    }

    pub fn state(&self) -> &[Option<bool>] {
        &self.state
    }

    pub fn set_state(&mut self, state: Bits) {
        self.state = state;
    }

    /// Where our simulator starts.
    pub fn start_state(&self) -> Vec<bool> {
        self.netlist.start_state()
    }

    /// Every net once `inputs` are applied, and the state that then follows.
    pub fn cycle(&self, inputs: &[Option<bool>], clocked: bool) -> (Bits, Bits) {
        let pulses = vec![Some(clocked); self.netlist.clocks().count()];
        let state = self.after_passing_resets(inputs, self.state.clone());
        let step = self.netlist.step(&mut Ternary, inputs, &state, Clocking::Chosen(&pulses));
        (step.nets, self.after_passing_resets(inputs, step.next))
    }

    /// Forgets each flip-flop that a reset may change on the way to rest, in whichever order the
    /// resets act. One that still acts at rest makes it known again.
    fn after_passing_resets(&self, inputs: &[Option<bool>], mut state: Bits) -> Bits {
        let Some(before_resets) = &self.before_resets else { return state };
        loop {
            let nets = before_resets.settle(&mut Ternary, inputs, &state);
            let mut is_at_rest = true;
            for ((_, cell), bit) in self.netlist.flip_flops().zip(&mut state) {
                let mut levels = cell.async_resets().map(|it| (it, nets[it.control.net.index()]));
                let first = levels.find(|(reset, level)| *level != Some(!reset.control.level));
                if first.is_some_and(|(reset, level)| level.is_none() || *bit != Some(reset.value))
                {
                    is_at_rest &= bit.take().is_none();
                }
            }
            if is_at_rest {
                return state;
            }
        }
    }
}

fn replace(b: &mut Builder, net: Net, cell: impl Into<Cell>) {
    *b.cell_mut(net).expect("a copied net") = cell.into();
}

/// The HDL's asynchronous resets each yield to those above, even to one that is unknown.
fn with_exclusive_resets(b: &mut Builder, cell: &FlipFlop) -> FlipFlop {
    let (mut exclusive, mut idle) = (cell.clone(), Vec::new());
    for (reset, Reset { control, .. }) in exclusive.resets.iter_mut().zip(cell.async_resets()) {
        let (net, inverse) = (control.net, b.not(control.net));
        let (acts, rests) = if control.level { (net, inverse) } else { (inverse, net) };
        if !idle.is_empty() {
            reset.control = b.gate(GateKind::And, &[&idle[..], &[acts]].concat()).into();
        }
        idle.push(rests);
    }
    exclusive
}

/// `memory`, with every read port unclocked and as uncertain as in the HDL.
fn open_memory(b: &mut Builder, circuit: &Netlist, memory: &Memory) -> Memory {
    let mut lookups = Vec::new();
    for word in &memory.lookups {
        let bits = read(b, memory, circuit.lookup_address(word), &mut lookups);
        word.iter().zip(bits).for_each(|(&net, bit)| replace(b, net, bit));
    }
    if !memory.read_data.is_empty() {
        let bits = read(b, memory, &memory.read_address, &mut lookups);
        for (&net, bit) in memory.read_data.iter().zip(bits) {
            let data = b.add(bit);
            replace(b, net, FlipFlop::new(memory.read_clock, data));
        }
    }
    let doubt = doubt(b, &memory.write_address);
    let write_address = memory.write_address.iter().map(|&net| b.xor(net, doubt)).collect();
    let unregistered = memory.clone().with_registered_read(memory.write_clock, vec![], vec![]);
    Memory { write_address, lookups, ..unregistered }
}

/// Adds a port to `lookups`, and gives a gate for each bit that the HDL reads there.
fn read(
    b: &mut Builder,
    memory: &Memory,
    address: &[Net],
    lookups: &mut Vec<Vec<Net>>,
) -> Vec<Gate> {
    let last = memory.depth - 1;
    let is_past = address.iter().enumerate().fold(b.constant(false), |below, (bit, &net)| {
        if last >> bit & 1 == 1 { b.and(net, below) } else { b.or(net, below) }
    });
    let unknown = b.add(Cell::Undefined);
    let doubts = [doubt(b, address), b.and(is_past, unknown)];
    let word: Vec<Net> =
        (0..memory.width()).map(|_| b.add(Cell::MemoryLookup(address.into()))).collect();
    let bits = word.iter().map(|&net| Gate::new(GateKind::Xor, &[net, doubts[0], doubts[1]]));
    let bits = bits.collect();
    lookups.push(word);
    bits
}

/// A net that is unknown if any of `nets` is, and otherwise 0.
fn doubt(b: &mut Builder, nets: &[Net]) -> Net {
    b.gate(GateKind::Xor, &nets.repeat(2))
}

/// A lookup lags behind its address, so it may then show anything.
fn before_resets(netlist: &Netlist) -> Option<Netlist> {
    if netlist.has_only_ports_as_async_resets() {
        return None;
    }
    let mut b = Builder::from_netlist(netlist);
    for (net, cell) in netlist.flip_flops() {
        replace(&mut b, net, FlipFlop::new(cell.clock, cell.data));
    }
    for net in netlist.memories().iter().flat_map(Memory::outputs) {
        replace(&mut b, net, Cell::Undefined);
    }
    b.memories_mut().iter_mut().for_each(|memory| memory.lookups.clear());
    Some(b.finish().expect("it adds no loop"))
}
