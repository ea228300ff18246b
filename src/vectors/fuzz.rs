//! Fuzzing the vector files, down to playing them and making a testbench's script.

use std::path::Path;

use super::{Player, Vectors, from_vectors};
use crate::import::fuzz::fuzz;
use crate::import::{Reader, Source};
use crate::literal::Radix;

#[track_caller]
fn fuzz_vectors(sample: &str) {
    let circuit = include_str!("../../tests/fixtures/counter.blif");
    let netlist = Reader::new().parse("a.blif", circuit).unwrap().netlist;
    let accepted = fuzz(sample, |text| {
        let radix =
            [None, None, Some(Radix::Bin), Some(Radix::Dec), Some(Radix::Hex)][text.len() % 5];
        let Ok(source) = Source::new(Path::new("a"), text.to_vec()) else { return false };
        let Ok(vectors) = Vectors::read(&source, &netlist, radix) else { return false };
        assert_eq!(Player::new(&vectors).count(), vectors.row_count());
        from_vectors(&vectors).is_ok()
    });
    assert!((0.02..0.98).contains(&accepted), "{accepted}");
}

#[test]
fn logisim() {
    fuzz_vectors(include_str!("../../tests/fixtures/counter.txt"));
}

#[test]
fn csv() {
    fuzz_vectors(
        "Title\ncycle,Enable,q[1:0],note\n0,1,0b0x,\"a, b\"\n1,TRUE,2'd1,\n2,1,-1\n3,0,2,\n",
    );
}

#[test]
fn tabs() {
    fuzz_vectors("enable\t\tq1\tq[0]\n1\t0\t0 # first\n1\t\t\t1\n'1\t\t=\"1\"\tx\n");
}

#[test]
fn merged_headings_and_an_index() {
    fuzz_vectors(",enable,q,\n,,b1,b0\n0,1,0,?\n1,1,0,1\n#2,0,1,1\n");
}

#[test]
fn markdown() {
    fuzz_vectors(
        "| <clk> | enable | q(2) | <seq> |\n|-|:-:|--|-|\n| 0 | 1 | 00 | 1 |\n| ? | 1 | 01 | 2 |\n",
    );
}
