// --as gray2bin
module decoder_loop (
  input  wire [3:0] gray,
  output reg  [3:0] bin
);
  integer i;
  reg odd;
  always @* begin
    bin = 4'b0000;
    odd = 1'b0;
    for (i = 0; i < 4; i = i + 1) begin
      odd = odd ^ gray[3 - i];
      bin[3 - i] = odd;
    end
  end
endmodule
