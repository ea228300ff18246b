//! The software generator for many lanes at once, with a bit of each lane's word in every value.
//!
//! It counts in binary and XORs, as [`gray`](crate::gray) does, and is tested against that. It
//! shares no signal with the circuit that it judges, so that neither can simplify the other.

use crate::circuits::{Counter, ResetKind};
use crate::gray::CounterModel;
use crate::netlist::{Logic, Netlist};
use crate::sim::engine::{Bit, Graph, Program};
use crate::word::Word;

pub(super) fn encode(logic: &mut Graph, binary: &[Bit]) -> Vec<Bit> {
    let mut gray = binary.to_vec();
    gray.iter_mut().zip(&binary[1..]).for_each(|(bit, above)| *bit = logic.xor(bit, above));
    gray
}

pub(super) fn decode(logic: &mut Graph, gray: &[Bit]) -> Vec<Bit> {
    let mut binary = gray.to_vec();
    for bit in (1..gray.len()).rev() {
        binary[bit - 1] = logic.xor(&binary[bit], &gray[bit - 1]);
    }
    binary
}

/// [`CounterModel`], with the inputs and outputs of `netlist`. Its state is the position.
pub(super) fn counter(netlist: &Netlist, options: &Counter) -> Program {
    let width = options.width;
    Program::new(netlist.input_nets().count(), width, |logic, inputs, stored| {
        let port = |name: &str| input_span(netlist, name).map(|span| &inputs[span]);
        let (zero, one) = (logic.constant(false), logic.constant(true));
        let control = |name: &str, absent: Bit| port(name).map_or(absent, |bits| bits[0]);
        let reset = port("rst_n").map_or(control("rst", zero), |bits| logic.not(&bits[0]));
        let home = CounterModel::new(width, &options.period(), &options.init).position().clone();
        let home: Vec<Bit> = home.bits().map(|bit| logic.constant(bit)).collect();

        let at_once = if options.reset == ResetKind::Async { reset } else { zero };
        let position = select(logic, at_once, stored, &home);
        let mut next = step(logic, options, &position, control("en", one), control("up", one));
        if let Some(word) = port("load_value") {
            let loaded = decode(logic, word);
            next = select(logic, control("load", zero), &next, &loaded);
        }
        let outputs = netlist.outputs().flat_map(|port| match port.name.as_str() {
            "gray" => encode(logic, &position),
            "bin" => index(logic, options, &position),
            _ => vec![position.iter().fold(one, |all, bit| logic.and(&all, bit))],
        });
        (outputs.collect(), select(logic, reset, &next, &home))
    })
}

/// Where an input's bits are among [`Netlist::input_nets`].
pub(super) fn input_span(netlist: &Netlist, name: &str) -> Option<std::ops::Range<usize>> {
    let start =
        netlist.inputs().take_while(|port| port.name != name).map(|port| port.width()).sum();
    netlist.input(name).map(|port| start..start + port.width())
}

fn select(logic: &mut Graph, select: Bit, if_low: &[Bit], if_high: &[Bit]) -> Vec<Bit> {
    if_low.iter().zip(if_high).map(|(low, high)| logic.mux(&select, low, high)).collect()
}

/// Adds or takes away 1. The positions on the two sides of a modulus's cut are each other's inverse.
fn step(logic: &mut Graph, options: &Counter, position: &[Bit], enable: Bit, up: Bit) -> Vec<Bit> {
    let down = logic.not(&up);
    let facing: Vec<Bit> = position.iter().map(|bit| logic.xor(bit, &down)).collect();
    let crosses_cut = match options.short_period() {
        None => logic.constant(false),
        Some(period) => {
            let before_cut = Word::wrapping(options.width, (period >> 1u8) - 1u8);
            facing.iter().zip(before_cut.bits()).fold(enable, |all, (bit, wanted)| {
                let matches = if wanted { *bit } else { logic.not(bit) };
                logic.and(&all, &matches)
            })
        }
    };
    let mut carry = enable;
    let next = |(bit, passes_carry): (&Bit, &Bit)| {
        let flips = logic.or(&carry, &crosses_cut);
        carry = logic.and(&carry, passes_carry);
        logic.xor(bit, &flips)
    };
    position.iter().zip(&facing).map(next).collect()
}

/// The position, plus the modulus if it is past the cut.
fn index(logic: &mut Graph, options: &Counter, position: &[Bit]) -> Vec<Bit> {
    let (zero, past_cut) = (logic.constant(false), position[position.len() - 1]);
    let mut carry = zero;
    let sum = |(bit, is_added): (&Bit, bool)| {
        let differs = logic.xor(bit, if is_added { &past_cut } else { &zero });
        let sum = logic.xor(&differs, &carry);
        carry = logic.mux(&differs, bit, &carry);
        sum
    };
    position.iter().zip(Word::wrapping(options.width, options.period()).bits()).map(sum).collect()
}
