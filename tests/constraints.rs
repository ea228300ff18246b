//! The timing constraints for clock crossings, and the attributes on synchronisers.

mod common;

use std::collections::BTreeSet;
use std::fs;

use common::{Scratch, graysmith, repository};

/// Each is synthesised and timed, and has its Vivado and Quartus files run as Tcl.
const BLOCKS: &[&str] = &[
    "fifo",
    "fifo --depth 2 -w 1",
    "fifo --depth 5 -w 3 --levels --almost-full 4 --sync-stages 3",
    "fifo --depth 4 -w 2 --reset async --reset-low --handshake",
    "fifo --depth 3 -w 1 --safe-reset",
    "fifo --depth 3 -w 1 --safe-reset --reset async",
    "sync -w 3 --safe-reset --reset-low",
    "sync -w 1",
    "sync -w 12 --sync-stages 3",
];

const LIBRARY: &str = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib";
const SHORTER_PERIOD: f64 = 3.7;
const LONGER_PERIOD: f64 = 10.0;

/// The worst path to one endpoint, for its setup or recovery check, or else its hold or removal.
#[derive(Debug)]
struct TimedPath {
    start: String,
    end: String,
    is_max: bool,
    /// Without one, it is timed from edge to edge.
    bound: Option<f64>,
    is_met: bool,
}

impl TimedPath {
    fn parse(report: &str) -> Self {
        let word_after = |label| report.split(label).nth(1).unwrap().split_whitespace().next();
        let is_bound = |line: &&str| line.ends_with("max_delay") || line.ends_with("min_delay");
        let bound = report.lines().find(is_bound).and_then(|line| line.split_whitespace().next());
        Self {
            start: report.split_whitespace().next().unwrap().to_owned(),
            end: word_after("Endpoint:").unwrap().to_owned(),
            is_max: word_after("Path Type:") == Some("max"),
            bound: bound.map(|it| it.parse().unwrap()),
            is_met: report.contains("slack (MET)"),
        }
    }

    fn is_within_the_shorter_period(&self) -> bool {
        self.is_met && self.bound == Some(if self.is_max { 1.0 } else { -1.0 } * SHORTER_PERIOD)
    }
}

fn ends<'a>(paths: impl IntoIterator<Item = &'a TimedPath>) -> BTreeSet<&'a str> {
    paths.into_iter().map(|path| path.end.as_str()).collect()
}

/// Defines the clocks `fast` and `slow`, with latencies that dwarf their periods.
fn clocks_on(fast: &str, slow: &str) -> String {
    format!(
        "create_clock -name fast -period {SHORTER_PERIOD} [get_ports {fast}]
         create_clock -name slow -period {LONGER_PERIOD} [get_ports {slow}]
         set_clock_latency 40 [get_clocks fast]
         set_clock_latency -source 15 [get_clocks slow]\n"
    )
}

fn clock_ports(block: &str) -> [&'static str; 2] {
    if block.starts_with("fifo") { ["wr_clk", "rd_clk"] } else { ["src_clk", "dst_clk"] }
}

/// The bits that `cdc` says cross.
fn crossing_bits(block: &str) -> usize {
    let report = graysmith(&format!("cdc {block}")).ok();
    let counts = report.lines().filter(|line| line.contains(" -> ")).map(|line| {
        line.split("): ").nth(1).unwrap().split(' ').next().unwrap().parse::<usize>().unwrap()
    });
    counts.sum()
}

impl Scratch {
    /// Writes `block.v` and `block.sdc`.
    fn emit_for_asic(&self, block: &str) {
        for (lang, file) in [("verilog", "block.v"), ("sdc", "block.sdc")] {
            self.graysmith(&format!(
                "emit {block} --target asic --name block --lang {lang} -o {file}"
            ))
            .ok();
        }
    }

    /// Writes `gates.v`, in which no flip-flop has its name.
    fn synthesise(&self, files: &str, options: &str) {
        let script = format!(
            "read_verilog {files}; synth {options}; dfflibmap -liberty {LIBRARY}; \
             abc -liberty {LIBRARY}; opt_clean -purge; write_verilog -noattr gates.v"
        );
        self.run("yosys", ["-q", "-p", &script], b"").ok();
    }

    /// What OpenSTA prints. Its status is 0 even after an error.
    fn sta(&self, top: &str, commands: &str) -> String {
        let load = format!("read_liberty {LIBRARY}\nread_verilog gates.v\nlink_design {top}");
        self.write("run.tcl", format!("{load}\n{commands}\n"));
        let ran = self.tool("sta", "-no_init -no_splash -exit run.tcl");
        format!("{}{}", ran.stderr.clone(), ran.ok())
    }

    /// After `commands`, the paths between each pair of clocks.
    #[track_caller]
    fn paths(&self, top: &str, commands: &str, pairs: &[[&str; 2]]) -> Vec<TimedPath> {
        let report = |[from, to]: &[&str; 2]| {
            format!(
                "\nreport_checks -from [get_clocks {from}] -to [get_clocks {to}] \
                 -path_delay min_max -group_count 9999"
            )
        };
        let printed =
            self.sta(top, &(commands.to_owned() + &String::from_iter(pairs.iter().map(report))));
        assert!(!printed.contains("Error") && !printed.contains("Warning"), "{printed}");
        printed.split("Startpoint:").skip(1).map(TimedPath::parse).collect()
    }

    #[track_caller]
    fn crossings(&self, top: &str, commands: &str) -> Vec<TimedPath> {
        self.paths(top, commands, &[["fast", "slow"], ["slow", "fast"]])
    }

    /// Puts buffers before each of these flip-flops, for a delay between the two periods.
    fn delay_inputs_of(&self, flip_flops: &BTreeSet<&str>) {
        const BUFFERS: usize = 70;
        let mut gates = self.read("gates.v");
        for name in flip_flops {
            let cell = gates.find(&format!(" {name} (")).unwrap();
            let start = cell + gates[cell..].find(".D(").unwrap() + ".D(".len();
            let data = start..start + gates[start..].find(')').unwrap();
            let (mut net, mut chain) = (gates[data.clone()].to_owned(), String::new());
            for at in 0..BUFFERS {
                let next = format!("late{name}{at}");
                chain += &format!("wire {next};\nBUFX2 {next}_cell (.A({net}), .Y({next}));\n");
                net = next;
            }
            gates.replace_range(data, &net);
            gates.insert_str(gates[..cell].rfind('\n').unwrap() + 1, &chain);
        }
        self.write("gates.v", gates);
    }
}

#[test]
#[ignore = "needs Yosys and OpenSTA"]
fn every_crossing_is_bounded_by_the_shorter_period() {
    for block in BLOCKS {
        let (scratch, [first, second]) = (Scratch::new(), clock_ports(block));
        scratch.emit_for_asic(block);
        scratch.synthesise("block.v", "-top block");
        let bare = scratch.crossings("block", &clocks_on(first, second));
        assert_eq!(ends(&bare).len(), crossing_bits(&format!("{block} --target asic")), "{block}");
        assert!(bare.iter().all(|it| it.bound.is_none()) && bare.iter().any(|it| !it.is_met));

        let runs = [
            clocks_on(first, second) + "source block.sdc",
            clocks_on(second, first) + "read_sdc block.sdc\nset_propagated_clock [all_clocks]",
        ];
        for commands in &runs {
            let paths = scratch.crossings("block", commands);
            assert_eq!((paths.len(), ends(&paths)), (bare.len(), ends(&bare)), "{block}");
            assert!(
                paths.iter().all(TimedPath::is_within_the_shorter_period),
                "{block}: {paths:?}"
            );
        }
        let local = scratch.paths("block", &runs[0], &[["fast", "fast"], ["slow", "slow"]]);
        assert!(!local.is_empty() && local.iter().all(|it| it.bound.is_none()), "{block}");

        scratch.delay_inputs_of(&ends(&bare));
        for commands in &runs {
            let paths = scratch.crossings("block", commands);
            assert_eq!(ends(paths.iter().filter(|it| !it.is_met)), ends(&bare), "{block}");
        }
    }
}

/// Two FIFOs that cross, one that does not, and two crossings of the user's own.
const LARGER_DESIGN: &str = "
    module chip(input a, b, rst, en, input [1:0] d, output [5:0] q, output [2:0] empty,
                output reg [1:0] mine);
      reg sent;
      wire [2:0] full;
      always @(posedge a) sent <= en;
      always @(posedge b) mine <= {sent, full[0]};
      `define PORTS(n) .wr_rst(rst), .rd_rst(rst), .wr_en(en), .rd_en(en), .wr_data(d), \\
                       .rd_data(q[2 * n +: 2]), .full(full[n]), .empty(empty[n])
      block there(.wr_clk(a), .rd_clk(b), `PORTS(0));
      genvar i;
      for (i = 1; i < 2; i = i + 1) begin : lane
        block back(.wr_clk(b), .rd_clk(a), `PORTS(i));
      end
      block within(.wr_clk(a), .rd_clk(a), `PORTS(2));
    endmodule";
const INSTANTIATED: &str = "fifo --depth 4 -w 2";

fn larger_design(options: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.emit_for_asic(INSTANTIATED);
    scratch.write("chip.v", LARGER_DESIGN);
    scratch.synthesise("block.v chip.v", options);
    scratch
}

#[test]
#[ignore = "needs Yosys and OpenSTA"]
fn in_a_larger_design_only_the_instances_own_crossings_change() {
    let scratch = larger_design("-top chip");
    let commands = clocks_on("a", "b") + "read_sdc block.sdc";
    let paths = scratch.crossings("chip", &commands);
    let (inside, own): (Vec<_>, Vec<_>) = paths.iter().partition(|it| it.end.contains('/'));
    assert!(inside.iter().all(|it| it.is_within_the_shorter_period()), "{inside:?}");
    assert_eq!(ends(inside).len(), 2 * crossing_bits(INSTANTIATED));
    assert!(own.iter().all(|it| it.bound.is_none()), "{own:?}");
    assert!(own.iter().any(|it| it.start.starts_with("there/")));
    assert_eq!(ends(own).len(), 2);

    let local = scratch.paths("chip", &commands, &[["fast", "fast"], ["slow", "slow"]]);
    assert!(local.iter().any(|it| it.end.starts_with("within/")));
    assert!(local.iter().all(|it| it.bound.is_none()));

    let printed = scratch.sta("chip", "create_clock -period 5 [get_ports a]\nsource block.sdc");
    assert!(printed.contains("no clock reaches") && printed.contains("there/rd_clk"), "{printed}");
}

#[test]
#[ignore = "needs Yosys and OpenSTA"]
fn gated_and_divided_clocks_are_followed() {
    let scratch = Scratch::new();
    scratch.emit_for_asic("sync -w 2");
    scratch.write(
        "chip.v",
        "module chip(input a, b, rst, en, output [1:0] count);
           reg half;
           always @(posedge b) half <= ~half;
           block u(.src_clk(a & en), .src_rst(rst), .src_inc(en),
                   .dst_clk(half), .dst_rst(rst), .dst_count(count));
         endmodule",
    );
    scratch.synthesise("block.v chip.v", "-top chip");
    let commands = format!(
        "create_clock -name slow -period {LONGER_PERIOD} [get_ports a]
         create_clock -name double -period {} [get_ports b]
         create_generated_clock -name fast -source [get_ports b] -divide_by 2 [get_pins */Q]
         read_sdc block.sdc",
        SHORTER_PERIOD / 2.0
    );
    let paths = scratch.crossings("chip", &commands);
    assert_eq!(ends(&paths).len(), 2);
    assert!(paths.iter().all(TimedPath::is_within_the_shorter_period), "{paths:?}");
}

#[test]
#[ignore = "needs Yosys and OpenSTA"]
fn a_flattened_design_must_name_its_clocks() {
    let scratch = larger_design("-flatten -top chip");
    let naming =
        |names| format!("{}set block_clocks {{{names}}}\nsource block.sdc", clocks_on("a", "b"));
    for (commands, cause) in [
        (clocks_on("a", "b") + "source block.sdc", "if it was flattened, set block_clocks"),
        (naming("fast"), "a clock for each of: wr_clk rd_clk"),
        (naming("fast slwo"), "there is no clock slwo"),
    ] {
        let printed = scratch.sta("chip", &commands);
        assert!(printed.contains(cause), "{printed}");
    }
    let commands = naming("fast fast  fast slow");
    let paths = scratch.crossings("chip", &commands);
    assert_eq!(ends(&paths).len(), 2 * crossing_bits(INSTANTIATED) + 2);
    assert!(paths.iter().all(TimedPath::is_within_the_shorter_period), "{paths:?}");
    assert!(
        scratch.paths("chip", &commands, &[["fast", "fast"]]).iter().all(|it| it.bound.is_none())
    );
}

fn users_file() -> Scratch {
    let scratch = Scratch::new();
    fs::copy(repository("tests/fixtures/crossings.v"), scratch.path("mine.v")).unwrap();
    scratch
}

#[test]
#[ignore = "needs Yosys and OpenSTA"]
fn a_users_file_gets_bounds_on_data_resets_and_outputs() {
    let scratch = users_file();
    scratch
        .graysmith("emit mine.v --lang verilog --target asic")
        .refused("not an option of a file");
    scratch.graysmith("emit mine.v --lang sdc --target asic -o mine.sdc").ok();
    assert!(scratch.read("mine.sdc").contains("graysmith emit mine.v --target asic --lang sdc"));
    scratch.write(
        "chip.v",
        "module chip(input a_clk, b_clk, input [5:0] in, output [2:0] taken, stored, output running);
           crossings #(3) u(a_clk, b_clk, in[0], in[1], in[4:2], in[5], taken, stored, running);
         endmodule",
    );
    let commands = clocks_on("a_clk", "b_clk")
        + "set_output_delay 0 -clock slow [get_ports stored*]\nread_sdc mine.sdc";
    for (top, width) in [("crossings", 2), ("chip", 3)] {
        scratch.synthesise("mine.v chip.v", &format!("-top {top}"));
        let paths = scratch.crossings(top, &commands);
        // The request, two stages of reset, and the bits of `taken` and `stored`.
        assert_eq!(ends(&paths).len(), 3 + 2 * width, "{paths:?}");
        assert!(paths.iter().all(TimedPath::is_within_the_shorter_period), "{paths:?}");
    }
}

/// No vendor tool is at hand, so Tcl runs a file with stand-ins that print what they are given.
/// The design has these instances of `block`, and one of another module.
fn run_as_tcl(scratch: &Scratch, circuit: &str, dialect: &str, instances: &str) -> String {
    let stand_ins = format!(
        "proc unknown args {{puts $args}}
         proc set_data_delay args {{puts [list set_data_delay {{*}}$args]}}
         proc get_property args {{expr {{[regexp {{wr_|src_|a_}} $args] ? 10 : 4}}}}
         proc get_entity_instances args {{
           expr {{[lindex $args end] eq {{block}} ? {{{instances}}} : {{other}}}}
         }}
         proc get_collection_size args {{return 1}}
         foreach get {{get_cells get_registers get_keepers get_ports get_clocks}} {{
           proc $get args {{lindex $args end}}
         }}\n"
    );
    let constraints =
        scratch.graysmith(&format!("emit {circuit} --name block --lang {dialect}")).ok();
    scratch.write("run.tcl", stand_ins + &constraints);
    scratch.tool("tclsh", "run.tcl").ok()
}

#[test]
#[ignore = "needs tclsh"]
fn the_vendors_files_bound_each_synchroniser_by_its_name_in_the_hdl() {
    let scratch = Scratch::new();
    for block in BLOCKS {
        let [xdc, sdc] = ["xdc", "sdc"].map(|it| run_as_tcl(&scratch, block, it, ""));
        // Brackets and braces aside, a vector reads as a single bit does.
        let [xdc, sdc] = [xdc, sdc].map(|it| it.replace("[*]", "").replace(['{', '}'], ""));
        let report = graysmith(&format!("cdc {block}")).ok();
        let verilog = graysmith(&format!("emit {block} --lang verilog")).ok();
        let chains =
            report.lines().filter(|line| line.contains(" -> ") && line.ends_with("stages"));
        let chains: Vec<Vec<&str>> = chains.map(|line| line.split_whitespace().collect()).collect();
        assert!(!chains.is_empty(), "{report}");
        for words in chains {
            let (from, to, is_word) = (words[0], words[3], words[5] != "1");
            assert!(verilog.contains(&format!(" {to};")), "{block}: {to}");
            let path = format!("-from {from}_reg -to {to}_reg 4\n");
            assert!(xdc.contains(&format!("set_max_delay -datapath_only {path}")), "{xdc}");
            assert_eq!(xdc.contains(&format!("set_bus_skew {path}")), is_word, "{xdc}");
            let path = format!("-from {from} -to {to}");
            let bound = "-max -get_value_from_clock_period min_clock_period";
            assert!(sdc.contains(&format!("set_net_delay {path} {bound}")), "{sdc}");
            assert_eq!(sdc.contains(&format!("set_max_skew {path} ")), is_word, "{sdc}");
        }
    }
}

#[test]
#[ignore = "needs tclsh"]
fn the_vendors_files_cover_the_memory_and_quartus_keeps_to_the_instances() {
    let scratch = Scratch::new();
    let xdc = run_as_tcl(&scratch, "fifo", "xdc", "");
    assert!(xdc.contains("-datapath_only -from wr_clk -to {storage_read_reg[*]} 4"), "{xdc}");
    let sdc = run_as_tcl(&scratch, "fifo", "sdc", "u core|v");
    for prefix in ["u|", "core|v|"] {
        let words = format!("{prefix}storage~* {prefix}storage[*] {prefix}storage_rtl_*");
        let path = format!("set_data_delay -from {{{words}}} -to {{{prefix}storage_read[*]}}");
        assert!(sdc.contains(&path), "{sdc}");
    }
    for line in sdc.lines() {
        let is_within =
            |it| ["-from", "-to"].iter().all(|end| line.contains(&format!("{end} {{{it}")));
        assert!(is_within("u|") || is_within("core|v|"), "{line}");
    }
}

#[test]
#[ignore = "needs Yosys and tclsh"]
fn the_vendors_files_cover_a_users_data_and_resets() {
    let scratch = users_file();
    let xdc = run_as_tcl(&scratch, "mine.v", "xdc", "");
    for path in [
        "-from request_reg -to seen_0_reg 4",
        "-from {held_reg[*]} -to {taken_q_reg[*]} 4",
        "-from stopped_reg -to {awake_reg waking_reg} 4",
    ] {
        assert!(xdc.contains(path), "{xdc}");
    }
    assert!(run_as_tcl(&scratch, "mine.v", "sdc", "").contains("-from stopped -to {awake waking}"));
    assert!(
        scratch.read("run.tcl").contains("# ram (a_clk) to stored (b_clk)\n  # This ends at no")
    );
}

/// The registers that carry `attribute`, in Verilog or VHDL.
fn marked(hdl: &str, attribute: &str) -> Vec<String> {
    let hdl = hdl.to_lowercase();
    let statements = hdl.split(';').filter(|it| it.contains(attribute) && !it.ends_with("string"));
    let names = statements.flat_map(|statement| {
        let declared = match statement.split_once(" of ") {
            Some((_, rest)) => rest.split(':').next().unwrap(),
            None => statement.rsplit("*)").next().unwrap(),
        };
        declared.split([' ', ',', '\n']).filter(|word| word.contains('_'))
    });
    let mut names: Vec<String> = names.map(str::to_owned).collect();
    names.sort();
    names
}

#[test]
fn intels_attribute_is_on_first_stages_alone_and_amds_on_all() {
    let for_intel = BLOCKS.iter().map(|block| format!("{block} --target intel"));
    for block in BLOCKS.iter().map(|&block| block.to_owned()).chain(for_intel) {
        for language in common::hdl::LANGUAGES {
            let hdl = graysmith(&format!("emit {block} --lang {language}")).ok();
            let stages = marked(&hdl, "async_reg");
            let first: Vec<_> = stages.iter().filter(|it| it.ends_with("sync1")).cloned().collect();
            assert!(!first.is_empty() && stages.len() >= 2 * first.len(), "{hdl}");
            assert_eq!(marked(&hdl, "altera_attribute"), first, "{hdl}");
        }
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn the_attributes_survive_being_read_back() {
    let scratch = users_file();
    let hdl = scratch.graysmith("emit mine.v --lang verilog").ok();
    assert_eq!(marked(&hdl, "async_reg"), ["seen_0", "seen_1"]);
    assert_eq!(marked(&hdl, "altera_attribute"), ["seen_0"]);

    scratch.emit_all("sync -w 3 --sync-stages 3", "ours");
    for file in ["ours.v", "ours.sv", "ours.vhd"] {
        let hdl = scratch.graysmith(&format!("emit {file} --lang verilog")).ok();
        assert_eq!(marked(&hdl, "async_reg").len(), 3, "{hdl}");
        assert_eq!(marked(&hdl, "altera_attribute"), ["src_gray_sync1"], "{hdl}");
    }
}
