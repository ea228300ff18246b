//! Emitted flip-flops with several asynchronous resets, or with ones that come from gates.

mod common;

use common::Scratch;
use graysmith::import::to_json;
use graysmith::netlist::GateKind::{And, Mux, Nand, Nor, Not, Or, Xor};
use graysmith::netlist::{Builder, Control, Edge, FlipFlop, Net, Netlist, Timing};

fn with_circuit(netlist: &Netlist) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.json", to_json(netlist));
    scratch
}

/// A flip-flop from `d` to `q`, whose resets `controls` makes from the inputs `a` and `b`.
fn flip_flop(controls: impl Fn(&mut Builder, Net, Net) -> Vec<(Control, bool)>) -> Netlist {
    let mut builder = Builder::new("stored");
    let [clk, a, b, d] = ["clk", "a", "b", "d"].map(|name| builder.input(name));
    let add = |cell: FlipFlop, (control, value)| cell.with_reset(Timing::Async, control, value);
    let resets = controls(&mut builder, a, b).into_iter();
    let q = builder.add(resets.fold(FlipFlop::new(clk, d).with_power_up(false), add));
    builder.name(q, "state");
    builder.output("q", q);
    builder.finish().unwrap()
}

/// Takes `a` and `b` from each pair of levels to every other, with no clock edge, from both states.
/// `forced` says what the flip-flop then shows, unless it holds.
#[track_caller]
fn assert_acts_by_level(netlist: &Netlist, idle: u8, forced: fn(bool, bool) -> Option<bool>) {
    let mut rows = "clk,a,b,d,q\n".to_owned();
    for case in 0..32u8 {
        let mut q = case & 16 != 0;
        // The data then changes, so that a false edge shows.
        let steps = [(0, idle, q), (1, idle, q), (0, idle, !q), (0, case, !q), (0, case >> 2, !q)];
        for (at, (clk, levels, d)) in steps.into_iter().enumerate() {
            let (a, b) = (levels >> 1 & 1, levels & 1);
            q = forced(a == 1, b == 1).unwrap_or(q);
            let expected = if at == 0 { "x".to_owned() } else { u8::from(q).to_string() };
            rows += &format!("{clk},{a},{b},{},{expected}\n", u8::from(d));
        }
    }
    let scratch = with_circuit(netlist);
    scratch.write("a.csv", rows);
    scratch.graysmith("sim a.json --vectors a.csv").ok();
    // It would warn if it left anything out.
    scratch.graysmith("emit a.json --vectors a.csv --lang verilog --testbench").clean();
    for style in ["equations", "gates"] {
        scratch.emit_all(&format!("a.json --vectors a.csv --style {style}"), "stored");
        scratch.assert_benches_pass("stored");
    }
    scratch.assert_lints_and_synthesises("stored");
}

#[test]
#[ignore = "needs Icarus, GHDL, Verilator and Yosys"]
fn a_set_acts_when_the_clear_above_it_is_released() {
    let netlist = flip_flop(|_, a, b| vec![(Control::low(a), false), (b.into(), true)]);
    assert_acts_by_level(&netlist, 0b10, |a, b| if a { b.then_some(true) } else { Some(false) });
}

#[test]
#[ignore = "needs Icarus, GHDL, Verilator and Yosys"]
fn a_load_follows_its_value_and_keeps_the_last() {
    let netlist = flip_flop(|builder, load, value| {
        let inverse = builder.not(value);
        vec![(builder.and(load, inverse).into(), false), (builder.and(load, value).into(), true)]
    });
    assert_acts_by_level(&netlist, 0b00, |load, value| load.then_some(value));
}

#[test]
#[ignore = "needs Icarus, GHDL, Verilator and Yosys"]
fn a_glitch_in_the_gates_before_a_reset_does_nothing() {
    let netlist = flip_flop(|builder, a, b| {
        let late = (0..6).fold(b, |net, _| builder.gate(Nand, &[net, net]));
        vec![(builder.xor(a, late).into(), true)]
    });
    assert_acts_by_level(&netlist, 0b00, |a, b| (a != b).then_some(true));
}

#[test]
#[ignore = "needs Icarus and GHDL"]
fn the_start_of_a_simulation_neither_misses_a_reset_nor_makes_an_edge() {
    let mut b = Builder::new("start");
    let (clk, d, low) = (b.input("clk"), b.input("d"), b.constant(false));
    let powering_up = b.add(FlipFlop::new(clk, low).with_power_up(true));
    let reset = b.add(FlipFlop::new(clk, d).with_reset(Timing::Async, powering_up, true));
    let falling = b.add(FlipFlop::new(clk, low).on(Edge::Falling).with_power_up(true));
    b.output_bus("q", &[reset, falling]);
    let scratch = with_circuit(&b.finish().unwrap());
    scratch.write("a.csv", "d,q\n0,11\n");
    scratch.emit_all("a.json --vectors a.csv", "start");
    assert!(scratch.read("start_tb.v").contains("expect_q(2'b11)"));
    scratch.assert_benches_pass("start");
}

/// Each flip-flop has up to three controls, from gates on the inputs and on earlier flip-flops.
fn tangle(seed: u64) -> Netlist {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut b = Builder::new("tangle");
    let (clk, data) = (b.input("clk"), b.input_bus("d", 8));
    let (mut nets, mut shown) = (b.input_bus("a", 5), Vec::new());
    for d in data {
        for _ in 0..4 {
            let (kind, pins) =
                rng.choice([(And, 2), (Or, 2), (Xor, 2), (Nor, 3), (Not, 1), (Mux, 3)]).unwrap();
            let inputs: Vec<Net> = (0..pins).map(|_| *rng.choice(&nets).unwrap()).collect();
            nets.push(b.gate(kind, &inputs));
        }
        let mut cell = FlipFlop::new(clk, d);
        cell.power_up = rng.bool().then(|| rng.bool());
        for _ in 0..rng.usize(..4) {
            let control = Control { net: *rng.choice(&nets).unwrap(), level: rng.bool() };
            cell = cell.with_reset(Timing::Async, control, rng.bool());
        }
        let q = b.add(cell);
        nets.push(q);
        shown.extend([q, *rng.choice(&nets).unwrap()]);
    }
    b.output_bus("y", &shown);
    b.finish().unwrap()
}

#[test]
#[ignore = "needs Icarus, GHDL, Verilator and Yosys"]
fn tangled_resets_pass_their_own_testbench() {
    for seed in 0..8 {
        let scratch = with_circuit(&tangle(seed));
        let name = format!("tangle{seed}");
        scratch.emit_all(["a.json", "a.json --style gates"][seed as usize % 2], &name);
        scratch.assert_benches_pass(&name);
        scratch.assert_lints_and_synthesises(&name);
    }
}
