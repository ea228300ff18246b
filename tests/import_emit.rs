//! Faults that other tools have shipped: odd but legal circuits, on their way out again.

mod common;

use std::collections::HashSet;

use common::{BINARY, Scratch, repository};

/// A folder with `text`, in which ` / ` separates lines.
fn with_file(name: &str, text: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write(name, text.replace(" / ", "\n"));
    scratch
}

const AWKWARD_NAMES: &str = "INPUT(reg, access, a, A, a_1) / OUTPUT(logic, _y__) / \
                             logic = AND(reg, access) / _y__ = AND(a, A, a_1)";

#[test]
fn the_header_lists_each_renamed_port() {
    let scratch = with_file("a.bench", AWKWARD_NAMES);
    for (language, renamed) in [("systemverilog", ["reg", "logic"]), ("vhdl", ["access", "_y__"])] {
        let text = scratch.graysmith(&format!("emit a.bench --lang {language}")).ok();
        let header: Vec<&str> = text.lines().take_while(|line| !line.is_empty()).collect();
        for name in renamed {
            let mut words = header.iter().flat_map(|line| line.split([' ', '"', '`', ',']));
            assert!(words.any(|word| word == name), "{name}: {text}");
        }
    }
}

#[test]
#[ignore = "needs Icarus and GHDL"]
fn awkward_circuits_run_in_every_language() {
    for (name, text) in [
        ("a.bench", AWKWARD_NAMES),
        ("a.bench", "OUTPUT(q) / q = DFF(n) / n = NOT(q)"),
        (
            "a.bench",
            "INPUT(a, unread) / OUTPUT(a, k) / dangling = NOT(a) / k = vdd / idle = DFF(a)",
        ),
        (
            "a.bench",
            "INPUT(std_logic, ieee, work, x.1, x_1, 1) / OUTPUT(dut, rising_edge) / \
                     dut = DFF(rising_edge) / rising_edge = XOR(std_logic, ieee, work, x.1, x_1, 1)",
        ),
        (
            "a.blif",
            ".model $m / .inputs d d[0] é / .outputs n:1 </text><script> */ / \
                    .names d d[0] n:1 / 10 1 / .names é </text><script> / 0 1 / .names */",
        ),
    ] {
        let scratch = with_file(name, text);
        scratch.emit_all(name, "odd");
        scratch.assert_benches_pass("odd");
    }
}

#[test]
#[ignore = "needs Icarus and GHDL"]
fn a_latch_that_starts_at_one_does_so_in_the_hdl_too() {
    let scratch = with_file("a.blif", ".outputs q / .latch q q 1");
    assert_eq!(scratch.graysmith("sim a.blif --cycles 1 --format csv").ok(), "cycle,q\n0,1\n");
    scratch.write("one.csv", "q\n1\n");
    scratch.emit_all("a.blif --vectors one.csv", "held");
    scratch.assert_benches_pass("held");
    scratch.write("zero.csv", "q\n0\n");
    scratch.emit_all("a.blif --vectors zero.csv", "held");
    scratch.assert_benches_fail("held");
}

#[test]
#[ignore = "needs Yosys, Icarus and GHDL"]
fn declared_ranges_survive() {
    let text = "module m(input [2:3] a, input [3:3] b, input [0:-1] c, output y, output [5:6] z); / \
                assign y = a[2], z = {b[3], c[-1]}; / endmodule";
    let scratch = with_file("a.v", text);
    scratch.write("a.csv", "a,b,c,y,z\n10,1,10,1,10\n01,0,01,0,01\n");
    scratch.graysmith("sim a.v --vectors a.csv").ok();
    scratch.emit_all("a.v --vectors a.csv", "ranges");
    scratch.assert_benches_pass("ranges");
    let vhdl = scratch.read("ranges.vhd");
    assert!(vhdl.contains("(2 to 3)") && vhdl.contains("(3 downto 3)"), "{vhdl}");
}

#[test]
#[ignore = "needs GTKWave"]
fn odd_names_stay_distinct_in_a_vcd() {
    let scratch = with_file(
        "a.blif",
        ".model $m / .inputs d d[0] / .outputs n:1 d / .names d d[0] n:1 / 10 1",
    );
    scratch.graysmith("sim a.blif --vcd a.vcd").ok();
    scratch.tool("vcd2fst", "a.vcd a.fst").clean();
    let back = scratch.tool("fst2vcd", "a.fst").ok();
    let variables = back.lines().filter(|line| line.starts_with("$var"));
    let names: HashSet<&str> = variables.filter_map(|line| line.split(' ').nth(4)).collect();
    assert_eq!(names.len(), 4, "{back}");
}

#[test]
fn odd_names_stay_text_in_svg_and_csv() {
    let scratch =
        with_file("a.bench", "INPUT(</text><script>) / OUTPUT(=1+1) / =1+1 = NOT(</text><script>)");
    let svg = scratch.graysmith("emit a.bench --lang svg").ok();
    let picture = roxmltree::Document::parse(&svg).unwrap();
    assert!(picture.descendants().all(|node| node.tag_name().name() != "script"));
    assert!(picture.descendants().any(|node| node.text() == Some("</text><script>")));
    let csv = scratch.graysmith("sim a.bench --format csv").ok();
    assert_eq!(csv.lines().next(), Some("cycle,</text><script>,'=1+1"));
}

#[test]
#[ignore = "needs ABC, Yosys and GHDL"]
fn the_folder_check_passes_sound_hdl_and_catches_a_planted_fault() {
    let scratch = with_file("a.bench", "INPUT(a) / OUTPUT(q) / q = DFF(n) / n = XOR(q, a)");
    scratch.write("b.blif", ".model b\n.inputs a b\n.outputs y\n.names a b y\n10 1\n01 1\n");
    scratch.write("faulty", format!("#!/bin/sh\n'{BINARY}' \"$@\" | tr '^' '|'\n"));
    scratch.tool("chmod", "+x faulty").ok();
    let script = repository("scripts/check-netlists");
    let run = |binary: &str| {
        scratch.run("env", [&format!("GRAYSMITH={binary}"), script.to_str().unwrap(), "."], b"")
    };
    assert_eq!(run(BINARY).ok().matches("equal").count(), 2);
    assert_eq!(run("./faulty").exits(1).matches("FAIL").count(), 2);
}
