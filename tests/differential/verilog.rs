//! Verilog designs, and Icarus as their reference.

use fastrand::Rng;

use super::{Language, Scratch, pick};

pub const LANGUAGE: Language =
    Language { file: "m.v", design, simulate, written: &WRITTEN, generate };

/// A `typedef` has the source read by slang.
pub const THROUGH_SLANG: Language = Language {
    file: "m.sv",
    design: |body| format!("`ifdef SYNTHESIS\ntypedef logic spare;\n`endif\n{}", design(body)),
    ..LANGUAGE
};

const WRITTEN: [&str; 16] = [
    "wire signed [3:0] p = a, q = b; wire [3:0] square = a ** 2, power = a ** c, signs = p ** q;
     wire [3:0] shift = 2 ** q, odd = p ** 3; wire signed [2:0] back = c; wire [3:0] root = a[2:0] ** back;
     assign y = {square, power, signs, shift, odd, root};",
    "wire signed [7:0] s = b; wire [3:0] tens = a / 10 % 10, low = a % 8, high = a / 16, below = s % 4;
     wire [4:0] half = s / -2, third = s / 3; wire [2:0] far = (a - 9) % 7, none = a / 1 + s % -8'sd128;
     assign y = {tens, low, high, below, half, third, far, none};",
    "reg [3:0] first, hot;
     always @* (* parallel_case *) casez (a) 8'b1???????: first = 1; 8'b?1?????1: first = 2;
       8'b??11????, 8'b?????0??: first = 3; default: first = 4; endcase
     always @* begin hot = 0; case (1'b1) b[0]: hot[0] = 1; b[1]: hot[1] = 1; c[2]: hot[3:2] = a; endcase end
     assign y = {first, hot};",
    "reg [7:0] count, last = 3; reg [3:0] late = 0;
     always @(posedge clk or posedge rst) if (rst) count <= 8'h5a; else begin count <= count + c; last <= count; end
     always @(negedge clk) late <= late ^ count;
     assign y = {count, last, late};",
    "reg [7:0] words [2:6], lanes [0:3], seen; integer i;
     initial for (i = 0; i < 4; i = i + 1) lanes[i] = 17 * i;
     always @(posedge clk) begin
       if (a[0]) words[c] <= b;
       if (a[1]) lanes[c][3:0] <= b; if (a[2]) lanes[c][7:4] <= a;
       seen <= words[b[2:0]];
     end
     assign y = {words[a[7:5]], lanes[b[1:0]], seen};",
    "reg [3:0] file [0:5]; integer i;
     always @(posedge clk) if (rst) for (i = 0; i < 6; i = i + 1) file[i] <= i;
       else begin file[c] <= a; if (b[7]) file[b[2:0]] <= file[c] + 1; end
     assign y = {file[a[2:0]], file[0], file[5]};",
    "function [7:0] to_binary(input [7:0] gray); integer i;
       begin to_binary = gray; for (i = 6; i >= 0; i = i - 1) to_binary[i] = to_binary[i + 1] ^ gray[i]; end
     endfunction
     genvar k;
     for (k = 0; k < 8; k = k + 1) begin : mirror assign y[8 + k] = b[7 - k]; end
     wand all; wor any; assign all = a[0], all = a[1], any = b[0], any = b[1];
     assign y[7:0] = to_binary(a), y[31:16] = {all, any};",
    "wire [0:7] up = a; wire [11:4] high = b; wire signed [2:0] back = c;
     assign y = {up[c], up[c +: 2], up[c -: 3], high[c + 4], high[a[3:0] -: 2], high[a[3:0] +: 3], a[back], b[back +: 4]};",
    "reg [0:7] up = 0; reg [11:4] high = 0; reg [7:0] plain;
     always @(posedge clk) begin up[c] <= a[0]; high[a[3:0]] <= b[0]; if (b[7]) high[b[3:0] +: 2] <= c; end
     always @* begin plain = a; plain[c -: 3] = b; end
     assign y = {up, high, plain};",
    "wire signed [3:0] p = a, q = b; wire signed [7:0] quotient = p / q, rest = p % q, product = p * q;
     assign y = {quotient, rest, product, p >>> c, p < q, p < b[3:0], a[3:0] % c == 1};",
    "reg [7:0] four [0:3], high [4:7], six [0:5], now [0:3]; integer i, k;
     always @(posedge clk or posedge rst)
       if (rst) for (i = 0; i < 4; i = i + 1) begin four[i] <= i; high[i + 4] <= i; six[i] <= i; end
       else if (b[0]) begin four[a[3:0]] <= b; high[a[4:1]] <= b; six[a[3:0] + 1][3:0] <= b; end
     always @* begin for (k = 0; k < 4; k = k + 1) now[k] = k; now[c] = a; end
     assign y = {four[b[1:0]], high[4 + b[1:0]], six[b[1:0]], now[b[1:0]]};",
    "reg [7:0] ram [0:7]; wire [7:0] rom [0:7]; wire signed [2:0] back = c; integer i;
     for (genvar k = 0; k < 8; k = k + 1) assign rom[k] = 31 * k;
     initial for (i = 0; i < 8; i = i + 1) ram[i] = i;
     always @(posedge clk) ram[back] <= a;
     assign y = {ram[b[2:0]], rom[~b[0]], rom[rom[c][2:0]], ram[b[0] ? 1 : c]};",
    "`define AT(index) file[index]
     reg [7:0] file [0:3], slot; integer i;
     always @(posedge clk) begin
       slot = {a[0], c};
       if (rst) for (i = 0; i < 4; i = i + 1) `AT(i) = i; else `AT(slot) = b;
     end
     assign y = {file[0], file[1], file[2], file[
       3]};",
    "reg [7:0] grid [0:1][0:2]; integer i;
     always @(posedge clk) if (rst) for (i = 0; i < 6; i = i + 1) grid[i / 3][i % 3] <= i;
       else grid[a[1:0]][c % 3] <= b;
     assign y = {grid[0][2], grid[1][0], grid[1][1], grid[b[0]][b[1]]};",
    "reg [7:0] part = 0, gated = 0;
     always @(posedge clk or posedge rst) if (rst) part[3:0] <= 1; else part <= a;
     always @(posedge clk or posedge rst) if (rst) gated[5:2] <= 9; else if (c[0]) gated <= gated + b;
     assign y = {part, gated};",
    "function [7:0] pick(input [2:0] at); reg [7:0] own [0:3];
       begin own[0] = 1; own[1] = 2; own[2] = 3; own[3] = 4; own[at] = 9; pick = own[1]; end
     endfunction
     for (genvar k = 0; k < 2; k = k + 1) begin : lane
       reg [7:0] pair [1:2];
       always @* begin pair[1] = a; pair[2] = b; pair[c + k] = 0; end
       assign y[8 * k +: 8] = pair[1] ^ pair[2];
     end
     assign y[31:16] = pick(c);",
];

fn design(body: &str) -> String {
    format!(
        "module m(input clk, rst, input [7:0] a, b, input [2:0] c, output [31:0] y);\n{body}\nendmodule\n"
    )
}

fn simulate(design: &str, words: &[u32]) -> String {
    let cycles: String = words.iter().map(|word| format!("cycle({word});\n")).collect();
    // The clock starts unknown, since a change to 0 would be a falling edge.
    let bench = format!(
        "module bench; reg clk, rst; reg [7:0] a, b; reg [2:0] c; wire [31:0] y;
           m subject(clk, rst, a, b, c, y);
           task cycle(input [19:0] word); begin
             #1 {{rst, a, b, c}} = word; #1 $display(\"%b\", y); clk = 1; #1 clk = 0;
           end endtask
           initial begin {cycles} end
         endmodule\n"
    );
    let scratch = Scratch::new();
    scratch.write("all.v", design.to_owned() + &bench);
    scratch.tool("iverilog", "-g2005 -o all.vvp all.v").ok();
    scratch.tool("vvp", "-n all.vvp").ok()
}

/// An expression over `names`, of mixed widths and signs, that is never `x`.
fn expression(rng: &mut Rng, names: &str, depth: usize) -> String {
    if depth == 0 {
        let (name, low, width) = (pick(rng, names), rng.u8(..5), rng.u8(1..=6));
        return match rng.u8(..8) {
            0 => format!("{width}'{}d{}", pick(rng, " s"), rng.u8(..1 << width)),
            1 => format!("{name}[{}:{low}]", low + rng.u8(..4)),
            2 => format!("{name}[c]"),
            3 => pick(rng, "c $signed(c) 1 (-2)").to_owned(),
            _ => name.to_owned(),
        };
    }
    let mut operand = || {
        let depth = rng.usize(..depth);
        expression(rng, names, depth)
    };
    let (left, right, third) = (operand(), operand(), operand());
    match rng.u8(..12) {
        0 => format!("({}({left}))", pick(rng, "~ - ! & | ^ ~& ~| ~^")),
        1 => format!("({third} ? {left} : {right})"),
        2 => format!("{}({left})", pick(rng, "$signed $unsigned")),
        3 => format!("{{{}[3:1], {{2{{{}[0]}}}}}}", pick(rng, names), pick(rng, names)),
        4 => format!("({left} {} {})", pick(rng, "<< >> <<< >>>"), pick(rng, "c 1 3 b a[1:0]")),
        5 | 6 => format!("({left} {} {right})", pick(rng, "< <= > >= == != === && ||")),
        7 => format!("({left} * {})", pick(rng, "c $signed(c) 3'sd5 2'd3")),
        _ => format!("({left} {} {right})", pick(rng, "+ - + - & | ^ ~^")),
    }
}

/// A statement that assigns parts of `target` with `sign`.
fn statement(rng: &mut Rng, names: &str, (target, sign): (&str, &str), depth: usize) -> String {
    let value = expression(rng, names, 2);
    if depth == 0 {
        let part = pick(rng, "   [c] [5:2] [c+:2] [c[1:0]*2+:2] [0]");
        // Yosys drops the sign of a value for a variable part, which is warned of.
        let cast = if part.contains('+') { "$unsigned" } else { "" };
        return format!("{target}{part} {sign} {cast}({value});");
    }
    let [first, second, third] = [(); 3].map(|()| {
        let depth = rng.usize(..depth);
        statement(rng, names, (target, sign), depth)
    });
    match rng.u8(..6) {
        0 => format!("begin if ({value}) {first} end"),
        1 => format!("if ({value}) begin {first} end else {second}"),
        // Without the sum, Icarus 11 does not extend the sign of a comparison's result.
        2 => format!("case ({value} + 0) 0, 3: {first} 1: {second} -1: {third} endcase"),
        3 => format!("casez (c) 3'b1?0: {first} 3'b?10: {second} default: {third} endcase"),
        4 => format!(
            "for (i_{target} = 0; i_{target} < 3; i_{target} = i_{target} + 1) if (b[i_{target}]) {target}[2 * i_{target}] {sign} {value};"
        ),
        _ => format!("begin {first} {second} end"),
    }
}

fn generate(rng: &mut Rng) -> String {
    let (inputs, all) = ("a b s r", "a b s r w t");
    let (event, reset) = (pick(rng, " ,posedge_rst").replace('_', " "), rng.u8(..));
    let wire = expression(rng, inputs, 3);
    let start = expression(rng, inputs, 1);
    let logic = statement(rng, all, ("t", "="), 3);
    let register = statement(rng, all, ("r", "<="), 3);
    let (dividend, divisor) = (pick(rng, all), pick(rng, "c $signed(c) s b[4:0] 3'sd5"));
    let unknown = match rng.u8(..3) {
        0 => format!("{dividend}[b[3:0] {} 3]", pick(rng, "+: -:")),
        1 => format!("{dividend} {} {divisor}", pick(rng, "/ %")),
        _ => "words[a[2:0]]".to_owned(),
    };
    format!(
        "wire signed [7:0] s = b; reg [7:0] t, r = 0, words [1:6]; integer i_t, i_r;
         wire {} [7:0] w = {wire};
         always @* begin t = a ^ {start}; {logic} end
         always @(posedge clk{event}) if (rst) r <= {reset}; else {register}
         always @(posedge clk) if (t[0]) words[c] <= w;
         wire [7:0] u = {unknown};
         assign y = {{u, r, t, w}};",
        pick(rng, " signed"),
    )
}
