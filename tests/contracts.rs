//! `--as` on blocks as people build them: their ports are found, and they are held to what they show.

mod common;
mod judged;

use common::Scratch;
use judged::{COUNTER, FIFO, SYNC, assert_judged};

type Edits<'a> = &'a [(&'a str, &'a str)];

const FIFO_ROLES: [&str; 10] = [
    "wr_clk", "wr_rst", "wr_en", "wr_data", "rd_clk", "rd_rst", "rd_en", "full", "empty", "rd_data",
];

#[track_caller]
fn fifo(edits: Edits, options: &str, status: i32, phrases: &[&str]) {
    assert_judged(FIFO, edits, &format!("--as fifo {options}"), status, phrases);
}

#[track_caller]
fn sync(edits: Edits, options: &str, status: i32, phrases: &[&str]) {
    assert_judged(SYNC, edits, &format!("--as sync {options}"), status, phrases);
}

#[track_caller]
fn counter(edits: Edits, options: &str, status: i32, phrases: &[&str]) {
    assert_judged(COUNTER, edits, &format!("--as counter {options}"), status, phrases);
}

/// The built-in FIFO in Verilog, with these names in the order of its roles, and then spare outputs.
/// A `!` marks a port that is inverted.
fn renamed_fifo(scratch: &Scratch, names: &str) {
    let (mut ports, mut body, mut pins) = (Vec::new(), String::new(), Vec::new());
    for (at, name) in names.split_whitespace().enumerate() {
        let (sign, name) = name.strip_prefix('!').map_or(("", name), |name| ("~", name));
        let role = FIFO_ROLES.get(at).unwrap_or(&"");
        let range = if role.ends_with("data") { "[1:0]" } else { "" };
        ports.push(format!("{} {range} {name}", if at < 7 { "input" } else { "output" }));
        match at {
            ..7 => pins.push(format!(".{role}({sign}{name})")),
            7..10 => {
                body += &format!("wire {range} w{at}; assign {name} = {sign}w{at};\n");
                pins.push(format!(".{role}(w{at})"));
            }
            _ => body += &format!("assign {name} = ~w{};\n", 7 + at % 2),
        }
    }
    let (ports, pins) = (ports.join(", "), pins.join(", "));
    let inner = scratch.graysmith("emit fifo --depth 2 -w 2 --lang verilog --name inner").ok();
    scratch.write("f.v", format!("module f({ports});\n{body}inner u({pins});\nendmodule\n{inner}"));
}

#[test]
#[ignore = "needs Yosys"]
fn a_fifos_ports_are_found_in_each_style() {
    let scratch = Scratch::new();
    for names in [
        "wclk !wrst_n winc wdata rclk !rrst_n rinc wfull rempty rdata awfull arempty",
        "i_wclk !i_wr_reset_n i_wr i_wr_data i_rclk !i_rd_reset_n i_rd o_wr_full o_rd_empty o_rd_data",
        "s_clk s_rst s_axis_tvalid s_axis_tdata m_clk m_rst m_axis_tready !s_axis_tready !m_axis_tvalid m_axis_tdata",
        "src_clk_i !src_rst_ni src_valid_i src_data_i dst_clk_i !dst_rst_ni dst_ready_i !src_ready_o !dst_valid_o dst_data_o",
        "In_Clk In_Rst In_Valid In_Data Out_Clk Out_Rst Out_Ready !In_Ready !Out_Valid Out_Data In_Empty Out_Full",
        "wrclk wraclr wrreq data rdclk rdaclr rdreq wrfull rdempty q wrempty rdfull",
        "s_clk !s_rstb s_tvalid s_tdata m_clk !m_rstb m_tready !s_tready !m_tvalid m_tdata empty full",
        "clk_a rst_a en_a d clk_b rst_b en_b full empty q",
        "c2 reset2 push x c1 reset1 pop stall !avail y",
        "sCLK !sRST_N sENQ sD_IN dCLK !dRST_N dDEQ !sFULL_N !dEMPTY_N dD_OUT",
        "sink_clk sink_rst sink_valid sink_data source_clk source_rst source_ready !sink_ready !source_valid source_data",
    ] {
        renamed_fifo(&scratch, names);
        let ran = scratch.graysmith("check f.v --as fifo --transfers 999");
        let rows =
            ran.stderr.lines().skip(1).take(10).map(|row| row.split_whitespace().nth(1).unwrap());
        let found: Vec<&str> = rows.map(|port| port.split([',', '[']).next().unwrap()).collect();
        assert_eq!(
            found,
            names.replace('!', "").split(' ').take(10).collect::<Vec<_>>(),
            "{ran:?}"
        );
        assert!(ran.clean().contains("It takes 2 words"));
    }
}

#[test]
#[ignore = "needs Yosys"]
fn every_open_question_is_put_at_once() {
    let scratch = Scratch::new();
    renamed_fifo(&scratch, "wclk wrst winc wdata rclk rrst rinc x y rdata");
    let message = scratch.graysmith("check f.v --as fifo").refused("--map full=PORT");
    assert!(message.contains("--map empty=PORT") && message.contains("`x`, `y`"), "{message}");
    scratch.graysmith("check f.v --as fifo --map full=x --map empty=y --transfers 99").clean();
    scratch.graysmith("check f.v --as fifo --map full=y --map empty=x --transfers 99").exits(1);
    scratch.graysmith("check f.v --as fifo --map ful=x").refused("no role `ful`");
    scratch.graysmith("check f.v --as counter --unguarded").refused("not an option of counter");
}

#[test]
#[ignore = "needs Yosys"]
fn a_spare_input_gets_its_idle_value_or_a_question() {
    let gated = |port: &'static str, gate: &'static str| {
        [("rd_en, output", port), ("put + (wr_en && !full)", gate)]
    };
    let framed =
        gated("rd_en, tlast, flush_n, output", "put + (wr_en && !full && tlast && flush_n)");
    fifo(&framed, "", 0, &["`tlast` is held at 1", "`flush_n` is held at 1"]);
    fifo(&framed, "--tie tlast=0", 1, &[]);
    let odd = gated("rd_en, gizmo, output", "put + (wr_en && !full && gizmo)");
    fifo(&odd, "", 2, &["no role is known for the input `gizmo`"]);
    fifo(&odd, "--tie gizmo=1", 0, &[]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_fifo_may_have_one_reset_or_none() {
    fifo(&[("wr_rst, ", ""), ("rd_rst", "rst"), ("wr_rst", "rst")], "", 0, &["both resets rst"]);
    let none = [("wr_rst, ", ""), ("rd_rst, ", ""), ("wr_rst", "0"), ("rd_rst", "0")];
    fifo(&none, "", 1, &["no reset and no power-up value"]);
    let zeroed = ("// more", "initial {put, put_g, put_1, put_2, got, got_g, got_1, got_2} = 0;");
    fifo(&[&none[..], &[zeroed]].concat(), "", 0, &["It has no reset"]);
    fifo(&[&none[..], &[zeroed, ("} = 0;", "} = 1 << 21;")]].concat(), "", 1, &[]);
}

const LATE: (&str, &str) = (
    "rd_data = words[got[1:0]];",
    "rd_data = one; reg one, two; always @(posedge rd_clk) {two, one} <= {one, words[got[1:0]]};",
);

#[test]
#[ignore = "needs Yosys"]
fn data_may_come_edges_after_the_read() {
    fifo(&[], "", 0, &["It takes 4 words. The oldest word falls through"]);
    fifo(&[LATE], "", 0, &["1 edge after its read"]);
    fifo(&[LATE, ("rd_data = one", "rd_data = two")], "", 0, &["2 edges after its read"]);
    fifo(&[LATE], "--read-delay 0", 1, &["another interface", "give --read-delay 1"]);
    let valid = [
        LATE,
        ("full, empty,", "full, valid,"),
        ("  reg words", "wire empty; assign valid = !empty; reg words"),
    ];
    fifo(&valid, "", 1, &["give --read-delay 1"]);
    let at_one_place = ("rd_data = one", "rd_data = got == 6 ? two : one");
    fifo(&[LATE, at_one_place], "", 1, &["1 edge after a read, rd_data is not its word"]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_fifo_is_held_to_the_capacity_that_it_showed() {
    let staged = [
        ("empty = got_g == put_2, rd_data = words[got[1:0]];", "empty = !has, rd_data = word;"),
        ("(rd_en && !empty);", "takes;"),
        (
            "  wire [2:0] put_n",
            "reg has, word; wire takes = got_g != put_2 && (rd_en || !has); wire [2:0] put_n",
        ),
        (
            "// more",
            "always @(posedge rd_clk) begin has <= !rd_rst && (takes || has && !rd_en); if (takes) word <= words[got[1:0]]; end",
        ),
    ];
    fifo(&staged, "", 0, &["It takes 5 words"]);
    fifo(&staged, "--depth 4", 1, &["It holds 5 words, not 4"]);
    fifo(&staged, "--latency 3", 1, &["has not caught up"]);
    fifo(&[&staged[..], &[("(takes || has && !rd_en)", "takes")]].concat(), "", 1, &[]);

    let full = "full = (put_g ^ got_2) == 6";
    fifo(&[(full, "full = 1")], "", 1, &["It never takes a word"]);
    fifo(&[(full, "full = got_2 == 2 && put == 0")], "", 1, &["nowhere to keep them"]);
    let shrinks = format!("{full} || put == 7 && got_2 == 6");
    fifo(&[(full, &shrinks)], "", 1, &["does not take 4 words"]);
    fifo(&[(full, "full = put_g != got_2")], "", 0, &["warning: it takes only 1 word"]);
    // With room for a fifth word only later, it is that word that is lost.
    let grows = format!("{full} && put != 1");
    fifo(&[(full, &grows)], "", 1, &["overflow"]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_fifo_may_show_room_only_to_a_writer_who_asks() {
    let shy = ("assign full =", "assign full = !wr_en ||");
    fifo(&[shy], "", 0, &["only to a writer who asks"]);
    fifo(&[shy, ("== 6,", "== 6 || put == 6,")], "", 1, &["does not take 4 words"]);
    fifo(&[shy], "--unguarded", 2, &["the flag follows it"]);
}

#[test]
#[ignore = "needs Yosys"]
fn an_unguarded_fifo_needs_its_users_promise() {
    let (writes, reads) = (("wr_en && !full", "wr_en"), ("rd_en && !empty", "rd_en"));
    fifo(
        &[writes],
        "",
        1,
        &["not ignore a write while it is full. If its users never do that, give --unguarded"],
    );
    fifo(&[reads], "", 1, &["not ignore a read while it is empty."]);
    fifo(&[writes, reads], "--unguarded", 0, &["Nothing is written while it is full"]);
    fifo(&[writes, reads, ("== 6", "== 7")], "--unguarded", 1, &[]);

    let scratch = Scratch::new();
    scratch.write("d.sv", FIFO.replace(writes.0, writes.1));
    let report = scratch.graysmith("check d.sv --as fifo").exits(1);
    assert!(!report.contains("lost") && !report.contains("overflow"), "{report}");
}

#[test]
#[ignore = "needs Yosys"]
fn a_fifo_that_sleeps_must_say_so() {
    let nap = [
        ("wr_en && !full", "wr_en && !full && nap == 0"),
        (
            "  reg words",
            "reg [5:0] nap; always @(posedge wr_clk) nap <= wr_rst ? 6'd3 : nap - (nap != 0); reg words",
        ),
    ];
    fifo(&nap, "", 1, &["For 3 edges after its reset it ignores writes", "give --wake 3"]);
    fifo(&nap, "--wake 2", 1, &["give --wake 3"]);
    fifo(&nap, "--wake 3", 0, &["It is left alone"]);
    let announced = [
        nap[0],
        nap[1],
        ("output full", "output wr_rst_busy, full"),
        ("// more", "assign wr_rst_busy = nap != 0;"),
    ];
    fifo(&announced, "", 0, &["wr_busy wr_rst_busy", "It needs 3 edges to wake"]);
    fifo(
        &[&announced[..], &[("busy = nap != 0", "busy = nap != 0 || put == 5")]].concat(),
        "",
        1,
        &[],
    );
    let long = [nap[1], ("6'd3", "6'd50"), ("assign full =", "assign full = nap != 0 ||")];
    fifo(&long, "", 0, &["It needs 50 edges to wake"]);
    fifo(&long, "--wake 5", 1, &["full has not caught up"]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_synchroniser_may_show_either_code() {
    let hidden =
        [("output reg [2:0] src_count, ", ""), ("reg [2:0] code", "reg [2:0] src_count, code")];
    sync(&hidden, "", 0, &["A count shows in binary after 1 edge of src_clk and 2 of dst_clk"]);
    let raw = ("dst_count = seen", "dst_count = b");
    sync(&[raw], "", 1, &["counts in Gray code", "give --map dst_gray=dst_count"]);
    sync(&[raw], "--map dst_gray=dst_count", 0, &[]);
    for name in ["gray_out", "q"] {
        sync(&[raw, ("dst_count", name)], "", 0, &["as a Gray word"]);
    }
    sync(&[raw, ("dst_count", "dst_count_o")], "", 1, &["counts in Gray code"]);
    sync(&[raw, ("dst_count", "cnt")], "", 0, &["warning: `cnt` is a Gray word"]);
    sync(&[("dst_count", "gray_out")], "", 1, &["counts in binary"]);
    sync(
        &[("dst_count = seen", "dst_count = b == 7 ? 3'd5 : b"), ("dst_count", "q")],
        "",
        1,
        &["dst_gray is not"],
    );
    sync(&[("+ src_inc", "+ 1"), ("src_inc, ", "")], "", 0, &[]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_synchroniser_may_be_given_its_count() {
    let source = "
        module s (input clk_in, clk_out, input [2:0] count_in, output [2:0] count_out);
          reg [2:0] code, a, b;
          always @(posedge clk_in) code <= count_in ^ (count_in >> 1);
          always @(posedge clk_out) {b, a} <= {a, code};
          assign count_out = b ^ (b >> 1) ^ (b >> 2);
        endmodule";
    let given = |edits: Edits, options: &str, status, phrases: &[&str]| {
        assert_judged(source, edits, &format!("--as sync {options}"), status, phrases)
    };
    given(&[], "", 0, &["`count_in` is a register on src_clk that counts up from 0 in binary"]);
    given(&[(" ^ (b >> 2)", "")], "", 1, &["not the count that was due"]);
    given(&[("always @(posedge clk_in) code <=", "always @* code =")], "", 1, &["logic between"]);
    let bare = [("count_in ^ (count_in >> 1)", "count_in"), ("b ^ (b >> 1) ^ (b >> 2)", "b")];
    given(&bare, "", 1, &["changes in several bits at once"]);
    given(&[bare[0], bare[1], ("count_", "gray_")], "", 0, &["from 0 as a Gray word"]);
    let neutral = [bare[0], bare[1], ("count_", "data_")];
    given(&neutral, "", 2, &["nothing tells the code of `data_in`"]);
    given(&neutral, "--map src_gray=data_in", 0, &[]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_counter_may_have_inc_and_dec() {
    let with =
        |step: &'static str| [("rst, en,", "rst, inc, dec,"), ("if (en) ", ""), ("n + 1", step)];
    counter(&with("n + inc - dec"), "", 0, &["both up and down, it stands still"]);
    counter(&with("inc ? n + 1 : n - dec"), "", 0, &["both up and down, it counts up"]);
    counter(&with("dec ? n - 1 : n + inc"), "", 0, &["both up and down, it counts down"]);
    counter(&with("!inc ? n : dec ? n - 1 : n + 1"), "", 0, &["up dec, inverted"]);
    counter(&with("n + inc - dec + (inc && dec && n == 2)"), "", 1, &[]);
    counter(&with("inc ? n + 1 - (dec && n == 2) : n - dec"), "", 1, &[]);
    counter(&with("n + inc + dec"), "", 1, &[]);
    let enabled = [("rst, en,", "rst, en, up_i, down_i,"), ("n + 1", "n + up_i - down_i")];
    counter(&enabled, "", 0, &[]);
    counter(&[enabled[0], enabled[1], ("if (en) ", "if (en || down_i) ")], "", 1, &[]);
}

#[test]
#[ignore = "needs Yosys"]
fn an_output_may_trail_its_count() {
    let by_steps = ("up ^ (up >> 1)", "n ^ (n >> 1)");
    counter(&[by_steps], "", 1, &["trails its count by 1 edge. If that is meant, give --stages 1"]);
    counter(&[by_steps], "--stages 1", 0, &[]);
    counter(&[by_steps], "--stages 2", 1, &["give --stages 1"]);
    counter(&[], "--stages 1", 1, &["give --stages 0"]);
    let by_edges = ("if (en) gray <=", "gray <=");
    counter(&[by_steps, by_edges], "--stages 1", 0, &[]);
    let binary = [
        by_steps,
        by_edges,
        ("gray);", "gray, output [2:0] bin);"),
        ("// more", "assign bin = n;"),
    ];
    counter(&binary, "--stages 1", 0, &["bin bin"]);
    counter(&[by_steps, ("if (en) gray", "if (en || n == 5) gray")], "--stages 1", 1, &[]);

    let encoder = "module e (input clk, input [3:0] bin, output reg [3:0] gray);
        always @(posedge clk) gray <= bin ^ (bin >> 1); endmodule";
    assert_judged(encoder, &[], "--as bin2gray", 0, &["stages 1"]);
    assert_judged(encoder, &[], "--as bin2gray --stages 2", 1, &[]);
    assert_judged(encoder, &[("^", "|")], "--as bin2gray", 1, &[]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_counter_with_another_interface_is_told_the_option() {
    counter(&[("n <= 0", "n <= 2"), ("gray <= 0", "gray <= 3")], "", 1, &["give --init 2"]);
    counter(&[("n + 1", "n == 2 ? 3'd5 : n + 1")], "", 1, &["give --modulus 6"]);
    counter(
        &[("rst, en", "rst, en, dir"), ("n + 1", "dir ? n - 1 : n + 1")],
        "",
        1,
        &["give --map 'up=!PORT'"],
    );
    let loaded = [
        ("en, output", "en, load, input [2:0] d, output"),
        ("if (en)", "if (en || load)"),
        ("n + 1", "load ? d : n + 1"),
    ];
    counter(&loaded, "", 1, &["give --map load_bin=PORT"]);
    counter(&loaded, "--map load_bin=d", 0, &[]);
    let cleared = [("rst, en", "rst, clr, en"), ("if (rst)", "if (rst || clr)")];
    counter(&cleared, "", 0, &["`clr` is held at 0"]);
    let divided = [
        ("rst, en,", "rst,"),
        (
            "  reg [2:0] n;",
            "reg [2:0] n, t; wire en = &t; always @(posedge clk) t <= rst ? 0 : t + 1;",
        ),
    ];
    counter(&divided, "", 2, &["steps once in 8 edges"]);
}

#[test]
#[ignore = "needs Yosys"]
fn logic_that_no_role_reads_is_left_out() {
    // A latch is refused wherever it is lowered.
    let spare = [
        ("gray);", "gray, input lamp, output reg [7:0] shown);"),
        ("// more", "always @* if (lamp && en) shown = n;"),
    ];
    counter(&spare, "", 0, &["ignored shown[7:0]"]);
    counter(&spare, "--map gray=shown", 2, &["latch"]);
    counter(&[&spare[..], &[("n + 1", "n + 3")]].concat(), "", 1, &[]);
}

/// 64 words of 8 bits, in two memories.
const DEEP_FIFO: &str = "
module f (input wr_clk, wr_rst, wr_en, rd_clk, rd_rst, rd_en, input [7:0] wr_data,
          output full, empty, output [7:0] rd_data);
  reg [3:0] high [0:63], low [0:63];
  reg [6:0] put, put_g, put_1, put_2, got, got_g, got_1, got_2;
  wire [6:0] put_n = put + (wr_en && !full), got_n = got + (rd_en && !empty);
  assign full = (put_g ^ got_2) == 96, empty = got_g == put_2;
  assign rd_data = {high[got[5:0]], low[got[5:0]]};
  always @(posedge wr_clk) if (wr_en && !full) {high[put[5:0]], low[put[5:0]]} <= wr_data;
  always @(posedge wr_clk) {put, put_g, got_2, got_1} <= wr_rst ? 0 : {put_n, put_n ^ (put_n >> 1), got_1, got_g};
  always @(posedge rd_clk) {got, got_g, put_2, put_1} <= rd_rst ? 0 : {got_n, got_n ^ (got_n >> 1), put_1, put_g};
endmodule";

#[test]
#[ignore = "needs Yosys"]
fn a_deep_fifo_is_proved_unless_it_has_a_fault_that_no_simulation_meets() {
    let scratch = Scratch::new();
    let prove = |old: &str, new: &str| {
        assert!(DEEP_FIFO.contains(old));
        scratch.write("d.sv", DEEP_FIFO.replace(old, new));
        scratch.graysmith("prove d.sv --as fifo --timeout 20")
    };
    assert!(prove("", "").clean().contains("no state that it can reach"));
    prove("<= wr_data;", "<= wr_data ^ (put == 100);").exits(1);
    let rare = "<= wr_data ^ (put == 100 && got_2 == 77 && got_1 == 88 && wr_data == 165);";
    assert!(matches!(prove("<= wr_data;", rare).status, Some(1 | 3)));
}

#[test]
#[ignore = "needs Yosys"]
fn a_deep_fifos_capacity_may_vary() {
    let scratch = Scratch::new();
    let check = |full: &str, more: &str| {
        let seen =
            "wire [6:0] a = got_2 ^ (got_2 >> 1), b = a ^ (a >> 2), level = put - (b ^ (b >> 4));";
        let source = DEEP_FIFO.replace("(put_g ^ got_2) == 96", full);
        scratch
            .write("d.sv", source.replace("  assign full", &format!("{seen} {more} assign full")));
        scratch.graysmith("check d.sv --as fifo --transfers 50000").ok()
    };
    let late = "reg late; always @(posedge wr_clk) late <= !wr_rst && level >= 60;";
    assert!(check("late", late).contains("It takes 60 to 61 words"));
    let warm = "reg warm; always @(posedge wr_clk) warm <= !wr_rst && (warm || got_2 != 0);";
    assert!(check("level >= (warm ? 64 : 20)", warm).contains("it can hold 64 words"));
}

#[test]
#[ignore = "needs Yosys"]
fn a_fifos_data_may_steer_its_controls() {
    let steered = |gate| {
        [
            ("wr_data, rd_clk", "input [1:0] wr_data, input rd_clk"),
            ("empty, rd_data)", "empty, output [1:0] rd_data)"),
            ("reg words", "reg [1:0] words"),
            ("assign full =", gate),
        ]
    };
    fifo(&steered("assign full = wr_data[0] && !wr_data[1] && wr_data == 0 ||"), "", 0, &[]);
}

#[test]
#[ignore = "needs Yosys"]
fn a_loop_index_that_two_blocks_leave_differently_is_refused_where_it_is_read() {
    let source = "module e (input [3:0] bin, output reg [3:0] gray); integer i; reg [3:0] y, z;
        always @* for (i = 0; i < 4; i = i + 1) z[i] = bin[i] ^ (bin >> i + 1);
        always @* for (i = 0; i < 2; i = i + 1) y[i] = bin[i];
        always @* gray = z; endmodule";
    assert_judged(source, &[], "--as bin2gray", 0, &[]);
    assert_judged(source, &[("= z;", "= z ^ (i - 4);")], "--as bin2gray", 2, &["two drivers"]);
}
