//! Small right designs to edit, and a way to hold both `check` and `prove` to a verdict on them.

use crate::common::Scratch;

pub const COUNTER: &str = "
module c (input clk, rst, en, output reg [2:0] gray);
  reg [2:0] n;
  wire [2:0] up = n + 1;
  always @(posedge clk) if (rst) n <= 0; else if (en) n <= up;
  always @(posedge clk) if (rst) gray <= 0; else if (en) gray <= up ^ (up >> 1);
  // more
endmodule";

pub const FIFO: &str = "
module f (input wr_clk, wr_rst, wr_en, wr_data, rd_clk, rd_rst, rd_en, output full, empty, rd_data);
  reg words [0:3];
  reg [2:0] put, put_g, put_1, put_2, got, got_g, got_1, got_2;
  wire [2:0] put_n = put + (wr_en && !full), got_n = got + (rd_en && !empty);
  assign full = (put_g ^ got_2) == 6, empty = got_g == put_2, rd_data = words[got[1:0]];
  always @(posedge wr_clk) if (wr_en && !full) words[put[1:0]] <= wr_data;
  always @(posedge wr_clk) put <= wr_rst ? 3'd0 : put_n;
  always @(posedge wr_clk) put_g <= wr_rst ? 3'd0 : put_n ^ (put_n >> 1);
  always @(posedge wr_clk) {got_2, got_1} <= wr_rst ? 6'd0 : {got_1, got_g};
  always @(posedge rd_clk) {got, got_g} <= rd_rst ? 6'd0 : {got_n, got_n ^ (got_n >> 1)};
  always @(posedge rd_clk) {put_2, put_1} <= rd_rst ? 6'd0 : {put_1, put_g};
  // more
endmodule";

pub const SYNC: &str = "
module s (input src_clk, src_rst, src_inc, dst_clk, dst_rst, output reg [2:0] src_count, output [2:0] dst_count);
  reg [2:0] code, a, b;
  wire [2:0] next = src_count + src_inc, seen = b ^ (b >> 1) ^ (b >> 2);
  always @(posedge src_clk) {src_count, code} <= src_rst ? 6'd0 : {next, next ^ (next >> 1)};
  always @(posedge dst_clk) {b, a} <= dst_rst ? 6'd0 : {a, code};
  assign dst_count = seen;
endmodule";

/// Edits `source`, and requires both commands to give `status`, and to print each of `phrases`.
/// Unless one of those is a warning, a right design must have none.
#[track_caller]
pub fn assert_judged(
    source: &str,
    edits: &[(&str, &str)],
    options: &str,
    status: i32,
    phrases: &[&str],
) {
    let edited = edits.iter().fold(source.to_owned(), |text, (old, new)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    });
    let scratch = Scratch::new();
    scratch.write("d.sv", edited);
    for command in ["prove", "check --transfers 20000"] {
        let ran = scratch.graysmith(&format!("{command} d.sv {options}"));
        let text = format!("{}{}", ran.stdout, ran.stderr)
            .split_whitespace()
            .collect::<Vec<_>>()
            .join(" ");
        ran.exits(status);
        phrases.iter().for_each(|phrase| {
            assert!(text.contains(phrase), "{command}: no `{phrase}` in {text}")
        });
        let expects_warning = status != 0 || phrases.iter().any(|it| it.starts_with("warning:"));
        assert!(expects_warning || !text.contains("warning"), "{command}: {text}");
    }
}
