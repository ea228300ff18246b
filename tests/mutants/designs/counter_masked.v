// --as counter --reset sync
module counter_masked (
  input  wire       clk,
  input  wire       rst_n,
  input  wire       en,
  output wire [2:0] gray,
  output reg        last
);
  reg [2:0] count = 3'd0;
  reg [2:0] word = 3'd0;
  wire [2:0] kept = {3{rst_n}};
  wire [2:0] count_next = (en ? count + 3'd1 : count) & kept;
  always @(posedge clk) begin
    count <= count_next;
    word <= count_next ^ (count_next >> 1);
  end
  always @(posedge clk) begin
    last <= rst_n & (count_next == 3'd7);
  end
  assign gray = word;
endmodule
