// Word-level designs as a user would type them, for the simulator's benchmark.

module ram #(parameter A = 8, W = 16) (
  input clk, we, input [A-1:0] wr_address, rd_address, input [W-1:0] wr_data,
  output reg [W-1:0] rd_data
);
  reg [W-1:0] storage [0:(1 << A) - 1];
  integer i;
  initial for (i = 0; i < (1 << A); i = i + 1) storage[i] = 0;
  always @(posedge clk) begin
    if (we) storage[wr_address] <= wr_data;
    rd_data <= storage[rd_address];
  end
endmodule

// Each bit of the remainder depends on all the others.
module crc32 (input clk, rst, en, data, output reg [31:0] crc);
  always @(posedge clk)
    if (rst) crc <= 0;
    else if (en) crc <= (crc << 1) ^ (crc[31] ^ data ? 32'h04c11db7 : 32'h0);
endmodule

// One instruction for a processor, and over a thousand gates.
module multiply_add (input clk, rst, input [15:0] a, b, output reg [31:0] sum);
  always @(posedge clk)
    if (rst) sum <= 0;
    else sum <= sum + a * b;
endmodule
