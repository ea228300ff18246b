//! `graysmith cdc`: every path between two clocks is accounted for.

mod common;

use common::{Scratch, graysmith};

/// The report on a module with the clocks `a` and `b`, which must hold `phrase`.
#[track_caller]
fn assert_cdc(body: &str, options: &str, status: i32, phrase: &str) {
    let scratch = Scratch::new();
    let ports = "input a, b, rst, go, pick, input [3:0] d, output reg [3:0] y";
    scratch.write("m.v", format!("module m({ports});\n{body}\nendmodule"));
    let ran = scratch.graysmith(&format!("cdc m.v {options}"));
    let text = format!("{}{}", ran.stdout, ran.stderr);
    ran.exits(status);
    assert!(text.contains(phrase), "no `{phrase}` in {text}");
    assert!(status != 0 || phrase.starts_with("warning") || !text.contains("warning"), "{text}");
}

const BIT: &str = "reg q, s1, s2; always @(posedge a) q <= go;";
const HANDSHAKE: &str = "reg t; reg [3:0] held; reg [2:0] s; wire fresh = s[2] ^ s[1];
    always @(posedge a) if (go) begin t <= !t; held <= d; end
    always @(posedge b) s <= {s, t};";

#[test]
#[ignore = "needs Yosys"]
fn a_synchroniser_is_known_by_what_it_does() {
    for stages in [
        "s1 <= q; y <= s1;",
        "s1 <= q & !rst; y <= s1 & !rst;",
        "s1 <= q | rst; y <= s1 | rst;",
        "s1 <= rst ? 0 : !q; y <= rst ? 0 : s1;",
        "if (pick) begin s1 <= q; y <= s1; end",
    ] {
        assert_cdc(
            &format!("{BIT} always @(posedge b) begin {stages} end"),
            "",
            0,
            "q (a) -> s1 (b): 1 bit, 2 stages",
        );
    }
    for (stages, fault) in [
        ("y <= q;", "too few stages"),
        ("s1 <= q; s2 <= s1; y <= s1 ^ s2;", "too few stages"),
        ("s1 <= q ^ s2; s2 <= s1; y <= s2;", "logic between"),
        ("if (q) y <= d;", "logic between"),
    ] {
        assert_cdc(&format!("{BIT} always @(posedge b) begin {stages} end"), "", 1, fault);
    }
    assert_cdc(
        &format!("{BIT} always @(posedge b) s1 <= pick; always @* y = q ^ s1;"),
        "",
        1,
        "read raw",
    );
}

#[test]
#[ignore = "needs Yosys"]
fn a_stage_on_the_other_edge_counts_half() {
    let chain = format!("{BIT} always @(negedge b) s1 <= q; always @(posedge b)");
    assert_cdc(&format!("{chain} y <= s1;"), "", 1, "half a cycle");
    assert_cdc(&format!("{chain} {{y, s2}} <= {{s2, s1}};"), "", 0, "warning: `b` acts on both");
}

#[test]
#[ignore = "needs Yosys"]
fn one_bit_must_not_cross_twice_and_meet_itself() {
    let twice =
        format!("{BIT} reg t1, t2; always @(posedge b) {{s2, s1, t2, t1}} <= {{s1, q, t1, q}};");
    assert_cdc(
        &format!("{twice} always @(posedge b) y <= s2 & t2;"),
        "",
        1,
        "the two copies meet again",
    );
    let apart = "reg p, q, p1, p2, q1, q2; always @(posedge a) {p, q} <= {go, go & pick};
        always @(posedge b) begin {p2, p1, q2, q1} <= {p1, p, q1, q}; y <= p2 & q2; end";
    assert_cdc(apart, "", 0, "warning: `");
    assert_cdc(&apart.replace("go & pick", "pick"), "", 0, "PASS");
}

#[test]
#[ignore = "needs Yosys"]
fn a_bus_must_change_one_bit_at_a_time() {
    let bus = |bits: usize, last: &str, code: &str| {
        format!(
            "reg [{bits}-1:0] n, g, s1, s2; wire [{bits}-1:0] up = n == {last} ? 0 : n + 1;
             always @(posedge a) if (rst) {{n, g}} <= 0; else if (go) {{n, g}} <= {{up, {code}}};
             always @(posedge b) begin s1 <= g; s2 <= s1; y <= ^s2; end"
        )
    };
    let gray = "up ^ (up >> 1)";
    assert_cdc(&bus(4, "15", gray), "", 0, "`g` is proved to change one bit at a time");
    assert_cdc(&bus(48, "48'hffffffffffff", gray), "", 0, "`g` is proved");
    assert_cdc(&bus(4, "15", "up"), "", 1, "goes from 0001 to 0010");
    assert_cdc(&bus(12, "2999", gray), "", 1, "In cycle 3000");
    assert_cdc(&bus(48, "48'hfffffffffff0", gray), "--timeout 0.5", 3, "it is open whether `g`");
    assert_cdc(
        &bus(4, "15", gray).replace("if (rst)", "if (pick)"),
        "",
        0,
        "warning: `pick` is taken as a reset",
    );
    assert_cdc(
        &bus(4, "15", gray).replace("if (rst)", "if (0)"),
        "",
        0,
        "warning: `g` changes one bit at a time only if",
    );
    assert_cdc(&bus(4, "15", "up"), "--waive g", 0, "exempt: waived");
}

const POINTER: &str = "reg [3:0] n, g, s1, s2, s3; wire [3:0] up = n + go;
    always @(posedge a) if (wipe) {n, g} <= 0; else {n, g} <= {up, up ^ (up >> 1)};";

#[test]
#[ignore = "needs Yosys"]
fn the_bits_of_a_bus_must_arrive_together() {
    let judge = |stages: &str, status, phrase| {
        let body = format!("wire wipe = rst; {POINTER} always @(posedge b) begin {stages} end");
        assert_cdc(&body, "", status, phrase);
    };
    judge("s1 <= g; s2 <= s1; s3 <= s2; y <= {s2[3:1], s3[0]};", 1, "can overtake");
    judge("s1[3:1] <= g[3:1]; if (pick) s1[0] <= g[0]; y <= s1;", 1, "can overtake");
    judge("s1 <= g; if (pick) y[0] <= s1[0]; else y[3:1] <= s1[3:1];", 1, "can overtake");
    judge("s1 <= g; s2 <= s1; s3 <= pick ? s2 : s3 << 1; y <= s3[3];", 0, "`g` is proved");
    let late = "s1 <= g; s2 <= s1; s3 <= s2; y <= {s3 != s2, 2'b0,";
    judge(&format!("{late} ^{{s3[3], s2[2:0]}}}};"), 1, "can overtake");
    judge(&format!("{late} ^s2}};"), 0, "`g` is proved");
    judge("if (pick) s1 <= g; y <= s1;", 0, "`g` is proved");
    judge("s1 <= g; s2 <= s1; s3 <= {^s2[3:1], s2[0]}; y <= ^s3[1:0];", 0, "`g` is proved");
}

#[test]
#[ignore = "needs Yosys"]
fn a_register_is_a_reset_only_if_it_resets_the_reader_too() {
    let source = format!("reg wipe; {POINTER} always @(posedge a) wipe <= rst | pick & d[0];");
    let reader =
        "reg [1:0] r; always @(posedge b or posedge wipe) if (wipe) r <= 3; else r <= r << 1;
        always @(posedge b or posedge r[1]) if (r[1]) {y, s1} <= 0; else {y, s1} <= {s1, g};";
    assert_cdc(&format!("{source} {reader}"), "", 0, "warning: `wipe` is taken as a reset");
    let wraps = source.replace("pick & d[0]", "n == 5");
    let reader = "always @(posedge b) if (rst) {y, s1} <= 0; else {y, s1} <= {s1, g};";
    assert_cdc(&format!("{wraps} {reader}"), "", 1, "changes in several bits");
}

#[test]
#[ignore = "needs Yosys"]
fn bits_on_separate_ports_are_a_bus_only_if_they_come_from_one_state() {
    let judge = |next: &str, status| {
        let scratch = Scratch::new();
        let module = format!(
            "module m(input a, b, input [1:0] d, output reg y0, y1); reg [1:0] n = 0, s;
             always @(posedge a) n <= {next}; always @(posedge b) {{y1, y0, s}} <= {{s, n}}; endmodule"
        );
        scratch.write("m.v", module);
        scratch.graysmith("cdc m.v").exits(status);
    };
    judge("d", 0);
    judge("n + 1", 1);
}

#[test]
#[ignore = "needs Yosys"]
fn data_needs_a_synchronised_qualifier() {
    let exempt = "exempt: data that the synchronised `t` lets through";
    for capture in [
        "if (fresh) y <= held;",
        "y <= held & {4{fresh}};",
        "if (fresh) y <= y + held;",
        "if (fresh) y <= s[2] ? held : ~held;",
        "begin : p reg [3:0] r; r <= held; if (fresh) y <= r; end",
        "begin : p reg [3:0] r; if (fresh) r <= held; y <= r; end",
    ] {
        assert_cdc(&format!("{HANDSHAKE} always @(posedge b) {capture}"), "", 0, exempt);
    }
    for capture in
        ["y <= held + fresh;", "y <= fresh ^ (pick ? held : y);", "y <= held[0] ^ s[2] && fresh;"]
    {
        assert_cdc(
            &format!("{HANDSHAKE} always @(posedge b) {capture}"),
            "",
            1,
            "held (a) -> y (b)",
        );
    }
    // One of these paths is open whatever the select is.
    for capture in [
        "y <= s[2] ? y + held : y - held;",
        "y <= held & {4{s[2]}} | ~held & {4{!s[2]}};",
        "case (s[2:1]) 0: y <= held; 1: y <= ~held; 2: y <= held ^ d; 3: y <= held | d; endcase",
    ] {
        let body = format!("{HANDSHAKE} always @(posedge b) {capture}");
        assert_cdc(&body, "", 1, "held (a) -> y (b): 4 bits\n    fault");
    }
    let counted =
        "reg [3:0] n, n1, n2; always @(posedge a) if (rst) n <= 0; else if (go) n <= n + 1;
        always @(posedge b) begin {n2, n1} <= {n1, n}; if (s[2]) y <= n2; end";
    assert_cdc(&format!("{HANDSHAKE} {counted}"), "", 1, "`n` changes in several bits");
    let cleared = counted.replace("<= {n1, n}; if (s[2])", "<= s[2] ? 8'd0 : {n1, n};");
    assert_cdc(&format!("{HANDSHAKE} {cleared}"), "", 1, "`n` changes in several bits");
    let unsynchronised = format!("{HANDSHAKE} always @(posedge b) if (pick) y <= held;");
    assert_cdc(&unsynchronised, "", 1, "its enable follows no synchroniser");
    let running =
        "reg [3:0] n; always @(posedge a) n <= n + 1; always @(posedge b) if (fresh) y <= n;";
    assert_cdc(&format!("{HANDSHAKE} {running}"), "", 1, "changes at every edge");

    // A reset that was brought over qualifies nothing.
    let settings = "reg r, r1, r2; reg [3:0] gain, bias;
        always @(posedge a) begin r <= rst; if (go) if (pick) gain <= d; else bias <= d; end
        always @(posedge b) begin {r2, r1} <= {r1, r}; y <= r2 ? 0 : y + gain + bias; end";
    assert_cdc(settings, "", 1, "gain (a) -> y (b)");
    assert_cdc(settings, "--waive gain", 1, "bias (a) -> y (b): 4 bits\n    fault");
    assert_cdc(
        settings,
        "--waive gain --waive bias",
        0,
        "Assumed: The waived crossing from `gain`",
    );
    assert_cdc(settings, "--waive y", 0, "PASS");
    assert_cdc(settings, "--waive gian", 2, "no crossing starts or ends at `gian`");
}

#[test]
#[ignore = "needs Yosys"]
fn a_memory_is_read_as_a_memory() {
    let memory = format!(
        "{HANDSHAKE} reg [3:0] store [0:3]; reg [1:0] at, to;
        always @(posedge a) if (go) begin store[to] <= d; to <= to + 1; end
        always @(posedge b) begin at <= at + fresh; y <= store[at]; end"
    );
    assert_cdc(&memory, "", 0, "store (a) -> y (b): 4 bits\n    exempt: a read of a memory");
    assert_cdc(&memory.replace("+ fresh", "+ 1"), "", 0, "warning: the memory `store`");
    let unrelated = memory.replace("if (go) begin store", "if (pick) begin store");
    assert_cdc(&unrelated, "", 0, "warning: the memory `store`");
    assert_cdc(&memory.replace("store[at]", "store[1]"), "", 1, "store (a) -> y (b)");
    assert_cdc(&memory.replace("store[at]", "store[to]"), "", 1, "to (a) -> y (b)");
}

#[test]
#[ignore = "needs Yosys"]
fn an_asynchronous_reset_crosses_only_through_a_chain() {
    let counts = "always @(posedge b or posedge wipe) if (wipe) y <= 0; else y <= y + 1;";
    let chain =
        "always @(posedge b or posedge q) if (q) {s2, s1} <= 3; else {s2, s1} <= {s1, 1'b0};";
    assert_cdc(
        &format!("{BIT} {chain} wire wipe = s2; {counts}"),
        "",
        0,
        "exempt: a reset that rises at once",
    );
    assert_cdc(&format!("{BIT} {chain} wire wipe = s1; {counts}"), "", 1, "too few stages");
    assert_cdc(
        &format!("{BIT} wire wipe = q; {counts}"),
        "",
        1,
        "an asynchronous reset from another clock",
    );
    let first_only = "always @(posedge b or posedge q) if (q) s1 <= 1; else s1 <= 0;
        always @(posedge b) begin s2 <= s1; y <= y + s2; end";
    assert_cdc(&format!("{BIT} {first_only}"), "", 1, "too few stages");
    let decoded = "reg [1:0] n; always @(posedge a) n <= n + 1; wire q = n == 2; reg s1, s2;";
    assert_cdc(&format!("{decoded} {chain} wire wipe = s2; {counts}"), "", 1, "can glitch");
}

#[test]
fn the_built_ins_pointers_are_proved_at_any_size() {
    for circuit in ["fifo --depth 100", "fifo --depth 4096 --levels", "sync -w 64"] {
        assert!(
            graysmith(&format!("cdc {circuit}")).clean().contains("is proved to change one bit")
        );
    }
}
