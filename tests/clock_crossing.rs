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
    for circuit in [
        "fifo --depth 2 -w 1",
        "fifo --depth 5 -w 33 --levels --almost-full 4 --almost-empty 1 --sync-stages 3",
        "fifo --depth 16",
        "fifo --depth 100 -w 2",
        "sync -w 1",
        "sync -w 33 --sync-stages 3",
    ] {
        let scratch = Scratch::new();
        scratch.emit_all(circuit, "crossing");
        scratch.assert_benches_pass("crossing");
        scratch.assert_lints_and_synthesises("crossing");
    }
}

#[test]
#[ignore = "needs the HDL tools"]
fn two_clock_testbenches_fail_on_a_planted_fault() {
    for (circuit, good, bad) in [
        ("fifo --depth 6", "wr_pointer_sync1 <= wr_pointer;", "wr_pointer_sync1 <= rd_pointer;"),
        ("fifo --depth 4", "rd_data <= storage_read;", "rd_data <= wr_data;"),
        ("sync", "src_gray_sync2 <= src_gray_sync1;", "src_gray_sync2 <= src_gray;"),
    ] {
        let scratch = Scratch::new();
        scratch.emit_all(circuit, "faulty");
        for file in ["faulty.v", "faulty.sv", "faulty.vhd"] {
            let as_assign = |statement: &str| statement.replace("<=", "=");
            let text =
                scratch.read(file).replace(good, bad).replace(&as_assign(good), &as_assign(bad));
            scratch.write(file, text);
        }
        scratch.assert_benches_fail("faulty");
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
