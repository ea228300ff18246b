//! The look-ahead counter: one 4-input function between any two flip-flops of its upper bits.
//!
//! The low L bits are a parity counter. The bits above flip only when those wrap, once in 2^L
//! counts, which a registered *tick* announces. So their "all lower bits are 0" terms can come from a
//! chain of registered *flags* that takes several cycles to settle. The upper bits are split into
//! *tiers*, each with a clock enable of its own that folds in the flag for everything below it.
//! That keeps each enable's fan-out small, and restarts the chain.
//!
//! The lowest bit that a flag watches is L-1, which last changes 2^(L-1) - 1 counts before a tick.
//! L is the least for which the longest chain settles in that time.

use super::frame::{Frame, Outputs};
use super::{Meaning, parity};
use crate::netlist::Net;

/// One more, and nextpnr puts the enable on a global net, which is slower to reach.
const TIER_BITS: usize = 15;
/// A bit's own value, the bit below and two more terms fill a 4-input LUT.
const SPARE_INPUTS: usize = 2;
const FEWEST_LOW_BITS: usize = 3;

pub(super) fn build(frame: &mut Frame) -> Outputs {
    let width = frame.options.width;
    let settles = |&low_bits: &usize| longest_chain(width, low_bits) < 1 << (low_bits - 1);
    match (FEWEST_LOW_BITS..width).find(settles) {
        Some(low_bits) => build_with(frame, low_bits),
        None => parity::build(frame, false),
    }
}

/// An upper bound on the flags in any chain: those within a tier, and one for each later tier.
fn longest_chain(width: usize, low_bits: usize) -> usize {
    let upper_bits = width - low_bits;
    (upper_bits.min(TIER_BITS).saturating_sub(2)) / SPARE_INPUTS + upper_bits.div_ceil(TIER_BITS)
        - 1
}

/// A term of a flag: high while the Gray bits from `from` up to the next term are all 0.
#[derive(Clone, Copy)]
struct Term {
    net: Net,
    from: usize,
    lag: usize,
}

pub(super) fn build_with(frame: &mut Frame, low_bits: usize) -> Outputs {
    let gray = frame.b.wire_bus("gray", frame.options.width);
    let tick = low_counter(frame, &gray, low_bits);
    let top = gray.len() - 1;
    let flag = |frame: &mut Frame, terms: &[Term], end: usize| {
        let from = terms[0].from;
        let lag = terms.iter().map(|term| term.lag).max().unwrap_or(0) + 1;
        let net = frame.b.wire(&format!("clear_{}_{from}", end - 1));
        let data = frame.b.all(&terms.iter().map(|term| term.net).collect::<Vec<_>>());
        let meaning = Meaning::Clear { bits: from..end, lag, steady_bits: low_bits - 1 };
        frame.register(net, meaning, data, None);
        Term { net, from, lag }
    };

    let mut below_tier: Option<Term> = None;
    for first in (low_bits..=top).step_by(TIER_BITS) {
        let last = top.min(first + TIER_BITS - 1);
        let mut when = vec![frame.en, tick];
        when.extend(below_tier.map(|term| term.net));
        let enable = frame.b.all(&when);
        let enable = frame.b.name(enable, &format!("en_{last}_{first}"));

        let mut terms: Vec<Term> = Vec::new();
        for bit in first..=last {
            // The top bit flips whatever the bit below holds, which frees an input.
            if terms.len() > SPARE_INPUTS && bit != top {
                terms = vec![flag(frame, &terms, bit - 1)];
            }
            let mut when: Vec<Net> = terms.iter().map(|term| term.net).collect();
            when.extend((bit != top).then_some(gray[bit - 1]));
            let flip = frame.b.all(&when);
            let next = frame.b.xor(gray[bit], flip);
            frame.register(gray[bit], Meaning::Gray(bit), next, Some(enable));
            terms.push(Term { net: frame.b.not(gray[bit - 1]), from: bit - 1, lag: 0 });
        }
        if last != top {
            let terms: Vec<Term> = below_tier.into_iter().chain(terms).collect();
            below_tier = Some(flag(frame, &terms, last));
        }
    }
    Outputs { gray, position: None }
}

/// Builds the low bits, and returns the tick: high while the next count wraps them.
fn low_counter(frame: &mut Frame, gray: &[Net], low_bits: usize) -> Net {
    let (odd, tick) = (frame.b.wire("odd"), frame.b.wire("tick"));
    let enable = Some(frame.en);
    for (bit, flip) in parity::flips(&mut frame.b, gray, odd, low_bits).into_iter().enumerate() {
        let next = frame.b.xor(gray[bit], flip);
        frame.register(gray[bit], Meaning::Gray(bit), next, enable);
    }
    let even = frame.b.not(odd);
    frame.register(odd, Meaning::Binary(0), even, enable);

    let mut before_tick = vec![even, gray[0]];
    before_tick.extend(gray[1..low_bits - 1].iter().map(|&bit| frame.b.not(bit)));
    let before_tick = frame.b.all(&before_tick);
    frame.register(tick, Meaning::Tick(low_bits), before_tick, enable);
    tick
}
