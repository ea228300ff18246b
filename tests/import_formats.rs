//! What `.bench`, BLIF and JSON files mean, in every dialect that real files have.

mod common;

use std::fs;

use common::{Scratch, repository};
use graysmith::Word;
use graysmith::circuits::{Counter, Decoder, DecoderArch, Encoder, ResetKind};
use graysmith::import::{Reader, to_json};
use graysmith::netlist::{Cell, Edge, GateKind, Netlist, Range};
use graysmith::sim::Simulator;

fn fixture(name: &str) -> String {
    fs::read_to_string(repository("tests/fixtures").join(name)).unwrap()
}

/// Reads `text`, in which ` / ` separates lines.
#[track_caller]
fn read(name: &str, text: &str) -> Netlist {
    let imported = Reader::new().parse(name, text.replace(" / ", "\n"));
    imported.unwrap_or_else(|error| panic!("{error}")).netlist
}

fn ports(netlist: &Netlist) -> Vec<(&str, usize)> {
    netlist.ports().iter().map(|port| (port.name.as_str(), port.width())).collect()
}

/// The outputs of successive cycles. Each number holds all the inputs, with the first port lowest.
fn run(netlist: &Netlist, inputs: impl IntoIterator<Item = u64>) -> Vec<String> {
    let mut sim = Simulator::new(netlist);
    let cycle = |mut bits: u64| {
        for port in netlist.inputs() {
            sim.set(&port.name, &Word::from_u64(port.width(), bits)).unwrap();
            bits >>= port.width();
        }
        let words: Vec<_> =
            netlist.outputs().map(|it| sim.get(&it.name).unwrap().to_string()).collect();
        sim.step();
        words.join(" ")
    };
    inputs.into_iter().map(cycle).collect()
}

fn gates(netlist: &Netlist) -> Vec<GateKind> {
    let kind =
        |net| if let Cell::Gate(gate) = netlist.cell(net) { Some(gate.kind()) } else { None };
    netlist.nets().filter_map(kind).collect()
}

#[test]
fn indexed_nets_group_into_a_bus() {
    let netlist = read("a.bench", &fixture("gray2bin.bench"));
    assert_eq!(ports(&netlist), [("g", 3), ("b", 3)]);
    assert_eq!(run(&netlist, [0b001, 0b011, 0b110, 0b100]), ["001", "010", "100", "111"]);
}

#[test]
fn a_bus_is_ordered_by_index_and_needs_every_index() {
    let netlist = read("a.blif", ".inputs a[3] a[2] c[0] c[2] d d[0] / .outputs a[3]");
    assert_eq!(
        ports(&netlist),
        [("a", 2), ("c[0]", 1), ("c[2]", 1), ("d", 1), ("d[0]", 1), ("a", 1)]
    );
    assert_eq!(netlist.ports()[0].range, Some(Range { msb: 3, lsb: 2 }));
    assert_eq!(run(&netlist, [0b01, 0b10]), ["0", "1"]);
}

#[test]
fn bench_dialects_are_read() {
    let netlist = read(
        "a.bench",
        "input(1) / INPUT( x.2 ) / INPUT(unused) / OUTPUT(y) / OUTPUT(y) / OUTPUT(1) / \
         y=nand(p,p,p,p,p,p,p,p,q) # nine / p = BUFF(1); / q\t=\tBuf (x.2)",
    );
    assert_eq!(ports(&netlist), [("1", 1), ("x.2", 1), ("unused", 1), ("y", 1), ("1", 1)]);
    assert_eq!(run(&netlist, 0..4), ["1 0", "1 1", "1 0", "0 1"]);
}

#[test]
fn bench_as_abc_writes_it_is_read() {
    let text = "INPUT(a) / INPUT(b) / OUTPUT(y) / OUTPUT(k) / OUTPUT(q) / y = LUT 0x2 ( a, b ) / \
                k = vdd / q = DFFRSE( a, gnd, gnd, gnd, gnd )";
    assert_eq!(run(&read("a.bench", text), 0..4), ["0 1 0", "1 1 0", "0 1 1", "0 1 0"]);
}

#[test]
fn a_flip_flop_with_no_clock_gets_one_and_starts_at_zero() {
    let toggle = "OUTPUT(q) / q = DFF(n) / n = NOT(q)";
    assert_eq!(run(&read("a.bench", toggle), [0; 3]), ["0", "1", "0"]);
    let clock = |name, text: &str| read(name, text).clocks().next().unwrap().name.clone();
    assert_eq!(clock("a.bench", toggle), "clk");
    assert_eq!(clock("a.bench", &format!("INPUT(CK) / {toggle}")), "CK");
    assert_eq!(clock("a.bench", "INPUT(clk) / OUTPUT(q) / q = DFF(clk)"), "clk1");
    assert_eq!(clock("a.blif", ".clock phi / .outputs q / .latch q q 1"), "phi");
}

#[test]
fn blif_dialects_are_read() {
    let netlist = read(
        "a.blif",
        ".model source.pla / .inputs 1GAT(0) \\ / [1] / .inputs CWP+1<2> / .outputs on off zero one / \
         .wire_load_slope 0.00 / .start_kiss / .i 1 / 0 s0 s1 1 / .end_kiss / \
         .names 1GAT(0) [1] CWP+1<2> on / 1-0 \\ / 1 / 0\\ / 11 1 / .names 1GAT(0) [1] off / 11 0 / \
         .names zero / .names one / 1 / .exdc / .names [1] on / 1 1",
    );
    assert_eq!(netlist.name(), "source.pla");
    assert_eq!(
        run(&netlist, [0, 1, 3, 6, 7]),
        ["0 1 0 1", "1 1 0 1", "1 0 0 1", "1 1 0 1", "0 0 0 1"]
    );
}

#[test]
fn random_covers_keep_their_function() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..2000 {
        let (width, value) = (rng.usize(1..=4), rng.bool());
        let cube = |_| (0..width).map(|_| ['0', '1', '-'][rng.usize(..3)]).collect::<String>();
        let cubes: Vec<String> = (0..=width.pow(2) % 5).map(cube).collect();
        let names = ["a", "b", "c", "d"][..width].join(" ");
        let rows: String = cubes.iter().map(|it| format!(" / {it} {}", u8::from(value))).collect();
        let text = format!(".inputs {names} / .outputs y / .names {names} y{rows}");
        let expected = (0..1u64 << width).map(|input| {
            let bit = |pin: usize| b'0' + (input >> pin & 1) as u8;
            let holds = |cube: &String| {
                cube.bytes().enumerate().all(|(pin, it)| it == b'-' || it == bit(pin))
            };
            u8::from(cubes.iter().any(holds) == value).to_string()
        });
        assert_eq!(
            run(&read("a.blif", &text), 0..1 << width),
            expected.collect::<Vec<_>>(),
            "{text}"
        );
    }
}

#[test]
fn a_cover_that_is_one_gate_becomes_that_gate() {
    use GateKind::*;
    for (rows, kind) in [
        ("111 1", And),
        ("111 0", Nand),
        ("000 1", Nor),
        ("1-- 1 / -1- 1 / --1 1", Or),
        ("0-- 1 / -0- 1", Nand),
        ("001 1 / 010 1 / 100 1 / 111 1", Xor),
        ("001 0 / 010 0 / 100 0 / 111 0", Xnor),
        ("1-0 1 / -11 1", Mux),
    ] {
        let text = format!(".inputs a b c / .outputs y / .names a b c y / {rows}");
        assert_eq!(gates(&read("a.blif", &text)), [kind], "{rows}");
    }
}

#[test]
fn latches_take_an_edge_a_clock_and_a_start() {
    let netlist = read(
        "a.blif",
        ".inputs d c / .outputs q0 / .latch d q0 / .latch d q1 1 / .latch d q2 fe c / \
         .latch d q3 re c 1 / .latch d q4 re NIL 2 / .latch d q5 re inverse 3 / .names c inverse / 0 1",
    );
    let found: Vec<_> = (netlist.flip_flops())
        .map(|(_, it)| {
            (netlist.net_name(it.clock).unwrap(), it.edge == Edge::Rising, it.start_value())
        })
        .collect();
    let expected = [
        ("clk", true, false),
        ("clk", true, true),
        ("c", false, false),
        ("c", true, true),
        ("clk", true, false),
        ("c", false, false),
    ];
    assert_eq!(found, expected);
}

#[test]
fn a_bus_that_carries_a_clock_falls_into_bits() {
    let netlist = read("a.blif", ".inputs key[0] key[1] / .outputs q / .latch key[1] q re key[0]");
    assert_eq!(ports(&netlist), [("key[0]", 1), ("key[1]", 1), ("q", 1)]);
}

#[test]
fn blif_hierarchy_is_flattened() {
    let text = fixture("counter.blif");
    assert_eq!(
        run(&read("a.blif", &text), [3, 3, 1, 3, 2, 3]),
        ["00", "01", "11", "11", "10", "00"]
    );
    let stage = Reader::new().top("stage").parse("a.blif", text).unwrap().netlist;
    assert_eq!(stage.flip_flops().count(), 1);
    let through = ".model a / .inputs x / .outputs y z / .subckt b i=x o=y o=z / \
                   .model b / .inputs i / .outputs o / .subckt c i=i o=o / \
                   .model c / .inputs i / .outputs o / .latch i o 1";
    assert_eq!(run(&read("a.blif", through), [0, 0]), ["1 1", "0 0"]);
}

#[test]
fn yosys_json_keeps_ranges_constants_and_power_up_values() {
    let netlist = read("a.json", &fixture("yosys.json"));
    assert_eq!(netlist.ports()[1].range, Some(Range { msb: 2, lsb: 3 }));
    assert_eq!(netlist.ports()[3].range, Some(Range { msb: 5, lsb: 4 }));
    assert_eq!(netlist.net_name(netlist.flip_flops().next().unwrap().0), Some("state"));
    assert_eq!(run(&netlist, [0b10, 0b01, 0b00]), ["1 10 1", "0 10 1", "0 10 0"]);
}

#[test]
fn version_one_of_the_json_still_opens() {
    let text = fixture("netlist-v1.json");
    let netlist = read("a.json", &text);
    let expected =
        ["001111000 01 0", "000001110 10 0", "111001110 00 0", "010100011 00 0", "001111000 11 1"];
    assert_eq!(run(&netlist, [0b100, 0b001, 0b110, 0b111, 0b100]), expected);
    assert_eq!(to_json(&netlist), text);
}

#[test]
fn json_round_trips_exactly() {
    let counter = Counter::new(9).reset(ResetKind::Async).reset_low(true).load(true).modulus(300);
    for netlist in [
        Encoder::new(1).build().unwrap(),
        Decoder::new(33).arch(DecoderArch::Fast).stages(2).build().unwrap(),
        counter.up_down(true).binary_out(true).last(true).build().unwrap(),
        Counter::new(40).reset(ResetKind::None).init(5).build().unwrap(),
        read("a.blif", &fixture("counter.blif")),
        read("a.json", &fixture("netlist-v1.json").replace("first", "\\ufeff\\r\\u0000")),
        read("a.blif", ".inputs \"\\é / .outputs \"\\é"),
    ] {
        assert_eq!(Reader::new().parse("a.json", to_json(&netlist)).unwrap().netlist, netlist);
    }
}

#[test]
fn files_as_people_save_them_read_like_clean_ones() {
    for name in ["gray2bin.bench", "counter.blif", "netlist-v1.json", "yosys.json"] {
        let text = fixture(name);
        let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| {
            format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
        };
        let mut variants = vec![
            format!("\u{feff}{text}").into_bytes(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            format!("\n\n{text}\x1a").into_bytes(),
            utf16("\u{feff}", u16::to_le_bytes),
            utf16("\u{feff}", u16::to_be_bytes),
            utf16("", u16::to_le_bytes),
        ];
        if !name.ends_with("json") {
            variants.push([b"# Z\xe4hler \x96 \x85\n", text.as_bytes()].concat());
        }
        let clean = read(name, &text);
        for variant in variants {
            assert_eq!(Reader::new().parse(name, variant).unwrap().netlist, clean, "{name}");
        }
        let renamed = read(&format!("{name}.txt"), &text);
        assert_eq!(renamed.ports(), clean.ports());
    }
}

#[test]
fn every_command_takes_a_file() {
    let scratch = Scratch::new();
    scratch.write("my design;.BENCH", fixture("gray2bin.bench"));
    for (command, expected) in [
        ("sim --format csv", "3,011,010"),
        ("stats --format json", "\"xor\": 2"),
        ("explain", "g[2]"),
        ("emit --lang vhdl", "entity my_design is"),
    ] {
        let printed = scratch.graysmith(&format!("{command} 'my design;.BENCH'")).clean();
        assert!(printed.contains(expected), "{command}: {printed}");
    }
}

#[test]
fn a_deep_chain_in_reverse_order_needs_no_stack() {
    const DEPTH: usize = 100_001;
    let links: String = (0..DEPTH).rev().map(|at| format!("n{} = NOT(n{at})\n", at + 1)).collect();
    let text = format!("INPUT(n0)\nOUTPUT(q)\nq = DFF(n{DEPTH})\n{links}");
    let small_stack = std::thread::Builder::new().stack_size(256 << 10);
    let thread = small_stack.spawn(move || run(&read("a.bench", &text), [0, 1, 0])).unwrap();
    assert_eq!(thread.join().unwrap(), ["0", "1", "0"]);
}
