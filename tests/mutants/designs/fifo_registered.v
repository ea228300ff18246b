// --as fifo --depth 4 --read-delay 0
module fifo_registered (
  input  wire       wr_clk,
  input  wire       wr_rst_n,
  input  wire       wr_en,
  input  wire [1:0] wr_data,
  input  wire       rd_clk,
  input  wire       rd_rst_n,
  input  wire       rd_en,
  output reg        full,
  output reg        empty,
  output wire [1:0] rd_data
);
  reg [1:0] words [0:3];
  reg [2:0] wr_bin, wr_gray, rd_caught, rd_steady;
  reg [2:0] rd_bin, rd_gray, wr_caught, wr_steady;
  wire push = wr_en & ~full;
  wire pop = rd_en & ~empty;
  wire [2:0] wr_bin_next = wr_bin + {2'b00, push};
  wire [2:0] rd_bin_next = rd_bin + {2'b00, pop};
  wire [2:0] wr_gray_next = wr_bin_next ^ (wr_bin_next >> 1);
  wire [2:0] rd_gray_next = rd_bin_next ^ (rd_bin_next >> 1);
  always @(posedge wr_clk) begin
    if (push) begin
      words[wr_bin[1:0]] <= wr_data;
    end
  end
  always @(posedge wr_clk or negedge wr_rst_n) begin
    if (!wr_rst_n) begin
      wr_bin <= 3'd0;
      wr_gray <= 3'd0;
      full <= 1'b0;
    end else begin
      wr_bin <= wr_bin_next;
      wr_gray <= wr_gray_next;
      full <= wr_gray_next == {~rd_steady[2:1], rd_steady[0]};
    end
  end
  always @(posedge wr_clk or negedge wr_rst_n) begin
    if (!wr_rst_n) begin
      rd_caught <= 3'd0;
      rd_steady <= 3'd0;
    end else begin
      rd_caught <= rd_gray;
      rd_steady <= rd_caught;
    end
  end
  always @(posedge rd_clk or negedge rd_rst_n) begin
    if (!rd_rst_n) begin
      rd_bin <= 3'd0;
      rd_gray <= 3'd0;
      empty <= 1'b1;
    end else begin
      rd_bin <= rd_bin_next;
      rd_gray <= rd_gray_next;
      empty <= rd_gray_next == wr_steady;
    end
  end
  always @(posedge rd_clk or negedge rd_rst_n) begin
    if (!rd_rst_n) begin
      wr_caught <= 3'd0;
      wr_steady <= 3'd0;
    end else begin
      wr_caught <= wr_gray;
      wr_steady <= wr_caught;
    end
  end
  assign rd_data = words[rd_bin[1:0]];
endmodule
