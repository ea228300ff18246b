//! `sync` and `fifo`, from the command line and under real tools.

mod common;

use common::{Scratch, graysmith};

fn number_before(text: &str, word: &str) -> u64 {
    text.split(word).next().unwrap().split(' ').next_back().unwrap().parse().unwrap()
}

#[test]
fn ten_million_transfers_are_neither_lost_nor_repeated_nor_reordered() {
    for depth in [2, 3, 5, 6, 16, 100] {
        let report = graysmith(&format!("check fifo --depth {depth}")).ok();
        assert!(number_before(&report, " transfers") >= 10_000_000, "{report}");
        assert!(
            report.contains("from 1:10 to 10:1")
                && report.contains(&format!("exactly {depth} words"))
        );
    }
}

#[test]
fn every_option_passes_its_check() {
    for circuit in [
        "fifo --depth 2 -w 1 --levels --almost-full 2 --almost-empty 0",
        "fifo --depth 7 -w 33 --almost-full 1 --sync-stages 4",
        "fifo --depth 64 --almost-empty 63",
        "fifo --depth 1025 -w 3 --levels",
        "fifo --depth 1024 -w 3",
        "sync -w 1",
        "sync -w 40 --sync-stages 5",
        "fifo --depth 6 --reset async --reset-low --handshake --target intel",
        "fifo --depth 3 --safe-reset --levels --almost-full 1",
        "sync --safe-reset --reset async",
    ] {
        assert!(graysmith(&format!("check {circuit} --transfers 300000")).ok().contains("PASS"));
    }
}

#[test]
fn a_report_does_not_depend_on_the_threads() {
    let report =
        |threads| graysmith(&format!("check fifo --transfers 50000 --threads {threads}")).ok();
    assert_eq!(report(1), report(3));
}

#[test]
fn the_builders_invariant_proves_every_size_and_option() {
    for circuit in [
        "fifo --depth 2",
        "fifo --depth 3 -w 2 --levels --almost-full 2 --almost-empty 1",
        "fifo --depth 4 -w 1 --sync-stages 3",
        "fifo --depth 5 -w 1",
        "fifo",
        "fifo --depth 100 --almost-full 1 --almost-empty 99 --sync-stages 5",
        "fifo --depth 1025 --levels",
        "fifo --depth 65535 --almost-full 65535 --almost-empty 0",
        "fifo --depth 65536 -w 4096",
        "sync -w 1",
        "sync -w 4",
        "sync -w 256 --sync-stages 3",
    ] {
        let report = graysmith(&format!("prove {circuit}")).ok();
        assert!(report.contains("any order") && report.contains("builder's invariant"), "{report}");
    }
}

/// Each set of the options on resets and ports, with a size and a target that take turns.
fn with_each_set_of_options(block: &str) -> impl Iterator<Item = String> {
    let (flags, sizes): (&[&str], _) = match block {
        "fifo" => (
            &["--safe-reset", "--reset async", "--reset-low", "--handshake"],
            [
                "--depth 2 -w 1",
                "--depth 5 --levels --almost-full 4 --almost-empty 1",
                "--depth 8 --sync-stages 3",
            ],
        ),
        _ => (
            &["--safe-reset", "--reset async", "--reset-low"],
            ["-w 1", "-w 4 --sync-stages 3", "-w 33"],
        ),
    };
    (0..1usize << flags.len()).map(move |set| {
        let chosen: Vec<_> =
            (0..flags.len()).filter(|it| set >> it & 1 == 1).map(|it| flags[it]).collect();
        let target = if set % 5 < 2 { "intel" } else { "generic" };
        format!("{block} {} --target {target} {}", sizes[set % 3], chosen.join(" "))
    })
}

#[test]
fn the_options_on_resets_and_ports_are_proved_in_every_combination() {
    let large =
        ["fifo --depth 1000 -w 64 --safe-reset", "sync -w 256 --safe-reset"].map(str::to_owned);
    for circuit in ["fifo", "sync"].into_iter().flat_map(with_each_set_of_options).chain(large) {
        let report = graysmith(&format!("prove {circuit} --strict")).clean();
        assert!(report.contains("builder's invariant"), "{report}");
        assert_eq!(report.contains("AXI-Stream"), circuit.contains("--handshake"), "{report}");
        assert_eq!(report.contains("reset alone"), circuit.contains("--safe-reset"), "{report}");
    }
}

#[test]
fn the_options_name_the_ports() {
    let header = |options: &str| {
        let trace = graysmith(&format!("sim {options} --cycles 1 --format csv")).ok();
        trace.lines().next().unwrap().to_owned()
    };
    assert_eq!(
        header("fifo --handshake --reset-low --safe-reset"),
        "cycle,wr_rst_n,wr_valid,wr_data,rd_rst_n,rd_ready,wr_ready,rd_valid,rd_data"
    );
    assert_eq!(header("sync --reset-low"), "cycle,src_rst_n,src_inc,dst_rst_n,src_count,dst_count");
}

#[test]
fn intels_chains_have_no_reset_and_behave_the_same() {
    let scratch = Scratch::new();
    for circuit in ["fifo --depth 2 -w 1", "sync -w 2 --safe-reset --reset async"] {
        for target in ["generic", "intel"] {
            scratch
                .graysmith(&format!(
                    "emit {circuit} --target {target} --lang json -o {target}.json"
                ))
                .ok();
            let verilog =
                graysmith(&format!("emit {circuit} --target {target} --lang verilog")).ok();
            let is_reset = |line: &str| line.contains("_sync1 <= ") && line.contains("'b0");
            assert_eq!(verilog.lines().any(is_reset), target == "generic");
        }
        scratch.graysmith("prove intel.json --equal generic.json").ok();
        graysmith(&format!("cdc {circuit} --target intel")).ok();
    }
}

#[test]
fn free_running_clocks_carry_the_count_in_order() {
    let scratch = Scratch::new();
    let command = "sim sync -w 12 --clock src_clk=3 --clock dst_clk=10@1 --jitter 0.4 --aperture 1.5 \
                   --cycles 2000 --format csv --vcd run.vcd";
    let trace = scratch.graysmith(command).ok();
    let mut lines = trace.lines();
    assert_eq!(
        lines.next(),
        Some("cycle,src_clk,dst_clk,src_rst,src_inc,dst_rst,src_count,dst_count")
    );
    let counts = |line: &str| {
        let mut cells = line.rsplit(',').map(|cell| u32::from_str_radix(cell, 2).unwrap());
        (cells.next().unwrap(), cells.next().unwrap())
    };
    let rows: Vec<(u32, u32)> = lines.map(counts).collect();
    assert!(rows.is_sorted_by_key(|row| row.0) && rows[1999].0 > 1500);
    assert!(rows.iter().all(|(seen, source)| (0..=11).contains(&(source - seen))));
    assert_ne!(scratch.graysmith(&format!("{command} --seed 2")).ok(), trace);

    let waveform = scratch.read("run.vcd");
    let mut parser = vcd::Parser::new(waveform.as_bytes());
    let clock = parser.parse_header().unwrap().find_var(&["gray_sync_12", "dst_clk"]).unwrap().code;
    let (mut now, mut rises) = (0, Vec::new());
    for command in parser {
        match command.unwrap() {
            vcd::Command::Timestamp(time) => now = time,
            vcd::Command::ChangeScalar(code, vcd::Value::V1) if code == clock => rises.push(now),
            _ => {}
        }
    }
    assert!(rises.len() > 400);
    assert!(rises.iter().zip(1..).all(|(time, edge)| time.abs_diff(1000 + 10_000 * edge) <= 400));
}

#[test]
fn bad_options_are_refused() {
    graysmith("stats fifo --depth 1").refused("from 2 to 65536");
    graysmith("stats fifo --depth 65537").refused("from 2 to 65536");
    graysmith("stats fifo --almost-full 17").refused("from 1 to 16");
    graysmith("stats sync --sync-stages 1").refused("from 2 to 16 stages");
    graysmith("stats fifo --reset none").refused("use --reset sync or async");
    graysmith("stats sync --handshake").refused("--handshake is not an option of sync");
    graysmith("stats counter --safe-reset").refused("--safe-reset is not an option of counter");
    graysmith("check fifo --full").refused("graysmith prove");
    graysmith("sim fifo --clock wr_clk=10").refused("`rd_clk` needs a --clock");
    graysmith("sim fifo --clock clk=10").refused("there is no clock `clk`");
    graysmith("sim counter --clock clk=10 --jitter 3").refused("quarter");
    graysmith("emit counter --lang xdc").refused("nothing to constrain");
}

#[test]
fn the_structural_check_reads_a_users_file() {
    let scratch = Scratch::new();
    let file = |crossing: &str| {
        format!(
            ".model m\n.inputs ca cb x y\n.outputs q\n.latch x a re ca 0\n.latch y b re ca 0\n\
             {crossing}\n.latch c s1 re cb 0\n.latch s1 q re cb 0\n"
        )
    };
    scratch.write("clean.blif", file(".names a c\n1 1"));
    scratch.write("logic.blif", file(".names a b c\n11 1"));
    assert!(
        scratch.graysmith("cdc clean.blif").ok().contains("a (ca) -> s1 (cb): 1 bit, 2 stages")
    );
    assert!(
        scratch.graysmith("cdc clean.blif --sync-stages 3").exits(1).contains("too few stages")
    );
    assert!(scratch.graysmith("cdc logic.blif").exits(1).contains("logic between"));
    assert!(scratch.graysmith("check logic.blif").exits(1).contains("logic between"));
    scratch.graysmith("emit logic.blif --lang sdc").refused("no constraint can make");
}

#[test]
#[ignore = "needs the HDL tools"]
fn the_emitted_fifo_passes_the_checks_when_it_is_read_back() {
    let scratch = Scratch::new();
    scratch.graysmith("emit fifo --depth 3 -w 2 --lang verilog -o f.v").ok();
    assert_eq!(scratch.graysmith("cdc f.v").ok().matches("3 bits, 2 stages").count(), 2);
    scratch.graysmith("check f.v --as fifo --depth 3 --transfers 100000").ok();
    scratch.graysmith("prove f.v --as fifo --depth 3").ok();
    scratch.graysmith("check f.v --as fifo --depth 4").exits(1);

    let renamed = scratch.read("f.v").replace("wr_rst", "wrst_n").replace("(wrst_n)", "(!wrst_n)");
    scratch.write("f.v", renamed);
    scratch.graysmith("check f.v --as fifo --transfers 9999").clean();
    scratch.graysmith("check f.v --as fifo --depth 3 --map wr_rst=!wrst_n --transfers 9999").ok();
}

#[test]
#[ignore = "needs Yosys"]
fn a_safe_reset_is_judged_in_a_file_only_if_it_shows_its_halts() {
    let scratch = Scratch::new();
    for (block, options) in [("fifo", "--handshake --reset async --reset-low"), ("sync", "")] {
        let target = if block == "fifo" { "ecp5" } else { "intel" };
        let shape = format!("-w 3 --sync-stages 3 --target {target}");
        let emit = format!("emit {block} {shape} {options} --lang verilog -o f.v");
        let prove = format!("prove f.v --as {block} {options} --safe-reset");
        scratch.graysmith(&format!("{emit} --safe-reset")).ok();
        let report = scratch.graysmith(&prove).ok();
        assert!(
            report.contains("reset alone") && report.contains("builder's invariant"),
            "{report}"
        );
        scratch.graysmith("cdc f.v").ok();
        scratch.write(
            "f.v",
            scratch.read("f.v").replace("_asks_reset <= 1'b1", "_asks_reset <= 1'b0"),
        );
        scratch.graysmith(&prove).exits(1);
        scratch.graysmith(&emit).ok();
        scratch.graysmith(&prove).refused("can be judged only with the flip-flops");
    }
    scratch.graysmith("prove f.v --as sync --reset async").exits(1);
    scratch.graysmith("prove f.v --as sync --reset-low").refused("a reset is active high");
}

#[test]
#[ignore = "needs Yosys"]
fn a_flag_excuses_a_jump_only_if_it_masks_every_reader() {
    let scratch = Scratch::new();
    for (other, status) in [("2'b00", 0), ("s2", 1)] {
        let design = format!(
            "module m(input a, b, rst, go, en, output [1:0] other, masked);
               reg soft_rst, r1, r2, ok;
               reg [1:0] g, s1, s2;
               always @(posedge a) begin
                 soft_rst <= rst ? 0 : go ^ soft_rst;
                 if (rst | soft_rst) g <= 0; else if (en) g <= {{g[0], ~g[1]}};
               end
               always @(posedge b) begin
                 {{r2, r1, s2, s1}} <= {{r1, soft_rst, s1, g}};
                 if (r2) ok <= 0; else ok <= ~ok;
               end
               assign other = {other}, masked = s2 & {{2{{ok}}}};
             endmodule"
        );
        scratch.write("m.v", design);
        scratch.graysmith("cdc m.v").exits(status);
    }
}

#[test]
#[ignore = "needs Yosys"]
fn a_builders_register_names_do_not_excuse_a_deep_fault() {
    let scratch = Scratch::new();
    let right = graysmith("emit fifo --depth 100 -w 32 --lang verilog").ok();
    scratch.write("f.v", &right);
    assert!(scratch.graysmith("prove f.v --as fifo").clean().contains("builder's invariant"));
    let stores = "] <= wr_data;";
    assert!(right.contains(stores));
    // 119 is the Gray word of slot 90, and 77 that of a slot past the last.
    for (pointer, status) in [(119, 1), (77, 0)] {
        let is_rare = format!("wr_pointer == {pointer} && wr_data == 32'hc0ffee11");
        scratch
            .write("f.v", right.replace(stores, &format!("] <= wr_data ^ (({is_rare}) << 20);")));
        scratch.graysmith("prove f.v --as fifo").exits(status);
    }
}

#[test]
#[ignore = "needs the HDL tools"]
fn the_hdl_passes_two_clock_testbenches_lint_and_synthesis() {
    let wide = ["fifo --depth 100 -w 33", "fifo --depth 16"].map(str::to_owned);
    // The sets with an even number of options have each pair in each way.
    let has_pairs = |(set, _): &(usize, String)| set.count_ones().is_multiple_of(2);
    let sets =
        ["fifo", "sync"].map(|it| with_each_set_of_options(it).enumerate().filter(has_pairs));
    for circuit in sets.into_iter().flatten().map(|it| it.1).chain(wide) {
        let scratch = Scratch::new();
        scratch.emit_all(&circuit, "crossing");
        scratch.assert_benches_pass("crossing");
        scratch.assert_lints_and_synthesises("crossing");
    }
}

#[test]
#[ignore = "needs Verilator"]
fn a_two_clock_testbench_passes_in_verilator() {
    let scratch = Scratch::new();
    scratch.emit_all("fifo --depth 5 --safe-reset --handshake --levels", "f");
    scratch.tool("verilator", "--binary --timing -CFLAGS -O0 --top-module f_tb f.sv f_tb.sv").ok();
    assert!(
        scratch.tool(scratch.path("obj_dir/Vf_tb").to_str().unwrap(), "").ok().contains("PASS")
    );
}

/// `plant` changes the text in each language.
#[track_caller]
fn assert_benches_catch(circuit: &str, plant: impl Fn(&str) -> String) {
    let scratch = Scratch::new();
    scratch.emit_all(circuit, "faulty");
    for file in ["faulty.v", "faulty.sv", "faulty.vhd"] {
        let right = scratch.read(file);
        assert_ne!(plant(&right), right, "{circuit}: {file}");
        scratch.write(file, plant(&right));
    }
    scratch.assert_benches_fail("faulty");
}

#[test]
#[ignore = "needs the HDL tools"]
fn two_clock_testbenches_fail_on_a_planted_fault() {
    for (circuit, good, bad) in [
        ("fifo --depth 6", "wr_pointer_sync1 <= wr_pointer;", "wr_pointer_sync1 <= rd_pointer;"),
        ("fifo --depth 4", "rd_data <= storage_read;", "rd_data <= wr_data;"),
        ("fifo --safe-reset", "reset_sync2 <= rd_asks_reset_sync1;", "reset_sync2 <= wr_rst;"),
        ("sync --safe-reset", "reset_sync2 <= src_in_reset_sync1;", "reset_sync2 <= dst_rst;"),
    ] {
        let as_assign = |statement: &str| statement.replace("<=", "=");
        assert_benches_catch(circuit, |it| {
            it.replace(good, bad).replace(&as_assign(good), &as_assign(bad))
        });
    }
    assert_benches_catch("fifo", |text| {
        text.replace("(rd_rst)", "(wr_rst)").replace("rd_rst = '1'", "wr_rst = '1'")
    });
    // A reset that needs a clock, and a handshake that is ready in reset.
    let on_the_clock = |text: &str| {
        let text = text.replace(" or posedge wr_rst", "").replace(" or posedge rd_rst", "");
        text.replace("(wr_clk, wr_rst)", "(wr_clk)").replace("(rd_clk, rd_rst)", "(rd_clk)")
    };
    assert_benches_catch("fifo --reset async", on_the_clock);
    assert_benches_catch("fifo --handshake", |text| {
        text.replace("wr_ready_q <= 1'b0", "wr_ready_q <= 1'b1")
            .replace("wr_ready_q <= '0'", "wr_ready_q <= '1'")
    });
}

#[test]
#[ignore = "needs the HDL tools"]
fn two_clock_testbenches_notice_each_bypassed_synchroniser() {
    for (circuit, registers) in [
        ("fifo", &["wr_pointer", "rd_pointer"][..]),
        ("fifo --depth 2 --handshake --target intel", &["rd_pointer"]),
        ("sync", &["src_gray"]),
        (
            "fifo --safe-reset --depth 2",
            &["wr_pointer", "rd_pointer", "wr_in_reset", "rd_in_reset", "rd_asks_reset"],
        ),
        (
            "sync --safe-reset --reset async",
            &["src_gray", "src_in_reset", "dst_in_reset", "dst_asks_reset"],
        ),
    ] {
        for name in registers {
            let (good, bad) = (format!("_sync2 <= {name}_sync1;"), format!("_sync2 <= {name};"));
            assert_benches_catch(circuit, |text| text.replace(&good, &bad));
        }
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn the_storage_becomes_block_ram_on_ice40() {
    let scratch = Scratch::new();
    scratch.emit_all("fifo --depth 256 --width 16", "ram");
    scratch.write("from_vhdl.v", scratch.tool("ghdl", "--synth --out=verilog ram.vhd -e ram").ok());
    for read in ["read_verilog ram.v", "read_verilog -sv ram.sv", "read_verilog from_vhdl.v"] {
        let script = format!("{read}; synth_ice40 -top ram; select -assert-count 1 t:SB_RAM40_4K");
        scratch.run("yosys", ["-q", "-p", &script], b"").ok();
    }
}
