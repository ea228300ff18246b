//! `explain`, `codes --steps` and `convert --steps`.

mod common;
mod samples;

use common::{Scratch, graysmith};
use graysmith::Word;
use graysmith::import::to_json;
use graysmith::netlist::Netlist;
use graysmith::sim::Simulator;
use serde_json::{Value, json};

fn explain(circuit: &str) -> Value {
    serde_json::from_str(&graysmith(&format!("explain {circuit} --format json")).ok()).unwrap()
}

fn explain_netlist(netlist: &Netlist, format: &str) -> String {
    let scratch = Scratch::new();
    scratch.write("circuit.json", to_json(netlist));
    scratch.graysmith(&format!("explain circuit.json --format {format}")).ok()
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}

/// One field of each item of a list.
fn each(list: &Value, pointer: &str) -> Value {
    items(list).iter().map(|item| item.pointer(pointer).unwrap().clone()).collect()
}

fn covers(product: &Value, minterm: u64) -> bool {
    let mut digits = product.as_str().unwrap().bytes().rev().enumerate();
    digits.all(|(at, digit)| digit == b'-' || u64::from(digit - b'0') == minterm >> at & 1)
}

#[test]
fn the_encoder_has_the_papers_equations_4_to_6_and_figure_1() {
    let functions = &explain("bin2gray -w 3")["functions"];
    assert_eq!(each(functions, "/minterms"), json!([[4, 5, 6, 7], [2, 3, 4, 5], [1, 2, 5, 6]]));
    assert_eq!(
        each(functions, "/xor_form/text"),
        json!(["bin[2]", "bin[2] ⊕ bin[1]", "bin[1] ⊕ bin[0]"])
    );
    let map = &functions[2]["kmap"]["cells"];
    assert_eq!(each(&map[1], "/minterm"), json!([4, 5, 7, 6]));
    assert_eq!(each(&map[1], "/groups"), json!(["", "A", "", "B"]));
}

#[test]
fn the_decoder_has_the_papers_equations_11_to_13_and_figure_3() {
    let functions = &explain("gray2bin -w 3")["functions"];
    assert_eq!(each(functions, "/minterms"), json!([[4, 5, 6, 7], [2, 3, 4, 5], [1, 2, 4, 7]]));
    assert_eq!(each(functions, "/sum_of_products/gates/total"), json!([0, 5, 14]));
    assert_eq!(each(functions, "/xor_form/gates/total"), json!([0, 1, 2]));
    let map = &functions[2]["kmap"]["cells"];
    assert_eq!(
        [0, 1].map(|row| each(&map[row], "/value")),
        [json!([0, 1, 0, 1]), json!([1, 0, 1, 0])]
    );
}

#[test]
fn each_handout_reads_as_it_should() {
    insta::assert_snapshot!("text", graysmith("explain gray2bin -w 3").ok());
    insta::assert_snapshot!(
        "markdown",
        graysmith("explain counter -w 1 --all-inputs --format markdown").ok()
    );
    insta::assert_snapshot!("latex", graysmith("explain bin2gray -w 2 --format latex").ok());
}

#[test]
fn a_counters_state_table_is_in_the_order_of_its_count() {
    let minimal = explain("counter -w 3 --arch minimal --modulus 6");
    assert_eq!(minimal["held"], json!([{"input": "rst", "value": 0}, {"input": "en", "value": 1}]));
    let rows = &minimal["rows"];
    assert_eq!(
        each(rows, "/variables"),
        json!(["000", "001", "011", "111", "101", "100", "010", "110"])
    );
    assert_eq!(items(&each(rows, "/functions"))[..6], ["001", "011", "111", "101", "100", "000"]);
    assert_eq!(each(rows, "/reachable"), json!([true, true, true, true, true, true, false, false]));
    assert_eq!(explain("counter -w 5")["held"], minimal["held"]);
    let parity = explain("counter -w 4");
    assert_eq!(parity["functions"][1]["xor_form"]["text"], "gray[2] ⊕ gray[1]·gray[0]'·odd");
}

#[test]
fn every_view_of_a_function_agrees_with_the_simulator() {
    for seed in 0..20 {
        let netlist = samples::random(seed, 25, 0);
        let explanation: Value = serde_json::from_str(&explain_netlist(&netlist, "json")).unwrap();
        let mut sim = Simulator::new(&netlist);
        for (bit, function) in items(&explanation["functions"]).iter().rev().enumerate() {
            let squares = items(&function["kmap"]["cells"]).iter().flat_map(items);
            assert_eq!(squares.clone().count(), 16);
            for square in squares {
                let minterm = square["minterm"].as_u64().unwrap();
                sim.set("a", &Word::from_u64(4, minterm)).unwrap();
                let value = sim.get("y").unwrap().bit(bit);
                let covering = |form: &str| {
                    items(&function[form]["products"])
                        .iter()
                        .filter(|it| covers(it, minterm))
                        .count()
                };
                assert_eq!(square["value"], u8::from(value));
                assert_eq!(square["groups"].as_str().unwrap().len(), covering("sum_of_products"));
                assert_eq!(items(&function["minterms"]).contains(&json!(minterm)), value);
                assert_eq!(
                    [covering("sum_of_products") > 0, covering("xor_form") % 2 == 1],
                    [value; 2]
                );
            }
        }
    }
}

#[test]
fn maps_reach_six_variables_and_then_keep_to_those_that_matter() {
    let six = &explain("gray2bin -w 6")["functions"][5];
    assert_eq!(items(&six["sum_of_products"]["products"]).len(), 32);
    assert_eq!(each(&six["kmap"]["cells"][2], "/minterm"), json!([24, 25, 27, 26, 30, 31, 29, 28]));
    let eight = &explain("gray2bin -w 8")["functions"];
    assert_eq!(eight[2]["kmap"]["columns"]["variables"], json!(["gray[6]", "gray[5]"]));
    assert!(eight[7]["kmap"].is_null());
}

#[test]
fn a_sum_that_may_not_be_minimal_is_marked() {
    let scratch = Scratch::new();
    let rows = (0..512u32).filter(|row| (3..=6).contains(&row.count_ones()));
    let cover: String = rows.map(|row| format!("{row:09b} 1\n")).collect();
    let names = "a b c d e f g h i";
    scratch.write(
        "band.blif",
        format!(".model band\n.inputs {names}\n.outputs y\n.names {names} y\n{cover}.end\n"),
    );
    let text = scratch.graysmith("explain band.blif").ok();
    assert!(text.contains("which may not be minimal") && text.contains("always minimal up to 6"));
    assert!(!graysmith("explain gray2bin -w 8").ok().contains("may not"));
}

#[test]
fn names_stay_text() {
    let [text, markdown, latex, svg] =
        ["text", "markdown", "latex", "svg"].map(|it| explain_netlist(&samples::hostile(), it));
    assert!(
        roxmltree::Document::parse(&svg)
            .unwrap()
            .descendants()
            .all(|it| !it.has_tag_name("script"))
    );
    assert!(text.contains(r"*bell\u{7}\u{1b}[2J\nline") && !text.contains('\u{1b}'));
    assert!(markdown.starts_with(r"# \</text>\<script>") && markdown.contains(r"{x\|\<y> z}\\"));
    assert!(latex.contains(r"\$\textbackslash{}input\{x\}\%\_"));
    assert!(latex.chars().all(|c| c <= 'ÿ'), "pdfLaTeX has no font for more");
}

#[test]
fn a_large_circuit_is_refused_with_the_limit() {
    graysmith("explain bin2gray -w 13").refused("is 13, but the limit is 12");
    graysmith("explain counter -w 4096").refused("the limit is 12");
    graysmith("codes -w 11 --steps").refused("the limit is 10");
}

#[test]
fn the_reflection_grows_as_in_table_4() {
    let text = graysmith("codes -w 3 --steps").ok();
    let lists: Vec<&str> = text.lines().filter_map(|line| Some(line.split_once('[')?.1)).collect();
    assert_eq!(
        lists,
        ["0 1]", "1 0]", "3 2]", "0 1 3 2]", "2 3 1 0]", "6 7 5 4]", "0 1 3 2 6 7 5 4]"]
    );
    assert!(text.contains("  010  2\n  ---\n  110  6\n"));
}

#[test]
fn conversions_are_worked_as_in_examples_1_and_2() {
    let encoding = "\
bin = 100
  gray[2] = bin[2] = 1
  gray[1] = bin[2] ⊕ bin[1] = 1 ⊕ 0 = 1
  gray[0] = bin[1] ⊕ bin[0] = 0 ⊕ 0 = 0
gray = 110
";
    let decoding = "\
gray = 110
  bin[2] = gray[2] = 1
  bin[1] = bin[2] ⊕ gray[1] = 1 ⊕ 1 = 0
  bin[0] = bin[1] ⊕ gray[0] = 0 ⊕ 0 = 0
bin = 100
";
    assert!(graysmith("convert --to gray --steps 100").ok().starts_with(encoding));
    assert!(graysmith("convert --to binary --steps 110").ok().starts_with(decoding));
}
