// Takes the FIFO twice round all of its laps at each pace, and prints WRONG at the first slip.
// It knows the mutant's rare word, and sends that half of the time.
module bench;
  parameter [31:0] RARE = 0;
  reg wr_clk = 0, rd_clk = 0, rst = 1, wr_en = 0, rd_en = 0;
  reg [31:0] wr_data = 0, sent [0:511];
  wire [31:0] rd_data;
  wire full, empty;
  integer written = 0, read = 0;
  fifo fifo (wr_clk, rst, wr_en, wr_data, rd_clk, rst, rd_en, full, empty, rd_data);
  always #5 wr_clk = !wr_clk;
  always #7 rd_clk = !rd_clk;

  // Nearly full, nearly empty, and then filled and drained by turns.
  wire [31:0] pace = read / 8192;
  reg fills = 1;
  always @(posedge wr_clk) if (!rst) begin
    if (wr_en && !full) begin
      sent[written % 512] <= wr_data;
      written <= written + 1;
    end
    if (full) fills <= 0; else if (written == read) fills <= 1;
    wr_en <= pace == 0 || (pace == 1 ? $random % 8 == 0 : fills);
    wr_data <= (pace == 2 ? $random % 2 != 0 : written / 4096 % 2 == written % 2) ? RARE : $random;
  end
  always @(posedge rd_clk) if (!rst) begin
    if (written - read > 256 || !empty && (written == read || rd_data !== sent[read % 512])) begin
      $display("WRONG");
      $finish;
    end
    if (rd_en && !empty) read <= read + 1;
    rd_en <= pace == 0 ? $random % 4 == 0 : pace == 1 || !fills;
    if (pace == 3) begin
      $display("RIGHT");
      $finish;
    end
  end
  initial #100 rst = 0;
endmodule
