//! Validation: what makes a circuit ill formed, and how that is told.

use graysmith::netlist::{Builder, FlipFlop, Gate, GateKind, NetlistError, Timing};
use graysmith::sim::Simulator;
use graysmith::{Error, Word};

fn fault(build: impl FnOnce(&mut Builder)) -> NetlistError {
    let mut b = Builder::new("bad");
    build(&mut b);
    match b.finish() {
        Err(Error::Netlist(fault)) => fault,
        other => panic!("{other:?}"),
    }
}

#[test]
fn a_loop_is_named_in_order_without_what_hangs_from_it() {
    let fault = fault(|b| {
        let [after, x, z, y] = ["after", "x", "z", "y"].map(|name| b.wire(name));
        let (input, nameless) = (b.input("input"), b.not(x));
        for (net, from) in [(after, x), (y, nameless), (z, y), (x, z)] {
            b.drive(net, Gate::new(GateKind::And, &[input, from]));
        }
    });
    assert_eq!(fault.to_string(), "combinational loop: `x` -> `y` -> `z` -> `x`");
}

#[test]
fn a_flip_flop_breaks_a_loop_unless_it_is_through_an_asynchronous_reset() {
    let feed_back = |b: &mut Builder, timing| {
        let (clk, q) = (b.input("clk"), b.wire("q"));
        b.drive(q, FlipFlop::new(clk, q).with_reset(timing, q, false));
    };
    let mut b = Builder::new("good");
    feed_back(&mut b, Timing::Sync);
    b.finish().unwrap();
    assert!(matches!(fault(|b| feed_back(b, Timing::Async)), NetlistError::Loop { .. }));
}

#[test]
fn undriven_and_doubly_driven_nets_are_named() {
    assert_eq!(fault(|b| _ = b.wire_bus("w", 2)).to_string(), "nothing drives `w[0]`, `w[1]`");
    assert!(fault(|b| _ = b.wire_bus("w", 50)).to_string().ends_with("`w[19]`, (30 more)"));
    let twice = fault(|b| {
        let a = b.input("a");
        b.drive(a, Gate::new(GateKind::Not, &[a]));
    });
    assert_eq!(twice.to_string(), "`a` has two drivers");
}

#[test]
fn misshapen_cells_ports_and_clocks_are_refused() {
    let foreign = Builder::new("other").wire_bus("w", 9)[8];
    assert_eq!(fault(|b| b.output("y", foreign)), NetlistError::ForeignNet);
    assert!(matches!(fault(|b| _ = b.gate(GateKind::And, &[])), NetlistError::Arity { .. }));
    assert_eq!(fault(|b| _ = [b.input("a"), b.input("a")]).to_string(), "`a` names two ports");
    assert!(fault(|b| b.output_bus("y", &[])).to_string().contains("no bits"));
    let gated = fault(|b| {
        let (clk, en) = (b.input("clk"), b.input("en"));
        let gated = b.and(clk, en);
        b.add(FlipFlop::new(gated, en));
    });
    assert!(matches!(gated, NetlistError::Clock { .. }));
}

#[test]
fn a_chain_a_million_gates_deep_needs_no_stack() {
    let mut b = Builder::new("chain");
    let first = b.input("a");
    let last = (0..1_000_001).fold(first, |net, _| b.not(net));
    b.output("y", last);
    let netlist = b.finish().unwrap();
    assert_eq!(Simulator::new(&netlist).get("y").unwrap(), Word::from_u64(1, 1));
}
