//! The direct Gray counter.
//!
//! Counting up from a word with an even number of ones flips bit 0. From an odd one it flips the
//! bit above the lowest 1, or the top bit if there is no bit above. Counting down swaps the cases.

use super::Meaning;
use super::frame::{Frame, Outputs};
use crate::circuits::gates::Gates;
use crate::circuits::prefix::{Shape, prefixes};
use crate::netlist::{Attribute, GateKind, Net};

/// Past here `en` gates the flips, since an FPGA's enable pins are slower to reach than its logic.
const WIDEST_WITH_ENABLE_PINS: usize = 4;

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
    let en_in_logic = frame.load.is_none() && gray.len() > WIDEST_WITH_ENABLE_PINS;
    let b = &mut frame.b;
    let step = if en_in_logic { frame.en } else { b.constant(true) };
    let above = b.xor(odd, down);
    let above = b.name(above, "above");
    let bottom = if lower.is_empty() { b.constant(true) } else { b.not(above) };
    let flip_bottom = b.all(&[step, bottom]);
    let flips = flips(b, &gray, flip_bottom, &[step, above][usize::from(!en_in_logic)..], "");

    let (uncut, cross_cut) = (b.not(at_cut), b.all(&[step, at_cut]));
    let mut next = Vec::new();
    for (&bit, flip) in gray.iter().zip(flips) {
        let flip = if bit == top { b.any(&[flip, cross_cut]) } else { b.all(&[flip, uncut]) };
        next.push(b.xor(bit, flip));
    }
    let mut next_odd = b.xor(odd, step);
    if let Some((load, value)) = &frame.load {
        let loaded = b.mux_bus(*load, &next, value);
        next = b.name_bus(loaded, "gray_next");
        let value_is_odd = b.tree(GateKind::Xor, value);
        let loaded = b.mux(*load, next_odd, value_is_odd);
        next_odd = b.name(loaded, "odd_next");
    }

    let enable = (!en_in_logic).then(|| frame.changing());
    for (bit, next) in next.into_iter().enumerate() {
        frame.register(gray[bit], Meaning::Gray(bit), next, enable);
    }
    if !minimal {
        frame.register(odd, Meaning::Binary(0), next_odd, enable);
    }
    Outputs { gray, position: None }
}

/// For each bit of `gray`, a net that is high if it is the one to flip. The flip is above bit 0
/// while all of `above` are high. The names of new nets start with `prefix`.
pub(in crate::circuits) fn flips(
    b: &mut Gates,
    gray: &[Net],
    flip_bottom: Net,
    above: &[Net],
    prefix: &str,
) -> Vec<Net> {
    let (width, top) = (gray.len(), gray.len() - 1);
    let mut terms = above.to_vec();
    terms.extend(gray[..width.saturating_sub(2)].iter().map(|&bit| b.not(bit)));
    let shape = Shape::for_carries(width);
    let network = prefixes(b, GateKind::And, &terms, shape);
    // seek[i]: the flip is above bit 0, and no bit below i is set.
    let seek = b.name_bus(network.outputs[above.len() - 1..].to_vec(), &format!("{prefix}seek"));
    for (span, node) in network.shared {
        if let Some(lowest) = span.start.checked_sub(above.len()) {
            b.name(node, &format!("{prefix}clear_{}_{lowest}", lowest + span.len() - 1));
        }
        // Left free, synthesis trades the tree for a smaller and much slower chain.
        if shape == Shape::Radix4 || span.start > 0 {
            b.set_attribute(node, Attribute::Keep);
        }
    }
    let flip = |bit: usize| match bit {
        0 => flip_bottom,
        _ if bit == top => seek[bit - 1],
        _ => b.all(&[seek[bit - 1], gray[bit - 1]]),
    };
    (0..width).map(flip).collect()
}
