//! `emit --lang svg` and `--lang dot`.

#[path = "../common/mod.rs"]
mod common;
mod geometry;
#[path = "../samples/mod.rs"]
mod samples;

use common::{Scratch, graysmith};
use geometry::{Area, Picture};
use graysmith::circuits::Counter;
use graysmith::import::to_json;
use graysmith::netlist::{Builder, Netlist};

fn emit(netlist: &Netlist, language: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("circuit.json", to_json(netlist));
    scratch.graysmith(&format!("emit circuit.json --lang {language}")).ok()
}

fn picture(circuit: &str) -> Picture {
    Picture::read(&graysmith(&format!("emit {circuit} --lang svg")).ok())
}

fn texts(svg: &str) -> Vec<String> {
    let options = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
    let document = roxmltree::Document::parse_with_options(svg, options).unwrap();
    assert!(!document.descendants().any(|node| node.has_tag_name("script")));
    let texts = document.descendants().filter(|node| node.has_tag_name("text"));
    texts.filter_map(|node| node.text().map(str::to_owned)).collect()
}

#[test]
fn the_converters_have_no_crossing_and_run_from_left_to_right() {
    for circuit in ["bin2gray -w 3", "gray2bin -w 3", "bin2gray -w 8", "gray2bin -w 8"] {
        let picture = picture(circuit);
        assert_eq!(picture.check(), Ok(0), "{circuit}");
        for symbol in picture.symbols.iter().filter(|symbol| symbol.kind != "output") {
            let segments = &picture.wires[&symbol.net].segments;
            assert!(segments.iter().all(|segment| segment.min.0 >= symbol.area.max.0), "{circuit}");
        }
    }
}

#[test]
fn a_counters_flip_flops_stand_in_one_column() {
    for width in [4, 8] {
        let netlist = Counter::new(width).build().unwrap();
        let picture = Picture::read(&emit(&netlist, "svg"));
        picture.shows(&netlist).unwrap();
        // The clock, reset and enable lines alone cross six wires at each flip-flop but the first.
        assert!(picture.check().unwrap() <= 12 * width);
        let registers = picture.symbols.iter().filter(|symbol| symbol.kind == "register");
        let lefts: Vec<i32> = registers.map(|symbol| symbol.area.min.0).collect();
        assert_eq!(lefts, vec![lefts[0]; width + 1]);
    }
}

#[test]
fn other_built_ins_are_drawn_cleanly() {
    for circuit in [
        "bin2gray -w 1",
        "fifo -w 2 --depth 2",
        "gray2bin -w 8 --arch sklansky --stages 2",
        "counter -w 3 --load --up-down --modulus 6 --last --binary-out",
        "naive-counter -w 3 --reset async --reset-low",
    ] {
        picture(circuit).check().unwrap_or_else(|fault| panic!("{circuit}: {fault}"));
    }
}

#[test]
fn random_circuits_are_drawn_cleanly_and_wired_as_they_are() {
    for seed in 0..10 {
        let netlist = samples::random(seed, 2 + 2 * seed as usize, seed as usize % 5);
        let picture = Picture::read(&emit(&netlist, "svg"));
        picture
            .check()
            .and_then(|_| picture.shows(&netlist))
            .unwrap_or_else(|it| panic!("{seed}: {it}"));
    }
}

#[test]
fn a_memory_shows_each_read_port_and_an_undefined_bit_shows_as_x() {
    let path = common::repository("tests/fixtures/netlist-v2.json");
    let draw = |language| graysmith(&format!("emit '{}' --lang {language}", path.display())).ok();
    let svg = draw("svg");
    Picture::read(&svg).check().unwrap();
    let texts = texts(&svg);
    for pin in ["A0.1", "Q0.0", "A1.0", "Q1.1", "A0", "Q0", "RD0"] {
        assert!(texts.iter().any(|text| text == pin) && draw("dot").contains(pin), "{pin}");
    }
    assert!(texts.contains(&"x".to_owned()) && !texts.contains(&"no_burst".to_owned()));
}

#[test]
fn wires_that_swap_places_do_not_overlap() {
    let mut b = Builder::new("swap");
    let mut nets = b.input_bus("a", 6);
    nets.reverse();
    b.output_bus("y", &nets);
    let netlist = b.finish().unwrap();
    let picture = Picture::read(&emit(&netlist, "svg"));
    picture.shows(&netlist).unwrap();
    assert!(picture.check().unwrap() >= 15);
}

#[test]
fn the_checker_catches_planted_faults() {
    let netlist = Counter::new(2).build().unwrap();
    let svg = emit(&netlist, "svg");
    let caught = |fault: &str, plant: &dyn Fn(&mut Picture)| {
        let mut picture = Picture::read(&svg);
        plant(&mut picture);
        let found = picture.check().and_then(|_| picture.shows(&netlist)).unwrap_err();
        assert!(found.contains(fault), "{found}");
    };
    let add = |picture: &mut Picture, area| picture.wires.get_mut(&0).unwrap().segments.push(area);
    caught("crosses a symbol", &|picture| {
        let Area { min, max } = picture.symbols.last().unwrap().area;
        add(picture, Area { min: (min.0 - 2, min.1 + 3), max: (max.0 + 2, min.1 + 3) });
    });
    caught("share", &|picture| add(picture, *picture.wires[&1].segments.last().unwrap()));
    caught("dot", &|picture| picture.wires.get_mut(&0).unwrap().dots.clear());
    caught("in pieces", &|picture| add(picture, Area { min: (1, 1), max: (5, 1) }));
    caught("overlap", &|picture| picture.symbols[0].area = picture.symbols[1].area);
    caught("miswired", &|picture| {
        let [reset, enable] = [1, 2].map(|net| picture.wires.remove(&net).unwrap());
        picture.wires.extend([(1, enable), (2, reset)]);
    });
}

#[test]
fn the_same_circuit_gives_the_same_picture() {
    insta::assert_snapshot!(graysmith("emit gray2bin -w 3 --lang svg").ok());
    let draw = || graysmith("emit counter -w 3 --lang svg").ok();
    assert_eq!(draw(), draw());
}

#[test]
fn names_stay_text() {
    let texts = texts(&emit(&samples::hostile(), "svg"));
    for name in samples::HOSTILE_NAMES {
        assert!(texts.contains(&name.replace(char::is_control, "\u{fffd}")), "{name}: {texts:?}");
    }
}

#[test]
#[ignore = "needs Graphviz"]
fn graphviz_draws_every_name_and_every_pin() {
    let scratch = Scratch::new();
    let draw =
        |netlist: &Netlist| scratch.run("dot", ["-Tsvg"], emit(netlist, "dot").as_bytes()).clean();
    let hostile = samples::hostile();
    let svg = draw(&hostile);
    let texts = texts(&svg);
    for name in samples::HOSTILE_NAMES {
        assert!(texts.contains(&name.replace(char::is_control, "\u{fffd}")), "{name}: {texts:?}");
    }
    // A multiplexer, an XOR, a flip-flop and three outputs.
    assert_eq!(svg.matches("class=\"edge\"").count(), 3 + 2 + 2 + 3);
    assert!(draw(&samples::random(1, 20, 6)).contains("y[5]"));
}

#[test]
fn a_large_circuit_is_refused_with_the_limit() {
    graysmith("emit counter -w 4096 --lang svg").refused("the limit is 500");
    graysmith("emit counter -w 4096 --lang dot").refused("the limit is 5000");
}

#[test]
fn the_manuals_picture_is_current() {
    let picture = std::fs::read_to_string(common::repository("docs/images/counter.svg")).unwrap();
    let command = "emit counter --width 4 --lang svg";
    assert!(
        graysmith(command).ok() == picture,
        "run: graysmith {command} -o docs/images/counter.svg"
    );
}
