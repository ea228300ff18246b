{% include "hdl/fixture.v" %}

  /* verilator lint_off WIDTH */
{%- let wr_en = fifo.request_ports()[0] -%}
{%- let rd_en = fifo.request_ports()[1] %}

  {%- if fifo.handshake %}

  wire full = !wr_ready, empty = !rd_valid;
  {%- endif %}

  // What each side shows in reset.
  wire is_cleared = {% if fifo.refuses_in_reset() %}full{% else %}!full{% endif %}{% if fifo.levels %} && wr_level == {{ fifo.writers_level_in_reset() }}{% endif %};
  wire has_stopped = empty{% if fifo.levels %} && rd_level == 0{% endif %};

  localparam WIDTH = {{ fifo.width }};
  localparam DEPTH = {{ fifo.depth }};
  localparam LATENCY = {{ fifo.latency() }};
  {% include "hdl/two_clocks.v" %}

  integer written = 0, taken = 0, dropped = 0, wr_stage, rd_stage{% if s.recovery.is_some() %}, trial{% endif %};
  // The words that had gone, and had been written, at each of the other clock's last edges.
  integer gone_then [1:LATENCY-1], written_then [1:LATENCY-1];
  wire [31:0] gone = taken + dropped;
  reg writing = 1'b0, reading = 1'b0, had_room = 1'b0, had_word = 1'b0;

  // The nth word to be written.
  function [WIDTH-1:0] word(input integer n);
    integer i;
    for (i = 0; i < WIDTH; i = i + 1) word[i] = (n % 32749) * (4099 + i * 7919 % 28001) / 4096 % 2;
  endfunction

  always @(posedge wr_clk) begin
    gone_then[1] <= gone;
    for (wr_stage = 2; wr_stage < LATENCY; wr_stage = wr_stage + 1) begin
      gone_then[wr_stage] <= gone_then[wr_stage-1];
    end
    {{ wr_en }} <= writing && wr_edges % 7 != 3;
    {%- if fifo.handshake %}
    if (wr_valid && !wr_ready && !resetting{% if s.recovery.is_some() %} && !wr_was_reset && !rd_was_reset{% endif %}) wr_valid <= 1'b1;
    {%- endif %}
    wr_data <= word(written);
    had_room <= !resetting && !full && !{{ wr_en }};
    if (!resetting && {{ s.resets[0] }} == IDLE) begin
      {%- if s.recovery.is_some() %}
      if (wr_age == SYNC_STAGES + 1) require(is_cleared, "the writer does not stop");
      if (wr_was_reset && !full) require(answer_age > SYNC_STAGES + 1, "the writer starts too soon");
      if (had_room && !wr_was_reset && wr_age <= SYNC_STAGES) require(!full, "it fills by itself");
      {%- else %}
      if (had_room) require(!full, "it fills by itself");
      {%- endif %}
      if (full !== 1'b1 && {{ wr_en }}) begin
        require(written - gone < DEPTH, "overflow");
        require(written - gone_then[LATENCY-1] < DEPTH, "a read crosses too soon");
        written <= written + 1;
        wr_data <= word(written + 1);
      end
    end
  end

  always @(posedge rd_clk) begin
    written_then[1] <= written;
    for (rd_stage = 2; rd_stage < LATENCY; rd_stage = rd_stage + 1) begin
      written_then[rd_stage] <= written_then[rd_stage-1];
    end
    {{ rd_en }} <= reading && rd_edges % 5 != 2;
    had_word <= !resetting && !empty && !{{ rd_en }};
    if (!resetting && {{ s.resets[1] }} == IDLE) begin
      {%- if s.recovery.is_some() %}
      if (rd_was_reset || rd_age > SYNC_STAGES) require(has_stopped, "the reader does not stop");
      else if (had_word) require(!empty, "a word is withdrawn");
      {%- else %}
      if (had_word) require(!empty, "a word is withdrawn");
      {%- endif %}
      if (empty !== 1'b1) begin
        require(written > gone, "underflow");
        require(written_then[LATENCY-1] > gone, "a write crosses too soon");
        require(rd_data === word(gone), "wrong word");
        if ({{ rd_en }}) taken <= taken + 1;
      end
    end
  end

  // Stops the traffic, lets the flags settle, and checks them.
  task settle;
    begin
      {writing, reading} = 2'b00;
      rounds(2 * LATENCY + 3);
      require(full === (written - gone == DEPTH), "wrong full");
      require(empty === (written == gone), "wrong empty");
      {%- if fifo.levels %}
      require(wr_level === written - gone && rd_level === written - gone, "wrong level");
      {%- endif -%}
      {%- if let Some(words) = fifo.almost_full %}
      require(almost_full === (written - gone >= {{ words }}), "wrong almost_full");
      {%- endif -%}
      {%- if let Some(words) = fifo.almost_empty %}
      require(almost_empty === (written - gone <= {{ words }}), "wrong almost_empty");
      {%- endif %}
    end
  endtask

  // Runs for this many edges of each clock.
  task run(input write, input read, input integer edges);
    integer wr_end, rd_end;
    begin
      {writing, reading} = {write, read};
      {wr_end, rd_end} = {wr_edges + edges, rd_edges + edges};
      while (wr_edges < wr_end || rd_edges < rd_end) #2;
      settle;
    end
  endtask

  // After any reset, no word is left.
  task recover;
    begin
      {%- if s.recovery.is_some() %}
      writing = 1'b0;
      rounds(RECOVERY + 1);
      {%- else %}
      rounds(1);
      {%- endif %}
      dropped = written - taken;
      resetting = 1'b0;
      settle;
      {%- if s.recovery.is_some() %}
      {wr_was_reset, rd_was_reset} = 2'b00;
      rounds(2);
      {%- endif %}
    end
  endtask

  initial begin
    { {{- s.resets[0] }}, {{ s.resets[1] }}, {{ wr_en }}, {{ rd_en -}} } = {IDLE, IDLE, 2'b00};
    #1 reset_both;
    recover;
    run(1'b1, 1'b0, DEPTH + LATENCY);
    require(written == DEPTH, "it does not fill");
    run(1'b1, 1'b1, DEPTH + 100);
    wr_half_period = 22;
    rd_half_period = 4;
    run(1'b1, 1'b1, DEPTH + 100);
    rd_half_period = 24;
    repeat (10) run(1'b1, 1'b1, DEPTH / 8 + 20);
    run(1'b0, 1'b1, 2 * DEPTH + 4 * LATENCY);
    require(taken == written && taken > 2 * DEPTH, "it does not drain");

    run(1'b1, 1'b0, 3);
    reset_both;
    recover;
    {%- if s.recovery.is_some() %}

    // Each side, empty or not, with and without traffic, at each ratio, and at several moments.
    for (trial = 0; trial < 36; trial = trial + 1) begin
      choose_ratio(trial);
      {writing, reading} = {trial % 8 != 0, trial[1]};
      while (writing && written == gone) await_wr(1);
      if (!reading) settle;
      await_rd(trial);
      if (trial[0]) reset_wr_alone;
      else reset_rd_alone;
      recover;
    end
    {%- endif %}
    run(1'b1, 1'b1, 20);
    run(1'b0, 1'b1, 2 * DEPTH + 4 * LATENCY);
    require(gone == written && dropped > 0, "it does not drain after a reset");

    $display("PASS");
    $finish;
  end

endmodule
