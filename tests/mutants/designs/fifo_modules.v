// --as fifo --depth 4 --read-delay 0
module pointer (
  input  wire       clk,
  input  wire       rst,
  input  wire       step,
  input  wire [2:0] other,
  output wire [1:0] slot,
  output reg  [2:0] own,
  output reg  [2:0] seen
);
  reg [2:0] count, first, second;
  wire [2:0] above = count + 3'd1;
  assign slot = count[1:0];
  always @(posedge clk or posedge rst) begin
    if (rst) begin
      count <= 3'd0;
      own <= 3'd0;
    end else if (step) begin
      count <= above;
      own <= above ^ (above >> 1);
    end
  end
  always @(posedge clk or posedge rst) begin
    if (rst) begin
      first <= 3'd0;
      second <= 3'd0;
      seen <= 3'd0;
    end else begin
      first <= other;
      second <= first;
      seen <= second;
    end
  end
endmodule

module fifo_modules (
  input  wire       wr_clk,
  input  wire       wr_rst,
  input  wire       wr_en,
  input  wire [1:0] wr_data,
  input  wire       rd_clk,
  input  wire       rd_rst,
  input  wire       rd_en,
  output wire       full,
  output wire       empty,
  output wire [1:0] rd_data
);
  reg [1:0] words [0:3];
  wire [2:0] head, tail, head_seen, tail_seen;
  wire [1:0] head_slot, tail_slot;
  wire push = wr_en && !full;
  wire pop = rd_en && !empty;
  pointer writer (
    .clk(wr_clk), .rst(wr_rst), .step(push),
    .other(tail), .slot(head_slot), .own(head), .seen(tail_seen)
  );
  pointer reader (
    .clk(rd_clk), .rst(rd_rst), .step(pop),
    .other(head), .slot(tail_slot), .own(tail), .seen(head_seen)
  );
  always @(posedge wr_clk) begin
    if (push) begin
      words[head_slot] <= wr_data;
    end
  end
  assign full = head[2] != tail_seen[2] && head[1] != tail_seen[1] && head[0] == tail_seen[0];
  assign empty = tail == head_seen;
  assign rd_data = words[tail_slot];
endmodule
