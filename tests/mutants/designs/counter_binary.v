// --as counter --reset sync
module counter_binary (
  input  wire       clk,
  input  wire       rst,
  input  wire       en,
  output reg  [3:0] gray,
  output reg  [3:0] bin
);
  wire [3:0] bin_next = bin + {3'b000, en};
  always @(posedge clk) begin
    if (rst) begin
      bin <= 4'd0;
    end else begin
      bin <= bin_next;
    end
  end
  always @(posedge clk) begin
    if (rst) begin
      gray <= 4'd0;
    end else begin
      gray <= bin_next ^ (bin_next >> 1);
    end
  end
endmodule
