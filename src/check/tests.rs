//! Faults that only a deep start can reach, and the generator as a judge of its own.

use std::collections::BTreeMap;

use super::driver::Driver;
use super::report::{Coverage, Failure};
use super::request::against_generator;
use super::simulation::Simulation;
use super::{Check, counter, period};
use crate::circuits::counter::Meaning;
use crate::circuits::{Circuit, Counter, CounterArch, Decoder, Encoder};
use crate::netlist::{Builder, Cell, FlipFlop, Gate, GateKind, Net, Netlist};
use crate::spec::{CounterMonitor, Method, Shape, Subject};

/// The report on a counter, by `test` alone.
fn report(
    netlist: Netlist,
    options: &Counter,
    test: impl Fn(&Simulation, &CounterMonitor) -> Result<Coverage, Failure>,
) -> String {
    let subject = Subject::new(netlist, options.clone().into()).unwrap();
    let outcome = subject.judge(Method::Check, None, |claim, _| {
        let Shape::Counter(monitor) = &claim.shape else { panic!("it is a counter") };
        Ok(test(&Simulation::new(claim, 2, 1)?, monitor).map_or_else(Into::into, Into::into))
    });
    outcome.unwrap().to_string()
}

/// The report on a counter whose flip-flops keep their meanings.
fn with_fault(options: &Counter, plant: impl Fn(&Netlist) -> (Net, Cell)) -> String {
    let (netlist, meanings) = options.build_with_meanings().unwrap();
    let (net, cell) = plant(&netlist);
    report(netlist.with_cell(net, cell).unwrap(), options, |simulation, monitor| {
        counter::check(&Check::new(), simulation, monitor, Some(&meanings)).unwrap()
    })
}

#[test]
fn the_generator_catches_a_fault_without_the_monitors() {
    let circuit = Circuit::from(Counter::new(5));
    let netlist = circuit.build().unwrap();
    assert!(against_generator(&netlist, &circuit).is_none());
    let (net, cell) = in_flip_flop(3, |cell, q| cell.data = q)(&netlist);
    let finding = against_generator(&netlist.with_cell(net, cell).unwrap(), &circuit).unwrap();
    assert!(
        finding.headline.contains("gray is 00100, but the generator gives 01100"),
        "{finding:?}"
    );
}

/// Changes the flip-flop of one bit of `gray`.
fn in_flip_flop(bit: usize, change: fn(&mut FlipFlop, Net)) -> impl Fn(&Netlist) -> (Net, Cell) {
    move |netlist| {
        let q = netlist.output("gray").unwrap().nets[bit];
        let Cell::FlipFlop(mut cell) = netlist.cell(q).clone() else {
            panic!("gray is registered")
        };
        change(&mut cell, q);
        (q, Cell::FlipFlop(cell))
    }
}

#[test]
fn a_stuck_bit_is_found_at_its_cycle_of_the_period() {
    for arch in [CounterArch::Parity, CounterArch::Lookahead] {
        let report =
            with_fault(&Counter::new(20).arch(arch), in_flip_flop(19, |cell, q| cell.data = q));
        assert!(report.contains("FAIL") && report.contains("counting up from reset"), "{report}");
        // The first slice to meet it may be the one in which the bit should rise or fall.
        assert!(report.contains("cycle 524288 ") || report.contains("cycle 1048576 "), "{report}");
    }
}

#[test]
fn faults_in_high_bits_are_found_at_a_boundary_or_by_a_reset() {
    for arch in [CounterArch::Parity, CounterArch::Lookahead, CounterArch::TwoStage] {
        let options = Counter::new(100).arch(arch);
        let stuck = with_fault(&options, in_flip_flop(90, |cell, q| cell.data = q));
        assert!(stuck.contains("FAIL") && stuck.contains("a run from index"), "{stuck}");
        let unreset = with_fault(&options, in_flip_flop(90, |cell, _| cell.resets.clear()));
        assert!(
            unreset.contains("FAIL") && unreset.contains("reset does not restore `gray`"),
            "{unreset}"
        );
    }
    let options = Counter::new(100).arch(CounterArch::TwoStage);
    let unstalled = with_fault(&options, in_flip_flop(90, |cell, _| cell.enable = None));
    assert!(unstalled.contains("a stall before each count"), "{unstalled}");
}

#[test]
fn a_missed_cut_is_found() {
    let options = Counter::new(80).modulus(3 << 70).up_down(true);
    let report = with_fault(&options, |netlist| (netlist.find("at_cut"), Cell::Const(false)));
    assert!(report.contains("FAIL"), "{report}");
}

#[test]
fn slices_that_do_not_join_do_not_pass() {
    // A flip-flop that never reaches the outputs is said to hold what it does not.
    let options = Counter::new(14).arch(CounterArch::Parity);
    let (netlist, mut meanings) = options.build_with_meanings().unwrap();
    let mut b = Builder::new("extra");
    let inputs = BTreeMap::from(["clk", "rst", "en"].map(|name| (name, b.input(name))));
    let outputs = b.instantiate(&netlist, "", |port| vec![inputs[port.name.as_str()]]);
    b.output_bus("gray", &outputs["gray"]);
    let hidden = b.wire("hidden");
    b.drive(hidden, FlipFlop::new(inputs["clk"], hidden));
    let extra = b.finish().unwrap();
    meanings.push(Meaning::Binary(9));
    let report = report(extra, &options, |simulation, monitor| {
        let slices =
            period::sliced(&Driver::new(simulation, monitor, Some(&meanings)), 1 << 14, false)?;
        panic!("{slices} slices joined")
    });
    assert!(report.contains("at cycle 513 the flip-flops do not hold"), "{report}");
}

#[test]
fn every_changed_gate_of_a_converter_is_found() {
    let circuits: [Circuit; 4] = [
        Encoder::new(5).into(),
        Encoder::new(40).into(),
        Decoder::new(12).stages(2).into(),
        Decoder::new(40).stages(1).into(),
    ];
    for circuit in circuits {
        let netlist = circuit.build().unwrap();
        for net in netlist.nets() {
            let Cell::Gate(gate) = netlist.cell(net) else { continue };
            let faulty = netlist.with_cell(net, Gate::new(GateKind::Or, gate.inputs())).unwrap();
            let report = Check::new().run(&faulty, &circuit).unwrap();
            assert!(!report.passed() && !report.is_exhaustive(), "{report}");
        }
    }
}
