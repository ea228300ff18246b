//! Memories with unclocked reads and power-up contents, undefined bits and properties, in every
//! command that takes a circuit.

mod common;

use std::fs;

use common::{Scratch, repository};
use serde_json::{Value, json};

fn with_fixture() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("a.json", fs::read(repository("tests/fixtures/netlist-v2.json")).unwrap());
    scratch
}

/// A RAM with the inputs `we`, `wa` and `wd`, and `ra0` and `rd0` onwards for its read ports.
struct Ram {
    depth: usize,
    width: usize,
    lookups: usize,
    is_registered: bool,
    power_up: &'static [&'static str],
}

const SMALL: Ram = Ram { depth: 2, width: 1, lookups: 1, is_registered: false, power_up: &[] };

const RAMS: [Ram; 8] = [
    SMALL,
    Ram { depth: 1, power_up: &["1"], ..SMALL },
    Ram { depth: 4, width: 3, lookups: 3, is_registered: true, power_up: &["101"; 4] },
    Ram { depth: 5, width: 2, lookups: 2, power_up: &["10", "10", "xx", "1x", "10"], ..SMALL },
    Ram { depth: 3, width: 4, power_up: &["xxxx", "0110", "xxxx"], ..SMALL },
    Ram { depth: 2, width: 17, power_up: &["10110011100011110", "01001100011100001"], ..SMALL },
    Ram { depth: 6, width: 8, lookups: 0, is_registered: true, ..SMALL },
    Ram { lookups: 0, ..SMALL },
];

impl Ram {
    fn in_folder(&self) -> Scratch {
        let (mut nets, mut ports) = (Vec::<Value>::new(), Vec::new());
        let mut port = |name: &str, width: usize, cell: Value| {
            let ids: Vec<usize> = (nets.len()..).take(width).collect();
            for &id in &ids {
                nets.push(cell.clone());
                nets[id]["id"] = id.into();
            }
            let direction = if cell["cell"] == "input" { "input" } else { "output" };
            let range = (width > 1).then(|| json!({"msb": width - 1, "lsb": 0}));
            ports.push(json!({"name": name, "direction": direction, "nets": ids, "range": range}));
            ids
        };
        let input = || json!({"cell": "input"});
        let address_bits = self.depth.max(2).next_power_of_two().ilog2() as usize;
        let mut memory = json!({
            "name": "words",
            "depth": self.depth,
            "write_clock": port("clk", 1, input())[0],
            "write_enable": port("we", 1, input())[0],
            "write_address": port("wa", address_bits, input()),
            "write_data": port("wd", self.width, input()),
            "power_up": (!self.power_up.is_empty()).then_some(self.power_up),
        });
        let lookup = |at| {
            let address = port(&format!("ra{at}"), address_bits, input());
            let cell = json!({"cell": "memory-lookup", "inputs": address});
            port(&format!("rd{at}"), self.width, cell)
        };
        memory["lookups"] = (0..self.lookups).map(lookup).collect();
        if self.is_registered {
            memory["read_clock"] = 0.into();
            memory["read_address"] = port("ra", address_bits, input()).into();
            memory["read_data"] = port("rd", self.width, json!({"cell": "memory-read"})).into();
        } else if self.lookups == 0 {
            port("nothing", 1, json!({"cell": "undefined"}));
        }
        let scratch = Scratch::new();
        let file = json!({"format": "graysmith-netlist", "version": 2, "name": "ram",
            "ports": ports, "nets": nets, "memories": [memory]});
        scratch.write("a.json", file.to_string());
        scratch
    }
}

fn every_circuit() -> impl Iterator<Item = Scratch> {
    RAMS.iter().map(Ram::in_folder).chain([with_fixture()])
}

#[test]
#[ignore = "needs Icarus, GHDL, Verilator and Yosys"]
fn the_hdl_passes_its_testbench_and_lints() {
    for (at, scratch) in every_circuit().enumerate() {
        let name = format!("ram{at}");
        for style in ["gates", "equations"] {
            scratch.emit_all(&format!("a.json --style {style}"), &name);
            scratch.assert_benches_pass(&name);
        }
        scratch.assert_lints_and_synthesises(&name);
    }
}

#[test]
#[ignore = "needs Icarus and GHDL"]
fn a_testbench_checks_contents_and_writes_but_not_what_the_hdl_leaves_open() {
    let scratch = RAMS[4].in_folder();
    let emit = |powered_up: &str, written: &str| {
        let rows = format!("1,00,1001,01,{powered_up}\n0,00,0000,00,{written}");
        let open = "0,00,0000,10,0000\n0,00,0000,11,0000";
        scratch.write("a.csv", format!("we,wa,wd,ra0,rd0\n{rows}\n{open}\n"));
        scratch.emit_all("a.json --vectors a.csv", "ram");
    };
    emit("0110", "1001");
    scratch.graysmith("sim a.json --vectors a.csv").ok();
    scratch.assert_benches_pass("ram");
    for (powered_up, written) in [("0111", "1001"), ("0110", "1000")] {
        emit(powered_up, written);
        scratch.assert_benches_fail("ram");
    }
}

#[test]
fn timed_simulation_settles_on_the_values_of_the_cycle_simulator() {
    for scratch in every_circuit() {
        let trace = |options: &str| {
            scratch.graysmith(&format!("sim a.json --cycles 60 --format csv {options}")).ok()
        };
        assert_eq!(trace("--timed"), trace("--engine reference"));
    }
}

#[test]
fn a_deep_memory_gives_the_trace_of_the_reference_under_random_inputs_and_vectors() {
    let scratch =
        Ram { depth: 100, width: 35, lookups: 2, is_registered: true, ..SMALL }.in_folder();
    let trace =
        |options: &str| scratch.graysmith(&format!("sim a.json --format csv {options}")).ok();
    let expected = trace("--random 700 --engine reference");
    scratch.write("a.csv", &expected);
    for inputs in ["--random 700", "--vectors a.csv"] {
        for engine in ["auto", "portable"] {
            assert!(
                trace(&format!("{inputs} --engine {engine}")) == expected,
                "{inputs}, {engine}"
            );
        }
    }
}

#[test]
fn a_timed_lookup_follows_a_write_to_its_address() {
    let scratch = SMALL.in_folder();
    scratch.write("a.csv", "we,wa,wd,ra0,rd0\n1,0,1,0,0\n0,0,0,0,1\n0,0,0,1,0\n");
    scratch.graysmith("sim a.json --vectors a.csv --timed --skew 0 --vcd a.vcd").ok();
    let text = scratch.read("a.vcd");
    for time in ["#40\n0", "#540\n1", "#2040\n0"] {
        assert!(text.contains(time), "{time}: {text}");
    }
}

#[test]
fn statistics_count_a_lookup_as_a_level_and_leave_out_the_properties() {
    let stats: Value =
        serde_json::from_str(&with_fixture().graysmith("stats a.json --format json").ok()).unwrap();
    let counts = ["memory_bits", "depth", "gates", "flip_flops"].map(|key| stats[key].clone());
    assert_eq!(counts, [8, 2, 1, 1]);
    assert_eq!(stats["critical_path"], json!(["a[0]", "word[0]", "chased[0]"]));
}

#[test]
fn the_words_of_a_memory_are_explained_as_state() {
    let text = SMALL.in_folder().graysmith("explain a.json").ok();
    let equation = text.lines().find(|line| line.trim_start().starts_with("rd0 =")).unwrap();
    assert!(equation.contains("words[0][0]") && equation.contains("words[1][0]"), "{text}");
}
