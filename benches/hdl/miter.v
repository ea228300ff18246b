// High if two counters of `N bits differ at any time after a reset.
module miter (input clk, rst, en, output differs);
  wire [`N-1:0] ours, theirs;
  reg was_reset = 0;
  always @(posedge clk) was_reset <= was_reset | rst;
  subject a (.clk(clk), .rst(rst), .en(en), .gray(ours));
  reference b (.clk(clk), .rst(rst), .en(en), .gray(theirs));
  assign differs = was_reset && ours != theirs;
endmodule
