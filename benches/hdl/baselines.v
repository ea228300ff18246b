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

// two_stage, with its binary count as an output.
module two_stage_binary #(parameter N = 8) (input clk, rst, en, output reg [N-1:0] gray, bin);
  wire [N-1:0] next = bin + 1'b1;
  always @(posedge clk)
    if (rst) begin bin <= 0; gray <= 0; end
    else if (en) begin bin <= next; gray <= next ^ (next >> 1); end
endmodule

// two_stage_ahead, with a jump over the middle of the code for an even period M.
module two_stage_modulus #(parameter N = 8, M = 200) (input clk, rst, en, output reg [N-1:0] gray);
  localparam [N-1:0] LAST = M / 2 - 1;
  reg [N-1:0] ahead;
  always @(posedge clk)
    if (rst) begin ahead <= 1; gray <= 0; end
    else if (en) begin ahead <= ahead == LAST ? ~LAST : ahead + 1'b1; gray <= ahead ^ (ahead >> 1); end
endmodule

// A decoder with one XOR reduction for each bit.
module reduction #(parameter N = 8) (input [N-1:0] gray, output [N-1:0] bin);
  genvar i;
  for (i = 0; i < N; i = i + 1) assign bin[i] = ^gray[N-1:i];
endmodule

// The usual asynchronous FIFO, after Cummings (SNUG 2002): each side has a binary pointer, a Gray
// copy of it and a registered flag. It reads ahead, so that rd_data shows the oldest word.
module usual_fifo #(parameter W = 8, A = 4) (
  input wr_clk, wr_rst, wr_en, input [W-1:0] wr_data, input rd_clk, rd_rst, rd_en,
  output reg full, empty, output reg [W-1:0] rd_data
);
  reg [W-1:0] storage [0:(1 << A) - 1];
  reg [A:0] wr_count, wr_gray, wr_sync1, wr_sync2, rd_count, rd_gray, rd_sync1, rd_sync2;
  wire [A:0] wr_next = wr_count + (wr_en && !full);
  wire [A:0] rd_next = rd_count + (rd_en && !empty);
  wire [A:0] wr_gray_next = wr_next ^ (wr_next >> 1);
  wire [A:0] rd_gray_next = rd_next ^ (rd_next >> 1);

  always @(posedge wr_clk) begin
    if (wr_en && !full) storage[wr_count[A-1:0]] <= wr_data;
    {wr_count, wr_gray, rd_sync2, rd_sync1} <= {wr_next, wr_gray_next, rd_sync1, rd_gray};
    full <= wr_gray_next == {~rd_sync2[A:A-1], rd_sync2[A-2:0]};
    if (wr_rst) {wr_count, wr_gray, rd_sync2, rd_sync1, full} <= 0;
  end

  always @(posedge rd_clk) begin
    rd_data <= storage[rd_next[A-1:0]];
    {rd_count, rd_gray, wr_sync2, wr_sync1} <= {rd_next, rd_gray_next, wr_sync1, wr_gray};
    empty <= rd_gray_next == wr_sync2;
    if (rd_rst) {rd_count, rd_gray, wr_sync2, wr_sync1, empty} <= 1;
  end
endmodule
