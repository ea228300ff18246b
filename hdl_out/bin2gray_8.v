// bin2gray_8
//
// 8-bit binary to Gray converter.
//
// Latency: none. The output can glitch: register it before it crosses clock domains.
//
// Ports:
//   in  bin   a binary number
//   out gray  its word in the reflected Gray code
//
// Made by:
//   graysmith build --width 8

`default_nettype none

module bin2gray_8 (
  input  wire [7:0] bin,
  output wire [7:0] gray
);

  assign gray[0] = bin[1] ^ bin[0];
  assign gray[1] = bin[2] ^ bin[1];
  assign gray[2] = bin[3] ^ bin[2];
  assign gray[3] = bin[4] ^ bin[3];
  assign gray[4] = bin[5] ^ bin[4];
  assign gray[5] = bin[6] ^ bin[5];
  assign gray[6] = bin[7] ^ bin[6];
  assign gray[7] = bin[7];

endmodule

`default_nettype wire
