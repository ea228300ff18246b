//! Vector files, in `sim` and in testbenches.

mod common;

use std::fs;

use common::{Ran, Scratch, repository};

/// Simulates `circuit` on `text`, in which ` / ` separates lines.
fn sim(circuit: &str, text: &str) -> Ran {
    let scratch = Scratch::new();
    scratch.write("v.csv", text.replace(" / ", "\n"));
    scratch.graysmith(&format!("sim {circuit} --vectors v.csv --format csv"))
}

/// The values that a four-bit encoder reads from a column of these cells.
#[track_caller]
fn values(cells: &str, options: &str) -> Vec<u8> {
    let trace = sim(&format!("bin2gray --width 4 {options}"), &format!("bin / {cells}")).ok();
    let value = |line: &str| u8::from_str_radix(line.split(',').nth(1).unwrap(), 2).unwrap();
    trace.lines().skip(1).map(value).collect()
}

fn with_fixtures() -> Scratch {
    let scratch = Scratch::new();
    for name in ["gray2bin.bench", "gray2bin.csv", "counter.blif", "counter.txt"] {
        fs::copy(repository("tests/fixtures").join(name), scratch.path(name)).unwrap();
    }
    scratch
}

#[test]
fn mismatches_are_listed_by_line() {
    let ran = sim("bin2gray --width 3", "bin,gray / 001,001 /  / 010,010 / 011,010 / 111,0x1");
    let expected = "v.csv:4: `gray` is 011, expected 010\nv.csv:6: `gray` is 100, expected 001\n\
                    FAIL: 2 of 4 expected values differ\n";
    assert_eq!(ran.stderr, expected);
    ran.exits(1);
}

#[test]
fn every_notation_is_read() {
    assert_eq!(
        values("0b0110 / 0x6 / 4'b0110 / 0o6 / 'h6 / '0110 / 01_10 / \"=\"\"0110\"\"\"", ""),
        [6; 8]
    );
    assert_eq!(values("-1 / -8 / 7.0", ""), [15, 8, 7]);
}

#[test]
fn a_bare_column_is_read_as_a_whole() {
    assert_eq!(values("0010 / 0011", ""), [2, 3]);
    assert_eq!(values("10 / 11 / 2", ""), [10, 11, 2]);
    assert_eq!(values("0010 / 0012", ""), [10, 12]);
    assert_eq!(values("0 / 1", ""), [0, 1]);
    assert_eq!(values("10 / 110", ""), [2, 6], "110 is too large in decimal");
    assert_eq!(values("10 / 11", "--radix bin"), [2, 3]);
    assert_eq!(values("10 / 11", "--radix dec"), [10, 11]);
    assert_eq!(values("a / 9 / 0b", "--radix hex"), [10, 9, 11]);
    sim("bin2gray --width 4 --radix bin", "bin,gray / 2,11 / 3,10").ok();
    sim("bin2gray --width 4", "bin[4] gray[4] / 0010 3 / 3 0010").ok();
}

#[test]
fn nothing_is_guessed() {
    for (text, cause) in [
        ("bin / 1 / 10 / 11", "v.csv:3: `10` in the column `bin` could be decimal"),
        ("bin / 10", "--radix bin|dec|hex"),
        ("bin / 0010 / 3", "looks binary"),
        ("bin / 1.01E+11", "`1.01e+11` is in a spreadsheet's scientific notation"),
        ("bin;gray / 1,01E+11;", "scientific notation"),
        ("bin / 1E+11", "scientific notation"),
        ("bin / 1e3", "--radix hex"),
        ("bin / 16", "does not fit in 4 bits"),
        ("bin / -9", "does not fit"),
        ("bin / 1.5", "is not a value"),
        ("bin,gray / x,0", "a value is needed"),
        ("bin,gray / ,0", "a value is needed"),
        ("bin,gray / 0,1x", "has an x"),
        ("bin,gray / #REF!,0", "is not a value"),
        ("bin gray / 0 <float>", "tri-state"),
        ("bin gray / 0", "this row has 1"),
        ("bin,gray / 0,0,1", "no heading"),
        ("bin,note / 0,\"open / 1,", "never closed"),
        ("bin,grey / 0,0", "did you mean `gray`?"),
        ("bin,Bin / 0,0", "comes twice"),
        ("bin,bin[1:0] / 0,0", "overlaps"),
        ("bin[3] gray[4] / 0 0", "whose width is 4"),
        ("gray / 0", "lacks the input `bin`"),
        ("0,0 / 1,1", "no header names the circuit's ports: `bin`, `gray`"),
        ("bin,gray", "no rows"),
        ("bin and gray / bin,grey / 0,0", "did you mean `gray`?"),
        ("bin,gray,grey / 0,0,0 / bin,gray / 0,0", "did you mean `gray`?"),
        ("bin,gray / 0,0 / bin,gray / 0,0", "is not a value"),
        (",bin / 0,0 / 0,1", "no heading"),
        (",bin / 0000,0 / 0001,1", "no heading"),
        ("bin,gray / 0,0,0 / 1,1,1", "no heading"),
        ("bin,gray / ?,0", "a value is needed"),
        ("bin(3),gray / 0,0", "whose width is 4"),
        ("note bin gray / #2 is wrong 0111 0000", "a comment or a row"),
        ("PK\x03\x04", "save it as CSV"),
    ] {
        sim("bin2gray --width 4", text).refused(cause);
    }
    sim("bin2gray --width 2", "bin,,gray, / 1,0,1,0 / 0,0,0,0").refused("could number the bits");
    sim("counter --cycles 4", "en / 1").refused("cannot be used with");
}

#[test]
fn dont_cares_pass_and_the_other_bits_count() {
    let encoder = "bin2gray --width 8";
    let ran = sim(encoder, "bin,gray / 2,x / 2,- / 2, / 2 / 2,<DC> / 2,XXXXXX11 / 2,0xx3 / 2,0bx1");
    assert_eq!(ran.stderr, "PASS: 3 of 3 expected values match\n");
    sim(encoder, "bin,gray / 2,xxxxxx01").exits(1);
    sim(encoder, "bin,gray / 2,0x1x").exits(1);
    let ran = sim(encoder, "bin,gray / 2,? / 2,0?000011 / 2,8'b??11 / 2,0x?3");
    assert_eq!(ran.stderr, "PASS: 3 of 3 expected values match\n");
    sim(encoder, "bin,gray / 2,0?000001").exits(1);
}

#[test]
fn a_heading_may_be_merged_over_the_bits() {
    for rows in ["", "2,1,0,2,1,0 / "] {
        let ran = sim("bin2gray --width 3", &format!("bin,,,gray,, / {rows}1,1,0,1,0,1"));
        assert_eq!(ran.ok(), "cycle,bin,gray\n0,110,101\n");
    }
}

#[test]
fn tables_as_people_save_them_read_like_clean_ones() {
    let clean = sim("bin2gray --width 2", "bin,gray / 01,01 / 10,11");
    for text in [
        "\u{feff}bin,gray\r\n01,01\r\n10,11\r\n",
        "sep=; / bin;gray / 01;01 / 10;11",
        "bin\tgray\t\t / 01\t01\t\t / 10\t11\t\t",
        "bin\t\tgray / 01\t01 # lined up / 10\t\t\t11",
        "Lab 2: bin to gray, / , /  Bin , GRAY ,, / ,,, / 01 , 01,, /  / 10,11",
        "# bin gray / bin[2] gray[1:0] / 01 01 # one / # more / 10 11",
        ",#,gray,bin,Notes / ,1,01,01,\"two / lines\" / ,2,11,10,",
        "#,bin,gray / 1,01,01 / 2,10,11",
        "\"bin\",\"gray\" / \"01\",\"01\" / \"10\",\"11\"",
        "Table 1: bin and gray / 2 bits / bin,gray / 01,01 / 10,11",
        "bin gray / gray / 2024 / bin;gray / 01;01 / 10;11",
        "bin,,gray, / bin1,bin0,gray1,gray0 / 0,1,0,1 / 1,0,1,1",
        "bin,,gray / b0,b1,g1,g0 / 1,0,0,1 / 0,1,1,1",
        "No,Input,,gray / ,bin(1),bin(0), / 1,0,1,01 / 2,1,0,11",
        "bin(1 downto 0),gray(2) / 01,01 / 10,11",
        ",bin,gray / 0,01,01 / 1,10,11",
        "Unnamed: 0\tbin\tgray / 0\t01\t01 / 1\t10\t11",
        "\tbin\tgray / 7\t01\t01 / 3\t10\t11",
        "\"\",\"bin\",\"gray\" / \"1\",\"01\",\"01\" / \"2\",\"10\",\"11\"",
        "\"bin\" \"gray\" / \"1\" \"01\" \"01\" / \"2\" \"10\" \"11\"",
        "  bin gray / 0  01   01 / 1  10   11",
        "```csv / bin,gray / 01,01 / 10,11 / ```",
        "bin|gray / 01|01 / 10|11",
        "bin1 bin0 | gray / ----------+----- / 0 1 | 01 / 1 0 | 11",
        "# Codes /  / | **bin** | gray | / |-|-| / | `01` | 01 | / | 10 | 11 |",
        "|    | bin | gray | / |---:|:--|--:| / |  0 | 01 | 01 | / |  1 | 10 | 11 |",
        "+-----+------+ / | bin | gray | / +=====+======+ / | 01 | 01 | / | 10 | 11 | / +---+---+",
        "note,bin,gray / #1,01,01 / # a comment, with a comma / # 2,10,11",
        "note bin gray / #1 01 01 / # a comment / two 10 11",
        "bin gray note / 01 01 #1 / 10 11 two",
        "cycle,bin,gray / 0,01,01 / #1,10,11",
        "time bin gray / #0 01 01 / # a comment / #10 10 11",
        "bin1,bin_0,gray[1],gray[0] / 0,1,0,1 / TRUE,FALSE,1,1",
    ] {
        let ran = sim("bin2gray --width 2", text);
        assert!(ran.stderr.starts_with("PASS"), "{text}: {}", ran.stderr);
        assert_eq!(ran.ok(), clean.stdout, "{text}");
    }
}

#[test]
fn a_trace_is_a_vector_file() {
    let scratch = Scratch::new();
    let odd =
        ".inputs cycle =1 a A x,\"y ' g[0] g[2] 1 / .outputs a stream / .names A stream / 0 1";
    scratch.write("odd.blif", odd.replace(" / ", "\n"));
    for circuit in
        ["counter --width 70 --load --reset-low", "gray2bin --width 2 --stages 1", "odd.blif"]
    {
        for (format, streams) in [("csv", 1), ("table", 1), ("csv", 3)] {
            let command = format!("sim {circuit} --format {format}");
            let trace =
                scratch.graysmith(&format!("{command} --random 20 --streams {streams}")).ok();
            scratch.write("trace", &trace);
            let replay = scratch.graysmith(&format!("{command} --vectors trace"));
            assert!(replay.stderr.starts_with("PASS"), "{replay:?}");
            assert!(streams > 1 || replay.ok() == trace, "{command}");
        }
    }
}

#[test]
fn a_reset_without_a_column_is_idle() {
    sim("counter --width 2 --reset-low", "en,gray / 1,00 / 0,01 / 1,01 / 1,11").ok();
}

#[test]
fn sets_restart_and_run_in_sequence_order() {
    let rows =
        "en gray[2] <set> <seq> / 1 01 1 2 / 1 00 2 1 / 1 00 1 1 / 1 01 1 3 / 1 00 0 0 / 1 00 0 0";
    sim("counter --width 2", rows).ok();
    let wrong = sim("counter --width 2", &rows.replace("00 2 1", "00 1 4"));
    assert!(wrong.stderr.contains("half a cycle"), "{wrong:?}");
    wrong.exits(1);
    sim("counter --width 2", "en gray[2] <set> / 1 00 1 / 1 01 1 / 1 11 1 / 1 00 2").ok();
}

/// Each edge sees the enable of the row before it.
const TICKED: &str = "<clk> en gray[2] <set> <seq> / 0 1 00 1 1 / 1 0 01 1 2 / <DC> 0 01 1 3 / \
                      1 1 01 1 4 / 0 1 01 1 5 / 1 1 11 1 6 / 0 1 00 2 1 / 1 1 01 2 2";

#[test]
fn logisims_own_clock_changes_before_each_row() {
    let counter = "counter --width 2";
    assert_eq!(sim(counter, TICKED).stderr, "PASS: 8 of 8 expected values match\n");
    let unlisted: Vec<&str> = TICKED.split(" / ").map(|it| it.split_once(' ').unwrap().1).collect();
    assert_eq!(sim(counter, &unlisted.join(" / ")).stderr, "PASS: 8 of 8 expected values match\n");
    sim(counter, &TICKED.replace("<DC>", "1")).refused("v.csv:4: `<clk>` is 0 here");
    sim(counter, "<clk> en gray / 0 1 00 / 1 1 01").refused("<seq>");
    sim(counter, "<clk> clk en gray / 0 0 1 00").refused("cannot be a `<clk>`");
    let pulse = "rst en gray <seq> / 0 1 00 1 / 0 0 01 2 / 0 0 01 3 / 1 0 00 4 / 0 0 00 5";
    sim("counter --width 2 --reset async", pulse).ok();
}

#[test]
fn a_clock_column_drives_the_edges() {
    let scratch = with_fixtures();
    scratch.graysmith("sim counter.blif --vectors counter.txt --vcd a.vcd").ok();
    let vcd = scratch.read("a.vcd");
    let clock = vcd.lines().find(|line| line.contains("clk_i")).unwrap().split(' ').nth(3).unwrap();
    assert_eq!(vcd.lines().filter(|line| *line == format!("1{clock}")).count(), 3);

    scratch.write("two.blif", ".inputs a b d\n.outputs q\n.latch d p re a\n.latch p q fe b\n");
    scratch.write("two.csv", "a,b,d,q\n0,1,1,0\n1,1,1,0\n1,0,0,1\n");
    scratch.graysmith("sim two.blif --vectors two.csv").ok();
    scratch
        .graysmith("emit two.blif --lang vhdl --testbench --vectors two.csv")
        .refused("together");
}

const PULSED: &str = "clk rst en gray / 0 0 1 00 / C 0 1 01 / c 0 0 01 / 0 0 1 01 / C 0 1 11 / \
                      1 0 1 10 / C 0 1 10 / C 0 1 00 / C 0 1 01 / C 1 1 00";

#[test]
fn c_pulses_a_clock_before_the_comparison() {
    let counter = "counter --width 2";
    assert_eq!(sim(counter, PULSED).stderr, "PASS: 10 of 10 expected values match\n");
    sim(counter, "clk en gray / C 1 00").exits(1);
    sim(counter, "clk en gray / C C 01").refused("`C` is a pulse");
    let hexadecimal = "clk en load load_value gray / C 0 1 C C / C 1 0 0 D";
    sim("counter --width 4 --load --radix hex", hexadecimal).ok();

    let scratch = Scratch::new();
    scratch.write("v.csv", "clk,d,q\nC,1,1\n0,0,1\nC,0,0\n");
    scratch.write("both.blif", ".inputs clk d\n.outputs q\n.latch d p re clk\n.latch p q fe clk\n");
    scratch.graysmith("sim both.blif --vectors v.csv --vcd a.vcd").ok();
    let vcd = scratch.read("a.vcd");
    let clock = vcd.lines().find(|line| line.contains("clk")).unwrap().split(' ').nth(3).unwrap();
    assert_eq!(vcd.lines().filter(|line| *line == format!("1{clock}")).count(), 2);
}

#[test]
fn a_testbench_that_could_check_nothing_is_refused() {
    let scratch = Scratch::new();
    scratch.write("v.csv", "bin\n0\n");
    scratch
        .graysmith("emit bin2gray --lang vhdl --testbench --vectors v.csv")
        .refused("check nothing");
}

#[test]
#[ignore = "needs Icarus and GHDL"]
fn testbenches_take_vectors() {
    let scratch = with_fixtures();
    let trace = scratch.graysmith("sim counter --width 3 --init 2 --format csv").ok();
    scratch.write("trace.csv", &trace);
    scratch.write("wrong.csv", trace.replace(",110", ",x00"));
    scratch.write("ticked.txt", TICKED.replace(" / ", "\n"));
    scratch.write("pipe.csv", "gray,bin\n11,00\n00,00\n00,1x\n");
    scratch.write("pulsed.txt", PULSED.replace(" / ", "\n"));
    scratch.write("both.csv", "clk,d,q\nC,1,1\n0,0,1\nC,0,0\n");
    scratch.write("both.blif", ".inputs clk d\n.outputs q\n.latch d p re clk\n.latch p q fe clk\n");
    for circuit in [
        "counter --width 2 --vectors pulsed.txt",
        "both.blif --vectors both.csv",
        "gray2bin.bench --vectors gray2bin.csv",
        "counter.blif --vectors counter.txt",
        "counter --width 2 --vectors ticked.txt",
        "counter --width 3 --init 2 --vectors trace.csv",
        "counter --width 3 --init 2 --reset async --vectors trace.csv",
        "gray2bin --width 2 --stages 2 --vectors pipe.csv",
    ] {
        scratch.emit_all(circuit, "subject");
        scratch.assert_benches_pass("subject");
    }
    scratch.emit_all("counter --width 3 --init 2 --vectors wrong.csv", "subject");
    scratch.assert_benches_fail("subject");
}

#[test]
fn a_testbench_says_what_it_cannot_expect() {
    let scratch = Scratch::new();
    scratch.write("v.csv", "en gray <set>\n1 00 1\n1 01 1\n1 00 2\n");
    let ran = scratch
        .graysmith("emit counter --width 2 --reset none --lang vhdl --testbench --vectors v.csv");
    assert!(ran.stderr.contains("leaves out 1 of the expected values"), "{ran:?}");
}
