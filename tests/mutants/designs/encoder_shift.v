// --as bin2gray
module encoder_shift (
  input  wire [3:0] bin,
  output wire [3:0] gray
);
  wire [3:0] shifted = bin >> 1;
  wire [3:0] either = bin | shifted;
  wire [3:0] both = bin & shifted;
  assign gray = either & ~both;
endmodule
