// --as sync
module two_flops (
  input  wire clk,
  input  wire rst,
  input  wire d,
  output reg  q
);
  (* ASYNC_REG = "TRUE" *) reg meta;
  always @(posedge clk) begin
    if (rst) begin
      meta <= 1'b0;
      q <= 1'b0;
    end else begin
      meta <= d;
      q <= meta;
    end
  end
endmodule

module sync_cells (
  input  wire       src_clk,
  input  wire       src_rst,
  input  wire       src_inc,
  input  wire       dst_clk,
  input  wire       dst_rst,
  output reg  [2:0] src_count,
  output wire [2:0] dst_count
);
  reg [2:0] sent;
  wire [2:0] seen;
  always @(posedge src_clk) begin
    if (src_rst) begin
      src_count <= 3'd0;
      sent <= 3'd0;
    end else if (src_inc) begin
      src_count <= src_count + 3'd1;
      casez (src_count)
        3'b??0: sent[0] <= ~sent[0];
        3'b?01: sent[1] <= ~sent[1];
        default: sent[2] <= ~sent[2];
      endcase
    end
  end
  two_flops low (.clk(dst_clk), .rst(dst_rst), .d(sent[0]), .q(seen[0]));
  two_flops middle (.clk(dst_clk), .rst(dst_rst), .d(sent[1]), .q(seen[1]));
  two_flops high (.clk(dst_clk), .rst(dst_rst), .d(sent[2]), .q(seen[2]));
  assign dst_count = seen ^ (seen >> 1) ^ (seen >> 2);
endmodule
