// --as counter --reset sync --init 2
module counter_ahead (
  input  wire       clk,
  input  wire       rst,
  input  wire       en,
  output reg  [3:0] gray
);
  reg [3:0] ahead = 4'd4;
  reg [3:0] coded = 4'b0010;
  always @(posedge clk) begin
    if (rst) begin
      ahead <= 4'd4;
      coded <= 4'b0010;
      gray <= 4'b0011;
    end else if (en) begin
      ahead <= ahead + 4'd1;
      coded <= ahead ^ (ahead >> 1);
      gray <= coded;
    end
  end
endmodule
