//! A seeded mutation fuzzer for the parsers. Nothing may panic, and what is read must be usable.
//!
//! `GRAYSMITH_FUZZ_CASES` makes a run longer than the few thousand cases that it has by default.

use std::panic::{RefUnwindSafe, catch_unwind};

use super::{Reader, to_json};
use crate::emit::{Hdl, Language};
use crate::sim::Simulator;

/// Pieces that mean something to one parser or another, between spaces.
const PIECES: &str = "\n \r \t \\\n # , ; \" ' ( ) = [ ] [0] [4294967296] [2147483647] : - 0 1 2 x \
    é \u{feff} \u{a0} \0 { } null true -1 2147483647 4294967295 18446744073709551615 1e999 \
    \n.end\n \n.model \n.exdc\n \n.subckt \n.latch \n.names \n.clock \n.conn re fe NIL DFF LUT vdd \
    \nINPUT( \nOUTPUT( $_DFFSRE_PNPN_ $_MUX4_ $_FF_ \"z\" \"x\" \"top\" 0x 0b 4'b <set> <seq> <DC>";

/// Calls `parse` on mutants of `sample`, and returns the share of them that it accepted.
pub(crate) fn fuzz(sample: &str, parse: impl Fn(&[u8]) -> bool + RefUnwindSafe) -> f64 {
    let cases = std::env::var("GRAYSMITH_FUZZ_CASES").map_or(2000, |it| it.parse().unwrap());
    let is_accepted = |&seed: &u64| {
        let mutant = mutant(sample, &mut fastrand::Rng::with_seed(seed));
        catch_unwind(|| parse(&mutant))
            .unwrap_or_else(|_| panic!("seed {seed}: b\"{}\"", mutant.escape_ascii()))
    };
    (0..cases).filter(is_accepted).count() as f64 / cases as f64
}

/// Most edits move whole words or lines, so that many mutants get past the syntax.
fn mutant(sample: &str, rng: &mut fastrand::Rng) -> Vec<u8> {
    let pieces: Vec<&str> = PIECES.split(' ').chain([" "]).collect();
    let mut text = sample.as_bytes().to_vec();
    for _ in 0..rng.usize(1..=4) {
        let is_inside: fn(&u8) -> bool = match rng.u8(..4) {
            0 => |_| false,
            1 => |&byte| byte != b'\n',
            _ => |&byte| byte.is_ascii_alphanumeric() || b"_$".contains(&byte),
        };
        let mut span = || {
            let at = rng.usize(..=text.len());
            let before = text[..at].iter().rev().take_while(|it| is_inside(it)).count();
            at - before..at + text[at..].iter().take_while(|it| is_inside(it)).count()
        };
        let (target, source) = (span(), span());
        let replacement = match rng.u8(..10) {
            0 => Vec::new(),
            1 => vec![rng.u8(..)],
            2 => rng.u8(..20).to_string().into_bytes(),
            3 => [&text[target.clone()], b"\n", &text[source]].concat(),
            4..7 => text[source].to_vec(),
            _ => pieces[rng.usize(..pieces.len())].into(),
        };
        text.splice(target, replacement);
    }
    if rng.u8(..20) == 0 {
        text.truncate(rng.usize(..=text.len()));
    }
    text
}

#[track_caller]
pub(super) fn fuzz_reader(name: &str, sample: &str) {
    let accepted = fuzz(sample, |text| {
        let Ok(imported) = Reader::new().parse(name, text) else { return false };
        let netlist = imported.netlist;
        Simulator::new(&netlist).step();
        assert_eq!(Reader::new().parse("a.json", to_json(&netlist)).unwrap().netlist, netlist);
        for language in [Language::Verilog, Language::Vhdl] {
            Hdl::new(language).module(&netlist).unwrap();
        }
        true
    });
    assert!((0.02..0.98).contains(&accepted), "{accepted}");
}

#[test]
fn bench() {
    let more = "OUTPUT(q)\nq = DFF(t)\nt = LUT 0x6 (q, k)\nk = vdd\n";
    fuzz_reader(
        "a.bench",
        &(include_str!("../../tests/fixtures/gray2bin.bench").to_owned() + more),
    );
}

#[test]
fn blif() {
    fuzz_reader("a.blif", include_str!("../../tests/fixtures/counter.blif"));
}

#[test]
fn netlist_json() {
    fuzz_reader("a.json", include_str!("../../tests/fixtures/netlist-v1.json"));
}

#[test]
fn netlist_json_version_2() {
    fuzz_reader("a.json", include_str!("../../tests/fixtures/netlist-v2.json"));
}

#[test]
fn yosys_json() {
    fuzz_reader("a.json", include_str!("../../tests/fixtures/yosys.json"));
}
