//! Circuits that no built-in resembles, for the tests of pictures, explanations and timing.

#![allow(dead_code, reason = "each test binary uses its own part")]

use graysmith::netlist::GateKind::{self, And, Buf, Mux, Nand, Nor, Not, Or, Xnor, Xor};
use graysmith::netlist::{Builder, Control, Edge, FlipFlop, Net, Netlist, Timing};

const KINDS: [GateKind; 9] = [And, Or, Xor, Nand, Nor, Xnor, Not, Buf, Mux];

/// Text that some format would act on.
pub const HOSTILE_NAMES: [&str; 6] = [
    "</text><script>alert(1)</script>",
    "a\"]; b [label=\"\\N&amp;",
    "{x|<y> z}\\",
    "$\\input{x}%_^~#&",
    "*bell\u{7}\u{1b}[2J\nline",
    "größe 信号",
];

/// Every kind of gate, with up to five inputs, and flip-flops of every kind on two clocks.
/// The inputs are `a` and, if there are flip-flops, `clear`. The output is `y`.
pub fn random(seed: u64, gates: usize, flip_flops: usize) -> Netlist {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut b = Builder::new("sample");
    let mut nets = b.input_bus("a", 4);
    let state = b.wire_bus("q", flip_flops);
    nets.extend(&state);
    nets.push(b.constant(rng.bool()));
    let pick = |rng: &mut fastrand::Rng, nets: &[Net]| nets[rng.usize(..nets.len())];
    for _ in 0..gates {
        let kind = KINDS[rng.usize(..KINDS.len())];
        let count = match kind {
            Not | Buf => 1,
            Mux => 3,
            _ => [1, 2, 2, 2, 2, 3, 3, 5][rng.usize(..8)],
        };
        let inputs: Vec<Net> = (0..count).map(|_| pick(&mut rng, &nets)).collect();
        nets.push(b.gate(kind, &inputs));
    }
    if flip_flops > 0 {
        let clocks: Vec<Net> =
            ["clk", "clk2"].iter().take(flip_flops).map(|it| b.input(it)).collect();
        let clear = b.input("clear");
        for (at, &q) in state.iter().enumerate() {
            let mut cell = FlipFlop::new(clocks[at % 2], pick(&mut rng, &nets));
            let control = Control { net: pick(&mut rng, &nets), level: rng.bool() };
            cell = match rng.u8(..6) {
                0 => cell.on(Edge::Falling),
                1 => cell.with_enable(control),
                2 => cell.with_reset(Timing::Sync, control, rng.bool()),
                3 => cell.with_reset(Timing::Async, clear, rng.bool()).with_enable(control),
                _ => cell,
            };
            b.drive(q, cell.with_power_up(rng.bool()));
        }
    }
    let outputs: Vec<Net> = (0..6).map(|_| pick(&mut rng, &nets[nets.len() / 3..])).collect();
    b.output_bus("y", &outputs);
    b.finish().unwrap()
}

/// A small sequential circuit in which everything has one of the [`HOSTILE_NAMES`].
pub fn hostile() -> Netlist {
    let [circuit, first, second, gate, register, output] = HOSTILE_NAMES;
    let mut b = Builder::new(circuit);
    let (clk, a, c, d) = (b.input("clk"), b.input(first), b.input(second), b.input(circuit));
    let q = b.wire(second);
    let chosen = b.mux(a, c, q);
    let chosen = b.name(chosen, gate);
    let next = b.xor(chosen, d);
    b.drive(q, FlipFlop::new(clk, next));
    b.output(register, chosen);
    b.output(gate, next);
    b.output(output, q);
    b.finish().unwrap()
}
