//! Circuits that only the lesson needs.

use crate::error::Result;
use crate::netlist::{Builder, FlipFlop, GateKind, Netlist};

/// One gate, to show its symbol.
pub(super) fn lone_gate(kind: GateKind) -> Result<Netlist> {
    let mut b = Builder::new(kind.name());
    let names: &[&str] = if kind == GateKind::Not { &["A"] } else { &["A", "B"] };
    let inputs: Vec<_> = names.iter().map(|name| b.input(name)).collect();
    let output = b.gate(kind, &inputs);
    b.output("F", output);
    b.finish()
}

/// The mistake that the count synchroniser avoids: a count that crosses clocks in binary.
pub(super) fn binary_synchroniser(width: usize) -> Result<Netlist> {
    let mut b = Builder::new("binary_sync");
    let (src_clk, mut carry) = (b.input("src_clk"), b.input("src_inc"));
    let dst_clk = b.input("dst_clk");
    let [count, first, second] =
        ["src_bin", "src_bin_sync1", "src_bin_sync2"].map(|name| b.wire_bus(name, width));
    for bit in 0..width {
        let next = b.xor(count[bit], carry);
        carry = b.and(count[bit], carry);
        b.drive(count[bit], FlipFlop::new(src_clk, next));
        b.drive(first[bit], FlipFlop::new(dst_clk, count[bit]));
        b.drive(second[bit], FlipFlop::new(dst_clk, first[bit]));
    }
    b.output_bus("src_count", &count);
    b.output_bus("dst_count", &second);
    b.finish()
}
