//! `grade`: a class of right answers and planted faults, in the forms that students hand in.

mod common;

use std::fs;

use common::Scratch;
use serde_json::Value;

const BUS: [&str; 2] = ["bin[3] bin[2] bin[1] bin[0]", "gray[3] gray[2] gray[1] gray[0]"];
const LETTERS: [&str; 2] = ["A B C D", "W X Y Z"];
const NUMBERED: [&str; 2] = ["B3 B2 B1 B0", "G3 G2 G1 G0"];

/// `gates` has `a` to `d` for the inputs and `w` to `z` for the outputs, each after a `$`.
fn bench([inputs, outputs]: [&str; 2], gates: &str) -> String {
    let mut text = gates.replace("; ", "\n") + "\n";
    for (keyword, names, letters) in [("INPUT", inputs, "abcde"), ("OUTPUT", outputs, "wxyzv")] {
        for (name, letter) in names.split_whitespace().zip(letters.chars()) {
            text = text.replace(&format!("${letter}"), name) + &format!("{keyword}({name})\n");
        }
    }
    text
}

const ENCODER: &str = "$w = BUF($a); $x = XOR($a, $b); $y = XOR($b, $c); $z = XOR($c, $d)";
const MIRRORED: &str = "$z = BUF($d); $y = XOR($d, $c); $x = XOR($c, $b); $w = XOR($b, $a)";
const DECODER: &str = "$w = BUF($a); $x = XOR($w, $b); $y = XOR($x, $c); $z = XOR($y, $d)";
/// It first fails at 0110.
const FAULTY: &str = "$w = BUF($a); $x = XOR($a, $b); $y = OR($b, $c); $z = XOR($c, $d)";

/// A two-bit Gray counter in BLIF, with these inputs. `next` are the covers of `n1` and `n0`.
fn counter(inputs: &str, [high, low]: [&str; 2], next: &str) -> String {
    let clock = inputs.split(' ').next().unwrap();
    format!(
        ".model counter\n.inputs {inputs}\n.outputs {high} {low}\n{}\n\
         .latch n1 {high} re {clock} 0\n.latch n0 {low} re {clock} 0\n.end\n",
        next.replace("; ", "\n").replace("$1", high).replace("$0", low)
    )
}

const FREE: &str = ".names $0 n1; 1 1; .names $1 n0; 0 1";

fn controlled(reset: &str, enable: &str) -> String {
    format!(
        ".names {reset} {enable} $0 $1 n1; 011- 1; 00-1 1; .names {reset} {enable} $1 $0 n0; 010- 1; 00-1 1"
    )
}

struct Class(Scratch);

impl Class {
    fn of(files: &[(&str, String)]) -> Self {
        let class = Self(Scratch::new());
        files.iter().for_each(|(name, text)| class.hand_in(name, text));
        class
    }

    fn hand_in(&self, name: &str, text: &str) {
        let path = self.0.path("class").join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    /// Asserts that there are just these rows: the file, `verdict/ports`, and a part of the message.
    #[track_caller]
    fn expect(&self, options: &str, expected: &[(&str, &str, &str)]) -> Vec<Value> {
        let text = self.0.graysmith(&format!("grade class {options} --format json")).ok();
        let rows: Vec<Value> = serde_json::from_str(&text).unwrap();
        assert_eq!(rows.len(), expected.len(), "{text}");
        for (row, &(file, verdict, words)) in rows.iter().zip(expected) {
            let (verdict, ports) = verdict.split_once('/').unwrap_or((verdict, ""));
            let is_so = row["file"] == file
                && row["verdict"] == verdict
                && (ports.is_empty() || row["ports"] == ports)
                && row["message"].as_str().unwrap().contains(words);
            assert!(
                is_so,
                "{options}: expected {file} {verdict} {ports} `{words}`, but got {row:#}"
            );
        }
        rows
    }
}

fn encoder_vectors(header: &str, separator: &str) -> String {
    let bits = |word: u8| {
        Vec::from_iter((0..4).rev().map(|bit| (word >> bit & 1).to_string())).join(separator)
    };
    let rows = (0..16).rev().map(|it| format!("{},{}\n", bits(it), bits(it ^ it >> 1)));
    format!("{header}\n{}", rows.collect::<String>())
}

#[test]
fn every_kind_of_key_gives_the_same_verdicts() {
    let class = Class::of(&[
        ("bus.bench", bench(BUS, ENCODER)),
        ("faulty.bench", bench(NUMBERED, FAULTY)),
        ("letters.bench", bench(LETTERS, ENCODER)),
        ("mirrored.bench", bench(NUMBERED, MIRRORED)),
        ("numbered.bench", bench(["b_0 b_1 b_2 b_3", "g0 g1 g2 g3"], MIRRORED)),
        ("spare.bench", bench(["A B C D unused", "W X Y Z"], ENCODER)),
        ("upside_down.bench", bench(LETTERS, MIRRORED)),
    ]);
    class.0.write("bus.bench", bench(BUS, ENCODER));
    class.0.write("bits.bench", bench(NUMBERED, ENCODER));
    class.0.write("bus.csv", encoder_vectors("bin,gray", ""));
    class.0.write("bits.csv", encoder_vectors("B3,B2,B1,B0,G3,G2,G1,G0", ","));
    for (key, input) in [
        ("--as bin2gray", "With bin=0110, gray is 0111, but should be 0101"),
        ("--as bin2gray --width 4", "With bin=0110,"),
        ("--equal bin2gray", "With bin=0110,"),
        ("--equal bus.bench", "With bin=0110,"),
        ("--equal bits.bench", "With B3=0 B2=1 B1=1 B0=0, G1 is 1, but should be 0"),
        ("--vectors bus.csv", "With bin=0110, gray is 0111, but should be 0101: that is line 11"),
        ("--vectors bits.csv", "With B3=0 B2=1 B1=1 B0=0, G1 is 1"),
    ] {
        let rows = class.expect(
            key,
            &[
                ("bus.bench", "right/name", ""),
                ("faulty.bench", "wrong/name", input),
                ("letters.bench", "right/position", "`A` `B` `C` `D` as"),
                (
                    "mirrored.bench",
                    "wrong/name",
                    "right with its input and output bits in the other order",
                ),
                ("numbered.bench", "right/name", ""),
                ("spare.bench", "right/position", ""),
                ("upside_down.bench", "right/position", "in the other order"),
            ],
        );
        assert_eq!(rows[0]["gates"], 3);
    }
}

#[test]
fn each_planted_fault_is_found_at_its_smallest_input() {
    let class = Class::of(&[]);
    let mut expected = Vec::new();
    // Each fails at just two inputs, whose order changes if the bits are ranked in any other way.
    for (small, large) in
        (1..16_u8).flat_map(|large| (0..large).map(move |it| (it, large))).step_by(4)
    {
        let term = |word: u8| {
            let literal =
                |(at, it)| format!("{}{it}", if word >> (3 - at) & 1 == 1 { "$" } else { "n" });
            "abcd".chars().enumerate().map(literal).collect::<Vec<_>>().join(", ")
        };
        let gates = format!(
            "{}; na = NOT($a); nb = NOT($b); nc = NOT($c); nd = NOT($d); p = AND({}); q = AND({})",
            ENCODER.replace("$c, $d", "$c, $d, p, q"),
            term(small),
            term(large)
        );
        class.hand_in(&format!("{large:02}_{small:02}.bench"), &bench(BUS, &gates));
        expected.push((format!("{large:02}_{small:02}.bench"), format!("With bin={small:04b},")));
    }
    let expected: Vec<_> = expected.iter().map(|it| (&*it.0, "wrong", &*it.1)).collect();
    class.expect("--as bin2gray", &expected);
    class.expect("--equal bin2gray --threads 1", &expected);
}

#[test]
fn ports_that_do_not_fit_are_named() {
    let three = "$w = BUF($a); $x = XOR($a, $b); $y = XOR($b, $c)";
    let class = Class::of(&[
        ("decoder.bench", bench([BUS[1], BUS[0]], DECODER)),
        ("forgot.bench", bench([NUMBERED[0], "G3 G2 G1"], three)),
        (
            "mode.bench",
            bench([&format!("{} mode", BUS[0]), BUS[1]], &ENCODER.replace("$d)", "$d, $e)")),
        ),
        ("narrow.bench", bench(["b[2] b[1] b[0]", "g[2] g[1] g[0]"], three)),
        (
            "shuffled.bench",
            bench(["B A C D", "W X Y Z"], &ENCODER.replace("$a", "A").replace("$b", "B")),
        ),
    ]);
    class.expect(
        "--as bin2gray --width 4",
        &[
            ("decoder.bench", "wrong/position", "With bin=0100,"),
            ("forgot.bench", "wrong", "3 output pins"),
            ("mode.bench", "undecided", "depend on `mode`"),
            ("narrow.bench", "wrong", "has 3 bits, but `gray` should have 4"),
            ("shuffled.bench", "undecided", "`A` `B` `C` `D` as `bin`"),
        ],
    );
    assert!(class.0.graysmith("grade class --as bin2gray").stdout.contains("every 3-bit"));
    // By name alone, the decoder would pass an encoder's vectors.
    class.0.write("v.csv", encoder_vectors("bin,gray", ""));
    let table = class.0.graysmith("grade class --vectors v.csv").ok();
    assert!(table.contains("other way round") && !table.contains(" right  "), "{table}");
}

#[test]
fn dont_cares_excuse_only_the_reference_and_no_order_is_searched_for_separate_signals() {
    let blif = |inputs: &str, cover: &str| {
        format!(".model m\n.inputs {inputs}\n.outputs f\n.names {inputs} f\n{cover}\n.end\n")
    };
    let class = Class::of(&[
        ("a.blif", blif("a b", "10 1")),
        ("b.blif", blif("A B", "1- 1")),
        ("c.blif", blif("B A", "01 1")),
        ("d.blif", blif("A B", "01 1")),
        ("e.blif", blif("p q", "01 1")),
        ("f.blif", blif("A", "1 1")),
    ]);

    class.0.write("plain.blif", blif("a b", "10 1"));
    class.0.write("open.json", OPEN_REFERENCE);
    class.hand_in("g.json", OPEN_REFERENCE);
    let rows = |either: &'static str| {
        [
            ("a.blif", "right/name", ""),
            ("b.blif", either, ""),
            ("c.blif", "right/name", ""),
            ("d.blif", "wrong", "a=0 b=1, f is 1"),
            ("e.blif", "undecided/name and position", "other order"),
            ("f.blif", either, "no input for `b`"),
            ("g.json", either, ""),
        ]
    };
    class.expect("--equal open.json", &rows("right"));
    class.expect("--equal plain.blif", &rows("wrong"));
}

#[test]
fn labels_that_state_an_order_are_heeded() {
    for labels in [
        "B3 b2 B1 B0",
        "B3 B2 B1 D",
        "b3_in b2_in b1_in b0_in",
        "MSB B C LSB",
        "B8 B4 B2 B1",
        "B₃ B₂ B₁ B₀",
        "A B2 B1 D",
    ] {
        let upside_down = Vec::from_iter(labels.split(' ').rev()).join(" ");
        let class = Class::of(&[
            ("a.bench", bench([labels, LETTERS[1]], ENCODER)),
            ("b.bench", bench([labels, LETTERS[1]], MIRRORED)),
            ("c.bench", bench([&upside_down, LETTERS[1]], MIRRORED)),
        ]);
        let rows = [
            ("a.bench", "right", ""),
            ("b.bench", "wrong", "would be right"),
            ("c.bench", "right", ""),
        ];
        class.expect("--as bin2gray -w 4", &rows);
    }
    let class = Class::of(&[("a.bench", bench(["B3 B1 B2 D", LETTERS[1]], ENCODER))]);
    class.expect("--as bin2gray -w 4", &[("a.bench", "wrong", "`B3` `B2` `B1` `D` as")]);
}

#[test]
fn a_guess_by_position_makes_nothing_wrong_and_yields_to_a_label() {
    let compare = |[greater, equal, less]: [&str; 3], outputs: &str| {
        let gates = format!(
            "n = NOT($a); m = NOT($b); {greater} = AND($a, m); {equal} = XNOR($a, $b); {less} = AND(n, $b)"
        );
        bench(["A B", outputs], &gates)
    };
    let class = Class::of(&[
        ("a.bench", compare(["$x", "$y", "$w"], "Less Greater Equal")),
        ("b.bench", compare(["$w", "$x", "$y"], "Less Equal Greater")),
        ("c.bench", compare(["$x", "$w", "$y"], "p q r")),
        ("d.bench", compare(["$x", "$w", "$y"], "p q r").replace("XNOR", "NOR")),
    ]);
    let rows = [
        ("a.bench", "right", "`Greater` `Equal` `Less` as"),
        ("b.bench", "undecided", "as the task does"),
        ("c.bench", "undecided", "matched otherwise"),
        ("d.bench", "wrong", ""),
    ];
    class.expect("--equal \"GT = AB'; EQ = A xnor B; LT = A'B\"", &rows);
    class.0.write("table.csv", "A,B,GT,EQ,LT\n0,0,0,1,0\n0,1,0,0,1\n1,0,1,0,0\n1,1,0,1,0\n");
    class.expect("--vectors table.csv", &rows);
    let class = Class::of(&[
        ("a.eq", "Y(I0,I1,S) = S'I0 + SI1".into()),
        ("b.eq", "Y(I0,I1,S) = S'I1 + SI0".into()),
    ]);
    class.expect(
        "--equal \"Y(S,A,B) = S'A + SB\"",
        &[("a.eq", "right", ""), ("b.eq", "undecided", "")],
    );
}

#[test]
fn a_sequence_asks_for_no_reset_and_no_enable() {
    let class = Class::of(&[
        ("a.blif", counter("clk", ["q1", "q0"], FREE)),
        ("b.blif", counter("clk", ["q1", "q0"], FREE).replace(" re ", " fe ")),
        ("c.blif", counter("clk clear go", ["q1", "q0"], &controlled("clear", "go"))),
        ("d.blif", counter("clk", ["q0", "q1"], FREE)),
    ]);
    let rows = [
        ("a.blif", "right", ""),
        ("b.blif", "right", ""),
        ("c.blif", "right", ""),
        ("d.blif", "wrong", "in cycle 1"),
    ];
    class.expect("--equal sequence --states 0,1,3,2", &rows);
    let rows = [
        ("a.blif", "wrong", "no input for `rst`"),
        ("b.blif", "wrong", ""),
        rows[2],
        ("d.blif", "wrong", ""),
    ];
    class.expect("--equal sequence --states 0,1,3,2 --reset sync", &rows);
    let others = Class::of(&[
        (
            "a.blif",
            counter("clk clr", ["q1", "q0"], ".names clr $0 n1; 11 1; .names clr $1 n0; 10 1"),
        ),
        ("b.blif", counter("clk en", ["q1", "q0"], FREE)),
    ]);
    others.expect(
        "--equal sequence --states 0,1,3,2",
        &[("a.blif", "right", ""), ("b.blif", "wrong", "en=0")],
    );
    class.0.write("rising.blif", counter("clk", ["q1", "q0"], FREE));
    let table = class.0.graysmith("grade class --equal rising.blif").ok();
    assert!(table.lines().nth(2).unwrap().contains("the other edge of the clock"), "{table}");
}

#[test]
fn a_reset_that_does_nothing_fails_at_once_and_the_table_says_why() {
    let class = Class::of(&[("a.blif", counter("clk rst", ["q1", "q0"], FREE))]);
    class.expect("--as counter", &[("a.blif", "wrong", "in cycle 1 ")]);
    assert!(class.0.graysmith("grade class --as counter").ok().contains("Warning: "));
}

#[test]
fn drawings_are_marked_and_top_picks_a_circuit() {
    let drawing = |name: &str| {
        fs::read_to_string(common::repository("tests/drawings/fixtures").join(name)).unwrap()
    };
    let class =
        Class::of(&[("a.dig", drawing("encoder.dig")), ("b.circ", drawing("decoder.circ"))]);
    class.expect("--as bin2gray", &[("a.dig", "right/name", ""), ("b.circ", "wrong", "")]);
    class.expect("--as gray2bin", &[("a.dig", "wrong", ""), ("b.circ", "right", "")]);
    class.expect(
        "--as gray2bin --top stair",
        &[("a.dig", "wrong", ""), ("b.circ", "unreadable", "`main`, `step`")],
    );
}

/// `f` is `a` and not `b`, but anything where both are 1.
const OPEN_REFERENCE: &str = r#"{"format": "graysmith-netlist", "version": 2, "name": "m",
  "ports": [
    {"name": "a", "direction": "input", "nets": [0]},
    {"name": "b", "direction": "input", "nets": [1]},
    {"name": "f", "direction": "output", "nets": [4]}],
  "nets": [
    {"id": 0, "cell": "input"}, {"id": 1, "cell": "input"}, {"id": 2, "cell": "undefined"},
    {"id": 3, "cell": "and", "inputs": [0, 2]}, {"id": 4, "cell": "mux", "inputs": [1, 0, 3]}]}"#;

#[test]
fn counters_are_marked_with_the_shortest_run() {
    let gray = ["gray[1]", "gray[0]"];
    let full = controlled("rst", "en");
    let class = Class::of(&[
        ("binary.blif", counter("clk", gray, ".names $0 $1 n1; 10 1; 01 1; .names $0 n0; 0 1")),
        (
            "deaf.blif",
            counter("clk rst en", gray, ".names rst $0 n1; 01 1; .names rst $1 n0; 00 1"),
        ),
        ("free.blif", counter("CK", ["P", "Q"], FREE)),
        ("full.blif", counter("clock RESET Enable", ["Q1", "Q0"], &controlled("RESET", "Enable"))),
        ("gates.bench", bench(LETTERS, ENCODER)),
        ("sticks.blif", counter("clk rst en", gray, &full.replace("011- 1;", "011- 1; 0101 1;"))),
        ("unnamed.blif", counter("c j k", ["P", "Q"], &controlled("k", "j"))),
        (
            "waits.blif",
            counter(
                "c j",
                gray,
                ".names j $0 $1 n1; 01- 1; 1-1 1; .names j $1 $0 n0; 00- 1; 1-1 1",
            ),
        ),
    ]);
    let sticks = "with rst=1 en=0, then rst=0 en=1 for 4 cycles, then rst=0 en=0, in cycle 5 gray is 10, but should be 00";
    class.expect(
        "--as counter",
        &[
            ("binary.blif", "wrong/name", "From power-up, in cycle 2 gray is 10, but should be 11"),
            (
                "deaf.blif",
                "wrong",
                "rst=0 en=0 for 2 cycles, in cycle 2 gray is 01, but should be 00",
            ),
            ("free.blif", "right/position", "2-bit Gray code from power-up"),
            ("full.blif", "right", "from reset"),
            ("gates.bench", "wrong", "no flip-flops"),
            ("sticks.blif", "wrong", sticks),
            ("unnamed.blif", "right/position", "`k` as `rst`, `j` as `en`"),
            ("waits.blif", "undecided", "control inputs"),
        ],
    );
    fs::remove_file(class.0.path("class/gates.bench")).unwrap();
    fs::remove_file(class.0.path("class/waits.blif")).unwrap();
    class.0.write("key.blif", counter("clk rst en", gray, &full));
    let pulses = "clk rst en gray\nC 1 0 00\nC 0 1 01\nC 0 0 01\nC 0 1 11\nC 0 1 10\nC 0 1 00\n";
    class.0.write("key.txt", pulses);
    for key in ["--equal key.blif", "--vectors key.txt"] {
        class.expect(
            key,
            &[
                ("binary.blif", "wrong", "no input for `rst`, `en`"),
                ("deaf.blif", "wrong/name", "en=0"),
                ("free.blif", "wrong", ""),
                ("full.blif", "right", ""),
                ("sticks.blif", "wrong", "gray is 10, but should be 00"),
                ("unnamed.blif", "right/position", ""),
            ],
        );
    }
}

#[test]
fn a_wide_counter_that_is_nothing_like_gray_is_still_refuted() {
    // It shows the upper half of a binary count.
    let mut text = "c0 = VDD\n".to_owned();
    for bit in 0..20 {
        text += &format!("a{bit} = DFF(n{bit})\nn{bit} = XOR(a{bit}, c{bit})\n");
        text += &format!("c{} = AND(a{bit}, c{bit})\n", bit + 1);
    }
    text.extend((0..10).map(|bit| format!("OUTPUT(q{bit})\nq{bit} = BUF(a{})\n", bit + 10)));
    Class::of(&[("a.bench", text)]).expect("--as counter", &[("a.bench", "wrong", "in cycle 1")]);
}

#[test]
fn gate_kinds_are_limited() {
    let xor = |to: &str, a: &str, b: &str| {
        let it = &to[1..];
        format!(
            "{it}0 = NAND({a}, {b}); {it}1 = NAND({a}, {it}0); {it}2 = NAND({b}, {it}0); {to} = NAND({it}1, {it}2)"
        )
    };
    let nands = [xor("$x", "$a", "$b"), xor("$y", "$b", "$c"), xor("$z", "$c", "$d")].join("; ");
    let class = Class::of(&[
        ("faulty.bench", bench(BUS, FAULTY)),
        ("nand.bench", bench(BUS, &format!("$w = BUF($a); {nands}"))),
        ("xor.bench", bench(BUS, ENCODER)),
    ]);
    let rows = class.expect(
        "--as bin2gray --gates NAND",
        &[
            ("faulty.bench", "wrong", "bin=0110"),
            ("nand.bench", "right", ""),
            ("xor.bench", "wrong", "uses 3 XOR gates, and may use only NAND"),
        ],
    );
    assert_eq!(rows[1]["gates"], 12);
    let table = class.0.graysmith("grade class --as bin2gray --gates nand,xor");
    assert_eq!(table.stderr, "3 submissions: 2 right, 1 wrong, 0 undecided, 0 unreadable\n");
}

#[test]
fn the_inside_of_a_flip_flop_and_its_inverted_output_are_no_gates() {
    let toggle = |kind: &str| {
        format!(
            r#"{{"format": "graysmith-netlist", "version": 2, "name": "m",
            "ports": [{{"name": "clk", "direction": "input", "nets": [0]}},
              {{"name": "en", "direction": "input", "nets": [1]}},
              {{"name": "gray", "direction": "output", "nets": [4]}}],
            "nets": [{{"id": 0, "cell": "input"}}, {{"id": 1, "cell": "input"}},
              {{"id": 2, "cell": "flip-flop",
                "pins": {{"data": 3, "clock": 0, "edge": "rising", "power_up": true{kind}}}}},
              {{"id": 3, "cell": "xor", "inputs": [2, 1]}}, {{"id": 4, "cell": "not", "inputs": [2]}}]}}"#
        )
    };
    let class = Class::of(&[("d.json", toggle("")), ("t.json", toggle(r#", "kind": "t""#))]);
    let expected = [("d.json", "wrong", "uses 1 XOR gate, and"), ("t.json", "right", "")];
    class.expect("--as counter --gates nand", &expected);
}

#[test]
fn vectors_do_not_pass_a_circuit_that_is_given_the_answer() {
    let gates = "G2 = XOR(G3, B2); G1 = XOR(B2, B1); G0 = XOR(B1, B0)";
    let class = Class::of(&[("a.bench", bench(["B3 B2 B1 B0 G3", "G2 G1 G0"], gates))]);
    class.0.write("v.csv", encoder_vectors("B3,B2,B1,B0,G3,G2,G1,G0", ","));
    class.expect("--vectors v.csv", &[("a.bench", "undecided", "`G3` is an input")]);
}

#[test]
fn a_course_sites_folders_are_understood() {
    let (right, wrong) = (bench(BUS, ENCODER), bench(BUS, FAULTY));
    let ada = "Ada de Vries_123_assignsubmission_file_";
    let class = Class::of(&[
        (".DS_Store", "x".into()),
        (&format!("{ada}/lab 1/gray.bench"), right.clone()),
        (&format!("{ada}/lab 1/.old.bench"), wrong.clone()),
        (&format!("{ada}/__MACOSX/gray.bench"), wrong.clone()),
        (&format!("{ada}/half.bench"), bench(["a b", "s"], "s = XOR(a, b)")),
        (&format!("{ada}/report.pdf"), "%PDF".into()),
        (&format!("{ada}/settings.json"), "{}".into()),
        ("__MACOSX/x.bench", wrong.clone()),
        ("both/final.bench", wrong.clone()),
        ("both/first.bench", right.clone()),
        ("broken.bench", "INPUT(a)\nOUTPUT(b)\nb = FROB(a)\n".into()),
        ("chenbo_LATE_55_901_gray-1.bench", wrong),
        ("key.bench", right),
        ("paper/report.pdf", "%PDF".into()),
        ("zipped/lab.zip", "PK\x03\x04".into()),
    ]);
    fs::create_dir(class.0.path("class/empty")).unwrap();
    let mut expected = [
        (ada, "right", ""),
        ("both", "undecided", "`final.bench` is wrong, `first.bench` is right"),
        ("broken.bench", "unreadable", "broken.bench:3: "),
        ("chenbo_LATE_55_901_gray-1.bench", "wrong", ""),
        ("empty", "unreadable", "empty"),
        ("paper", "unreadable", "only `report.pdf`"),
        ("zipped", "unreadable", "`lab.zip` is a ZIP"),
    ];
    let rows = class.expect("--equal class/key.bench", &expected);
    assert_eq!([&rows[0]["student"], &rows[3]["student"]], ["Ada de Vries", "chenbo"]);
    assert_eq!(rows[0]["design"], "lab 1/gray.bench");
    assert!(rows[2]["message"].as_str().unwrap().starts_with("broken.bench"));
    expected[0] = (ada, "unreadable", "no circuit file named `final`");
    expected[1] = ("both", "wrong", "bin=0110");
    class.expect("--equal class/key.bench --file final", &expected);
}

#[test]
fn a_bad_key_is_refused_before_anything_is_marked() {
    let class = Class::of(&[("a.bench", bench(BUS, ENCODER))]);
    class.0.write("bad.bench", "OUTPUT(x)\n");
    class.0.write("bad.csv", "bin,gray\n0001,0001\n0010,00z1\n");
    class.0.write("prose.csv", "nothing here\n");
    fs::create_dir(class.0.path("none")).unwrap();
    for (arguments, cause) in [
        ("class", "just one of"),
        ("class --as bin2gray --equal bin2gray", "just one of"),
        ("class --equal bad.bench", "bad.bench"),
        ("class --equal missing.bench", "missing.bench"),
        ("class --vectors bad.csv", "bad.csv:3"),
        ("class --vectors prose.csv", "no line names ports"),
        ("class --as counter --width 3 --modulus 9", "modulus"),
        ("class --as bin2gray --gates nandd", "nandd"),
        ("none --as bin2gray", "no submissions"),
        ("missing --as bin2gray", "missing"),
    ] {
        let ran = class.0.graysmith(&format!("grade {arguments}"));
        assert_eq!(ran.stdout, "");
        ran.refused(cause);
    }
}

#[cfg(unix)]
#[test]
fn names_stay_text() {
    let names = ["=1+2.bench", "@a;=b.bench", "a,\"b\"\n\x1b[2J.bench"];
    let class = Class::of(&names.map(|name| (name, bench(BUS, ENCODER))));
    let text = class.0.graysmith("grade class --as bin2gray --format csv").ok();
    assert!(text.starts_with("file,verdict,"));
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let files: Vec<String> = reader.records().map(|it| it.unwrap()[0].to_owned()).collect();
    assert_eq!(files, ["'=1+2.bench", "'@a;'=b.bench", "a,\"b\"\\n\\u{1b}[2J.bench"]);
    let table = class.0.graysmith("grade class --as bin2gray").ok();
    assert!(table.lines().count() == 4 && !table.contains('\x1b'), "{table}");
    class.expect("--as bin2gray", &names.map(|name| (name, "right", "")));
}

#[cfg(target_os = "linux")]
#[test]
fn a_strange_or_huge_submission_costs_only_its_own_row() {
    use std::os::unix::fs::symlink;
    let class = Class::of(&[("right.bench", bench(BUS, ENCODER))]);
    let path = |name: &str| class.0.path("class").join(name);
    fs::create_dir(path("borrowed")).unwrap();
    symlink(path("right.bench"), path("borrowed/gray.bench")).unwrap();
    symlink("..", path("borrowed/up")).unwrap();
    symlink("loop.bench", path("loop.bench")).unwrap();
    class.0.tool("mkfifo", "class/pipe.bench").ok();
    fs::File::create(path("huge.bench")).unwrap().set_len(1000 << 20).unwrap();
    class.expect(
        "--as bin2gray --memory 40",
        &[
            ("borrowed", "unreadable", "only links"),
            ("huge.bench", "undecided", "memory limit of 40 MB"),
            ("loop.bench", "unreadable", "a link"),
            ("pipe.bench", "unreadable", "neither a plain file"),
            ("right.bench", "right", ""),
        ],
    );
}

fn verilog(body: &str) -> String {
    format!("module enc(input [1:0] bin, output [1:0] gray);\n{body}\nendmodule\n")
}

#[test]
#[ignore = "needs Yosys"]
fn verilog_is_found_among_testbenches_and_cannot_excuse_itself() {
    let bench =
        "module stimulus; reg [1:0] b; wire [1:0] g; enc dut(b, g); initial $finish; endmodule\n";
    let nands = "wire p, q, r; assign gray[1] = bin[1]; nand(p, bin[0], bin[1]); nand(q, p, bin[0]); \
                 nand(r, p, bin[1]); nand(gray[0], q, r);";
    let class = Class::of(&[
        ("assumes.sv", verilog("assign gray = bin; always_comb assume (bin < 2);")),
        ("folder/enc.v", verilog("assign gray[1] = bin[1]; half h(bin[0], bin[1], gray[0]);")),
        (
            "folder/parts/half.v",
            "module half(input a, b, output s); assign s = a ^ b; endmodule\n".into(),
        ),
        ("folder/stimulus.v", bench.into()),
        ("nands.v", verilog(nands) + bench),
    ]);
    let mut expected =
        [("assumes.sv", "wrong", "bin=10"), ("folder", "right", ""), ("nands.v", "right", "")];
    class.expect("--as bin2gray", &expected);
    expected[1] = ("folder", "wrong", "1 XOR gate");
    class.expect("--as bin2gray --gates nand", &expected);
}

#[cfg(unix)]
#[test]
#[ignore = "needs Yosys and GHDL"]
fn hdl_reads_no_file_outside_its_submission() {
    let class = Class::of(&[]);
    let answer = "assign gray = bin ^ (bin >> 1);";
    class.0.write("answer.vh", answer);
    class.0.write("answer.hex", "0\n1\n3\n2\n");
    class.0.write(
        "answer.v",
        format!("module inner(input [1:0] bin, output [1:0] gray); {answer} endmodule"),
    );
    let outside = |name: &str| class.0.path(name).display().to_string();
    let (header, image) = (outside("answer.vh"), outside("answer.hex"));
    let rom = |name: &str| {
        format!("reg [1:0] rom [0:3]; initial $readmemh({name}, rom); assign gray = rom[bin];")
    };
    let vhdl = |declarations: &str| {
        format!(
            "library ieee; use ieee.std_logic_1164.all; use std.textio.all;\n\
             entity enc is port (bin : in std_logic_vector(1 downto 0); gray : out std_logic_vector(1 downto 0)); end;\n\
             architecture rtl of enc is {declarations} begin gray <= bin xor ('0' & bin(1)); end;\n"
        )
    };
    let opens = format!(
        "impure function f return boolean is file t : text open read_mode is \"{image}\"; begin return endfile(t); end; constant c : boolean := f;"
    );
    for (name, text) in [
        ("absolute.v", verilog(&format!("`include \"{header}\""))),
        ("beside.v", verilog("`include \"own_header/answer.vh\"")),
        ("climbs/enc.v", verilog("`include \"../../answer.vh\"")),
        (
            "computed.v",
            verilog(&rom(&format!("{{\"{}\", \"hex\"}}", image.trim_end_matches("hex")))),
        ),
        ("file.vhd", vhdl(&opens)),
        ("hidden.v", verilog(&format!("`define SAME(x) x\n`SAME(`inc)lude \"{header}\""))),
        ("image.v", verilog(&rom(&format!("\"{image}\"")))),
        ("linked_header/enc.v", verilog("`include \"answer.vh\"")),
        ("linked_module/enc.v", verilog("inner it(bin, gray);")),
        ("own_header/answer.vh", answer.into()),
        ("own_header/enc.v", verilog("`include \"answer.vh\"")),
        ("own_image/answer.hex", class.0.read("answer.hex")),
        ("own_image/enc.v", verilog(&rom("\"answer.hex\""))),
        ("plain.vhd", vhdl("-- This file opens no file.\n")),
    ] {
        class.hand_in(name, &text);
    }
    for (folder, name) in [("linked_header", "answer.vh"), ("linked_module", "answer.v")] {
        std::os::unix::fs::symlink(outside(name), outside(&format!("class/{folder}/{name}")))
            .unwrap();
    }
    let foreign = "is not a part of the submission";
    class.expect(
        "--as bin2gray --timeout 120",
        &[
            ("absolute.v", "unreadable", foreign),
            ("beside.v", "unreadable", foreign),
            ("climbs", "unreadable", foreign),
            ("computed.v", "unreadable", "name of its file in quotes"),
            ("file.vhd", "unreadable", "cannot open a file"),
            ("hidden.v", "unreadable", ""),
            ("image.v", "unreadable", foreign),
            ("linked_header", "unreadable", foreign),
            ("linked_module", "unreadable", "`inner`"),
            ("own_header", "right", ""),
            ("own_image", "right", ""),
            ("plain.vhd", "right", ""),
        ],
    );
    // It is only the confinement that stops these.
    for name in ["absolute.v", "beside.v", "climbs/enc.v", "image.v", "linked_header/enc.v"] {
        class.0.graysmith(&format!("prove class/{name} --as bin2gray")).ok();
    }
}

#[cfg(target_os = "linux")]
#[test]
#[ignore = "needs Yosys"]
fn an_endless_design_is_stopped_with_its_tool() {
    let endless = "function integer f(input integer n); for (f = 0; f < 1; f = 0) n = 0; endfunction\n\
                   localparam P = f(0); assign gray = P;";
    let class = Class::of(&[("endless.v", verilog(endless)), ("right.bench", bench(BUS, ENCODER))]);
    let workspaces = class.0.path("tmp");
    fs::create_dir(&workspaces).unwrap();
    let arguments = format!(
        "TMPDIR={} {} grade class --as bin2gray --timeout 3",
        workspaces.display(),
        common::BINARY
    );
    let table = class.0.tool("env", &arguments).ok();
    assert!(table.contains("time limit of 3s") && table.contains("every 4-bit"), "{table}");
    let runs_there = |it: fs::DirEntry| {
        fs::read_link(it.path().join("cwd")).is_ok_and(|it| it.starts_with(&workspaces))
    };
    let is_over = |_| {
        std::thread::sleep(std::time::Duration::from_millis(100));
        !fs::read_dir("/proc").unwrap().flatten().any(runs_there)
            && workspaces.read_dir().unwrap().count() == 0
    };
    assert!((0..100).any(is_over));
}
