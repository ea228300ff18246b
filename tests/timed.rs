//! `sim --timed` and `sim --format wave`.

mod common;
mod samples;

use std::collections::BTreeMap;

use common::{Scratch, graysmith};
use graysmith::import::to_json;
use graysmith::netlist::{Cell, GateKind, Netlist};
use serde_json::Value;

/// `y = a AND NOT a`, which pulses when `a` rises, for as long as the inverter takes.
const HAZARD: &str = "INPUT(a)\nOUTPUT(y)\nn = NOT(a)\ny = AND(a, n)\n";

fn report(scratch: &Scratch, arguments: &str) -> Value {
    scratch.graysmith(&format!("sim {arguments} --timed --summary --report report.json")).ok();
    serde_json::from_str(&scratch.read("report.json")).unwrap()
}

/// The toggles, glitches, stray words and worst error of one output.
fn counts(arguments: &str, output: usize) -> [u64; 4] {
    let output = &report(&Scratch::new(), arguments)["outputs"][output];
    ["toggles", "glitches", "stray_words", "worst_error"].map(|key| output[key].as_u64().unwrap())
}

/// Each value that a variable takes, by the time at which it does.
fn changes(text: &str, scope: &str, name: &str) -> Vec<(u64, String)> {
    let mut parser = vcd::Parser::new(text.as_bytes());
    let code = parser.parse_header().unwrap().find_var(&[scope, name]).unwrap().code;
    let (mut time, mut values) = (0, BTreeMap::new());
    for command in parser {
        match command.unwrap() {
            vcd::Command::Timestamp(now) => time = now,
            vcd::Command::ChangeScalar(id, value) if id == code => {
                _ = values.insert(time, value.to_string())
            }
            _ => {}
        }
    }
    let mut changes: Vec<_> = values.into_iter().collect();
    changes.dedup_by(|a, b| a.1 == b.1);
    changes
}

#[test]
fn settled_values_are_those_of_the_cycle_simulator() {
    let scratch = Scratch::new();
    let mut rng = fastrand::Rng::with_seed(1);
    let rows = (0..100).map(|_| format!("{:04b},{}\n", rng.u8(..16), u8::from(rng.u8(..8) == 0)));
    scratch.write("inputs.csv", format!("a,clear\n{}", rows.collect::<String>()));
    for seed in 0..30 {
        scratch.write("circuit.json", to_json(&samples::random(seed, 40, 1 + seed as usize % 8)));
        let command = format!("sim circuit.json --vectors inputs.csv --seed {seed} --format csv");
        let timed = scratch.graysmith(&format!("{command} --timed --delays xor={}", 1 + 7 * seed));
        assert_eq!(timed.ok(), scratch.graysmith(&command).ok(), "seed {seed}");
    }
    // A file's clocks all pulse together, and this one has a memory.
    scratch.graysmith("emit fifo -w 4 --depth 6 --lang json -o fifo.json").ok();
    for circuit in
        ["fifo.json", "counter -w 9 --load --up-down --reset async", "gray2bin -w 70 --stages 2"]
    {
        let command = format!("sim {circuit} --random 300 --summary");
        assert!(
            scratch
                .graysmith(&format!("{command} --timed"))
                .ok()
                .starts_with(&scratch.graysmith(&command).ok())
        );
    }
}

#[test]
fn the_naive_counter_glitches_and_a_binary_count_can_be_far_off() {
    for width in [3, 4, 8] {
        let circuit = format!("naive-counter -w {width} --binary-out");
        let [toggles, glitches, strays, error] = counts(&circuit, 0);
        assert!(glitches > 0 && strays > 0 && error > 1);
        assert_eq!(toggles, (1 << width) + 2 * glitches);
        let [_, glitches, _, error] = counts(&circuit, 1);
        assert!(glitches == 0 && error >= 1 << (width - 2), "{error}");
    }
}

#[test]
fn a_registered_gray_count_is_never_off_by_more_than_one() {
    for (seed, arch) in
        ["parity", "minimal", "lookahead", "two-stage"].iter().cycle().take(12).enumerate()
    {
        let arguments = format!("counter -w 7 --arch {arch} --cycles 300 --skew 900 --seed {seed}");
        assert_eq!(counts(&arguments, 0), [300, 0, 0, 1], "{arguments}");
    }
}

#[test]
fn a_pulse_gets_through_a_gate_only_if_it_lasts_as_long_as_the_gate() {
    let scratch = Scratch::new();
    scratch.write("hazard.bench", HAZARD);
    let run = |delays: &str| {
        let report =
            report(&scratch, &format!("hazard.bench --skew 0 --delays {delays} --vcd y.vcd"));
        (report["outputs"][0]["glitches"].clone(), changes(&scratch.read("y.vcd"), "hazard", "y"))
    };
    let levels =
        |levels: &[(u64, &str)]| levels.iter().map(|(at, it)| (*at, it.to_string())).collect();
    assert_eq!(
        run("not=30,and=7"),
        (1.into(), levels(&[(0, "x"), (7, "0"), (1007, "1"), (1037, "0")]))
    );
    assert_eq!(run("not=6,and=7"), (0.into(), levels(&[(0, "x"), (7, "0")])));
}

#[test]
fn the_seed_chooses_the_skew() {
    let launches = |options: &str| {
        report(&Scratch::new(), &format!("counter -w 3 {options}"))["launches"].clone()
    };
    assert_eq!(launches("--seed 5"), launches("--seed 5"));
    assert_ne!(launches("--seed 5"), launches("--seed 6"));
    assert_eq!(launches("--skew 0 --delays dff=33")["gray[1]"], 33);
}

#[test]
fn a_flip_flop_that_samples_a_changing_net_holds_x() {
    let ran = graysmith(
        "sim counter -w 3 --timed --skew 0 --delays all=10,xor=95 --period 100 --format csv",
    );
    assert!(ran.stderr.contains("may not settle") && ran.stderr.contains("X or still changing"));
    assert!(ran.ok().ends_with(",xxx\n"));
}

#[test]
fn expected_values_must_be_right_and_in_time() {
    let scratch = Scratch::new();
    let run = |expected: &str, options: &str| {
        scratch.write("words.csv", format!("gray,bin\n000,000\n100,{expected}\n"));
        scratch.graysmith(&format!("sim gray2bin -w 3 --vectors words.csv --timed {options}"))
    };
    run("111", "").ok();
    run("110", "").exits(1);
    run("111", "--period 40").exits(1);
}

#[test]
fn waveforms_show_the_count_and_the_glitch() {
    insta::assert_snapshot!(
        "wave",
        graysmith("sim counter -w 9 --load --cycles 26 --format wave").ok()
    );
    insta::assert_snapshot!(
        "timed_wave",
        graysmith("sim naive-counter -w 3 --cycles 5 --timed --format wave").ok()
    );
}

#[test]
fn bad_options_are_refused() {
    for (options, cause) in [
        ("--timed --delays xor=0", "from 1 to 10000"),
        ("--timed --delays adder=3", "not one of all, not"),
        ("--timed --gray-output count", "no output"),
        ("--timed --random 4 --streams 2", "cannot be used with"),
        ("--timed --cycles 18446744073709551615", "under 2^63"),
        ("--skew 5", "--timed"),
    ] {
        graysmith(&format!("sim counter {options}")).refused(cause);
    }
}

/// The gates of a combinational sample with the delays in `report`, driven by the inputs of `trace`.
fn delayed_verilog(netlist: &Netlist, report: &Value, trace: &str) -> String {
    let mut text = "`timescale 1ps/1ps\nmodule sample;\nreg [3:0] a;\n".to_owned();
    for net in netlist.nets() {
        let at = net.index();
        text += &match netlist.cell(net) {
            Cell::Const(value) => format!("wire n{at} = {};\n", u8::from(*value)),
            Cell::Gate(gate) => {
                let (kind, delay) = (gate.kind(), &report["delays"][gate.kind().name()]);
                let pins: Vec<String> =
                    gate.inputs().iter().map(|it| format!("n{}", it.index())).collect();
                match kind {
                    GateKind::Mux => {
                        format!("wire #{delay} n{at} = {} ? {} : {};\n", pins[0], pins[2], pins[1])
                    }
                    _ => format!("wire n{at}; {kind} #{delay} (n{at}, {});\n", pins.join(", ")),
                }
            }
            _ => format!("wire #{} n{at} = a[{at}];\n", report["launches"][format!("a[{at}]")]),
        };
    }
    text += "initial begin\n$dumpfile(\"icarus.vcd\"); $dumpvars;\n";
    for row in trace.lines().skip(1) {
        text += &format!("a = 4'b{}; #{};\n", row.split(',').nth(1).unwrap(), report["period"]);
    }
    text + "end\nendmodule\n"
}

#[test]
#[ignore = "needs Icarus"]
fn every_change_comes_when_it_does_under_icarus() {
    let scratch = Scratch::new();
    // No two paths tie, for Verilog leaves the order of simultaneous events open.
    let timing = "--skew 900 --delays not=101,buf=127,nand=149,nor=179,and=211,or=257,xor=307,xnor=353,mux=401";
    let mut compared = 0;
    for seed in 0..6 {
        let netlist = samples::random(seed, 30, 0);
        scratch.write("circuit.json", to_json(&netlist));
        let command =
            format!("sim circuit.json --random 40 --seed {seed} --format csv --timed {timing}");
        let trace =
            scratch.graysmith(&format!("{command} --vcd ours.vcd --report report.json")).ok();
        let report: Value = serde_json::from_str(&scratch.read("report.json")).unwrap();
        scratch.write("sample.v", delayed_verilog(&netlist, &report, &trace));
        scratch.tool("iverilog", "-o sample sample.v").ok();
        scratch.tool("vvp", "sample").ok();
        let dumps = ["ours.vcd", "icarus.vcd"].map(|name| scratch.read(name));
        let outputs = &netlist.outputs().next().unwrap().nets;
        for net in netlist.nets().skip(4).filter(|net| !outputs.contains(net)) {
            let [ours, theirs] = dumps.each_ref().map(|dump| {
                let mut changes = changes(dump, "sample", &format!("n{}", net.index()));
                changes.retain(|(time, _)| Some(*time) >= report["period"].as_u64());
                changes
            });
            assert_eq!(ours, theirs, "seed {seed}, net {}", net.index());
            compared += ours.len();
        }
    }
    assert!(compared > 1000, "{compared}");
}
