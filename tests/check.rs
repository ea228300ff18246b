//! `graysmith check`: what it passes, what it says it covered, and what it catches.

mod common;

use common::graysmith;
use graysmith::check::Check;
use graysmith::circuits::{Circuit, Counter, CounterArch, Decoder, Encoder, ResetKind};
use graysmith::netlist::{Builder, FlipFlop, GateKind, Net, Netlist, Timing};

fn check(netlist: &Netlist, circuit: impl Into<Circuit>) -> String {
    Check::new().run(netlist, &circuit.into()).unwrap().to_string()
}

fn encode(b: &mut Builder, binary: &[Net]) -> Vec<Net> {
    let gray = |bit: usize| b.gate(GateKind::Xor, &binary[bit..binary.len().min(bit + 2)]);
    (0..binary.len()).map(gray).collect()
}

/// The Gray word, with bit 1 wrong where `binary` is `wrong`.
fn encode_but_for(b: &mut Builder, binary: &[Net], wrong: u32) -> Vec<Net> {
    let kind = |bit: usize| if wrong >> bit & 1 == 1 { GateKind::Buf } else { GateKind::Not };
    let matches: Vec<Net> =
        (0..binary.len()).map(|bit| b.gate(kind(bit), &[binary[bit]])).collect();
    let (is_wrong, mut gray) = (b.gate(GateKind::And, &matches), encode(b, binary));
    gray[1] = b.xor(gray[1], is_wrong);
    gray
}

#[derive(Clone, Copy, PartialEq)]
enum Fault {
    None,
    StuckBit(usize),
    IgnoresEnable,
    WrongWordAt(u32),
}

/// A user's counter: binary, then an encoder.
fn users_counter(width: usize, fault: Fault) -> Netlist {
    let mut b = Builder::new("mine");
    let [en, rst, clk] = ["en", "rst", "clk"].map(|name| b.input(name));
    let count = b.wire_bus("count", width);
    let mut carry = if fault == Fault::IgnoresEnable { b.constant(true) } else { en };
    for (bit, &q) in count.iter().enumerate() {
        let next = if fault == Fault::StuckBit(bit) { q } else { b.xor(q, carry) };
        b.drive(q, FlipFlop::new(clk, next).with_reset(Timing::Sync, rst, false));
        carry = b.and(carry, q);
    }
    let gray = match fault {
        Fault::WrongWordAt(wrong) => encode_but_for(&mut b, &count, wrong),
        _ => encode(&mut b, &count),
    };
    b.output_bus("gray", &gray);
    b.finish().unwrap()
}

#[test]
fn the_report_says_what_was_covered() {
    assert_eq!(
        graysmith("check bin2gray --width 20").ok(),
        "bin2gray_20: PASS, exhaustive: all 1048576 inputs match the generator.\n"
    );
    let sampled = graysmith("check gray2bin --width 65 --stages 3").ok();
    assert!(sampled.contains("PASS, sampled") && sampled.contains("3 cycles after"), "{sampled}");
    let straight = graysmith("check counter --width 8").ok();
    assert!(straight.contains("all 256 cycles") && !straight.contains("slices"), "{straight}");
    let sliced = graysmith("check counter --width 27 --full").ok();
    assert!(sliced.contains("all 134217728 cycles") && sliced.contains("1024 slices"), "{sliced}");
    let wide = graysmith("check counter --width 600").ok();
    assert!(wide.contains("PASS, sampled") && wide.contains("1200 carry boundaries"), "{wide}");
}

#[test]
fn counters_pass_with_any_options() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..60 {
        let width = rng.choice([1, 2, 3, 7, 13, 16, 40, 65]).unwrap();
        let modulus = if rng.bool() { 1 << width } else { 2 * rng.u128(1..=1 << (width - 1)) };
        let reset = rng.choice([ResetKind::Sync, ResetKind::Async, ResetKind::None]).unwrap();
        let arch = rng.choice([CounterArch::Auto, CounterArch::Minimal, CounterArch::TwoStage]);
        let options = Counter::new(width)
            .arch(arch.unwrap())
            .modulus(modulus)
            .init(rng.u128(..modulus))
            .reset(reset)
            .reset_low(reset != ResetKind::None && rng.bool())
            .up_down(rng.u8(..3) == 0)
            .load(rng.u8(..3) == 0)
            .binary_out(rng.bool())
            .last(rng.bool());
        let report = Check::new().run(&options.build().unwrap(), &options.clone().into()).unwrap();
        assert!(report.passed(), "{options:?}\n{report}");
        assert_eq!(report.is_exhaustive(), width <= 16, "{options:?}\n{report}");
    }
}

#[test]
fn a_mismatch_shows_cycle_inputs_expected_and_actual() {
    assert_eq!(
        check(&users_counter(4, Fault::StuckBit(2)), Counter::new(4)),
        "mine: FAIL: mismatch in cycle 4 of counting up from reset\n  \
         inputs        en=1 rst=0\n  expected      gray=0110\n  actual        gray=0000"
    );
    let deaf = check(&users_counter(4, Fault::IgnoresEnable), Counter::new(4));
    assert!(deaf.contains("cycle before  en=0 rst=0"), "{deaf}");
}

#[test]
fn one_wrong_input_in_millions_is_found_on_any_number_of_threads() {
    let (width, wrong) = (24, 0xa5_5a5au32);
    let mut b = Builder::new("mine");
    let bin = b.input_bus("bin", width);
    let gray = encode_but_for(&mut b, &bin, wrong);
    b.output_bus("gray", &gray);
    let netlist = b.finish().unwrap();
    for threads in [1, 3] {
        let report = Check::new().threads(threads).run(&netlist, &Encoder::new(width).into());
        let report = report.unwrap().to_string();
        assert!(report.contains(&format!("cycle {wrong} ")), "{report}");
        assert!(report.contains(&format!("bin={wrong:024b}")), "{report}");
    }
}

#[test]
fn one_wrong_cycle_in_a_long_period_is_found() {
    for wrong in (40_000..40_004).chain([65_535]) {
        let report = check(&users_counter(16, Fault::WrongWordAt(wrong)), Counter::new(16));
        assert!(report.contains(&format!("cycle {wrong} of counting up")), "{report}");
    }
}

#[test]
fn the_wrong_options_or_latency_fail() {
    let counter = Counter::new(6).load(true);
    for other in [
        counter.clone().init(1),
        counter.clone().modulus(62),
        counter.clone().reset(ResetKind::Async),
    ] {
        assert!(check(&other.build().unwrap(), counter.clone()).contains("FAIL"), "{other:?}");
    }
    for width in [3, 50] {
        let late = Decoder::new(width).stages(2).build().unwrap();
        assert!(check(&late, Decoder::new(width).stages(1)).contains("FAIL"));
        assert!(check(&late, Decoder::new(width).stages(3)).contains("FAIL"));
    }
}

#[test]
fn a_users_counter_is_told_what_was_not_reached() {
    assert!(check(&users_counter(14, Fault::None), Counter::new(14)).contains("all 16384 cycles"));
    let report = check(&users_counter(200, Fault::StuckBit(150)), Counter::new(200));
    assert!(report.contains("PASS, sampled") && report.contains("Not reached"), "{report}");
    assert!(!report.contains("carry boundar"), "{report}");

    // With a load, the boundaries are within reach whatever the flip-flops hold.
    let other = Counter::new(70).load(true).arch(CounterArch::TwoStage).build().unwrap();
    let report = check(&other, Counter::new(70).load(true));
    assert!(report.contains("PASS") && report.contains("from a load"), "{report}");
}

#[test]
fn a_fault_exits_with_1() {
    let scratch = common::Scratch::new();
    let bench = "INPUT(bin[0])\nINPUT(bin[1])\nOUTPUT(gray[0])\nOUTPUT(gray[1])\n\
                 gray[0] = OR(bin[0], bin[1])\ngray[1] = BUF(bin[1])\n";
    scratch.write("mine.bench", bench);
    let report = scratch.graysmith("check mine.bench --as bin2gray").exits(1);
    assert!(report.contains("bin=11") && report.contains("gray=10"), "{report}");
}

#[test]
fn impossible_requests_are_refused() {
    for circuit in ["counter --width 64", "bin2gray --width 64", "counter --width 4096"] {
        let message = graysmith(&format!("check {circuit} --full")).refused("takes too long");
        assert_eq!(message.lines().count(), 1);
    }
    let encoder = Encoder::new(4).build().unwrap();
    let refusal = Check::new().run(&encoder, &Decoder::new(4).into()).unwrap_err();
    assert!(refusal.to_string().contains("the input `gray`"), "{refusal}");
}
