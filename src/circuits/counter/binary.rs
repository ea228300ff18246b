//! The conventional counter: count in binary, then encode.
//!
//! `two-stage` registers the encoder's output. The naive counter, the paper's Figure 5, does not.

use super::Meaning;
use super::frame::{Frame, Outputs};
use crate::circuits::decoder::{DecoderArch, decode};
use crate::circuits::encoder::encode;
use crate::circuits::prefix::{Shape, prefixes};
use crate::netlist::{GateKind, Net};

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
