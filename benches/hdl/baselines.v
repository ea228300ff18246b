// What an engineer would type instead of generating: the peers of the FPGA benchmark.
// Each counter has a synchronous reset, an enable and a registered Gray output.

// Binary count, one step ahead of the Gray register that encodes it.
module two_stage_ahead #(parameter N = 8) (input clk, rst, en, output reg [N-1:0] gray);
  reg [N-1:0] ahead;
  always @(posedge clk)
    if (rst) begin ahead <= 1; gray <= 0; end
    else if (en) begin ahead <= ahead + 1'b1; gray <= ahead ^ (ahead >> 1); end
endmodule

// Binary count, with its next value encoded into the Gray register.
module two_stage #(parameter N = 8) (input clk, rst, en, output reg [N-1:0] gray);
  reg  [N-1:0] count;
  wire [N-1:0] next = count + 1'b1;
  always @(posedge clk)
    if (rst) begin count <= 0; gray <= 0; end
    else if (en) begin count <= next; gray <= next ^ (next >> 1); end
endmodule

// The Gray register alone, decoded, incremented and encoded again.
module round_trip #(parameter N = 8) (input clk, rst, en, output reg [N-1:0] gray);
  wire [N-1:0] count;
  wire [N-1:0] next = count + 1'b1;
  genvar i;
  for (i = 0; i < N; i = i + 1) assign count[i] = ^gray[N-1:i];
  always @(posedge clk)
    if (rst) gray <= 0;
    else if (en) gray <= next ^ (next >> 1);
endmodule

// A decoder with one XOR reduction for each bit.
module reduction #(parameter N = 8) (input [N-1:0] gray, output [N-1:0] bin);
  genvar i;
  for (i = 0; i < N; i = i + 1) assign bin[i] = ^gray[N-1:i];
endmodule
