// --as counter --reset async
module counter_loadable (
  input  wire       clk,
  input  wire       rst,
  input  wire       en,
  input  wire       up,
  input  wire       load,
  input  wire [2:0] load_value,
  output reg  [2:0] gray,
  output wire [2:0] bin
);
  function [2:0] decode(input [2:0] word);
    decode = word ^ (word >> 1) ^ (word >> 2);
  endfunction
  assign bin = decode(gray);
  wire [2:0] moved = up ? bin + 3'd1 : bin - 3'd1;
  always @(posedge clk or posedge rst) begin
    if (rst) begin
      gray <= 3'd0;
    end else if (load) begin
      gray <= load_value;
    end else if (en) begin
      gray <= moved ^ {1'b0, moved[2:1]};
    end
  end
endmodule
