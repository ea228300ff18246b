//! Logisim's parts. Each pin's place is spelt out as that tool has it.

use crate::common::Scratch;
use crate::{
    Point, Terminal, behaves_as, fixture, gate_names, port_names, read, refused, settings,
};

pub const CLASSIC: &str = "2.7.1";
const EVOLUTION: &str = "3.8.0";

fn values(text: &str) -> String {
    settings(text).map(|(key, value)| format!("<a name='{key}' val='{value}'/>")).collect()
}

/// A kind that starts in lower case is a circuit of the same file.
pub fn component(kind: &str, (x, y): Point, settings: &str) -> String {
    let library = if kind.starts_with(char::is_lowercase) { "" } else { "lib='0' " };
    format!("<comp {library}loc='({x},{y})' name='{kind}'>{}</comp>\n", values(settings))
}

pub fn wire((a, b): Point, (c, d): Point) -> String {
    format!("<wire from='({a},{b})' to='({c},{d})'/>\n")
}

pub fn circuit(name: &str, contents: &str) -> String {
    format!("<circuit name='{name}'>\n{contents}</circuit>\n")
}

pub fn project(release: &str, circuits: &str) -> String {
    format!("<project source='{release}'><lib name='0' desc='#Wiring'/>\n{circuits}</project>")
}

pub fn terminals(inputs: &[Terminal], outputs: &[Terminal]) -> String {
    let pin = |more, (label, width, at): Terminal| {
        component("Pin", at, &format!("label={label}; width={width}; {more}"))
    };
    let outputs = outputs.iter().map(|&it| pin("output=true; facing=west", it));
    inputs.iter().map(|&it| pin("", it)).chain(outputs).collect()
}

/// One part at the origin, with ports right on its pins.
fn part(
    release: &str,
    kind: &str,
    settings: &str,
    inputs: &[Terminal],
    outputs: &[Terminal],
) -> String {
    project(
        release,
        &circuit("main", &(component(kind, (0, 0), settings) + &terminals(inputs, outputs))),
    )
}

const Y: [Terminal; 1] = [("y", 1, (0, 0))];

#[test]
fn gates_by_size_facing_and_release() {
    for (release, settings, [a, b]) in [
        (CLASSIC, "", [(-70, -20), (-60, 10)]),
        (CLASSIC, "size=30; inputs=2; facing=west", [(50, -10), (40, 10)]),
        (CLASSIC, "size=70; inputs=3; facing=north", [(-30, 90), (30, 80)]),
        (CLASSIC, "size=70; inputs=4", [(-90, -20), (-80, 40)]),
        (EVOLUTION, "size=70; inputs=4", [(-90, -30), (-80, 30)]),
        (EVOLUTION, "size=30; facing=south", [(-10, -50), (10, -40)]),
    ] {
        let text = part(
            release,
            "NAND Gate",
            &format!("negate0=true; {settings}"),
            &[("a", 1, a), ("b", 1, b)],
            &Y,
        );
        behaves_as(&text, |[a, b]| [a | !b]);
        assert_eq!(gate_names(&read(&text).netlist), "nand not");
    }
}

#[test]
fn xor_is_exactly_one_unless_it_is_set_to_odd() {
    let inputs =
        [("a", 1, (-60, -20)), ("b", 1, (-60, -10)), ("c", 1, (-60, 0)), ("d", 1, (-60, 20))];
    behaves_as(&part(CLASSIC, "XOR Gate", "", &inputs, &Y), |[a, b, c, d]| {
        [(a + b + c + d == 1).into()]
    });
    behaves_as(&part(CLASSIC, "XOR Gate", "xor=odd", &inputs, &Y), |[a, b, c, d]| [a + b + c + d]);
}

#[test]
fn an_untouched_gate_input_is_left_out_but_one_on_a_dead_wire_floats() {
    let text = part(CLASSIC, "AND Gate", "label=g", &[("a", 1, (-50, -20))], &Y);
    behaves_as(&text, |[a]| [a]);
    let floating = "the `AND Gate` labelled `g` at (0, 0) in `main` has a floating input";
    refused(&text.replace("</circuit>", &(wire((-50, 0), (-50, 5)) + "</circuit>")), floating);
    let strict = format!("<options>{}</options></project>", values("gateUndefined=error"));
    refused(&text.replace("</project>", &strict), floating);
    refused(&part(CLASSIC, "AND Gate", "label=g", &[], &Y), floating);
}

#[test]
fn wires_join_at_a_tee_and_not_at_a_crossing() {
    let outputs = [("u", 1, (70, 0)), ("v", 1, (50, 40)), ("w", 1, (20, 40))];
    let pins = terminals(&[("a", 1, (0, 0)), ("b", 1, (50, -40))], &outputs);
    let wires = [wire((100, 0), (0, 0)), wire((50, -40), (50, 40)), wire((20, 0), (20, 40))];
    behaves_as(&project(CLASSIC, &circuit("main", &(pins + &wires.concat()))), |[a, b]| [a, b, a]);
}

#[test]
fn splitters_by_appearance_and_bit_map() {
    for (settings, [first, second]) in [
        ("", [(20, -20), (20, -10)]),
        ("facing=west", [(-20, 10), (-20, 20)]),
        ("facing=north; appear=center", [(0, -20), (-10, -20)]),
        ("facing=south; appear=right; spacing=3", [(-10, 20), (-40, 20)]),
    ] {
        // Bit 1 goes to end 1 for its number, and bit 4 by an even share.
        let settings = format!("incoming=5; bit2=0; bit3=none; {settings}");
        let text = part(
            EVOLUTION,
            "Splitter",
            &settings,
            &[("a", 5, (0, 0))],
            &[("u", 2, first), ("v", 2, second)],
        );
        behaves_as(&text, |[a]| [a & 1 | a >> 1 & 2, a >> 1 & 1 | a >> 3 & 2]);
    }
}

#[test]
fn plexers() {
    let inputs =
        [("a", 1, (-30, -10)), ("b", 1, (-30, 10)), ("en", 1, (-10, 20)), ("s", 1, (-20, 20))];
    let chosen = |a, b, s| if s == 1 { b } else { a };
    behaves_as(&part("3.5.0", "Multiplexer", "", &inputs, &Y), |[a, b, en, s]| {
        [en & chosen(a, b, s)]
    });
    behaves_as(&part(EVOLUTION, "Multiplexer", "", &inputs, &Y), |[a, b, _, s]| [chosen(a, b, s)]);
    assert!(read(&part(CLASSIC, "Multiplexer", "", &inputs, &Y)).warnings[0].contains("read as x"));
    let inputs = [("a", 1, (-20, 20)), ("b", 1, (10, 20)), ("s", 2, (-30, 10))];
    let narrow = part(EVOLUTION, "Multiplexer", "select=2; size=20; facing=north", &inputs, &Y);
    behaves_as(&narrow, |[a, b, s]| [[a, 0, 0, b][s as usize]]);
    assert!(
        read(&narrow).warnings[0].contains("has a floating input at (-10, 20), which is read as x")
    );
    for (release, select) in [("3.8.0", (-30, 10)), ("3.9.0", (-20, 10))] {
        let inputs = [("a", 1, (-10, 20)), ("b", 1, (10, 20)), ("s", 1, select)];
        behaves_as(
            &part(release, "Multiplexer", "size=20; facing=north", &inputs, &Y),
            |[a, b, s]| [chosen(a, b, s)],
        );
    }
    let outputs = [("y0", 1, (20, -40)), ("y3", 1, (20, -10))];
    let text = part(CLASSIC, "Decoder", "select=2", &[("s", 2, (0, 0))], &outputs);
    behaves_as(&text, |[s]| [s == 0, s == 3].map(u64::from));
    let outputs = [("y0", 1, (-10, 30)), ("y1", 1, (10, 30))];
    let text = part(
        CLASSIC,
        "Demultiplexer",
        "facing=south; selloc=tr",
        &[("d", 1, (0, 0)), ("s", 1, (20, 20))],
        &outputs,
    );
    behaves_as(&text, |[d, s]| [d & !s, d & s]);
    let outputs = [("any", 1, (0, 10)), ("number", 2, (0, 0))];
    let text = part(
        CLASSIC,
        "Priority Encoder",
        "select=2",
        &[("a", 1, (-40, 0)), ("b", 1, (-40, 10))],
        &outputs,
    );
    behaves_as(&text, |[a, b]| [a | b, chosen(a, 2, b)]);
}

#[test]
fn arithmetic() {
    let (a, b, y) = (("a", 8, (-40, -10)), ("b", 8, (-40, 10)), ("y", 8, (0, 0)));
    let text = part(CLASSIC, "Adder", "", &[a, b], &[("carry", 1, (-20, 20)), y]);
    behaves_as(&text, |[a, b]| [(a + b) >> 8, a + b]);
    behaves_as(
        &part(CLASSIC, "Subtractor", "", &[a, b, ("c", 1, (-20, -20))], &[y]),
        |[a, b, c]| [256 + a - b - c],
    );
    let text = part(CLASSIC, "Comparator", "", &[a, b], &[("above", 1, (0, -10))]);
    behaves_as(&text, |[a, b]| [(a as i8 > b as i8).into()]);
    let shifter = |kind| part(CLASSIC, "Shifter", kind, &[a, ("n", 3, b.2)], &[y]);
    behaves_as(&shifter("shift=ar"), |[a, n]| [(a as i8 >> n) as u64]);
    behaves_as(&shifter("shift=rl"), |[a, n]| [(a as u8).rotate_left(n as u32).into()]);
    let extender =
        |release| part(release, "Bit Extender", "", &[("a", 8, (-40, 0))], &[("y", 16, (0, 0))]);
    behaves_as(&extender(CLASSIC), |[a]| [a]);
    behaves_as(&extender(EVOLUTION), |[a]| [a as i8 as u64]);
}

#[test]
fn flip_flops_in_both_appearances() {
    let classic = [(-40, 0), (-40, 20), (-40, 10), (-10, 30), (-30, 30), (0, 20)];
    let modern = [(-10, 10), (-10, 30), (-10, 50), (20, 60), (20, 0), (50, 50)];
    for (release, settings, [j, k, clock, clear, set, inverse]) in
        [(CLASSIC, "", classic), (EVOLUTION, "appearance=classic", classic), ("2.14.6", "", modern)]
    {
        let inputs =
            [("j", 1, j), ("k", 1, k), ("clk", 1, clock), ("z_clear", 1, clear), ("z_set", 1, set)];
        for (kind, toggles) in [("J-K Flip-Flop", 1), ("S-R Flip-Flop", 0)] {
            let mut q = 0;
            behaves_as(
                &part(release, kind, settings, &inputs, &[("r", 1, inverse)]),
                |[j, k, clear, set]| {
                    let now = (q | set) & !clear;
                    let next = if j == k { now ^ j & toggles } else { j };
                    q = (next | set) & !clear;
                    [!now]
                },
            );
        }
    }
    refused(&part(CLASSIC, "D Flip-Flop", "trigger=high", &[], &Y), "is a latch");
}

#[test]
fn counters_of_both_tools() {
    let inputs = [("clk", 1, (-20, 20)), ("down", 1, (-30, -10))];
    let text = part(
        CLASSIC,
        "Counter",
        "width=3; max=0x4",
        &inputs,
        &[("last", 1, (0, 10)), ("q", 3, (0, 0))],
    );
    let mut q = 0;
    behaves_as(&text, |[down]| {
        let now = q;
        q = (q + 1 + 3 * down) % 5;
        [(now == 4 * (1 - down)).into(), now]
    });
    let inputs =
        [("clk", 1, (0, 80)), ("d", 3, (0, 110)), ("up", 1, (0, 50)), ("z_load", 1, (0, 30))];
    let mut q = 0_u64;
    behaves_as(
        &part(EVOLUTION, "Counter", "width=3; ongoal=stay", &inputs, &[("q", 3, (180, 110))]),
        |[d, up, load]| {
            let next = if load == 1 { d } else { (q + 2 * up).saturating_sub(1).min(7) };
            [std::mem::replace(&mut q, next)]
        },
    );
}

/// `y = a & !b`.
fn inner(more: &str) -> String {
    let pins = terminals(&[("b", 1, (40, 120)), ("a", 1, (50, 80))], &[("y", 1, (100, 100))]);
    circuit("inner", &(pins + &component("AND Gate", (100, 100), "inputs=2; negate1=true") + more))
}

#[test]
fn subcircuits_in_each_appearance() {
    let drawn = "<appear><circ-port pin='50,80' x='46' y='56' width='8' height='8'/>\
        <circ-port pin='40,120' x='60' y='90' dir='in'/><circ-port pin='100,100' x='85' y='55' width='10' height='10'/>\
        <circ-anchor facing='east' x='87' y='57' width='6' height='6'/></appear>";
    let named = values("appearance=logisim_evolution");
    for (release, appearance, facing, [a, b]) in [
        (CLASSIC, "", "east", [(-30, 0), (-30, 10)]),
        (CLASSIC, "", "north", [(0, 30), (10, 30)]),
        (CLASSIC, drawn, "west", [(40, 0), (30, -30)]),
        ("2.14.6", &values("circuitnamedbox=true"), "east", [(-70, 0), (-70, 20)]),
        (
            EVOLUTION,
            &(values("circuitnamedboxfixedsize=true") + &named + drawn),
            "east",
            [(-220, 0), (-220, 20)],
        ),
        (EVOLUTION, &values("appearance=custom"), "east", [(-220, 0), (-220, 10)]),
    ] {
        let text =
            part(release, "inner", &format!("facing={facing}"), &[("a", 1, a), ("b", 1, b)], &Y);
        behaves_as(&text.replace("</project>", &(inner(appearance) + "</project>")), |[a, b]| {
            [a & !b]
        });
    }
}

#[test]
fn a_library_is_found_beside_the_drawing() {
    let scratch = Scratch::new();
    let text = part(EVOLUTION, "inner", "", &[("a", 1, (-30, 0)), ("b", 1, (-30, 10))], &Y)
        .replace("<comp loc", "<comp lib='7' loc")
        .replace("</project>", "<lib name='7' desc='file#C:\\Users\\me\\parts.circ'/></project>");
    scratch.write("top.circ", text);
    scratch.graysmith("stats top.circ").refused("needs the file `parts.circ`");
    scratch.write("parts.circ", project(CLASSIC, &(circuit("main", "") + &inner(""))));
    scratch.graysmith("prove top.circ --equal parts.circ").clean();
}

#[test]
fn every_clock_part_is_the_same_clock() {
    let toggle = component("T Flip-Flop", (0, 0), "")
        + &component("Clock", (-40, 0), "")
        + &component("Power", (-40, 20), "")
        + &terminals(&[], &Y);
    let both = component("toggle", (0, 0), "")
        + &component("toggle", (0, 50), "")
        + &terminals(&[], &[Y[0], ("z", 1, (0, 50))]);
    let text = project(CLASSIC, &(circuit("main", &both) + &circuit("toggle", &toggle)));
    assert_eq!(port_names(&read(&text).netlist), "clk y z");
    let mut q = 1;
    behaves_as(&text, |[]| {
        q ^= 1;
        [q, q]
    });
}

#[test]
fn ports_are_ordered_and_named_by_position() {
    let decoder = read(&fixture("decoder.circ"));
    assert_eq!(port_names(&decoder.netlist), "in2 in1 in0 out2 out1 out0");
    assert!(decoder.warnings[0].contains("`in2` at (100, 100), `in1` at (100, 160)"));
    let inputs = [("a", 1, (90, 10)), ("", 1, (50, 10)), ("in0", 1, (70, 0)), ("a", 1, (0, 20))];
    let pins = terminals(&inputs, &[]) + &component("Pin", (0, 20), "type=output; label=y");
    let twins = read(&project("4.0.0", &circuit("main", &pins)));
    assert_eq!(port_names(&twins.netlist), "in0 in1 a a_2 y");
    assert!(twins.warnings[0].contains("at (90, 10) in `main`, so it is named `a_2`"));
}

#[test]
fn switches_displays_and_pulls() {
    let parts = [
        component("DipSwitch", (0, 0), "number=2; label=s"),
        component("7-Segment Display", (0, 0), ""),
        component("Pull Resistor", (0, 60), "pull=1"),
        component("Pull Resistor", (20, 0), "pull=1"),
    ];
    let text = project(EVOLUTION, &circuit("main", &parts.concat()));
    assert_eq!(port_names(&read(&text).netlist), "s_1 s_2 a e f");
    behaves_as(&text, |[first, second]| [second, 1, first]);
}

#[test]
fn what_could_be_misread_is_refused() {
    for release in ["2.6.1", "2.16.1.4", "4.0.4-HC"] {
        refused(&part(release, "Ground", "", &[], &Y), "whose parts may differ");
    }
    refused(&part(CLASSIC, "RAM", "", &[], &Y), "the `RAM` at (0, 0) in `main` is a part that");
    refused(&part(CLASSIC, "OR Gate", "out=0Z", &[], &Y), "tri-states");
    refused(&part(CLASSIC, "OR Gate", "facing=up", &[], &Y), "has `up` for `facing`");
    refused(&part(CLASSIC, "inner", "", &[], &Y), "is no circuit that is drawn in");
}
