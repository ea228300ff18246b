{% include "hdl/fixture.v" %}

  localparam WIDTH = {{ sync.width }};
  localparam STAGES = {{ sync.sync_stages }};

  integer src_half_period = 3, dst_half_period = 10;
  integer src_edges = 0, stage;
  reg [WIDTH-1:0] counted = 0;
  // What the count was at each of the last edges of dst_clk.
  reg [WIDTH-1:0] due [1:STAGES];

  always #(src_half_period) src_clk = ~src_clk;
  always #(dst_half_period) dst_clk = ~dst_clk;

  always @(posedge src_clk) begin
    src_edges <= src_edges + 1;
    src_inc <= src_edges % 7 != 3 && src_edges % 100 < 80;
    if (!src_rst) begin
      if (src_count !== counted) $fatal(1, "FAIL: src_count is %b, expected %b", src_count, counted);
      counted <= counted + src_inc;
    end
  end

  always @(posedge dst_clk) begin
    due[1] <= counted;
    for (stage = 2; stage <= STAGES; stage = stage + 1) due[stage] <= dst_rst ? 0 : due[stage-1];
    if (!dst_rst && dst_count !== due[STAGES]) begin
      $fatal(1, "FAIL: dst_count is %b, expected %b", dst_count, due[STAGES]);
    end
  end

  initial begin
    {src_rst, dst_rst, src_inc} = 3'b110;
    @(posedge src_clk);
    @(posedge dst_clk) dst_rst <= 1'b0;
    @(posedge src_clk) src_rst <= 1'b0;

    repeat (400) @(posedge src_clk);
    src_half_period = 11;
    dst_half_period = 2;
    repeat (400) @(posedge src_clk);
    dst_half_period = 12;
    repeat (400) @(posedge src_clk);

    $display("PASS");
    $finish;
  end

endmodule
