// --as bin2gray
module encoder_table (
  input  wire [2:0] bin,
  output reg  [2:0] gray
);
  always @* begin
    gray = 3'b000;
    case (bin)
      3'd0: gray = 3'b000;
      3'd1: gray = 3'b001;
      3'd2: gray = 3'b011;
      3'd3: gray = 3'b010;
      3'd4: gray = 3'b110;
      3'd5: gray = 3'b111;
      3'd6: gray = 3'b101;
      default: gray = 3'b100;
    endcase
  end
endmodule
