//! `check` on the tests that a Digital drawing holds.

use crate::common::{Ran, Scratch};
use crate::digital::{element, part};
use crate::with_fixtures;

fn check(drawing: &str, test: &str, options: &str) -> Ran {
    let data = format!("<testData><dataString><![CDATA[{test}]]></dataString></testData>");
    let test = element("Testcase", (500, 0), "Label=T; Testdata=<DATA/>").replace("<DATA/>", &data);
    let scratch = Scratch::new();
    scratch.write("a.dig", drawing.replace("</visualElements>", &(test + "</visualElements>")));
    scratch.graysmith(&format!("check a.dig {options}"))
}

fn and_gate() -> String {
    part("And", "", &[("a", 1, (0, 0)), ("b", 1, (0, 40))], &[("y", 1, (60, 20))])
}

fn with(drawing: &str, more: &str) -> String {
    drawing.replace("</visualElements>", &format!("{more}</visualElements>"))
}

#[test]
fn the_fixtures_pass_their_own_tests() {
    let scratch = with_fixtures();
    assert_eq!(
        scratch.graysmith("check encoder.dig").clean(),
        "encoder: PASS: 1 embedded test, 8 rows\n"
    );
    assert!(scratch.graysmith("check counter.dig").clean().contains("12 rows"));
    scratch.write("bare.dig", and_gate());
    scratch.graysmith("check bare.dig").refused("say what the circuit should be");
}

#[test]
fn a_failure_names_the_test_the_line_and_the_signal() {
    let test = "# and\na b y\nrepeat(70) 0 X 0\n1 X 0\n";
    let report = check(&and_gate(), test, "").exits(1);
    let fault = "line 4 of the test `T`, `1 X 0`: expected `y` to be 0, but found 1, in row 142 with a=1 b=1";
    assert!(report.contains(fault), "{report}");
    let json: serde_json::Value =
        serde_json::from_str(&check(&and_gate(), test, "--format json").exits(1)).unwrap();
    assert_eq!(json["verdict"], "fail");
    assert_eq!(json["counterexample"]["fault"], fault);
    assert_eq!(json["counterexample"]["cycles"][0]["outputs"]["y"], "1");
}

#[test]
fn expressions_are_digitals() {
    let wire = part("Text", "", &[("a", 16, (0, 0))], &[("y", 16, (0, 0))]);
    let test = "a y
        010 8
        0b101 0x5
        (1 + 2 * 3 << 1) 14
        (6 & 3 = 3 | 8 ^ 12) 4
        (-7 / 2) 0xfffd
        (!5 + ~0 % 4 + (2 >= 2)) 0
        (ite(1, 5, 1 / 0)) 5
        (signExt(4, 12)) 0xfffc
        (y + 1) 0xfffd
        let v = 1;
        loop(i, 3)
          let v = v * 2;
          (v) (2 << i)
        end loop
        (v) 1
        while(v < 4)
          let v = v + 1;
        end while
        (v) 4
        let r = random(1000);
        resetRandom;
        (r) (random(1000))
        7 x";
    assert!(check(&wire, test, "").clean().contains("16 rows"));
    check(&wire, "a twice\ndeclare twice = 2 * y;\n3 6", "").clean();
    check(&wire, "a twice\ndeclare twice = 2 * y;\n3 7", "").exits(1);
}

#[test]
fn inputs_keep_their_defaults_and_probes_can_be_tested() {
    let parts = [
        element("In", (0, 40), "Label=b; InDefault=<value v='1' z='false'/>"),
        element("Probe", (0, 40), "Label=p"),
    ];
    let drawing =
        with(&part("And", "", &[("a", 1, (0, 0))], &[("y", 1, (60, 20))]), &parts.concat());
    check(&drawing, "a y p\n1 1 1\n0 0 1", "").clean();
    check(&drawing.replace("z='false'", "z='true'"), "a y\n1 1", "").refused("`b` floats");
    let switch = element("DipSwitch", (0, 40), "dipDefault=true");
    let drawing = with(&part("And", "", &[("a", 1, (0, 0))], &[("y", 1, (60, 20))]), &switch);
    check(&drawing, "a y\n1 1\n0 0", "").ok();
}

#[test]
fn clocks_follow_their_levels() {
    let inputs =
        [("set", 1, (0, 0)), ("d", 1, (0, 20)), ("clk", 1, (0, 40)), ("clear", 1, (0, 60))];
    let drawing = part("D_FF_AS", "", &inputs, &[("q", 1, (60, 0))]);
    let rows =
        "clk d set q\n0 1 0 0\n1 1 0 1\n1 0 0 1\nC 0 0 1\nC 0 0 0\n0 0 C 1\n0 1 0 1\n1 0 0 0";
    check(&drawing, rows, "").clean();
    // Behind a gate, the new value would come too late for the edge.
    let late = part("D_FF", "", &[("d", 1, (-40, 0)), ("clk", 1, (0, 20))], &[("q", 1, (60, 0))]);
    let late = with(&late, &element("Not", (-40, 0), ""));
    check(&late, "clk d q\nC 0 1\n1 0 1\n0 1 1\nC 1 0", "").clean();
    check(&late, "clk d q\n1 1 1", "").refused("depends on the delays of gates");
    let falling = part(
        "T_FF",
        "withEnable=false; inverterConfig=<c><string>C</string></c>",
        &[("clk", 1, (-20, 0))],
        &[("q", 1, (60, 0))],
    );
    check(&falling, "clk q\n0 1\n1 1\n0 0", "").clean();
}

#[test]
fn what_cannot_be_run_is_refused_with_its_line() {
    let deep = format!("a b y\n{}1{} 1 1", "(".repeat(100_000), ")".repeat(100_000));
    for (test, cause) in [
        (
            "a b Y\n0 0 0",
            "line 1 of the test `T`, `a b Y`: the circuit has no pin, lamp or probe `Y`",
        ),
        ("a b y\n\n0 0", "line 3 of the test `T`, `0 0`: the row has 2 values for 3 columns"),
        ("a b y\n0 0 Z", "`Z` is not supported"),
        ("a b y\n0 0 C", "takes no `C`"),
        ("a b y\nprogram(1)", "`program` is not supported"),
        ("a b y\n0 0 (1 / 0)", "divides by zero"),
        ("a b y\n0 0 (w)", "`w` is no variable"),
        ("a b y\nloop(i, 2)\n0 0 0\n", "expected `end`"),
        ("a b y\n0 0 09", "expected a value, but found `09`"),
        ("a b\n0 0", "looks at no output"),
        ("a b y\n", "has no rows"),
        (&deep, "nested more than 64 deep"),
    ] {
        check(&and_gate(), test, "").refused(cause);
    }
}

#[test]
fn an_endless_test_is_undecided() {
    assert!(
        check(&and_gate(), "a b y\nwhile(1)\nend while", "")
            .exits(3)
            .contains("did not end within")
    );
}
