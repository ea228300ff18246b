//! A modulus in the look-ahead counter.
//!
//! At the cut the top bit flips in place of another, and the lower bits then retrace their steps. A
//! flip depends only on the bits below it, which have been still for as long on the way back as on
//! the way out. So the flags need no change, and what is left is to see the cut coming.
//!
//! A tree of `match` flags knows the upper bits of the last tick before the cut. From there a single
//! 1 moves down a shift register, a stage a count, and ends in `at_cut`.

use std::ops::Range;

use num_bigint::BigUint;

use super::Meaning;
use super::frame::Frame;
use super::lookahead::{AllowedLag, LOW_BITS};
use crate::circuits::gates::Gates;
use crate::circuits::prefix::tree_depth;
use crate::gray;
use crate::netlist::Net;
use crate::word::Word;

pub(super) struct Cut {
    /// A register that is high at the position `last`.
    at_cut: Net,
    /// The last position before the cut, in the bits that move.
    last: Word,
    /// The bit that the full code would flip there.
    spared_bit: usize,
}

impl Cut {
    /// There is none if the period takes all the words of the bits that move.
    pub fn new(frame: &mut Frame, moving_bits: usize) -> Option<Self> {
        let half: BigUint = frame.options.period() >> 1u8;
        let spared_bit = half.trailing_zeros().expect("a period of 2 or more") as usize;
        let last = Word::wrapping(moving_bits, half - 1u8);
        (spared_bit + 1 < moving_bits).then(|| Self {
            at_cut: frame.b.wire("at_cut"),
            last,
            spared_bit,
        })
    }

    /// Whether the cut changes when this Gray bit flips.
    pub fn changes(&self, bit: usize) -> bool {
        bit == self.spared_bit || bit + 1 == self.last.width()
    }

    /// High if `bit` flips, given that in the full code it does so while `all_of` are high.
    pub fn flip(&self, frame: &mut Frame, bit: usize, all_of: &[Net]) -> Net {
        let (step, b) = (frame.step(), &mut frame.b);
        if bit == self.spared_bit {
            let uncut = b.not(self.at_cut);
            b.all(&[all_of, &[uncut]].concat())
        } else if self.changes(bit) {
            let ways = [b.all(all_of), b.all(&[step, self.at_cut])];
            b.any(&ways)
        } else {
            b.all(all_of)
        }
    }

    /// Whether the position past the cut ends in `phase`, if the full code's next one differs in that.
    pub fn upsets(&self, phase: &Word) -> Option<bool> {
        let past_cut = self.last.bits().zip(phase.bits()).all(|(last, wanted)| last != wanted);
        let uncut = self.last.wrapping_add(1).bits().zip(phase.bits()).all(|(a, b)| a == b);
        (past_cut != uncut).then_some(past_cut)
    }

    /// Terms that are all high if the next position ends in `phase`, from those for the full code.
    pub fn arrival(&self, b: &mut Gates, phase: &Word, before: &[Net]) -> Vec<Net> {
        match self.upsets(phase) {
            None => before.to_vec(),
            Some(false) => [before, &[b.not(self.at_cut)]].concat(),
            Some(true) => {
                let uncut = b.all(before);
                vec![b.any(&[uncut, self.at_cut])]
            }
        }
    }

    /// Drives `at_cut`.
    pub fn foresee(&self, frame: &mut Frame, gray: &[Net], tick: Net, allowed_lag: AllowedLag) {
        let (top, lut_inputs) = (gray.len() - 1, frame.options.target.lut_inputs());
        let depth = |bits: usize| tree_depth(bits, lut_inputs) as usize;
        let from = (LOW_BITS..top).find(|&from| depth(top - from) <= allowed_lag(from));
        let from = from.expect("one bit needs no flag");
        // The last count before `last` that carries into bit `from`.
        let counts = (0..from).map(|bit| usize::from(self.last.bit(bit)) << bit).sum::<usize>() + 1;
        let word = gray::encode(&self.last.wrapping_sub(counts as u64));

        // The flags are stale just past the cut, which the top bit rules out.
        let mut arrives = vec![tick];
        arrives.extend((1..from).chain([top]).map(|bit| frame.b.is(gray[bit], word.bit(bit))));
        arrives.push(matches(frame, gray, &word, from..top, depth(top - from)));
        for left in (0..counts).rev() {
            let stage =
                if left == 0 { self.at_cut } else { frame.b.wire(&format!("cut_in_{left}")) };
            frame.follow(stage, Meaning::Phase(self.last.wrapping_sub(left as u64)), &arrives);
            arrives = vec![stage];
        }
    }
}

/// High if these `bits` of `gray` are as in `word`, up to `lag` cycles late.
fn matches(frame: &mut Frame, gray: &[Net], word: &Word, bits: Range<usize>, lag: usize) -> Net {
    let (from, end) = (bits.start, bits.end);
    if bits.len() == 1 {
        return frame.b.is(gray[from], word.bit(from));
    }
    let part = frame.options.target.lut_inputs().pow(lag as u32 - 1);
    let part_from =
        |start: usize| matches(frame, gray, word, start..end.min(start + part), lag - 1);
    let parts: Vec<Net> = bits.clone().step_by(part).map(part_from).collect();
    if let [only] = parts[..] {
        return only;
    }
    let (net, data) = (frame.b.wire(&format!("match_{}_{from}", end - 1)), frame.b.all(&parts));
    let word = Word::from_bits(bits.map(|bit| word.bit(bit)));
    frame.register(net, Meaning::Match { from, word, lag }, data, None);
    net
}
