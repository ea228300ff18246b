//! `--style parametric` holds logic of its own, so Yosys proves it equal to the netlists.

mod common;

use common::{Ran, Scratch, graysmith};

const CIRCUITS: [&str; 7] = [
    "bin2gray",
    "gray2bin",
    "counter --arch parity",
    "counter --arch parity --reset-low",
    "counter --arch parity --reset async",
    "counter --arch parity --reset async --reset-low",
    "counter --arch parity --reset none",
];

/// Compares `any_width`, in each language, with the netlist's Verilog, register for register.
fn compare(scratch: &Scratch, circuit: &str, width: usize) -> Ran {
    scratch
        .graysmith(&format!("emit {circuit} -w {width} --lang verilog --name fixed -o fixed.v"))
        .ok();
    let from_vhdl =
        format!("--synth --std=93 --out=verilog -gWIDTH={width} any_width.vhd -e any_width");
    scratch.write("from_vhdl.v", scratch.tool("ghdl", &from_vhdl).clean());
    let resize = format!("chparam -set WIDTH {width} any_width");
    let readers = [
        format!("read_verilog any_width.v; {resize}"),
        format!("read_verilog -sv any_width.sv; {resize}"),
        "read_verilog from_vhdl.v".to_owned(),
    ];
    let prove = |reader: &String| {
        format!(
            "design -reset; {reader}; read_verilog fixed.v; proc; async2sync; \
             equiv_make fixed any_width both; hierarchy -top both; equiv_simple; \
             equiv_induct -seq 1; equiv_status -assert"
        )
    };
    let script: Vec<String> = readers.iter().map(prove).collect();
    scratch.run("yosys", ["-q", "-p", &script.join("; ")], b"")
}

#[test]
#[ignore = "needs the HDL tools"]
fn parametric_modules_equal_the_netlists() {
    for circuit in CIRCUITS {
        let scratch = Scratch::new();
        scratch.emit_all(&format!("{circuit} --style parametric"), "any_width");
        for width in [1, 2, 3, 8, 33] {
            compare(&scratch, circuit, width).ok();
        }
    }
}

#[test]
#[ignore = "needs the HDL tools"]
fn the_comparison_catches_a_planted_fault() {
    let scratch = Scratch::new();
    scratch.emit_all("counter --style parametric", "any_width");
    scratch.write("any_width.sv", scratch.read("any_width.sv").replace("| seek;", "| 1'b0;"));
    let ran = compare(&scratch, "counter --arch parity", 33);
    assert!(ran.stderr.contains("unproven"), "{ran:?}");
}

#[test]
#[ignore = "needs the HDL tools"]
fn parametric_modules_run_lint_and_synthesise() {
    for (circuit, width) in
        CIRCUITS.into_iter().zip([1, 1, 1, 2, 8, 65, 3]).chain([("gray2bin", 65)])
    {
        let scratch = Scratch::new();
        scratch.emit_all(&format!("{circuit} -w {width} --style parametric"), "any_width");
        scratch.assert_benches_pass("any_width");
        scratch.assert_lints_and_synthesises("any_width");
    }
}

#[test]
fn other_options_are_refused_with_the_reason() {
    for (circuit, option) in [
        ("counter --load", "--load"),
        ("counter --init 3", "--init"),
        ("counter --modulus 6", "--modulus"),
        ("counter --arch lookahead", "--arch"),
        ("gray2bin --arch fast", "--arch"),
        ("gray2bin --stages 1", "--stages"),
        ("naive-counter", "this circuit"),
    ] {
        let ran = graysmith(&format!("emit {circuit} --lang vhdl --style parametric"));
        assert!(ran.refused(option).contains("one structure for every width"));
    }
    graysmith("emit counter --lang vhdl --style parametric --name width").refused("used inside it");
}
