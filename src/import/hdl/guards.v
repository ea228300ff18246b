// Techmap rules that say when a select, a division or a power has no value. Yosys's own rules
// choose one, divide at the full width of the expression, and have none for a power.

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

(* techmap_celltype = "$div $mod $pow" *)
module guarded_arithmetic (A, B, Y);
  parameter A_SIGNED = 0, B_SIGNED = 0, A_WIDTH = 1, B_WIDTH = 1, Y_WIDTH = 1;
  parameter _TECHMAP_CELLTYPE_ = "";
  parameter [A_WIDTH-1:0] _TECHMAP_CONSTMSK_A_ = 0, _TECHMAP_CONSTVAL_A_ = 0;
  parameter [B_WIDTH-1:0] _TECHMAP_CONSTMSK_B_ = 0, _TECHMAP_CONSTVAL_B_ = 0;
  input [A_WIDTH-1:0] A;
  input [B_WIDTH-1:0] B;
  output [Y_WIDTH-1:0] Y;

  // The bits that may be 1, and the widths that hold them all.
  localparam [A_WIDTH:0] A_LIVE = {1'b0, ~_TECHMAP_CONSTMSK_A_ | _TECHMAP_CONSTVAL_A_};
  localparam [B_WIDTH:0] B_LIVE = {1'b0, ~_TECHMAP_CONSTMSK_B_ | _TECHMAP_CONSTVAL_B_};
  localparam N = A_LIVE == 0 ? 1 : $clog2(A_LIVE + 1'b1);
  localparam M = B_LIVE == 0 ? 1 : $clog2(B_LIVE + 1'b1);
  localparam A_HAS_SIGN = A_SIGNED && A_LIVE[A_WIDTH-1];
  localparam B_HAS_SIGN = B_SIGNED && B_LIVE[B_WIDTH-1];
  localparam B_IS_ONE_BIT = &_TECHMAP_CONSTMSK_B_ && (B_LIVE & (B_LIVE - 1'b1)) == 0;

  wire a_negative = A_HAS_SIGN ? A[A_WIDTH-1] : 1'b0;
  wire b_negative = B_HAS_SIGN ? B[B_WIDTH-1] : 1'b0;
  wire [Y_WIDTH-1:0] result, unknown;
  (* graysmith_unknown *) \$anyseq #(.WIDTH(Y_WIDTH)) any (.Y(unknown));

  genvar i;
  if (_TECHMAP_CELLTYPE_ == "$pow") begin : power
    wire [Y_WIDTH-1:0] base = {{Y_WIDTH{a_negative}}, A};
    for (i = 0; i < M; i = i + 1) begin : step
      wire [Y_WIDTH-1:0] square, product;
      if (i == 0) assign square = base, product = B[0] ? base : 1'b1;
      else begin
        assign square = step[i-1].square * step[i-1].square;
        assign product = B[i] ? step[i-1].product * square : step[i-1].product;
      end
    end
    // Under a negative exponent, only 1 and -1 leave anything.
    wire is_unit = A == 1'b1 || a_negative && &A;
    assign result = b_negative && !is_unit ? 1'b0 : step[M-1].product;
    assign Y = b_negative && !A ? unknown : result;
  end else begin : division
    wire [N-1:0] dividend = a_negative ? -A : A;
    wire [M-1:0] divisor = b_negative ? -B : B;
    wire [N-1:0] quotient;
    wire [M-1:0] remainder;
    if (B_IS_ONE_BIT) begin : shift
      assign quotient = dividend >> (M - 1), remainder = dividend & ({M{1'b1}} >> 1);
    end else begin : long
      for (i = 0; i < N; i = i + 1) begin : step
        wire [M:0] taken, difference;
        wire [M-1:0] left;
        if (i == 0) assign taken = dividend[N-1];
        else assign taken = {step[i-1].left, dividend[N-1-i]};
        assign difference = taken - divisor;
        assign quotient[N-1-i] = !difference[M];
        assign left = difference[M] ? taken[M-1:0] : difference[M-1:0];
      end
      assign remainder = step[N-1].left;
    end
    wire [Y_WIDTH-1:0] size = _TECHMAP_CELLTYPE_ == "$div" ? quotient : remainder;
    wire is_negative = _TECHMAP_CELLTYPE_ == "$div" ? a_negative ^ b_negative : a_negative;
    assign result = is_negative ? -size : size;
    assign Y = |B ? result : unknown;
  end
endmodule
