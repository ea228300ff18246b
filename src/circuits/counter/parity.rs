//! The direct Gray counter.
//!
//! Counting up from a word with an even number of ones flips bit 0. From an odd one it flips the
//! bit above the lowest 1, or the top bit if there is no bit above. Counting down swaps the cases.

use super::Meaning;
use super::frame::{Frame, Outputs};
use crate::circuits::gates::Gates;
use crate::circuits::prefix::{Shape, prefixes};
use crate::netlist::{GateKind, Net};

/// Up to here the search for the lowest 1 is the textbook's chain, and past it a tree.
const WIDEST_CHAIN: usize = 8;

/// With `minimal`, the parity is worked out in every cycle and not stored.
pub(super) fn build(frame: &mut Frame, minimal: bool) -> Outputs {
    let gray = frame.b.wire_bus("gray", frame.options.width);
    let odd = match minimal {
        true => frame.b.tree(GateKind::Xor, &gray),
        false => frame.b.wire("odd"),
    };
    frame.b.name(odd, "odd");

    let (lower, top) = (&gray[..gray.len() - 1], gray[gray.len() - 1]);
    let at_cut = frame.at_cut(top, |b, at| b.equals(lower, |bit| at.bit(bit) != at.bit(bit + 1)));
    let down = frame.b.not(frame.up);
    let b = &mut frame.b;
    let flip_above = b.xor(odd, down);
    let flip_above = b.name(flip_above, "flip_above");
    let flips = flips(b, &gray, flip_above, gray.len());

    let uncut = b.not(at_cut);
    let mut next = Vec::new();
    for (&bit, flip) in gray.iter().zip(flips) {
        let flip = if bit == top { b.any(&[flip, at_cut]) } else { b.all(&[flip, uncut]) };
        next.push(b.xor(bit, flip));
    }
    let mut next_odd = b.not(odd);
    if let Some((load, value)) = &frame.load {
        let loaded = b.mux_bus(*load, &next, value);
        next = b.name_bus(loaded, "gray_next");
        let value_is_odd = b.tree(GateKind::Xor, value);
        let loaded = b.mux(*load, next_odd, value_is_odd);
        next_odd = b.name(loaded, "odd_next");
    }

    let enable = Some(frame.changing());
    for (bit, next) in next.into_iter().enumerate() {
        frame.register(gray[bit], Meaning::Gray(bit), next, enable);
    }
    if !minimal {
        frame.register(odd, Meaning::Binary(0), next_odd, enable);
    }
    Outputs { gray, position: None }
}

/// For each of the low `count` bits of `gray`, a net that is high if it is the one to flip.
pub(super) fn flips(b: &mut Gates, gray: &[Net], flip_above: Net, count: usize) -> Vec<Net> {
    let top = gray.len() - 1;
    let mut terms = vec![flip_above];
    terms.extend(gray[..count.saturating_sub(2)].iter().map(|&bit| b.not(bit)));
    let shape = if count <= WIDEST_CHAIN { Shape::Ripple } else { Shape::Radix4 };
    let network = prefixes(b, GateKind::And, &terms, shape);
    // seek[i]: the flip is above bit 0, and no bit below i is set.
    let seek = b.name_bus(network.outputs, "seek");
    for (span, node) in network.shared.into_iter().filter(|(span, _)| span.start > 0) {
        b.name(node, &format!("clear_{}_{}", span.end - 2, span.start - 1));
    }
    let flip = |bit: usize| match bit {
        0 if top == 0 => b.constant(true),
        0 => b.not(flip_above),
        _ if bit == top => seek[bit - 1],
        _ => b.all(&[seek[bit - 1], gray[bit - 1]]),
    };
    (0..count).map(flip).collect()
}
