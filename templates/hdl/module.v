{%- macro statements(list) -%}
{%- if !list.is_empty() %}
{% for s in list -%}
{%- if let Some(primitive) = s.primitive %}
  {{ primitive }} ({{ s.assignment.target }}, {{ s.assignment.value }});
{%- else %}
  assign {{ s.assignment.target }} = {{ s.assignment.value }};
{%- endif -%}
{%- endfor -%}
{%- endif -%}
{%- endmacro -%}

{%- macro store(list, indent) -%}
{%- for a in list %}
{{ indent }}{{ a.target }} <= {{ a.value }};
{%- endfor -%}
{%- endmacro -%}

{%- macro updates(indent, inner) -%}
{%- for group in p.enabled %}
{{ indent }}if ({{ group.condition }}) begin
{%- call store(group.assignments.as_slice(), inner) %}{% endcall %}
{{ indent }}end
{%- endfor -%}
{%- call store(p.always.as_slice(), indent) %}{% endcall -%}
{%- endmacro -%}

{%- declare wire -%}{%- declare reg -%}{%- declare always -%}
{%- if system -%}
  {%- let wire = "logic" -%}{%- let reg = "logic" -%}{%- let always = "always_ff" -%}
{%- else -%}
  {%- let wire = "wire" -%}{%- let reg = "reg " -%}{%- let always = "always" -%}
{%- endif -%}
{%- let shape_column = m.interface.columns().1 -%}

{%- for line in m.header.lines -%}
// {{ line }}
{% endfor %}
{% if !system -%}
`default_nettype none

{% endif -%}
module {{ m.interface.module }} (
{%- for port in m.interface.ports %}
  {% if port.is_input %}input {% else %}output{% endif %} {{ wire }}
  {%- if *shape_column > 0 %} {{ "{:1$}"|format(port.shape, shape_column) }}{% endif %} {{ port.name }}
  {%- if !loop.last %},{% endif %}
{%- endfor %}
);
{%- if !m.declarations.is_empty() %}
{% for d in m.declarations -%}
{%- if d.keep %}
  (* keep = "true" *)
{%- endif -%}
{%- if d.synchroniser %}
  (* ASYNC_REG = "TRUE", syn_preserve = 1 *)
{%- endif -%}
{%- if d.first_stage %}
  (* altera_attribute = "-name SYNCHRONIZER_IDENTIFICATION FORCED" *)
{%- endif %}
  {% if d.is_register %}{{ reg }}{% else %}{{ wire }}{% endif %}
  {%- if !d.shape.is_empty() %} {{ d.shape }}{% endif %} {{ d.names }}
  {%- if let Some(value) = d.power_up -%}
    {%- if system %} = {{ value }}{% else %};
  initial {{ d.names }} = {{ value }}{% endif -%}
  {%- endif -%};
{%- endfor -%}
{%- endif -%}
{%- for names in m.controls.variables %}
  {{ reg }} {{ names }};
{%- endfor -%}
{%- for memory in m.memories %}
  {{ reg }} {{ memory.word_shape }} {{ memory.name }} [0:{{ memory.last }}];
{%- endfor -%}

{%- for memory in m.memories %}{% if let Some(contents) = memory.power_up %}
{% if let Some((_, row)) = contents.fill %}{% if !system %}
  integer {{ row }};
{%- endif %}{% endif %}
  initial begin
  {%- if let Some((word, row)) = contents.fill %}
    for ({% if system %}int {% endif %}{{ row }} = 0; {{ row }} <= {{ memory.last }}; {{ row }}
    {%- if system %}++{% else %} = {{ row }} + 1{% endif %}) begin
      {{ memory.name }}[{{ row }}] = {{ word }};
    end
  {%- endif -%}
  {%- for (row, word) in contents.rows %}
    {{ memory.name }}[{{ row }}] = {{ word }};
  {%- endfor %}
  end
{%- endif %}{% endfor -%}

{%- call statements(m.logic) %}{% endcall -%}

{%- if !m.controls.results.is_empty() %}

  // In one block, no asynchronous control glitches in simulation. Each yields to those above it,
  // so that it has an edge when they are released.
  {% if system %}always_comb{% else %}always @*{% endif %} begin
  {%- for a in m.controls.steps.iter().chain(m.controls.results.iter()) %}
    {{ a.target }} = {{ a.value }};
  {%- endfor %}
  end
{%- endif -%}

{%- for p in m.processes %}

  {{ always }} @(
  {%- for event in p.events -%}
    {%- if !loop.first %} or {% endif -%}
    {%- if event.rising %}posedge{% else %}negedge{% endif %} {{ event.signal }}
  {%- endfor -%}
  ) begin
  {%- let resets = p.resets() -%}
  {%- if resets.is_empty() -%}
    {%- call updates("    ", "      ") %}{% endcall -%}
  {%- else -%}
    {%- for reset in resets %}
    {% if !loop.first %}end else {% endif %}if ({{ reset.condition }}) begin
      {%- call store(reset.assignments.as_slice(), "      ") %}{% endcall -%}
    {%- endfor -%}
    {%- if p.enabled.len() == 1 && p.always.is_empty() %}
    end else if ({{ p.enabled[0].condition }}) begin
      {%- call store(p.enabled[0].assignments.as_slice(), "      ") %}{% endcall -%}
    {%- else %}
    end else begin
      {%- call updates("      ", "        ") %}{% endcall -%}
    {%- endif %}
    end
  {%- endif %}
  end
{%- endfor -%}

{%- for memory in m.memories %}

  {# SystemVerilog lets nothing else write what an always_ff does. -#}
  {% if memory.power_up.is_some() %}always{% else %}{{ always }}{% endif %} @(posedge {{ memory.write_clock }}) begin
    if ({{ memory.write_condition }}) begin
      {{ memory.name }}[{{ memory.write_address }}] <= {{ memory.write_data }};
    end
  end
  {%- if let Some((port, clock)) = memory.registered %}

  {{ always }} @(posedge {{ clock }}) begin
    {{ port.data }} <= {{ memory.name }}[{{ port.address }}];
  end
  {%- endif -%}
  {%- if !memory.lookups.is_empty() %}
{% for port in memory.lookups %}
  assign {{ port.data }} = {{ memory.name }}[{{ port.address }}];
  {%- endfor -%}
  {%- endif -%}
{%- endfor -%}

{%- call statements(m.outputs) %}{% endcall -%}

{%- if let Some(unused) = m.unused %}

  // Nothing else reads these.
  {{ wire }} {{ unused.target }};
  assign {{ unused.target }} = &{1'b0, {{ unused.value }}};
{%- endif %}

endmodule
{%- if !system %}

`default_nettype wire
{%- endif %}
