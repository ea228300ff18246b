//! The look-ahead counter: one or two LUTs between flip-flops, at any width.
//!
//! The parity counter is slow because each bit asks whether all the bits below it are 0. But bit b
//! changes only every 2^b counts, 2^b - 1 counts before anything above it flips. So a question about
//! the bits from b up can go through that many registered *flags*, and still be answered in time.
//!
//! The bits above the lowest two are split into *tiers*. A tier's `go` is high when one of its bits
//! or a higher one is next to flip: the two low bits are at their `tick`, and flags, its *guards*,
//! say that all between is 0. Within a tier, flags steer the flip to its bit.
//!
//! `go` is a register, worked out one count ahead, and `en` drives the enable pins. That leaves one
//! LUT between flip-flops. On iCE40 an enable pin is slower to reach than a second LUT, so the form
//! for it has none, and its `go` is a gate that takes `en` in. On Gowin a LUT is slow and a long
//! wire had better end at an enable pin, so `go` joins `en` there.

use std::ops::Range;

use super::cut::Cut;
use super::frame::{Frame, Outputs};
use super::{Meaning, parity};
use crate::circuits::Target;
use crate::netlist::{GateKind, Net};
use crate::word::Word;

pub(super) const LOW_BITS: usize = 2;

/// How many cycles a flag may take, given the lowest bit that it watches.
pub(super) type AllowedLag = fn(usize) -> usize;

pub(super) fn build(frame: &mut Frame) -> Outputs {
    build_with(frame, |lowest_bit| 2usize.saturating_pow(lowest_bit as u32) - 1)
}

pub(super) fn build_with(frame: &mut Frame, allowed_lag: AllowedLag) -> Outputs {
    let (gray, moving) = frame.moving_bits();
    if moving.len() <= LOW_BITS + 1 {
        return Outputs { gray, ..parity::build_on(frame, moving, false) };
    }
    let cut = Cut::new(frame, moving.len());
    let position = vec![None; if frame.needs_position() { moving.len() } else { 0 }];
    let mut counter = Lookahead { frame, gray: moving, position, cut, allowed_lag };
    let (odd, tick) = counter.low_bits();
    counter.tiers(odd, tick);
    if let Some(cut) = &counter.cut {
        cut.foresee(counter.frame, &counter.gray, tick, allowed_lag);
    }
    Outputs { gray, position: counter.position(odd) }
}

/// A tier's size bounds the fan-out of its `go`, and each tier costs one or two more cells.
fn tier_bits(target: Target, top: usize) -> usize {
    match target {
        Target::Xilinx | Target::Intel => 64,
        Target::Gowin => 12,
        _ => (top * 2 / 5).clamp(11, 26),
    }
}

/// High while the Gray `bits` are all 0, but `lag` cycles late.
#[derive(Clone)]
struct Term {
    net: Net,
    bits: Range<usize>,
    lag: usize,
}

struct Lookahead<'a, 'b> {
    frame: &'a mut Frame<'b>,
    gray: Vec<Net>,
    /// The bits of the position that have a flip-flop. It is empty if none is wanted.
    position: Vec<Option<Net>>,
    cut: Option<Cut>,
    allowed_lag: AllowedLag,
}

impl Lookahead<'_, '_> {
    /// Builds the two low bits. Returns the parity, and the tick: high while the next count flips a
    /// higher bit.
    fn low_bits(&mut self) -> (Net, Net) {
        let (step, bottom) = (self.frame.step(), self.gray[0]);
        let odd = self.frame.b.wire("odd");
        let even = self.frame.b.not(odd);
        self.frame.toggle(odd, Meaning::Binary(0), step);
        let tick = self.phase("tick", Word::ones(LOW_BITS), &[even, bottom]);
        self.flip_when(0, &[step, even]);
        self.flip_when(1, &[step, odd, bottom]);
        (odd, tick)
    }

    fn tiers(&mut self, odd: Net, tick: Net) {
        let (mut first, mut guards, mut soon) = (LOW_BITS, Vec::<Term>::new(), None);
        while first < self.gray.len() {
            let name = format!("go_{first}");
            let go = if self.frame.options.has_enable_pins() && first > LOW_BITS {
                // Bit 1 flips too late for a flag to watch it, so `soon` does.
                guards.retain(|guard| guard.bits.start >= LOW_BITS);
                let (before_soon, phase) = ([odd, self.gray[0], self.gray[1]], Word::ones(first));
                let soon = *soon.get_or_insert_with(|| {
                    self.phase("soon", Word::from_u64(LOW_BITS + 1, 0b110), &before_soon)
                });
                let is_upset = self.cut.as_ref().is_some_and(|cut| cut.upsets(&phase).is_some());
                self.shorten(&mut guards, 1 + usize::from(is_upset), 1);
                self.phase(&name, phase, &[vec![soon], nets(&guards)].concat())
            } else {
                self.shorten(&mut guards, 2, 0);
                let when = [vec![self.frame.step(), tick], nets(&guards)].concat();
                let go = self.frame.b.all(&when);
                self.frame.b.name(go, &name)
            };
            guards.extend(self.tier(first, go));
            first = guards[guards.len() - 1].bits.end + 1;
        }
    }

    /// Builds the tier that starts at bit `first`. Returns the terms that say that none of its bits
    /// is the one to flip.
    fn tier(&mut self, first: usize, go: Net) -> Vec<Term> {
        let (top, target) = (self.gray.len() - 1, self.frame.options.target);
        let (lut_inputs, tier_bits) = (target.lut_inputs(), tier_bits(target, top));
        let enable = (target == Target::Gowin).then(|| {
            let enable = self.frame.b.all(&[self.frame.en, go]);
            self.frame.b.name(enable, &format!("enable_{first}"))
        });
        // Where a LUT has room for just one Gray bit beside a flag, a second flag steers two bits.
        let has_pairs = lut_inputs == 4 && enable.is_none();
        let (mut bit, mut terms) = (first, Vec::<Term>::new());
        while bit <= top {
            // The top bit flips whatever the bit below it holds.
            let below = (bit < top).then_some(self.gray[bit - 1]);
            let when: Vec<Net> = [go].into_iter().chain(nets(&terms)).chain(below).collect();
            let is_full = bit - first >= tier_bits && top - bit >= tier_bits / 2;
            let is_plain_pair = bit < top && !self.heeds_cut(bit) && !self.heeds_cut(bit + 1);
            let can_pair = has_pairs && is_plain_pair && terms.len() + 2 <= lut_inputs && !is_full;
            let can_fold = terms.len() == lut_inputs || bit == top || !has_pairs && !is_full;
            let enable = enable.filter(|_| !self.heeds_cut(bit));
            let inputs = 1 + when.len() + usize::from(self.heeds_cut(bit));
            if inputs - usize::from(enable.is_some()) <= lut_inputs {
                match enable {
                    Some(enable) => self.flip_if_enabled(bit, &when[1..], enable),
                    None => self.flip_when(bit, &when),
                }
                if bit == first || matches!(terms[..], [Term { lag: 1.., .. }]) {
                    self.carry_when(bit, &when[..=terms.len()]);
                }
                terms.push(self.is_clear(bit - 1));
                bit += 1;
            } else if can_pair && self.has_time(&terms, 0) {
                let pair = self.flag(&terms, if bit + 1 == top { 0 } else { 2 }).net;
                let (lower, upper) = (self.is_clear(bit - 1), self.is_clear(bit));
                self.flip_when(bit, &[go, pair, self.gray[bit - 1]]);
                self.flip_when(bit + 1, &[go, pair, lower.net]);
                terms.extend([lower, upper]);
                bit += 2;
            } else if can_fold && terms.len() > 1 && self.has_time(&terms, 1) {
                terms = vec![self.flag(&terms, 0)];
            } else {
                break;
            }
        }
        terms
    }

    /// Replaces runs of guards with flags, until they fit a LUT beside `other_inputs` or no run has
    /// the time. They are read `early` counts before the flip.
    fn shorten(&mut self, guards: &mut Vec<Term>, other_inputs: usize, early: usize) {
        let lut_inputs = self.frame.options.target.lut_inputs();
        while guards.len() + other_inputs > lut_inputs {
            let count = guards.len();
            let ending_at =
                |end: usize| (end.saturating_sub(lut_inputs)..end - 1).map(move |at| at..end);
            let mut runs = (2..=count).rev().flat_map(ending_at);
            let Some(run) = runs.find(|run| self.has_time(&guards[run.clone()], early)) else {
                return;
            };
            let flag = self.flag(&guards[run.clone()], 0);
            guards.splice(run, [flag]);
        }
    }

    /// Whether a flag of these terms would settle with cycles to `spare`. Only the first delays it:
    /// each other one changes while the bit below it is 1, and must be done before that clears.
    fn has_time(&self, terms: &[Term], spare: usize) -> bool {
        let is_hidden = |term: &Term| term.lag <= (self.allowed_lag)(term.bits.start - 1);
        terms[0].lag + 1 + spare <= (self.allowed_lag)(terms[0].bits.start)
            && terms[1..].iter().all(is_hidden)
    }

    fn heeds_cut(&self, bit: usize) -> bool {
        self.cut.as_ref().is_some_and(|cut| cut.changes(bit))
    }

    fn is_clear(&mut self, bit: usize) -> Term {
        Term { net: self.frame.b.not(self.gray[bit]), bits: bit..bit + 1, lag: 0 }
    }

    /// Registers `terms`, and that one of the next `set_bits` bits is 1.
    fn flag(&mut self, terms: &[Term], set_bits: usize) -> Term {
        let (b, lag) = (&mut self.frame.b, terms[0].lag + 1);
        let (from, end) = (terms[0].bits.start, terms[terms.len() - 1].bits.end);
        let (any_set, mut nets) = (end..end + set_bits, nets(terms));
        let net = if any_set.is_empty() {
            b.wire(&format!("clear_{}_{from}", end - 1))
        } else {
            nets.push(b.any(&self.gray[any_set.clone()]));
            b.wire(&format!("pair_{end}"))
        };
        let data = b.all(&nets);
        self.frame.register(net, Meaning::Flag { clear: from..end, any_set, lag }, data, None);
        Term { net, bits: from..end, lag }
    }

    /// A register that is high while the position ends in `phase`, as it does a count after all of
    /// `before` are high.
    fn phase(&mut self, name: &str, phase: Word, before: &[Net]) -> Net {
        let arrives = match &self.cut {
            Some(cut) => cut.arrival(&mut self.frame.b, &phase, before),
            None => before.to_vec(),
        };
        let net = self.frame.b.wire(name);
        self.frame.follow(net, Meaning::Phase(phase), &arrives);
        net
    }

    fn flip_when(&mut self, bit: usize, all_of: &[Net]) {
        let flip = match &self.cut {
            Some(cut) => cut.flip(self.frame, bit, all_of),
            None => self.frame.b.all(all_of),
        };
        let meaning = self.frame.gray_meaning(&self.gray, bit);
        self.frame.toggle(self.gray[bit], meaning, flip);
    }

    fn flip_if_enabled(&mut self, bit: usize, all_of: &[Net], enable: Net) {
        let (q, flip) = (self.gray[bit], self.frame.b.all(all_of));
        let next = self.frame.b.xor(q, flip);
        self.frame.register(q, self.frame.gray_meaning(&self.gray, bit), next, Some(enable));
    }

    /// Gives a bit of the position a flip-flop, if the position is wanted.
    fn carry_when(&mut self, bit: usize, all_of: &[Net]) {
        if bit + 1 < self.position.len() {
            let (net, carry) = (self.frame.b.wire(&format!("bin_{bit}")), self.frame.b.all(all_of));
            self.frame.toggle(net, Meaning::Binary(bit), carry);
            self.position[bit] = Some(net);
        }
    }

    /// Each bit without a flip-flop is one XOR of the nearest below it and the Gray bits between.
    fn position(&mut self, odd: Net) -> Option<Vec<Net>> {
        *self.position.last_mut()? = self.gray.last().copied();
        self.position[0] = Some(odd);
        let mut terms = Vec::new();
        let bit = |(stored, &gray): (&Option<Net>, &Net)| {
            if let Some(stored) = *stored {
                terms = vec![stored];
            }
            let bit = self.frame.b.combine(GateKind::Xor, &terms);
            terms.push(gray);
            bit
        };
        let position = self.position.iter().zip(&self.gray).map(bit).collect();
        Some(self.frame.b.name_bus(position, "bin"))
    }
}

fn nets(terms: &[Term]) -> Vec<Net> {
    terms.iter().map(|term| term.net).collect()
}
