//! Designs that are spread over folders, file lists and libraries.

mod common;

use common::{Ran, Scratch};
use graysmith::import::Reader;

fn tree(files: &[(&str, &str)]) -> Scratch {
    let scratch = Scratch::new();
    for (name, text) in files {
        std::fs::create_dir_all(scratch.path(name).parent().unwrap()).unwrap();
        scratch.write(name, text);
    }
    scratch
}

fn run(scratch: &Scratch, design: &str) -> Ran {
    scratch.graysmith(&format!("sim {design} --cycles 1 --format csv"))
}

/// The last output of a design, and its warnings.
#[track_caller]
fn answer(scratch: &Scratch, design: &str) -> (u32, String) {
    let ran = run(scratch, design);
    let warnings = ran.stderr.clone();
    (u32::from_str_radix(ran.ok().trim().rsplit(',').next().unwrap(), 2).unwrap(), warnings)
}

#[track_caller]
fn assert_gives(scratch: &Scratch, design: &str, value: u32) {
    assert_eq!(answer(scratch, design), (value, String::new()), "{design}");
}

fn part(value: u32) -> String {
    format!("module part(output [7:0] y); assign y = {value}; endmodule\n")
}

const TOP: &str = "module top(output [7:0] y);\n part u(y);\nendmodule\n";

#[test]
#[ignore = "needs Yosys"]
fn a_folder_gives_what_the_top_needs_and_no_more() {
    let scratch = tree(&[
        (
            "rtl/top.sv",
            "`include \"lib/make.svh\"
             module top #(parameter FAST = 0) (output [7:0] y);
               wire [7:0] a;
               `MAKE(pa, a)
               assign y = a + sizes::STEP + `LOOSE;
               if (FAST == 1) begin : fast broken b(); end
               if (FAST == 2) begin : faster absent c(); end
               `ifdef SIMULATION
               `include \"absent.vh\"
               model m();
               `endif
               // synthesis translate_off
               `include \"absent.vh\"
               monitor n();
               // synthesis translate_on
             endmodule
             module top_tb;
               `define PERIOD 10
               `include \"uvm_macros.svh\"
               class c; endclass top t(); initial #`PERIOD $finish;
             endmodule",
        ),
        (
            "include/lib/make.svh",
            "`include \"empty.svh\"\n`define MAKE(n, o) \\\n n``rt u_``n (o);",
        ),
        ("include/lib/empty.svh", ""),
        ("include/loose.vh", "`define LOOSE 16"),
        (".bender/pkg/a.sv", "package sizes; localparam STEP = 2; endpackage"),
        ("lib/cells.v", &format!("{} module idle; not verilog at all endmodule", part(1))),
        ("lib/broken.v", "module broken; assign = ; endmodule"),
        ("lib/model.v", "module model(; module monitor("),
        ("lib/binary.v", "\0\x01\0\0\x02"),
        ("lib/other_top.v", "module other_top(output y); endmodule"),
        (".old/part.v", &part(9)),
    ]);
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", scratch.path("lib/loop")).unwrap();
    assert_gives(&scratch, "rtl/top.sv --with . --with rtl --with rtl/top.sv", 19);
    run(&scratch, "rtl/top.sv --with . --param FAST=1").refused("lib/broken.v:1: ");
    run(&scratch, "rtl/top.sv --with . --param FAST=2").refused("`absent` is not found");
}

#[test]
#[ignore = "needs Yosys"]
fn a_module_that_is_there_twice_is_never_chosen_silently() {
    let scratch = tree(&[
        ("rtl/top.v", TOP),
        ("rtl/tb_top.v", &part(1)),
        ("rtl/a/part.v", &part(2)),
        ("rtl/b/part.v", &part(3)),
        ("copy/part.v", &format!("// The same.\n{}", part(2))),
        ("far/part.v", &part(4)),
    ]);
    run(&scratch, "rtl/top.v --with .")
        .refused("rtl/top.v:2: the module `part` differs between rtl/a/part.v and rtl/b/part.v");
    assert_gives(&scratch, "rtl/top.v --with . --with rtl/b/part.v", 3);
    assert_gives(&scratch, "rtl/top.v --with rtl/a --with copy", 2);
    std::fs::remove_file(scratch.path("rtl/b/part.v")).unwrap();
    let (value, warning) = answer(&scratch, "rtl/top.v --with .");
    assert_eq!(value, 2);
    assert!(warning.contains("taken from rtl/a/part.v, and far/part.v has another"), "{warning}");
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn all_that_is_missing_is_listed_in_the_users_files() {
    let scratch = tree(&[
        ("top.v", "module top(output y);\n one a(y);\n inner b();\n foreign c();\nendmodule"),
        ("inner.v", "module inner;\n two #(1) a [1:0] ();\nendmodule"),
        (
            "foreign.vhd",
            "use work.p.all;\nuse work.q.all;\nentity foreign is port (y : out bit); end;",
        ),
        ("faulty.v", "`include \"faulty.vh\"\nmodule faulty(output y); endmodule"),
        ("faulty.vh", "\nwire = ;"),
        ("endless.v", "`include \"endless.v\""),
    ]);
    let message = run(&scratch, "top.v --with .").refused("top.v:2: the module `one` is not found");
    assert!(message.contains("inner.v:2: the module `two`"), "{message}");
    assert!(message.contains("top.v:4: the module `foreign` is written in VHDL"), "{message}");
    let message = run(&scratch, "foreign.vhd").refused("foreign.vhd:1: the package `p`");
    assert!(message.contains("foreign.vhd:2: the package `q`"), "{message}");
    run(&scratch, "faulty.v").refused("faulty.vh:2: ");
    run(&scratch, "endless.v").refused("endless.v:1: the depth of includes and macros");
}

#[test]
#[ignore = "needs Yosys"]
fn the_top_is_in_the_main_file() {
    let two = "module a(output [1:0] y); assign y = 1; endmodule
               module b(output [1:0] y); assign y = 2; endmodule";
    let scratch = tree(&[("b.v", two), ("both.v", two), ("top.v", TOP), ("part.v", &part(5))]);
    let (value, warning) = answer(&scratch, "b.v");
    assert!(value == 2 && warning.contains("--top can choose `a`"), "{warning}");
    run(&scratch, "both.v --with .").refused("--top: one of `a`, `b`");
    assert_gives(&scratch, "top.v --with part.v --with b.v", 5);
    assert_gives(&scratch, "b.v --top top --with .", 5);
}

const CONFIGURED: &str = "`include \"base.vh\"
    module top(output [7:0] y);
      wire [7:0] a;
      part u(a);
    `ifdef DOUBLE
      assign y = 2 * (a + `BASE + `EXTRA);
    `else
      assign y = a + `BASE + `EXTRA;
    `endif
    endmodule";

#[test]
#[ignore = "needs Yosys"]
fn macros_come_from_options_and_lists() {
    let scratch = tree(&[
        ("rtl/top.v", CONFIGURED),
        ("rtl/double.vh", "`define DOUBLE"),
        ("rtl/tb.v", "`define DOUBLE\nmodule tb; top t(; endmodule"),
        ("my headers/base.vh", "`define BASE 8"),
        ("cells/part.cell", &part(1)),
        (
            "sim/all.f",
            "// Sources.\n-timescale 1ns/1ps -sv +incdir+\"../my headers\"\n-F more/cells.f # too\n\
             /* and\n */ +define+IDLE+EXTRA=2\n../rtl/top.v rtl/tb.v",
        ),
        ("sim/more/cells.f", "-y ../../cells +libext+.v+.cell"),
        ("double.f", "rtl/double.vh -f sim/all.f -DEXTRA=3"),
    ]);
    assert_gives(&scratch, "rtl/top.v --with sim/all.f", 11);
    assert_gives(&scratch, "rtl/top.v --with sim/all.f -D EXTRA -DDOUBLE", 20);
    assert_gives(&scratch, "rtl/top.v --with double.f", 24);
    let (value, warning) = answer(&scratch, "rtl/top.v --with sim/all.f --with rtl");
    assert!(value == 11 && warning.contains("though rtl/double.vh defines it"), "{warning}");
    let cells = "rtl/top.v --with sim/more/cells.f";
    run(&scratch, cells).refused("rtl/top.v:1: the included file `base.vh` is not found");
    run(&scratch, &format!("{cells} -I 'my headers'")).refused("the macro `EXTRA` is not defined");

    scratch.write(
        "top.v",
        "`include \"base.vh\"\nmodule top(output [`BASE+`EXTRA:1] y); assign y = 0; endmodule",
    );
    let reader = Reader::new().include_folder(scratch.path("my headers")).define("EXTRA", "3");
    assert_eq!(reader.read(scratch.path("top.v")).unwrap().netlist.ports()[0].width(), 11);
}

#[test]
#[ignore = "needs a Yosys with read_slang"]
fn the_search_takes_the_branches_that_slang_does() {
    let scratch = tree(&[
        (
            "top.sv",
            "module top #(parameter type T = logic [7:0]) (output T y);
             `ifdef YOSYS
               assign y = 1;
             `else
               link l(); writer w(l); assign y = l.word;
             `endif
             endmodule",
        ),
        ("a/link.sv", "interface link; logic [7:0] word; modport out(output word); endinterface"),
        ("a/writer.sv", "module writer(link.out l); import b::*; assign l.word = B; endmodule"),
        ("a/b.sv", "package b; localparam B = c::C + 1; endpackage"),
        ("a/c.sv", "package c; localparam C = 6; endpackage"),
    ]);
    assert_gives(&scratch, "top.sv --with .", 7);
}

#[test]
fn faults_in_lists_and_options_are_named() {
    let scratch = tree(&[("top.v", TOP), ("top.vhd", "entity top is end;")]);
    for (list, cause) in [
        ("top.v\nabsent.v", "a.f:2: cannot find `absent.v`"),
        ("$GRAYSMITH_UNSET/top.v", "`GRAYSMITH_UNSET` is not set"),
        ("${CARGO_PKG_NAME}/$(CARGO_PKG_NAME).v", "cannot find `graysmith/graysmith.v`"),
        ("-f a.f", "leads back to itself"),
        ("-y", "-y needs a value"),
        ("+define+1=2", "not the name of a macro"),
        ("-GN=4", "use --param"),
    ] {
        scratch.write("a.f", list);
        run(&scratch, "top.v --with a.f").refused(cause);
    }
    run(&scratch, "top.v -I absent").refused("cannot read the folder absent");
    run(&scratch, "top.v -D 'A=1\nmodule'").refused("must end on its line");
    run(&scratch, "top.vhd -D A").refused("are for Verilog");
    run(&scratch, "top.v --with top.vhd").refused("not in the main file's language");
}

#[test]
#[ignore = "needs Yosys"]
fn a_memory_image_is_found_beside_its_module() {
    let scratch = tree(&[
        ("rtl/top.v", TOP),
        (
            "lib/rom/part.v",
            "module part(output [7:0] y); reg [7:0] m [0:1];
               initial $readmemh(\"../words.hex\", m); assign y = m[1];
             endmodule",
        ),
        ("lib/words.hex", "01 2a"),
    ]);
    assert_gives(&scratch, "rtl/top.v --with lib/rom", 42);
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn vhdl_files_go_into_the_libraries_that_name_them() {
    let scratch = tree(&[
        (
            "app/top.vhd",
            "library shop, unused; context shop.all_of_it; use work.sizes.all;
             entity top is port (y : out natural range 0 to 255); end;
             architecture a of top is signal a, b : natural range 0 to 255; begin
               u : entity depot.part(second) port map (a);
               v : leaf port map (b);
               y <= a + b + step + twice(1);
               -- synthesis translate_off
               m : entity work.monitor;
               -- synthesis translate_on
             end;
             library vunit_lib; context vunit_lib.vunit_context;
             entity top_tb is end;
             architecture a of top_tb is begin t : entity work.top; end;",
        ),
        ("app/sizes.vhd", "package Sizes is constant step : natural := 64; end;"),
        (
            "shop/context.vhd",
            "context all_of_it is library shop, depot; use shop.tools.all; end context;",
        ),
        (
            "shop/tools.vhd",
            "package tools is
               function twice(n : natural) return natural;
               component leaf port (y : out natural range 0 to 255); end component;
             end;",
        ),
        (
            "shop/a_body.vhd",
            "package body tools is
               function twice(n : natural) return natural is begin return 2 * n; end;
             end;",
        ),
        (
            "shop/leaf.vhd",
            "entity leaf is port (y : out natural range 0 to 255); end;
             architecture a of leaf is begin y <= 16; end;",
        ),
        ("depot/sizes.vhd", "package sizes is constant step : natural := 4; end;"),
        ("depot/part.vhd", "entity part is port (y : out natural range 0 to 255); end;"),
        ("depot/first.vhd", "architecture first of part is begin y <= 1; end;"),
        ("depot/second.vhd", "architecture second of part is begin y <= work.sizes.step; end;"),
        ("depot/broken.vhd", "entity broken is port ("),
    ]);
    let (value, warnings) = answer(&scratch, "app/top.vhd --with .");
    assert!(value == 4 + 16 + 64 + 2 && !warnings.contains("first.vhd"), "{value} {warnings}");
    scratch.write(
        "app/open.vhd",
        "entity open_top is port (y : out natural range 0 to 255); end;
         architecture a of open_top is begin u : entity work.part port map (y); end;",
    );
    run(&scratch, "app/open.vhd --with .").refused("between depot/first.vhd and depot/second.vhd");
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn work_is_the_library_that_names_its_files() {
    let scratch = tree(&[
        (
            "top.vhd",
            "use work.kinds.all; entity top is port (y : out small); end;
             architecture a of top is begin u : entity work.part port map (y); end;",
        ),
        ("kinds.vhd", "package kinds is type small is range 0 to 7; end;"),
        (
            "part.vhd",
            "library shop; use shop.kinds.all; entity part is port (y : out small); end;
             architecture a of part is begin y <= 5; end;",
        ),
    ]);
    assert_gives(&scratch, "top.vhd --with part.vhd --with kinds.vhd", 5);
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn a_component_is_needed_only_in_a_branch_that_is_elaborated() {
    let scratch = tree(&[
        (
            "top.vhd",
            "entity top is generic (n : natural := 0); port (y : out bit); end;
             architecture a of top is
               component broken port (y : out bit); end component;
               component absent port (y : out bit); end component;
             begin
               plain : if n = 0 generate y <= '1'; end generate;
               first : if n = 1 generate u : broken port map (y); end generate;
               second : if n = 2 generate u : absent port map (y); end generate;
             end;",
        ),
        ("broken.vhd", "entity broken is port (y : out); end;"),
    ]);
    assert_gives(&scratch, "top.vhd --with .", 1);
    run(&scratch, "top.vhd --with . --param n=1").refused("broken.vhd:1: ");
    run(&scratch, "top.vhd --param n=2").refused("top.vhd:8: the entity `absent` is not found");
}

#[test]
#[ignore = "needs Yosys"]
fn a_listed_file_that_bears_on_later_ones_is_read() {
    let scratch = tree(&[
        ("top.v", TOP),
        (
            "part.v",
            "`ifndef S\n`define S 1\n`endif\nmodule part(output [7:0] y); assign y = `S; endmodule",
        ),
        ("config.v", "`include \"s.vh\"\nmodule idle; endmodule"),
        ("s.vh", "`define S 2"),
        ("undo.v", "`undef S"),
        ("bench.v", "`include \"absent.vh\"\nmodule bench; endmodule"),
    ]);
    for (list, value) in [
        ("config.v part.v top.v bench.v", 2),
        ("part.v config.v top.v", 1),
        ("config.v undo.v part.v top.v", 1),
        ("+define+S=3\\\n part.v \\\n top.v", 3),
        ("-d S=3 -US part.v", 1),
    ] {
        scratch.write("a.f", list);
        assert_gives(&scratch, "top.v --with a.f", value);
    }
    scratch.write("a.f", "part.v\ntop.v \\\\\n");
    run(&scratch, "top.v --with a.f").refused("a.f:2: cannot find");
}

#[test]
#[ignore = "needs Yosys"]
fn declarations_outside_any_module_are_found() {
    let scratch = tree(&[
        (
            "top.sv",
            "module top(output [7:0] y); localparam OWN = 1; assign y = twice(S) + OWN; endmodule",
        ),
        ("lib/s.sv", "parameter R = 1, S = 3;"),
        ("lib/f.sv", "function automatic [7:0] twice(input [7:0] v); twice = 2 * v; endfunction"),
        ("lib/unused.sv", "parameter OWN = 2; this is broken"),
        ("lib/macros.svh", "`define M(x) \\\n localparam S = 9; always @* if (x) y = 1;"),
        ("a.f", "lib/s.sv lib/f.sv top.sv"),
    ]);
    assert_gives(&scratch, "top.sv --with a.f", 7);
    assert_gives(&scratch, "top.sv --with lib", 7);
    scratch.write("lib/t.sv", "parameter S = 4;");
    scratch.write("lib/u.sv", "parameter S = 5;");
    assert!(answer(&scratch, "top.sv --with lib").1.contains("`S` is taken from lib/s.sv"));
}
