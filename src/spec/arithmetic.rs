//! Arithmetic on words of symbolic bits, least significant first, for the monitors.
//! The builders in `circuits` do not use it, so a fault here cannot hide one there.

use crate::netlist::{Builder, Logic, Net};
use crate::word::Word;

impl<L: Logic> Arithmetic for L {}

pub(crate) trait Arithmetic: Logic {
    fn word(&mut self, word: &Word) -> Vec<Self::Bit> {
        word.bits().map(|bit| self.constant(bit)).collect()
    }

    /// `a & !b`.
    fn without(&mut self, a: &Self::Bit, b: &Self::Bit) -> Self::Bit {
        let not_b = self.not(b);
        self.and(a, &not_b)
    }

    /// Pairwise, since two halves are smaller than one long partial result.
    fn all(&mut self, mut terms: Vec<Self::Bit>) -> Self::Bit {
        while terms.len() > 1 {
            terms = terms
                .chunks(2)
                .map(|pair| match pair {
                    [a, b] => self.and(a, b),
                    _ => pair[0].clone(),
                })
                .collect();
        }
        terms.pop().unwrap_or_else(|| self.constant(true))
    }

    fn any(&mut self, terms: &[Self::Bit]) -> Self::Bit {
        let inverses = terms.iter().map(|term| self.not(term)).collect();
        let none = self.all(inverses);
        self.not(&none)
    }

    fn same(&mut self, a: &Self::Bit, b: &Self::Bit) -> Self::Bit {
        let differ = self.xor(a, b);
        self.not(&differ)
    }

    fn equal(&mut self, a: &[Self::Bit], b: &[Self::Bit]) -> Self::Bit {
        let bits = a.iter().zip(b).map(|(a, b)| self.same(a, b)).collect();
        self.all(bits)
    }

    fn differ(&mut self, a: &[Self::Bit], b: &[Self::Bit]) -> Self::Bit {
        let equal = self.equal(a, b);
        self.not(&equal)
    }

    fn equals(&mut self, a: &[Self::Bit], constant: &Word) -> Self::Bit {
        let constant = self.word(constant);
        self.equal(a, &constant)
    }

    /// `a < b`.
    fn less(&mut self, a: &[Self::Bit], b: &[Self::Bit]) -> Self::Bit {
        a.iter().zip(b).fold(self.constant(false), |below, (a, b)| {
            let differ = self.xor(a, b);
            self.mux(&differ, &below, b)
        })
    }

    fn select(
        &mut self,
        select: &Self::Bit,
        if_low: &[Self::Bit],
        if_high: &[Self::Bit],
    ) -> Vec<Self::Bit> {
        if_low.iter().zip(if_high).map(|(low, high)| self.mux(select, low, high)).collect()
    }

    /// `a + b + carry`, wrapping.
    fn add(&mut self, a: &[Self::Bit], b: &[Self::Bit], carry: &Self::Bit) -> Vec<Self::Bit> {
        let mut carry = carry.clone();
        let bit = |(a, b): (&Self::Bit, &Self::Bit)| {
            let differ = self.xor(a, b);
            let sum = self.xor(&differ, &carry);
            carry = self.mux(&differ, a, &carry);
            sum
        };
        a.iter().zip(b).map(bit).collect()
    }

    /// `a - b`, wrapping.
    fn subtract(&mut self, a: &[Self::Bit], b: &[Self::Bit]) -> Vec<Self::Bit> {
        let (inverse, one): (Vec<_>, _) =
            (b.iter().map(|bit| self.not(bit)).collect(), self.constant(true));
        self.add(a, &inverse, &one)
    }

    /// `a + up - down`, wrapping.
    fn count(&mut self, a: &[Self::Bit], up: &Self::Bit, down: &Self::Bit) -> Vec<Self::Bit> {
        self.add(a, &vec![down.clone(); a.len()], up)
    }

    /// The paper's equations (1) to (3): `g[n-1] = b[n-1]` and `g[i] = b[i+1] ^ b[i]`.
    fn gray_of(&mut self, binary: &[Self::Bit]) -> Vec<Self::Bit> {
        let mut gray: Vec<Self::Bit> =
            binary.windows(2).map(|pair| self.xor(&pair[1], &pair[0])).collect();
        gray.extend(binary.last().cloned());
        gray
    }

    /// The paper's equations (7) to (10): `b[n-1] = g[n-1]` and `b[i] = b[i+1] ^ g[i]`.
    fn binary_of(&mut self, gray: &[Self::Bit]) -> Vec<Self::Bit> {
        let mut binary = gray.to_vec();
        for bit in (0..gray.len() - 1).rev() {
            binary[bit] = self.xor(&binary[bit + 1], &gray[bit]);
        }
        binary
    }

    /// Whether `a` and `b` differ in one bit or more, and whether in two or more.
    fn flips(&mut self, a: &[Self::Bit], b: &[Self::Bit]) -> [Self::Bit; 2] {
        let (mut some, mut several) = (self.constant(false), self.constant(false));
        for (a, b) in a.iter().zip(b) {
            let flipped = self.xor(a, b);
            let another = self.and(&some, &flipped);
            (some, several) = (self.or(&some, &flipped), self.or(&several, &another));
        }
        [some, several]
    }
}

impl Logic for Builder {
    type Bit = Net;

    fn constant(&mut self, value: bool) -> Net {
        Builder::constant(self, value)
    }

    fn not(&mut self, a: &Net) -> Net {
        Builder::not(self, *a)
    }

    fn and(&mut self, a: &Net, b: &Net) -> Net {
        Builder::and(self, *a, *b)
    }

    fn xor(&mut self, a: &Net, b: &Net) -> Net {
        Builder::xor(self, *a, *b)
    }

    fn or(&mut self, a: &Net, b: &Net) -> Net {
        Builder::or(self, *a, *b)
    }

    fn mux(&mut self, select: &Net, if_low: &Net, if_high: &Net) -> Net {
        Builder::mux(self, *select, *if_low, *if_high)
    }
}
