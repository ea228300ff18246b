// gray2bin_8
//
// 8-bit Gray to binary converter: a ripple chain of XORs.
//
// Latency: none.
//
// Ports:
//   in  gray  a word of the reflected Gray code
//   out bin   its index, in binary
//
// Made by:
//   graysmith build --width 8

module gray2bin_8 (
  input  logic [7:0] gray,
  output logic [7:0] bin
);

  logic bin_6, bin_5, bin_4, bin_3, bin_2, bin_1;

  assign bin_6 = gray[7] ^ gray[6];
  assign bin_5 = bin_6 ^ gray[5];
  assign bin_4 = bin_5 ^ gray[4];
  assign bin_3 = bin_4 ^ gray[3];
  assign bin_2 = bin_3 ^ gray[2];
  assign bin_1 = bin_2 ^ gray[1];

  assign bin[0] = bin_1 ^ gray[0];
  assign bin[1] = bin_1;
  assign bin[2] = bin_2;
  assign bin[3] = bin_3;
  assign bin[4] = bin_4;
  assign bin[5] = bin_5;
  assign bin[6] = bin_6;
  assign bin[7] = gray[7];

endmodule
