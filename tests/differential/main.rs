//! Varied RTL, simulated from its source in Icarus, Verilator or GHDL and by us, on the same inputs.
//!
//! The benches are written here, so nothing of ours stands between a source and its reference.
//! `GRAYSMITH_DIFFERENTIAL_CASES` sets how many designs are generated in each language.

#[path = "../common/mod.rs"]
mod common;
mod system_verilog;
mod verilog;
mod vhdl;

use common::Scratch;
use fastrand::Rng;
use graysmith::Word;
use graysmith::import::Reader;
use graysmith::sim::Simulator;

const CYCLES: usize = 200;

/// Besides these, each design has the input `clk` and the 32-bit output `y`.
const INPUTS: [(&str, usize); 4] = [("rst", 1), ("a", 8), ("b", 8), ("c", 3)];

struct Language {
    file: &'static str,
    /// A design around its body.
    design: fn(&str) -> String,
    /// For each word of [`INPUTS`], the first highest: the digits of `y` before the clock rises.
    simulate: fn(&str, &[u32]) -> String,
    written: &'static [&'static str],
    generate: fn(&mut Rng) -> String,
}

fn pick<'a>(rng: &mut Rng, choices: &'a str) -> &'a str {
    let choices: Vec<&str> = choices.split(' ').collect();
    choices[rng.usize(..choices.len())]
}

fn stimulus(rng: &mut Rng) -> Vec<u32> {
    let word = |cycle: usize| {
        let mut byte = || {
            if rng.u8(..4) == 0 { [0, 1, 127, 128, 255][rng.usize(..5)] } else { rng.u32(..256) }
        };
        let (a, b) = (byte(), byte());
        u32::from(cycle == 0 || rng.u8(..16) == 0) << 19 | a << 11 | b << 3 | rng.u32(..8)
    };
    (0..CYCLES).map(word).collect()
}

/// Simulates `source`, reads `read`, and compares them wherever the reference is 0 or 1.
fn compare(language: &Language, source: &str, read: &str, rng: &mut Rng) -> Result<(), String> {
    let words = stimulus(rng);
    let reference = (language.simulate)(&(language.design)(source), &words);
    judge(language.file, &(language.design)(read), &words, &reference)
}

fn judge(file: &str, text: &str, words: &[u32], reference: &str) -> Result<(), String> {
    let imported = Reader::new().top("m").parse(file, text).map_err(|error| error.to_string())?;
    if let Some(fallback) = imported.warnings.iter().find(|it| it.contains("may misread")) {
        return Err(fallback.clone());
    }
    let netlist = imported.netlist;
    let (mut sim, mut compared) = (Simulator::new(&netlist), 0);
    assert_eq!(reference.lines().count(), CYCLES, "{reference}");
    for (cycle, (&word, expected)) in words.iter().zip(reference.lines()).enumerate() {
        let mut rest = u64::from(word);
        for (name, width) in INPUTS.into_iter().rev() {
            sim.set(name, &Word::from_u64(width, rest)).unwrap();
            rest >>= width;
        }
        let found = sim.get("y").unwrap().to_string();
        for (ours, theirs) in found.chars().zip(expected.chars()).filter(|it| "01".contains(it.1)) {
            compared += 1;
            if ours != theirs {
                return Err(format!("cycle {cycle}, inputs {word:020b}:\n{found} for\n{expected}"));
            }
        }
        sim.step();
    }
    if compared < 4 * CYCLES { Err(format!("only {compared} bits are known")) } else { Ok(()) }
}

fn assert_all_agree(language: &Language, cases: u64) {
    let cases =
        std::env::var("GRAYSMITH_DIFFERENTIAL_CASES").map_or(cases, |it| it.parse().unwrap());
    let generated = (0..cases).map(|seed| (language.generate)(&mut Rng::with_seed(seed)));
    let bodies = language.written.iter().map(|&body| body.to_owned()).chain(generated);
    let fails = |(seed, body): (u64, String)| {
        let difference = compare(language, &body, &body, &mut Rng::with_seed(seed)).err()?;
        Some(format!("design {seed}:\n{body}\n{difference}\n"))
    };
    let failures: Vec<String> = (0..).zip(bodies).filter_map(fails).collect();
    assert!(failures.is_empty(), "{} differ:\n{}", failures.len(), failures.join("\n"));
}

#[test]
#[ignore = "needs Yosys and Icarus"]
fn verilog_is_read_as_icarus_runs_it() {
    assert_all_agree(&verilog::LANGUAGE, 12);
}

#[test]
#[ignore = "needs a Yosys with slang, and Icarus"]
fn slang_reads_verilog_as_icarus_runs_it() {
    assert_all_agree(&verilog::THROUGH_SLANG, 4);
}

#[test]
#[ignore = "needs a Yosys with slang, and Verilator"]
fn system_verilog_is_read_as_verilator_runs_it() {
    let words = stimulus(&mut Rng::with_seed(1));
    let references = system_verilog::simulate_all(&words);
    let fails = |(body, reference): (&&str, String)| {
        let difference = judge("m.sv", &system_verilog::design(body), &words, &reference).err()?;
        Some(format!("{body}\n{difference}\n"))
    };
    let failures: Vec<String> =
        system_verilog::WRITTEN.iter().zip(references).filter_map(fails).collect();
    assert!(failures.is_empty(), "{} differ:\n{}", failures.len(), failures.join("\n"));
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn vhdl_is_read_as_ghdl_runs_it() {
    assert_all_agree(&vhdl::LANGUAGE, 12);
}

/// Each is a fault that the tools have, planted by reading another text than is simulated.
#[test]
#[ignore = "needs Yosys, Icarus and GHDL"]
fn a_planted_misreading_is_caught() {
    for (language, right, wrong) in [
        (&verilog::LANGUAGE, "8'b1???????: first = 1", "8'b10000000: first = 1"),
        (&verilog::LANGUAGE, " or posedge rst", ""),
        (&vhdl::LANGUAGE, "shift_right(signed(a)", "shift_right(unsigned(a)"),
        (&vhdl::LANGUAGE, " mod ", " rem "),
    ] {
        let source = language.written.iter().find(|body| body.contains(right)).unwrap();
        let outcome =
            compare(language, source, &source.replace(right, wrong), &mut Rng::with_seed(1));
        assert!(outcome.as_ref().is_err_and(|it| it.starts_with("cycle")), "{wrong}: {outcome:?}");
    }
}
