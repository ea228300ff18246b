use super::{clean, import, outputs, verilog, vhdl, yosys_json};
use crate::import::Reader;
use crate::netlist::Netlist;

const PORTS: &str = "input clk, input [1:0] d, input [2:0] a, input we, output logic [1:0] y";

const fn read(address: u64) -> u64 {
    address << 2
}

const fn write(address: u64, word: u64) -> u64 {
    1 << 5 | read(address) | word
}

/// The depth and width of each memory, and the number of flip-flops.
fn shape(netlist: &Netlist) -> (Vec<(usize, usize)>, usize) {
    let memories = netlist.memories().iter().map(|it| (it.depth, it.width()));
    (memories.collect(), netlist.flip_flops().count())
}

#[test]
#[ignore = "needs Yosys"]
fn an_array_with_one_write_port_stays_a_memory() {
    let body = "reg [1:0] r [2:4]; initial r[3] = 1; always @(posedge clk) if (we) r[a] <= d; assign y = r[a];";
    let inputs = [
        write(2, 2),
        read(2),
        write(7, 3),
        write(0, 3),
        read(3),
        read(4),
        write(4, 0),
        read(4),
        read(5),
        read(1),
    ];
    let inner = format!("part p(clk, d, a, we, y); endmodule module part({PORTS}); {body}");
    let json =
        yosys_json(&verilog(PORTS, &inner), "memory_collect; opt_reduce; techmap; opt_clean");
    for (name, text, memory) in [
        ("m.sv", verilog(PORTS, body), "r"),
        ("m.sv", verilog(PORTS, &inner), "p.r"),
        ("m.json", json, "p.r"),
    ] {
        let netlist = clean(name, &text);
        assert_eq!(shape(&netlist), (vec![(3, 2)], 0), "{name}");
        assert_eq!(netlist.memories()[0].name, memory);
        assert_eq!(outputs(&netlist, inputs), "xx 10 xx xx 01 xx xx 00 xx xx", "{name}");
    }
}

#[test]
#[ignore = "needs Yosys and GHDL"]
fn a_vhdl_array_stays_a_memory() {
    let ports = "clk : std_logic; d : unsigned(1 downto 0); a : unsigned(2 downto 0); we : std_logic; y : out unsigned(1 downto 0)";
    let array = "type words is array (0 to 5) of unsigned(1 downto 0); signal r : words := (1 => \"11\", others => \"01\");";
    let body = "process (clk) begin if rising_edge(clk) then
                  if we then r(to_integer(a)) <= d; end if; y <= r(to_integer(a));
                end if; end process;";
    let netlist = clean("m.vhd", &vhdl(ports, array, body));
    assert_eq!(shape(&netlist), (vec![(6, 2)], 2));
    let inputs = [read(1), write(4, 2), read(4), read(6), read(0)];
    assert_eq!(outputs(&netlist, inputs), "xx 11 01 10 xx");
}

#[test]
#[ignore = "needs Yosys"]
fn other_arrays_are_split_or_lowered() {
    let inputs = [write(1, 3), write(2, 2), read(1), read(2), read(0), read(4)];
    for (writes, memories, flip_flops, expected) in [
        (
            "always @(posedge clk) begin if (we) r[a][0] <= d[0]; if (d[0]) r[a][1] <= d[1]; end",
            vec![(4, 1); 2],
            0,
            "xx xx 11 x0 xx xx",
        ),
        ("always @(negedge clk) if (we) r[a] <= d;", vec![], 8, "xx xx 11 10 xx xx"),
        (
            "always @(posedge clk) if (we) begin r[a] <= d; r[{1'b0, d}] <= 1; end",
            vec![],
            8,
            "xx xx 11 01 xx xx",
        ),
        (
            "always @(posedge clk) if (we) r[a] <= d; always @(posedge clk) if (we) r[d] <= 1;",
            vec![],
            8,
            "xx xx 11 xx xx xx",
        ),
        (
            "always @(posedge clk) if (!we) for (int i = 0; i < 4; i++) r[i] <= i; else r[a] <= d;",
            vec![],
            8,
            "xx xx 11 10 00 xx",
        ),
    ] {
        let netlist = clean(
            "m.sv",
            &verilog(PORTS, &format!("reg [1:0] r [0:3]; assign y = r[a]; {writes}")),
        );
        assert_eq!(shape(&netlist), (memories, flip_flops), "{writes}");
        assert_eq!(outputs(&netlist, inputs), expected, "{writes}");
    }
}

#[test]
#[ignore = "needs Yosys"]
fn a_clocked_read_port_in_yosys_json_behaves_as_its_source() {
    let ports = "input clk, input [1:0] d, w, a, input we, en, rst, output logic [1:0] y";
    let mut rng = fastrand::Rng::with_seed(1);
    let inputs: Vec<u64> = (0..300).map(|_| rng.u64(..512)).collect();
    for reading in [
        "always @(posedge clk) if (en) y <= r[a]; initial y = 2;",
        "always @(posedge clk) if (rst) y <= 1; else if (en) y <= r[a];",
        "always @(posedge clk) if (en) y <= rst ? 1 : r[a];",
        "always @(posedge clk or posedge rst) if (rst) y <= 2; else y <= r[a];",
        "always @(posedge clk) y <= we && w == a ? d : r[a];",
    ] {
        let body = format!("reg [1:0] r [0:3]; always @(posedge clk) if (we) r[w] <= d; {reading}");
        let text = verilog(ports, &body);
        let json = yosys_json(&text, "opt; memory -nomap; opt; techmap; opt_clean");
        assert!(json.contains("\"RD_CLK_ENABLE\": \"1\""), "{reading}");
        let (packed, source) = (clean("m.json", &json), clean("m.sv", &text));
        assert_eq!(shape(&packed), (vec![(4, 2)], 2));
        assert_eq!(outputs(&packed, inputs.clone()), outputs(&source, inputs.clone()), "{reading}");
    }
}

/// A loop that assigns `(0)` goes to Yosys as it stands, and one that assigns `0` does not.
#[test]
#[ignore = "needs Yosys"]
fn a_loop_that_clears_an_array_means_what_its_assignments_do() {
    let written = "always @(posedge clk) if (we) r[a] <= d;";
    for (array, later, writes, expected) in [
        ("reg [1:0] r [5:0]", "r[2] = 3; r[i] = 1;", written, "00 00 11 00 01 xx"),
        ("reg [1:0] r [2:5]", "", written, "xx xx 00 00 xx xx"),
        ("reg [1:0] r [0:2]", "r[1][0] = 1;", written, "00 01 00 xx xx xx"),
        ("(* mem2reg *) reg [1:0] r [0:5]", "r[1] = 2;", written, "00 10 00 00 xx xx"),
        ("reg [1:0] r [0:5]", "r[1] = 2;", "", "00 10 00 00 xx xx"),
        ("reg [1:0] r [0:5]", "r[1] = 2;", "always @(posedge clk) r[0] <= d;", "00 10 00 00 xx xx"),
        ("reg [5:0] r", "r[5:4] = 1;", written, "00 00 00 00 01 00"),
    ] {
        for zero in ["0", "(0)"] {
            let body = format!(
                "{array}; integer i; assign y = r[a]; {writes}
                 initial begin for (i = 0; i < 4; i = i + 1) r[i] = {zero}; {later} end"
            );
            let netlist = import("m.sv", &verilog(PORTS, &body)).netlist;
            // With no write, `clk` is one more input.
            let inputs = (0..6).map(|address| read(address) << u8::from(writes.is_empty()));
            assert_eq!(outputs(&netlist, inputs), expected, "{body}");
        }
    }
}

#[test]
#[ignore = "needs Yosys"]
fn a_file_is_loaded_over_a_cleared_array_and_other_assignments_before_it_are_warned_of() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("words.hex"), "1\n2\n").unwrap();
    let after = |value: u8| {
        let body = format!(
            "reg [1:0] r [0:3]; integer i; always @(posedge clk) if (we) r[a] <= d; assign y = r[a];
             initial begin for (i = 0; i < 4; i = i + 1) r[i] = {value};
               $readmemh(\"words.hex\", r, 1, 2); end"
        );
        let path = folder.path().join("m.sv");
        std::fs::write(&path, verilog(PORTS, &body)).unwrap();
        Reader::new().read(path).unwrap()
    };
    let cleared = after(0);
    assert_eq!(cleared.warnings, [""; 0]);
    assert_eq!(outputs(&cleared.netlist, (0..4).map(read)), "00 01 10 00");
    let warnings = after(3).warnings.concat();
    assert!(warnings.contains("m.sv:4: Yosys loads this file before"), "{warnings}");
}
