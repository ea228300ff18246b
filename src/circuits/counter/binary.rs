//! The conventional counter: count in binary, then encode.
//!
//! `two-stage` registers the encoder's output. The naive counter, the paper's Figure 5, does not.

use super::Meaning;
use super::frame::{Frame, Outputs};
use crate::circuits::decoder::{DecoderArch, decode};
use crate::circuits::encoder::encode;
use crate::circuits::prefix::{Shape, prefixes};
use crate::netlist::{Attribute, GateKind, Net};
use crate::word::Word;

pub(super) fn build(frame: &mut Frame) -> Outputs {
    let width = frame.options.width;
    let count = frame.b.wire_bus("count", width);
    let (lower, top) = (&count[..width - 1], count[width - 1]);
    // The two positions at the cut are each other's inverse.
    let up = frame.up;
    let down = frame.b.not(up);
    let facing: Vec<Net> = lower.iter().map(|&bit| frame.b.xor(bit, down)).collect();
    let facing = frame.b.name_bus(facing, "passes_carry");
    let at_cut = frame.at_cut(top, |b, at| b.equals(&facing, |bit| at.bit(bit)));

    let b = &mut frame.b;
    let mut terms = vec![b.constant(true)];
    terms.extend(facing);
    let carries = prefixes(b, GateKind::And, &terms, Shape::for_carries(width)).outputs;
    let carries = b.name_bus(carries, "carry");
    let mut next = Vec::new();
    for (&bit, carry) in count.iter().zip(carries) {
        let flip = b.any(&[carry, at_cut]);
        next.push(b.xor(bit, flip));
    }
    if let Some((load, value)) = &frame.load {
        let loaded = decode(b, value, DecoderArch::BrentKung, "load_position");
        next = b.mux_bus(*load, &next, &loaded);
    }
    let next = b.name_bus(next, "count_next");

    let enable = Some(frame.changing());
    for bit in 0..width {
        frame.register(count[bit], Meaning::Binary(bit), next[bit], enable);
    }
    let gray = if frame.options.naive {
        let gray = encode(&mut frame.b, &count);
        frame.b.name_bus(gray, "gray")
    } else {
        let gray = frame.b.wire_bus("gray", width);
        for (bit, word) in encode(&mut frame.b, &next).into_iter().enumerate() {
            frame.register(gray[bit], Meaning::Gray(bit), word, enable);
        }
        gray
    };
    Outputs { gray, position: Some(count) }
}

/// A register that counts the index through a modulus, beside a direct counter.
pub(super) fn index(frame: &mut Frame) -> Vec<Net> {
    let (period, bits, up) = (frame.options.period(), frame.options.index_bits(), frame.up);
    let (b, last) = (&mut frame.b, Word::wrapping(bits, &period - 1u8));
    let (mut index, down) = (b.wire_bus("bin", bits), b.not(up));
    // Counting up, the last index is the first to have all of its ones.
    let ones: Vec<Net> = (0..bits).filter(|&bit| last.bit(bit)).map(|bit| index[bit]).collect();
    let (at_last, at_first) = (b.tree(GateKind::And, &ones), b.equals(&index, |_| false));
    let wraps = b.mux(up, at_first, at_last);
    let wraps = b.name(wraps, "bin_wraps");

    let terms: Vec<Net> = index[..bits - 1].iter().map(|&bit| b.xor(bit, down)).collect();
    let network = prefixes(b, GateKind::And, &terms, Shape::Radix(4));
    let carries = [vec![b.constant(true)], network.outputs].concat();
    let carries = b.name_bus(carries, "bin_carry");
    for (span, node) in network.shared {
        b.name(node, &format!("bin_passes_{}_{}", span.end - 1, span.start));
        // Left free, synthesis trades the tree for a smaller and much slower chain.
        if !frame.options.target.has_wide_luts() {
            b.set_attribute(node, Attribute::Keep);
        }
    }
    for (bit, carry) in carries.into_iter().enumerate() {
        // A wrap either way flips just the ones of the last index.
        let b = &mut frame.b;
        let ways = [carry, b.is(wraps, last.bit(bit))];
        let flip = if last.bit(bit) { b.any(&ways) } else { b.all(&ways) };
        let next = b.xor(index[bit], flip);
        let meaning = Meaning::Index(Word::wrapping(bit + 1, period.clone()));
        frame.register(index[bit], meaning, next, Some(frame.en));
    }
    index.resize(frame.options.width, frame.b.constant(false));
    index
}
