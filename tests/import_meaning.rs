//! Sources that synthesis and simulation could read differently: each is read rightly, warned of,
//! or refused with its cause and its place.

mod common;

use common::Scratch;
use graysmith::import::Reader;

/// Its statements start on line 2.
fn verilog(body: &str) -> (&'static str, String) {
    let ports = "input clk, s, c, input [1:0] a, output reg [1:0] y";
    ("m.sv", format!("module m({ports});\n{body}\nendmodule\n"))
}

/// Its declarations are on line 1, and its statements start on line 2.
fn vhdl(body: &str) -> (&'static str, String) {
    let text = format!(
        "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; entity m is \
         port (clk, s, c : std_logic; a : std_logic_vector(1 downto 0); \
         y : out std_logic_vector(1 downto 0)); end; architecture r of m is \
         signal t : std_logic := '0'; signal u, v : std_logic_vector(1 downto 0); begin\n{body}\nend;\n"
    );
    ("m.vhd", text)
}

fn warnings((name, text): &(&str, String)) -> Vec<String> {
    Reader::new().parse(name, &**text).unwrap_or_else(|error| panic!("{error}\n{text}")).warnings
}

/// Each row is `s,c,a,y`.
#[track_caller]
fn assert_behaves((name, text): (&str, String), rows: &str) {
    let scratch = Scratch::new();
    let (clock, level) = if text.contains("edge") { ("", "") } else { ("clk,", "0,") };
    let rows: String = rows.split(' ').map(|row| format!("{level}{row}\n")).collect();
    scratch.write(name, text);
    scratch.write("rows.csv", format!("{clock}s,c,a,y\n{rows}"));
    scratch.graysmith(&format!("sim {name} --vectors rows.csv --radix bin")).ok();
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn asynchronous_controls_keep_their_order() {
    let set_first = "1,1,00,11 0,1,00,00 1,0,00,11 0,0,01,11 0,0,00,01";
    let clear_first = "1,1,00,00 0,1,00,00 1,0,00,11 0,0,01,11 0,0,00,01";
    let both = "always @(posedge clk or posedge c or posedge s)";
    for (design, rows) in [
        (verilog(&format!("{both} if (s) y <= 3; else if (c) y <= 0; else y <= a;")), set_first),
        (verilog(&format!("{both} if (c) y <= 0; else if (s) y <= 3; else y <= a;")), clear_first),
        (
            verilog(
                "always @(posedge clk or negedge s or negedge c or negedge a[1])
                       if (!s) y <= 2; else if (!a[1]) y <= 1; else if (!c) y <= 2; else y <= a;",
            ),
            "0,1,10,10 1,1,00,01 1,0,10,10 1,0,00,01 0,0,00,10 1,1,11,10 1,1,10,11",
        ),
        (
            vhdl(
                "process (clk, s, c) begin if s then y <= \"11\"; elsif c then y <= \"00\";
                  elsif rising_edge(clk) then y <= a; end if; end process;",
            ),
            set_first,
        ),
    ] {
        assert_eq!(warnings(&design), [""; 0]);
        assert_behaves(design, rows);
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn wildcards_match_where_the_language_says() {
    let high_bit = "0,0,00,00 0,0,01,00 0,0,10,01 0,0,11,01";
    let never = "0,0,00,00 0,0,01,00 0,0,10,00 0,0,11,00";
    for (design, rows, warning) in [
        (verilog("always @* casez (a) 2'b1?: y = 1; default: y = 0; endcase"), high_bit, None),
        (verilog("always @* casex (a) 2'b1x: y = 1; default: y = 0; endcase"), high_bit, None),
        (
            verilog("always @* casez (a) 2'b1x: y = 1; default: y = 0; endcase"),
            never,
            Some("never matches"),
        ),
        (
            verilog("always @* case (a) 2'b1?: y = 1; default: y = 0; endcase"),
            never,
            Some("never matches"),
        ),
        (
            verilog("always @* case (a) 2'bx0, 2, 3: y = 1; default: y = 0; endcase"),
            high_bit,
            Some("never matches"),
        ),
        (verilog("assign y = a === 2'b1x;"), never, Some("unequal")),
        (verilog("assign y = a[1] && a[0] !== 1'bz;"), high_bit, Some("unequal")),
        (vhdl("y <= \"01\" when std_match(a, \"1-\") else \"00\";"), high_bit, None),
        (vhdl("y <= '0' & (unsigned(a) ?= \"1-\");"), high_bit, None),
        (vhdl("y <= '0' & (a(1) and (s ?= '-'));"), high_bit, None),
        (vhdl("y <= '0' & (a ?= \"1-\");"), high_bit, None),
        (vhdl("y <= '0' & not (\"1-\" ?/= a);"), high_bit, None),
        (vhdl("y <= \"01\" when a = \"1-\" else \"00\";"), never, Some("unequal")),
        (
            vhdl("with a select y <= \"01\" when \"1-\", \"00\" when others;"),
            never,
            Some("ignored"),
        ),
    ] {
        let found = warnings(&design);
        let is_told =
            |words| found.len() == 1 && found[0].contains(words) && found[0].contains(":2: ");
        assert!(warning.map_or(found.is_empty(), is_told), "{}{found:?}", design.1);
        assert_behaves(design, rows);
    }
}

#[test]
#[ignore = "needs Yosys"]
fn a_bit_that_only_its_reset_changes_is_no_latch() {
    let design = "always @(posedge clk or posedge s) if (s) y <= 2; else y[0] <= c;";
    assert_behaves(verilog(design), "1,1,00,10 0,1,00,10 0,0,00,11 0,0,00,10");
}

fn has_unknowns((name, text): &(&str, String)) -> bool {
    let netlist = Reader::new().parse(name, &**text).unwrap().netlist;
    netlist.nets().any(|net| *netlist.cell(net) == graysmith::netlist::Cell::Undefined)
}

#[test]
#[ignore = "needs Yosys"]
fn a_read_is_unknown_only_if_its_index_can_be_out_of_range() {
    let wires = "wire [1:0] t [0:1]; assign t[0] = 1, t[1] = 2;";
    let high = "reg [1:0] t [2:3]; always @* begin t[2] = 1; t[3] = 2; t[a] = 0; end";
    let ram = "reg [1:0] t [0:3]; always @(posedge clk) t[a] <= {s, c};";
    let grid = "reg [1:0] t [0:1][0:1]; always @(posedge clk) t[s][c] <= a;";
    for (array, inside, outside) in [
        (wires, "[s]", "[a]"),
        (wires, "[1 - s]", "[$signed(s)]"),
        (high, "[2 + s]", "[a]"),
        (ram, "[a]", "[$signed(a)]"),
        (&ram.replace("reg [1:0]", "reg [31:0]").replace("t[a]", "if (s) t[a]"), "[a]", "[a + 1]"),
        (grid, "[c][s]", "[0][a]"),
    ] {
        for (index, is_unknown) in [(inside, false), (outside, true)] {
            let design = verilog(&format!("{array} assign y = t{index};"));
            assert_eq!(warnings(&design), [""; 0], "{}", design.1);
            assert_eq!(has_unknowns(&design), is_unknown, "{}", design.1);
        }
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn an_index_of_a_vhdl_memory_does_not_wrap() {
    let ram = |range: &str, index: &str| {
        vhdl(&format!(
            "process (clk) type rows is array ({range}) of std_logic_vector(1 downto 0);
               variable r : rows := (others => \"00\"); begin if rising_edge(clk) then
               r(to_integer(unsigned(a))) := s & c; y <= r({index}); end if; end process;"
        ))
    };
    for range in ["0 to 1", "1 downto 0"] {
        let inside = ram(range, "to_integer(unsigned(a(0 downto 0)))");
        assert!(!has_unknowns(&inside));
        assert_behaves(inside, "0,1,00,- 1,1,10,01 1,0,11,01 0,0,00,00");
        assert!(has_unknowns(&ram(range, "to_integer(unsigned(a))")));
    }
    assert!(!has_unknowns(&ram("2 to 3", "to_integer(unsigned(a))")));
}

/// Icarus 11 lets such a write through, so the differential tests cannot judge it.
#[test]
#[ignore = "needs Yosys"]
fn a_write_past_a_row_does_not_reach_the_next() {
    for kind in ["", "(* mem2reg *)"] {
        let design = format!(
            "{kind} reg [1:0] t [0:1][0:1]; assign y = t[1][0];
             always @(posedge clk) begin t[s][a] <= {{s, c}}; if (c && !s) t[0][2] <= 0; end"
        );
        assert_behaves(verilog(&design), "1,1,00,- 0,0,10,11 0,1,00,11 1,0,00,11 0,0,00,10");
    }
}

#[test]
#[ignore = "needs Yosys"]
fn a_word_that_is_written_whole_is_in_one_memory() {
    let (name, text) = verilog(
        "reg [1:0] r [0:1]; assign y = r[a[0]];
         always @(posedge clk) if (s) ; else if (c) r[a[1]] <= a;",
    );
    let netlist = Reader::new().parse(name, text).unwrap().netlist;
    assert_eq!(netlist.memories().iter().map(|it| &*it.name).collect::<Vec<_>>(), ["r"]);
}

#[test]
#[ignore = "needs Yosys"]
fn wired_nets_resolve() {
    let design = "wand p; wor q; assign p = s, p = c, q = s, q = c, y = {p, q};";
    assert_behaves(verilog(design), "0,0,00,00 1,0,00,01 0,1,00,01 1,1,00,11");
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn what_would_be_another_circuit_is_refused() {
    let latch = "process (all) begin if s then";
    for (design, line, cause) in [
        (
            verilog("always @(posedge clk or posedge s) if (!s) y <= 0; else y <= a;"),
            2,
            "`s` is tested at the wrong level",
        ),
        (
            verilog("always @(posedge clk or negedge s) if (s == 1) y <= 0; else y <= y + 1;"),
            2,
            "`s` is tested at the wrong level",
        ),
        (
            verilog(
                "always @(posedge clk or posedge s or posedge c) if (s) y <= 1; else if (!c) y <= 0; else y <= a;",
            ),
            2,
            "wrong level",
        ),
        (verilog("always @* (* full_case *) case (a) 0: y <= 1; 1: y <= 2; endcase"), 2, "latch"),
        (
            verilog(
                "reg [1:0] r [0:1]; assign y = r[a[0]]; always @(posedge clk) r[s] <= a; always @(negedge clk) r[c] <= 0;",
            ),
            2,
            "two clock edges",
        ),
        (
            verilog("reg [1:0] r [-1:1]; assign y = r[a]; always @(posedge clk) r[s] <= a;"),
            2,
            "negative index",
        ),
        (
            vhdl(&format!("{latch} t <= '1'; end if; end process; y <= t & t;")),
            1,
            "`t` keeps its value in some branch, so it is a level-sensitive latch",
        ),
        (
            verilog("always @(posedge clk or posedge s or posedge c) if (s) y[0] <= 1; else if (c) y <= 0; else y <= a;"),
            2,
            "only a part of a register",
        ),
        (
            vhdl("process (all) type rows is array (0 to 3) of std_logic; variable r : rows; begin
                  if rising_edge(clk) then r(to_integer(unsigned(a))) := s; y(0) <= r(to_integer(unsigned(u))); end if;
                  y(1) <= r(to_integer(unsigned(v))); end process; u <= s & c; v <= c & s;"),
            2,
            "which read sees a write",
        ),
        (vhdl("u <= a when s; y <= u;"), 1, "latch"),
        (vhdl(&format!("{latch} u <= a; elsif c then u <= \"XX\"; end if; end process; y <= u;")), 1, "latch"),
        (vhdl("u(0) <= c; u(1) <= c when s; y <= u;"), 2, "latch"),
        (
            vhdl(
                "k : block component far port (o : out std_logic); end component; begin i : far port map (y(0)); y(1) <= s; end block;",
            ),
            2,
            "`far` is not found",
        ),
    ] {
        let (name, text) = design;
        let message = Reader::new().parse(name, &*text).expect_err(&text).to_string();
        let first_line = message.lines().next().unwrap();
        assert!(
            first_line.starts_with(&format!("{name}:{line}: ")) && first_line.contains(cause),
            "{message}"
        );
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn what_a_simulator_runs_otherwise_is_warned_of() {
    for (design, words) in [
        (verilog("always @(a) y = s ? a : 0;"), "sensitivity list lacks `s`"),
        (verilog("always @(a[1]) y = a;"), "sensitivity list lacks `a[0]`"),
        (
            verilog("function f(input i); f = i & c; endfunction always @(s) y = f(s);"),
            "sensitivity list lacks `c`",
        ),
        (verilog("reg t; always @(s) begin t <= s; y <= t; end"), "sensitivity list lacks `t`"),
        (verilog("reg t; always @* begin y = t; t = s; end"), "`t` is read before"),
        (verilog("reg t; always @(posedge clk) t = s; always @(posedge clk) y <= t;"), "race"),
        (
            verilog("always @(posedge clk or posedge s) if (s) y <= a; else y <= 0;"),
            "asynchronous load",
        ),
        (
            verilog("function f(input i); f = i & c; endfunction always @* y = f(s);"),
            "sensitivity list lacks `c`",
        ),
        (verilog("always @(posedge clk) y[s +: 2] <= $signed(c);"), "not sign-extended"),
        (
            verilog("function f(input i); f = i & c; endfunction assign y = f(s);"),
            "sensitivity list lacks `c`",
        ),
        (verilog("initial y = a;"), "initial value depends on `a`"),
        (
            verilog(
                "assign y = a; `ifdef FORMAL always @* begin assert (s); assume (c); end `endif",
            ),
            "not part of the claim, like 1 more",
        ),
        (
            verilog(
                "assign y = a; assert property (@(posedge clk) s ##1 c); assert property (s || c);",
            ),
            "not part of the claim",
        ),
        (verilog("assign #3 y = a;"), "delays"),
        (verilog("always @(posedge clk) begin y <= a; #2 y <= 0; end"), "delays"),
        (verilog("`ifdef SYNTHESIS assign y = a;\n`else assign y = 0;\n`endif"), "different code"),
        (
            verilog(
                "always @* begin y = a; // synthesis translate_off\ny = 0; // synthesis translate_on\nend",
            ),
            "different code",
        ),
        (verilog("assign pair = a; assign y = pair;"), "implicitly declared"),
        (verilog("assign y = a[2:1];"), "out of bounds"),
        (
            verilog("part p(a, y); endmodule module part(input i, output [1:0] o); assign o = i;"),
            "Resizing cell port",
        ),
        (
            vhdl("process (a) begin if s then y <= a; else y <= \"00\"; end if; end process;"),
            "sensitivity list lacks `s`",
        ),
        (vhdl("process (a(1)) begin y <= a; end process;"), "sensitivity list lacks `a(0)`"),
        (vhdl("process (a) begin u <= a; y <= u; end process;"), "sensitivity list lacks `u`"),
        (
            vhdl(
                "process (clk) begin if c then y <= \"00\"; elsif rising_edge(clk) then y <= a; end if; end process;",
            ),
            "sensitivity list lacks `c`",
        ),
        (
            vhdl("process (a) begin if clk'event and clk = '1' then y <= a; end if; end process;"),
            "sensitivity list lacks `clk`",
        ),
        (vhdl("y <= a after 2 ns;"), "delays"),
        (
            vhdl(
                "process (a) begin y <= a; -- pragma translate_off\ny <= not a; -- pragma translate_on\nend process;",
            ),
            "different code",
        ),
    ] {
        let found = warnings(&design);
        let is_told =
            |it: &String| it.starts_with(&format!("{}:2: ", design.0)) && it.contains(words);
        assert!(found.len() == 1 && is_told(&found[0]), "{}{found:?}", design.1);
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn clean_sources_raise_no_warning() {
    for design in [
        verilog(
            "parameter N = 2; integer i; always @(a or s) for (i = 0; i < N; i = i + 1) y[i] = a[i] ^ s;",
        ),
        verilog("reg t; always @(a[0], a[1]) begin t = ^a; y = t; end"),
        verilog("task put(input [1:0] i, output [1:0] o); o = i; endtask always @(a) put(a, y);"),
        verilog("function f(input i); f = i & c; endfunction always_comb y = f(s);"),
        verilog("integer i; always @* for (i = 0; i < 1; i = i + 1) y[i +: 2] = $signed(c);"),
        verilog("if (0) always @(s) y = a; else always @(a) y = a;"),
        verilog("reg t; always @(posedge clk) begin t = s; y <= #1 t; $display(\"%d #1\", t); end"),
        verilog("always @(posedge clk or posedge s) if (!s) y <= a; else y <= 0;"),
        verilog(
            "part #(.K(1)) p(clk, s, 2'd1, y); endmodule module part #(parameter K = 0) (input k, r, input [1:0] v, output reg [1:0] q); always @(posedge k or posedge r) if (r) q <= v; else q <= q + K;",
        ),
        verilog(
            "assign y = a;\n`ifndef SYNTHESIS\nalways @(posedge clk) if (a <= 1) $display(\"low\");\n`endif",
        ),
        vhdl(
            "process (clk, c) begin if c then y <= \"00\"; elsif rising_edge(clk) and s = '1' then if t then y <= a; else y <= u; end if; end if; end process; t <= s; u <= not a;",
        ),
        vhdl(
            "p : process (a) is variable u : std_logic; begin u := '0'; for i in y'range loop u := u xor a(i); y(i) <= u; end loop; end process p;",
        ),
        vhdl("process (clk) begin y <= a when rising_edge(clk); end process;"),
        vhdl("u <= s & c; y <= (a ?= u) & '1' when a < u else \"00\";"),
    ] {
        assert_eq!(warnings(&design), [""; 0], "{}", design.1);
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn our_own_hdl_reads_back_with_no_warning() {
    let scratch = Scratch::new();
    for circuit in [
        "gray2bin --width 5 --stages 2",
        "counter --width 5 --reset async --reset-low --modulus 20 --up-down --load",
        "sync --width 3",
        "fifo --width 3 --depth 4",
    ] {
        for (language, file) in [("verilog", "a.v"), ("systemverilog", "a.sv"), ("vhdl", "a.vhd")] {
            scratch.graysmith(&format!("emit {circuit} --lang {language} -o {file}")).ok();
            let imported = Reader::new().read(scratch.path(file)).unwrap();
            let netlist = &imported.netlist;
            assert_eq!(imported.warnings, [""; 0], "{circuit} in {language}");
            assert!(
                netlist.nets().all(|net| *netlist.cell(net) != graysmith::netlist::Cell::Undefined)
            );
            assert_eq!(
                netlist.memories().len(),
                usize::from(circuit.starts_with("fifo")),
                "{language}"
            );
        }
    }
}
