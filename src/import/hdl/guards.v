// Techmap rules that say when a select or a division has no value. Yosys's own rules choose one.

(* techmap_celltype = "$shiftx" *)
module guarded_select (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;
  wire [Y_WIDTH-1:0] selected, exists, unknown;

  \$shift #(.A_SIGNED(0), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
    value (.A(A), .B(B), .Y(selected)), mask (.A({A_WIDTH{1'b1}}), .B(B), .Y(exists));
  (* graysmith_unknown *) \$anyseq #(.WIDTH(Y_WIDTH)) any (.Y(unknown));

  genvar i;
  for (i = 0; i < Y_WIDTH; i = i + 1) begin : bits
    assign Y[i] = exists[i] ? selected[i] : unknown[i];
  end
endmodule

(* techmap_celltype = "$div $mod" *)
module guarded_division (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  parameter _TECHMAP_CELLTYPE_ = "";
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;
  wire [Y_WIDTH-1:0] result, unknown;

  if (_TECHMAP_CELLTYPE_ == "$div")
    \$div #(.A_SIGNED(A_SIGNED), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
      _TECHMAP_REPLACE_ (.A(A), .B(B), .Y(result));
  else
    \$mod #(.A_SIGNED(A_SIGNED), .B_SIGNED(B_SIGNED), .A_WIDTH(A_WIDTH), .B_WIDTH(B_WIDTH), .Y_WIDTH(Y_WIDTH))
      _TECHMAP_REPLACE_ (.A(A), .B(B), .Y(result));
  (* graysmith_unknown *) \$anyseq #(.WIDTH(Y_WIDTH)) any (.Y(unknown));

  assign Y = |B ? result : unknown;
endmodule
