//! A netlist with one thing changed, and its nets under the same numbers.

use rustc_hash::FxHashMap;

use super::{Builder, Cell, Direction, Memory, Net, Netlist, Port, Range};

impl Netlist {
    /// The same circuit, with these power-up values for its state bits. A memory's read register
    /// has none.
    pub(crate) fn powering_up_as(&self, state: impl IntoIterator<Item = Option<bool>>) -> Netlist {
        let (mut netlist, mut state) = (self.clone(), state.into_iter());
        for node in netlist.graph.node_weights_mut() {
            if let Cell::FlipFlop(cell) = &mut node.cell {
                cell.power_up = state.next().flatten();
            }
        }
        for memory in &mut netlist.outline.memories {
            let bits = state.by_ref().take(memory.state_bits()).skip(memory.read_data.len());
            memory.power_up = bits.collect();
        }
        netlist
    }

    /// If its input bits are all among those of `other`, the same circuit with the rest of those, unread.
    pub(crate) fn with_inputs_of(self, other: &Netlist) -> Netlist {
        let bits = |port: &Port| {
            Vec::from_iter((0..port.width()).map(|bit| port.bit_name(bit)).zip(port.nets.clone()))
        };
        let own: FxHashMap<String, Net> = self.inputs().flat_map(bits).collect();
        let wanted: Vec<_> = other.inputs().flat_map(bits).collect();
        let shared = wanted.iter().filter(|it| own.contains_key(&it.0)).count();
        if self.is_sequential() || shared != own.len() || shared == wanted.len() {
            return self;
        }
        let mut b = Builder::from_netlist(&self);
        let outputs: Vec<Port> = std::mem::take(b.ports_mut())
            .into_iter()
            .filter(|it| it.direction == Direction::Output)
            .collect();
        for port in other.inputs() {
            let net = |(name, _): (String, Net)| {
                own.get(&name).copied().unwrap_or_else(|| b.push(Some(Cell::Input), Some(&name)))
            };
            let nets = bits(port).into_iter().map(net).collect();
            b.add_port(Port { nets, ..port.clone() });
        }
        outputs.into_iter().for_each(|port| b.add_port(port));
        b.finish().unwrap_or(self)
    }

    /// The same circuit without the memories that are `cut`. What they drove are its last inputs.
    pub(crate) fn without_memories(&self, cut: impl Fn(&Memory) -> bool) -> Netlist {
        let mut b = Builder::from_netlist(self);
        let cut: Vec<Memory> = b.memories_mut().extract_if(.., |it| cut(it)).collect();
        let read: Vec<Net> = cut.iter().flat_map(Memory::outputs).collect();
        b.make_inputs("memory", &read);
        b.finish().expect("cutting a memory leaves a circuit whole")
    }
}

impl Builder {
    /// Cuts `nets`, if there are any, from their drivers, and puts them on a new last input.
    pub(crate) fn make_inputs(&mut self, name: &str, nets: &[Net]) {
        nets.iter().for_each(|&net| *self.cell_mut(net).expect("a driven net") = Cell::Input);
        if !nets.is_empty() {
            let (name, range) = (self.unused_input_name(name), Range::down_from(nets.len()));
            self.add_port(Port::new(&name, Direction::Input, nets, Some(range)));
        }
    }

    /// `name`, or something like it if an input has that name.
    pub(crate) fn unused_input_name(&self, name: &str) -> String {
        let mut name = name.to_owned();
        while self.ports().iter().any(|port| port.name == name) {
            name.push('_');
        }
        name
    }
}
