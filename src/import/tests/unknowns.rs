use super::{clean, import, outputs, verilog, vhdl};

const PORTS: &str = "input [1:0] a, output logic [1:0] y";
const VHDL_PORTS: &str = "a : unsigned(1 downto 0); y : out unsigned(1 downto 0)";

#[test]
#[ignore = "needs Yosys"]
fn an_x_in_verilog_is_unknown_just_where_it_shows() {
    for (body, expected) in [
        ("assign y = a[0] ? 2'b1x : a;", "00 1x 10 1x"),
        ("always @* case (a) 0: y = 1; 1: y = 2; default: y = 'x; endcase", "01 10 xx xx"),
        ("always @* begin y = 'x; if (a[1]) y[0] = 1; end", "xx xx x1 x1"),
        ("wire w = 1'bx; assign y = {w ^ w, w & a[0]};", "x0 xx x0 xx"),
        ("wire [2:0] v = 3'b101; assign y = v[a +: 2];", "01 10 x1 xx"),
        ("wire [2:1] v = 2'b01; assign y = {1'b0, v[a]};", "0x 01 00 0x"),
        ("assign y = {1'bz, a[0]};", "x0 x1 x0 x1"),
        ("assign y = 2'd3 / a;", "xx 11 01 01"),
        ("assign y = 2'd3 % a;", "xx 00 01 00"),
        ("always @* unique case (a) 0: y = 1; 3: y = 2; endcase", "01 xx xx 10"),
        (
            "always @* (* parallel_case *) casez (a) 2'b1?: y = 1; 2'b?1: y = 2; default: y = 0; endcase",
            "00 10 01 01",
        ),
        (
            "function [1:0] f(input [1:0] v); if (v[0]) f = v; endfunction assign y = f(a);",
            "xx 01 xx 11",
        ),
        (
            "reg [1:0] rom [0:2]; initial begin rom[0] = 2; rom[2] = 1; end assign y = rom[a];",
            "10 xx 01 xx",
        ),
    ] {
        assert_eq!(outputs(&clean("m.sv", &verilog(PORTS, body)), 0..4), expected, "{body}");
    }
}

#[test]
#[ignore = "needs Yosys"]
fn a_register_takes_an_x_at_the_edge() {
    for (body, expected) in [
        ("always @(posedge clk) if (a[0]) y <= 'x; else y <= a;", "00 10 xx 00"),
        (
            "always @(posedge clk) (* full_case *) case (a) 2: y <= 2; 0: y <= 1; endcase",
            "00 10 10 01",
        ),
    ] {
        let text = verilog("input clk, input [1:0] a, output reg [1:0] y = 0", body);
        assert_eq!(outputs(&clean("m.sv", &text), [2, 1, 0, 0]), expected, "{body}");
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn a_metavalue_in_vhdl_is_unknown_just_where_it_shows() {
    let three = "signal v : unsigned(2 downto 0); signal u : unsigned(1 downto 0);";
    for (body, expected) in [
        (
            "y <= \"1X\" when a = 1 else \"U0\" when a = 2 else \"-W\" when a = 3 else a;",
            "00 1x x0 xx",
        ),
        ("u <= (others => '-'); y <= u and a;", "00 0x x0 xx"),
        ("y <= \"11\" / a;", "xx 11 01 01"),
        ("v <= a(1) & \"01\"; y <= '0' & v(to_integer(a));", "01 00 01 0x"),
        ("u <= not a; y <= '0' & u(to_integer(a));", "01 01 0x 0x"),
    ] {
        let netlist = clean("m.vhd", &vhdl(VHDL_PORTS, three, body));
        assert_eq!(outputs(&netlist, 0..4), expected, "{body}");
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn an_undriven_bit_is_unknown_and_is_named() {
    let part = "endmodule module part(input i, j, output o); assign o = i & j;";
    let open = format!("assign y[1] = 1; part p(.i(a[0]), .o(y[0]));\n{part}");
    for (name, text, warning, expected) in [
        (
            "m.sv",
            verilog(PORTS, "wire [1:0] w; assign y = a & w;"),
            "m.sv:2: nothing drives `w[0]`, `w[1]`",
            "00 0x x0 xx",
        ),
        ("m.sv", verilog(PORTS, &open), "nothing drives `p.j`", "10 1x 10 1x"),
        (
            "m.vhd",
            vhdl(VHDL_PORTS, "", "y(0) <= a(0);"),
            "m.vhd:1: GHDL: no assignment for offset 1 of port \"y\"",
            "x0 x1 x0 x1",
        ),
        (
            "m.vhd",
            vhdl(VHDL_PORTS, "signal w : unsigned(1 downto 0);", "y <= a and w;"),
            "\"w\" is never assigned",
            "00 0x x0 xx",
        ),
    ] {
        let imported = import(name, &text);
        assert!(imported.warnings.iter().any(|it| it.contains(warning)), "{:?}", imported.warnings);
        assert_eq!(outputs(&imported.netlist, 0..4), expected, "{text}");
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn an_x_that_cannot_show_is_dropped() {
    let ports = "input clk, we, input [1:0] a, input [11:0] d, output logic [2:0] y";
    let designs = [
        "always @* case (a) 0, 1: y = d; 2: y = 1; 3: y = 2; default: y = 'x; endcase",
        "assign y = a == 0 ? 1 : a == 1 ? d : a == 2 ? 5 : a == 3 ? 0 : 'x;",
        "assign y = d[3 * a +: 3];",
        "assign y = a < 3 ? d[4 * a +: 3] : 0;",
        "assign y = d / 3 + d % {a, 1'b1};",
        "function [2:0] f(input [2:0] v); if (v[0]) f = 1; else f = v; endfunction
         always @(posedge clk) if (we) y <= f(d);",
        "reg [2:0] t; always @* begin y = 0; t = 0; if (we) begin if (a[0]) t = d; y = t; end end",
        "reg [2:0] r [0:3]; always @(posedge clk) if (we) if (d[5]) r[a] <= d; assign y = r[d[7:6] % 4];",
        "always @(posedge clk) begin y[a] <= we; if (we) assert (d != 0); end",
    ];
    let states = "type state is (p, q, r); signal s : state;";
    let selected = "with a select y <= \"01\" when \"00\", \"10\" when \"01\" | \"10\", \"00\" when \"11\", \"XX\" when others;";
    let complete = "s <= p when a = 0 else q when a = 1 else r;
        process (s) begin case s is when p => y <= \"01\"; when q => y <= \"10\"; when r => y <= \"00\"; end case; end process;";
    let vhdls = [selected, complete].map(|body| ("m.vhd", vhdl(VHDL_PORTS, states, body)));
    for (name, text) in designs.map(|body| ("m.sv", verilog(ports, body))).into_iter().chain(vhdls)
    {
        assert_eq!(clean(name, &text).undefined_nets().count(), 0, "{text}");
    }
}

#[test]
fn each_x_in_yosys_json_is_its_own() {
    let text = r#"{"modules": {"m": {
        "ports": {"y": {"direction": "output", "bits": [2, "x", 3]}},
        "cells": {"g": {"type": "$_XOR_", "connections": {"A": ["x"], "B": ["x"], "Y": [2]}}}}}}"#;
    let imported = import("m.json", text);
    assert_eq!(outputs(&imported.netlist, [0]), "xxx");
    assert_eq!(imported.netlist.undefined_nets().count(), 4);
    assert_eq!(imported.warnings.len(), 1);
    assert!(imported.warnings[0].contains("nothing drives `y[2]`"), "{:?}", imported.warnings);
}

#[test]
fn blif_has_unknown_starts_and_the_x_of_yosys() {
    let latches = ".latch d p 0\n.latch d q 1\n.latch d r 2\n.latch d s 3\n.latch d t\n";
    let text = format!(".inputs d\n.outputs p q r s t $undef\n.names $undef\n{latches}");
    assert_eq!(outputs(&clean("m.blif", &text), [1, 1]), "xxxx10 x11111");
}
