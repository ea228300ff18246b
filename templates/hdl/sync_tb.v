{% include "hdl/fixture.v" %}

  /* verilator lint_off WIDTH */

  // What each side shows in reset.
  wire is_cleared = src_count == 0;
  wire has_stopped = dst_count == 0;

  localparam WIDTH = {{ sync.width }};
  localparam STAGES = {{ sync.latency() }};
  {% include "hdl/two_clocks.v" %}

  integer stage{% if s.recovery.is_some() %}, trial{% endif %};
  reg counting = 1'b0;
  reg [WIDTH-1:0] counted;
  // What the count was at each of the last edges of dst_clk.
  reg [WIDTH-1:0] due [1:STAGES];

  always @(posedge src_clk) begin
    src_inc <= counting && src_edges % 7 != 3 && src_edges % 100 < 80;
    counted <= resetting ? 0 : src_count + src_inc;
    if (!resetting && {{ s.resets[0] }} == IDLE) begin
      {%- if s.recovery.is_some() %}
      if (src_age == SYNC_STAGES + 1) require(src_count === 0, "the sender does not stop");
      if (src_was_reset && src_count !== 0) begin
        require(answer_age > SYNC_STAGES + 1, "the sender starts too soon");
      end
      require(src_count === counted || src_count === 0 && (src_was_reset || src_age > SYNC_STAGES),
              "wrong src_count");
      {%- else %}
      require(src_count === counted, "wrong src_count");
      {%- endif %}
    end
  end

  always @(posedge dst_clk) begin
    due[1] <= resetting ? 0 : src_count;
    for (stage = 2; stage <= STAGES; stage = stage + 1) due[stage] <= resetting ? 0 : due[stage-1];
    if (!resetting && {{ s.resets[1] }} == IDLE) begin
      {%- if s.recovery.is_some() %}
      if (dst_age == SYNC_STAGES + 1) require(dst_count === 0, "the receiver does not stop");
      require(dst_count === due[STAGES] || dst_count === 0 && (dst_was_reset || dst_age > SYNC_STAGES),
              "wrong dst_count");
      {%- else %}
      require(dst_count === due[STAGES], "wrong dst_count");
      {%- endif %}
    end
  end

  // Resets both sides, and counts from 0.
  task restart;
    begin
      counting = 1'b0;
      rounds(2);
      reset_both;
      rounds({% if s.recovery.is_some() %}RECOVERY + 1{% else %}2{% endif %});
      {resetting, counting} = 2'b01;
    end
  endtask

  initial begin
    { {{- s.resets[0] }}, {{ s.resets[1] }}, src_inc} = {IDLE, IDLE, 1'b0};
    #1;
    {%- if s.is_async %}
    reset_both;
    {%- endif %}
    restart;
    await_src(400);
    src_half_period = 22;
    dst_half_period = 4;
    await_src(400);
    dst_half_period = 24;
    await_src(400);

    while (dst_count == 0) await_dst(1);
    restart;
    {%- if s.recovery.is_some() %}

    // Each side, at each ratio, and at several moments.
    for (trial = 0; trial < 36; trial = trial + 1) begin
      choose_ratio(trial);
      await_dst(trial);
      while (dst_count == 0) await_dst(1);
      if (trial[0]) reset_src_alone;
      else reset_dst_alone;
      rounds(RECOVERY + STAGES + 1);
      {src_was_reset, dst_was_reset} = 2'b00;
      rounds(2);
    end
    {%- endif %}
    await_src(100);

    $display("PASS");
    $finish;
  end

endmodule
