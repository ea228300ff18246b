{% include "hdl/fixture.v" %}

  localparam WIDTH = {{ fifo.width }};
  localparam DEPTH = {{ fifo.depth }};
  localparam LATENCY = {{ fifo.latency() }};

  integer wr_half_period = 3, rd_half_period = 10;
  integer wr_edges = 0, rd_edges = 0, written = 0, taken = 0;
  reg writing = 1'b0, reading = 1'b0;

  always #(wr_half_period) wr_clk = ~wr_clk;
  always #(rd_half_period) rd_clk = ~rd_clk;

  // The nth word to pass through.
  function [WIDTH-1:0] word(input integer n);
    integer i;
    for (i = 0; i < WIDTH; i = i + 1) word[i] = (n % 32749) * (4099 + i * 7919 % 28001) / 4096 % 2;
  endfunction

  task require(input holds, input [8*40-1:0] fault);
    if (holds !== 1'b1) $fatal(1, "FAIL: %0s after %0d writes and %0d reads", fault, written, taken);
  endtask

  always @(posedge wr_clk) begin
    wr_edges <= wr_edges + 1;
    wr_en <= writing && wr_edges % 7 != 3;
    wr_data <= word(written);
    if (!wr_rst && full !== 1'b1) begin
      require(written - taken < DEPTH, "overflow");
      if (wr_en) begin
        written <= written + 1;
        wr_data <= word(written + 1);
      end
    end
  end

  always @(posedge rd_clk) begin
    rd_edges <= rd_edges + 1;
    rd_en <= reading && rd_edges % 5 != 2;
    if (!rd_rst && empty !== 1'b1) begin
      require(written > taken, "underflow");
      require(rd_data === word(taken), "wrong word");
      if (rd_en) taken <= taken + 1;
    end
  end

  // Runs for this many edges of each clock, lets the flags settle, and checks them.
  task run(input write, input read, input integer edges);
    begin
      {writing, reading} <= {write, read};
      fork
        repeat (edges) @(posedge wr_clk);
        repeat (edges) @(posedge rd_clk);
      join
      {writing, reading} <= 2'b00;
      repeat (LATENCY + 3) begin
        @(posedge wr_clk);
        @(posedge rd_clk);
      end
      require(full === (written - taken == DEPTH), "wrong full");
      require(empty === (written == taken), "wrong empty");
      {%- if fifo.levels %}
      require(wr_level === written - taken && rd_level === written - taken, "wrong level");
      {%- endif -%}
      {%- if let Some(words) = fifo.almost_full %}
      require(almost_full === (written - taken >= {{ words }}), "wrong almost_full");
      {%- endif -%}
      {%- if let Some(words) = fifo.almost_empty %}
      require(almost_empty === (written - taken <= {{ words }}), "wrong almost_empty");
      {%- endif %}
    end
  endtask

  initial begin
    {wr_rst, rd_rst, wr_en, rd_en} = 4'b1100;
    @(posedge wr_clk);
    @(posedge rd_clk) rd_rst <= 1'b0;
    @(posedge wr_clk) wr_rst <= 1'b0;

    run(1'b1, 1'b0, DEPTH + LATENCY);
    require(written == DEPTH, "it does not fill");
    run(1'b1, 1'b1, DEPTH + 100);
    wr_half_period = 11;
    rd_half_period = 2;
    run(1'b1, 1'b1, DEPTH + 100);
    rd_half_period = 12;
    repeat (10) run(1'b1, 1'b1, DEPTH / 8 + 20);
    run(1'b0, 1'b1, 2 * DEPTH + LATENCY);
    require(taken == written && taken > 2 * DEPTH, "it does not drain");

    $display("PASS");
    $finish;
  end

endmodule
