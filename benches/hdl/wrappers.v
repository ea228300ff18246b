// Registers around the block `BLOCK, so that every path that is timed starts at a flip-flop.

module counter_top #(parameter N = 8, M = 0) (input clk, rst, en, output [N-1:0] gray);
  reg rst_q, en_q;
  always @(posedge clk) {rst_q, en_q} <= {rst, en};
  `BLOCK block (.clk(clk), .rst(rst_q), .en(en_q), .gray(gray));
endmodule

module binary_top #(parameter N = 8) (input clk, rst, en, output [N-1:0] gray, output reg [N-1:0] bin);
  reg rst_q, en_q;
  wire [N-1:0] index;
  always @(posedge clk) {rst_q, en_q, bin} <= {rst, en, index};
  `BLOCK block (.clk(clk), .rst(rst_q), .en(en_q), .gray(gray), .bin(index));
endmodule

module decoder_top #(parameter N = 8) (input clk, input [N-1:0] gray, output reg [N-1:0] bin);
  reg  [N-1:0] gray_q;
  wire [N-1:0] decoded;
  always @(posedge clk) {gray_q, bin} <= {gray, decoded};
  `BLOCK block (.gray(gray_q), .bin(decoded));
endmodule

// The data pins go straight to the memory, which has registers of its own.
module fifo_top #(parameter W = 8, A = 4) (
  input wr_clk, wr_rst, wr_en, input [W-1:0] wr_data, input rd_clk, rd_rst, rd_en,
  output full, empty, output [W-1:0] rd_data
);
  reg wr_rst_q, wr_en_q, rd_rst_q, rd_en_q;
  always @(posedge wr_clk) {wr_rst_q, wr_en_q} <= {wr_rst, wr_en};
  always @(posedge rd_clk) {rd_rst_q, rd_en_q} <= {rd_rst, rd_en};
  `BLOCK block (
    .wr_clk(wr_clk), .wr_rst(wr_rst_q), .wr_en(wr_en_q), .wr_data(wr_data), .full(full),
    .rd_clk(rd_clk), .rd_rst(rd_rst_q), .rd_en(rd_en_q), .rd_data(rd_data), .empty(empty)
  );
endmodule
