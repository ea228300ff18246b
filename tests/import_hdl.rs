//! Verilog and VHDL through the real tools, with Icarus and GHDL's simulator as the judges.

mod common;

use common::Scratch;
use graysmith::import::Reader;
use graysmith::netlist::{Attribute, Timing};

const SIMULATION_CELLS: &str = "+/simcells.v";

/// Every polarity of every edge-triggered cell. `V` is a reset value, and `L` brings `AD` with it.
fn flip_flop_cells() -> Vec<(String, &'static str)> {
    let families = "DFF:C DFF:CRV DFFE:CE DFFE:CRVE DFFSR:CSR DFFSRE:CSRE ALDFF:CL ALDFFE:CLE \
                    SDFF:CRV SDFFE:CRVE SDFFCE:CRVE";
    let mut cells = Vec::new();
    for (stem, pins) in families.split(' ').filter_map(|family| family.split_once(':')) {
        for choice in 0..1usize << pins.len() {
            let letter = |(at, pin): (usize, char)| if pin == 'V' { ['0', '1'] } else { ['N', 'P'] }[choice >> at & 1];
            let code: String = pins.chars().enumerate().map(letter).collect();
            cells.push((format!("$_{stem}_{code}_"), pins));
        }
    }
    cells
}

/// A module with one instance of every cell that is read. Flip-flops power up at alternate values.
fn every_cell() -> String {
    let mut cells: Vec<(String, String)> = Vec::new();
    for (names, pins) in [
        ("BUF NOT", "A"),
        ("AND NAND OR NOR XOR XNOR ANDNOT ORNOT", "AB"),
        ("MUX NMUX", "ABS"),
        ("AOI3 OAI3", "ABC"),
        ("AOI4 OAI4", "ABCD"),
        ("MUX4", "ABCDST"),
        ("MUX8", "ABCDEFGHSTU"),
        ("MUX16", "ABCDEFGHIJKLMNOPSTUV"),
    ] {
        let pins: String =
            pins.chars().enumerate().map(|(at, pin)| format!(".{pin}(x[{at}]), ")).collect();
        cells.extend(names.split(' ').map(|name| (format!("$_{name}_"), format!("{pins}.Y"))));
    }
    for (name, pins) in flip_flop_cells() {
        let joined = pins.chars().map(|pin| match pin {
            'C' => ".C(clk), .D(x[0]), ",
            'E' => ".E(x[1]), ",
            'R' => ".R(r), ",
            'S' => ".S(s), ",
            'L' => ".L(r), .AD(s), ",
            _ => "",
        });
        cells.push((name, format!("{}.Q", joined.collect::<String>())));
    }
    let instance = |(at, (name, pins)): (usize, &(String, String))| {
        format!("\\{name} u{at} ({pins}(y[{at}]));\n")
    };
    let body: String = cells.iter().enumerate().map(instance).collect();
    let top = cells.len() - 1;
    format!("module cells(input clk, r, s, input [19:0] x, output [{top}:0] y);\n{body}endmodule\n")
}

/// Runs the user's own Verilog under a testbench that expects what graysmith makes of `circuit`.
fn assert_icarus_agrees(scratch: &Scratch, circuit: &str, name: &str, sources: &str) {
    scratch.graysmith(&format!("emit {circuit} --lang verilog --testbench -o out")).ok();
    scratch
        .tool("iverilog", &format!("-g2012 -s {name}_tb -o a.vvp {sources} out/{name}_tb.v"))
        .ok();
    assert!(scratch.tool("vvp", "-n a.vvp").ok().contains("PASS"));
}

#[test]
#[ignore = "needs Yosys and Icarus"]
fn every_yosys_cell_behaves_as_its_model_does_under_icarus() {
    let scratch = Scratch::new();
    scratch.write("cells.v", every_cell());
    let script = format!(
        "read_verilog -icells cells.v; write_json cells.json; write_blif -icells cells.blif; \
         write_file models.v {SIMULATION_CELLS}"
    );
    scratch.run("yosys", ["-q", "-p", &script], b"").ok();
    // The models wake only on an edge, so they miss a set that outlasts a reset until the next
    // clock. Each change of those pins therefore gets two cycles, of which the first is not judged.
    let mut rng = fastrand::Rng::with_seed(1);
    let mut vectors = "r,s,x\n".to_owned();
    let (mut r, mut s) = (0, 0);
    for cycle in 0..600 {
        if cycle % 3 == 0 {
            (r, s) = (rng.u8(..2), rng.u8(..2));
        }
        vectors += &format!("{r},{s},{:020b}\n", rng.u32(..1 << 20));
    }
    scratch.write("inputs.csv", vectors);
    let trace = scratch.graysmith("sim cells.json --vectors inputs.csv --format csv").ok();
    let cells = every_cell();
    let is_level_sensitive: Vec<bool> = cells
        .lines()
        .filter(|it| it.starts_with('\\'))
        .map(|it| it.contains("DFFSR") || it.contains("ALDFF"))
        .collect();
    let mask = |(line, text): (usize, &str)| {
        let (inputs, word) = text.rsplit_once(',').unwrap();
        let digit = |(digit, &skipped)| if skipped && line % 3 == 1 { 'x' } else { digit };
        format!(
            "{inputs},{}\n",
            word.chars().zip(is_level_sensitive.iter().rev()).map(digit).collect::<String>()
        )
    };
    scratch.write("trace.csv", trace.lines().enumerate().map(mask).collect::<String>());
    assert_icarus_agrees(&scratch, "cells.json --vectors trace.csv", "cells", "cells.v models.v");
    assert_icarus_agrees(&scratch, "cells.json --vectors trace.csv", "cells", "out/cells.v");
    let gates = |file: &str| {
        scratch
            .graysmith(&format!("stats {file}"))
            .ok()
            .lines()
            .find(|it| it.starts_with("flip"))
            .map(str::to_owned)
    };
    assert_eq!(gates("cells.blif"), gates("cells.json"));
}

#[test]
#[ignore = "needs Yosys and Icarus"]
fn behavioural_verilog_agrees_with_icarus() {
    let scratch = Scratch::new();
    scratch.write("width.vh", "`define WIDTH 4\n");
    scratch.write("part.v", "module part(input c, input [3:0] i, output reg [3:0] o = 9); always @(negedge c) o <= i; endmodule");
    scratch.write(
        "mixed.v",
        "`include \"width.vh\"
         module mixed(input clk, rst_n, we, input [1:0] at, input signed [`WIDTH-1:0] d,
                      output [3:0] word, late, output reg [7:0] sum, output logic [0:3] picked);
           reg [3:0] store [0:3];
           initial begin store[0] = 1; store[1] = 2; store[2] = 4; store[3] = 8; end
           always @(posedge clk) if (we) store[at] <= d;
           assign word = store[~at];
           part p(clk, sum[3:0], late);
           always @(posedge clk or negedge rst_n) if (!rst_n) sum <= 8'h5a; else sum <= sum + d * d;
           always @* case (at) 0: picked = d >>> 1; 1: picked = -d; default: picked = 3; endcase
         endmodule",
    );
    assert_icarus_agrees(&scratch, "mixed.v --with part.v", "mixed", "mixed.v part.v");
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn behavioural_vhdl_agrees_with_ghdl() {
    let scratch = Scratch::new();
    scratch.write("sizes.vhd", "package sizes is constant wide : natural := 40; end;");
    scratch.write(
        "mixed.vhd",
        "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
         entity part is port (c : std_logic; i : std_logic; wire : out std_logic := '1'); end;
         architecture a of part is begin wire <= i when falling_edge(c); end;
         library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all; use work.sizes.all;
         entity mixed is port (
           clk, wipe, en : in std_logic; b : in std_logic_vector(1 downto 0);
           d : in std_logic_vector(3 downto 0); late : out std_logic;
           g, h : out std_logic_vector(1 downto 0); q : out std_logic_vector(wide - 1 downto 0);
           shifted, quotient, modulus, size, least : out std_logic_vector(3 downto 0));
         end;
         architecture a of mixed is
           signal reg : unsigned(wide - 1 downto 0) := x\"a000000005\"; -- Zähler
           signal s, divisor : signed(3 downto 0) := x\"1\";
         begin
           with b select g <= \"00\" when \"00\", \"01\" when \"01\", \"11\" when \"10\", \"10\" when others;
           with b select h <= \"11\" when \"00\", \"01\" when \"01\", d(1 downto 0) when others;
           process (clk, wipe, en) begin
             if wipe = '1' and en = '0' then reg <= x\"8000000001\";
             elsif rising_edge(clk) then reg <= reg + 1; end if;
           end process;
           q <= std_logic_vector(reg);
           u : entity work.part port map (clk, reg(0), late);
           s <= signed(d); divisor <= signed(b(1) & b & '1');
           shifted <= std_logic_vector(shift_right(s, to_integer(unsigned(b))));
           quotient <= std_logic_vector(s / divisor); modulus <= std_logic_vector(s mod divisor);
           size <= std_logic_vector(abs s); least <= std_logic_vector(minimum(s, divisor));
           assert wide > 0;
         end;"
            ,
    );
    scratch.graysmith("emit mixed.vhd --with sizes.vhd --lang vhdl --testbench -o out").ok();
    scratch.tool("ghdl", "-a --std=08 --mb-comments sizes.vhd mixed.vhd out/mixed_tb.vhd").ok();
    assert!(scratch.tool("ghdl", "--elab-run --std=08 mixed_tb").ok().contains("PASS"));
    let netlist = Reader::new()
        .with(scratch.path("sizes.vhd"))
        .read(scratch.path("mixed.vhd"))
        .unwrap()
        .netlist;
    let register = netlist.flip_flops().find(|&(net, _)| netlist.net_name(net) == Some("reg[2]"));
    assert_eq!(register.unwrap().1.power_up, Some(true));
}

#[test]
#[ignore = "needs Yosys"]
fn registers_keep_their_names_pins_and_stages() {
    let text = "module m(input a_clk, b_clk, rst, en, d, output out, twin_out);
                  reg source, twin; (* ASYNC_REG = \"TRUE\" *) reg [1:0] stages; wire alias_of = source;
                  always @(posedge a_clk) if (rst) source <= 1; else if (en) source <= d;
                  always @(posedge b_clk) begin stages <= {stages[0], alias_of}; twin <= alias_of; end
                  assign out = stages[1], twin_out = twin;
                endmodule";
    let netlist = Reader::new().parse("m.v", text).unwrap().netlist;
    let mut found: Vec<_> = (netlist.flip_flops())
        .map(|(net, cell)| {
            let reset = cell.resets.first().map(|reset| (reset.timing, reset.value));
            (netlist.net_name(net).unwrap(), cell.enable.is_some(), reset, netlist.attribute(net))
        })
        .collect();
    found.sort_by_key(|it| it.0);
    let stage = Some(Attribute::Synchroniser);
    let expected = [
        ("source", true, Some((Timing::Sync, true)), None),
        ("stages[0]", false, None, stage),
        ("stages[1]", false, None, stage),
        ("twin", false, None, None),
    ];
    assert_eq!(found, expected);
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn odd_paths_and_values_stay_data() {
    let scratch = Scratch::new();
    let folder = "-a \"b\"; 'c' [*]";
    std::fs::create_dir(scratch.path(folder)).unwrap();
    let verilog = "module other; endmodule
                   module m #(parameter N = 1, K = 0, S = \"\") (output [N-1:0] y, output z, is_low);
                     assign y = 5, z = S == \"x; shell y\", is_low = K < 0;
                   endmodule";
    let vhdl = "entity m is generic (n : natural := 1; k : integer := 0; s : string := \"\");
                  port (y : out bit_vector(n - 1 downto 0); z, is_low : out boolean); end;
                architecture a of m is begin
                  process (all) begin y <= (others => '0'); y(0) <= '1'; y(2) <= '1'; end process;
                  z <= s = \"x; shell y\"; is_low <= k < 0;
                end;";
    for (ending, text) in [("v", verilog), ("vhd", vhdl)] {
        let path = format!("./{folder}/x; shell \"y\".{ending}");
        scratch.write(&path, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        let options = "--top m --param N=4 --param K=-1 --param 'S=x; shell y' --format csv";
        let trace =
            scratch.graysmith(&format!("sim {} {options}", shlex::try_quote(&path).unwrap())).ok();
        assert_eq!(trace, "cycle,y,z,is_low\n0,0101,1,1\n");
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn faults_in_hdl_are_placed_in_the_users_file() {
    let scratch = Scratch::new();
    for (body, cause) in [
        ("assign y = a +;", "a.v:2: slang: expected expression"),
        ("reg l; always @* if (a) l = b; assign y = l;", "a.v:2: the driver of `l`"),
        ("reg l; always @* if (a) l = b; assign y = l;", "level-sensitive latch"),
        ("assign y = a ? b : 1'bz;", "a.v:2: a tri-state"),
        ("reg t; always @* if (a) t = b; else t = 1'bz; assign y = t;", "a.v:2: a tri-state"),
        ("assign y = a & b; assign y = a | b;", "a.v:2: `y` has two drivers"),
        ("assign y = a & b; assign y = 1;", "a.v:1: `y` has two drivers"),
        ("assign y = a; assign y = b;", "two drivers"),
        ("wire w = a & y; assign y = w ^ b;", "a.v:2: combinational loop"),
        (
            "reg p, q; always @(posedge a) p <= b; always @(posedge p) q <= b; assign y = q;",
            "derived",
        ),
        ("absent u(a, y);", "absent"),
        ("endmodule module n(input c);", "--top: one of `m`, `n`"),
    ] {
        scratch.write("a.v", format!("module m(input a, b, output y);\n{body}\nendmodule\n"));
        let message = scratch.graysmith("stats a.v").refused(cause);
        assert!(!message.contains("graysmith_source"), "{message}");
    }
    scratch.graysmith("stats a.v --top o").refused("no module `o`: the file has `m`, `n`");
    scratch.graysmith("stats a.v --top m --param W=1").refused("W");
    for (body, cause) in [
        ("y <= a +;", "a.vhd:3: GHDL: "),
        ("y <= a when b = '1' else 'Z';", "a.vhd:3: a tri-state"),
        ("process (a, b) begin if b = '1' then y <= a; end if; end process;", "latch"),
    ] {
        let text = format!(
            "library ieee; use ieee.std_logic_1164.all; entity m is port (a, b : std_logic; y : out std_logic); end;
             architecture r of m is begin\n{body}\nend;"
        );
        scratch.write("a.vhd", text);
        scratch.graysmith("stats a.vhd").refused(cause);
    }
}

#[test]
#[ignore = "needs Yosys"]
fn processes_may_share_a_loop_variable() {
    let scratch = Scratch::new();
    let source = "module m (input clk, input [2:0] gray, output reg [2:0] bin);
        integer i;
        reg [2:0] sum;
        always @* for (i = 0; i < 3; i = i + 1) sum[i] = ^(gray >> i);
        always @(posedge clk) for (i = 2; i >= 0; i = i - 1) bin[i] <= sum[i];
        endmodule";
    scratch.write("m.v", source);
    scratch.graysmith("prove m.v --as gray2bin").ok();
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn a_z_in_the_name_of_a_vhdl_port_is_no_value() {
    let scratch = Scratch::new();
    let source = "entity m is port (SIZE : in bit; X, Z : out bit); end;
        architecture r of m is begin X <= SIZE; Z <= not SIZE; end;";
    scratch.write("m.vhd", source);
    assert_eq!(
        scratch.graysmith("sim m.vhd --format csv").clean(),
        "cycle,SIZE,X,Z\n0,0,0,1\n1,1,1,0\n"
    );
}
