//! Drawings from Digital and Logisim. Every one here is the project's own.

#[path = "../common/mod.rs"]
mod common;
mod digital;
mod embedded;
mod limits;
mod logisim;

use common::{Scratch, repository};
use graysmith::Word;
use graysmith::import::{Imported, Reader};
use graysmith::netlist::{Cell, Netlist};
use graysmith::sim::Simulator;

type Point = (i64, i64);

/// A port of a part under test: its label, its width and its place.
type Terminal = (&'static str, usize, Point);

fn fixture(name: &str) -> String {
    std::fs::read_to_string(repository("tests/drawings/fixtures").join(name)).unwrap()
}

fn with_fixtures() -> Scratch {
    let scratch = Scratch::new();
    for name in ["encoder.dig", "counter.dig", "decoder.circ", "counter.circ"] {
        scratch.write(name, fixture(name));
    }
    scratch
}

/// The name has no ending, so the text must show what it is.
#[track_caller]
fn read(text: &str) -> Imported {
    Reader::new().parse("drawing", text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

#[track_caller]
fn refused(text: &str, cause: &str) {
    let message = Reader::new().parse("drawing.dig", text).unwrap_err().to_string();
    assert!(message.contains(cause), "no `{cause}` in: {message}");
}

/// `key=value; key=value`.
fn settings(text: &str) -> impl Iterator<Item = (&str, &str)> {
    text.split("; ").filter_map(|setting| setting.split_once('='))
}

fn port_names(netlist: &Netlist) -> String {
    netlist.ports().iter().map(|port| port.name.as_str()).collect::<Vec<_>>().join(" ")
}

fn gate_names(netlist: &Netlist) -> String {
    let name = |net| {
        if let Cell::Gate(gate) = netlist.cell(net) { Some(gate.kind().name()) } else { None }
    };
    let mut names: Vec<&str> = netlist.nets().filter_map(name).collect();
    names.sort_unstable();
    names.join(" ")
}

/// Holds the circuit to `model`, which has a cycle's inputs and gives its outputs, each in the order
/// of their labels. Outputs are cut to their width.
#[track_caller]
fn behaves_as<const I: usize, const O: usize>(
    text: &str,
    mut model: impl FnMut([u64; I]) -> [u64; O],
) {
    let netlist = read(text).netlist;
    let (mut inputs, mut outputs): (Vec<_>, Vec<_>) =
        (netlist.inputs().collect(), netlist.outputs().collect());
    inputs.sort_by_key(|port| &port.name);
    outputs.sort_by_key(|port| &port.name);
    assert_eq!((inputs.len(), outputs.len()), (I, O), "{text}");
    let (mut simulator, mut rng) = (Simulator::new(&netlist), fastrand::Rng::with_seed(1));
    for cycle in 0..400 {
        // A control whose label starts with `z` is rarely high, so that a counter gets far.
        let values: [u64; I] = std::array::from_fn(|it| match inputs[it].name.starts_with('z') {
            true => u64::from(rng.u8(..10) == 0),
            false => rng.u64(..1 << inputs[it].width()),
        });
        for (port, value) in inputs.iter().zip(values) {
            simulator.set(&port.name, &Word::from_u64(port.width(), value)).unwrap();
        }
        for (port, expected) in outputs.iter().zip(model(values)) {
            let (name, expected) = (&port.name, Word::from_u64(port.width(), expected));
            assert_eq!(
                simulator.get(name).unwrap(),
                expected,
                "{name}, cycle {cycle}, {values:?}\n{text}"
            );
        }
        simulator.step();
    }
}

#[test]
fn every_command_takes_a_drawing() {
    let scratch = with_fixtures();
    scratch.graysmith("prove encoder.dig --as bin2gray").clean();
    scratch.graysmith("check encoder.dig --as gray2bin").exits(1);
    scratch.graysmith("prove decoder.circ --as gray2bin").ok();
    scratch.graysmith("prove counter.circ --as counter").ok();
    scratch.graysmith("prove counter.dig --as counter").ok();
    let trace = scratch.graysmith("sim counter.circ --cycles 4 --format csv").clean();
    assert_eq!(trace, "cycle,gray\n0,00\n1,01\n2,11\n3,10\n");
    assert!(
        scratch.graysmith("emit encoder.dig --lang verilog").clean().contains("bin[0] ^ bin[1]")
    );
    assert!(scratch.graysmith("explain decoder.circ --top step").clean().contains("above"));
    scratch.graysmith("stats decoder.circ --top stair").refused("the file has `main`, `step`");
}

#[test]
fn a_drawn_gate_is_one_gate_and_wiring_is_none() {
    assert_eq!(gate_names(&read(&fixture("encoder.dig")).netlist), "xor xor");
    assert_eq!(gate_names(&read(&fixture("decoder.circ")).netlist), "xor xor");
    // Just one of the two inverted outputs is used.
    assert_eq!(gate_names(&read(&fixture("counter.circ")).netlist), "not");
}

#[test]
fn other_xml_is_still_no_drawing() {
    refused("<?xml version=\"1.0\"?>\n<html><circuit></circuit></html>", "web page");
    refused("INPUT(a)", "this is no drawing");
    refused(&fixture("encoder.dig")[..900], "cut short");
    refused(&fixture("encoder.dig").replace("</wires>", "</wire>"), "not well-formed XML");
}
