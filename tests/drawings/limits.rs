//! Small files that describe too much, and large ones that must still be quick.

use std::time::{Duration, Instant};

use crate::common::Scratch;
use crate::digital;
use crate::logisim::{CLASSIC, circuit, component, project, terminals, wire};
use crate::{read, refused};

#[test]
fn xml_is_held_to_limits_before_it_is_parsed() {
    refused(&format!("<circuit>{}", "<a b='/>'>".repeat(200_000)), "the depth of the XML is 33");
    let attributes: String = (0..100_000).map(|number| format!(" a{number}=''")).collect();
    refused(&format!("<circuit{attributes}/>"), "the number of attributes");
    refused(
        "<!DOCTYPE circuit [<!ENTITY a 'aa'>]><circuit>&a;</circuit>",
        "entities are not expanded",
    );
}

#[test]
fn huge_numbers_are_refused() {
    refused(&digital::part("In", "Bits=4000000000", &[], &[]), "is not from 1 to 64");
    refused(&digital::part("Decoder", "Selector Bits=40", &[], &[]), "is not from 1 to 8");
    refused(&digital::part("Splitter", "Output Splitting=64*200", &[], &[]), "no way to split");
    refused(&digital::drawing("", "", &[[(0, 0), (i64::MAX, 0)]]), "is not a coordinate");
    let rom = digital::element("ROM", (0, 0), "Bits=64; AddrBits=16; Data=99999999999*f");
    refused(&digital::drawing("", &rom, &[]), "bits on the pins and in the tables");
}

#[test]
fn hierarchies_are_sized_before_they_are_built() {
    let output = terminals(&[], &[("y", 1, (0, 0))]) + &component("Ground", (0, 0), "");
    let tower = |height: usize, copies: i64| {
        let level = |level: usize| {
            let below =
                (1..=copies).map(|copy| component(&format!("c{}", level + 1), (100 * copy, 0), ""));
            circuit(&format!("c{level}"), &(below.collect::<String>() + &output))
        };
        let levels: String = (0..height).map(level).collect();
        project(CLASSIC, &(levels + &circuit(&format!("c{height}"), &output)))
    };
    refused(&tower(40, 2), "but the limit is");
    refused(&tower(2000, 1), "the depth of the hierarchy");
    refused(&tower(2, 1).replace("name='c2'></comp>", "name='c0'></comp>"), "`c0` -> `c1` -> `c0`");
    let scratch = Scratch::new();
    scratch.write("me.dig", digital::part("me.dig", "", &[], &[("y", 1, (60, 0))]));
    scratch.graysmith("stats me.dig").refused("contains itself: `me` -> `me`");
}

#[test]
fn overlapping_wires_take_no_quadratic_time() {
    const COUNT: i64 = 20_000;
    let wires: String = (0..COUNT).map(|it| wire((10 * it, 0), (10 * (it + COUNT), 0))).collect();
    let pins = terminals(&[("a", 1, (5, 0))], &[("y", 1, (20 * COUNT - 15, 0))]);
    let start = Instant::now();
    let netlist = read(&project(CLASSIC, &circuit("main", &(wires + &pins)))).netlist;
    assert_eq!(netlist.ports()[0].nets, netlist.ports()[1].nets);
    assert!(start.elapsed() < Duration::from_secs(20));
}
