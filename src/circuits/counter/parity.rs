//! The direct Gray counter.
//!
//! Counting up from a word with an even number of ones flips bit 0. From an odd one it flips the
//! bit above the lowest 1, or the top bit if there is no bit above. Counting down swaps the cases.

use super::Meaning;
use super::frame::{Frame, Outputs};
use crate::circuits::Target;
use crate::circuits::decoder::decode_fast;
use crate::circuits::gates::Gates;
use crate::circuits::prefix::{Shape, prefixes};
use crate::netlist::{Attribute, GateKind, Net};

/// Past here `en` gates the flips on iCE40, whose enable pins are slower to reach than its logic.
const WIDEST_WITH_ENABLE_PINS: usize = 4;

/// With `minimal`, the parity is worked out in every cycle and not stored.
pub(super) fn build(frame: &mut Frame, minimal: bool) -> Outputs {
    let gray = frame.b.wire_bus("gray", frame.options.width);
    build_on(frame, gray, minimal)
}

/// `gray` has the bits that move.
pub(super) fn build_on(frame: &mut Frame, gray: Vec<Net>, minimal: bool) -> Outputs {
    let odd = match minimal {
        true => frame.b.tree(GateKind::Xor, &gray),
        false => frame.b.wire("odd"),
    };
    frame.b.name(odd, "odd");

    let (lower, top) = (&gray[..gray.len() - 1], gray[gray.len() - 1]);
    let at_cut = frame.at_cut(top, |b, at| b.equals(lower, |bit| at.bit(bit) != at.bit(bit + 1)));
    let down = frame.b.not(frame.up);
    let may_be_ice40 = matches!(frame.options.target, Target::Generic | Target::Ice40);
    let en_in_logic = may_be_ice40 && frame.load.is_none() && gray.len() > WIDEST_WITH_ENABLE_PINS;
    let b = &mut frame.b;
    let step = if en_in_logic { frame.en } else { b.constant(true) };
    let above = b.xor(odd, down);
    let above = b.name(above, "above");
    let bottom = if lower.is_empty() { b.constant(true) } else { b.not(above) };
    let flip_bottom = b.all(&[step, bottom]);
    let seek =
        seek(b, &gray, &[step, above][usize::from(!en_in_logic)..], frame.options.target, "");
    let flips = flips(b, &gray, flip_bottom, &seek);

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
        frame.register(gray[bit], frame.gray_meaning(&gray, bit), next, enable);
    }
    if !minimal {
        frame.register(odd, Meaning::Binary(0), next_odd, enable);
    }
    let position = (frame.needs_position() && !minimal).then(|| {
        let carries: Vec<Net> = seek.iter().map(|&it| frame.b.any(&[it, cross_cut])).collect();
        [&[odd], &position_between(frame, &carries, enable)[..], &[top]].concat()[..gray.len()]
            .to_vec()
    });
    Outputs { gray, position }
}

/// Registers for the position's bits between the lowest and the top one. Bit i flips with
/// `carries[i - 1]`: when Gray bit i or a higher one does.
fn position_between(frame: &mut Frame, carries: &[Net], enable: Option<Net>) -> Vec<Net> {
    let load = frame.load.clone().map(|(load, value)| {
        (load, decode_fast(&mut frame.b, &value, frame.options.target, "load_position"))
    });
    let register = |bit: usize| {
        let q = frame.b.wire(&format!("position_{bit}"));
        let counted = frame.b.xor(q, carries[bit - 1]);
        let next =
            load.as_ref().map_or(counted, |(load, value)| frame.b.mux(*load, counted, value[bit]));
        frame.register(q, Meaning::Binary(bit), next, enable);
        q
    };
    (1..carries.len()).map(register).collect()
}

/// Net i is high if the flip is above bit i of `gray`. It is above bit 0 while all of `above` are
/// high. The names of new nets start with `prefix`.
pub(in crate::circuits) fn seek(
    b: &mut Gates,
    gray: &[Net],
    above: &[Net],
    target: Target,
    prefix: &str,
) -> Vec<Net> {
    let width = gray.len();
    let mut terms = above.to_vec();
    terms.extend(gray[..width.saturating_sub(2)].iter().map(|&bit| b.not(bit)));
    let shape = Shape::for_carries(width);
    let network = prefixes(b, GateKind::And, &terms, shape);
    let seek = b.name_bus(network.outputs[above.len() - 1..].to_vec(), &format!("{prefix}seek"));
    for (span, node) in network.shared {
        if let Some(lowest) = span.start.checked_sub(above.len()) {
            b.name(node, &format!("{prefix}clear_{}_{lowest}", lowest + span.len() - 1));
        }
        // Left free, synthesis trades the tree for a smaller and much slower chain.
        if (matches!(shape, Shape::Radix(_)) || span.start > 0) && !target.has_wide_luts() {
            b.set_attribute(node, Attribute::Keep);
        }
    }
    seek
}

/// For each bit of `gray`, a net that is high if it is the one to flip.
pub(in crate::circuits) fn flips(
    b: &mut Gates,
    gray: &[Net],
    flip_bottom: Net,
    seek: &[Net],
) -> Vec<Net> {
    let flip = |bit: usize| match bit {
        0 => flip_bottom,
        _ if bit + 1 == gray.len() => seek[bit - 1],
        _ => b.all(&[seek[bit - 1], gray[bit - 1]]),
    };
    (0..gray.len()).map(flip).collect()
}
