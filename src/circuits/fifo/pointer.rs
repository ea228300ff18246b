//! A FIFO's pointer: a Gray cycle of twice the depth D.
//!
//! The first lap is the start of the reflected code, gray(0) to gray(D-1), and then the top bit
//! flips. The second lap makes the same flips again, which brings it home. So each step flips one
//! bit for any D, and pointers that are one lap apart differ by a constant: the top bit and
//! gray(D-1). For a power of two this is the reflected code, and that constant its top two bits.

use super::Fifo;
use crate::circuits::counter::{Meaning, flips, seek};
use crate::circuits::crossing::Domain;
use crate::circuits::decoder::{DecoderArch, decode};
use crate::circuits::gates::Gates;
use crate::circuits::prefix::{Shape, prefixes};
use crate::circuits::{Carried, Counter, CounterArch};
use crate::netlist::{GateKind, Net, Netlist};

pub(super) struct Pointer {
    /// The flip-flops that cross.
    pub word: Vec<Net>,
    pub next_word: Vec<Net>,
    /// Where it points in the memory.
    pub slot: Vec<Net>,
    pub next_slot: Vec<Net>,
    reach: Option<Reach>,
}

/// A pointer that may step and does not cannot meet the other. So its flag need only look at the
/// furthest word that it can have next, which is known before the request is.
struct Reach {
    word: Vec<Net>,
    is_reached: Net,
}

/// Whether `bit` differs between two pointers that are one lap apart.
pub(super) fn differs_after_a_lap(fifo: &Fifo, bit: usize) -> bool {
    let last = fifo.depth - 1;
    bit == fifo.address_bits() || (last ^ last >> 1) >> bit & 1 == 1
}

impl Fifo {
    /// Whether the memory is addressed in Gray code. Levels need binary slots.
    pub(crate) fn has_gray_slots(&self) -> bool {
        let needs_levels = self.levels || self.almost_full.is_some() || self.almost_empty.is_some();
        self.depth.is_power_of_two() && !needs_levels
    }

    /// Each flip-flop of a pointer, with what it holds. `side` is `wr` or `rd`.
    pub(super) fn pointer_registers(&self, side: &str) -> Vec<(String, Carried)> {
        let (bits, binary) = (self.address_bits(), |bit| Carried::Count(Meaning::Binary(bit)));
        let mut own: Vec<_> =
            (0..=bits).map(|bit| (format!("{side}_pointer[{bit}]"), Carried::Word(bit))).collect();
        if let Some((counter, meanings)) = self.counter_ahead() {
            let names =
                counter.flip_flops().map(|(q, _)| format!("{side}_ahead_{}", counter.label(q)));
            let meanings = meanings.into_iter().map(|it| Meaning::Ahead(Box::new(it)));
            own.extend(names.zip(meanings.map(Carried::Count)));
        } else if self.has_gray_slots() {
            own.push((format!("{side}_odd"), binary(0)));
        } else {
            own.extend((0..bits).map(|bit| (format!("{side}_slot[{bit}]"), binary(bit))));
        }
        own
    }

    /// Where a long path costs many LUTs, a counter runs one step ahead of each pointer. That takes
    /// the counting off the path to the flag, for a second set of flip-flops.
    fn counter_ahead(&self) -> Option<(Netlist, Vec<Meaning>)> {
        (self.has_gray_slots() && self.target.has_wide_luts()).then(|| {
            let counter = Counter::new(self.address_bits() + 1).arch(CounterArch::Parity);
            counter.target(self.target).init(1).build_with_meanings().expect("a valid counter")
        })
    }
}

impl Pointer {
    /// A pointer whose nets are named `SIDE_...`, and which moves on while `step` is high.
    /// `may_step` is its side's flag, which is high only while the other pointer is not in the way.
    pub fn new(
        b: &mut Gates,
        fifo: &Fifo,
        side: &str,
        domain: Domain,
        step: Net,
        may_step: Net,
    ) -> Self {
        let word = b.wire_bus(&format!("{side}_pointer"), fifo.address_bits() + 1);
        let pointer = match fifo.counter_ahead() {
            Some((counter, _)) => {
                return Self::behind(b, &counter, side, domain, [step, may_step], word);
            }
            None if fifo.has_gray_slots() => Self::direct(b, fifo, side, domain, step, word),
            None => Self::with_binary_slot(b, fifo, side, domain, step, word),
        };
        domain.register(b, &pointer.word, &pointer.next_word);
        pointer
    }

    /// High if its next word and `other` differ in just the bits that `pattern` names.
    pub fn will_differ_by(
        &self,
        b: &mut Gates,
        other: &[Net],
        name: &str,
        pattern: impl Fn(usize) -> bool,
    ) -> Net {
        let (word, can_meet) = match &self.reach {
            Some(Reach { word, is_reached }) => (word, *is_reached),
            None => (&self.next_word, b.constant(true)),
        };
        let differences = word.iter().zip(other).map(|(&own, &other)| b.xor(own, other)).collect();
        let differences = b.name_bus(differences, name);
        let meets = b.equals(&differences, pattern);
        b.all(&[can_meet, meets])
    }

    /// Takes each word from `counter`.
    fn behind(
        b: &mut Gates,
        counter: &Netlist,
        side: &str,
        domain: Domain,
        [step, may_step]: [Net; 2],
        word: Vec<Net>,
    ) -> Self {
        let (earlier_nets, never) = (b.nets().len(), b.constant(false));
        let outputs = b.instantiate(counter, &format!("{side}_ahead_"), |port| match &*port.name {
            "clk" => vec![domain.clock],
            "rst" => vec![never],
            _ => vec![step],
        });
        let (ahead, copied) = (&outputs["gray"], b.nets().skip(earlier_nets));
        domain.adopt(b, copied);
        for (&q, &data) in word.iter().zip(ahead) {
            b.drive(q, domain.flip_flop(data, false).with_enable(step));
        }
        let mut ahead_if = |select, name: &str| {
            let chosen = b.mux_bus(select, &word, ahead);
            b.name_bus(chosen, &format!("{side}_{name}"))
        };
        let (next_word, furthest) = (ahead_if(step, "pointer_next"), ahead_if(may_step, "reach"));
        let is_held = b.not(may_step);
        let reach = Reach { word: furthest, is_reached: b.any(&[step, is_held]) };
        Self { reach: Some(reach), ..Self::with_gray_slot(b, word, next_word) }
    }

    /// The parity counter.
    fn direct(
        b: &mut Gates,
        fifo: &Fifo,
        side: &str,
        domain: Domain,
        step: Net,
        word: Vec<Net>,
    ) -> Self {
        let odd = b.wire(&format!("{side}_odd"));
        let (even, next_odd) = (b.not(odd), b.xor(odd, step));
        domain.register(b, &[odd], &[next_odd]);
        let flip_bottom = b.all(&[step, even]);
        let seek = seek(b, &word, &[step, odd], fifo.target, &format!("{side}_"));
        let flips = flips(b, &word, flip_bottom, &seek);
        let next_word = flipped(b, &word, &flips, &format!("{side}_pointer_next"));
        Self::with_gray_slot(b, word, next_word)
    }

    /// The slot is the Gray code of one bit fewer, so nothing counts in binary.
    fn with_gray_slot(b: &mut Gates, word: Vec<Net>, next_word: Vec<Net>) -> Self {
        let mut slot_of = |word: &[Net]| {
            let (lower, top_two) = word.split_at(word.len() - 2);
            [lower, &[b.xor(top_two[1], top_two[0])]].concat()
        };
        Self { slot: slot_of(&word), next_slot: slot_of(&next_word), word, next_word, reach: None }
    }

    /// The slot counts in binary, so that D words fill the addresses 0 to D-1. The bit at which its
    /// carry stops is the one that flips in the Gray word.
    fn with_binary_slot(
        b: &mut Gates,
        fifo: &Fifo,
        side: &str,
        domain: Domain,
        step: Net,
        word: Vec<Net>,
    ) -> Self {
        let (bits, last) = (fifo.address_bits(), fifo.depth - 1);
        let slot = b.wire_bus(&format!("{side}_slot"), bits);
        // Counting up, the last slot is the first to have all of its ones.
        let ones: Vec<Net> =
            (0..bits).filter(|bit| last >> bit & 1 == 1).map(|bit| slot[bit]).collect();
        let at_end = b.tree(GateKind::And, &ones);
        let at_end = b.name(at_end, &format!("{side}_at_end"));
        let before_end = b.not(at_end);
        let (wraps, advances) = (b.all(&[step, at_end]), b.all(&[step, before_end]));
        let (wraps, advances) = (
            b.name(wraps, &format!("{side}_wraps")),
            b.name(advances, &format!("{side}_advances")),
        );

        let terms = [&[b.constant(true)], &slot[..bits - 1]].concat();
        let carries = prefixes(b, GateKind::And, &terms, Shape::for_carries(bits)).outputs;
        let carries = b.name_bus(carries, &format!("{side}_carry"));
        let (mut next_slot, mut flips) = (Vec::new(), Vec::new());
        for (&bit, carry) in slot.iter().zip(carries) {
            let (clear, stays_in_lap) = (b.not(bit), b.not(wraps));
            let toggles = b.all(&[step, carry]);
            let counted = b.xor(bit, toggles);
            next_slot.push(b.all(&[stays_in_lap, counted]));
            flips.push(b.all(&[advances, carry, clear]));
        }
        flips.push(wraps);
        let next_slot = b.name_bus(next_slot, &format!("{side}_slot_next"));
        domain.register(b, &slot, &next_slot);
        let next_word = flipped(b, &word, &flips, &format!("{side}_pointer_next"));
        Self { word, next_word, slot, next_slot, reach: None }
    }
}

fn flipped(b: &mut Gates, word: &[Net], flips: &[Net], name: &str) -> Vec<Net> {
    let next = word.iter().zip(flips).map(|(&bit, &flip)| b.xor(bit, flip)).collect();
    b.name_bus(next, name)
}

/// The binary slot of a pointer's `word`.
pub(super) fn slot_of(b: &mut Gates, fifo: &Fifo, word: &[Net], name: &str) -> Vec<Net> {
    let (&lap, lower) = word.split_last().expect("a pointer has a top bit");
    let in_first_lap =
        |(bit, &net)| if differs_after_a_lap(fifo, bit) { b.xor(net, lap) } else { net };
    let gray: Vec<Net> = lower.iter().enumerate().map(in_first_lap).collect();
    decode(b, &gray, DecoderArch::Sklansky, name)
}
