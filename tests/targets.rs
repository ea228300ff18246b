//! Every target's form of every block: proved, alike at the ports, and with no time to spare.

mod common;

use common::{Scratch, graysmith};
use fastrand::Rng;
use graysmith::check::Check;
use graysmith::circuits::{
    Circuit, Counter, Decoder, DecoderArch, Fifo, ResetKind, Synchroniser, Target,
};
use graysmith::netlist::{Builder, Cell, Net, Netlist};
use graysmith::prove::{Prover, Verdict};

const TARGETS: [Target; 7] = {
    use Target::*;
    [Generic, Ice40, Ecp5, Gowin, Xilinx, Intel, Asic]
};
/// One target for each way of building a tier.
const FORMS: [Target; 4] = [Target::Generic, Target::Ice40, Target::Gowin, Target::Xilinx];

#[track_caller]
fn assert_proved_by_hints(circuit: impl Into<Circuit>) {
    let circuit = circuit.into();
    let proof = Prover::new().megabytes(50).prove(&circuit.build().unwrap(), &circuit).unwrap();
    let is_hinted = proof.to_string().contains("builder's invariant");
    assert!(proof.verdict() == Verdict::Proved && is_hinted, "{circuit:?}: {proof}");
}

#[test]
fn every_target_is_proved_with_every_option() {
    let rng = &mut Rng::with_seed(1);
    for target in TARGETS {
        for options in 0..16 {
            let width = rng.choice([5, 8, 9, 14, 23, 40]).unwrap();
            let has = |option: u32| options >> option & 1 == 1;
            let period = if has(0) { 2 * rng.u128(1..1 << (width - 1)) } else { 1 << width };
            let reset = rng.choice([ResetKind::Sync, ResetKind::Async, ResetKind::None]).unwrap();
            let counter = Counter::new(width).target(target).reset(reset).last(rng.bool());
            let counter = counter.modulus(period).init(rng.u128(..period));
            assert_proved_by_hints(counter.binary_out(has(1)).up_down(has(2)).load(has(3)));
        }
        assert_proved_by_hints(Counter::new(150).target(target));
    }
}

#[test]
fn every_short_period_is_proved_in_a_wider_counter() {
    for period in (2..=72).step_by(2) {
        for target in FORMS {
            let counter = Counter::new(10).target(target).modulus(period);
            assert_proved_by_hints(counter.init(period * 2 / 3));
        }
    }
}

#[test]
fn a_cut_is_proved_on_either_side_of_a_carry() {
    // At 70 bits, a tree of 4-input flags is too deep to start from bit 2.
    for (width, carry) in [(20, 7), (20, 12), (20, 19), (70, 69)] {
        for offset in [-4, -2, 0, 2, 4, 6] {
            let period = (1u128 << (width - 1) | 1 << carry).wrapping_add_signed(offset);
            for target in FORMS {
                assert_proved_by_hints(Counter::new(width).target(target).modulus(period));
            }
        }
    }
}

#[test]
fn every_target_passes_its_check() {
    for target in TARGETS {
        let counter = Counter::new(14).target(target).binary_out(true);
        for counter in [counter.clone(), counter.modulus(8194).init(5000)] {
            let report = Check::new().run(&counter.build().unwrap(), &counter.into()).unwrap();
            assert!(report.passed() && report.is_exhaustive(), "{target:?}: {report}");
        }
    }
}

#[test]
fn every_target_s_decoder_and_crossings_are_proved() {
    for target in TARGETS {
        let decoders = [1, 2, 7, 37, 64].map(|width| {
            Decoder::new(width).arch(DecoderArch::Fast).stages(width % 3).target(target).into()
        });
        let fifos = [2, 6, 8].map(|depth| {
            let (fifo, is_deep) = (Fifo::new(2, depth).target(target), depth == 8);
            fifo.handshake(is_deep).safe_reset(is_deep && target == Target::Ecp5).into()
        });
        let sync = Circuit::from(Synchroniser::new(10).target(target));
        for circuit in decoders.into_iter().chain(fifos).chain([sync]) {
            let proof = Prover::new().prove(&circuit.build().unwrap(), &circuit).unwrap();
            assert_eq!(proof.verdict(), Verdict::Proved, "{circuit:?}: {proof}");
        }
    }
}

#[test]
fn a_pointer_with_a_counter_ahead_of_it_gives_the_same_trace() {
    for options in ["--depth 4", "--depth 2 --handshake --safe-reset"] {
        let trace = |target| {
            graysmith(&format!("sim fifo {options} --target {target} --random 3000 --format csv"))
                .ok()
        };
        assert!(trace("ecp5") == trace("generic"), "{options}");
    }
}

#[test]
fn every_target_gives_the_same_trace() {
    for circuit in [
        "counter -w 20 --init 524000 --binary-out",
        "counter -w 20 --modulus 600002 --init 299900 --last",
        "gray2bin -w 45 --arch fast --stages 2",
    ] {
        let trace = |target| {
            graysmith(&format!("sim {circuit} --target {target} --random 900 --format csv")).ok()
        };
        let generic = trace("generic");
        for target in ["ice40", "ecp5", "gowin", "xilinx", "intel", "asic"] {
            assert!(trace(target) == generic, "{circuit} differs on {target}");
        }
    }
}

/// How many flip-flops and inputs the gates in front of `net` read.
fn sources(netlist: &Netlist, net: Net) -> usize {
    let (mut open, mut found) = (vec![net], std::collections::BTreeSet::new());
    while let Some(net) = open.pop() {
        match netlist.cell(net) {
            Cell::Gate(gate) => open.extend(gate.inputs()),
            _ => _ = found.insert(net),
        }
    }
    found.len()
}

#[test]
fn one_lut_feeds_each_flip_flop() {
    for (target, lut_inputs) in [(Target::Generic, 4), (Target::Gowin, 4), (Target::Xilinx, 6)] {
        let with_cuts = [9, 16, 32, 47, 64].into_iter().flat_map(|width| {
            [0, 2, 4, 6, 128, 130, 254].map(|cut| Counter::new(width).modulus((1 << width) - cut))
        });
        for counter in with_cuts.chain([Counter::new(300), Counter::new(4096)]) {
            let netlist = counter.clone().target(target).build().unwrap();
            for (net, flip_flop) in netlist.flip_flops() {
                let (name, inputs) = (netlist.net_name(net), sources(&netlist, flip_flop.data));
                assert!(inputs <= lut_inputs, "{target:?} {counter:?}: {name:?}");
            }
        }
    }
}

/// A copy of a counter in which the flip-flop `flag` takes `cycles` longer.
fn with_slow_flag(netlist: &Netlist, flag: &str, cycles: usize) -> Netlist {
    let mut b = Builder::new("slow");
    let copy = |net: Net| match (netlist.cell(net), netlist.net_name(net)) {
        (Cell::Input, Some(name)) => b.input(name),
        (_, name) => b.wire(&name.map_or_else(|| format!("{net:?}"), str::to_owned)),
    };
    assert!(netlist.nets().map(copy).eq(netlist.nets()), "the copy keeps the nets' numbers");
    assert!(netlist.nets().any(|net| netlist.net_name(net) == Some(flag)), "no {flag}");
    for net in netlist.nets() {
        match netlist.cell(net).clone() {
            Cell::Input => {}
            Cell::FlipFlop(mut stage) if netlist.net_name(net) == Some(flag) => {
                (0..cycles).for_each(|_| stage.data = b.add(Cell::FlipFlop(stage.clone())));
                b.drive(net, *stage);
            }
            cell => b.drive(net, cell),
        }
    }
    netlist.outputs().for_each(|port| b.output_bus(&port.name, &port.nets));
    b.finish().unwrap()
}

#[test]
fn each_kind_of_flag_is_refuted_once_it_is_a_cycle_too_slow() {
    let with_cut = Counter::new(12).modulus(3002);
    for (counter, flag, spare_cycles) in [
        (Counter::new(12), "pair_3", 0),
        (Counter::new(12).target(Target::Ice40), "clear_4_1", 0),
        // A registered `go` reads its guards a count before the flip.
        (Counter::new(12).modulus(2816), "clear_5_2", 1),
        (with_cut.clone(), "match_10_2", 1),
        (with_cut.target(Target::Ice40), "match_5_2", 1),
    ] {
        let (netlist, circuit) = (counter.build().unwrap(), Circuit::from(counter));
        let verdicts = [spare_cycles, spare_cycles + 1].map(|cycles| {
            let slow = with_slow_flag(&netlist, flag, cycles);
            Prover::new().prove(&slow, &circuit).unwrap().verdict()
        });
        assert_eq!(verdicts, [Verdict::Proved, Verdict::Refuted], "{flag}");
    }
}

#[test]
#[ignore = "needs the HDL tools"]
fn each_form_passes_its_testbench_and_the_linters() {
    for circuit in [
        "counter -w 14 --modulus 8198 --init 4000 --binary-out",
        "counter -w 14 --modulus 6 --binary-out --last",
        "counter -w 20 --target ice40 --binary-out",
        "counter -w 20 --target xilinx --reset async --binary-out",
        "counter -w 20 --target gowin --modulus 600064 --init 300000",
        "gray2bin -w 21 --arch fast --target ecp5",
        "fifo --target ecp5",
    ] {
        let scratch = Scratch::new();
        scratch.emit_all(circuit, "shaped");
        scratch.assert_benches_pass("shaped");
        scratch.assert_lints_and_synthesises("shaped");
    }
}
