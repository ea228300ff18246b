{%- let a = s.prefixes[0] -%}
{%- let b = s.prefixes[1] -%}
  localparam ACTIVE = 1'b{{ s.levels[0] }}, IDLE = 1'b{{ s.levels[1] }};
  {%- if let Some(rounds) = s.recovery %}
  localparam SYNC_STAGES = {{ s.sync_stages }};
  localparam RECOVERY = {{ rounds }};
  {%- endif %}

  integer {{ a }}_half_period = 3, {{ b }}_half_period = 10;
  integer {{ a }}_edges = 0, {{ b }}_edges = 0;
  reg ticking = 1'b{% if s.is_async %}0{% else %}1{% endif %}, resetting = 1'b1;
  {%- if s.recovery.is_some() %}
  // Each is high from that side's reset until both must have recovered.
  reg {{ a }}_was_reset = 1'b0, {{ b }}_was_reset = 1'b0;
  // A side's edges since the other was reset, and the sender's since the receiver stopped too.
  integer {{ a }}_age = 0, {{ b }}_age = 0, answer_age = 0;
  {%- endif %}
{% for side in s.prefixes %}
  always #({{ side }}_half_period) if (ticking) {{ side }}_clk = ~{{ side }}_clk;
  always @(posedge {{ side }}_clk) {{ side }}_edges <= {{ side }}_edges + 1;
{%- endfor %}

  task require(input holds, input [8*40-1:0] fault);
    if (holds !== 1'b1) $fatal(1, "FAIL: %0s, at time %0t", fault, $time);
  endtask

  // In each round, each clock has an edge.
  task rounds(input integer number);
    repeat (number) begin
      @(posedge {{ a }}_clk);
      @(posedge {{ b }}_clk);
    end
  endtask

  // As briefly as the header allows.
  task reset_both;
    begin
      resetting <= 1'b1;
      {%- if s.is_async %}
      ticking <= 1'b0;
      #1 { {{- s.resets[0] }}, {{ s.resets[1] -}} } <= {ACTIVE, ACTIVE};
      #1 require(is_cleared, "the reset waits for a clock");
      { {{- s.resets[0] }}, {{ s.resets[1] -}} } <= {IDLE, IDLE};
      #1 ticking <= 1'b1;
      {%- else %}
      { {{- s.resets[0] }}, {{ s.resets[1] -}} } <= {ACTIVE, ACTIVE};
      @(negedge {{ a }}_clk);
      @(posedge {{ a }}_clk);
      @(negedge {{ b }}_clk);
      @(posedge {{ b }}_clk);
      #1 require(is_cleared, "the reset does not clear it");
      { {{- s.resets[0] }}, {{ s.resets[1] -}} } <= {IDLE, IDLE};
      {%- endif %}
    end
  endtask
  {%- if s.recovery.is_some() %}

  always @(posedge {{ a }}_clk) begin
    {{ a }}_age <= {{ b }}_was_reset ? {{ a }}_age + 1 : 0;
    answer_age <= {{ a }}_was_reset ? answer_age + has_stopped : 0;
  end
  always @(posedge {{ b }}_clk) {{ b }}_age <= {{ a }}_was_reset ? {{ b }}_age + 1 : 0;
  {%- for side in s.prefixes %}

  task reset_{{ side }}_alone;
    begin
      @(negedge {{ side }}_clk);
      {%- if s.is_async %}
      { {{- s.resets[loop.index0] }}, {{ side }}_was_reset} <= {ACTIVE, 1'b1};
      {%- else %}
      {{ s.resets[loop.index0] }} <= ACTIVE;
      {%- endif %}
      @(posedge {{ side }}_clk) { {{- s.resets[loop.index0] }}, {{ side }}_was_reset} <= {IDLE, 1'b1};
    end
  endtask
  {%- endfor %}
  {%- endif %}
