// --as sync
module sync_masked (
  input  wire       src_clk,
  input  wire       src_rst,
  input  wire       src_inc,
  input  wire       dst_clk,
  input  wire       dst_rst,
  output wire [2:0] src_count,
  output wire [2:0] dst_count
);
  reg odd;
  reg [2:0] sent;
  reg [2:0] caught;
  reg [2:0] steady;
  wire [2:0] flip = {odd & ~sent[0], odd & sent[0], ~odd} & {3{src_inc}};
  always @(posedge src_clk) begin
    odd <= (odd ^ src_inc) & ~src_rst;
    sent <= (sent ^ flip) & {3{~src_rst}};
  end
  always @(posedge dst_clk) begin
    caught <= sent & {3{~dst_rst}};
    steady <= caught & {3{~dst_rst}};
  end
  assign src_count = {sent[2], sent[2] ^ sent[1], odd};
  assign dst_count[2] = steady[2];
  assign dst_count[1] = steady[2] ^ steady[1];
  assign dst_count[0] = ^steady;
endmodule
