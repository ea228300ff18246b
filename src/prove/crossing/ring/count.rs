//! Counts that go round a ring of two laps, and the codes that registers keep them in.
//!
//! A count is as the monitor has it: a slot in binary, and then a bit for the lap.

use crate::netlist::Logic;
use crate::spec::Arithmetic;
use crate::word::Word;

#[derive(Clone, Copy)]
pub(super) struct Ring {
    /// Of a count.
    pub bits: usize,
    /// How many slots a lap is short of a power of two.
    pub gap: usize,
}

/// Each has one word for every value of a count's bits.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Code {
    /// `raised` is the lap, if any, whose slots are moved up to leave the gap below them.
    Binary {
        raised: Option<bool>,
    },
    Gray {
        raised: Option<bool>,
    },
    /// The second lap makes the flips of the first again, as in the built-in FIFO.
    Repeated,
}

impl Code {
    pub const BINARY: Self = Self::Binary { raised: None };
    pub const GRAY: Self = Self::Gray { raised: None };
}

pub(super) fn number<L: Logic>(logic: &mut L, bits: usize, value: i64) -> Vec<L::Bit> {
    (0..bits).map(|bit| logic.constant(value >> bit.min(63) & 1 == 1)).collect()
}

pub(super) fn widened<L: Logic>(logic: &mut L, word: &[L::Bit], bits: usize) -> Vec<L::Bit> {
    word.iter().cloned().chain(std::iter::repeat(logic.constant(false))).take(bits).collect()
}

/// `word + amount`, wrapping, if `when` is high.
fn raised<L: Logic>(logic: &mut L, word: &[L::Bit], amount: i64, when: &L::Bit) -> Vec<L::Bit> {
    let amount = number(logic, word.len(), amount);
    let amount: Vec<L::Bit> = amount.iter().map(|bit| logic.and(bit, when)).collect();
    let never = logic.constant(false);
    logic.add(word, &amount, &never)
}

impl Ring {
    /// The codes that differ on this ring, the likeliest first.
    pub fn codes(self) -> Vec<Code> {
        let mut codes = vec![Code::BINARY, Code::GRAY];
        if self.gap > 0 {
            codes.push(Code::Repeated);
            let shifted =
                |lap| [Code::Binary { raised: Some(lap) }, Code::Gray { raised: Some(lap) }];
            codes.extend([false, true].into_iter().flat_map(shifted));
        }
        codes
    }

    fn slots(self) -> i64 {
        (1 << (self.bits - 1)) - self.gap as i64
    }

    /// Whether the slot of a count, or a slot alone, is on the ring.
    pub fn has<L: Logic>(self, logic: &mut L, count: &[L::Bit]) -> L::Bit {
        if self.gap == 0 {
            return logic.constant(true);
        }
        let slots = number(logic, self.bits - 1, self.slots());
        logic.less(&count[..self.bits - 1], &slots)
    }

    /// The steps from `behind` to `ahead`. With no gap, both may lack their high bits.
    pub fn distance<L: Logic>(
        self,
        logic: &mut L,
        ahead: &[L::Bit],
        behind: &[L::Bit],
    ) -> Vec<L::Bit> {
        if self.gap == 0 {
            return logic.subtract(ahead, behind);
        }
        let [ahead, behind] = [ahead, behind].map(|count| self.steps_to(logic, count));
        self.difference(logic, &ahead, &behind)
    }

    /// The count that is `steps` before `count`. With no gap, both may lack their high bits.
    pub fn back<L: Logic>(self, logic: &mut L, count: &[L::Bit], steps: &[L::Bit]) -> Vec<L::Bit> {
        if self.gap == 0 {
            return logic.subtract(count, steps);
        }
        let from_start = self.steps_to(logic, count);
        let (from_start, last) = (
            self.difference(logic, &from_start, steps),
            number(logic, self.bits, self.slots() - 1),
        );
        let is_second_lap = logic.less(&last, &from_start);
        raised(logic, &from_start, self.gap as i64, &is_second_lap)
    }

    /// The count that is `steps` after `count`, which may lack its high bits.
    pub fn moved<L: Logic>(self, logic: &mut L, count: &[L::Bit], steps: i64) -> Vec<L::Bit> {
        if steps == 0 {
            return count.to_vec();
        }
        let steps = if self.gap == 0 { -steps } else { (-steps).rem_euclid(2 * self.slots()) };
        let (steps, whole) = (number(logic, self.bits, steps), widened(logic, count, self.bits));
        self.back(logic, &whole, &steps)[..count.len()].to_vec()
    }

    /// The last count before `ahead` that had this `slot`.
    pub fn last_at<L: Logic>(
        self,
        logic: &mut L,
        ahead: &[L::Bit],
        slot: &[L::Bit],
    ) -> Vec<L::Bit> {
        let is_this_lap = logic.less(slot, &ahead[..self.bits - 1]);
        [slot, &[logic.same(&is_this_lap, &ahead[self.bits - 1])]].concat()
    }

    /// Whether `a` is further behind `ahead` than `b` is. With no sums, its diagram stays small.
    pub fn is_older<L: Logic>(
        self,
        logic: &mut L,
        ahead: &[L::Bit],
        [a, b]: [&[L::Bit]; 2],
    ) -> L::Bit {
        let [a, b] = [a, b].map(|count| {
            let has_wrapped = logic.less(ahead, count);
            [count, &[logic.not(&has_wrapped)]].concat()
        });
        logic.less(&a, &b)
    }

    /// The count at the same slot, a lap away.
    pub fn opposite<L: Logic>(self, logic: &mut L, count: &[L::Bit]) -> Vec<L::Bit> {
        [&count[..self.bits - 1], &[logic.not(&count[self.bits - 1])]].concat()
    }

    /// For each `ahead`, it gives every value once: the ages past both laps stand for the counts
    /// that are not on the ring.
    pub fn at_age<L: Logic>(self, logic: &mut L, ahead: &[L::Bit], age: &[L::Bit]) -> Vec<L::Bit> {
        let (on_ring, off_ring) = (self.back(logic, ahead, age), [&age[1..], &age[..1]].concat());
        let (is_age, has_ages) = (self.has(logic, &off_ring), self.has(logic, ahead));
        let count = logic.select(&is_age, &off_ring, &on_ring);
        logic.select(&has_ages, age, &count)
    }

    fn steps_to<L: Logic>(self, logic: &mut L, count: &[L::Bit]) -> Vec<L::Bit> {
        raised(logic, count, -(self.gap as i64), &count[self.bits - 1])
    }

    /// `a - b`, modulo the steps of both laps.
    fn difference<L: Logic>(self, logic: &mut L, a: &[L::Bit], b: &[L::Bit]) -> Vec<L::Bit> {
        let (difference, wraps) = (logic.subtract(a, b), logic.less(a, b));
        raised(logic, &difference, 2 * self.slots(), &wraps)
    }

    /// In [`Code::BINARY`] and [`Code::GRAY`], `count` may lack its high bits.
    pub fn encode<L: Logic>(self, logic: &mut L, code: Code, count: &[L::Bit]) -> Vec<L::Bit> {
        match code {
            Code::Binary { raised } => self.shifted(logic, count, raised, 1),
            Code::Gray { raised } => {
                let binary = self.shifted(logic, count, raised, 1);
                logic.gray_of(&binary)
            }
            Code::Repeated => {
                let (slot, lap) = count.split_at(self.bits - 1);
                let first_lap = logic.gray_of(slot);
                [&self.lapped(logic, &first_lap, &lap[0]), lap].concat()
            }
        }
    }

    pub fn decode<L: Logic>(self, logic: &mut L, code: Code, word: &[L::Bit]) -> Vec<L::Bit> {
        match code {
            Code::Binary { raised } => self.shifted(logic, word, raised, -1),
            Code::Gray { raised } => {
                let binary = logic.binary_of(word);
                self.shifted(logic, &binary, raised, -1)
            }
            Code::Repeated => {
                let (lower, lap) = word.split_at(self.bits - 1);
                let first_lap = self.lapped(logic, lower, &lap[0]);
                [&logic.binary_of(&first_lap), lap].concat()
            }
        }
    }

    fn shifted<L: Logic>(
        self,
        logic: &mut L,
        count: &[L::Bit],
        in_lap: Option<bool>,
        sign: i64,
    ) -> Vec<L::Bit> {
        let Some(in_lap) = in_lap else { return count.to_vec() };
        let ((slot, lap), in_lap) = (count.split_at(self.bits - 1), logic.constant(in_lap));
        let is_raised = logic.same(&lap[0], &in_lap);
        [&raised(logic, slot, sign * self.gap as i64, &is_raised), lap].concat()
    }

    /// `word` with the flips of a whole lap made, if `lap` is high.
    fn lapped<L: Logic>(self, logic: &mut L, word: &[L::Bit], lap: &L::Bit) -> Vec<L::Bit> {
        let last = self.slots() as u64 - 1;
        let flips = Word::from_u64(word.len(), last ^ last >> 1);
        let flipped =
            |(bit, flips): (&L::Bit, bool)| if flips { logic.xor(bit, lap) } else { bit.clone() };
        word.iter().zip(flips.bits()).map(flipped).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::netlist::Lanes64;

    fn value(word: &[u64]) -> i64 {
        word.iter().rev().fold(0, |value, bit| value << 1 | (bit & 1) as i64)
    }

    /// The variables of a proof are decoded words, so a code with two counts to a word would leave
    /// states out.
    #[test]
    fn every_code_has_one_word_for_each_value() {
        for ring in (0..4).map(|gap| Ring { bits: 4, gap }) {
            for (code, count) in
                ring.codes().into_iter().flat_map(|it| (0..16).map(move |n| (it, n)))
            {
                let word = ring.encode(&mut Lanes64, code, &number(&mut Lanes64, 4, count));
                assert_eq!(value(&ring.decode(&mut Lanes64, code, &word)), count, "{code:?}");
            }
        }
    }

    #[test]
    fn every_value_has_one_age() {
        let (ring, word) = (Ring { bits: 4, gap: 3 }, |it| number(&mut Lanes64, 4, it));
        for ahead in 0..16 {
            let at_age = |age| value(&ring.at_age(&mut Lanes64, &word(ahead), &word(age)));
            assert_eq!((0..16).fold(0, |seen, age| seen | 1 << at_age(age)), 0xffff);
        }
    }

    #[test]
    fn arithmetic_skips_the_gap() {
        let (ring, logic) = (Ring { bits: 4, gap: 3 }, &mut Lanes64);
        let count = |steps: i64| number(&mut Lanes64, 4, steps % 5 + steps % 10 / 5 * 8);
        for (at, steps) in (0..10).flat_map(|at| (0..10).map(move |steps| (at, steps))) {
            assert_eq!(value(&ring.distance(logic, &count(at + steps), &count(at))), steps);
            assert_eq!(ring.moved(logic, &count(at), steps), count(at + steps));
            assert_eq!(ring.moved(logic, &count(at + steps), -steps), count(at));
            let [ahead, behind, other] = [at + steps, at, at + steps + 6].map(count);
            let last = ring.last_at(logic, &ahead, &behind[..3]);
            assert_eq!(value(&ring.distance(logic, &ahead, &last)), (steps + 4) % 5 + 1);
            assert_eq!(ring.is_older(logic, &ahead, [&behind, &other]) != 0, steps > 4);
        }
    }
}
