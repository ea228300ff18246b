//! `graysmith sim`: traces, waveforms and digests, read back as a user's tools would.

mod common;

use std::collections::{BTreeMap, HashSet};
use std::io::Read;
use std::process::{Command, Stdio};

use common::{BINARY, Scratch, graysmith};

/// Names that mean something to a VCD viewer, a spreadsheet or a table's reader.
const HOSTILE: &str = "\
.model $m
.inputs d d[0] =1+1 $end a,\"b cycle
.outputs n:1 n_1 d
.names d d[0] n:1
11 1
.names =1+1 $end a,\"b cycle n_1
1--- 1
-011 1
.end
";

fn hostile() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("hostile.blif", HOSTILE);
    scratch
}

fn csv_rows(text: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
    reader.deserialize().map(Result::unwrap).collect()
}

/// The names in a VCD, and the value of each signal at every time stamp.
fn read_vcd(text: &str) -> (Vec<String>, BTreeMap<u64, Vec<String>>) {
    let mut parser = vcd::Parser::new(text.as_bytes());
    let header = parser.parse_header().unwrap();
    let [vcd::ScopeItem::Scope(scope)] = &header.items[..] else { panic!("one scope") };
    let variable = |item: &vcd::ScopeItem| match item {
        vcd::ScopeItem::Var(variable) => (variable.reference.clone(), variable.code),
        other => panic!("{other:?}"),
    };
    let (names, codes): (Vec<_>, Vec<_>) = scope.items.iter().map(variable).unzip();
    let (mut times, mut values) = (BTreeMap::new(), vec![String::new(); names.len()]);
    let mut now = 0;
    for command in parser {
        let at = |code| codes.iter().position(|&it| it == code).unwrap();
        match command.unwrap() {
            vcd::Command::Timestamp(time) => now = time,
            vcd::Command::ChangeScalar(code, value) => values[at(code)] = value.to_string(),
            vcd::Command::ChangeVector(code, value) => values[at(code)] = value.to_string(),
            _ => {}
        }
        times.insert(now, values.clone());
    }
    (names, times)
}

#[test]
fn a_counter_counts_and_a_converter_walks_its_inputs() {
    assert_eq!(
        graysmith("sim counter --width 2 --cycles 5").ok(),
        "cycle  rst  en  gray\n    0    0   1    00\n    1    0   1    01\n    2    0   1    11\n    \
         3    0   1    10\n    4    0   1    00\n"
    );
    assert_eq!(
        graysmith("sim bin2gray --width 2 --format csv").ok(),
        "cycle,bin,gray\n0,00,00\n1,01,01\n2,10,11\n3,11,10\n"
    );
    assert_eq!(
        graysmith("sim gray2bin --width 2 --stages 1 --format csv").ok(),
        "cycle,gray,bin\n0,00,00\n1,01,00\n2,10,01\n3,11,11\n4,00,10\n"
    );
    let options = "--width 3 --modulus 6 --up-down --load --reset async --reset-low --format csv";
    let rows = csv_rows(&graysmith(&format!("sim counter {options}")).ok());
    let words: Vec<&str> = rows.iter().map(|row| row[6].as_str()).collect();
    assert_eq!(words, ["gray", "000", "001", "011", "111", "101", "100"]);
}

#[test]
fn a_wide_walk_follows_the_generator() {
    let trace = csv_rows(&graysmith("sim bin2gray --width 70 --cycles 300 --format csv").ok());
    let codes = graysmith("codes --width 70 --count 300").ok();
    assert!(trace[1..].iter().map(|row| &row[2]).eq(codes.lines()));
}

#[test]
fn json_has_the_values_of_csv() {
    let run = |format| {
        graysmith(&format!("sim counter --last --random 70 --streams 2 --format {format}")).ok()
    };
    let json: Vec<serde_json::Value> = serde_json::from_str(&run("json")).unwrap();
    let rows = csv_rows(&run("csv"));
    assert_eq!(rows[0], ["stream", "cycle", "rst", "en", "gray", "last"]);
    assert_eq!(json.len(), 140);
    for (found, row) in json.iter().zip(&rows[1..]) {
        let number = |column: usize| row[column].parse::<u64>().unwrap();
        let expected = serde_json::json!({
            "stream": number(0),
            "cycle": number(1),
            "inputs": {"rst": row[2], "en": row[3]},
            "outputs": {"gray": row[4], "last": row[5]},
        });
        assert_eq!(*found, expected);
    }
    assert_eq!(graysmith("sim counter --cycles 0 --format json").ok(), "[\n]\n");
}

#[test]
fn random_inputs_leave_resets_idle() {
    let scratch = Scratch::new();
    let bench = "INPUT(rst_n)\nINPUT(sys_reset)\nINPUT(first)\nOUTPUT(q)\n\
                 d = AND(rst_n, sys_reset, first)\nq = DFF(d)\n";
    scratch.write("named.bench", bench);
    let values = |circuit: &str, column: usize| {
        let trace = scratch.graysmith(&format!("sim {circuit} --random 50 --format csv")).ok();
        let mut values: Vec<String> =
            csv_rows(&trace)[1..].iter().map(|row| row[column].clone()).collect();
        values.sort();
        values.dedup();
        values.concat()
    };
    assert_eq!([1, 2].map(|column| values("counter --reset-low", column)), ["1", "01"]);
    assert_eq!([1, 2, 3].map(|column| values("named.bench", column)), ["1", "0", "01"]);
}

/// The manual's definitions, written out again.
#[test]
fn the_stimulus_and_the_digest_are_as_documented() {
    fn mix(x: u64) -> u64 {
        let x = (x ^ x >> 30).wrapping_mul(0xbf58476d1ce4e5b9);
        let x = (x ^ x >> 27).wrapping_mul(0x94d049bb133111eb);
        x ^ x >> 31
    }
    let key = |seed: u64, (group, row, bit): (u64, u64, u64)| {
        let start = mix(mix(seed).wrapping_add(group));
        start.wrapping_add((row * 5 + bit + 1).wrapping_mul(0x9e3779b97f4a7c15))
    };
    for (cycles, streams) in [(150, 1), (3, 70)] {
        let run =
            format!("sim gray2bin -w 5 --stages 1 --random {cycles} --streams {streams} --seed 9");
        let rows = csv_rows(&graysmith(&format!("{run} --format csv")).ok());
        let mut words = BTreeMap::new();
        for (line, row) in (0..).zip(&rows[1..]) {
            let (stream, cycle) = (line / cycles, line % cycles);
            let (group, at, sample) = if streams == 1 {
                (0, cycle / 64, cycle % 64)
            } else {
                (stream / 64, cycle, stream % 64)
            };
            let [output, input] =
                [1, 2].map(|back| u64::from_str_radix(&row[row.len() - back], 2).unwrap());
            for bit in 0..5 {
                assert_eq!(input >> bit & 1, mix(key(9, (group, at, bit))) >> sample & 1);
                *words.entry((group, at, bit)).or_insert(0) |= (output >> bit & 1) << sample;
            }
        }
        let hashes = words.into_iter().map(|(place, word): (_, u64)| mix(word ^ key(0, place)));
        let digest = hashes.fold(0, u64::wrapping_add);
        for engine in ["auto", "reference", "portable"] {
            let summary =
                graysmith(&format!("{run} --summary --format csv --engine {engine}")).ok();
            assert_eq!(
                summary,
                format!("cycles,streams,digest\n{cycles},{streams},{digest:016x}\n")
            );
        }
    }
}

#[test]
fn a_summary_is_the_same_with_a_waveform_or_from_vectors() {
    let scratch = Scratch::new();
    let circuit = "sim counter --width 32 --arch parity";
    // Verilator gives this digest too, in the benchmark's harness.
    let expected = "cycles 1000\ndigest a90fd8925e6b0e5d\n";
    scratch.write(
        "trace.csv",
        scratch.graysmith(&format!("{circuit} --random 1000 --format csv")).ok(),
    );
    for way in ["--random 1000", "--random 1000 --vcd out.vcd", "--vectors trace.csv"] {
        let summary = scratch.graysmith(&format!("{circuit} {way} --summary")).ok();
        assert!(summary.starts_with(expected), "{way}: {summary}");
    }
    assert_ne!(graysmith(&format!("{circuit} --random 1000 --seed 2 --summary")).ok(), expected);
}

#[test]
fn a_vcd_reads_back_as_the_trace() {
    let scratch = Scratch::new();
    let run = "sim counter --width 67 --load --random 900 --format csv --vcd out.vcd";
    let rows = csv_rows(&scratch.graysmith(run).ok());
    let (names, times) = read_vcd(&scratch.read("out.vcd"));
    assert_eq!((names[0].as_str(), &names[1..]), ("clk", &rows[0][1..]));
    for (cycle, row) in (0..).zip(&rows[1..]) {
        let at = |time: u64| times.range(..=time).next_back().unwrap().1;
        let (start, end) = (at(10 * cycle), at(10 * cycle + 9));
        assert_eq!((&start[1..], &end[1..]), (&row[1..], &row[1..]), "cycle {cycle}");
        assert_eq!((start[0] == "1", end[0] == "1"), (cycle > 0, false));
    }
    assert_eq!(times.keys().next_back(), Some(&9000));
}

#[test]
fn hostile_names_stay_distinct_text() {
    let scratch = hostile();
    let trace = scratch.graysmith("sim hostile.blif --format csv --vcd out.vcd").ok();
    let rows = csv_rows(&trace);
    assert!(
        rows[0].contains(&"'=1+1".to_owned()) && rows[0].contains(&"a,\"b".to_owned()),
        "{trace}"
    );

    let (names, times) = read_vcd(&scratch.read("out.vcd"));
    assert_eq!(names.iter().collect::<HashSet<_>>().len(), rows[0].len() - 1, "{names:?}");
    assert_eq!(times[&630], rows[64][1..]);

    scratch.write("trace.csv", &trace);
    scratch.write("trace.txt", scratch.graysmith("sim hostile.blif").ok());
    for file in ["trace.csv", "trace.txt"] {
        assert_eq!(
            scratch.graysmith(&format!("sim hostile.blif --vectors {file} --format csv")).ok(),
            trace
        );
    }
    let json = scratch.graysmith("sim hostile.blif --format json").ok();
    assert_eq!(
        serde_json::from_str::<serde_json::Value>(&json).unwrap()[63]["inputs"]["a,\"b"],
        "1"
    );
}

#[test]
#[ignore = "needs vcd2fst and fst2vcd"]
fn gtkwave_reads_hostile_names_and_many_signals() {
    let scratch = hostile();
    let ports: String =
        (0..300).map(|n| format!("INPUT(i{n})\nOUTPUT(o{n})\no{n} = NOT(i{n})\n")).collect();
    scratch.write("many.bench", ports);
    for circuit in ["hostile.blif", "many.bench"] {
        scratch.graysmith(&format!("sim {circuit} --random 20 --summary --vcd out.vcd")).ok();
        scratch.tool("vcd2fst", "out.vcd out.fst").clean();
        let returned = scratch.tool("fst2vcd", "out.fst").clean();
        assert_eq!(read_vcd(&returned), read_vcd(&scratch.read("out.vcd")));
    }
}

#[test]
fn bad_requests_are_refused() {
    graysmith("sim counter --streams 4").refused("--random");
    graysmith("sim counter --random 4 --streams 0").refused("--streams");
    graysmith("sim counter --random 4 --cycles 4").refused("cannot be used with");
    graysmith("sim counter --random 4 --streams 2 --vcd out.vcd").refused("one stream");
    graysmith("sim counter --random 9999999999 --streams 9999999999").refused("under 2^64");
    graysmith("sim counter --vcd missing/out.vcd").refused("cannot write missing/out.vcd");
}

#[test]
fn an_endless_trace_streams_and_ends_quietly_at_a_closed_pipe() {
    let mut command = Command::new(BINARY);
    command.args(["sim", "counter", "--cycles", "1000000000000000"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 100]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), &output.stderr[..]), (Some(0), &b""[..]));
}
