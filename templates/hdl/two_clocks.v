{%- let a = s.prefixes[0] -%}
{%- let b = s.prefixes[1] -%}
  localparam ACTIVE = 1'b{{ s.levels[0] }}, IDLE = 1'b{{ s.levels[1] }};
  {%- if let Some(rounds) = s.recovery %}
  localparam SYNC_STAGES = {{ s.sync_stages }};
  localparam RECOVERY = {{ rounds }};
  {%- endif %}

  // The clocks change at even times and the test acts at odd ones, so the two never race.
  integer {{ a }}_half_period = 6, {{ b }}_half_period = 20;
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
{% for side in s.prefixes %}
  task await_{{ side }}(input integer edges);
    repeat (edges) @(posedge {{ side }}_clk) #1;
  endtask
{% endfor %}
  // In each round, each clock has an edge.
  task rounds(input integer number);
    repeat (number) begin
      await_{{ a }}(1);
      await_{{ b }}(1);
    end
  endtask

  // As briefly as the header allows.
  task reset_both;
    begin
      resetting = 1'b1;
      {%- if s.is_async %}
      ticking = 1'b0;
      {%- endif %}
      #2 {{ s.resets[1] }} = ACTIVE;
      {% if s.is_async %}#2{% else %}await_{{ b }}(1);
     {% endif %} require(has_stopped, "the receiver's reset does not act");
      {{ s.resets[0] }} = ACTIVE;
      {% if s.is_async %}#2{% else %}rounds(1);
     {% endif %} require(is_cleared, "the sender's reset does not act");
      { {{- s.resets[0] }}, {{ s.resets[1] -}} } = {IDLE, IDLE};
      {%- if s.is_async %}
      #2 ticking = 1'b1;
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
      await_{{ side }}(1);
      {%- if s.is_async %}
      { {{- s.resets[loop.index0] }}, {{ side }}_was_reset} = {ACTIVE, 1'b1};
      {%- else %}
      {{ s.resets[loop.index0] }} = ACTIVE;
      {%- endif %}
      await_{{ side }}(1);
      { {{- s.resets[loop.index0] }}, {{ side }}_was_reset} = {IDLE, 1'b1};
    end
  endtask
  {%- endfor %}

  task choose_ratio(input integer trial);
    begin
      {{ a }}_half_period = trial % 3 == 0 ? 6 : 22;
      {{ b }}_half_period = trial % 3 == 1 ? 4 : 20;
    end
  endtask
  {%- endif %}
