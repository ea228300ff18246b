//! The look-ahead counter: two 4-input functions between flip-flops, up to hundreds of bits.
//!
//! The parity counter is slow because each bit asks whether all the bits below it are 0. But bit b
//! changes only every 2^b counts, 2^b - 1 counts before anything above it flips. So a question about
//! the bits from b up can go through that many registered *flags*, and still be answered in time.
//!
//! The bits above the lowest two are split into *tiers*. A tier's `go` is high when one of its bits
//! or a higher one flips: `en`, the registered `tick` of the two low bits, and flags that say that
//! all between is 0. Within a tier, two flags steer three bits. No flip-flop has an enable pin,
//! which on an FPGA is slower to reach than a second level of logic.

use super::frame::{Frame, Outputs};
use super::{Meaning, parity};
use crate::netlist::Net;

const LUT_INPUTS: usize = 4;
/// The inputs that a bit's LUT has left, beside the bit itself and `go`.
const STEERING_INPUTS: usize = 2;
const LOW_BITS: usize = 2;
/// A tier's size bounds the fan-out of its `go`, and each tier costs about one more cell.
const TIER_BITS: std::ops::RangeInclusive<usize> = 11..=26;

pub(super) fn build(frame: &mut Frame) -> Outputs {
    build_with(frame, |lowest_bit| 2usize.saturating_pow(lowest_bit as u32) - 1)
}

/// `allowed_lag` says how long a flag may take, given the lowest bit that it watches.
pub(super) fn build_with(frame: &mut Frame, allowed_lag: fn(usize) -> usize) -> Outputs {
    let width = frame.options.width;
    if width <= LOW_BITS + 1 {
        return parity::build(frame, false);
    }
    let gray = frame.b.wire_bus("gray", width);
    let mut counter = Lookahead { frame, gray, allowed_lag };
    let tick = counter.low_bits();
    let (mut first, mut guards) = (LOW_BITS, Vec::<Term>::new());
    loop {
        let mut when = vec![counter.frame.en, tick];
        when.extend(guards.iter().map(|guard| guard.net));
        let go = counter.frame.b.all(&when);
        let go = counter.frame.b.name(go, &format!("go_{first}"));
        let (next, mut terms) = counter.tier(first, go);
        if next == width {
            return Outputs { gray: counter.gray, position: None };
        }
        // The last guard grows to cover this tier too, if it has the time.
        terms.splice(..0, guards.pop());
        if terms.len() > LUT_INPUTS || !counter.has_time(&terms) {
            guards.push(terms.remove(0));
        }
        guards.push(counter.flag(&terms, next - 1, 0));
        first = next;
    }
}

/// High while the Gray bits from `from` up to the next term are all 0, but `lag` cycles late.
#[derive(Clone, Copy)]
struct Term {
    net: Net,
    from: usize,
    lag: usize,
}

struct Lookahead<'a, 'b> {
    frame: &'a mut Frame<'b>,
    gray: Vec<Net>,
    allowed_lag: fn(usize) -> usize,
}

impl Lookahead<'_, '_> {
    /// Builds the two low bits, and returns the tick: high while the next count flips a higher bit.
    fn low_bits(&mut self) -> Net {
        let (b, en, bottom) = (&mut self.frame.b, self.frame.en, self.gray[0]);
        let (odd, tick) = (b.wire("odd"), b.wire("tick"));
        let (even, stalled) = (b.not(odd), b.not(en));
        let next_odd = b.xor(odd, en);
        let (arriving, waiting) = (b.all(&[en, even, bottom]), b.all(&[stalled, tick]));
        let next_tick = b.any(&[arriving, waiting]);
        self.frame.register(odd, Meaning::Binary(0), next_odd, None);
        self.frame.register(tick, Meaning::Tick(LOW_BITS), next_tick, None);
        self.flip_when(0, &[en, even]);
        self.flip_when(1, &[en, odd, bottom]);
        tick
    }

    /// Builds the tier that starts at bit `first`. Returns the bit after it, and the terms that say
    /// that none of its bits is the one to flip.
    fn tier(&mut self, first: usize, go: Net) -> (usize, Vec<Term>) {
        let top = self.gray.len() - 1;
        let tier_bits = (top * 2 / 5).clamp(*TIER_BITS.start(), *TIER_BITS.end());
        let (mut bit, mut terms) = (first, Vec::<Term>::new());
        while bit <= top {
            // The top bit flips whatever the bit below it holds.
            let below = (bit < top).then_some(self.gray[bit - 1]);
            let steering: Vec<Net> = terms.iter().map(|term| term.net).chain(below).collect();
            let is_full = bit - first >= tier_bits && top - bit >= tier_bits / 2;
            if steering.len() <= STEERING_INPUTS {
                self.flip_when(bit, &[&[go], &steering[..]].concat());
                terms.push(self.is_clear(bit - 1));
                bit += 1;
            } else if terms.len() < LUT_INPUTS && bit < top && !is_full && self.has_time(&terms) {
                let last_pair = bit + 1 == top;
                let pair = self.flag(&terms, bit - 1, if last_pair { 0 } else { 2 }).net;
                let (lower, upper) = (self.is_clear(bit - 1), self.is_clear(bit));
                self.flip_when(bit, &[go, pair, self.gray[bit - 1]]);
                self.flip_when(bit + 1, &[go, pair, lower.net]);
                terms.extend([lower, upper]);
                bit += 2;
            } else if (terms.len() == LUT_INPUTS || bit == top) && self.has_time_to_go_on(&terms) {
                terms = vec![self.flag(&terms, bit - 1, 0)];
            } else {
                break;
            }
        }
        (bit, terms)
    }

    fn has_time(&self, terms: &[Term]) -> bool {
        lag_after(terms) <= (self.allowed_lag)(terms[0].from)
    }

    /// Whether a flag of these terms would leave time for one more after it.
    fn has_time_to_go_on(&self, terms: &[Term]) -> bool {
        lag_after(terms) < (self.allowed_lag)(terms[0].from)
    }

    fn is_clear(&mut self, bit: usize) -> Term {
        Term { net: self.frame.b.not(self.gray[bit]), from: bit, lag: 0 }
    }

    /// Registers `terms`, which reach up to `end`, and that one of the next `set_bits` bits is 1.
    fn flag(&mut self, terms: &[Term], end: usize, set_bits: usize) -> Term {
        let (b, from, lag) = (&mut self.frame.b, terms[0].from, lag_after(terms));
        let any_set = end..end + set_bits;
        let mut nets: Vec<Net> = terms.iter().map(|term| term.net).collect();
        let net = if any_set.is_empty() {
            b.wire(&format!("clear_{}_{from}", end - 1))
        } else {
            nets.push(b.any(&self.gray[any_set.clone()]));
            b.wire(&format!("pair_{end}"))
        };
        let data = b.all(&nets);
        self.frame.register(net, Meaning::Flag { clear: from..end, any_set, lag }, data, None);
        Term { net, from, lag }
    }

    fn flip_when(&mut self, bit: usize, all_of: &[Net]) {
        let flip = self.frame.b.all(all_of);
        let next = self.frame.b.xor(self.gray[bit], flip);
        self.frame.register(self.gray[bit], Meaning::Gray(bit), next, None);
    }
}

fn lag_after(terms: &[Term]) -> usize {
    terms.iter().map(|term| term.lag).max().unwrap_or(0) + 1
}
