//! What each spelling means, and where each slip is placed.

use crate::import::fuzz::fuzz_reader;
use crate::import::{Imported, Reader};
use crate::netlist::{Netlist, Ternary};

/// Such as `A B: F=01x0`, with each output's column from row 0.
fn columns(netlist: &Netlist) -> String {
    let inputs: Vec<_> =
        netlist.inputs().flat_map(|port| port.nets.iter().rev().copied()).collect();
    let row = |row: usize| {
        let bit = |net| Some(row >> inputs.iter().rev().position(|&it| it == net)? & 1 == 1);
        netlist.settle(&mut Ternary, &Vec::from_iter(netlist.input_nets().map(bit)), &[])
    };
    let rows: Vec<_> = (0..1 << inputs.len()).map(row).collect();
    let mut text = Vec::from_iter(inputs.iter().map(|&net| netlist.label(net))).join(" ") + ":";
    for port in netlist.outputs() {
        for (bit, net) in port.nets.iter().enumerate().rev() {
            let digits =
                rows.iter().map(|row| row[net.index()].map_or('x', |it| ['0', '1'][it as usize]));
            text += &format!(" {}={}", port.bit_name(bit), String::from_iter(digits));
        }
    }
    text
}

/// The specification's columns, which the gates must meet, and the warnings.
#[track_caller]
fn read(name: &str, text: &str) -> (String, String) {
    let Imported { netlist, specification, warnings, .. } =
        Reader::new().parse(name, text).unwrap_or_else(|error| panic!("{error}"));
    let (gates, wanted) = (columns(&netlist), columns(&specification.unwrap_or(netlist)));
    let is_met = |(own, wanted): (char, char)| own == wanted || wanted == 'x' && "01".contains(own);
    assert!(gates.chars().zip(wanted.chars()).all(is_met), "{text}: {gates}");
    (wanted, warnings.concat())
}

#[track_caller]
fn assert_all_read_as(name: &str, texts: &[&str], expected: &str) {
    for text in texts {
        assert_eq!(read(name, text), (expected.to_owned(), String::new()), "{text}");
    }
}

#[track_caller]
fn assert_refused(name: &str, cases: &[(&str, &str)]) {
    for (text, cause) in cases {
        let error =
            Reader::new().parse(name, *text).map(|it| columns(&it.netlist)).expect_err(text);
        assert!(error.to_string().contains(cause), "{text}: {error}");
    }
}

#[test]
fn every_spelling_of_an_expression_agrees() {
    let spellings = [
        "F = A'B + C",
        "F=C+BA’",
        "F(A,B,C) = !AB | C;",
        "assign F = ~A & B || C; // so",
        "F <= (not A AND B) or C",
        "F = A\u{305}·B ∨ C.",
        "F = /A * B\n  + C",
        "F(A B C) = [A + B']' +\n C # so",
        "F = NAND(NAND(NOT(A), B), C')",
        "F = ((A'.B)'C')'",
        "F = (A' nand B) nand (C xnor 0)",
        "F = A'B ⊕ C ^ A'BC",
        "F = (A' + C)(B + C)",
        r"$F = \overline{A} \cdot B \lor \left(C\right)$",
        "𝐹 = 𝐴′𝐵 + 𝐶",
        "F = BĀ + C",
        "F = ~A & B & 1'b1 | C and True | 1'b0",
        "F(A,B,C) = m1 + m₂ + m_3 + m5 + m7",
        "F(A,B,C) = M0·M4·M6",
        "F = A''' B 1 + !!C + 0",
    ];
    assert_all_read_as("f.eq", &spellings, "A B C: F=01110101");
}

#[test]
fn every_spelling_of_a_list_agrees() {
    let spellings = [
        "F(A,B,C) = Σm(1,2) + d(5-7)",
        "F(A, B, C) = ∑ m (1, 2) + Σd(5, 6, 7)",
        "F(A,B,C) = sum m(1..2) + DC(5–7)",
        "F(A,B,C) = Σ(1 2), d(5;6;7)",
        "F(A,B,C) = m(1) + m{2} + X(5,\n6,7)",
        "F(A,B,C) = ΠM(0,3,4) · d(5-7)",
        "F(A,B,C) = M(0,3,4) D(5-7)",
        "F(A,B,C) = prod(0,3,4)\n * d(5-7)",
        "F = ΣA,B,C(1,2) + d(5-7)",
        r"F(ABC) = \sum m(1,2) + d(5-7)",
        "F(A,B,C) = A'(B ^ C) + d(5-7)",
    ];
    assert_all_read_as("f.eq", &spellings, "A B C: F=01100xxx");
    assert_all_read_as("f.eq", &["F(B,A) = m(1)\nG = M(1), H = m()"], "B A: F=0100 G=1011 H=0000");
    assert_all_read_as("f.eq", &["Sum(a,b) = sum(1,2); d = Sum + ab"], "a b: Sum=0110 d=0111");
}

#[test]
fn dont_cares_on_a_line_of_their_own_are_not_a_segment() {
    let (columns, warning) = read("f.eq", "F(x,y) = Σ(1)\nd(x,y) = Σ(2,3)");
    assert!(columns == "x y: F=01xx" && warning.contains("don't-cares of `F`"), "{columns}");
    let shared = read("f.eq", "F(x,y) = Σ(1)\nG = Σ(0)\nd = Σ(3)\nH = Σ(1)\nd = Σ(2)").0;
    assert_eq!(shared, "x y: F=010x G=100x H=01x0");
    assert_all_read_as("f.eq", &["c(x,y) = Σ(1)\nd(x,y) = Σ(2,3)"], "x y: c=0100 d=0011");
}

#[test]
fn a_word_is_a_product_or_a_name_as_a_reader_would_take_it() {
    for (text, expected) in [
        ("F = AB + CD", "A B C D:"),
        ("f = xy + wz", "w x y z:"),
        ("f = x1x2 + x3", "x1 x2 x3:"),
        ("G = B0B1 + B2", "B2 B1 B0:"),
        ("y = b(1) xor b(0)", "b[1] b[0]:"),
        ("S = A ^ B ^ Cin; Cout = AB + ACin + BCin", "A B Cin:"),
        ("y = sel & a | ~sel & b", "a b sel:"),
        ("DA = Ax + Bx; DB = A'x", "A B x:"),
        ("Z = ABx + AY", "A B x Y:"),
        ("y = sel'a + b", "a b sel:"),
        ("f = x_{1} x_{2}", "x_1 x_2:"),
        ("f(x3,...,x1) = m(1)", "x3 x2 x1:"),
        ("q[1]⁺ = q[0]; q[0]⁺ = q[1]'", "q[1] q[0]: q[1]⁺=0101"),
        ("y = we & ce", "ce we:"),
        ("y = sel + en", "en sel:"),
        ("y = carry_in a' + b", "a b carry_in:"),
        ("Q+ = JQ' + K'Q", "J K Q:"),
        ("y(sel, a, b) = sela + sel'b", "sel a b:"),
    ] {
        let (columns, warnings) = read("f.eq", text);
        assert!(
            columns.starts_with(expected) && warnings.is_empty(),
            "{text}: {columns} {warnings}"
        );
    }
    for (text, warning) in [
        ("F = AB + C·D", "`AB` is read as A·B"),
        ("F = AS' + BS", "`AS` is read as A·S"),
        ("f = pq + rs", "`pq` is read as one variable"),
        ("F = A & B # !C & D", "`#` starts a comment"),
        ("F = A v B", "`v` is read as a variable"),
        ("F(A,B) = ΣM(0,3)", "the sign and the letter disagree"),
        ("F = A + a", "`A` and `a` are read as two"),
    ] {
        assert!(read("f.eq", text).1.contains(warning), "{text}");
    }
}

#[test]
fn a_slip_in_an_equation_gets_its_line_and_column() {
    let deep = format!("F = {}A", "(".repeat(5000));
    assert_refused(
        "f.eq",
        &[
            ("G = A\nF = A + + B", "f.eq:2:9: expected a variable"),
            ("F = A +\nG = B", "f.eq:1:8: expected a variable, 0, 1 or a bracket before"),
            ("F = (A + B", "f.eq:1:5: this bracket is never closed"),
            ("F = A + B)", "f.eq:1:10: this bracket was never opened"),
            ("F = (A + B]", "f.eq:1:11: this does not close"),
            ("F = A·B ? C", "f.eq:1:9: `?` has no meaning"),
            ("F = A nand B nand C", "f.eq:1:7: put brackets"),
            ("F = A + B nor C", "f.eq:1:11: put brackets"),
            ("F = A 2", "f.eq:1:7: expected a variable"),
            ("F = A = B", "f.eq:1:7: expected an operator"),
            ("F' = A", "f.eq:1:2: an output has no prime"),
            ("F = A\nB C", "f.eq:2:3: expected `=`"),
            ("F =", "f.eq:1:4: expected a variable"),
            ("F = A\nF = B", "f.eq:2:1: `F` is defined twice (the other is on line 1)"),
            ("Q = JQ' + K'Q", "f.eq:1:1: `Q` depends on itself"),
            ("F(A,B) = A + C", "f.eq:1:14: `C` is not among"),
            ("F(A,A) = A", "f.eq:1:5: `A` is listed twice"),
            ("F(A,B,AB,C) = ABC", "more than one way"),
            ("F = m1 + m2", "f.eq:1:5: rows need their variables"),
            ("F(A) = m0 + m2", "f.eq:1:13: `m2` is not among"),
            ("y = req'a + b", "f.eq:1:5: `req` could be one variable or a product"),
            ("F(A,B) = Σm(1,4)", "f.eq:1:15: there is no row `4`"),
            ("F(A,B) = Σm(1,x)", "f.eq:1:15: expected the number of a row"),
            ("F(A,B) = m(01,10)", "f.eq:1:12: `01` looks binary"),
            ("F(A,B) = m(3-1)", "f.eq:1:12: a range runs"),
            ("F(A,B) = m(1) + d(0-2)", "f.eq:1:19: row 1 is listed twice"),
            ("F(A,B) = m(1) · M(2)", "f.eq:1:17: a function is minterms, maxterms or"),
            ("F(A,B) = m(1,2) · m(2,3)", "f.eq:1:17: expected `+` before minterms"),
            ("F(A,B) = A + m(1)", "f.eq:1:14: a function is"),
            ("F(A,B) = m(1)'", "f.eq:1:10: a list of rows stands alone"),
            ("F(A,B) = Σm(1", "f.eq:1:12: this bracket is never closed"),
            ("F = Σm(1,2)", "f.eq:1:5: rows need their variables"),
            ("F(a,b,c,d,e,f,g,h,i,j,k,l,n,o,p,q,r) = m(1)", "is 17, but the limit is 16"),
            (&deep, "the depth of brackets"),
            ("# nothing", "there is no equation"),
        ],
    );
}

#[test]
fn every_layout_of_a_table_agrees() {
    let layouts = [
        "A,B,,F,G\n0,0,,0,1\n0,1,,x,0\n1,-,,1,-\n",
        "Lab 1,,,,\nInputs,,,Outputs,\n\"A\",\"B\",\"|\",\"F\",\"G\"\n1,x,|,1,X\n0,1,|,d,0\n0,0,|,0,1\n",
        "m;A;B;;F;G\n0;FALSE;FALSE;;FALSE;TRUE\n1;0;1;;x;0\n2;1;0;;1;x\n3;1;1;;1;x\n;;;;;\n",
        "#,A,B,,F,G\n0,0,0,,0,1\n1,0,1,,x,0\n2,1,0,,1,x\n3,1,1,,1,x\n",
        "\tA\tB\t\tF\tG\n\t0\t0\t\t0\t1\n\t0\t1\t\tx\t0\n\t1\t-\t\t1\t-\n",
        "# so\nA B | F G\n~~~~~~~~~\n0 0 | 0 1\n0 1 | - 0\n1 - | 1 -\n",
        "A B | F G\n----+----\n0 0 | 0 1 # so\n0 1 | - 0\n1 - | 1 -\n",
        "| A | B | | F | G |\n|---|---|-|:-:|---|\n| 0 | 0 | | 0 | 1 |\n| 0 | 1 | | x | 0 |\n| 1 | - | | 1 | - |\n",
    ];
    assert_all_read_as("f.csv", &layouts, "A B: F=0x11 G=10xx");
    let buses = [
        "b,,g\n00,,00\n01,,01\n10,,11\n11,,x\n",
        "b[1..0],,|,g[1:0],\n0,0,|,0,0\n0,1,|,0,1\n1,0,|,1,1\n1,1,|,-,-\n",
        "b[1],b[0],,g[1],g[0]\n0,0,,0,0\n0,1,,0,1\n1,0,,1,1\n-,-,,-,-\n",
    ];
    assert_all_read_as("f.csv", &buses, "b[1] b[0]: g[1]=001x g[0]=011x");
    let (columns, warning) = read("f.csv", "A,B,,F\n0,0,,1\n1,1,,0");
    assert!(columns == "A B: F=1xx0" && warning.contains("lacks 2 rows, from 01"), "{warning}");
}

#[test]
fn a_slip_in_a_table_gets_its_line_and_column() {
    assert_refused(
        "f.csv",
        &[
            ("A,B,F\n0,0,1", "f.csv:1:1: put an empty or `|` column"),
            ("A,,B,,F\n0,,0,,1", "f.csv:1:7: only one empty"),
            ("0,0,,1\n0,1,,1", "needs a row of names"),
            ("A,A,,F\n0,0,,1", "f.csv:1:3: two columns are named `A`"),
            ("A,B,,F\n0,2,,1", "f.csv:2:3: `B` is 0, 1, x or -, and not `2`"),
            ("A,,F\n0,,o\n1,,1", "f.csv:2:4: `F` is 0, 1, x or -, and not `o`"),
            ("A,B,,F\n0,0,,1\n0,1,,", "f.csv:3:6: `F` has no value"),
            ("A,B,,F\n0,0,1,1", "f.csv:2:5: `1` has no heading"),
            (
                "A,B,,F\n0,-,,1\n0,1,,0",
                "f.csv:3:6: two rows give `F` different values for 01 (the other is on line 2)",
            ),
            ("b[1:0],,F\n10,,1\n1,,0", "f.csv:3:1: `1` is not 2 bits"),
            ("b,,F\n0,,1\n1,,0\n10,,0", "f.csv:4:1: `10` is not 1 bit"),
            ("name,age\nAda,36", "no truth table"),
        ],
    );
}

#[test]
fn each_type_of_pla_has_espressos_meaning() {
    for (kind, expected) in [
        ("", "F=1xx0"),
        (".type f", "F=1100"),
        (".type fr", "F=11x0"),
        (".type fdr", "F=1xx0"),
        (".type r", "F=1110"),
        (".type dr", "F=1xx0"),
    ] {
        let text = format!(
            "# so\n.i 2\n.o 1\n.ilb A B\n.ob F\n{kind}\n.p 5\n0- 1\n01|-\n1\n0 2\n110\n-- ~\n.e\n"
        );
        assert_all_read_as("f.pla", &[&text], &format!("A B: {expected}"));
    }
    assert_all_read_as("f.pla", &[".i 1\n.o 2\n- 40\n"], "x0: z0=11 z1=00");
    assert!(
        read("f.pla", ".i 1\n.o 1\n.p 2\n1 1").1.contains(".p says 2, but the file has 1 product")
    );
    assert_refused(
        "f.pla",
        &[
            (".i 2\n.o 1\n0a 1", "f.pla:3:2: expected 0, 1 or -"),
            (".i 2\n.o 2\n011 1", "f.pla:3:1: a row has 2 inputs, and then 2 outputs"),
            (".i 2\n.o 2\n01 1\n10 11", "f.pla:3:1: a row has"),
            (".i 2\n.o 2\n01 1", "f.pla:3:1: a row has"),
            (".i 2\n.o 1\n.ilb A", "f.pla:3:1: .ilb has 1 name"),
            (".i 1\n.o 1\n.type fr\n- 1\n0 0", "f.pla:5:1: two rows that overlap"),
            (".mv 3 2 4", "many values"),
            ("01 1", ".i and .o must come before"),
            (".i 99999999", "the limit is 1024"),
        ],
    );
}

#[test]
fn exdc_gives_the_specification_and_leaves_the_gates() {
    let logic = ".model m\n.inputs a b\n.outputs y z\n.names a b t\n11 1\n.names t y\n1 1\n.names y z\n0 1\n";
    let text =
        format!("{logic}.exdc\n.inputs a b\n.outputs y\n.names a t\n1 1\n.names t y\n1 1\n.end\n");
    assert_all_read_as("f.blif", &[&text], "a b: y=00xx z=1110");
    assert_eq!(
        columns(&Reader::new().parse("f.blif", text).unwrap().netlist),
        "a b: y=0001 z=1110"
    );
    let (columns, warning) = read("f.blif", &format!("{logic}.exdc\n.names c y\n1 1\n"));
    assert!(
        columns == "a b: y=0001 z=1110" && warning.contains("left out: `c` is no input"),
        "{warning}"
    );
}

#[test]
fn mutants_of_each_format_never_panic() {
    fuzz_reader(
        "a.eq",
        "# so\nW(A,B,C) = Σm(5,6) + d(0-2)\nX = ΠM(1) · d(7)\nY = AB' + (C ^ W)'\nZ = NAND(A, !B) and x1x2\n",
    );
    fuzz_reader("a.csv", "m,A,b[1:0],,F,G\n0,0,00,,0,1\n5,0,01,,x,1\n6,0,1-,,1,0\n7,1,--,,0,-\n");
    fuzz_reader(
        "a.pla",
        ".i 3\n.o 2\n.ilb a b c\n.ob f g\n.type fdr\n.p 3\n01- 1-\n1-1 01\n000 ~0\n.e\n",
    );
}
