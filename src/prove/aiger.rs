//! A claim as an AIGER file, for another model checker.
//!
//! It keeps to the format's first version, which every tool reads alike: each latch starts at 0,
//! and the one output is high in a step that shows a fault. So a flip-flop that powers up high is
//! stored inverted, and one with no power-up value takes an input in the first step.

use std::io::{self, Write};
use std::path::Path;

use rustc_hash::FxHashSet;

use super::system::System;
use super::walk::Gate;
use crate::error::{Result, within_limit};
use crate::files::AtomicFile;
use crate::netlist::and_xor::{Bit, Graph, Node};
use crate::netlist::{Logic, Netlist};
use crate::spec::{Claim, MOST_STATE_BITS};

/// A file that is open, and takes its name once a claim is in it.
pub(crate) struct AigerFile {
    file: AtomicFile,
    is_ascii: bool,
}

impl AigerFile {
    /// Refuses a `subject` that is too large, before any time goes into its proof.
    pub fn create(path: &Path, subject: &Netlist) -> Result<Self> {
        within_limit(
            "for an AIGER file, the number of stored bits",
            subject.state_bits(),
            MOST_STATE_BITS,
        )?;
        let is_ascii = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("aag"));
        Ok(Self { file: AtomicFile::create(path)?, is_ascii })
    }

    pub fn write(mut self, claim: &Claim) -> Result<()> {
        let (system, names) = starting_at_zero(&System::of(claim), source_names(&claim.model));
        write_logic(&mut self.file, &system, self.is_ascii)?;
        write_symbols(&mut self.file, &names, system.inputs)?;
        writeln!(
            self.file,
            "c\nThe output `fault` is never high if this holds of {}:",
            claim.subject.name().escape_debug()
        )?;
        writeln!(self.file, "{}", claim.statement)?;
        claim.assumptions.iter().try_for_each(|it| writeln!(self.file, "Assumed: {}", it.text))?;
        self.file.commit()
    }
}

/// The names of the model's input bits, and then of its state bits.
fn source_names(model: &Netlist) -> Vec<String> {
    let inputs = model.inputs().flat_map(|port| (0..port.width()).map(|bit| port.bit_name(bit)));
    let of_memories = model.memories().iter().flat_map(|memory| {
        let word =
            move |row| (0..memory.width()).map(move |bit| format!("{}[{row}][{bit}]", memory.name));
        memory.read_data.iter().map(|&net| model.label(net)).chain((0..memory.depth).flat_map(word))
    });
    inputs.chain(model.flip_flops().map(|(net, _)| model.label(net))).chain(of_memories).collect()
}

/// The same system in ANDs alone, with a state that starts at 0, and the names of its sources. The
/// last bit of the state is high from the second step on, so there always is one.
fn starting_at_zero(system: &System, mut names: Vec<String>) -> (System, Vec<String>) {
    let state_names = names.split_off(system.inputs).into_iter().zip(&system.power_up);
    let open = state_names.clone().filter(|it| it.1.is_none());
    names.extend(open.map(|(name, _)| format!("{name} at power-up")));
    let inputs = names.len();
    names.extend(
        state_names
            .map(|(name, value)| if *value == Some(true) { format!("!{name}") } else { name }),
    );
    names.push("has power".to_owned());

    let mut graph = Graph::new(names.len());
    let sources = graph.sources();
    let (has_power, mut choices) = (sources[names.len() - 1], sources[system.inputs..].iter());
    let mut nodes = [&[Bit::ZERO], &sources[..system.inputs]].concat();
    for (&latch, value) in sources[inputs..].iter().zip(&system.power_up) {
        nodes.push(match value {
            Some(value) => latch.inverted_if(*value),
            None => mux(&mut graph, [has_power, *choices.next().expect("an input"), latch]),
        });
    }
    let mut is_needed = vec![false; system.graph.nodes.len()];
    system.next.iter().chain(&system.faults).for_each(|root| is_needed[root.node()] = true);
    for node in (0..is_needed.len()).rev() {
        if is_needed[node] {
            system.graph.gate(node).operands().iter().for_each(|it| is_needed[it.node()] = true);
        }
    }
    for (node, is_needed) in is_needed.into_iter().enumerate().skip(nodes.len()) {
        let copy = |bit: Bit| nodes[bit.node()].inverted_if(bit.is_inverted());
        nodes.push(match system.graph.gate(node) {
            Gate::And([a, b]) if is_needed => graph.and(&copy(a), &copy(b)),
            Gate::Xor([a, b]) if is_needed => {
                mux(&mut graph, [a, b, b.inverted_if(true)].map(copy))
            }
            Gate::Mux(operands) if is_needed => mux(&mut graph, operands.map(copy)),
            _ => Bit::ZERO,
        });
    }
    let next = system.state_after(&mut graph, &nodes).into_iter().zip(&system.power_up);
    let next = next.map(|(bit, value)| bit.inverted_if(*value == Some(true)));
    let next: Vec<Bit> = next.chain([graph.constant(true)]).collect();
    let (faults, power_up) =
        (vec![system.is_wrong(&mut graph, &nodes)], vec![Some(false); next.len()]);
    (System { graph, inputs, next, power_up, faults }, names)
}

fn mux(graph: &mut Graph, [select, if_low, if_high]: [Bit; 3]) -> Bit {
    let (low, high) = (graph.and(&select.inverted_if(true), &if_low), graph.and(&select, &if_high));
    graph.or(&low, &high)
}

/// A graph numbers its nodes as the format does.
fn write_logic(out: &mut impl Write, system: &System, is_ascii: bool) -> io::Result<()> {
    let literal = |bit: Bit| 2 * bit.node() + usize::from(bit.is_inverted());
    let (last, inputs, latches) = (system.graph.nodes.len() - 1, system.inputs, system.next.len());
    let format = if is_ascii { "aag" } else { "aig" };
    writeln!(out, "{format} {last} {inputs} {latches} 1 {}", last - inputs - latches)?;
    if is_ascii {
        (1..=inputs).try_for_each(|input| writeln!(out, "{}", 2 * input))?;
    }
    for (latch, &next) in system.state().into_iter().zip(&system.next) {
        if is_ascii {
            write!(out, "{} ", literal(latch))?;
        }
        writeln!(out, "{}", literal(next))?;
    }
    writeln!(out, "{}", literal(system.faults[0]))?;
    for (node, gate) in system.graph.nodes.iter().enumerate() {
        let Node::And(operands) = gate else { continue };
        let [low, high] = operands.map(literal);
        match is_ascii {
            true => writeln!(out, "{} {high} {low}", 2 * node)?,
            false => {
                [2 * node - high, high - low].into_iter().try_for_each(|it| write_delta(out, it))?
            }
        }
    }
    Ok(())
}

/// Seven bits to a byte, from the lowest. The top bit says that more follow.
fn write_delta(out: &mut impl Write, mut delta: usize) -> io::Result<()> {
    while delta > 0x7f {
        out.write_all(&[delta as u8 | 0x80])?;
        delta >>= 7;
    }
    out.write_all(&[delta as u8])
}

/// ABC refuses a name that comes twice, and itself calls the input of a latch `NAME_in`.
fn write_symbols(out: &mut impl Write, names: &[String], inputs: usize) -> io::Result<()> {
    let mut taken = FxHashSet::from_iter(["fault".to_owned()]);
    for (at, name) in names.iter().enumerate() {
        let mut name = name.escape_default().to_string().replace(' ', "_");
        let forms = |name: &str| [name.to_owned(), format!("{name}_in")];
        while name.is_empty() || forms(&name).iter().any(|it| taken.contains(it)) {
            name += &format!("#{at}");
        }
        taken.extend(forms(&name));
        match at.checked_sub(inputs) {
            None => writeln!(out, "i{at} {name}")?,
            Some(latch) => writeln!(out, "l{latch} {name}")?,
        }
    }
    writeln!(out, "o0 fault")
}
