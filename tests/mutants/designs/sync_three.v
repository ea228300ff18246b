// --as sync
module sync_three (
  input  wire       src_clk,
  input  wire       src_rst_n,
  input  wire       src_inc,
  input  wire       dst_clk,
  input  wire       dst_rst_n,
  output wire [2:0] src_count,
  output wire [2:0] dst_count
);
  reg [2:0] sent;
  reg [2:0] first;
  reg [2:0] second;
  reg [2:0] third;
  assign src_count = sent ^ (sent >> 1) ^ (sent >> 2);
  wire [2:0] above = src_count + 3'd1;
  always @(posedge src_clk or negedge src_rst_n) begin
    if (!src_rst_n) begin
      sent <= 3'b000;
    end else if (src_inc) begin
      sent <= above ^ (above >> 1);
    end
  end
  always @(posedge dst_clk or negedge dst_rst_n) begin
    if (!dst_rst_n) begin
      first <= 3'b000;
    end else begin
      first <= sent;
    end
  end
  always @(posedge dst_clk or negedge dst_rst_n) begin
    if (!dst_rst_n) begin
      second <= 3'b000;
      third <= 3'b000;
    end else begin
      second <= first;
      third <= second;
    end
  end
  assign dst_count = third ^ (third >> 1) ^ (third >> 2);
endmodule
