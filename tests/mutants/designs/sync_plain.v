// --as sync
module sync_plain (
  input  wire       src_clk,
  input  wire       src_rst,
  input  wire       src_inc,
  input  wire       dst_clk,
  input  wire       dst_rst,
  output reg  [2:0] src_count,
  output wire [2:0] dst_count
);
  reg [2:0] sent;
  reg [2:0] caught;
  reg [2:0] steady;
  wire [2:0] count_next = src_count + {2'b00, src_inc};
  wire [2:0] sent_next = count_next ^ (count_next >> 1);
  always @(posedge src_clk) begin
    if (src_rst) begin
      src_count <= 3'd0;
      sent <= 3'd0;
    end else begin
      src_count <= count_next;
      sent <= sent_next;
    end
  end
  always @(posedge dst_clk) begin
    if (dst_rst) begin
      caught <= 3'd0;
      steady <= 3'd0;
    end else begin
      caught <= sent;
      steady <= caught;
    end
  end
  assign dst_count = {steady[2], ^steady[2:1], ^steady};
endmodule
