//! Two circuits, made to have the same clocks and nothing but flip-flops for state.

use std::ops::Range;
use std::sync::Arc;

use crate::error::{Error, Result, within_limit};
use crate::netlist::{
    Builder, Cell, Direction, Edge, FlipFlop, Gate, GateKind, Memory, Net, Netlist, PropertyKind,
};
use crate::spec::model::{clocks_with_mixed_edges, store_only_when};
use crate::spec::{Arithmetic, MOST_STATE_BITS};
use crate::text::{listed, quoted};
use crate::word::Word;

#[derive(Clone)]
pub(super) struct Pair {
    pub subject: Arc<Netlist>,
    pub reference: Netlist,
    /// The places among the reference's nets of the words of its memories.
    pub reference_words: Range<usize>,
    /// If a step is an edge, the subject's nets that are high at each kind of edge.
    pub edges: Vec<Net>,
    /// What the pairing takes for granted.
    pub notes: Vec<String>,
}

impl Pair {
    pub fn new(subject: &Netlist, reference: &Netlist) -> Result<Self> {
        let timeless = [subject, reference].map(timeless_assumptions);
        let is_sequential = subject.is_sequential() || reference.is_sequential();
        let (reference, mut notes) = with_clock_named_as_in(reference, subject)?;
        notes.extend(timeless.into_iter().flatten().filter(|_| is_sequential));
        let (subject, reference) =
            (with_clocks_of(subject, &reference)?, with_clocks_of(&reference, subject)?);
        subject.require_same_ports(&reference)?;
        if subject.outputs().next().is_none() {
            return Err(Error::invalid("the circuits have no outputs to compare"));
        }
        let ((subject, _), (reference, reference_words)) =
            (flattened(&subject)?, flattened(&reference)?);
        Ok(Self {
            subject: Arc::new(subject),
            reference,
            reference_words,
            edges: Vec::new(),
            notes,
        })
    }

    fn flip_flops(&self) -> impl Iterator<Item = &FlipFlop> {
        self.subject.flip_flops().chain(self.reference.flip_flops()).map(|it| it.1)
    }

    pub fn has_falling_edges(&self) -> bool {
        self.flip_flops().any(|it| it.edge == Edge::Falling)
    }

    /// Whether a reset could act between two edges, where every step has one.
    pub fn misses_short_resets(&self) -> bool {
        self.subject.clocks().count() == 1
            && self.flip_flops().any(|it| it.async_resets().next().is_some())
    }

    /// The same, with the clocks as plain inputs. The other inputs may then change between any two
    /// edges, and the outputs are compared there. Every net keeps its number.
    pub fn by_edges(&self) -> Result<Self> {
        let step = Builder::from_netlist(&self.subject).unused_input_name("step");
        let ((subject, edges), (reference, _)) =
            (by_edges(&self.subject, &step)?, by_edges(&self.reference, &step)?);
        let note = "Inputs may change between any two edges, so each row of a run ends as the \
                    clocks go to the levels that it shows.";
        let notes = self.notes.iter().cloned().chain([note.to_owned()]).collect();
        Ok(Self {
            subject: Arc::new(subject),
            reference,
            reference_words: self.reference_words.clone(),
            edges,
            notes,
        })
    }
}

fn timeless_assumptions(netlist: &Netlist) -> Option<String> {
    let assumes = netlist.properties().iter().any(|it| it.kind == PropertyKind::Assume);
    let name = quoted(netlist.name());
    (assumes && !netlist.is_sequential())
        .then(|| format!("{name} stores nothing, so its assumptions hold at all times."))
}

/// The clocks of `netlist` for which `other` has no input.
fn clocks_missing_from(netlist: &Netlist, other: &Netlist) -> Vec<String> {
    netlist.clocks().map(|it| it.name.clone()).filter(|name| other.input(name).is_none()).collect()
}

/// Clocks go by name. If just one on each side is left over, they are the same.
fn with_clock_named_as_in(
    reference: &Netlist,
    subject: &Netlist,
) -> Result<(Netlist, Vec<String>)> {
    let (ours, theirs) =
        (clocks_missing_from(subject, reference), clocks_missing_from(reference, subject));
    match (&ours[..], &theirs[..]) {
        ([ours], [theirs]) => {
            let mut b = Builder::from_netlist(reference);
            let inputs = b.ports_mut().iter_mut().filter(|it| it.direction == Direction::Input);
            inputs.filter(|port| port.name == *theirs).for_each(|port| port.name = ours.clone());
            Ok((
                b.finish()?,
                vec![format!("{} and {} are one clock.", quoted(ours), quoted(theirs))],
            ))
        }
        ([], []) => Ok((reference.clone(), Vec::new())),
        _ if !subject.is_sequential() || !reference.is_sequential() => {
            Ok((reference.clone(), Vec::new()))
        }
        _ => {
            let [ours, theirs] = [subject, reference].map(|it| {
                let clocks: Vec<_> = it.clocks().map(|port| &port.name).collect();
                format!("{} has {}", quoted(it.name()), listed(&clocks, " and "))
            });
            Err(Error::invalid(format!("the clocks differ: {ours}, but {theirs}")))
        }
    }
}

/// An input is a clock only if something is on it, so each new one gets an idle flip-flop.
fn with_clocks_of(netlist: &Netlist, other: &Netlist) -> Result<Netlist> {
    let mut netlist = netlist.clone();
    for name in other.clocks().map(|port| &port.name) {
        let port = netlist.input(name);
        if port.is_some_and(|it| netlist.is_clock(it)) {
            continue;
        }
        let mut b = Builder::from_netlist(&netlist);
        let (clock, low) = (port.map_or_else(|| b.input(name), |it| it.nets[0]), b.constant(false));
        b.add(FlipFlop::new(clock, low).with_power_up(false));
        netlist = b.finish().map_err(|_| {
            let [name, clocked, plain] = [name, other.name(), netlist.name()].map(quoted);
            Error::invalid(format!("{name} is a clock of {clocked}, but {plain} reads it as data"))
        })?;
    }
    Ok(netlist)
}

/// The circuit with its memories as flip-flops, and the places of those among its nets.
fn flattened(netlist: &Netlist) -> Result<(Netlist, Range<usize>)> {
    let what = format!("for a comparison, the number of stored bits in {}", quoted(netlist.name()));
    within_limit(&what, netlist.state_bits(), MOST_STATE_BITS)?;
    let mut b = Builder::from_netlist(netlist);
    let memories = std::mem::take(b.memories_mut());
    let rows: Vec<Vec<Vec<Net>>> = (memories.iter())
        .map(|it| {
            (0..it.depth)
                .map(|row| b.wire_bus(&format!("{}[{row}]", it.name), it.width()))
                .collect()
        })
        .collect();
    let words = netlist.net_count()..b.nets().len();
    memories.iter().zip(&rows).for_each(|(memory, rows)| add_ports(&mut b, memory, rows));
    Ok((b.finish()?, words))
}

fn add_ports(b: &mut Builder, memory: &Memory, rows: &[Vec<Net>]) {
    for (row, word) in rows.iter().enumerate() {
        let address = Word::from_u64(memory.write_address.len(), row as u64);
        let is_addressed = b.equals(&memory.write_address, &address);
        let is_written = b.and(is_addressed, memory.write_enable);
        for (bit, (&q, &data)) in word.iter().zip(&memory.write_data).enumerate() {
            let cell = FlipFlop::new(memory.write_clock, data).with_enable(is_written);
            b.drive(q, FlipFlop { power_up: memory.power_up_of(row, bit), ..cell });
        }
    }
    let past_the_end = vec![b.constant(false); memory.width()];
    let read = |b: &mut Builder, address: &[Net]| {
        let halve = |rows: Vec<Vec<Net>>, select| {
            rows.chunks(2)
                .map(|two| b.select(select, &two[0], two.get(1).unwrap_or(&past_the_end)))
                .collect()
        };
        address.iter().fold(rows.to_vec(), halve).swap_remove(0)
    };
    for word in &memory.lookups {
        let Some(Cell::MemoryLookup(address)) = b.cell(word[0]).cloned() else { continue };
        for (&net, bit) in word.iter().zip(read(b, &address)) {
            *b.cell_mut(net).expect("a driven net") = Gate::new(GateKind::Buf, &[bit]).into();
        }
    }
    // For a message, a read register with no name is one more row.
    if !memory.read_data.is_empty() {
        let word = memory.read_data.iter().zip(read(b, &memory.read_address));
        for (place, (&net, bit)) in word.enumerate() {
            if b.net_name(net).is_none() {
                b.name(net, &format!("{}[{}][{place}]", memory.name, memory.depth));
            }
            *b.cell_mut(net).expect("a driven net") = FlipFlop::new(memory.read_clock, bit).into();
        }
    }
}

/// The circuit on the one clock `step`, and the nets that are high at each edge of its own clocks.
fn by_edges(netlist: &Netlist, step: &str) -> Result<(Netlist, Vec<Net>)> {
    let (mut b, mixed) = (Builder::from_netlist(netlist), clocks_with_mixed_edges(netlist));
    let (step, mut all_edges) = (b.input(step), Vec::new());
    for port in netlist.clocks() {
        let clock = port.nets[0];
        let before = b.add(FlipFlop::new(step, clock).with_power_up(false));
        b.name(before, &port.name);
        let edges = [b.without(&clock, &before), b.without(&before, &clock)];
        let mut used = edges[0];
        for (net, cell) in netlist.flip_flops().filter(|it| it.1.clock == clock) {
            used = edges[usize::from(cell.edge == Edge::Falling)];
            let cell = FlipFlop {
                clock: step,
                edge: Edge::Rising,
                ..store_only_when(&mut b, cell.clone(), used)
            };
            *b.cell_mut(net).expect("a driven net") = cell.into();
        }
        for (at, property) in
            netlist.properties().iter().enumerate().filter(|it| it.1.clock == Some(clock))
        {
            if mixed.contains(&clock) {
                return Err(Error::invalid(format!(
                    "{} acts on both of its edges, so a comparison cannot tell at which to test {}",
                    quoted(&port.name),
                    property.place.escape_debug()
                )));
            }
            let is_broken = b.without(&used, &property.holds);
            b.properties_mut()[at].holds = b.not(is_broken);
            b.properties_mut()[at].clock = None;
        }
        all_edges.extend(edges);
    }
    Ok((b.finish()?, all_edges))
}
