//! `prove --equal` on circuits with state, and `prove` on a design's own assertions.

mod common;

use common::{Ran, Scratch, graysmith, repository};

#[track_caller]
fn says(ran: Ran, status: i32, phrases: &[&str]) -> String {
    let all = format!("{}{}", ran.stdout, ran.stderr);
    let text = all.split_whitespace().collect::<Vec<_>>().join(" ");
    phrases.iter().for_each(|it| assert!(text.contains(it), "no `{it}` in:\n{all}"));
    ran.exits(status)
}

/// Compares two modules that have these ports.
fn compare(ports: &str, subject: &str, reference: &str) -> Ran {
    let scratch = Scratch::new();
    scratch.write("a.sv", format!("module a({ports}); {subject} endmodule"));
    scratch.write("b.sv", format!("module b({ports}); {reference} endmodule"));
    scratch.graysmith("prove a.sv --equal b.sv")
}

#[test]
fn the_architectures_of_a_counter_are_equal() {
    for options in [
        "-w 64 --arch parity --equal-arch two-stage",
        "-w 32 --arch lookahead --equal-arch minimal",
        "-w 8 --arch minimal --equal-arch two-stage --up-down --load --modulus 200 --reset none",
        "-w 16 --arch two-stage --reset async --reset-low --init 9",
    ] {
        graysmith(&format!("prove counter {options} --equal counter")).clean();
    }
    graysmith("prove naive-counter --equal counter --arch parity").clean();
    graysmith("prove gray2bin --stages 2 --arch fast --equal gray2bin").ok();
}

#[test]
fn a_difference_gets_the_same_shortest_run_on_any_number_of_threads() {
    let scratch = Scratch::new();
    scratch.graysmith("emit counter -w 5 --modulus 30 --lang json -o short.json").ok();
    let ran = |more| scratch.graysmith(&format!("prove short.json --equal counter {more}"));
    // One cycle of reset, and 15 counts to the cut.
    let report =
        says(ran("--vcd run.vcd"), 1, &["In cycle 16, gray is 11001, but should be 01000"]);
    assert_eq!(ran("--threads 1").exits(1), report);
    assert!(scratch.read("run.vcd").contains("b11001 "));
    ran("--modulus 30").clean();
    scratch.graysmith("prove counter --modulus 30 --equal short.json").clean();
    says(ran("--modulus 30 --reset async"), 1, &["In cycle 2"]);
}

#[test]
fn a_fifo_equals_itself_though_its_memory_powers_up_at_random() {
    says(
        graysmith("prove fifo --depth 8 --equal fifo"),
        0,
        &["power up alike", "`wr_rst` and `rd_rst` high"],
    );
    let scratch = Scratch::new();
    scratch.graysmith("emit fifo -w 2 --depth 4 --lang json -o fifo.json").ok();
    says(
        scratch.graysmith("prove fifo.json --equal fifo --depth 4 --sync-stages 3"),
        1,
        &["empty is"],
    );
    graysmith("prove fifo --depth 65536 --equal fifo").refused("stored bits");
}

#[test]
fn an_option_that_neither_side_takes_is_refused() {
    graysmith("prove counter --equal naive-counter --depth 4").refused("--depth is not an option");
    graysmith("prove counter --equal counter --param N=4").refused("--param is for a file");
    graysmith("prove counter --equal counter --equal-top t").refused("--equal-top is for a file");
    graysmith("prove counter --equal naive-counter --equal-arch parity").refused("--equal-arch");
    graysmith("prove sync --equal counter").refused("the clocks differ");
}

#[test]
fn what_nothing_starts_neither_refutes_nor_excuses_everything() {
    let scratch = Scratch::new();
    let toggle = |start: u8, shown: u8| {
        let name = format!("t{start}{shown}.blif");
        let text = format!(
            ".model t\n.inputs t\n.outputs y\n.latch d q {start}\n.names t q d\n10 1\n01 1\n.names q y\n{shown} 1\n"
        );
        scratch.write(&name, text);
        name
    };
    let prove = |a, b| scratch.graysmith(&format!("prove {a} --equal {b}"));
    says(prove(toggle(3, 1), toggle(3, 1)), 0, &["power up alike"]);
    says(prove(toggle(1, 1), toggle(3, 1)), 0, &["power up alike"]);
    says(
        prove(toggle(3, 1), toggle(0, 1)),
        1,
        &["It powers up as: q=1", "no power-up value for `q`"],
    );
    says(prove(toggle(3, 0), toggle(3, 1)), 3, &["could hide a fault"]);
    prove(toggle(1, 0), toggle(0, 1)).clean();
    prove(toggle(1, 1), toggle(0, 1)).exits(1);
}

#[test]
#[ignore = "needs Yosys"]
fn a_first_value_that_outlives_its_reset_refutes_no_twin() {
    let ports = "input clk, rst, d, output y";
    let sticky = "reg r, s = 0; assign y = s; always @(posedge clk) {r, s} <= {d & !rst, s | r};";
    says(compare(ports, sticky, sticky), 0, &["power up alike"]);
    compare(ports, &sticky.replace("s | r", "s ^ r"), sticky).exits(1);
}

#[test]
#[ignore = "needs Yosys"]
fn built_ins_equal_typed_counters_and_their_own_verilog() {
    let (scratch, typed) = (Scratch::new(), repository("benches/hdl/baselines.v"));
    let options = format!("--equal {} --equal-top round_trip", typed.display());
    scratch.graysmith(&format!("prove counter {options} --param N=24")).clean();
    for circuit in ["fifo --depth 4", "sync"] {
        scratch.graysmith(&format!("emit {circuit} --lang verilog -o own.v")).ok();
        scratch.graysmith(&format!("prove own.v --equal {circuit}")).clean();
    }
}

#[test]
#[ignore = "needs Yosys"]
fn retimed_and_recoded_circuits_are_equal() {
    let ports = "input clk, input [7:0] p, q, output [7:0] y";
    let early = "reg [7:0] r, s; always @(posedge clk) {s, r} <= {r, p + q}; assign y = s;";
    let late =
        "reg [15:0] u, v; always @(posedge clk) {v, u} <= {u, p, q}; assign y = v[15:8] + v[7:0];";
    says(compare(ports, late, early), 0, &["warning: the two can differ while b shows"]);
    says(compare(ports, &late.replace("+ v", "^ v"), early), 1, &["In cycle 2"]);

    let ports = "input clk, rst_n, go, output y";
    let binary = "reg [1:0] s; assign y = s == 2; always @(posedge clk) if (!rst_n) s <= 0; else if (go) \
                  case (s) 0: s <= 1; 1: s <= 2; 2: s <= 0; default: s <= 'x; endcase";
    let one_hot = "reg [2:0] s; assign y = s[2];
                   always @(posedge clk) if (!rst_n) s <= 1; else if (go) s <= {s[1:0], s[2]};";
    says(compare(ports, one_hot, binary), 0, &["`rst_n` low for 1 cycle"]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_reset_is_found_and_held_for_as_long_as_it_needs() {
    let ports = "input clk, rst, d, output y";
    let chain = |bits: &str| {
        format!("reg [2:0] s; always @(posedge clk) s <= {{s[1:0], d & !rst}} ^ {bits};")
    };
    let (plain, inverted) = (chain("0") + "assign y = s[2];", chain("1") + "assign y = !s[2];");
    let preset = plain.replace("s;", "s = 0;");
    says(compare(ports, &inverted, &preset), 0, &["needs reset held for 3 edges"]);

    let toggle = |start| {
        format!("reg t = {start}; assign y = t; always @(posedge clk) t <= !rst & (t ^ d);")
    };
    says(
        compare(ports, &toggle(1), &toggle(0)),
        0,
        &["warning: from power-up with no reset, y is 1"],
    );
    // Its power-up value hides the missing reset only at first.
    says(compare(ports, &toggle(0).replace("!rst &", ""), &toggle(0)), 1, &[]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_difference_between_two_edges_is_found() {
    let ports = "input clk, rst, d, output reg y";
    let falling = "always @(negedge clk) y <= d & !rst;";
    says(compare(ports, falling, falling), 0, &["between any two edges"]);
    compare(ports, falling, &falling.replace("neg", "pos")).exits(1);
    // In whole cycles these agree. A reset that ends before the edge clears only the second.
    let stages = |timing| {
        format!(
            "reg r; always @(posedge clk{timing}) if (rst) r <= 0; else r <= d;
             always @(posedge clk, posedge rst) if (rst) y <= 0; else y <= r;"
        )
    };
    compare(ports, &stages(""), &stages(", posedge rst")).exits(1);

    let scratch = Scratch::new();
    for clock in ["ck", "clock"] {
        let source = format!(
            "module m(input {clock}, d, output reg y); always @(posedge {clock}) y <= d; endmodule"
        );
        scratch.write(&format!("{clock}.v"), source);
    }
    says(scratch.graysmith("prove ck.v --equal clock.v"), 0, &["`ck` and `clock` are one clock"]);
}

#[test]
#[ignore = "needs Yosys"]
fn an_x_excuses_only_what_the_reference_can_really_give() {
    let ports = "input clk, we, input [2:0] a, input [3:0] d, output [3:0] y";
    let ram = |a: &str| {
        format!("reg [3:0] m [0:7]; always @(posedge clk) if (we) m[{a}] <= d; assign y = m[{a}];")
    };
    says(compare(ports, &ram("~a"), &ram("a")), 0, &["powered up with in `m`"]);
    says(compare(ports, &ram("a | 3'd1"), &ram("a")), 1, &["In cycle 2"]);

    // The reference gives `d` whatever `r` is, though a simulator shows `x` until `r` is loaded.
    let ports = "input clk, d, output y";
    let reference = "reg r; always @(posedge clk) r <= d; assign y = r & d | !r & d;";
    compare(ports, "reg r = 0; always @(posedge clk) r <= 1; assign y = d & r;", reference)
        .exits(3);
}

#[test]
#[ignore = "needs Yosys"]
fn a_file_with_no_role_is_held_to_its_own_assertions() {
    let prove = |body: &str| {
        let scratch = Scratch::new();
        scratch.write(
            "d.sv",
            format!("module d(input clk, rst, up, output reg [3:0] n);\n{body}\nendmodule"),
        );
        scratch.graysmith("prove d.sv")
    };
    let counts = "always @(posedge clk) if (rst) n <= 0; else if (up) n <= n == 9 ? 0 : n + 1;";
    let with = |more: &str| prove(&format!("{counts}\nalways @(posedge clk) begin {more} end"));
    says(with("assert (n < 10);"), 0, &["From reset, under any inputs, its assertion holds"]);
    says(with("assert (n < 9);"), 1, &["In cycle 10, the assertion at d.sv:3 fails"]);
    says(with("assume (!up || n < 8); assert (n < 9);"), 0, &["The assumption at d.sv:3 holds"]);
    assert!(!with("assert (n < 10); assert (n != 12);").ok().contains("not read"));
    with("assume (rst); assert (n == 0);").refused("contradict");
    says(with(""), 2, &["--as", "--equal"]);
    let unreset = "always @(posedge clk) begin n <= n + {up, 1'b0}; assert (!n[0]); end";
    says(prove(unreset), 1, &["no reset and no power-up value for `n`"]);
    // Holding `up` would hide this fault, but it is no reset.
    prove("always @(posedge clk) begin n <= n | {4{up}}; assert (n[0]); end").exits(1);
    says(prove(&format!("initial n = 0; {unreset}")), 0, &["From power-up"]);
    let slow =
        "always @(posedge clk) begin n <= {n[2:0], up & !rst & !n}; assert (!n[3] || !n[2]); end";
    says(prove(slow), 0, &["needs reset held for 3 edges"]);
    let started =
        "reg ran; always @(posedge clk) begin ran <= !rst; n <= up; if (ran) assert (n < 2); end";
    says(prove(started), 0, &["`rst` high"]);
    let inverted = counts.replace("(rst)", "(!rst)") + "always @(posedge clk) assert (n < 10);";
    says(prove(&inverted), 0, &["against its name, the reset `rst` is taken as active low"]);
    let once = "reg [1:0] age = 0; always @(posedge clk) begin age <= {age[0], 1'b1};
        n <= rst ? 0 : n + up; if (age == 1) assert (n == up); end";
    prove(once).exits(1);
    says(prove("always @* begin n = {up, rst} * 3; assert (n != 5); end"), 0, &["For all inputs"]);
}

#[test]
#[ignore = "needs Yosys"]
fn an_assumption_binds_only_at_its_own_edge() {
    let prove = |assumed_at: &str, more: &str| {
        let scratch = Scratch::new();
        let body = format!("always @({assumed_at}) assume (!d); {more}");
        scratch.write("d.sv", format!("module d(input clk, other, d); {body} endmodule"));
        scratch.graysmith("prove d.sv")
    };
    let stored = "reg s = 0; always @(posedge clk) begin s <= d; assert (!s); end";
    for more in [stored, "always @(posedge clk) assert (!d);"] {
        prove("posedge clk", more).ok();
        prove("posedge other", more).exits(1);
    }
    prove(
        "posedge clk",
        "reg s = 0; always @(posedge clk) s <= d; always @(posedge other) assert (!d && !s);",
    )
    .exits(1);
    let (ports, low) = ("input clk, other, d, output q", "assign q = 0;");
    let stored = "reg s = 0; always @(posedge clk) s <= d; assign q = s;";
    compare(ports, &format!("{stored} always @(posedge other) assume (!d);"), low).exits(1);
    let timeless = format!("{low} always @(negedge clk) assume (!d);");
    says(compare(ports, stored, &timeless), 0, &["its assumptions hold at all times"]);
}

#[test]
#[ignore = "needs Yosys"]
fn assertions_say_what_they_leave_out_of_an_asynchronous_reset() {
    let scratch = Scratch::new();
    let source = "module d(input clk, rst, d); reg a, b;
        always @(posedge clk or posedge rst) if (rst) a <= 0; else a <= a ^ d;
        always @(posedge clk) if (rst) b <= 0; else begin b <= b ^ d; assert (a == b); end endmodule";
    scratch.write("d.sv", source);
    let phrases = ["no reset begins and ends between two edges", "only partly asynchronous"];
    says(scratch.graysmith("prove d.sv"), 0, &phrases);
}

#[test]
#[ignore = "needs Yosys"]
fn a_memory_that_never_loses_its_x_excuses_nothing() {
    let ports = "input clk, we, input [1:0] at, d, output [1:0] q, output z";
    let adds = "reg [1:0] m [0:3]; always @(posedge clk) if (we) m[at] <= m[at] + d;
        assign q = m[at], z = we;";
    compare(ports, &adds.replace('+', "-"), adds).exits(3);
}
