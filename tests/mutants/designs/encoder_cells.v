// --as bin2gray
module differ (
  input  wire a,
  input  wire b,
  output wire y
);
  assign y = a ? !b : b;
endmodule

module encoder_cells (
  input  wire [3:0] bin,
  output wire [3:0] gray
);
  wire [4:0] padded = {1'b0, bin};
  genvar i;
  generate
    for (i = 0; i < 4; i = i + 1) begin : each_bit
      differ pair (.a(padded[i]), .b(padded[i + 1]), .y(gray[i]));
    end
  endgenerate
endmodule
