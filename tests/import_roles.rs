//! `--as`: matching a user's ports, and judging the circuit behind them.

mod common;

use std::fs;

use common::{Ran, Scratch, repository};

/// Checks `text`, in which ` / ` separates lines.
fn check(name: &str, text: &str, options: &str) -> Ran {
    let scratch = Scratch::new();
    scratch.write(name, text.replace(" / ", "\n"));
    scratch.graysmith(&format!("check {name} {options}"))
}

#[track_caller]
fn assert_matches(ran: Ran, lines: &[&str]) {
    let words = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
    let shown: Vec<String> = ran.stderr.lines().skip(1).map(words).collect();
    ran.ok();
    assert_eq!(shown, lines);
}

fn counter() -> String {
    fs::read_to_string(repository("tests/fixtures/counter.blif")).unwrap()
}

/// A three-bit encoder with these ports, most significant first.
fn encoder([a, b, c]: [&str; 3], [x, y, z]: [&str; 3]) -> String {
    format!(
        "INPUT({a}, {b}, {c}) / OUTPUT({x}, {y}, {z}) / {x} = BUF({a}) / {y} = XOR({a}, {b}) / \
         {z} = XOR({b}, {c})"
    )
}

#[test]
fn numbered_bits_make_a_word() {
    let text = encoder(["b2", "b1", "b0"], ["G_3", "G_2", "G_1"]);
    assert_matches(check("a.bench", &text, "--as bin2gray"), &["bin b2 b1 b0", "gray G_3 G_2 G_1"]);
    check("a.bench", &text, "--as gray2bin").exits(1);
    check("a.bench", &text.replace("XOR(b1", "OR(b1"), "--as bin2gray").exits(1);
    check("a.bench", &text, "").refused("--as");
    check("a.bench", &text, "--as counter").refused("no role is known");
    check("a.bench", &text, "--as bin2gray --width 4").refused("no 4-bit input");
}

#[test]
fn unclear_ports_need_a_map() {
    let text = encoder(["A", "B", "C"], ["X", "Y", "Z"]);
    let mapped = |maps: &str| check("a.bench", &text, &format!("--as bin2gray {maps}"));
    mapped("").refused("--map bin=A,B,C");
    mapped("--map bin=A,B,C --map gray=X,Y,Z").ok();
    mapped("--map bin=C,B,A --map gray=X,Y,Z").exits(1);
    mapped("--map bin=A,B,C --map gray=X,Y").refused("gray has width 3");
    mapped("--map bin=A,A,C").refused("already has a role");
    mapped("--map bin=A,B,D").refused("no input `D`");
    mapped("--map load=A").refused("no role `load`");
    mapped("--map bin=A --map bin=B").refused("twice");
}

#[test]
fn a_spare_input_needs_a_tie() {
    let text = encoder(["b2", "b1", "b0"], ["g2", "g1", "g0"]).replace("BUF(b2)", "AND(b2, mode)");
    let text = format!("{text} / INPUT(mode) / INPUT(unread) / OUTPUT(mode)");
    check("a.bench", &text, "--as bin2gray").refused("input `mode`");
    check("a.bench", &text, "--as bin2gray --tie mode=0").exits(1);
    assert_matches(
        check("a.bench", &text, "--as bin2gray --tie mode=1"),
        &["bin b2 b1 b0", "gray g2 g1 g0", "held mode at 1", "ignored unread", "ignored mode"],
    );
}

#[test]
fn a_counter_is_matched_by_the_usual_names() {
    assert_matches(
        check("a.blif", &counter(), "--as counter"),
        &["clk clk_i", "rst_n rst_ni (synchronous, active low)", "en enable", "gray q[1:0]"],
    );
}

#[test]
fn a_reset_is_known_by_what_it_does() {
    let ran = check("a.blif", &counter().replace("rst_ni", "go"), "--as counter");
    assert!(ran.stderr.contains("go (synchronous, active low)"), "{ran:?}");
    ran.ok();
}

#[test]
fn a_counter_that_breaks_what_is_stated_fails() {
    for options in ["--reset async", "--init 1", "--modulus 2", "--map en=!enable"] {
        check("a.blif", &counter(), &format!("--as counter {options}")).exits(1);
    }
    let active_high = counter().replace("111- 1\n10-1 1", "011- 1\n00-1 1");
    check("a.blif", &active_high, "--as counter --reset-low").exits(1);
    check("a.blif", &active_high.replace("rst_ni", "reset"), "--as counter").ok();
    check("a.blif", &counter(), "--as counter --up-down").refused("--map up=PORT");
}

#[test]
fn a_counter_needs_neither_enable_nor_reset() {
    let free = "OUTPUT(g0, g1) / g0 = DFF(n) / n = NOT(g1) / g1 = DFF(g0)";
    let ran = check("a.bench", free, "--as counter");
    assert!(ran.stderr.contains("as if a clock enable were added"), "{ran:?}");
    ran.ok();
    check("a.bench", &free.replace("DFF(g0)", "DFF(n)"), "--as counter").exits(1);
    let with_reset = "INPUT(clr) / OUTPUT(g0, g1) / g0 = DFF(a) / a = NOR(g1, clr) / g1 = DFF(b) / \
                      b = NOR(n, clr) / n = NOT(g0)";
    check("a.bench", with_reset, "--as counter").ok();
}

/// A built-in, and those of its options that no file can show.
const BUILT_INS: [(&str, &str); 8] = [
    ("bin2gray --width 1", ""),
    ("gray2bin --width 9 --arch fast --stages 2", ""),
    ("gray2bin --width 1 --stages 1", ""),
    ("counter --width 1 --up-down --load --binary-out --last", ""),
    ("counter --width 10 --reset async --reset-low", ""),
    ("counter --width 5 --reset none --arch two-stage", "--init 7"),
    ("counter --width 5 --arch minimal --reset async --last", "--modulus 20"),
    (
        "counter --width 6 --up-down --load --binary-out --last --reset-low",
        "--modulus 44 --init 30",
    ),
];

fn assert_built_ins_match_back(language: &str, ending: &str) {
    let scratch = Scratch::new();
    for (circuit, stated) in BUILT_INS {
        let kind = circuit.split(' ').next().unwrap();
        scratch.graysmith(&format!("emit {circuit} {stated} --lang {language} -o a.{ending}")).ok();
        scratch.graysmith(&format!("check a.{ending} --as {kind} {stated}")).clean();
    }
}

#[test]
fn our_own_json_matches_back() {
    assert_built_ins_match_back("json", "json");
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn our_own_hdl_matches_back() {
    assert_built_ins_match_back("verilog", "v");
    assert_built_ins_match_back("systemverilog", "sv");
    assert_built_ins_match_back("vhdl", "vhd");
}

#[test]
#[ignore = "needs Yosys"]
fn a_free_running_counter_that_wraps_early_is_gated_whole() {
    let text = "module m(input clock, input reset, output [2:0] code); / reg [2:0] n; / \
                always @(posedge clock) if (reset || n == 7) n <= 0; else n <= n == 2 ? 5 : n + 1; / \
                assign code = n ^ (n >> 1); / endmodule";
    check("a.v", text, "--as counter --modulus 6").ok();
    check("a.v", text, "--as counter").exits(1);
}
