//! Digital's parts. Each pin's place is spelt out as that tool has it.

use graysmith::import::Reader;

use crate::common::Scratch;
use crate::{Point, Terminal, behaves_as, gate_names, port_names, read, refused, settings};

fn entries(text: &str) -> String {
    let entry = |(key, value): (&str, &str)| match key {
        _ if value.starts_with('<') => format!("<entry><string>{key}</string>{value}</entry>"),
        "rotation" => {
            format!("<entry><string>{key}</string><rotation rotation='{value}'/></entry>")
        }
        _ => format!("<entry><string>{key}</string><string>{value}</string></entry>"),
    };
    settings(text).map(entry).collect()
}

pub fn element(kind: &str, (x, y): Point, settings: &str) -> String {
    format!(
        "<visualElement><elementName>{kind}</elementName><elementAttributes>{}</elementAttributes>\
         <pos x='{x}' y='{y}'/></visualElement>\n",
        entries(settings)
    )
}

pub fn drawing(settings: &str, elements: &str, wires: &[[Point; 2]]) -> String {
    let wire = |[(a, b), (c, d)]: &[Point; 2]| {
        format!("<wire><p1 x='{a}' y='{b}'/><p2 x='{c}' y='{d}'/></wire>")
    };
    format!(
        "<circuit><version>2</version><attributes>{}</attributes>\n<visualElements>\n{elements}\
         </visualElements><wires>{}</wires></circuit>",
        entries(settings),
        wires.iter().map(wire).collect::<String>()
    )
}

pub fn terminals(inputs: &[Terminal], outputs: &[Terminal]) -> String {
    let terminal = |kind, (label, bits, at): Terminal| {
        element(kind, at, &format!("Label={label}; Bits={bits}"))
    };
    inputs
        .iter()
        .map(|&it| terminal("In", it))
        .chain(outputs.iter().map(|&it| terminal("Out", it)))
        .collect()
}

/// One part at the origin, with ports right on its pins.
pub fn part(kind: &str, settings: &str, inputs: &[Terminal], outputs: &[Terminal]) -> String {
    drawing("", &(element(kind, (0, 0), settings) + &terminals(inputs, outputs)), &[])
}

#[test]
fn gates_turn_mirror_and_invert() {
    let bubble = "inverterConfig=<inverterConfig><string>In_1</string></inverterConfig>";
    for (more, [a, b, y]) in [
        ("", [(-20, 0), (0, 40), (60, 20)]),
        ("wideShape=true", [(-20, 0), (0, 40), (80, 20)]),
        ("rotation=1", [(0, 20), (40, 0), (20, -60)]),
        ("rotation=2", [(20, 0), (0, -40), (-60, -20)]),
        ("rotation=3; mirror=true", [(0, -20), (40, 0), (20, 60)]),
    ] {
        let text =
            part("And", &format!("{bubble}; {more}"), &[("a", 1, a), ("b", 1, b)], &[("y", 1, y)]);
        behaves_as(&text, |[a, b]| [!a & b]);
    }
    let inputs = [("a", 2, (0, 0)), ("b", 2, (0, 20)), ("c", 2, (0, 40))];
    let text = part("XNOr", "Inputs=3; Bits=2", &inputs, &[("y", 2, (80, 20))]);
    behaves_as(&text, |[a, b, c]| [!(a ^ b ^ c)]);
    assert_eq!(gate_names(&read(&text).netlist), "xnor xnor");
}

#[test]
fn a_value_may_refer_to_another() {
    let reference =
        "<rotation reference='../../../../visualElement/elementAttributes/entry/rotation'/>";
    let gates = element("Not", (0, 0), "rotation=3")
        + &element("Not", (0, 40), &format!("rotation={reference}"));
    let text = drawing("", &(gates + &terminals(&[("a", 1, (0, 0))], &[("y", 1, (0, 80))])), &[]);
    behaves_as(&text, |[a]| [a]);
    refused(&text.replace("visualElement/", "visualElement[9]/"), "leads to no value");
}

#[test]
fn plexers() {
    let inputs = [("a", 2, (0, 0)), ("b", 2, (0, 40)), ("s", 1, (20, 0))];
    let text = part("Multiplexer", "Bits=2; flipSelPos=true", &inputs, &[("y", 2, (40, 20))]);
    behaves_as(&text, |[a, b, s]| [if s == 1 { b } else { a }]);
    let outputs = [("y0", 1, (40, 0)), ("y2", 1, (40, 40)), ("y3", 1, (40, 60))];
    let text = part("Decoder", "Selector Bits=2", &[("s", 2, (20, 60))], &outputs);
    behaves_as(&text, |[s]| [0, 2, 3].map(|it| (s == it).into()));
    let text = part(
        "Demultiplexer",
        "Selector Bits=2; Default=1",
        &[("d", 1, (0, 40)), ("s", 2, (20, 80))],
        &outputs,
    );
    behaves_as(&text, |[d, s]| [0, 2, 3].map(|it| if s == it { d } else { 1 }));
    let text = part(
        "BitSelector",
        "Selector Bits=2",
        &[("d", 4, (0, 0)), ("s", 2, (20, 20))],
        &[("y", 1, (40, 0))],
    );
    behaves_as(&text, |[d, s]| [d >> s]);
    let outputs = [("any", 1, (80, 20)), ("number", 1, (80, 0))];
    let text = part("PriorityEncoder", "", &[("a", 1, (0, 0)), ("b", 1, (0, 20))], &outputs);
    behaves_as(&text, |[a, b]| [a | b, b]);
}

#[test]
fn arithmetic_and_tables() {
    let signed = |value: u64| (value as i64) << 61 >> 61;
    let inputs = [("a", 3, (0, 0)), ("b", 3, (0, 20)), ("c", 1, (0, 40))];
    let outputs = [("carry", 1, (60, 20)), ("sum", 3, (60, 0))];
    behaves_as(&part("Add", "Bits=3", &inputs, &outputs), |[a, b, c]| {
        [(a + b + c) >> 3, a + b + c]
    });
    behaves_as(&part("Sub", "Bits=3", &inputs, &outputs), |[a, b, c]| {
        [(a < b + c).into(), 8 + a - b - c]
    });
    let flags = [("above", 1, (60, 0)), ("equal", 1, (60, 20)), ("under", 1, (60, 40))];
    behaves_as(&part("Comparator", "Bits=3; Signed=true", &inputs[..2], &flags), |[a, b]| {
        [signed(a) > signed(b), a == b, signed(a) < signed(b)].map(u64::from)
    });
    let text =
        part("Mul", "Bits=3; Signed=true", &[inputs[0], ("b", 3, (0, 40))], &[("y", 6, (60, 20))]);
    behaves_as(&text, |[a, b]| [(signed(a) * signed(b)) as u64]);
    behaves_as(&part("Neg", "Bits=3", &inputs[..1], &outputs[1..]), |[a]| [8 - a]);
    let text = part("BitExtender", "inputBits=3", &inputs[..1], &[("y", 16, (60, 0))]);
    behaves_as(&text, |[a]| [signed(a) as u64]);
    let text = part(
        "LookUpTable",
        "Bits=4; Data=c,2*5",
        &[("a", 1, (0, 0)), ("b", 1, (0, 40))],
        &[("y", 4, (60, 20))],
    );
    behaves_as(&text, |[a, b]| [[12, 5, 5, 0][(2 * b + a) as usize]]);
    let outputs = [("middle", 3, (20, 0)), ("top", 1, (20, 20))];
    let text =
        part("Splitter", "Input Splitting=3*2; Output Splitting=4-2,5-5", &inputs[..2], &outputs);
    behaves_as(&text, |[a, b]| [(b << 3 | a) >> 2, b >> 2]);
}

#[test]
fn flip_flops_and_counters() {
    let clock = |y| ("clk", 1, (0, y));
    let inputs = [
        ("z_set", 1, (0, 0)),
        ("j", 1, (0, 20)),
        clock(40),
        ("k", 1, (0, 60)),
        ("z_clear", 1, (0, 80)),
    ];
    let mut q = 1;
    let text = part("JK_FF_AS", "Default=1", &inputs, &[("q", 1, (60, 0)), ("r", 1, (60, 20))]);
    behaves_as(&text, |[j, k, clear, set]| {
        let now = set | q & !clear;
        q = set | (j & !now | !k & now) & !clear;
        [now, !now]
    });
    let mut q = 0;
    let text = part("T_FF", "", &[("t", 1, (0, 0)), clock(20)], &[("q", 1, (60, 0))]);
    behaves_as(&text, |[t]| {
        q ^= t;
        [q ^ t]
    });
    let mut q = 0;
    let text = part(
        "Register",
        "Bits=3",
        &[("d", 3, (0, 0)), clock(20), ("en", 1, (0, 40))],
        &[("q", 3, (60, 20))],
    );
    behaves_as(&text, |[d, en]| {
        let next = if en == 1 { d } else { q };
        [std::mem::replace(&mut q, next)]
    });
    let inputs = [
        ("en", 1, (0, 0)),
        clock(20),
        ("down", 1, (0, 40)),
        ("value", 3, (0, 60)),
        ("z_load", 1, (0, 80)),
        ("z_clear", 1, (0, 100)),
    ];
    let mut q = 0;
    let text = part(
        "CounterPreset",
        "Bits=3; maxValue=5",
        &inputs,
        &[("q", 3, (60, 0)), ("wraps", 1, (60, 20))],
    );
    behaves_as(&text, |[down, en, value, clear, load]| {
        let (now, wraps) = (q, q == 5 * (1 - down));
        let counted = if wraps { 5 * down } else { (q + 1 + 6 * down) % 8 };
        q = [[[q, counted][en as usize], value][load as usize], 0][clear as usize];
        [now, en & u64::from(wraps)]
    });
}

#[test]
fn subcircuits_in_each_shape() {
    let pin = |label, x, y| {
        format!("<entry><string>{label}</string><pin><pos x='{x}' y='{y}'/></pin></entry>")
    };
    let custom = [pin("b", 0, 0), pin("a", 20, 80), pin("y", 100, 40)].concat();
    // The order in the file is not that on the sheet.
    let inner = element("In", (0, 40), "Label=b; pinNumber=4")
        + &element("In", (-20, 0), "Label=a")
        + &element("And", (0, 0), "inverterConfig=<c><string>In_1</string></c>")
        + &element("Out", (60, 20), "Label=y");
    let scratch = Scratch::new();
    std::fs::create_dir(scratch.path("parts")).unwrap();
    let shape =
        format!("Width=4; shapeType=CUSTOM; customShape=<shape><pins>{custom}</pins></shape>");
    scratch.write("parts/inner.dig", drawing(&shape, &inner, &[]));
    for (shape, [a, b, y]) in [
        ("DEFAULT", [(20, 80), (0, 0), (100, 40)]),
        ("SIMPLE", [(0, 40), (0, 0), (80, 20)]),
        ("DIL", [(0, 0), (100, 0), (0, 40)]),
        ("LAYOUT", [(0, 20), (0, 40), (80, 20)]),
        ("MINIMIZED", [(0, 0), (20, 20), (40, 20)]),
    ] {
        let text = part(
            "inner.dig",
            &format!("shapeType={shape}"),
            &[("a", 1, a), ("b", 1, b)],
            &[("y", 1, y)],
        );
        scratch.write("outer.dig", text);
        scratch.graysmith("prove outer.dig --equal parts/inner.dig").clean();
    }
    scratch.write("inner.dig", drawing("", &(inner + &element("RAMDualPort", (200, 0), "")), &[]));
    scratch.graysmith("stats outer.dig").refused("inner.dig:7: the `RAMDualPort` at (200, 0)");
    scratch.write("outer.dig", part("lost.dig", "", &[], &[]));
    let error = Reader::new().read(scratch.path("outer.dig")).unwrap_err().to_string();
    assert!(error.contains("needs the file `lost.dig`"), "{error}");
}

#[test]
fn a_wire_joins_only_at_its_ends() {
    let ends = terminals(&[("a", 1, (0, 0))], &[("y", 1, (40, 0))]);
    behaves_as(&drawing("", &ends, &[[(0, 0), (40, 0)], [(40, 0), (80, 0)]]), |[a]| [a]);
    refused(
        &drawing("", &ends, &[[(0, 0), (80, 0)]]),
        "the `Out` labelled `y` at (40, 0) has a floating input",
    );
}

#[test]
fn lamps_are_outputs_where_nothing_else_is() {
    let lamps = element("Button", (0, 0), "Label=key")
        + &element("LED", (0, 0), "Label=lamp")
        + &element("LED", (0, 60), "");
    assert_eq!(port_names(&read(&drawing("", &lamps, &[])).netlist), "key lamp");
    let text = drawing("", &(lamps + &element("Out", (0, 0), "Label=y")), &[]);
    assert_eq!(port_names(&read(&text).netlist), "key y");
}

#[test]
fn faults_name_the_part_and_its_place() {
    let (a, b, y) = (("a", 1, (0, 0)), ("b", 1, (0, 40)), ("y", 1, (60, 20)));
    refused(
        &part("And", "", &[a], &[y]),
        "the `And` at (0, 0) has a floating input: nothing drives its input at (0, 40)",
    );
    refused(
        &part("And", "", &[a, b, ("c", 1, y.2)], &[y]),
        "short circuit: the `And` at (0, 0) and the `In` labelled `c`",
    );
    refused(
        &part("And", "Bits=2", &[a, b], &[y]),
        "has 1 bit, and is joined to 2 bits of the `And`",
    );
    refused(
        &part("NFET", "Label=T1", &[a], &[y]),
        "the `NFET` labelled `T1` at (0, 0) is a part that",
    );
    refused(&part("Driver", "", &[a], &[y]), "tri-states are not modelled");
    refused(&part("ROM", "AddrBits=1", &[a, b], &[y]), "tri-states are not modelled");
    refused(&drawing("isGeneric=true", "", &[]), "generic");
    let with = |parts: &[(&str, Point)], wires: &[[Point; 2]]| {
        let parts: String = parts.iter().map(|&(kind, at)| element(kind, at, "")).collect();
        drawing("", &(parts + &terminals(&[a, b], &[y])), wires)
    };
    let ring = with(&[("Not", (60, 20)), ("Not", (100, 20))], &[[(140, 20), (60, 20)]]);
    refused(&ring, "a loop of gates runs through the `Not` at (60, 20) and the `Not` at (100, 20)");
    let gated = with(&[("And", (0, 0)), ("D_FF", (60, 0))], &[[(0, 0), (60, 0)]]);
    refused(&gated, "the clock of the `D_FF` at (60, 0) comes from the `And` at (0, 0)");
    let sampled = with(&[("And", (0, 0)), ("D_FF", (60, 20))], &[[(0, 40), (60, 40)]]);
    refused(
        &sampled,
        "labelled `b` at (0, 40) is a clock, and the `And` at (0, 0) reads it as data",
    );
    let stray = read(&with(&[("And", (0, 0)), ("Or", (200, 0))], &[]));
    assert_eq!(gate_names(&stray.netlist), "and");
    assert!(stray.warnings[0].contains("the `Or` at (200, 0) has a floating input"));
}
