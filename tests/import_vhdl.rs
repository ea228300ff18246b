//! Reading VHDL: generics, names, what GHDL gets wrong or cannot do, and the errors.
//!
//! They hold for each release of GHDL that docs/vhdl.md lists.

mod common;

use common::Scratch;

const IEEE: &str = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;";

/// The entity is on line 1, and the body starts on line 2.
fn design(generics: &str, ports: &str, body: &str) -> Scratch {
    let (scratch, clause) = (Scratch::new(), format!("generic ({generics});"));
    let clause = if generics.is_empty() { "" } else { &clause };
    let entity = format!("{IEEE} entity m is {clause} port ({ports}); end; architecture r of m is");
    scratch.write("m.vhd", format!("{entity}\n{body}\nend;\n"));
    scratch
}

/// `rows` are lines of a vector file, with spaces between.
fn assert_behaves(scratch: &Scratch, options: &str, rows: &str) {
    scratch.write("rows.csv", rows.split_whitespace().collect::<Vec<_>>().join("\n"));
    scratch.graysmith(&format!("sim m.vhd --vectors rows.csv --radix bin {options}")).clean();
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn a_generic_takes_a_value_in_the_forms_of_its_type() {
    let scratch = Scratch::new();
    let source = format!(
        "{IEEE} package p is type mode is (slow, fast); subtype small is natural range 0 to 99;
           subtype nibble is std_logic_vector(0 to 3); end;
         {IEEE} use work.p.all;
         entity m is generic (w : positive; a, b, c : small := 7; constant k : in integer := 0;
           flag : boolean := false; level : std_logic := '0'; text : string := \"\"; speed : mode := slow;
           rate : real := 1.0; span : time := 1 ns; u : unsigned(w - 1 downto 0) := (others => '0');
           s : signed(u'range) := (others => '0'); n, o : nibble := x\"0\"; free : bit_vector := \"0\");
           port (y : out bit_vector(1 to 13));
         end;
         architecture r of m is
           function is_so(test : boolean) return bit is begin if test then return '1'; end if; return '0'; end;
         begin
           y <= (is_so(w = 16), is_so(a = 10 and b = 7 and c = 5), is_so(k = -3), is_so(flag),
             is_so(level = '1'), is_so(text = \"a \"\"b\"\"; end\"), is_so(speed = fast), is_so(rate = 5.0e7),
             is_so(span = 10 ns), is_so(u = 165), is_so(s = -2), is_so(n = x\"6\" and o = x\"9\"),
             is_so(free = x\"05\"));
         end;"
    );
    scratch.write("m.vhd", source);
    let values = "W=0x10 a=16#a# C=3\\'b101 k=-3 flag=1 level=1 'text=a \"b\"; end' speed=FAST \
        rate=50e6 span=10ns u=0xa5 s=-2 n=0110 o=9 free=0x05";
    let option = |it: &String| format!("--param {} ", shlex::try_quote(it).unwrap());
    let options: String = shlex::split(values).unwrap().iter().map(option).collect();
    let trace = scratch.graysmith(&format!("sim m.vhd --format csv {options}")).clean();
    assert_eq!(trace, "cycle,y\n0,1111111111111\n");
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn a_generic_that_is_missing_or_wrong_is_named() {
    let scratch = design(
        "width, depth : positive; flag : boolean := true; start : unsigned(3 downto 0) := x\"0\"",
        "y : out unsigned(3 downto 0)",
        "begin assert flag report \"a note\" severity warning; y <= start;
         assert depth /= 3 report \"three will not do\" severity failure;",
    );
    scratch.graysmith("stats m.vhd").refused("add --param width=VALUE --param depth=VALUE");
    for (values, cause) in [
        ("widht=2", "no generic `widht`: did you mean `width`?"),
        ("width=wide", "whole number"),
        ("'width=1); end'", "whole number"),
        ("flag=maybe", "`true` or `false`"),
        ("start=-1", "no negative number"),
        ("start=16", "`start=16`"),
        ("start=101", "`start=101`"),
        ("width=0", "`width=0`"),
        ("depth=3 --param flag=false", "three will not do"),
    ] {
        let options = format!("--param width=1 --param depth=1 --param {values}");
        scratch.graysmith(&format!("stats m.vhd {options}")).refused(cause);
    }
    let broken = design("width positive", "y : out bit", "begin");
    broken.graysmith("stats m.vhd --param width=1").refused("m.vhd:1: GHDL: ");
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn names_that_are_alike_in_verilog_stay_apart() {
    let scratch = Scratch::new();
    let source =
        "package p is type pair is record a, b : bit; end record; end;
         entity wire is port (input : bit; y : out bit); end;
         architecture r of wire is begin y <= not input; end;
         use work.p.all; entity m is port (i : pair; i_a : bit; posedge : out bit_vector(1 to 3)); end;
         architecture r of m is signal u_y, k_s, n5_o, \\odd name\\ : bit; begin
           u : entity work.wire port map (i.a, u_y);
           k : block signal s : bit; begin s <= i.b; n5_o <= s; end block;
           k_s <= not i.b; \\odd name\\ <= i_a;
           posedge <= (u_y, n5_o and not k_s, \\odd name\\);
         end;";
    scratch.write("m.vhd", source);
    assert_behaves(&scratch, "", "i_a,i_b,i_a_2,posedge 0,0,0,100 1,1,0,010 1,0,1,001");
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn selects_and_rotations_are_read_as_the_language_has_them() {
    let scratch = design(
        "",
        "i : unsigned(0 downto 0); j : unsigned(1 downto 0); element : out std_logic;
         slice, turned : out unsigned(2 downto 0)",
        "type grid is array (0 to 1, 0 to 2) of std_logic; constant g : grid := (\"001\", \"101\");
         signal v : unsigned(7 downto 0) := \"10011100\"; signal n : natural range 0 to 3;
         begin n <= to_integer(j);
         element <= g(to_integer(i), n) when n < 3 else '0';
         slice <= v(n + 4 downto n + 2);
         turned <= rotate_left(v(2 downto 0), to_integer(i & j));",
    );
    scratch.write(
        "rows.csv",
        "i,j,element,slice,turned\n0,00,0,111,100\n0,10,1,001,010\n0,11,0,100,100\n\
         1,00,1,111,001\n1,01,0,011,010\n1,10,1,001,100\n",
    );
    scratch.graysmith("sim m.vhd --vectors rows.csv --radix bin").ok();
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn an_integer_need_not_fit_the_vector_beside_it() {
    let scratch = design(
        "",
        "u : unsigned(1 downto 0); n : natural range 0 to 3; tests : out boolean_vector(1 to 6);
         product : out unsigned(3 downto 0); quotient, rest, less : out signed(1 downto 0); shifted : out unsigned(1 downto 0)",
        "signal s : signed(1 downto 0); constant one : unsigned(1 downto 0) := \"01\"; begin s <= signed(u);
         tests <= (u < 4, u = 5, n + 2 <= u, s < n, s = n, one /= 5);
         quotient <= s / 2; rest <= s mod 5; less <= 1 - s; shifted <= u sra 1; product <= u * (n + 3);",
    );
    let rows = "u,n,tests,quotient,rest,less,shifted,product 01,11,100101,00,01,00,00,0010 \
        10,10,100101,00,01,11,01,0010 11,01,101101,00,00,10,01,0000 00,00,100011,00,00,01,00,0000";
    assert_behaves(&scratch, "", rows);
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn an_integer_is_compared_as_the_package_in_sight_has_it() {
    let scratch = Scratch::new();
    let source = "context c is library ieee; use ieee.std_logic_1164.all, ieee.numeric_std_unsigned.all; end;
         context work.c; package p is function is_low(v : std_logic_vector) return boolean; end;
         package body p is function is_low(v : std_logic_vector) return boolean is begin return v < 4; end; end;
         library ieee; use ieee.std_logic_1164.all, ieee.std_logic_unsigned.all;
         entity m is port (v : std_logic_vector(1 downto 0); y : out boolean_vector(1 to 4)); end;
         architecture r of m is begin y <= (work.p.is_low(v), v < 4, v = 5, v = 9); end;";
    scratch.write("m.vhd", source);
    scratch.write("rows.csv", "v,y\n01,1001\n11,1000\n");
    // Later releases warn that the integer is cut.
    match scratch.graysmith("sim m.vhd --vectors rows.csv --radix bin") {
        ran if ran.stderr.contains("error") => drop(ran.refused("without the Synopsys packages")),
        ran => drop(ran.ok()),
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn a_wait_for_a_level_is_an_edge() {
    let scratch = design(
        "",
        "clk, d : std_logic; p, q : out std_logic := '0'",
        "begin process begin wait until clk = '1'; p <= d; end process;
         process begin wait on clk until clk = '1' and d = '1'; q <= not q; end process;",
    );
    assert_behaves(&scratch, "", "d,p,q 1,0,0 0,1,1 1,0,1 1,1,0");
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn the_last_architecture_to_be_analysed_counts() {
    let scratch = Scratch::new();
    let body = |n: u8| format!("architecture a{n} of e is begin y <= {n}; end;\n");
    let entity = "entity e is port (y : out natural range 0 to 7); end;";
    scratch.write("e.vhd", format!("{entity}{}{}", body(1), body(2)));
    scratch.write("three.vhd", body(3));
    scratch.write("four.vhd", body(4));
    scratch.write("all.f", "e.vhd\nfour.vhd\nthree.vhd\nm.vhd\n");
    let run = |instances: &str, options: &str| {
        let top = "entity m is port (x, y : out natural range 0 to 7); end; architecture r of m is
            component e port (y : out natural range 0 to 7); end component; begin";
        scratch.write("m.vhd", format!("{top} {instances} end;"));
        scratch.graysmith(&format!("sim m.vhd --format csv {options}"))
    };
    let direct = "u : entity work.e(a1) port map (x); v : entity work.e port map (y);";
    let component = "x <= 1; v : e port map (y);";
    for (instances, options, last) in [
        (direct, "--with e.vhd", "010"),
        (component, "--with e.vhd", "010"),
        ("u : entity work.e(a1) port map (x); v : e port map (y);", "--with e.vhd", "010"),
        (component, "--with e.vhd --with three.vhd --with four.vhd", "100"),
        (direct, "--with all.f", "011"),
        (direct, "--with all.f --with four.vhd", "100"),
    ] {
        assert_eq!(run(instances, options).clean(), format!("cycle,x,y\n0,001,{last}\n"));
    }
    let ran = run(component, "--with .");
    assert!(ran.stderr.contains("from e.vhd, and four.vhd has another"), "{}", ran.stderr);
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn an_index_out_of_range_does_not_wrap() {
    for range in ["0 to 1", "1 downto 0"] {
        let scratch = design(
            "",
            "i : unsigned(1 downto 0); marked : out std_logic",
            &format!(
                "begin process (i) variable v : unsigned({range}); begin
                 v := (others => '0'); v(to_integer(i)) := '1'; marked <= v(0) or v(1); end process;"
            ),
        );
        assert_behaves(&scratch, "", "i,marked 00,1 01,1 10,0 11,0");
    }
    for range in ["2 to 3", "3 downto 2"] {
        let scratch = design(
            "",
            "i : unsigned(1 downto 0); y : out std_logic",
            &format!(
                "signal v : unsigned({range}); begin v <= (others => i(1)); y <= v(to_integer(i));"
            ),
        );
        assert_behaves(&scratch, "", "i,y 10,1 11,1");
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn an_array_with_an_asynchronous_reset_is_flip_flops() {
    let scratch = design(
        "",
        "clk, rst, d : std_logic; a : unsigned(0 downto 0); y : out unsigned(1 downto 0)",
        "type words is array (0 to 1) of unsigned(1 downto 0); signal ram : words; begin
         process (clk, rst) begin if rst then ram <= (\"01\", \"10\");
           elsif rising_edge(clk) then ram(to_integer(a)) <= d & d; end if; end process;
         y <= ram(to_integer(a));",
    );
    assert_behaves(&scratch, "", "rst,d,a,y 1,0,0,01 0,1,1,10 0,0,0,01 0,0,1,11 0,0,0,00");
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn what_is_never_assigned_keeps_its_initial_value() {
    let scratch = design(
        "",
        "a : std_logic; y : out unsigned(3 downto 0); spare : out unsigned(1 downto 0) := (others => '1')",
        "signal idle : std_logic := '1'; signal part : unsigned(2 downto 0) := \"100\";
         begin part(0) <= a; y <= idle & part;",
    );
    scratch.write("rows.csv", "a,y,spare\n0,1100,11\n1,1101,11\n");
    let ran = scratch.graysmith("sim m.vhd --vectors rows.csv --radix bin");
    assert!(!ran.stderr.contains("\"idle") && !ran.stderr.contains("spare"), "{}", ran.stderr);
    ran.ok();
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn ieee_functions_that_ghdl_lacks_are_supplied() {
    let scratch = design(
        "",
        "a : std_logic_vector(1 downto 0); y : out std_logic_vector(3 downto 0)",
        "begin y(3 downto 2) <= to_01(a);\ny(1 downto 0) <= std_logic_vector(to_x01(unsigned(not a)));",
    );
    assert_behaves(&scratch, "", "a,y 00,0011 01,0110 10,1001");
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn an_error_names_its_cause_at_its_line() {
    for (body, cause) in [
        (
            "-- synthesis tools differ\nbegin y <= absent;",
            "m.vhd:3: GHDL: no declaration for \"absent\"",
        ),
        (
            "signal default : std_logic;\nbegin y <= absent;",
            "m.vhd:3: GHDL: no declaration for \"absent\"",
        ),
        (
            "signal flag : std_logic;\nbegin flag <= '1' when a = '1'; y <= flag;",
            "m.vhd:2: `flag` keeps its value in some branch",
        ),
        (
            "signal flag : std_logic; begin y <= flag; process begin\nwait until a /= '0'; flag <= not flag; end process;",
            "m.vhd:3: GHDL finds no clock edge in this wait",
        ),
        (
            "type box is protected procedure put; end protected;
             type box is protected body variable v : bit; procedure put is begin v := '1'; end;
             end protected body; shared variable b : box;
             begin process (a) begin b.put; y <= a; end process;",
            "m.vhd:3: GHDL cannot synthesise a protected type",
        ),
    ] {
        design("", "a : std_logic; y : out std_logic", body)
            .graysmith("stats m.vhd")
            .refused(cause);
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn a_port_with_no_width_takes_one_from_a_parameter() {
    let scratch = design(
        "",
        "bin : in unsigned; gray : out unsigned",
        "begin gray <= bin xor shift_right(bin, 1);",
    );
    scratch.graysmith("stats m.vhd").refused("add --param bin=BITS --param gray=BITS");
    assert_behaves(&scratch, "--param bin=3 --param gray=3", "bin,gray 010,011 111,100");
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn a_check_at_the_start_of_a_simulation_is_left_out() {
    let scratch = design(
        "",
        "a : std_logic; y : out std_logic",
        "begin y <= a; once : process begin assert a /= 'U' report \"open\"; wait; end process once;",
    );
    let ran = scratch.graysmith("stats m.vhd");
    assert!(ran.stderr.contains("m.vhd:2: this assertion is not read"), "{}", ran.stderr);
    ran.ok();
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn a_port_may_have_the_name_of_a_field() {
    let scratch = design(
        "",
        "a : std_logic_vector(1 downto 0); valid : out std_logic",
        "type state is record valid : std_logic_vector(1 downto 0); end record; signal s : state;
         begin s.valid <= a; process (s) begin valid <= s.valid(1); end process;",
    );
    assert_behaves(&scratch, "", "a,valid 01,0 10,1");
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn a_table_is_read_from_a_file_beside_the_design() {
    let scratch = design(
        "",
        "y : out bit_vector(1 downto 0)",
        "use std.textio.all; impure function load return bit_vector is
           file f : text open read_mode is \"table.txt\"; variable l : line; variable v : bit_vector(1 downto 0);
         begin readline(f, l); read(l, v); return v; end;
         constant first : bit_vector := load; begin y <= first;",
    );
    scratch.write("table.txt", "10\n");
    let path = shlex::try_quote(scratch.path("m.vhd").to_str().unwrap()).unwrap().into_owned();
    assert_eq!(common::graysmith(&format!("sim {path} --format csv")).clean(), "cycle,y\n0,10\n");
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn what_an_early_release_would_misread_is_refused_or_else_right() {
    for (body, cause) in [
        (
            "type row is record bits : unsigned(1 downto 0); end record; begin
             process (a) variable r : row; begin r := (bits => \"01\");
             if a(0) then r.bits(1) := '1'; end if; y <= r.bits; end process;",
            "reverses",
        ),
        (
            "begin process (a) begin
             case? a is when \"-1\" => y <= \"11\"; when others => y <= \"01\"; end case?; end process;",
            "`case?` cannot be read",
        ),
    ] {
        let scratch = design("", "a : std_logic_vector(1 downto 0); y : out unsigned(1 downto 0)", body);
        match scratch.graysmith("stats m.vhd") {
            ran if ran.stderr.contains("error") => drop(ran.refused(cause)),
            _ => assert_behaves(&scratch, "", "a,y 00,01 01,11 10,01 11,11"),
        }
    }
}

/// Each listing is what that release prints for `sample.vhd`, less its own gates and the `connect`
/// lines.
#[test]
#[cfg(unix)]
#[ignore = "needs Yosys"]
fn the_netlist_of_each_release_of_ghdl_is_read() {
    use std::os::unix::fs::PermissionsExt;

    let sample =
        |name: &str| std::fs::read(common::repository("tests/fixtures/ghdl").join(name)).unwrap();
    for release in ["3.0.0", "4.1.0", "5.1.1", "6.0.0"] {
        let scratch = Scratch::new();
        scratch.write("m.vhd", sample("sample.vhd"));
        scratch.write("recorded.txt", sample(&format!("{release}.txt")));
        let script = format!(
            "#!/bin/sh\nif [ $1 = --version ]; then echo GHDL {release}; else cat \"$0.txt\"; fi\n"
        );
        scratch.write("recorded", script);
        std::fs::set_permissions(scratch.path("recorded"), PermissionsExt::from_mode(0o755))
            .unwrap();
        scratch.write(
            "rows.csv",
            "i_address,i_data,word,picked,wire\n00,11,01,0,1\n00,00,11,0,0\n01,01,10,1,0\n01,10,01,0,1\n",
        );
        let sim = ["sim", "m.vhd", "--vectors", "rows.csv", "--radix", "bin"];
        let choice = format!("GRAYSMITH_GHDL={}", scratch.path("recorded").display());
        scratch.run("env", [&*choice, common::BINARY].into_iter().chain(sim), b"").ok();
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn an_operator_may_be_called_as_a_function() {
    let called = |call: &str| {
        design(
            "",
            "a : unsigned(1 downto 0); y : out bit",
            &format!("begin y <= '1' when {call} else '0';"),
        )
    };
    assert_behaves(&called("\"<\"(a, 4)"), "", "a,y 00,1 11,1");
    let stats = |call| called(call).graysmith("stats m.vhd");
    stats("ieee.numeric_std.\"<\"(a, 4)").refused("m.vhd:2: GHDL can get this operator wrong");
    let ran = stats("ieee.numeric_std.\"*\"(a, a) = 4");
    assert!(ran.stderr.contains("warning: m.vhd:2: GHDL can get"), "{ran:?}");
    ran.ok();
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn a_report_of_an_error_is_warned_of() {
    let stats = |severity: &str| {
        let body = format!(
            "begin process (a) begin y <= a; if a = '1' then report \"a\" severity {severity}; end if; end process;"
        );
        design("", "a : std_logic; y : out std_logic", &body).graysmith("stats m.vhd")
    };
    assert!(stats("failure").stderr.contains("m.vhd:2: a `report` statement is not part"));
    stats("note").clean();
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn the_high_bits_of_a_wide_constant_are_not_lost_in_silence() {
    let read = |value: &str| {
        let ports = "a : unsigned(63 downto 0); y : out boolean";
        let body = format!("constant k : unsigned(63 downto 0) := {value}; begin y <= a = k;");
        let scratch = design("", ports, &body);
        scratch.write(
            "r.v",
            "module r(input [63:0] a, output y); assign y = a == 64'd1 << 63; endmodule",
        );
        scratch.graysmith("prove m.vhd --equal r.v")
    };
    for value in [
        "x\"8000_0000_0000_0000\"",
        "(63 => '1', others => '0')",
        "shift_left(to_unsigned(1, 64), 63)",
    ] {
        let ran = read(value);
        let is_told = format!("{}{}", ran.stdout, ran.stderr).contains("GHDL 3.0 or later");
        assert!(ran.status == Some(0) || is_told, "{ran:?}");
    }
    assert!(!read("(others => '0')").exits(1).contains("warning"));
}
