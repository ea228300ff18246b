// A right FIFO of 256 words. A mutant gives `odd` a rare condition, and has one line act on it.
module fifo (input wr_clk, wr_rst, wr_en, input [31:0] wr_data, input rd_clk, rd_rst, rd_en,
             output reg full, empty, output [31:0] rd_data);
  function [8:0] gray(input [8:0] count);
    gray = count ^ (count >> 1);
  endfunction
  function [8:0] binary(input [8:0] code);
    binary = {code[8], ^code[8:7], ^code[8:6], ^code[8:5], ^code[8:4], ^code[8:3], ^code[8:2], ^code[8:1], ^code};
  endfunction
  reg [31:0] words [0:255];
  reg [8:0] wr_count, wr_code, wr_caught, wr_seen, rd_count, rd_code, rd_caught, rd_seen;
  reg [2:0] wr_laps, rd_laps;
  wire writes = wr_en && !full, reads = rd_en && !empty;
  wire [8:0] wr_next = wr_count + writes, rd_next = rd_count + reads;
  wire [8:0] wr_level = wr_count - binary(wr_seen), rd_level = binary(rd_seen) - rd_count;
  wire [31:0] wr_word = wr_data, rd_word = words[rd_count[7:0]];
  wire odd = 0;
  always @(posedge wr_clk) if (writes) words[wr_count[7:0]] <= wr_word;
  assign rd_data = rd_word;
  always @(posedge wr_clk) begin
    {wr_count, wr_code, wr_seen, wr_caught} <= wr_rst ? 0 : {wr_next, gray(wr_next), wr_caught, rd_code};
    full <= !wr_rst && (gray(wr_next) ^ wr_seen) == 384;
    wr_laps <= wr_rst ? 0 : wr_laps + (writes && &wr_count);
  end
  always @(posedge rd_clk) begin
    {rd_count, rd_code, rd_seen, rd_caught} <= rd_rst ? 0 : {rd_next, gray(rd_next), rd_caught, wr_code};
    empty <= rd_rst || gray(rd_next) == rd_seen;
    rd_laps <= rd_rst ? 0 : rd_laps + (reads && &rd_count);
  end
endmodule
