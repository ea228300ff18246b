{% include "hdl/fixture.v" %}

  integer cycle = 0;
  integer errors = 0;

  task apply{% for pin in f.inputs() %}{% if loop.first %}({% endif -%}
    input {% if pin.is_bus %}{{ pin.shape }} {% endif %}{{ pin.helper }}{% if loop.last %}){% else %}, {% endif %}
  {%- endfor %};
    begin
    {%- for pin in f.inputs() %}
      {{ pin.signal }} = {{ pin.helper }};
    {%- endfor %}
      #4;
    end
  endtask
{%- for pin in f.outputs() %}

  task {{ pin.helper }}(input {% if pin.is_bus %}{{ pin.shape }} {% endif %}want{% if b.masked %}, care{% endif %});
    {%- if b.masked %}
    if (({{ pin.signal }} & care) !== (want & care)) begin
    {%- else %}
    if ({{ pin.signal }} !== want) begin
    {%- endif %}
      $display("FAIL: cycle %0d: {{ pin.port }} is %b, expected %b", cycle, {{ pin.signal }}, want);
      errors = errors + 1;
    end
  endtask
{%- endfor %}

  task tick;
    begin
    {%- for pin in f.clocks() %}
      {% if loop.first %}#1 {% endif %}{{ pin.signal }} = 1'b1;
    {%- endfor -%}
    {%- for pin in f.clocks() %}
      {% if loop.first %}#4 {% endif %}{{ pin.signal }} = 1'b0;
    {%- endfor %}
      #1 cycle = cycle + 1;
    end
  endtask

  initial begin
  {%- for cycle in b.cycles %}
    {%- if let Some(remark) = cycle.remark %}
    // {{ remark }}
    {%- endif %}
    apply{% if !cycle.inputs.is_empty() %}({{ cycle.inputs }}){% endif %};
    {%- for (task, arguments) in cycle.checks %} {{ task }}({{ arguments }});{% endfor %}
    {%- if cycle.clocked %} tick;{% endif %}
  {%- endfor %}

    if (errors != 0) $fatal(1, "FAIL: %0d mismatches", errors);
    $display("PASS");
    $finish;
  end

endmodule
