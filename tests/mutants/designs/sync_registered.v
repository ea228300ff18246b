// --as sync
module sync_registered (
  input  wire       src_clk,
  input  wire       src_rst,
  input  wire       src_inc,
  input  wire       dst_clk,
  input  wire       dst_rst,
  output reg  [3:0] src_count,
  output reg  [3:0] dst_count
);
  reg [3:0] sent;
  reg [3:0] caught;
  reg [3:0] steady;
  wire [3:0] above = src_count + 4'd1;
  wire [3:0] pairs = steady ^ (steady >> 1);
  always @(posedge src_clk or posedge src_rst) begin
    if (src_rst) begin
      src_count <= 4'd0;
      sent <= 4'd0;
    end else if (src_inc) begin
      src_count <= above;
      sent <= above ^ {1'b0, above[3:1]};
    end
  end
  always @(posedge dst_clk or posedge dst_rst) begin
    if (dst_rst) begin
      caught <= 4'd0;
      steady <= 4'd0;
    end else begin
      caught <= sent;
      steady <= caught;
    end
  end
  always @(posedge dst_clk) begin
    if (dst_rst) begin
      dst_count <= 4'd0;
    end else begin
      dst_count <= pairs ^ (pairs >> 2);
    end
  end
endmodule
