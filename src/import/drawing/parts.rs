//! What each part computes, as gates.

use super::logic::{Bit, HIGH, LOW, Logic, constant};
use super::registers::register;
use super::sheet::{Behaviour, Fill, Idle, Part, Role};
use crate::import::fault::Parsed;
use crate::netlist::{GateKind, Net};

/// The word on each input pin that counts, in the order of the pins.
pub(super) struct Inputs(pub Vec<(Role, Vec<Bit>)>);

impl Inputs {
    pub fn all(&self, role: Role) -> Vec<&[Bit]> {
        self.0.iter().filter(|it| it.0 == role).map(|it| it.1.as_slice()).collect()
    }

    /// Empty if there is no such pin.
    pub fn word(&self, role: Role) -> &[Bit] {
        self.0.iter().find(|it| it.0 == role).map_or(&[], |it| &it.1)
    }

    pub fn bit(&self, role: Role, absent: Bit) -> Bit {
        self.word(role).first().copied().unwrap_or(absent)
    }
}

/// Drives `outputs`, which are the nets on each output pin of `part`.
pub(super) fn build(
    logic: &mut Logic,
    part: &Part,
    inputs: &Inputs,
    outputs: &[Vec<Net>],
) -> Parsed {
    let (data, select) = (inputs.all(Role::Data), inputs.word(Role::Select));
    let (enable, width) = (inputs.bit(Role::Enable, HIGH), outputs[0].len());
    let column = |bit: usize| data.iter().map(|word| word[bit]).collect::<Vec<Bit>>();
    let drawn_gate = |logic: &mut Logic, kind| {
        for (bit, &output) in outputs[0].iter().enumerate() {
            let gate = logic.exact(kind, &column(bit));
            logic.drive(output, gate);
        }
        Vec::new()
    };
    let words = match part.behaviour {
        Behaviour::Gate(kind) => drawn_gate(logic, kind),
        Behaviour::ExactlyOne { inverts } if data.len() <= 2 => {
            drawn_gate(logic, if inverts { GateKind::Xnor } else { GateKind::Xor })
        }
        Behaviour::ExactlyOne { inverts } => {
            let bit = |bit| exactly_one(logic, &column(bit)).inverted_if(inverts);
            vec![(0..width).map(bit).collect()]
        }
        Behaviour::Multiplexer { disabled } => {
            let chosen = (0..width).map(|bit| logic.choose(select, column(bit))).collect();
            vec![only_while(logic, enable, chosen, disabled)]
        }
        Behaviour::Demultiplexer { unchosen, disabled } => {
            let output = |number| {
                let is_chosen = logic.equal(select, &constant(number, select.len()));
                let word = data.first().map_or(vec![HIGH], |word| word.to_vec());
                let word = only_while(logic, is_chosen, word, unchosen);
                only_while(logic, enable, word, disabled)
            };
            (0..outputs.len() as u64).map(output).collect()
        }
        Behaviour::BitSelector => vec![vec![logic.choose(select, data[0].to_vec())]],
        Behaviour::PriorityEncoder { none, disabled } => {
            let requests = column(0);
            let highest =
                requests.iter().zip(0..).fold(constant(0, width), |below, (&it, number)| {
                    logic.mux_words(it, &below, &constant(number, width))
                });
            let any = logic.or(&requests);
            let highest = only_while(logic, any, highest, none);
            let flags = [any, !any].map(|flag| vec![logic.and(&[enable, flag])]);
            [vec![only_while(logic, enable, highest, disabled)], flags.into()].concat()
        }
        Behaviour::Adder { subtracts } => {
            let addend: Vec<Bit> = data[1].iter().map(|bit| bit.inverted_if(subtracts)).collect();
            let carry = inputs.bit(Role::Carry, LOW).inverted_if(subtracts);
            let (sum, carry) = logic.sum(data[0], &addend, carry);
            vec![sum, vec![carry.inverted_if(subtracts)]]
        }
        Behaviour::Negator => {
            let inverse: Vec<Bit> = data[0].iter().map(|&bit| !bit).collect();
            vec![logic.sum(&inverse, &constant(0, width), HIGH).0]
        }
        Behaviour::Multiplier { is_signed } => {
            let fill = if is_signed { Fill::Sign } else { Fill::Level(false) };
            let [a, b] = [data[0], data[1]].map(|word| widened(word, filler(word, fill), width));
            vec![product(logic, &a, &b)]
        }
        Behaviour::Comparator { is_signed } => {
            // With their signs inverted, signed words are in the order of unsigned ones.
            let [a, b] = [data[0], data[1]].map(|word| {
                let (sign, rest) = (word[word.len() - 1], &word[..word.len() - 1]);
                [rest, &[sign.inverted_if(is_signed)]].concat()
            });
            let flags = [logic.greater(&a, &b), logic.equal(&a, &b), logic.greater(&b, &a)];
            flags.map(|flag| vec![flag]).into()
        }
        Behaviour::Shifter { is_left, fill } => {
            vec![shifted(logic, data[0], select, is_left, fill)]
        }
        Behaviour::Extender(fill) => {
            let new = data.get(1).map_or(filler(data[0], fill), |pin| pin[0]);
            vec![widened(data[0], new, width)]
        }
        Behaviour::Table(_) if enable != HIGH => return Err(part.place.tri_state()),
        Behaviour::Table(ref words) => {
            let address = data.concat();
            let plane = |bit| words.iter().map(|word| Bit::Fixed(word >> bit & 1 == 1)).collect();
            vec![(0..width).map(|bit| logic.choose(&address, plane(bit))).collect()]
        }
        Behaviour::Register(ref it) => vec![Vec::new(), register(logic, it, inputs, &outputs[0])],
        _ => unreachable!("wiring and ports compute nothing"),
    };
    for (nets, word) in outputs.iter().zip(words) {
        nets.iter().zip(word).for_each(|(&net, bit)| logic.show(net, bit));
    }
    Ok(())
}

/// `word` while `condition` holds, and `idle` otherwise.
fn only_while(logic: &mut Logic, condition: Bit, word: Vec<Bit>, idle: Idle) -> Vec<Bit> {
    let idle = match idle {
        _ if condition == HIGH => return word,
        Some(value) => constant(value, word.len()),
        None => {
            logic.floats = true;
            word.iter().map(|_| logic.unknown()).collect()
        }
    };
    logic.mux_words(condition, &idle, &word)
}

fn exactly_one(logic: &mut Logic, bits: &[Bit]) -> Bit {
    let (mut one, mut any) = (bits[0], bits[0]);
    for (count, &bit) in bits.iter().enumerate().skip(1) {
        if count > 1 {
            any = logic.or(&[any, bits[count - 1]]);
        }
        one = logic.mux(bit, one, !any);
    }
    one
}

fn filler(word: &[Bit], fill: Fill) -> Bit {
    if let Fill::Level(level) = fill { Bit::Fixed(level) } else { word[word.len() - 1] }
}

/// Cut short, if `word` is the wider.
fn widened(word: &[Bit], new: Bit, width: usize) -> Vec<Bit> {
    word.iter().copied().chain(std::iter::repeat(new)).take(width).collect()
}

/// As many bits of it as each factor has.
fn product(logic: &mut Logic, a: &[Bit], b: &[Bit]) -> Vec<Bit> {
    let mut total = constant(0, a.len());
    for (shift, &factor) in b.iter().enumerate() {
        let row: Vec<Bit> =
            a[..a.len() - shift].iter().map(|&it| logic.and(&[it, factor])).collect();
        let (upper, _) = logic.sum(&total[shift..], &row, LOW);
        total.splice(shift.., upper);
    }
    total
}

fn shifted(
    logic: &mut Logic,
    word: &[Bit],
    distance: &[Bit],
    is_left: bool,
    fill: Fill,
) -> Vec<Bit> {
    let (width, new) = (word.len() as isize, filler(word, fill));
    distance.iter().enumerate().fold(word.to_vec(), |word, (stage, &moves)| {
        let step: isize = if is_left { -(1 << stage) } else { 1 << stage };
        let source = |bit: isize| match bit + step {
            from if (0..width).contains(&from) || fill == Fill::Rotation => {
                word[from.rem_euclid(width) as usize]
            }
            _ => new,
        };
        logic.mux_words(moves, &word, &(0..width).map(source).collect::<Vec<_>>())
    })
}
