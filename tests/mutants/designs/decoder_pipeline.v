// --as gray2bin --stages 3
module decoder_pipeline (
  input  wire       clk,
  input  wire [3:0] gray,
  output reg  [3:0] bin
);
  reg [3:0] taken;
  reg [3:0] pairs;
  always @(posedge clk) begin
    taken <= gray;
  end
  always @(posedge clk) begin
    pairs <= taken ^ (taken >> 1);
  end
  always @(posedge clk) begin
    bin <= pairs ^ {2'b00, pairs[3:2]};
  end
endmodule
