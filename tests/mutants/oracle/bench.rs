//! Simulates a mutant's source in Icarus or GHDL, under a testbench that only plays steps to it.

use super::pins::{FIELD_BITS, INPUT_BITS, Outputs, Place, Step, place};
use crate::common::Scratch;
use crate::design::Design;
use crate::source::Language;

/// A mutant's combinational loop can keep Icarus in one instant for ever.
const SECONDS_ALLOWED: u32 = 20;

/// The outputs in each step. There are none if the source does not compile, and too few if the
/// simulation stops with an error.
pub fn simulate(
    folder: &Scratch,
    design: &Design,
    steps: &[Step],
    reset_low: bool,
) -> Vec<Outputs> {
    let rows = steps.iter().map(|step| format!("{:0INPUT_BITS$b}\n", step.pins(reset_low)));
    folder.write("steps.txt", rows.collect::<String>());
    let fill = |bench: &str| {
        bench.replace("TOP", &design.top).replace("CONNECTIONS", &connections(design))
    };
    let file = &design.file;
    let (compiled, simulator) = match design.language {
        Language::Verilog => {
            folder.write("bench.v", fill(include_str!("bench.v")));
            let arguments = format!("-g2005 -s bench -o bench.vvp {file} bench.v");
            (folder.tool("iverilog", &arguments), "vvp -n bench.vvp")
        }
        Language::Vhdl => {
            folder.write("bench.vhd", fill(include_str!("bench.vhd")));
            let compiled = folder.tool("ghdl", &format!("-a --std=08 {file} bench.vhd"));
            (compiled, "ghdl --elab-run --std=08 bench --ieee-asserts=disable")
        }
    };
    if compiled.status != Some(0) {
        return Vec::new();
    }
    let printed = folder.tool("timeout", &format!("-s KILL {SECONDS_ALLOWED} {simulator}")).stdout;
    let rows = printed.lines().filter_map(|line| line.strip_prefix('='));
    rows.filter(|row| row.len() == 3 * FIELD_BITS).map(|row| outputs(design, row)).collect()
}

fn connections(design: &Design) -> String {
    let connections = design.ports.iter().map(|port| {
        let (word, low) = match place(design, &port.name) {
            Place::Input(low) => ("pins", low),
            Place::Output(low) => ("shown", low),
        };
        let (name, high) = (&port.name, low + port.width.unwrap() - 1);
        match design.language {
            Language::Verilog => format!(".{name}({word}[{high}:{low}])"),
            Language::Vhdl if high == low => format!("{name} => {word}({low})"),
            Language::Vhdl => format!("{name} => {word}({high} downto {low})"),
        }
    });
    connections.collect::<Vec<_>>().join(", ")
}

fn outputs(design: &Design, row: &str) -> Outputs {
    let mut outputs = Outputs::default();
    for port in &design.ports {
        if let Place::Output(low) = place(design, &port.name) {
            let digits = &row[row.len() - low - port.width.unwrap()..row.len() - low];
            outputs[low / FIELD_BITS] = u8::from_str_radix(digits, 2).ok();
        }
    }
    outputs
}
