use super::{clean, import, verilog, vhdl, watch, yosys_json};
use crate::import::Reader;
use crate::netlist::{Netlist, PropertyKind};

const PORTS: &str = "input clk, a, b, output reg q = 0";
const REGISTER: &str = "always @(posedge clk) q <= a;";
const VHDL_PORTS: &str = "clk, a, b : std_logic; q : out std_logic := '0'";
const VHDL_REGISTER: &str = "q <= a when rising_edge(clk);";

/// `a` is bit 0 and `b` is bit 1.
const INPUTS: [u64; 6] = [0, 1, 0, 3, 2, 1];

/// The one property: its kind, its clock, its place, and whether it holds in each cycle.
#[track_caller]
fn described(netlist: &Netlist) -> String {
    let [property] = netlist.properties() else { panic!("{:?}", netlist.properties()) };
    let kind = if property.kind == PropertyKind::Assert { "assert" } else { "assume" };
    let clock = property.clock.map_or("-".to_owned(), |net| netlist.label(net));
    let holds = watch(netlist, &[property.holds], INPUTS).replace(' ', "");
    format!("{kind} {clock} {} {holds}", property.place)
}

#[test]
#[ignore = "needs Yosys"]
fn verilog_assertions_fail_in_the_cycle_that_samples_them() {
    for (body, expected, flip_flops) in [
        ("always @* if (a) assert (b);", "assert - m.sv:3 101110", 1),
        ("assume property (a || b);", "assume - m.sv:3 010111", 1),
        ("always @(posedge clk) if (a)\n  assert (\n b);", "assert clk m.sv:4 101110", 1),
        (
            "always @(posedge clk) assume (!q) else $error(\"q; %d\", q);",
            "assume clk m.sv:3 110101",
            1,
        ),
        (
            "always @(posedge clk or posedge b) if (b) ; else assert (!a);",
            "assert clk m.sv:3 101110",
            1,
        ),
        ("always @(posedge clk) assert (0);", "assert clk m.sv:3 000000", 1),
        (
            "ok: assert property (@(posedge clk)\n a |-> b) else $error(\"no\");",
            "assert clk m.sv:3 101110",
            1,
        ),
        ("assert property (@(posedge clk) a |=> b);", "assert clk m.sv:3 110111", 2),
        (
            "assert property (@(posedge clk) disable iff (b) (a == 1'b0));",
            "assert clk m.sv:3 101110",
            1,
        ),
        ("always @(negedge clk) assert (!q);", "assert - m.sv:3 110101", 2),
        (
            "part p(clk, a); endmodule module part(input c, i);\nalways @(posedge c) assert (i);",
            "assert clk m.sv:4 010101",
            1,
        ),
    ] {
        let netlist = clean("m.sv", &verilog(PORTS, &format!("{REGISTER}\n{body}")));
        assert_eq!(described(&netlist), expected, "{body}");
        assert_eq!(netlist.flip_flops().count(), flip_flops, "{body}");
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn vhdl_assertions_fail_in_the_cycle_that_samples_them() {
    for (body, expected) in [
        ("assert a = '0' or b = '1' report \"a; b\" severity failure;", "assert - m.vhd:3 101110"),
        ("assert a = '0' severity warning;\n\tassert q = '0';", "assert - m.vhd:4 110101"),
        (
            "process (clk) begin if rising_edge(clk) then if a then\nassert b; end if; end if; end process;",
            "assert clk m.vhd:4 101110",
        ),
        (
            "process (clk, b) begin if b then null; elsif rising_edge(clk) then assert not a; end if; end process;",
            "assert clk m.vhd:3 101110",
        ),
        (
            "default clock is rising_edge(clk);\np : assert always a -> next b; cover {a; b};",
            "assert clk m.vhd:4 110111",
        ),
        ("default clock is rising_edge(clk);\nassume always a -> b;", "assume clk m.vhd:4 101110"),
        (
            "-- psl default clock is rising_edge(clk);\n-- psl assert never (a and b);",
            "assert clk m.vhd:4 111011",
        ),
    ] {
        let netlist = clean("m.vhd", &vhdl(VHDL_PORTS, "", &format!("{VHDL_REGISTER}\n{body}")));
        assert_eq!(described(&netlist), expected, "{body}");
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn an_assertion_that_is_not_read_is_warned_of() {
    let verilogs = [
        "assert property (@(posedge clk) a |-> ##2 b);",
        "property p; @(posedge clk) a; endproperty assert property (p);",
        "assert property (s_eventually a);",
        "initial assume (a);",
        "`ifdef FORMAL always @* assert (a);\n`endif",
        "/* synopsys translate_off */ always @* assert (a); /* synopsys translate_on */",
    ];
    let vhdls = [
        "default clock is rising_edge(clk); assert always a -> eventually! b;",
        "assert a = '1' severity severity_level'high;",
    ];
    let verilogs = verilogs.map(|it| ("m.sv", verilog(PORTS, &format!("{REGISTER}\n{it}"))));
    let vhdls = vhdls.map(|it| ("m.vhd", vhdl(VHDL_PORTS, "", &format!("{VHDL_REGISTER}\n{it}"))));
    for (name, text) in verilogs.into_iter().chain(vhdls) {
        let warnings = import(name, &text).warnings;
        let is_told = |it: &String| {
            it.starts_with(&format!("{name}:3: ")) && it.contains("not part of the claim")
        };
        assert!(warnings.len() == 1 && is_told(&warnings[0]), "{text}{warnings:?}");
    }
}

#[test]
#[ignore = "needs Yosys"]
fn a_formal_tools_free_value_is_refused() {
    for value in ["$anyseq", "$anyconst", "$initstate"] {
        let text = verilog("output y", &format!("(* anyseq *) wire w; assign y = {value};"));
        let text = text
            .replace("= $anyseq", "= w")
            .replace("= $anyconst", "= w")
            .replace("anyseq", &value[1..]);
        let message = Reader::new().parse("m.sv", text).unwrap_err().to_string();
        assert!(message.contains(value) && message.contains("formal tool"), "{message}");
    }
}

#[test]
#[ignore = "needs Yosys"]
fn assertions_in_yosys_json_lose_their_delay() {
    let text = verilog(PORTS, &format!("{REGISTER}\nalways @(posedge clk) if (a) assert (b);"));
    for script in ["techmap; opt_clean", "synth -noabc"] {
        let netlist = clean("m.json", &yosys_json(&text, script));
        assert_eq!(described(&netlist), "assert clk m.sv:3 101110", "{script}");
        assert_eq!((netlist.flip_flops().count(), netlist.undefined_nets().count()), (1, 0));
    }
}

#[test]
fn a_check_cell_is_sampled_by_its_trigger() {
    let text = r#"{"modules": {"m": {
        "ports": {"clk": {"direction": "input", "bits": [2]}, "a": {"direction": "input", "bits": [3]},
                  "b": {"direction": "input", "bits": [4]}, "q": {"direction": "output", "bits": [5]}},
        "cells": {
          "f": {"type": "$_DFF_P_", "connections": {"C": [2], "D": [3], "Q": [5]}},
          "c": {"type": "$check", "attributes": {"src": "m.sv:7.3-7.14"},
                "parameters": {"FLAVOR": "assume", "TRG_ENABLE": "1", "TRG_POLARITY": "1"},
                "connections": {"A": [4], "EN": [3], "TRG": [2], "ARGS": []}}}}}}"#;
    assert_eq!(described(&clean("m.json", text)), "assume clk m.sv:7 101110");
}
