//! What imported designs do, with their unknown bits and their properties in view.

mod large_json;
mod memories;
mod properties;
mod unknowns;
mod unread;

use super::{Imported, Reader};
use crate::netlist::{Clocking, Logic, Net, Netlist};

/// 64 runs side by side, each with its own values for the unknown bits.
struct Runs(fastrand::Rng);

impl Logic for Runs {
    type Bit = u64;

    fn constant(&mut self, value: bool) -> u64 {
        if value { !0 } else { 0 }
    }

    fn not(&mut self, a: &u64) -> u64 {
        !a
    }

    fn and(&mut self, a: &u64, b: &u64) -> u64 {
        a & b
    }

    fn xor(&mut self, a: &u64, b: &u64) -> u64 {
        a ^ b
    }

    fn undefined(&mut self) -> u64 {
        self.0.u64(..)
    }
}

/// The values of `nets` in successive cycles, as `0`, `1` and `x` with the last net first. Each
/// number holds all the inputs, with the first port lowest.
fn watch(netlist: &Netlist, nets: &[Net], inputs: impl IntoIterator<Item = u64>) -> String {
    let mut runs = Runs(fastrand::Rng::with_seed(1));
    let start = |bit: Option<bool>| bit.map_or(runs.undefined(), |it| runs.constant(it));
    let mut state: Vec<u64> = netlist.power_up_state().map(start).collect();
    let cycle = |word: u64| {
        let count = netlist.input_nets().count();
        let bits: Vec<u64> = (0..count).map(|at| runs.constant(word >> at & 1 == 1)).collect();
        let step = netlist.step(&mut runs, &bits, &state, Clocking::All);
        state = step.next;
        let digit = |net: &Net| match step.nets[net.index()] {
            0 => '0',
            u64::MAX => '1',
            _ => 'x',
        };
        nets.iter().rev().map(digit).collect::<String>()
    };
    inputs.into_iter().map(cycle).collect::<Vec<_>>().join(" ")
}

fn outputs(netlist: &Netlist, inputs: impl IntoIterator<Item = u64>) -> String {
    watch(netlist, &netlist.output_nets().collect::<Vec<_>>(), inputs)
}

#[track_caller]
fn import(name: &str, text: &str) -> Imported {
    Reader::new().parse(name, text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// A design that must raise no warning.
#[track_caller]
fn clean(name: &str, text: &str) -> Netlist {
    let Imported { netlist, warnings, .. } = import(name, text);
    assert_eq!(warnings, [""; 0], "{text}");
    netlist
}

/// Its statements start on line 2.
fn verilog(ports: &str, body: &str) -> String {
    format!("module m({ports});\n{body}\nendmodule\n")
}

/// Its statements start on line 2.
fn vhdl(ports: &str, declarations: &str, body: &str) -> String {
    format!(
        "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; entity m is \
         port ({ports}); end; architecture r of m is {declarations} begin\n{body}\nend;\n"
    )
}

/// What Yosys writes for `text` after `script`.
fn yosys_json(text: &str, script: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("m.sv"), text).unwrap();
    let script = format!("hierarchy -top m; proc; {script}; write_json");
    let mut yosys = std::process::Command::new("yosys");
    let ran =
        yosys.current_dir(folder.path()).args(["-q", "-p", &script, "m.sv"]).output().unwrap();
    assert!(ran.status.success(), "{}", String::from_utf8_lossy(&ran.stderr));
    String::from_utf8(ran.stdout).unwrap()
}
