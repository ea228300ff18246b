// --as counter --reset sync --modulus 6
module counter_table (
  input  wire       clk,
  input  wire       rst,
  input  wire       en,
  output reg  [2:0] gray,
  output wire       last
);
  reg [2:0] following;
  always @* begin
    case (gray)
      3'b000: following = 3'b001;
      3'b001: following = 3'b011;
      3'b011: following = 3'b111;
      3'b111: following = 3'b101;
      3'b101: following = 3'b100;
      3'b100: following = 3'b000;
      default: following = 3'b000;
    endcase
  end
  always @(posedge clk) begin
    if (en) begin
      gray <= following;
    end
    if (rst) begin
      gray <= 3'b000;
    end
  end
  assign last = gray[2] & ~gray[0];
endmodule
