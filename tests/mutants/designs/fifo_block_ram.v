// --as fifo --depth 4 --read-delay 0
module fifo_block_ram (
  input  wire       wr_clk,
  input  wire       wr_rst,
  input  wire       wr_en,
  input  wire [1:0] wr_data,
  input  wire       rd_clk,
  input  wire       rd_rst,
  input  wire       rd_en,
  output reg        full,
  output reg        empty,
  output reg  [1:0] rd_data
);
  reg [1:0] words [0:3];
  reg [2:0] wr_bin = 3'd0;
  reg [2:0] rd_bin = 3'd0;
  reg [2:0] wr_gray, rd_caught, rd_steady;
  reg [2:0] rd_gray, wr_caught, wr_steady;
  wire [2:0] wr_next = wr_rst ? 3'd0 : wr_bin + (wr_en && !full);
  wire [2:0] rd_next = rd_rst ? 3'd0 : rd_bin + (rd_en && !empty);
  wire [2:0] wr_coded = wr_next ^ (wr_next >> 1);
  wire [2:0] rd_coded = rd_next ^ (rd_next >> 1);
  always @(posedge wr_clk) begin
    if (!full) begin
      words[wr_bin[1:0]] <= wr_data;
    end
  end
  always @(posedge rd_clk) begin
    rd_data <= words[rd_next[1:0]];
  end
  always @(posedge wr_clk) begin
    wr_bin <= wr_next;
    wr_gray <= wr_coded;
    rd_caught <= wr_rst ? 3'd0 : rd_gray;
    rd_steady <= wr_rst ? 3'd0 : rd_caught;
    full <= wr_rst | (wr_coded == (rd_steady ^ 3'b110));
  end
  always @(posedge rd_clk) begin
    rd_bin <= rd_next;
    rd_gray <= rd_coded;
    wr_caught <= rd_rst ? 3'd0 : wr_gray;
    wr_steady <= rd_rst ? 3'd0 : wr_caught;
    empty <= rd_rst | (rd_coded == wr_steady);
  end
endmodule
