// Registers around the block `BLOCK, so that every path that is timed starts at a flip-flop.

module counter_top #(parameter N = 8) (input clk, rst, en, output [N-1:0] gray);
  reg rst_q, en_q;
  always @(posedge clk) {rst_q, en_q} <= {rst, en};
  `BLOCK block (.clk(clk), .rst(rst_q), .en(en_q), .gray(gray));
endmodule

module decoder_top #(parameter N = 8) (input clk, input [N-1:0] gray, output reg [N-1:0] bin);
  reg  [N-1:0] gray_q;
  wire [N-1:0] decoded;
  always @(posedge clk) {gray_q, bin} <= {gray, decoded};
  `BLOCK block (.gray(gray_q), .bin(decoded));
endmodule
