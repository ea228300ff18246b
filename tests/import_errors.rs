//! A bad file is refused with its cause and its place.

mod common;

use std::fs;

use common::{Scratch, repository};
use graysmith::import::Reader;

/// The message for `text`, in which ` / ` separates lines.
#[track_caller]
fn refusal(name: &str, text: &str) -> String {
    Reader::new().parse(name, text.replace(" / ", "\n")).expect_err(text).to_string()
}

/// Each case is a text, the line at fault, and the cause.
#[track_caller]
fn assert_refused(name: &str, cases: &[(&str, usize, &str)]) {
    for &(text, line, cause) in cases {
        let message = refusal(name, text);
        let source = text.split(" / ").nth(line - 1).unwrap();
        assert!(message.starts_with(&format!("{name}:{line}: ")), "{message}");
        assert!(message.contains(cause), "no {cause} in: {message}");
        assert!(message.ends_with(&format!("{line} | {source}")), "{message}");
    }
}

#[test]
fn faults_in_bench_files_are_placed() {
    assert_refused(
        "a.bench",
        &[
            ("INPUT(a) / y = NADN(a, a)", 2, "unknown gate `NADN`: did you mean `NAND`?"),
            ("INPUT(a) / y = MAJORITY(a, a)", 2, "the gates are AND, NAND"),
            ("INPUT(a) / OUTPUT(y) / y = AND(a, b)", 3, "nothing drives `b`"),
            ("INPUT(a) / OUTPUT(y) / y = NOT(A)", 3, "did you mean `a`?"),
            ("OUTPUT(y) / y = vdd / y = gnd", 3, "`y` has two drivers (the other is on line 2)"),
            ("INPUT(a) / a = NOT(a)", 2, "`a` is an input"),
            ("OUTPUT(x) / x = NOT(z) / z = NOT(y) / y = NOT(x)", 2, "`x` -> `y` -> `z` -> `x`"),
            ("y = DLATCH(a, b)", 1, "level-sensitive"),
            ("y = TRI(a, b)", 1, "tri-state"),
            ("y = NOT(a, b)", 1, "NOT takes one input, not 2"),
            ("y = AND()", 1, "at least one input"),
            ("y = AND(a b)", 1, "comma"),
            ("y = AND(a,,b)", 1, "missing"),
            ("y = AND(a, NOT(b))", 1, "do not nest"),
            ("INPUT(a) / y = AND(a, b", 2, "must end with `)`"),
            ("INPTU(a)", 1, "did you mean `INPUT`?"),
            ("<!DOCTYPE html> / <title>404</title>", 1, "web page"),
            ("version https://git-lfs.github.com/spec/v1", 1, "Git LFS"),
        ],
    );
}

#[test]
fn faults_in_blif_files_are_placed() {
    assert_refused(
        "a.blif",
        &[
            (".outputs y / .names a y / 1 1", 2, "nothing drives `a`"),
            (
                ".inputs a / .outputs x / .names a y x / 10 1 / 00 1 / .names x y / 1 1",
                3,
                "`x` -> `y` -> `x`",
            ),
            (".names a b y / 1 1", 2, "has 2 inputs"),
            (".names a y / 2 1", 2, "0, 1 or -"),
            (".names a y / 1 1 / 0 0", 3, "cannot mix"),
            (".inputs a / 1 1", 2, "belongs to no cover"),
            (".latch d q ah c 0", 1, "level-sensitive"),
            (".latch d q re", 1, "expected .latch"),
            (".nmaes a y", 1, "did you mean `.names`?"),
            (".model a / .end / .names y", 3, "follow .end"),
            (".model a / .subckt addr x=y / .model adder", 2, "did you mean `adder`?"),
            (".model a / .subckt b x=y / .model b / .inputs i", 2, "`b` has no port `x`"),
            (".model a / .subckt b / .model b / .blackbox", 2, "black box"),
            (".model a / .subckt b / .model b / .subckt a", 4, "`a` -> `b` -> `a`"),
            (".model a / .model a", 2, "two modules are named `a`"),
            (".subckt $_TBUF_ A=a E=e Y=y", 1, "tri-state"),
            (".subckt $_DLATCH_P_ D=a E=e Q=y", 1, "level-sensitive"),
            (".subckt $_AND_ A=a Y=y", 1, "pin B"),
            (".inputs a b / .outputs q / .names a b c / 11 1 / .latch a q re c", 5, "gated"),
            (".inputs c / .outputs q / .latch c q re c", 1, "also read as data"),
        ],
    );
}

#[test]
fn faults_in_json_are_placed() {
    let fixture = |name| fs::read_to_string(repository("tests/fixtures").join(name)).unwrap();
    for (name, old, new, cause) in [
        (
            "netlist-v1.json",
            "\"version\": 1",
            "\"version\": 3, \"nets\": 0",
            "version 3 of the format",
        ),
        (
            "netlist-v1.json",
            "\"nand\"",
            "\"nnad\"",
            "a.json:26: unknown cell `nnad`: did you mean `nand`?",
        ),
        ("netlist-v1.json", "[1,2,5]", "[1,2,99]", "a.json:23: there is no net with the id 99"),
        ("netlist-v1.json", "[1,2,5]", "[1,2,6]", "a.json:23: combinational loop"),
        ("netlist-v1.json", "\"id\":7", "\"id\":8", "a.json:24: ids count from 0"),
        ("netlist-v1.json", "power_up", "powerup", "a.json:32: bad JSON: unknown field `powerup`"),
        ("netlist-v1.json", "\"depth\":2", "\"depth\":1099511627776", "memory bits"),
        ("netlist-v1.json", "graysmith-netlist", "other", "no netlist"),
        (
            "yosys.json",
            "$_NOT_",
            "$add",
            "a.json:8: the driver of `o`: `$add` is a word-level cell",
        ),
        ("yosys.json", "$_NOT_", "$add", "techmap"),
        ("yosys.json", "$_DFFE_PP_", "$_DLATCH_P_", "level-sensitive latch"),
        ("yosys.json", "$_DFFE_PP_", "SB_DFF", "no module or gate `SB_DFF`"),
        ("yosys.json", "[\"0\", \"1\"]", "[\"z\"]", "tri-state"),
        (
            "yosys.json",
            "\"type\": \"invert\"",
            "\"type\": \"$scopeinfo\"",
            "--top: one of `invert`, `top`",
        ),
    ] {
        let message = refusal("a.json", &fixture(name).replace(old, new));
        assert!(message.contains(cause), "no {cause} in: {message}");
    }
}

#[test]
fn what_is_no_circuit_is_named() {
    for (name, text, cause) in [
        ("a.bench", " ", "empty"),
        ("a.bench", "# only a comment", "no outputs"),
        ("a.blif", "# only a comment", "no .model"),
        ("a.bench", "\x7fELF\0\0\x01", "binary"),
        ("a.bench", "PK\x03\x04", "ZIP"),
        ("a.xyz", "something", "unknown format"),
        ("a.v", "<html>", "web page"),
    ] {
        assert!(refusal(name, text).contains(cause), "{text}");
    }
}

#[test]
fn undriven_logic_that_reaches_no_output_is_a_warning() {
    let scratch = Scratch::new();
    scratch.write("a.bench", "INPUT(a)\nOUTPUT(a)\nloose = NOT(nowhere)\n");
    let ran = scratch.graysmith("stats a.bench");
    assert!(ran.stderr.starts_with("warning: a.bench:3: nothing drives `nowhere`"), "{ran:?}");
    ran.ok();
    scratch.write("a.blif", ".outputs x y\n");
    scratch.graysmith("stats a.blif").refused("nothing drives `x`, `y`");
}

#[test]
fn hierarchies_past_the_limits_are_refused_before_they_are_built() {
    let tower = |levels: usize, copies: usize, name: &str| {
        let model = |level: usize| {
            format!(
                ".model {name}{level}\n{}",
                format!(".subckt {name}{}\n", level + 1).repeat(copies)
            )
        };
        let text = (0..levels).map(model).collect::<String>() + &format!(".model {name}{levels}\n");
        refusal("a.blif", &text)
    };
    assert!(tower(100, 2, "m").contains("but the limit is"));
    assert!(tower(8, 10, "m").contains("the number of nets and gates"));
    assert!(tower(20, 2, &"m".repeat(1000)).contains("the length of all net names"));
    assert!(tower(300, 1, "m").contains("the depth of the hierarchy is 257, but the limit is 256"));
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let scratch = Scratch::new();
    fs::File::create(scratch.path("a.bench")).unwrap().set_len((1 << 30) + 1).unwrap();
    scratch.graysmith("stats a.bench").refused("the size of the file in bytes is 1073741825");
}

#[test]
fn a_message_never_echoes_a_whole_line_or_a_control_code() {
    let message = refusal("a.bench", &format!("y = \x1b[2J{}(a)", "é".repeat(100_000)));
    assert!(message.len() < 1000 && !message.contains('\x1b'), "{message}");
}

#[test]
fn options_that_do_not_apply_are_refused() {
    let scratch = Scratch::new();
    scratch.write("a.bench", "INPUT(a)\nOUTPUT(a)\n");
    scratch.graysmith("stats a.bench --param N=1").refused("for Verilog and VHDL");
    scratch.graysmith("stats a.bench --top b").refused("there is no module `b`");
    scratch.graysmith("stats counter --top b").refused("for a file");
    scratch.graysmith("stats missing.bench").refused("cannot read missing.bench");
    scratch.write("a.v", "module a; endmodule");
    scratch.graysmith("stats a.v --top 'a; shell'").refused("not the name of a module");
    scratch.graysmith("stats a.v --param 'a; shell=1'").refused("not the name of a parameter");
}
