// gray_counter_8
//
// 8-bit Gray counter with a period of 256: from a word with an even number of ones, counting up
// flips bit 0, and from an odd one the bit above the lowest 1.
//
// Latency: gray comes straight from flip-flops, and shows a step after the edge that takes it. A
// step flips exactly one bit, the wrap included. Reset and load are outside that guarantee: they
// can flip many bits at once.
//
// Ports:
//   in  clk   clock, rising edge
//   in  rst   synchronous reset to index 0, active high
//   in  en    count at this edge
//   out gray  the count, in Gray code
//
// Made by:
//   graysmith build --width 8

`default_nettype none

module gray_counter_8 (
  input  wire       clk,
  input  wire       rst,
  input  wire       en,
  output wire [7:0] gray
);

  reg  [7:0] gray_q;
  reg  odd;
  wire seek_0, seek_1, seek_2, seek_3;
  (* keep = "true" *)
  wire clear_3_2;
  wire seek_4;
  (* keep = "true" *)
  wire clear_4_2;
  wire seek_5;
  (* keep = "true" *)
  wire clear_5_2;
  wire seek_6;

  assign seek_0 = en & odd;
  assign seek_1 = seek_0 & ~gray_q[0];
  assign seek_2 = seek_1 & ~gray_q[1];
  assign seek_3 = seek_2 & ~gray_q[2];
  assign clear_3_2 = ~gray_q[2] & ~gray_q[3];
  assign seek_4 = seek_2 & clear_3_2;
  assign clear_4_2 = clear_3_2 & ~gray_q[4];
  assign seek_5 = seek_2 & clear_4_2;
  assign clear_5_2 = clear_4_2 & ~gray_q[5];
  assign seek_6 = seek_2 & clear_5_2;

  always @(posedge clk) begin
    if (rst) begin
      gray_q <= 8'b00000000;
      odd <= 1'b0;
    end else begin
      gray_q[0] <= gray_q[0] ^ (en & ~odd);
      gray_q[1] <= gray_q[1] ^ (seek_0 & gray_q[0]);
      gray_q[2] <= gray_q[2] ^ (seek_1 & gray_q[1]);
      gray_q[3] <= gray_q[3] ^ (seek_2 & gray_q[2]);
      gray_q[4] <= gray_q[4] ^ (seek_3 & gray_q[3]);
      gray_q[5] <= gray_q[5] ^ (seek_4 & gray_q[4]);
      gray_q[6] <= gray_q[6] ^ (seek_5 & gray_q[5]);
      gray_q[7] <= gray_q[7] ^ seek_6;
      odd <= odd ^ en;
    end
  end

  assign gray = gray_q;

endmodule

`default_nettype wire
