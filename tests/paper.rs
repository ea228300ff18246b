//! The values printed in Ahmad and Bait Suwailam, "A Less Complex Algorithmic Procedure for
//! Computing Gray Codes". docs/paper.md lists the slips in our copy.

use graysmith::Word;
use graysmith::circuits::{Decoder, Encoder};
use graysmith::gray::{self, Codes, Method};
use graysmith::netlist::Netlist;
use graysmith::sim::Simulator;

const METHODS: [Method; 2] = [Method::Reflect, Method::Xor];

#[test]
fn table_1() {
    let columns = [
        "0 1",
        "00 01 11 10",
        "000 001 011 010 110 111 101 100",
        "0000 0001 0011 0010 0110 0111 0101 0100 1100 1101 1111 1110 1010 1011 1001 1000",
    ];
    for (width, column) in (1..).zip(columns) {
        for method in METHODS {
            let words =
                Codes::new(&Word::zero(width), method).unwrap().map(|word| word.to_string());
            assert_eq!(words.collect::<Vec<_>>().join(" "), column);
        }
    }
}

#[test]
fn tables_2_and_3() {
    let table_2 = [
        0, 1, 3, 2, 6, 7, 5, 4, 12, 13, 15, 14, 10, 11, 9, 8, 24, 25, 27, 26, 30, 31, 29, 28, 20,
        21, 23, 22, 18, 19, 17, 16,
    ];
    // Its left column is Table 2 again.
    let right_of_table_3 = [
        48, 49, 51, 50, 54, 55, 53, 52, 60, 61, 63, 62, 58, 59, 57, 56, 40, 41, 43, 42, 46, 47, 45,
        44, 36, 37, 39, 38, 34, 35, 33, 32,
    ];
    for method in METHODS {
        for width in 1..=5 {
            assert_eq!(gray::table(width, method).unwrap(), table_2[..1 << width]);
        }
        assert_eq!(gray::table(6, method).unwrap(), [table_2, right_of_table_3].concat());
    }
}

#[test]
fn table_4() {
    let steps: [(&[u32], &[u32]); 2] =
        [(&[3, 2], &[0, 1, 3, 2]), (&[6, 7, 5, 4], &[0, 1, 3, 2, 6, 7, 5, 4])];
    assert_eq!(gray::table(1, Method::Reflect).unwrap(), [0, 1]);
    for (width, (appended, whole)) in (2..).zip(steps) {
        let table = gray::table(width, Method::Reflect).unwrap();
        assert_eq!((&table[table.len() / 2..], &table[..]), (appended, whole));
    }
}

fn through(netlist: &Netlist, value: u64) -> Word {
    let [input, output] = [0, 1].map(|port| &netlist.ports()[port].name);
    let mut sim = Simulator::new(netlist);
    sim.set(input, &Word::from_u64(3, value)).unwrap();
    sim.get(output).unwrap()
}

#[test]
fn examples_1_and_2() {
    assert_eq!(gray::encode(&Word::from_u64(3, 0b100)).to_string(), "110");
    assert_eq!(gray::decode(&Word::from_u64(3, 0b110)).to_string(), "100");
    assert_eq!(through(&Encoder::new(3).build().unwrap(), 0b100).to_string(), "110");
    assert_eq!(through(&Decoder::new(3).build().unwrap(), 0b110).to_string(), "100");
}

#[test]
fn minterm_lists_4_to_6_and_11_to_13() {
    let encoder = (Encoder::new(3).build().unwrap(), [[4, 5, 6, 7], [2, 3, 4, 5], [1, 2, 5, 6]]);
    let decoder = (Decoder::new(3).build().unwrap(), [[4, 5, 6, 7], [2, 3, 4, 5], [1, 2, 4, 7]]);
    let software: [fn(&Word) -> Word; 2] = [gray::encode, gray::decode];
    for ((netlist, lists), convert) in [encoder, decoder].into_iter().zip(software) {
        for (bit, list) in [2, 1, 0].into_iter().zip(lists) {
            let minterms =
                |of: &dyn Fn(u64) -> Word| (0..8).filter(|&m| of(m).bit(bit)).collect::<Vec<_>>();
            assert_eq!(minterms(&|m| through(&netlist, m)), list);
            assert_eq!(minterms(&|m| convert(&Word::from_u64(3, m))), list);
        }
    }
}
