// --as fifo --depth 4 --read-delay 0
module fifo_unreset_chain (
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
  reg [2:0] wr_bin, wr_gray, rd_caught, rd_steady;
  reg [2:0] rd_bin, rd_gray, wr_caught, wr_steady;
  wire [2:0] wr_above = wr_bin + 3'd1;
  wire [2:0] rd_above = rd_bin + 3'd1;
  wire [2:0] taken = rd_steady ^ (rd_steady >> 1) ^ (rd_steady >> 2);
  wire [2:0] level = wr_bin - taken;
  assign full = level >= 3'd4;
  assign empty = ~|(rd_gray ^ wr_steady);
  assign rd_data = empty ? 2'b00 : words[rd_bin[1:0]];
  always @(posedge wr_clk) begin
    rd_caught <= rd_gray;
    rd_steady <= rd_caught;
  end
  always @(posedge rd_clk) begin
    wr_caught <= wr_gray;
    wr_steady <= wr_caught;
  end
  always @(posedge wr_clk) begin
    if (wr_rst) begin
      wr_bin <= 3'd0;
      wr_gray <= 3'd0;
    end else if (wr_en && !full) begin
      words[wr_bin[1:0]] <= wr_data;
      wr_bin <= wr_above;
      wr_gray <= wr_above ^ (wr_above >> 1);
    end
  end
  always @(posedge rd_clk) begin
    if (rd_rst) begin
      rd_bin <= 3'd0;
      rd_gray <= 3'd0;
    end else if (rd_en && !empty) begin
      rd_bin <= rd_above;
      rd_gray <= rd_above ^ (rd_above >> 1);
    end
  end
endmodule
