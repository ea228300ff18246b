// --as counter --reset async
module counter_parity (
  input  wire       clk,
  input  wire       rst_n,
  input  wire       en,
  output reg  [3:0] gray
);
  reg even;
  wire [3:0] flip;
  assign flip[0] = even;
  assign flip[1] = !even && gray[0];
  assign flip[2] = !even && gray[1:0] == 2'b10;
  assign flip[3] = !even && gray[1:0] == 2'b00;
  always @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      even <= 1'b1;
    end else if (en) begin
      even <= ~even;
    end
  end
  always @(posedge clk or negedge rst_n) begin
    if (!rst_n) begin
      gray <= 4'b0000;
    end else if (en) begin
      gray <= gray ^ flip;
    end
  end
endmodule
