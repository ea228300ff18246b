//! Arithmetic on words of symbolic bits, least significant first, for the specifications.

use super::bdd::{Bdd, Bdds};
use crate::netlist::{Logic, Netlist, Port};
use crate::word::Word;

impl Bdds {
    pub fn word(&mut self, word: &Word) -> Vec<Bdd> {
        word.bits().map(|bit| self.constant(bit)).collect()
    }

    /// Pairwise, since two halves are smaller than one long partial result.
    pub fn all(&mut self, mut terms: Vec<Bdd>) -> Bdd {
        while terms.len() > 1 {
            terms = terms.chunks(2).map(|pair| self.and(&pair[0], &pair[pair.len() - 1])).collect();
        }
        terms.pop().unwrap_or_else(|| self.constant(true))
    }

    pub fn any(&mut self, terms: &[Bdd]) -> Bdd {
        let inverses = terms.iter().map(|term| self.not(term)).collect();
        let none = self.all(inverses);
        self.not(&none)
    }

    pub fn same(&mut self, a: &Bdd, b: &Bdd) -> Bdd {
        let differ = self.xor(a, b);
        self.not(&differ)
    }

    pub fn equal(&mut self, a: &[Bdd], b: &[Bdd]) -> Bdd {
        let bits = a.iter().zip(b).map(|(a, b)| self.same(a, b)).collect();
        self.all(bits)
    }

    pub fn differ(&mut self, a: &[Bdd], b: &[Bdd]) -> Bdd {
        let equal = self.equal(a, b);
        self.not(&equal)
    }

    pub fn equals(&mut self, a: &[Bdd], constant: &Word) -> Bdd {
        let constant = self.word(constant);
        self.equal(a, &constant)
    }

    /// `a < b`.
    pub fn less(&mut self, a: &[Bdd], b: &[Bdd]) -> Bdd {
        a.iter().zip(b).fold(self.constant(false), |below, (a, b)| {
            let differ = self.xor(a, b);
            self.mux(&differ, &below, b)
        })
    }

    pub fn select(&mut self, select: &Bdd, if_low: &[Bdd], if_high: &[Bdd]) -> Vec<Bdd> {
        if_low.iter().zip(if_high).map(|(low, high)| self.mux(select, low, high)).collect()
    }

    /// `a + b + carry`, wrapping.
    pub fn add(&mut self, a: &[Bdd], b: &[Bdd], carry: &Bdd) -> Vec<Bdd> {
        let mut carry = carry.clone();
        let bit = |(a, b): (&Bdd, &Bdd)| {
            let differ = self.xor(a, b);
            let sum = self.xor(&differ, &carry);
            carry = self.mux(&differ, a, &carry);
            sum
        };
        a.iter().zip(b).map(bit).collect()
    }

    /// `a + up - down`, wrapping.
    pub fn count(&mut self, a: &[Bdd], up: &Bdd, down: &Bdd) -> Vec<Bdd> {
        self.add(a, &vec![down.clone(); a.len()], up)
    }

    /// The paper's equations (1) to (3): `g[n-1] = b[n-1]` and `g[i] = b[i+1] ^ b[i]`.
    pub fn gray_of(&mut self, binary: &[Bdd]) -> Vec<Bdd> {
        let mut gray: Vec<Bdd> =
            binary.windows(2).map(|pair| self.xor(&pair[1], &pair[0])).collect();
        gray.extend(binary.last().cloned());
        gray
    }

    /// The paper's equations (7) to (10): `b[n-1] = g[n-1]` and `b[i] = b[i+1] ^ g[i]`.
    pub fn binary_of(&mut self, gray: &[Bdd]) -> Vec<Bdd> {
        let mut binary = gray.to_vec();
        for bit in (0..gray.len() - 1).rev() {
            binary[bit] = self.xor(&binary[bit + 1], &gray[bit]);
        }
        binary
    }

    /// High if `a` and `b` differ in exactly one bit.
    pub fn one_flip_apart(&mut self, a: &[Bdd], b: &[Bdd]) -> Bdd {
        let (mut none, mut one) = (self.constant(true), self.constant(false));
        for (a, b) in a.iter().zip(b) {
            let flipped = self.xor(a, b);
            one = self.mux(&flipped, &one, &none);
            none = self.without(&none, &flipped);
        }
        one
    }
}

/// The bits of `port`, out of the values of all nets.
pub(super) fn on_port<Bit: Clone>(port: &Port, nets: &[Bit]) -> Vec<Bit> {
    port.nets.iter().map(|net| nets[net.index()].clone()).collect()
}

/// The bits of an output that the netlist is known to have.
pub(super) fn on_output(netlist: &Netlist, name: &str, nets: &[Bdd]) -> Vec<Bdd> {
    on_port(netlist.output(name).expect("the ports were checked"), nets)
}
