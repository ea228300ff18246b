//! `lesson`. `tests/browser/drive.js` clicks through the page, and its wires are judged here.

mod common;

use common::{Ran, Scratch, graysmith, repository};
use graysmith::Word;
use graysmith::circuits::{Counter, CounterArch, Decoder, Encoder, Synchroniser};
use graysmith::netlist::{Builder, Cell, Netlist};
use graysmith::sim::Simulator;
use serde::Deserialize;

#[derive(Deserialize)]
struct Visit {
    code: Vec<String>,
    figures: Vec<Figure>,
}

#[derive(Deserialize)]
struct Figure {
    circuit: String,
    moments: Vec<Moment>,
}

#[derive(Deserialize)]
struct Moment {
    /// The net of the input that was flipped, or of the clock that was pulsed.
    control: Option<String>,
    wires: Vec<Wire>,
}

#[derive(Deserialize)]
struct Wire {
    net: usize,
    value: bool,
    thick: bool,
}

fn page(width: usize) -> String {
    let scratch = Scratch::new();
    scratch.graysmith(&format!("lesson --width {width} -o lesson.html")).ok();
    scratch.read("lesson.html")
}

/// `parts` are those that `drive.js` names in its usage.
fn drive(page: &str, width: usize, parts: &str) -> Ran {
    let scratch = Scratch::new();
    scratch.write("lesson.html", page);
    let arguments = [
        repository("tests/browser/drive.js"),
        scratch.path("lesson.html"),
        width.to_string().into(),
    ];
    scratch.run("node", arguments.into_iter().chain(parts.split_whitespace().map(Into::into)), b"")
}

/// The same cells, with each input named by its number, and every net on the output `nets`.
fn exposed(netlist: &Netlist) -> Netlist {
    let mut b = Builder::new("exposed");
    for net in netlist.nets() {
        match netlist.cell(net) {
            Cell::Input => b.input(&net.index().to_string()),
            cell => b.add(cell.clone()),
        };
    }
    b.output_bus(
        "nets",
        &netlist.nets().filter(|net| !is_clock(netlist, net.index())).collect::<Vec<_>>(),
    );
    b.finish().unwrap()
}

fn is_clock(netlist: &Netlist, net: usize) -> bool {
    netlist.clocks().any(|port| port.nets[0].index() == net)
}

/// Repeats on the Rust simulator what was done to a figure, and counts the wires that differ.
fn wrong_wires(figure: &Figure, width: usize) -> usize {
    let netlist = match &*figure.circuit {
        "bin2gray" => Encoder::new(width).build(),
        "gray2bin" => Decoder::new(width).build(),
        "minimal" => Counter::new(width).arch(CounterArch::Minimal).build(),
        "parity" => Counter::new(width).arch(CounterArch::Parity).build(),
        "sync" => Synchroniser::new(3).build(),
        other => panic!("no circuit {other}"),
    };
    let netlist = exposed(&netlist.unwrap());
    let mut sim = Simulator::new(&netlist);
    let mut inputs: Vec<bool> = figure.moments[0].wires.iter().map(|wire| wire.value).collect();
    let mut wrong = 0;
    for Moment { control, wires } in &figure.moments {
        assert!(wires.iter().map(|wire| wire.net).eq(0..netlist.nets().len()));
        match control.as_ref().map(|name| (name, name.parse().unwrap())) {
            Some((name, net)) if is_clock(&netlist, net) => sim.pulse(name).unwrap(),
            Some((_, net)) => inputs[net] ^= true,
            None => {}
        }
        for port in netlist.inputs() {
            sim.set(&port.name, &Word::from_bits([inputs[port.nets[0].index()]])).unwrap();
        }
        let values = sim.get("nets").unwrap();
        let shown = wires.iter().filter(|wire| !is_clock(&netlist, wire.net)).zip(values.bits());
        wrong += shown.filter(|(wire, value)| [wire.value, wire.thick] != [*value; 2]).count();
    }
    wrong
}

fn works_in_chromium(width: usize, more_parts: &str) {
    let ran = drive(&page(width), width, &format!("words figures circuits reading {more_parts}"));
    let visit: Visit = serde_json::from_str(&ran.ok()).unwrap();
    assert_eq!(visit.code.join("\n") + "\n", graysmith(&format!("codes --width {width}")).ok());
    let circuits: Vec<_> = visit.figures.iter().map(|figure| &figure.circuit).collect();
    assert_eq!(circuits, ["bin2gray", "gray2bin", "minimal", "parity", "sync"]);
    for figure in &visit.figures {
        assert_eq!(wrong_wires(figure, width), 0, "{}", figure.circuit);
    }
}

#[test]
#[ignore = "needs Chromium and Node"]
fn the_narrowest_lesson_works_in_chromium() {
    works_in_chromium(2, "design seeds");
}

#[test]
#[ignore = "needs Chromium and Node"]
fn the_widest_lesson_works_in_chromium() {
    works_in_chromium(6, "");
}

#[test]
#[ignore = "needs Chromium and Node"]
fn a_wrong_gate_in_the_exported_netlist_shows_on_the_wires() {
    let page = page(3).replacen(r#""kind":"and""#, r#""kind":"or""#, 1);
    let visit: Visit = serde_json::from_str(&drive(&page, 3, "circuits").ok()).unwrap();
    let is_wrong = visit.figures.iter().map(|figure| wrong_wires(figure, 3) > 0);
    assert_eq!(is_wrong.collect::<Vec<_>>(), [false, false, true, false, false]);
}

#[test]
#[ignore = "needs Chromium and Node"]
fn a_console_error_or_a_second_file_is_caught() {
    let planted = r#"<img src="other.png"><script>console.error("planted")</script></body>"#;
    let page = page(2).replace("</body>", planted).replace("Content-Security-Policy", "");
    let ran = drive(&page, 2, "");
    assert!(
        ran.stderr.contains("console: planted") && ran.stderr.contains("request: file:"),
        "{}",
        ran.stderr
    );
    ran.exits(1);
}

#[test]
#[ignore = "needs Chromium and Node"]
fn a_schematic_that_shrinks_on_a_phone_is_caught() {
    let planted = "<style>#counters svg { min-width: 0 !important }</style></body>";
    let ran = drive(&page(4).replace("</body>", planted), 4, "reading");
    assert!(ran.stderr.contains("tiny text at 320 px, in counters\n"), "{}", ran.stderr);
    ran.exits(1);
}

#[test]
#[ignore = "needs Node"]
fn the_markers_agree_with_brute_force() {
    Scratch::new().run("node", [repository("tests/browser/marking.js")], b"").ok();
}

#[test]
fn it_is_one_file_that_names_no_other() {
    for width in [4, 5] {
        let page = page(width).replace("http://www.w3.org/2000/svg", "");
        for reference in ["://", " src=", "url(", "@import", "\nimport "] {
            assert!(!page.contains(reference), "{reference}");
        }
        assert!(page.contains(&format!("module bin2gray_{width} (")));
        assert_eq!(page.matches("class=\"kmap\"").count(), 2 * width);
    }
}

#[test]
fn other_widths_are_refused() {
    graysmith("lesson --width 1 -o lesson.html").refused("from 2 to 6, not 1");
    graysmith("lesson --width 7 -o lesson.html").refused("from 2 to 6, not 7");
    graysmith("lesson --width 2 -o missing/lesson.html").refused("cannot write");
}
