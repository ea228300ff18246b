//! What a claim covers, and what a verdict says that it rests on. `check` and `prove` must agree.

mod common;
mod judged;

use common::{Scratch, graysmith};
use judged::{COUNTER, FIFO, SYNC, assert_judged};

#[track_caller]
fn counter(edits: &[(&str, &str)], status: i32, phrases: &[&str]) {
    assert_judged(COUNTER, edits, "--as counter", status, phrases);
}

#[track_caller]
fn fifo(edits: &[(&str, &str)], status: i32, phrases: &[&str]) {
    assert_judged(FIFO, edits, "--as fifo --depth 4", status, phrases);
}

#[test]
fn built_ins_raise_no_warning_but_for_the_naive_counter() {
    for circuit in [
        "bin2gray",
        "gray2bin --stages 2",
        "counter -w 20",
        "counter --reset async --reset-low --load --up-down --last --binary-out",
        "counter --reset none --arch two-stage --modulus 10",
        "sync -w 3 --sync-stages 3",
        "fifo --depth 3 -w 1 --levels --almost-full 2",
    ] {
        for command in ["prove", "check --transfers 9999", "cdc"] {
            graysmith(&format!("{command} {circuit} --strict")).clean();
        }
    }
    for command in ["prove", "check"] {
        assert!(graysmith(&format!("{command} naive-counter")).ok().contains("\nwarning: gray[0]"));
        graysmith(&format!("{command} naive-counter --strict")).exits(1);
    }
}

#[test]
fn json_has_the_verdict_and_what_it_rests_on() {
    let scratch = Scratch::new();
    let wrong = "INPUT(b0, b1, spare)\nOUTPUT(g0, g1)\ng0 = OR(b0, b1)\ng1 = BUF(b1)\n";
    scratch.write("or.bench", wrong);
    let json = |command: &str, status| -> serde_json::Value {
        serde_json::from_str(&scratch.graysmith(&format!("{command} --format json")).exits(status))
            .unwrap()
    };
    for (command, verdict) in [("prove", "refuted"), ("check", "fail")] {
        let report = json(&format!("{command} or.bench --as bin2gray"), 1);
        assert_eq!(report["verdict"], verdict);
        assert_eq!(report["warnings"][0], "the input `spare` is never read");
        let cycle = &report["counterexample"]["cycles"][0];
        assert_eq!(
            (&cycle["inputs"]["bin"], &cycle["outputs"]["gray"]),
            (&"11".into(), &"11".into())
        );
        let tied = json(&format!("{command} or.bench --as bin2gray --tie spare=1"), 1);
        assert_eq!(
            (&tied["assumptions"][0], tied["warnings"].get(0)),
            (&"`spare` is held at 1.".into(), None)
        );
    }
    for (command, verdict) in
        [("prove counter", "proved"), ("check counter", "pass"), ("cdc fifo", "pass")]
    {
        let report = json(command, 0);
        assert_eq!(report["verdict"], verdict);
        assert!(report["claim"].is_string() && report["counterexample"].is_null(), "{report}");
        assert!(report["assumptions"][0].as_str().unwrap().contains("reset"), "{report}");
    }
    assert_eq!(json("prove fifo --depth 99 --timeout 0", 3)["verdict"], "undecided");
}

#[test]
#[cfg(target_os = "linux")]
fn build_works_in_a_small_address_space() {
    let scratch = Scratch::new();
    let script = ["-c", "ulimit -v 1400000 && exec \"$0\" build", common::BINARY];
    assert!(scratch.run("sh", script, b"").ok().contains("Wrote 18 files"));
}

#[test]
#[ignore = "needs Yosys"]
fn a_counters_reset_is_judged_from_any_state_and_in_mid_run() {
    counter(&[], 0, &["It is reset first."]);
    let and_gate = ("if (rst) n <= 0; else if (en) n <= up;", "n <= (en ? up : n) & {3{!rst}};");
    counter(&[and_gate], 0, &[]);
    let missed = ("if (rst) n <= 0; else if (en) n", "if (en && !rst) n");
    counter(&[missed], 1, &["reset does not restore `n`"]);
    counter(&[missed, ("reg [2:0] n;", "reg [2:0] n = 0;")], 1, &["reset does not restore `n`"]);
    let slow = ("if (rst) gray <= 0;", "if (rst) gray <= n;");
    counter(&[slow], 0, &["warning: it needs reset held for 2 edges"]);
    let stop =
        ("// more", "reg halt = 0; always @(posedge clk) if (!rst && gray[2] != n[2]) halt <= 1;");
    counter(
        &[stop, ("if (en)", "if (en && !halt)")],
        0,
        &["warning: it leans on the power-up value of `halt`"],
    );
}

#[test]
#[ignore = "needs Yosys"]
fn what_looks_like_a_slip_is_warned_of() {
    counter(&[("if (rst)", "if (!rst)")], 0, &["warning: the reset `rst` is active low"]);
    counter(&[("rst", "rst_n")], 0, &["warning: the reset `rst_n` is active high"]);
    let stated = "--as counter --reset-low";
    assert_judged(COUNTER, &[("rst", "rst_n")], stated, 1, &["it acts as if active high"]);
    counter(&[("rst", "wipe")], 0, &["warning: `wipe` is taken as the reset"]);
    counter(
        &[("if (en)", ""), ("en,", "valid,")],
        0,
        &["warning: the input `valid` is never read"],
    );
    for register in ["n", "gray"] {
        let edit =
            [") if (rst) ", " or posedge rst) if (rst) "].map(|it| format!("{it}{register} "));
        counter(
            &[(&edit[0], &edit[1])],
            0,
            &["warning: the reset `rst` is only partly asynchronous"],
        );
    }
    let checked = "assert property (@(posedge clk) disable iff (rst) en |=> n != 0 || gray == 0);";
    counter(&[(") if (rst) ", " or posedge rst) if (rst) "), ("// more", checked)], 0, &[]);
    counter(&[("posedge", "negedge")], 0, &[]);
    let late = "always @(negedge clk) gray <= n ^ (n >> 1); //";
    counter(
        &[("always @(posedge clk) if (rst) gray", late)],
        0,
        &["warning: `clk` acts on both of its edges"],
    );
}

#[test]
#[ignore = "needs Yosys"]
fn an_x_is_either_value_in_the_subject_and_a_dont_care_in_the_reference() {
    let wraps_to_x = ("gray <= up ^", "gray <= n == 7 ? 3'bx : up ^");
    counter(&[wraps_to_x], 1, &["may be either value"]);
    counter(
        &[("gray <= up ^", "gray <= gray[2] != n[2] ? 3'bx : up ^")],
        0,
        &["may be either value"],
    );
    // Two x's are not each other's equal, and one is not its own from cycle to cycle.
    let twice = ("// more", "wire open = 1'bx; reg was; always @(posedge clk) was <= open;");
    counter(&[twice, ("else if (en) n", "else if (en && was == open) n")], 1, &[]);

    let scratch = Scratch::new();
    let module = |y: &str| format!("module m(input a, b, output y); assign y = {y}; endmodule");
    for (name, y) in [
        ("open", "a ? b : 1'bx"),
        ("one", "!a || b"),
        ("other", "!b"),
        ("masked", "a & b | !a & 1'bx"),
    ] {
        scratch.write(&format!("{name}.v"), module(y));
    }
    for reference in ["open", "masked"] {
        scratch.graysmith(&format!("prove one.v --equal {reference}.v")).clean();
        scratch.graysmith(&format!("prove other.v --equal {reference}.v")).exits(1);
        scratch.graysmith(&format!("prove {reference}.v --equal one.v")).exits(1);
    }
    let ran = scratch.graysmith("sim open.v --format csv");
    assert!(ran.stderr.contains("simulated as 0") && ran.stdout.contains("0,0,0,0"), "{ran:?}");
}

#[test]
#[ignore = "needs Yosys"]
fn the_designs_own_assertions_and_assumptions_are_part_of_the_claim() {
    let more = |statement: &str| format!("always @(posedge clk) {statement};");
    counter(&[("// more", &more("assert (gray == (n ^ (n >> 1)))"))], 0, &[]);
    counter(&[("// more", &more("assert (n != 6)"))], 1, &["the assertion at d.sv:7 fails"]);
    let deaf = ("if (rst) n <= 0;", "if (rst && !en) n <= 0;");
    counter(&[deaf], 1, &[]);
    counter(
        &[deaf, ("// more", &more("assume (!(rst && en))"))],
        0,
        &["The assumption at d.sv:7 holds"],
    );
    for nonsense in ["assume (en && !en)", "assume (rst)", "assume (!rst)", "assume (!en)"] {
        counter(&[("// more", &more(nonsense))], 2, &["contradict", "d.sv:7"]);
    }
    counter(
        &[("// more", &more("assume (n != 6)"))],
        0,
        &["warning: the assumption at d.sv:7 reads no input"],
    );

    let unguarded = ("put + (wr_en && !full)", "put + wr_en");
    fifo(&[unguarded], 1, &[]);
    fifo(&[unguarded, ("// more", "always @(posedge wr_clk) assume (!(wr_en && full));")], 0, &[]);
}

#[test]
#[ignore = "needs Yosys"]
fn lenient_terms_and_assumptions_hide_no_part_of_the_claim() {
    let slow = (
        "if (rst) gray <= 0; else if (en) gray <= up ^ (up >> 1);",
        "if (rst) gray <= n ^ (n >> 1); else if (en) gray <= up ^ (up >> 1);",
    );
    counter(&[slow], 0, &["warning: it needs reset held for 2 edges"]);
    let prompt = ("// more", "assert property (@(posedge clk) rst |=> gray == 0);");
    counter(&[slow, prompt], 1, &["the assertion at d.sv:7 fails"]);

    let early = "reg [1:0] t = 1; always @(posedge clk) begin t <= t << 1; assert (!t[1]); end";
    counter(&[("// more", early)], 1, &["the assertion at d.sv:7 fails"]);

    let forgetful = ("if (rst) n <= 0;", "if (rst) n <= n;");
    let once = "reg first = 1; always @(posedge clk) first <= 0; always @* assume (rst == first);";
    counter(&[forgetful, ("// more", once)], 1, &["reset does not restore"]);
    let brief = "initial n = 0; reg ran = 0; always @(posedge clk) ran <= ran | !rst;
        assume property (@(posedge clk) rst && ran |=> !rst);";
    counter(&[forgetful, ("// more", brief)], 3, &["as long a reset in mid-run as it needs"]);

    let eager = ("// more", "always @(posedge rd_clk) assume (rd_en);");
    assert_judged(FIFO, &[eager], "--as fifo --depth 8", 3, &["under the assumptions it never"]);
    let asleep = ("assign dst_count = seen;", "assign dst_count = b; always @* assume (dst_rst);");
    assert_judged(SYNC, &[asleep], "--as sync", 2, &["contradict"]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_simulation_finds_a_fault_that_a_search_has_no_time_for() {
    let scratch = Scratch::new();
    let prove = |source: String| {
        scratch.write("d.sv", source);
        scratch.graysmith("prove d.sv --as fifo --depth 4 --timeout 0.000001")
    };
    prove(FIFO.to_owned()).exits(3);
    prove(FIFO.replace("== 6", "== 7")).exits(1);
}

#[test]
#[ignore = "needs Yosys"]
fn a_fifos_reset_is_judged_by_what_it_does() {
    fifo(&[], 0, &["until each clock has had an edge"]);
    fifo(&[("put <= wr_rst ? 3'd0 : put_n", "put <= put_n & {3{!wr_rst}}")], 0, &[]);
    let missed = ("put <= wr_rst ? 3'd0 : put_n", "put <= wr_rst ? put : put_n");
    fifo(&[missed], 1, &["reset does not restore `put`"]);
    fifo(&[missed, ("// more", "initial put = 0;")], 1, &["reset does not restore `put`"]);
    fifo(&[("// more", "initial put_2 = 5;")], 0, &[]);
    fifo(
        &[("rd_rst ? 6'd0 : {put_1", "{put_1")],
        0,
        &["warning: it needs reset held for 3 edges of each clock"],
    );
    let low = [("wr_rst ?", "!wr_rst ?")];
    fifo(&low, 0, &["warning: the reset `wr_rst` is active low"]);
    assert_judged(FIFO, &low, "--as fifo --map wr_rst=wr_rst", 1, &["it acts as if active low"]);
    fifo(
        &[("wr_rst ? 6'd0 : {got_1", "rd_rst ? 6'd0 : {got_1")],
        1,
        &["rd_rst (rd_clk) -> got_1 (wr_clk)"],
    );
    let shared = [("wr_rst, ", ""), ("wr_rst", "rd_rst")];
    assert_judged(FIFO, &shared, "--as fifo --depth 4 --map wr_rst=rd_rst", 0, &[]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_fifo_holds_exactly_its_depth_and_makes_progress() {
    assert_judged(FIFO, &[], "--as fifo --depth 5", 1, &["does not take 5 words", "holds 4 words"]);
    assert_judged(FIFO, &[], "--as fifo --depth 3", 1, &["It holds 4 words, not 3"]);
    assert_judged(FIFO, &[], "--as fifo --depth 4 --sync-stages 3", 1, &["too few stages"]);
    fifo(&[("empty = got_g == put_2", "empty = 1")], 1, &[]);
    fifo(
        &[("empty = got_g == put_2", "empty = got_g == put_2 || got == 7")],
        1,
        &["empty has not caught up"],
    );
    fifo(&[("== put_2", "== put_g")], 1, &["put_g (wr_clk) -> empty (rd_clk)"]);
    let raw = ("put_2, put_1} <=", "put_2, put_1, idle} <=");
    let idle = [
        raw,
        ("{put_1, put_g};", "{put_1, put_g, wr_en && got_g == put_2};"),
        ("  reg words", "  reg idle; reg words"),
        ("empty = got_g == put_2", "empty = got_g == put_2 || idle"),
    ];
    fifo(&idle, 1, &["wr_en (wr_clk) -> idle (rd_clk)", "a crossing is unsound"]);
    let waking = "reg [3:0] nap; always @(posedge wr_clk) nap <= wr_rst ? 4'd9 : nap - (nap != 0);";
    fifo(
        &[("// more", waking), ("assign full =", "assign full = nap != 0 ||")],
        0,
        &["It needs 9 edges to wake"],
    );
}

#[test]
#[ignore = "needs Yosys"]
fn a_synchroniser_may_take_any_fixed_time() {
    let sync = |edits: &[(&str, &str)], status, phrases: &[&str]| {
        assert_judged(SYNC, edits, "--as sync", status, phrases)
    };
    sync(&[], 0, &[]);
    let registered =
        "reg [2:0] q; always @(posedge dst_clk) q <= dst_rst ? 3'd0 : seen; assign dst_count = q;";
    sync(&[("assign dst_count = seen;", registered)], 0, &[]);
    let released = "reg [1:0] r; always @(posedge dst_clk) r <= dst_rst ? 2'd3 : r << 1;
        always @(posedge dst_clk) {b, a} <= dst_rst || r[1]";
    let slow = ("always @(posedge dst_clk) {b, a} <= dst_rst", released);
    sync(
        &[slow],
        0,
        &["warning: after its reset, the count that has crossed stays 0 for up to 2 edges more"],
    );
    sync(&[slow, ("r << 1", "r")], 1, &["not the count that was due"]);
    sync(&[("next ^ (next >> 1)", "src_count ^ (src_count >> 1)")], 0, &[]);
    sync(
        &[("assign dst_count = seen;", &registered.replace("= q;", "= {seen[2], q[1:0]};"))],
        1,
        &["not the count that was due"],
    );
    sync(
        &[("next ^ (next >> 1)", "next"), ("b ^ (b >> 1) ^ (b >> 2)", "b")],
        1,
        &["changes in several bits at once"],
    );
}
