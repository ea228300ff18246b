//! The one place where a circuit is judged well formed.

use std::collections::{HashSet, VecDeque};

use petgraph::graph::DiGraph;

use super::graph::{Node, label};
use super::{Builder, Cell, Direction, Lookup, Net, Netlist};
use crate::error::NetlistError;

fn require(holds: bool, name: &str, problem: &'static str) -> Result<(), NetlistError> {
    if holds { Ok(()) } else { Err(NetlistError::Malformed { name: name.to_owned(), problem }) }
}

pub(super) fn validate(mut builder: Builder) -> Result<Netlist, NetlistError> {
    if let Some(fault) = builder.fault.take() {
        return Err(fault);
    }
    let undriven: Vec<Net> =
        (0..builder.slots.len()).map(Net::at).filter(|&net| builder.cell(net).is_none()).collect();
    if !undriven.is_empty() {
        let names = undriven.iter().map(|&net| builder.label(net)).collect();
        return Err(NetlistError::Undriven { nets: undriven, names });
    }

    let mut graph = DiGraph::with_capacity(builder.slots.len(), 2 * builder.slots.len());
    for slot in builder.slots {
        graph.add_node(Node { cell: slot.cell.expect("every net is driven"), name: slot.name });
    }
    let lookups = lookups(&builder.outline.memories).collect();
    let mut netlist =
        Netlist { outline: builder.outline, graph, order: vec![], clocks: vec![], lookups };
    netlist.clocks = clock_nets(&netlist);
    check_references(&netlist)?;
    check_cells(&netlist)?;
    check_ports_and_memories(&netlist)?;
    check_clocks(&netlist)?;

    let mut operands = Vec::new();
    for net in netlist.nets() {
        operands.extend(netlist.cell(net).combinational_operands());
        for operand in operands.drain(..) {
            netlist.graph.add_edge(operand.node(), net.node(), ());
        }
    }
    netlist.order = levelise(&netlist)?;
    Ok(netlist)
}

fn lookups(memories: &[super::Memory]) -> impl Iterator<Item = (Net, Lookup)> {
    memories.iter().enumerate().flat_map(|(memory, it)| {
        it.lookups.iter().enumerate().flat_map(move |(port, word)| {
            word.iter().enumerate().map(move |(bit, &net)| (net, Lookup { memory, port, bit }))
        })
    })
}

fn clock_nets(netlist: &Netlist) -> Vec<Net> {
    let of_memories = netlist.memories().iter().flat_map(|m| [m.write_clock, m.read_clock]);
    let mut clocks: Vec<Net> =
        netlist.flip_flops().map(|(_, flip_flop)| flip_flop.clock).chain(of_memories).collect();
    clocks.sort_unstable();
    clocks.dedup();
    clocks
}

/// Every net that is read as data, once for each reading.
fn data_reads(netlist: &Netlist) -> impl Iterator<Item = Net> {
    (netlist.nets().flat_map(|net| netlist.cell(net).operands()))
        .chain(netlist.memories().iter().flat_map(|memory| memory.operands()))
        .chain(netlist.properties().iter().map(|property| property.holds))
        .chain(netlist.output_nets())
}

fn check_references(netlist: &Netlist) -> Result<(), NetlistError> {
    let others = (netlist.ports().iter().flat_map(|port| &port.nets))
        .chain(netlist.memories().iter().flat_map(|memory| &memory.read_data))
        .chain(netlist.lookups.keys())
        .chain(netlist.properties().iter().flat_map(|property| &property.clock))
        .chain(&netlist.clocks)
        .chain(netlist.outline.attributes.keys());
    match data_reads(netlist).chain(others.copied()).all(|net| net.index() < netlist.net_count()) {
        true => Ok(()),
        false => Err(NetlistError::ForeignNet),
    }
}

fn check_cells(netlist: &Netlist) -> Result<(), NetlistError> {
    for net in netlist.nets() {
        match netlist.cell(net) {
            Cell::Gate(gate) if !gate.kind().accepts(gate.inputs().len()) => {
                let (kind, inputs) = (gate.kind(), gate.inputs().len());
                return Err(NetlistError::Arity { net, name: netlist.label(net), kind, inputs });
            }
            Cell::FlipFlop(cell) if !cell.resets.is_sorted_by_key(|reset| reset.timing) => {
                let problem = "has a synchronous reset above an asynchronous one";
                require(false, &netlist.label(net), problem)?;
            }
            _ => {}
        }
    }
    Ok(())
}

fn check_ports_and_memories(netlist: &Netlist) -> Result<(), NetlistError> {
    let mut claimed = vec![false; netlist.net_count()];
    let mut claim = |nets: &[Net], cell: Cell| {
        nets.iter().all(|&net| {
            *netlist.cell(net) == cell && !std::mem::replace(&mut claimed[net.index()], true)
        })
    };
    let mut names = HashSet::new();
    for port in netlist.ports() {
        let (name, is_input) = (&port.name, port.direction == Direction::Input);
        require(port.width() > 0, name, "is a port with no bits")?;
        let declared = port.range.map_or(1, |range| range.width());
        require(declared == port.width(), name, "is a port whose range is not its width")?;
        require(names.insert((name, is_input)), name, "names two ports")?;
        let owns_bits = !is_input || claim(&port.nets, Cell::Input);
        require(owns_bits, name, "is an input with a bit that has another driver")?;
    }
    for memory in netlist.memories() {
        let address_bits = memory.depth.max(2).checked_next_power_of_two().map(usize::ilog2);
        let fits =
            |address: &[Net]| address_bits.is_some_and(|bits| address.len() == bits as usize);
        let consistent = memory.depth > 0
            && fits(&memory.write_address)
            && memory.width() > 0
            && [0, memory.depth.saturating_mul(memory.width())].contains(&memory.power_up.len())
            && match memory.read_data.len() {
                0 => memory.read_address.is_empty() && memory.read_clock == memory.write_clock,
                bits => bits == memory.width() && fits(&memory.read_address),
            }
            && claim(&memory.read_data, Cell::MemoryRead)
            && memory.lookups.iter().all(|word| {
                word.len() == memory.width()
                    && matches!(netlist.cell(word[0]), Cell::MemoryLookup(it) if fits(it))
                    && claim(word, netlist.cell(word[0]).clone())
            });
        require(consistent, &memory.name, "is a memory whose ports do not fit its size")?;
    }
    let is_stray = |net: &Net| {
        matches!(netlist.cell(*net), Cell::Input | Cell::MemoryRead | Cell::MemoryLookup(_))
            && !claimed[net.index()]
    };
    match netlist.nets().find(is_stray) {
        Some(net) => require(false, &netlist.label(net), "belongs to no input port or memory"),
        None => Ok(()),
    }
}

fn check_clocks(netlist: &Netlist) -> Result<(), NetlistError> {
    let fault = |net, problem| Err(NetlistError::Clock { net, name: netlist.label(net), problem });
    let one_bit: HashSet<Net> =
        netlist.clocks().filter(|port| port.width() == 1).map(|port| port.nets[0]).collect();
    if let Some(&net) = netlist.clocks.iter().find(|net| !one_bit.contains(net)) {
        return fault(net, "is not a one-bit input: gated and derived clocks are not modelled");
    }
    match data_reads(netlist).find(|net| netlist.clocks.binary_search(net).is_ok()) {
        Some(net) => fault(net, "is also read as data, which is not modelled"),
        None => Ok(()),
    }
}

/// Kahn's algorithm, so that nets come level by level.
fn levelise(netlist: &Netlist) -> Result<Vec<Net>, NetlistError> {
    let mut waiting: Vec<u32> = netlist
        .nets()
        .map(|net| netlist.cell(net).combinational_operands().count() as u32)
        .collect();
    let (starts, readers) = fanout_table(netlist);
    let mut ready: VecDeque<Net> = netlist.nets().filter(|net| waiting[net.index()] == 0).collect();
    let mut order = Vec::with_capacity(waiting.len());
    while let Some(net) = ready.pop_front() {
        order.push(net);
        for &reader in &readers[starts[net.index()] as usize..starts[net.index() + 1] as usize] {
            waiting[reader.index()] -= 1;
            if waiting[reader.index()] == 0 {
                ready.push_back(reader);
            }
        }
    }
    match netlist.nets().find(|net| waiting[net.index()] > 0) {
        None => Ok(order),
        Some(stuck) => Err(loop_behind(netlist, stuck, &waiting)),
    }
}

/// The readers of every net side by side, and where those of each start. The graph's own edge
/// lists are linked, so on a large netlist they cost a cache miss for each edge.
fn fanout_table(netlist: &Netlist) -> (Vec<u32>, Vec<Net>) {
    let edges = netlist.graph.raw_edges();
    let mut starts = vec![0; netlist.net_count() + 1];
    edges.iter().for_each(|edge| starts[edge.source().index()] += 1);
    (1..starts.len()).for_each(|net| starts[net] += starts[net - 1]);
    let mut readers = vec![Net::at(0); edges.len()];
    for edge in edges {
        let start = &mut starts[edge.source().index()];
        *start -= 1;
        readers[*start as usize] = Net::at(edge.target().index());
    }
    (starts, readers)
}

/// A stuck net has a stuck operand, so walking backwards must come round.
fn loop_behind(netlist: &Netlist, mut net: Net, waiting: &[u32]) -> NetlistError {
    let mut seen = HashSet::new();
    let mut nets = Vec::new();
    while seen.insert(net) {
        nets.push(net);
        let mut operands = netlist.cell(net).combinational_operands();
        net = operands.find(|operand| waiting[operand.index()] > 0).expect("a stuck operand");
    }
    nets.drain(..nets.iter().position(|&earlier| earlier == net).unwrap_or(0));
    nets[1..].reverse();
    if nets.iter().any(|&net| netlist.net_name(net).is_some()) {
        nets.retain(|&net| netlist.net_name(net).is_some());
    }
    let names = nets.iter().map(|&net| label(net, netlist.net_name(net))).collect();
    NetlistError::Loop { nets, names }
}
