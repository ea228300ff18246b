//! From a function or a sequence to gates: don't-cares, forms, hazards, unused states and figures.

mod common;

use common::{Scratch, graysmith};
use graysmith::circuits::{Form, Sequence};
use graysmith::netlist::{FlipFlopKind, Netlist};
use graysmith::sim::Simulator;
use serde_json::{Value, json};

const FORMS: [&str; 5] = ["sop", "pos", "nand", "nor", "xor"];
const EXCESS_3: &str = "W(A,B,C,D) = m(5-9) + d(10-15)\nX = m(1-4,9) + d(10-15)\n\
    Y = m(0,3,4,7,8) + d(10-15)\nZ = M(1,3,5,7,9) d(10-15)\n";
const JOHNSON: &str = "sequence --states 0,1,3,7,6,4";

fn json(scratch: &Scratch, command: &str) -> Value {
    serde_json::from_str(&scratch.graysmith(&format!("{command} --format json")).ok()).unwrap()
}

fn each(list: &Value, pointer: &str) -> Value {
    list.as_array().unwrap().iter().map(|item| item.pointer(pointer).unwrap().clone()).collect()
}

fn with(name: &str, text: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write(name, text);
    scratch
}

#[test]
fn the_excess_3_converter_has_the_textbooks_equations() {
    let functions = &json(&with("a.eq", EXCESS_3), "explain a.eq")["functions"];
    assert_eq!(
        each(functions, "/sum_of_products/text"),
        json!(["A + B·C + B·D", "B'·C + B'·D + B·C'·D'", "C'·D' + C·D", "D'"])
    );
    assert_eq!(functions[0]["product_of_sums"]["text"], "(A + B) · (A + C + D)");
    assert_eq!(functions[0]["dont_cares"], json!([10, 11, 12, 13, 14, 15]));
}

#[test]
fn primes_are_marked_and_several_answers_are_said() {
    let text = graysmith("explain 'F(A,B,C) = m(0,1,2,5,6,7)'").ok();
    assert!(
        text.contains("several minimal answers, 2 in all") && !text.contains("essential"),
        "{text}"
    );
    let ones = &json(&Scratch::new(), "explain \"F = AB + A'C\"")["functions"][0]["ones"];
    assert_eq!(each(&ones["primes"], "/text"), json!(["A·B", "A'·C", "B·C"]));
    assert_eq!(each(&ones["primes"], "/essential"), json!([true, true, false]));
    assert_eq!(
        ones["hazards"],
        json!([{"steps": [[3, 7]], "remedy": {"text": "B·C", "product": "-11"}}])
    );
    assert_eq!((&ones["other_answers"], &ones["has_every_answer"]), (&json!([]), &json!(true)));
}

#[test]
fn each_form_is_built_as_printed_and_proved() {
    let scratch = with("a.eq", EXCESS_3);
    for form in FORMS {
        let functions = &json(&scratch, &format!("explain a.eq --form {form}"))["functions"];
        let line = |it: &Value| {
            format!(
                "{}(A,B,C,D) = {}\n",
                it["name"].as_str().unwrap(),
                it["chosen"]["text"].as_str().unwrap()
            )
        };
        scratch
            .write("printed.eq", String::from_iter(functions.as_array().unwrap().iter().map(line)));
        scratch.graysmith(&format!("prove a.eq --form {form} --equal printed.eq")).clean();
        scratch.graysmith("prove printed.eq --equal a.eq").clean();
        for command in ["prove", "check"] {
            assert!(
                scratch
                    .graysmith(&format!("{command} a.eq --form {form}"))
                    .clean()
                    .contains("all 2^4 inputs")
            );
        }
        scratch.graysmith(&format!("prove gray2bin -w 4 --form {form}")).clean();
    }
    assert_eq!(json(&scratch, "stats a.eq --form nand")["gates_by_kind"], json!({"nand": 14}));
    assert_eq!(
        json(&scratch, "stats bin2gray -w 2 --form nor")["gates_by_kind"],
        json!({"nor": 5})
    );
    assert!(
        scratch
            .graysmith("emit a.eq --lang verilog")
            .clean()
            .contains("assign W = A | (B & C) | (B & D);")
    );
    graysmith("stats counter -w 3 --form nand").refused("has flip-flops");
    graysmith("emit bin2gray --form nand --lang vhdl --style parametric").refused("one width");
}

#[test]
fn dont_cares_excuse_only_their_own_rows_and_only_in_the_reference() {
    let spec = "'F(A,B) = m(1) + d(3)'";
    graysmith(&format!("prove 'F(A,B) = B' --equal {spec}")).clean();
    graysmith(&format!("prove \"F = A'B\" --equal {spec}")).clean();
    assert!(graysmith(&format!("prove 'F = A + B' --equal {spec}")).exits(1).contains("refuted"));
    graysmith(&format!("prove {spec} --equal 'F(A,B) = B'")).exits(1);
    graysmith(&format!("prove {spec} --form sop --equal 'F(A,B) = B'")).clean();
    // A variable may drop out of either side, but none may come in.
    assert!(
        graysmith(&format!("prove 'F = B' --equal {spec}"))
            .clean()
            .contains("equals the reference")
    );
    graysmith(&format!("prove 'F = A' --equal {spec}")).exits(1);
    graysmith("prove 'F = b[0] + b[0]b[1]' --equal 'F = b[0]'").clean();
    graysmith(&format!("prove 'F = C' --equal {spec}")).refused("the ports differ");
    with("a.csv", "b,,g\n00,,00\n01,,01\n10,,11\n11,,1x")
        .graysmith("prove a.csv --as bin2gray")
        .exits(1);
    with("a.csv", "b,,g\n00,,00\n01,,01\n10,,11\n11,,10")
        .graysmith("prove a.csv --as bin2gray")
        .ok();
}

#[test]
fn a_function_is_simulated_in_the_order_of_its_table() {
    let trace = graysmith("sim \"F = AB'\" --format csv").clean();
    assert_eq!(trace, "cycle,A,B,F\n0,0,0,0\n1,0,1,0\n2,1,0,1\n3,1,1,0\n");
}

#[test]
fn the_textbook_hazard_glitches_until_its_term_is_added() {
    let scratch = with("ones.csv", "A,B,C\n1,1,1\n0,1,1\n1,1,1\n0,1,1\n");
    scratch.write("zeros.csv", "A,B,C\n0,0,0\n1,0,0\n0,0,0\n1,0,0\n");
    let glitches = |circuit: &str, vectors: &str| {
        let report =
            scratch.graysmith(&format!("sim {circuit} --timed --vectors {vectors}.csv")).ok();
        report.lines().last().unwrap().split_whitespace().nth(2).unwrap().to_owned()
    };
    assert_eq!(glitches("\"F = AB + A'C\"", "ones"), "2");
    assert_eq!(glitches("\"F = AB + A'C + BC\"", "ones"), "0");
    assert_eq!(glitches("\"F = AB + A'C + BC\" --form nand", "ones"), "2");
    assert_eq!(glitches("\"F = AB + A'C\" --form pos", "ones"), "0");
    assert_eq!(glitches("\"F = AB + A'C\" --form pos", "zeros"), "2");
    assert_eq!(glitches("\"F = AB + A'C\" --form nor", "zeros"), "2");
}

#[test]
fn the_gray_counter_has_the_textbooks_jk_inputs() {
    let all = json(
        &Scratch::new(),
        "explain sequence --states 000,001,011,010,110,111,101,100 --flip-flop jk",
    );
    assert_eq!(
        each(&all["functions"], "/name"),
        json!(["J[2]", "K[2]", "J[1]", "K[1]", "J[0]", "K[0]"])
    );
    let texts = each(&all["functions"], "/chosen/text");
    assert_eq!(
        texts.as_array().unwrap()[..4],
        ["q[1]·q[0]'", "q[1]'·q[0]'", "q[2]'·q[0]", "q[2]·q[0]"]
    );
    assert_eq!(
        (&all["rows"][3]["next"], &all["rows"][3]["functions"]),
        (&json!("110"), &json!("1xx00x"))
    );
}

#[test]
fn a_trap_is_named_and_an_option_removes_it() {
    let text = graysmith(&format!("explain {JOHNSON}")).ok();
    assert!(
        text.contains("not self-starting") && text.contains("the loop 010 → 101 → 010"),
        "{text}"
    );
    let text = graysmith(&format!("explain {JOHNSON} --self-starting")).ok();
    assert!(
        text.contains("It is self-starting") && text.contains("within 2 clock edges"),
        "{text}"
    );
    for options in
        ["--flip-flop t --form nor", "--flip-flop JK --self-starting --reset async", "--reset none"]
    {
        assert!(
            graysmith(&format!("prove {JOHNSON} {options}")).clean().contains("its state table")
        );
        assert!(graysmith(&format!("check {JOHNSON} {options}")).clean().contains("PASS"));
    }
    graysmith("prove sequence --states 0,1,3,7,5,4 --flip-flop jk --as counter --modulus 6").ok();
    graysmith(&format!("prove {JOHNSON} --as counter --modulus 6")).exits(1);
}

#[test]
fn a_list_of_states_is_read_as_convert_reads_words() {
    let states = |list: &str| {
        json(&Scratch::new(), &format!("explain sequence --states \"{list}\""))["machine"]["used"]
            .clone()
    };
    for list in ["1,3,2", "01 11 10", "1 -> 3 -> 2 -> 1", "1-3-2", "{1,3,2}", "0b1, 0x3, 2'd2"] {
        assert_eq!(states(list), json!([1, 3, 2]), "{list}");
    }
    for (options, cause) in [
        ("", "needs its cycle"),
        ("--states ,", "needs a state"),
        ("--states 0,1,0,2", "the state 0 (00) comes twice"),
        ("--states 01,2", "cannot tell the radix"),
        ("--states 0,4 -w 2", "does not fit in 2 bits"),
        ("--states 0,4096", "the limit is 12"),
        ("--states 0,1 --up-down", "--up-down is not an option of sequence"),
    ] {
        graysmith(&format!("stats sequence {options}")).refused(cause);
    }
    graysmith("stats counter --states 0,1").refused("--states is not an option of counter");
}

/// The counter from its JSON, made to power up in `state`, and the next states that it shows.
fn run_from(netlist: &Netlist, state: usize, cycles: usize) -> Vec<usize> {
    let mut file: Value = serde_json::from_str(&graysmith::import::to_json(netlist)).unwrap();
    let flip_flops =
        file["nets"].as_array_mut().unwrap().iter_mut().filter(|it| it["cell"] == "flip-flop");
    flip_flops
        .enumerate()
        .for_each(|(bit, it)| it["pins"]["power_up"] = json!(state >> bit & 1 == 1));
    let netlist =
        graysmith::import::Reader::new().parse("a.json", file.to_string()).unwrap().netlist;
    let mut sim = Simulator::new(&netlist);
    sim.set("en", &graysmith::Word::from_u64(1, 1)).unwrap();
    let next = |_| {
        sim.step();
        sim.get("q").unwrap().to_u64().unwrap() as usize
    };
    (0..cycles).map(next).collect()
}

#[test]
fn random_sequences_count_and_start_themselves_when_asked() {
    let (mut rng, mut trapped) = (fastrand::Rng::with_seed(1), 0);
    for width in [1, 2, 3, 3, 3, 4, 4, 4].repeat(6).into_iter().chain([5, 6, 7]) {
        let mut states: Vec<usize> = (0..1 << width).collect();
        rng.shuffle(&mut states);
        states.truncate(rng.usize(1..=12));
        let kind = [FlipFlopKind::D, FlipFlopKind::T, FlipFlopKind::Jk][rng.usize(..3)];
        let form = [Form::Sop, Form::Pos, Form::Nand, Form::Nor, Form::Xor][rng.usize(..5)];
        let sequence = Sequence::new(states.clone()).width(width).flip_flop(kind).form(form);
        for is_forced in [false, true] {
            let netlist = sequence.clone().self_starting(is_forced).build().unwrap();
            assert_eq!(run_from(&netlist, states[states.len() - 1], states.len()), states);
            let mut starts = (0..1 << width).step_by(1 + width / 5 * 4);
            let joins = starts
                .all(|from| states.contains(run_from(&netlist, from, 1 << width).last().unwrap()));
            assert!(joins || !is_forced, "{sequence:?}");
            trapped += usize::from(!joins);
            if width <= 4 {
                let scratch = with("a.json", &graysmith::import::to_json(&netlist));
                assert_eq!(
                    json(&scratch, "explain a.json")["machine"]["self_starting"],
                    joins,
                    "{sequence:?}"
                );
            }
        }
    }
    assert!(trapped >= 5, "{trapped}");
}

#[test]
fn a_reset_through_gates_is_held_idle_and_gives_the_start() {
    let ring = "INPUT(reset_n)\nOUTPUT(A,B)\nr = NOT(reset_n)\na = OR(B,r)\nb = AND(A,reset_n)\nA = DFF(a)\nB = DFF(b)";
    let all = json(&with("a.bench", ring), "explain a.bench");
    assert_eq!(all["held"], json!([{"input": "reset_n", "value": 1}]));
    assert_eq!(all["machine"]["used"], json!([2, 1]));
    assert_eq!(each(&all["machine"]["traps"], "/states"), json!([[0], [3]]));
}

#[test]
fn a_loop_that_inputs_can_leave_is_told_from_a_trap() {
    let text =
        with("a.bench", "INPUT(x)\nOUTPUT(A,B)\na = AND(A,x)\nA = DFF(a)\nb = NOT(B)\nB = DFF(b)")
            .graysmith("explain a.bench")
            .ok();
    assert!(text.contains("10 → 01 (used) if x = 0, 11 (unused) if x = 1"), "{text}");
    assert!(
        text.contains("not self-starting: some inputs keep it in the loop 10 → 11 → 10"),
        "{text}"
    );
}

#[test]
fn an_input_on_enable_or_reset_pins_is_held_only_if_that_hides_nothing() {
    let machine = |cells: [&str; 2], options: &str| {
        let blif = format!(
            ".model m\n.inputs clk x\n.outputs a b\n.names a na\n0 1\n.names b nb\n0 1\n\
             .subckt {} C=clk D=na Q=a\n.subckt {} C=clk D=nb Q=b\n",
            cells[0], cells[1]
        );
        let all = json(&with("a.blif", &blif), &format!("explain a.blif {options}"));
        (
            each(&all["held"], "/input"),
            all["machine"]["unused"].clone(),
            each(&all["machine"]["traps"], "/states"),
        )
    };
    let (plain, enabled, cleared) = ("$_DFF_P_", "$_DFFE_PP_ E=x", "$_SDFF_PP0_ R=x");
    assert_eq!(machine([plain, enabled], ""), (json!([]), json!([]), json!([])));
    assert_eq!(machine([enabled, enabled], ""), (json!(["x"]), json!([1, 2]), json!([[1, 2]])));
    assert_eq!(
        machine([enabled, enabled], "--all-inputs"),
        (json!([]), json!([1, 2]), json!([[1, 2]]))
    );
    assert_eq!(machine([cleared, cleared], "").0, json!([]));
}

#[test]
fn a_counter_that_clears_itself_at_once_is_refused_with_that_cause() {
    let blif = ".model m\n.inputs clk\n.outputs q\n.names q d\n0 1\n.subckt $_DFF_PP0_ C=clk D=d R=q Q=q\n";
    with("a.blif", blif).graysmith("explain a.blif").refused("its own asynchronous reset");
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn an_x_in_verilog_or_vhdl_is_a_dont_care() {
    let scratch = with(
        "a.v",
        "module m(input A, B, output reg F); always @* case ({A,B}) 0, 2: F = 0; 1: F = 1; default: F = 1'bx; endcase endmodule",
    );
    for (name, digit) in [("a.vhd", '-'), ("b.vhd", 'X')] {
        scratch.write(name, format!(
            "library ieee; use ieee.std_logic_1164.all; entity m is port (A, B : in std_logic; F : out std_logic); end; \
             architecture r of m is begin F <= '0' when B = '0' else '1' when A = '0' else '{digit}'; end;"
        ));
    }
    for file in ["a.v", "a.vhd", "b.vhd"] {
        let function = &json(&scratch, &format!("explain {file}"))["functions"][0];
        assert_eq!(
            (&function["dont_cares"], &function["sum_of_products"]["products"]),
            (&json!([3]), &json!(["-1"]))
        );
    }
    scratch.write("m.v", "module m(input clk, rst, x, output reg [1:0] s); always @(posedge clk) if (rst) s <= 1; else s <= x ? s + 1 : 0; endmodule");
    let all = json(&scratch, "explain m.v");
    assert_eq!(
        (&all["variables"], &all["machine"]["used"][0]),
        (&json!(["x", "s[1]", "s[0]"]), &json!(1))
    );
}

#[test]
#[ignore = "needs Yosys and Icarus"]
fn the_hdl_of_a_form_and_of_a_sequence_is_right() {
    let scratch = with("a.eq", EXCESS_3);
    scratch.graysmith("emit a.eq --form nand --style gates --lang verilog -o a.v").clean();
    scratch.graysmith("prove a.v --equal a.eq").clean();
    scratch.write("steps.csv", "en,q\n1,000\n1,001\n0,011\n1,011\n1,111\n1,110\n1,100\n1,000\n");
    scratch
        .graysmith(&format!(
            "emit {JOHNSON} --flip-flop jk --lang verilog --testbench --vectors steps.csv -o ."
        ))
        .clean();
    scratch.tool("iverilog", "-o bench sequence_3.v sequence_3_tb.v").clean();
    assert!(scratch.tool("vvp", "bench").ok().contains("PASS"));
}

fn texts(svg: &str) -> Vec<String> {
    let document = roxmltree::Document::parse(svg).unwrap();
    document
        .descendants()
        .filter(|it| it.has_tag_name("text"))
        .filter_map(|it| Some(it.text()?.to_owned()))
        .collect()
}

#[test]
fn schematics_and_counts_take_a_flip_flops_gates_as_its_inside() {
    let counter = "sequence --states 0,1,2,3 --flip-flop";
    for (kind, pins) in [("t", &["T"][..]), ("jk", &["J", "K"])] {
        let svg = graysmith(&format!("emit {counter} {kind} --lang svg")).ok();
        let count = |pin: &str| texts(&svg).iter().filter(|it| *it == pin).count();
        assert!(pins.iter().all(|pin| count(pin) == 2) && count("D") == 0, "{svg}");
        assert!(!svg.contains("symbol xor") && !svg.contains("symbol mux"));
        assert_eq!(json(&Scratch::new(), &format!("stats {counter} {kind}"))["gates"], 0);
    }
}

#[test]
fn a_group_in_several_parts_reads_as_one() {
    // The rings of the first group, and any dashed lines between them.
    let parts = |function: &str| {
        let svg = graysmith(&format!("explain \"{function}\" --format svg")).ok();
        let lines = svg.lines().filter(|line| line.contains("stroke=\"#C2410C\""));
        let (dashed, rings): (Vec<&str>, Vec<&str>) =
            lines.partition(|it| it.contains("dasharray"));
        assert_eq!(texts(&svg).iter().filter(|it| *it == "P").count(), rings.len());
        (Vec::from_iter(rings.iter().map(|it| it.matches('M').count() - 1)), dashed.len())
    };
    // The number of open sides of each ring.
    assert_eq!(parts("F(A,B,C,D) = BD"), (vec![0], 0));
    assert_eq!(parts("F(A,B,C,D) = BD'"), (vec![1, 1], 0));
    assert_eq!(parts("F(A,B,C,D) = B'D'"), (vec![2; 4], 0));
    assert_eq!(parts("F(A,B,C,D,E) = BE"), (vec![0, 0], 1));
    assert_eq!(parts("F(A,B,C,D,E) = BE'"), (vec![1, 0, 1], 2));
}

#[test]
fn no_group_is_lettered_like_a_variable() {
    let text = "P(Q,R,S,a,b,c) = Q^R^S^a^b^c";
    let kmap = &json(&Scratch::new(), &format!("explain '{text}'"))["functions"][0]["kmap"];
    let squares = kmap["cells"].as_array().unwrap().iter().flat_map(|row| row.as_array().unwrap());
    let letters = std::collections::BTreeSet::from_iter(
        squares.flat_map(|it| it["groups"].as_str().unwrap().chars()),
    );
    assert!(
        letters.len() == 32 && !letters.iter().any(|it| "PQRSABCpqrsabc".contains(*it)),
        "{letters:?}"
    );
}

#[test]
fn a_state_diagram_has_each_state_and_each_arrow() {
    let svg = graysmith("explain counter -w 2 --up-down --format svg --figure states").ok();
    let texts = texts(&svg);
    let count = |text: &str| texts.iter().filter(|it| *it == text).count();
    assert_eq!(["00", "01", "11", "10", "start", "0", "1"].map(count), [1, 1, 1, 1, 1, 4, 4]);
    assert!(
        graysmith(&format!("explain {JOHNSON} --format svg")).ok().contains("not self-starting")
    );
    graysmith("explain counter -w 7 --format svg --figure states").refused("the limit is 64");
    graysmith("explain counter --format svg --figure x")
        .refused("the figures are `states`, `gray[2]`");
    graysmith("explain 'F = A' --format svg").refused("nothing to draw");
}

#[test]
fn the_plain_counter_is_the_textbooks_and_its_json_is_the_default_one() {
    let text = graysmith("explain counter").ok();
    assert!(text.lines().count() <= 100 && text.contains("gray[2]⁺") && !text.contains("odd"));
    assert!(graysmith("explain counter -w 3 --arch parity").ok().contains("odd⁺"));
    let all = json(&Scratch::new(), "explain counter");
    let keys = |it: &Value| Vec::from_iter(it.as_object().unwrap().keys().cloned()).join(" ");
    assert_eq!((&all["circuit"], &all["variables"][8]), (&json!("gray_counter_8"), &json!("odd")));
    assert_eq!(keys(&all), "circuit functions held notes rows state_bits variables");
    assert_eq!(
        keys(&all["functions"][0]),
        "kmap minimal minterms name next_state paper sum_of_products xor_form"
    );
}

#[test]
fn a_disc_has_the_counters_words_at_its_true_size() {
    for sectors in [2, 6, 16, 360] {
        let svg = graysmith(&format!("disc --sectors {sectors} --diameter 120")).ok();
        let document = roxmltree::Document::parse(&svg).unwrap();
        let root = document.root_element();
        assert_eq!(root.attribute("width"), Some("136mm"));
        assert_eq!(root.attribute("viewBox").unwrap().split(' ').nth(2), Some("136"));
        let mut words = vec![0_u32; sectors];
        let tracks: Vec<_> = root.children().filter(|it| it.has_attribute("data-bit")).collect();
        for (bit, arcs) in tracks.iter().map(|it| it.attribute("d").unwrap()).enumerate() {
            for arc in arcs.split_terminator('Z') {
                let numbers: Vec<f64> =
                    arc.split(['M', 'A', 'L', ' ']).skip(1).map(|it| it.parse().unwrap()).collect();
                let sector = |at: usize| {
                    let turns = numbers[at].atan2(-numbers[at + 1]) / std::f64::consts::TAU + 1.0;
                    (turns * sectors as f64).round() as usize % sectors
                };
                assert!(bit > 0 || (numbers[0].hypot(numbers[1]) - 60.0).abs() < 0.001);
                (sector(0)..=(sector(14) + sectors - 1) % sectors)
                    .for_each(|at| words[at] |= 1 << bit);
            }
        }
        let index = |at: usize| if at < sectors / 2 { at } else { (1 << tracks.len()) - sectors + at } as u32;
        assert_eq!(words, Vec::from_iter((0..sectors).map(index).map(|it| it ^ it >> 1)));
    }
    graysmith("disc --sectors 7").refused("even number");
    graysmith("disc --sectors 70000").refused("the limit is 65536");
    graysmith("disc --hole 90").refused("its hole");
    graysmith("disc --diameter NaN").refused("mm across");
}
