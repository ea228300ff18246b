//! SystemVerilog designs, and Verilator as their reference. It has no `x`, so none of them gives one.

use super::Scratch;

/// What the designs share.
const PACKAGE: &str = "package p;
  typedef struct packed { logic [2:0] high; logic signed [4:0] low; } pair;
  typedef enum logic [1:0] {IDLE, BUSY, DONE} state;
  function automatic logic [3:0] first_one(input logic [7:0] word);
    for (int i = 0; i < 8; i++) if (word[i]) return 4'(i);
    return '1;
  endfunction
endpackage
interface link #(parameter W = 1); logic [W-1:0] data; modport out(output data); endinterface
module source(link.out l, input [7:0] word); assign l.data = ~word; endmodule
module stage #(parameter type T = logic, parameter T START = '0) (input clk, rst, input T d, output T q);
  always_ff @(posedge clk or posedge rst) if (rst) q <= START; else q <= d;
endmodule
";

pub const WRITTEN: [&str; 8] = [
    "p::pair now, late; p::pair [1:0] both; assign now = a;
     stage #(.T(p::pair), .START(8'hbe)) s (.clk, .rst, .d(now), .q(late));
     always_comb begin both = {b, a}; both[c[0]].low = late.low; end
     assign y = {both, 8'(late.low), 4'(now.high), p::first_one(b)};",
    "import p::*; state now, next; logic [1:0] code, plain; link #(8) l(); source s (.l, .word(a));
     always_comb unique case (now) IDLE: next = a[0] ? BUSY : IDLE; BUSY: next = DONE; DONE: next = IDLE; endcase
     always_ff @(posedge clk) now <= rst ? IDLE : next;
     always_comb case (c) inside [0:2]: code = 1; 3'b1?1: code = 2; default: code = 3; endcase
     always_comb case (b[1:0]) 0: plain = 3; 1: plain = 0; 2, 3: plain = c[1:0]; endcase
     assign y = 32'({l.data, now, code, plain, a inside {[3:90], 200}, b ==? 8'b1??????0});",
    "logic [3:0][1:0] down; logic [0:3][1:0] up; logic [5:2][0:1] odd; assign down = a, odd = b;
     always_comb begin up = b; up[c[1:0]] = down[c[2:1]]; up[1][c[0]] = 1; end
     assign y = 32'({up, down[3:2], odd[c[1:0] + 2], odd[3][0], down[c[0] +: 2], 4'($size(odd)), 4'($bits(odd))});",
    "typedef struct packed { logic [3:0] tag; logic [1:0][1:0] bits; } entry;
     entry ram [4] = '{8'h21, 8'h43, 8'h65, 8'h87}; logic [7:0] stages [3]; logic [3:0] grid [2][2] = '{'{1, 2}, '{3, 4}};
     always_ff @(posedge clk) begin
       if (a[0]) ram[c[1:0]].tag <= b[3:0]; if (a[1]) ram[b[1:0]].bits[c[2]] <= a[7:6];
       grid[a[2]][a[3]] <= b[7:4];
     end
     always_ff @(posedge clk) if (rst) begin : clear foreach (stages[i]) stages[i] <= 8'(i); end
       else begin stages[0] <= a; for (int i = 1; i < 3; i++) stages[i] <= stages[i - 1]; end
     logic ready = 0; always @(posedge clk) ready <= 1;
     assign y = 32'({ram[a[5:4]], ready ? stages[2] : 8'd0, grid[c[0]][c[1]]});",
    "typedef logic signed [3:0] small_t; logic [7:0] sum; logic [3:0] turned; bit [3:0] count; int wide;
     always_comb begin
       automatic logic [7:0] rest = a; sum = 0;
       for (int i = 0; i < 8; i++) begin if (!b[i]) continue; if (i == int'(c)) break; sum += rest; rest >>= 1; end
     end
     always_ff @(posedge clk) count <= count + 4'($countones(a));
     assign turned = {<<{a[3:0]}}, wide = small_t'(b) / 3 + signed'(c) % 3;
     assign y = {sum, turned, count, 8'(wide), 8'(4'(a + b) >> 1)};",
    "typedef union packed { logic [7:0] whole; struct packed { logic signed [3:0] top, bottom; } parts; } view;
     view v; logic [7:0] extended, shifted; assign v.whole = a;
     assign extended = 8'(v.parts.top), shifted = v.parts.bottom >>> 1;
     assign y = 32'({extended, shifted, v.parts.top < v.parts.bottom, v.parts.top[c[1:0]]});",
    "typedef logic [7:0] octet; octet held, kept;
     always_ff @(posedge clk or posedge rst) if (rst) begin held <= 8'h96; kept <= 8'h0f; end else held[3:0] <= a[3:0];
     always @(posedge clk) if (a == 3 && a == 4) begin $error(\"never\"); $finish; end
     assign y = 32'({held, kept, 8'(c ** 2), 8'(2 ** c)});",
    "logic [7:0] wide; logic [8:0] carried; wire signed [3:0] s = b[3:0];
     assign wide = 8'(s), carried = 9'(a + b);
     assign y = 32'({wide, carried, 5'(a[3:0] + b[3:0]) >> 1, signed'(c) < 0});",
];

const PORTS: &str = "(input clk, rst, input [7:0] a, b, input [2:0] c, output [31:0] y)";

pub fn design(body: &str) -> String {
    format!("{PACKAGE}module m{PORTS};\n{body}\nendmodule\n")
}

/// For each design, the digits of `y` in each cycle. One build has them all, since it is slow.
pub fn simulate_all(words: &[u32]) -> Vec<String> {
    let (mut text, mut bench) = (PACKAGE.to_owned(), String::new());
    for (number, body) in WRITTEN.iter().enumerate() {
        text += &format!("module m{number}{PORTS};\n{body}\nendmodule\n");
        bench += &format!("m{number} u{number}(clk, rst, a, b, c, y[{number}]);\n");
    }
    let (count, cycles) = (WRITTEN.len(), words.len());
    let words: Vec<String> = words.iter().map(u32::to_string).collect();
    text += &format!(
        "module bench; reg clk = 0, rst = 0; reg [7:0] a, b; reg [2:0] c; wire [31:0] y [{count}];
           {bench} int words [{cycles}] = '{{{}}};
           initial begin foreach (words[cycle]) begin
             #1 {{rst, a, b, c}} = words[cycle];
             #1 foreach (y[i]) $display(\"y %b\", y[i]); clk = 1; #1 clk = 0;
           end $finish; end
         endmodule\n",
        words.join(", ")
    );
    let scratch = Scratch::new();
    scratch.write("all.sv", text);
    let quick = "-MAKEFLAGS 'OPT_FAST=-O0 OPT_GLOBAL=-O0'";
    scratch
        .tool("verilator", &format!("--binary -Wno-fatal -Wno-lint --top bench {quick} all.sv"))
        .ok();
    let printed = scratch.tool(&scratch.path("obj_dir/Vbench").to_string_lossy(), "").ok();
    let lines: Vec<&str> = printed.lines().filter_map(|line| line.strip_prefix("y ")).collect();
    let of_design = |number| lines.iter().skip(number).step_by(count).map(|it| format!("{it}\n"));
    (0..count).map(|number| of_design(number).collect()).collect()
}
