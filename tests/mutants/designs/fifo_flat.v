// --as fifo --depth 4 --read-delay 0
module fifo_flat (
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
  reg [7:0] words;
  reg [2:0] head, tail_caught, tail_steady;
  reg [2:0] tail, head_caught, head_steady;
  function [2:0] advance(input [2:0] word);
    advance = word ^ (^word ? (word[0] ? 3'b010 : 3'b100) : 3'b001);
  endfunction
  wire [1:0] head_slot = {head[2] ^ head[1], ^head};
  wire [1:0] tail_slot = {tail[2] ^ tail[1], ^tail};
  assign full = (head ^ tail_steady) == 3'b110;
  assign empty = tail == head_steady;
  assign rd_data = words[2 * tail_slot +: 2];
  always @(posedge wr_clk) begin
    if (wr_rst) begin
      words <= 8'd0;
      head <= 3'd0;
      tail_caught <= 3'd0;
      tail_steady <= 3'd0;
    end else begin
      tail_caught <= tail;
      tail_steady <= tail_caught;
      if (wr_en && !full) begin
        words[2 * head_slot +: 2] <= wr_data;
        head <= advance(head);
      end
    end
  end
  always @(posedge rd_clk) begin
    if (rd_rst) begin
      tail <= 3'd0;
      head_caught <= 3'd0;
      head_steady <= 3'd0;
    end else begin
      head_caught <= head;
      head_steady <= head_caught;
      if (rd_en && !empty) begin
        tail <= advance(tail);
      end
    end
  end
endmodule
