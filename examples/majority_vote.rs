//! A circuit of your own: three Gray counters, and a vote on each bit that hides a fault in one.
//!
//! It shows the builder, the simulator, the prover and the emitter. Run it with
//! `cargo run --example majority_vote`.

use graysmith::Word;
use graysmith::circuits::{Circuit, Counter};
use graysmith::emit::{Hdl, Language};
use graysmith::netlist::{Builder, FlipFlop, GateKind, Net, Timing};
use graysmith::prove::Prover;
use graysmith::sim::Simulator;

fn majority(b: &mut Builder, [x, y, z]: [Net; 3]) -> Net {
    let pairs = [b.and(x, y), b.and(y, z), b.and(z, x)];
    b.gate(GateKind::Or, &pairs)
}

fn main() -> graysmith::Result<()> {
    let mut b = Builder::new("voted_counter");
    let [clk, rst, en] = ["clk", "rst", "en"].map(|name| b.input(name));

    // The registers are declared first, since their next values depend on them.
    let copies = ["a", "b", "c"].map(|name| b.wire_bus(name, 2));
    let voted = [0, 1].map(|bit| {
        let vote = majority(&mut b, [0, 1, 2].map(|copy| copies[copy][bit]));
        b.name(vote, &format!("voted[{bit}]"))
    });
    // At two bits, the Gray sequence 00, 01, 11, 10 is a twisted ring.
    let next = [b.not(voted[1]), voted[0]];
    for (&q, data) in copies.iter().flat_map(|copy| copy.iter().zip(next)) {
        b.drive(q, FlipFlop::new(clk, data).with_enable(en).with_reset(Timing::Sync, rst, false));
    }
    b.output_bus("gray", &voted);
    b.note("A 2-bit Gray counter with triple redundancy.");
    let netlist = b.finish()?;

    let mut sim = Simulator::new(&netlist);
    sim.set("en", &Word::from_u64(1, 1))?;
    for cycle in 0..5 {
        println!("cycle {cycle}: {}", sim.get("gray")?);
        sim.step();
    }
    println!("{}\n", Prover::new().prove(&netlist, &Circuit::from(Counter::new(2)))?);
    print!("{}", Hdl::new(Language::Verilog).module(&netlist)?);
    Ok(())
}
