//! The emitted HDL, judged by Icarus, GHDL, Verilator and Yosys.

mod common;

use common::hdl::LANGUAGES;
use common::{Scratch, graysmith};

const WIDTHS: [usize; 7] = [1, 2, 3, 8, 33, 64, 65];

fn assert_tools_accept(circuit: &str) {
    let scratch = Scratch::new();
    scratch.emit_all(circuit, "block_a");
    scratch.assert_benches_pass("block_a");
    scratch.assert_lints_and_synthesises("block_a");
}

#[test]
#[ignore = "needs the HDL tools"]
fn the_main_job_runs_lints_and_synthesises_at_every_awkward_width() {
    for width in WIDTHS {
        let scratch = Scratch::new();
        scratch.graysmith(&format!("build --width {width} -o .")).ok();
        for block in ["bin2gray", "gray2bin", "gray_counter"] {
            scratch.assert_benches_pass(&format!("{block}_{width}"));
            scratch.assert_lints_and_synthesises(&format!("{block}_{width}"));
        }
    }
}

#[test]
#[ignore = "needs the HDL tools"]
fn every_decoder_runs_lints_and_synthesises() {
    for arch in ["ripple", "sklansky", "brent-kung", "fast"] {
        for (width, stages) in [(1, 2), (21, 0), (65, 3)] {
            assert_tools_accept(&format!(
                "gray2bin --width {width} --arch {arch} --stages {stages}"
            ));
        }
    }
}

#[test]
#[ignore = "needs the HDL tools"]
fn the_gate_style_runs_lints_and_synthesises() {
    for circuit in ["bin2gray -w 3", "counter -w 5 --up-down --load --last", "naive-counter -w 3"] {
        assert_tools_accept(&format!("{circuit} --style gates"));
    }
}

#[test]
fn the_gate_style_has_one_gate_on_each_line() {
    let verilog = graysmith("emit gray2bin -w 3 --lang verilog --style gates").ok();
    let gates: Vec<&str> = verilog.lines().filter(|line| line.starts_with("  xor")).collect();
    assert_eq!(gates, ["  xor (bin_1, gray[2], gray[1]);", "  xor (bin[0], bin_1, gray[0]);"]);
    let vhdl = graysmith("emit counter -w 4 --lang vhdl --style gates").ok();
    let is_operator = |word: &&str| ["and", "xor", "not"].contains(word);
    let statements = vhdl.lines().filter(|line| line.contains("<="));
    assert_eq!(statements.map(|line| line.split(' ').filter(is_operator).count()).max(), Some(1));
}

#[test]
#[ignore = "needs the HDL tools"]
fn testbenches_fail_on_a_planted_fault() {
    for circuit in ["bin2gray -w 8", "gray2bin -w 65", "counter -w 8"] {
        let scratch = Scratch::new();
        scratch.emit_all(circuit, "faulty");
        for (ending, good, bad) in
            [("v", " ^ ", " | "), ("sv", " ^ ", " | "), ("vhd", " xor ", " or ")]
        {
            let file = format!("faulty.{ending}");
            let mut text = scratch.read(&file);
            let at = text.rfind(good).unwrap();
            text.replace_range(at..at + good.len(), bad);
            scratch.write(&file, text);
        }
        scratch.assert_benches_fail("faulty");
    }
}

/// A round trip through both converters cannot see this fault.
#[test]
#[ignore = "needs the HDL tools"]
fn testbenches_fail_when_encoder_and_decoder_are_swapped() {
    let scratch = Scratch::new();
    scratch.emit_all("bin2gray -w 3", "swapped");
    for (language, ending) in LANGUAGES.into_iter().zip(["v", "sv", "vhd"]) {
        let decoder =
            scratch.graysmith(&format!("emit gray2bin -w 3 --name swapped --lang {language}"));
        let text = decoder.ok().replace("gray", "\0").replace("bin", "gray").replace('\0', "bin");
        scratch.write(&format!("swapped.{ending}"), text);
    }
    scratch.assert_benches_fail("swapped");
}

#[test]
fn wide_constants_are_sized() {
    let circuit = "emit counter -w 65 --init 0x1aaaaaaaaaaaaaaaa";
    assert!(
        graysmith(&format!("{circuit} --lang verilog")).ok().contains("<= 65'h17fffffffffffffff;")
    );
    assert!(
        graysmith(&format!("{circuit} --lang vhdl"))
            .ok()
            .contains("<= \"1\" & x\"7fffffffffffffff\";")
    );
}

#[test]
fn illegal_module_names_are_refused() {
    let refuse = |language: &str, name: &str, cause: &str| {
        graysmith(&format!("emit counter --lang {language} --name '{name}'")).refused(cause);
    };
    refuse("verilog", "module", "reserved word");
    refuse("systemverilog", "logic", "reserved word");
    refuse("vhdl", "Entity", "reserved word");
    refuse("vhdl", "a__b", "underscore");
    refuse("vhdl", "GRAY", "a port");
    refuse("verilog", "2fast", "start with a letter");
    refuse("verilog", "", "start with a letter");
    refuse("verilog", "../x; y", "only ASCII letters");
    graysmith("emit counter --lang verilog --name entity").ok();
}

#[test]
#[ignore = "needs the HDL tools"]
fn a_module_may_be_named_like_anything_inside_it_or_its_testbench() {
    for name in ["odd", "gray_q", "GRAY_Q", "apply", "cycle", "dut", "rtl", "test", "image", "line"]
    {
        let scratch = Scratch::new();
        scratch.emit_all("counter -w 3", name);
        scratch.assert_benches_pass(name);
    }
}

#[test]
fn no_line_of_code_is_too_long_and_all_is_ascii() {
    for language in LANGUAGES {
        let options = "-w 90 --load --up-down --modulus 1000 --binary-out --last";
        let text = graysmith(&format!("emit counter {options} --lang {language}")).ok();
        assert!(text.is_ascii());
        let code = text.lines().filter(|line| !line.contains("graysmith emit"));
        assert_eq!(code.filter(|line| line.len() > 100 || line.ends_with(' ')).count(), 0);
    }
}

#[test]
fn the_command_in_the_header_makes_the_same_file() {
    let text =
        graysmith("emit counter --lang vhdl --last -w 5 --init 0x3 --reset async --name c").ok();
    let command = text.lines().find_map(|line| line.strip_prefix("--   graysmith ")).unwrap();
    assert_eq!(graysmith(command).ok(), text);
}

#[test]
fn the_look_ahead_counter_reads_well() {
    insta::assert_snapshot!(
        graysmith("emit counter -w 12 --reset async --lang systemverilog").ok()
    );
}
