// --as gray2bin
module decoder_reduce (
  input  wire [3:0] gray,
  output wire [3:0] bin
);
  wire upper = gray[3] != gray[2];
  wire lower = gray[1] ^ gray[0];
  assign bin[3] = gray[3];
  assign bin[2] = upper;
  assign bin[1] = ^gray[3:1];
  assign bin[0] = upper ? ~lower : lower;
endmodule
