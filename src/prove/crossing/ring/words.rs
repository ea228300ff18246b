//! Finding a FIFO's pointers and levels among its flip-flops.
//!
//! Once it is drained and at rest, every pointer is the count of the words so far, in binary or
//! Gray code and perhaps a little ahead. At rest with words in it, a level is their number.

use super::count::Code;
use super::layout::Layout;
use super::traffic::{Halt, Traffic};
use crate::netlist::Lanes64;
use crate::netlist::and_xor::Bit;
use crate::prove::proof::{Limits, Stop};
use crate::prove::system::System;

const RESTS: usize = 6;
/// How far ahead of the count a pointer may be, the likeliest first.
const LEADS: [i64; 5] = [0, 1, -1, 2, -2];

/// A flip-flop's value in 64 lanes at each rest.
type Signature = [u64; RESTS];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Meaning {
    Pointer { code: Code, lead: i64 },
    Level,
}

#[derive(Clone, Debug)]
pub(super) struct Found {
    /// In the state, least significant first.
    pub places: Vec<usize>,
    pub meaning: Meaning,
}

impl Found {
    /// One of the monitor's.
    pub fn count(places: Vec<usize>) -> Self {
        Self { places, meaning: Meaning::Pointer { code: Code::BINARY, lead: 0 } }
    }
}

pub(super) struct Rests {
    /// By place in the state, with words in it and with none.
    filled: Vec<Signature>,
    drained: Vec<Signature>,
    addresses: Vec<Vec<Signature>>,
}

fn transpose(rests: &[Vec<u64>]) -> Vec<Signature> {
    (0..rests[0].len()).map(|at| std::array::from_fn(|rest| rests[rest][at])).collect()
}

impl Rests {
    pub fn new(system: &System, layout: &Layout, limits: Limits) -> Result<Self, Stop> {
        // Until it is known how the memories are addressed, the wrong row may be watched.
        let system = &System { faults: Vec::new(), ..system.clone() };
        let mut traffic = Traffic::new(system, layout, &layout.write_addresses.concat(), limits);
        let (mut filled, mut drained, mut addresses) = (Vec::new(), Vec::new(), Vec::new());
        let ran = traffic.run(0, |traffic| {
            traffic.power_up(0);
            traffic.wait(layout.patience, [0, 0])?;
            for _ in 0..RESTS {
                (0..4 * layout.capacity + 40).try_for_each(|_| traffic.step_at_random(0))?;
                traffic.wait(layout.patience, [0, 0])?;
                filled.push(traffic.state().to_vec());
                traffic.wait(layout.capacity + 2 * layout.patience, [0, u64::MAX])?;
                drained.push(traffic.state().to_vec());
                addresses.push(traffic.watched().to_vec());
            }
            Ok(())
        });
        if let Err(Halt::Stop(stop)) = ran {
            return Err(stop);
        }
        let mut bits = transpose(&addresses).into_iter();
        let addresses = layout
            .write_addresses
            .iter()
            .map(|it| bits.by_ref().take(it.len()).collect())
            .collect();
        Ok(Self { filled: transpose(&filled), drained: transpose(&drained), addresses })
    }

    /// What a word of this meaning would show, if it were as wide as the monitor's counts.
    fn due(&self, layout: &Layout, meaning: Meaning) -> Vec<Signature> {
        let at_rest = |rest: usize| {
            let (logic, ring) = (&mut Lanes64, layout.ring);
            let count = |state: &[Signature], side: usize| -> Vec<u64> {
                layout.counts[side].iter().map(|&place| state[place][rest]).collect()
            };
            match meaning {
                Meaning::Level => {
                    ring.distance(logic, &count(&self.filled, 0), &count(&self.filled, 1))
                }
                Meaning::Pointer { code, lead } => {
                    let value = ring.moved(logic, &count(&self.drained, 0), lead);
                    ring.encode(logic, code, &value)
                }
            }
        };
        transpose(&(0..RESTS).map(at_rest).collect::<Vec<_>>())
    }

    /// The meaning that fits the most of the first `bits`, with their number.
    fn best_fit(&self, layout: &Layout, bits: [&[Signature]; 2]) -> (usize, Meaning) {
        let with_lead =
            |lead| layout.ring.codes().into_iter().map(move |code| Meaning::Pointer { code, lead });
        let pointers = LEADS.into_iter().flat_map(with_lead);
        let fit = |meaning: Meaning| {
            let shown = bits[usize::from(meaning == Meaning::Level)];
            let alike =
                shown.iter().zip(self.due(layout, meaning)).take_while(|(a, b)| *a == b).count();
            match meaning {
                Meaning::Level | Meaning::Pointer { code: Code::BINARY, .. } => (alike, meaning),
                Meaning::Pointer { code: Code::GRAY, lead } => {
                    // The top bit of a Gray word is that of the binary one.
                    let binary = self.due(layout, Meaning::Pointer { code: Code::BINARY, lead });
                    let is_top =
                        |at: &usize| shown.get(*at).is_some_and(|it| Some(it) == binary.get(*at));
                    ((1..=alike).rfind(is_top).map_or(0, |top| top + 1), meaning)
                }
                // The other codes mean nothing without their lap.
                _ => (if alike == layout.ring.bits { alike } else { 0 }, meaning),
            }
        };
        pointers.chain([Meaning::Level]).map(fit).rev().max_by_key(|it| it.0).expect("a meaning")
    }

    /// One of the drained states.
    pub fn state(&self) -> Vec<bool> {
        self.drained.iter().map(|it| it[0] & 1 == 1).collect()
    }

    /// For each memory, whether it is addressed in Gray code.
    pub fn gray_addresses(&self, layout: &Layout) -> Vec<bool> {
        let is_gray = |bits: &Vec<Signature>| {
            self.best_fit(layout, [bits, &[]])
                == (bits.len(), Meaning::Pointer { code: Code::GRAY, lead: 0 })
        };
        self.addresses.iter().map(is_gray).collect()
    }

    /// The monitor's two counts come first.
    pub fn words(&self, system: &System, layout: &Layout) -> Vec<Found> {
        let mut words: Vec<Found> = layout.counts.clone().map(Found::count).into();
        let mut loose = Vec::new();
        for register in &layout.registers {
            let mut rest = &register[..];
            while !rest.is_empty() {
                let [drained, filled] = [&self.drained, &self.filled]
                    .map(|state| rest.iter().map(|&it| state[it]).collect::<Vec<_>>());
                let (length, meaning) = self.best_fit(layout, [&drained, &filled]);
                let places = rest.split_off(..length.max(1)).expect("a part of it").to_vec();
                match length {
                    0 | 1 => loose.extend(places),
                    _ => words.push(Found { places, meaning }),
                }
            }
        }
        // A synchroniser may have a register for each bit, and then its words go by what they copy.
        let reads = |place: usize| system.graph.cone(&[system.next[place]]);
        let mut loose: Vec<(usize, Vec<usize>)> =
            loose.into_iter().map(|it| (it, reads(it))).collect();
        let mut at = 0;
        while let Some(word) = words.get(at) {
            let copy = |&bit: &usize| {
                let source = Bit::of(1 + system.inputs + bit).node();
                let copies = |it: &&(usize, Vec<usize>)| {
                    self.drained[it.0] == self.drained[bit] && it.1.contains(&source)
                };
                loose.iter().find(copies).map(|it| it.0)
            };
            match word.places.iter().map(copy).collect::<Option<Vec<usize>>>() {
                Some(places) if word.meaning != Meaning::Level => {
                    loose.retain(|it| !places.contains(&it.0));
                    words.push(Found { places, meaning: word.meaning });
                }
                _ => at += 1,
            }
        }
        // Such as the parity of a Gray counter.
        for (place, _) in loose {
            if let (1, meaning) = self.best_fit(layout, [&self.drained[place..=place], &[]]) {
                words.push(Found { places: vec![place], meaning });
            }
        }
        words
    }
}
